//! Design sums: the losses at given outlet flows, as the hand method finds them.
//!
//! On a plain tree the flows follow by addition, and the fan must give what the hardest path loses. A ring still shares
//! its air so that its pressures close, so a mesh is solved with its outlets held.
//!
//! | File | What it holds |
//! |---|---|
//! | `sums` | The sums themselves |
//! | `leak_rounds` | Repeats the sums until the leaks settle |
//! | `relaxation` | Steadies those rounds |
//! | `levelling` | The pressure that each fan must give, so that no outlet lacks any |
//! | `series` | How fans in series share that pressure |
//! | `holding` | Which fans can hold a flow |

mod holding;
mod leak_rounds;
pub mod levelling;
pub mod relaxation;
mod series;
mod sums;

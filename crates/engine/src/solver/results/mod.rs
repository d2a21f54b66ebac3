//! What a solve finds.
//!
//! | File | What it holds |
//! |---|---|
//! | `solution` | The flows and the pressures, by slot |
//! | `solved` | The same read by section, in the direction in which each section's air is meant to move |
//! | `explain` | Each single loss of a section, with its coefficient and its source |

pub mod explain;
pub mod solution;
pub mod solved;

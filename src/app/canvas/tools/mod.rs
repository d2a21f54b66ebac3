//! The tools that draw on a plan: ducts, terminals, rooms, and the two points that set the plan's scale.
//!
//! | Part | Its job |
//! |---|---|
//! | `sketch` | The points that a tool has collected so far, and the edit that they become |
//! | `sketch_input` | What clicks, drags and keys do to the sketch |
//! | `snap` | Where a click lands |
//! | `preview` | Paints the sketch, and what the next click would add |
//! | `settings` | What the user has set the tools to |

pub mod preview;
pub mod settings;
pub mod sketch;
mod sketch_input;
mod snap;

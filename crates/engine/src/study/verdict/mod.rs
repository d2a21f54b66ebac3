//! Says whether a system is balanced. The window, the exit status and the reports all take their answer from here.
//!
//! - `objection` runs the checks, and picks the gravest thing that they find.
//! - `decision` joins that objection with the errors of the outlets to make the verdict.
//! - `sentence` puts the verdict into words.

mod decision;
mod objection;
mod sentence;

pub use decision::Verdict;
pub use objection::Objection;

//! Questions asked of the solver. Each takes a valid project and changes nothing unless it takes it mutably.

mod analysis;
pub mod balance;
pub mod compare;
pub mod duty;
pub mod guide;
pub mod notes;
mod objection;
pub mod profile;
mod progress;
pub mod robustness;
pub mod sheet;
pub mod site;
pub mod sizing;
mod verdict;

pub use analysis::{Failure, check_fan, compile, critical_outlet, design, solve, solve_circuit};
pub use objection::Objection;
pub use progress::Progress;
pub use verdict::{Standing, Verdict, percent, standing};

#[cfg(test)]
mod tests;

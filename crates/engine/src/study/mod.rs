//! Questions asked of the solver. Each takes a valid system and changes nothing unless it takes it mutably.

mod air_way;
mod analysis;
pub mod balance;
pub mod bill;
mod checks;
pub mod compare;
mod deviation;
pub mod duty;
mod duty_text;
pub mod energy;
mod failure;
pub mod guide;
pub mod noise;
pub mod notes;
mod objection;
pub mod path;
pub mod profile;
mod readings;
pub mod robustness;
pub mod rooms;
pub mod sheet;
pub mod site;
pub mod sizing;
mod surplus;
mod verdict;
mod watchlist;

pub use air_way::{count_rings_with_air, shown_path, shown_sign};
pub use analysis::{check_fan, compile, compile_designed, critical_outlets, design, solve, solve_circuit};
pub use deviation::{Standing, percent, standing, standings};
pub use failure::Failure;
pub use objection::Objection;
pub use verdict::Verdict;
pub use watchlist::Watchlist;

#[cfg(test)]
mod tests;

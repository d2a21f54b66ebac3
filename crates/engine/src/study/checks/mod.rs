//! Looks for signs that a result should not be trusted. Each check returns what it finds, and judges nothing.
//!
//! - `traverses` compares the flows that were measured in ducts with those of their outlets, and so finds leaks.
//! - `watchlist` lists the few sections that the checks must look at.
//! - `limits` finds air that is too fast, parts that are overloaded, and losses that are missing.
//! - `readings` finds site readings that contradict the calculation.
//! - `rooms` finds rooms that lack air or have the wrong pressure, and doors that hold too much.
//! - `fan_size` finds a fan that cannot give the design flows at its top speed.

pub mod fan_size;
pub mod limits;
pub mod readings;
pub mod rooms;
pub mod traverses;
mod watchlist;

pub use watchlist::Watchlist;

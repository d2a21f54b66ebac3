//! Calculates the air in a system of ducts.

pub mod solver;
pub mod study;
#[cfg(test)]
mod testing;

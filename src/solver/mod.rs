//! A network compiled to flat arrays, with its design sums and its Newton solve.
//!
//! Sections are numbered breadth first, as *slots*: a parent comes before its children, which lie side by side.
//! Flows are in m³/s, positive as the system is meant to run, and losses are in Pa.

mod batch;
mod circuit;
mod coefficient;
mod compile;
mod element;
mod elimination;
mod explain;
mod newton;
mod passivity;
mod solved;

pub use circuit::{Circuit, Junction, Parts};
pub use coefficient::{BothWays, fitting_coefficient};
pub use element::Slopes;
pub use newton::{NoConvergence, Solution, Solver};
pub use solved::{Calculation, SectionResult, Solved};

#[cfg(test)]
mod tests;

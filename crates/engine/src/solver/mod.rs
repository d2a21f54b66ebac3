//! A system compiled to flat arrays, with its design sums and its Newton solve.
//!
//! The ducts are cut into trees, in which each junction's common duct is the parent of its legs. Their pieces are
//! numbered breadth first, as *slots*: the roots come first, and a parent before its children, which lie side by side.
//! A plain tree is one tree, with a slot for each section. In any other system, *ties* join the cut ends again.
//!
//! Flows are in m³/s and losses in Pa, both positive as a slot's tree is meant to run. A *head* is the total pressure in
//! a supply tree, and the suction in an exhaust one.

mod batch;
mod circuit;
mod coefficient;
mod compile;
mod controls;
mod cut;
mod demand;
mod element;
mod elimination;
mod ensemble;
mod evaluate;
mod explain;
mod factors;
mod jacobian;
mod knots;
mod leaks;
mod levelling;
mod linear_leaks;
mod losses;
mod mesh;
mod newton;
mod parts;
mod passivity;
mod regulated;
mod relaxation;
mod response;
mod rules;
mod series;
mod solution;
mod solve;
mod solved;
mod sparse;
mod state;
mod sums;
mod throttles;
mod wall;

pub use circuit::Circuit;
pub use coefficient::{BothWays, fitting_coefficient};
pub use element::Slopes;
pub use ensemble::{Ensemble, MEMBERS, Nominal};
pub use explain::Loss;
pub use levelling::Levelling;
pub use parts::{Junction, Parts, Tail, Variation};
pub use relaxation::Relaxation;
pub use solution::{NoConvergence, Solution};
pub use solved::{Calculation, SectionResult, Solved};
pub use sparse::{Entries, Ordered};
pub use state::Solver;

#[cfg(test)]
mod tests;

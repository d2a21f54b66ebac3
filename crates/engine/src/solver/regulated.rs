//! Which ducts lie behind which regulator.

use airsplit_model::physics::tee::Direction;

/// The ducts beyond a regulator through which all their air must pass.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub regulator: usize,
    pub set: f64,
    /// Of the outlets beyond it.
    pub design: f64,
    pub side: Direction,
    /// The regulated branch that it lies in.
    pub outer: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct RegulatedBranches {
    /// Each after the one that it lies in.
    pub branches: Vec<Branch>,
    /// By slot, or empty: the innermost one that holds its end.
    pub of_slot: Vec<Option<usize>>,
}

//! What a balance comes to.

use super::margin::Margin;
use crate::solver::Solved;

#[derive(Clone, Debug)]
pub struct Balanced {
    /// Solved afresh with the new settings.
    pub solved: Solved,
    /// Of each fan that has a curve or a fixed pressure.
    pub margins: Vec<Margin>,
    /// The source was adjusted to another total than the design's, at which an outlet would fail.
    pub(super) is_off_design: bool,
    pub free_controls: usize,
    pub moved_controls: usize,
}

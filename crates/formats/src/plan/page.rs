//! The size and the unit of one page of a plan.

use airsplit_model::network::Point;
use airsplit_model::units::Length;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanPage {
    /// In the page's own unit.
    pub size: Point,
    pub unit: PageUnit,
    /// The page's top left corner, in the file's own coordinates with y downward. The plans of floors that share these
    /// coordinates can be laid over each other.
    pub origin: Point,
}

/// What a file says of the size of its own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PageUnit {
    /// The unit's length on paper. The drawing's scale is still needed.
    Paper(Length),
    /// The unit's length in the building, if the file gives that.
    Drawing(Option<Length>),
    Pixel,
}

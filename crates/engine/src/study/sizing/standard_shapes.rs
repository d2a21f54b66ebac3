//! The standard shapes that sizing chooses from, and the rule that no duct is larger than the duct that feeds it.

use airsplit_model::network::SizingRules;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::units::{Area, Size};

/// A factor on every limit, so that a value which equals its limit passes even after rounding.
pub const SLACK: f64 = 1.0 + 1e-9;

/// The shapes of the chosen series that are within the height limit. In each list, the cheapest shape comes first.
pub struct StandardShapes {
    round: Vec<Shape>,
    rectangular: Vec<Shape>,
    oval: Vec<Shape>,
    /// The standard sides of a rectangle, in rising order.
    pub sides: Vec<Size>,
}

impl StandardShapes {
    pub fn of(rules: &SizingRules) -> Self {
        Self {
            round: rules.series.shapes(Profile::Round, rules.max_height),
            rectangular: rules.series.shapes(Profile::Rectangular, rules.max_height),
            oval: rules.series.shapes(Profile::Oval, rules.max_height),
            sides: rules.series.sizes(Profile::Rectangular),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.round.is_empty() && self.rectangular.is_empty()
    }

    pub fn with_profile(&self, profile: Profile) -> impl Iterator<Item = Shape> + Clone + '_ {
        let shapes = match profile {
            Profile::Round => &self.round,
            Profile::Rectangular => &self.rectangular,
            Profile::Oval => &self.oval,
        };
        shapes.iter().copied()
    }
}

/// What a duct must measure at least, to be no smaller than any of the legs that it feeds. The units are m² and m.
#[derive(Clone, Copy, Default)]
pub struct LeastSize {
    area: f64,
    width: f64,
    /// Round legs do not count for the height, because they may leave through the top of the duct.
    height: f64,
}

impl LeastSize {
    pub fn add_leg(&mut self, leg: Shape) {
        self.area = self.area.max(leg.area().0);
        self.width = self.width.max(leg.width().0);
        if leg.profile() != Profile::Round {
            self.height = self.height.max(leg.height().0);
        }
    }

    /// Adds a rectangular leg that may still take other sides, as long as it keeps its area and can feed its own legs.
    pub fn add_reshapable_leg(&mut self, area: Area, least_size_of_leg: Self) {
        self.area = self.area.max(area.0);
        self.width = self.width.max(least_size_of_leg.width);
        self.height = self.height.max(least_size_of_leg.height);
    }

    pub fn is_met_by(self, shape: Shape) -> bool {
        let has_sides = self.width <= shape.width().0 * SLACK && self.height <= shape.height().0 * SLACK;
        self.area <= shape.area().0 * SLACK && (has_sides || shape.profile() == Profile::Round)
    }
}

/// Whether a duct of the shape `feeder` is no smaller than a leg of the shape `leg`.
pub fn can_feed(feeder: Shape, leg: Shape) -> bool {
    let mut least = LeastSize::default();
    least.add_leg(leg);
    least.is_met_by(feeder)
}

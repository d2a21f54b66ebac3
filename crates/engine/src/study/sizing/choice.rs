//! Chooses the standard shape of one section.

use airsplit_model::network::{Network, Section, SectionId, SizingMethod, SizingRules, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::friction;
use airsplit_model::physics::series::MAX_ASPECT_RATIO;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Area, Flow, Pressure, Size, Velocity};

use super::standard_shapes::{LeastSize, SLACK, StandardShapes, can_feed};
use crate::solver::fitting_coefficient;

/// Static regain slows the air no further than this.
const SLOWEST_REGAIN: Velocity = Velocity(2.0);

/// Static regain needs air that divides, and that comes by one way only.
pub fn can_regain(network: &Network, id: SectionId) -> bool {
    network.direction(id) == Direction::Supply && !network.is_on_ring(id)
}

/// One section that is to be sized, with all that the choice depends on.
pub struct SectionToSize<'a> {
    pub system: &'a System,
    pub rules: &'a SizingRules,
    pub shapes: &'a StandardShapes,
    pub air: Air,
    pub id: SectionId,
    pub flow: Flow,
    /// The flow at which it has to keep the least velocity.
    pub slowest_flow: Flow,
    /// The size that the section needs in order to feed its legs.
    pub least_size: LeastSize,
}

impl SectionToSize<'_> {
    fn section(&self) -> &Section {
        &self.system.network[self.id]
    }

    /// Holds the least velocity at this smaller flow too, if some size can do so within the velocity limit.
    pub fn also_serving(self, slowest_flow: Flow) -> Self {
        let both = Self { slowest_flow, ..self };
        let mut own_profile = self.shapes.with_profile(self.section().shape.profile());
        let is_within_limit = |shape: Shape| self.flow / shape.area() <= self.rules.velocity * SLACK;
        if own_profile.any(|shape| both.is_fast_enough(shape) && is_within_limit(shape)) { both } else { self }
    }

    /// Whether `shape` keeps the upper limits on velocity and friction.
    pub fn is_within_limits(&self, shape: Shape) -> bool {
        let rules = self.rules;
        let velocity = (self.flow / shape.area()).0;
        if velocity > rules.velocity.0 * SLACK {
            return false;
        }
        match rules.method {
            SizingMethod::EqualFriction => {
                friction::rate(shape, self.section().construction.roughness, self.air, self.flow) <= rules.friction
            }
            SizingMethod::Velocity | SizingMethod::StaticRegain => {
                !self.system.network.is_outlet(self.id) || velocity <= rules.outlet_velocity.0 * SLACK
            }
        }
    }

    /// Whether `shape` keeps the least velocity, if the rules have one.
    pub fn is_fast_enough(&self, shape: Shape) -> bool {
        self.rules.least_velocity.is_none_or(|least| (self.slowest_flow / shape.area()).0 * SLACK >= least.0)
    }

    fn meets_every_rule(&self, shape: Shape) -> bool {
        self.least_size.is_met_by(shape) && self.is_fast_enough(shape) && self.is_within_limits(shape)
    }

    /// The cheapest shape that meets every rule. A section keeps its profile if it can, and otherwise becomes
    /// rectangular. If no shape meets every rule, the size of the legs gives way first, and then the upper limits.
    pub fn cheapest_shape(&self) -> Option<Shape> {
        let own_profile = self.shapes.with_profile(self.section().shape.profile());
        if self.rules.least_velocity.is_some() && own_profile.clone().next().is_some() {
            return self.cheapest_shape_for_dust();
        }
        let shapes = own_profile.chain(self.shapes.with_profile(Profile::Rectangular));
        if let Some(shape) = shapes.clone().find(|&shape| self.meets_every_rule(shape)) {
            return Some(shape);
        }
        shapes.clone().find(|&shape| self.is_within_limits(shape)).or_else(|| largest(shapes))
    }

    /// With a least velocity, that velocity comes before all other rules.
    fn cheapest_shape_for_dust(&self) -> Option<Shape> {
        let own_profile = self.shapes.with_profile(self.section().shape.profile());
        if let Some(shape) = own_profile.clone().find(|&shape| self.meets_every_rule(shape)) {
            return Some(shape);
        }
        // Dust needs a round duct, so the duct becomes rectangular only if even the largest round size is too small.
        let mut rectangles = self.shapes.with_profile(Profile::Rectangular);
        if own_profile.clone().all(|shape| self.is_fast_enough(shape))
            && let Some(shape) = rectangles.find(|&shape| self.meets_every_rule(shape))
        {
            return Some(shape);
        }

        let fast_enough = own_profile.clone().filter(|&shape| self.is_fast_enough(shape));
        let largest_that_feeds_legs = largest(fast_enough.clone().filter(|&shape| self.least_size.is_met_by(shape)));
        let smallest = own_profile.min_by(|a, b| a.area().0.total_cmp(&b.area().0));
        largest_that_feeds_legs.or(largest(fast_enough)).or(smallest)
    }

    /// The shape that the section gets in the end, once the duct before it is sized. That duct has the shape `feeder`,
    /// and carries `feeder_flow`.
    pub fn final_shape(&self, cheapest: Shape, feeder: Shape, feeder_flow: Flow) -> Shape {
        let network = &self.system.network;
        let mut shape = cheapest;
        if !can_feed(feeder, cheapest)
            && let Some(reshaped) = self.reshaped_for_feeder(cheapest, feeder)
        {
            shape = reshaped;
        }

        let mut least_area = Area(0.0);
        if self.rules.method == SizingMethod::StaticRegain
            && !network.is_outlet(self.id)
            && can_regain(network, self.id)
        {
            shape = self.enlarged_for_regain(shape, feeder, feeder_flow / feeder.area());
            least_area = shape.area();
        }

        let is_rectangular_trunk = network.leg(self.id) == Some(Leg::Run)
            && shape.profile() == Profile::Rectangular
            && feeder.profile() == Profile::Rectangular;
        if is_rectangular_trunk { self.rectangle_that_keeps_height(feeder, least_area).unwrap_or(shape) } else { shape }
    }

    /// Another shape that `feeder` can feed, and that meets every rule or is at least no worse than `cheapest`.
    fn reshaped_for_feeder(&self, cheapest: Shape, feeder: Shape) -> Option<Shape> {
        let mut shapes = self.shapes.with_profile(cheapest.profile()).filter(|&shape| can_feed(feeder, shape));
        if let Some(shape) = shapes.clone().find(|&shape| self.meets_every_rule(shape)) {
            return Some(shape);
        }
        shapes.find(|&shape| {
            shape.area().0 * SLACK >= cheapest.area().0
                && self.is_fast_enough(shape)
                && self.least_size.is_met_by(shape)
        })
    }

    /// The first shape from `smallest` upward that keeps the static pressure, or else the largest shape that is
    /// allowed.
    fn enlarged_for_regain(&self, smallest: Shape, feeder: Shape, feeder_velocity: Velocity) -> Shape {
        let mut chosen = smallest;
        for shape in self.shapes.with_profile(smallest.profile()) {
            let is_allowed_step = shape.area() > chosen.area()
                && can_feed(feeder, shape)
                && self.flow / shape.area() >= SLOWEST_REGAIN
                && self.meets_every_rule(shape);
            if !is_allowed_step {
                continue;
            }
            if self.keeps_static_pressure(chosen, feeder_velocity) {
                break;
            }
            chosen = shape;
        }
        chosen
    }

    /// Whether the static pressure at the end of the section is at least that at the end of the duct before it.
    fn keeps_static_pressure(&self, shape: Shape, feeder_velocity: Velocity) -> bool {
        let section = Section { shape, ..self.section().clone() };
        let velocity = self.flow / shape.area();
        let dynamic = self.air.dynamic_pressure(velocity);

        let tee = match self.system.network.leg(self.id) {
            Some(Leg::Branch) => section.inlet.takeoff.branch(section.inlet.effective_angle()),
            _ => section.inlet.takeoff.run(),
        };
        let ratio = velocity / feeder_velocity;
        let tee_zeta = section.inlet.zeta.map_or(tee.k[0] + tee.k[1] * ratio + tee.k[2] * ratio * ratio, |zeta| zeta.0);
        let regain = self.air.dynamic_pressure(feeder_velocity) * (1.0 - tee_zeta) - dynamic;

        // No size regains the loss of a rated part, so those parts are left out.
        let mut zeta = section.group_zeta.unwrap_or_default().0;
        for (_, fitting) in section.ungrouped_fittings().filter(|(_, fitting)| !fitting.kind.is_rated()) {
            let conditions = (self.air, &*self.system.shared);
            zeta += fitting_coefficient(fitting.kind, &section, self.flow, conditions, Direction::Supply).zeta.forward;
        }
        let friction_rate = friction::rate(shape, section.construction.roughness, self.air, self.flow);
        regain >= Pressure(friction_rate.0 * section.length.0) + dynamic * zeta
    }

    /// A trunk keeps the height of `feeder`, and steps down only where it would be higher than it is wide.
    fn rectangle_that_keeps_height(&self, feeder: Shape, least_area: Area) -> Option<Shape> {
        let lower_heights = self.shapes.sides.iter().copied().rev().filter(|&height| height < feeder.height());
        let mut heights = std::iter::once(feeder.height()).chain(lower_heights);
        heights.find_map(|height| self.narrowest_rectangle(height, feeder, least_area))
    }

    fn narrowest_rectangle(&self, height: Size, feeder: Shape, least_area: Area) -> Option<Shape> {
        if self.rules.max_height.is_some_and(|most| height.0 > most.0 * SLACK) {
            return None;
        }
        let rectangles = self.shapes.sides.iter().map(|&width| Shape::Rectangular { width, height });
        let mut wide_enough =
            rectangles.filter(|&shape| shape.area().0 * SLACK >= least_area.0 && self.is_within_limits(shape));
        if wide_enough.clone().next()?.width() < height {
            return None;
        }
        let narrowest = wide_enough.find(|&shape| self.meets_every_rule(shape))?;
        let is_allowed = narrowest.width() / height <= MAX_ASPECT_RATIO * SLACK && can_feed(feeder, narrowest);
        if is_allowed { Some(narrowest) } else { None }
    }
}

/// Of several shapes with the largest area, this takes the first, which is the cheapest.
fn largest(shapes: impl Iterator<Item = Shape>) -> Option<Shape> {
    shapes.reduce(|best, shape| if shape.area().0 > best.area().0 * SLACK { shape } else { best })
}

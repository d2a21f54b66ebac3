//! Which standard shape one section gets.

use airsplit_model::network::{Method, Network, Rules, Section, SectionId, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::friction;
use airsplit_model::physics::series::MOST_ASPECT;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Area, Flow, Pressure, Size, Velocity};

use crate::solver::fitting_coefficient;

/// Static regain slows the air no further than this.
const SLOWEST: Velocity = Velocity(2.0);
const SLACK: f64 = 1.0 + 1e-9;

/// What a duct must measure at least, to be no smaller than any of its legs.
#[derive(Clone, Copy, Default)]
pub struct Envelope {
    area: f64,
    width: f64,
    /// Of the rectangular legs. A round one may leave through the top.
    height: f64,
}

impl Envelope {
    pub fn around(self, leg: Shape) -> Self {
        let height = if leg.profile() == Profile::Round { 0.0 } else { leg.height().0 };
        Self {
            area: self.area.max(leg.area().0),
            width: self.width.max(leg.width().0),
            height: self.height.max(height),
        }
    }

    /// For a rectangular leg that can take any sides, as long as it keeps its area and holds its own legs.
    pub fn around_any(self, area: Area, legs: Self) -> Self {
        Self { area: self.area.max(area.0), width: self.width.max(legs.width), height: self.height.max(legs.height) }
    }

    pub fn fits_in(self, shape: Shape) -> bool {
        let has_sides = self.width <= shape.width().0 * SLACK && self.height <= shape.height().0 * SLACK;
        self.area <= shape.area().0 * SLACK && (has_sides || shape.profile() == Profile::Round)
    }
}

/// Static regain needs air that divides, and that comes by one way only.
pub fn can_regain(network: &Network, id: SectionId) -> bool {
    network.direction(id) == Direction::Supply && !network.is_on_ring(id)
}

pub fn can_feed(feeder: Shape, leg: Shape) -> bool {
    Envelope::default().around(leg).fits_in(feeder)
}

/// The shapes within the height limit, cheapest first, and the sides of a rectangle in rising order.
pub struct Stock {
    pub round: Vec<Shape>,
    pub rectangular: Vec<Shape>,
    oval: Vec<Shape>,
    sides: Vec<Size>,
}

impl Stock {
    pub fn of(rules: &Rules) -> Self {
        let [round, rectangular, oval] =
            [Profile::Round, Profile::Rectangular, Profile::Oval].map(|it| rules.series.shapes(it, rules.max_height));
        Self { round, rectangular, oval, sides: rules.series.sizes(Profile::Rectangular) }
    }

    fn of_profile(&self, profile: Profile) -> impl Iterator<Item = Shape> + Clone + '_ {
        match profile {
            Profile::Round => &self.round,
            Profile::Rectangular => &self.rectangular,
            Profile::Oval => &self.oval,
        }
        .iter()
        .copied()
    }
}

pub struct Task<'a> {
    pub system: &'a System,
    pub rules: &'a Rules,
    pub stock: &'a Stock,
    pub air: Air,
    pub id: SectionId,
    pub flow: Flow,
    pub legs: Envelope,
}

fn by_area(a: &Shape, b: &Shape) -> std::cmp::Ordering {
    a.area().0.total_cmp(&b.area().0)
}

/// Of equal areas the first, which is the cheapest.
fn largest(shapes: impl Iterator<Item = Shape>) -> Option<Shape> {
    shapes.reduce(|best, shape| if shape.area().0 > best.area().0 * SLACK { shape } else { best })
}

impl Task<'_> {
    /// Whether the static pressure at the section's end is at least that at its parent's end.
    fn regains(&self, shape: Shape, upstream: Velocity) -> bool {
        let section = Section { shape, ..self.system.network[self.id].clone() };
        let velocity = self.flow / shape.area();
        let curve = match self.system.network.leg(self.id) {
            Some(Leg::Branch) => section.inlet.takeoff.branch(section.inlet.effective_angle()),
            _ => section.inlet.takeoff.run(),
        };
        let (ratio, dynamic) = (velocity / upstream, self.air.dynamic_pressure(velocity));
        let junction =
            section.inlet.zeta.map_or(curve.k[0] + curve.k[1] * ratio + curve.k[2] * ratio * ratio, |zeta| zeta.0);
        let fittings = section.ungrouped_fittings().filter(|(_, fitting)| !fitting.kind.is_rated());
        let zeta: f64 = fittings
            .map(|(_, it)| {
                fitting_coefficient(it.kind, &section, self.flow, (self.air, &self.system.shared), Direction::Supply)
                    .zeta
                    .forward
            })
            .sum();
        let friction =
            Pressure(friction::rate(shape, section.construction.roughness, self.air, self.flow).0 * section.length.0);
        self.air.dynamic_pressure(upstream) * (1.0 - junction) - dynamic
            >= friction + dynamic * (zeta + section.group_zeta.unwrap_or_default().0)
    }

    pub fn is_within_limits(&self, shape: Shape) -> bool {
        let (rules, network) = (self.rules, &self.system.network);
        let velocity = (self.flow / shape.area()).0;
        velocity <= rules.velocity.0 * SLACK
            && match rules.method {
                Method::EqualFriction => {
                    friction::rate(shape, network[self.id].construction.roughness, self.air, self.flow)
                        <= rules.friction
                }
                Method::Velocity | Method::StaticRegain => {
                    !network.is_outlet(self.id) || velocity <= rules.outlet_velocity.0 * SLACK
                }
            }
    }

    pub fn is_fast_enough(&self, shape: Shape) -> bool {
        self.rules.least_velocity.is_none_or(|least| (self.flow / shape.area()).0 * SLACK >= least.0)
    }

    fn suffices(&self, shape: Shape) -> bool {
        self.legs.fits_in(shape) && self.is_fast_enough(shape) && self.is_within_limits(shape)
    }

    /// The cheapest shape that meets every rule. Failing that, the legs give way, then the upper limits.
    pub fn least(&self) -> Option<Shape> {
        let own = self.stock.of_profile(self.system.network[self.id].shape.profile());
        let rectangular = self.stock.of_profile(Profile::Rectangular);
        if self.rules.least_velocity.is_some() && own.clone().next().is_some() {
            // Dust wants a round duct, so it becomes rectangular only where even the largest round one is too small.
            let is_outgrown = own.clone().all(|shape| self.is_fast_enough(shape));
            let all = own.clone().chain(rectangular.filter(move |_| is_outgrown));
            let fast = own.clone().filter(|&shape| self.is_fast_enough(shape));
            let next_best =
                || largest(fast.clone().filter(|&shape| self.legs.fits_in(shape))).or(largest(fast.clone()));
            return all.clone().find(|&shape| self.suffices(shape)).or_else(next_best).or(own.min_by(by_area));
        }
        let all = own.chain(rectangular);
        let within = || all.clone().find(|&shape| self.is_within_limits(shape));
        all.clone().find(|&shape| self.suffices(shape)).or_else(within).or_else(|| largest(all.clone()))
    }

    /// The first shape from `least` on that keeps the static pressure, or else the largest that is sensible.
    fn regaining(&self, least: Shape, feeder: Shape, upstream: Velocity) -> Shape {
        let mut chosen = least;
        for shape in self.stock.of_profile(least.profile()) {
            if shape.area() > chosen.area()
                && can_feed(feeder, shape)
                && self.flow / shape.area() >= SLOWEST
                && self.suffices(shape)
            {
                if self.regains(chosen, upstream) {
                    break;
                }
                chosen = shape;
            }
        }
        chosen
    }

    /// A rectangle as high as `feeder`. It steps down only where it would be higher than wide.
    fn keeping_height(&self, feeder: Shape, least_area: f64) -> Option<Shape> {
        let sides = || self.stock.sides.iter().copied();
        let lower = sides().rev().filter(|&height| height < feeder.height());
        let is_allowed = |height: &Size| self.rules.max_height.is_none_or(|most| height.0 <= most.0 * SLACK);
        std::iter::once(feeder.height()).chain(lower).filter(is_allowed).find_map(|height| {
            let mut shapes = sides().map(|width| Shape::Rectangular { width, height });
            let carries = |shape: &Shape| shape.area().0 * SLACK >= least_area && self.is_within_limits(*shape);
            shapes.clone().find(carries).filter(|needed| needed.width() >= height)?;
            let narrowest = shapes.find(|shape| carries(shape) && self.suffices(*shape))?;
            (narrowest.width() / height <= MOST_ASPECT * SLACK && can_feed(feeder, narrowest)).then_some(narrowest)
        })
    }

    /// The shape in the end, given the `least` one and the duct before it, which is sized already and carries `upstream`.
    pub fn settle(&self, least: Shape, feeder: Shape, upstream: Flow) -> Shape {
        let network = &self.system.network;
        let within = self.stock.of_profile(least.profile()).filter(|&shape| can_feed(feeder, shape));
        let as_good = || {
            within
                .clone()
                .find(|&it| it.area().0 * SLACK >= least.area().0 && self.is_fast_enough(it) && self.legs.fits_in(it))
        };
        let least = if can_feed(feeder, least) {
            least
        } else {
            within.clone().find(|&it| self.suffices(it)).or_else(as_good).unwrap_or(least)
        };
        let is_regained =
            self.rules.method == Method::StaticRegain && !network.is_outlet(self.id) && can_regain(network, self.id);
        let chosen = if is_regained { self.regaining(least, feeder, upstream / feeder.area()) } else { least };
        let is_trunk = network.leg(self.id) == Some(Leg::Run)
            && [chosen, feeder].iter().all(|it| it.profile() == Profile::Rectangular);
        if !is_trunk {
            return chosen;
        }
        self.keeping_height(feeder, if is_regained { chosen.area().0 } else { 0.0 }).unwrap_or(chosen)
    }
}

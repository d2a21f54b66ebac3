//! Seeded random trees of ducts.

use std::f64::consts::PI;
use std::ops::{Range, RangeInclusive};

use airsplit_model::network::{
    Duct, FittingKind, Operation, Rating, Section, Shared, Source, System, TreeList, TreeRow,
};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Angle, Flow, Length, Pressure, Quantity, Size, UnitSystem, Zeta};
use fastrand::Rng;
use strum::VariantArray;

#[derive(Clone, Copy, PartialEq)]
pub enum TreeKind {
    /// The outlets have grilles, and all ducts have sensible sizes.
    Ordinary,
    /// The same, but all ducts are rectangular and each tee has one branch.
    ForSeparators,
    /// Bare outlets at as little as 0.3 m/s leave ducts at up to 12 m/s, by every kind of junction.
    Harsh,
}

/// A number that is drawn evenly between two limits.
pub fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * random.f64()
}

/// Supply for an even seed, and exhaust for an odd one.
pub fn either_direction(seed: u64) -> Direction {
    if seed.is_multiple_of(2) { Direction::Supply } else { Direction::Exhaust }
}

/// A valid tree whose fan gives the design total. Its sections are named `s0`, `s1` and so on.
pub fn random_tree(seed: u64, outlets: RangeInclusive<usize>, kind: TreeKind, direction: Direction) -> System {
    let mut random = Rng::with_seed(seed);
    let outlet_count = random.usize(outlets);
    let outlet_flows = (0..outlet_count).map(|_| between(&mut random, 60.0, 500.0) / 3600.0).collect();
    let root = PendingDuct { outlets: 0..outlet_count, from: None, leg: None };
    let mut generator =
        TreeGenerator { random, kind, outlet_flows, assembly: TreeList::default(), pending: vec![root] };
    while let Some(duct) = generator.pending.pop() {
        generator.add_duct(duct);
    }

    let network = generator.assembly.finish(direction, Some(Source::DesignFlow)).network;
    let system = System::new(network, Shared::default());
    assert_eq!(system.problems(UnitSystem::Si), []);
    system
}

/// A duct that is still to be drawn.
struct PendingDuct {
    /// The outlets that the duct serves.
    outlets: Range<usize>,
    /// The name of the duct that it leaves.
    from: Option<String>,
    leg: Option<Leg>,
}

struct TreeGenerator {
    random: Rng,
    kind: TreeKind,
    /// In m³/s.
    outlet_flows: Vec<f64>,
    assembly: TreeList<'static>,
    pending: Vec<PendingDuct>,
}

impl TreeGenerator {
    /// True once in so many times.
    fn one_in(&mut self, times: u8) -> bool {
        self.random.u8(..times) == 0
    }

    fn add_duct(&mut self, PendingDuct { outlets, from, leg }: PendingDuct) {
        let flow: f64 = self.outlet_flows[outlets.clone()].iter().sum();
        let is_outlet = outlets.len() == 1;
        let name = format!("s{}", self.assembly.len());
        let shape = self.draw_shape(flow, is_outlet);
        let section = self.draw_section(name.clone(), shape, is_outlet);
        let wanting_flow = Operation::with_design_flow(Some(Flow(flow).storable()));
        let operation = if is_outlet { wanting_flow } else { Operation::default() };
        self.assembly.add(TreeRow { duct: Duct::new(section, operation), from: from.map(String::into), leg });

        if !is_outlet {
            self.queue_legs(&name, outlets);
        } else if leg == Some(Leg::Run) && self.one_in(3) {
            // The run is capped, and its air leaves by a last branch.
            let duct = Duct::new(Section::new(format!("{name} cap"), shape), wanting_flow);
            self.assembly.add(TreeRow { duct, from: Some(name.into()), leg: Some(Leg::Branch) });
        }
    }

    fn draw_shape(&mut self, flow: f64, is_outlet: bool) -> Shape {
        let random = &mut self.random;
        let velocity = match self.kind {
            TreeKind::Harsh if is_outlet => 0.3 * 20f64.powf(random.f64()),
            TreeKind::Harsh => between(random, 2.0, 12.0),
            TreeKind::Ordinary | TreeKind::ForSeparators if is_outlet => between(random, 2.0, 4.0),
            TreeKind::Ordinary | TreeKind::ForSeparators => between(random, 3.0, 6.0),
        };
        let root_of_area_times = |factor: f64| Size((flow / velocity * factor).sqrt()).storable();
        if self.kind == TreeKind::ForSeparators || random.bool() {
            Shape::Rectangular { width: root_of_area_times(1.5), height: root_of_area_times(1.0 / 1.5) }
        } else {
            Shape::Round { diameter: root_of_area_times(4.0 / PI) }
        }
    }

    fn draw_section(&mut self, name: String, shape: Shape, is_outlet: bool) -> Section {
        let is_harsh = self.kind == TreeKind::Harsh;
        let mut section = Section::new(name, shape);
        if !is_harsh || !self.one_in(4) {
            section.length = Length(between(&mut self.random, 0.5, 8.0)).storable();
        }
        section.inlet.angle = Angle([90.0, 90.0, 45.0, 60.0, 30.0][self.random.usize(..5)]);
        if is_harsh && self.one_in(5) {
            section.inlet.takeoff = Takeoff::VARIANTS[self.random.usize(..6)];
        }
        if self.one_in(4) {
            section.fittings.push(FittingKind::Own(Zeta::new(self.random.f64()).storable()).placed());
        }
        if is_outlet && (!is_harsh || self.one_in(5)) {
            let grille = Rating::at_design(Pressure(self.random.u8(5..30).into()));
            section.fittings.push(FittingKind::Rated(grille).placed());
        }
        section
    }

    /// Shares some outlets among the legs of the junction at the end of the duct `from`.
    fn queue_legs(&mut self, from: &str, mut outlets: Range<usize>) {
        let is_any_junction = self.kind != TreeKind::ForSeparators;
        let branches = if is_any_junction && outlets.len() > 2 && self.one_in(6) { 2 } else { 1 };
        for later_legs in (1..=branches).rev() {
            let taken = if self.one_in(3) { self.random.usize(1..=outlets.len() - later_legs) } else { 1 };
            self.queue_leg(from, outlets.start..outlets.start + taken, Leg::Branch);
            outlets.start += taken;
        }

        let last_leg = if is_any_junction && self.one_in(8) { Leg::Branch } else { Leg::Run };
        self.queue_leg(from, outlets, last_leg);
    }

    fn queue_leg(&mut self, from: &str, outlets: Range<usize>, leg: Leg) {
        self.pending.push(PendingDuct { outlets, from: Some(from.to_owned()), leg: Some(leg) });
    }
}

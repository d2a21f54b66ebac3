//! What a piece of duct, and the junction that it leaves, come to as resistances.

use airsplit_model::network::{End, Fitting, FittingKind, Losses, Network, Port, Section, Shared, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::friction::Pipe;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg, Tee};
use airsplit_model::physics::transition::SizeChange;
use airsplit_model::units::{Angle, Area, Flow, Size};

use super::coefficient::{BothWays, Coefficient, fitting_coefficient, rated_zeta, size_change_coefficient};
use super::cut::Piece;
use super::parts::{Junction, Parts, Tail};
use super::rules::Rule;
use super::wall::Wall;

/// What the legs of one junction add up to.
pub struct Legs {
    common: Port,
    direction: Direction,
    count: usize,
    area: f64,
    /// Area times the cosine of its angle to the common duct.
    aligned_area: f64,
    branch_area: f64,
    branch_angle_area: f64,
    /// Of the branches, if they all have the same.
    takeoff: Option<Takeoff>,
    is_two_way: bool,
}

pub fn joint_coefficient(network: &Network, common: Port, leg: Port, direction: Direction) -> Coefficient {
    let shape = network[leg.section].shape;
    let outward = SizeChange {
        transition: network.inlet(leg).transition,
        profile: shape.profile(),
        upstream: network[common.section].shape.area(),
        downstream: shape.area(),
    };
    size_change_coefficient(outward, shape.area(), direction)
}

/// The share of a leg's momentum that lies along the common duct.
fn alignment(angle: Angle) -> f64 {
    if angle.0 >= 90.0 { 0.0 } else { angle.cos() }
}

impl Legs {
    pub fn of(network: &Network, common: Port, direction: Direction, ports: &[(Leg, Port)]) -> Self {
        let mut legs = Self {
            common,
            direction,
            count: ports.len(),
            area: 0.0,
            aligned_area: 0.0,
            branch_area: 0.0,
            branch_angle_area: 0.0,
            takeoff: None,
            is_two_way: false,
        };
        for &(leg, port) in ports.iter().rev() {
            let (area, inlet) = (network[port.section].shape.area().0, network.inlet(port));
            legs.area += area;
            if leg == Leg::Run {
                legs.aligned_area += area;
                legs.is_two_way = network.is_on_ring(port.section) && network.is_on_ring(common.section);
            } else {
                legs.aligned_area += area * alignment(inlet.effective_angle());
                legs.branch_area += area;
                legs.branch_angle_area += area * inlet.effective_angle().0;
                legs.takeoff = Some(if legs.takeoff.is_some_and(|other| other != inlet.takeoff) {
                    Takeoff::Sharp
                } else {
                    inlet.takeoff
                });
            }
        }
        legs
    }

    /// The loss into one leg, if no separator is there.
    pub fn junction(&self, system: &System, air: Air, (leg, port): (Leg, Port)) -> Junction {
        let network = &system.network;
        let (common, own, inlet) =
            (network[self.common.section].shape.area(), network[port.section].shape.area(), network.inlet(port));
        if let Some(zeta) = inlet.zeta {
            return Junction::Pinned(zeta.0 * air.dynamic_factor(common));
        }
        if system.shared.losses == Losses::Given {
            return Junction::Joint(BothWays::default());
        }
        let Some(takeoff) = self.takeoff else {
            return Junction::Joint(
                joint_coefficient(network, self.common, port, self.direction).zeta.times(air.dynamic_factor(own)),
            );
        };
        let run_leg = Tee {
            leg,
            direction: self.direction,
            takeoff,
            angle: Angle(self.branch_angle_area / self.branch_area),
            common,
            run: own,
            branch: Area(self.branch_area),
            run_alignment: 1.0,
            is_two_way: self.is_two_way,
            density: air.density,
        };
        if leg == Leg::Run {
            return Junction::Tee(run_leg);
        }
        let angle = inlet.effective_angle();
        let rest = if self.count == 1 { common.0 } else { (self.area - own.0).max(1e-12 * self.area) };
        let run_alignment = ((self.aligned_area - own.0 * alignment(angle)) / rest).clamp(0.0, 1.0);
        Junction::Tee(Tee { takeoff: inlet.takeoff, angle, run: Area(rest), branch: own, run_alignment, ..run_leg })
    }
}

/// Of a section's open end, in a tree of this direction.
fn open_end_zeta(section: &Section, design: Flow, (air, shared): (Air, &Shared), direction: Direction) -> BothWays {
    match (section.outlet.terminal, section.outlet.end, shared.losses) {
        (Some(terminal), ..) => {
            BothWays::same(rated_zeta(shared.terminal_rating(terminal), section.shape.area(), design, air))
        }
        (None, OpenEnd::Free, Losses::Given) => BothWays::default(),
        (None, OpenEnd::Own(zeta), Losses::Given) => BothWays::same(zeta.0),
        (None, end, _) => BothWays { forward: end.zeta(direction).0, reversed: end.reversed_zeta(direction).0 },
    }
}

/// A piece with what it needs from its system.
pub struct Stretch<'a> {
    pub system: &'a System,
    pub air: Air,
    pub piece: Piece,
    pub direction: Direction,
    pub design: Flow,
}

impl Stretch<'_> {
    fn section(&self) -> &Section {
        &self.system.network[self.piece.id]
    }

    /// Its share of the duct, from the near end. A fan parts its duct where it sits.
    fn extent(&self) -> (f64, f64) {
        match (self.piece.half, &self.section().fan) {
            (Some(End::Near), Some(fan)) => (0.0, fan.position.0),
            (Some(End::Far), Some(fan)) => (fan.position.0, 1.0),
            _ => (0.0, f64::from(self.piece.is_main)),
        }
    }

    fn fittings(&self) -> impl Iterator<Item = &Fitting> {
        let (from, to) = self.extent();
        // One right at a fan counts on its near side, unless that has no length.
        let is_here = move |at: f64| from < to && at <= to && (at > from || from == 0.0);
        self.section()
            .ungrouped_fittings()
            .map(|(_, fitting)| fitting)
            .filter(move |fitting| is_here(fitting.position.0))
    }

    /// Supply if the slot counts flow from the duct's near end to its far one.
    fn along(&self) -> Direction {
        if self.piece.bottom == End::Far { self.direction } else { self.direction.opposite() }
    }

    fn zeta(&self, fitting: &Fitting) -> BothWays {
        fitting_coefficient(fitting.kind, self.section(), self.design, (self.air, &self.system.shared), self.along())
            .zeta
    }

    /// Of its regulator or of an unlisted branch. `common` is the design flow of the duct that it leaves.
    pub fn rule(&self, common: Flow) -> Option<Rule> {
        if self.piece.tail == Tail::Outlet && self.system.network.is_unlisted(self.piece.id) {
            return (self.design.0 > 0.0 && self.design < common).then(|| Rule::Share(self.design / common));
        }
        let flows = self
            .fittings()
            .filter_map(|fitting| if let FittingKind::Regulator(it) = fitting.kind { Some(it.flow.0) } else { None });
        flows.reduce(f64::min).map(Rule::AtMost)
    }

    pub fn pipe(&self) -> Pipe {
        let (section, (from, to)) = (self.section(), self.extent());
        let factor = section.construction.friction_multiplier(section.shape);
        Pipe::new(section.shape, section.length * ((to - from) * factor), section.construction.roughness, self.air)
    }

    /// `trunk` is the width of the duct that it leaves.
    pub fn parts(&self, junction: Junction, trunk: Size) -> Parts {
        let (section, network) = (self.section(), &self.system.network);
        let area = section.shape.area();
        let whole: f64 = section
            .group_zeta
            .iter()
            .chain(&section.correction)
            .filter(|_| self.piece.is_main)
            .map(|zeta| zeta.0)
            .sum();
        let fittings = self.fittings().map(|fitting| self.zeta(fitting)).fold(BothWays::same(whole), BothWays::plus);
        let open_end = match self.piece.tail {
            Tail::Junction | Tail::Tie => BothWays::default(),
            _ if network.open_end(self.piece.id) == Some(self.piece.bottom) => {
                open_end_zeta(section, self.design, (self.air, &self.system.shared), self.direction)
            }
            _ => open_end_zeta(
                &Section::new(String::new(), section.shape),
                self.design,
                (self.air, &self.system.shared),
                self.direction,
            ),
        };
        Parts {
            area,
            shape: section.shape,
            design: self.design,
            junction,
            junction_scale: 1.0,
            fittings: fittings.times(self.air.dynamic_factor(area)),
            open_end: open_end.times(self.air.dynamic_factor(area)),
            damper: 0.0,
            blade: Angle(f64::NAN),
            blades: section.damper.map(|damper| damper.blades).unwrap_or_default(),
            gate: Gate(f64::NAN),
            plate_length: section.inlet.plate_length.map_or(trunk, |_| self.system.plate_length(self.piece.id)),
            tail: self.piece.tail,
            direction: self.direction,
            is_against: self.along() != network.direction(self.piece.id),
            is_two_ended: false,
            leaks: self.system.shared.leakage.is_some(),
        }
    }

    pub fn wall(&self) -> Wall {
        let (section, (from, to)) = (self.section(), self.extent());
        let from_top = |position: f64| {
            let share = ((position - from) / (to - from).max(1e-9)).clamp(0.0, 1.0);
            if self.piece.bottom == End::Far { share } else { 1.0 - share }
        };
        let regulator =
            self.fittings().find(|fitting| matches!(fitting.kind, FittingKind::Regulator(_))).map(|it| it.position);
        let cut = regulator.or(section.damper.map(|damper| damper.position)).map_or(0.5, |at| from_top(at.0));
        let weighted = |share: &dyn Fn(f64) -> f64| -> f64 {
            self.fittings().map(|it| self.zeta(it).forward.abs() * share(from_top(it.position.0))).sum()
        };
        let ahead = |(start, end): (f64, f64)| {
            let share = weighted(&|at| ((at - start) / (end - start).max(1e-9)).clamp(0.0, 1.0)) / weighted(&|_| 1.0);
            if share.is_finite() { share } else { 0.5 }
        };
        Wall {
            area: Area(section.shape.perimeter().0 * section.length.0 * (to - from)),
            cut,
            fittings_ahead: [(0.0, cut), (cut, 1.0)].map(ahead),
            has_regulator: regulator.is_some(),
        }
    }
}

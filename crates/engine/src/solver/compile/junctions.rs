//! Chooses the formula for each leg of a junction.
//!
//! The formulas are for a tee with one run and one branch. At a junction with more legs, the run sees all branches as
//! one, and each branch sees all other legs as its run.

use airsplit_model::network::{DuctEnd, LossBasis, Network, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::plenum;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg, Tee, bullhead_weight};
use airsplit_model::physics::transition::SizeChange;
use airsplit_model::units::{Angle, Area};

use crate::solver::circuit::parts::Junction;
use crate::solver::losses::coefficient::{BothWays, FittingCoefficient, size_change_coefficient};

/// The port by which a duct leaves a junction, with the kind of leg that the duct is there.
#[derive(Clone, Copy)]
pub struct LegPort {
    pub leg: Leg,
    pub port: DuctEnd,
}

/// The sums over the legs of one junction. Areas are in m².
pub struct JunctionGeometry {
    common: DuctEnd,
    direction: Direction,
    leg_count: usize,
    leg_area: f64,
    /// The sum of each leg's area times its [`alignment`].
    aligned_area: f64,
    branch_count: usize,
    branch_area: f64,
    branch_angle_sum: f64,
    /// The sum of each branch's area times its angle.
    branch_angle_area: f64,
    /// The take-off that all branches have, or the sharp one if they differ. None for a junction with no branch.
    takeoff: Option<Takeoff>,
    /// Whether every branch has a sharp take-off.
    is_sharp: bool,
    /// Whether the run is part of a ring, so that air may pass it either way.
    is_two_way: bool,
}

impl JunctionGeometry {
    pub fn of(network: &Network, common: DuctEnd, direction: Direction, legs: &[LegPort]) -> Self {
        let mut geometry = Self {
            common,
            direction,
            leg_count: legs.len(),
            leg_area: 0.0,
            aligned_area: 0.0,
            branch_count: 0,
            branch_area: 0.0,
            branch_angle_sum: 0.0,
            is_sharp: true,
            branch_angle_area: 0.0,
            takeoff: None,
            is_two_way: false,
        };
        for &LegPort { leg, port } in legs.iter().rev() {
            let area = network[port.section].area().0;
            geometry.leg_area += area;
            if leg == Leg::Run {
                geometry.aligned_area += area;
                geometry.is_two_way = network.is_on_ring(port.section) && network.is_on_ring(common.section);
                continue;
            }

            let inlet = network.inlet(port);
            geometry.aligned_area += area * alignment(inlet.effective_angle());
            geometry.branch_count += 1;
            geometry.branch_area += area;
            geometry.branch_angle_sum += inlet.effective_angle().0;
            geometry.is_sharp &= inlet.takeoff == Takeoff::Sharp;
            geometry.branch_angle_area += area * inlet.effective_angle().0;
            let takeoffs_differ = geometry.takeoff.is_some_and(|other| other != inlet.takeoff);
            geometry.takeoff = Some(if takeoffs_differ { Takeoff::Sharp } else { inlet.takeoff });
        }
        geometry
    }

    /// See [`Tee::bullhead_weight`]. Only two sharp branches with no run can be a bullhead.
    fn bullhead_weight(&self, common: Area, own: Area) -> f64 {
        if self.leg_count != 2 || self.branch_count != 2 || !self.is_sharp {
            return 0.0;
        }
        let smaller_leg = Area(own.0.min(self.leg_area - own.0));
        bullhead_weight(Angle(self.branch_angle_sum - 180.0), common / smaller_leg)
    }

    /// The loss into one leg, as long as no separator stands at the junction.
    pub fn junction_into(&self, system: &System, air: Air, LegPort { leg, port }: LegPort) -> Junction {
        let network = &system.network;
        let common_area = network[self.common.section].area();
        let own_area = network[port.section].area();
        let inlet = network.inlet(port);
        if let Some(zeta) = inlet.zeta {
            return Junction::GivenCoefficient(zeta.0 * air.dynamic_factor(common_area));
        }
        if system.shared.losses == LossBasis::Given {
            return Junction::Joint(BothWays::default());
        }
        if network.is_plenum_at(self.common.section, self.common.end) {
            // Forward flow enters the box by the common duct on supply, and by the legs on exhaust.
            let entering = BothWays { forward: plenum::INTO_BOX, reversed: plenum::OUT_OF_BOX };
            let leaving = BothWays { forward: plenum::OUT_OF_BOX, reversed: plenum::INTO_BOX };
            let (common, own) =
                if self.direction == Direction::Supply { (entering, leaving) } else { (leaving, entering) };
            return Junction::Plenum {
                common: common.times(air.dynamic_factor(common_area)),
                own: own.times(air.dynamic_factor(own_area)),
            };
        }
        let Some(takeoff) = self.takeoff else {
            let zeta = joint_coefficient(network, self.common, port, self.direction).zeta;
            return Junction::Joint(zeta.times(air.dynamic_factor(own_area)));
        };

        let mut tee = Tee {
            leg,
            direction: self.direction,
            takeoff,
            angle: Angle(self.branch_angle_area / self.branch_area),
            common: common_area,
            run: own_area,
            branch: Area(self.branch_area),
            run_alignment: 1.0,
            is_two_way: self.is_two_way,
            bullhead_weight: self.bullhead_weight(common_area, own_area),
            density: air.density,
        };
        if leg == Leg::Branch {
            let is_capped = self.leg_count == 1;
            let other_area =
                if is_capped { common_area.0 } else { (self.leg_area - own_area.0).max(1e-12 * self.leg_area) };
            let other_aligned_area = self.aligned_area - own_area.0 * alignment(inlet.effective_angle());
            tee.takeoff = inlet.takeoff;
            tee.angle = inlet.effective_angle();
            tee.run = Area(other_area);
            tee.branch = own_area;
            tee.run_alignment = (other_aligned_area / other_area).clamp(0.0, 1.0);
        }
        Junction::Tee(tee)
    }
}

/// The coefficient of a joint between two ducts, on the velocity in the leg.
pub fn joint_coefficient(network: &Network, common: DuctEnd, leg: DuctEnd, direction: Direction) -> FittingCoefficient {
    let shape = network[leg.section].shape;
    let outward = SizeChange {
        transition: network.inlet(leg).transition,
        profile: shape.profile(),
        upstream: network[common.section].area(),
        downstream: network[leg.section].area(),
    };
    size_change_coefficient(outward, outward.downstream, direction)
}

/// The share of a leg's momentum that lies along the common duct.
fn alignment(angle: Angle) -> f64 {
    if angle.0 >= 90.0 { 0.0 } else { angle.cos() }
}

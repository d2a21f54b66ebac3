//! The loss into one leg of a junction. It is continuous for every sign of the flows.
//!
//! The *common* duct carries the others' air, the *run* lies in line with it, and the rest are *branches*. A leg sees
//! a three-way tee: the common duct, itself, and all other legs taken together.
//!
//! Dividing flow follows [`super::takeoff`], and joining flow follows [`super::joining`].
//!
//! At a bullhead tee, and where a ring's two streams meet, the branch carries both other flows. Each end of the main,
//! with its own flow Q₁ and the other end's Q₂, then loses
//!
//! ```text
//! Δp = ρ/2 · (live·Q₁² + B·Q₁·Q₂/Ab² + dead·Q₂²)
//!
//! the branch feeds both ends:   B = 2.55 − 1.4·cos²θ − 1.27·cos θ·Ab/A₁
//! both ends feed the branch:    B = 0.45 + 1.5·cos²θ
//! ```
//!
//! `live` and `dead` are what the two laws give while only one end has air, and θ is the turn between this end and the
//! branch. B is fitted to the measurements of Gardel and Rechsteiner (1970). For example, three equal ducts at right
//! angles lose 1.01 times the branch's dynamic pressure where its air divides evenly.
//!
//! No source covers a reversed branch. There the same formulas are assumed to hold, shifted so that the loss has no
//! step.

use super::form::{JunctionForm, LinearForm};
use super::joining::{self, JoiningStreams};
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use super::takeoff::{FITTED_RATIOS, Takeoff, TakeoffCurve};
use crate::units::{Angle, Area, Density};

const BULLHEAD: Provenance = Provenance::new(Basis::Fitted, "Gardel and Rechsteiner's tests");
const REVERSED: Provenance = Provenance::new(Basis::Assumed, "the tee formulas, continued to reversed flow");

/// Which way a duct's air is meant to move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Air moves away from the fan.
    #[default]
    Supply,
    /// Air moves toward the fan.
    Exhaust,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Supply, Self::Exhaust];

    pub fn opposite(self) -> Self {
        if self == Self::Supply { Self::Exhaust } else { Self::Supply }
    }

    /// 1 for supply, and -1 for exhaust.
    pub fn outward(self) -> f64 {
        if self == Self::Supply { 1.0 } else { -1.0 }
    }
}

/// What a duct is to a junction's common duct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    Run,
    Branch,
}

/// A junction, as one of its legs sees it.
#[derive(Clone, Copy, Debug)]
pub struct Tee {
    /// The leg whose loss is wanted.
    pub leg: Leg,
    pub direction: Direction,
    pub takeoff: Takeoff,
    pub angle: Angle,
    pub common: Area,
    pub run: Area,
    pub branch: Area,
    /// The share of the run's momentum that lies along the common duct. It is below 1 where the run stands for other
    /// branches too.
    pub run_alignment: f64,
    /// Whether the tee is on a ring, where air may as well arrive through the run.
    pub is_two_way: bool,
    /// How far the leg and the "run" count as the two ends of a main that the common duct meets, from 0 to 1.
    pub bullhead_weight: f64,
    pub density: Density,
}

/// The weight of the bullhead law at two branches, whose lines are `kink` from straight.
///
/// The tests had a straight main, and a stem no larger than the main. Beyond them the law is assumed to give way to that
/// of two separate branches, which holds from a kink of 30°, or from a stem of twice the main's area.
pub fn bullhead_weight(kink: Angle, stem_to_main_area: f64) -> f64 {
    (1.0 - kink.0.abs() / 30.0).max(0.0) * (2.0 - stem_to_main_area).clamp(0.0, 1.0)
}

/// The four patterns in which the common duct or the run carries the sum of the other two flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FlowPattern {
    DividingFromCommon,
    JoiningIntoRun,
    JoiningIntoCommon,
    DividingFromRun,
}

impl FlowPattern {
    /// The pattern that follows this pattern when the branch's flow passes through zero.
    fn neighbour(self) -> Self {
        match self {
            Self::DividingFromCommon => Self::JoiningIntoRun,
            Self::JoiningIntoRun => Self::DividingFromCommon,
            Self::JoiningIntoCommon => Self::DividingFromRun,
            Self::DividingFromRun => Self::JoiningIntoCommon,
        }
    }

    /// The kind of system in which this pattern's formula is used as published.
    fn usual_direction(self) -> Direction {
        match self {
            Self::DividingFromCommon | Self::DividingFromRun => Direction::Supply,
            Self::JoiningIntoRun | Self::JoiningIntoCommon => Direction::Exhaust,
        }
    }
}

/// A tee's flows, which count as positive away from the fan, in terms of the common flow and the leg's flow.
#[derive(Clone, Copy)]
struct TeeFlows {
    common: LinearForm,
    run: LinearForm,
    /// The present common flow and leg's flow. They only choose between the pieces of a formula.
    present: (f64, f64),
}

impl TeeFlows {
    fn branch(self) -> LinearForm {
        self.common - self.run
    }

    fn present_value(self, flow: LinearForm) -> f64 {
        let (common, leg) = self.present;
        flow.at(common, leg)
    }

    /// The loss over ρ/2 where air divides, from the velocities before the tee and in the leg.
    fn dividing_loss(self, curve: TakeoffCurve, arriving: LinearForm, in_leg: LinearForm) -> JunctionForm {
        let [k0, k1, k2] = curve.k;
        let shortfall = arriving * TakeoffCurve::KNEE - in_leg;
        let starved = if self.present_value(shortfall) > 0.0 { curve.starved } else { 0.0 };
        arriving.squared() * k0 + arriving * in_leg * k1 + in_leg.squared() * k2 + shortfall.squared() * starved
    }
}

impl Tee {
    /// The loss in Pa, as the quadratic form that holds around these flows. The flows are in m³/s, and are positive
    /// where the air moves as it is meant to.
    pub fn form(&self, common: f64, leg: f64) -> JunctionForm {
        let outward = self.direction.outward();
        let run = if self.leg == Leg::Run { LinearForm::LEG } else { LinearForm::COMMON - LinearForm::LEG };
        let flows = TeeFlows { common: LinearForm::COMMON * outward, run: run * outward, present: (common, leg) };
        let mut drop = self.pressure_drop(flows);
        if self.is_bullhead() {
            let from_leg = TeeFlows { common: -LinearForm::LEG * outward, ..flows };
            drop = drop * (1.0 - self.bullhead_weight)
                - self.seen_from_leg().pressure_drop(from_leg) * self.bullhead_weight;
        }
        drop * (0.5 * self.density.0 * outward)
    }

    pub fn is_bullhead(&self) -> bool {
        self.bullhead_weight > 0.0
    }

    /// A bullhead tee as a straight main from the leg to the other leg, of which the common duct is the branch.
    fn seen_from_leg(&self) -> Self {
        Self { common: self.branch, branch: self.common, run_alignment: 1.0, bullhead_weight: 0.0, ..*self }
    }

    /// One form holds while the leg carries from this share of the common flow up to all of it.
    pub fn least_ordinary_share(&self) -> f64 {
        if self.leg == Leg::Run && self.direction == Direction::Supply && self.takeoff.run().starved > 0.0 {
            TakeoffCurve::KNEE * (self.run / self.common)
        } else {
            0.0
        }
    }

    /// The total pressure in the common duct less that in the leg, over ρ/2.
    fn pressure_drop(&self, flows: TeeFlows) -> JunctionForm {
        let common = flows.present_value(flows.common);
        let run = flows.present_value(flows.run);
        let branch = flows.present_value(flows.branch());
        let is_outward = run >= 0.0 && branch >= 0.0;
        let is_inward = run <= 0.0 && branch <= 0.0;

        if is_inward && (!is_outward || self.direction == Direction::Exhaust) {
            self.continuous_drop(FlowPattern::JoiningIntoCommon, flows, flows.run)
        } else if is_outward {
            self.continuous_drop(FlowPattern::DividingFromCommon, flows, flows.run)
        } else if branch < 0.0 && common >= 0.0 {
            self.continuous_drop(FlowPattern::JoiningIntoRun, flows, flows.common)
        } else if branch > 0.0 && common <= 0.0 {
            self.continuous_drop(FlowPattern::DividingFromRun, flows, flows.common)
        } else if branch > 0.0 {
            self.bullhead_drop(FlowPattern::DividingFromCommon, FlowPattern::DividingFromRun, flows)
        } else {
            self.bullhead_drop(FlowPattern::JoiningIntoCommon, FlowPattern::JoiningIntoRun, flows)
        }
    }

    /// The formula of a pattern that is unusual in this system is shifted, so that it meets its neighbour's where the
    /// branch stalls. The shift fades with the flow that passes straight `through` the tee.
    fn continuous_drop(&self, pattern: FlowPattern, flows: TeeFlows, through: LinearForm) -> JunctionForm {
        let published = self.published_drop(pattern, flows);
        if pattern.usual_direction() == self.direction {
            return published;
        }
        let stalled = TeeFlows { common: through, run: through, ..flows };
        published + self.published_drop(pattern.neighbour(), stalled) - self.published_drop(pattern, stalled)
    }

    /// The drop where the branch carries both other flows. It meets two other patterns: one with no flow in the run,
    /// and one with no flow in the common duct.
    fn bullhead_drop(&self, run_still: FlowPattern, common_still: FlowPattern, flows: TeeFlows) -> JunctionForm {
        let into_branch = flows.present_value(flows.branch()).signum();
        let present = (into_branch, 0.0);
        let without_run = TeeFlows { common: LinearForm::COMMON, run: LinearForm::ZERO, present };
        let without_common = TeeFlows { common: LinearForm::ZERO, run: -LinearForm::COMMON, present };

        let cross_term = |turn: Angle, main: Area| {
            let cos = turn.cos();
            if into_branch > 0.0 {
                0.45 + 1.5 * cos * cos
            } else {
                2.55 - 1.4 * cos * cos - 1.27 * cos * (self.branch / main)
            }
        };
        let mut cross = cross_term(self.angle, self.common);
        if self.leg == Leg::Run {
            cross -= cross_term(Angle(180.0) - self.angle, self.run);
        }
        flows.common.squared() * self.published_drop(run_still, without_run).common
            + flows.run.squared() * self.published_drop(common_still, without_common).common
            - flows.common * flows.run * (into_branch * cross / self.branch.0.powi(2))
    }

    /// The drop by the formula for this pattern, as its source gives it.
    fn published_drop(&self, pattern: FlowPattern, flows: TeeFlows) -> JunctionForm {
        let angle_from_run = Angle(180.0) - self.angle;
        let vc = flows.common * self.common.0.recip();
        let vs = flows.run * self.run.0.recip();
        let vb = flows.branch() * self.branch.0.recip();

        let (to_run, to_branch) = match pattern {
            FlowPattern::DividingFromCommon => {
                return match self.leg {
                    Leg::Run => flows.dividing_loss(self.takeoff.run(), vc, vs),
                    Leg::Branch => flows.dividing_loss(self.takeoff.branch(self.angle), vc, vb),
                };
            }
            FlowPattern::DividingFromRun => {
                let takeoff = self.takeoff_from_run();
                let through = flows.dividing_loss(takeoff.run(), -vs, -vc);
                (-through, flows.dividing_loss(takeoff.branch(angle_from_run), -vs, vb) - through)
            }
            FlowPattern::JoiningIntoCommon => {
                let streams = JoiningStreams {
                    joined_flow: -flows.common,
                    through_flow: -flows.run,
                    joined_area: self.common,
                    through_area: self.run,
                    branch_area: self.branch,
                    branch_angle: self.angle,
                    through_alignment: self.run_alignment,
                };
                let (through, branch) = streams.losses();
                (-through, -branch)
            }
            FlowPattern::JoiningIntoRun => {
                let streams = JoiningStreams {
                    joined_flow: flows.run,
                    through_flow: flows.common,
                    joined_area: self.run,
                    through_area: self.common,
                    branch_area: self.branch,
                    branch_angle: angle_from_run,
                    through_alignment: 1.0,
                };
                let (through, branch) = streams.losses();
                (through, through - branch)
            }
        };
        if self.leg == Leg::Run { to_run } else { to_branch }
    }

    /// The take-off that air from the run meets. A shaped take-off helps that air only if it is the same both ways.
    fn takeoff_from_run(&self) -> Takeoff {
        let is_symmetric = matches!(self.takeoff, Takeoff::RoundTee | Takeoff::RoundTap);
        if self.is_two_way && is_symmetric { self.takeoff } else { Takeoff::Sharp }
    }

    /// Whether this is a ring's tee that works as usual, but with the run in the common duct's place.
    fn is_mirrored(&self, common: f64, leg: f64) -> bool {
        let branch = if self.leg == Leg::Run { common - leg } else { leg };
        self.is_two_way && common <= 0.0 && branch >= 0.0
    }

    /// Whether the air runs as in Gardel and Rechsteiner's tests of a duct that carries the air of two ends of a main.
    fn is_bullhead_flow(&self, common: f64, leg: f64) -> bool {
        if self.is_bullhead() {
            return leg * (common - leg) >= 0.0;
        }
        let run = if self.leg == Leg::Run { leg } else { common - leg };
        self.takeoff == Takeoff::Sharp && common * run < 0.0
    }

    pub fn provenance(&self, common: f64, leg: f64) -> Provenance {
        if self.is_bullhead_flow(common, leg) {
            return BULLHEAD;
        }
        let takeoff = if self.is_mirrored(common, leg) {
            self.takeoff_from_run()
        } else if leg < 0.0 || leg > common {
            return REVERSED;
        } else {
            self.takeoff
        };
        match (self.direction, self.leg) {
            (Direction::Exhaust, _) => joining::PROVENANCE,
            (Direction::Supply, Leg::Run) => takeoff.run_provenance(),
            (Direction::Supply, Leg::Branch) => takeoff.branch_provenance(),
        }
    }

    pub fn out_of_range(&self, common: f64, leg: f64) -> OutOfRange {
        if leg == 0.0 || self.is_mirrored(common, leg) {
            return None;
        }
        if self.is_bullhead_flow(common, leg) {
            let main = if self.is_bullhead() { self.seen_from_leg() } else { *self };
            let is_tested = [main.common, main.run].iter().all(|&end| (0.68..=1.01).contains(&(main.branch / end)));
            let limit = "such a tee was tested at 45° to 135°, with 0.69 to 1 times the main's area in its stem";
            return unless_covered(is_tested && (45.0..=135.0).contains(&self.angle.0), limit);
        }
        if leg < 0.0 || leg > common {
            return Some("no source covers this reversed flow at a tee");
        }

        let area = if self.leg == Leg::Run { self.run } else { self.branch };
        let ratio = leg / common * (self.common / area);
        match (self.direction, self.takeoff) {
            (Direction::Exhaust, Takeoff::Sharp) if !joining::ANGLES.contains(&self.angle.0) => {
                Some("the angle is outside the fitted 30° to 135°")
            }
            (Direction::Exhaust, Takeoff::Sharp) => {
                unless_covered(joining::RATIOS.contains(&ratio), "the velocity ratio is outside the fitted 0.3 to 2")
            }
            (Direction::Exhaust, _) => Some("shaped take-offs have data for supply only, so a sharp tee stands in"),
            (Direction::Supply, Takeoff::Sharp) => None,
            (Direction::Supply, _) => {
                unless_covered(FITTED_RATIOS.contains(&ratio), "the velocity ratio is outside the fitted 0.1 to 2")
            }
        }
    }
}

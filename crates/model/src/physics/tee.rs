//! The loss into one leg of a junction, continuous for every sign of its flows.
//!
//! A leg sees a three-way tee: the common section, itself, and all other legs taken together.

use std::ops::RangeInclusive;

use super::form::{Form, Linear};
use super::provenance::{Basis, OutOfRange, Provenance};
use super::takeoff::{Curve, FITTED_RATIOS, Takeoff};
use crate::units::{Angle, Area, Density};

/// The leg-to-common velocity ratios that the joining formula was fitted over.
const JOINING_RATIOS: RangeInclusive<f64> = 0.3..=2.0;
const JOINING: Provenance =
    Provenance::new(Basis::Fitted, "momentum terms, to ASHRAE ED5-2, ED5-3 and Bassett's tests");
const REVERSED: Provenance = Provenance::new(Basis::Assumed, "the tee formulas, continued to reversed flow");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Air moves away from the fan.
    #[default]
    Supply,
    /// Air moves toward it.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    Run,
    Branch,
}

#[derive(Clone, Copy, Debug)]
pub struct Tee {
    pub leg: Leg,
    pub direction: Direction,
    pub takeoff: Takeoff,
    pub angle: Angle,
    pub common: Area,
    pub run: Area,
    pub branch: Area,
    /// The share of the run's momentum that lies along the common duct: below 1 where it stands for other branches.
    pub run_alignment: f64,
    /// On a ring, air may as well arrive through the run.
    pub is_two_way: bool,
    pub density: Density,
}

/// The four patterns in which the trunk carries the sum of the other two flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pattern {
    DividingFromCommon,
    JoiningIntoRun,
    JoiningIntoCommon,
    DividingFromRun,
}

impl Pattern {
    /// The pattern that this one meets when the branch stalls.
    fn neighbour(self) -> Self {
        match self {
            Self::DividingFromCommon => Self::JoiningIntoRun,
            Self::JoiningIntoRun => Self::DividingFromCommon,
            Self::JoiningIntoCommon => Self::DividingFromRun,
            Self::DividingFromRun => Self::JoiningIntoCommon,
        }
    }

    /// The kind of system in which this pattern's formula is used as published.
    fn home(self) -> Direction {
        match self {
            Self::DividingFromCommon | Self::DividingFromRun => Direction::Supply,
            Self::JoiningIntoRun | Self::JoiningIntoCommon => Direction::Exhaust,
        }
    }
}

/// Flows that count as positive away from the source, with the values that choose between pieces of a curve.
#[derive(Clone, Copy)]
struct Flows {
    common: Linear,
    run: Linear,
    at: (f64, f64),
}

impl Flows {
    fn branch(self) -> Linear {
        self.common - self.run
    }

    fn value(self, flow: Linear) -> f64 {
        flow.at(self.at.0, self.at.1)
    }

    fn on_curve(self, curve: Curve, main: Linear, leg: Linear) -> Form {
        let [k0, k1, k2] = curve.k;
        let shortfall = main * Curve::KNEE - leg;
        let starved = if self.value(shortfall) > 0.0 { curve.starved } else { 0.0 };
        main.squared() * k0 + main * leg * k1 + leg.squared() * k2 + shortfall.squared() * starved
    }
}

/// The losses, over ρ/2, of the through flow and of the branch flow where they join into `main`.
fn joining(main: Linear, through: Linear, areas: [Area; 3], cos: f64, alignment: f64) -> (Form, Form) {
    let [main_area, through_area, branch_area] = areas;
    let branch = main - through;
    let [vc, vs, vb] = [main * main_area.0.recip(), through * through_area.0.recip(), branch * branch_area.0.recip()];
    let share = branch * main_area.0.recip();
    let through_momentum = vs.squared() * (alignment * (through_area / main_area));
    let branch_momentum = vb * share;
    let through_loss =
        vc.squared() * 1.17 - through_momentum * 2.32 + branch_momentum * (0.40 - 2.03 * cos) + vs.squared() * 1.15
            - vc * share * 1.40
            + share.squared() * 0.78;
    let branch_loss =
        vc.squared() * (0.72 - 0.15 * cos) - through_momentum * 1.47 - branch_momentum * (0.55 + 0.71 * cos)
            + vb.squared() * 1.02
            - vc * share * 0.03;
    (through_loss, branch_loss)
}

impl Tee {
    /// The loss in Pa, as the form that holds around these flows (m³/s, positive as the system is meant to run).
    pub fn form(&self, common: f64, leg: f64) -> Form {
        let outward = self.direction.outward();
        let run = if self.leg == Leg::Run { Linear::LEG } else { Linear::COMMON - Linear::LEG };
        let flows = Flows { common: Linear::COMMON * outward, run: run * outward, at: (common, leg) };
        self.pressure_drop(flows) * (0.5 * self.density.0 * outward)
    }

    /// The form of ordinary flow holds from this share of the common flow up to all of it.
    pub fn least_ordinary_share(&self) -> f64 {
        match (self.leg, self.direction) {
            (Leg::Run, Direction::Supply) if self.takeoff.run().starved > 0.0 => Curve::KNEE * (self.run / self.common),
            _ => 0.0,
        }
    }

    /// Total pressure at the common end less that in the leg, over ρ/2.
    fn pressure_drop(&self, flows: Flows) -> Form {
        let [common, run, branch] = [flows.common, flows.run, flows.branch()].map(|flow| flows.value(flow));
        let outward = run >= 0.0 && branch >= 0.0;
        let inward = run <= 0.0 && branch <= 0.0;
        if inward && (!outward || self.direction == Direction::Exhaust) {
            self.matched(Pattern::JoiningIntoCommon, flows, flows.run)
        } else if outward {
            self.matched(Pattern::DividingFromCommon, flows, flows.run)
        } else if branch < 0.0 && common >= 0.0 {
            self.matched(Pattern::JoiningIntoRun, flows, flows.common)
        } else if branch > 0.0 && common <= 0.0 {
            self.matched(Pattern::DividingFromRun, flows, flows.common)
        } else if branch > 0.0 {
            self.between(Pattern::DividingFromCommon, Pattern::DividingFromRun, flows)
        } else {
            self.between(Pattern::JoiningIntoCommon, Pattern::JoiningIntoRun, flows)
        }
    }

    /// A pattern that is foreign to this system is shifted to meet its neighbour, by a term that fades with `through`.
    fn matched(&self, pattern: Pattern, flows: Flows, through: Linear) -> Form {
        let published = self.published(pattern, flows);
        if pattern.home() == self.direction {
            return published;
        }
        let stalled = Flows { common: through, run: through, ..flows };
        published + self.published(pattern.neighbour(), stalled) - self.published(pattern, stalled)
    }

    /// The branch carries both other flows: a straight line between the states in which one of them is zero.
    fn between(&self, run_still: Pattern, common_still: Pattern, flows: Flows) -> Form {
        let branch = flows.branch();
        let total = flows.value(branch);
        let zeta = |pattern: Pattern, common: Linear, run: Linear| -> f64 {
            self.published(pattern, Flows { common, run, at: (total.signum(), 0.0) }).common
        };
        branch * flows.common * zeta(run_still, Linear::COMMON, Linear::ZERO)
            - branch * flows.run * zeta(common_still, Linear::ZERO, -Linear::COMMON)
    }

    fn published(&self, pattern: Pattern, flows: Flows) -> Form {
        let back = Angle(180.0) - self.angle;
        let [vc, vs, vb] = [
            flows.common * self.common.0.recip(),
            flows.run * self.run.0.recip(),
            flows.branch() * self.branch.0.recip(),
        ];
        let (run, branch) = match pattern {
            Pattern::DividingFromCommon => {
                return match self.leg {
                    Leg::Run => flows.on_curve(self.takeoff.run(), vc, vs),
                    Leg::Branch => flows.on_curve(self.takeoff.branch(self.angle), vc, vb),
                };
            }
            Pattern::DividingFromRun => {
                let takeoff = self.takeoff_from_run();
                let through = flows.on_curve(takeoff.run(), -vs, -vc);
                (-through, flows.on_curve(takeoff.branch(back), -vs, vb) - through)
            }
            Pattern::JoiningIntoCommon => {
                let areas = [self.common, self.run, self.branch];
                let (through, branch) = joining(-flows.common, -flows.run, areas, self.angle.cos(), self.run_alignment);
                (-through, -branch)
            }
            Pattern::JoiningIntoRun => {
                let (through, branch) =
                    joining(flows.run, flows.common, [self.run, self.common, self.branch], back.cos(), 1.0);
                (through, through - branch)
            }
        };
        if self.leg == Leg::Run { run } else { branch }
    }

    /// A shaped take-off serves air from the run only if it is the same both ways.
    fn takeoff_from_run(&self) -> Takeoff {
        let is_symmetric = matches!(self.takeoff, Takeoff::RoundTee | Takeoff::RoundTap);
        if self.is_two_way && is_symmetric { self.takeoff } else { Takeoff::Sharp }
    }

    /// Whether it is a ring's tee, working as usual with the run in the common duct's place.
    fn is_mirrored(&self, common: f64, leg: f64) -> bool {
        let branch = if self.leg == Leg::Run { common - leg } else { leg };
        self.is_two_way && common <= 0.0 && branch >= 0.0
    }

    pub fn provenance(&self, common: f64, leg: f64) -> Provenance {
        if self.is_mirrored(common, leg) {
            return Self { takeoff: self.takeoff_from_run(), is_two_way: false, ..*self }.provenance(1.0, 0.5);
        }
        match (self.direction, self.leg) {
            _ if leg < 0.0 || leg > common => REVERSED,
            (Direction::Exhaust, _) => JOINING,
            (Direction::Supply, Leg::Run) => self.takeoff.run_provenance(),
            (Direction::Supply, Leg::Branch) => self.takeoff.branch_provenance(),
        }
    }

    pub fn out_of_range(&self, common: f64, leg: f64) -> OutOfRange {
        let area = if self.leg == Leg::Run { self.run } else { self.branch };
        let ratio = leg / common * (self.common / area);
        if leg == 0.0 || self.is_mirrored(common, leg) {
            None
        } else if leg < 0.0 || leg > common {
            Some(if self.is_two_way {
                "no source covers a tee that air passes both ways, as where a ring's two streams meet"
            } else {
                "no source covers reversed flow at a tee, or a branch that carries both other flows"
            })
        } else if self.direction == Direction::Exhaust && self.takeoff != Takeoff::Sharp {
            Some("shaped take-offs have data for supply only, so a sharp tee stands in")
        } else if self.direction == Direction::Exhaust {
            if JOINING_RATIOS.contains(&ratio) {
                None
            } else {
                Some("the velocity ratio is outside the fitted 0.3 to 2")
            }
        } else {
            let outside = self.takeoff != Takeoff::Sharp && !FITTED_RATIOS.contains(&ratio);
            outside.then_some("the velocity ratio is outside the fitted 0.1 to 2")
        }
    }
}

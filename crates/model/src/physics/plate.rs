//! The plate law: a straight, rigid separator at any gate, share, branch size and plate length.
//!
//! A plate of length L reaches a distance b into a trunk that is B wide and H high. The branch's opening is W long and
//! h high. Each leg loses what its jet loses in slowing to that leg's own velocity. With g = b/B, s = b/L,
//! `(x)₊ = max(x, 0)`, and the mean velocities vc, vs and vb of the common duct, the run and the branch:
//!
//! ```text
//! jet    = gap + 0.86·(gap − vc)/√g + 0.19·s·vc          gap = Qs / ((1 − g)·Ac)
//! run:     Δp = ρ/2 · [ (jet − vs)₊² + 0.49·(vc − vs)₊³/vc ]
//!
//! throat = vb·(0.95 / (s·(1 + 0.72·sides)) + 0.85)       sides = a·(H − h) / (h·(a + H − h)),  a = W·√(1 − s²)
//! mouth  = (m + (m − vc)/√(1 − g))₊                      m = Qb / (g·Ac)
//! branch:  Δp = ρ/2 · [ ((throat⁸ + mouth⁸)^⅛ − vb)² + 0.32·(vc − vb)₊² ]
//! ```
//!
//! The shape comes from momentum; the seven constants are fitted to flow simulations. Nothing here is measured.
//! [`PlateTee::out_of_range`] has the ranges of the simulations. This is the law in a settled flow, and [`super::wake`]
//! changes it behind another plate. A capped tee has [`capped_zeta`].
//!
//! For example, take g = 0.5, L = B, W = 0.4·B, h = H, and 30% of the air in the branch. Then `gap` is 1.4·vc and `jet`
//! is 1.981·vc, so the run loses 1.655 times the common duct's dynamic pressure. The branch loses 1.743 times it.

use std::ops::RangeInclusive;

use super::provenance::{Basis, OutOfRange, Provenance};
use super::separator::Gate;
use super::shape::{Profile, Shape};
use super::slopes::DualNumber;
use super::tee::Leg;
use super::wake::{DeadZone, Inflow};
use crate::units::{Angle, Area, Density, Own, Size, Zeta};

const SIMULATED: Provenance = Provenance::new(Basis::Simulated, "the plate law, fitted to flow simulations");
const REVERSED: Provenance = Provenance::new(Basis::Assumed, "the plate law, continued to reversed flow");

// The ranges of the simulations.
const GATES: RangeInclusive<f64> = 0.06..=0.9;
/// The branch's share of the air.
const SHARES: RangeInclusive<f64> = 0.04..=0.9;
/// W/B.
const OPENINGS: RangeInclusive<f64> = 0.12..=1.0;
/// L/B.
pub const SHORTEST_PLATE: f64 = 0.35;
const LENGTHS: RangeInclusive<f64> = SHORTEST_PLATE..=1.35;
/// As/Ac.
const RUNS: RangeInclusive<f64> = 0.72..=1.01;
/// vb/vc.
const VELOCITY_RATIOS: RangeInclusive<f64> = 0.0..=3.75;

/// A tee with a plate in it.
#[derive(Clone, Copy, Debug)]
pub struct PlateTee {
    pub trunk: Shape,
    pub branch: Shape,
    pub run: Area,
    /// The plate's length L.
    pub length: Size,
}

/// The way past the plate into one leg, at one gate.
///
/// Each factor but `separation`, `sine` and `sides` turns a flow into a velocity times √(ρ/2), whose square is a
/// dynamic pressure.
#[derive(Clone, Copy, Debug)]
pub struct PlatePassage {
    leg: Leg,
    /// Gives vc from the common flow.
    common: f64,
    /// Gives vs or vb from the leg's flow.
    own: f64,
    /// Gives `gap` or `m`, the velocity in the plane of the plate's tip, from the leg's flow.
    tip: f64,
    /// How much of the speeding up at the tip the jet adds again as it separates.
    separation: f64,
    /// Gives the run's `0.19·s·vc` from the common flow, or the branch's `throat` from the leg's flow.
    turning: f64,
    /// Gives `√g·vc` from the common flow.
    in_wake: f64,
    sine: f64,
    sides: f64,
}

/// The length W and the height h of a branch's opening, in m. A round opening counts as the square of its area.
fn opening(trunk: Shape, branch: Shape) -> (f64, f64) {
    let side = branch.area().0.sqrt();
    let (length, height) = match branch.profile() {
        Profile::Round | Profile::Oval => (side, side),
        Profile::Rectangular => (branch.width().0, branch.height().0),
    };
    (length, height.min(trunk.height().0))
}

/// The ζ of a branch at the very end of a trunk, in a settled flow. With `a = Ab/Ac`:
///
/// ```text
/// ζ = 0.55·a² + 0.46 + 0.18·(1 − h/H) + 0.45·(a − 1)₊²
/// ```
///
/// It is fitted to simulations of capped tees alone, in which a is at most 1. The last term is assumed: with it, a very
/// wide branch loses the trunk's whole dynamic pressure.
pub fn capped_zeta(trunk: Shape, branch: Shape) -> Zeta<Own> {
    let (_, height) = opening(trunk, branch);
    let area_ratio = branch.area() / trunk.area();
    let widening = (area_ratio - 1.0).max(0.0).powi(2);
    Zeta::new(0.55 * area_ratio.powi(2) + 0.46 + 0.18 * (1.0 - height / trunk.height().0) + 0.45 * widening)
}

impl PlateTee {
    /// `sides`, where `sine` is s.
    fn sides(&self, sine: f64) -> f64 {
        let (length, height) = opening(self.trunk, self.branch);
        let along = length * (1.0 - sine * sine).sqrt();
        let spare_height = self.trunk.height().0 - height;
        if spare_height > 0.0 { along * spare_height / (height * (along + spare_height)) } else { 0.0 }
    }

    /// Returns `None` where the gate shuts this leg.
    pub fn passage(&self, leg: Leg, gate: Gate, density: Density) -> Option<PlatePassage> {
        let open_share = if leg == Leg::Branch { gate.0 } else { 1.0 - gate.0 };
        if open_share <= 0.0 {
            return None;
        }

        let sine = (gate.reach(self.trunk.width()) / self.length).min(1.0);
        let sides = self.sides(sine);
        let common = self.trunk.area().0.recip();
        // With the other leg shut, the plate lies along a wall and nothing separates from it.
        let separation = if open_share < 1.0 { (1.0 - open_share).sqrt().recip() } else { 0.0 };
        let (own, separation, turning) = match leg {
            Leg::Run => (self.run.0.recip(), 0.86 * separation, 0.19 * sine * common),
            Leg::Branch => {
                let own = self.branch.area().0.recip();
                (own, separation, own * (0.95 / (sine * (1.0 + 0.72 * sides)) + 0.85))
            }
        };

        let scale = (0.5 * density.0).sqrt();
        Some(PlatePassage {
            leg,
            common: common * scale,
            own: own * scale,
            tip: common / open_share * scale,
            separation,
            turning: turning * scale,
            in_wake: gate.0.sqrt() * common * scale,
            sine,
            sides,
        })
    }

    /// The first limit of the simulations that this tee passes, at these flows in m³/s.
    pub fn out_of_range(&self, gate: Gate, angle: Angle, common: f64, branch: f64) -> OutOfRange {
        let is_outside =
            |value: f64, range: RangeInclusive<f64>| value < range.start() - 1e-9 || value > range.end() + 1e-9;
        let width = self.trunk.width().0;
        let share = branch / common;
        let (opening_length, _) = opening(self.trunk, self.branch);

        if is_outside(gate.0, GATES) {
            Some("the plate was simulated at b/B from 0.06 to 0.9")
        } else if is_outside(share, SHARES) {
            Some("the plate was simulated with 4% to 90% of the air in the branch")
        } else if is_outside(opening_length / width, OPENINGS) {
            Some("the plate was simulated with openings 0.12 to 1 times the trunk's width")
        } else if is_outside(self.length.0 / width, LENGTHS) {
            Some("the plate was simulated 0.35 to 1.35 times as long as the trunk is wide")
        } else if is_outside(share * (self.trunk.area() / self.branch.area()), VELOCITY_RATIOS) {
            Some("the plate was simulated with up to 3.75 times the trunk's velocity in the branch")
        } else if is_outside(angle.0, 90.0..=90.0) {
            Some("the plate was simulated with a branch at 90°")
        } else if is_outside(self.run / self.trunk.area(), RUNS) {
            Some("the plate was simulated with a run of 0.72 to 1 times the trunk's area")
        } else {
            None
        }
    }
}

/// The flows at a tee, as the law takes them. A reversed leg counts as stalled.
#[derive(Clone, Copy)]
struct ForwardFlows {
    /// The flow that the two legs take, and the part of it which enters this leg.
    arriving: DualNumber,
    entering: DualNumber,
    /// The flow that comes along the trunk, and so brings the wake.
    from_trunk: DualNumber,
}

impl ForwardFlows {
    fn of(common: f64, own: f64) -> Self {
        let (common, own) = (DualNumber::common(common), DualNumber::leg(own));
        let entering = own.positive_part();
        Self { arriving: entering + (common - own).positive_part(), entering, from_trunk: common.positive_part() }
    }
}

impl PlatePassage {
    /// The loss in Pa, at flows in m³/s of any sign. Its slopes hold the `inflow` fixed.
    ///
    /// A reversed leg counts as stalled in the law, and besides loses its jet in the narrowest place that it passes.
    pub fn loss(&self, common: f64, own: f64, inflow: Inflow) -> DualNumber {
        let flows = ForwardFlows::of(common, own);
        let backward = DualNumber::leg(own) - flows.entering;
        let narrowest = if self.leg == Leg::Run { self.tip } else { self.tip.max(self.turning) };
        self.forward_loss(flows, inflow) + self.exchanged(flows, inflow) - (backward * narrowest).squared()
    }

    /// What the plate leaves in the run, whose passage this must be.
    pub fn dead_zone(&self, common: f64, run: f64, inflow: Inflow) -> DeadZone {
        let flows = ForwardFlows::of(common, run);
        let jet = self.run_jet(flows, inflow).value;
        let in_run = flows.entering.value * self.own;
        DeadZone { width_share: if jet > in_run { 1.0 - in_run / jet } else { 0.0 }, sides: self.sides }
    }

    /// `gap` or `m`, with what the jet gains as it separates from the plate's tip.
    fn past_tip(&self, flows: ForwardFlows) -> DualNumber {
        let at_tip = flows.entering * self.tip;
        at_tip + (at_tip - flows.arriving * self.common) * self.separation
    }

    fn run_jet(&self, flows: ForwardFlows, inflow: Inflow) -> DualNumber {
        self.past_tip(flows) + flows.arriving * self.turning - flows.from_trunk * (self.in_wake * inflow.jet_slowing())
    }

    fn forward_loss(&self, flows: ForwardFlows, inflow: Inflow) -> DualNumber {
        let in_common = flows.arriving * self.common;
        let in_leg = flows.entering * self.own;
        match self.leg {
            Leg::Run => {
                let slowing = (in_common - in_leg).positive_part();
                let widening = (slowing.squared() * (slowing / in_common)).only_if(in_common.value > 0.0);
                let mixing = (self.run_jet(flows, inflow) - in_leg).positive_part().squared();
                mixing * inflow.mixed_share() + widening * 0.49
            }
            Leg::Branch => {
                let fastest = (flows.entering * self.turning).smooth_max(self.past_tip(flows).positive_part());
                let passing = in_common + flows.from_trunk * (self.common * inflow.passing_gain());
                (fastest - in_leg).squared() + (passing - in_leg).positive_part().squared() * 0.32
            }
        }
    }

    /// What this leg loses to the other leg, because the two take unequal parts of a wake.
    fn exchanged(&self, flows: ForwardFlows, inflow: Inflow) -> DualNumber {
        if !inflow.is_disturbed() || flows.from_trunk.value <= 0.0 {
            return DualNumber::default();
        }
        let own_share = flows.entering / flows.arriving;
        let other_share = DualNumber::constant(1.0) - own_share;
        let dynamic_pressure = (flows.from_trunk * self.common).squared();
        match self.leg {
            Leg::Branch => inflow.exchange(own_share, self.sine) * other_share * dynamic_pressure,
            Leg::Run => inflow.exchange(other_share, self.sine) * other_share * dynamic_pressure * -1.0,
        }
    }
}

/// The law's provenance at these flows of the common duct and of either leg.
pub fn provenance(common: f64, leg: f64) -> Provenance {
    if leg < 0.0 || leg > common { REVERSED } else { SIMULATED }
}

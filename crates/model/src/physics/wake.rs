//! The wake of a plate: a jet along the far wall and a dead zone along its own, in which the next tee stands.
//!
//! A wake is two numbers, both as shares of the trunk's mean velocity. Its *skew* u is positive on the side of the dead
//! zone and negative on the side of the jet. Its *stir* w is its strength, whichever wall it came from. With the terms
//! of [`super::plate`], the branch's share q of the air, and the distance x to the next tee:
//!
//! ```text
//! F     = exp(−DECAY·x/B)                            the share of a wake that gets there
//! d     = (jet − vs)₊ / jet                          the dead zone's share of the width
//! made  = MADE·(1 − q)·d² / ((1 − 0.95·d)·(1 + LOW_BRANCH·sides))
//!
//! past a plate:      u_out = F·made              w_out = F·(made + 1.3·w/(1 − 0.9·q))
//! past a plain tee:  u_out = F·u/(1 − 0.9·q)     w_out = F·w/(1 − 0.9·q)
//! ```
//!
//! The next tee meets both over `1 + 0.2·w_out`. With ū and w̄ for u and w over `1 + 2·w`, and losses in multiples of
//! the tee's dynamic pressure:
//!
//! ```text
//! plate:      jet falls by (JET_BY_SKEW·u + JET_BY_STIR·w − JET_BY_SQUARE·ū²)·√g·vc
//!             the run's (jet − vs)² falls by UNMIXED·F of itself, since the jet has not mixed by the next tee
//!             the vc in the branch's 0.32·(vc − vb)₊² grows by PASSING_BY_SKEW·u − PASSING_BY_STIR·w of itself
//!             the branch loses (1 − q)·X more, and the run q·X less
//!             X = (EXCHANGE_BY_SKEW − SKEW_BY_SLOPE·s)·ū + (EXCHANGE_BY_STIR + STIR_BY_SLOPE·s)·w̄
//!                 − EXCHANGE_BY_SHARE·q·w
//! plain tee:  the branch loses PLAIN_BY_STIR·w more
//! capped tee: the branch loses CAP_IN_JET·(w̄ − ū) more
//! ```
//!
//! X only moves energy from one leg to the other, and no other term can make a loss negative. The named constants are
//! fitted to simulations of whole trunks, by `simulations/fit.py`. The other numbers were chosen, to keep a wake
//! bounded. Nothing here is measured.

use super::provenance::{Basis, OutOfRange, Provenance};
use super::shape::Shape;
use super::slopes::DualNumber;
use super::wall::TrunkWall;
use crate::units::Length;

pub const PLAIN_TEE: Provenance = Provenance::new(Basis::Simulated, "the tee formulas, in the wake of a plate");

const MADE: f64 = 0.207;
const LOW_BRANCH: f64 = 0.65;
const DECAY: f64 = 0.225;
const UNMIXED: f64 = 0.465;
const JET_BY_SKEW: f64 = 24.0;
const JET_BY_STIR: f64 = 9.09;
const JET_BY_SQUARE: f64 = 157.0;
const PASSING_BY_SKEW: f64 = 89.1;
const PASSING_BY_STIR: f64 = 72.0;
const EXCHANGE_BY_SKEW: f64 = 24.6;
const SKEW_BY_SLOPE: f64 = 29.5;
const EXCHANGE_BY_STIR: f64 = 20.0;
const STIR_BY_SLOPE: f64 = 25.0;
const EXCHANGE_BY_SHARE: f64 = 99.0;
const PLAIN_BY_STIR: f64 = 21.6;
const CAP_IN_JET: f64 = 21.2;

// The error that nine in ten outlets stay within, as the weights in `pressure_in_doubt`.
const DOUBT_BY_WAKE: f64 = 34.0;
const DOUBT_BY_LOSS: f64 = 0.223;

/// The least distance between two simulated tees, in widths of the trunk.
const CLOSEST_TEES: f64 = 1.5;
/// A wake counts as gone once this share of it is left.
const NEGLIGIBLE: f64 = 0.05;

/// The disturbance in a trunk. Each number is a share of the trunk's mean velocity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wake {
    /// How much the air lags along the right wall, and along the bottom. It is ahead at the opposite walls.
    skews: [f64; 2],
    stir: f64,
}

/// A wake, as one tee meets it. The default is a settled flow, with no tee after it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inflow {
    /// u: positive where the branch stands in the dead zone, and negative where it stands in the jet.
    pub skew: f64,
    /// w.
    pub stir: f64,
    /// F, on the way from this tee to the next.
    pub wake_left: f64,
}

/// What a plate leaves in its run.
#[derive(Clone, Copy, Debug)]
pub struct DeadZone {
    /// d.
    pub width_share: f64,
    /// The term `sides` of the plate law. Air that passes above and below a low branch fills the dead zone in.
    pub sides: f64,
}

/// F. `trunk` is as the plate's wall sees it. A distance of 0 is not given, and carries no wake.
pub fn left_after(distance: Length, trunk: Shape) -> f64 {
    if distance.0 > 0.0 { (-DECAY * distance.0 / trunk.width().0).exp() } else { 0.0 }
}

/// F at a tee. Tees that are closer than any that were simulated count as little closer than those.
pub fn left_at_tee(distance: Length, trunk: Shape) -> f64 {
    let closest = CLOSEST_TEES * trunk.width().0;
    if distance.0 <= 0.0 || distance.0 >= closest {
        return left_after(distance, trunk);
    }
    // This joins the true distance without a kink, and never falls below nine tenths of the closest.
    let eased = 0.9 + 0.1 / (1.0 + 10.0 * (1.0 - distance.0 / closest));
    left_after(Length(closest * eased), trunk)
}

fn skews_of(wall: TrunkWall) -> [f64; 2] {
    [wall.facing(TrunkWall::Right), wall.facing(TrunkWall::Bottom)]
}

impl Wake {
    /// A branch on a neighbouring wall is assumed to meet the stir alone.
    pub fn seen_from(self, wall: TrunkWall, wake_left: f64) -> Inflow {
        let [sideways, upright] = skews_of(wall);
        Inflow { skew: sideways * self.skews[0] + upright * self.skews[1], stir: self.stir, wake_left }
    }

    /// The wake that reaches the next tee, from a tee on this wall whose branch takes `share` of the air.
    pub fn passed_on(self, wall: TrunkWall, share: f64, plate: Option<DeadZone>, wake_left: f64) -> Self {
        // The run is slower than the trunk, so the same eddies count for more there.
        let growth = (1.0 - 0.9 * share).recip();
        let leaving = match plate {
            Some(DeadZone { width_share, sides }) => {
                let made = MADE * (1.0 - share) * width_share.powi(2)
                    / ((1.0 - 0.95 * width_share) * (1.0 + LOW_BRANCH * sides));
                Self { skews: skews_of(wall).map(|sign| sign * made), stir: made + 1.3 * growth * self.stir }
            }
            None => self.times(growth),
        };
        leaving.times(wake_left / (1.0 + 0.2 * wake_left * leaving.stir))
    }

    fn times(self, factor: f64) -> Self {
        Self { skews: self.skews.map(|skew| skew * factor), stir: self.stir * factor }
    }
}

impl Inflow {
    pub fn is_disturbed(self) -> bool {
        self.stir > 0.0
    }

    /// ū and w̄.
    fn levelled(self) -> Self {
        let factor = (1.0 + 2.0 * self.stir).recip();
        Self { skew: self.skew * factor, stir: self.stir * factor, ..self }
    }

    /// How much slower a plate's jet is, as a multiple of √g·vc.
    pub(super) fn jet_slowing(self) -> f64 {
        JET_BY_SKEW * self.skew + JET_BY_STIR * self.stir - JET_BY_SQUARE * self.levelled().skew.powi(2)
    }

    /// The share of its mixing loss that a plate's jet has had by the next tee.
    pub(super) fn mixed_share(self) -> f64 {
        1.0 - UNMIXED * self.wake_left
    }

    /// How much faster the air passes a plate's branch, as a multiple of vc.
    pub(super) fn passing_gain(self) -> f64 {
        PASSING_BY_SKEW * self.skew - PASSING_BY_STIR * self.stir
    }

    /// X, at the branch's share of the air and the plate's slope s.
    pub(super) fn exchange(self, share: DualNumber, sine: f64) -> DualNumber {
        let Self { skew, stir, .. } = self.levelled();
        let at_no_share =
            (EXCHANGE_BY_SKEW - SKEW_BY_SLOPE * sine) * skew + (EXCHANGE_BY_STIR + STIR_BY_SLOPE * sine) * stir;
        DualNumber::constant(at_no_share) - share * (EXCHANGE_BY_SHARE * self.stir)
    }

    /// What the wake adds to the ζ of a plain tee's branch, on the common velocity.
    pub fn zeta_at_plain_tee(self) -> f64 {
        PLAIN_BY_STIR * self.stir
    }

    /// The same for a capped tee.
    pub fn zeta_at_cap(self) -> f64 {
        let levelled = self.levelled();
        CAP_IN_JET * (levelled.stir - levelled.skew)
    }
}

/// The share of a wake that gets past fittings with this sum of ζ. It is assumed that they even the flow as a screen.
pub fn left_past_fittings(zeta: f64) -> f64 {
    (1.0 + zeta.max(0.0)).sqrt().recip()
}

/// The limit of the simulations that two tees in a row pass, if any.
pub fn out_of_range(distance: Length, trunk: Shape, [first, second]: [TrunkWall; 2]) -> OutOfRange {
    if left_after(distance, trunk) < NEGLIGIBLE {
        None
    } else if distance.0 < CLOSEST_TEES * trunk.width().0 - 1e-9 {
        Some("tees in a row were simulated at least 1.5 times the trunk's width apart")
    } else if first.facing(second) == 0.0 {
        Some("tees in a row were simulated on one wall and on opposite walls, not on neighbouring walls")
    } else {
        None
    }
}

/// The error in the difference between a tee's two losses that nine in ten outlets stay within, in Pa.
pub fn pressure_in_doubt(inflow: Inflow, dynamic_pressure: f64, branch_loss: f64) -> f64 {
    DOUBT_BY_WAKE * inflow.stir * dynamic_pressure + DOUBT_BY_LOSS * branch_loss.abs()
}

//! WAKE

use std::ops::Mul;

use super::provenance::{Basis, OutOfRange, Provenance};
use super::shape::Shape;
use super::slopes::DualNumber;
use super::tee::Leg;
use super::wall::TrunkWall;
use crate::units::Length;

pub const PLAIN_TEE: Provenance = Provenance::new(Basis::Simulated, "the tee formulas, in the wake of a plate");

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
    /// w: the strength of the disturbance, whichever wall it came from.
    pub stir: f64,
    /// F: the share of this tee's own wake that reaches the next tee.
    pub wake_left: f64,
}

fn skews_of(wall: TrunkWall) -> [f64; 2] {
    [wall.facing(TrunkWall::Right), wall.facing(TrunkWall::Bottom)]
}

impl Wake {
    pub fn meeting(self, wall: TrunkWall, wake_left: f64) -> Inflow {
        let [sideways, upright] = skews_of(wall);
        Inflow { skew: sideways * self.skews[0] + upright * self.skews[1], stir: self.stir, wake_left }
    }

    /// What leaves a plate on this wall, whose `dead_zone` takes that share of the run's width.
    pub fn past_plate(self, wall: TrunkWall, dead_zone: f64) -> Self {
        let made = dead_zone * dead_zone.sqrt() / (1.0 - 0.85 * dead_zone);
        let direction = skews_of(wall);
        Self { skews: [0, 1].map(|axis| made * direction[axis] + 0.4 * self.skews[axis]), stir: made + 0.9 * self.stir }
    }

    pub fn past_plain_tee(self) -> Self {
        self * 0.7
    }
}

impl Mul<f64> for Wake {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { skews: self.skews.map(|skew| skew * factor), stir: self.stir * factor }
    }
}

impl Inflow {
    pub fn is_disturbed(self) -> bool {
        self.stir > 0.0
    }

    pub fn added_at_plain_tee(self, leg: Leg, common: f64, own: f64) -> DualNumber {
        let _ = (leg, own);
        DualNumber::common(common) * 0.0
    }

    pub fn added_at_cap(self, common: f64) -> DualNumber {
        DualNumber::common(common) * 0.0
    }
}

/// F: the share of a wake that is left after this distance. `trunk` is as the plate's wall sees it.
pub fn left_after(distance: Length, trunk: Shape) -> f64 {
    if distance.0 > 0.0 { (-(0.2 * distance.0 / trunk.width().0).powf(1.2)).exp() } else { 0.0 }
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

/// What the law's error at one tee depends on, in Pa.
pub struct TeeInDoubt {
    /// w times the dynamic pressure, at this tee and at the next.
    pub arriving_wake: f64,
    pub leaving_wake: f64,
    pub branch_loss: f64,
}

impl TeeInDoubt {
    pub fn pressure(&self) -> f64 {
        0.5 * self.arriving_wake + 0.5 * self.leaving_wake + 0.1 * self.branch_loss
    }
}

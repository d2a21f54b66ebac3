//! The losses where supply air divides at a take-off.
//!
//! Each ζ is on the common duct's velocity, and depends on the ratio r of the leg's velocity to that velocity.
//!
//! ```text
//! sharp tee, branch at α:   ζ = 1 + r² − 2r·cos(0.75·α)       Bassett, Winterbone and Pearson
//! sharp tee, run:           ζ = 0.4·(1 − r)²                  Idelchik
//! shaped take-offs:         ζ = k0 + k1·r + k2·r²             fitted to ASHRAE's tables, for r from 0.1 to 2
//! ```
//!
//! For example, a sharp branch at 90° with the trunk's velocity has `ζ = 2 − 2·cos 67.5° = 1.235`.

use std::ops::RangeInclusive;

use super::provenance::{Basis, Provenance};
use crate::units::Angle;

/// The velocity ratios that the shaped take-offs were fitted over. Their curves continue unchanged beyond it.
pub(super) const FITTED_RATIOS: RangeInclusive<f64> = 0.1..=2.0;

/// How a branch leaves its trunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Takeoff {
    #[default]
    Sharp,
    RoundTee,
    Conical,
    Wye,
    RoundTap,
    AngledEntry,
}

/// `ζ = k0 + k1·r + k2·r²`, plus `starved·(KNEE − r)²` where r is below the knee.
#[derive(Clone, Copy, Debug)]
pub struct TakeoffCurve {
    pub k: [f64; 3],
    /// How steeply the loss rises in a run that gets little of the air.
    pub starved: f64,
}

impl TakeoffCurve {
    /// The velocity ratio below which a run counts as starved.
    pub const KNEE: f64 = 0.45;

    const fn quadratic(k: [f64; 3]) -> Self {
        Self { k, starved: 0.0 }
    }
}

impl Takeoff {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sharp => "Sharp tee",
            Self::RoundTee => "Round tee",
            Self::Conical => "Conical wye",
            Self::Wye => "45° wye",
            Self::RoundTap => "Round tap",
            Self::AngledEntry => "45° entry",
        }
    }

    /// The angle at which a shaped take-off is made. A sharp tee may have any angle.
    pub fn fixed_angle(self) -> Option<Angle> {
        match self {
            Self::Sharp => None,
            Self::Conical | Self::Wye => Some(Angle(45.0)),
            Self::RoundTee | Self::RoundTap | Self::AngledEntry => Some(Angle(90.0)),
        }
    }

    pub fn branch(self, angle: Angle) -> TakeoffCurve {
        TakeoffCurve::quadratic(match self {
            Self::Sharp => [1.0, -2.0 * (angle * 0.75).cos(), 1.0],
            Self::RoundTee => [1.089, -0.494, 0.582],
            Self::Conical => [1.036, -1.300, 0.457],
            Self::Wye => [1.110, -1.623, 0.907],
            Self::RoundTap => [0.905, -0.070, 0.747],
            Self::AngledEntry => [1.074, -0.837, 0.487],
        })
    }

    pub fn run(self) -> TakeoffCurve {
        match self {
            Self::Sharp => TakeoffCurve::quadratic([0.4, -0.8, 0.4]),
            Self::RoundTee | Self::Conical | Self::Wye => TakeoffCurve { k: [0.113, -0.251, 0.262], starved: 3.04 },
            Self::RoundTap | Self::AngledEntry => TakeoffCurve::quadratic([0.688, -0.966, 0.324]),
        }
    }

    pub fn branch_provenance(self) -> Provenance {
        match self {
            Self::Sharp => Provenance::new(Basis::Theory, "Bassett, Winterbone and Pearson"),
            Self::RoundTee => Provenance::new(Basis::Fitted, "ASHRAE SD5-9"),
            Self::Conical => Provenance::new(Basis::Fitted, "ASHRAE SD5-3"),
            Self::Wye => Provenance::new(Basis::Fitted, "ASHRAE SD5-1"),
            Self::RoundTap => Provenance::new(Basis::Fitted, "ASHRAE SR5-11"),
            Self::AngledEntry => Provenance::new(Basis::Fitted, "ASHRAE SR5-13"),
        }
    }

    pub fn run_provenance(self) -> Provenance {
        match self {
            Self::Sharp => Provenance::new(Basis::Fitted, "Idelchik"),
            Self::Conical => Provenance::new(Basis::Assumed, "the run of ASHRAE SD5-1"),
            Self::RoundTee | Self::Wye | Self::RoundTap | Self::AngledEntry => self.branch_provenance(),
        }
    }
}

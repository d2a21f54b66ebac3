//! Dividing-flow coefficients of a take-off, on the common velocity, against r = leg velocity / common velocity.

use std::ops::RangeInclusive;

use super::provenance::{Basis, Provenance};
use crate::units::Angle;

/// The velocity ratios that the shaped take-offs were fitted over. Their curves continue unchanged beyond it.
pub const FITTED_RATIOS: RangeInclusive<f64> = 0.1..=2.0;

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

/// `ζ = k0 + k1·r + k2·r²`, plus `starved·(KNEE − r)²` below the knee.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub k: [f64; 3],
    pub starved: f64,
}

impl Curve {
    pub const KNEE: f64 = 0.45;

    const fn plain(k: [f64; 3]) -> Self {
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

    /// A shaped take-off is made at one angle.
    pub fn fixed_angle(self) -> Option<Angle> {
        match self {
            Self::Sharp => None,
            Self::Conical | Self::Wye => Some(Angle(45.0)),
            Self::RoundTee | Self::RoundTap | Self::AngledEntry => Some(Angle(90.0)),
        }
    }

    pub fn branch(self, angle: Angle) -> Curve {
        Curve::plain(match self {
            Self::Sharp => [1.0, -2.0 * (angle * 0.75).cos(), 1.0],
            Self::RoundTee => [1.089, -0.494, 0.582],
            Self::Conical => [1.036, -1.300, 0.457],
            Self::Wye => [1.110, -1.623, 0.907],
            Self::RoundTap => [0.905, -0.070, 0.747],
            Self::AngledEntry => [1.074, -0.837, 0.487],
        })
    }

    pub fn run(self) -> Curve {
        match self {
            Self::Sharp => Curve::plain([0.4, -0.8, 0.4]),
            Self::RoundTee | Self::Conical | Self::Wye => Curve { k: [0.113, -0.251, 0.262], starved: 3.04 },
            Self::RoundTap | Self::AngledEntry => Curve::plain([0.688, -0.966, 0.324]),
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
            _ => self.branch_provenance(),
        }
    }
}

//! The losses of size changes, on the velocity in the smaller duct. `m` is the smaller area divided by the larger.
//!
//! ```text
//! sudden expansion:      ζ = (1 − m)²                                    Borda and Carnot
//! sudden contraction:    ζ = 0.5·(1 − m)^0.75                            Idelchik
//! tapered expansion:     ζ = k(angle)·(1 − m)²·(1 + 1.4·m²)
//! tapered contraction:   ζ = 0.048·min(1, 2·(1 − m)) + k(angle)·(1 − m)
//! ```
//!
//! Orel compares Idelchik's contraction with five other formulas, which are the other variants of [`Contraction`]. The
//! tapers are fitted to ASHRAE SD4-1 and SR4-1, for included angles from 10° to 180° and area ratios from 0.1 to 16.
//!
//! A sudden contraction to half the diameter has m = 0.25:
//!
//! ```
//! # use airsplit_model::{physics::transition::Contraction, units::*};
//! assert_eq!(fixed(Contraction::Idelchik.zeta(0.25).0, 3), "0.403");
//! ```

use super::interpolate::linear;
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use super::shape::Profile;
use crate::units::{Angle, Area, Narrow, Own, Zeta};

/// Orel's ten measured sudden contractions, as (m, ζ): from Karev, from Altshul and Veziryan, and from Hnativ.
pub const MEASURED_CONTRACTIONS: [(f64, f64); 10] = [
    (0.064, 0.490),
    (0.259, 0.420),
    (0.630, 0.228),
    (0.112, 0.444),
    (0.250, 0.370),
    (0.453, 0.300),
    (0.696, 0.197),
    (0.029, 0.480),
    (0.130, 0.445),
    (0.560, 0.300),
];

/// A formula for the loss of a sudden contraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Contraction {
    #[default]
    Idelchik,
    IdelchikLinear,
    Altshul,
    Weisbach,
    Aleksandrov,
    Nosko,
}

impl Contraction {
    /// The formula's name, with its equation numbers in Orel's paper.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idelchik => "Idelchik (4)",
            Self::IdelchikLinear => "Idelchik, linear (1)",
            Self::Altshul => "Altshul (2, 3)",
            Self::Weisbach => "Weisbach (2, 7)",
            Self::Aleksandrov => "Aleksandrov (5)",
            Self::Nosko => "Nosko (2, 6)",
        }
    }

    pub fn zeta(self, m: f64) -> Zeta<Narrow> {
        // The jet contracts to ε times the small duct's area, and its loss is that of widening again.
        let from_jet = |epsilon: f64| (1.0 / epsilon - 1.0).powi(2);
        Zeta::new(match self {
            Self::Idelchik => 0.5 * (1.0 - m).powf(0.75),
            Self::IdelchikLinear => 0.5 * (1.0 - m),
            Self::Altshul => from_jet(0.57 + 0.043 / (1.1 - m)),
            Self::Weisbach => from_jet(1.0 / (1.612 - 0.612 * m.powf(2.1))),
            Self::Aleksandrov => 0.48 - 1.05 * m * m,
            Self::Nosko => from_jet((1.0 + m) / 2.0),
        })
    }

    /// The least and the most m for which Orel recommends the formula, and that range in words.
    pub fn range(self) -> (f64, f64, &'static str) {
        match self {
            Self::Idelchik | Self::Weisbach => (0.0, 1.0, "meant for any area ratio"),
            Self::IdelchikLinear => (0.0, 0.25, "meant for area ratios up to 0.25"),
            Self::Altshul => (0.25, 1.0, "meant for area ratios from 0.25"),
            Self::Aleksandrov => (0.0, 0.433, "meant for area ratios up to 0.433"),
            Self::Nosko => (0.25, 0.35, "meant for area ratios from 0.25 to 0.35"),
        }
    }

    pub fn out_of_range(self, m: f64) -> OutOfRange {
        let (least, most, words) = self.range();
        unless_covered((least..=most).contains(&m), words)
    }

    /// The formula's root mean square error on the ten measurements.
    pub fn error(self) -> f64 {
        let squares: f64 = MEASURED_CONTRACTIONS.iter().map(|&(m, zeta)| (self.zeta(m).0 - zeta).powi(2)).sum();
        (squares / MEASURED_CONTRACTIONS.len() as f64).sqrt()
    }
}

/// The jet that enters a sudden contraction of a round duct.
pub mod jet {
    use crate::units::{Angle, Narrow, Size, Zeta};

    /// The slant of the mean velocity at the entry (Orel's equation 15).
    pub fn angle(zeta: Zeta<Narrow>) -> Angle {
        Angle(1f64.atan2(zeta.0.sqrt()).to_degrees())
    }

    /// The same slant by Orel's straight line (equation 16), which covers m from 0.029 to 0.696.
    pub fn fitted_angle(m: f64) -> Angle {
        Angle(54.252 + 15.475 * m)
    }

    /// The jet's narrowest area, divided by the small duct's area (equation 14).
    pub fn contraction(zeta: Zeta<Narrow>) -> f64 {
        1.0 / (1.0 + zeta.0.sqrt())
    }

    /// The exponent of the jet's outline (equation 10), which is fitted for d/D from 0.3 to 0.7.
    fn exponent(large: Size, small: Size) -> f64 {
        2.0 - 1.76 * (small / large)
    }

    /// The jet's diameter (equation 8). `progress` runs from 0, where the jet leaves the large duct's wall, to 1.
    pub fn outline(large: Size, small: Size, progress: f64) -> Size {
        small + (large - small) * (1.0 - progress).powf(exponent(large, small))
    }

    /// The diameter averaged over the jet's surface (equation 12).
    pub fn mean_diameter(large: Size, small: Size) -> Size {
        let k = exponent(large, small);
        let d = small.0;
        let step = large.0 - small.0;
        Size((d * d + 2.0 * d * step / (k + 1.0) + step * step / (2.0 * k + 1.0)) / (d + step / (k + 1.0)))
    }
}

/// How a duct changes its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transition {
    /// A step, with the formula to use where the air passes into the smaller duct.
    Sudden(Contraction),
    /// A taper, with its included angle.
    Tapered(Angle),
}

impl Transition {
    pub const USUAL: Self = Self::Sudden(Contraction::Idelchik);
}

impl Default for Transition {
    fn default() -> Self {
        Self::USUAL
    }
}

/// Air passing a size change in one direction.
#[derive(Clone, Copy, Debug)]
pub struct SizeChange {
    pub transition: Transition,
    pub profile: Profile,
    pub upstream: Area,
    pub downstream: Area,
}

impl SizeChange {
    pub fn reversed(self) -> Self {
        Self { upstream: self.downstream, downstream: self.upstream, ..self }
    }

    fn smaller_area(self) -> Area {
        Area(self.upstream.0.min(self.downstream.0))
    }

    fn area_ratio(self) -> f64 {
        self.smaller_area().0 / self.upstream.0.max(self.downstream.0)
    }

    fn contracts(self) -> bool {
        self.downstream < self.upstream
    }

    pub fn zeta(self) -> Zeta<Narrow> {
        let m = self.area_ratio();
        Zeta::new(match self.transition {
            _ if m > 1.0 - 1e-9 => 0.0,
            // Far outside its range, Aleksandrov's formula turns negative.
            Transition::Sudden(formula) if self.contracts() => formula.zeta(m).0.max(0.0),
            Transition::Sudden(_) => (1.0 - m).powi(2),
            Transition::Tapered(angle) if self.contracts() => {
                let separation = linear(&[30.0, 60.0, 90.0, 120.0, 180.0], &[0.0, 0.03, 0.16, 0.28, 0.44], angle.0);
                0.048 * (2.0 * (1.0 - m)).min(1.0) + separation * (1.0 - m)
            }
            Transition::Tapered(angle) => {
                let angles = [10.0, 15.0, 20.0, 30.0, 45.0, 60.0, 180.0];
                let factors = match self.profile {
                    Profile::Round | Profile::Oval => [0.25, 0.35, 0.47, 0.73, 0.96, 1.02, 1.02],
                    Profile::Rectangular => [0.30, 0.32, 0.44, 0.66, 0.85, 1.0, 1.12],
                };
                // The tables lie above a plain multiple of Borda's loss where the step is moderate.
                linear(&angles, &factors, angle.0) * (1.0 - m).powi(2) * (1.0 + 1.4 * m * m)
            }
        })
    }

    /// The same loss as a coefficient on the velocity in `own`.
    pub fn zeta_in(self, own: Area) -> Zeta<Own> {
        Zeta::new(self.zeta().0 * (own / self.smaller_area()).powi(2))
    }

    pub fn provenance(self) -> Provenance {
        match (self.transition, self.profile) {
            (Transition::Sudden(formula), _) if self.contracts() => Provenance::new(Basis::Fitted, formula.name()),
            (Transition::Sudden(_), _) => Provenance::new(Basis::Theory, "Borda and Carnot"),
            (Transition::Tapered(_), Profile::Round | Profile::Oval) => Provenance::new(Basis::Fitted, "ASHRAE SD4-1"),
            (Transition::Tapered(_), Profile::Rectangular) => Provenance::new(Basis::Fitted, "ASHRAE SR4-1"),
        }
    }

    pub fn out_of_range(self) -> OutOfRange {
        match self.transition {
            Transition::Sudden(formula) if self.contracts() => formula.out_of_range(self.area_ratio()),
            Transition::Sudden(_) => None,
            Transition::Tapered(angle) => {
                let is_covered = angle.0 >= 10.0 && (0.1..=16.0).contains(&(self.downstream / self.upstream));
                unless_covered(is_covered, "the transition tables cover 10° to 180°, and area ratios from 0.1 to 16")
            }
        }
    }
}

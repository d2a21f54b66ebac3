//! The loss of an elbow: a value for 90°, times factors for its angle and for the duct's proportions.
//!
//! ```text
//! round:         ζ = ζ₉₀(style, D, r/D) · f(angle)
//! rectangular:   ζ = ζ₉₀(r/W) · f(H/W) · f(angle)
//! mitred:        ζ = ζ(angle) · f(H/W)
//! ```
//!
//! The values are fitted to the ASHRAE and SMACNA tables that [`Elbow::provenance`] names, and [`Elbow::out_of_range`]
//! has their ranges. A smooth elbow of Ø200 mm with r/D 1.5 has 0.11 at 90°, and 0.6 times as much at 45°:
//!
//! ```
//! # use airsplit_model::{physics::{elbow::Elbow, shape::Shape}, units::*};
//! let zeta = Elbow::standard(Angle(45.0)).zeta(Shape::round_mm(200.0));
//! assert_eq!(fixed(zeta.0, 3), "0.066");
//! ```

use super::interpolate::linear;
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use super::shape::{Profile, Shape};
use crate::units::{Angle, Own, Ratio, Zeta};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum ElbowStyle {
    Smooth,
    FiveGore,
    ThreeGore,
    Mitred,
}

impl ElbowStyle {
    pub fn name(self) -> &'static str {
        match self {
            Self::Smooth => "Smooth radius",
            Self::FiveGore => "Five gores",
            Self::ThreeGore => "Three gores",
            Self::Mitred => "Mitred",
        }
    }
}

/// An elbow that turns in the plane of the duct's width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elbow {
    pub style: ElbowStyle,
    pub angle: Angle,
    /// The radius of the centre line, divided by the duct's width.
    pub radius: Ratio,
}

/// The ratios of height to width in the tables for rectangular elbows.
const ASPECTS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

/// The loss at this angle, as a multiple of the loss at 90°.
fn angle_factor(angle: Angle) -> f64 {
    linear(&[0.0, 20.0, 45.0, 60.0, 90.0, 130.0, 180.0], &[0.0, 0.31, 0.6, 0.78, 1.0, 1.2, 1.4], angle.0)
}

/// A smooth 90° elbow in a square duct.
fn square_zeta(radius: f64) -> f64 {
    linear(&[0.5, 0.75, 1.0, 1.5, 2.0], &[1.18, 0.44, 0.21, 0.17, 0.15], radius)
}

/// SMACNA A-7B.
fn three_gore_zeta(radius: f64) -> f64 {
    linear(&[0.5, 0.75, 1.0, 1.5, 2.0], &[0.98, 0.54, 0.42, 0.34, 0.33], radius)
}

/// At r/D 1.5 this follows ASHRAE CD3-9 by the diameter in m, and at other radii SMACNA A-7B. The value at r/D 0.5
/// is assumed.
fn five_gore_zeta(diameter: f64, radius: f64) -> f64 {
    let usual = linear(&[0.075, 0.15, 0.23, 0.38, 0.69], &[0.51, 0.28, 0.21, 0.16, 0.12], diameter);
    let [tightest, tight, short] = [0.83, 0.46, 0.33].map(|zeta: f64| zeta.max(usual));
    linear(&[0.5, 0.75, 1.0, 1.5, 2.0], &[tightest, tight, short, usual, usual * (0.19 / 0.24)], radius)
}

/// At r/D 1 and 1.5 this follows ASHRAE CD3-2 and CD3-1 by the diameter in m. Smaller and larger radii change those
/// values as they do in SMACNA A-7A.
fn smooth_round_zeta(diameter: f64, radius: f64) -> f64 {
    let usual = linear(&[0.075, 0.1, 0.125, 0.2], &[0.3, 0.21, 0.16, 0.11], diameter);
    // Large elbows have 0.24 in CD3-2 and 0.22 in A-7A.
    let short = linear(&[0.075, 0.1, 0.125, 0.15, 0.18], &[0.44, 0.37, 0.3, 0.25, 0.23], diameter);
    let zetas =
        [short + (0.71 - 0.22), short + (0.33 - 0.22), short, usual, usual * (0.13 / 0.15), usual * (0.12 / 0.15)];
    linear(&[0.5, 0.75, 1.0, 1.5, 2.0, 2.5], &zetas, radius)
}

impl Elbow {
    pub fn standard(angle: Angle) -> Self {
        Self { style: ElbowStyle::Smooth, angle, radius: Ratio(1.5) }
    }

    pub fn zeta(self, shape: Shape) -> Zeta<Own> {
        let diameter = shape.width().0;
        let radius = self.radius.0;
        let aspect = shape.height() / shape.width();
        let bend = angle_factor(self.angle);
        Zeta::new(match (self.style, shape.profile()) {
            (ElbowStyle::Mitred, _) => {
                let angles = [0.0, 20.0, 30.0, 45.0, 60.0, 75.0, 90.0, 180.0];
                linear(&angles, &[0.0, 0.07, 0.16, 0.34, 0.55, 0.81, 1.18, 3.4], self.angle.0)
                    * linear(&ASPECTS, &[1.1, 1.07, 1.0, 0.9, 0.78, 0.7], aspect)
            }
            (_, Profile::Rectangular | Profile::Oval) => {
                square_zeta(radius) * linear(&ASPECTS, &[1.3, 1.17, 1.0, 0.86, 0.9, 1.0], aspect) * bend
            }
            (ElbowStyle::ThreeGore, Profile::Round) => three_gore_zeta(radius) * bend,
            (ElbowStyle::FiveGore, Profile::Round) => five_gore_zeta(diameter, radius) * bend,
            (ElbowStyle::Smooth, Profile::Round) => smooth_round_zeta(diameter, radius) * bend,
        })
    }

    pub fn provenance(self, profile: Profile) -> Provenance {
        let source = match (self.style, profile) {
            (ElbowStyle::Mitred, _) => "ASHRAE CR3-6",
            (_, Profile::Rectangular | Profile::Oval) => "ASHRAE CR3-1",
            (ElbowStyle::ThreeGore, Profile::Round) => "ASHRAE CD3-12 and SMACNA A-7B",
            (ElbowStyle::FiveGore, Profile::Round) => "ASHRAE CD3-9 and SMACNA A-7B",
            (ElbowStyle::Smooth, Profile::Round) => "ASHRAE CD3-1 to CD3-3, and SMACNA A-7A",
        };
        Provenance::new(Basis::Fitted, source)
    }

    pub fn out_of_range(self, shape: Shape) -> OutOfRange {
        let diameter = shape.width().0;
        let radius = self.radius.0;
        let aspect = shape.height() / shape.width();
        let aspect_limit = unless_covered((0.25..=8.0).contains(&aspect), "the elbow table covers H/W from 0.25 to 8");

        match (self.style, shape.profile()) {
            (_, Profile::Oval) => Some("a rectangular elbow stands in for a flat oval one"),
            (ElbowStyle::Mitred, Profile::Round) => Some("a square mitre stands in for a round one"),
            (ElbowStyle::Mitred, Profile::Rectangular) => aspect_limit
                .or(unless_covered((20.0..=90.0).contains(&self.angle.0), "the mitre table covers 20° to 90°")),
            (ElbowStyle::Smooth, Profile::Rectangular) => aspect_limit
                .or(unless_covered((0.5..=2.0).contains(&radius), "the elbow table covers r/W from 0.5 to 2")),
            (ElbowStyle::ThreeGore | ElbowStyle::FiveGore, Profile::Rectangular) => {
                Some("gored elbows are round, so a smooth elbow stands in")
            }
            (ElbowStyle::ThreeGore, Profile::Round) => {
                unless_covered((0.5..=2.0).contains(&radius), "the elbow table covers r/D from 0.5 to 2")
            }
            (ElbowStyle::FiveGore, Profile::Round) => {
                unless_covered((0.75..=2.0).contains(&radius), "the elbow table covers r/D from 0.75 to 2")
                    .or(unless_covered((0.0749..=1.501).contains(&diameter), "the elbow table covers Ø75 to Ø1500 mm"))
            }
            (ElbowStyle::Smooth, Profile::Round) => {
                unless_covered((0.5..=2.5).contains(&radius), "the elbow table covers r/D from 0.5 to 2.5")
                    .or(unless_covered((0.0749..=0.2501).contains(&diameter), "the elbow table covers Ø75 to Ø250 mm"))
            }
        }
    }
}

//! Elbows. Each is a 90° value times factors for its angle and its proportions.

use super::interpolate::linear;
use super::provenance::{Basis, OutOfRange, Provenance};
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

/// It turns in the plane of the duct's width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elbow {
    pub style: ElbowStyle,
    pub angle: Angle,
    /// Centre-line radius over the width.
    pub radius: Ratio,
}

const ASPECTS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];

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

/// ASHRAE CD3-9 by diameter at r/D 1.5, and SMACNA A-7B by radius. The value at r/D 0.5 is assumed.
fn five_gore_zeta(diameter: f64, radius: f64) -> f64 {
    let usual = linear(&[0.075, 0.15, 0.23, 0.38, 0.69], &[0.51, 0.28, 0.21, 0.16, 0.12], diameter);
    let [tightest, tight, short] = [0.83, 0.46, 0.33].map(|zeta: f64| zeta.max(usual));
    linear(&[0.5, 0.75, 1.0, 1.5, 2.0], &[tightest, tight, short, usual, usual * (0.19 / 0.24)], radius)
}

/// ASHRAE CD3-2 and CD3-1 by diameter at r/D 1 and 1.5, and SMACNA A-7A for how it goes on either side of those.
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
        let (diameter, radius) = (shape.width().0, self.radius.0);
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
        let (diameter, radius) = (shape.width().0, self.radius.0);
        let unless = |covered: bool, limit: &'static str| -> OutOfRange { (!covered).then_some(limit) };
        let aspect = unless(
            (0.25..=8.0).contains(&(shape.height() / shape.width())),
            "the elbow table covers H/W from 0.25 to 8",
        );

        match (self.style, shape.profile()) {
            (_, Profile::Oval) => Some("a rectangular elbow stands in for a flat oval one"),
            (ElbowStyle::Mitred, Profile::Round) => Some("a square mitre stands in for a round one"),
            (ElbowStyle::Mitred, _) => {
                aspect.or(unless((20.0..=90.0).contains(&self.angle.0), "the mitre table covers 20° to 90°"))
            }
            (ElbowStyle::Smooth, Profile::Rectangular) => {
                aspect.or(unless((0.5..=2.0).contains(&radius), "the elbow table covers r/W from 0.5 to 2"))
            }
            (_, Profile::Rectangular) => Some("gored elbows are round, so a smooth elbow stands in"),
            (ElbowStyle::ThreeGore, _) => {
                unless((0.5..=2.0).contains(&radius), "the elbow table covers r/D from 0.5 to 2")
            }
            (ElbowStyle::FiveGore, _) => {
                unless((0.75..=2.0).contains(&radius), "the elbow table covers r/D from 0.75 to 2")
                    .or(unless((0.0749..=1.501).contains(&diameter), "the elbow table covers Ø75 to Ø1500 mm"))
            }
            (ElbowStyle::Smooth, _) => {
                unless((0.5..=2.5).contains(&radius), "the elbow table covers r/D from 0.5 to 2.5")
                    .or(unless((0.0749..=0.2501).contains(&diameter), "the elbow table covers Ø75 to Ø250 mm"))
            }
        }
    }
}

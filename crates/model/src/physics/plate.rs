//! The plate law: a straight, rigid separator at any gate, share, branch size and plate length.
//!
//! Each leg loses what its jet loses in slowing to that leg's own velocity. With g = b/B, s = b/L, and the mean
//! velocities vc, vs and vb of the common duct, the run and the branch:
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

use std::ops::RangeInclusive;

use super::provenance::{Basis, OutOfRange, Provenance};
use super::separator::Gate;
use super::shape::{Profile, Shape};
use super::slopes::Sloped;
use super::tee::Leg;
use crate::units::{Angle, Area, Density, Size};

const SIMULATED: Provenance = Provenance::new(Basis::Simulated, "the plate law, fitted to flow simulations");
const REVERSED: Provenance = Provenance::new(Basis::Assumed, "the plate law, continued to reversed flow");

const GATES: RangeInclusive<f64> = 0.06..=0.9;
const SHARES: RangeInclusive<f64> = 0.04..=0.9;
/// Over the trunk's width, as are the lengths.
const OPENINGS: RangeInclusive<f64> = 0.12..=1.0;
const LENGTHS: RangeInclusive<f64> = 0.35..=1.35;
const VELOCITY_RATIOS: RangeInclusive<f64> = 0.0..=3.75;

/// A tee with a plate in it.
#[derive(Clone, Copy, Debug)]
pub struct PlateTee {
    pub trunk: Shape,
    pub branch: Shape,
    pub run: Area,
    /// L.
    pub length: Size,
}

/// The way past the plate into one leg, at one gate. Each factor turns a flow into a velocity times √(ρ/2).
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    leg: Leg,
    common: f64,
    own: f64,
    /// In the plane of the plate's tip: `gap` or `m`.
    tip: f64,
    /// How much of the speeding up at the tip the jet adds again as it separates.
    separation: f64,
    /// The run's `0.19·s·vc` on the common flow, or the branch's `throat` on its own.
    turning: f64,
}

impl PlateTee {
    /// W and h. A round opening counts as the square of its area.
    fn opening(&self) -> (f64, f64) {
        let side = self.branch.area().0.sqrt();
        let (length, height) = match self.branch.profile() {
            Profile::Round | Profile::Oval => (side, side),
            Profile::Rectangular => (self.branch.width().0, self.branch.height().0),
        };
        (length, height.min(self.trunk.height().0))
    }

    /// None where the gate shuts this leg.
    pub fn passage(&self, leg: Leg, gate: Gate, density: Density) -> Option<Passage> {
        let open = if leg == Leg::Branch { gate.0 } else { 1.0 - gate.0 };
        if open <= 0.0 {
            return None;
        }
        let sine = (gate.reach(self.trunk.width()) / self.length).min(1.0);
        let common = self.trunk.area().0.recip();
        // With the other leg shut, the plate lies along a wall and nothing separates from it.
        let separation = if open < 1.0 { (1.0 - open).sqrt().recip() } else { 0.0 };
        let (own, separation, turning) = match leg {
            Leg::Run => (self.run.0.recip(), 0.86 * separation, 0.19 * sine * common),
            Leg::Branch => {
                let (length, height) = self.opening();
                let (along, spare) = (length * (1.0 - sine * sine).sqrt(), self.trunk.height().0 - height);
                let sides = if spare > 0.0 { along * spare / (height * (along + spare)) } else { 0.0 };
                let own = self.branch.area().0.recip();
                (own, separation, own * (0.95 / (sine * (1.0 + 0.72 * sides)) + 0.85))
            }
        };
        let [common, own, tip, turning] = [common, own, common / open, turning].map(|it| it * (0.5 * density.0).sqrt());
        Some(Passage { leg, common, own, tip, separation, turning })
    }

    /// The first limit of the simulations that this tee passes, at these flows in m³/s.
    pub fn out_of_range(&self, gate: Gate, angle: Angle, common: f64, branch: f64) -> OutOfRange {
        let (width, share) = (self.trunk.width().0, branch / common);
        let ranges = [
            (gate.0, GATES, "the plate was simulated at b/B from 0.06 to 0.9"),
            (share, SHARES, "the plate was simulated with 4% to 90% of the air in the branch"),
            (
                self.opening().0 / width,
                OPENINGS,
                "the plate was simulated with openings 0.12 to 1 times the trunk's width",
            ),
            (self.length.0 / width, LENGTHS, "the plate was simulated 0.35 to 1.35 times as long as the trunk is wide"),
            (
                share * (self.trunk.area() / self.branch.area()),
                VELOCITY_RATIOS,
                "the plate was simulated with up to 3.75 times the trunk's velocity in the branch",
            ),
            (angle.0, 90.0..=90.0, "the plate was simulated with a branch at 90°"),
            (self.run / self.trunk.area(), 0.99..=1.01, "the plate was simulated with a run as large as the trunk"),
        ];
        let is_outside =
            |value: f64, range: &RangeInclusive<f64>| value < range.start() - 1e-9 || value > range.end() + 1e-9;
        ranges.into_iter().find(|(value, range, _)| is_outside(*value, range)).map(|(_, _, limit)| limit)
    }
}

impl Passage {
    /// In Pa, at flows in m³/s of any sign.
    ///
    /// A reversed leg counts as stalled in the law, and besides loses its jet in the narrowest place that it passes.
    pub fn loss(&self, common: f64, own: f64) -> Sloped {
        let (own, other) = (Sloped::leg(own), Sloped::common(common) - Sloped::leg(own));
        let (ahead, back) = (own.positive_part(), own - own.positive_part());
        let narrowest = if self.leg == Leg::Run { self.tip } else { self.tip.max(self.turning) };
        self.forward_loss(self.leg, ahead + other.positive_part(), ahead) - (back * narrowest).squared()
    }

    /// [`Self::loss`] at N pairs of flows with neither leg reversed, by their place. Its loops vectorise.
    #[inline(always)]
    pub fn ordinary_losses<const N: usize>(&self, common: &[f64; N], own: &[f64; N]) -> impl Fn(usize) -> Sloped {
        let [mut value, mut by_common, mut by_leg] = [[0.0; N]; 3];
        if self.leg == Leg::Run {
            for i in 0..N {
                Sloped { value: value[i], by_common: by_common[i], by_leg: by_leg[i] } =
                    self.forward_loss(Leg::Run, Sloped::common(common[i]), Sloped::leg(own[i]));
            }
        } else {
            for i in 0..N {
                Sloped { value: value[i], by_common: by_common[i], by_leg: by_leg[i] } =
                    self.forward_loss(Leg::Branch, Sloped::common(common[i]), Sloped::leg(own[i]));
            }
        }
        move |i| Sloped { value: value[i], by_common: by_common[i], by_leg: by_leg[i] }
    }

    /// From the air that arrives at the tee, and the part of it that goes ahead into this leg.
    #[inline(always)]
    fn forward_loss(&self, leg: Leg, arriving: Sloped, ahead: Sloped) -> Sloped {
        let (vc, in_leg, at_tip) = (arriving * self.common, ahead * self.own, ahead * self.tip);
        let jet = at_tip + (at_tip - vc) * self.separation;
        let slowing = (vc - in_leg).positive_part();
        match leg {
            Leg::Run => {
                let wake = (slowing.squared() * (slowing / vc)).only_if(vc.value > 0.0);
                (jet + arriving * self.turning - in_leg).positive_part().squared() + wake * 0.49
            }
            Leg::Branch => {
                let fastest = (ahead * self.turning).smooth_max(jet.positive_part());
                (fastest - in_leg).squared() + slowing.squared() * 0.32
            }
        }
    }
}

/// With the flows of the common duct and of either leg.
pub fn provenance(common: f64, leg: f64) -> Provenance {
    if leg < 0.0 || leg > common { REVERSED } else { SIMULATED }
}

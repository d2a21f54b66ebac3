//! Darcy-Weisbach friction: 64/Re below Re 2000, Colebrook above 4000, a smooth bridge between.

use std::f64::consts::LN_10;

use super::air::Air;
use super::provenance::{Basis, Provenance};
use super::shape::Shape;
use crate::units::{Flow, FrictionRate, Length, Quantity, Roughness, Unit};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "Darcy-Weisbach with Colebrook's equation");
const LAMINAR_END: f64 = 2000.0;
const TURBULENT_START: f64 = 4000.0;
/// Colebrook's equation is `root + ln(ε/3.7D + root/(SCALE·Re)) = 0`, where `root = ln 10 / (2√λ)`.
const SCALE: f64 = LN_10 / 5.02;
const HALF_LN_10_SQUARED: f64 = LN_10 * LN_10 / 4.0;
/// A step this small leaves an error below 1e-12, since each step is of fourth order.
const LAST_STEP: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    Smooth,
    Galvanised,
    Flexible,
    Concrete,
}

impl Material {
    pub const ALL: [Self; 4] = [Self::Smooth, Self::Galvanised, Self::Flexible, Self::Concrete];

    pub fn roughness(self) -> Roughness {
        let millimetres: f64 = match self {
            Self::Smooth => 0.046,
            Self::Galvanised => 0.09,
            Self::Flexible => 0.9,
            Self::Concrete => 3.0,
        };
        Roughness::of(millimetres, Unit::Millimetre)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Smooth => "PVC or aluminium",
            Self::Galvanised => "Galvanised steel",
            Self::Flexible => "Flexible, stretched",
            Self::Concrete => "Concrete",
        }
    }
}

/// The last root of Colebrook's equation for one duct. It shortens the next search and never changes its answer.
#[derive(Clone, Copy, Debug)]
pub struct ColebrookRoot(f64);

impl Default for ColebrookRoot {
    fn default() -> Self {
        Self(7.8)
    }
}

/// λ and Re·dλ/dRe, by Clamond's iteration (2009) run until it is exact.
#[inline]
fn colebrook(reynolds: f64, relative_roughness: f64, last: &mut ColebrookRoot) -> (f64, f64) {
    let scaled: f64 = SCALE * reynolds;
    let rough: f64 = scaled * relative_roughness * (1.0 / 3.7);
    let mut root: f64 = last.0;
    for _ in 0..12 {
        let sum: f64 = rough + root;
        let error: f64 = (root + (sum / scaled).ln()) / (1.0 + sum);
        let step: f64 = (1.0 + sum + 0.5 * error) * error * sum / (1.0 + sum + error * (1.0 + error * (1.0 / 3.0)));
        root = (root - step).max(0.1);
        if step.abs() < LAST_STEP {
            break;
        }
    }
    last.0 = root;
    let spread: f64 = 1.0 + rough + root;
    let shared: f64 = HALF_LN_10_SQUARED / (root * root * spread);
    (shared * spread, -2.0 * shared)
}

/// A cubic that meets both laws in value and slope.
fn bridge(reynolds: f64, relative_roughness: f64, last: &mut ColebrookRoot) -> (f64, f64) {
    let span: f64 = TURBULENT_START - LAMINAR_END;
    let (end, end_slope): (f64, f64) = colebrook(TURBULENT_START, relative_roughness, last);
    let start: f64 = 64.0 / LAMINAR_END;
    let (from, to): (f64, f64) = (-start * span / LAMINAR_END, end_slope * span / TURBULENT_START);
    let square: f64 = 3.0 * (end - start) - 2.0 * from - to;
    let cube: f64 = 2.0 * (start - end) + from + to;
    let t: f64 = (reynolds - LAMINAR_END) / span;
    (start + t * (from + t * (square + t * cube)), (from + t * (2.0 * square + 3.0 * t * cube)) * reynolds / span)
}

/// The Darcy friction factor λ.
pub fn factor(reynolds: f64, relative_roughness: f64) -> f64 {
    let unit: Pipe = Pipe { loss_per_factor: 1.0, reynolds_per_flow: reynolds, relative_roughness };
    unit.loss(1.0, &mut ColebrookRoot::default()).0
}

pub fn rate(shape: Shape, roughness: Roughness, air: Air, flow: Flow) -> FrictionRate {
    FrictionRate(Pipe::new(shape, Length(1.0), roughness, air).loss(flow.0, &mut ColebrookRoot::default()).0)
}

/// A straight duct, reduced to what its friction depends on.
#[derive(Clone, Copy, Debug)]
pub struct Pipe {
    loss_per_factor: f64,
    reynolds_per_flow: f64,
    relative_roughness: f64,
}

impl Pipe {
    pub fn new(shape: Shape, length: Length, roughness: Roughness, air: Air) -> Self {
        let diameter: f64 = shape.hydraulic_diameter().0;
        Self {
            loss_per_factor: length.0 / diameter * air.dynamic_factor(shape.area()),
            reynolds_per_flow: air.density.0 * diameter / (air.viscosity * shape.area().0),
            // Colebrook has no root for a wall rougher than the duct is wide.
            relative_roughness: (roughness.0 / diameter).min(1.0),
        }
    }

    /// The loss in Pa, with the sign of `flow` (m³/s), and its slope against the flow.
    #[inline]
    pub fn loss(&self, flow: f64, last: &mut ColebrookRoot) -> (f64, f64) {
        if self.loss_per_factor == 0.0 {
            return (0.0, 0.0);
        }
        let reynolds: f64 = self.reynolds_per_flow * flow.abs();
        let (factor, factor_slope): (f64, f64) = if reynolds >= TURBULENT_START {
            colebrook(reynolds, self.relative_roughness, last)
        } else if reynolds > LAMINAR_END {
            bridge(reynolds, self.relative_roughness, last)
        } else {
            let slope: f64 = 64.0 * self.loss_per_factor / self.reynolds_per_flow;
            return (slope * flow, slope);
        };
        let scale: f64 = self.loss_per_factor * flow.abs();
        (factor * scale * flow, (2.0 * factor + factor_slope) * scale)
    }
}

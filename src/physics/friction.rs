//! Darcy-Weisbach friction: 64/Re below Re 2000, Colebrook above 4000, a smooth bridge between.

use super::air::Air;
use super::colebrook;
use super::provenance::{Basis, Provenance};
use super::shape::Shape;
use crate::units::{Flow, FrictionRate, Length, Quantity, Roughness, Unit};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "Darcy-Weisbach with Colebrook's equation");
/// Ducts whose friction is found together.
pub const BATCH: usize = 64;
const LAMINAR_END: f64 = 2000.0;
const TURBULENT_START: f64 = 4000.0;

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

/// A cubic that meets both laws in value and slope. Returns λ and Re·dλ/dRe.
fn bridge(reynolds: f64, relative_roughness: f64) -> (f64, f64) {
    let span: f64 = TURBULENT_START - LAMINAR_END;
    let (end, end_slope): (f64, f64) = colebrook::factor_and_slope(TURBULENT_START, relative_roughness);
    let start: f64 = 64.0 / LAMINAR_END;
    let (from, to): (f64, f64) = (-start * span / LAMINAR_END, end_slope * span / TURBULENT_START);
    let square: f64 = 3.0 * (end - start) - 2.0 * from - to;
    let cube: f64 = 2.0 * (start - end) + from + to;
    let t: f64 = (reynolds - LAMINAR_END) / span;
    (start + t * (from + t * (square + t * cube)), (from + t * (2.0 * square + 3.0 * t * cube)) * reynolds / span)
}

/// The Darcy friction factor λ.
pub fn factor(reynolds: f64, relative_roughness: f64) -> f64 {
    Pipe { loss_per_factor: 1.0, reynolds_per_flow: reynolds, relative_roughness }.friction(1.0).loss
}

pub fn rate(shape: Shape, roughness: Roughness, air: Air, flow: Flow) -> FrictionRate {
    FrictionRate(Pipe::new(shape, Length(1.0), roughness, air).friction(flow.0).loss)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Friction {
    /// In Pa, with the flow's sign.
    pub loss: f64,
    /// Against the flow in m³/s.
    pub slope: f64,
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
            // Colebrook has no root for a wall far rougher than the duct is wide.
            relative_roughness: (roughness.0 / diameter).min(1.0),
        }
    }

    #[inline(always)]
    fn reynolds(&self, flow: f64) -> f64 {
        self.reynolds_per_flow * flow.abs()
    }

    #[inline(always)]
    fn at_factor(&self, flow: f64, (factor, factor_slope): (f64, f64)) -> Friction {
        let scale: f64 = self.loss_per_factor * flow.abs();
        Friction { loss: factor * scale * flow, slope: (2.0 * factor + factor_slope) * scale }
    }

    pub fn friction(&self, flow: f64) -> Friction {
        match self.reynolds(flow) {
            reynolds if reynolds >= TURBULENT_START => {
                self.at_factor(flow, colebrook::factor_and_slope(reynolds, self.relative_roughness))
            }
            reynolds if reynolds > LAMINAR_END => self.at_factor(flow, bridge(reynolds, self.relative_roughness)),
            _ => {
                let slope: f64 = 64.0 * self.loss_per_factor / self.reynolds_per_flow;
                Friction { loss: slope * flow, slope }
            }
        }
    }
}

/// [`Pipe::friction`] for the first [`BATCH`] ducts, several at a time. Every processor gives the same bits.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn of_batch(pipes: &[Pipe], flows: &[f64], found: &mut [Friction; BATCH]) {
    let (mut reynolds, mut roughness): ([f64; BATCH], [f64; BATCH]) = ([TURBULENT_START; BATCH], [0.0; BATCH]);
    let count: usize = pipes.len().min(flows.len()).min(BATCH);
    for i in 0..count {
        (reynolds[i], roughness[i]) = (pipes[i].reynolds(flows[i]), pipes[i].relative_roughness);
    }
    let (factors, slopes): ([f64; BATCH], [f64; BATCH]) = colebrook::factors_and_slopes(&reynolds, &roughness);
    for i in 0..count {
        found[i] = pipes[i].at_factor(flows[i], (factors[i], slopes[i]));
    }
    if reynolds.iter().fold(false, |any, &number| any | (number < TURBULENT_START)) {
        (0..count).filter(|&i| reynolds[i] < TURBULENT_START).for_each(|i| found[i] = pipes[i].friction(flows[i]));
    }
}

//! Darcy-Weisbach friction: 64/Re below Re 2000, Colebrook above 4000, a smooth bridge between.

use super::air::Air;
use super::colebrook;
use super::provenance::{Basis, Provenance};
use super::shape::Shape;
use crate::units::{Flow, FrictionRate, Length, Quantity, Roughness, Unit};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "Darcy-Weisbach with Colebrook's equation");
/// Ducts whose friction is found together.
pub const BATCH: usize = 32;
const LAMINAR_END: f64 = 2000.0;
const TURBULENT_START: f64 = 4000.0;

/// One value for each duct of a batch.
pub type Lanes = [f64; BATCH];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Material {
    Smooth,
    Galvanised,
    Flexible,
    Concrete,
}

impl Material {
    #[inline]
    pub fn roughness(self) -> Roughness {
        let millimetres = match self {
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
    let span = TURBULENT_START - LAMINAR_END;
    let (end, end_slope) = colebrook::factor_and_slope(TURBULENT_START, relative_roughness);
    let start = 64.0 / LAMINAR_END;
    let (from, to) = (-start * span / LAMINAR_END, end_slope * span / TURBULENT_START);
    let square = 3.0 * (end - start) - 2.0 * from - to;
    let cube = 2.0 * (start - end) + from + to;
    let t = (reynolds - LAMINAR_END) / span;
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
        let diameter = shape.hydraulic_diameter().0;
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
        let scale = self.loss_per_factor * flow.abs();
        Friction { loss: factor * scale * flow, slope: (2.0 * factor + factor_slope) * scale }
    }

    #[inline]
    pub fn friction(&self, flow: f64) -> Friction {
        match self.reynolds(flow) {
            reynolds if reynolds >= TURBULENT_START => {
                self.at_factor(flow, colebrook::factor_and_slope(reynolds, self.relative_roughness))
            }
            reynolds if reynolds > LAMINAR_END => self.at_factor(flow, bridge(reynolds, self.relative_roughness)),
            _ => {
                let slope = 64.0 * self.loss_per_factor / self.reynolds_per_flow;
                Friction { loss: slope * flow, slope }
            }
        }
    }
}

/// A batch of pipes, with each value in an array of its own so that the processor can work on several at once.
#[derive(Clone, Debug)]
pub struct Pipes<const N: usize = BATCH> {
    loss_per_factor: [f64; N],
    reynolds_per_flow: [f64; N],
    relative_roughness: [f64; N],
}

/// Pipes of no length, turbulent at a flow of 1.
impl Default for Pipes {
    fn default() -> Self {
        Self::all(Pipe { loss_per_factor: 0.0, reynolds_per_flow: 1e5, relative_roughness: 0.0 })
    }
}

impl<const N: usize> Pipes<N> {
    #[inline(always)]
    pub fn all(pipe: Pipe) -> Self {
        Self {
            loss_per_factor: [pipe.loss_per_factor; N],
            reynolds_per_flow: [pipe.reynolds_per_flow; N],
            relative_roughness: [pipe.relative_roughness; N],
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Pipe {
        Pipe {
            loss_per_factor: self.loss_per_factor[lane],
            reynolds_per_flow: self.reynolds_per_flow[lane],
            relative_roughness: self.relative_roughness[lane],
        }
    }

    pub fn set(&mut self, lane: usize, pipe: Pipe) {
        self.loss_per_factor[lane] = pipe.loss_per_factor;
        self.reynolds_per_flow[lane] = pipe.reynolds_per_flow;
        self.relative_roughness[lane] = pipe.relative_roughness;
    }

    /// The losses and the slopes of [`Pipe::friction`], to the same bits.
    #[inline(always)]
    pub fn friction(&self, flows: &[f64; N]) -> ([f64; N], [f64; N]) {
        let (mut reynolds, mut is_slow) = ([0.0; N], false);
        for lane in 0..N {
            reynolds[lane] = self.get(lane).reynolds(flows[lane]);
            is_slow |= reynolds[lane] < TURBULENT_START;
        }
        let (mut losses, mut slopes) = colebrook::factors_and_slopes(&reynolds, &self.relative_roughness);
        for lane in 0..N {
            Friction { loss: losses[lane], slope: slopes[lane] } =
                self.get(lane).at_factor(flows[lane], (losses[lane], slopes[lane]));
        }
        if is_slow {
            for lane in (0..N).filter(|&lane| reynolds[lane] < TURBULENT_START) {
                Friction { loss: losses[lane], slope: slopes[lane] } = self.get(lane).friction(flows[lane]);
            }
        }
        (losses, slopes)
    }
}

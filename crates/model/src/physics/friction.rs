//! Friction in a straight duct, by Darcy and Weisbach, on the hydraulic diameter D:
//!
//! ```text
//! Δp = λ·(L/D)·ρv²/2
//! ```
//!
//! Below Re 2000, λ is 64/Re. Above Re 4000 it follows Colebrook's equation. Between them a cubic joins the two laws,
//! so that the loss has no step and no kink.
//!
//! A galvanised duct of Ø200 mm at 0.1 m³/s has Re 42,200 and λ = 0.0231, and loses 0.70 Pa in each metre:
//!
//! ```
//! # use airsplit_model::{physics::{air::Air, friction::{self, Material}, shape::Shape}, units::*};
//! let rate = friction::rate(Shape::round_mm(200.0), Material::Galvanised.roughness(), Air::STANDARD, Flow(0.1));
//! assert_eq!(fixed(rate.0, 2), "0.70");
//! ```

use super::air::Air;
use super::colebrook::{self, FrictionFactor};
use super::provenance::{Basis, Provenance};
use super::shape::Shape;
use crate::units::{Flow, FrictionRate, Length, Quantity, Roughness, Unit};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "Darcy-Weisbach with Colebrook's equation");
/// How many ducts have their friction found together.
pub const BATCH: usize = 32;
/// The Reynolds number up to which the flow is laminar.
const LAMINAR_END: f64 = 2000.0;
/// The Reynolds number from which the flow is turbulent.
const TURBULENT_START: f64 = 4000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter, strum::VariantArray)]
pub enum Material {
    Smooth,
    Galvanised,
    Flexible,
    Concrete,
    /// The plastic tube of radial systems, with a smooth lining. Its roughness is assumed.
    SemiRigid,
}

impl Material {
    pub fn roughness(self) -> Roughness {
        let millimetres = match self {
            Self::Smooth => 0.046,
            Self::Galvanised => 0.09,
            Self::Flexible => 0.9,
            Self::Concrete => 3.0,
            Self::SemiRigid => 0.3,
        };
        Roughness::of(millimetres, Unit::Millimetre)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Smooth => "PVC or aluminium",
            Self::Galvanised => "Galvanised steel",
            Self::Flexible => "Flexible, stretched",
            Self::Concrete => "Concrete",
            Self::SemiRigid => "Semi-rigid tube",
        }
    }
}

/// The friction factor between laminar and turbulent flow: a cubic that meets both laws in value and in slope.
fn transitional_factor(reynolds: f64, relative_roughness: f64) -> FrictionFactor {
    let span = TURBULENT_START - LAMINAR_END;
    let laminar = 64.0 / LAMINAR_END;
    let turbulent = colebrook::friction_factor(TURBULENT_START, relative_roughness);

    // The cubic's variable t runs from 0 to 1 over the span.
    let start_slope = -laminar * span / LAMINAR_END;
    let end_slope = turbulent.slope * span / TURBULENT_START;
    let square = 3.0 * (turbulent.value - laminar) - 2.0 * start_slope - end_slope;
    let cube = 2.0 * (laminar - turbulent.value) + start_slope + end_slope;

    let t = (reynolds - LAMINAR_END) / span;
    FrictionFactor {
        value: laminar + t * (start_slope + t * (square + t * cube)),
        slope: (start_slope + t * (2.0 * square + 3.0 * t * cube)) * reynolds / span,
    }
}

/// The Darcy friction factor λ.
pub fn factor(reynolds: f64, relative_roughness: f64) -> f64 {
    // At a flow of 1, the loss of this duct is λ itself.
    StraightDuct { loss_per_factor: 1.0, reynolds_per_flow: reynolds, relative_roughness }.friction(1.0).loss
}

/// The loss in each metre of duct.
pub fn rate(shape: Shape, roughness: Roughness, air: Air, flow: Flow) -> FrictionRate {
    FrictionRate(StraightDuct::new(shape, Length(1.0), roughness, air).friction(flow.0).loss)
}

/// A duct's friction loss at one flow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Friction {
    /// In Pa, with the sign of the flow.
    pub loss: f64,
    /// How fast the loss rises with the flow, in Pa per m³/s.
    pub slope: f64,
}

/// A straight duct, reduced to what its friction depends on.
#[derive(Clone, Copy, Debug)]
pub struct StraightDuct {
    /// The loss in Pa is this times λ times the flow squared.
    loss_per_factor: f64,
    /// The Reynolds number at 1 m³/s.
    reynolds_per_flow: f64,
    relative_roughness: f64,
}

impl StraightDuct {
    pub fn new(shape: Shape, length: Length, roughness: Roughness, air: Air) -> Self {
        let diameter = shape.hydraulic_diameter().0;
        Self {
            loss_per_factor: length.0 / diameter * air.dynamic_factor(shape.area()),
            reynolds_per_flow: air.density.0 * diameter / (air.viscosity * shape.area().0),
            // Colebrook has no root for a wall far rougher than the duct is wide.
            relative_roughness: (roughness.0 / diameter).min(1.0),
        }
    }

    /// This many such ducts side by side, which share the flow evenly.
    pub fn side_by_side(self, count: f64) -> Self {
        Self {
            loss_per_factor: self.loss_per_factor / (count * count),
            reynolds_per_flow: self.reynolds_per_flow / count,
            ..self
        }
    }

    #[inline(always)]
    fn reynolds(&self, flow: f64) -> f64 {
        self.reynolds_per_flow * flow.abs()
    }

    #[inline(always)]
    fn friction_with(&self, flow: f64, factor: FrictionFactor) -> Friction {
        let scale = self.loss_per_factor * flow.abs();
        Friction { loss: factor.value * scale * flow, slope: (2.0 * factor.value + factor.slope) * scale }
    }

    /// The friction at a flow in m³/s, which may be negative.
    pub fn friction(&self, flow: f64) -> Friction {
        let reynolds = self.reynolds(flow);
        if reynolds >= TURBULENT_START {
            self.friction_with(flow, colebrook::friction_factor(reynolds, self.relative_roughness))
        } else if reynolds > LAMINAR_END {
            self.friction_with(flow, transitional_factor(reynolds, self.relative_roughness))
        } else {
            // A laminar loss is proportional to the flow. In this form it stays finite where nothing flows.
            let slope = 64.0 * self.loss_per_factor / self.reynolds_per_flow;
            Friction { loss: slope * flow, slope }
        }
    }
}

/// A batch of straight ducts. Each property is an array, so that the processor can work on several ducts at once.
/// A *lane* is one duct's place in the arrays.
#[derive(Clone, Debug)]
pub struct StraightDuctBatch {
    loss_per_factor: [f64; BATCH],
    reynolds_per_flow: [f64; BATCH],
    relative_roughness: [f64; BATCH],
}

/// The ducts have no length, and are turbulent at a flow of 1, so that an unused lane takes no extra work.
impl Default for StraightDuctBatch {
    fn default() -> Self {
        Self { loss_per_factor: [0.0; BATCH], reynolds_per_flow: [1e5; BATCH], relative_roughness: [0.0; BATCH] }
    }
}

impl StraightDuctBatch {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> StraightDuct {
        StraightDuct {
            loss_per_factor: self.loss_per_factor[lane],
            reynolds_per_flow: self.reynolds_per_flow[lane],
            relative_roughness: self.relative_roughness[lane],
        }
    }

    pub fn set(&mut self, lane: usize, pipe: StraightDuct) {
        self.loss_per_factor[lane] = pipe.loss_per_factor;
        self.reynolds_per_flow[lane] = pipe.reynolds_per_flow;
        self.relative_roughness[lane] = pipe.relative_roughness;
    }

    /// Returns the losses, and then the slopes, that [`StraightDuct::friction`] gives for each lane.
    ///
    /// It and all that it calls are inlined into the solver's loop, which is compiled once for each set of vector
    /// instructions.
    #[inline(always)]
    pub fn friction(&self, flows: &[f64; BATCH]) -> ([f64; BATCH], [f64; BATCH]) {
        let mut reynolds = [0.0; BATCH];
        let mut has_slow_lane = false;
        for lane in 0..BATCH {
            reynolds[lane] = self.get(lane).reynolds(flows[lane]);
            has_slow_lane |= reynolds[lane] < TURBULENT_START;
        }

        let (factors, factor_slopes) = colebrook::friction_factors(&reynolds, &self.relative_roughness);
        let [mut losses, mut slopes] = [[0.0; BATCH]; 2];
        for lane in 0..BATCH {
            let factor = FrictionFactor { value: factors[lane], slope: factor_slopes[lane] };
            let friction = self.get(lane).friction_with(flows[lane], factor);
            losses[lane] = friction.loss;
            slopes[lane] = friction.slope;
        }

        // The few ducts that are not turbulent are done again, one by one.
        if has_slow_lane {
            for lane in (0..BATCH).filter(|&lane| reynolds[lane] < TURBULENT_START) {
                let friction = self.get(lane).friction(flows[lane]);
                losses[lane] = friction.loss;
                slopes[lane] = friction.slope;
            }
        }
        (losses, slopes)
    }
}

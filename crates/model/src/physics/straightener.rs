//! Honeycomb straighteners, and the straight duct that a disturbed flow needs without one.

use super::air::Air;
use super::friction;
use super::friction::Material;
use super::provenance::{Basis, OutOfRange, Provenance};
use crate::units::{Fraction, Length, Own, Ratio, Size, Velocity, Zeta};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "honeycomb formula, with λ at the design flow");
/// Hydraulic diameters of straight duct after which table coefficients hold (Kashurkin and Prokhorov; some say 100).
pub const SETTLING_DIAMETERS: f64 = 20.0;
const SETTLING_CELLS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Straightener {
    pub cell: Size,
    /// Length in cell widths.
    pub depth: Ratio,
    pub open: Fraction,
}

impl Straightener {
    pub fn length(self) -> Length {
        Length(self.cell.0 * self.depth.0)
    }

    pub fn settles(self) -> bool {
        self.depth.0 >= SETTLING_CELLS
    }

    /// `ζ = λ(L/d + 3)/β² + (1/β − 1)²`.
    pub fn zeta(self, air: Air, velocity: Velocity) -> Zeta<Own> {
        // A duct with no design flow still needs a finite coefficient.
        let in_cells = velocity.0.abs().max(0.5) / self.open.0;
        let reynolds = air.density.0 * in_cells * self.cell.0 / air.viscosity;
        let factor = friction::factor(reynolds, Material::Smooth.roughness().0 / self.cell.0);
        Zeta::new(factor * (self.depth.0 + 3.0) / self.open.0.powi(2) + (1.0 / self.open.0 - 1.0).powi(2))
    }

    pub fn out_of_range(self) -> OutOfRange {
        if self.settles() { None } else { Some("a straightener under 10 cell widths long does not settle the flow") }
    }
}

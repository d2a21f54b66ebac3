//! Honeycomb straighteners, and the length of straight duct that a disturbed flow needs without a straightener.
//!
//! ```text
//! ζ = λ·(L/d + 3)/β² + (1/β − 1)²
//! ```
//!
//! The cells are d wide and L long, β is the open share of the face, and λ is the friction factor in a cell. The
//! formula is fitted. Only a straightener with L/d of 10 or more settles the flow.
//!
//! With d = 5 mm, L/d = 17 and β = 0.8, a velocity of 2 m/s gives Re 829 in the cells, and λ = 0.0772:
//!
//! ```
//! # use airsplit_model::{physics::{air::Air, straightener::Straightener}, units::*};
//! let honeycomb = Straightener { cell: Size(0.005), depth: Ratio(17.0), open: Fraction(0.8) };
//! assert_eq!(fixed(honeycomb.zeta(Air::STANDARD, Velocity(2.0)).0, 2), "2.48");
//! ```

use super::air::Air;
use super::friction;
use super::friction::Material;
use super::provenance::{Basis, OutOfRange, Provenance, unless_covered};
use crate::units::{Fraction, Length, Own, Ratio, Size, Velocity, Zeta};

pub const PROVENANCE: Provenance = Provenance::new(Basis::Fitted, "honeycomb formula, with λ at the design flow");
/// The tables' coefficients hold after this many hydraulic diameters of straight duct. The figure is Kashurkin and
/// Prokhorov's; some authors give 100.
pub const SETTLING_DIAMETERS: f64 = 20.0;
/// A straightener settles the flow if it is this many cell widths long.
const SETTLING_CELLS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Straightener {
    /// The width d of one cell.
    pub cell: Size,
    /// The length in cell widths, L/d.
    pub depth: Ratio,
    /// The open share β of the face.
    pub open: Fraction,
}

impl Straightener {
    pub fn length(self) -> Length {
        Length(self.cell.0 * self.depth.0)
    }

    pub fn settles(self) -> bool {
        self.depth.0 >= SETTLING_CELLS
    }

    /// The coefficient at this velocity in the duct.
    pub fn zeta(self, air: Air, velocity: Velocity) -> Zeta<Own> {
        // A duct with no design flow still needs a finite coefficient.
        let in_cells = velocity.0.abs().max(0.5) / self.open.0;
        let reynolds = air.density.0 * in_cells * self.cell.0 / air.viscosity;
        let factor = friction::factor(reynolds, Material::Smooth.roughness().0 / self.cell.0);
        Zeta::new(factor * (self.depth.0 + 3.0) / self.open.0.powi(2) + (1.0 / self.open.0 - 1.0).powi(2))
    }

    pub fn out_of_range(self) -> OutOfRange {
        unless_covered(self.settles(), "a straightener under 10 cell widths long does not settle the flow")
    }
}

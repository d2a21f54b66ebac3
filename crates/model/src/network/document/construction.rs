//! What a duct's wall is like.

use crate::physics::friction::Material;
use crate::physics::provenance::{OutOfRange, Provenance};
use crate::physics::shape::Shape;
use crate::physics::{flexible, friction};
use crate::units::{Fraction, Roughness};

/// An edit that continues, splits or restyles a duct copies this whole, so a new field here needs no change there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Construction {
    pub roughness: Roughness,
    /// How far a flexible duct falls short of its stretched length.
    pub compression: Fraction,
    /// How many equal tubes lie side by side, as twin tubes to one valve do. Only a whole number is valid.
    pub tubes: f64,
}

impl Default for Construction {
    fn default() -> Self {
        Self { roughness: Material::Galvanised.roughness(), compression: Fraction(0.0), tubes: 1.0 }
    }
}

impl Construction {
    pub fn set_material(&mut self, material: Material) {
        self.roughness = material.roughness();
        if material != Material::Flexible {
            self.compression = Fraction(0.0);
        }
    }

    pub fn is_compressed(&self) -> bool {
        self.compression.0 > 0.0
    }

    pub fn is_flexible(&self) -> bool {
        self.roughness == Material::Flexible.roughness() || self.is_compressed()
    }

    /// How many times the friction of a straight, stretched duct this duct has.
    pub fn friction_multiplier(&self, shape: Shape) -> f64 {
        flexible::friction_multiplier(shape.hydraulic_diameter(), self.compression)
    }

    pub fn friction_provenance(&self) -> Provenance {
        if self.is_compressed() { flexible::PROVENANCE } else { friction::PROVENANCE }
    }

    pub fn friction_out_of_range(&self) -> OutOfRange {
        flexible::out_of_range(self.compression)
    }
}

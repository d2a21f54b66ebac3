//! A slot's wall, and what leaks through it.

use airsplit_model::units::Area;

/// Of a slot's two stretches, in m³/s, with the sign of its flow where air is lost to the rooms' needs.
pub type Leak = [f64; 2];

/// The wall of one slot, in two stretches that part at its damper or its regulator.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    pub area: Area,
    /// How far along the slot they part.
    pub cut: f64,
    /// Of each stretch: the share of the fittings' loss that is still to come, on average.
    pub fittings_ahead: [f64; 2],
    pub has_regulator: bool,
}

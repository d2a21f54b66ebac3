//! The loss laws, one file each. Nothing here knows about graphs or files.

pub mod air;
mod colebrook;
pub mod damper;
pub mod elbow;
pub mod facing_duct;
pub mod fan;
pub mod flexible;
pub mod form;
pub mod friction;
mod interpolate;
pub mod leakage;
pub mod opening;
pub mod plate;
pub mod provenance;
pub mod regulator;
pub mod separator;
pub mod series;
pub mod shape;
pub mod slopes;
pub mod sound;
pub mod straightener;
pub mod takeoff;
pub mod tee;
pub mod transition;

#[cfg(test)]
mod tests;

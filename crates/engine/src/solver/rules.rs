//! The flow that a throttle settles, and how firmly.

/// In Pa: the most that a throttle would take from twice its flow. That it gives way at all settles the pressures between
/// regulators in a row.
pub const FIRM: f64 = 1e9;
/// In Pa per m³/s, of a shut duct that stays among the equations.
pub const SHUT: f64 = 1e11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// It lets no more than this flow through, in m³/s.
    AtMost(f64),
    Shut,
    /// It takes this share of the air that reaches its junction.
    Share(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Throttle {
    pub slot: usize,
    pub rule: Rule,
}

//! Where a coefficient comes from.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Measured,
    Simulated,
    Fitted,
    Inferred,
    Assumed,
    Theory,
    User,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Provenance {
    pub basis: Basis,
    pub source: &'static str,
}

impl Provenance {
    pub const USER: Self = Self::new(Basis::User, "");

    pub const fn new(basis: Basis, source: &'static str) -> Self {
        Self { basis, source }
    }
}

impl fmt::Display for Provenance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let basis = match self.basis {
            Basis::Measured => "Measured",
            Basis::Simulated => "Simulated, not measured",
            Basis::Fitted => "Fitted",
            Basis::Inferred => "Inferred",
            Basis::Assumed => "Assumed",
            Basis::Theory => "Theory",
            Basis::User => return out.write_str("Your own value"),
        };
        write!(out, "{basis}: {}", self.source)
    }
}

/// Says which limit of its source a value has passed.
pub type OutOfRange = Option<&'static str>;

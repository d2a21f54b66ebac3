//! Where a coefficient comes from, and whether it is used within the range of that source.

use std::fmt;

/// What kind of evidence a coefficient rests on.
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

/// The evidence for a coefficient, as the inspector and the reports name it.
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

/// The limit of its source that a value has passed, in words for the user. It is `None` within the source's range.
pub type OutOfRange = Option<&'static str>;

/// Reports `limit` unless the source's data cover the value.
pub(super) fn unless_covered(is_covered: bool, limit: &'static str) -> OutOfRange {
    if is_covered { None } else { Some(limit) }
}

//! Quantities as a user reads them.

use super::{Quantity, Unit, Units, trimmed};

impl Unit {
    /// An SI value as it would be typed in this unit, without trailing zeros or the unit's symbol.
    pub fn typed(self, si: f64) -> String {
        trimmed(self.express(si), 5)
    }

    /// The same, with the symbol.
    pub fn show_typed(self, si: f64) -> String {
        self.after(&self.typed(si))
    }
}

impl Units {
    pub fn value<Q: Quantity>(self, quantity: Q) -> f64 {
        quantity.in_unit(self.unit(Q::MEASURE))
    }

    /// A result for reading, without its unit.
    pub fn number<Q: Quantity>(self, quantity: Q) -> String {
        self.unit(Q::MEASURE).number(quantity.si())
    }

    /// A result for reading, with its unit.
    pub fn show<Q: Quantity>(self, quantity: Q) -> String {
        self.unit(Q::MEASURE).after(&self.number(quantity))
    }

    /// An input as it would be typed, without trailing zeros or its unit.
    pub fn typed<Q: Quantity>(self, quantity: Q) -> String {
        self.unit(Q::MEASURE).typed(quantity.si())
    }

    /// An input as it would be typed, with its unit.
    pub fn show_typed<Q: Quantity>(self, quantity: Q) -> String {
        self.unit(Q::MEASURE).show_typed(quantity.si())
    }

    /// "211.0 of 250 m³/h".
    pub fn show_of<Q: Quantity>(self, actual: Q, wanted: Q) -> String {
        let unit = self.unit(Q::MEASURE);
        let wanted = unit.number(wanted.si());
        format!("{} of {}", self.number(actual), unit.after(wanted.strip_suffix(".0").unwrap_or(&wanted)))
    }
}

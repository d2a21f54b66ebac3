//! The table's editable columns.

use crate::files::table::{Cell, Column};
use crate::files::tables::size_title;
use crate::network::{ControlKind, Section, SectionId, Setting, SizeState, System};
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::units::{Measure, NumberError, Ratio, Units, trimmed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Name,
    Size,
    Length,
    Design,
    Gate,
    Blade,
}

impl Input {
    pub const ALL: [Self; 6] = [Self::Name, Self::Size, Self::Length, Self::Design, Self::Gate, Self::Blade];

    pub fn column(self, units: Units) -> Column {
        match self {
            Self::Name => Column::text("id", "Name"),
            Self::Size => Column::text(if units == Units::Us { "size_in" } else { "size_mm" }, size_title(units)),
            Self::Length => Column::number("length", "Length", Measure::Length),
            Self::Design => Column::number("design", "Design", Measure::Flow),
            Self::Gate => Column::number("gate", "Gate b/B", Measure::Ratio),
            Self::Blade => Column::number("damper", "Blade", Measure::Angle),
        }
    }

    pub fn applies(self, system: &System, id: SectionId) -> bool {
        match self {
            Self::Design => system.network.is_outlet(id),
            Self::Gate => system.separator_obstacle(id).is_none(),
            _ => true,
        }
    }

    pub fn cell(self, system: &System, id: SectionId, units: Units) -> Cell {
        let section = &system.network[id];
        match self {
            Self::Name => Cell::text(&section.name),
            Self::Size if section.size == SizeState::Missing => Cell::Empty,
            Self::Size => Cell::text(&section.shape.label(units)),
            Self::Length => section.length.into(),
            Self::Design => section.outlet.design.filter(|_| self.applies(system, id)).into(),
            Self::Gate => section.inlet.separator.map(|it| it.gate.ratio()).into(),
            Self::Blade => section.damper.map(|it| it.angle).into(),
        }
    }

    pub fn text(self, system: &System, id: SectionId, units: Units) -> String {
        match self.cell(system, id, units) {
            Cell::Empty => String::new(),
            Cell::Text(text) => text,
            Cell::Number(si) => trimmed(self.column(units).value(si, units), 4),
        }
    }

    /// Text that says what the cell says already changes nothing, so that no value is lost to rounding.
    pub fn apply(self, system: &mut System, id: SectionId, text: &str, units: Units) -> Result<(), NumberError> {
        let text = text.trim();
        let is_same = match (self.cell(system, id, units), text.parse::<f64>()) {
            (Cell::Number(si), Ok(number)) => {
                (self.column(units).value(si, units) - number).abs() <= 1e-9 * number.abs()
            }
            _ => text == self.text(system, id, units),
        };
        if is_same || !self.applies(system, id) {
            return Ok(());
        }
        let section = &mut system.network[id];
        match self {
            Self::Name => section.name = text.to_owned(),
            Self::Size => section.resize(Shape::read(text, |side| units.read(side))?),
            Self::Length => section.set_length(units.read(text)?),
            Self::Design if text.is_empty() => section.outlet.set_design(None),
            Self::Design => section.outlet.set_design(Some(units.read(text)?)),
            Self::Gate if text.is_empty() => section.remove_control(ControlKind::Separator),
            Self::Gate => section.set(Setting::Gate(Gate(units.read::<Ratio>(text)?.0))),
            Self::Blade if text.is_empty() => section.remove_control(ControlKind::Damper),
            Self::Blade => section.set(Setting::Blade(units.read(text)?)),
        }
        Ok(())
    }
}

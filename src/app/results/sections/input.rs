//! The table's editable columns.

use std::sync::LazyLock;

use airsplit_formats::table::{Cell, Column};
use airsplit_model::network::{DuctField, SectionId, SizeState, System};
use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{NumberError, Units, trimmed};
use airsplit_report::tables::size_title;
use strum::IntoEnumIterator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Name,
    Size,
    Number(DuctField),
}

impl Input {
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Input>> = LazyLock::new(|| {
            let numbers = DuctField::iter().filter(|field| field.description().column_title.is_some());
            [Input::Name, Input::Size].into_iter().chain(numbers.map(Input::Number)).collect()
        });
        &ALL
    }

    pub fn column(self, units: Units) -> Column {
        match self {
            Self::Name => Column::text("id", "Name"),
            Self::Size => Column::text(if units == Units::Us { "size_in" } else { "size_mm" }, size_title(units)),
            Self::Number(field) => {
                let field = field.description();
                Column::number(field.key, field.column_title.unwrap_or(field.title), field.measure)
            }
        }
    }

    pub fn applies(self, system: &System, id: SectionId) -> bool {
        match self {
            Self::Number(DuctField::Design) => system.network.is_outlet(id),
            Self::Number(DuctField::Gate) => system.separator_obstacle(id).is_none(),
            _ => true,
        }
    }

    pub fn cell(self, system: &System, id: SectionId, units: Units) -> Cell {
        let section = &system.network[id];
        match self {
            Self::Name => Cell::text(&section.name),
            Self::Size if section.size == SizeState::Missing => Cell::Empty,
            Self::Size => Cell::text(&section.shape.label(units)),
            Self::Number(DuctField::Design) if !self.applies(system, id) => Cell::Empty,
            Self::Number(field) => field.get(&system.network, id).map_or(Cell::Empty, Cell::Number),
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
            Self::Number(field) => {
                let measure = field.description().measure;
                let is_cleared = text.is_empty() && field.usual().is_none();
                let value = if is_cleared { None } else { Some(units.unit(measure).read_typed_si(measure, text)?) };
                system.network.change_duct(id, |duct| field.set(duct, value));
            }
        }
        Ok(())
    }
}

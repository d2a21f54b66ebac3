//! The columns that several tables share, and the cells that go in them.

use airsplit_engine::study::energy;
use airsplit_formats::table::{Cell, Column};
use airsplit_model::network::{LevelId, SectionId, Shared, System};
use airsplit_model::units::{Measure, SpecificPower, UnitSystem};

pub const SECTION: Column = Column::text("id", "Section");
pub const OUTLET: Column = Column::text("id", "Outlet");
pub const SYSTEM: Column = Column::text("system", "System");
pub const ROOM: Column = Column::text("room", "Room");
pub const LEVEL: Column = Column::text("level", "Level");
pub const VARIANT: Column = Column::text("variant", "Variant");

pub const DESIGN: Column = Column::number("design", "Design", Measure::Flow);
pub const FLOW: Column = Column::number("flow", "Flow", Measure::Flow);
pub const MEASURED: Column = Column::number("measured", "Measured", Measure::Flow);
pub const DEVIATION: Column = Column::number("deviation", "Deviation", Measure::Fraction);
/// How far the plate law may be wrong about an outlet's flow, either way.
pub const BAND: Column = Column::number("band", "Band ±", Measure::Fraction);
pub const VELOCITY: Column = Column::number("velocity", "Velocity", Measure::Velocity);

/// A separator's setting, as a share of the trunk's width and as a length. Their CSV names differ by the unit.
pub const GATE_RATIO: Column = Column::number("gate", "Gate b/B", Measure::Ratio);
pub const GATE_REACH: Column = Column::number("gate", "Plate b", Measure::Size);
pub const BLADE_ANGLE: Column = Column::number("damper", "Blade", Measure::Angle);

/// Specific fan power, and its class.
pub const SFP: Column = Column::number("sfp", "SFP", Measure::SpecificPower);
pub const SFP_CLASS: Column = Column::text("sfp_class", "Class");
/// Marks a fan's pressure and power as external: they leave out the losses within the air handler.
pub const DUTY: Column = Column::text("duty", "Duty");

/// A size such as "400×250" is text, so the title of its column must name the unit itself.
pub fn size_title(units: UnitSystem) -> &'static str {
    if units == UnitSystem::Us { "Size (in)" } else { "Size (mm)" }
}

pub fn name_cell(system: &System, id: SectionId) -> Cell {
    Cell::text(&system.network[id].name)
}

pub fn room_cell(system: &System, id: SectionId) -> Cell {
    system.network[id].room.map_or(Cell::Empty, |room| Cell::text(&system.shared.rooms[room].name))
}

pub fn level_cell(shared: &Shared, level: Option<LevelId>) -> Cell {
    level.map_or(Cell::Empty, |level| Cell::text(&shared.levels[level].name))
}

pub fn sfp_class_cell(specific_power: Option<SpecificPower>) -> Cell {
    specific_power.map_or(Cell::Empty, |power| Cell::Text(energy::sfp_class(power)))
}

pub fn external_duty_cell() -> Cell {
    Cell::text("external")
}

/// The columns that say where a duct is: its level and its room, as far as any of the table's ducts has one.
#[derive(Clone, Copy)]
pub struct PlaceColumns {
    pub has_levels: bool,
    pub has_rooms: bool,
}

impl PlaceColumns {
    pub fn of(system: &System, ducts: &[SectionId]) -> Self {
        Self {
            has_levels: ducts.iter().any(|&id| system.level_of(id).is_some()),
            has_rooms: ducts.iter().any(|&id| system.network[id].room.is_some()),
        }
    }

    fn pick<T>(self, level: T, room: T) -> Vec<T> {
        let both = [(self.has_levels, level), (self.has_rooms, room)];
        both.into_iter().filter(|&(is_shown, _)| is_shown).map(|(_, item)| item).collect()
    }

    pub fn columns(self) -> Vec<Column> {
        self.pick(LEVEL, ROOM)
    }

    pub fn cells(self, system: &System, id: SectionId) -> Vec<Cell> {
        self.pick(level_cell(&system.shared, system.level_of(id)), room_cell(system, id))
    }
}

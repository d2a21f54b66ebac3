//! The columns that several tables share.

use airsplit_engine::study::energy;
use airsplit_formats::table::{Cell, Column};
use airsplit_model::network::{SectionId, System};
use airsplit_model::units;
use airsplit_model::units::Measure::{Angle, Flow, Fraction, Ratio, Size, SpecificPower, Velocity};

pub const DESIGN: Column = Column::number("design", "Design", Flow);
pub const FLOW: Column = Column::number("flow", "Flow", Flow);
pub const DEVIATION: Column = Column::number("deviation", "Deviation", Fraction);
pub const VELOCITY: Column = Column::number("velocity", "Velocity", Velocity);
pub const GATE: Column = Column::number("gate", "Gate b/B", Ratio);
pub const REACH: Column = Column::number("gate", "Plate b", Size);
pub const BLADE: Column = Column::number("damper", "Blade", Angle);
pub const MEASURED: Column = Column::number("measured", "Measured", Flow);
pub const SECTION: Column = Column::text("id", "Section");
pub const OUTLET: Column = Column::text("id", "Outlet");
pub const SYSTEM: Column = Column::text("system", "System");
pub const ROOM: Column = Column::text("room", "Room");
pub const LEVEL: Column = Column::text("level", "Level");
pub const VARIANT: Column = Column::text("variant", "Variant");
pub const SFP: Column = Column::number("sfp", "SFP", SpecificPower);
pub const SFP_CLASS: Column = Column::text("sfp_class", "Class");

pub fn room(system: &System, id: SectionId) -> Cell {
    Cell::text(system.network[id].room.map_or("", |room| &system.shared.rooms[room].name))
}

pub fn sfp(specific: Option<units::SpecificPower>) -> [Cell; 2] {
    [specific.into(), specific.map_or(Cell::Empty, |it| Cell::Text(energy::class(it)))]
}

pub fn name(system: &System, id: SectionId) -> Cell {
    Cell::text(&system.network[id].name)
}

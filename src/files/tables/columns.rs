//! The columns that several tables share.

use crate::files::table::{Cell, Column};
use crate::network::{SectionId, System};
use crate::units::Measure::{Angle, Flow, Fraction, Ratio, Size, Velocity};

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

pub fn name(system: &System, id: SectionId) -> Cell {
    Cell::text(&system.network[id].name)
}

//! The table of what sizing has changed.

use airsplit_engine::study::sizing::SizingOutcome;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::System;
use airsplit_model::units::{Measure, UnitSystem};

use super::columns::{DESIGN, SECTION, name_cell};

/// Each section's size and velocity, before and after sizing. `system` has the new sizes.
pub fn size_changes<'a>(system: &'a System, sizing: &'a SizingOutcome, units: UnitSystem) -> Table<'a> {
    let in_inches = units == UnitSystem::Us;
    let columns = vec![
        SECTION,
        DESIGN,
        Column::text("size_before", if in_inches { "Before (in)" } else { "Before (mm)" }),
        Column::text("size_after", if in_inches { "After (in)" } else { "After (mm)" }),
        Column::number("velocity_before", "Before", Measure::Velocity),
        Column::number("velocity_after", "After", Measure::Velocity),
    ];
    Table::new("Sizes", columns, system.network.walk(), move |id| {
        let section = &system.network[id];
        // This is the flow of one tube.
        let flow = sizing.flow(id);
        let before = sizing.shape_before(id);
        let after = section.shape;
        vec![
            name_cell(system, id),
            (flow * section.construction.tubes).into(),
            before.map_or(Cell::Empty, |shape| Cell::text(&section.with_tubes(shape.label(units)))),
            Cell::text(&section.with_tubes(after.label(units))),
            before.map(|shape| flow / shape.area()).into(),
            (flow / after.area()).into(),
        ]
    })
}

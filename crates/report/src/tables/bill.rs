//! The table of parts.

use std::collections::HashMap;

use airsplit_engine::study::bill::{BillItem, Grouping};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SystemId};
use airsplit_model::units::Measure;

use super::columns::{LEVEL, SYSTEM, level_cell};

/// `items` must have been listed with this `grouping`.
pub fn bill<'a>(project: &'a Project, items: &'a [BillItem], grouping: Grouping) -> Table<'a> {
    let title = if grouping == Grouping::default() { "Parts" } else { "Parts by place" };
    let has_details = items.iter().any(|item| !item.detail.is_empty());
    let system_names: HashMap<SystemId, String> = project.systems().map(|(id, _)| (id, project.label(id))).collect();

    let mut columns = Vec::new();
    if grouping.by_system {
        columns.push(SYSTEM);
    }
    if grouping.by_level {
        columns.push(LEVEL);
    }
    columns.extend([
        Column::text("kind", "Kind"),
        Column::text("size", "Size"),
        Column::number("count", "Count", Measure::Count),
        Column::number("length", "Length", Measure::Length),
        Column::number("area", "Sheet area", Measure::Area),
    ]);
    if has_details {
        columns.push(Column::text("detail", "Detail"));
    }

    Table::new(title, columns, items.iter().collect(), move |item: &BillItem| {
        let mut row = Vec::new();
        if let Some(system) = item.system {
            row.push(Cell::text(&system_names[&system]));
        }
        if grouping.by_level {
            row.push(level_cell(project.shared(), item.level));
        }
        row.extend([
            Cell::Text(item.kind.name()),
            Cell::text(&item.size),
            Cell::Number(item.count as f64),
            item.length.into(),
            item.wall_area.into(),
        ]);
        if has_details {
            row.push(Cell::text(&item.detail));
        }
        row
    })
}

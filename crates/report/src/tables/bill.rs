//! The table of parts.

use std::collections::HashMap;

use airsplit_engine::study::bill::{Grouping, Item};
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{Project, SystemId};
use airsplit_model::units::Measure;

use super::columns::{LEVEL, SYSTEM};

pub fn bill<'a>(project: &'a Project, items: &'a [Item], grouping: Grouping) -> Table<'a> {
    let own = [
        Column::text("kind", "Kind"),
        Column::text("size", "Size"),
        Column::number("count", "Count", Measure::Count),
        Column::number("length", "Length", Measure::Length),
        Column::number("area", "Sheet area", Measure::Area),
    ];
    let groups = [grouping.by_system.then_some(SYSTEM), grouping.by_level.then_some(LEVEL)];
    let labels: HashMap<SystemId, String> = project.systems().map(|(id, _)| (id, project.label(id))).collect();
    let title = if grouping == Grouping::default() { "Parts" } else { "Parts by place" };
    let table = Table::new(
        title,
        groups.into_iter().flatten().chain(own).collect(),
        items.iter().collect(),
        move |item: &Item| {
            let mut row: Vec<Cell> = item.system.iter().map(|id| Cell::text(&labels[id])).collect();
            let level = item.level.map_or("", |level| &project.shared().levels[level].name);
            row.extend(grouping.by_level.then(|| Cell::text(level)));
            row.extend([Cell::Text(item.kind.name()), Cell::text(&item.size), Cell::Number(item.count as f64)]);
            row.extend([item.length.into(), item.wall_area.into()]);
            row
        },
    );
    if items.iter().all(|item| item.detail.is_empty()) {
        return table;
    }
    table.with(Column::text("detail", "Detail"), |row| Cell::text(&items[row].detail))
}

//! The table of parts.

use crate::files::table::{Cell, Column, Table};
use crate::study::bill::Item;
use crate::units::Measure;

pub fn bill(items: &[Item]) -> Table<'_> {
    let columns: Vec<Column> = vec![
        Column::text("kind", "Kind"),
        Column::text("size", "Size"),
        Column::number("count", "Count", Measure::Count),
        Column::number("length", "Length", Measure::Length),
        Column::number("area", "Area", Measure::Area),
    ];
    Table::new("Parts", columns, items.iter().collect(), |item: &Item| {
        let (length, area) = item.run.unzip();
        vec![
            Cell::Text(item.kind.name()),
            Cell::text(&item.size),
            Cell::Number(item.count as f64),
            length.into(),
            area.into(),
        ]
    })
}

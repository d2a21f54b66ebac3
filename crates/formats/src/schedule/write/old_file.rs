//! The schedule that is about to be saved over, and the style in which it is written.

use airsplit_model::network::Project;
use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{DecimalMark, Unit, UnitSystem};

use super::amend::amend;
use super::style::ScheduleStyle;
use crate::ReadOptions;
use crate::csv::{BYTE_ORDER_MARK, ByteOrderMark, FileLayout};
use crate::grid::{Grid, GridSource, NumberColumn};
use crate::schedule::header::{ScheduleColumn, ScheduleTable, score};
use crate::text::FileContents;

pub struct OldSchedule<'a> {
    grid: Grid,
    /// The options with which the file was read.
    options: &'a ReadOptions,
    pub style: ScheduleStyle,
}

impl<'a> OldSchedule<'a> {
    /// None unless the bytes are delimited text.
    pub fn read(bytes: Vec<u8>, options: &'a ReadOptions) -> Option<Self> {
        let byte_order_mark = byte_order_mark_of(&bytes);
        let has_windows_line_ends = bytes.contains(&b'\r');
        let FileContents::Text(decoded) = FileContents::of(bytes, options.encoding).ok()? else { return None };
        let grid = Grid::from_text(&decoded.text, &|grid| score(grid, options)).ok()?;
        let GridSource::Delimited(delimiter) = grid.source else { return None };

        let layout = FileLayout { delimiter, has_windows_line_ends, byte_order_mark };
        let style = style_of(&ScheduleTable::of(&grid, options)?, layout, options);
        Some(Self { grid, options, style })
    }

    /// The old file with the changes that lead to `project`, which must be a result of [`super::as_scheduled`].
    ///
    /// None if the file is faulty, or if its rows do not say how they are joined. Not every change can be made in this
    /// way, so the caller must check the result.
    pub fn amended(&self, project: &Project) -> Option<Vec<u8>> {
        amend(&ScheduleTable::of(&self.grid, self.options)?, self.options, &self.style, project)
    }
}

fn byte_order_mark_of(bytes: &[u8]) -> ByteOrderMark {
    if bytes.starts_with(BYTE_ORDER_MARK) {
        ByteOrderMark::Always
    } else if !bytes.is_ascii() && str::from_utf8(bytes).is_ok() {
        ByteOrderMark::Never
    } else {
        ByteOrderMark::BeyondAscii
    }
}

fn style_of(table: &ScheduleTable<'_>, layout: FileLayout, options: &ReadOptions) -> ScheduleStyle {
    let mut column_units = Vec::new();
    let mut number_columns = Vec::new();
    for column in &table.columns {
        if let Some(unit) = column_unit(table, column) {
            column_units.push((column.field, unit));
            number_columns.push(NumberColumn { index: column.index, unit });
        }
    }

    let known_mark = options.decimal_mark.or_else(|| table.grid.decimal_mark(table.first_data_row, &number_columns));
    let usual_mark = if layout.delimiter == b';' { DecimalMark::Comma } else { DecimalMark::Point };
    let units = if column_units.iter().any(|(_, unit)| unit.is_us()) { UnitSystem::Us } else { UnitSystem::Si };
    ScheduleStyle { layout, decimal_mark: known_mark.unwrap_or(usual_mark), column_units, units }
}

/// The unit that a column's header names, or else the first one that a cell names. None for a column of text.
pub(super) fn column_unit(table: &ScheduleTable<'_>, column: &ScheduleColumn) -> Option<Unit> {
    let measure = column.field.measure()?;
    let unit_in_cell = |text: &str| {
        let (first_side, second_side) = Shape::sides(text);
        measure.unit_in(text).or_else(|| measure.unit_in(second_side.unwrap_or(first_side)))
    };
    let named = column.unit.or_else(|| table.filled_cells(column.index).find_map(unit_in_cell));
    Some(named.unwrap_or(measure.stored_unit()))
}

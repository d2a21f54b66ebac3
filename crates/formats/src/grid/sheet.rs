//! What the readers of all workbooks share: how a sheet's cells become a grid.

use std::collections::{HashMap, HashSet};

use airsplit_model::units::{Measure, Unit, trimmed};
use calamine::{DataRef, Dimensions, Sheet, SheetVisible};

use super::cells::{Cell, Flaw, Grid, Origin};
use super::hidden::Unseen;
use super::runs::remainder;
use crate::FileError;

pub const MOST_SHEETS: usize = 100;
const MOST_FLAWS: usize = 1_000_000;

/// A row and a column, both counted from 0.
pub type Position = (u32, u32);

pub fn damaged(error: impl std::fmt::Display) -> FileError {
    FileError::new(format!("the workbook is truncated or damaged: {error}"))
}

/// The unit that a number format shows after its number, as `0%` and `0.0 "L/s"` do. A comma after the digits shows
/// the number in thousands.
pub fn shown_unit(format: &str) -> Option<Unit> {
    let format = format.replace("General", "0");
    let (mut after, mut is_quoted, mut is_scaled, mut rest) = (String::new(), false, false, format.chars());
    while let Some(code) = rest.next() {
        match code {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => after.push(code),
            ';' => break,
            '\\' => after.extend(rest.next()),
            // These only pad with the next character.
            '_' | '*' => _ = rest.next(),
            '%' => return Some(Unit::Percent),
            '0' | '#' | '?' => (after, is_scaled) = (String::new(), false),
            ',' if after.is_empty() => is_scaled = true,
            _ => after.push(code),
        }
    }
    unit_named(&after.replace('$', "")).and_then(|unit| if is_scaled { thousandth(unit) } else { Some(unit) })
}

/// The unit of a number that is shown in thousands, with `shown` after it.
pub fn thousandth(shown: Unit) -> Option<Unit> {
    match shown {
        Unit::Metre => Some(Unit::Millimetre),
        Unit::Kilopascal => Some(Unit::Pascal),
        Unit::CubicMetrePerSecond => Some(Unit::LitrePerSecond),
        Unit::CubicMetrePerMinute => Some(Unit::LitrePerMinute),
        _ => None,
    }
}

/// Among those that a cell may show after its number.
pub fn unit_named(text: &str) -> Option<Unit> {
    [Measure::Length, Measure::Flow, Measure::Pressure]
        .into_iter()
        .find_map(|measure| measure.unit_named(text.trim_end_matches(['Ø', 'ø', '⌀'])))
}

pub fn visible_sheets(sheets: &[Sheet]) -> Vec<String> {
    let visible = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    visible.take(MOST_SHEETS).map(|sheet| sheet.name.clone()).collect()
}

/// What is known of a sheet besides its values.
#[derive(Default)]
pub struct Setting {
    pub units: HashMap<Position, Unit>,
    pub struck: HashSet<Position>,
    /// The top cell of each that is merged over several rows, with its last row.
    pub merged_down: Vec<(Position, u32)>,
    pub unseen: Unseen,
}

impl Setting {
    pub fn merge(&mut self, ranges: Vec<Dimensions>) {
        self.merged_down.extend(ranges.into_iter().filter(|it| it.end.0 > it.start.0).map(|it| (it.start, it.end.0)));
    }
}

/// A grid that is being filled, row after row.
pub struct Filling {
    grid: Grid,
    row: u32,
}

impl Default for Filling {
    fn default() -> Self {
        Self { grid: Grid::new(Origin::Workbook), row: 0 }
    }
}

impl Filling {
    pub fn len(&self) -> usize {
        self.grid.len()
    }

    pub fn put(
        &mut self,
        at: Position,
        value: &DataRef<'_>,
        is_formula: bool,
        setting: &Setting,
    ) -> Result<(), FileError> {
        let (grid, (row, column)) = (&mut self.grid, at);
        if row != self.row {
            grid.end_row(self.row as usize + 1)?;
            self.row = row;
        }
        let number = |value: f64| match setting.units.get(&at) {
            Some(Unit::Percent) => format!("{}%", trimmed(100.0 * value, 15)),
            Some(unit) => unit.after(&trimmed(value, 15)),
            None => trimmed(value, 15),
        };
        let (mut text, is_number) = match value {
            DataRef::Int(value) => (number(*value as f64), true),
            DataRef::Float(value) => (number(*value), true),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text.clone(), false),
            DataRef::SharedString(text) => ((*text).to_owned(), false),
            DataRef::Bool(value) => (value.to_string(), false),
            DataRef::DateTime(date) => (trimmed(date.as_f64(), 15), true),
            DataRef::Error(error) => (error.to_string(), false),
            DataRef::Empty => (String::new(), false),
        };
        let is_placeholder =
            setting.unseen.awaits_calculation && matches!(value, DataRef::Float(0.0) | DataRef::Int(0));
        let flaw = match value {
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => Some(Flaw::Date),
            _ if is_formula && (is_placeholder || *value == DataRef::Empty) => Some(Flaw::UnsavedFormula),
            _ => None,
        };
        grid.flaws
            .extend(flaw.filter(|_| grid.flaws.len() < MOST_FLAWS).map(|flaw| ((row.saturating_add(1), column), flaw)));
        let mut is_struck = setting.struck.contains(&at);
        if let Some(kept) = setting.unseen.runs.get(&at).and_then(|runs| remainder(runs, is_struck)) {
            is_struck = kept.trim().is_empty();
            if !is_struck {
                text = kept;
            }
        }
        if is_struck && !text.is_empty() {
            grid.struck.insert((row.saturating_add(1), column));
        }
        grid.put(column as usize, Cell { text: &text, is_number })
    }

    pub fn finish(self, setting: &Setting) -> Result<Grid, FileError> {
        let Self { mut grid, row } = self;
        grid.end_row(row as usize + 1)?;
        grid.hidden_rows.extend(&setting.unseen.rows);
        grid.hidden_rows.sort_unstable();
        grid.hidden_columns.clone_from(&setting.unseen.columns);
        for &((top, column), last) in &setting.merged_down {
            grid.merge_down(top.saturating_add(1)..=last.saturating_add(1), column);
        }
        Ok(grid)
    }
}

impl Grid {
    /// As one of `count` sheets.
    pub(super) fn named(mut self, name: &str, count: usize) -> Self {
        self.name = name.to_owned();
        self.notes.extend((count > 1).then(|| format!("Of {count} sheets, \"{name}\" was read.")));
        self
    }
}

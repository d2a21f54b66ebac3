//! Works out what a whole header row means. The meaning of one header may depend on the other headers, on the rows of
//! units under it, and on its column's cells.

use std::collections::HashSet;

use airsplit_model::units::{Measure, Unit, split_unit};

use super::meaning::{HeaderMeaning, Naming, meaning_at};
use super::{ScheduleColumn, ScheduleTable, find_header_row};
use crate::ReadOptions;
use crate::error::shortened;
use crate::grid::{Grid, is_blank, squashed, starts_with_digit};
use crate::outlets::MULTIPLIER;
use crate::schedule::error::ScheduleError;
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::words::DIRECTIONS;

/// A header may have a row of symbols, a row of units and a row of column numbers under it.
const MAX_SUB_HEADERS: usize = 3;

impl<'a> ScheduleTable<'a> {
    /// None for an empty grid.
    pub fn of(grid: &'a Grid, options: &ReadOptions) -> Option<Self> {
        let (header_row, _) = find_header_row(grid, options)?;
        let mut table = Self {
            grid,
            header_row,
            first_data_row: header_row + 1,
            columns: Vec::new(),
            unknown_headers: Vec::new(),
            undecided: Vec::new(),
            unread: Vec::new(),
            notes: Vec::new(),
            problems: Vec::new(),
        };
        let meanings: Vec<(usize, HeaderMeaning)> =
            table.headers().map(|(index, _)| (index, meaning_at(grid, header_row, index, options))).collect();
        for &(index, ref meaning) in &meanings {
            if let HeaderMeaning::Known { field, unit, naming } = *meaning {
                table.columns.push(ScheduleColumn { index, field, unit, naming });
            }
        }

        table.read_sub_headers();
        table.correct_foreign_fields();
        table.drop_unsuitable_foreign_columns();
        table.drop_outranked_columns();

        table.list_unread_columns(&meanings);
        table.note_idle_renames(options);
        table.check_unheaded_columns();
        table.check_needed_columns(options);
        table.note_assumptions();
        Some(table)
    }

    /// Passes the rows of symbols and of units, and a row that numbers the columns as Russian forms do.
    fn read_sub_headers(&mut self) {
        for row in self.data_rows().take(MAX_SUB_HEADERS) {
            if !self.numbers_the_columns(row) {
                if !self.is_row_of_units(row) {
                    return;
                }
                self.take_units_from(row);
            }
            self.first_data_row = row + 1;
        }
    }

    fn numbers_the_columns(&self, row: usize) -> bool {
        let cells = self.grid.texts(row).filter(|text| !text.is_empty());
        self.grid.width(row) > 3 && cells.zip(1_usize..).all(|(text, number)| text.parse() == Ok(number))
    }

    /// Whether the row has only units and symbols in the columns of numbers, and at least one unit or two symbols.
    fn is_row_of_units(&self, row: usize) -> bool {
        let mut has_unit = false;
        let mut symbol_count = 0;
        for column in self.columns.iter().filter(|column| column.field.measure().is_some()) {
            let text = self.grid.text(row, column.index);
            if unit_named(column.field, text).is_some() {
                has_unit = true;
            } else if text.chars().count() > 3 || text.contains(char::is_numeric) {
                return false;
            } else if !is_blank(text) && !squashed(text).is_empty() {
                symbol_count += 1;
            }
        }
        has_unit || symbol_count > 1
    }

    fn take_units_from(&mut self, row: usize) {
        for column in &mut self.columns {
            let Some(below) = unit_named(column.field, self.grid.text(row, column.index)) else { continue };
            if let Some(named) = column.unit
                && named != below
            {
                self.problems.push(ScheduleError::TwoUnits { field: column.field, named, below });
            }
            column.unit = Some(below);
        }
    }

    /// Corrects the headers whose meaning depends on the other columns.
    fn correct_foreign_fields(&mut self) {
        // The letter b is the width in b × h, and the height in a × b.
        if !self.has(ScheduleField::Height) {
            let mut widths: Vec<&mut ScheduleColumn> =
                self.columns.iter_mut().filter(|column| column.field == ScheduleField::Width).collect();
            if let [_, second] = &mut widths[..]
                && second.is_foreign()
            {
                second.field = ScheduleField::Height;
            }
        }

        let position = |field: ScheduleField| self.columns.iter().position(|column| column.field == field);
        if !self.has(ScheduleField::FromNode)
            && let Some(from) = position(ScheduleField::From)
            && let Some(to) = position(ScheduleField::ToNode)
            && self.are_nodes(self.columns[from].index, self.columns[to].index)
        {
            self.columns[from].field = ScheduleField::FromNode;
        }
    }

    /// Whether the columns `from` and `to` name nodes. In a tree, `from` names sections and `to` may be a room.
    fn are_nodes(&self, from: usize, to: usize) -> bool {
        let shares_a_name_with_from = |index: usize| {
            let names: HashSet<&str> = self.filled_cells(index).collect();
            self.filled_cells(from).any(|name| names.contains(name))
        };
        shares_a_name_with_from(to)
            || !self.columns_of(ScheduleField::Id).any(|column| shares_a_name_with_from(column.index))
    }

    /// Leaves out the foreign columns that are not needed, or whose partner or cells do not bear out their header.
    fn drop_unsuitable_foreign_columns(&mut self) {
        if !self.is_foreign() {
            return;
        }
        let needs_foreign_sizes = self.data_rows().any(|row| self.has_size(row) && !self.has_own_size(row));
        let is_suitable = |column: &ScheduleColumn| match column.field {
            ScheduleField::FromNode | ScheduleField::ToNode => {
                self.has(ScheduleField::FromNode) && self.has(ScheduleField::ToNode)
            }
            ScheduleField::Size | ScheduleField::Diameter => needs_foreign_sizes,
            ScheduleField::Width => needs_foreign_sizes && self.has(ScheduleField::Height),
            ScheduleField::Height => {
                self.has(ScheduleField::Width) && (needs_foreign_sizes || !self.has(ScheduleField::Size))
            }
            ScheduleField::Direction => self.filled_cells(column.index).all(names_direction),
            _ => true,
        };
        self.columns =
            self.columns.iter().copied().filter(|column| !column.is_foreign() || is_suitable(column)).collect();
    }

    /// Whether the row has a size under one of this program's own headers.
    fn has_own_size(&self, row: usize) -> bool {
        self.size_columns().any(|column| !column.is_foreign() && !is_blank(self.grid.text(row, column.index)))
    }

    /// Of several columns for one field, keeps those that have the field's own key, or else the best one. For
    /// example, "Name" is the id only where nothing better is, and "Design flow" comes before a mere "Flow".
    fn drop_outranked_columns(&mut self) {
        let order = |column: &ScheduleColumn| {
            let says_design = squashed(self.header(column.index)).starts_with("design");
            (column.naming, !says_design, column.index)
        };
        let is_kept = |column: &ScheduleColumn| {
            column.naming == Naming::Own || self.columns_of(column.field).all(|other| order(column) <= order(other))
        };
        self.columns = self.columns.iter().copied().filter(is_kept).collect();
    }

    fn list_unread_columns(&mut self, meanings: &[(usize, HeaderMeaning)]) {
        for &(index, ref meaning) in meanings {
            if self.columns.iter().any(|column| column.index == index) {
                continue;
            }
            let header = self.header(index);
            self.unread.push(format!("the column \"{}\"", shortened(header)));
            if matches!(meaning, HeaderMeaning::Ignored) {
                continue;
            }
            self.unknown_headers.push(shortened(header));

            // A second column for a field is harmless, but a second length may hold what the first one leaves blank.
            let is_spare = match *meaning {
                HeaderMeaning::Known { field, .. } => field != ScheduleField::LENGTH && self.has(field),
                _ => false,
            };
            if !is_spare {
                self.undecided.push(index);
            }
            if let HeaderMeaning::WrongUnit(field) = *meaning
                && !self.has(field)
            {
                self.problems.push(ScheduleError::UnsuitableUnit { header: header.to_owned(), field });
            }
        }
    }

    fn note_idle_renames(&mut self, options: &ReadOptions) {
        for (header, name) in &options.renames {
            let is_present = self.grid.texts(self.header_row).any(|text| squashed(text) == squashed(header));
            // These answer a question about another table, such as a fan's or that of the readings.
            let is_for_other_table = name == MULTIPLIER || name.starts_with(&format!("{header} ("));
            if !is_present && !is_for_other_table {
                self.notes.push(format!("There is no column \"{header}\" to rename."));
            }
        }
    }

    /// Looks at the first value of each column that has no header.
    fn check_unheaded_columns(&mut self) {
        let grid = self.grid;
        let first_unheaded = grid.texts(self.header_row).take_while(|header| !header.is_empty()).count();
        let mut seen = HashSet::new();
        for row in self.data_rows() {
            if grid.text(row, 0).starts_with('#') {
                continue;
            }
            for index in first_unheaded..grid.width(row) {
                if self.header(index).is_empty() && !grid.text(row, index).is_empty() && seen.insert(index) {
                    self.check_unheaded_cell(row, index);
                }
            }
        }
    }

    fn check_unheaded_cell(&mut self, row: usize, index: usize) {
        let text = self.grid.text(row, index);
        let place = format!(
            "{} has no heading, but row {} has \"{}\" in it",
            index + 1,
            self.grid.number(row),
            shortened(text)
        );

        // A number right after a size is likely its second side, under a merged header.
        let last_headed = (0..index).rfind(|&other| !self.header(other).is_empty());
        let follows_size = self.columns_of(ScheduleField::Size).any(|column| Some(column.index) == last_headed);
        // A first column with no header numbers the rows.
        let (number, unit) = split_unit(text);
        let may_be_length = index > 0 && !number.is_empty() && matches!(unit, "" | "m");

        if follows_size && starts_with_digit(text) {
            self.problems.push(ScheduleError::UnheadedSide(place));
        } else if may_be_length && !self.has(ScheduleField::LENGTH) {
            self.problems.push(ScheduleError::UnheadedLength(place));
        } else {
            self.notes.push(format!("Column {place}. That column was ignored."));
        }
        self.unread.push(format!("column {}, which has no heading", index + 1));
    }

    fn check_needed_columns(&mut self, options: &ReadOptions) {
        if self.has(ScheduleField::FromNode) != self.has(ScheduleField::ToNode) {
            self.problems.push(ScheduleError::OneNodeColumn);
        }
        if self.has(ScheduleField::From) && !self.has(ScheduleField::Id) {
            self.problems.push(ScheduleError::NoIdColumn);
        }
        if !options.lacking.sizes && !self.has_any(&ScheduleField::SIZES) && !self.has(ScheduleField::NeedsSize) {
            self.problems.push(ScheduleError::NoSizeColumn);
        }

        let may_have_fan = self.has_any(&[
            ScheduleField::FromNode,
            ScheduleField::ToNode,
            ScheduleField::FanCurve,
            ScheduleField::FanFlow,
            ScheduleField::FanPressure,
        ]);
        let has_flows = self.has_any(&[
            ScheduleField::DESIGN,
            ScheduleField::Constant,
            ScheduleField::RoomSupply,
            ScheduleField::RoomExtract,
        ]);
        if !options.lacking.flows && !may_have_fan && !has_flows {
            self.problems.push(ScheduleError::NoDesignColumn);
        }
    }

    fn note_assumptions(&mut self) {
        for column in &self.columns {
            let Some(measure) = column.measure_without_unit() else { continue };
            let is_bare =
                |text: &str| text.ends_with(|last: char| last.is_ascii_digit()) && measure.unit_in(text).is_none();
            if self.filled_cells(column.index).any(is_bare) {
                self.notes.push(format!(
                    "The {} column names no unit, so its bare numbers were read as {}.",
                    column.field.key(),
                    measure.stored_unit().symbol()
                ));
            }
        }
        for header in &self.unknown_headers {
            self.notes.push(format!("The column \"{header}\" is not understood, and was ignored."));
        }
    }
}

impl ScheduleColumn {
    /// The column's measure, if that has several units and the header names none of them.
    pub(super) fn measure_without_unit(&self) -> Option<Measure> {
        if self.unit.is_some() {
            return None;
        }
        self.field.measure().filter(|measure| measure.units().len() > 1)
    }
}

/// The unit of this field that a cell names. A dash names none.
fn unit_named(field: ScheduleField, text: &str) -> Option<Unit> {
    field.measure()?.unit_named(text).filter(|&unit| unit != Unit::One)
}

fn names_direction(text: &str) -> bool {
    DIRECTIONS.iter().any(|(name, _)| squashed(name) == squashed(text))
}

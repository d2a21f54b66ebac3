//! Finds the header of a balancing report or of a list of flows, which may take up to three rows.

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Unit, split_unit};

use super::header::{ColumnRole, FlowColumn};
use crate::ReadOptions;
use crate::grid::{Grid, NumberColumn, TableScore, is_blank};

#[derive(Clone)]
pub struct FlowColumns {
    pub header_row: usize,
    pub first_data_row: usize,
    /// From left to right.
    pub all: Vec<FlowColumn>,
}

/// A blank cell in a header is taken to be merged with the cell on its left.
fn spanning_text(grid: &Grid, row: usize, index: usize) -> &str {
    (0..=index).rev().map(|index| grid.text(row, index)).find(|text| !text.is_empty()).unwrap_or_default()
}

/// Whether a row has only words, and at least one unit among them.
fn is_second_header_row(grid: &Grid, row: usize) -> bool {
    let is_word = |text: &str| split_unit(text).0.is_empty();
    let has_unit =
        |text: &str| Measure::Flow.unit_ending(text).is_some() || Measure::Pressure.unit_ending(text).is_some();
    row < grid.len() && grid.texts(row).all(is_word) && grid.texts(row).any(has_unit)
}

impl FlowColumns {
    /// The columns under the first of the top rows that looks most like a header.
    pub fn find(grid: &Grid, options: &ReadOptions) -> Option<Self> {
        grid.top_rows().rev().map(|row| Self::under(grid, row, options)).max_by_key(|columns| columns.score(grid))
    }

    fn under(grid: &Grid, row: usize, options: &ReadOptions) -> Self {
        let has_second_row = is_second_header_row(grid, row + 1);
        let last_row = row + usize::from(has_second_row);
        let mut all = Vec::new();
        for index in 0..grid.width(row).max(grid.width(last_row)) {
            let header = match grid.text(last_row, index) {
                below if has_second_row && !below.is_empty() => format!("{} {below}", spanning_text(grid, row, index)),
                _ => grid.text(row, index).to_owned(),
            };
            if let Some(column) = FlowColumn::new(index, header, options) {
                all.push(column);
            }
        }

        let mut columns = Self { header_row: row, first_data_row: last_row + 1, all };
        columns.add_group_titles(grid, options);
        columns.demote_corrected_before_final();
        columns
    }

    /// Tells repeated headers apart by the titles in the row above them.
    fn add_group_titles(&mut self, grid: &Grid, options: &ReadOptions) {
        let Some(above) = self.header_row.checked_sub(1) else { return };
        if grid.texts(above).filter(|text| !text.is_empty()).count() <= 1 {
            return;
        }
        let with_title = |column: &FlowColumn| {
            if self.all.iter().filter(|other| other.header == column.header).count() == 1 {
                return Some(column.clone());
            }
            let header = format!("{} {}", spanning_text(grid, above, column.index), column.header);
            FlowColumn::new(column.index, header, options)
        };
        self.all = self.all.iter().filter_map(with_title).collect();
    }

    /// Readings that were "adjusted" before the final ones are only one more round.
    fn demote_corrected_before_final(&mut self) {
        let Some(last_final) = self.all.iter().rposition(FlowColumn::is_final) else { return };
        for column in &mut self.all[..last_final] {
            if column.role == ColumnRole::Corrected {
                column.role = ColumnRole::Measured;
            }
        }
    }

    pub fn with_role(&self, role: ColumnRole) -> impl Iterator<Item = &FlowColumn> {
        self.all.iter().filter(move |column| column.role == role)
    }

    pub fn first(&self, role: ColumnRole) -> Option<FlowColumn> {
        self.with_role(role).next().cloned()
    }

    pub fn last(&self, role: ColumnRole) -> Option<FlowColumn> {
        self.with_role(role).last().cloned()
    }

    pub fn holds_numbers(&self, index: usize) -> bool {
        self.all.iter().any(|column| column.index == index && column.role.is_number())
    }

    /// Whether a reading and then a factor stand before this column, so that it is their product.
    pub fn follows_factor(&self, column: &FlowColumn) -> bool {
        let readings = || self.with_role(ColumnRole::Measured).chain(self.with_role(ColumnRole::Flow));
        self.with_role(ColumnRole::Factor)
            .any(|factor| factor.index < column.index && readings().any(|reading| reading.index < factor.index))
    }

    /// The directions that the headers name. If they name none, the list holds just None.
    pub fn directions(&self) -> Vec<Option<Direction>> {
        let mut named = vec![Some(Direction::Supply), Some(Direction::Exhaust)];
        named.retain(|&direction| self.all.iter().any(|column| column.direction == direction));
        if named.is_empty() { vec![None] } else { named }
    }

    /// The columns for one direction. A column that names no direction serves, unless one of its role names this one.
    pub fn for_direction(&self, direction: Option<Direction>) -> Self {
        let is_kept = |column: &FlowColumn| {
            let has_rival = self.with_role(column.role).any(|other| other.direction == direction);
            column.direction == direction || (column.direction.is_none() && !has_rival)
        };
        Self { all: self.all.iter().filter(|column| is_kept(column)).cloned().collect(), ..*self }
    }

    /// The columns of numbers, each with a unit that tells whether its numbers may run into the thousands.
    pub fn number_columns(&self) -> Vec<NumberColumn> {
        let mut columns = Vec::new();
        for column in self.all.iter().filter(|column| column.role.is_number()) {
            let unit = match column.role {
                ColumnRole::KFactor | ColumnRole::Factor => Unit::One,
                _ => column.unit.unwrap_or(Unit::CubicMetrePerHour),
            };
            columns.push(NumberColumn { index: column.index, unit });
        }
        columns
    }

    /// A row with only one cell, or with a bare number, is no header.
    pub fn score(&self, grid: &Grid) -> TableScore {
        let width = grid.width(self.header_row);
        let has_bare_number =
            grid.texts(self.header_row).any(|text| !text.is_empty() && split_unit(text) == (text, ""));
        let recognised = if width > 1 && !has_bare_number { self.all.len() } else { 0 };
        TableScore { rank: 0, recognised, tie_break: width }
    }

    /// Ranks a workbook's sheet by its readings. Final readings come first, then earlier ones, then empty columns.
    pub fn rank_by_readings(&self, grid: &Grid) -> usize {
        let is_filled = |role: ColumnRole| {
            let mut indices = self.with_role(role).map(|column| column.index);
            indices.any(|index| (self.first_data_row..grid.len()).any(|row| !is_blank(grid.text(row, index))))
        };
        if is_filled(ColumnRole::Measured) || is_filled(ColumnRole::Corrected) {
            // The schedule in this program's own report only repeats the readings of its commissioning sheet.
            let is_schedule = grid.texts(self.header_row).any(|text| text == "from" || text == "from_node");
            return if is_schedule { 5 } else { 6 };
        }
        let has = |role: ColumnRole| self.with_role(role).next().is_some();
        let for_earlier = if is_filled(ColumnRole::Earlier) { 3 } else { usize::from(has(ColumnRole::Earlier)) };
        for_earlier + usize::from(has(ColumnRole::Measured) || has(ColumnRole::Corrected))
    }
}

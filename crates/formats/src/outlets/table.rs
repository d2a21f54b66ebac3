//! Reads the rows of a table of flows: what each row names, and its numbers in their units.

use std::collections::HashSet;

use airsplit_model::network::{Project, SystemId, matching_key};
use airsplit_model::note::Note;
use airsplit_model::statistics::median;
use airsplit_model::units::{Measure, Quantity, Unit};

use super::OutletFlow;
use super::columns::FlowColumns;
use super::error::FlowTableError;
use super::header::{ColumnRole, FlowColumn};
use super::names::{NameIndex, OutletId};
use crate::error::shortened;
use crate::grid::{Grid, GridError, NumberColumn, NumberReader, is_total};
use crate::{FileQuestion, ReadOptions};

/// In SI. No flow, pressure or factor of a terminal is larger.
const LARGEST_VALUE: f64 = 1e5;
const COMMON_FLOW_UNITS: [Unit; 4] =
    [Unit::CubicMetrePerHour, Unit::LitrePerSecond, Unit::CubicFootPerMinute, Unit::CubicMetrePerSecond];
/// A table's design flows are in a unit if that brings them within this share of the project's design flows.
const UNIT_TOLERANCE: f64 = 0.1;

/// The rows that name outlets or rooms, or that should.
pub struct NamedRows {
    /// The index of the column with the names.
    pub name_column: usize,
    pub rows: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct OutletRow {
    pub row: usize,
    pub outlet: OutletId,
}

/// The state of the reading of one table.
pub struct FlowTable<'a> {
    pub project: &'a Project,
    pub options: &'a ReadOptions,
    pub grid: &'a Grid,
    /// The columns that are being read. They are narrowed down to one direction and one rate at a time.
    pub columns: FlowColumns,
    pub reader: NumberReader<'a>,
    /// The unit of a flow where nothing in the table names one.
    pub usual_unit: Unit,
    pub notes: Vec<Note>,
    pub question: Option<FileQuestion>,
}

impl FlowTable<'_> {
    /// A question is dropped if a problem has come before it, since the problem may be its cause.
    pub fn ask(&mut self, question: FileQuestion) {
        if self.reader.problems.is_empty() {
            self.question.get_or_insert(question);
        }
    }

    pub fn ask_for_unit(&mut self, column: &FlowColumn, doubt: &str) {
        let measure = if column.role == ColumnRole::Pressure { Measure::Pressure } else { Measure::Flow };
        self.ask(FileQuestion::unit(&column.header, doubt, measure));
    }

    /// Reads something that is not needed. Returns it with whether all its cells could be read, and records no problem.
    pub fn try_reading<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let problem_count = self.reader.problems.len();
        let value = read(self);
        let is_readable = self.reader.problems.len() == problem_count;
        self.reader.problems.truncate(problem_count);
        (value, is_readable)
    }

    /// None for a blank cell.
    pub fn number<Q: Quantity>(&mut self, row: usize, column: &FlowColumn, unit: Unit) -> Option<Q> {
        let value: Q = self.reader.optional(row, NumberColumn { index: column.index, unit }, &column.header)?;
        // The pressure at an extract terminal is below zero.
        let may_be_negative = Q::MEASURE == Measure::Pressure;
        if (value.si() < 0.0 && !may_be_negative) || value.si().abs() > LARGEST_VALUE {
            self.reader.refuse(row, FlowTableError::OutOfRange { header: column.header.clone() });
        }
        Some(value)
    }

    /// The flows of those rows that are not blank in this column.
    pub fn flows(&mut self, rows: &[OutletRow], column: &FlowColumn, unit: Unit) -> Vec<OutletFlow> {
        let mut flows = Vec::new();
        for &OutletRow { row, outlet } in rows {
            if let Some(flow) = self.number(row, column, unit) {
                flows.push(OutletFlow { outlet, flow });
            }
        }
        flows
    }

    /// Finds the column that has most of these names. Among equals, a column that is headed with `role` is preferred,
    /// and then the leftmost.
    pub fn named_rows<T: Copy + PartialEq>(&self, names: &NameIndex<T>, role: ColumnRole) -> Option<NamedRows> {
        let data_rows = self.columns.first_data_row..self.grid.len();
        let known_name_count = |index: usize| {
            let texts = data_rows.clone().map(|row| self.grid.text(row, index));
            texts.filter(|text| names.contains(text)).collect::<HashSet<&str>>().len()
        };
        let has_role = |index: usize| self.columns.with_role(role).any(|column| column.index == index);
        let candidates =
            (0..self.grid.width(self.columns.header_row)).filter(|&index| !self.columns.holds_numbers(index));
        let name_column = candidates.rev().max_by_key(|&index| (known_name_count(index), has_role(index)))?;
        if known_name_count(name_column) == 0 {
            return None;
        }

        let is_listed = |row: usize| {
            names.contains(self.grid.text(row, name_column))
                || self.grid.is_error(row, name_column)
                || self.lists_a_flow(row, name_column)
        };
        Some(NamedRows { name_column, rows: data_rows.filter(|&row| is_listed(row)).collect() })
    }

    /// Whether a row has a number, and is no repeated header, total or comment.
    fn lists_a_flow(&self, row: usize, name_column: usize) -> bool {
        let grid = self.grid;
        let mut numbers = self.columns.all.iter().filter(|column| column.role.is_number());
        numbers.any(|column| grid.text(row, column.index).bytes().any(|byte| byte.is_ascii_digit()))
            && grid.text(row, name_column) != grid.text(self.columns.header_row, name_column)
            && !grid.texts(row).any(is_total)
            && !grid.text(row, 0).starts_with("# ")
    }

    /// Whether the row names this system, by its name or by its label.
    pub fn names_system(&self, row: usize, system: SystemId) -> bool {
        let Some(column) = self.columns.with_role(ColumnRole::System).next() else { return false };
        let named = matching_key(self.grid.text(row, column.index));
        named == matching_key(&self.project[system].name) || named == matching_key(&self.project.label(system))
    }

    /// Refuses a row whose name cannot be trusted. Returns whether it did.
    pub fn refuse_flawed_name(&mut self, row: usize, name_column: usize) -> bool {
        let Some(flaw) = self.grid.flaw(row, name_column) else { return false };
        self.reader.refuse(row, GridError::FlawedRow(flaw));
        true
    }

    /// Finds the outlet that each row names.
    pub fn outlet_rows(&mut self, names: &NameIndex<OutletId>, named: &NamedRows) -> Vec<OutletRow> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for &row in &named.rows {
            if self.refuse_flawed_name(row, named.name_column) {
                continue;
            }
            let name = self.grid.text(row, named.name_column);
            match names.find_among_namesakes(name, |outlet| self.names_system(row, outlet.system)) {
                Ok(outlet) if seen.insert(outlet) => found.push(OutletRow { row, outlet }),
                Ok(_) => self.reader.refuse(row, FlowTableError::RepeatedOutlet),
                Err(error) => self.reader.refuse(row, error),
            }
        }
        found
    }

    /// The median of these flows, each as a share of its outlet's design flow in the project.
    pub fn median_share_of_design(&self, flows: &[OutletFlow]) -> Option<f64> {
        let mut shares = Vec::new();
        for listed in flows {
            if let Some(design) = listed.outlet.design_flow_in(self.project)
                && design.0 > 0.0
            {
                shares.push(listed.flow / design);
            }
        }
        median(&mut shares)
    }

    /// The unit of another column of flows, or else the unit in a title, or else the unit in which the table's design
    /// flows are those of the project.
    pub fn implied_flow_unit(&mut self, rows: &[OutletRow]) -> Option<Unit> {
        let holds_flows =
            |role: ColumnRole| !matches!(role, ColumnRole::Pressure | ColumnRole::KFactor | ColumnRole::Factor);
        if let Some(unit) =
            self.columns.all.iter().filter(|column| holds_flows(column.role)).find_map(|column| column.unit)
        {
            return Some(unit);
        }
        for row in 0..self.columns.header_row {
            if let Some(&unit) = Measure::Flow.units_mentioned(&self.grid.prose(row)).first() {
                return Some(unit);
            }
        }

        let designs = self.columns.first(ColumnRole::Design)?;
        COMMON_FLOW_UNITS.into_iter().find(|&unit| {
            let (flows, _) = self.try_reading(|table| table.flows(rows, &designs, unit));
            self.median_share_of_design(&flows).is_some_and(|share| (share - 1.0).abs() < UNIT_TOLERANCE)
        })
    }

    /// Whether a column has bare numbers under a header with no unit.
    pub fn lacks_unit(&self, column: &FlowColumn) -> bool {
        let mut texts = (self.columns.first_data_row..self.grid.len()).map(|row| self.grid.text(row, column.index));
        column.unit.is_none() && texts.any(|text| text.ends_with(|last: char| last.is_ascii_digit()))
    }

    /// The unit to read a column of flows in. A note says so if the unit is assumed.
    pub fn flow_unit(&mut self, column: &FlowColumn, rows: &[OutletRow]) -> Unit {
        if !self.lacks_unit(column) {
            return column.unit.unwrap_or(self.usual_unit);
        }
        let unit = self.implied_flow_unit(rows).unwrap_or(self.usual_unit);
        let header = shortened(&column.header);
        self.notes
            .push(Note::remark(format!("The column \"{header}\" names no unit, so it was read as {}.", unit.symbol())));
        unit
    }

    /// The columns with this role that are filled in any of these rows.
    pub fn filled_columns(&self, role: ColumnRole, rows: &[usize]) -> Vec<FlowColumn> {
        let is_filled = |column: &FlowColumn| rows.iter().any(|&row| self.grid.is_given(row, column.index));
        self.columns.with_role(role).filter(|column| is_filled(column)).cloned().collect()
    }
}

pub fn row_indices(rows: &[OutletRow]) -> Vec<usize> {
    rows.iter().map(|listed| listed.row).collect()
}

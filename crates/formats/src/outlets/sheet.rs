//! The rows of such a table: what each names, and its numbers in their units.

use std::collections::HashSet;

use airsplit_model::network::{Project, SystemId, folded};
use airsplit_model::note::Note;
use airsplit_model::statistics::median;
use airsplit_model::units::{Flow, Measure, Quantity, Unit};

use super::columns::{Column, Columns, Role};
use super::names::{Names, Outlet};
use crate::error::shortened;
use crate::grid::{CellReader, Numbers, is_blank, is_total};
use crate::{Question, ReadOptions};

const USUAL_UNITS: [Unit; 4] =
    [Unit::CubicMetrePerHour, Unit::LitrePerSecond, Unit::CubicFootPerMinute, Unit::CubicMetrePerSecond];

/// Rows that name something, by the column with the names.
pub type NamedRows = (usize, Vec<usize>);

pub struct Sheet<'a> {
    pub project: &'a Project,
    pub options: &'a ReadOptions,
    pub columns: Columns,
    pub reader: CellReader<'a>,
    /// What a flow is in where nothing says.
    pub usual: Unit,
    pub notes: Vec<Note>,
    pub question: Option<Question>,
}

impl Sheet<'_> {
    pub fn refuse(&mut self, row: usize, cause: &str) {
        self.reader.refuse(row, cause);
    }

    /// Any other problem comes first, since it may be the cause.
    pub fn ask(&mut self, question: Question) {
        if self.reader.problems.is_empty() && self.question.is_none() {
            self.question = Some(question);
        }
    }

    pub fn ask_unit(&mut self, column: &Column, doubt: &str) {
        let measure = if column.role == Role::Pressure { Measure::Pressure } else { Measure::Flow };
        self.ask(Question::unit(&column.header, doubt, measure));
    }

    pub fn is_given(&self, row: usize, column: &Column) -> bool {
        !is_blank(self.reader.grid.cell(row, column.index).text) || self.reader.grid.flaw(row, column.index).is_some()
    }

    pub fn number<Q: Quantity>(&mut self, row: usize, column: &Column, unit: Unit) -> Option<Q> {
        let numbers = Numbers { index: column.index, unit };
        let value: Q = self.is_given(row, column).then(|| self.reader.read(row, numbers, &column.header))?;
        // A pressure is below zero on an extract terminal.
        if (value.si() < 0.0 && Q::MEASURE != Measure::Pressure) || value.si().abs() > 1e5 {
            self.refuse(row, &format!("{}: this cannot be a flow or a reading", shortened(&column.header)));
        }
        Some(value)
    }

    /// The column in which most rows name one of `names`, with each row that is no title or total.
    pub fn named_rows<T: Copy + PartialEq>(&self, names: &Names<T>, role: Role) -> Option<NamedRows> {
        let (grid, columns) = (self.reader.grid, &self.columns);
        let holds_numbers = |index: usize| columns.all.iter().any(|it| it.index == index && it.role.is_number());
        let rows = || columns.first_data_row..grid.len();
        let merit = |&index: &usize| {
            let known: HashSet<&str> =
                rows().map(|row| grid.cell(row, index).text).filter(|it| !names.all(it).is_empty()).collect();
            (known.len(), columns.with(role).any(|column| column.index == index))
        };
        let best = (0..grid.width(columns.row)).rev().filter(|&index| !holds_numbers(index)).max_by_key(merit)?;
        let is_listed = |&row: &usize| {
            let name = grid.cell(row, best).text;
            let has_number = |index: usize| {
                holds_numbers(index) && grid.cell(row, index).text.contains(|c: char| c.is_ascii_digit())
            };
            !names.all(name).is_empty()
                || grid.is_error(row, best)
                || ((0..grid.width(row)).any(has_number)
                    && name != grid.cell(columns.row, best).text
                    && !grid.texts(row).any(is_total)
                    && !grid.cell(row, 0).text.starts_with("# "))
        };
        (merit(&best).0 > 0).then(|| (best, rows().filter(is_listed).collect()))
    }

    pub fn names_system(&self, row: usize, system: SystemId) -> bool {
        let Some(column) = self.columns.with(Role::System).next() else { return false };
        let named = folded(self.reader.grid.cell(row, column.index).text);
        [&self.project[system].name, &self.project.label(system)].iter().any(|own| folded(own) == named)
    }

    pub fn outlets(&mut self, names: &Names<Outlet>, (index, rows): NamedRows) -> Vec<(usize, Outlet)> {
        let (grid, mut seen, mut found) = (self.reader.grid, HashSet::new(), Vec::new());
        for row in rows {
            match names.one(grid.cell(row, index).text, |(system, _)| self.names_system(row, system)) {
                _ if let Some(flaw) = grid.flaw(row, index) => self.refuse(row, flaw),
                Ok(outlet) if !seen.insert(outlet) => self.refuse(row, "an earlier row names the same outlet"),
                Ok(outlet) => found.push((row, outlet)),
                Err(cause) => self.refuse(row, &cause),
            }
        }
        found
    }

    /// The middle of the shares that these flows are of their outlets' design flows.
    pub fn share(&self, flows: &[(Outlet, Flow)]) -> Option<f64> {
        let share = |&((system, id), flow): &(Outlet, Flow)| {
            Some(flow / self.project[system].network.operation(id).design.filter(|it| it.0 > 0.0)?)
        };
        median(&mut flows.iter().filter_map(share).collect::<Vec<f64>>())
    }

    pub fn flows(&mut self, rows: &[(usize, Outlet)], column: &Column, unit: Unit) -> Vec<(Outlet, Flow)> {
        rows.iter().filter_map(|&(row, outlet)| Some((outlet, self.number(row, column, unit)?))).collect()
    }

    /// That of another column of flows, of a title, or the one in which the table's design flows are the project's.
    pub fn sheets_unit(&mut self, rows: &[(usize, Outlet)]) -> Option<Unit> {
        let (grid, columns) = (self.reader.grid, self.columns.clone());
        let of_column = columns
            .all
            .iter()
            .filter(|it| !matches!(it.role, Role::Pressure | Role::KFactor | Role::Factor))
            .find_map(|it| it.unit);
        let of_title = || (0..columns.row).flat_map(|row| Measure::Flow.units_mentioned(&grid.prose(row))).next();
        let known = self.reader.problems.len();
        let of_design = USUAL_UNITS.into_iter().find(|&unit| {
            let designs = columns.with(Role::Design).next().map(|column| self.flows(rows, column, unit));
            designs.and_then(|it| self.share(&it)).is_some_and(|share| (share - 1.0).abs() < 0.1)
        });
        self.reader.problems.truncate(known);
        of_column.or_else(of_title).or(of_design)
    }

    pub fn unit_of(&mut self, column: &Column, rows: &[(usize, Outlet)]) -> Unit {
        let grid = self.reader.grid;
        let mut cells = (self.columns.first_data_row..grid.len()).map(|row| grid.cell(row, column.index).text);
        let has_bare = cells.any(|text| text.ends_with(|c: char| c.is_ascii_digit()));
        if let Some(unit) = column.unit.or((!has_bare).then_some(self.usual)) {
            return unit;
        }
        let unit = self.sheets_unit(rows).unwrap_or(self.usual);
        let text =
            format!("The column \"{}\" names no unit, so it was read as {}.", shortened(&column.header), unit.symbol());
        self.notes.push(Note::remark(text));
        unit
    }
}

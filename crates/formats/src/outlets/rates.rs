//! A table that lists several rates, such as trickle and boost, side by side or under each other. One is read.

use std::collections::HashSet;

use airsplit_model::network::{ROUNDING, folded};
use airsplit_model::note::Note;
use airsplit_model::units::Flow;

use super::columns::{Column, Role};
use super::names::Outlet;
use super::sheet::{NamedRows, Sheet};
use crate::error::shortened;
use crate::grid::{column_letters, is_blank};
use crate::question::ask_by_name;
use crate::{Answer, FileError};

/// The columns of one rate.
struct Rate {
    name: String,
    columns: Vec<Column>,
}

impl Sheet<'_> {
    fn ask_rate(&mut self, text: &str, names: &[String], labels: &[String]) -> Result<usize, FileError> {
        let chosen = ask_by_name(self.options.rate.as_deref(), text, names, labels, Answer::Rate)?;
        self.notes.push(Note::remark(format!("Of the table's rates, \"{}\" was read.", labels[chosen])));
        Ok(chosen)
    }

    /// Where each name has a row for each rate, keeps the rows of one.
    pub fn rows_of_one_rate(&mut self, (index, rows): NamedRows) -> Result<NamedRows, FileError> {
        let grid = self.reader.grid;
        let Some(column) = self.columns.with(Role::Rate).next().map(|it| it.index) else { return Ok((index, rows)) };
        let rate = |row: usize| grid.cell(row, column).text;
        let mut seen: HashSet<String> = HashSet::new();
        let names: Vec<String> =
            rows.iter().map(|&row| rate(row).to_owned()).filter(|it| seen.insert(folded(it))).collect();
        let alone: HashSet<&str> = rows.iter().map(|&row| grid.cell(row, index).text).collect();
        let with_rate: HashSet<_> = rows.iter().map(|&row| (grid.cell(row, index).text, folded(rate(row)))).collect();
        if with_rate.len() == alone.len() || names.iter().any(|name| is_blank(name)) {
            return Ok((index, rows));
        }
        let labels: Vec<String> = names.iter().map(|name| shortened(name)).collect();
        let text = format!("The table lists {} rates. Which is to be read?", names.len());
        let chosen = folded(&names[self.ask_rate(&text, &names, &labels)?]);
        Ok((index, rows.into_iter().filter(|&row| folded(rate(row)) == chosen).collect()))
    }

    fn filled(&self, role: Role, rows: &[usize]) -> Vec<Column> {
        self.columns.with(role).filter(|it| rows.iter().any(|&row| self.is_given(row, it))).cloned().collect()
    }

    /// None unless all its cells can be read, in a unit that is known.
    fn flows_in(&mut self, column: &Column, rows: &[usize]) -> Option<Vec<Option<Flow>>> {
        let (unit, error) = (column.unit?, std::mem::take(&mut self.reader.problems));
        let flows: Vec<Option<Flow>> = rows.iter().map(|&row| self.number(row, column, unit)).collect();
        std::mem::replace(&mut self.reader.problems, error).is_empty().then_some(flows)
    }

    fn agrees(&mut self, column: &Column, rows: &[usize], others: &[Option<Flow>], share: f64) -> bool {
        let are_alike = |pair: (&Option<Flow>, &Option<Flow>)| match pair {
            (Some(one), Some(other)) => (*one - *other).0.abs() <= share * other.0,
            (one, _) => one.is_none(),
        };
        self.flows_in(column, rows).is_some_and(|flows| flows.iter().zip(others).all(are_alike))
    }

    /// Drops each column that only repeats an earlier one, perhaps in another unit.
    fn distinct(&mut self, columns: Vec<Column>, rows: &[usize]) -> Vec<Column> {
        let mut kept: Vec<(Column, Option<Vec<Option<Flow>>>)> = Vec::new();
        for column in columns {
            let repeats = |(earlier, flows): &(Column, Option<Vec<Option<Flow>>>)| {
                let share = if earlier.unit == column.unit { 0.0 } else { ROUNDING };
                flows.as_ref().is_some_and(|flows| self.agrees(&column, rows, flows, share))
            };
            if !kept.iter().any(repeats) {
                let flows = self.flows_in(&column, rows);
                kept.push((column, flows));
            }
        }
        kept.into_iter().map(|(column, _)| column).collect()
    }

    /// Each column is a rate of its own.
    fn one_each(&self, columns: Vec<Column>) -> Vec<Rate> {
        let name = |column: &Column| {
            let is_unique = |key: fn(&Column) -> &String| {
                !key(column).is_empty()
                    && columns.iter().filter(|it| folded(key(it)) == folded(key(column))).count() == 1
            };
            if is_unique(|it| &it.rate) {
                column.rate.clone()
            } else if is_unique(|it| &it.header) {
                column.header.clone()
            } else {
                column_letters(column.index)
            }
        };
        columns.iter().map(|column| Rate { name: name(column), columns: vec![column.clone()] }).collect()
    }

    fn ask_column(&mut self, what: &str, rates: &[Rate]) -> Result<usize, FileError> {
        let names: Vec<String> = rates.iter().map(|rate| rate.name.clone()).collect();
        let label = |rate: &Rate| {
            let column = &rate.columns[rate.columns.len() - 1];
            match rate.name == column_letters(column.index) {
                true => format!("{}, in column {}", shortened(&column.header), rate.name),
                false => shortened(&column.header),
            }
        };
        let text = format!("The table has {} columns of {what}. Which is to be read?", rates.len());
        self.ask_rate(&text, &names, &rates.iter().map(label).collect::<Vec<String>>())
    }

    /// The one column of design flows.
    pub fn design_column(&mut self, rows: &[usize]) -> Result<Option<Column>, FileError> {
        let mut columns = [Role::Design, Role::Flow].map(|role| self.filled(role, rows)).concat();
        // Beside a design flow, a mere "Flow" or a limit is no other rate.
        if columns.iter().any(|it| it.role == Role::Design) {
            columns.retain(|it| it.role == Role::Design || !(it.rate.is_empty() || it.is_derived()));
        }
        let columns = self.distinct(columns, rows);
        let mut rates = self.one_each(columns);
        let chosen = if rates.len() > 1 { self.ask_column("design flows", &rates)? } else { 0 };
        Ok(rates.get_mut(chosen).and_then(|rate| rate.columns.pop()))
    }

    /// The column of design flows that goes with a rate's readings: by its name, or else the nearest to their left.
    fn design_of(&self, rate: &Rate) -> Option<Column> {
        let (designs, own) = (|| self.columns.with(Role::Design), &rate.columns[0]);
        let by_name: Vec<&Column> = designs().filter(|it| folded(&it.rate) == folded(&own.rate)).collect();
        match by_name[..] {
            [only] => Some(only.clone()),
            _ => designs().filter(|it| it.index < own.index).last().cloned(),
        }
    }

    /// Columns of readings that differ only by a number or a date are rounds of one rate, unless each has its own design.
    fn rates_of_readings(&mut self, rows: &[usize], designs: &[Option<Flow>]) -> Vec<Rate> {
        let roles = [Role::Corrected, Role::Measured, Role::Flow, Role::Earlier, Role::Pressure];
        let Some(mut columns) = roles.into_iter().map(|role| self.filled(role, rows)).find(|it| !it.is_empty()) else {
            return Vec::new();
        };
        // A column of flows whose heading is not known may be the readings, corrected.
        if columns[0].role == Role::Measured {
            columns
                .extend(self.filled(Role::Flow, rows).into_iter().filter(|it| !it.rate.is_empty() && !it.is_derived()));
        }
        if columns.len() > 1 {
            columns.retain(|it| it.role != Role::Flow || !self.agrees(it, rows, designs, 1e-6));
        }
        let columns = self.distinct(columns, rows);
        let own_designs = self.filled(Role::Design, rows);
        if columns.len() > 1 && self.distinct(own_designs, rows).len() == columns.len() {
            return self.one_each(columns);
        }
        let mut rates: Vec<Rate> = Vec::new();
        let key = |column: &Column| if column.is_round() { String::new() } else { folded(&column.rate) };
        for column in columns {
            match rates.iter_mut().find(|rate| key(&rate.columns[0]) == key(&column)) {
                Some(rate) => rate.columns.push(column),
                None => {
                    let name = if column.is_round() { column.header.clone() } else { column.rate.clone() };
                    rates.push(Rate { name, columns: vec![column] });
                }
            }
        }
        rates
    }

    /// Drops the columns of all rates but one. There is no doubt if just one was designed for the project's flows.
    pub fn keep_one_rate(&mut self, named: &[(usize, Outlet)]) -> Result<(), FileError> {
        let rows: Vec<usize> = named.iter().map(|&(row, _)| row).collect();
        let designs: Vec<Option<Flow>> =
            named.iter().map(|&(_, (system, id))| self.project[system].network.operation(id).design).collect();
        let rates = self.rates_of_readings(&rows, &designs);
        if rates.len() < 2 {
            return Ok(());
        }
        let own_designs: Vec<Option<Column>> = rates.iter().map(|rate| self.design_of(rate)).collect();
        let matching: Vec<usize> = (0..rates.len())
            .filter(|&at| own_designs[at].as_ref().is_some_and(|column| self.agrees(column, &rows, &designs, ROUNDING)))
            .collect();
        let chosen = match matching[..] {
            [only] if self.options.rate.is_none() && own_designs.iter().all(Option::is_some) => {
                let name = shortened(&rates[only].name);
                self.notes
                    .push(Note::remark(format!("The rate \"{name}\" has the project's design flows, so it was read.")));
                only
            }
            _ => self.ask_column("readings", &rates)?,
        };
        let holds = |rate: &Rate, column: &Column| rate.columns.iter().any(|it| it.index == column.index);
        let is_named =
            |rate: &Rate, column: &Column| !column.rate.is_empty() && folded(&column.rate) == folded(&rate.name);
        let (rate, design) = (&rates[chosen], &own_designs[chosen]);
        self.columns.all.retain(|column| match (column.role, design) {
            _ if holds(rate, column) => true,
            (Role::Design, Some(design)) => column.index == design.index,
            (role, _) if role == rate.columns[0].role || role == Role::Flow => false,
            _ => is_named(rate, column) || !rates.iter().any(|other| holds(other, column) || is_named(other, column)),
        });
        Ok(())
    }
}

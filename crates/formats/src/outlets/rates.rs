//! Chooses one rate where a table lists several, such as trickle and boost. The rates may stand side by side in
//! columns, or under each other in rows.

use std::collections::HashSet;

use airsplit_model::network::{FLOW_ROUNDING, matching_key};
use airsplit_model::note::Note;
use airsplit_model::units::Flow;

use super::header::{ColumnRole, FlowColumn};
use super::readings::SAME_FLOW;
use super::table::{FlowTable, NamedRows, OutletRow, row_indices};
use crate::error::shortened;
use crate::grid::{column_letters, is_blank};
use crate::question::NamedChoice;
use crate::{FileAnswer, FileQuestion};

/// The columns of one rate. There is at least one, and there are more for several rounds of readings.
struct RateColumns {
    name: String,
    columns: Vec<FlowColumn>,
}

impl RateColumns {
    /// Makes each column a rate of its own, named by the shortest thing that tells it from the others.
    fn one_for_each(columns: &[FlowColumn]) -> Vec<Self> {
        let rates: Vec<String> = columns.iter().map(|column| matching_key(&column.rate)).collect();
        let headers: Vec<String> = columns.iter().map(|column| matching_key(&column.header)).collect();
        let is_unique = |text: &str, all: &[String]| {
            !text.is_empty() && all.iter().filter(|other| **other == matching_key(text)).count() == 1
        };

        let mut found = Vec::new();
        for column in columns {
            let name = if is_unique(&column.rate, &rates) {
                column.rate.clone()
            } else if is_unique(&column.header, &headers) {
                column.header.clone()
            } else {
                column_letters(column.index)
            };
            found.push(Self { name, columns: vec![column.clone()] });
        }
        found
    }

    /// Groups the columns by the rate that they name. Columns that name only a round belong to one rate.
    fn by_named_rate(columns: Vec<FlowColumn>) -> Vec<Self> {
        let key = |column: &FlowColumn| if column.is_round() { String::new() } else { matching_key(&column.rate) };
        let mut rates: Vec<Self> = Vec::new();
        for column in columns {
            if let Some(rate) = rates.iter_mut().find(|rate| key(&rate.columns[0]) == key(&column)) {
                rate.columns.push(column);
            } else {
                let name = if column.is_round() { column.header.clone() } else { column.rate.clone() };
                rates.push(Self { name, columns: vec![column] });
            }
        }
        rates
    }

    fn label(&self) -> String {
        let column = &self.columns[self.columns.len() - 1];
        let header = shortened(&column.header);
        if self.name == column_letters(column.index) { format!("{header}, in column {}", self.name) } else { header }
    }

    fn has(&self, column: &FlowColumn) -> bool {
        self.columns.iter().any(|own| own.index == column.index)
    }

    fn is_named_by(&self, column: &FlowColumn) -> bool {
        !column.rate.is_empty() && matching_key(&column.rate) == matching_key(&self.name)
    }
}

impl FlowTable<'_> {
    /// Where a name has one row for each rate, keeps the rows of one rate.
    pub fn keep_rows_of_one_rate(&mut self, named: &mut NamedRows) -> Result<(), FileQuestion> {
        let grid = self.grid;
        let Some(rate_column) = self.columns.first(ColumnRole::Rate) else { return Ok(()) };
        let mut rates = Vec::new();
        let mut folded_rates = HashSet::new();
        let mut names = HashSet::new();
        let mut names_with_rates = HashSet::new();
        for &row in &named.rows {
            let name = grid.text(row, named.name_column);
            let rate = grid.text(row, rate_column.index);
            if folded_rates.insert(matching_key(rate)) {
                rates.push(rate.to_owned());
            }
            names.insert(name);
            names_with_rates.insert((name, matching_key(rate)));
        }
        if names_with_rates.len() == names.len() || rates.iter().any(|rate| is_blank(rate)) {
            return Ok(());
        }

        let labels: Vec<String> = rates.iter().map(|rate| shortened(rate)).collect();
        let text = format!("The table lists {} rates. Which is to be read?", rates.len());
        let chosen = matching_key(&rates[self.choose_rate(&text, &rates, &labels)?]);
        named.rows.retain(|&row| matching_key(grid.text(row, rate_column.index)) == chosen);
        Ok(())
    }

    /// The column of design flows, or the one of several that the user has chosen.
    pub fn design_column(&mut self, rows: &[usize]) -> Result<Option<FlowColumn>, FileQuestion> {
        let mut columns = self.filled_columns(ColumnRole::Design, rows);
        let mut other_flows = self.filled_columns(ColumnRole::Flow, rows);
        // Beside a design flow, a mere "Flow" or a limit is no other rate.
        if !columns.is_empty() {
            other_flows.retain(FlowColumn::may_be_other_rate);
        }
        columns.extend(other_flows);

        let mut columns = self.without_repeats(columns, rows);
        if columns.len() <= 1 {
            return Ok(columns.pop());
        }
        let chosen = self.choose_columns("design flows", &RateColumns::one_for_each(&columns))?;
        Ok(Some(columns.swap_remove(chosen)))
    }

    /// Where the readings of several rates stand side by side, drops the columns of all rates but one.
    pub fn keep_columns_of_one_rate(&mut self, outlet_rows: &[OutletRow]) -> Result<(), FileQuestion> {
        let rows = row_indices(outlet_rows);
        let project_flows: Vec<Option<Flow>> =
            outlet_rows.iter().map(|listed| listed.outlet.design_flow_in(self.project)).collect();
        let rates = self.rates_of_readings(&rows, &project_flows);
        if rates.len() < 2 {
            return Ok(());
        }

        // There is no doubt if each rate has its design flows, and just one has those of the project.
        let designs: Vec<Option<FlowColumn>> = rates.iter().map(|rate| self.design_column_of(rate)).collect();
        let mut matching = Vec::new();
        for (index, design) in designs.iter().enumerate() {
            if design.as_ref().is_some_and(|column| self.agrees(column, &rows, &project_flows, FLOW_ROUNDING)) {
                matching.push(index);
            }
        }
        let chosen = match matching[..] {
            [only] if self.options.rate.is_none() && designs.iter().all(Option::is_some) => {
                let name = shortened(&rates[only].name);
                let text = format!("The rate \"{name}\" has the project's design flows, so it was read.");
                self.notes.push(Note::remark(text));
                only
            }
            _ => self.choose_columns("readings", &rates)?,
        };

        self.columns.all.retain(|column| serves_rate(column, &rates[chosen], designs[chosen].as_ref(), &rates));
        Ok(())
    }

    /// Columns of readings that differ only by a number or a date are rounds of one rate, unless each has its own
    /// design flows.
    fn rates_of_readings(&mut self, rows: &[usize], project_flows: &[Option<Flow>]) -> Vec<RateColumns> {
        let roles =
            [ColumnRole::Corrected, ColumnRole::Measured, ColumnRole::Flow, ColumnRole::Earlier, ColumnRole::Pressure];
        let mut by_role = roles.into_iter().map(|role| self.filled_columns(role, rows));
        let Some(mut columns) = by_role.find(|columns| !columns.is_empty()) else { return Vec::new() };

        // A column of flows whose header is not known may be the readings, corrected.
        if columns[0].role == ColumnRole::Measured {
            columns
                .extend(self.filled_columns(ColumnRole::Flow, rows).into_iter().filter(FlowColumn::may_be_other_rate));
        }
        // Such a column may also just repeat the project's design flows.
        if columns.len() > 1 {
            columns.retain(|column| {
                column.role != ColumnRole::Flow || !self.agrees(column, rows, project_flows, SAME_FLOW)
            });
        }

        let columns = self.without_repeats(columns, rows);
        let designs = self.filled_columns(ColumnRole::Design, rows);
        if columns.len() > 1 && self.without_repeats(designs, rows).len() == columns.len() {
            RateColumns::one_for_each(&columns)
        } else {
            RateColumns::by_named_rate(columns)
        }
    }

    /// The design flows that go with a rate's readings: those that name the same rate, or else the nearest to the left.
    fn design_column_of(&self, rate: &RateColumns) -> Option<FlowColumn> {
        let readings = &rate.columns[0];
        let designs = || self.columns.with_role(ColumnRole::Design);
        let same_rate: Vec<&FlowColumn> =
            designs().filter(|design| matching_key(&design.rate) == matching_key(&readings.rate)).collect();
        match same_rate[..] {
            [only] => Some(only.clone()),
            _ => designs().filter(|design| design.index < readings.index).last().cloned(),
        }
    }

    /// A column's flow in each row. None unless its unit is named and all its cells can be read.
    fn flows_by_row(&mut self, column: &FlowColumn, rows: &[usize]) -> Option<Vec<Option<Flow>>> {
        let unit = column.unit?;
        let (flows, is_readable) =
            self.try_reading(|table| rows.iter().map(|&row| table.number(row, column, unit)).collect());
        if is_readable { Some(flows) } else { None }
    }

    /// Whether each flow that a column has is within `share` of the expected flow of its row.
    fn agrees(&mut self, column: &FlowColumn, rows: &[usize], expected: &[Option<Flow>], share: f64) -> bool {
        let Some(flows) = self.flows_by_row(column, rows) else { return false };
        flows.iter().zip(expected).all(|pair| match pair {
            (None, _) => true,
            (Some(_), None) => false,
            (&Some(flow), &Some(expected)) => (flow - expected).0.abs() <= share * expected.0,
        })
    }

    /// Drops each column that only repeats an earlier column, perhaps in another unit.
    fn without_repeats(&mut self, columns: Vec<FlowColumn>, rows: &[usize]) -> Vec<FlowColumn> {
        let mut kept: Vec<FlowColumn> = Vec::new();
        for column in columns {
            if !kept.iter().any(|earlier| self.repeats(&column, earlier, rows)) {
                kept.push(column);
            }
        }
        kept
    }

    fn repeats(&mut self, column: &FlowColumn, earlier: &FlowColumn, rows: &[usize]) -> bool {
        let Some(earlier_flows) = self.flows_by_row(earlier, rows) else { return false };
        let share = if column.unit == earlier.unit { 0.0 } else { FLOW_ROUNDING };
        self.agrees(column, rows, &earlier_flows, share)
    }

    /// `content` says what the columns hold.
    fn choose_columns(&mut self, content: &str, rates: &[RateColumns]) -> Result<usize, FileQuestion> {
        let names: Vec<String> = rates.iter().map(|rate| rate.name.clone()).collect();
        let labels: Vec<String> = rates.iter().map(RateColumns::label).collect();
        let text = format!("The table has {} columns of {content}. Which is to be read?", rates.len());
        self.choose_rate(&text, &names, &labels)
    }

    /// The index of the rate that the user has named. A note says which rate that is.
    fn choose_rate(&mut self, text: &str, names: &[String], labels: &[String]) -> Result<usize, FileQuestion> {
        let chosen =
            NamedChoice { text, names, labels, answer: FileAnswer::Rate }.resolve(self.options.rate.as_deref())?;
        self.notes.push(Note::remark(format!("Of the table's rates, \"{}\" was read.", labels[chosen])));
        Ok(chosen)
    }
}

/// Whether a column is needed to read `rate`, whose design flows are in `design`. Columns that belong to no rate are.
fn serves_rate(
    column: &FlowColumn,
    rate: &RateColumns,
    design: Option<&FlowColumn>,
    all_rates: &[RateColumns],
) -> bool {
    if rate.has(column) {
        return true;
    }
    if let Some(design) = design
        && column.role == ColumnRole::Design
    {
        return column.index == design.index;
    }
    if column.role == rate.columns[0].role || column.role == ColumnRole::Flow {
        return false;
    }
    rate.is_named_by(column) || !all_rates.iter().any(|other| other.has(column) || other.is_named_by(column))
}

//! Infers how rows are joined where no column says so. Such a table is an index run, or names its sections by their
//! ends, as in `2-5`.
//!
//! Here a section is known by its index among the rows of its system.

use std::collections::HashMap;

use airsplit_model::network::FLOW_ROUNDING;
use airsplit_model::note::Note;
use airsplit_model::units::Flow;

use super::branching::may_be_branches;
use super::system::ScheduleReader;
use crate::schedule::error::{FLOWS_TURN, ScheduleError};
use crate::schedule::field::ScheduleField;
use crate::{FileAnswer, FileQuestion, RowLayout};

/// Of the sections that carry the largest flow, this many are tried as the first duct.
const MAX_ROOTS_TRIED: usize = 8;

/// For each section, the section before it. The first duct has none.
type Parents = Vec<Option<usize>>;

impl ScheduleReader<'_> {
    /// None if a column joins the rows, or if there is only one row.
    pub fn infer_parents(&mut self, rows: &[usize]) -> Option<Parents> {
        let table = self.row_reader.table;
        if table.has(ScheduleField::From) || rows.len() < 2 {
            return None;
        }
        let Some(flows) = self.design_flows(rows) else {
            // The schedule will be refused for the flow that cannot be read, so any tree will do.
            return Some((0..rows.len()).map(|section| section.checked_sub(1)).collect());
        };
        let names: Vec<&str> = rows.iter().map(|&row| table.text(row, ScheduleField::Id)).collect();

        let carriers = carriers_of_largest_flow(&flows);
        if let Some(parents) = carriers.iter().take(MAX_ROOTS_TRIED).find_map(|&root| parents_by_names(&names, root)) {
            let text = "There is no from column, so the rows were joined by the ends in their names.";
            self.notes.push(Note::remark(text.to_owned()));
            return Some(parents);
        }

        let mut from_fan: Vec<usize> = (0..rows.len()).collect();
        let ends_at_fan = !carriers.contains(&0) && carriers.contains(&(rows.len() - 1));
        if ends_at_fan {
            from_fan.reverse();
        }
        if self.options.rows.is_none() {
            self.check_for_one_run(rows, &from_fan, &flows, &names);
            let place = if ends_at_fan { "after the last" } else { "before the first" };
            let text = format!("There is no from column, so the rows were read as one run, with the fan {place}.");
            self.notes.push(Note::remark(text));
        }
        Some(parents_by_layout(self.options.rows.unwrap_or(RowLayout::Series), &from_fan, &flows))
    }

    /// None if a flow cannot be read. That is not reported here, since each row is read again later.
    fn design_flows(&mut self, rows: &[usize]) -> Option<Vec<Option<Flow>>> {
        let mut flows = Vec::new();
        for &row in rows {
            self.row_reader.row = row;
            flows.push(self.row_reader.number(ScheduleField::DESIGN));
        }
        let causes = std::mem::take(&mut self.row_reader.causes);
        if causes.is_empty() { Some(flows) } else { None }
    }

    /// Asks, or refuses the rows, unless their flows and names leave no doubt that they are one run.
    fn check_for_one_run(&mut self, rows: &[usize], from_fan: &[usize], flows: &[Option<Flow>], names: &[&str]) {
        let names: Vec<&str> = from_fan.iter().map(|&section| names[section]).collect();
        let flows: Option<Vec<f64>> = from_fan.iter().map(|&section| Some(flows[section]?.0)).collect();
        let Some(flows) = flows else {
            self.question = Some(FileQuestion::row_layout());
            return;
        };
        let Some(before_rise) = flows.windows(2).position(|pair| pair[0] < pair[1]) else {
            if may_be_branches(&flows, &names) {
                self.question = Some(FileQuestion::row_layout());
            }
            return;
        };

        let row = rows[from_fan[before_rise + 1]];
        let flow_of_branches: f64 = flows.iter().filter(|&&flow| flow != flows[0]).sum();
        if flow_of_branches <= flows[0] * (1.0 + FLOW_ROUNDING) {
            let number = self.row_reader.table.grid.number(row);
            let text = format!("In row {number}, {FLOWS_TURN}. Are they branches off the largest duct?");
            self.question =
                Some(FileQuestion::new(text, [(FileAnswer::Rows(RowLayout::Branches), "They are branches")]));
        }
        self.row_reader.refuse_row(row, ScheduleError::NoSingleRun);
    }
}

/// The sections that carry the largest flow. There are none if any section lacks a flow.
fn carriers_of_largest_flow(flows: &[Option<Flow>]) -> Vec<usize> {
    if flows.contains(&None) {
        return Vec::new();
    }
    let largest = flows.iter().flatten().map(|flow| flow.0).reduce(f64::max).map(Flow);
    (0..flows.len()).filter(|&section| flows[section] == largest).collect()
}

/// None unless every name is like `2-5`, and together the names make one tree that starts with `root`.
fn parents_by_names(names: &[&str], root: usize) -> Option<Parents> {
    let mut ends = Vec::new();
    let mut sections_at_node: HashMap<&str, Vec<usize>> = HashMap::new();
    for (section, name) in names.iter().enumerate() {
        let (first, second) = name.split_once(['-', '–', '—'])?;
        let nodes = [first.trim(), second.trim()];
        for node in nodes {
            sections_at_node.entry(node).or_default().push(section);
        }
        ends.push(nodes);
    }

    // In "S-1" and "S-2" the dash only parts a name.
    let share_one_half = (0..2).any(|half| ends.iter().all(|nodes| nodes[half] == ends[0][half]));
    let starts_in_open_air = ends[root].iter().any(|node| sections_at_node[node].len() == 1);
    if sections_at_node.len() != names.len() + 1 || share_one_half || !starts_in_open_air {
        return None;
    }

    let mut parents = vec![None; names.len()];
    let mut pending = vec![root];
    while let Some(section) = pending.pop() {
        for node in ends[section] {
            for neighbour in sections_at_node.remove(node).unwrap_or_default() {
                if neighbour != section {
                    parents[neighbour] = Some(section);
                    pending.push(neighbour);
                }
            }
        }
    }
    let is_connected = sections_at_node.is_empty();
    if is_connected { Some(parents) } else { None }
}

/// Joins the sections in the order of `from_fan`. Branches leave the last of the first sections that carry all the air.
fn parents_by_layout(layout: RowLayout, from_fan: &[usize], flows: &[Option<Flow>]) -> Parents {
    let whole_flow = flows[from_fan[0]];
    let trunk_count = from_fan.iter().take_while(|&&section| flows[section] == whole_flow).count();
    let last_trunk = if trunk_count < from_fan.len() { trunk_count - 1 } else { 0 };

    let mut parents = vec![None; from_fan.len()];
    for (position, &section) in from_fan.iter().enumerate().skip(1) {
        let parent_position = match layout {
            RowLayout::Series => position - 1,
            RowLayout::Branches => last_trunk.min(position - 1),
        };
        parents[section] = Some(from_fan[parent_position]);
    }
    parents
}

//! Joins rows that each name the section before them.

use std::borrow::Cow;
use std::collections::HashMap;

use airsplit_model::network::{Duct, Network, SectionId, TreeList, TreeRow};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Fraction;

use super::system::{JoinedRows, ScheduleReader, SystemRows};
use crate::grid::squashed;
use crate::schedule::error::ScheduleError;
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::names::unquoted;
use crate::schedule::notation::words::LEGS;

impl ScheduleReader<'_> {
    pub fn join_as_tree(&mut self, mut listed: SystemRows<'_>, direction: Direction) -> JoinedRows {
        let table = self.row_reader.table;
        let rows = listed.rows;
        let inferred_parents = self.infer_parents(rows);
        let root_index = match &inferred_parents {
            Some(parents) => parents.iter().position(Option::is_none),
            None => rows.iter().position(|&row| !table.gives(row, ScheduleField::From)),
        };

        let listed_fan_count = listed.fans.len();
        if let Some(index) = root_index {
            self.place_source(&mut listed, rows[index]);
        }
        let has_assumed_source =
            listed_fan_count > 0 && listed.fans.len() > listed_fan_count && listed.settings.source.is_none();

        let mut assembly = TreeList::default();
        for (index, &row) in rows.iter().enumerate() {
            self.row_reader.row = row;
            let mut duct = self.row_reader.duct();
            let leg = self.row_reader.choice(ScheduleField::Leg, &LEGS);
            self.building.read_into_section(&mut self.row_reader, &mut duct.section);

            if let Some(fan) = listed.fan_in(row) {
                let is_at_open_end = Some(index) == root_index && !self.needs_duct_beyond_fan(&duct, rows, direction);
                let position = fan.position.unwrap_or(Fraction(if is_at_open_end { 0.0 } else { 0.5 }));
                duct.fit_fan(fan.source.clone(), position);
            }
            let from = match &inferred_parents {
                Some(parents) => parents[index].map(|parent| Cow::from(self.row_reader.name_of(rows[parent]))),
                None => self.row_reader.text(ScheduleField::From).map(|text| Cow::from(unquoted(text))),
            };
            if self.row_reader.text(ScheduleField::OtherJunction).is_some() {
                self.row_reader.refuse(ScheduleError::OtherJunctionInTree);
            }
            assembly.add(TreeRow { duct, from, leg });
            self.row_reader.finish_row();
        }

        let mut assembled = assembly.finish(direction, None);
        let root = root_index.and_then(|index| assembled.network.ids().nth(index));
        if let Some(root) = root
            && has_assumed_source
            && assembled.problems.is_empty()
        {
            self.review_assumed_source(&mut assembled.network, root);
        }
        JoinedRows { assembled, rows: rows.to_vec() }
    }

    /// Whether the fan in the current row, which is the first duct, cannot sit right at that duct's open end.
    fn needs_duct_beyond_fan(&self, duct: &Duct, rows: &[usize], direction: Direction) -> bool {
        let has_louvre = duct.section.outlet.terminal.is_some() && rows.len() > 1;
        // At an open end, an exhaust fan's fixed pressure would be its suction, and not its total rise.
        let pressure = self.row_reader.table.text(self.row_reader.row, ScheduleField::FanPressure);
        let has_pressure = pressure.contains(|digit: char| ('1'..='9').contains(&digit));
        has_louvre || (direction == Direction::Exhaust && has_pressure)
    }

    /// Makes sure that a fan drives the whole tree.
    fn place_source(&mut self, listed: &mut SystemRows<'_>, root_row: usize) {
        // A column that is filled down with one value describes one fan.
        let is_filled_down =
            listed.fans.len() == listed.rows.len() && listed.fans.iter().all(|fan| fan.source == listed.fans[0].source);
        if is_filled_down {
            listed.fans.retain(|fan| fan.row == root_row);
        }

        let has_source = listed.settings.source.is_some();
        if !has_source && self.has_main_fan(listed, root_row) {
            return;
        }
        if listed.fan_in(root_row).is_some() {
            self.row_reader.refuse_row(root_row, ScheduleError::TwoSources);
            return;
        }

        let table = self.row_reader.table;
        match &mut listed.fans[..] {
            [fan] if !has_source && table.gives(fan.row, ScheduleField::FanCurve) => {
                let text = format!(
                    "The fan curve in row {} was read as the source. For a fan in that branch, give the source too, or \
                     list the ducts by their nodes.",
                    table.grid.number(fan.row)
                );
                self.notes.push(Note::warning(None, text));
                fan.row = root_row;
            }
            _ => listed.add_source(root_row, None),
        }
    }

    /// Whether a fan sits in the first duct, or after it and before any tee.
    fn has_main_fan(&self, listed: &SystemRows<'_>, root_row: usize) -> bool {
        if listed.fans.iter().all(|fan| fan.row == root_row) {
            return !listed.fans.is_empty();
        }
        let table = self.row_reader.table;
        let mut rows_by_parent: HashMap<String, Vec<usize>> = HashMap::new();
        for &row in listed.rows.iter().filter(|&&row| row != root_row) {
            rows_by_parent.entry(squashed(table.text(row, ScheduleField::From))).or_default().push(row);
        }

        // The number of steps is limited, since faulty rows may form a loop.
        let mut row = root_row;
        for _ in listed.rows {
            if listed.fan_in(row).is_some() {
                return true;
            }
            match rows_by_parent.get(&squashed(table.text(row, ScheduleField::Id))).map(Vec::as_slice) {
                Some(&[only_child]) => row = only_child,
                _ => break,
            }
        }
        false
    }

    /// Removes the source that was assumed in the first duct if a listed fan sits on the way to every outlet.
    fn review_assumed_source(&mut self, network: &mut Network, root: SectionId) {
        let mut is_driven = vec![false; network.id_bound()];
        for id in network.walk() {
            let is_parent_driven = network.parent(id).is_some_and(|parent| is_driven[parent.index()]);
            is_driven[id.index()] = id != root && (network.has_fan(id) || is_parent_driven);
        }

        if network.outlets().all(|id| is_driven[id.index()]) {
            network.set_fan(root, None);
        } else {
            self.notes.push(Note::remark(format!(
                "Some outlets have no fan on their way, so the source at {} drives the system too.",
                network[root].name
            )));
        }
    }
}

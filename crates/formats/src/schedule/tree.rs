//! A system whose rows each name the section before.

use std::borrow::Cow;
use std::collections::HashMap;

use airsplit_model::network::{Assembly, Network, Record, SectionId};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Fraction;

use super::fans::ListedFan;
use super::field::Field;
use super::listing::{Joined, Listing};
use super::names::unquoted;
use super::settings::TWO_SOURCES;
use crate::RowLayout;
use crate::grid::{is_blank, squashed};

impl Listing<'_, '_> {
    /// Whether a fan lies in the first duct, or after it and before any tee.
    fn has_main_fan(&self, root: usize) -> bool {
        let text = |row: usize, field: Field| squashed(self.reader.header.text(self.reader.grid, row, field));
        let mut only_leg = HashMap::<String, Option<usize>>::new();
        if self.fans.iter().any(|fan| fan.row != root) {
            for row in self.rows.iter().map(|&row| row as usize).filter(|&row| row != root) {
                only_leg.entry(text(row, Field::From)).and_modify(|leg| *leg = None).or_insert(Some(row));
            }
        }
        let in_series = std::iter::successors(Some(root), |&row| *only_leg.get(&text(row, Field::Id))?);
        in_series.take(self.rows.len()).any(|row| self.fan_in(row).is_some())
    }

    /// Makes sure that a fan drives the whole tree.
    fn place_source(&mut self, root: usize) {
        let is_in_every_row =
            self.fans.len() == self.rows.len() && self.fans.iter().all(|fan| fan.source == self.fans[0].source);
        if is_in_every_row {
            self.fans.retain(|fan| fan.row == root);
        }
        if self.has_main_fan(root) && self.settings.source.is_none() {
            return;
        } else if self.fan_in(root).is_some() {
            return self.refuse(root, TWO_SOURCES);
        }
        let grid = self.reader.grid;
        match &mut self.fans[..] {
            [fan]
                if self.settings.source.is_none()
                    && !is_blank(self.reader.header.text(grid, fan.row, Field::FanCurve)) =>
            {
                let text = format!(
                    "The fan curve in row {} was read as the source. For a fan in that branch, give the source too, or list the ducts by their nodes.",
                    grid.number(fan.row)
                );
                self.notes.push(Note::warning(None, text));
                fan.row = root;
            }
            _ => {
                self.fans.push(ListedFan {
                    row: root,
                    source: self.settings.source.clone().unwrap_or_default(),
                    position: None,
                });
                self.fans.sort_by_key(|fan| fan.row);
            }
        }
    }

    pub fn tree(mut self, direction: Direction, layout: Option<RowLayout>) -> Joined {
        let (grid, header, rows) = (self.reader.grid, self.reader.header, self.rows);
        let befores = self.index_run(layout);
        let root = match &befores {
            Some(befores) => befores.iter().position(Option::is_none).map(|at| rows[at] as usize),
            None => rows.iter().map(|&row| row as usize).find(|&row| is_blank(header.text(grid, row, Field::From))),
        };
        let listed = self.fans.len();
        root.into_iter().for_each(|root| self.place_source(root));
        let is_implied = listed > 0 && self.fans.len() > listed && self.settings.source.is_none();
        let mut assembly = Assembly::default();
        for (at, row) in rows.iter().map(|&row| row as usize).enumerate() {
            let (mut duct, [leg, _]) = self.read_duct(row);
            if let Some(fan) = self.fan_in(row) {
                // A louvre on the first duct needs some duct before the fan.
                let has_louvre = duct.section.outlet.terminal.is_some() && rows.len() > 1;
                // A bare exhaust fan's fixed pressure would be its suction, and not its total rise.
                let gives_rise = direction == Direction::Exhaust
                    && header.text(grid, row, Field::FanPressure).contains(|c: char| ('1'..='9').contains(&c));
                let is_bare = Some(row) == root && !has_louvre && !gives_rise;
                let position = fan.position.unwrap_or(Fraction(if is_bare { 0.0 } else { 0.5 }));
                duct.fit_fan(fan.source.clone(), position);
            }
            let from: Option<Cow<'_, str>> = match &befores {
                Some(befores) => befores[at].map(|before| self.reader.name_of(rows[before] as usize).into()),
                None => self.reader.text(Field::From).map(unquoted).map(Cow::from),
            };
            if self.reader.text(Field::OtherJunction).is_some() {
                self.reader.causes.push("other_junction belongs in a list of nodes".to_owned());
            }
            assembly.add(Record { duct, from, leg });
            self.reader.hand_in(self.found);
        }
        let mut assembled = assembly.finish(direction, None);
        if let Some(root) = root.filter(|_| is_implied && assembled.problems.is_empty()) {
            let first = assembled.network.ids().nth(rows.partition_point(|&row| (row as usize) < root));
            first.into_iter().for_each(|first| self.review_implied_fan(&mut assembled.network, first));
        }
        Joined { assembled, rows: rows.to_vec() }
    }

    /// With a fan on the way to every outlet, the first duct needs none.
    fn review_implied_fan(&mut self, network: &mut Network, first: SectionId) {
        let mut has_fan = vec![false; network.id_bound()];
        for id in network.walk().into_iter().filter(|&id| id != first) {
            has_fan[id.index()] =
                network.has_fan(id) || network.parent(id).is_some_and(|parent| has_fan[parent.index()]);
        }
        if network.outlets().all(|id| has_fan[id.index()]) {
            return network.set_fan(first, None);
        }
        self.notes.push(Note::remark(format!(
            "Some outlets have no fan on their way, so the source at {} drives the system too.",
            network[first].name
        )));
    }
}

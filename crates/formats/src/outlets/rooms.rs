//! Design flows and readings that are listed by room.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{RoomId, SystemId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use super::columns::{Column, direction_named};
use super::names::{Names, Outlet};
use super::sheet::{NamedRows, Sheet};
use crate::error::shortened;
use crate::grid::squashed;

/// A cell must hold no more than this, since a room may be called "Supply store".
const DIRECTIONS: [&str; 8] = ["supply", "extract", "exhaust", "return", "zuluft", "abluft", "приток", "вытяжка"];

impl Sheet<'_> {
    /// What a cell of the row says, such as "Extract".
    fn direction_in(&self, row: usize, names: usize) -> Option<Direction> {
        let others = self.reader.grid.texts(row).enumerate().filter(|&(index, _)| index != names);
        let is_word = |text: &str| DIRECTIONS.contains(&squashed(text).trim_end_matches("air"));
        others.filter(|(_, text)| is_word(text)).find_map(|(_, text)| direction_named(text))
    }

    /// Each row with its room, and with the kind of terminal that it is for if it says so.
    pub fn rooms(
        &mut self,
        names: &Names<RoomId>,
        (index, rows): &NamedRows,
    ) -> Vec<(usize, RoomId, Option<Direction>)> {
        let mut named: Vec<(usize, RoomId, Option<Direction>)> = Vec::new();
        for &row in rows {
            match names.one(self.reader.grid.cell(row, *index).text, |_| false) {
                _ if let Some(flaw) = self.reader.grid.flaw(row, *index) => self.refuse(row, flaw),
                Ok(room) => named.push((row, room, self.direction_in(row, *index))),
                Err(cause) => self.refuse(row, &cause),
            }
        }
        named
    }

    /// A flow of no stated kind is for each kind of terminal that the room has.
    pub fn room_flows(
        &mut self,
        rows: &[(usize, RoomId, Option<Direction>)],
        column: &Column,
    ) -> Vec<(RoomId, Direction, Flow)> {
        let (served, unit) = (self.project.served_rooms(), self.unit_of(column, &[]));
        let (mut flows, mut seen) = (Vec::new(), HashSet::new());
        for &(row, room, said) in rows {
            let Some(flow) = self.number::<Flow>(row, column, unit) else { continue };
            let directions: Vec<Direction> = match column.direction.or(said) {
                Some(stated) => vec![stated],
                None => [Direction::Supply, Direction::Exhaust]
                    .into_iter()
                    .filter(|&it| served.contains(&(room, it)))
                    .collect(),
            };
            if !directions.iter().all(|&direction| seen.insert((room, direction))) {
                self.refuse(row, "an earlier row names the same room");
            }
            flows.extend(directions.into_iter().map(|direction| (room, direction, flow)));
        }
        flows
    }

    /// A reading by room belongs to the room's one terminal, among those of `systems` that go in `direction`.
    pub fn room_outlets(
        &mut self,
        rows: &[(usize, RoomId, Option<Direction>)],
        systems: &[SystemId],
        direction: Option<Direction>,
    ) -> Vec<(usize, Outlet)> {
        let project = self.project;
        let mut in_room: HashMap<RoomId, Vec<Outlet>> = HashMap::new();
        for &system in systems {
            for id in project[system].network.outlets() {
                if let Some(room) = project[system].network[id].room {
                    in_room.entry(room).or_default().push((system, id));
                }
            }
        }
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for &(row, room, said) in rows {
            if !self.columns.all.iter().any(|it| it.role.is_reading() && self.is_given(row, it)) {
                continue;
            }
            let mut outlets = in_room.get(&room).cloned().unwrap_or_default();
            outlets.retain(|&(system, id)| {
                direction.or(said).is_none_or(|it| project[system].network.direction(id) == it)
            });
            if outlets.iter().any(|&(system, _)| self.names_system(row, system)) {
                outlets.retain(|&(system, _)| self.names_system(row, system));
            }
            let name = shortened(&project.shared().rooms[room].name);
            match outlets[..] {
                [only] if seen.insert(only) => found.push((row, only)),
                [_] => self.refuse(row, "an earlier row names the same room"),
                [] => self.refuse(row, &format!("the room \"{name}\" has no terminal for this reading")),
                [(one, first), (other, second), ..] => {
                    let [first, second] = [&project[one].network[first].name, &project[other].network[second].name];
                    self.refuse(row, &format!(
                        "the room \"{name}\" has {} terminals, such as {first} and {second}; give each its own row, under its name",
                        outlets.len()
                    ));
                }
            }
        }
        found
    }
}

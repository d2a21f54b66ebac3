//! Reads design flows and readings that are listed by room.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{RoomId, SystemId};
use airsplit_model::physics::tee::Direction;

use super::ListedRoomFlow;
use super::error::FlowTableError;
use super::header::{FlowColumn, direction_named};
use super::names::{NameIndex, OutletId};
use super::table::{FlowTable, NamedRows, OutletRow};
use crate::grid::squashed;

/// A cell that gives a row's direction holds no more than one of these, since a room may be called "Supply store".
const DIRECTION_WORDS: [&str; 8] = ["supply", "extract", "exhaust", "return", "zuluft", "abluft", "приток", "вытяжка"];

#[derive(Clone, Copy)]
pub struct RoomRow {
    pub row: usize,
    room: RoomId,
    /// The kind of terminal that the row is for, if one of its cells says so.
    direction: Option<Direction>,
}

impl FlowTable<'_> {
    /// Finds the room that each row names.
    pub fn room_rows(&mut self, names: &NameIndex<RoomId>, named: &NamedRows) -> Vec<RoomRow> {
        let mut found = Vec::new();
        for &row in &named.rows {
            if self.refuse_flawed_name(row, named.name_column) {
                continue;
            }
            match names.find(self.grid.text(row, named.name_column)) {
                Ok(room) => found.push(RoomRow { row, room, direction: self.direction_in_row(row, named.name_column) }),
                Err(error) => self.reader.refuse(row, error),
            }
        }
        found
    }

    fn direction_in_row(&self, row: usize, name_column: usize) -> Option<Direction> {
        for (index, text) in self.grid.texts(row).enumerate() {
            if index != name_column
                && DIRECTION_WORDS.contains(&squashed(text).trim_end_matches("air"))
                && let Some(direction) = direction_named(text)
            {
                return Some(direction);
            }
        }
        None
    }

    /// A flow of no stated direction is for each kind of terminal that the room has.
    pub fn room_flows(&mut self, rows: &[RoomRow], column: &FlowColumn) -> Vec<ListedRoomFlow> {
        let served = self.project.served_rooms();
        let unit = self.flow_unit(column, &[]);
        let mut flows = Vec::new();
        let mut seen = HashSet::new();
        for &RoomRow { row, room, direction } in rows {
            let Some(flow) = self.number(row, column, unit) else { continue };
            let mut directions = vec![Direction::Supply, Direction::Exhaust];
            match column.direction.or(direction) {
                Some(stated) => directions = vec![stated],
                None => directions.retain(|&direction| served.contains(&(room, direction))),
            }
            if !directions.iter().all(|&direction| seen.insert((room, direction))) {
                self.reader.refuse(row, FlowTableError::RepeatedRoom);
            }
            flows.extend(directions.into_iter().map(|direction| ListedRoomFlow { room, direction, flow }));
        }
        flows
    }

    /// A reading by room belongs to the room's only terminal, among those of `systems` that have this direction.
    pub fn terminals_of_rooms(
        &mut self,
        rows: &[RoomRow],
        systems: &[SystemId],
        direction: Option<Direction>,
    ) -> Vec<OutletRow> {
        let project = self.project;
        let mut outlets_by_room: HashMap<RoomId, Vec<OutletId>> = HashMap::new();
        for outlet in OutletId::all(project, systems) {
            if let Some(room) = outlet.section_in(project).room {
                outlets_by_room.entry(room).or_default().push(outlet);
            }
        }

        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for listed in rows {
            let row = listed.row;
            if !self.has_reading(row) {
                continue;
            }
            let mut outlets = outlets_by_room.get(&listed.room).cloned().unwrap_or_default();
            if let Some(direction) = direction.or(listed.direction) {
                outlets.retain(|outlet| outlet.direction_in(project) == direction);
            }
            if outlets.iter().any(|outlet| self.names_system(row, outlet.system)) {
                outlets.retain(|outlet| self.names_system(row, outlet.system));
            }

            let room = project.shared().rooms[listed.room].name.clone();
            match outlets[..] {
                [outlet] if seen.insert(outlet) => found.push(OutletRow { row, outlet }),
                [_] => self.reader.refuse(row, FlowTableError::RepeatedRoom),
                [] => self.reader.refuse(row, FlowTableError::NoTerminalInRoom { room }),
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|outlet| outlet.section_in(project).name.clone());
                    let count = outlets.len();
                    self.reader.refuse(row, FlowTableError::SeveralTerminalsInRoom { room, count, first, second });
                }
            }
        }
        found
    }

    fn has_reading(&self, row: usize) -> bool {
        self.columns.all.iter().any(|column| column.role.may_be_reading() && self.grid.is_given(row, column.index))
    }
}

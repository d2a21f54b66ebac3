//! Design flows that are listed by room.

use std::collections::HashSet;

use super::columns::{Column, Role};
use super::names::Names;
use super::sheet::Sheet;
use crate::network::RoomId;
use crate::physics::tee::Direction;
use crate::units::{Flow, Unit};

impl Sheet<'_> {
    /// A flow of no stated kind is for each kind of terminal that the room has.
    pub fn room_flows(
        &mut self,
        names: &Names<RoomId>,
        (index, rows): (usize, Vec<usize>),
    ) -> Vec<(RoomId, Direction, Flow)> {
        let (columns, served, mut flows) = (self.columns, self.project.served_rooms(), Vec::new());
        let kinds = [(Role::Supply, Direction::Supply), (Role::Extract, Direction::Exhaust)];
        let stated: Vec<(&Column, Direction)> =
            kinds.into_iter().filter_map(|(role, way)| Some((columns.with(role).next()?, way))).collect();
        let any: Option<&Column> =
            columns.with(Role::Design).chain(columns.with(Role::Flow)).next().filter(|_| stated.is_empty());
        let both = any.into_iter().flat_map(|column| kinds.map(|(_, way)| (column, way)));
        let mut seen: HashSet<RoomId> = HashSet::new();
        let mut named: Vec<(usize, RoomId)> = Vec::new();
        for row in rows {
            match names.one(self.reader.grid.cell(row, index).text, |_| false) {
                Ok(room) if !seen.insert(room) => self.refuse(row, "an earlier row names the same room"),
                Ok(room) => named.push((row, room)),
                Err(cause) => self.refuse(row, &cause),
            }
        }
        for (column, direction) in stated.iter().copied().chain(both) {
            let unit: Unit = self.unit_of(column, &[]);
            for &(row, room) in named.iter().filter(|(_, room)| any.is_none() || served.contains(&(*room, direction))) {
                flows.extend(self.number(row, column, unit).map(|flow| (room, direction, flow)));
            }
        }
        self.notes.dedup_by(|a, b| a.text == b.text);
        flows
    }
}

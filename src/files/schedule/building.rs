//! The columns that name a room, a level or a part of the catalogue.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};

use super::field::Field;
use super::row::RowReader;
use crate::files::error::shortened;
use crate::network::{
    End, FittingKind, Level, LevelId, Network, Part, PartId, Room, RoomId, Section, Shared, Terminal, folded,
};
use crate::physics::sound::Limit;
use crate::units::{Flow, Length, Volume};

/// Gathers what the rows name.
pub struct Building {
    pub shared: Shared,
    on_offer: Vec<Part>,
    rooms: HashMap<String, RoomId>,
    levels: HashMap<String, LevelId>,
}

/// Takes a value that is `given`, unless another is known.
fn clashes<T: Copy + PartialEq>(known: &mut Option<T>, given: Option<T>) -> bool {
    given.is_some_and(|given| *known.get_or_insert(given) != given)
}

impl Building {
    /// A part of `catalogue` comes before a generic one of the same name.
    pub fn new(shared: Shared, catalogue: &[Part]) -> Self {
        let on_offer: Vec<Part> = catalogue.iter().cloned().chain(Part::generics_in_every_size()).collect();
        Self { shared, on_offer, rooms: HashMap::new(), levels: HashMap::new() }
    }

    pub fn level(&mut self, reader: &mut RowReader<'_>) -> Option<LevelId> {
        let name: &str = reader.text(Field::Level)?;
        Some(
            *self
                .levels
                .entry(folded(name))
                .or_insert_with(|| self.shared.levels.add(Level::new(name.to_owned(), Length(0.0)))),
        )
    }

    fn room_named(&mut self, name: &str) -> RoomId {
        *self.rooms.entry(folded(name)).or_insert_with(|| self.shared.rooms.add(Room::new(name.to_owned())))
    }

    fn room(&mut self, reader: &mut RowReader<'_>) -> Option<RoomId> {
        let flows: [Option<Flow>; 2] = [reader.number(Field::RoomSupply), reader.number(Field::RoomExtract)];
        let (limit, volume): (Option<Limit>, Option<Volume>) =
            (reader.parsed(Field::RoomLimit), reader.nonzero(Field::RoomVolume));
        let Some(name) = reader.text(Field::Room) else {
            if limit.is_some() || volume.is_some() {
                reader.causes.push("it gives a room's noise limit or volume, but names no room".to_owned());
            }
            if flows.iter().flatten().any(|flow| flow.0 != 0.0) {
                reader.causes.push("it gives a room's flow, but names no room".to_owned());
            }
            return None;
        };
        let level: Option<LevelId> = self.level(reader);
        let mut id: RoomId = self.room_named(name);
        // Each floor may have a room of the same name.
        if let Some(level) = level.filter(|&level| self.shared.rooms[id].level.is_some_and(|other| other != level)) {
            id = self.room_named(&format!("{name} ({})", self.shared.levels[level].name));
        }
        let room: &mut Room = &mut self.shared.rooms[id];
        room.level = room.level.or(level);
        let clashes = [
            ("flow", clashes(&mut room.supply, flows[0]) | clashes(&mut room.extract, flows[1])),
            ("noise limit", clashes(&mut room.acoustics.limit, limit)),
            ("volume", clashes(&mut room.acoustics.volume, volume)),
        ];
        for (what, _) in clashes.into_iter().filter(|&(_, is_other)| is_other) {
            reader.causes.push(format!("an earlier row gives room \"{}\" another {what}", shortened(name)));
        }
        Some(id)
    }

    fn part(&mut self, reader: &mut RowReader<'_>, field: Field, name: &str) -> Option<PartId> {
        let key = |name: &str| folded(name).replace('×', "x");
        let exact = self.on_offer.iter().find(|part| part.name == name.trim());
        let cause: &str = match exact.or_else(|| self.on_offer.iter().find(|part| key(&part.name) == key(name))) {
            Some(part) if part.kind.is_terminal() || field != Field::TerminalPart => {
                return Some(self.shared.stock(part));
            }
            Some(_) => "is no diffuser, grille, valve or louvre",
            None => "is in no catalogue; give a table of parts with --catalogue, or the loss as terminal_pa or loss_pa",
        };
        reader.causes.push(format!("{}: \"{}\" {cause}", field.key(), shortened(name.trim())));
        None
    }

    /// Gives the present row's section the room and the parts that it names.
    pub fn furnish(&mut self, reader: &mut RowReader<'_>, section: &mut Arc<Section>) {
        if let Some(room) = self.room(reader) {
            Arc::make_mut(section).room = Some(room);
        }
        if let Some(part) =
            reader.text(Field::TerminalPart).and_then(|name| self.part(reader, Field::TerminalPart, name))
            && Arc::make_mut(section).outlet.terminal.replace(Terminal::Part(part)).is_some()
        {
            reader.causes.push("give either terminal_part or the terminal's own figures".to_owned());
        }
        for name in reader
            .text(Field::Parts)
            .into_iter()
            .flat_map(|names| names.split(';'))
            .filter(|name| !name.trim().is_empty())
        {
            let part: Option<PartId> = self.part(reader, Field::Parts, name);
            Arc::make_mut(section).fittings.extend(part.map(|part| FittingKind::Part(part).placed()));
        }
    }

    /// A duct's level is that of its far end, and of its near one unless another duct ends there.
    pub fn set_levels(&mut self, reader: &mut RowReader<'_>, network: &mut Network, rows: &[u32]) {
        if !reader.header.has(Field::Level) {
            return;
        }
        let mut is_far_end: Vec<bool> = vec![false; network.node_bound()];
        for end in [End::Far, End::Near] {
            for id in network.walk() {
                let node: usize = network.node_id(id, end).index();
                is_far_end[node] |= end == End::Far;
                if end == End::Far || !is_far_end[node] {
                    reader.row = rows[id.index()] as usize;
                    let level: &mut Option<LevelId> = &mut network.node_mut(id, end).level;
                    *level = level.or_else(|| self.level(reader));
                }
            }
        }
    }
}

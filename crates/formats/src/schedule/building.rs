//! The columns that name a room, a level or a part of the catalogue.

use std::collections::HashSet;

use airsplit_model::network::{
    Acoustics, End, FittingKind, Level, LevelId, Network, Part, PartId, Point, Room, RoomId, Section, Shared, Terminal,
    folded,
};
use airsplit_model::units::{Flow, Length};

use super::field::Field;
use super::names::{Named, unquoted};
use super::notation::points;
use super::row::RowReader;
use super::{figures, fittings};
use crate::error::{Located, shortened};

/// Gathers what the rows name.
pub struct Building {
    pub shared: Shared,
    on_offer: Vec<Part>,
    rooms: Named<RoomId>,
    levels: Named<LevelId>,
    /// Those that have a row of their own, which settles their level.
    described_rooms: HashSet<RoomId>,
    levels_with_height: HashSet<LevelId>,
}

/// Takes a value that is `given`, unless another is known.
fn clashes<T: Copy + PartialEq>(known: &mut Option<T>, given: Option<T>) -> bool {
    given.is_some_and(|given| *known.get_or_insert(given) != given)
}

impl Building {
    /// A part of `catalogue` comes before one whose figures `rows` give, and that before a generic one of the same name.
    pub fn new(
        shared: Shared,
        catalogue: &[Part],
        reader: &mut RowReader<'_>,
        rows: &[u32],
        found: &mut Vec<Located>,
    ) -> Self {
        let (grid, header, mut listed) = (reader.grid, reader.header, Vec::new());
        for row in header.filled(grid, rows, Field::PartFigures) {
            reader.row = row;
            reader.read_with(Field::PartFigures, |text| figures::read(text, &mut listed));
            reader.hand_in(found);
        }
        Self {
            shared,
            on_offer: catalogue.iter().cloned().chain(listed).chain(Part::generics_in_every_size()).collect(),
            rooms: Named::new(),
            levels: Named::new(),
            described_rooms: HashSet::new(),
            levels_with_height: HashSet::new(),
        }
    }

    fn level_in(&mut self, reader: &mut RowReader<'_>, field: Field) -> Option<LevelId> {
        let text = reader.text(field)?;
        Some(self.levels.find_or_add(text, |name| self.shared.levels.add(Level::new(name, Length(0.0)))))
    }

    fn set_height(&mut self, reader: &mut RowReader<'_>) {
        let Some(height) = reader.number(Field::LevelHeight) else { return };
        let Some(id) = self.level_in(reader, Field::Level) else {
            return reader.causes.push("it gives a level's height, but names no level".to_owned());
        };
        let level = &mut self.shared.levels[id];
        if !self.levels_with_height.insert(id) && level.height != height {
            reader.causes.push(format!("an earlier row gives level \"{}\" another height", shortened(&level.name)));
        }
        level.height = height;
    }

    fn room_named(&mut self, text: &str) -> RoomId {
        self.rooms.find_or_add(text, |name| self.shared.rooms.add(Room::new(name)))
    }

    /// Each floor may have a room of the same name.
    fn room_on(&mut self, text: &str, level: Option<LevelId>, is_own_row: bool) -> RoomId {
        let id = self.room_named(text);
        let is_settled = self.described_rooms.contains(&id) && !is_own_row;
        let known = self.shared.rooms[id].level;
        let Some(level) = level.filter(|&level| known != Some(level)) else { return id };
        if known.is_none() && !is_settled {
            self.shared.rooms[id].level = Some(level);
            return id;
        }
        let name = format!("{} ({})", unquoted(text), self.shared.levels[level].name);
        if is_settled {
            return self.rooms.find(&name).unwrap_or(id);
        }
        let namesake = self.room_named(&name);
        self.shared.rooms[namesake].level.get_or_insert(level);
        namesake
    }

    fn room(&mut self, reader: &mut RowReader<'_>, is_own_row: bool) -> Option<RoomId> {
        let flows: [Option<Flow>; 2] = [reader.number(Field::RoomSupply), reader.number(Field::RoomExtract)];
        let given = Acoustics {
            limit: reader.parsed(Field::RoomLimit),
            volume: reader.nonzero(Field::RoomVolume),
            reverberation: reader.nonzero(Field::RoomReverberation),
            distance: reader.nonzero(Field::RoomListener),
        };
        let corners = reader.read_with(Field::RoomOutline, points::<2>).unwrap_or_default();
        let outline: Vec<Point> = corners.into_iter().map(|[x, y]| Point::new(x, y)).collect();
        let Some(text) = reader.text(Field::Room) else {
            if given != Acoustics::default() || !outline.is_empty() {
                reader.causes.push("it gives a room's noise limit or its size, but names no room".to_owned());
            }
            if flows.iter().flatten().any(|flow| flow.0 != 0.0) {
                reader.causes.push("it gives a room's flow, but names no room".to_owned());
            }
            return None;
        };
        let level = self.level_in(reader, Field::Level);
        let id = self.room_on(text, level, is_own_row);
        let [mut supply, mut extract] = self.shared.case.room_flows(id);
        let has_other_flow = clashes(&mut supply, flows[0]) | clashes(&mut extract, flows[1]);
        self.shared.case.set_room_flows(id, [supply, extract]);
        let room = &mut self.shared.rooms[id];
        if room.outline.is_empty() {
            room.outline.clone_from(&outline);
        }
        let clashes = [
            ("flow", has_other_flow),
            ("noise limit", clashes(&mut room.acoustics.limit, given.limit)),
            ("volume", clashes(&mut room.acoustics.volume, given.volume)),
            ("reverberation time", clashes(&mut room.acoustics.reverberation, given.reverberation)),
            ("listener's distance", clashes(&mut room.acoustics.distance, given.distance)),
            ("outline", !outline.is_empty() && outline != room.outline),
        ];
        for (what, _) in clashes.into_iter().filter(|&(_, is_other)| is_other) {
            reader.causes.push(format!("an earlier row gives room \"{}\" another {what}", shortened(unquoted(text))));
        }
        Some(id)
    }

    /// Reads the present row, which stands for a room or a level and not for a duct.
    pub fn describe(&mut self, reader: &mut RowReader<'_>) {
        reader.refuse_flaws();
        let (grid, header) = (reader.grid, reader.header);
        let named = reader.choice(Field::Describes, &[("room", Field::Room), ("level", Field::Level)]);
        if let Some(field) = named.filter(|&field| reader.text(field).is_none()) {
            reader.causes.push(format!("it names no {}", field.key()));
        }
        let is_filled = |index: usize| !grid.cell(reader.row, index).text.is_empty();
        if let Some(column) = header.columns.iter().find(|it| !it.field.is_of_building() && is_filled(it.index)) {
            reader.causes.push(format!("a row that describes a room or a level takes no {}", column.field.key()));
        }
        self.level_in(reader, Field::Level);
        self.set_height(reader);
        let room = self.room(reader, true);
        self.described_rooms.extend(room);
    }

    fn part(&mut self, name: &str, is_terminal: bool) -> Result<PartId, String> {
        let key = |name: &str| folded(name).replace('×', "x");
        let exact = self.on_offer.iter().find(|part| part.name == name);
        let cause = match exact.or_else(|| self.on_offer.iter().find(|part| key(&part.name) == key(name))) {
            Some(part) if part.kind.is_terminal() || !is_terminal => return Ok(self.shared.stock(part)),
            Some(_) => "is no diffuser, grille, valve or louvre",
            None => "is in no catalogue; give a table of parts with --catalogue, or the loss as terminal_pa or loss_pa",
        };
        Err(format!("\"{}\" {cause}", shortened(name)))
    }

    /// Gives the present row's section the room and the parts that it names.
    pub fn furnish(&mut self, reader: &mut RowReader<'_>, section: &mut Section) {
        self.set_height(reader);
        if let Some(room) = self.room(reader, false) {
            section.room = Some(room);
        }
        if let Some(part) = reader.read_with(Field::TerminalPart, |text| self.part(unquoted(text), true))
            && section.outlet.terminal.replace(Terminal::Part(part)).is_some()
        {
            reader.causes.push("give either terminal_part or the terminal's own figures".to_owned());
        }
        let names = reader.text(Field::Parts).unwrap_or_default().split(';').map(str::trim);
        for name in names.filter(|name| !name.is_empty()) {
            if let Some(part) = reader.read_with(Field::Parts, |_| self.part(name, false)) {
                section.fittings.push(FittingKind::Part(part).placed());
            }
        }
        if let Some(listed) =
            reader.read_with(Field::Fittings, |text| fittings::read(text, |name| self.part(name, false)))
        {
            section.fittings.extend(listed);
        }
    }

    /// A duct's level is that of its far end, and of its near one if that is in open air.
    pub fn set_levels(&mut self, reader: &mut RowReader<'_>, network: &mut Network, rows: &[u32]) {
        for (end, field) in [(End::Far, Field::Level), (End::Near, Field::NearLevel), (End::Near, Field::Level)] {
            if !reader.header.has(field) {
                continue;
            }
            for id in network.walk() {
                if end == End::Far || field == Field::NearLevel || network.is_open_at(id, end) {
                    reader.row = rows[id.index()] as usize;
                    let level = &mut network.node_mut(id, end).level;
                    *level = level.or_else(|| self.level_in(reader, field));
                }
            }
        }
    }
}

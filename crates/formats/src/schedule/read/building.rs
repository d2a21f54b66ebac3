//! Reads the columns that name a room, a level or a part of the catalogue.

use std::collections::HashSet;

use airsplit_model::network::{
    Acoustics, End, FittingKind, Level, LevelId, Network, Part, PartId, Point, Room, RoomId, Section, Shared, Terminal,
    matching_key,
};
use airsplit_model::units::{Flow, Length};

use super::row_reader::RowReader;
use crate::schedule::error::{CellError, ScheduleError};
use crate::schedule::field::ScheduleField;
use crate::schedule::notation::fittings::read_fittings;
use crate::schedule::notation::names::{IdsByName, unquoted};
use crate::schedule::notation::parts::read_figures;
use crate::schedule::notation::points::read_outline;

/// Gathers the rooms, the levels and the parts that the rows name.
pub struct BuildingReader {
    pub shared: Shared,
    /// The parts that a row may name. Of several with one name, the first counts.
    known_parts: Vec<Part>,
    rooms: IdsByName<RoomId>,
    levels: IdsByName<LevelId>,
    /// Such a row settles which level its room is on.
    rooms_with_own_row: HashSet<RoomId>,
    levels_with_height: HashSet<LevelId>,
}

/// What the current row stands for.
#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Duct,
    RoomOrLevel,
}

/// What one row says of a room.
struct RoomFigures {
    supply: Option<Flow>,
    extract: Option<Flow>,
    acoustics: Acoustics,
    outline: Vec<Point>,
}

impl RoomFigures {
    fn read(reader: &mut RowReader<'_>) -> Self {
        Self {
            supply: reader.number(ScheduleField::RoomSupply),
            extract: reader.number(ScheduleField::RoomExtract),
            acoustics: Acoustics {
                limit: reader.parsed(ScheduleField::RoomLimit),
                volume: reader.nonzero(ScheduleField::RoomVolume),
                reverberation: reader.nonzero(ScheduleField::RoomReverberation),
                distance: reader.nonzero(ScheduleField::RoomListener),
            },
            outline: reader.read_with(ScheduleField::RoomOutline, read_outline).unwrap_or_default(),
        }
    }

    /// Gives the room those figures that it lacks. Returns the names of the figures for which it has other values.
    fn add_to(self, shared: &mut Shared, id: RoomId) -> Vec<&'static str> {
        let [mut supply, mut extract] = shared.case.room_flows(id);
        let has_same_supply = merge(&mut supply, self.supply);
        let has_same_extract = merge(&mut extract, self.extract);
        shared.case.set_room_flows(id, [supply, extract]);

        let room = &mut shared.rooms[id];
        if room.outline.is_empty() {
            room.outline.clone_from(&self.outline);
        }
        let agreements = [
            ("flow", has_same_supply && has_same_extract),
            ("noise limit", merge(&mut room.acoustics.limit, self.acoustics.limit)),
            ("volume", merge(&mut room.acoustics.volume, self.acoustics.volume)),
            ("reverberation time", merge(&mut room.acoustics.reverberation, self.acoustics.reverberation)),
            ("listener's distance", merge(&mut room.acoustics.distance, self.acoustics.distance)),
            ("outline", self.outline.is_empty() || self.outline == room.outline),
        ];
        agreements.into_iter().filter(|(_, agrees)| !agrees).map(|(figure, _)| figure).collect()
    }
}

/// Takes a `given` value if none is `known` yet. Returns false if the two differ.
fn merge<T: Copy + PartialEq>(known: &mut Option<T>, given: Option<T>) -> bool {
    match given {
        Some(given) => *known.get_or_insert(given) == given,
        None => true,
    }
}

impl BuildingReader {
    /// A part of `catalogue` comes before a part whose figures `rows` give, and that before a generic part.
    pub fn new(shared: Shared, catalogue: &[Part], reader: &mut RowReader<'_>, rows: &[usize]) -> Self {
        let mut listed_parts = Vec::new();
        for row in reader.table.rows_with(rows, ScheduleField::PartFigures) {
            reader.row = row;
            reader.read_with(ScheduleField::PartFigures, |text| read_figures(text, &mut listed_parts));
            reader.finish_row();
        }
        Self {
            shared,
            known_parts: catalogue.iter().cloned().chain(listed_parts).chain(Part::generics_in_every_size()).collect(),
            rooms: IdsByName::new(),
            levels: IdsByName::new(),
            rooms_with_own_row: HashSet::new(),
            levels_with_height: HashSet::new(),
        }
    }

    /// Reads a row that stands for a room or a level, and not for a duct.
    pub fn read_own_row(&mut self, reader: &mut RowReader<'_>, row: usize) {
        reader.row = row;
        reader.refuse_flaws();
        if let Some(field) =
            reader.choice(ScheduleField::Describes, &[("room", ScheduleField::Room), ("level", ScheduleField::Level)])
            && reader.text(field).is_none()
        {
            reader.refuse(ScheduleError::DescribesNothing(field));
        }
        let table = reader.table;
        let mut duct_columns = table.columns.iter().filter(|column| !column.field.is_of_building());
        if let Some(column) = duct_columns.find(|column| !table.grid.text(row, column.index).is_empty()) {
            reader.refuse(ScheduleError::DuctCellInBuildingRow(column.field));
        }

        self.read_level(reader, ScheduleField::Level);
        self.read_level_height(reader);
        if let Some(room) = self.read_room(reader, RowKind::RoomOrLevel) {
            self.rooms_with_own_row.insert(room);
        }
        reader.finish_row();
    }

    /// Gives the current row's section the room and the parts that the row names.
    pub fn read_into_section(&mut self, reader: &mut RowReader<'_>, section: &mut Section) {
        self.read_level_height(reader);
        section.room = self.read_room(reader, RowKind::Duct);

        if let Some(part) = reader.read_with(ScheduleField::TerminalPart, |text| self.stock_terminal(unquoted(text))) {
            if section.outlet.terminal.is_some() {
                reader.refuse(ScheduleError::TwoTerminals);
            }
            section.outlet.terminal = Some(Terminal::Part(part));
        }
        let names = reader.text(ScheduleField::Parts).unwrap_or_default().split(';').map(str::trim);
        for name in names.filter(|name| !name.is_empty()) {
            if let Some(part) = reader.read_with(ScheduleField::Parts, |_| self.stock_part(name)) {
                section.fittings.push(FittingKind::Part(part).placed());
            }
        }
        if let Some(listed) =
            reader.read_with(ScheduleField::Fittings, |text| read_fittings(text, |name| self.stock_part(name)))
        {
            section.fittings.extend(listed);
        }
    }

    /// Puts the network's nodes on their levels. `rows` has each section's row, by the section's index.
    ///
    /// A row's `level` is that of its duct's far end. It holds for the near end too if that is in open air, unless
    /// `near_level` says otherwise.
    pub fn read_node_levels(&mut self, reader: &mut RowReader<'_>, network: &mut Network, rows: &[usize]) {
        if !reader.table.has_any(&[ScheduleField::Level, ScheduleField::NearLevel]) {
            return;
        }
        let sections = network.walk();
        for (end, field) in
            [(End::Far, ScheduleField::Level), (End::Near, ScheduleField::NearLevel), (End::Near, ScheduleField::Level)]
        {
            let is_for_open_ends_only = end == End::Near && field == ScheduleField::Level;
            for &id in &sections {
                if network.node(id, end).level.is_none() && (!is_for_open_ends_only || network.is_open_at(id, end)) {
                    reader.row = rows[id.index()];
                    network.node_mut(id, end).level = self.read_level(reader, field);
                }
            }
        }
    }

    fn read_level(&mut self, reader: &mut RowReader<'_>, field: ScheduleField) -> Option<LevelId> {
        let text = reader.text(field)?;
        Some(self.levels.find_or_add(text, |name| self.shared.levels.add(Level::new(name, Length(0.0)))))
    }

    fn read_level_height(&mut self, reader: &mut RowReader<'_>) {
        let Some(height) = reader.number(ScheduleField::LevelHeight) else { return };
        let Some(id) = self.read_level(reader, ScheduleField::Level) else {
            reader.refuse(ScheduleError::HeightWithoutLevel);
            return;
        };
        let level = &mut self.shared.levels[id];
        let had_height = !self.levels_with_height.insert(id);
        if had_height && level.height != height {
            reader.refuse(ScheduleError::OtherLevelHeight(level.name.clone()));
        }
        level.height = height;
    }

    fn read_room(&mut self, reader: &mut RowReader<'_>, row_kind: RowKind) -> Option<RoomId> {
        let figures = RoomFigures::read(reader);
        let Some(text) = reader.text(ScheduleField::Room) else {
            if figures.acoustics != Acoustics::default() || !figures.outline.is_empty() {
                reader.refuse(ScheduleError::FiguresWithoutRoom);
            }
            if [figures.supply, figures.extract].iter().flatten().any(|flow| flow.0 != 0.0) {
                reader.refuse(ScheduleError::FlowWithoutRoom);
            }
            return None;
        };

        let id = match self.read_level(reader, ScheduleField::Level) {
            Some(level) => self.room_on_level(text, level, row_kind),
            None => self.room_named(text),
        };
        for figure in figures.add_to(&mut self.shared, id) {
            reader.refuse(ScheduleError::OtherRoomFigure { room: unquoted(text).to_owned(), figure });
        }
        Some(id)
    }

    fn room_named(&mut self, text: &str) -> RoomId {
        self.rooms.find_or_add(text, |name| self.shared.rooms.add(Room::new(name)))
    }

    /// Each level may have a room of the same name. Every such room after the first gets its level's name added.
    fn room_on_level(&mut self, text: &str, level: LevelId, row_kind: RowKind) -> RoomId {
        let id = self.room_named(text);
        let known_level = self.shared.rooms[id].level;
        if known_level == Some(level) {
            return id;
        }
        let longer_name = format!("{} ({})", unquoted(text), self.shared.levels[level].name);

        // A duct may serve a room from another level, so a duct's row cannot overrule the room's own row.
        if row_kind == RowKind::Duct && self.rooms_with_own_row.contains(&id) {
            return self.rooms.find(&longer_name).unwrap_or(id);
        }
        let id = if known_level.is_none() { id } else { self.room_named(&longer_name) };
        self.shared.rooms[id].level.get_or_insert(level);
        id
    }

    /// Puts the part with this name into the project's catalogue.
    fn stock_part(&mut self, name: &str) -> Result<PartId, CellError> {
        Ok(self.shared.find_or_add_part(find_part(&self.known_parts, name)?))
    }

    fn stock_terminal(&mut self, name: &str) -> Result<PartId, CellError> {
        let part = find_part(&self.known_parts, name)?;
        if !part.kind.is_terminal() {
            return Err(CellError::NoTerminalPart(name.to_owned()));
        }
        Ok(self.shared.find_or_add_part(part))
    }
}

fn find_part<'a>(parts: &'a [Part], name: &str) -> Result<&'a Part, CellError> {
    let loosely = |name: &str| matching_key(name).replace('×', "x");
    let exact = parts.iter().find(|part| part.name == name);
    let found = exact.or_else(|| parts.iter().find(|part| loosely(&part.name) == loosely(name)));
    found.ok_or_else(|| CellError::UnknownPart(name.to_owned()))
}

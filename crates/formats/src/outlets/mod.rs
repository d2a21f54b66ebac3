//! Reads flows from a table of their own, and matches them to a project by name. Such a table is a balancing report
//! with its readings, or a list of design flows by outlet or by room.
//!
//! - `header` and `columns`: find out which column is which.
//! - `names`: finds the outlet or the room that a row names.
//! - `table`: reads the rows and their numbers.
//! - `rates`: chooses one rate, where the table lists several.
//! - `readings` and `rooms`: read a balancing report, and a list by room.
//! - `read`: puts those steps together, for one sheet.

mod columns;
mod error;
mod header;
mod names;
mod rates;
mod read;
mod readings;
mod rooms;
mod table;

use std::collections::HashSet;
use std::path::Path;

use airsplit_model::network::{Project, RoomId, SystemId};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, UnitSystem};
use columns::FlowColumns;
pub use error::FlowTableError;
pub(crate) use names::NameIndex;
use names::OutletId;
use read::FlowSearch;
pub(crate) use readings::MULTIPLIER;

use crate::grid::{Grid, TableSearch};
use crate::text::normalised;
use crate::{FileAnswer, FileError, FileQuestion, ReadOptions, TableKind, disk};

/// Which flows a table is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WantedFlows {
    Readings,
    DesignFlows,
}

#[derive(Clone, Copy)]
struct OutletFlow {
    outlet: OutletId,
    flow: Flow,
}

#[derive(Clone, Copy)]
struct ListedRoomFlow {
    room: RoomId,
    direction: Direction,
    flow: Flow,
}

/// The flows that a table gives for a project.
#[derive(Default)]
pub struct ListedFlows {
    readings: Vec<OutletFlow>,
    /// The readings from before the balancing, where a report has them beside the final ones.
    first_readings: Vec<OutletFlow>,
    designs: Vec<OutletFlow>,
    rooms: Vec<ListedRoomFlow>,
    pub notes: Vec<Note>,
}

impl ListedFlows {
    /// The number of flows, without the first readings.
    pub fn count(&self) -> usize {
        self.readings.len() + self.designs.len() + self.rooms.len()
    }

    /// Puts the flows into the project for which they were read.
    pub fn apply(&self, project: &mut Project) {
        for &OutletFlow { outlet, flow } in &self.readings {
            project[outlet.system].network[outlet.section].outlet.measured = Some(flow);
        }
        for &OutletFlow { outlet, flow } in &self.first_readings {
            project[outlet.system].network[outlet.section].outlet.first_reading.get_or_insert(flow);
        }
        for &OutletFlow { outlet, flow } in &self.designs {
            project[outlet.system].network.operation_mut(outlet.section).set_design(Some(flow));
        }
        for &ListedRoomFlow { room, direction, flow } in &self.rooms {
            project.set_room_flow(room, direction, Some(flow));
        }
    }

    fn append(&mut self, other: Self) {
        self.readings.extend(other.readings);
        self.first_readings.extend(other.first_readings);
        self.designs.extend(other.designs);
        self.rooms.extend(other.rooms);
        self.notes.extend(other.notes);
    }

    /// Whether one of the flows would override another. A room's flow and the flows of outlets do so too.
    fn has_rival_flows(&self) -> bool {
        let mut outlets = HashSet::new();
        let mut rooms = HashSet::new();
        let are_distinct = self.readings.iter().chain(&self.designs).all(|listed| outlets.insert(listed.outlet))
            && self.rooms.iter().all(|listed| rooms.insert((listed.room, listed.direction)));
        !are_distinct || (!outlets.is_empty() && !rooms.is_empty())
    }
}

/// Reads a file. `target` is the project, and those of its systems whose outlets may be named. Bare flows are in
/// `units`, unless the table shows otherwise.
pub fn open(
    path: &Path,
    target: (&Project, &[SystemId]),
    wanted: WantedFlows,
    options: &ReadOptions,
    units: UnitSystem,
) -> Result<ListedFlows, FileError> {
    let kind = match wanted {
        WantedFlows::Readings => TableKind::Readings,
        WantedFlows::DesignFlows => TableKind::DesignFlows,
    };
    let search = FlowSearch::new(target, wanted, units);
    let bytes = disk::read_bytes(path).map_err(|error| error.in_file(path))?;
    let read_with = |options: &ReadOptions| {
        let table_search = TableSearch {
            kind,
            options,
            score: &|grid| search.score(grid, options),
            extent: &|grid| search.extent(grid, options),
        };
        search.read(&table_search.in_bytes(bytes.clone())?, options)
    };

    let outcome = read_with(options);
    if let Err(error) = &outcome
        && let Some(question) = error.question()
        && options.sheet(kind).is_none()
        && let Some(listed) = read_every_sheet(question, options, read_with)
    {
        return Ok(listed);
    }
    outcome.map_err(|error| error.in_file(path))
}

/// Sheets that each list other outlets or other rooms are all read. None unless `question` asks which sheet is to be
/// read, and its choices are such sheets.
fn read_every_sheet(
    question: &FileQuestion,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<ListedFlows, FileError>,
) -> Option<ListedFlows> {
    let mut all = ListedFlows::default();
    for choice in &question.choices {
        let FileAnswer::Sheet(..) = choice.answer else { return None };
        let mut options = options.clone();
        options.answer(choice.answer.clone());
        all.append(read(&options).ok()?);
        if all.has_rival_flows() {
            return None;
        }
    }
    Some(all)
}

/// Reads pasted cells, as [`open`] reads a file.
pub fn from_text(
    text: &str,
    target: (&Project, &[SystemId]),
    wanted: WantedFlows,
    options: &ReadOptions,
    units: UnitSystem,
) -> Result<ListedFlows, FileError> {
    let search = FlowSearch::new(target, wanted, units);
    let grid = Grid::from_text(&normalised(text), &|grid| search.score(grid, options))?;
    search.read(&grid, options)
}

/// Whether pasted cells have a header with several known columns, and so are more than a short list of readings.
pub fn is_report(pasted: &str) -> bool {
    let score = |grid: &Grid| Some(FlowColumns::find(grid, &ReadOptions::default())?.score(grid));
    let Ok(grid) = Grid::from_text(&normalised(pasted), &score) else { return false };
    score(&grid).is_some_and(|score| score.recognised > 2)
}

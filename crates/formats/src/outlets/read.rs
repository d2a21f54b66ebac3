//! From the rows of such a table to flows.

use std::collections::HashSet;
use std::path::Path;

use airsplit_model::network::{Project, RoomId, SystemId};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Units};

use super::columns::{Columns, Role};
use super::names;
use super::names::Outlet;
use super::sheet::Sheet;
use crate::grid::{CellReader, Extent, Grid, MAX_COLUMNS, Merit, Sought};
use crate::{Answer, FileError, ReadOptions, TableKind, disk, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Readings,
    DesignFlows,
}

#[derive(Default)]
pub struct Listed {
    readings: Vec<(Outlet, Flow)>,
    /// From a column beside the final ones.
    first_readings: Vec<(Outlet, Flow)>,
    designs: Vec<(Outlet, Flow)>,
    rooms: Vec<(RoomId, Direction, Flow)>,
    pub notes: Vec<Note>,
}

impl Listed {
    pub fn count(&self) -> usize {
        self.readings.len() + self.designs.len() + self.rooms.len()
    }

    pub fn apply(&self, project: &mut Project) {
        self.readings.iter().for_each(|&((system, id), flow)| project[system].network[id].outlet.measured = Some(flow));
        for &((system, id), flow) in &self.first_readings {
            project[system].network[id].outlet.first_reading.get_or_insert(flow);
        }
        self.designs
            .iter()
            .for_each(|&((system, id), flow)| project[system].network.operation_mut(id).set_design(Some(flow)));
        self.rooms.iter().for_each(|&(room, direction, flow)| project.set_room_flow(room, direction, Some(flow)));
    }
}

impl Sheet<'_> {
    fn take_readings(&mut self, rows: &[(usize, Outlet)], listed: &mut Listed) -> Result<(), FileError> {
        self.keep_one_rate(rows)?;
        listed.readings.extend(self.readings(rows));
        listed.first_readings.extend(self.first_readings(rows));
        Ok(())
    }

    /// Where there are columns for both supply and extract, each outlet is read from those of its own direction.
    fn by_outlet(&mut self, rows: &[(usize, Outlet)], wanted: Wanted) -> Result<Listed, FileError> {
        let (project, all, mut listed) = (self.project, self.columns.clone(), Listed::default());
        let directions = all.directions();
        for &direction in &directions {
            self.columns = all.toward(direction);
            let mut rows = rows.to_vec();
            rows.retain(|&(_, (system, id))| {
                directions.len() == 1 || direction == Some(project[system].network.direction(id))
            });
            if wanted == Wanted::Readings {
                self.take_readings(&rows, &mut listed)?;
            } else if let Some(column) = self.design_column(&rows.iter().map(|it| it.0).collect::<Vec<usize>>())? {
                let unit = self.unit_of(&column, &[]);
                listed.designs.extend(self.flows(&rows, &column, unit));
            }
        }
        Ok(listed)
    }

    fn by_room(
        &mut self,
        rows: &[(usize, RoomId, Option<Direction>)],
        systems: &[SystemId],
        wanted: Wanted,
    ) -> Result<Listed, FileError> {
        let (all, mut listed) = (self.columns.clone(), Listed::default());
        for direction in all.directions() {
            self.columns = all.toward(direction);
            if wanted == Wanted::Readings {
                let outlets = self.room_outlets(rows, systems, direction);
                self.take_readings(&outlets, &mut listed)?;
                continue;
            }
            self.columns.all.retain(|it| it.direction == direction || !it.role.is_number());
            if let Some(column) = self.design_column(&rows.iter().map(|it| it.0).collect::<Vec<usize>>())? {
                listed.rooms.extend(self.room_flows(rows, &column));
            }
        }
        Ok(listed)
    }
}

fn read(
    grid: &Grid,
    (project, systems): (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let (columns, _) = Columns::find(grid, options).ok_or_else(|| FileError::new("the table is empty"))?;
    let mark = options.decimal_mark.or_else(|| grid.decimal_mark(columns.first_data_row, &columns.numeric()));
    let reader = CellReader { grid, mark, problems: Vec::new() };
    let notes: Vec<Note> = grid.notes.iter().cloned().map(Note::remark).collect();
    let mut sheet =
        Sheet { project, options, columns, reader, usual: units.unit(Measure::Flow), notes, question: None };
    let (outlets, rooms) = (names::outlets(project, systems), names::rooms(project));
    let (by_outlet, by_room) = (sheet.named_rows(&outlets, Role::Outlet), sheet.named_rows(&rooms, Role::Room));
    // An outlet may be called after its room. Design flows under the heading "Room" are then the room's.
    let is_of_rooms = |index: usize| {
        wanted == Wanted::DesignFlows
            && by_room.as_ref().is_some_and(|rows| rows.0 == index)
            && sheet.columns.with(Role::Room).any(|it| it.index == index)
    };
    let listed = match (by_outlet.filter(|rows| !is_of_rooms(rows.0)), by_room) {
        (Some(rows), _) => {
            let rows = sheet.rows_of_one_rate(rows)?;
            let rows = sheet.outlets(&outlets, rows);
            sheet.by_outlet(&rows, wanted)?
        }
        (None, Some(rows)) => {
            let rows = sheet.rows_of_one_rate(rows)?;
            let rows = sheet.rooms(&rooms, &rows);
            sheet.by_room(&rows, systems, wanted)?
        }
        (None, None) => return Err(FileError::new("no column names an outlet or a room of this project")),
    };
    if let Some(question) = sheet.question {
        return Err(crate::FileErrorKind::Question { question, problems: sheet.reader.problems }.into());
    }
    if !sheet.reader.problems.is_empty() {
        return Err(sheet.reader.problems.into());
    }
    sheet.notes.dedup_by(|a, b| a.text == b.text);
    match wanted {
        _ if listed.count() > 0 => Ok(Listed { notes: sheet.notes, ..listed }),
        Wanted::Readings => Err(FileError::new("it has no readings: head them actual_m3h, or pressure_pa with k_ls")),
        Wanted::DesignFlows => {
            Err(FileError::new("it has no flows: head them design_m3h, or supply_m3h and extract_m3h"))
        }
    }
}

/// None unless the sheet has flows, and names an outlet or a room.
fn extent(grid: &Grid, options: &ReadOptions, is_name: &dyn Fn(&str) -> bool) -> Option<Extent> {
    let (Columns { row, first_data_row, all }, _) = Columns::find(grid, options)?;
    let rows = first_data_row..grid.len();
    let has_names = |&index: &usize| {
        all.iter().all(|it| it.index != index || !it.role.is_number())
            && rows.clone().any(|row| is_name(grid.cell(row, index).text))
    };
    let names: Vec<usize> = (0..grid.width(row)).filter(has_names).collect();
    if names.is_empty() || !all.iter().any(|it| it.role.is_number()) {
        return None;
    }
    let others = all.iter().filter(|it| !matches!(it.role, Role::Outlet | Role::Room)).map(|it| it.index);
    let columns: Vec<usize> = others.filter(|index| !names.contains(index)).chain(names.iter().copied()).collect();
    Some(Extent { header: Some(row), rows, columns })
}

/// `target` is the project, and those of its systems whose outlets may be named. Bare flows are in `units`.
pub fn open(
    path: &Path,
    target: (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let kind = if wanted == Wanted::Readings { TableKind::Readings } else { TableKind::DesignFlows };
    let (outlets, rooms) = (names::outlets(target.0, target.1), names::rooms(target.0));
    let is_name = |text: &str| !outlets.all(text).is_empty() || !rooms.all(text).is_empty();
    let bytes = disk::read_bytes(path).map_err(|error| error.in_file(path))?;
    let read_with = |options: &ReadOptions| {
        let (merit, extent) =
            (|grid: &Grid| merit(grid, wanted, options), |grid: &Grid| extent(grid, options, &is_name));
        let grid = Sought { kind, options, merit: &merit, extent: &extent }.in_bytes(bytes.clone())?;
        read(&grid, target, wanted, options, units)
    };
    let listed = read_with(options).or_else(|error| match options.sheets.iter().any(|(other, _)| *other == kind) {
        true => Err(error),
        false => all_sheets(&error, options, read_with).ok_or(error),
    });
    listed.map_err(|error| error.in_file(path))
}

/// Sheets that each list other outlets or rooms are no rivals, and are all read. `error` asks which sheet it is to be.
fn all_sheets(
    error: &FileError,
    options: &ReadOptions,
    read: impl Fn(&ReadOptions) -> Result<Listed, FileError>,
) -> Option<Listed> {
    let (mut all, mut outlets, mut rooms) = (Listed::default(), HashSet::new(), HashSet::new());
    for choice in &error.question()?.choices {
        let Answer::Sheet(..) = choice.answer else { return None };
        let mut options = options.clone();
        options.answer(choice.answer.clone());
        let one = read(&options).ok()?;
        let are_new = one.readings.iter().chain(&one.designs).all(|&(outlet, _)| outlets.insert(outlet))
            && one.rooms.iter().all(|&(room, direction, _)| rooms.insert((room, direction)));
        // A room's flow and its outlets' flows would override each other.
        if !are_new || !(outlets.is_empty() || rooms.is_empty()) {
            return None;
        }
        all.readings.extend(one.readings);
        all.first_readings.extend(one.first_readings);
        all.designs.extend(one.designs);
        all.rooms.extend(one.rooms);
        all.notes.extend(one.notes);
    }
    Some(all)
}

fn merit(grid: &Grid, wanted: Wanted, options: &ReadOptions) -> Option<Merit> {
    let (columns, (known, width)) = Columns::find(grid, options)?;
    let readings = if wanted == Wanted::Readings && known > 0 { columns.readings_merit(grid) } else { 0 };
    Some((known + MAX_COLUMNS * readings, width))
}

pub fn from_text(
    text: &str,
    target: (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let grid = Grid::from_text(&text::normalised(text), &|grid| merit(grid, wanted, options))?;
    read(&grid, target, wanted, options, units)
}

/// Whether pasted cells have a header of several columns that are known.
pub fn is_report(pasted: &str) -> bool {
    let merit = |grid: &Grid| Columns::find(grid, &ReadOptions::default()).map(|(_, merit)| merit);
    let grid = Grid::from_text(&text::normalised(pasted), &merit);
    grid.ok().and_then(|grid| merit(&grid)).is_some_and(|(known, _)| known > 2)
}

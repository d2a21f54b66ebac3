//! From the rows of such a table to flows.

use std::path::Path;

use super::columns::{Columns, Role};
use super::names::{self, Outlet};
use super::sheet::Sheet;
use crate::files::grid::{CellReader, Extent, Grid, MAX_COLUMNS, Merit, Sought};
use crate::files::{FileError, ReadOptions, TableKind, disk, text};
use crate::network::{Project, RoomId, SystemId};
use crate::physics::tee::Direction;
use crate::study::notes::Note;
use crate::units::{Flow, Measure, Unit, Units};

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
        self.designs.iter().for_each(|&((system, id), flow)| project[system].network[id].outlet.set_design(Some(flow)));
        self.rooms.iter().for_each(|&(room, direction, flow)| project.set_room_flow(room, direction, Some(flow)));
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
    let reader = CellReader { grid, mark, error: FileError::default() };
    let notes: Vec<Note> = grid.notes.iter().cloned().map(Note::remark).collect();
    let mut sheet = Sheet { project, columns: &columns, reader, usual: units.unit(Measure::Flow), notes };
    let (outlets, rooms, mut listed) = (names::outlets(project, systems), names::rooms(project), Listed::default());
    let by_room = sheet.named_rows(&rooms, Role::Room).filter(|_| wanted == Wanted::DesignFlows);
    match (sheet.named_rows(&outlets, Role::Outlet), by_room) {
        (Some(rows), by_room)
            if by_room
                .as_ref()
                .is_none_or(|(index, _)| *index != rows.0 || columns.with(Role::Room).all(|it| it.index != *index)) =>
        {
            let rows: Vec<(usize, Outlet)> = sheet.outlets(&outlets, rows);
            match (wanted, columns.with(Role::Design).chain(columns.with(Role::Flow)).next()) {
                (Wanted::Readings, _) => {
                    (listed.readings, listed.first_readings) = (sheet.readings(&rows), sheet.first_readings(&rows))
                }
                (Wanted::DesignFlows, Some(column)) => {
                    let unit: Unit = sheet.unit_of(column, &[]);
                    listed.designs = sheet.flows(&rows, column, unit);
                }
                (Wanted::DesignFlows, None) => {}
            }
        }
        (_, Some(rows)) => listed.rooms = sheet.room_flows(&rooms, rows),
        (_, None) if wanted == Wanted::Readings => {
            return Err(FileError::new("no column names an outlet of this project"));
        }
        (_, None) => return Err(FileError::new("no column names an outlet or a room of this project")),
    }
    if !sheet.reader.error.problems.is_empty() {
        return Err(sheet.reader.error);
    }
    match wanted {
        _ if listed.count() > 0 => Ok(Listed { notes: sheet.notes, ..listed }),
        Wanted::Readings => Err(FileError::new("it has no readings: head them actual_m3h, or pressure_pa with k_ls")),
        Wanted::DesignFlows => {
            Err(FileError::new("it has no flows: head them design_m3h, or supply_m3h and extract_m3h"))
        }
    }
}

/// `target` is the project, and those of its systems whose outlets may be named. Bare flows are in `units`.
pub fn open(
    path: &Path,
    target: (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let kind: TableKind = if wanted == Wanted::Readings { TableKind::Readings } else { TableKind::DesignFlows };
    let merit = |grid: &Grid| merit(grid, wanted, options);
    let extent = |grid: &Grid| {
        let (columns, _) = Columns::find(grid, options)?;
        let used: Vec<usize> = columns.all.iter().map(|it| it.index).collect();
        let rows = columns.first_data_row..grid.len();
        columns.all.iter().any(|it| it.role.is_number()).then_some(Extent {
            header: Some(columns.row),
            rows,
            columns: used,
        })
    };
    let sought = Sought { kind, options, merit: &merit, extent: &extent };
    let grid = disk::read_bytes(path).and_then(|bytes| sought.in_bytes(bytes));
    grid.and_then(|grid| read(&grid, target, wanted, options, units)).map_err(|error| error.in_file(path))
}

fn merit(grid: &Grid, wanted: Wanted, options: &ReadOptions) -> Option<Merit> {
    let (columns, (known, width)) = Columns::find(grid, options)?;
    let readings: usize = if wanted == Wanted::Readings && known > 0 { columns.readings_merit(grid) } else { 0 };
    Some((known + MAX_COLUMNS * readings, width))
}

pub fn from_text(
    text: &str,
    target: (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let grid: Grid = Grid::from_text(&text::normalised(text.to_owned()), &|grid| merit(grid, wanted, options))?;
    read(&grid, target, wanted, options, units)
}

/// Whether pasted cells have a header of several columns that are known.
pub fn is_report(pasted: &str) -> bool {
    let merit = |grid: &Grid| Columns::find(grid, &ReadOptions::default()).map(|(_, merit)| merit);
    let grid = Grid::from_text(&text::normalised(pasted.to_owned()), &merit);
    grid.ok().and_then(|grid| merit(&grid)).is_some_and(|(known, _)| known > 2)
}

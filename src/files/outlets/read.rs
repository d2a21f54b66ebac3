//! From the rows of such a table to flows.

use std::collections::HashSet;
use std::path::Path;

use super::columns::{Column, Columns, Role};
use super::names::{self, Names, Outlet};
use crate::files::error::shortened;
use crate::files::grid::{CellReader, Grid, Numbers, is_blank, is_total};
use crate::files::{FileError, ReadOptions, disk, text};
use crate::network::{Project, ROUNDING, RoomId, SystemId, Terminal, folded};
use crate::physics::air::Air;
use crate::physics::tee::Direction;
use crate::study::notes::{NAMES_SHOWN, Note};
use crate::units::{Flow, Measure, Pressure, Quantity, Unit, Units};

/// Readings whose middle lies beyond this share of their design flows are more likely in another unit.
const LIKELY: std::ops::RangeInclusive<f64> = 0.55..=1.65;
const USUAL_UNITS: [Unit; 4] =
    [Unit::CubicMetrePerHour, Unit::LitrePerSecond, Unit::CubicFootPerMinute, Unit::CubicMetrePerSecond];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Readings,
    DesignFlows,
}

#[derive(Default)]
pub struct Listed {
    readings: Vec<(Outlet, Flow)>,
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
        self.designs.iter().for_each(|&((system, id), flow)| project[system].network[id].outlet.set_design(Some(flow)));
        self.rooms.iter().for_each(|&(room, direction, flow)| project.set_room_flow(room, direction, Some(flow)));
    }
}

struct Sheet<'a> {
    project: &'a Project,
    columns: &'a Columns,
    reader: CellReader<'a>,
    /// What a flow is in where nothing says.
    usual: Unit,
    notes: Vec<Note>,
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Sheet<'_> {
    fn refuse(&mut self, row: usize, cause: &str) {
        self.reader.error.problems.push(format!("row {}: {cause}", self.reader.grid.number(row)));
    }

    fn ask_unit(&mut self, column: &Column, cause: &str) {
        self.refuse(self.columns.row, &format!("the column \"{}\" names no unit, {cause}", shortened(&column.header)));
        self.reader.error.doubtful_columns.push(column.header.clone());
    }

    fn is_given(&self, row: usize, column: &Column) -> bool {
        !is_blank(self.reader.grid.cell(row, column.index).text) || self.reader.grid.flaw(row, column.index).is_some()
    }

    fn number<Q: Quantity>(&mut self, row: usize, column: &Column, unit: Unit) -> Option<Q> {
        let numbers = Numbers { index: column.index, unit };
        let value: Q = self.is_given(row, column).then(|| self.reader.read(row, numbers, &column.header))?;
        // A pressure is below zero on an extract terminal.
        if (value.si() < 0.0 && Q::MEASURE != Measure::Pressure) || value.si().abs() > 1e5 {
            self.refuse(row, &format!("{}: this cannot be a flow or a reading", shortened(&column.header)));
        }
        Some(value)
    }

    /// The column in which most rows name one of `names`, with each row that is no title or total.
    fn named_rows<T: Copy + PartialEq>(&self, names: &Names<T>, role: Role) -> Option<(usize, Vec<usize>)> {
        let (grid, columns) = (self.reader.grid, self.columns);
        let holds_numbers =
            |index: usize| columns.all.iter().any(|it| it.index == index && (it.role as u8) < Role::System as u8);
        let rows = || columns.first_data_row..grid.len();
        let merit = |&index: &usize| {
            let known: HashSet<&str> =
                rows().map(|row| grid.cell(row, index).text).filter(|it| !names.all(it).is_empty()).collect();
            (known.len(), columns.with(role).any(|column| column.index == index))
        };
        let best: usize =
            (0..grid.width(columns.row)).rev().filter(|&index| !holds_numbers(index)).max_by_key(merit)?;
        let is_listed = |&row: &usize| {
            let name: &str = grid.cell(row, best).text;
            let has_number = |index: usize| {
                holds_numbers(index) && grid.cell(row, index).text.contains(|c: char| c.is_ascii_digit())
            };
            !names.all(name).is_empty()
                || ((0..grid.width(row)).any(has_number)
                    && name != grid.cell(columns.row, best).text
                    && !grid.texts(row).any(is_total)
                    && !grid.cell(row, 0).text.starts_with("# "))
        };
        (merit(&best).0 > 0).then(|| (best, rows().filter(is_listed).collect()))
    }

    fn outlets(&mut self, names: &Names<Outlet>, (index, rows): (usize, Vec<usize>)) -> Vec<(usize, Outlet)> {
        let (grid, project, mut seen, mut found) = (self.reader.grid, self.project, HashSet::new(), Vec::new());
        for row in rows {
            let system = self.columns.with(Role::System).next().map(|it| folded(grid.cell(row, it.index).text));
            let is_meant = |(id, _): Outlet| {
                system
                    .as_ref()
                    .is_some_and(|it| [&project[id].name, &project.label(id)].iter().any(|own| folded(own) == *it))
            };
            match names.one(grid.cell(row, index).text, is_meant) {
                _ if let Some(flaw) = grid.flaw(row, index) => self.refuse(row, flaw),
                Ok(outlet) if !seen.insert(outlet) => self.refuse(row, "an earlier row names the same outlet"),
                Ok(outlet) => found.push((row, outlet)),
                Err(cause) => self.refuse(row, &cause),
            }
            if grid.is_row_hidden(row) {
                let text: String =
                    format!("Row {} is hidden or struck through in the workbook, but was read.", grid.number(row));
                self.notes.push(Note::warning(None, text));
            }
        }
        found
    }

    /// The middle of the shares that these flows are of their outlets' design flows.
    fn share(&self, flows: &[(Outlet, Flow)]) -> Option<f64> {
        let share = |&((system, id), flow): &(Outlet, Flow)| {
            Some(flow / self.project[system].network[id].outlet.design.filter(|it| it.0 > 0.0)?)
        };
        median(flows.iter().filter_map(share).collect())
    }

    fn flows(&mut self, rows: &[(usize, Outlet)], column: &Column, unit: Unit) -> Vec<(Outlet, Flow)> {
        rows.iter().filter_map(|&(row, outlet)| Some((outlet, self.number(row, column, unit)?))).collect()
    }

    /// That of another column of flows, of a title, or the one in which the table's design flows are the project's.
    fn sheets_unit(&mut self, rows: &[(usize, Outlet)]) -> Option<Unit> {
        let (grid, columns) = (self.reader.grid, self.columns);
        let of_column =
            columns.all.iter().filter(|it| !matches!(it.role, Role::Pressure | Role::KFactor)).find_map(|it| it.unit);
        let of_title = || (0..columns.row).flat_map(|row| Measure::Flow.units_mentioned(&grid.prose(row))).next();
        let known: usize = self.reader.error.problems.len();
        let of_design = USUAL_UNITS.into_iter().find(|&unit| {
            let designs = columns.with(Role::Design).next().map(|column| self.flows(rows, column, unit));
            designs.and_then(|it| self.share(&it)).is_some_and(|share| (share - 1.0).abs() < 0.1)
        });
        self.reader.error.problems.truncate(known);
        of_column.or_else(of_title).or(of_design)
    }

    fn unit_of(&mut self, column: &Column, rows: &[(usize, Outlet)]) -> Unit {
        let grid = self.reader.grid;
        let mut cells = (self.columns.first_data_row..grid.len()).map(|row| grid.cell(row, column.index).text);
        let has_bare: bool = cells.any(|text| text.ends_with(|c: char| c.is_ascii_digit()));
        if let Some(unit) = column.unit.or((!has_bare).then_some(self.usual)) {
            return unit;
        }
        let unit: Unit = self.sheets_unit(rows).unwrap_or(self.usual);
        let text: String =
            format!("The column \"{}\" names no unit, so it was read as {}.", shortened(&column.header), unit.symbol());
        self.notes.push(Note::remark(text));
        unit
    }

    /// `q = k·√Δp`, where k is the flow at 1 Pa in standard air. Beside cfm, it is the flow at an inch of water.
    fn by_pressure(&mut self, rows: &[(usize, Outlet)], pressures: &Column) -> Vec<(Outlet, Flow)> {
        let (shared, factors) = (self.project.shared(), self.columns.with(Role::KFactor).next());
        let unit: Unit =
            factors.and_then(|it| it.unit).or_else(|| self.sheets_unit(rows)).unwrap_or(Unit::LitrePerSecond);
        let one = Pressure::of(1.0, if unit.is_us() { Unit::InchOfWater } else { Unit::Pascal });
        if pressures.unit.is_none() && unit.is_us() {
            self.ask_unit(pressures, "and stands beside US units");
        }
        let mut flows: Vec<(Outlet, Flow)> = Vec::new();
        for &(row, outlet @ (system, id)) in rows {
            let Some(pressure) = self.number::<Pressure>(row, pressures, pressures.unit.unwrap_or(Unit::Pascal)) else {
                continue;
            };
            let listed =
                factors.and_then(|column| self.number::<Flow>(row, column, unit)).map(|k| k * one.0.sqrt().recip());
            let own = match self.project[system].network[id].outlet.terminal {
                Some(Terminal::Part(part)) => shared.catalogue[part].k_factor,
                Some(Terminal::Rated(rating)) => rating.flow.filter(|_| rating.loss == Pressure(1.0)),
                None => None,
            };
            match listed.or(own) {
                Some(k) => flows.push((
                    outlet,
                    (k * (pressure.0.abs() * (Air::STANDARD.density / shared.air.air().density)).sqrt()).storable(),
                )),
                None => self.refuse(row, "its pressure needs a k-factor, and neither the row nor its terminal has one"),
            }
        }
        match factors.filter(|column| column.unit.is_none() && !flows.is_empty()) {
            Some(column) if self.share(&flows).is_none_or(|share| !LIKELY.contains(&share)) => self.ask_unit(
                column,
                &format!("and in {} it gives flows far from design; head it k_ls or k_m3h", unit.symbol()),
            ),
            Some(_) => self
                .notes
                .push(Note::remark(format!("The k-factors name no unit, so they were read in {}.", unit.symbol()))),
            None => {}
        }
        flows
    }

    fn warn_of_other_designs(&mut self, rows: &[(usize, Outlet)]) {
        let Some(column) = self.columns.with(Role::Design).next() else { return };
        let (unit, project) = (column.unit.or_else(|| self.sheets_unit(rows)).unwrap_or(self.usual), self.project);
        let differs = |&((system, id), flow): &(Outlet, Flow)| {
            project[system].network[id].outlet.design.is_some_and(|own| (flow - own).0.abs() > ROUNDING * own.0)
        };
        let others = self.flows(rows, column, unit).into_iter().filter(differs).take(NAMES_SHOWN);
        let names: Vec<&str> = others.map(|((system, id), _)| project[system].network[id].name.as_str()).collect();
        if !names.is_empty() {
            let text: String = format!(
                "The report has other design flows than the project, which keeps its own: {}.",
                names.join(", ")
            );
            self.notes.push(Note::warning(None, text));
        }
    }

    /// Of several columns of readings the last counts, and an earlier one or a pressure where that is blank.
    fn readings(&mut self, rows: &[(usize, Outlet)]) -> Vec<(Outlet, Flow)> {
        let columns: &Columns = self.columns;
        let of_flows = [Role::Measured, Role::Flow, Role::Earlier].into_iter().find_map(|role| {
            let is_filled = |column: &&Column| rows.iter().any(|&(row, _)| self.is_given(row, column));
            columns.with(role).filter(is_filled).last()
        });
        let mut readings: Vec<(Outlet, Flow)> = Vec::new();
        if let Some(column) = of_flows {
            let (told, unit) = (self.notes.len(), self.unit_of(column, rows));
            readings = self.flows(rows, column, unit);
            let is_assumed: bool = self.notes.len() > told && self.sheets_unit(rows).is_none();
            if is_assumed && self.share(&readings).is_some_and(|share| !LIKELY.contains(&share)) {
                self.ask_unit(
                    column,
                    &format!(
                        "and in {} its flows are far from design; head it measured_m3h, measured_ls or measured_cfm",
                        unit.symbol()
                    ),
                );
            }
            if columns.with(Role::Measured).chain(columns.with(Role::Earlier)).nth(1).is_some() {
                self.notes.push(Note::remark(format!(
                    "Of several columns of readings, \"{}\" was read.",
                    shortened(&column.header)
                )));
            }
        }
        let left: Vec<(usize, Outlet)> =
            rows.iter().copied().filter(|&(row, _)| of_flows.is_none_or(|it| !self.is_given(row, it))).collect();
        if let Some(pressures) = columns.with(Role::Pressure).last() {
            readings.extend(self.by_pressure(&left, pressures));
        }
        self.warn_of_other_designs(rows);
        readings
    }

    /// A flow of no stated kind is for each kind of terminal that the room has.
    fn room_flows(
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

fn read(
    grid: &Grid,
    (project, systems): (&Project, &[SystemId]),
    wanted: Wanted,
    options: &ReadOptions,
    units: Units,
) -> Result<Listed, FileError> {
    let (columns, _) = Columns::find(grid, options).ok_or_else(|| FileError::new("the table is empty"))?;
    let numeric = columns.all.iter().filter(|it| (it.role as u8) < Role::System as u8);
    let numeric: Vec<(usize, Unit)> = numeric
        .map(|it| {
            (
                it.index,
                it.unit.filter(|_| it.role != Role::KFactor).unwrap_or(if it.role == Role::KFactor {
                    Unit::One
                } else {
                    Unit::CubicMetrePerHour
                }),
            )
        })
        .collect();
    let mark = options.decimal_mark.or_else(|| grid.decimal_mark(columns.first_data_row, &numeric));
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
                (Wanted::Readings, _) => listed.readings = sheet.readings(&rows),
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
    let merit = |grid: &Grid| Columns::find(grid, options).map(|(_, merit)| merit);
    let grid = disk::read_bytes(path).and_then(|bytes| Grid::from_bytes(bytes, options.encoding, &merit));
    grid.and_then(|grid| read(&grid, target, wanted, options, units)).map_err(|error| error.in_file(path))
}

/// None unless it has a header of several columns that are known.
pub fn read_pasted(pasted: &str, target: (&Project, &[SystemId]), units: Units) -> Option<Result<Listed, FileError>> {
    let options = ReadOptions::default();
    let merit = |grid: &Grid| Columns::find(grid, &options).map(|(_, merit)| merit);
    let grid: Grid = Grid::from_text(&text::normalised(pasted.to_owned()), &merit).ok()?;
    (merit(&grid)?.0 > 2).then(|| read(&grid, target, Wanted::Readings, &options, units))
}

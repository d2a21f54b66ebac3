//! Reads the wanted flows from one sheet, and judges whether a sheet may hold them.

use airsplit_model::network::{Project, RoomId, SystemId};
use airsplit_model::note::Note;
use airsplit_model::units::{Measure, UnitSystem};

use super::columns::FlowColumns;
use super::error::FlowTableError;
use super::header::ColumnRole;
use super::names::{NameIndex, OutletId, outlet_and_duct_names, outlet_names, room_names};
use super::rooms::RoomRow;
use super::table::{FlowTable, NamedRows, OutletRow, row_indices};
use super::{ListedFlows, WantedFlows};
use crate::grid::{Grid, NumberReader, TableExtent, TableScore};
use crate::{FileError, FileErrorKind, ReadOptions};

/// Which flows are looked for, and for which outlets and rooms.
pub struct FlowSearch<'a> {
    project: &'a Project,
    systems: &'a [SystemId],
    outlets: NameIndex<OutletId>,
    rooms: NameIndex<RoomId>,
    wanted: WantedFlows,
    units: UnitSystem,
}

impl<'a> FlowSearch<'a> {
    pub fn new((project, systems): (&'a Project, &'a [SystemId]), wanted: WantedFlows, units: UnitSystem) -> Self {
        Self { project, systems, outlets: outlet_names(project, systems), rooms: room_names(project), wanted, units }
    }

    pub fn score(&self, grid: &Grid, options: &ReadOptions) -> Option<TableScore> {
        let columns = FlowColumns::find(grid, options)?;
        let mut score = columns.score(grid);
        if self.wanted == WantedFlows::Readings && score.recognised > 0 {
            score.rank = columns.rank_by_readings(grid);
        }
        Some(score)
    }

    /// None unless the sheet has a column of numbers, and names an outlet or a room.
    pub fn extent(&self, grid: &Grid, options: &ReadOptions) -> Option<TableExtent> {
        let columns = FlowColumns::find(grid, options)?;
        let rows = columns.first_data_row..grid.len();
        let is_name = |text: &str| self.outlets.contains(text) || self.rooms.contains(text);
        let name_columns: Vec<usize> = (0..grid.width(columns.header_row))
            .filter(|&index| !columns.holds_numbers(index) && rows.clone().any(|row| is_name(grid.text(row, index))))
            .collect();
        if name_columns.is_empty() || columns.number_columns().is_empty() {
            return None;
        }

        let mut used = Vec::new();
        for column in &columns.all {
            if !matches!(column.role, ColumnRole::Outlet | ColumnRole::Room) && !name_columns.contains(&column.index) {
                used.push(column.index);
            }
        }
        used.extend(name_columns);
        Some(TableExtent { header: Some(columns.header_row), rows, columns: used })
    }

    pub fn read(&self, grid: &Grid, options: &ReadOptions) -> Result<ListedFlows, FileError> {
        let columns = FlowColumns::find(grid, options).ok_or(FlowTableError::Empty)?;
        let mark =
            options.decimal_mark.or_else(|| grid.decimal_mark(columns.first_data_row, &columns.number_columns()));
        let mut table = FlowTable {
            project: self.project,
            options,
            grid,
            columns,
            reader: NumberReader::new(grid, mark),
            usual_unit: self.units.unit(Measure::Flow),
            notes: grid.notes.iter().cloned().map(Note::remark).collect(),
            question: None,
        };
        let listed = self.read_by_names(&mut table)?;

        let problems = table.reader.problems;
        if let Some(question) = table.question {
            return Err(FileErrorKind::Question { question, problems }.into());
        }
        if !problems.is_empty() {
            return Err(problems.into());
        }
        if listed.count() == 0 {
            return Err(match self.wanted {
                WantedFlows::Readings => FlowTableError::NoReadings.into(),
                WantedFlows::DesignFlows => FlowTableError::NoDesignFlows.into(),
            });
        }
        // Supply and extract may each have given the same note.
        table.notes.dedup_by(|note, before| note.text == before.text);
        Ok(ListedFlows { notes: table.notes, ..listed })
    }

    /// Reads the table by its outlets if it names any, and otherwise by its rooms.
    fn read_by_names(&self, table: &mut FlowTable<'_>) -> Result<ListedFlows, FileError> {
        let by_room = table.named_rows(&self.rooms, ColumnRole::Room);
        if let Some(mut named) = table.named_rows(&self.outlets, ColumnRole::Outlet)
            && !self.are_rooms(table, &named, by_room.as_ref())
        {
            table.keep_rows_of_one_rate(&mut named)?;
            let rows = match self.wanted {
                WantedFlows::Readings => table.outlet_rows(&outlet_and_duct_names(self.project, self.systems), &named),
                WantedFlows::DesignFlows => table.outlet_rows(&self.outlets, &named),
            };
            return self.read_by_outlet(table, &rows);
        }

        let mut named = by_room.ok_or(FlowTableError::NoNames)?;
        table.keep_rows_of_one_rate(&mut named)?;
        let rows = table.room_rows(&self.rooms, &named);
        self.read_by_room(table, &rows)
    }

    /// An outlet may be called after its room. Design flows under the header "Room" are then those of the room.
    fn are_rooms(&self, table: &FlowTable<'_>, by_outlet: &NamedRows, by_room: Option<&NamedRows>) -> bool {
        self.wanted == WantedFlows::DesignFlows
            && by_room.is_some_and(|by_room| by_room.name_column == by_outlet.name_column)
            && table.columns.with_role(ColumnRole::Room).any(|column| column.index == by_outlet.name_column)
    }

    /// Where there are columns for both supply and extract, each outlet is read from those of its own direction.
    fn read_by_outlet(&self, table: &mut FlowTable<'_>, all_rows: &[OutletRow]) -> Result<ListedFlows, FileError> {
        let all_columns = table.columns.clone();
        let directions = all_columns.directions();
        let mut listed = ListedFlows::default();
        for &direction in &directions {
            table.columns = all_columns.for_direction(direction);
            let mut rows = all_rows.to_vec();
            if directions.len() > 1 {
                rows.retain(|listed| direction == Some(listed.outlet.direction_in(self.project)));
            }

            if self.wanted == WantedFlows::Readings {
                add_readings(table, &rows, &mut listed)?;
            } else if let Some(column) = table.design_column(&row_indices(&rows))? {
                let unit = table.flow_unit(&column, &[]);
                listed.designs.extend(table.flows(&rows, &column, unit));
            }
        }
        Ok(listed)
    }

    fn read_by_room(&self, table: &mut FlowTable<'_>, rows: &[RoomRow]) -> Result<ListedFlows, FileError> {
        let all_columns = table.columns.clone();
        let indices: Vec<usize> = rows.iter().map(|listed| listed.row).collect();
        let mut listed = ListedFlows::default();
        for direction in all_columns.directions() {
            table.columns = all_columns.for_direction(direction);
            if self.wanted == WantedFlows::Readings {
                let outlet_rows = table.terminals_of_rooms(rows, self.systems, direction);
                add_readings(table, &outlet_rows, &mut listed)?;
                continue;
            }
            table.columns.all.retain(|column| column.direction == direction || !column.role.is_number());
            if let Some(column) = table.design_column(&indices)? {
                listed.rooms.extend(table.room_flows(rows, &column));
            }
        }
        Ok(listed)
    }
}

fn add_readings(table: &mut FlowTable<'_>, rows: &[OutletRow], listed: &mut ListedFlows) -> Result<(), FileError> {
    table.keep_columns_of_one_rate(rows)?;
    listed.readings.extend(table.readings(rows));
    listed.first_readings.extend(table.first_readings(rows));
    Ok(())
}

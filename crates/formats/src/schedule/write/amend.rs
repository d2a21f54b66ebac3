//! Saves a schedule over itself, so that the user's headers, units and order of rows stay.
//!
//! The project as it was read and the project as it is to be saved are both turned into cells. Only the cells that
//! differ between the two are written anew. Columns and rows that were not read are left out.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::Project;
use airsplit_model::units::{Measure, Unit};

use super::old_file::column_unit;
use super::style::ScheduleStyle;
use super::{JointColumns, ScheduleRow, ScheduleWriter, SystemColumns, as_scheduled};
use crate::ReadOptions;
use crate::csv::with_formula_guard;
use crate::grid::is_blank;
use crate::schedule::field::ScheduleField;
use crate::schedule::header::{ScheduleColumn, ScheduleTable};
use crate::schedule::read::{TracedSchedule, read_traced};
use crate::table::Cell;

const SIZE_FIELDS: [ScheduleField; 4] =
    [ScheduleField::Diameter, ScheduleField::Width, ScheduleField::Height, ScheduleField::Size];

/// See [`super::OldSchedule::amended`].
pub fn amend(
    table: &ScheduleTable<'_>,
    options: &ReadOptions,
    style: &ScheduleStyle,
    project: &Project,
) -> Option<Vec<u8>> {
    if !table.has_links() {
        return None;
    }
    let traced = read_traced(table, options).ok()?;
    let writer = |project: Project| {
        ScheduleWriter::with_columns(project, |position, _| columns_of_system(table, &traced, position))
    };
    let versions = Versions { before: writer(as_scheduled(&traced.opened.project)), after: writer(project.clone()) };

    let rows = versions.amended_rows(&traced);
    let rewritten_fields = versions.rewritten_fields(&rows, table, options);
    let amendment = Amendment { table, options, style, versions, rewritten_fields };
    Some(amendment.write(&rows))
}

/// The columns with which the old file describes the system at this position. A new system follows the first one.
fn columns_of_system(table: &ScheduleTable<'_>, traced: &TracedSchedule, position: usize) -> SystemColumns {
    let rows = traced.section_rows.get(position).unwrap_or(&traced.section_rows[0]);
    let uses = |fields: &[ScheduleField]| table.is_any_filled(rows, fields);
    let joints = if uses(&[ScheduleField::NearEnd]) {
        JointColumns::NodesAndNearEnd
    } else if uses(&[ScheduleField::FromNode, ScheduleField::ToNode]) {
        JointColumns::Nodes
    } else {
        JointColumns::SectionBefore
    };
    let is_tree_without_fans =
        joints == JointColumns::SectionBefore && !uses(&[ScheduleField::FanFlow, ScheduleField::FanPressure]);
    SystemColumns {
        joints,
        has_source: is_tree_without_fans || uses(&[ScheduleField::SourceFlow, ScheduleField::SourcePressure]),
    }
}

/// A row of the new file.
#[derive(Clone, Copy)]
enum AmendedRow {
    /// A duct that the old file has too, in `old_row`.
    Duct {
        old_row: usize,
        before: ScheduleRow,
        after: ScheduleRow,
    },
    /// A row of the old file that describes a room or a level, and stays as it is.
    Unchanged {
        old_row: usize,
    },
    Added(ScheduleRow),
}

impl AmendedRow {
    fn old_row(self) -> Option<usize> {
        match self {
            Self::Duct { old_row, .. } | Self::Unchanged { old_row } => Some(old_row),
            Self::Added(_) => None,
        }
    }
}

/// The cells of the project as it was read, and as it is to be saved.
struct Versions {
    before: ScheduleWriter,
    after: ScheduleWriter,
}

impl Versions {
    fn new_cell(&self, row: AmendedRow, field: ScheduleField) -> Cell {
        match row {
            AmendedRow::Duct { after, .. } | AmendedRow::Added(after) => self.after.cell(after, field),
            AmendedRow::Unchanged { .. } => Cell::Empty,
        }
    }

    fn differs(&self, before: ScheduleRow, after: ScheduleRow, field: ScheduleField) -> bool {
        self.before.cell(before, field) != self.after.cell(after, field)
    }

    fn have_same_cells(&self, before: ScheduleRow, after: ScheduleRow) -> bool {
        !ScheduleField::all().iter().any(|&field| self.differs(before, after, field))
    }

    /// Whether a duct's cell must be written anew. Cells that are read together are written together.
    fn affects(&self, before: ScheduleRow, after: ScheduleRow, field: ScheduleField) -> bool {
        let differs = |field: ScheduleField| self.differs(before, after, field);
        // The old row may have had a lock for a control that it did not have.
        let is_newly_fitted =
            |control: ScheduleField| differs(control) && self.before.cell(before, control) == Cell::Empty;
        match field {
            ScheduleField::Locked => {
                differs(field) || is_newly_fitted(ScheduleField::DAMPER) || is_newly_fitted(ScheduleField::GATE)
            }
            _ if SIZE_FIELDS.contains(&field) => SIZE_FIELDS.into_iter().any(differs),
            _ => differs(field),
        }
    }

    /// The old rows that are left, in their order, and then the new rows.
    fn amended_rows(&self, traced: &TracedSchedule) -> Vec<AmendedRow> {
        let (mut rows, added_ducts) = self.match_ducts(traced);
        let is_duct = |row: &ScheduleRow| matches!(row, ScheduleRow::Duct(..));
        let (ducts, building): (Vec<ScheduleRow>, Vec<ScheduleRow>) = self.after.rows().into_iter().partition(is_duct);
        let old_building: Vec<ScheduleRow> = self.before.rows().into_iter().filter(|row| !is_duct(row)).collect();
        let is_building_unchanged = building.len() == old_building.len()
            && old_building.iter().zip(&building).all(|(&before, &after)| self.have_same_cells(before, after));

        if is_building_unchanged {
            rows.extend(traced.building_rows.iter().map(|&old_row| AmendedRow::Unchanged { old_row }));
        }
        rows.sort_by_key(|row| row.old_row());
        rows.extend(ducts.into_iter().filter(|duct| added_ducts.contains(duct)).map(AmendedRow::Added));
        if !is_building_unchanged {
            rows.extend(building.into_iter().map(AmendedRow::Added));
        }
        rows
    }

    /// Matches the ducts of the two versions by their system's position and their name. Returns the ducts that keep an
    /// old row, and those that need a new row.
    fn match_ducts(&self, traced: &TracedSchedule) -> (Vec<AmendedRow>, HashSet<ScheduleRow>) {
        let mut unmatched = HashMap::new();
        for (position, (system_id, system)) in self.after.project.systems().enumerate() {
            for id in system.network.ids() {
                unmatched.insert((position, system.network[id].name.as_str()), ScheduleRow::Duct(system_id, id));
            }
        }

        let mut rows = Vec::new();
        let mut used_rows = HashSet::new();
        let old_systems = self.before.project.systems().zip(&traced.section_rows);
        for (position, ((system_id, system), old_rows)) in old_systems.enumerate() {
            for (id, &old_row) in system.network.ids().zip(old_rows) {
                let key = (position, system.network[id].name.as_str());
                let Some(&after) = unmatched.get(&key) else { continue };
                let before = ScheduleRow::Duct(system_id, id);
                // A branch that an index run leaves out has its trunk's row. It gets its own only if it has changed.
                if used_rows.insert(old_row) {
                    rows.push(AmendedRow::Duct { old_row, before, after });
                    unmatched.remove(&key);
                } else if self.have_same_cells(before, after) {
                    unmatched.remove(&key);
                }
            }
        }
        (rows, unmatched.into_values().collect())
    }

    /// The fields whose cells are written anew in every row.
    fn rewritten_fields(
        &self,
        rows: &[AmendedRow],
        table: &ScheduleTable<'_>,
        options: &ReadOptions,
    ) -> Vec<ScheduleField> {
        let has_changed = |field: ScheduleField| {
            rows.iter()
                .any(|&row| matches!(row, AmendedRow::Duct { before, after, .. } if self.differs(before, after, field)))
        };
        let has_added_rows = rows.iter().any(|row| matches!(row, AmendedRow::Added(_)));
        let is_rewritten = |field: ScheduleField| match field {
            // Where no leg is given, the sizes choose the run.
            ScheduleField::Leg | ScheduleField::OtherLeg => has_added_rows || SIZE_FIELDS.into_iter().any(has_changed),
            // These may have come with an option, or from the table's title.
            ScheduleField::PartFigures => !options.catalogue.is_empty() || has_changed(field),
            ScheduleField::Direction => options.direction.is_some() || table.header_row > 0 || has_changed(field),
            _ => field.may_stand_in_any_row() && has_changed(field),
        };
        ScheduleField::all().iter().copied().filter(|&field| is_rewritten(field)).collect()
    }
}

/// Writes the new file.
struct Amendment<'a> {
    table: &'a ScheduleTable<'a>,
    options: &'a ReadOptions,
    style: &'a ScheduleStyle,
    versions: Versions,
    rewritten_fields: Vec<ScheduleField>,
}

impl Amendment<'_> {
    fn write(&self, rows: &[AmendedRow]) -> Vec<u8> {
        let table = self.table;
        let added_fields: Vec<ScheduleField> =
            ScheduleField::all().iter().copied().filter(|&field| self.needs_new_column(field, rows)).collect();
        let units: Vec<Option<Unit>> = table.columns.iter().map(|column| column_unit(table, column)).collect();

        let mut records = Vec::new();
        if table.grid.text(0, 0).starts_with("sep=") {
            // The delimiter between these two cells is the one that the line declares.
            records.push(vec!["sep=".to_owned(), String::new()]);
        }
        for row in table.header_row..table.first_data_row {
            records.push(self.header_record(row, &added_fields));
        }
        for &row in rows {
            let mut record = Vec::new();
            for (column, &unit) in table.columns.iter().zip(&units) {
                record.push(self.text_in_old_column(row, column, unit));
            }
            for &field in &added_fields {
                record.push(self.text_in_new_column(row, field));
            }
            records.push(record);
        }
        self.style.layout.file_bytes(records)
    }

    fn needs_new_column(&self, field: ScheduleField, rows: &[AmendedRow]) -> bool {
        field != ScheduleField::Size
            && !self.table.has(field)
            && rows.iter().any(|&row| !self.text_in_new_column(row, field).is_empty())
    }

    /// The header, or a row of units under it. A column that the user has renamed gets its new name.
    fn header_record(&self, row: usize, added_fields: &[ScheduleField]) -> Vec<String> {
        let is_header = row == self.table.header_row;
        let mut record = Vec::new();
        for column in &self.table.columns {
            let text = self.table.grid.text(row, column.index);
            let is_renamed = is_header && self.options.renamed(text).is_some();
            record.push(if is_renamed { column.field.name(column.unit) } else { text.to_owned() });
        }
        for &field in added_fields {
            record.push(if is_header { field.name(self.style.unit(field)) } else { String::new() });
        }
        record
    }

    fn is_written_anew(&self, row: AmendedRow, field: ScheduleField) -> bool {
        match row {
            AmendedRow::Duct { before, after, .. } => {
                self.rewritten_fields.contains(&field) || self.versions.affects(before, after, field)
            }
            AmendedRow::Unchanged { .. } => false,
            AmendedRow::Added(_) => true,
        }
    }

    fn text_in_new_column(&self, row: AmendedRow, field: ScheduleField) -> String {
        if self.is_written_anew(row, field) { self.new_text(row, field, self.style.unit(field)) } else { String::new() }
    }

    fn text_in_old_column(&self, row: AmendedRow, column: &ScheduleColumn, unit: Option<Unit>) -> String {
        let field = column.field;
        if !self.is_written_anew(row, field) {
            let old_text = row.old_row().map_or("", |old_row| self.table.grid.text(old_row, column.index));
            let is_text = field.measure().is_none() && !is_blank(old_text);
            return if is_text { with_formula_guard(old_text) } else { old_text.to_owned() };
        }
        // A new value goes into the first of its field's columns.
        if self.table.columns_of(field).any(|other| other.index < column.index) {
            return String::new();
        }

        // Under a header with no unit, a bare number would be read in the usual unit.
        let text = self.new_text(row, field, unit);
        let needs_symbol = column.unit.is_none() && unit != field.measure().map(Measure::stored_unit);
        match unit {
            Some(unit) if needs_symbol && text.ends_with(|last: char| last.is_ascii_digit()) => unit.with_symbol(&text),
            _ => text,
        }
    }

    /// Where the old file has one column for any size, a size goes there.
    fn new_text(&self, row: AmendedRow, field: ScheduleField, unit: Option<Unit>) -> String {
        let text = |field: ScheduleField| self.style.text(&self.versions.new_cell(row, field), field, unit);
        if field == ScheduleField::Size {
            let mut sides = Vec::from([ScheduleField::Diameter, ScheduleField::Width, ScheduleField::Height].map(text));
            sides.retain(|side| !side.is_empty());
            sides.join("x")
        } else if SIZE_FIELDS.contains(&field) && self.table.has(ScheduleField::Size) {
            String::new()
        } else {
            text(field)
        }
    }
}

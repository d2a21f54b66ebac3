//! Saving a schedule over itself. Only the cells whose values have changed are written anew.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{Project, System};
use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{DecimalMark, Measure, Unit, Units};

use super::columns::{Column, Header, find_header, merit};
use super::field::Field;
use super::form::{BYTE_ORDER_MARK, Form};
use super::held::held;
use super::read::{Traced, read_traced};
use super::write::{Joining, Layout, Row, Writer};
use crate::ReadOptions;
use crate::csv::guarded;
use crate::grid::{Grid, Origin, is_blank};
use crate::table::Cell;
use crate::text::FileContents;

const SIZES: [Field; 4] = [Field::Diameter, Field::Width, Field::Height, Field::Size];

/// The file that is about to be replaced.
pub struct OldSchedule {
    grid: Grid,
    header: Header,
    options: ReadOptions,
    form: Form,
    /// None if it is faulty, or reads only with answers that are not at hand.
    traced: Option<Traced>,
}

/// A row of the new file.
struct Line {
    /// Its row in the old file, if it had one.
    old: Option<usize>,
    /// What it stood for, and what it stands for.
    before: Option<Row>,
    after: Option<Row>,
}

/// What its header names, or else its first cell that has one.
fn unit_of(grid: &Grid, header: &Header, column: &Column) -> Option<Unit> {
    let measure = column.field.measure()?;
    let in_cell = |text: &str| {
        let (first, second) = Shape::sides(text);
        measure.unit_in(text).or_else(|| measure.unit_in(second.unwrap_or(first)))
    };
    Some(column.unit.or_else(|| header.cells(grid, column.index).find_map(in_cell)).unwrap_or(measure.stored_unit()))
}

/// By the system's place and the section's name.
fn ducts_by_name(writer: &Writer) -> HashMap<(usize, &str), Row> {
    let mut ducts = HashMap::new();
    for (place, (system, System { network, .. })) in writer.project.systems().enumerate() {
        ducts.extend(network.ids().map(|id| ((place, network[id].name.as_str()), Row::Duct(system, id))));
    }
    ducts
}

/// The cells of a project as it was read, and as it is to be saved.
struct Change {
    before: Writer,
    after: Writer,
}

impl Change {
    fn new_cell(&self, line: &Line, field: Field) -> Cell {
        line.after.map_or(Cell::Empty, |row| self.after.cell(row, field))
    }

    fn differs(&self, line: &Line, field: Field) -> bool {
        line.before.map_or(Cell::Empty, |row| self.before.cell(row, field)) != self.new_cell(line, field)
    }

    /// Whether two rows have the same cells.
    fn is_same(&self, before: Row, after: Row) -> bool {
        Field::all().iter().all(|&field| self.before.cell(before, field) == self.after.cell(after, field))
    }

    /// Cells that are read together are written together.
    fn touches(&self, line: &Line, field: Field) -> bool {
        let is_fitted = |field: Field| self.differs(line, field) && self.old_cell_is_empty(line, field);
        match field {
            _ if SIZES.contains(&field) => SIZES.iter().any(|&side| self.differs(line, side)),
            Field::Locked => self.differs(line, field) || is_fitted(Field::DAMPER) || is_fitted(Field::GATE),
            _ => self.differs(line, field),
        }
    }

    fn old_cell_is_empty(&self, line: &Line, field: Field) -> bool {
        line.before.is_none_or(|row| self.before.cell(row, field) == Cell::Empty)
    }
}

impl OldSchedule {
    /// None unless the bytes are delimited text.
    pub fn read(bytes: Vec<u8>, options: &ReadOptions) -> Option<Self> {
        let is_unmarked_utf8 = !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
        let has_byte_order_mark =
            if bytes.starts_with(BYTE_ORDER_MARK) { Some(true) } else { is_unmarked_utf8.then_some(false) };
        let line_end = if bytes.contains(&b'\r') { "\r\n" } else { "\n" };
        let FileContents::Text(crate::text::DecodedText { text, .. }) =
            FileContents::of(bytes, options.encoding).ok()?
        else {
            return None;
        };
        let grid = Grid::from_text(&text, &|grid| merit(grid, options)).ok()?;
        let Origin::Delimited(delimiter) = grid.origin else { return None };
        let header = Header::read(&grid, find_header(&grid, options)?.0, options);
        let numeric = || header.columns.iter().filter_map(|it| Some((it, unit_of(&grid, &header, it)?)));
        let by_index: Vec<(usize, Unit)> = numeric().map(|(column, unit)| (column.index, unit)).collect();
        let columns: Vec<(Field, Unit)> = numeric().map(|(column, unit)| (column.field, unit)).collect();
        let usual_mark = if delimiter == b';' { DecimalMark::Comma } else { DecimalMark::Point };
        let form = Form {
            delimiter,
            mark: options
                .decimal_mark
                .or_else(|| grid.decimal_mark(header.first_data_row, &by_index))
                .unwrap_or(usual_mark),
            line_end,
            has_byte_order_mark,
            units: if columns.iter().any(|&(_, unit)| unit.is_us()) { Units::Us } else { Units::Si },
            columns,
        };
        let traced = read_traced(&grid, options).ok();
        Some(Self { grid, header, options: options.clone(), form, traced })
    }

    /// Its own form, with the units or the delimiter of `other` where those are not to be kept.
    pub fn form(&self, other: Form, keeps_units: bool, keeps_delimiter: bool) -> Form {
        let mut form = self.form.clone();
        if !keeps_units {
            (form.columns, form.units) = (other.columns, other.units);
        }
        if !keeps_delimiter {
            (form.delimiter, form.mark) = (other.delimiter, other.mark);
        }
        form
    }

    /// How the old file joins the system at this place. A new one is joined as the first is.
    fn layout(&self, traced: &Traced, place: usize) -> Layout {
        let rows = traced.rows.get(place).unwrap_or(&traced.rows[0]);
        let has = |fields: &[Field]| fields.iter().any(|&it| self.header.filled(&self.grid, rows, it).next().is_some());
        let joining = if has(&[Field::NearEnd]) {
            Joining::NearEnds
        } else if has(&[Field::FromNode, Field::ToNode]) {
            Joining::Nodes
        } else {
            Joining::SectionBefore
        };
        let is_usual = joining == Joining::SectionBefore && !has(&[Field::FanFlow, Field::FanPressure]);
        Layout { joining, has_source: is_usual || has(&[Field::SourceFlow, Field::SourcePressure]) }
    }

    /// The old rows that are left, in their order, and then the new ones.
    fn lines(&self, traced: &Traced, change: &Change) -> Vec<Line> {
        let (mut new_ducts, mut lines, mut taken) = (ducts_by_name(&change.after), Vec::new(), HashSet::new());
        for (place, ((system, System { network, .. }), rows)) in
            change.before.project.systems().zip(&traced.rows).enumerate()
        {
            for (id, &row) in network.ids().zip(rows) {
                let (before, key) = (Row::Duct(system, id), (place, network[id].name.as_str()));
                let Some(&after) = new_ducts.get(&key) else { continue };
                // A branch that an index run leaves out has its trunk's row, and gets its own only if it has changed.
                if taken.insert(row) {
                    lines.push(Line { old: Some(row as usize), before: Some(before), after: Some(after) });
                } else if !change.is_same(before, after) {
                    continue;
                }
                new_ducts.remove(&key);
            }
        }
        let is_duct = |row: &Row| matches!(row, Row::Duct(..));
        let (ducts, building): (Vec<Row>, Vec<Row>) = change.after.rows().into_iter().partition(is_duct);
        let old_building: Vec<Row> = change.before.rows().into_iter().filter(|row| !is_duct(row)).collect();
        let keeps_building = building.len() == old_building.len()
            && old_building.iter().zip(&building).all(|(&before, &after)| change.is_same(before, after));
        if keeps_building {
            lines.extend(traced.building_rows.iter().map(|&row| Line {
                old: Some(row as usize),
                before: None,
                after: None,
            }));
        }
        lines.sort_by_key(|line| line.old);
        let new_ducts: HashSet<Row> = new_ducts.into_values().collect();
        let new_building: Vec<Row> = if keeps_building { Vec::new() } else { building };
        let added = ducts.into_iter().filter(|row| new_ducts.contains(row)).chain(new_building);
        lines.extend(added.map(|row| Line { old: None, before: None, after: Some(row) }));
        lines
    }

    /// The fields whose columns are written anew in every row.
    fn rewritten(&self, lines: &[Line], change: &Change) -> Vec<Field> {
        let has_changed = |field: Field| lines.iter().any(|line| line.old.is_some() && change.differs(line, field));
        let is_rewritten = |&field: &Field| match field {
            // Where no leg is given, the sizes choose the run.
            Field::Leg | Field::OtherLeg => {
                SIZES.into_iter().any(has_changed) || lines.iter().any(|it| it.old.is_none())
            }
            // These may have come with an option, or from the table's title.
            Field::PartFigures => !self.options.catalogue.is_empty() || has_changed(field),
            Field::Direction => self.options.direction.is_some() || self.header.row > 0 || has_changed(field),
            _ => field.may_stand_in_any_row() && has_changed(field),
        };
        Field::all().iter().copied().filter(is_rewritten).collect()
    }

    /// Where the old file has one column for any size, a size goes there.
    fn new_text(&self, change: &Change, line: &Line, field: Field, unit: Option<Unit>) -> String {
        let text = |field: Field| self.form.text(&change.new_cell(line, field), field, unit);
        match field {
            Field::Size => {
                let sides = [Field::Diameter, Field::Width, Field::Height].map(text);
                sides.into_iter().filter(|side| !side.is_empty()).collect::<Vec<String>>().join("x")
            }
            _ if SIZES.contains(&field) && self.header.has(Field::Size) => String::new(),
            _ => text(field),
        }
    }

    /// The old file with the changes that lead to `project`, which is [`held`]. What was not read is left out.
    ///
    /// None where its rows do not say how they are joined. Not every change can be made in this way, so the result must
    /// be checked.
    pub fn amended(&self, project: &Project) -> Option<Vec<u8>> {
        let (grid, header, form) = (&self.grid, &self.header, &self.form);
        let traced = self.traced.as_ref().filter(|_| header.has(Field::From) || header.has(Field::FromNode))?;
        let writer = |project: Project| Writer::laid_out(project, |place, _| self.layout(traced, place));
        let change = Change { before: writer(held(&traced.opened.project)), after: writer(project.clone()) };
        let lines = self.lines(traced, &change);
        let rewritten = self.rewritten(&lines, &change);
        let is_new = |line: &Line, field: Field| {
            line.after.is_some() && (line.old.is_none() || rewritten.contains(&field) || change.touches(line, field))
        };
        let is_lacking = |&field: &Field| {
            let is_filled = |line: &Line| is_new(line, field) && !self.new_text(&change, line, field, None).is_empty();
            field != Field::Size && !header.has(field) && lines.iter().any(is_filled)
        };
        let added: Vec<(Field, Option<Unit>)> =
            Field::all().iter().copied().filter(is_lacking).map(|field| (field, form.unit(field))).collect();
        let units: Vec<Option<Unit>> = header.columns.iter().map(|column| unit_of(grid, header, column)).collect();

        let mut text: Vec<u8> = Vec::new();
        if grid.cell(0, 0).text.starts_with("sep=") {
            text.extend(format!("sep={}{}", char::from(form.delimiter), form.line_end).as_bytes());
        }
        for row in header.row..header.first_data_row {
            let old = header.columns.iter().map(|column| match grid.cell(row, column.index).text {
                name if row == header.row && self.options.renamed(name).is_some() => column.field.name(column.unit),
                name => name.to_owned(),
            });
            let new =
                added.iter().map(|&(field, unit)| if row == header.row { field.name(unit) } else { String::new() });
            form.push_line(&mut text, old.chain(new));
        }
        for line in &lines {
            let old = header.columns.iter().zip(&units).enumerate().map(|(place, (column, &unit))| {
                if !is_new(line, column.field) {
                    let kept = line.old.map_or("", |row| grid.cell(row, column.index).text);
                    let is_text = column.field.measure().is_none() && !is_blank(kept);
                    return if is_text { guarded(kept).into_owned() } else { kept.to_owned() };
                } else if header.columns[..place].iter().any(|earlier| earlier.field == column.field) {
                    return String::new();
                }
                let new = self.new_text(&change, line, column.field, unit);
                // Under a header with no unit, a bare number would be read in the usual one.
                let is_unusual = |&unit: &Unit| {
                    column.unit.is_none() && column.field.measure().map(Measure::stored_unit) != Some(unit)
                };
                match unit.filter(is_unusual) {
                    Some(unit) if new.ends_with(|c: char| c.is_ascii_digit()) => unit.after(&new),
                    _ => new,
                }
            });
            let new = added.iter().map(|&(field, unit)| {
                if is_new(line, field) { self.new_text(&change, line, field, unit) } else { String::new() }
            });
            form.push_line(&mut text, old.chain(new));
        }
        Some(form.finish(text))
    }
}

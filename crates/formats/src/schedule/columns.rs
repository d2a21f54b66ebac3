//! Which column is which, from headers as people type them.

use std::collections::HashSet;

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Numeral, Unit, split_unit};

use super::field::Field;
use super::meaning::{Meaning, Naming, meaning_at};
use crate::error::shortened;
use crate::grid::{Cell, Grid, MAX_COLUMNS, Merit, TITLE_ROWS, is_blank, squashed};
use crate::{Heading, ReadOptions};

/// Of the table, and of its sheet in a report.
pub const TITLE: &str = "Schedule";
/// The cells of a column that are shown with its header.
const CELLS_SHOWN: usize = 4;
pub const DIRECTIONS: [(&str, Direction); 13] = [
    ("supply", Direction::Supply),
    ("exhaust", Direction::Exhaust),
    ("extract", Direction::Exhaust),
    ("return", Direction::Exhaust),
    ("supply air", Direction::Supply),
    ("exhaust air", Direction::Exhaust),
    ("extract air", Direction::Exhaust),
    ("return air", Direction::Exhaust),
    ("Zuluft", Direction::Supply),
    ("Abluft", Direction::Exhaust),
    ("приточный воздух", Direction::Supply),
    ("отработанный воздух", Direction::Exhaust),
    ("вытяжной воздух", Direction::Exhaust),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub index: usize,
    pub field: Field,
    /// None where the header names none.
    pub unit: Option<Unit>,
    naming: Naming,
}

/// The schedule in this program's own report comes before the report's other sheets.
pub fn merit(grid: &Grid, options: &ReadOptions) -> Option<Merit> {
    let (row, (known, width)) = find_header(grid, options)?;
    let has = |field: Field| grid.texts(row).any(|text| text == field.key());
    let is_own =
        has(Field::Id) && (has(Field::From) || has(Field::FromNode)) && ["", TITLE].contains(&grid.name.as_str());
    Some((known + if is_own { MAX_COLUMNS } else { 0 }, width))
}

/// The first of the top rows that looks most like a header: by its known columns, then by its filled cells.
pub(super) fn find_header(grid: &Grid, options: &ReadOptions) -> Option<(usize, Merit)> {
    let mut best: Option<(usize, Merit)> = None;
    for row in 0..grid.len().min(TITLE_ROWS) {
        let filled = || grid.texts(row).enumerate().filter(|(_, text)| !text.is_empty());
        let merit = |known: usize| (if known >= 2 { known } else { 0 }, filled().count());
        let is_better = |merit: Merit| best.is_none_or(|(_, best)| merit > best);
        let is_known = |index: usize| matches!(meaning_at(grid, row, index, options), Meaning::Known { .. });
        // Meanings are slow to find, and most rows could not win even if all their words were known.
        let words = || filled().filter(|(_, text)| !options.renames.is_empty() || Numeral::plain(text).is_none());
        if is_better(merit(words().count())) {
            let merit = merit(words().filter(|&(index, _)| is_known(index)).count());
            best = if is_better(merit) { Some((row, merit)) } else { best };
        }
    }
    best
}

#[derive(Default)]
pub(super) struct Header {
    pub row: usize,
    pub first_data_row: usize,
    pub columns: Vec<Column>,
    pub unknown: Vec<String>,
    /// The columns that are not read, and that the user has not said to ignore.
    pub undecided: Vec<usize>,
    /// Each column that is not read, as a message names it.
    pub unread: Vec<String>,
    pub notes: Vec<String>,
    pub problems: Vec<String>,
}

impl Column {
    pub fn cell<'a>(&self, grid: &'a Grid, row: usize) -> Cell<'a> {
        if self.field.is_grouping() { grid.name_cell(row, self.index) } else { grid.cell(row, self.index) }
    }
}

impl Header {
    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    fn sizes(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| matches!(column.field, Field::Size | Field::Diameter | Field::Width))
    }

    pub fn has_foreign_sizes(&self) -> bool {
        self.sizes().any(|column| matches!(column.naming, Naming::Foreign(_)))
    }

    pub fn is_foreign(&self) -> bool {
        self.columns.iter().any(|column| matches!(column.naming, Naming::Foreign(_)))
    }

    /// A row's text in the first column of this field.
    #[inline]
    pub fn text<'a>(&self, grid: &'a Grid, row: usize, field: Field) -> &'a str {
        self.columns.iter().find(|it| it.field == field).map_or("", |it| it.cell(grid, row).text)
    }

    /// Whether some duct leaves this field blank, so that a zero in it is meant.
    pub fn has_blanks(&self, grid: &Grid, field: Field) -> bool {
        (self.first_data_row..grid.len()).any(|row| self.has_size(grid, row) && is_blank(self.text(grid, row, field)))
    }

    /// The rows among `rows` that have something in this field.
    pub fn filled<'a>(
        &'a self,
        grid: &'a Grid,
        rows: &'a [u32],
        field: Field,
    ) -> impl Iterator<Item = usize> + Clone + 'a {
        let rows = if self.has(field) { rows } else { &[] };
        let is_filled =
            move |&row: &usize| self.columns.iter().any(|it| it.field == field && !is_blank(it.cell(grid, row).text));
        rows.iter().map(|&row| row as usize).filter(is_filled)
    }

    pub fn has_size(&self, grid: &Grid, row: usize) -> bool {
        let has_digit = |column: &Column| grid.cell(row, column.index).text.bytes().any(|byte| byte.is_ascii_digit());
        self.sizes().any(has_digit)
    }

    pub fn read(grid: &Grid, row: usize, options: &ReadOptions) -> Self {
        let mut header = Self { row, first_data_row: row + 1, ..Self::default() };
        let mut wrong_units: Vec<(&str, Field)> = Vec::new();
        for (index, text) in grid.texts(row).enumerate().filter(|(_, text)| !text.is_empty()) {
            match meaning_at(grid, row, index, options) {
                Meaning::Known { field, unit, naming } => header.columns.push(Column { index, field, unit, naming }),
                Meaning::WrongUnit(field) => wrong_units.push((text, field)),
                Meaning::Ignored | Meaning::Unknown => {}
            }
        }
        header.take_sub_headers(grid);
        header.settle_foreign(grid);
        // "Name" is the id only where nothing better is.
        let all = header.columns.clone();
        let outranks = |other: &Column, column: &Column| {
            // "Design flow" comes before a mere "Flow".
            let order =
                |it: &Column| (it.naming, !squashed(grid.cell(row, it.index).text).starts_with("design"), it.index);
            other.field == column.field && order(other) < order(column)
        };
        header
            .columns
            .retain(|column| column.naming == Naming::Own || !all.iter().any(|other| outranks(other, column)));
        let unread = grid
            .texts(row)
            .enumerate()
            .filter(|&(index, text)| !text.is_empty() && header.columns.iter().all(|column| column.index != index));
        for (index, text) in unread {
            header.unread.push(format!("the column \"{}\"", shortened(text)));
            match meaning_at(grid, row, index, options) {
                Meaning::Ignored => continue,
                Meaning::Known { field, .. } if field != Field::LENGTH && header.has(field) => {}
                _ => header.undecided.push(index),
            }
            header.unknown.push(shortened(text));
        }
        for (text, field) in
            wrong_units.into_iter().filter(|&(_, field)| !all.iter().any(|column| column.field == field))
        {
            let units = field
                .measure()
                .filter(|&it| it != Measure::Ratio)
                .map_or_else(|| "none".to_owned(), Measure::unit_list);
            header
                .problems
                .push(format!("the column \"{text}\" has a unit that does not suit it; its units are: {units}"));
        }
        let is_absent = |(from, _): &&(String, String)| grid.texts(row).all(|text| squashed(text) != squashed(from));
        // Such an answer is for another table, such as a fan's or that of the readings.
        let is_others = |(from, to): &(String, String)| to == "multiplier" || to.starts_with(&format!("{from} ("));
        let absent = options.renames.iter().filter(is_absent).filter(|rename| !is_others(rename));
        header.notes.extend(absent.map(|(from, _)| format!("There is no column \"{from}\" to rename.")));
        header.find_unheaded(grid);
        header.check(grid, options);
        header
    }

    /// The column's cells that hold something.
    pub fn cells<'a>(&self, grid: &'a Grid, index: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        (self.first_data_row..grid.len()).map(move |row| grid.cell(row, index).text).filter(|text| !is_blank(text))
    }

    pub fn headings(&self, grid: &Grid) -> Vec<Heading> {
        let heading = |(index, text): (usize, &str)| {
            let column = self.columns.iter().find(|column| column.index == index);
            let cells = self.cells(grid, index).take(CELLS_SHOWN).map(shortened).collect();
            Heading { text: text.to_owned(), read_as: column.map(|it| it.field.name(it.unit)), cells }
        };
        grid.texts(self.row).enumerate().filter(|(_, text)| !text.is_empty()).map(heading).collect()
    }

    /// Whether the next row holds units or symbols. The units are taken over.
    fn take_unit_row(&mut self, grid: &Grid) -> bool {
        let row = self.first_data_row;
        let text = |column: &Column| grid.cell(row, column.index).text;
        let unit = |column: &Column| column.field.measure()?.unit_named(text(column)).filter(|&unit| unit != Unit::One);
        let is_symbol = |column: &Column| text(column).chars().count() <= 3 && !text(column).contains(char::is_numeric);
        let numeric = || self.columns.iter().filter(|column| column.field.measure().is_some());
        let are_symbols =
            numeric().filter(|it| is_symbol(it) && !squashed(text(it)).is_empty() && !is_blank(text(it))).count() > 1;
        if !(are_symbols || numeric().any(|it| unit(it).is_some()))
            || !numeric().all(|it| is_symbol(it) || unit(it).is_some())
        {
            return false;
        }
        for column in &mut self.columns {
            if let Some((named, below)) = column.unit.zip(unit(column)).filter(|(named, below)| named != below) {
                let (key, named, below) = (column.field.key(), named.symbol(), below.symbol());
                self.problems.push(format!("the {key} column names {named}, but the row under it says {below}"));
            }
            column.unit = unit(column).or(column.unit);
        }
        true
    }

    /// Rows of symbols and of units, and one that numbers the columns as Russian forms do.
    fn take_sub_headers(&mut self, grid: &Grid) {
        let numbers_columns = |row: usize| {
            let cells = grid.texts(row).filter(|text| !text.is_empty());
            grid.width(row) > 3 && cells.zip(1_usize..).all(|(text, number)| text.parse() == Ok(number))
        };
        while self.first_data_row < grid.len().min(self.row + 4)
            && (numbers_columns(self.first_data_row) || self.take_unit_row(grid))
        {
            self.first_data_row += 1;
        }
    }

    /// Whether `from` and `to` name nodes. In a tree `from` names sections, and `to` may be a room.
    fn are_nodes(&self, grid: &Grid, from: usize, to: usize) -> bool {
        let named_in = |index: usize| -> bool {
            let names: HashSet<&str> = self.cells(grid, index).collect();
            self.cells(grid, from).any(|name| names.contains(name))
        };
        named_in(to) || !self.columns.iter().any(|it| it.field == Field::Id && named_in(it.index))
    }

    /// Settles the foreign headers whose meaning depends on the other columns, or on their cells.
    fn settle_foreign(&mut self, grid: &Grid) {
        let is_foreign = |column: &Column| matches!(column.naming, Naming::Foreign(_));
        let place = |field: Field| self.columns.iter().position(|it| it.field == field);
        let widths: Vec<usize> = (0..self.columns.len()).filter(|&at| self.columns[at].field == Field::Width).collect();
        let (from, to) = (place(Field::From).filter(|_| place(Field::FromNode).is_none()), place(Field::ToNode));
        // In a × b the second is the height, and in b × h the first is the width.
        if let ([_, second], None) = (&widths[..], place(Field::Height))
            && is_foreign(&self.columns[*second])
        {
            self.columns[*second].field = Field::Height;
        }
        if let Some((from, to)) = from.zip(to)
            && self.are_nodes(grid, self.columns[from].index, self.columns[to].index)
        {
            self.columns[from].field = Field::FromNode;
        }
        let sizes = [Field::Size, Field::Diameter, Field::Width];
        let has_own_size = |row: usize| {
            self.columns
                .iter()
                .any(|it| sizes.contains(&it.field) && !is_foreign(it) && !is_blank(grid.cell(row, it.index).text))
        };
        let lacks_sizes = self.columns.iter().any(is_foreign)
            && (self.first_data_row..grid.len()).any(|row| self.has_size(grid, row) && !has_own_size(row));
        let is_kept = |column: &&Column| match column.field {
            _ if !is_foreign(column) => true,
            Field::FromNode | Field::ToNode => self.has(Field::FromNode) && self.has(Field::ToNode),
            Field::Width => lacks_sizes && self.has(Field::Height),
            Field::Height => {
                self.has(Field::Width) && (lacks_sizes || self.columns.iter().all(|it| it.field != Field::Size))
            }
            Field::Size | Field::Diameter => lacks_sizes,
            Field::Direction => self
                .cells(grid, column.index)
                .all(|cell| DIRECTIONS.iter().any(|(name, _)| squashed(name) == squashed(cell))),
            _ => true,
        };
        self.columns = self.columns.iter().filter(is_kept).copied().collect();
    }

    /// Values under no heading. Right after a size they are likely its second side, under a merged heading.
    fn find_unheaded(&mut self, grid: &Grid) {
        let mut seen = vec![false; MAX_COLUMNS];
        let headed = grid.texts(self.row).take_while(|text| !text.is_empty()).count();
        let may_have_one = |&row: &usize| grid.width(row) > headed && !grid.cell(row, 0).text.starts_with('#');
        for row in (self.first_data_row..grid.len()).filter(may_have_one) {
            for (index, text) in grid.texts(row).enumerate().filter(|&(_, text)| !text.is_empty()) {
                if !grid.cell(self.row, index).text.is_empty() || std::mem::replace(&mut seen[index], true) {
                    continue;
                }
                let place = format!(
                    "{} has no heading, but row {} has \"{}\" in it",
                    index + 1,
                    grid.number(row),
                    shortened(text)
                );
                let last_headed = (0..index).rfind(|&at| !grid.cell(self.row, at).text.is_empty());
                let follows_size = |column: &Column| Some(column.index) == last_headed && column.field == Field::Size;
                match self.columns.iter().any(follows_size) && text.starts_with(|c: char| c.is_ascii_digit()) {
                    true => {
                        self.problems.push(format!("column {place}; head a size's two columns width_mm and height_mm"))
                    }
                    // A first column with no heading numbers the rows.
                    false
                        if index > 0
                            && !self.has(Field::LENGTH)
                            && matches!(split_unit(text), (number, "" | "m") if !number.is_empty()) =>
                    {
                        self.problems.push(format!("column {place}, which may be the length; give it a heading"))
                    }
                    false => self.notes.push(format!("Column {place}. That column was ignored.")),
                }
                self.unread.push(format!("column {}, which has no heading", index + 1));
            }
        }
    }

    fn check(&mut self, grid: &Grid, options: &ReadOptions) {
        let has = |fields: &[Field]| -> bool { fields.iter().any(|&field| self.has(field)) };
        let needs_no_design = options.lacking.flows
            || has(&[Field::FromNode, Field::ToNode, Field::FanCurve, Field::FanFlow, Field::FanPressure]);
        let missing = [
            (
                self.has(Field::FromNode) == self.has(Field::ToNode),
                "from_node and to_node go together, and one is missing",
            ),
            (has(&[Field::Id]) || !has(&[Field::From]), "there is no id column"),
            (
                options.lacking.sizes || has(&[Field::Diameter, Field::Width, Field::Size, Field::NeedsSize]),
                "there is no size column: add diameter_mm, or width_mm and height_mm",
            ),
            (
                needs_no_design || has(&[Field::DESIGN, Field::Constant, Field::RoomSupply, Field::RoomExtract]),
                "there is no design_m3h column, so the outlets have no design flow",
            ),
        ];
        self.problems.extend(missing.into_iter().filter(|&(is_there, _)| !is_there).map(|(_, cause)| cause.to_owned()));
        let has_bare_number = |column: &Column| {
            let mut cells = (self.first_data_row..grid.len()).map(|row| grid.cell(row, column.index).text);
            cells.any(|text| {
                !is_blank(text)
                    && text.ends_with(|c: char| c.is_ascii_digit())
                    && column.field.measure().is_some_and(|it| it.unit_in(text).is_none())
            })
        };
        for column in self.columns.iter().filter(|column| column.unit.is_none()) {
            if let Some(measure) = column.field.measure().filter(|it| it.units().len() > 1 && has_bare_number(column)) {
                self.notes.push(format!(
                    "The {} column names no unit, so its bare numbers were read as {}.",
                    column.field.key(),
                    measure.stored_unit().symbol()
                ));
            }
        }
        self.notes.extend(
            self.unknown.iter().map(|text| format!("The column \"{text}\" is not understood, and was ignored.")),
        );
    }
}

//! Cells that are struck out or hidden. Whether they count is the user's to say.

use std::collections::HashSet;

use airsplit_model::note::NAMES_SHOWN;

use super::cells::{Grid, column_letters, is_blank};
use super::sought::{Extent, Sought};
use crate::error::shortened;
use crate::{Answer, FileError, Inclusion, Question};

/// Rows, columns and single cells of a grid, counted from 0.
#[derive(Default)]
struct Marked {
    rows: Vec<usize>,
    columns: Vec<usize>,
    cells: Vec<(usize, usize)>,
}

impl Marked {
    fn count(&self) -> usize {
        self.rows.len() + self.columns.len() + self.cells.len()
    }

    /// As in `row 4 (b), column E (zeta) and cell C7 (200)`.
    fn places(&self, grid: &Grid, extent: &Extent) -> String {
        let with_text = |place: String, text: &str| match text {
            "" => place,
            _ => format!("{place} ({})", shortened(text)),
        };
        let rows = self.rows.iter().map(|&row| {
            with_text(format!("row {}", grid.number(row)), grid.texts(row).find(|it| !is_blank(it)).unwrap_or_default())
        });
        let columns = self.columns.iter().map(|&column| {
            let header = extent.header.map_or("", |row| grid.cell(row, column).text);
            with_text(format!("column {}", column_letters(column)), header)
        });
        let cells = self.cells.iter().map(|&(row, column)| {
            with_text(format!("cell {}{}", column_letters(column), grid.number(row)), grid.cell(row, column).text)
        });
        let mut places: Vec<String> = rows.chain(columns).chain(cells).take(NAMES_SHOWN).collect();
        if self.count() > places.len() {
            places.push(format!("{} more", self.count() - places.len()));
        }
        let last = places.pop().unwrap_or_default();
        if places.is_empty() { last } else { format!("{} and {last}", places.join(", ")) }
    }
}

impl Grid {
    fn holds_something(&self, row: usize, column: usize) -> bool {
        !is_blank(self.cell(row, column).text) || self.flaw(row, column).is_some()
    }

    /// A struck header stands for its column. A row's first cell stands for the row, and so do most of its cells.
    fn struck_out(&self, extent: &Extent) -> Marked {
        let mut marked = Marked::default();
        let is_struck = |row: usize, column: usize| self.struck.contains(&(self.number(row) as u32, column as u32));
        let is_struck_row = |row: usize| (0..self.width(row)).any(|column| is_struck(row, column));
        for &column in &extent.columns {
            if extent.header.is_some_and(|header| is_struck(header, column)) {
                marked.columns.push(column);
            }
        }
        for row in extent.rows.clone().filter(|&row| is_struck_row(row)) {
            let is_used = |column: &usize| extent.columns.contains(column) && self.holds_something(row, *column);
            let filled: Vec<usize> =
                (0..self.width(row)).filter(|it| is_used(it) && !marked.columns.contains(it)).collect();
            let struck: Vec<usize> = filled.iter().copied().filter(|&column| is_struck(row, column)).collect();
            let leads = (0..self.width(row))
                .find(|column| self.holds_something(row, *column) && !marked.columns.contains(column))
                .is_some_and(|column| is_struck(row, column));
            if !filled.is_empty() && (leads || struck.first() == filled.first() || 2 * struck.len() > filled.len()) {
                marked.rows.push(row);
            } else {
                marked.cells.extend(struck.into_iter().map(|column| (row, column)));
            }
        }
        marked
    }

    fn hidden_rows(&self, extent: &Extent) -> Marked {
        let is_filled = |row: usize| extent.columns.iter().any(|&column| self.holds_something(row, column));
        let rows = extent.rows.clone().filter(|&row| self.is_row_hidden(row) && is_filled(row)).collect();
        Marked { rows, ..Marked::default() }
    }

    fn hidden_columns(&self, extent: &Extent) -> Marked {
        let is_filled = |column: usize| extent.rows.clone().any(|row| self.holds_something(row, column));
        let columns = extent.columns.iter().copied().filter(|&it| self.is_column_hidden(it) && is_filled(it)).collect();
        Marked { columns, ..Marked::default() }
    }

    /// Every other cell keeps its place.
    fn without(mut self, marked: &Marked) -> Result<Self, FileError> {
        let rows: HashSet<u32> = marked.rows.iter().map(|&row| self.number(row) as u32).collect();
        let cells: HashSet<(u32, u32)> =
            marked.cells.iter().map(|&(row, column)| (self.number(row) as u32, column as u32)).collect();
        let is_kept = |at: (u32, u32)| {
            !rows.contains(&at.0) && !marked.columns.contains(&(at.1 as usize)) && !cells.contains(&at)
        };
        let mut kept = Self::new(self.origin);
        self.flaws.retain(|&at, _| is_kept(at));
        for row in 0..self.len() {
            let number = self.number(row) as u32;
            for column in (0..self.width(row)).filter(|&column| is_kept((number, column as u32))) {
                kept.put(column, self.cell(row, column))?;
            }
            kept.flaws.extend(self.flaws.range((number, 0)..=(number, u32::MAX)));
            kept.end_row(number as usize)?;
        }
        self.take_cells(kept);
        Ok(self)
    }

    fn settle(
        mut self,
        sought: &Sought<'_>,
        state: &str,
        find: fn(&Self, &Extent) -> Marked,
        (given, answer): (Option<Inclusion>, fn(Inclusion) -> Answer),
    ) -> Result<Self, FileError> {
        // Once a column is left out, the reader may turn to another that is marked too.
        loop {
            let extent = (sought.extent)(&self).unwrap_or_else(|| Extent::whole(&self));
            let marked = find(&self, &extent);
            if marked.count() == 0 {
                return Ok(self);
            }
            let places = marked.places(&self, &extent);
            let (verb, it) = if marked.count() == 1 { ("is", "it") } else { ("are", "them") };
            match given {
                None => {
                    let text = format!("In the workbook, {places} {verb} {state}. What is to be done with {it}?");
                    let skip = (answer(Inclusion::Skip), format!("Leave {it} out"));
                    return Err(Question::new(text, [skip, (answer(Inclusion::Read), format!("Read {it}"))]).into());
                }
                Some(Inclusion::Read) => {
                    self.notes.push(format!("Read, though {state}: {places}."));
                    return Ok(self);
                }
                Some(Inclusion::Skip) => {
                    self.notes.push(format!("Left out as {state}: {places}."));
                    self = self.without(&marked)?;
                }
            }
        }
    }

    /// Asks only about cells that the reader would use.
    pub(super) fn settle_marked(mut self, sought: &Sought<'_>) -> Result<Self, FileError> {
        let options = sought.options;
        if !self.struck.is_empty() {
            self = self.settle(sought, "struck out", Self::struck_out, (options.struck_out, Answer::StruckOut))?;
        }
        if !self.hidden_rows.is_empty() {
            self = self.settle(sought, "hidden", Self::hidden_rows, (options.hidden_rows, Answer::HiddenRows))?;
        }
        if !self.hidden_columns.is_empty() {
            let answer = (options.hidden_columns, Answer::HiddenColumns as fn(Inclusion) -> Answer);
            self = self.settle(sought, "hidden", Self::hidden_columns, answer)?;
        }
        Ok(self)
    }
}

//! Cells of a workbook that are struck out or hidden. Only the user can say whether they count.

use std::collections::HashSet;

use airsplit_model::note::NAMES_SHOWN;

use super::cells::{CellAddress, Grid};
use super::search::{TableExtent, TableSearch};
use super::words::{column_letters, is_blank};
use crate::error::shortened;
use crate::{FileAnswer, FileError, FileQuestion, Inclusion, ReadOptions};

#[derive(Clone, Copy)]
enum Marking {
    StruckOut,
    HiddenRows,
    HiddenColumns,
}

impl Marking {
    fn adjective(self) -> &'static str {
        match self {
            Self::StruckOut => "struck out",
            Self::HiddenRows | Self::HiddenColumns => "hidden",
        }
    }

    /// What the user has already said to do with such cells.
    fn inclusion(self, options: &ReadOptions) -> Option<Inclusion> {
        match self {
            Self::StruckOut => options.struck_out,
            Self::HiddenRows => options.hidden_rows,
            Self::HiddenColumns => options.hidden_columns,
        }
    }

    fn answer(self, inclusion: Inclusion) -> FileAnswer {
        match self {
            Self::StruckOut => FileAnswer::StruckOut(inclusion),
            Self::HiddenRows => FileAnswer::HiddenRows(inclusion),
            Self::HiddenColumns => FileAnswer::HiddenColumns(inclusion),
        }
    }

    fn question(self, places: &str, count: usize) -> FileQuestion {
        let (verb, pronoun) = if count == 1 { ("is", "it") } else { ("are", "them") };
        FileQuestion::new(
            format!("In the workbook, {places} {verb} {}. What is to be done with {pronoun}?", self.adjective()),
            [
                (self.answer(Inclusion::Skip), format!("Leave {pronoun} out")),
                (self.answer(Inclusion::Read), format!("Read {pronoun}")),
            ],
        )
    }

    fn find(self, grid: &Grid, extent: &TableExtent) -> MarkedCells {
        match self {
            Self::StruckOut => MarkedCells::struck_out(grid, extent),
            Self::HiddenRows => MarkedCells::hidden_rows(grid, extent),
            Self::HiddenColumns => MarkedCells::hidden_columns(grid, extent),
        }
    }
}

/// Whole rows, whole columns and single cells of a grid.
#[derive(Default)]
struct MarkedCells {
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// The row and the column of each.
    cells: Vec<(usize, usize)>,
}

impl MarkedCells {
    /// A struck header stands for its whole column. A row's first cell stands for the whole row, and so do most of the
    /// row's cells together.
    fn struck_out(grid: &Grid, extent: &TableExtent) -> Self {
        let is_struck = |row: usize, column: usize| grid.struck_out.contains(&grid.address(row, column));
        let mut marked = Self::default();
        if let Some(header) = extent.header {
            marked.columns = extent.columns.iter().copied().filter(|&column| is_struck(header, column)).collect();
        }

        for row in extent.rows.clone() {
            let filled: Vec<usize> = (0..grid.width(row))
                .filter(|&column| grid.is_given(row, column) && !marked.columns.contains(&column))
                .collect();
            let used: Vec<usize> = filled.iter().copied().filter(|column| extent.columns.contains(column)).collect();
            if used.is_empty() {
                continue;
            }
            let struck: Vec<usize> = used.iter().copied().filter(|&column| is_struck(row, column)).collect();
            if is_struck(row, filled[0]) || is_struck(row, used[0]) || 2 * struck.len() > used.len() {
                marked.rows.push(row);
            } else {
                marked.cells.extend(struck.into_iter().map(|column| (row, column)));
            }
        }
        marked
    }

    fn hidden_rows(grid: &Grid, extent: &TableExtent) -> Self {
        let mut marked = Self::default();
        for row in extent.rows.clone() {
            let is_hidden = grid.hidden_rows.binary_search(&grid.number(row)).is_ok();
            if is_hidden && extent.columns.iter().any(|&column| grid.is_given(row, column)) {
                marked.rows.push(row);
            }
        }
        marked
    }

    fn hidden_columns(grid: &Grid, extent: &TableExtent) -> Self {
        let mut marked = Self::default();
        for &column in &extent.columns {
            let is_hidden = grid.hidden_columns.iter().any(|range| range.contains(&column));
            if is_hidden && extent.rows.clone().any(|row| grid.is_given(row, column)) {
                marked.columns.push(column);
            }
        }
        marked
    }

    fn count(&self) -> usize {
        self.rows.len() + self.columns.len() + self.cells.len()
    }

    /// Names the first few, as in `row 4 (b), column E (zeta) and cell C7 (200)`.
    fn places(&self, grid: &Grid, extent: &TableExtent) -> String {
        let mut places = Vec::new();
        for &row in self.rows.iter().take(NAMES_SHOWN) {
            let first_text = grid.texts(row).find(|text| !is_blank(text)).unwrap_or_default();
            places.push(with_text(format!("row {}", grid.number(row)), first_text));
        }
        for &column in self.columns.iter().take(NAMES_SHOWN) {
            let header = extent.header.map_or("", |row| grid.text(row, column));
            places.push(with_text(format!("column {}", column_letters(column)), header));
        }
        for &(row, column) in self.cells.iter().take(NAMES_SHOWN) {
            let place = format!("cell {}{}", column_letters(column), grid.number(row));
            places.push(with_text(place, grid.text(row, column)));
        }

        if self.count() > NAMES_SHOWN {
            places.truncate(NAMES_SHOWN);
            places.push(format!("{} more", self.count() - NAMES_SHOWN));
        }
        let last = places.pop().unwrap_or_default();
        if places.is_empty() { last } else { format!("{} and {last}", places.join(", ")) }
    }

    fn remove_from(&self, grid: &mut Grid) -> Result<(), FileError> {
        let row_numbers: HashSet<usize> = self.rows.iter().map(|&row| grid.number(row)).collect();
        let cells: HashSet<CellAddress> = self.cells.iter().map(|&(row, column)| grid.address(row, column)).collect();
        grid.retain(|address| {
            !row_numbers.contains(&address.row_number)
                && !self.columns.contains(&address.column)
                && !cells.contains(&address)
        })
    }
}

fn with_text(place: String, text: &str) -> String {
    if text.is_empty() { place } else { format!("{place} ({})", shortened(text)) }
}

impl TableSearch<'_> {
    /// Keeps or removes marked cells as the user has said, or else asks. Only cells that the reader would use count.
    pub(super) fn settle_marked_cells(&self, grid: &mut Grid) -> Result<(), FileError> {
        if !grid.struck_out.is_empty() {
            self.settle(grid, Marking::StruckOut)?;
        }
        if !grid.hidden_rows.is_empty() {
            self.settle(grid, Marking::HiddenRows)?;
        }
        if !grid.hidden_columns.is_empty() {
            self.settle(grid, Marking::HiddenColumns)?;
        }
        Ok(())
    }

    fn settle(&self, grid: &mut Grid, marking: Marking) -> Result<(), FileError> {
        // Once a column is left out, the reader may turn to another column that is marked too.
        loop {
            let extent = (self.extent)(grid).unwrap_or_else(|| TableExtent::whole(grid));
            let marked = marking.find(grid, &extent);
            if marked.count() == 0 {
                return Ok(());
            }

            let places = marked.places(grid, &extent);
            match marking.inclusion(self.options) {
                None => return Err(marking.question(&places, marked.count()).into()),
                Some(Inclusion::Read) => {
                    grid.notes.push(format!("Read, though {}: {places}.", marking.adjective()));
                    return Ok(());
                }
                Some(Inclusion::Skip) => {
                    grid.notes.push(format!("Left out as {}: {places}.", marking.adjective()));
                    marked.remove_from(grid)?;
                }
            }
        }
    }
}

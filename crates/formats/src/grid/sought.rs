//! What a reader looks for in a workbook, and which of its sheets that is.

use std::ops::Range;

use airsplit_model::network::folded;

use super::cells::{Grid, MAX_COLUMNS};
use super::{Judge, Merit};
use crate::error::shortened;
use crate::{Answer, FileError, Question, ReadOptions, TableKind};

/// The part of a sheet that a reader would use. Rows and columns are the grid's, counted from 0.
pub struct Extent {
    pub header: Option<usize>,
    pub rows: Range<usize>,
    pub columns: Vec<usize>,
}

impl Extent {
    pub fn whole(grid: &Grid) -> Self {
        let width: usize = (0..grid.len()).map(|row| grid.width(row)).max().unwrap_or(0);
        Self { header: None, rows: 0..grid.len(), columns: (0..width).collect() }
    }
}

pub struct Sought<'a> {
    pub kind: TableKind,
    pub options: &'a ReadOptions,
    /// A sheet that gains [`MAX_COLUMNS`] in merit over the others is taken without a question.
    pub merit: Judge<'a>,
    /// None for a sheet that cannot be such a table. It may be given only the sheet's top rows.
    pub extent: &'a dyn Fn(&Grid) -> Option<Extent>,
}

/// A visible sheet's name, and at least its top rows.
pub(super) type Preview = (String, Result<Grid, FileError>);

pub(super) fn preview(name: &str, mut grid: Result<Grid, FileError>) -> Preview {
    if let Ok(grid) = &mut grid {
        grid.name = name.to_owned();
    }
    (name.to_owned(), grid)
}

impl Sought<'_> {
    fn ask_sheet(&self, doubt: &str, names: &[&str]) -> FileError {
        let choices = names.iter().map(|&name| (Answer::Sheet(self.kind, name.to_owned()), shortened(name)));
        Question::new(format!("{doubt} Which sheet is to be read?"), choices).into()
    }

    /// The place among `sheets` of the one to read.
    pub(super) fn choose_sheet(&self, sheets: &[Preview]) -> Result<usize, FileError> {
        let names: Vec<&str> = sheets.iter().map(|(name, _)| name.as_str()).collect();
        if names.is_empty() {
            return Err(FileError::new("the workbook has no visible sheet"));
        }
        if let Some((_, wanted)) = self.options.sheets.iter().find(|(kind, _)| *kind == self.kind) {
            let exact = names.iter().position(|name| name == wanted);
            return exact.or_else(|| names.iter().position(|name| folded(name) == folded(wanted))).ok_or_else(|| {
                self.ask_sheet(&format!("No visible sheet is called \"{}\".", shortened(wanted)), &names)
            });
        }
        if names.len() == 1 {
            return Ok(0);
        }
        let grid = |at: usize| sheets[at].1.as_ref().ok();
        let merits: Vec<Option<Merit>> = (0..sheets.len()).map(|at| (self.merit)(grid(at)?)).collect();
        let rank = |at: usize| merits[at].map(|(known, _)| known / MAX_COLUMNS);
        let mut fitting: Vec<usize> =
            (0..sheets.len()).filter(|&at| grid(at).and_then(self.extent).is_some()).collect();
        let top_rank = fitting.iter().filter_map(|&at| rank(at)).max();
        fitting.retain(|&at| rank(at) == top_rank);
        match fitting[..] {
            // The reader then says what is wrong with the sheet that could not be read, or with the likeliest.
            [] => {
                let unreadable = (0..sheets.len()).find(|&at| grid(at).is_none());
                Ok(unreadable.or((0..sheets.len()).rev().max_by_key(|&at| merits[at])).unwrap_or(0))
            }
            [only] => Ok(only),
            _ => {
                let what = match self.kind {
                    TableKind::Schedule => "a schedule of ducts",
                    TableKind::Fan => "a fan curve",
                    TableKind::Parts => "a table of parts",
                    TableKind::DesignFlows => "design flows",
                    TableKind::Readings => "readings",
                };
                let names: Vec<&str> = fitting.iter().map(|&at| names[at]).collect();
                Err(self.ask_sheet(&format!("{} sheets of the workbook hold {what}.", names.len()), &names))
            }
        }
    }
}

//! The one reader of tables: delimited text or a workbook into cells, whatever the table is about.

mod cells;
mod delimited;
mod hidden;
mod marked;
mod markup;
mod numbers;
mod ods;
mod reader;
mod runs;
mod sheet;
mod sought;
mod workbook;
mod xls;
mod xlsx;

pub use cells::{Cell, Grid, MAX_COLUMNS, Origin, TITLE_ROWS, TOTALS, column_letters, is_blank, is_total, squashed};
pub use reader::{CellReader, Numbers};
pub use sought::{Extent, Sought};

pub use super::text::is_error;

/// How well a sheet's top rows look like the wanted table. It chooses the delimiter, and a workbook's sheet.
pub type Merit = (usize, usize);
pub type Judge<'a> = &'a dyn Fn(&Grid) -> Option<Merit>;

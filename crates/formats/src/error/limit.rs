//! The limits on what is read. A file past one of them is refused before it can fill the memory.

/// The limit that a file has passed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FileLimit {
    /// `what` names the thing that is too large, such as "the unpacked workbook".
    #[error("{what} is larger than the limit of {} MB", .most / 1_000_000)]
    Bytes { what: &'static str, most: u64 },
    #[error("the table has more columns than the limit of {most}")]
    Columns { most: usize },
    #[error("the table has more cells than the limit of {most}")]
    Cells { most: usize },
    #[error("the workbook has more than the limit of {most} cells")]
    WorkbookCells { most: u64 },
    #[error("row {row}: there are more sections than the limit of {most}")]
    Rows { row: usize, most: usize },
    #[error("row {row}: this line is far too long for a table")]
    LineLength { row: usize },
    #[error("the schedule has {found} sections under its header; it may have from 1 to the limit of {most}")]
    Sections { found: usize, most: usize },
    #[error("the table has {found} parts; it may have from 1 to the limit of {most}")]
    Parts { found: usize, most: usize },
}

//! The user's choices of how to read a table's columns, remembered for the next table that has the same headers.

use airsplit_formats::{ColumnReading, ReadOptions};
use airsplit_model::units::DecimalMark;

const MAX_MAPPINGS: usize = 50;

#[derive(serde::Serialize, serde::Deserialize)]
struct ColumnMapping {
    /// All the headers of the table. The same header may mean something else in a table with other columns.
    headers: Vec<String>,
    /// Each pair is a header, and the column that it is read as.
    renames: Vec<(String, String)>,
    decimal_mark: Option<DecimalMark>,
}

impl ColumnMapping {
    fn is_for(&self, headings: &[ColumnReading]) -> bool {
        self.headers.len() == headings.len() && headings.iter().all(|heading| self.headers.contains(&heading.text))
    }
}

/// The newest mapping comes first.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct ColumnMappings(Vec<ColumnMapping>);

impl ColumnMappings {
    pub fn remember(&mut self, headings: &[ColumnReading], options: ReadOptions) {
        if options.renames.is_empty() && options.decimal_mark.is_none() {
            return;
        }

        let headers = headings.iter().map(|heading| heading.text.clone()).collect();
        self.0.retain(|mapping| !mapping.is_for(headings));
        self.0.insert(0, ColumnMapping { headers, renames: options.renames, decimal_mark: options.decimal_mark });
        self.0.truncate(MAX_MAPPINGS);
    }

    /// Returns `options` with the choices that were made for a table with these headings, if there were any.
    pub fn recall(&self, headings: &[ColumnReading], options: &ReadOptions) -> Option<ReadOptions> {
        let mapping = self.0.iter().find(|mapping| mapping.is_for(headings))?;
        Some(ReadOptions { renames: mapping.renames.clone(), decimal_mark: mapping.decimal_mark, ..options.clone() })
    }
}

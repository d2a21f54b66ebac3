//! How the user has said that tables are to be read. A header means the same only among the same other headers.

use airsplit_formats::{Heading, ReadOptions};
use airsplit_model::units::DecimalMark;

const MOST_KEPT: usize = 50;

#[derive(serde::Serialize, serde::Deserialize)]
struct Mapping {
    headers: Vec<String>,
    renames: Vec<(String, String)>,
    decimal_mark: Option<DecimalMark>,
}

/// Newest first.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Mappings(Vec<Mapping>);

impl Mapping {
    fn suits(&self, headings: &[Heading]) -> bool {
        self.headers.len() == headings.len() && headings.iter().all(|heading| self.headers.contains(&heading.text))
    }
}

impl Mappings {
    pub fn remember(&mut self, headings: &[Heading], options: ReadOptions) {
        let ReadOptions { renames, decimal_mark, .. } = options;
        if !renames.is_empty() || decimal_mark.is_some() {
            self.0.retain(|known| !known.suits(headings));
            self.0.insert(
                0,
                Mapping { headers: headings.iter().map(|it| it.text.clone()).collect(), renames, decimal_mark },
            );
            self.0.truncate(MOST_KEPT);
        }
    }

    /// `options`, with what was chosen for such a table.
    pub fn recall(&self, headings: &[Heading], options: &ReadOptions) -> Option<ReadOptions> {
        let known = self.0.iter().find(|known| known.suits(headings))?;
        Some(ReadOptions { renames: known.renames.clone(), decimal_mark: known.decimal_mark, ..options.clone() })
    }
}

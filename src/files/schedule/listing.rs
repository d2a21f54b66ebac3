//! One system's rows, on their way to a network.

use super::building::Building;
use super::fans::ListedFan;
use super::row::RowReader;
use super::settings::SystemSettings;
use crate::files::error::Located;
use crate::network::{Assembled, Section};
use crate::study::notes::Note;

pub struct Listing<'a, 'b> {
    pub reader: &'b mut RowReader<'a>,
    pub building: &'b mut Building,
    pub found: &'b mut Vec<Located>,
    pub notes: &'b mut Vec<Note>,
    pub rows: &'b [u32],
    pub settings: &'b SystemSettings,
    /// By rising row.
    pub fans: Vec<ListedFan>,
}

/// Ducts that are joined to each other. The n-th of `rows` holds the section with index n.
pub struct Joined {
    pub assembled: Assembled,
    pub rows: Vec<u32>,
}

impl Listing<'_, '_> {
    /// The row stays the reader's present one.
    pub fn section(&mut self, row: usize) -> Section {
        self.reader.row = row;
        self.building.section(self.reader)
    }

    pub fn fan_in(&self, row: usize) -> Option<&ListedFan> {
        self.fans.binary_search_by_key(&row, |fan| fan.row).ok().map(|at| &self.fans[at])
    }

    pub fn refuse(&mut self, row: usize, cause: impl Into<String>) {
        self.reader.row = row;
        self.reader.causes.push(cause.into());
        self.reader.hand_in(self.found);
    }
}

//! One system's rows, on their way to a network.

use std::ops::Range;
use std::sync::Arc;

use super::building::Building;
use super::fans::ListedFan;
use super::field::Field;
use super::row::RowReader;
use super::settings::SystemSettings;
use crate::files::Question;
use crate::files::error::Located;
use crate::network::{Assembled, Section};
use crate::physics::tee::Leg;
use crate::study::notes::Note;
use crate::threads::Threads;

/// Rows that one thread takes at a time.
const BLOCK: usize = 1024;

/// What a row says by itself.
pub struct ReadRow {
    section: Arc<Section>,
    legs: [Option<Leg>; 2],
    /// Whether it has a cell that cannot be read.
    is_faulty: bool,
}

fn read_row(reader: &mut RowReader<'_>, row: usize, has_nodes: bool) -> ReadRow {
    reader.row = row;
    let (section, leg) = (Arc::new(reader.section()), reader.leg(Field::Leg));
    let legs = [leg, if has_nodes { reader.leg(Field::OtherLeg) } else { None }];
    ReadRow { section, legs, is_faulty: !reader.causes.is_empty() }
}

pub struct Listing<'a, 'b> {
    pub reader: &'b mut RowReader<'a>,
    pub building: &'b mut Building,
    pub found: &'b mut Vec<Located>,
    pub notes: &'b mut Vec<Note>,
    pub question: &'b mut Option<Question>,
    pub rows: &'b [u32],
    pub settings: &'b SystemSettings,
    /// Whether its rows name their nodes, and not the ducts that they come from.
    pub has_nodes: bool,
    /// By rising row.
    pub fans: Vec<ListedFan>,
}

/// Ducts that are joined to each other. The n-th of `rows` holds the section with index n.
pub struct Joined {
    pub assembled: Assembled,
    pub rows: Vec<u32>,
}

impl Listing<'_, '_> {
    /// Reads its rows on every core. Each must then go through [`Self::section`], in turn.
    pub fn read_ahead(&self) -> impl Iterator<Item = ReadRow> + use<> {
        let rows = self.rows;
        let block = |reader: &mut RowReader<'_>, places: Range<usize>| {
            let read = |&row: &u32| {
                reader.causes.clear();
                read_row(reader, row as usize, self.has_nodes)
            };
            rows[places].iter().map(read).collect::<Vec<ReadRow>>()
        };
        Threads::all().map_with(0..rows.len(), BLOCK, || self.reader.clone(), block).into_iter().flatten()
    }

    /// With its legs, but without its fan. The row stays the reader's present one, with any causes against it.
    pub fn section(&mut self, row: usize, read: ReadRow) -> (Arc<Section>, [Option<Leg>; 2]) {
        self.reader.row = row;
        let ReadRow { mut section, legs, .. } =
            if read.is_faulty { read_row(self.reader, row, self.has_nodes) } else { read };
        self.building.furnish(self.reader, &mut section);
        (section, legs)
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

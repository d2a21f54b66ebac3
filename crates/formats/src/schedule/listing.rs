//! One system's rows, on their way to a network.

use airsplit_model::network::{Assembled, Duct};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Leg;

use super::building::Building;
use super::fans::ListedFan;
use super::field::Field;
use super::row::RowReader;
use super::settings::SystemSettings;
use crate::Question;
use crate::error::Located;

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
    /// With its legs, but without its fan. The row stays the reader's present one, with any causes against it.
    pub fn read_duct(&mut self, row: usize) -> (Duct, [Option<Leg>; 2]) {
        self.reader.row = row;
        let mut duct = self.reader.duct();
        let leg = self.reader.leg(Field::Leg);
        let other_leg = if self.has_nodes { self.reader.leg(Field::OtherLeg) } else { None };
        self.building.furnish(self.reader, &mut duct.section);
        (duct, [leg, other_leg])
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

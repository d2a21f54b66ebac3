//! The model's relationships. IFC keeps each in a record of its own, so they are indexed here by the product that they
//! speak of.

use std::collections::HashMap;
use std::iter::successors;
use std::ops::Range;

use super::{Entity, RecordId, StepFile};
use crate::FileError;

/// A chain of parts and wholes that is longer than this is taken as a cycle.
const MAX_DEPTH: usize = 200;
/// In a sound relationship the targets are one object or a few. Without a limit, a damaged record could cost the square
/// of its length.
const MAX_TARGETS: usize = 64;

const CLASSES: [&str; 8] = [
    "RELDEFINESBYPROPERTIES",
    "RELDEFINESBYTYPE",
    "RELCONTAINEDINSPATIALSTRUCTURE",
    "RELCONNECTSPORTTOELEMENT",
    "RELNESTS",
    "RELAGGREGATES",
    "RELASSIGNSTOGROUP",
    "RELCONNECTSPORTS",
];

/// Leads from a record to those that it is related to in one way.
#[derive(Default)]
pub struct RelatedRecords(HashMap<RecordId, Vec<RecordId>>);

impl RelatedRecords {
    pub fn all(&self, id: RecordId) -> &[RecordId] {
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn first(&self, id: RecordId) -> Option<RecordId> {
        self.all(id).first().copied()
    }

    /// Leads from each record in the attribute `from` to those in the attribute `to`.
    fn add(&mut self, relationship: &Entity, from: usize, to: usize) {
        for id in relationship.references(from) {
            self.0.entry(id).or_default().extend(relationship.references(to).take(MAX_TARGETS));
        }
    }
}

#[derive(Default)]
pub struct Relations {
    pub types: RelatedRecords,
    pub property_sets: RelatedRecords,
    /// The space or the storey that holds a product.
    pub containers: RelatedRecords,
    /// The element that a port is on, or the whole that a part belongs to.
    pub owners: RelatedRecords,
    /// The systems and other groups that a product is in.
    pub groups: RelatedRecords,
    pub connected_ports: RelatedRecords,
}

impl Relations {
    /// `shares` is the part of the progress bar that this step fills.
    pub fn read(file: &StepFile, shares: Range<f64>) -> Result<Self, FileError> {
        let mut relations = Self::default();
        for (done, class) in CLASSES.into_iter().enumerate() {
            let share = shares.start + (shares.end - shares.start) * done as f64 / CLASSES.len() as f64;
            for relationship in file.all_of(&[class]) {
                relations.add(&relationship);
                file.checkpoint(share)?;
            }
        }
        // A connection holds both ways. A port's first connection is then one that the model states from that port.
        for connection in file.all_of(&["RELCONNECTSPORTS"]) {
            relations.connected_ports.add(&connection, 5, 4);
        }

        if let Some(id) = relations.record_in_cycle() {
            file.report_cycle(id);
        }
        Ok(relations)
    }

    /// A relationship's two sides follow its four general attributes. Their order differs from class to class.
    fn add(&mut self, relationship: &Entity) {
        match &*relationship.class {
            "RELDEFINESBYPROPERTIES" => self.property_sets.add(relationship, 4, 5),
            "RELDEFINESBYTYPE" => self.types.add(relationship, 4, 5),
            "RELCONTAINEDINSPATIALSTRUCTURE" => self.containers.add(relationship, 4, 5),
            "RELCONNECTSPORTTOELEMENT" => self.owners.add(relationship, 4, 5),
            "RELNESTS" | "RELAGGREGATES" => self.owners.add(relationship, 5, 4),
            "RELASSIGNSTOGROUP" => self.groups.add(relationship, 4, 6),
            "RELCONNECTSPORTS" => self.connected_ports.add(relationship, 4, 5),
            _ => {}
        }
    }

    fn record_in_cycle(&self) -> Option<RecordId> {
        let distant_owner = |&part: &RecordId| successors(Some(part), |&id| self.owners.first(id)).nth(MAX_DEPTH);
        self.owners.0.keys().filter_map(distant_owner).min()
    }
}

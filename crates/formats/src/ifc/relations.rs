//! What the model's relationship records say of its products, turned round so that a product can be asked.

use std::collections::HashMap;

use airsplit_model::progress::Progress;

use super::step::{Entity, Reference, Step};
use crate::FileError;

const DEEPEST: usize = 200;

#[derive(Default)]
pub struct Links(HashMap<Reference, Vec<Reference>>);

impl Links {
    pub fn all(&self, id: Reference) -> &[Reference] {
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn first(&self, id: Reference) -> Option<Reference> {
        self.all(id).first().copied()
    }

    /// Leads from each object in attribute `from` to those in attribute `to`.
    fn gather(&mut self, relation: &Entity<'_>, from: usize, to: usize) {
        // One side is a single object or a few, so a damaged record cannot square its length.
        const MOST_TARGETS: usize = 64;
        for id in relation.references(from) {
            self.0.entry(id).or_default().extend(relation.references(to).take(MOST_TARGETS));
        }
    }
}

#[derive(Default)]
pub struct Relations {
    pub types: Links,
    pub property_sets: Links,
    /// The space or the storey that holds a product.
    pub containers: Links,
    /// The element that a port is on, or what else a part is part of.
    pub wholes: Links,
    pub groups: Links,
    /// The ports that a port is connected to.
    pub mates: Links,
}

impl Relations {
    pub fn of(step: &Step<'_>, progress: &Progress, [start, end]: [f64; 2]) -> Result<Self, FileError> {
        let mut all = Self::default();
        type Pick = fn(&mut Relations) -> &mut Links;
        let kinds: [(&str, Pick, usize, usize); 9] = [
            ("RELDEFINESBYPROPERTIES", |all| &mut all.property_sets, 4, 5),
            ("RELDEFINESBYTYPE", |all| &mut all.types, 4, 5),
            ("RELCONTAINEDINSPATIALSTRUCTURE", |all| &mut all.containers, 4, 5),
            ("RELCONNECTSPORTTOELEMENT", |all| &mut all.wholes, 4, 5),
            ("RELNESTS", |all| &mut all.wholes, 5, 4),
            ("RELAGGREGATES", |all| &mut all.wholes, 5, 4),
            ("RELASSIGNSTOGROUP", |all| &mut all.groups, 4, 6),
            ("RELCONNECTSPORTS", |all| &mut all.mates, 4, 5),
            ("RELCONNECTSPORTS", |all| &mut all.mates, 5, 4),
        ];
        for (done, (class, links, from, to)) in kinds.into_iter().enumerate() {
            for relation in step.all(&[class]) {
                links(&mut all).gather(&relation, from, to);
                progress.reach(start + (end - start) * done as f64 / kinds.len() as f64)?;
            }
        }
        let beyond = |&id: &Reference| std::iter::successors(Some(id), |&id| all.wholes.first(id)).nth(DEEPEST);
        if let Some(id) = all.wholes.0.keys().filter_map(beyond).min() {
            step.refuse_cycle(id);
        }
        Ok(all)
    }
}

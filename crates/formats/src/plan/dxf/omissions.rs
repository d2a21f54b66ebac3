//! Counts what a DXF holds but its picture lacks, so that the user can be told.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The sentence names no more kinds of entity than this.
const MAX_KINDS_NAMED: usize = 6;
/// In characters. The name of a kind comes from the file, which may be damaged.
const MAX_NAME_LENGTH: usize = 30;

#[derive(Default)]
pub struct Omissions {
    /// The number of entities that cannot be drawn, by the name of their kind.
    entities: BTreeMap<String, usize>,
    pub damaged: usize,
    pub strays: usize,
    pub missing_characters: usize,
}

impl Omissions {
    pub fn add(&mut self, kind: &str) {
        let printable = kind.chars().filter(|&character| character.is_ascii_graphic() || character == ' ');
        *self.entities.entry(printable.take(MAX_NAME_LENGTH).collect()).or_default() += 1;
    }

    /// Returns `None` if nothing is omitted.
    pub fn sentence(&self) -> Option<String> {
        let mut counts: Vec<(&str, usize)> =
            self.entities.iter().map(|(kind, &count)| (kind.as_str(), count)).collect();
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let unnamed_count = counts.iter().skip(MAX_KINDS_NAMED).map(|(_, count)| count).sum();
        counts.truncate(MAX_KINDS_NAMED);

        counts.extend([
            ("other entities", unnamed_count),
            ("damaged entities", self.damaged),
            ("strays far from the building", self.strays),
            ("characters that no installed font has", self.missing_characters),
        ]);
        counts.retain(|&(_, count)| count > 0);
        if counts.is_empty() {
            return None;
        }

        let listed: Vec<String> = counts.into_iter().map(|(kind, count)| format!("{kind} ({count})")).collect();
        Some(format!("Not drawn: {}.", listed.join(", ")))
    }
}

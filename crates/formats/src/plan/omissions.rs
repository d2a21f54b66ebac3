//! What a DXF holds and its picture lacks.

use std::collections::BTreeMap;

/// Kinds of entity that one sentence names.
const KINDS_SHOWN: usize = 6;

#[derive(Default)]
pub struct Omissions {
    /// By the DXF's name for their kind.
    entities: BTreeMap<String, usize>,
    pub damaged: usize,
    pub strays: usize,
    pub lacking_characters: usize,
}

impl Omissions {
    pub fn add(&mut self, kind: &str) {
        let name: String = kind.chars().filter(|c| c.is_ascii_graphic() || *c == ' ').take(30).collect();
        *self.entities.entry(name).or_default() += 1;
    }

    pub fn sentence(&self) -> Option<String> {
        let mut kinds: Vec<(&str, usize)> = self.entities.iter().map(|(kind, &count)| (kind.as_str(), count)).collect();
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let rest: usize = kinds.drain(KINDS_SHOWN.min(kinds.len())..).map(|(_, count)| count).sum();
        kinds.extend([
            ("other entities", rest),
            ("damaged entities", self.damaged),
            ("strays far from the building", self.strays),
            ("characters that no installed font has", self.lacking_characters),
        ]);
        let listed: Vec<String> = kinds
            .into_iter()
            .filter(|&(_, count)| count > 0)
            .map(|(kind, count)| format!("{kind} ({count})"))
            .collect();
        (!listed.is_empty()).then(|| format!("Not drawn: {}.", listed.join(", ")))
    }
}

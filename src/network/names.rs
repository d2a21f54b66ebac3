//! Names: how they are matched, and those for new ducts.

use std::collections::HashSet;

use super::graph::Network;

/// Without its case and its spacing, in which people do not keep to one way.
pub fn folded(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Whether a name is one that [`Names`] gives to trunk pieces.
pub(super) fn is_trunk_name(name: &str) -> bool {
    name.strip_prefix('t').is_some_and(|number| number.parse::<u32>().is_ok())
}

/// Hands out names that no section has.
pub(super) struct Names(HashSet<String>);

impl Names {
    pub(super) fn of(network: &Network) -> Self {
        Self(network.ids().map(|id| network[id].name.clone()).collect())
    }

    /// Returns whether the name was free.
    pub(super) fn claim(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// `like` with its trailing number raised until it is free, trying `from` first.
    pub(super) fn fresh(&mut self, like: &str, from: &mut usize) -> String {
        let stem: &str = like.trim_end_matches(|c: char| c.is_ascii_digit());
        let gap: &str = if stem.len() == like.len() && stem.chars().count() > 1 { " " } else { "" };
        loop {
            let name: String = format!("{stem}{gap}{from}");
            if self.0.insert(name.clone()) {
                return name;
            }
            *from += 1;
        }
    }
}

//! Names: how they are matched, and those for new ducts.

use std::collections::{HashMap, HashSet};

use crate::network::Network;
use crate::units::narrowed;

/// A mark that changes the direction in which the text after it is shown.
fn turns_text(letter: char) -> bool {
    matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Without its case, its width, its spacing and its unseen marks, in which people do not keep to one way.
pub fn folded(name: &str) -> String {
    let is_unseen = |c: char| turns_text(c) || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}');
    name.chars().filter(|&c| !c.is_whitespace() && !is_unseen(c)).map(narrowed).flat_map(char::to_lowercase).collect()
}

/// On one line, and without anything that could steer a terminal or turn the rest of the line round.
pub fn printable(text: &str) -> String {
    text.chars().filter(|&c| !turns_text(c)).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Whether a name is one that [`Names`] gives to trunk pieces.
pub(crate) fn is_trunk_name(name: &str) -> bool {
    name.strip_prefix('t').is_some_and(|number| number.parse::<u32>().is_ok())
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
}

impl Network {
    /// Numbers each series of short names, such as t7 or S12, afresh from the fan outward. Returns how many changed.
    pub fn renumber(&mut self) -> usize {
        let is_serial = |name: &str| stem(name) != name && (1..=3).contains(&stem(name).chars().count());
        let (mut numbers, mut changed) = (HashMap::<String, usize>::new(), 0);
        for id in self.walk().into_iter().filter(|&id| is_serial(&self[id].name)).collect::<Vec<_>>() {
            let series = stem(&self[id].name);
            let number = numbers.entry(series.to_owned()).and_modify(|number| *number += 1).or_insert(1);
            let name = format!("{series}{number}");
            if name != self[id].name {
                (self[id].name, changed) = (name, changed + 1);
            }
        }
        changed
    }
}

/// Hands out names that no section has.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    pub(crate) fn of(network: &Network) -> Self {
        Self(network.ids().map(|id| network[id].name.clone()).collect())
    }

    /// Returns whether the name was free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// The next free name in the series of `like`. `numbers` keeps how far each series has come.
    pub(crate) fn next_like(&mut self, like: &str, numbers: &mut HashMap<String, usize>) -> String {
        self.fresh(like, numbers.entry(stem(like).to_owned()).or_insert(if stem(like) == like { 2 } else { 1 }))
    }

    /// `like` with its trailing number raised until it is free, trying `from` first.
    pub(crate) fn fresh(&mut self, like: &str, from: &mut usize) -> String {
        let stem = stem(like);
        let gap = if stem.len() == like.len() && stem.chars().count() > 1 { " " } else { "" };
        loop {
            let name = format!("{stem}{gap}{from}");
            if self.0.insert(name.clone()) {
                return name;
            }
            *from += 1;
        }
    }
}

//! Names: how they are matched and shown, and how new ducts get theirs.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::network::Network;
use crate::units::to_half_width;

/// Whether this is a mark that changes the direction in which the text after it is shown.
fn is_direction_mark(letter: char) -> bool {
    matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn is_invisible(letter: char) -> bool {
    // These are the soft hyphen, the characters of no width, and the byte order mark.
    is_direction_mark(letter) || matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
}

/// A key for matching names. It ignores case, width, spacing, invisible marks and how an accent is encoded, since
/// people and their programs vary in those.
pub fn matching_key(name: &str) -> String {
    let visible = name.nfc().filter(|&letter| !letter.is_whitespace() && !is_invisible(letter));
    visible.map(to_half_width).flat_map(char::to_lowercase).collect()
}

/// The text on one line, without any character that could control a terminal or reverse the rest of the line.
pub fn printable(text: &str) -> String {
    text.replace(is_direction_mark, "").replace(char::is_control, " ")
}

/// Whether this is a name such as t7, which the program gives to pieces of trunk.
pub(crate) fn is_trunk_name(name: &str) -> bool {
    name.strip_prefix('t').is_some_and(|number| number.parse::<u32>().is_ok())
}

/// A name without the number at its end. Names with the same stem form a series.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

impl Network {
    /// Numbers each series of short names, such as t7 or S12, afresh from the fan outward. Returns how many changed.
    pub fn renumber(&mut self) -> usize {
        let mut last_numbers: HashMap<String, usize> = HashMap::new();
        let mut changed = 0;
        for id in self.walk() {
            let old_name = &self[id].name;
            let stem = stem(old_name);
            if stem == old_name || !(1..=3).contains(&stem.chars().count()) {
                continue;
            }

            let number = last_numbers.entry(stem.to_owned()).or_default();
            *number += 1;
            let new_name = format!("{stem}{number}");
            if new_name != *old_name {
                self[id].name = new_name;
                changed += 1;
            }
        }
        changed
    }
}

/// Hands out names that no section has.
#[derive(Default)]
pub(crate) struct UniqueNames {
    taken: HashSet<String>,
    /// By stem: the number at which the search for a free name goes on.
    next_numbers: HashMap<String, usize>,
}

impl UniqueNames {
    pub(crate) fn of(network: &Network) -> Self {
        Self { taken: network.ids().map(|id| network[id].name.clone()).collect(), ..Self::default() }
    }

    /// Takes this very name. Returns whether it was free.
    pub(crate) fn claim(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    /// Takes a name for a copy of `original`. A name with no number counts as the first of its series.
    pub(crate) fn next_like(&mut self, original: &str) -> String {
        self.next_from(original, if stem(original) == original { 2 } else { 1 })
    }

    /// Takes the first free name of the series with this stem.
    pub(crate) fn next_in_series(&mut self, stem: &str) -> String {
        self.next_from(stem, 1)
    }

    fn next_from(&mut self, like: &str, first_number: usize) -> String {
        let stem = stem(like);
        // A word gets a space before its number, as in "kitchen 2". A single letter does not, as in "t2".
        let gap = if stem == like && stem.chars().count() > 1 { " " } else { "" };
        let number = self.next_numbers.entry(stem.to_owned()).or_insert(first_number);
        loop {
            let name = format!("{stem}{gap}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
            *number += 1;
        }
    }
}

/// A run of letters, and the number after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameChunk {
    letters: String,
    number: u64,
}

/// A key that sorts names as a person would, with S2 before S10.
pub fn sorting_key(mut name: &str) -> Vec<NameChunk> {
    let mut chunks = Vec::new();
    while !name.is_empty() {
        let (letters, rest) = name.split_at(name.find(|letter: char| letter.is_ascii_digit()).unwrap_or(name.len()));
        let digits;
        (digits, name) = rest.split_at(rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len()));
        chunks.push(NameChunk { letters: letters.to_lowercase(), number: digits.parse().unwrap_or(0) });
    }
    chunks
}

//! Gives names to sections, systems, rooms and levels. A project needs them to be unique, and a model does not.

use std::collections::HashMap;

use airsplit_model::physics::tee::Direction;

use crate::ifc::elements::IfcElement;

/// In characters.
const MAX_NAME_LENGTH: usize = 120;
/// The names of the property that holds a terminal's mark on the drawings.
const MARK: &str = "mark|kennzeichen|марка";
/// In characters. A longer text is a description and no mark.
const MAX_MARK_LENGTH: usize = 16;

#[derive(Default)]
pub struct NumberedNames {
    /// By each name that is taken: the last number that was put after it.
    last_numbers: HashMap<String, usize>,
}

impl NumberedNames {
    /// Returns `wanted`, or `fallback` if that is blank. A name that is taken gets a number, as in "Office (2)".
    pub fn unique(&mut self, wanted: &str, fallback: &str) -> String {
        let shortened: String = wanted.chars().take(MAX_NAME_LENGTH).collect();
        let stem = if shortened.trim().is_empty() { fallback } else { shortened.trim() };

        let mut name = stem.to_owned();
        while self.last_numbers.contains_key(&name) {
            let number = self.last_numbers.entry(stem.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{stem} ({number})");
        }
        self.last_numbers.insert(name.clone(), 1);
        name
    }
}

/// Names the sections of all systems: t1, t2… for ducts, S1… for supply terminals and E1… for extract terminals.
#[derive(Default)]
pub struct SectionNames {
    names: NumberedNames,
    /// By the letter: the last number that was given.
    last_numbers: HashMap<char, usize>,
}

impl SectionNames {
    pub fn for_duct(&mut self) -> String {
        self.numbered('t')
    }

    /// A terminal that has a mark is named by that mark.
    pub fn for_terminal(&mut self, terminal: &IfcElement, direction: Direction) -> String {
        if let Some(mark) = terminal.properties.texts(MARK).find(|mark| mark.chars().count() <= MAX_MARK_LENGTH) {
            return self.names.unique(mark, "terminal");
        }
        match direction {
            Direction::Supply => self.numbered('S'),
            Direction::Exhaust => self.numbered('E'),
        }
    }

    fn numbered(&mut self, letter: char) -> String {
        let number = self.last_numbers.entry(letter).or_default();
        *number += 1;
        self.names.unique(&format!("{letter}{number}"), "")
    }
}

//! Names in cells.
//!
//! A bare name is compared without its case and spacing, and some bare names, such as "-", read as a blank. A name
//! between quotes counts exactly as it is written.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::matching_key;

use crate::grid::is_blank;
use crate::table::Cell;

fn between_quotes(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"').filter(|name| !name.is_empty())
}

/// The name that a cell holds.
pub fn unquoted(text: &str) -> &str {
    between_quotes(text).unwrap_or(text)
}

/// Two cells with the same key name the same thing.
pub fn comparison_key(text: &str) -> String {
    if between_quotes(text).is_some() { text.to_owned() } else { matching_key(text) }
}

/// Whether a bare cell with this name would read as a blank, or lose the name's first or last character.
pub fn needs_quotes(name: &str) -> bool {
    let is_invisible =
        |character: char| !character.is_ascii_graphic() && matching_key(&character.to_string()).is_empty();
    is_blank(name) || name.starts_with(is_invisible) || name.ends_with(is_invisible) || between_quotes(name).is_some()
}

/// The cell that reads back as this name.
pub fn name_cell(name: &str) -> Cell {
    if !name.is_empty() && needs_quotes(name) { quoted_cell(name) } else { Cell::text(name) }
}

fn quoted_cell(name: &str) -> Cell {
    Cell::Text(format!("\"{name}\""))
}

/// Writes the names of one kind of thing. Names that differ from each other only in case or spacing get quotes.
pub struct NameWriter {
    /// Folded.
    shared_names: HashSet<String>,
}

impl NameWriter {
    pub fn new<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut seen = HashSet::new();
        let mut shared_names = HashSet::new();
        for name in names {
            if !seen.insert(matching_key(name)) {
                shared_names.insert(matching_key(name));
            }
        }
        Self { shared_names }
    }

    pub fn cell(&self, name: &str) -> Cell {
        if self.shared_names.contains(&matching_key(name)) { quoted_cell(name) } else { name_cell(name) }
    }
}

/// Finds rooms or levels by the cells that name them.
pub struct IdsByName<Id> {
    exact: HashMap<String, Id>,
    folded: HashMap<String, Id>,
}

impl<Id: Copy> IdsByName<Id> {
    pub fn new() -> Self {
        Self { exact: HashMap::new(), folded: HashMap::new() }
    }

    pub fn find(&self, text: &str) -> Option<Id> {
        self.exact.get(unquoted(text)).or_else(|| self.folded.get(&comparison_key(text))).copied()
    }

    /// `add` is given the name if it is new.
    pub fn find_or_add(&mut self, text: &str, add: impl FnOnce(String) -> Id) -> Id {
        if let Some(id) = self.find(text) {
            return id;
        }
        let name = unquoted(text);
        let id = add(name.to_owned());
        self.exact.insert(name.to_owned(), id);
        self.folded.entry(matching_key(name)).or_insert(id);
        id
    }
}

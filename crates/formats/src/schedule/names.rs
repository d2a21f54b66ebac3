//! Names that a bare cell would not keep. Between quotes, a name counts exactly as it is written.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::folded;

use crate::grid::is_blank;
use crate::table::Cell;

fn between_quotes(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"').filter(|name| !name.is_empty())
}

/// The name that a cell holds.
pub fn unquoted(text: &str) -> &str {
    between_quotes(text).unwrap_or(text)
}

/// Cells with the same key name the same thing.
pub fn key(text: &str) -> String {
    if between_quotes(text).is_some() { text.to_owned() } else { folded(text) }
}

/// Whether a bare cell would read as blank, or lose an end.
pub fn needs_quotes(name: &str) -> bool {
    let is_unseen = |letter: char| !letter.is_ascii_graphic() && folded(&letter.to_string()).is_empty();
    is_blank(name) || name.starts_with(is_unseen) || name.ends_with(is_unseen) || between_quotes(name).is_some()
}

pub fn cell(name: &str) -> Cell {
    if !name.is_empty() && needs_quotes(name) { Cell::Text(format!("\"{name}\"")) } else { Cell::text(name) }
}

/// The names of one kind that differ from another only in case or spacing.
pub struct Namesakes(HashSet<String>);

impl Namesakes {
    pub fn among<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let mut seen: HashSet<String> = HashSet::new();
        Self(names.map(|name| folded(name)).filter(|key| !seen.insert(key.clone())).collect())
    }

    pub fn cell(&self, name: &str) -> Cell {
        if !self.0.is_empty() && self.0.contains(&folded(name)) {
            Cell::Text(format!("\"{name}\""))
        } else {
            cell(name)
        }
    }
}

/// Rooms or levels, by the cells that name them.
pub struct Named<Id> {
    exact: HashMap<String, Id>,
    loose: HashMap<String, Id>,
}

impl<Id: Copy> Named<Id> {
    pub fn new() -> Self {
        Self { exact: HashMap::new(), loose: HashMap::new() }
    }

    pub fn find(&self, text: &str) -> Option<Id> {
        self.exact.get(unquoted(text)).or_else(|| self.loose.get(&key(text))).copied()
    }

    pub fn find_or_add(&mut self, text: &str, add: impl FnOnce(String) -> Id) -> Id {
        if let Some(id) = self.find(text) {
            return id;
        }
        let name = unquoted(text);
        let id = add(name.to_owned());
        self.exact.insert(name.to_owned(), id);
        self.loose.entry(folded(name)).or_insert(id);
        id
    }
}

//! Finds the outlet or the room that a row names.

use std::collections::HashMap;

use airsplit_model::network::{Project, RoomId, SectionId, SystemId, folded};

use crate::error::shortened;

pub type Outlet = (SystemId, SectionId);

/// Under each name as it is, and then without its case and spacing.
pub struct Names<T> {
    what: &'static str,
    exact: HashMap<String, Vec<T>>,
    loose: HashMap<String, Vec<T>>,
}

impl<T: Copy + PartialEq> Names<T> {
    pub fn of<'a>(what: &'static str, all: impl Iterator<Item = (&'a str, T)>) -> Self {
        let mut names = Self { what, exact: HashMap::new(), loose: HashMap::new() };
        for (name, item) in all {
            names.exact.entry(name.to_owned()).or_default().push(item);
            names.loose.entry(folded(name)).or_default().push(item);
        }
        names.exact.values_mut().chain(names.loose.values_mut()).for_each(Vec::dedup);
        names
    }

    pub fn all(&self, name: &str) -> &[T] {
        self.exact.get(name).or_else(|| self.loose.get(&folded(name))).map_or(&[], Vec::as_slice)
    }

    /// `is_meant` chooses among namesakes.
    pub fn one(&self, name: &str, is_meant: impl Fn(T) -> bool) -> Result<T, String> {
        let (all, what) = (self.all(name), self.what);
        let meant: Vec<T> = all.iter().copied().filter(|&it| all.len() == 1 || is_meant(it)).collect();
        match meant[..] {
            [found] => Ok(found),
            _ if all.is_empty() => Err(format!("no {what} is called \"{}\"", shortened(name))),
            _ => Err(format!("several {what}s are called \"{}\"; say which is meant", shortened(name))),
        }
    }
}

/// By their names, and by their terminals' GlobalIds.
pub fn outlets(project: &Project, systems: &[SystemId]) -> Names<Outlet> {
    let each = systems.iter().flat_map(|&system| project[system].network.outlets().map(move |id| (system, id)));
    let named = each.flat_map(|(system, id)| {
        let section = &project[system].network[id];
        [section.name.as_str()].into_iter().chain(section.global_ids().next()).map(move |name| (name, (system, id)))
    });
    Names::of("outlet", named)
}

/// A model's room is called by its number and its name, and a table may give either.
pub fn rooms(project: &Project) -> Names<RoomId> {
    let named = project.shared().rooms.iter().flat_map(|(id, room)| {
        let halves = room.name.split_once(' ').filter(|(number, _)| number.contains(|c: char| c.is_ascii_digit()));
        [room.name.as_str()]
            .into_iter()
            .chain(halves.into_iter().flat_map(<[&str; 2]>::from))
            .map(move |name| (name, id))
    });
    Names::of("room", named)
}

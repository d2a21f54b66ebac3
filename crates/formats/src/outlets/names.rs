//! Finds the outlet or the room that a row names.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{Project, RoomId, Section, SectionId, SystemId, matching_key};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use super::error::FlowTableError;

/// An outlet of any of a project's systems.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct OutletId {
    pub system: SystemId,
    pub section: SectionId,
}

impl OutletId {
    pub fn all<'a>(project: &'a Project, systems: &'a [SystemId]) -> impl Iterator<Item = Self> + 'a {
        systems
            .iter()
            .flat_map(|&system| project[system].network.outlets().map(move |section| Self { system, section }))
    }

    pub fn section_in(self, project: &Project) -> &Section {
        &project[self.system].network[self.section]
    }

    pub fn design_flow_in(self, project: &Project) -> Option<Flow> {
        project[self.system].network.operation(self.section).design
    }

    pub fn direction_in(self, project: &Project) -> Direction {
        project[self.system].network.direction(self.section)
    }
}

/// Finds things by a name as it is written, or else by the name without its case and spacing.
pub struct NameIndex<T> {
    /// What a message calls one of the things.
    kind: &'static str,
    exact: HashMap<String, Vec<T>>,
    folded: HashMap<String, Vec<T>>,
}

impl<T: Copy + PartialEq> NameIndex<T> {
    /// A thing may have several names, which must follow each other.
    pub fn new<'a>(kind: &'static str, named: impl IntoIterator<Item = (&'a str, T)>) -> Self {
        let mut index = Self { kind, exact: HashMap::new(), folded: HashMap::new() };
        for (name, thing) in named {
            index.exact.entry(name.to_owned()).or_default().push(thing);
            index.folded.entry(matching_key(name)).or_default().push(thing);
        }
        for things in index.exact.values_mut().chain(index.folded.values_mut()) {
            things.dedup();
        }
        index
    }

    fn all(&self, name: &str) -> &[T] {
        self.exact.get(name).or_else(|| self.folded.get(&matching_key(name))).map_or(&[], Vec::as_slice)
    }

    pub fn contains(&self, name: &str) -> bool {
        !self.all(name).is_empty()
    }

    /// The only thing with this name.
    pub fn find(&self, name: &str) -> Result<T, FlowTableError> {
        self.find_among_namesakes(name, |_| true)
    }

    /// The same, where `is_meant` can choose among several things with the name.
    pub fn find_among_namesakes(&self, name: &str, is_meant: impl Fn(T) -> bool) -> Result<T, FlowTableError> {
        let meant: Vec<T> = match *self.all(name) {
            [] => return Err(FlowTableError::UnknownName { kind: self.kind, name: name.to_owned() }),
            [only] => return Ok(only),
            ref namesakes => namesakes.iter().copied().filter(|&thing| is_meant(thing)).collect(),
        };
        match meant[..] {
            [only] => Ok(only),
            _ => Err(FlowTableError::SharedName { kind: self.kind, name: name.to_owned() }),
        }
    }
}

/// An outlet is known by its name, and by its terminal's GlobalId.
pub fn outlet_names(project: &Project, systems: &[SystemId]) -> NameIndex<OutletId> {
    NameIndex::new("outlet", named_outlets(project, systems))
}

/// The same, and every other duct that has no outlet's name. A reading in such a duct is a traverse.
pub fn outlet_and_duct_names(project: &Project, systems: &[SystemId]) -> NameIndex<OutletId> {
    let mut named = named_outlets(project, systems);
    let taken: HashSet<String> = named.iter().map(|(name, _)| matching_key(name)).collect();
    for &system in systems {
        let network = &project[system].network;
        let ducts = network.ids().map(|section| (network[section].name.as_str(), OutletId { system, section }));
        named.extend(ducts.filter(|(name, _)| !taken.contains(&matching_key(name))));
    }
    NameIndex::new("outlet", named)
}

fn named_outlets<'a>(project: &'a Project, systems: &'a [SystemId]) -> Vec<(&'a str, OutletId)> {
    let mut named = Vec::new();
    for outlet in OutletId::all(project, systems) {
        let section = outlet.section_in(project);
        named.push((section.name.as_str(), outlet));
        if let Some(global_id) = section.global_ids().next() {
            named.push((global_id, outlet));
        }
    }
    named
}

/// A room from a building model is called by its number and its name, and a table may give either.
pub fn room_names(project: &Project) -> NameIndex<RoomId> {
    let mut named = Vec::new();
    for (id, room) in project.shared().rooms.iter() {
        named.push((room.name.as_str(), id));
        if let Some((number, name)) = room.name.split_once(' ')
            && number.bytes().any(|byte| byte.is_ascii_digit())
        {
            named.push((number, id));
            named.push((name, id));
        }
    }
    NameIndex::new("room", named)
}

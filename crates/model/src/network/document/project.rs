//! The project: everything that a project file holds.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::fitting::FittingKind;
use super::ids::{LevelId, PartId, Register, SystemId};
use super::shared::Shared;
use super::system::System;
use crate::network::{Network, Problem, Refusal, Section, Terminal};
use crate::physics::tee::Direction;
use crate::units::UnitSystem;

/// A project always has at least one system, though that system may have no ducts.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    shared: Arc<Shared>,
    systems: Register<SystemId, System>,
}

impl Index<SystemId> for Project {
    type Output = System;

    fn index(&self, id: SystemId) -> &System {
        &self.systems[id]
    }
}

impl IndexMut<SystemId> for Project {
    fn index_mut(&mut self, id: SystemId) -> &mut System {
        &mut self.systems[id]
    }
}

impl Section {
    /// Makes a section from another project refer to the catalogue of `own` in place of that of `theirs`. Parts that
    /// `own` lacks are added to it.
    pub(crate) fn adopt_parts(&mut self, own: &mut Shared, theirs: &Shared) {
        for fitting in &mut self.fittings {
            if let FittingKind::Part(part) = &mut fitting.kind {
                *part = own.find_or_add_part(&theirs.catalogue[*part]);
            }
        }
        if let Some(Terminal::Part(part)) = &mut self.outlet.terminal {
            *part = own.find_or_add_part(&theirs.catalogue[*part]);
        }
    }
}

impl From<System> for Project {
    fn from(system: System) -> Self {
        Self::of(system.shared.clone(), [system])
    }
}

impl Project {
    pub fn new(network: Network) -> Self {
        System::new(network, Shared::default()).into()
    }

    /// A project of these systems. Each system gets `shared` in place of its own settings.
    pub fn of(shared: impl Into<Arc<Shared>>, systems: impl IntoIterator<Item = System>) -> Self {
        let mut project = Self { shared: shared.into(), systems: Register::default() };
        for system in systems {
            project.systems.add(System { shared: project.shared.clone(), ..system });
        }
        if project.systems.is_empty() {
            project.add_system(String::new());
        }
        project.follow_shared();
        project
    }

    pub fn shared(&self) -> &Shared {
        &self.shared
    }

    /// Changes the shared settings, and hands the result to every system.
    pub fn change_shared<T>(&mut self, change: impl FnOnce(&mut Shared) -> T) -> T {
        let outcome = change(Arc::make_mut(&mut self.shared));
        self.hand_out_shared();
        outcome
    }

    /// Gives every system the project's settings in place of any others.
    pub(crate) fn hand_out_shared(&mut self) {
        for system in self.systems.items_mut() {
            system.shared = self.shared.clone();
        }
    }

    pub fn systems(&self) -> impl Iterator<Item = (SystemId, &System)> + Clone {
        self.systems.iter()
    }

    pub fn system_ids(&self) -> Vec<SystemId> {
        self.systems.ids().collect()
    }

    pub fn systems_mut(&mut self) -> impl Iterator<Item = &mut System> {
        self.systems.items_mut()
    }

    pub fn first(&self) -> SystemId {
        self.systems.ids().next().expect("the last system is never removed")
    }

    pub(crate) fn get(&self, id: SystemId) -> Option<&System> {
        self.systems.get(id)
    }

    pub fn contains(&self, id: SystemId) -> bool {
        self.systems.get(id).is_some()
    }

    pub fn has_several_systems(&self) -> bool {
        self.systems().nth(1).is_some()
    }

    pub fn section_count(&self) -> usize {
        self.systems().map(|(_, system)| system.network.len()).sum()
    }

    /// A name for a system that tells it from the others, such as "AHU 1", "AHU 1 extract" or "Supply 2".
    pub fn label(&self, id: SystemId) -> String {
        let name = &self[id].name;
        if !name.is_empty() && self.systems.items().filter(|system| system.name == *name).count() == 1 {
            return name.clone();
        }

        let kind = self[id].kind();
        let label = match (name.as_str(), kind) {
            ("", Direction::Supply) => "Supply".to_owned(),
            ("", Direction::Exhaust) => "Extract".to_owned(),
            (name, Direction::Supply) => format!("{name} supply"),
            (name, Direction::Exhaust) => format!("{name} extract"),
        };

        // The label is taken by any system that has it as its name, and by earlier systems that would get it too.
        let mut taken = 0;
        for (other_id, other) in self.systems() {
            let is_named_so = other_id != id && other.name == label;
            if is_named_so || (other_id < id && other.name == *name && other.kind() == kind) {
                taken += 1;
            }
        }
        if taken == 0 { label } else { format!("{label} {}", taken + 1) }
    }

    pub fn add_system(&mut self, name: String) -> SystemId {
        self.systems.add(System { name, ..System::new(Network::default(), self.shared.clone()) })
    }

    pub fn remove_system(&mut self, id: SystemId) -> Result<(), Refusal> {
        if !self.has_several_systems() {
            return Err(Refusal::LastSystem);
        }
        self.systems.remove(id);
        Ok(())
    }

    /// How many times a catalogue part is used.
    pub fn uses_of(&self, part: PartId) -> usize {
        let sections = self.systems.items().flat_map(|system| system.network.sections());
        sections.flat_map(Section::catalogue_parts).filter(|&used| used == part).count()
    }

    pub fn remove_part(&mut self, part: PartId) -> Result<(), Refusal> {
        if self.uses_of(part) > 0 {
            return Err(Refusal::PartInUse(self.shared.catalogue[part].name.clone()));
        }
        self.change_shared(|shared| shared.catalogue.remove(part));
        Ok(())
    }

    pub(crate) fn remove_part_if_unused(&mut self, part: PartId) {
        if self.uses_of(part) == 0 {
            self.change_shared(|shared| shared.catalogue.remove(part));
        }
    }

    /// Removes a level that no plan has ducts on. Its rooms, and the ducts of schematics, are then on no level.
    pub fn remove_level(&mut self, level: LevelId) -> Result<(), Refusal> {
        for (_, System { network, .. }) in self.plans() {
            if network.all_ends().any(|(id, end)| network.node(id, end).level == Some(level)) {
                return Err(Refusal::LevelInUse(self.shared.levels[level].name.clone()));
            }
        }

        for system in self.systems.items_mut() {
            system.network.change_nodes(|node| node.level = node.level.filter(|&own| own != level));
        }
        self.change_shared(|shared| {
            for room in shared.rooms.items_mut() {
                room.level = room.level.filter(|&own| own != level);
            }
            shared.levels.remove(level);
        });
        Ok(())
    }

    /// Makes ducts from another project refer to this project's parts, rooms and levels. Any that this project lacks
    /// are added to it.
    pub fn adopt(&mut self, network: &mut Network, theirs: &Shared) {
        self.change_shared(|shared| {
            for id in network.id_list() {
                let section = &mut network[id];
                section.adopt_parts(shared, theirs);
                section.room = section.room.map(|room| shared.room_named(&theirs.rooms[room].name));
            }
            network.match_cases(|case| shared.case_named(&theirs.case_at(case).name));
            network.change_levels(|level| shared.level_named(&theirs.levels[level].name));
        });
    }

    /// Every invalid value, with its system if it belongs to a system. What is only unfinished is not invalid, and is
    /// listed by [`System::gaps`].
    pub fn problems(&self, units: UnitSystem) -> Vec<(Option<SystemId>, Problem)> {
        let mut problems: Vec<_> = self.shared.problems(units).into_iter().map(|problem| (None, problem)).collect();
        for (id, system) in self.systems() {
            problems.extend(system.problems(units).into_iter().map(|problem| (Some(id), problem)));
        }
        problems
    }
}

//! Everything that a project file holds, and the one way in which it changes.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::fitting::FittingKind;
use super::ids::{LevelId, PartId, Register, RoomId, SectionId, SystemId};
use super::shared::Shared;
use super::system::System;
use crate::network::{Damper, End, FlowBasis, Network, Problem, Refusal, Section, SeparatorObstacle, Terminal};
use crate::physics::damper::Blades;
use crate::physics::tee::Direction;
use crate::units::{Flow, Quantity, Units};

/// It always has a system, though that may have no ducts.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    shared: Arc<Shared>,
    systems: Register<SystemId, System>,
}

/// What an edit brought with it in one system.
#[derive(Clone, Debug, Default)]
pub struct Mended {
    /// Separators that lost their place, and why.
    pub shed: Vec<(SectionId, SeparatorObstacle)>,
    /// Gates that were taken back to the end of their plates.
    pub limited: Vec<SectionId>,
    /// Parts that were given the design flow that they had before.
    pub rerated: Vec<SectionId>,
    /// Sections whose generic parts were chosen anew for their flow.
    pub rechosen: Vec<SectionId>,
    /// A setting changed, so the site readings became earlier ones.
    pub has_retired_readings: bool,
}

type Mendings = Vec<(SystemId, Mended)>;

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
    /// Gives it the parts of `own` in place of those of `theirs`, adding any that are lacking.
    pub(crate) fn restock(&mut self, own: &mut Shared, theirs: &Shared) {
        for fitting in &mut self.fittings {
            if let FittingKind::Part(part) = &mut fitting.kind {
                *part = own.stock(&theirs.catalogue[*part]);
            }
        }
        if let Some(Terminal::Part(part)) = &mut self.outlet.terminal {
            *part = own.stock(&theirs.catalogue[*part]);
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

    /// Each system gets `shared` in place of its own.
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

    pub fn change_shared<T>(&mut self, change: impl FnOnce(&mut Shared) -> T) -> T {
        let outcome = change(Arc::make_mut(&mut self.shared));
        self.systems.items_mut().for_each(|system| system.shared = self.shared.clone());
        outcome
    }

    pub fn systems(&self) -> impl Iterator<Item = (SystemId, &System)> + Clone {
        self.systems.iter()
    }

    pub fn system_ids(&self) -> Vec<SystemId> {
        self.systems().map(|(id, _)| id).collect()
    }

    pub fn systems_mut(&mut self) -> impl Iterator<Item = &mut System> {
        self.systems.items_mut()
    }

    pub fn first(&self) -> SystemId {
        self.systems.find(|_| true).expect("the last system is never removed")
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

    /// A name for a system that tells it from the others.
    pub fn label(&self, id: SystemId) -> String {
        let own = &self[id];
        let namesakes = || self.systems().filter(|(_, other)| other.name == own.name);
        if !own.name.is_empty() && namesakes().nth(1).is_none() {
            return own.name.clone();
        }
        let kind = own.kind();
        let label = match (own.name.as_str(), kind) {
            ("", Direction::Supply) => "Supply".to_owned(),
            ("", Direction::Exhaust) => "Extract".to_owned(),
            (name, Direction::Supply) => format!("{name} supply"),
            (name, Direction::Exhaust) => format!("{name} extract"),
        };
        let named_so = self.systems().filter(|&(other, system)| other != id && system.name == label).count();
        match named_so
            + namesakes().take_while(|&(other, _)| other != id).filter(|(_, other)| other.kind() == kind).count()
        {
            0 => label,
            before => format!("{label} {}", before + 1),
        }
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

    /// Only the sections that pass `is_touched` are copied.
    fn change_sections(&mut self, is_touched: impl Fn(&Section) -> bool, change: impl Fn(&mut Section)) {
        for System { network, .. } in self.systems.items_mut() {
            for id in network.ids().filter(|&id| is_touched(&network[id])).collect::<Vec<SectionId>>() {
                change(&mut network[id]);
            }
        }
    }

    /// How many times a catalogue part is used.
    pub fn uses_of(&self, part: PartId) -> usize {
        let uses = |section: &Section| section.catalogue_parts().filter(|&used| used == part).count();
        self.systems().flat_map(|(_, system)| system.network.ids().map(|id| uses(&system.network[id]))).sum()
    }

    pub fn remove_part(&mut self, part: PartId) -> Result<(), Refusal> {
        if self.uses_of(part) > 0 {
            return Err(Refusal::PartInUse(self.shared.catalogue[part].name.clone()));
        }
        self.change_shared(|shared| shared.catalogue.remove(part));
        Ok(())
    }

    /// Its terminals keep their flows.
    pub fn remove_room(&mut self, room: RoomId) {
        for System { network, .. } in self.systems.items_mut() {
            let served: Vec<SectionId> = network.ids().filter(|&id| network[id].room == Some(room)).collect();
            for id in served {
                network[id].room = None;
                network.operation_mut(id).basis = FlowBasis::Own;
            }
        }
        self.change_shared(|shared| {
            shared.case.set_room_flows(room, [None, None]);
            shared.rooms.remove(room);
        });
    }

    /// Its rooms, and the ducts of schematics, are then on no level.
    pub fn remove_level(&mut self, level: LevelId) -> Result<(), Refusal> {
        let is_on_it =
            |network: &Network, id| End::BOTH.into_iter().any(|end| network.node(id, end).level == Some(level));
        if self.plans().any(|(_, it)| it.network.ids().any(|id| is_on_it(&it.network, id))) {
            return Err(Refusal::LevelInUse(self.shared.levels[level].name.clone()));
        }
        for System { network, .. } in self.systems.items_mut() {
            network.change_nodes(|node| node.level = node.level.filter(|&own| own != level));
        }
        self.change_shared(|shared| {
            shared.rooms.items_mut().for_each(|room| room.level = room.level.filter(|&own| own != level));
            shared.levels.remove(level);
        });
        Ok(())
    }

    /// All of the room's terminals of that direction then share the flow. With None they keep what they have.
    pub fn set_room_flow(&mut self, room: RoomId, direction: Direction, flow: Option<Flow>) {
        self.change_shared(|shared| shared.case.set_room_flow(room, direction, flow));
        for System { network, .. } in self.systems.items_mut() {
            for id in network
                .outlets()
                .filter(|&id| network[id].room == Some(room) && network.direction(id) == direction)
                .collect::<Vec<SectionId>>()
            {
                network.operation_mut(id).basis = FlowBasis::Room;
            }
        }
        self.follow_shared();
    }

    /// Gives ducts from another project this one's parts, rooms and levels, adding those that it lacks.
    pub fn adopt(&mut self, network: &mut Network, theirs: &Shared) {
        self.change_shared(|shared| {
            for id in network.ids().collect::<Vec<SectionId>>() {
                let section = &mut network[id];
                section.restock(shared, theirs);
                section.room = section.room.map(|room| shared.room_named(&theirs.rooms[room].name));
            }
            let ends = network.ids().flat_map(|id| End::BOTH.map(|end| (id, end, network.node(id, end).level)));
            for (id, end, level) in ends.collect::<Vec<(SectionId, End, Option<LevelId>)>>() {
                network.node_mut(id, end).level = level.map(|level| shared.level_named(&theirs.levels[level].name));
            }
        });
    }

    fn share_room_flows(&mut self) {
        // By room and direction: what the terminals with their own flows take, and how many share the rest.
        let mut sums: HashMap<(RoomId, Direction), (Flow, usize)> = HashMap::new();
        let mut sharing: Vec<(SystemId, SectionId, (RoomId, Direction))> = Vec::new();
        for (system, System { network, .. }) in self.systems.iter() {
            for (id, room) in
                network.ids().filter_map(|id| Some((id, network[id].room?))).filter(|&(id, _)| network.is_outlet(id))
            {
                let (outlet, key) = (network.operation(id), (room, network.direction(id)));
                let (taken, count) = sums.entry(key).or_default();
                match outlet.design.filter(|_| outlet.basis == FlowBasis::Own) {
                    Some(flow) => *taken = *taken + flow,
                    None => {
                        *count += 1;
                        sharing.push((system, id, key));
                    }
                }
            }
        }
        for (system, id, key) in sharing {
            let Some(total) = self.shared.case.room_flow(key.0, key.1) else { continue };
            let (taken, count) = sums[&key];
            let share = Some(Flow((total - taken).0.max(0.0) / count as f64).storable());
            let network = &mut self.systems[system].network;
            if (network.operation(id).design, network.operation(id).basis) != (share, FlowBasis::Room) {
                let operation = network.operation_mut(id);
                operation.design = share;
                operation.basis = FlowBasis::Room;
            }
        }
    }

    /// Brings the ducts into line with the rooms' flows, and with the catalogue's word on which terminals have a damper.
    pub fn follow_shared(&mut self) {
        let shared = self.shared.clone();
        if !shared.rooms.is_empty() {
            self.share_room_flows();
        }
        if shared.catalogue.is_empty() {
            return;
        }
        let wanted = |section: &Section| -> Option<Damper> {
            match (section.outlet.terminal, section.damper) {
                (Some(Terminal::Part(part)), None) if shared.catalogue[part].has_damper => Some(Damper::IN_TERMINAL),
                (Some(Terminal::Part(part)), Some(Damper { blades: Blades::InTerminal, .. }))
                    if !shared.catalogue[part].has_damper =>
                {
                    None
                }
                (_, damper) => damper,
            }
        };
        self.change_sections(|section| wanted(section) != section.damper, |section| section.damper = wanted(section));
    }

    /// Brings sizes, generic parts and ratings into line with design flows that have changed since `before`.
    pub fn follow_flows(&mut self, before: &Self, size: impl Fn(&mut System)) -> Mendings {
        self.follow_shared();
        let mut mended: Mendings = Vec::new();
        for id in self.system_ids() {
            let earlier = before.systems.get(id);
            let rechosen = earlier.map(|earlier| self.choose_generics(id, earlier)).unwrap_or_default();
            let system = &mut self[id];
            size(system);
            let (shed, limited) = (system.shed_separators(), system.limit_gates());
            let rerated = earlier.map(|earlier| system.keep_ratings(earlier)).unwrap_or_default();
            mended.push((id, Mended { shed, limited, rerated, rechosen, has_retired_readings: false }));
        }
        mended
    }

    /// The project after an edit, with all that follows from it. An edit that would leave a value invalid is refused whole.
    /// `size` gives the ducts that follow their flows their sizes.
    pub fn edited<T>(
        &self,
        units: Units,
        edit: impl FnOnce(&mut Self) -> Result<T, Refusal>,
        size: impl Fn(&mut System),
    ) -> Result<(Self, T, Mendings), Refusal> {
        let mut project = self.clone();
        let outcome = edit(&mut project)?;
        let mut retired = project.system_ids();
        retired.retain(|&id| self.contains(id) && project[id].retire_readings_if_reset(&self[id]));
        // A system that a study hands back may bring settings of its own.
        project.change_shared(|_| {});
        project.systems.items_mut().for_each(|system| system.network.arrange());
        project.follow_drawing(self);
        let mut mended = project.follow_flows(self, size);
        for (id, mended) in &mut mended {
            mended.has_retired_readings = retired.contains(id);
        }
        match project.problems(units).into_iter().next() {
            None => Ok((project, outcome, mended)),
            Some((system, Problem { section, cause })) => {
                let duct = system.zip(section).map(|(system, id)| project[system].network[id].name.clone());
                Err(Refusal::Invalid { duct, cause })
            }
        }
    }

    /// Every invalid value, with its system if it has one. What is only unfinished is among a system's [`System::gaps`].
    pub fn problems(&self, units: Units) -> Vec<(Option<SystemId>, Problem)> {
        let of_systems = self
            .systems()
            .flat_map(|(id, system)| system.problems(units).into_iter().map(move |problem| (Some(id), problem)));
        self.shared.problems(units).into_iter().map(|problem| (None, problem)).chain(of_systems).collect()
    }
}

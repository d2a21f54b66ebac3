//! Takes a newer export of a model into a project, and keeps what the user has added.

use std::collections::{HashMap, HashSet};

use super::keeping::{Change, given, keep_additions, keep_duct, keep_inlet, keep_outlet, merge_levels, merge_rooms};
use crate::network::document::names::Names;
use crate::network::{
    Duct, DuctFan, End, Network, Point, Project, Section, SectionId, Shared, Source, System, SystemId,
};

/// A section, with its system's place in a list.
pub(crate) type Place = (usize, SectionId);

/// What a renewal came to. Each list holds names, with their GlobalIds where they have one.
#[derive(Default)]
pub struct Renewal {
    pub kept: usize,
    pub new: Vec<(String, String)>,
    /// In the model no more.
    pub gone: Vec<(String, String)>,
    /// Drawn by hand from a duct that the model no longer has. They are kept, and wait to be joined again.
    pub loose: Vec<(String, String)>,
    /// With a size or a length that both the user and the model have changed.
    pub overruled: Vec<(String, String)>,
}

pub(crate) fn listed(section: &Section) -> (String, String) {
    (section.name.clone(), section.global_ids().next().unwrap_or_default().to_owned())
}

/// What its duct is known by. One that has only fittings goes by the first of them.
pub(crate) fn duct_id(section: &Section) -> Option<&str> {
    let modelled = section.modelled.as_ref()?;
    modelled.own.as_ref().or(modelled.terminal.as_ref()).or(modelled.others.first()).map(String::as_str)
}

pub(crate) fn terminal_id(section: &Section) -> Option<&str> {
    section.modelled.as_ref()?.terminal.as_deref()
}

pub(crate) fn middle(network: &Network, id: SectionId) -> Point {
    network.drawn_start(id) + network.offset(id) * 0.5
}

/// Whether a ring or a fan of the user's has swapped a duct's near and far ends.
fn is_turned((old, was): (&Network, SectionId), (new, now): (&Network, SectionId)) -> bool {
    let ends = |network: &Network, id: SectionId| End::BOTH.map(|end| network.node(id, end).place.unwrap_or_default());
    let ([near, far], [new_near, new_far]) = (ends(old, was), ends(new, now));
    let gap = |first: Point, second: Point| (near - first).length() + (far - second).length();
    gap(new_far, new_near) < 0.9 * gap(new_near, new_far)
}

/// What has become of the sections of one old system.
#[derive(Default)]
pub(crate) struct Successors {
    pub places: HashMap<SectionId, Place>,
    /// Those that the model has as it had them.
    pub unchanged: HashSet<SectionId>,
}

pub(crate) struct Renewing<'a> {
    pub systems: Vec<System>,
    /// The project's, which has the model's parts too.
    pub shared: &'a Shared,
    pub by_duct: HashMap<String, Vec<Place>>,
    pub by_terminal: HashMap<String, Place>,
    /// The sections that have taken over an old duct, and the names that sections keep.
    pub taken: HashSet<Place>,
    pub names: HashMap<Place, String>,
    pub outcome: Renewal,
}

impl<'a> Renewing<'a> {
    fn new(systems: Vec<System>, shared: &'a Shared) -> Self {
        let (by_duct, by_terminal, taken, names, outcome) = Default::default();
        let mut renewing = Self { systems, shared, by_duct, by_terminal, taken, names, outcome };
        renewing.index();
        renewing
    }

    /// Call it after ducts have been split, or terminals moved.
    pub fn index(&mut self) {
        (self.by_duct, self.by_terminal) = Default::default();
        for (at, System { network, .. }) in self.systems.iter().enumerate() {
            for id in network.ids() {
                if let Some(key) = duct_id(&network[id]) {
                    self.by_duct.entry(key.to_owned()).or_default().push((at, id));
                }
                self.by_terminal.extend(terminal_id(&network[id]).map(|key| (key.to_owned(), (at, id))));
            }
        }
    }

    /// Of the sections of one duct, the one that leaves the same tap, or else the nearest.
    fn twin(&self, network: &Network, id: SectionId) -> Option<Place> {
        let gap = |&&(at, other): &&Place| (middle(&self.systems[at].network, other) - middle(network, id)).length();
        let same = self.by_duct.get(duct_id(&network[id])?)?;
        let has_room = |place: &&Place| same.len() == 1 || !self.taken.contains(place);
        let nearest = |a: &&Place, b: &&Place| gap(a).total_cmp(&gap(b));
        same.iter().filter(has_room).min_by(nearest).or_else(|| same.iter().min_by(nearest)).copied()
    }

    fn keep(&mut self, old: &Network, id: SectionId, successors: &mut Successors) {
        let (section, twin) = (&old[id], self.twin(old, id));
        let terminal = terminal_id(section).and_then(|key| self.by_terminal.get(key)).copied();
        if let Some(place @ (at, new)) = twin {
            let network = &mut self.systems[at].network;
            if is_turned((old, id), (network, new)) {
                network.turn_round(new);
            }
            let change = Change::of((old, id), (network, new));
            if !self.taken.insert(place) {
                // The model has made one duct of two.
                keep_additions(&mut network[new], section);
            } else if keep_duct(&mut network[new], section, &change, self.shared) {
                self.outcome.overruled.push(listed(section));
            }
            if change.is_unchanged {
                successors.unchanged.insert(id);
            }
            if terminal_id(section).is_none() && terminal_id(&network[new]).is_none() {
                self.names.entry(place).or_insert_with(|| section.name.clone());
                if old.is_outlet(id) && network.is_outlet(new) {
                    network.change_duct(new, |new| keep_outlet(new, &old.duct(id), self.shared));
                }
            }
        }
        if let Some(place @ (at, new)) = terminal {
            let network = &mut self.systems[at].network;
            network.change_duct(new, |new| keep_outlet(new, &old.duct(id), self.shared));
            let new = &mut network[new];
            // A terminal's duct that was drawn anew has another GlobalId, and is still that terminal's.
            if twin.is_none() && section.length.0 > 0.0 {
                keep_additions(new, section);
                if new.length.0 > 0.0 && !self.taken.contains(&place) {
                    keep_inlet(new, section);
                }
            }
            self.taken.extend(twin.is_none().then_some(place).filter(|_| duct_id(new) == terminal_id(new)));
            self.names.insert(place, section.name.clone());
        }
        successors.places.extend(twin.or(terminal).map(|place| (id, place)));
        if terminal.is_some() || (twin.is_some() && terminal_id(section).is_none()) {
            self.outcome.kept += 1;
        } else {
            self.outcome.gone.push(listed(section));
        }
    }

    /// The new system that has most of an old one's ducts, among those that no other has claimed.
    fn heir(&self, old: &System, successors: &Successors, claimed: &HashSet<usize>) -> Option<usize> {
        let mut counts: Vec<usize> = vec![0; self.systems.len()];
        successors.places.values().for_each(|&(at, _)| counts[at] += 1);
        let best = (0..counts.len()).filter(|at| counts[*at] > 0 && !claimed.contains(at)).max_by_key(|&at| counts[at]);
        best.filter(|&at| self.systems[at].is_scrap() == old.is_scrap())
    }

    /// Each fan keeps its duty and its sound. One that the user has added, moved or removed stays so.
    fn keep_fans(&mut self, old: &Network, successors: &Successors, heir: Option<usize>) {
        let has_several = old.fans().nth(1).is_some();
        for id in old.ids() {
            let (fan, is_models) = (old[id].fan.as_deref(), given(&old[id]).direction.is_some());
            let successor = successors.places.get(&id).copied();
            let is_added = !is_models
                && (old[id].length.0 > 0.0 || old.source(id).is_some_and(|source| source != Source::DesignFlow));
            let same = successor.filter(|&(at, new)| is_added || self.systems[at].network.has_fan(new));
            // The model may have another fan in its place.
            let only_fan = |at: usize| match self.systems[at].network.fans().take(2).collect::<Vec<SectionId>>()[..] {
                [only] if fan.is_some() && !has_several => Some((at, only)),
                _ => None,
            };
            let Some((at, new)) = same.or_else(|| only_fan(heir.filter(|_| fan.is_some())?)) else { continue };
            let network = &mut self.systems[at].network;
            let Some(fan) = fan else {
                if is_models {
                    network.change_duct(new, Duct::remove_fan);
                }
                continue;
            };
            let own = network[new].fan.as_ref().filter(|_| same.is_none() || old[id].length.0 == 0.0);
            let position = own.map_or(fan.position, |own| own.position);
            network[new].fan = Some(Box::new(DuctFan { position, ..fan.clone() }));
            network.operation_mut(new).fan = old.operation(id).fan;
            if same.is_some() && (has_several || !is_models) && !old.is_upright(id) {
                network.entry_mut(new).direction = old.direction(id);
            }
        }
    }

    fn keep_system(&mut self, old: &System, claimed: &mut HashSet<usize>) {
        let (network, mut successors) = (&old.network, Successors::default());
        self.split_as(network);
        let drawn = self.take_drawn(network);
        let is_drawn: HashSet<SectionId> = drawn.iter().map(|&(id, _)| id).collect();
        for id in network.walk().into_iter().filter(|id| !is_drawn.contains(id)) {
            self.keep(network, id, &mut successors);
        }
        let heir = self.heir(old, &successors, claimed);
        self.graft(old, drawn, &mut successors, heir);
        self.keep_fans(network, &successors, heir);
        for at in successors.places.values().map(|&(at, _)| at).collect::<HashSet<usize>>() {
            self.systems[at].network.arrange();
        }
        let Some(at) = heir else { return };
        claimed.insert(at);
        let new = &mut self.systems[at];
        (new.name, new.network.case.wind, new.measured_pressure) =
            (old.name.clone(), old.network.case.wind, old.measured_pressure);
        let read_as = network.ids().find_map(|id| network[id].modelled.as_ref()?.direction);
        if read_as != Some(old.kind()) && network.fans().count() == 1 {
            new.set_kind(old.kind());
        }
    }

    /// A new section gets a name that no old one had, so that no sheet of readings can mean another by it.
    fn name_sections(&mut self, mut names: Names) {
        let (mut numbers, mut used) = (HashMap::new(), HashSet::new());
        for (at, System { network, .. }) in self.systems.iter_mut().enumerate() {
            for id in network.walk() {
                network[id].name = match self.names.remove(&(at, id)).filter(|name| used.insert((at, name.clone()))) {
                    Some(name) => name,
                    None if names.claim(&network[id].name) => network[id].name.clone(),
                    None => names.next_like(&network[id].name, &mut numbers),
                };
                if !self.taken.contains(&(at, id)) {
                    self.outcome.new.push(listed(&network[id]));
                }
            }
        }
    }
}

impl Project {
    fn modelled_systems(&self) -> impl Iterator<Item = (SystemId, &System)> {
        self.systems().filter(|(_, system)| system.network.ids().any(|id| system.network[id].modelled.is_some()))
    }

    pub fn has_model(&self) -> bool {
        self.modelled_systems().next().is_some()
    }

    /// The section that goes by this GlobalId, or else the first that has it.
    pub fn find_element(&self, global_id: &str) -> Option<(SystemId, SectionId)> {
        let all = self.systems().flat_map(|(at, it)| it.network.ids().map(move |id| (at, id)));
        all.into_iter().find(|&(at, id)| self[at].network[id].global_ids().any(|own| own == global_id))
    }

    /// The model's systems take the place of those that came from a model before. Any others stay.
    pub fn renew(&mut self, model: &Self) -> Renewal {
        let had: Vec<_> = self.shared().catalogue.iter().map(|(id, _)| id).collect();
        let levels = self.change_shared(|shared| merge_levels(shared, model.shared()));
        let rooms = self.change_shared(|shared| merge_rooms(shared, model.shared(), &levels));
        let mut systems: Vec<System> = model.systems().map(|(_, system)| system.clone()).collect();
        for System { network, .. } in &mut systems {
            network.change_nodes(|node| node.level = node.level.map(|level| levels[&level]));
            self.change_shared(|shared| {
                for id in network.ids().collect::<Vec<SectionId>>() {
                    network[id].room = network[id].room.map(|room| rooms[&room]);
                    network[id].restock(shared, model.shared());
                }
            });
        }
        let old: Vec<(SystemId, System)> = self.modelled_systems().map(|(id, system)| (id, system.clone())).collect();
        let shared = self.shared().clone();
        let (mut renewing, mut claimed, mut names) =
            (Renewing::new(systems, &shared), HashSet::new(), Names::default());
        for (_, system) in &old {
            for id in system.network.ids() {
                names.claim(&system.network[id].name);
            }
            renewing.keep_system(system, &mut claimed);
        }
        renewing.name_sections(names);
        let mut renewed: Vec<SystemId> = Vec::new();
        for system in renewing.systems.into_iter().filter(|system| !system.network.is_empty()) {
            let id = self.add_system(String::new());
            self[id] = System { shared: self[id].shared.clone(), ..system };
            self[id].follow_lengths();
            renewed.push(id);
        }
        old.into_iter().for_each(|(id, _)| _ = self.remove_system(id));
        self.follow_shared();
        for id in renewed {
            self.choose_generics_in_model(id, &had);
        }
        // The model's parts that gave way to the user's are in no duct.
        for (part, _) in shared.catalogue.iter().filter(|(id, _)| !had.contains(id)) {
            if self.shared().catalogue.get(part).is_some() {
                _ = self.remove_part(part);
            }
        }
        renewing.outcome
    }
}

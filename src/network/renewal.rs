//! Takes a newer export of a model into a project, and keeps what the user has added.

use std::collections::{HashMap, HashSet};

use super::graph::Network;
use super::ids::{SectionId, SystemId};
use super::keeping::{keep_additions, keep_duct, keep_inlet, keep_outlet, merge_levels, merge_rooms};
use super::names::Names;
use super::point::Point;
use super::project::Project;
use super::section::Section;
use super::system::System;

/// A section, with its system's place in a list.
type Place = (usize, SectionId);

/// What a renewal came to. Each list holds names, with their GlobalIds where they have one.
#[derive(Default)]
pub struct Renewal {
    pub kept: usize,
    pub new: Vec<(String, String)>,
    /// In the model no more.
    pub gone: Vec<(String, String)>,
    /// Drawn into a model's system by hand, so that the new model has no place for them.
    pub dropped: Vec<(String, String)>,
    /// With a size or a length that both the user and the model have changed.
    pub overruled: Vec<(String, String)>,
}

fn listed(section: &Section) -> (String, String) {
    (section.name.clone(), section.global_ids().next().unwrap_or_default().to_owned())
}

/// What its duct is known by. One that has only fittings goes by the first of them.
fn duct_id(section: &Section) -> Option<&str> {
    let modelled = section.rare.modelled.as_ref()?;
    modelled.own.as_ref().or(modelled.terminal.as_ref()).or(modelled.others.first()).map(String::as_str)
}

fn terminal_id(section: &Section) -> Option<&str> {
    section.rare.modelled.as_ref()?.terminal.as_deref()
}

fn middle(network: &Network, id: SectionId) -> Point {
    network.drawn_start(id) + network.offset(id) * 0.5
}

struct Renewing {
    systems: Vec<System>,
    by_duct: HashMap<String, Vec<Place>>,
    by_terminal: HashMap<String, Place>,
    /// The sections that have taken over an old duct, and the names that sections keep.
    taken: HashSet<Place>,
    names: HashMap<Place, String>,
    outcome: Renewal,
}

impl Renewing {
    fn new(systems: Vec<System>) -> Self {
        let (mut by_duct, mut by_terminal) = (HashMap::<String, Vec<Place>>::new(), HashMap::new());
        for (at, System { network, .. }) in systems.iter().enumerate() {
            for id in network.ids() {
                duct_id(&network[id])
                    .into_iter()
                    .for_each(|key| by_duct.entry(key.to_owned()).or_default().push((at, id)));
                by_terminal.extend(terminal_id(&network[id]).map(|key| (key.to_owned(), (at, id))));
            }
        }
        Self {
            systems,
            by_duct,
            by_terminal,
            taken: HashSet::new(),
            names: HashMap::new(),
            outcome: Renewal::default(),
        }
    }

    /// Of the sections of one duct, the one that leaves the same tap, or else the nearest.
    fn twin(&self, network: &Network, id: SectionId) -> Option<Place> {
        let gap = |&&(at, other): &&Place| (middle(&self.systems[at].network, other) - middle(network, id)).length();
        let same: &Vec<Place> = self.by_duct.get(duct_id(&network[id])?)?;
        let has_room = |place: &&Place| same.len() == 1 || !self.taken.contains(place);
        let nearest = |a: &&Place, b: &&Place| gap(a).total_cmp(&gap(b));
        same.iter().filter(has_room).min_by(nearest).or_else(|| same.iter().min_by(nearest)).copied()
    }

    fn keep(&mut self, old: &Network, id: SectionId) {
        let (section, twin) = (&old[id], self.twin(old, id));
        let terminal: Option<Place> = terminal_id(section).and_then(|key| self.by_terminal.get(key)).copied();
        if let Some(place @ (at, new)) = twin {
            let network: &mut Network = &mut self.systems[at].network;
            if !self.taken.insert(place) {
                // The user has split this duct.
                keep_additions(&mut network[new], section);
            } else if keep_duct(&mut network[new], section) {
                self.outcome.overruled.push(listed(section));
            }
            if terminal_id(section).is_none() && terminal_id(&network[new]).is_none() {
                self.names.entry(place).or_insert_with(|| section.name.clone());
                if old.is_outlet(id) && network.is_outlet(new) {
                    keep_outlet(&mut network[new], section);
                }
            }
        }
        if let Some(place @ (at, new)) = terminal {
            let new: &mut Section = &mut self.systems[at].network[new];
            // A terminal's duct that was drawn anew has another GlobalId, and is still that terminal's.
            if twin.is_none() && section.length.0 > 0.0 {
                keep_additions(new, section);
                if new.length.0 > 0.0 && !self.taken.contains(&place) {
                    keep_inlet(new, section);
                }
            }
            keep_outlet(new, section);
            self.taken.extend(twin.is_none().then_some(place).filter(|_| duct_id(new) == terminal_id(new)));
            self.names.insert(place, section.name.clone());
        }
        match (twin.or(terminal), section.rare.modelled.is_some()) {
            (Some(_), _) if terminal.is_some() || terminal_id(section).is_none() => self.outcome.kept += 1,
            (_, true) => self.outcome.gone.push(listed(section)),
            (_, false) => self.outcome.dropped.push(listed(section)),
        }
    }

    /// The new system that has most of an old one's ducts takes its name, and what its fans do.
    fn keep_system(&mut self, old: &System, claimed: &mut HashSet<usize>) {
        let mut counts: Vec<usize> = vec![0; self.systems.len()];
        old.network.ids().filter_map(|id| self.twin(&old.network, id)).for_each(|(at, _)| counts[at] += 1);
        let best = (0..counts.len()).filter(|at| counts[*at] > 0 && !claimed.contains(at)).max_by_key(|&at| counts[at]);
        let has_fan = |system: &System| system.network.fans().next().is_some();
        let Some(at) = best.filter(|&at| has_fan(&self.systems[at]) == has_fan(old)) else { return };
        claimed.insert(at);
        let new: &mut System = &mut self.systems[at];
        (new.name, new.wind, new.measured_pressure) = (old.name.clone(), old.wind, old.measured_pressure);
        if old.network.fans().nth(1).is_none() && new.network.fans().nth(1).is_none() {
            new.set_source(old.source().clone());
            if let Some((own, theirs)) = new.network.root().zip(old.network.root()) {
                new.network.take_fan_sound(own, &old.network[theirs]);
            }
            let read_as = old.network.ids().find_map(|id| old.network[id].rare.modelled.as_ref()?.direction);
            if read_as != Some(old.kind()) {
                new.set_kind(old.kind());
            }
            return;
        }
        for fan in old.network.fans() {
            let twin = new.network.ids().find(|&id| {
                duct_id(&new.network[id]).is_some() && duct_id(&new.network[id]) == duct_id(&old.network[fan])
            });
            if let Some(id) = twin {
                new.network.set_fan(id, old.network[fan].rare.fan.as_ref().map(|it| it.source.clone()));
                new.network.take_fan_sound(id, &old.network[fan]);
            }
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
        self.systems().filter(|(_, system)| system.network.ids().any(|id| system.network[id].rare.modelled.is_some()))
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
        let (mut renewing, mut claimed) = (Renewing::new(systems), HashSet::new());
        let mut names = Names::default();
        for (_, system) in &old {
            for id in system.network.walk() {
                names.claim(&system.network[id].name);
                renewing.keep(&system.network, id);
            }
            renewing.keep_system(system, &mut claimed);
        }
        renewing.name_sections(names);
        for system in renewing.systems {
            let id: SystemId = self.add_system(String::new());
            self[id] = System { shared: self[id].shared.clone(), ..system };
        }
        old.into_iter().for_each(|(id, _)| _ = self.remove_system(id));
        renewing.outcome
    }
}

impl Network {
    fn take_fan_sound(&mut self, id: SectionId, old: &Section) {
        if let Some((own, theirs)) = self[id].rare.fan.as_mut().zip(old.rare.fan.as_ref()) {
            own.sound = theirs.sound;
        }
    }
}

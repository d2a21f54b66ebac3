//! Matches the sections, the fans and the systems of a project to their successors in a new export.

use std::collections::{HashMap, HashSet};

use super::Reimport;
use super::user_values::{ModelChange, exported, keep_additions, keep_cases, keep_duct, keep_inlets, keep_outlet};
use crate::network::document::names::UniqueNames;
use crate::network::{Duct, DuctAspect, DuctFan, End, Network, Point, Section, SectionId, Shared, Source, System, Tap};

/// A section of the new export.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NewSection {
    /// An index into [`Merger::systems`].
    pub system: usize,
    pub id: SectionId,
}

/// What has become of the sections of one old system.
#[derive(Default)]
pub struct Successors {
    pub of: HashMap<SectionId, NewSection>,
    /// The old sections that the new export has as the old export had them.
    pub unchanged: HashSet<SectionId>,
}

/// The new export's systems, while the user's work is being merged into them.
pub struct Merger<'a> {
    pub systems: Vec<System>,
    /// The project's settings, whose catalogue has the new export's parts too.
    pub shared: &'a Shared,
    /// The sections of each duct, by its GlobalId.
    pub by_duct: HashMap<String, Vec<NewSection>>,
    /// The section of each terminal, by its GlobalId.
    pub by_terminal: HashMap<String, NewSection>,
    /// The sections that have taken over an old duct.
    pub taken: HashSet<NewSection>,
    /// The names that sections take over.
    pub kept_names: HashMap<NewSection, String>,
    pub report: Reimport,
    /// The systems that have taken over an old system.
    taken_systems: HashSet<usize>,
    /// The name of every old section.
    old_names: UniqueNames,
}

/// A section as the report lists it.
pub fn name_and_global_id(section: &Section) -> (String, String) {
    (section.name.clone(), section.global_ids().next().unwrap_or_default().to_owned())
}

/// The GlobalId by which a section's duct is known. A section with no duct of its own goes by its terminal, or else by
/// its first fitting.
pub fn duct_key(section: &Section) -> Option<&str> {
    let modelled = section.modelled.as_ref()?;
    modelled.duct.as_ref().or(modelled.terminal.as_ref()).or(modelled.fittings.first()).map(String::as_str)
}

pub fn terminal_key(section: &Section) -> Option<&str> {
    section.modelled.as_ref()?.terminal.as_deref()
}

fn middle(network: &Network, section: SectionId) -> Point {
    network.place_of(Tap { section, share: 0.5 })
}

/// Whether a ring or a fan of the user's has swapped a duct's near and far ends.
fn is_turned_round(old: &Network, old_id: SectionId, new: &Network, new_id: SectionId) -> bool {
    let [old_near, old_far] = End::BOTH.map(|end| old.node(old_id, end).place.unwrap_or_default());
    let [new_near, new_far] = End::BOTH.map(|end| new.node(new_id, end).place.unwrap_or_default());
    let distance_as_it_is = (old_near - new_near).length() + (old_far - new_far).length();
    let distance_if_turned = (old_near - new_far).length() + (old_far - new_near).length();
    distance_if_turned < 0.9 * distance_as_it_is
}

impl<'a> Merger<'a> {
    pub fn new(systems: Vec<System>, shared: &'a Shared) -> Self {
        let mut merger = Self {
            systems,
            shared,
            by_duct: HashMap::new(),
            by_terminal: HashMap::new(),
            taken: HashSet::new(),
            kept_names: HashMap::new(),
            report: Reimport::default(),
            taken_systems: HashSet::new(),
            old_names: UniqueNames::default(),
        };
        merger.index_sections();
        merger
    }

    /// Indexes the sections by their GlobalIds. Call it again after ducts have been split, or terminals moved.
    pub fn index_sections(&mut self) {
        self.by_duct.clear();
        self.by_terminal.clear();
        for (system, System { network, .. }) in self.systems.iter().enumerate() {
            for id in network.ids() {
                if let Some(key) = duct_key(&network[id]) {
                    self.by_duct.entry(key.to_owned()).or_default().push(NewSection { system, id });
                }
                if let Some(key) = terminal_key(&network[id]) {
                    self.by_terminal.insert(key.to_owned(), NewSection { system, id });
                }
            }
        }
    }

    /// Carries the user's work on one old system over into the new systems.
    pub fn merge_system(&mut self, old: &System) {
        let network = &old.network;
        for section in network.sections() {
            self.old_names.claim(&section.name);
        }

        self.repeat_splits(network);
        let drawn = self.collect_drawn_ducts(network);
        let drawn_ids: HashSet<SectionId> = drawn.iter().map(|drawn| drawn.old_id).collect();
        let mut successors = Successors::default();
        for id in network.walk().into_iter().filter(|id| !drawn_ids.contains(id)) {
            self.merge_section(network, id, &mut successors);
        }

        let new_system = self.successor_of_system(old, &successors);
        self.restore_drawn_ducts(old, drawn, &mut successors, new_system);
        self.keep_fans(network, &successors, new_system);
        let changed_systems: HashSet<usize> = successors.of.values().map(|new| new.system).collect();
        for system in changed_systems {
            self.systems[system].network.arrange();
        }

        if let Some(system) = new_system {
            self.taken_systems.insert(system);
            keep_system_settings(&mut self.systems[system], old);
        }
    }

    /// A section's duct and its terminal are matched apart, since the model may have moved either without the other.
    fn merge_section(&mut self, old: &Network, id: SectionId, successors: &mut Successors) {
        let new_duct = self.successor_of_duct(old, id);
        let new_terminal = terminal_key(&old[id]).and_then(|key| self.by_terminal.get(key)).copied();
        if let Some(new) = new_duct {
            self.merge_duct(old, id, new, successors);
        }
        if let Some(new) = new_terminal {
            self.merge_terminal(old, id, new);
            if new_duct.is_none() {
                self.merge_replaced_duct(&old[id], new);
            }
        }

        if let Some(new) = new_duct.or(new_terminal) {
            successors.of.insert(id, new);
        }
        let is_kept = if terminal_key(&old[id]).is_some() { new_terminal.is_some() } else { new_duct.is_some() };
        if is_kept {
            self.report.kept += 1;
        } else {
            self.report.gone.push(name_and_global_id(&old[id]));
        }
    }

    /// The nearest section with the same GlobalId. A section that no other old section has taken is preferred.
    fn successor_of_duct(&self, old: &Network, id: SectionId) -> Option<NewSection> {
        let candidates = self.by_duct.get(duct_key(&old[id])?)?;
        let distance =
            |new: &NewSection| (middle(&self.systems[new.system].network, new.id) - middle(old, id)).length();
        let by_preference = |a: &NewSection, b: &NewSection| {
            self.taken.contains(a).cmp(&self.taken.contains(b)).then(distance(a).total_cmp(&distance(b)))
        };
        candidates.iter().copied().min_by(by_preference)
    }

    fn merge_duct(&mut self, old: &Network, id: SectionId, new: NewSection, successors: &mut Successors) {
        let network = &mut self.systems[new.system].network;
        if is_turned_round(old, id, network, new.id) {
            network.turn_round(new.id);
        }
        let change = ModelChange::of(old, id, network, new.id);
        if change.is_unchanged {
            successors.unchanged.insert(id);
        }

        if self.taken.insert(new) {
            let is_overruled = keep_duct(&mut network[new.id], &old[id], &change, self.shared);
            if is_overruled {
                self.report.overruled.push(name_and_global_id(&old[id]));
            }
        } else {
            // The model has made one duct of two.
            keep_additions(&mut network[new.id], &old[id]);
        }

        keep_cases(network, new.id, old, id);

        // A section with a terminal gets its name and its outlet when the terminal is merged.
        if terminal_key(&old[id]).is_none() && terminal_key(&network[new.id]).is_none() {
            self.kept_names.entry(new).or_insert_with(|| old[id].name.clone());
            if old.is_outlet(id) && network.is_outlet(new.id) {
                network.change_duct(new.id, |duct| keep_outlet(duct, &old.duct(id), self.shared));
            }
        }
    }

    fn merge_terminal(&mut self, old: &Network, id: SectionId, new: NewSection) {
        self.systems[new.system].network.change_duct(new.id, |duct| keep_outlet(duct, &old.duct(id), self.shared));
        self.kept_names.insert(new, old[id].name.clone());
    }

    /// A terminal's duct that was drawn anew in the model has another GlobalId, but is still that terminal's duct.
    fn merge_replaced_duct(&mut self, old: &Section, new: NewSection) {
        let section = &mut self.systems[new.system].network[new.id];
        if old.length.0 > 0.0 {
            keep_additions(section, old);
            if section.length.0 > 0.0 && !self.taken.contains(&new) {
                keep_inlets(section, old);
            }
        }
        // A terminal with no duct of its own is not reported as new.
        if duct_key(section) == terminal_key(section) {
            self.taken.insert(new);
        }
    }

    /// The new system that has most of an old system's ducts, among those that no other old system has taken.
    fn successor_of_system(&self, old: &System, successors: &Successors) -> Option<usize> {
        let mut counts = vec![0; self.systems.len()];
        for new in successors.of.values() {
            counts[new.system] += 1;
        }
        let candidates = (0..counts.len()).filter(|system| counts[*system] > 0 && !self.taken_systems.contains(system));
        let best = candidates.max_by_key(|&system| counts[system])?;
        if self.systems[best].has_only_unconnected_elements() == old.has_only_unconnected_elements() {
            Some(best)
        } else {
            None
        }
    }

    /// Each fan keeps its duty and its sound. A fan that the user has added, moved or removed stays so.
    fn keep_fans(&mut self, old: &Network, successors: &Successors, new_system: Option<usize>) {
        let has_several_fans = old.has_several_fans();
        for id in old.ids() {
            let had_exported_fan = exported(&old[id]).direction.is_some();
            let successor = successors.of.get(&id).copied();
            let Some(source) = old.source(id) else {
                if had_exported_fan && let Some(new) = successor {
                    self.systems[new.system].network.change_duct(new.id, Duct::remove_fan);
                }
                continue;
            };

            let has_length = old[id].length.0 > 0.0;
            let is_users_fan = !had_exported_fan && (has_length || source != Source::DesignFlow);
            if let Some(new) = successor
                && (is_users_fan || self.systems[new.system].network.has_fan(new.id))
            {
                let network = &mut self.systems[new.system].network;
                copy_fan(old, id, network, new.id, if has_length { FanPosition::Old } else { FanPosition::New });
                if (has_several_fans || !had_exported_fan) && !old.is_upright(id) {
                    network.entry_mut(new.id).direction = old.direction(id);
                }
            } else if !has_several_fans && let Some(system) = new_system {
                // The model may have put another fan in the place of the system's only fan.
                let network = &mut self.systems[system].network;
                if let [only_fan] = network.ids_where(|section| section.fan.is_some())[..] {
                    copy_fan(old, id, network, only_fan, FanPosition::New);
                }
            }
        }
    }

    /// Names the sections, and returns the merged systems with the report.
    ///
    /// A new section gets a name that no old section had, so that no sheet of readings can mean another duct by it.
    pub fn finish(mut self) -> (Vec<System>, Reimport) {
        for (system, System { network, .. }) in self.systems.iter_mut().enumerate() {
            let mut names_in_system = HashSet::new();
            for id in network.walk() {
                let new = NewSection { system, id };
                if let Some(name) = self.kept_names.remove(&new)
                    && names_in_system.insert(name.clone())
                {
                    network[id].name = name;
                } else if !self.old_names.claim(&network[id].name) {
                    network[id].name = self.old_names.next_like(&network[id].name);
                }

                if !self.taken.contains(&new) {
                    self.report.new.push(name_and_global_id(&network[id]));
                }
            }
        }
        (self.systems, self.report)
    }
}

/// Which position a fan keeps where both the old and the new duct have a fan.
#[derive(Clone, Copy, PartialEq)]
enum FanPosition {
    Old,
    New,
}

fn copy_fan(old: &Network, old_id: SectionId, new: &mut Network, new_id: SectionId, kept_position: FanPosition) {
    let Some(old_fan) = old[old_id].fan.as_deref() else { return };
    let position = match &new[new_id].fan {
        Some(new_fan) if kept_position == FanPosition::New => new_fan.position,
        _ => old_fan.position,
    };
    new[new_id].fan = Some(Box::new(DuctFan { position, ..old_fan.clone() }));
    new.operation_mut(new_id).fan = old.operation(old_id).fan;
    new.operation_mut(new_id).control = old.operation(old_id).control;
    new.change_duct(new_id, |duct| duct.cases.copy(DuctAspect::Fan, old.cases(old_id)));
}

fn keep_system_settings(new: &mut System, old: &System) {
    new.name = old.name.clone();
    new.network.case.wind = old.network.case.wind;
    new.measured_pressure = old.measured_pressure;
    new.measured_speed = old.measured_speed;

    // If the user has turned a supply system into an exhaust system, or the other way round, it stays so.
    let exported_kind = old.network.sections().find_map(|section| section.modelled.as_ref()?.direction);
    if exported_kind != Some(old.kind()) && old.network.fans().count() == 1 {
        new.set_kind(old.kind());
    }
}

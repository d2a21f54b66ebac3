//! Carries the ducts that the user has drawn, split or joined in a model's system over to a new export.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::merger::{Merger, NewSection, Successors, duct_key, name_and_global_id, terminal_key};
use super::user_values::{exported, keep_outlet};
use crate::network::{DisjointSets, Duct, DuctEnd, End, Network, NodeId, Point, SectionId, System, Tap};

/// In metres. A drawn duct that starts this near to one of the model's ducts starts on that duct.
const ON_DUCT: f64 = 0.05;
/// A share of a duct's length. A tap this near to an end of the duct is at that end.
const AT_END: f64 = 0.001;

/// A duct that the user has drawn, as it is to be in the new system.
pub struct DrawnDuct {
    pub old_id: SectionId,
    duct: Duct,
}

/// Drawn ducts that are joined to each other.
#[derive(Default)]
struct DrawnGroup {
    ducts: Vec<DrawnDuct>,
    /// The ends at which they meet the model's ducts.
    joints: Vec<DuctEnd>,
}

/// A point on a duct of the new export, near to a place that was looked for.
struct NearbyTap {
    system: usize,
    tap: Tap,
    distance: f64,
}

fn nearest(taps: impl IntoIterator<Item = NearbyTap>) -> Option<NearbyTap> {
    taps.into_iter().min_by(|a, b| a.distance.total_cmp(&b.distance))
}

/// Whether the user may have split a model's duct at this end. It holds for only one of the two ends that meet there.
fn is_split_at(network: &Network, port: DuctEnd) -> bool {
    let is_split_off = |id: SectionId| {
        let modelled = exported(&network[id]);
        modelled.duct.is_some() && modelled.sides.is_none() && modelled.length.is_none()
    };
    let is_other_part = |other: DuctEnd| {
        exported(&network[other.section]).duct == exported(&network[port.section]).duct
            && (!is_split_off(other.section) || other.section < port.section)
    };
    is_split_off(port.section) && network.ports_with(port).any(is_other_part)
}

/// Makes a node at the tap, to which another duct can be joined. A capped end opens, but a terminal stays at the end of
/// its duct.
fn open_node(network: &mut Network, Tap { section, share }: Tap) -> NodeId {
    let has_terminal = network.is_terminal(section);
    if share < AT_END || (has_terminal && network.is_upright(section)) {
        return network.node_id(section, End::Near);
    }

    if share <= 1.0 - AT_END && !network.is_upright(section) {
        network.split(Tap { section, share });
    } else if has_terminal {
        network.split(Tap { section, share: 0.5 });
    } else if network.is_outlet(section) {
        network.change_duct(section, Duct::clear_outlet);
    }
    network.node_id(section, End::Far)
}

/// Sorts the drawn ducts into groups that are joined to each other.
fn group_drawn_ducts(old: &Network, drawn: Vec<DrawnDuct>, drawn_ids: &HashSet<SectionId>) -> Vec<DrawnGroup> {
    let mut joined = DisjointSets::new(old.node_bound());
    for duct in &drawn {
        joined.join(old.node_index(duct.old_id, End::Near), old.node_index(duct.old_id, End::Far));
    }

    let meets_model = |&port: &DuctEnd| old.ports_with(port).any(|other| !drawn_ids.contains(&other.section));
    let mut groups: BTreeMap<usize, DrawnGroup> = BTreeMap::new();
    for duct in drawn {
        let group = groups.entry(joined.of(old.node_index(duct.old_id, End::Near))).or_default();
        group.joints.extend(DuctEnd::both_ends(duct.old_id).into_iter().filter(meets_model));
        group.ducts.push(duct);
    }
    groups.into_values().collect()
}

impl Merger<'_> {
    /// The point on any of these ducts that is nearest to `place`.
    fn nearest_tap(&self, ducts: &[NewSection], place: Point) -> Option<NearbyTap> {
        nearest(ducts.iter().filter_map(|&NewSection { system, id }| {
            let network = &self.systems[system].network;
            let tap = network.tap_near([id], place)?;
            Some(NearbyTap { system, tap, distance: (network.place_of(tap) - place).length() })
        }))
    }

    /// Splits the new ducts where the user had split the old ducts, so that each part has a successor.
    pub fn repeat_splits(&mut self, old: &Network) {
        let ends = old.walk().into_iter().flat_map(DuctEnd::both_ends);
        let splits: Vec<DuctEnd> = ends.filter(|&port| is_split_at(old, port)).collect();
        for &DuctEnd { section: id, end } in &splits {
            let key = duct_key(&old[id]).unwrap_or_default();
            let parts = self.by_duct.get(key).cloned().unwrap_or_default();
            let place = old.node(id, end).place.unwrap_or_default();
            let Some(NearbyTap { system, mut tap, .. }) = self.nearest_tap(&parts, place) else { continue };

            if !(AT_END..1.0 - AT_END).contains(&tap.share) {
                if parts.len() > 1 {
                    // The model has a tap of its own there.
                    continue;
                }
                tap.share = 0.5;
            }
            let far_part = self.systems[system].network.split(tap);
            self.by_duct.entry(key.to_owned()).or_default().push(NewSection { system, id: far_part });
        }
        if !splits.is_empty() {
            self.index_sections();
        }
    }

    /// Collects the ducts that the user has drawn. Those that end in one of the model's terminals take that terminal
    /// out of the new systems.
    pub fn collect_drawn_ducts(&mut self, old: &Network) -> Vec<DrawnDuct> {
        let mut drawn = Vec::new();
        for id in old.walk() {
            if old[id].modelled.is_none() {
                drawn.push(DrawnDuct { old_id: id, duct: old.duct(id) });
            } else if self.is_drawn_to_terminal(old, id) {
                drawn.push(DrawnDuct { old_id: id, duct: self.take_terminal_into(old.duct(id)) });
            }
        }
        if !drawn.is_empty() {
            self.index_sections();
        }
        drawn
    }

    /// Whether the user has drawn this duct to one of the model's terminals, and the new export still has no duct
    /// there.
    fn is_drawn_to_terminal(&self, old: &Network, id: SectionId) -> bool {
        let modelled = exported(&old[id]);
        let Some(key) = &modelled.terminal else { return false };
        if modelled.duct.is_some() || old[id].length.0 == 0.0 {
            return false;
        }
        let Some(new) = self.by_terminal.get(key) else { return true };

        // The user may also have extended the model's duct, which moves the terminal to the end of the new duct.
        let network = &self.systems[new.system].network;
        let last_modelled = old.toward_source(id).skip(1).find(|&id| old[id].modelled.is_some());
        let is_extension =
            last_modelled.is_some_and(|last| exported(&old[last]).duct == exported(&network[new.id]).duct);
        network.is_loose_terminal(new.id) || (modelled.sides.is_none() && is_extension)
    }

    /// Moves the new export's terminal out of its own section, and into the duct that the user drew to it.
    fn take_terminal_into(&mut self, mut drawn: Duct) -> Duct {
        let Some(new) = terminal_key(&drawn.section).and_then(|key| self.by_terminal.remove(key)) else {
            drawn.section.modelled = None;
            return drawn;
        };

        let network = &mut self.systems[new.system].network;
        network.change_duct(new.id, |terminal| {
            keep_outlet(terminal, &drawn, self.shared);
            drawn.copy_outlet_from(terminal);
            terminal.clear_outlet();
            terminal.section.room = None;
            terminal.section.hand_modelled_terminal_to(&mut drawn.section);
        });
        if network.is_loose_terminal(new.id) {
            network.remove_one(new.id);
        } else {
            network.cap(new.id);
        }
        drawn
    }

    /// Puts the drawn ducts and the user's joints into the new systems. A group that meets none of the new ducts goes
    /// into `fallback_system`, or else into a system of its own.
    pub fn restore_drawn_ducts(
        &mut self,
        old: &System,
        drawn: Vec<DrawnDuct>,
        successors: &mut Successors,
        mut fallback_system: Option<usize>,
    ) {
        let network = &old.network;
        let drawn_ids: HashSet<SectionId> = drawn.iter().map(|duct| duct.old_id).collect();
        for port in network.ids().filter(|id| !drawn_ids.contains(id)).flat_map(DuctEnd::both_ends) {
            self.restore_joint(network, port, successors);
        }

        for group in group_drawn_ducts(network, drawn, &drawn_ids) {
            let first_joint = group.joints.iter().find_map(|&port| self.find_joint(network, port, successors));
            let system = match first_joint {
                Some(joint) => joint.system,
                None => *fallback_system.get_or_insert_with(|| self.add_empty_system_like(old)),
            };
            self.restore_group(network, group, system, successors);
        }

        for port in network.ids().flat_map(DuctEnd::both_ends) {
            self.restore_ducts_in_line(network, port, successors);
        }
    }

    fn add_empty_system_like(&mut self, old: &System) -> usize {
        let mut network = Network::default();
        network.geometry = old.network.geometry;
        network.case.wind = old.network.case.wind;
        self.systems.push(System { network, ..old.clone() });
        self.systems.len() - 1
    }

    /// Where the new export has the node at this end of a drawn duct: at the same ducts, or else at the same place.
    fn find_joint(&self, old: &Network, port: DuctEnd, successors: &Successors) -> Option<NearbyTap> {
        let node = old.node(port.section, port.end);
        let mut at_same_ducts = Vec::new();
        for other in old.ports_with(port) {
            if let Some(&NewSection { system, id }) = successors.of.get(&other.section) {
                let tap = Tap { section: id, share: if other.end == End::Far { 1.0 } else { 0.0 } };
                let new_place = self.systems[system].network.place_of(tap);
                let distance = node.place.map_or(0.0, |place| (new_place - place).length());
                at_same_ducts.push(NearbyTap { system, tap, distance });
            }
        }
        if !at_same_ducts.is_empty() {
            return nearest(at_same_ducts);
        }

        let mut on_level: Vec<NewSection> = self.by_duct.values().flatten().copied().collect();
        on_level.retain(|new| self.systems[new.system].network.touches(new.id, node.level));
        on_level.sort_unstable();
        self.nearest_tap(&on_level, node.place?).filter(|found| found.distance < ON_DUCT)
    }

    fn restore_group(&mut self, old: &Network, group: DrawnGroup, system: usize, successors: &mut Successors) {
        let mut new_nodes = HashMap::new();
        for port in group.joints {
            match self.find_joint(old, port, successors) {
                Some(joint) if joint.system == system => {
                    if let Entry::Vacant(entry) = new_nodes.entry(old.node_id(port.section, port.end)) {
                        entry.insert(open_node(&mut self.systems[system].network, joint.tap));
                    }
                }
                _ => self.report.loose.push(name_and_global_id(&old[port.section])),
            }
        }

        let network = &mut self.systems[system].network;
        for DrawnDuct { old_id, duct } in group.ducts {
            let [near, mut far] = End::BOTH.map(|end| {
                *new_nodes.entry(old.node_id(old_id, end)).or_insert_with(|| network.add_node(*old.node(old_id, end)))
            });
            // A duct cannot end where it starts, so if its two joints have become one, its far end is left open.
            if near == far {
                far = network.add_node(*old.node(old_id, End::Far));
                self.report.loose.push(name_and_global_id(&duct.section));
            }

            let id = network.insert(duct, [near, far], old.direction(old_id));
            network.set_counting(id, old.counting(old_id));
            let new = NewSection { system, id };
            self.kept_names.insert(new, old[old_id].name.clone());
            self.taken.insert(new);
            successors.of.insert(old_id, new);
            successors.unchanged.insert(old_id);
        }
    }

    /// Joins an end again that the user had joined to another of the model's ducts. That was so if the two ends met
    /// before, this end is open in the new export, and the export has changed the length of neither duct.
    fn restore_joint(&mut self, old: &Network, port: DuctEnd, successors: &Successors) {
        let Some(&NewSection { system, id }) = successors.of.get(&port.section) else { return };
        let network = &mut self.systems[system].network;
        let has_same_length =
            |old_id: SectionId, new_id: SectionId| exported(&old[old_id]).length == exported(&network[new_id]).length;
        // The user's joint has drawn this end away from where the model has it, so the duct counts as changed.
        let has_moved = !successors.unchanged.contains(&port.section);
        if !has_moved
            || !network.is_open_at(id, port.end)
            || network.is_terminal(id)
            || !has_same_length(port.section, id)
        {
            return;
        }

        let node = old.ports_with(port).find_map(|other| {
            let partner = successors.of.get(&other.section)?;
            let fits = partner.system == system && partner.id != id && has_same_length(other.section, partner.id);
            if fits { Some(network.node_id(partner.id, other.end)) } else { None }
        });
        if let Some(node) = node
            && node != network.node_id(id, port.end.other())
        {
            if port.end == End::Far {
                network.change_duct(id, Duct::clear_outlet);
            }
            network.move_end(id, port.end, node);
        }
    }

    /// The same two ducts lie in line at a node as before, unless the model has changed that junction.
    fn restore_ducts_in_line(&mut self, old: &Network, port: DuctEnd, successors: &Successors) {
        let Some(&NewSection { system, id }) = successors.of.get(&port.section) else { return };
        let network = &mut self.systems[system].network;
        let meeting: Vec<SectionId> = network.meeting(id, port.end).map(|(id, _)| id).collect();
        let successor_here = |old_id: SectionId| {
            let new = successors.of.get(&old_id)?;
            if new.system == system && meeting.contains(&new.id) { Some(new.id) } else { None }
        };

        let is_same_junction = old.ports_with(port).count() == meeting.len()
            && old
                .ports_with(port)
                .all(|other| successors.unchanged.contains(&other.section) && successor_here(other.section).is_some());
        let joint = network.joint_mut(id, port.end);
        let is_undecided = joint.in_line.is_none() && (meeting.len() == 2 || old[port.section].modelled.is_none());
        if is_same_junction || is_undecided {
            joint.in_line = match old.joint(port.section, port.end).in_line.map(|pair| pair.map(successor_here)) {
                Some([Some(first), Some(second)]) if first != second => Some([first, second]),
                _ => None,
            };
        }
    }
}

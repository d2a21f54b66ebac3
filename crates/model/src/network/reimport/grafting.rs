//! Carries the ducts that the user has drawn, split or joined in a model's system over to a newer export.

use std::collections::{BTreeMap, HashMap};

use super::keeping::{given, keep_outlet};
use super::renewal::{Place, Renewing, Successors, duct_id, listed, terminal_id};
use crate::network::{Duct, End, Network, NodeId, Point, Port, SectionId, System, Tap, Zones};

/// In metres. A drawn duct that starts this near to one of the model's starts on it.
const ON_DUCT: f64 = 0.05;
/// Of a duct's length. A tap this near to its end is at that end.
const AT_END: f64 = 0.001;

/// Drawn ducts that are joined to each other, and their ends at the model's ducts.
type DrawnPart = (Vec<(SectionId, Duct)>, Vec<Port>);

/// Whether the user may have split a model's duct at this end. It holds for only one of the two ends that meet there.
fn is_cut(network: &Network, port: Port) -> bool {
    let is_split_off = |id: SectionId| {
        let modelled = given(&network[id]);
        modelled.own.is_some() && (modelled.sides, modelled.length) == (None, None)
    };
    let is_other_part = |other: Port| {
        given(&network[other.section]).own == given(&network[port.section]).own
            && (!is_split_off(other.section) || other.section < port.section)
    };
    is_split_off(port.section) && network.ports_with(port).any(is_other_part)
}

fn ports(id: SectionId) -> [Port; 2] {
    End::BOTH.map(|end| Port { section: id, end })
}

impl Network {
    fn place_of(&self, tap: Tap) -> Point {
        self.drawn_start(tap.section) + self.offset(tap.section) * tap.share
    }

    /// The node at which another duct can be joined. A capped end opens, and a terminal stays at the end of its duct.
    fn open_node(&mut self, Tap { section, share }: Tap) -> NodeId {
        let has_terminal = self.is_terminal(section);
        if share < AT_END || (has_terminal && self.is_upright(section)) {
            return self.node_id(section, End::Near);
        }
        if share <= 1.0 - AT_END && !self.is_upright(section) {
            self.split(Tap { section, share });
        } else if has_terminal {
            self.split(Tap { section, share: 0.5 });
        } else if self.is_outlet(section) {
            self.change_duct(section, Duct::clear_outlet);
        }
        self.node_id(section, End::Far)
    }
}

impl Renewing<'_> {
    /// The spot on these ducts that is nearest to `place`, with its distance.
    fn nearest(&self, ducts: impl Iterator<Item = Place>, place: Point) -> Option<(usize, Tap, f64)> {
        let on_duct = |(at, id): Place| {
            let network = &self.systems[at].network;
            let tap = network.tap_near([id], place)?;
            Some((at, tap, (network.place_of(tap) - place).length()))
        };
        ducts.filter_map(on_duct).min_by(|a, b| a.2.total_cmp(&b.2))
    }

    /// Splits the new ducts where the user had split the old ones, so that each part has its successor.
    pub(crate) fn split_as(&mut self, old: &Network) {
        let cuts: Vec<Port> = old.walk().into_iter().flat_map(ports).filter(|&port| is_cut(old, port)).collect();
        for &Port { section: id, end } in &cuts {
            let key = duct_id(&old[id]).unwrap_or_default();
            let parts = self.by_duct.get(key).cloned().unwrap_or_default();
            let place = old.node(id, end).place.unwrap_or_default();
            let Some((at, tap, _)) = self.nearest(parts.iter().copied(), place) else { continue };
            let network = &mut self.systems[at].network;
            let share = match tap.share {
                share if (AT_END..1.0 - AT_END).contains(&share) => share,
                // The model has a tap of its own there.
                _ if parts.len() > 1 => continue,
                _ => 0.5,
            };
            let far = network.split(Tap { share, ..tap });
            self.by_duct.entry(key.to_owned()).or_default().push((at, far));
        }
        if !cuts.is_empty() {
            self.index();
        }
    }

    /// Whether the user has drawn the duct to this terminal of the model, and the model still has none in its place.
    fn is_drawn_to_terminal(&self, old: &Network, id: SectionId) -> bool {
        let modelled = given(&old[id]);
        if modelled.own.is_some() || modelled.terminal.is_none() || old[id].length.0 == 0.0 {
            return false;
        }
        let Some(&(at, new)) = terminal_id(&old[id]).and_then(|key| self.by_terminal.get(key)) else { return true };
        let network = &self.systems[at].network;
        let before = old.toward_source(id).skip(1).find(|&id| old[id].modelled.is_some());
        let is_extended = before.is_some_and(|before| given(&old[before]).own == given(&network[new]).own);
        network.is_loose_terminal(new) || (modelled.sides.is_none() && is_extended)
    }

    /// The drawn duct with the new model's terminal, which leaves the model's own duct.
    fn with_terminal(&mut self, mut drawn: Duct) -> Duct {
        let Some((at, id)) = terminal_id(&drawn.section).and_then(|key| self.by_terminal.remove(key)) else {
            drawn.section.modelled = None;
            return drawn;
        };
        let network = &mut self.systems[at].network;
        network.change_duct(id, |new| {
            keep_outlet(new, &drawn, self.shared);
            drawn.copy_outlet_from(new);
            new.clear_outlet();
            new.section.room = None;
            new.section.hand_modelled_terminal_to(&mut drawn.section);
        });
        if network.is_loose_terminal(id) {
            network.remove_one(id);
        } else {
            network.cap(id);
        }
        drawn
    }

    /// The ducts that the user has drawn, as they are to be in the new system.
    pub(crate) fn take_drawn(&mut self, old: &Network) -> Vec<(SectionId, Duct)> {
        let mut drawn: Vec<(SectionId, Duct)> = Vec::new();
        for id in old.walk() {
            if old[id].modelled.is_none() {
                drawn.push((id, old.duct(id)));
            } else if self.is_drawn_to_terminal(old, id) {
                drawn.push((id, self.with_terminal(old.duct(id))));
            }
        }
        if !drawn.is_empty() {
            self.index();
        }
        drawn
    }

    /// Where the new model has the node at this end of a drawn duct: at the same ducts, or else at the same place.
    fn anchor(&self, old: &Network, port: Port, successors: &Successors) -> Option<(usize, Tap)> {
        let node = old.node(port.section, port.end);
        let mut spots: Vec<(usize, Tap, f64)> = Vec::new();
        for other in old.ports_with(port) {
            let Some(&(at, section)) = successors.places.get(&other.section) else { continue };
            let tap = Tap { section, share: f64::from(other.end == End::Far) };
            let gap = node.place.map(|place| (self.systems[at].network.place_of(tap) - place).length());
            spots.push((at, tap, gap.unwrap_or(0.0)));
        }
        if spots.is_empty() {
            let on_level = self.by_duct.values().flatten().copied();
            let mut ducts: Vec<Place> =
                on_level.filter(|&(at, id)| self.systems[at].network.touches(id, node.level)).collect();
            ducts.sort_unstable();
            spots.extend(self.nearest(ducts.into_iter(), node.place?).filter(|spot| spot.2 < ON_DUCT));
        }
        spots.into_iter().min_by(|a, b| a.2.total_cmp(&b.2)).map(|(at, tap, _)| (at, tap))
    }

    /// Returns where each of its ducts has gone.
    fn graft_part(
        &mut self,
        old: &System,
        (part, joints): DrawnPart,
        successors: &Successors,
        heir: &mut Option<usize>,
    ) -> Vec<(SectionId, Place)> {
        let anchored = joints.iter().find_map(|&port| self.anchor(&old.network, port, successors));
        let at = anchored.map(|(at, _)| at).or(*heir).unwrap_or_else(|| {
            let mut network = Network::default();
            network.geometry = old.network.geometry;
            network.case.wind = old.network.case.wind;
            self.systems.push(System { network, ..old.clone() });
            *heir.insert(self.systems.len() - 1)
        });
        let (old, mut nodes) = (&old.network, HashMap::<NodeId, NodeId>::new());
        for port in joints {
            let node = old.node_id(port.section, port.end);
            match self.anchor(old, port, successors).filter(|&(system, _)| system == at) {
                Some((_, tap)) => _ = nodes.entry(node).or_insert_with(|| self.systems[at].network.open_node(tap)),
                None => self.outcome.loose.push(listed(&old[port.section])),
            }
        }
        let (network, mut copies) = (&mut self.systems[at].network, Vec::new());
        for (id, duct) in part {
            let mut ends = End::BOTH
                .map(|end| *nodes.entry(old.node_id(id, end)).or_insert_with(|| network.add_node(*old.node(id, end))));
            if ends[0] == ends[1] {
                ends[1] = network.add_node(*old.node(id, End::Far));
                self.outcome.loose.push(listed(&duct.section));
            }
            let copy = network.insert(duct, ends, old.direction(id));
            network.entry_mut(copy).counting = old.counting(id);
            self.names.insert((at, copy), old[id].name.clone());
            self.taken.insert((at, copy));
            copies.push((id, (at, copy)));
        }
        copies
    }

    /// Two ends that met, and are open in a model that has changed neither duct, were joined by the user.
    fn rejoin(&mut self, old: &Network, port: Port, successors: &Successors) {
        let Some(&(at, id)) = successors.places.get(&port.section) else { return };
        let network = &mut self.systems[at].network;
        let is_as_long = |was: SectionId, now: SectionId| given(&old[was]).length == given(&network[now]).length;
        if !network.is_open_at(id, port.end) || network.is_terminal(id) || !is_as_long(port.section, id) {
            return;
        }
        let mate = |other: Port| {
            let &(system, mate) = successors.places.get(&other.section)?;
            let is_meant = system == at && mate != id && is_as_long(other.section, mate);
            // The user's joint has drawn this end away from where the model has it.
            let has_moved = !successors.unchanged.contains(&port.section);
            (is_meant && has_moved).then(|| network.node_id(mate, other.end))
        };
        let Some(node) = old.ports_with(port).find_map(mate) else { return };
        if node != network.node_id(id, port.end.other()) {
            if port.end == End::Far {
                network.change_duct(id, Duct::clear_outlet);
            }
            network.move_end(id, port.end, node);
        }
    }

    /// Which two ducts lie in line stays as it was, unless the model has changed the junction.
    fn keep_line(&mut self, old: &Network, port: Port, successors: &Successors) {
        let Some(&(at, id)) = successors.places.get(&port.section) else { return };
        let network = &mut self.systems[at].network;
        let here: Vec<SectionId> = network.meeting(id, port.end).map(|(id, _)| id).collect();
        let successor = |was: SectionId| {
            successors.places.get(&was).filter(|place| place.0 == at && here.contains(&place.1)).map(|place| place.1)
        };
        let is_kept = |other: Port| successors.unchanged.contains(&other.section) && successor(other.section).is_some();
        let is_same = old.ports_with(port).all(is_kept) && old.ports_with(port).count() == here.len();
        let pair = old.joint(port.section, port.end).in_line.and_then(|[a, b]| Some([successor(a)?, successor(b)?]));
        let in_line = &mut network.joint_mut(id, port.end).in_line;
        if is_same || (in_line.is_none() && (here.len() == 2 || old[port.section].modelled.is_none())) {
            *in_line = pair.filter(|[a, b]| a != b);
        }
    }

    /// A part whose duct is gone goes into `heir`, or else into a system of its own.
    pub(crate) fn graft(
        &mut self,
        old: &System,
        drawn: Vec<(SectionId, Duct)>,
        successors: &mut Successors,
        mut heir: Option<usize>,
    ) {
        let network = &old.network;
        let (mut zones, mut is_drawn) = (Zones::new(network.node_bound()), vec![false; network.id_bound()]);
        for &(id, _) in &drawn {
            zones.join(network.node_id(id, End::Near).index(), network.node_id(id, End::Far).index());
            is_drawn[id.index()] = true;
        }
        for port in network.ids().filter(|id| !is_drawn[id.index()]).flat_map(ports) {
            self.rejoin(network, port, successors);
        }
        let mut parts: BTreeMap<usize, DrawnPart> = BTreeMap::new();
        for (id, section) in drawn {
            let (part, joints) = parts.entry(zones.of(network.node_id(id, End::Near).index())).or_default();
            let meets_model = |&port: &Port| network.ports_with(port).any(|other| !is_drawn[other.section.index()]);
            joints.extend(ports(id).into_iter().filter(meets_model));
            part.push((id, section));
        }
        for part in parts.into_values() {
            for (id, place) in self.graft_part(old, part, successors, &mut heir) {
                successors.places.insert(id, place);
                successors.unchanged.insert(id);
            }
        }
        for port in network.ids().flat_map(ports) {
            self.keep_line(network, port, successors);
        }
    }
}

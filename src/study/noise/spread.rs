//! The way of the sound through a system: from each fan, always further away from it.
//!
//! On a ring it goes both ways round, and adds up where the two meet. It passes other fans unchanged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::along::{Duct, Voice, fan_sounds};
use super::mix::Mix;
use crate::network::{End, Network, Port, SectionId, System};
use crate::physics::sound::{Sound, attenuation};
use crate::physics::tee::Leg;
use crate::physics::transition::Transition;
use crate::solver::Solved;
use crate::units::Area;

/// The sound power that enters the room at each terminal.
#[derive(Clone, Debug)]
pub struct Noise {
    /// In walking order.
    pub terminals: Vec<(SectionId, Mix)>,
}

/// Each node's distance from a fan in mm, by [`crate::network::NodeId::index`], and a port of each, the nearest first.
/// Whole numbers make the two halves of a symmetric ring exactly equal.
fn by_distance(network: &Network, fan: SectionId) -> (Vec<u64>, Vec<Port>) {
    let (mut distances, mut order) = (vec![u64::MAX; network.node_bound()], Vec::new());
    let mut waiting: BinaryHeap<(Reverse<u64>, SectionId, usize)> = (0..2).map(|end| (Reverse(0), fan, end)).collect();
    while let Some((Reverse(distance), section, end)) = waiting.pop() {
        let port = Port { section, end: End::BOTH[end] };
        let known: &mut u64 = &mut distances[network.node_id(section, port.end).index()];
        if *known != u64::MAX {
            continue;
        }
        *known = distance;
        order.push(port);
        for next in network.ports_with(port).filter(|next| next.section != section) {
            let length: u64 = (network[next.section].length.0 * 1000.0).round() as u64 + 1;
            waiting.push((Reverse(distance + length), next.section, usize::from(next.end == End::Near)));
        }
    }
    (distances, order)
}

struct Spreading<'a> {
    system: &'a System,
    solved: &'a Solved,
    /// By [`SectionId::index`] and by the end that sound has gone toward.
    has_sounded: Vec<[bool; 2]>,
    /// By node: what has arrived, and has not yet gone on.
    arrived: Vec<Option<Box<Mix>>>,
    /// By [`SectionId::index`]: its place among the terminals.
    places: Vec<Option<u32>>,
    terminals: Vec<(SectionId, Mix)>,
}

impl<'a> Spreading<'a> {
    fn duct(&mut self, id: SectionId, toward: End) -> Duct<'a> {
        let has_sounded: bool = std::mem::replace(&mut self.has_sounded[id.index()][toward as usize], true);
        Duct::new(self.system, self.solved, id, if has_sounded { Voice::Counted } else { Voice::Heard })
    }

    fn arrive(&mut self, id: SectionId, end: End, mix: &Mix) {
        let network: &Network = &self.system.network;
        if !network.is_open_at(id, end) {
            self.arrived[network.node_id(id, end).index()].get_or_insert_default().join(mix);
        } else if let Some(place) = self.places[id.index()].filter(|_| network.open_end(id) == Some(end)) {
            self.terminals[place as usize].1.join(mix);
        }
    }

    /// From the node at which `entry` ends into each of `leaving`.
    fn leave_node(&mut self, entry: Port, mix: &Mix, leaving: &[(Port, bool)]) {
        let network: &Network = &self.system.network;
        let (common, area) = (network.common_port(entry), |port: Port| network[port.section].shape.area());
        let outgoing: Area = leaving.iter().map(|&(port, _)| area(port)).sum();
        let is_tee: bool =
            network.ports_with(entry).any(|port| port != common && network.leg_at(port, common) == Leg::Branch);
        for &(port, _) in leaving.iter().filter(|&&(_, leads_further)| leads_further) {
            let (duct, mut mix) = (
                self.duct(port.section, port.end.other()),
                mix.scaled(attenuation::junction_share(area(port), outgoing)),
            );
            if is_tee {
                duct.leave_tee(&mut mix, port, common);
            } else if let Transition::Sudden(_) = network.inlet(if port == common { entry } else { port }).transition {
                mix.pass(Sound::transmission(attenuation::size_change(
                    network[entry.section].shape,
                    area(port) / area(entry),
                )));
            }
            duct.pass(&mut mix, port.end.other());
            self.arrive(port.section, port.end.other(), &mix);
        }
    }

    fn spread(&mut self, fan: SectionId, sound: Sound) {
        let network: &Network = &self.system.network;
        for end in End::BOTH {
            let mix: Mix = self.duct(fan, end).leave_fan(sound, end);
            self.arrive(fan, end, &mix);
        }
        let (distances, order) = by_distance(network, fan);
        let distance = |id: SectionId, end: End| distances[network.node_id(id, end).index()];
        for entry in order {
            let Some(mix) = self.arrived[network.node_id(entry.section, entry.end).index()].take() else { continue };
            let here: u64 = distance(entry.section, entry.end);
            // A duct whose ends are equally far takes its share from both, and passes none on.
            let away = network.ports_with(entry).filter(|port| port.section != fan);
            let leaving: Vec<(Port, bool)> = away
                .map(|port| (port, distance(port.section, port.end.other())))
                .filter(|&(_, there)| there >= here)
                .map(|(port, there)| (port, there > here))
                .collect();
            self.leave_node(entry, &mix, &leaving);
        }
    }
}

impl Noise {
    pub fn of(system: &System, solved: &Solved) -> Self {
        let network: &Network = &system.network;
        let ids: Vec<SectionId> = system.served_ends();
        let mut places: Vec<Option<u32>> = vec![None; network.id_bound()];
        ids.iter().zip(0..).for_each(|(id, place)| places[id.index()] = Some(place));
        let mut spreading = Spreading {
            system,
            solved,
            has_sounded: vec![[false; 2]; network.id_bound()],
            arrived: vec![None; network.node_bound()],
            places,
            terminals: ids.into_iter().map(|id| (id, Mix::default())).collect(),
        };
        fan_sounds(system, solved).into_iter().for_each(|(fan, sound)| spreading.spread(fan, sound));
        for (id, mix) in &mut spreading.terminals {
            Duct::new(system, solved, *id, Voice::Heard).leave_terminal(mix);
        }
        Self { terminals: spreading.terminals }
    }
}

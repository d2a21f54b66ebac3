//! Where a network is cut so that trees are left, and the ties that join the cut ends.

use airsplit_model::network::{End, Network, Port, SectionId};
use airsplit_model::physics::tee::Direction;

use super::circuit::Circuit;
use super::mesh::{Datum, Mesh, NONE, Span, Tie, Tip};
use super::parts::Tail;

/// A whole duct, or one half of it.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub id: SectionId,
    /// The duct's end that it has, if it is a half.
    pub half: Option<End>,
    /// The duct's end that lies toward the slot's bottom.
    pub bottom: End,
    pub tail: Tail,
    /// Whether it holds the duct's damper and its corrections.
    pub is_main: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Leg,
    Common,
    Open,
    Bare,
}

pub struct Cuts<'a> {
    network: &'a Network,
    /// By node. It is empty for a plain tree, where each duct is common at its far end.
    commons: Vec<Option<Port>>,
    /// By [`SectionId::index`], and empty likewise.
    is_cut: Vec<bool>,
}

/// A duct stays whole if it only leads on from one junction to the next, or to an open end. It gets the common ports at
/// both its ends; at an open end that is its own.
fn stays_whole(network: &Network, section: SectionId, [before, after]: [Port; 2]) -> bool {
    let [near, far] = End::BOTH.map(|end| Port { section, end });
    before != near
        && after == far
        && !network.has_fan(section)
        && network.ring_closed_by(section).is_none()
        && network.delivers(before) == network.delivers(far)
}

impl<'a> Cuts<'a> {
    pub fn of(network: &'a Network) -> Self {
        let (mut commons, mut is_cut): (Vec<Option<Port>>, Vec<bool>) = Default::default();
        if !network.is_plain_tree() {
            commons.resize(network.node_bound(), None);
            is_cut.resize(network.id_bound(), false);
            for section in network.ids() {
                let mut common = |end: End| {
                    *commons[network.node_id(section, end).index()]
                        .get_or_insert_with(|| network.common_port(Port { section, end }))
                };
                is_cut[section.index()] = !stays_whole(network, section, [common(End::Near), common(End::Far)]);
            }
        }
        Self { network, commons, is_cut }
    }

    pub fn is_plain(&self) -> bool {
        self.commons.is_empty()
    }

    fn common(&self, id: SectionId, end: End) -> Option<Port> {
        self.commons[self.network.node_id(id, end).index()]
    }

    fn role(&self, section: SectionId, end: End) -> Role {
        match self.network.is_open_at(section, end) {
            true if self.network.is_bare_at(section, end) => Role::Bare,
            true => Role::Open,
            false if self.common(section, end) == Some(Port { section, end }) => Role::Common,
            false => Role::Leg,
        }
    }

    /// Of a tree that has this port at the bottom of a slot.
    fn direction(&self, port: Port) -> Direction {
        if self.network.delivers(port) { Direction::Supply } else { Direction::Exhaust }
    }

    fn tail(&self, id: SectionId, end: End) -> Tail {
        match self.network.is_open_at(id, end) {
            false => Tail::Junction,
            true if end == End::Far && self.network.operation(id).design.is_some() => Tail::Outlet,
            true => Tail::Free,
        }
    }

    fn main_half(&self, id: SectionId) -> End {
        let has_far =
            matches!(self.role(id, End::Far), Role::Common | Role::Open) || self.role(id, End::Near) == Role::Bare;
        if has_far { End::Far } else { End::Near }
    }

    /// With their trees' directions. The first fan's come first.
    pub fn roots(&self) -> Vec<(Piece, Direction)> {
        let network = self.network;
        let others = network.ids().filter(|&id| Some(id) != network.root() && self.is_cut[id.index()]);
        let cut: Vec<SectionId> = if self.is_plain() {
            network.root().into_iter().collect()
        } else {
            network.root().into_iter().chain(others).collect()
        };
        let ends = cut.into_iter().flat_map(|section| [End::Far, End::Near].map(|end| Port { section, end }));
        let is_root = |port: &Port| {
            if self.is_plain() {
                port.end == End::Far
            } else {
                matches!(self.role(port.section, port.end), Role::Common | Role::Open)
            }
        };
        let root = |port @ Port { section: id, end }: Port| {
            let is_main = self.is_plain() || self.main_half(id) == end;
            (Piece { id, half: Some(end), bottom: end, tail: self.tail(id, end), is_main }, self.direction(port))
        };
        ends.filter(is_root).map(root).collect()
    }

    /// The piece that hangs from a junction by this leg.
    pub fn leg(&self, Port { section: id, end }: Port) -> Piece {
        match self.is_plain() || !self.is_cut[id.index()] {
            true => Piece { id, half: None, bottom: End::Far, tail: self.tail(id, End::Far), is_main: true },
            false => {
                Piece { id, half: Some(end), bottom: end.other(), tail: Tail::Tie, is_main: self.main_half(id) == end }
            }
        }
    }
}

fn tie(circuit: &Circuit, mesh: &Mesh, network: &Network, id: SectionId, fan: Option<usize>) -> Tie {
    let tip = |(end, slot): (End, Option<usize>)| -> Option<Tip> {
        let slot = slot?;
        let is_downstream = (end == End::Far) == (network.direction(id) == Direction::Supply);
        let rise_sign = circuit.parts(slot).direction.outward() * if is_downstream { 1.0 } else { -1.0 };
        Some(Tip {
            slot,
            is_top: circuit.is_root(slot),
            tree: mesh.tree_of[slot] as usize,
            flow_sign: circuit.parts(slot).sign(),
            rise_sign,
        })
    };
    Tie { tips: End::BOTH.into_iter().zip(mesh.halves[&id]).filter_map(tip).collect(), fan }
}

impl Mesh {
    /// `halves` are the slots of the ducts that were cut, by rising slot. The columns are still to be ordered.
    pub fn of(circuit: &Circuit, network: &Network, halves: &[(usize, SectionId, End)]) -> Self {
        let count = circuit.len();
        let mut mesh = Self { span_of: vec![NONE; count], core: vec![false; count], ..Self::default() };
        let mut cut: Vec<SectionId> = Vec::new();
        for &(slot, id, end) in halves {
            mesh.halves.entry(id).or_insert_with(|| {
                cut.push(id);
                [None; 2]
            })[usize::from(end == End::Far)] = Some(slot);
        }
        let mut core_legs: Vec<u32> = vec![0; count];
        for slot in (0..count).rev() {
            mesh.core[slot] = core_legs[slot] > 0 || circuit.parts(slot).tail == Tail::Tie;
            core_legs[circuit.parent(slot)] += u32::from(mesh.core[slot] && !circuit.is_root(slot));
        }
        for slot in 0..count {
            let parent = circuit.parent(slot);
            mesh.tree_of.push(if circuit.is_root(slot) { slot as u32 } else { mesh.tree_of[parent] });
            if circuit.is_root(slot) || (mesh.core[slot] && core_legs[parent] > 1) {
                mesh.span_of[slot] = mesh.spans.len() as u32;
                mesh.spans.push(Span { top: slot, bottom: slot });
            } else if mesh.core[slot] {
                mesh.span_of[slot] = mesh.span_of[parent];
                mesh.spans[mesh.span_of[slot] as usize].bottom = slot;
            }
        }
        let fans = circuit.fans.iter().enumerate().map(|(fan, drive)| (drive.section, Some(fan)));
        let plain = cut.into_iter().filter(|&id| !network.has_fan(id)).map(|id| (id, None));
        mesh.ties = fans.chain(plain).map(|(id, fan)| tie(circuit, &mesh, network, id, fan)).collect();
        let zones = mesh.zones(circuit.trees(), |_| true).into_labels();
        let mut by_zone: Vec<Option<&Tie>> = vec![None; zones.len()];
        for tie in &mesh.ties[..circuit.fans.len()] {
            for tip in &tie.tips {
                by_zone[zones[tip.tree]].get_or_insert(tie);
            }
        }
        // Where a duct leads round a fan, both its tips lie in one zone.
        let datum = |tree: usize| {
            let tips = by_zone[zones[tree]]?.tips.iter().filter(|tip| zones[tip.tree] == zones[tree]);
            tips.map(|&tip| Datum { side: tip.side(circuit), tip })
                .min_by_key(|datum| datum.side != circuit.parts(tree).direction)
        };
        mesh.datums = (0..circuit.trees()).filter_map(datum).collect();
        mesh
    }
}

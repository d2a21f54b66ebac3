//! Decides which ducts to cut, so that only trees are left.
//!
//! Each junction has one *common* duct, and its other ducts are its legs. A duct stays whole if it is a leg at its near
//! end and the common duct at its far end. Any other duct is cut, and so is a duct that holds a fan or closes a ring.
//! A half that is a leg becomes a leaf which ends at the cut. A half that is a common duct or ends in open air becomes
//! the root of a tree.

use airsplit_model::network::{DuctEnd, End, Network, SectionId};
use airsplit_model::physics::tee::Direction;

use crate::solver::circuit::parts::SlotBottom;

/// What becomes one slot: a whole duct, or one half of a duct.
#[derive(Clone, Copy, Debug)]
pub struct SlotPiece {
    pub id: SectionId,
    /// For a half: the end of the duct that belongs to this half. The root of a plain tree is the half beyond its fan.
    pub half: Option<End>,
    /// The end of the duct that lies toward the slot's bottom.
    pub bottom: End,
    pub tail: SlotBottom,
    /// Whether the piece holds the duct's damper and its corrections.
    pub is_main: bool,
}

/// What one end of a duct is at its node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PortRole {
    Leg,
    Common,
    OpenEnd,
    /// The side of a fan that has no duct at all.
    BareFan,
}

pub struct NetworkCuts<'a> {
    network: &'a Network,
    is_plain_tree: bool,
    /// The common port of each node. A plain tree needs no such list.
    common_ports: Vec<Option<DuctEnd>>,
    /// By [`SectionId::index`].
    is_cut: Vec<bool>,
}

impl<'a> NetworkCuts<'a> {
    pub fn of(network: &'a Network) -> Self {
        let is_plain_tree = network.is_plain_tree();
        let mut cuts =
            Self { network, is_plain_tree, common_ports: Vec::new(), is_cut: vec![false; network.id_bound()] };
        if is_plain_tree {
            return cuts;
        }

        cuts.common_ports = vec![None; network.node_bound()];
        for section in network.ids() {
            let [near_common, far_common] = End::BOTH.map(|end| {
                let node = network.node_id(section, end).index();
                *cuts.common_ports[node].get_or_insert_with(|| network.common_port(DuctEnd { section, end }))
            });
            cuts.is_cut[section.index()] = !stays_whole(network, section, near_common, far_common);
        }
        cuts
    }

    /// The root of each tree, with the direction of that tree. The first fan's roots come first.
    pub fn roots(&self) -> Vec<(SlotPiece, Direction)> {
        let Some(first_fan) = self.network.root() else { return Vec::new() };
        if self.is_plain_tree {
            return vec![self.root_at(DuctEnd { section: first_fan, end: End::Far })];
        }

        let mut cut_ducts = vec![first_fan];
        cut_ducts.extend(self.network.ids().filter(|&id| id != first_fan && self.is_cut[id.index()]));
        let mut roots = Vec::new();
        for section in cut_ducts {
            for end in [End::Far, End::Near] {
                if self.is_root(section, end) {
                    roots.push(self.root_at(DuctEnd { section, end }));
                }
            }
        }
        roots
    }

    /// The piece that hangs from a junction by this port.
    pub fn leg_at(&self, port: DuctEnd) -> SlotPiece {
        let DuctEnd { section: id, end } = port;
        if self.is_cut[id.index()] {
            SlotPiece {
                id,
                half: Some(end),
                bottom: end.other(),
                tail: SlotBottom::CutEdge,
                is_main: self.main_half(id) == end,
            }
        } else {
            SlotPiece { id, half: None, bottom: End::Far, tail: self.tail(id, End::Far), is_main: true }
        }
    }

    /// The root that has this port at its bottom.
    fn root_at(&self, port: DuctEnd) -> (SlotPiece, Direction) {
        let DuctEnd { section: id, end } = port;
        let is_main = self.is_plain_tree || self.main_half(id) == end;
        let piece = SlotPiece { id, half: Some(end), bottom: end, tail: self.tail(id, end), is_main };
        let direction = if self.network.delivers(port) { Direction::Supply } else { Direction::Exhaust };
        (piece, direction)
    }

    /// Whether this half of a cut duct is a root.
    fn is_root(&self, id: SectionId, end: End) -> bool {
        matches!(self.role(id, end), PortRole::Common | PortRole::OpenEnd)
    }

    fn main_half(&self, id: SectionId) -> End {
        if self.is_root(id, End::Far) || self.role(id, End::Near) == PortRole::BareFan { End::Far } else { End::Near }
    }

    fn role(&self, section: SectionId, end: End) -> PortRole {
        if self.network.is_open_at(section, end) {
            return if self.network.is_bare_at(section, end) { PortRole::BareFan } else { PortRole::OpenEnd };
        }
        let common = self.common_ports[self.network.node_id(section, end).index()];
        if common == Some(DuctEnd { section, end }) { PortRole::Common } else { PortRole::Leg }
    }

    fn tail(&self, id: SectionId, end: End) -> SlotBottom {
        if !self.network.is_open_at(id, end) {
            SlotBottom::Junction
        } else if end == End::Far && self.network.operation(id).design.is_some() {
            SlotBottom::Outlet
        } else {
            SlotBottom::FreeEnd
        }
    }
}

/// Whether a duct only leads on from one junction to the next junction, or to an open end.
///
/// `near_common` and `far_common` are the common ports of its two nodes. At an open end that is the duct's own port.
fn stays_whole(network: &Network, section: SectionId, near_common: DuctEnd, far_common: DuctEnd) -> bool {
    let [near, far] = End::BOTH.map(|end| DuctEnd { section, end });
    near_common != near
        && far_common == far
        && !network.has_fan(section)
        && network.ring_closed_by(section).is_none()
        && network.delivers(near_common) == network.delivers(far)
}

//! A network as a tree that grows from its first fan.
//!
//! Each duct has one *parent*, the duct that feeds its near end. The ducts that have the same parent are its *legs*.
//! A duct whose far end is fed by another duct *closes a ring*, and has no legs. Nothing here recurses, since a chain
//! of ducts may be a million long.

use super::graph::{End, Network};
use crate::network::{Point, SectionId};
use crate::physics::tee::Leg;

impl Network {
    /// The duct that feeds the near end. The first fan's duct has none.
    pub fn parent(&self, id: SectionId) -> Option<SectionId> {
        self.joint(id, End::Near).feeder
    }

    /// If this duct closes a ring, the other duct that feeds its far end.
    pub fn ring_closed_by(&self, id: SectionId) -> Option<SectionId> {
        self.joint(id, End::Far).feeder.filter(|&feeder| feeder != id)
    }

    /// Whether the duct is its parent's run or a branch. It is `None` for a duct with no parent.
    pub fn leg(&self, id: SectionId) -> Option<Leg> {
        let joint = self.joint(id, End::Near);
        let parent = joint.feeder?;
        let is_run = joint.in_line.is_some_and(|pair| pair == [parent, id] || pair == [id, parent]);
        Some(if is_run { Leg::Run } else { Leg::Branch })
    }

    /// The duct's parent, if the duct is this kind of leg.
    pub(crate) fn parent_if(&self, id: SectionId, leg: Leg) -> Option<SectionId> {
        if self.leg(id) == Some(leg) { self.parent(id) } else { None }
    }

    /// Whether this is another duct than the first fan's, but starts at the same node.
    pub(crate) fn starts_behind_root(&self, id: SectionId) -> bool {
        self.root().is_some_and(|root| root != id && self.node_id(root, End::Near) == self.node_id(id, End::Near))
    }

    /// Whether a fan sits right at this end, in open air.
    pub fn is_bare_at(&self, id: SectionId, end: End) -> bool {
        let position = if end == End::Near { 0.0 } else { 1.0 };
        self[id].fan.as_ref().is_some_and(|fan| fan.position.0 == position) && self.is_open_at(id, end)
    }

    /// Whether its far end is in open air, to give air or to take it.
    pub fn is_outlet(&self, id: SectionId) -> bool {
        self.is_open_at(id, End::Far) && !self.is_bare_at(id, End::Far)
    }

    /// The end that the section's outlet and terminal describe. Only in the first fan's duct can that be the near end.
    pub fn open_end(&self, id: SectionId) -> Option<End> {
        [End::Far, End::Near].into_iter().find(|&end| self.is_open_at(id, end) && !self.is_bare_at(id, end))
    }

    pub fn outlets(&self) -> impl Iterator<Item = SectionId> + '_ {
        self.ids().filter(|&id| self.is_outlet(id))
    }

    /// The ducts that have a fan, starting with the first fan's.
    pub fn fans(&self) -> impl Iterator<Item = SectionId> + '_ {
        let root = self.root();
        let others = self.ids().filter(move |&id| Some(id) != root);
        root.into_iter().chain(others).filter(|&id| self.has_fan(id))
    }

    pub(crate) fn has_any_fan(&self) -> bool {
        self.fans().next().is_some()
    }

    pub(crate) fn has_several_fans(&self) -> bool {
        self.fans().nth(1).is_some()
    }

    /// Whether the network is in one piece, has no ring, and has only one fan, which is bare and at its start.
    pub fn is_plain_tree(&self) -> bool {
        let [root] = self.roots[..] else { return false };
        self.is_bare_at(root, End::Near)
            && self.ids().all(|id| !self.is_on_ring(id) && (id == root || !self.has_fan(id)))
    }

    /// The ducts whose parent this duct is, in no set order.
    pub fn legs(&self, id: SectionId) -> impl Iterator<Item = (SectionId, Leg)> + '_ {
        let run = self.in_line_beyond(id);
        // A duct that closes a ring has no legs, however many ducts meet at its far end.
        let most = if self.ring_closed_by(id).is_some() { 0 } else { usize::MAX };
        let leaving = self.meeting(id, End::Far).take(most).filter(|&(_, end)| end == End::Near);
        leaving.map(move |(leg, _)| (leg, if Some(leg) == run { Leg::Run } else { Leg::Branch }))
    }

    /// The duct that lies in line with it at its far end.
    pub(crate) fn in_line_beyond(&self, id: SectionId) -> Option<SectionId> {
        match self.joint(id, End::Far).in_line? {
            [own, other] | [other, own] if own == id => Some(other),
            _ => None,
        }
    }

    /// The leg that goes straight on from this duct.
    pub fn run(&self, id: SectionId) -> Option<SectionId> {
        self.in_line_beyond(id).filter(|&run| self.parent(run) == Some(id))
    }

    pub fn branches(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        self.legs(id).filter(|&(_, leg)| leg == Leg::Branch).map(|(child, _)| child)
    }

    /// The branches of this duct, in the order in which they were added.
    pub(crate) fn sorted_branches(&self, id: SectionId) -> Vec<SectionId> {
        let mut branches: Vec<SectionId> = self.branches(id).collect();
        branches.sort_unstable();
        branches
    }

    /// Walks depth first from the ducts on a stack.
    fn walk_all(&self, mut stack: Vec<SectionId>) -> Vec<SectionId> {
        let mut order = Vec::new();
        while let Some(id) = stack.pop() {
            order.push(id);
            // The run must come off the stack last, and the branches in the order in which they were added.
            let mut legs: Vec<(SectionId, Leg)> = self.legs(id).collect();
            legs.sort_unstable_by_key(|&(child, leg)| (leg == Leg::Run, child));
            stack.extend(legs.into_iter().rev().map(|(child, _)| child));
        }
        order
    }

    /// `top` and everything beyond it, as a person meets them who walks along each duct: first the branches of a
    /// junction, and then its run.
    pub fn walk_from(&self, top: SectionId) -> Vec<SectionId> {
        self.walk_all(vec![top])
    }

    /// Every duct, each after its parent.
    pub fn walk(&self) -> Vec<SectionId> {
        self.walk_all(self.roots.iter().rev().copied().collect())
    }

    pub fn walk_outlets(&self) -> Vec<SectionId> {
        self.walk().into_iter().filter(|&id| self.is_outlet(id)).collect()
    }

    /// `id`, then each section on the way to the first fan.
    pub fn toward_source(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// Whether both its ends have a place in the drawing.
    pub fn is_placed(&self, id: SectionId) -> bool {
        End::BOTH.into_iter().all(|end| self.node(id, end).place.is_some())
    }

    pub fn is_drawn(&self) -> bool {
        self.ids().all(|id| self.is_placed(id))
    }

    pub fn drawn_start(&self, id: SectionId) -> Point {
        self.node(id, End::Near).place.unwrap_or_default() + self[id].shift
    }

    pub(crate) fn drawn_end(&self, id: SectionId) -> Point {
        self.drawn_start(id) + self.offset(id)
    }

    /// The offset from its start to its end, as drawn. A duct that is not drawn yet counts as heading east.
    pub fn offset(&self, id: SectionId) -> Point {
        match self.node(id, End::Far).place {
            Some(end) if self.is_placed(id) => end - self.drawn_start(id),
            _ => Point::EAST,
        }
    }
}

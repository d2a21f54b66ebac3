//! A network as it is met walking out from its fan: each duct has one *parent*, the duct that feeds its near end.
//!
//! A duct whose far end another one feeds *closes a ring*. Nothing hangs from it.

use super::graph::{End, Network};
use crate::network::{Point, SectionId};
use crate::physics::tee::Leg;

impl Network {
    /// None for a duct that starts with the first fan's.
    #[inline]
    pub fn parent(&self, id: SectionId) -> Option<SectionId> {
        self.joint(id, End::Near).feeder
    }

    /// The duct that feeds the far end of `id`, if that is another.
    #[inline]
    pub fn ring_closed_by(&self, id: SectionId) -> Option<SectionId> {
        self.joint(id, End::Far).feeder.filter(|&feeder| feeder != id)
    }

    /// None for a duct with no parent.
    pub fn leg(&self, id: SectionId) -> Option<Leg> {
        let joint = self.joint(id, End::Near);
        let feeder = joint.feeder?;
        Some(if joint.in_line.is_some_and(|pair| pair == [feeder, id] || pair == [id, feeder]) {
            Leg::Run
        } else {
            Leg::Branch
        })
    }

    /// Whether a fan sits right at this end, in open air.
    #[inline]
    pub fn is_bare_at(&self, id: SectionId, end: End) -> bool {
        let position = if end == End::Near { 0.0 } else { 1.0 };
        self.has_fan(id)
            && self[id].fan.as_ref().is_some_and(|fan| fan.position.0 == position)
            && self.is_open_at(id, end)
    }

    /// Whether its far end is in open air, to give air or to take it.
    #[inline]
    pub fn is_outlet(&self, id: SectionId) -> bool {
        self.is_open_at(id, End::Far) && !self.is_bare_at(id, End::Far)
    }

    /// The end that the section's outlet and terminal describe. Only the first fan's duct can have it near.
    pub fn open_end(&self, id: SectionId) -> Option<End> {
        [End::Far, End::Near].into_iter().find(|&end| self.is_open_at(id, end) && !self.is_bare_at(id, end))
    }

    pub fn outlets(&self) -> impl Iterator<Item = SectionId> + '_ {
        self.ids().filter(|&id| self.is_outlet(id))
    }

    /// The first fan first.
    pub fn fans(&self) -> impl Iterator<Item = SectionId> + '_ {
        let root = self.root();
        root.into_iter().chain(self.ids().filter(move |&id| Some(id) != root)).filter(|&id| self.has_fan(id))
    }

    /// Whether it has no ring, and no fan but a bare one at its start.
    pub fn is_plain_tree(&self) -> bool {
        matches!(self.roots[..], [root] if self.is_bare_at(root, End::Near) && self.ids().all(|id| !self.is_on_ring(id) && (id == root || !self.has_fan(id))))
    }

    /// The ducts whose parent it is, in no set order.
    pub fn legs(&self, id: SectionId) -> impl Iterator<Item = (SectionId, Leg)> + '_ {
        let (feeds, run) = (self.ring_closed_by(id).is_none(), self.in_line_beyond(id));
        let leaving = self.meeting(id, End::Far).take_while(move |_| feeds).filter(|&(_, end)| end == End::Near);
        leaving.map(move |(leg, _)| (leg, if Some(leg) == run { Leg::Run } else { Leg::Branch }))
    }

    /// The duct that lies in line with it at its far end.
    pub(crate) fn in_line_beyond(&self, id: SectionId) -> Option<SectionId> {
        match self.joint(id, End::Far).in_line? {
            [own, other] | [other, own] if own == id => Some(other),
            _ => None,
        }
    }

    pub fn run(&self, id: SectionId) -> Option<SectionId> {
        self.in_line_beyond(id).filter(|&run| self.parent(run) == Some(id))
    }

    pub fn branches(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        self.legs(id).filter(|&(_, leg)| leg == Leg::Branch).map(|(child, _)| child)
    }

    /// Appends the sections that leave `id`: branches in file order, then the run.
    pub fn push_children(&self, id: SectionId, list: &mut Vec<SectionId>) {
        if self.is_open_at(id, End::Far) {
            return;
        }
        let (first, mut run) = (list.len(), None);
        for (child, leg) in self.legs(id) {
            if leg == Leg::Run { run = Some(child) } else { list.push(child) }
        }
        list[first..].sort_unstable();
        list.extend(run);
    }

    fn walk_all(&self, mut pending: Vec<SectionId>) -> Vec<SectionId> {
        let mut order: Vec<SectionId> = Vec::new();
        while let Some(id) = pending.pop() {
            order.push(id);
            let first = pending.len();
            self.push_children(id, &mut pending);
            pending[first..].reverse();
        }
        order
    }

    /// `top` and everything beyond it, as one meets them walking along each duct: a branch, then on along the run.
    pub fn walk_from(&self, top: SectionId) -> Vec<SectionId> {
        self.walk_all(vec![top])
    }

    /// Every duct, each after its parent.
    pub fn walk(&self) -> Vec<SectionId> {
        self.walk_all(self.roots.iter().rev().copied().collect())
    }

    /// Every duct, each after its parent and otherwise in no set order, which is quicker than [`Self::walk`].
    pub(crate) fn parents_first(&self) -> Vec<SectionId> {
        let (mut order, mut pending) = (Vec::with_capacity(self.len()), self.roots.clone());
        while let Some(id) = pending.pop() {
            order.push(id);
            if !self.is_open_at(id, End::Far) && self.ring_closed_by(id).is_none() {
                self.meeting(id, End::Far).filter(|&(_, end)| end == End::Near).for_each(|(leg, _)| pending.push(leg));
            }
        }
        order
    }

    pub fn walk_outlets(&self) -> Vec<SectionId> {
        self.walk().into_iter().filter(|&id| self.is_outlet(id)).collect()
    }

    /// `id`, then each section on the way to the first fan.
    pub fn toward_source(&self, id: SectionId) -> impl Iterator<Item = SectionId> + '_ {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    pub fn is_placed(&self, id: SectionId) -> bool {
        End::BOTH.into_iter().all(|end| self.node(id, end).place.is_some())
    }

    pub fn is_drawn(&self) -> bool {
        self.ids().all(|id| self.is_placed(id))
    }

    pub fn drawn_start(&self, id: SectionId) -> Point {
        self.node(id, End::Near).place.unwrap_or_default() + self[id].shift
    }

    /// From its start to its end, as drawn.
    pub fn offset(&self, id: SectionId) -> Point {
        match self.node(id, End::Far).place {
            Some(end) if self.is_placed(id) => end - self.drawn_start(id),
            _ => Point::EAST,
        }
    }
}

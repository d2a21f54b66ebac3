//! Edits that take a section with everything beyond it: copy, paste, duplicate and reattach.

use std::collections::{HashMap, HashSet};

use super::drawing::Tap;
use super::refusal::Refusal;
use crate::network::document::names::Names;
use crate::network::{Duct, DuctFan, End, Inlet, Network, NodeId, Point, Section, SectionId, Source};
use crate::physics::tee::Leg;
use crate::units::{Length, Quantity};

impl Network {
    /// Adds a copy of `top` of `source`, and all beyond it, not yet joined to anything.
    fn graft(&mut self, source: &Self, top: SectionId, mut name: impl FnMut(&str) -> String) -> SectionId {
        let (mut copies, mut nodes): (HashMap<SectionId, SectionId>, HashMap<NodeId, NodeId>) = Default::default();
        let mut all = source.walk_from(top);
        // Those that close rings go last, so that each node keeps its feeder.
        all.sort_by_key(|&id| source.ring_closed_by(id).is_some());
        for &id in &all {
            let mut duct = source.duct(id);
            duct.section.name = name(&source[id].name);
            if duct.section.name != source[id].name {
                duct.section.forget_origin();
            }
            let ends = End::BOTH.map(|end| {
                let node = *source.node(id, end);
                if id == top && end == End::Near {
                    return self.add_node(node);
                }
                *nodes.entry(source.node_id(id, end)).or_insert_with(|| self.add_node(node))
            });
            copies.insert(id, self.insert(duct, ends, source.direction(id)));
        }
        for id in all {
            let pair = source.joint(id, End::Far).in_line.and_then(|[a, b]| Some([*copies.get(&a)?, *copies.get(&b)?]));
            self.joint_mut(copies[&id], End::Far).in_line = pair;
        }
        copies[&top]
    }

    /// Only the names that are taken change.
    fn graft_renamed(&mut self, source: &Self, top: SectionId) -> SectionId {
        let mut names = Names::of(self);
        let all = source.walk_from(top).into_iter().map(|id| source[id].name.as_str());
        let free: HashSet<&str> = all.filter(|name| names.claim(name)).collect();
        let mut next: HashMap<String, usize> = HashMap::new();
        self.graft(source, top, |name| {
            if free.contains(name) {
                return name.to_owned();
            }
            names.next_like(name, &mut next)
        })
    }

    /// A network of its own, from a bare fan, to be pasted as a branch. It keeps the separator at `top`, though that has no
    /// tee.
    pub fn copy(&self, top: SectionId) -> Self {
        let mut copy = Self::default();
        let root = copy.graft(self, top, str::to_owned);
        if self.leg(top) == Some(Leg::Run) {
            copy[root].remove_corner();
        }
        if !copy.has_fan(root) {
            copy.change_duct(root, |duct| duct.fit_fan(Source::DesignFlow, DuctFan::AT_START));
        }
        copy.arrange();
        copy
    }

    /// Joins `top` to a junction as a branch, drawn toward `side` unless a branch is there already.
    fn hang(&mut self, top: SectionId, junction: SectionId, side: f64) {
        let along = self.offset(junction).heading();
        let taken = self.branches(junction).any(|id| id != top && along.side_of(self.offset(id)) == side);
        let angle = self[top].inlet.effective_angle().0.clamp(30.0, 150.0).to_radians();
        let heading = along * angle.cos() + along.right() * (angle.sin() * if taken { -side } else { side });
        let (old, from) = (self.offset(top).heading(), self.drawn_start(top));
        let turned = |offset: Point| (heading * offset.dot(old) + heading.right() * offset.dot(old.right())).rounded();
        self.joint_mut(top, End::Near).in_line.take_if(|pair| pair.contains(&top));
        self.move_end(top, End::Near, self.node_id(junction, End::Far));
        self[top].shift = Point::default();
        let to = self.drawn_start(top);
        self.move_beyond(top, |place| to + turned(place - from));
        for id in self.walk_from(top) {
            if self[id].shift != Point::default() {
                self[id].shift = turned(self[id].shift);
            }
        }
        if self.is_upright(junction) || self.is_upright(top) {
            self.take_turn(top);
        }
    }

    /// These terminals alone, each loose where it stands.
    pub fn copy_terminals(&self, terminals: &[SectionId]) -> Self {
        let mut copy = Self::default();
        for &id in terminals {
            let nodes = End::BOTH.map(|_| copy.add_node(*self.node(id, End::Far)));
            let mut duct = self.duct(id);
            duct.remove_fan();
            duct.section.inlet = Inlet::default();
            duct.section.shift = Point::default();
            duct.section.remove_corner();
            copy.insert(duct, nodes, self.direction(id));
        }
        copy.arrange();
        copy
    }

    /// Adds the loose terminals of `part`, with the middle of them at `centre`. They take this system's direction.
    pub fn paste_terminals(&mut self, part: &Self, centre: Point) {
        let sum = part.ids().fold(Point::default(), |sum, id| sum + part.drawn_start(id));
        let (by, kind) = (centre - sum * (part.len() as f64).recip(), self.root().map(|root| self.direction(root)));
        for id in part.ids() {
            let copy = self.graft_renamed(part, id);
            End::BOTH
                .into_iter()
                .for_each(|end| self.node_mut(copy, end).place = Some((part.drawn_start(id) + by).rounded()));
            self.entry_mut(copy).direction = kind.unwrap_or(part.direction(id));
        }
    }

    /// Hangs a copy of `part` at `target`, on its right for a side of 1 and its left for -1, or makes it the whole of an
    /// empty network.
    pub fn paste(&mut self, part: &Self, target: Option<(Tap, f64)>) -> Result<SectionId, Refusal> {
        let top = part.root().ok_or(Refusal::EmptyClipboard)?;
        if self.root().is_none() {
            let copy = self.graft(part, top, str::to_owned);
            self.arrange();
            return Ok(copy);
        }
        let (tap, side) = target.ok_or(Refusal::NoPasteTarget)?;
        // The copy first, so that the new piece of trunk takes none of its names.
        let copy = self.graft_renamed(part, top);
        if part.is_bare_at(top, End::Near) {
            self.change_duct(copy, Duct::remove_fan);
        }
        let junction = self.open_junction(tap);
        self.hang(copy, junction, side);
        self.ease_plates(junction);
        self.arrange();
        Ok(copy)
    }

    /// Repeats a branch one bay further along its trunk, with as much new trunk as the drawing needs.
    pub fn duplicate(&mut self, branch: SectionId) -> Result<SectionId, Refusal> {
        let Some(trunk) =
            self.parent(branch).filter(|_| self.leg(branch) == Some(Leg::Branch) && !self.is_on_ring(branch))
        else {
            return Err(Refusal::NotABranch(self[branch].name.clone()));
        };
        let (along, start) = (self.offset(trunk).heading(), self.drawn_start(branch));
        let reaches =
            self.walk_from(branch).into_iter().map(|id| (self.drawn_start(id) + self.offset(id) - start).dot(along));
        let (behind, ahead) = reaches.fold((0.0, 0.0), |(least, most), reach| (reach.min(least), reach.max(most)));
        let pitch = ((ahead - behind + if ahead - behind > Point::GRID { 3.0 } else { 2.0 }) / Point::GRID).round()
            * Point::GRID;
        let (by, run) = ((along * pitch).rounded(), self.in_line_beyond(trunk));
        let bay = Section {
            construction: self[trunk].construction,
            length: Length(pitch).storable(),
            ..self.new_section("t", self[trunk].shape, by)
        };
        let bay = self.grow(trunk, Leg::Run, bay.into(), by);
        if let Some(run) = run {
            let end = if self.parent(run) == Some(trunk) { End::Near } else { End::Far };
            self.move_end(run, end, self.node_id(bay, End::Far));
            self.joint_mut(bay, End::Far).in_line = Some([bay, run]);
            self.move_beyond(run, |place| place + by);
        }
        let copy = self.graft_renamed(&self.clone(), branch);
        self.move_end(copy, End::Near, self.node_id(bay, End::Far));
        self.move_beyond(copy, |place| place + by);
        self.ease_plates(trunk);
        self.arrange();
        Ok(copy)
    }

    /// Moves `top` to `tap`, on the right of that duct for a `side` of 1 and on its left for -1.
    pub fn reattach(&mut self, top: SectionId, tap: Tap, side: f64) -> Result<(), Refusal> {
        let (name, target) = (&self[top].name, &self[tap.section].name);
        if self.is_on_ring(top) {
            return Err(Refusal::OnRing(name.clone()));
        }
        let Some(parent) = self.parent(top).filter(|_| !self.toward_source(tap.section).any(|id| id == top)) else {
            return Err(Refusal::FeedsTarget { duct: name.clone(), target: target.clone() });
        };
        let carried = self.carried(top);
        self.drop_corner(top);
        let junction = self.open_junction(tap);
        // Splitting the parent hands its legs to the far part.
        let left = self.parent(top).unwrap_or(parent);
        self.hang(top, junction, side);
        if self.is_outlet(left) && self.parent(left) == Some(junction) && self.leg(left) == Some(Leg::Run) {
            self.remove_one(left);
        } else {
            self.close_junction(left, carried);
        }
        self.arrange();
        Ok(())
    }
}

//! Edits that take a section with everything beyond it: copy, paste, duplicate and reattach.
//!
//! Where these take a `side`, 1 is the right of the trunk and -1 is its left.

use std::collections::{HashMap, HashSet};

use super::refusal::Refusal;
use super::split::Tap;
use crate::network::document::names::UniqueNames;
use crate::network::{Duct, DuctFan, End, Inlet, Network, Point, Section, SectionId, Source};
use crate::physics::tee::Leg;
use crate::units::{Length, Quantity};

impl Network {
    /// Adds a copy of `top` and all beyond it from the network `source`, not yet joined to anything. `rename` gives
    /// each copy its name. Returns the copy of `top`.
    fn add_subtree(&mut self, source: &Self, top: SectionId, mut rename: impl FnMut(&str) -> String) -> SectionId {
        let mut originals = source.walk_from(top);
        // The ducts that close rings go last, so that each node keeps its feeder.
        originals.sort_by_key(|&id| source.ring_closed_by(id).is_some());

        let mut copies = HashMap::new();
        let mut new_nodes = HashMap::new();
        for &id in &originals {
            let mut duct = source.duct(id);
            duct.section.name = rename(&source[id].name);
            // Under its own name the duct has only been moved. Under another name it is a second duct.
            if duct.section.name != source[id].name {
                duct.forget_origin();
            }
            let nodes = End::BOTH.map(|end| {
                let node = *source.node(id, end);
                if id == top && end == End::Near {
                    return self.add_node(node);
                }
                *new_nodes.entry(source.node_id(id, end)).or_insert_with(|| self.add_node(node))
            });
            copies.insert(id, self.insert(duct, nodes, source.direction(id)));
        }

        for id in originals {
            self.joint_mut(copies[&id], End::Far).in_line = source.copies_in_line(id, &copies);
        }
        copies[&top]
    }

    /// The copies of the two ducts that are in line at the far end of `id`, if both were copied.
    pub(crate) fn copies_in_line(
        &self,
        id: SectionId,
        copies: &HashMap<SectionId, SectionId>,
    ) -> Option<[SectionId; 2]> {
        let [first, second] = self.joint(id, End::Far).in_line?;
        Some([*copies.get(&first)?, *copies.get(&second)?])
    }

    /// Like [`Self::add_subtree`]. Only the names that are taken already change.
    fn add_renamed_subtree(&mut self, source: &Self, top: SectionId) -> SectionId {
        let mut names = UniqueNames::of(self);
        let mut kept_names = HashSet::new();
        for id in source.walk_from(top) {
            if names.claim(&source[id].name) {
                kept_names.insert(source[id].name.as_str());
            }
        }
        self.add_subtree(
            source,
            top,
            |name| if kept_names.contains(name) { name.to_owned() } else { names.next_like(name) },
        )
    }

    /// Copies `top` and all beyond it into a network of their own, to be pasted as a branch. That network starts at a
    /// bare fan, unless `top` has a fan. It keeps any separator at `top`, though that separator has no tee there.
    pub fn copy(&self, top: SectionId) -> Self {
        let mut copy = Self::default();
        let root = copy.add_subtree(self, top, str::to_owned);
        if self.leg(top) == Some(Leg::Run) {
            copy[root].remove_corner();
        }
        if !copy.has_fan(root) {
            copy.change_duct(root, |duct| duct.fit_fan(Source::DesignFlow, DuctFan::AT_START));
        }
        copy.arrange();
        copy
    }

    /// Makes `top` a branch at the far end of `trunk`, and turns its drawing toward `side`. If a branch is on that side
    /// already, it takes the other side.
    fn attach_as_branch(&mut self, top: SectionId, trunk: SectionId, side: f64) {
        let along = self.offset(trunk).heading();
        let is_side_taken = self.branches(trunk).any(|id| id != top && along.side_of(self.offset(id)) == side);
        let side = if is_side_taken { -side } else { side };
        let angle = self[top].inlet.effective_angle().0.clamp(30.0, 150.0).to_radians();
        let heading = along * angle.cos() + along.right() * (angle.sin() * side);

        let old_heading = self.offset(top).heading();
        let old_start = self.drawn_start(top);
        self.joint_mut(top, End::Near).in_line.take_if(|pair| pair.contains(&top));
        self.move_end(top, End::Near, self.node_id(trunk, End::Far));
        self[top].shift = Point::default();

        let start = self.drawn_start(top);
        let turned = |offset: Point| {
            (heading * offset.dot(old_heading) + heading.right() * offset.dot(old_heading.right())).rounded()
        };
        self.move_beyond(top, |place| start + turned(place - old_start));
        for id in self.walk_from(top) {
            if self[id].shift != Point::default() {
                self[id].shift = turned(self[id].shift);
            }
        }
        if self.is_upright(trunk) || self.is_upright(top) {
            self.take_turn(top);
        }
    }

    /// Copies only these terminals, each loose where it stands.
    pub fn copy_terminals(&self, terminals: &[SectionId]) -> Self {
        let mut copy = Self::default();
        for &id in terminals {
            let mut duct = self.duct(id);
            duct.remove_fan();
            duct.section.inlet = Inlet::default();
            duct.section.shift = Point::default();
            duct.section.remove_corner();
            let nodes = End::BOTH.map(|_| copy.add_node(*self.node(id, End::Far)));
            copy.insert(duct, nodes, self.direction(id));
        }
        copy.arrange();
        copy
    }

    /// Adds the loose terminals of `copied`, with the middle of them at `centre`. They take this system's direction.
    pub fn paste_terminals(&mut self, copied: &Self, centre: Point) {
        let sum = copied.ids().fold(Point::default(), |sum, id| sum + copied.drawn_start(id));
        let movement = centre - sum * (copied.len() as f64).recip();
        let direction = self.root().map(|root| self.direction(root));
        for id in copied.ids() {
            let copy = self.add_renamed_subtree(copied, id);
            for end in End::BOTH {
                self.node_mut(copy, end).place = Some((copied.drawn_start(id) + movement).rounded());
            }
            self.entry_mut(copy).direction = direction.unwrap_or(copied.direction(id));
        }
    }

    /// Adds the ducts of `copied` as a branch at the `target` tap and side. An empty network needs no target.
    pub fn paste(&mut self, copied: &Self, target: Option<(Tap, f64)>) -> Result<SectionId, Refusal> {
        let top = copied.root().ok_or(Refusal::EmptyClipboard)?;
        if self.root().is_none() {
            let copy = self.add_subtree(copied, top, str::to_owned);
            self.arrange();
            return Ok(copy);
        }

        let (tap, side) = target.ok_or(Refusal::NoPasteTarget)?;
        // The copy is made before the junction, so that the new piece of trunk takes none of the copy's names.
        let copy = self.add_renamed_subtree(copied, top);
        if copied.is_bare_at(top, End::Near) {
            self.change_duct(copy, Duct::remove_fan);
        }
        let trunk = self.open_junction(tap);
        self.attach_as_branch(copy, trunk, side);
        self.open_capping_plates(trunk);
        self.arrange();
        Ok(copy)
    }

    /// Repeats a branch further along its trunk, with as much new trunk as the drawing needs.
    pub fn duplicate(&mut self, branch: SectionId) -> Result<SectionId, Refusal> {
        let trunk = match self.parent_if(branch, Leg::Branch) {
            Some(trunk) if !self.is_on_ring(branch) => trunk,
            _ => return Err(Refusal::NotABranch(self[branch].name.clone())),
        };
        let along = self.offset(trunk).heading();
        let pitch = self.pitch_for_copy(branch, along);
        let movement = (along * pitch).rounded();

        let old_run = self.in_line_beyond(trunk);
        let section = Section { length: Length(pitch).storable(), ..self.new_section_like(trunk, "t", movement) };
        let new_trunk = self.add_leg(trunk, Leg::Run, section.into(), movement);
        if let Some(run) = old_run {
            let end = if self.parent(run) == Some(trunk) { End::Near } else { End::Far };
            self.move_end(run, end, self.node_id(new_trunk, End::Far));
            self.joint_mut(new_trunk, End::Far).in_line = Some([new_trunk, run]);
            self.move_beyond(run, |place| place + movement);
        }

        let copy = self.add_renamed_subtree(&self.clone(), branch);
        self.move_end(copy, End::Near, self.node_id(new_trunk, End::Far));
        self.move_beyond(copy, |place| place + movement);
        self.open_capping_plates(trunk);
        self.arrange();
        Ok(copy)
    }

    /// How many metres along the trunk the copy of a branch must lie, so that it clears the original.
    fn pitch_for_copy(&self, branch: SectionId, along: Point) -> f64 {
        let start = self.drawn_start(branch);
        let mut behind: f64 = 0.0;
        let mut ahead: f64 = 0.0;
        for id in self.walk_from(branch) {
            let reach = (self.drawn_end(id) - start).dot(along);
            behind = behind.min(reach);
            ahead = ahead.max(reach);
        }
        let width = ahead - behind;
        let gap = if width > Point::GRID { 3.0 } else { 2.0 };
        ((width + gap) / Point::GRID).round() * Point::GRID
    }

    /// Moves `top` and all beyond it, so that it becomes a branch at `tap`.
    pub fn reattach(&mut self, top: SectionId, tap: Tap, side: f64) -> Result<(), Refusal> {
        if self.is_on_ring(top) {
            return Err(Refusal::OnRing(self[top].name.clone()));
        }
        let feeds_target = self.toward_source(tap.section).any(|id| id == top);
        let parent = match self.parent(top) {
            Some(parent) if !feeds_target => parent,
            _ => {
                return Err(Refusal::FeedsTarget {
                    duct: self[top].name.clone(),
                    target: self[tap.section].name.clone(),
                });
            }
        };

        let carried = self.carried_flow(top);
        self.drop_corner(top);
        let trunk = self.open_junction(tap);
        // If the parent itself was split, its far part has taken over its legs.
        let old_trunk = self.parent(top).unwrap_or(parent);
        self.attach_as_branch(top, trunk, side);

        if self.is_outlet(old_trunk) && self.parent_if(old_trunk, Leg::Run) == Some(trunk) {
            // The branch has moved back along its own trunk, and the end of that trunk serves nothing.
            self.remove_one(old_trunk);
        } else {
            self.close_junction(old_trunk, carried);
        }
        self.arrange();
        Ok(())
    }
}

//! Edits to the end of a duct that exists: joining it to another duct, moving it, and putting it in or out of line.

use std::collections::HashSet;

use super::corners::STRAIGHT;
use super::extend::drawn_length;
use super::refusal::Refusal;
use super::split::Tap;
use crate::network::{DuctEnd, End, Network, NodeId, Point, SectionId};
use crate::physics::tee::Leg;
use crate::units::Angle;

impl Network {
    /// Joins the open end of `id` to another duct, which closes a ring or takes in a loose part. At an open or capped
    /// end the two ducts are in line. Anywhere else, `id` becomes a branch.
    pub fn join_end(&mut self, id: SectionId, tap: Tap) -> Result<(), Refusal> {
        if !self.is_open_at(id, End::Far) {
            return Err(Refusal::NoOpenEnd(self[id].name.clone()));
        }
        let is_at_own_start = tap.share >= 1.0 && self.node_id(tap.section, End::Far) == self.node_id(id, End::Near);
        if tap.section == id || is_at_own_start {
            return Err(Refusal::EndsWhereItStarts);
        }
        self.check_not_at_terminal(tap)?;

        let had_drawn_length = self.has_drawn_length(id);
        let is_in_line = tap.share >= 1.0 && self.can_extend(tap.section);
        let old_turn = self.turn(id);
        let trunk = self.open_junction(tap);
        self.move_end(id, End::Far, self.node_id(trunk, End::Far));
        self.follow_turn(id, old_turn);
        self.remove_outlet(id);
        if had_drawn_length {
            self[id].length = drawn_length(self.offset(id));
        }

        if is_in_line {
            self.joint_mut(id, End::Far).in_line = Some([trunk, id]);
            self.open_capping_plates(trunk);
        }
        self.take_far_turn(id);
        // The duct becomes the run past a separator, so that the separator keeps its place.
        if is_in_line && self.branches(trunk).any(|branch| self[branch].inlet.separator.is_some()) {
            self.turn_round(id);
        }
        self.arrange();
        Ok(())
    }

    /// Whether the duct is as long as it is drawn, which shows that the user has not typed its length.
    fn has_drawn_length(&self, id: SectionId) -> bool {
        (self[id].length - drawn_length(self.offset(id))).0.abs() < 0.006
    }

    /// Moves the far end of `top`, and every node beyond it.
    pub(crate) fn move_beyond(&mut self, top: SectionId, new_place: impl Fn(Point) -> Point) {
        for id in self.walk_from(top) {
            if self.ring_closed_by(id).is_none() {
                let node = self.node_mut(id, End::Far);
                node.place = node.place.map(&new_place);
            }
        }
    }

    /// Moves a section's far end to `offset` from its start, with everything beyond that end. Lengths that were never
    /// typed follow the drawing, and so do elbows and branch angles.
    pub fn redraw(&mut self, id: SectionId, offset: Point) {
        let movement = offset.rounded() - self.offset(id);
        let feeder = self.ring_closed_by(id).unwrap_or(id);
        let legs: Vec<SectionId> = self.legs(feeder).map(|(leg, _)| leg).collect();
        let old_turns: Vec<(SectionId, Angle)> = legs.iter().chain([&feeder]).map(|&id| (id, self.turn(id))).collect();
        let mut stretched = self.id_list();
        stretched.retain(|&id| (id == feeder || self.ring_closed_by(id).is_some()) && self.has_drawn_length(id));

        self.move_beyond(feeder, |place| place + movement);
        for leg in legs {
            self.keep_start_on(leg, feeder);
        }

        for id in stretched {
            self[id].length = drawn_length(self.offset(id));
        }
        for (id, old_turn) in old_turns {
            self.follow_turn(id, old_turn);
        }
    }

    /// A leg may be drawn to start some way back along its trunk. This keeps that start on a trunk that has moved.
    fn keep_start_on(&mut self, leg: SectionId, trunk: SectionId) {
        let old_shift = self[leg].shift;
        if old_shift == Point::default() {
            return;
        }
        let along = self.offset(trunk);
        let shift = along.heading() * -old_shift.length().min(along.length());
        self[leg].shift = shift;
        self.move_beyond(leg, |place| place + (shift - old_shift));
    }

    /// Makes this end of `id` the run or a branch. A run that it displaces becomes a branch.
    pub fn set_leg(&mut self, id: SectionId, end: End, leg: Leg) {
        if self.role(id, end).is_none_or(|role| role == leg) {
            return;
        }
        if let Some(old_run) = self.joint(id, end).feeder.and_then(|feeder| self.run(feeder)) {
            if self.turn(old_run) > STRAIGHT {
                self[old_run].inlet.angle = self.turn(old_run);
            }
            self.drop_corner(old_run);
        }
        self.set_role(DuctEnd { section: id, end }, leg);
    }

    /// The terminals of `before` that an edit has joined to other ducts, so that they give no air.
    pub fn closed_outlets(&self, before: &Self) -> Vec<SectionId> {
        let mut old_terminals = before.terminal_list();
        let new_terminals = self.terminal_list();
        if new_terminals.len() >= old_terminals.len() {
            return Vec::new();
        }

        // A duct that was only cut in two has handed its open end on to the far part.
        let open_nodes: HashSet<NodeId> = new_terminals.into_iter().map(|id| self.node_id(id, End::Far)).collect();
        old_terminals.retain(|&id| {
            self.contains(id) && !self.is_outlet(id) && !open_nodes.contains(&before.node_id(id, End::Far))
        });
        old_terminals
    }
}

//! The angles at which ducts are drawn to meet, and the elbows and tees that follow from them.

use crate::network::{End, Fitting, FittingKind, Inlet, Network, Port, Section, SectionId};
use crate::physics::elbow::Elbow;
use crate::physics::separator::{Gate, chart_gate};
use crate::physics::tee::Leg;
use crate::units::{Angle, Fraction};

/// A turn this small in the drawing is no elbow.
pub(crate) const STRAIGHT: Angle = Angle(5.0);
/// Of several legs, one that turns no more than this can be the run.
const IN_LINE: Angle = Angle(30.0);

/// Puts an elbow of this turn at one end of a duct, in the style of any that was there.
pub(crate) fn set_elbow(fittings: &mut Vec<Fitting>, end: End, turn: Angle) {
    let position = Fraction(if end == End::Near { 0.0 } else { 1.0 });
    let is_there = |it: &mut Fitting| matches!(it.kind, FittingKind::Elbow(_)) && it.position == position;
    let elbow = match fittings.extract_if(.., is_there).next().map(|fitting| fitting.kind) {
        Some(FittingKind::Elbow(elbow)) => Elbow { angle: turn, ..elbow },
        _ => Elbow::standard(turn),
    };
    if turn > STRAIGHT {
        let at = if end == End::Near { 0 } else { fittings.len() };
        fittings.insert(at, Fitting { kind: FittingKind::Elbow(elbow), position });
    }
}

impl Section {
    pub(crate) fn remove_corner(&mut self) {
        self.fittings.retain(|fitting| !fitting.is_corner());
    }
}

impl Network {
    /// Between two ducts that meet. `sense` is -1 if both start there, or both end there.
    fn angle_between(&self, first: SectionId, second: SectionId, sense: f64) -> Angle {
        match (self.is_upright(first), self.is_upright(second)) {
            (true, true) => Angle(0.0),
            (false, false) => (self.offset(first) * sense).angle_to(self.offset(second)),
            _ => Angle(90.0),
        }
    }

    /// At its near end.
    pub(crate) fn turn(&self, id: SectionId) -> Angle {
        let behind = |&root: &SectionId| root != id && self.node_id(root, End::Near) == self.node_id(id, End::Near);
        match (self.parent(id), self.root().filter(behind)) {
            (Some(parent), _) => self.angle_between(parent, id, 1.0),
            (None, Some(root)) => self.angle_between(root, id, -1.0),
            (None, None) => Angle(0.0),
        }
    }

    /// Where it closes a ring.
    pub(crate) fn far_turn(&self, id: SectionId) -> Option<Angle> {
        Some(self.angle_between(id, self.ring_closed_by(id)?, -1.0))
    }

    /// A branch takes its drawn angle, and a run the elbow of its drawn corner.
    pub(crate) fn take_turn(&mut self, id: SectionId) {
        let turn = self.turn(id);
        if self.leg(id).or(self.role(id, End::Near)) == Some(Leg::Branch) {
            self[id].inlet.angle = turn;
        } else {
            set_elbow(&mut self[id].fittings, End::Near, turn);
        }
    }

    /// The same where it closes a ring.
    pub(crate) fn take_far_turn(&mut self, id: SectionId) {
        let Some(angle) = self.far_turn(id) else { return };
        if self.is_in_line(id, End::Far) {
            set_elbow(&mut self[id].fittings, End::Far, angle);
        } else {
            let inlet = *self.inlet(Port { section: id, end: End::Far });
            self[id].far_inlet = Inlet { angle, ..inlet };
        }
    }

    /// After a redraw. What was typed stays while the drawn turn does.
    pub(crate) fn follow_turn(&mut self, id: SectionId, before: Angle) {
        if self.turn(id) != before {
            self.take_turn(id);
        }
    }

    /// A run that becomes a branch turns in the tee, so its corner's elbow would count that turn twice.
    pub(crate) fn drop_corner(&mut self, id: SectionId) {
        if self.leg(id) == Some(Leg::Run) && self[id].fittings.iter().any(Fitting::is_corner) {
            self[id].remove_corner();
        }
    }

    /// Fits the new leg `id` into its junction. Alone it is a run; among others the straightest is, if any is straight.
    pub(crate) fn fit_leg(&mut self, id: SectionId) {
        let Some(trunk) = self.parent(id) else { return };
        let is_alone = !self.is_fork_at(id, End::Near);
        let old = self.in_line_beyond(trunk).filter(|&old| old != id);
        let leaves = |old: &SectionId| self.parent(*old) == Some(trunk);
        let gives_way = old.filter(leaves).filter(|&old| self.turn(old) > IN_LINE);
        if let Some(old) = gives_way {
            self.drop_corner(old);
            self.joint_mut(id, End::Near).in_line = None;
            self.take_turn(old);
        }
        if old == gives_way && (is_alone || self.turn(id) <= IN_LINE) {
            self.joint_mut(id, End::Near).in_line = Some([trunk, id]);
            self.ease_plates(trunk);
        }
        self.take_turn(id);
    }

    /// A capped tee's plate lies right across the trunk, where it would shut off a new run.
    pub(crate) fn ease_plates(&mut self, trunk: SectionId) {
        for branch in self.branches(trunk).collect::<Vec<SectionId>>() {
            if let Some(separator) = self[branch].inlet.separator.as_mut().filter(|it| it.gate == Gate::FULL) {
                separator.gate = chart_gate(0.5);
            }
        }
    }
}

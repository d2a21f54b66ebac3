//! The angles at which ducts are drawn to meet, and the elbows and branch angles that follow from them.

use crate::network::{End, Fitting, FittingKind, Network, Section, SectionId};
use crate::physics::elbow::Elbow;
use crate::physics::separator::{Gate, chart_gate};
use crate::physics::tee::Leg;
use crate::units::{Angle, Fraction};

/// A drawn turn up to this angle gets no elbow.
pub(crate) const STRAIGHT: Angle = Angle(5.0);
/// Among several legs, only a leg that turns no more than this can be the run.
const IN_LINE: Angle = Angle(30.0);

/// Puts an elbow with this turn at one end of a duct, in the style of any elbow that was there.
pub(crate) fn set_elbow(fittings: &mut Vec<Fitting>, end: End, turn: Angle) {
    let position = Fraction(if end == End::Near { 0.0 } else { 1.0 });
    let is_there =
        |fitting: &mut Fitting| matches!(fitting.kind, FittingKind::Elbow(_)) && fitting.position == position;
    let elbow = match fittings.extract_if(.., is_there).next().map(|fitting| fitting.kind) {
        Some(FittingKind::Elbow(elbow)) => Elbow { angle: turn, ..elbow },
        _ => Elbow::standard(turn),
    };
    if turn > STRAIGHT {
        let index = if end == End::Near { 0 } else { fittings.len() };
        fittings.insert(index, Fitting { kind: FittingKind::Elbow(elbow), position });
    }
}

impl Section {
    pub(crate) fn remove_corner(&mut self) {
        self.fittings.retain(|fitting| !fitting.is_corner());
    }
}

impl Network {
    /// The drawn turn between two ducts that meet. `sense` is -1 if both start there or both end there, and otherwise
    /// 1.
    fn angle_between(&self, first: SectionId, second: SectionId, sense: f64) -> Angle {
        match (self.is_upright(first), self.is_upright(second)) {
            (true, true) => Angle(0.0),
            (false, false) => (self.offset(first) * sense).angle_to(self.offset(second)),
            _ => Angle(90.0),
        }
    }

    /// The drawn turn at a duct's near end.
    pub(crate) fn turn(&self, id: SectionId) -> Angle {
        if let Some(parent) = self.parent(id) {
            self.angle_between(parent, id, 1.0)
        } else if let Some(root) = self.root()
            && self.starts_behind_root(id)
        {
            self.angle_between(root, id, -1.0)
        } else {
            Angle(0.0)
        }
    }

    /// The drawn turn at the far end of a duct that closes a ring.
    pub(crate) fn far_turn(&self, id: SectionId) -> Option<Angle> {
        Some(self.angle_between(id, self.ring_closed_by(id)?, -1.0))
    }

    /// Gives a branch its drawn angle, or gives a run the elbow of its drawn corner.
    pub(crate) fn take_turn(&mut self, id: SectionId) {
        let turn = self.turn(id);
        if self.is_plenum_at(id, End::Near) {
            self[id].remove_corner();
        } else if self.leg(id).or(self.role(id, End::Near)) == Some(Leg::Branch) {
            self[id].inlet.angle = turn;
        } else {
            set_elbow(&mut self[id].fittings, End::Near, turn);
        }
    }

    /// Like [`Self::take_turn`], at the far end of a duct that closes a ring.
    pub(crate) fn take_far_turn(&mut self, id: SectionId) {
        let Some(angle) = self.far_turn(id) else { return };
        if self.is_in_line(id, End::Far) && !self.is_plenum_at(id, End::Far) {
            set_elbow(&mut self[id].fittings, End::Far, angle);
        } else {
            self[id].far_inlet.angle = angle;
        }
    }

    /// Takes the drawn turn if it differs from `before`. So a typed angle stays for as long as the drawn turn does.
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

    /// Decides whether a new leg is the run or a branch, and gives it its drawn turn. An only leg is the run. Among
    /// other legs it becomes the run if it goes nearly straight on and no other leg does.
    pub(crate) fn fit_leg(&mut self, id: SectionId) {
        let Some(trunk) = self.parent(id) else { return };

        let mut other_run = self.in_line_beyond(trunk).filter(|&run| run != id);
        if let Some(run) = other_run
            && self.parent(run) == Some(trunk)
            && self.turn(run) > IN_LINE
        {
            // A run that turned a corner becomes a branch of the new tee.
            self.drop_corner(run);
            self.joint_mut(id, End::Near).in_line = None;
            self.take_turn(run);
            other_run = None;
        }

        if other_run.is_none() && (!self.is_fork_at(id, End::Near) || self.turn(id) <= IN_LINE) {
            self.joint_mut(id, End::Near).in_line = Some([trunk, id]);
            self.open_capping_plates(trunk);
        }
        self.take_turn(id);
    }

    /// Makes the junction at a duct's far end a plenum, or a tee again. A duct leaves a plenum with no elbow.
    pub fn set_plenum(&mut self, id: SectionId, is_plenum: bool) {
        self.node_mut(id, End::Far).is_plenum = is_plenum;
        for (leg, _) in self.legs(id).collect::<Vec<_>>() {
            self.take_turn(leg);
        }
    }

    /// A capped tee's plate lies right across the trunk, where it would shut off a new run. This opens it for equal
    /// flows.
    pub(crate) fn open_capping_plates(&mut self, trunk: SectionId) {
        for branch in self.sorted_branches(trunk) {
            if let Some(separator) = &mut self[branch].inlet.separator
                && separator.gate == Gate::FULL
            {
                separator.gate = chart_gate(0.5);
            }
        }
    }
}

//! Cutting a duct in two, and making a junction where another duct is to meet it.

use super::refusal::Refusal;
use crate::network::{Damper, Duct, DuctAspect, End, Fitting, ModelLink, Network, NodeId, Point, Section, SectionId};
use crate::physics::damper::Blades;
use crate::units::{Fraction, Quantity};

/// A point on a duct, where a branch can leave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub section: SectionId,
    /// A share of the section's drawn length. 1 is the junction at its far end.
    pub share: f64,
}

impl Network {
    /// Where a tap lies in the drawing.
    pub(crate) fn place_of(&self, tap: Tap) -> Point {
        self.drawn_start(tap.section) + self.offset(tap.section) * tap.share
    }

    /// The point on any of `ducts` that is nearest to `point`.
    pub fn tap_near(&self, ducts: impl IntoIterator<Item = SectionId>, point: Point) -> Option<Tap> {
        let tap_on =
            |section| Tap { section, share: point.share_between(self.drawn_start(section), self.drawn_end(section)) };
        let distance = |tap: &Tap| (self.place_of(*tap) - point).length();
        ducts.into_iter().map(tap_on).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Cuts a section in two, without changing any loss. Returns the far part.
    pub fn split(&mut self, tap: Tap) -> SectionId {
        let Tap { section: id, share } = tap;
        let offset = self.offset(id);
        let mut rest = Duct::from(Section {
            length: (self[id].length * (1.0 - share)).storable(),
            size: self[id].size,
            length_basis: self[id].length_basis,
            far_inlet: std::mem::take(&mut self[id].far_inlet),
            has_sensor: std::mem::take(&mut self[id].has_sensor),
            simultaneity: self[id].simultaneity,
            air_handler: self[id].air_handler.clone(),
            ..self.new_section_like(id, "t", offset)
        });
        if let Some(modelled) = &mut self[id].modelled {
            rest.section.modelled = Some(Box::new(ModelLink { duct: modelled.duct.clone(), ..ModelLink::default() }));
            // The model's length belongs to both parts together.
            modelled.length = None;
        }

        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut rest);
        }
        self.change_duct(id, |near| {
            near.section.length = (near.section.length * share).storable();
            divide_parts(near, &mut rest, share);
        });

        let middle = self.node_beside(id, End::Near, self[id].shift + offset * share);
        let far = self.insert(rest, [middle, self.node_id(id, End::Far)], self.direction(id));
        self.set_counting(far, self.counting(id));
        self.entry_mut(far).is_on_ring = self.is_on_ring(id);
        self.take_over_end(id, far, middle);
        self.joint_mut(id, End::Far).in_line = Some([id, far]);
        far
    }

    /// Gives `new` the role that `old` has at its far node, and moves that end of `old` to `elsewhere`. `new` must end
    /// at that node already.
    pub(super) fn take_over_end(&mut self, old: SectionId, new: SectionId, elsewhere: NodeId) {
        let replace = |id: SectionId| if id == old { new } else { id };
        let joint = self.joint_mut(old, End::Far);
        joint.feeder = joint.feeder.map(replace);
        joint.in_line = joint.in_line.map(|pair| pair.map(replace));
        self.move_end(old, End::Far, elsewhere);
    }

    fn is_at_terminal(&self, tap: Tap) -> bool {
        self.is_on_plan() && tap.share >= 1.0 && self.is_terminal(tap.section)
    }

    pub(crate) fn check_not_at_terminal(&self, tap: Tap) -> Result<(), Refusal> {
        if self.is_at_terminal(tap) {
            return Err(Refusal::TerminalHasDuct(self[tap.section].name.clone()));
        }
        Ok(())
    }

    /// Makes a junction at the tap, by splitting its duct or by removing the outlet there. Returns the duct that feeds
    /// the junction.
    pub(crate) fn open_junction(&mut self, mut tap: Tap) -> SectionId {
        let id = tap.section;
        // A terminal on a plan stays what and where it is.
        if self.is_at_terminal(tap) {
            tap.share = 0.5;
        }
        if self.is_upright(id)
            && self.is_terminal(id)
            && let Some(parent) = self.parent(id)
        {
            return parent;
        }

        if tap.share < 1.0 && !self.is_upright(id) {
            self.split(tap);
        } else if self.is_outlet(id) {
            self.remove_outlet(id);
        }
        self.ring_closed_by(id).unwrap_or(id)
    }

    /// Removes a duct's outlet, together with its room and with its terminal's own damper.
    pub(super) fn remove_outlet(&mut self, id: SectionId) {
        self.change_duct(id, |duct| {
            duct.clear_outlet();
            duct.section.room = None;
            duct.section.damper.take_if(|damper| damper.blades == Blades::InTerminal);
        });
    }
}

/// Hands the parts beyond `share` of a duct's length to `rest`, and keeps every part in its place.
fn divide_parts(near: &mut Duct, rest: &mut Duct, share: f64) {
    // A group coefficient stays with the near part, so the fittings that it stands for stay too.
    let is_grouped = near.section.group_zeta.is_some();
    let moves = |fitting: &mut Fitting| fitting.position.0 >= share && (!is_grouped || fitting.kind.is_rated());
    rest.section.fittings = near.section.fittings.extract_if(.., moves).collect();

    let far_damper = near.section.damper.take_if(|damper| damper.position.0 >= share);
    rest.section.damper = rest.section.damper.or(far_damper);
    if near.section.fan.as_ref().is_some_and(|fan| fan.position.0 >= share) {
        rest.copy_fan_from(near);
        near.remove_fan();
    }

    rest.follow_moved_parts(near);
    // The far part keeps an outlet's name, so it is the one that a case shuts.
    if rest.operation.design.is_some() {
        rest.cases.copy(DuctAspect::Gate, &near.cases);
        near.cases.clear(DuctAspect::Gate);
        rest.operation.is_shut = std::mem::take(&mut near.operation.is_shut);
    }
    rescale_positions(&mut near.section, 0.0, share);
    rescale_positions(&mut rest.section, share, 1.0 - share);
}

/// Turns positions along the whole duct into positions along the part of it that begins at `start`.
fn rescale_positions(part: &mut Section, start: f64, span: f64) {
    let rescaled = |position: Fraction| Fraction(((position.0 - start) / span).clamp(0.0, 1.0)).storable();
    for fitting in &mut part.fittings {
        fitting.position = rescaled(fitting.position);
    }
    if let Some(fan) = &mut part.fan {
        fan.position = rescaled(fan.position);
    }
    // A damper that the user has not placed stays in the middle of its duct.
    if let Some(damper) = &mut part.damper
        && damper.position != Damper::USUAL.position
    {
        damper.position = rescaled(damper.position);
    }
}

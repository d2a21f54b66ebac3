//! Drawing edits: growing, cutting, joining and moving ducts.

use std::collections::HashSet;

use super::refusal::Refusal;
use crate::network::document::names::{Names, is_trunk_name};
use crate::network::plan::corners::{STRAIGHT, set_elbow};
use crate::network::{
    Damper, Duct, DuctFan, End, Fitting, LengthBasis, Modelled, Network, Node, NodeId, Operation, Point, Port, Section,
    SectionId, SizeState, Source,
};
use crate::physics::damper::Blades;
use crate::physics::shape::Shape;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Angle, Flow, Fraction, Length, Quantity, Unit};

/// A point on a duct, where a branch can leave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub section: SectionId,
    /// Of the section's drawn length: 1 is the junction at its end.
    pub share: f64,
}

/// What a new outlet in a schematic asks for.
pub(crate) fn usual_operation() -> Operation {
    Operation::wanting(Some(Flow::of(250.0, Unit::CubicMetrePerHour)))
}

fn drawn_length(offset: Point) -> Length {
    Length((offset.length() * 100.0).round() / 100.0).storable()
}

impl Duct {
    /// The outlet goes with its room, and with its terminal's own damper.
    fn drop_outlet(&mut self) {
        self.clear_outlet();
        self.section.room = None;
        self.section.damper.take_if(|damper| damper.blades == Blades::InTerminal);
    }
}

/// Hands the parts beyond `share` of a duct's length to `rest`, and keeps every part in its place.
fn share_parts(near: &mut Duct, rest: &mut Duct, share: f64) {
    let is_grouped = near.section.group_zeta.is_some();
    let stays = |fitting: &Fitting| fitting.position.0 < share || (is_grouped && !fitting.kind.is_rated());
    rest.section.fittings = near.section.fittings.extract_if(.., |fitting| !stays(fitting)).collect();
    let far_damper = near.section.damper.take_if(|damper| share <= damper.position.0);
    rest.section.damper = rest.section.damper.or(far_damper);
    if near.section.fan.as_ref().is_some_and(|fan| share <= fan.position.0) {
        rest.copy_fan_from(near);
        near.remove_fan();
    }
    for (section, start, span) in [(&mut near.section, 0.0, share), (&mut rest.section, share, 1.0 - share)] {
        let within = |position: Fraction| Fraction(((position.0 - start) / span).clamp(0.0, 1.0)).storable();
        for fitting in &mut section.fittings {
            fitting.position = within(fitting.position);
        }
        if let Some(fan) = &mut section.fan {
            fan.position = within(fan.position);
        }
        if let Some(damper) = &mut section.damper
            && damper.position != Damper::USUAL.position
        {
            damper.position = within(damper.position);
        }
    }
}

impl Network {
    pub(crate) fn new_section(&self, stem: &str, shape: Shape, offset: Point) -> Section {
        let section =
            Section { length: drawn_length(offset), ..Section::new(Names::of(self).fresh(stem, &mut 1), shape) };
        if self.is_on_plan() {
            Section { size: SizeState::Auto, length_basis: LengthBasis::Drawn, ..section }
        } else {
            section
        }
    }

    /// A new node on the level of this end's, `offset` away from it.
    pub(crate) fn node_beside(&mut self, id: SectionId, end: End, offset: Point) -> NodeId {
        let &Node { place, level } = self.node(id, end);
        self.add_node(Node { place: place.map(|place| place + offset.rounded()), level })
    }

    /// A duct from the far end of `parent`.
    pub(crate) fn grow(&mut self, parent: SectionId, leg: Leg, duct: Duct, offset: Point) -> SectionId {
        let nodes = [self.node_id(parent, End::Far), self.node_beside(parent, End::Far, offset)];
        let id = self.insert(duct, nodes, self.direction(parent));
        if leg == Leg::Run {
            self.joint_mut(id, End::Near).in_line = Some([parent, id]);
        }
        id
    }

    /// The first duct of an empty network, from a fan at `from`.
    pub fn start(&mut self, from: Point, offset: Point, direction: Direction) -> SectionId {
        let section = self.new_section("t", Shape::rectangular_mm(500.0, 300.0), offset);
        let nodes = [from.rounded(), from.rounded() + offset.rounded()]
            .map(|place| self.add_node(Node { place: Some(place), ..Node::default() }));
        let mut duct = Duct { section, operation: usual_operation() };
        duct.fit_fan(Source::DesignFlow, DuctFan::AT_START);
        let id = self.insert(duct, nodes, direction);
        self.arrange();
        id
    }

    /// A duct on the other side of the first fan: an intake on supply, and a discharge on exhaust. Its end is free.
    pub fn extend_behind(&mut self, offset: Point) -> Result<SectionId, Refusal> {
        let root = self.root().filter(|&root| self.is_open_at(root, End::Near));
        let root = root.ok_or(Refusal::FanHasBothSides)?;
        let stem = if self.direction(root) == Direction::Supply { "intake" } else { "discharge" };
        let mut first = self.duct(root);
        let mut behind = Duct::from(self.new_section(stem, first.section.shape, offset));
        behind.section.construction = first.section.construction;
        if self.open_end(root) == Some(End::Near) {
            behind.section.outlet = first.section.outlet;
            first.clear_outlet();
        }
        // The open end of the first fan's own duct is never judged, so the fan goes with the end that is free.
        if self.is_outlet(root) && first.section.fan.as_ref().is_some_and(|fan| fan.position == DuctFan::AT_START) {
            behind.copy_fan_from(&first);
            first.remove_fan();
        }
        self.set_duct(root, first);
        let turn = (self.offset(root) * -1.0).angle_to(offset);
        set_elbow(&mut behind.section.fittings, End::Near, turn);
        let nodes = [self.node_id(root, End::Near), self.node_beside(root, End::Near, offset)];
        let id = self.insert(behind, nodes, self.direction(root).opposite());
        self.joint_mut(id, End::Near).in_line = Some([root, id]);
        self.arrange();
        Ok(id)
    }

    /// Moves the outlet of `id`, with its name, its room and its own damper, into `next`.
    fn hand_outlet_on(&mut self, id: SectionId, next: &mut Duct) {
        let is_bare = self.is_on_plan() && !self.is_terminal(id);
        self.change_duct(id, |duct| {
            next.copy_outlet_from(duct);
            duct.clear_outlet();
        });
        let (section, next) = (&mut self[id], &mut next.section);
        next.room = section.room.take();
        section.hand_modelled_terminal_to(next);
        next.damper = section.damper.take_if(|damper| damper.position.0 == 1.0);
        if !is_trunk_name(&section.name) && !is_bare {
            std::mem::swap(&mut next.name, &mut section.name);
        }
    }

    fn continuation(&self, id: SectionId, offset: Point) -> Section {
        Section {
            construction: self[id].construction,
            size: if self[id].size == SizeState::Auto { SizeState::Auto } else { SizeState::Free },
            ..self.new_section("t", self[id].shape, offset)
        }
    }

    /// Continues an open or capped end. A corner becomes an elbow.
    pub fn extend(&mut self, id: SectionId, offset: Point) -> Result<SectionId, Refusal> {
        if !self.can_extend(id) {
            return Err(Refusal::HasRun(self[id].name.clone()));
        }
        let mut run = Duct::from(self.continuation(id, offset));
        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut run);
            run.section.fittings = self[id]
                .fittings
                .extract_if(.., |fitting| fitting.kind.is_rated() && fitting.position.0 == 1.0)
                .collect();
        } else if !self.is_open_at(id, End::Far) && !self.is_on_plan() {
            run.operation = self.new_outlet_operation(id);
        }
        let run = self.grow(id, Leg::Run, run, offset);
        self.follow_turn(run, Angle(0.0));
        self.ease_plates(id);
        Ok(run)
    }

    /// Whether nothing lies in line at its far end yet.
    pub fn can_extend(&self, id: SectionId) -> bool {
        self.joint(id, End::Far).in_line.is_none() && self.ring_closed_by(id).is_none()
    }

    /// Whether no other duct is drawn straight on from its far end, even as a branch.
    pub fn is_clear_ahead(&self, id: SectionId) -> bool {
        let arriving = |(other, end): (SectionId, End)| self.offset(other) * if end == End::Far { 1.0 } else { -1.0 };
        let lying = self.meeting(id, End::Far).filter(|&(other, _)| !self.is_upright(other));
        !lying.map(arriving).any(|other| self.offset(id).turns_back(other))
    }

    /// For a new outlet off `id`: free if the ends beyond it are.
    fn new_outlet_operation(&self, id: SectionId) -> Operation {
        let mut ends = self.walk_from(id).into_iter().filter(|&id| self.is_outlet(id)).peekable();
        if ends.peek().is_some() && ends.all(|id| self.operation(id).design.is_none()) {
            Operation::default()
        } else {
            usual_operation()
        }
    }

    /// Puts `new` where the far end of `old` was, which moves to `elsewhere`. `new` must end there already.
    pub(crate) fn take_over_end(&mut self, old: SectionId, new: SectionId, elsewhere: NodeId) {
        let joint = self.joint_mut(old, End::Far);
        for id in joint.feeder.iter_mut().chain(joint.in_line.iter_mut().flatten()).filter(|id| **id == old) {
            *id = new;
        }
        self.move_end(old, End::Far, elsewhere);
    }

    /// Cuts a section in two, without changing any loss. Returns the far part.
    pub fn split(&mut self, tap: Tap) -> SectionId {
        let Tap { section: id, share } = tap;
        let (whole, offset) = (self[id].clone(), self.offset(id));
        let mut rest = Duct::from(Section {
            length: (whole.length * (1.0 - share)).storable(),
            size: whole.size,
            length_basis: whole.length_basis,
            far_inlet: std::mem::take(&mut self[id].far_inlet),
            ..self.continuation(id, offset)
        });
        if let Some(modelled) = &mut self[id].modelled {
            rest.section.modelled = Some(Box::new(Modelled { own: modelled.own.clone(), ..Modelled::default() }));
            // A newer export makes one duct of the two again.
            modelled.length = None;
        }
        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut rest);
        }
        self.change_duct(id, |near| {
            near.section.length = (whole.length * share).storable();
            share_parts(near, &mut rest, share);
        });
        let middle = self.node_beside(id, End::Near, whole.shift + offset * share);
        let far = self.insert(rest, [middle, self.node_id(id, End::Far)], self.direction(id));
        (self.entry_mut(far).counting, self.entry_mut(far).is_on_ring) = (self.counting(id), self.is_on_ring(id));
        self.take_over_end(id, far, middle);
        self.joint_mut(id, End::Far).in_line = Some([id, far]);
        far
    }

    fn is_at_terminal(&self, tap: Tap) -> bool {
        self.is_on_plan() && tap.share >= 1.0 && self.is_terminal(tap.section)
    }

    pub(crate) fn check_not_terminal(&self, tap: Tap) -> Result<(), Refusal> {
        match self.is_at_terminal(tap) {
            true => Err(Refusal::TerminalHasDuct(self[tap.section].name.clone())),
            false => Ok(()),
        }
    }

    /// Makes the end of `tap.section` the place where `tap` points.
    pub(crate) fn open_junction(&mut self, mut tap: Tap) -> SectionId {
        // A terminal on a plan stays what and where it is.
        if self.is_at_terminal(tap) {
            tap.share = 0.5;
        }
        if let Some(parent) =
            self.parent(tap.section).filter(|_| self.is_upright(tap.section) && self.is_terminal(tap.section))
        {
            return parent;
        }
        if tap.share < 1.0 && !self.is_upright(tap.section) {
            self.split(tap);
        } else if self.is_outlet(tap.section) {
            self.change_duct(tap.section, Duct::drop_outlet);
        }
        self.ring_closed_by(tap.section).unwrap_or(tap.section)
    }

    /// A new outlet like the nearest one that leaves the same trunk, or else a size that suits the trunk.
    pub fn add_branch(&mut self, tap: Tap, offset: Point) -> SectionId {
        let upstream =
            std::iter::successors(Some(tap.section), |&id| self.parent(id).filter(|_| self.leg(id) == Some(Leg::Run)));
        let downstream = std::iter::successors(self.run(tap.section), |&id| self.run(id));
        let sibling =
            upstream.chain(downstream).find_map(|id| self.branches(id).find(|&branch| self.is_outlet(branch)));
        let trunk = &self[tap.section];
        let usual = match trunk.shape {
            Shape::Round { .. } | Shape::Oval { .. } => Shape::round_mm(160.0),
            Shape::Rectangular { .. } => Shape::rectangular_mm(200.0, 100.0),
        };
        let shape =
            sibling.map_or(if usual.area() < trunk.shape.area() { usual } else { trunk.shape }, |id| self[id].shape);
        let mut branch = Duct::from(self.new_section("b", shape, offset));
        branch.section.construction = trunk.construction;
        match sibling {
            Some(sibling) => branch.copy_outlet_from(&self.duct(sibling)),
            None => branch.operation = self.new_outlet_operation(tap.section),
        }
        branch.section.forget_origin();
        let trunk = self.open_junction(tap);
        let branch = self.grow(trunk, Leg::Branch, branch, offset);
        // A tee in a fan's duct may now lie behind the fan.
        self.arrange();
        if self.direction(branch) != self.direction(sibling.unwrap_or(branch)) {
            self.change_duct(branch, Duct::clear_outlet);
        }
        self[branch].inlet.angle = self.turn(branch);
        branch
    }

    /// Gives a new branch the style of an earlier one: its duct, its take-off, its terminal and its damper.
    pub fn restyle(&mut self, branch: SectionId, model: &Duct) {
        self.operation_mut(branch).set_design(model.operation.design);
        let model = &model.section;
        let trunk = self.parent(branch).map(|trunk| self[trunk].shape.area());
        let own = &mut self[branch];
        if model.size == SizeState::Auto || trunk.is_none_or(|trunk| model.shape.area() <= trunk) {
            (own.shape, own.size) = (model.shape, model.size);
        }
        own.construction = model.construction;
        own.inlet.takeoff = model.inlet.takeoff;
        own.outlet = model.outlet.unread();
        own.damper = model.damper.map(|it| Damper { blades: it.blades, position: it.position, ..Damper::USUAL });
    }

    /// Joins the open end of `id` to another duct, which closes a ring or takes in a loose part. At an open or capped end
    /// the two are in line, and anywhere else `id` is a branch.
    pub fn join_end(&mut self, id: SectionId, tap: Tap) -> Result<(), Refusal> {
        if !self.is_open_at(id, End::Far) {
            return Err(Refusal::NoOpenEnd(self[id].name.clone()));
        }
        if tap.section == id || (tap.share >= 1.0 && self.node_id(tap.section, End::Far) == self.node_id(id, End::Near))
        {
            return Err(Refusal::EndsWhereItStarts);
        }
        self.check_not_terminal(tap)?;
        let follows_drawing = self.length_follows_drawing(id);
        let is_in_line = tap.share >= 1.0 && self.can_extend(tap.section);
        let (turn, trunk) = (self.turn(id), self.open_junction(tap));
        self.move_end(id, End::Far, self.node_id(trunk, End::Far));
        self.follow_turn(id, turn);
        let length = drawn_length(self.offset(id));
        self.change_duct(id, Duct::drop_outlet);
        if follows_drawing {
            self[id].length = length;
        }
        if is_in_line {
            self.joint_mut(id, End::Far).in_line = Some([trunk, id]);
            self.ease_plates(trunk);
        }
        self.take_far_turn(id);
        // It becomes the run past a separator, which then keeps its place.
        if is_in_line && self.branches(trunk).any(|branch| self[branch].inlet.separator.is_some()) {
            self.turn_round(id);
        }
        self.arrange();
        Ok(())
    }

    /// Draws on from the far end of `id` to another duct. The ducts that were there keep their names.
    pub fn extend_to(&mut self, id: SectionId, offset: Point, tap: Tap) -> Result<SectionId, Refusal> {
        let name = self[id].name.clone();
        let run = self.extend(id, offset)?;
        if self[id].name != name {
            self[run].name = std::mem::replace(&mut self[id].name, name);
        }
        self.join_end(run, tap).map(|()| run)
    }

    fn length_follows_drawing(&self, id: SectionId) -> bool {
        (self[id].length - drawn_length(self.offset(id))).0.abs() < 0.006
    }

    /// Moves the far end of `top`, and every node beyond it.
    pub(crate) fn move_beyond(&mut self, top: SectionId, moved: impl Fn(Point) -> Point) {
        for id in self.walk_from(top) {
            if self.ring_closed_by(id).is_none() {
                let place = &mut self.node_mut(id, End::Far).place;
                *place = place.map(&moved);
            }
        }
    }

    /// Moves a section's end, and everything beyond it. A length that was never typed follows the drawing.
    pub fn redraw(&mut self, id: SectionId, offset: Point) {
        let by = offset.rounded() - self.offset(id);
        let top = self.ring_closed_by(id).unwrap_or(id);
        let legs: Vec<SectionId> = self.legs(top).map(|(child, _)| child).collect();
        let stretched = self.ids().filter(|&other| other == top || self.ring_closed_by(other).is_some());
        let stretched: Vec<SectionId> = stretched.filter(|&id| self.length_follows_drawing(id)).collect();
        let turns: Vec<(SectionId, Angle)> = legs.iter().chain([&top]).map(|&id| (id, self.turn(id))).collect();
        self.move_beyond(top, |place| place + by);
        for leg in legs.into_iter().filter(|&leg| self[leg].shift != Point::default()).collect::<Vec<SectionId>>() {
            let along = self.offset(top);
            let shift = along.heading() * -self[leg].shift.length().min(along.length());
            let by = shift - std::mem::replace(&mut self[leg].shift, shift);
            self.move_beyond(leg, |place| place + by);
        }
        stretched.into_iter().for_each(|id| self[id].length = drawn_length(self.offset(id)));
        turns.into_iter().for_each(|(id, before)| self.follow_turn(id, before));
    }

    /// Makes this end of `id` the run or a branch. A run that it displaces becomes a branch.
    pub fn set_leg(&mut self, id: SectionId, end: End, leg: Leg) {
        if self.role(id, end).is_none_or(|role| role == leg) {
            return;
        }
        if let Some(run) = self.joint(id, end).feeder.and_then(|feeder| self.run(feeder)) {
            if self.turn(run) > STRAIGHT {
                self[run].inlet.angle = self.turn(run);
            }
            self.drop_corner(run);
        }
        self.set_role(Port { section: id, end }, leg);
    }

    /// The outlets of `before` that an edit has joined to other ducts, so that they give no air.
    pub fn closed_outlets(&self, before: &Self) -> Vec<SectionId> {
        let terminals =
            |network: &Self| network.ids().filter(|&id| network.is_terminal(id)).collect::<Vec<SectionId>>();
        let (mut old, new) = (terminals(before), terminals(self));
        if new.len() >= old.len() {
            return Vec::new();
        }
        // A duct that was only cut in two has handed its end on to the far part.
        let open: HashSet<NodeId> = new.into_iter().map(|id| self.node_id(id, End::Far)).collect();
        old.retain(|&id| self.contains(id) && !self.is_outlet(id) && !open.contains(&before.node_id(id, End::Far)));
        old
    }
}

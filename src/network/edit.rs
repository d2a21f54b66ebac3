//! Drawing edits: growing, cutting, joining and moving ducts.

use std::collections::HashSet;

use super::corners::{STRAIGHT, set_elbow};
use super::fitting::Fitting;
use super::graph::{End, Network, Node};
use super::ids::{NodeId, SectionId};
use super::junction::Port;
use super::modelled::Modelled;
use super::names::{Names, is_trunk_name};
use super::point::Point;
use super::problem::Refusal;
use super::rare::Rare;
use super::section::{Damper, DuctFan, Extras, LengthBasis, Outlet, Section, SizeState, Source};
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

pub(super) fn usual_outlet() -> Rare<Outlet> {
    Outlet { design: Some(Flow::of(250.0, Unit::CubicMetrePerHour)), ..Outlet::default() }.into()
}

fn drawn_length(offset: Point) -> Length {
    Length((offset.length() * 100.0).round() / 100.0).storable()
}

impl Section {
    /// With its room, and its terminal's own damper.
    fn drop_outlet(&mut self) {
        (self.outlet, self.room) = (Rare::default(), None);
        self.damper.take_if(|damper| damper.blades == Blades::InTerminal);
    }
}

impl Network {
    pub(super) fn new_section(&self, stem: &str, shape: Shape, offset: Point) -> Section {
        let section =
            Section { length: drawn_length(offset), ..Section::new(Names::of(self).fresh(stem, &mut 1), shape) };
        if self.is_on_plan() {
            Section { size: SizeState::Auto, length_basis: LengthBasis::Drawn, ..section }
        } else {
            section
        }
    }

    /// A new node on the level of this end's, `offset` away from it.
    pub(super) fn node_beside(&mut self, id: SectionId, end: End, offset: Point) -> NodeId {
        let &Node { place, level } = self.node(id, end);
        self.add_node(Node { place: place.map(|place| place + offset.rounded()), level })
    }

    /// A duct from the far end of `parent`.
    pub(super) fn grow(&mut self, parent: SectionId, leg: Leg, section: Section, offset: Point) -> SectionId {
        let nodes = [self.node_id(parent, End::Far), self.node_beside(parent, End::Far, offset)];
        let id = self.insert(section, nodes, self.direction(parent));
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
        let mut section = Section { outlet: usual_outlet(), ..section };
        section.rare.fan = Some(DuctFan::at_start(Source::DesignFlow));
        let id = self.insert(section, nodes, direction);
        self.arrange();
        id
    }

    /// A duct on the other side of the first fan: an intake on supply, and a discharge on exhaust. Its end is free.
    pub fn extend_behind(&mut self, offset: Point) -> Result<SectionId, Refusal> {
        let root = self.root().filter(|&root| self.is_open_at(root, End::Near));
        let root =
            root.ok_or_else(|| Refusal("The fan has a duct on its other side already. Extend that one.".to_owned()))?;
        let stem = if self.direction(root) == Direction::Supply { "intake" } else { "discharge" };
        let mut section =
            Section { roughness: self[root].roughness, ..self.new_section(stem, self[root].shape, offset) };
        if self.open_end(root) == Some(End::Near) {
            section.outlet = Outlet { design: None, ..*std::mem::take(&mut self[root].outlet) }.into();
        }
        // The open end of the first fan's own duct is never judged, so the fan goes with the end that is free.
        if self.is_outlet(root) {
            section.rare.fan = self[root].rare.fan.take_if(|fan| fan.position.0 == 0.0);
        }
        let turn = (self.offset(root) * -1.0).angle_to(offset);
        set_elbow(&mut section.fittings, End::Near, turn);
        let nodes = [self.node_id(root, End::Near), self.node_beside(root, End::Near, offset)];
        let id = self.insert(section, nodes, self.direction(root).opposite());
        self.joint_mut(id, End::Near).in_line = Some([root, id]);
        self.arrange();
        Ok(id)
    }

    /// Moves the outlet of `id`, with its name, its room and its own damper, into `next`.
    fn hand_outlet_on(&mut self, id: SectionId, next: &mut Section) {
        let is_bare = self.is_on_plan() && !self.is_terminal(id);
        let section = &mut self[id];
        (next.outlet, next.room) = (std::mem::take(&mut section.outlet), section.room.take());
        section.hand_modelled_terminal_to(next);
        next.damper = section.damper.take_if(|damper| damper.position.0 == 1.0);
        if !is_trunk_name(&section.name) && !is_bare {
            std::mem::swap(&mut next.name, &mut section.name);
        }
    }

    fn continuation(&self, id: SectionId, offset: Point) -> Section {
        Section {
            roughness: self[id].roughness,
            rare: Extras { compression: self[id].rare.compression, ..Extras::default() }.into(),
            size: if self[id].size == SizeState::Auto { SizeState::Auto } else { SizeState::Free },
            ..self.new_section("t", self[id].shape, offset)
        }
    }

    /// Continues an open or capped end. A corner becomes an elbow.
    pub fn extend(&mut self, id: SectionId, offset: Point) -> Result<SectionId, Refusal> {
        if !self.can_extend(id) {
            return Err(Refusal(format!("{} already has a run. Drag from its side to add a branch.", self[id].name)));
        }
        let mut run = self.continuation(id, offset);
        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut run);
            run.fittings = self[id]
                .fittings
                .extract_if(.., |fitting| fitting.kind.is_rated() && fitting.position.0 == 1.0)
                .collect();
        } else if !self.is_open_at(id, End::Far) && !self.is_on_plan() {
            run.outlet = self.outlet_like(id);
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
    fn outlet_like(&self, id: SectionId) -> Rare<Outlet> {
        let mut ends = self.walk_from(id).into_iter().filter(|&id| self.is_outlet(id)).peekable();
        if ends.peek().is_some() && ends.all(|id| self[id].outlet.design.is_none()) {
            Rare::default()
        } else {
            usual_outlet()
        }
    }

    /// Puts `new` where the far end of `old` was, which moves to `elsewhere`. `new` must end there already.
    pub(super) fn take_over_end(&mut self, old: SectionId, new: SectionId, elsewhere: NodeId) {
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
        let mut rest = Section {
            length: (whole.length * (1.0 - share)).storable(),
            size: whole.size,
            length_basis: whole.length_basis,
            ..self.continuation(id, offset)
        };
        rest.rare.far_inlet = std::mem::take(&mut self[id].rare.far_inlet);
        rest.rare.modelled =
            whole.rare.modelled.as_ref().map(|it| Box::new(Modelled { own: it.own.clone(), ..Modelled::default() }));
        // A newer export makes one duct of the two again.
        self[id].rare.modelled.iter_mut().for_each(|modelled| modelled.length = None);
        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut rest);
        }
        let near = &mut self[id];
        near.length = (whole.length * share).storable();
        let [before, after] = [(0.0, share), (share, 1.0 - share)].map(|(from, span): (f64, f64)| {
            move |position: Fraction| Fraction(((position.0 - from) / span).clamp(0.0, 1.0)).storable()
        });
        let stays = |fitting: &Fitting| {
            fitting.position.0 < share || (whole.rare.group_zeta.is_some() && !fitting.kind.is_rated())
        };
        (near.fittings, rest.fittings) = whole.fittings.iter().partition(|fitting| stays(fitting));
        rest.damper = rest.damper.or(near.damper.take_if(|damper| share <= damper.position.0));
        rest.rare.fan = near.rare.fan.take_if(|fan| share <= fan.position.0);
        for (part, place) in [(near, before), (&mut rest, after)] {
            part.fittings.iter_mut().for_each(|fitting| fitting.position = place(fitting.position));
            part.rare.fan.iter_mut().for_each(|fan| fan.position = place(fan.position));
            part.damper
                .iter_mut()
                .filter(|it| it.position != Damper::USUAL.position)
                .for_each(|it| it.position = place(it.position));
        }
        let middle = self.node_beside(id, End::Near, whole.rare.shift + offset * share);
        let far = self.insert(rest, [middle, self.node_id(id, End::Far)], self.direction(id));
        (self.duct_mut(far).counting, self.duct_mut(far).is_on_ring) = (self.counting(id), self.is_on_ring(id));
        self.take_over_end(id, far, middle);
        self.joint_mut(id, End::Far).in_line = Some([id, far]);
        far
    }

    fn is_at_terminal(&self, tap: Tap) -> bool {
        self.is_on_plan() && tap.share >= 1.0 && self.is_terminal(tap.section)
    }

    pub(super) fn check_not_terminal(&self, tap: Tap) -> Result<(), Refusal> {
        match self.is_at_terminal(tap) {
            true => Err(Refusal(format!(
                "{} has its duct already. Click a duct, and not the terminal.",
                self[tap.section].name
            ))),
            false => Ok(()),
        }
    }

    /// Makes the end of `tap.section` the place where `tap` points.
    pub(super) fn open_junction(&mut self, mut tap: Tap) -> SectionId {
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
            self[tap.section].drop_outlet();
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
        let outlet: Rare<Outlet> =
            sibling.map_or_else(|| self.outlet_like(tap.section), |id| self[id].outlet.unread().into());
        let branch = Section { roughness: trunk.roughness, outlet, ..self.new_section("b", shape, offset) };
        let trunk = self.open_junction(tap);
        let branch = self.grow(trunk, Leg::Branch, branch, offset);
        // A tee in a fan's duct may now lie behind the fan.
        self.arrange();
        if self.direction(branch) != self.direction(sibling.unwrap_or(branch)) {
            self[branch].outlet = Rare::default();
        }
        self[branch].inlet.angle = self.turn(branch);
        branch
    }

    /// Gives a new branch the style of an earlier one: its duct, its take-off, its terminal and its damper.
    pub fn restyle(&mut self, branch: SectionId, model: &Section) {
        let trunk = self.parent(branch).map(|trunk| self[trunk].shape.area());
        let own = &mut self[branch];
        if model.size == SizeState::Auto || trunk.is_none_or(|trunk| model.shape.area() <= trunk) {
            (own.shape, own.size) = (model.shape, model.size);
        }
        (own.roughness, own.rare.compression, own.inlet.takeoff) =
            (model.roughness, model.rare.compression, model.inlet.takeoff);
        own.outlet = model.outlet.unread().into();
        own.outlet.set_design(model.outlet.design);
        own.damper = model.damper.map(|it| Damper { blades: it.blades, position: it.position, ..Damper::USUAL });
    }

    /// Joins the open end of `id` to another duct, which closes a ring or takes in a loose part. At an open or capped end
    /// the two are in line, and anywhere else `id` is a branch.
    pub fn join_end(&mut self, id: SectionId, tap: Tap) -> Result<(), Refusal> {
        if !self.is_open_at(id, End::Far) {
            return Err(Refusal(format!("{} has no open end to join.", self[id].name)));
        }
        if tap.section == id || (tap.share >= 1.0 && self.node_id(tap.section, End::Far) == self.node_id(id, End::Near))
        {
            return Err(Refusal("A duct cannot end where it starts.".to_owned()));
        }
        self.check_not_terminal(tap)?;
        let follows_drawing = self.length_follows_drawing(id);
        let is_in_line = tap.share >= 1.0 && self.can_extend(tap.section);
        let (turn, trunk) = (self.turn(id), self.open_junction(tap));
        self.move_end(id, End::Far, self.node_id(trunk, End::Far));
        self.follow_turn(id, turn);
        let length = drawn_length(self.offset(id));
        let section = &mut self[id];
        section.drop_outlet();
        if follows_drawing {
            section.length = length;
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
    pub(super) fn move_beyond(&mut self, top: SectionId, moved: impl Fn(Point) -> Point) {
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
        for leg in legs.into_iter().filter(|&leg| self[leg].rare.shift != Point::default()).collect::<Vec<SectionId>>()
        {
            let along = self.offset(top);
            let shift = along.heading() * -self[leg].rare.shift.length().min(along.length());
            let by = shift - std::mem::replace(&mut self[leg].rare.shift, shift);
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

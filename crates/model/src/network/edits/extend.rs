//! Drawing new ducts: the first duct, a continuation, a duct behind the fan, and a branch.

use super::corners::set_elbow;
use super::refusal::Refusal;
use super::split::Tap;
use crate::network::document::names::{UniqueNames, is_trunk_name};
use crate::network::{
    Damper, Duct, DuctAspect, DuctFan, End, Fitting, LengthBasis, Network, Node, NodeId, Operation, Point, Section,
    SectionId, SizeState, Source,
};
use crate::physics::shape::Shape;
use crate::physics::tee::{Direction, Leg};
use crate::units::{Angle, Flow, Length, Quantity, Unit};

/// What a new outlet in a schematic asks for.
pub(crate) fn usual_operation() -> Operation {
    Operation::with_design_flow(Some(Flow::of(250.0, Unit::CubicMetrePerHour)))
}

/// The length of an offset in the drawing, to the centimetre.
pub(super) fn drawn_length(offset: Point) -> Length {
    Length((offset.length() * 100.0).round() / 100.0).storable()
}

impl Network {
    /// A section that is as long as `offset`, with the next free name of the series `stem`. On a plan, its size follows
    /// its flow and its length follows the drawing.
    pub(crate) fn new_section(&self, stem: &str, shape: Shape, offset: Point) -> Section {
        let mut section = Section::new(UniqueNames::of(self).next_in_series(stem), shape);
        section.length = drawn_length(offset);
        if self.is_on_plan() {
            section.size = SizeState::Auto;
            section.length_basis = LengthBasis::Drawn;
        }
        section
    }

    /// A new section with the shape and the construction of the duct `like`.
    pub(crate) fn new_section_like(&self, like: SectionId, stem: &str, offset: Point) -> Section {
        Section { construction: self[like].construction, ..self.new_section(stem, self[like].shape, offset) }
    }

    /// Adds a node that lies `offset` away from this end, on the same level.
    pub(crate) fn node_beside(&mut self, id: SectionId, end: End, offset: Point) -> NodeId {
        let &Node { place, level, .. } = self.node(id, end);
        self.add_node(Node::new(place.map(|place| place + offset.rounded()), level))
    }

    /// Adds a duct at the far end of `parent`.
    pub(crate) fn add_leg(&mut self, parent: SectionId, leg: Leg, duct: Duct, offset: Point) -> SectionId {
        let nodes = [self.node_id(parent, End::Far), self.node_beside(parent, End::Far, offset)];
        let id = self.insert(duct, nodes, self.direction(parent));
        if leg == Leg::Run {
            self.joint_mut(id, End::Near).in_line = Some([parent, id]);
        }
        id
    }

    /// Draws the first duct of an empty network, from a fan at `from`.
    pub fn start(&mut self, from: Point, offset: Point, direction: Direction) -> SectionId {
        let section = self.new_section("t", Shape::rectangular_mm(500.0, 300.0), offset);
        let mut duct = Duct::new(section, usual_operation());
        duct.fit_fan(Source::DesignFlow, DuctFan::AT_START);

        let places = [from.rounded(), from.rounded() + offset.rounded()];
        let nodes = places.map(|place| self.add_node(Node::new(Some(place), None)));
        let id = self.insert(duct, nodes, direction);
        self.arrange();
        id
    }

    /// Draws a duct on the other side of the first fan: an intake on supply, and a discharge on exhaust. Its open end
    /// has no design flow.
    pub fn extend_behind(&mut self, offset: Point) -> Result<SectionId, Refusal> {
        let Some(root) = self.root().filter(|&root| self.is_open_at(root, End::Near)) else {
            return Err(Refusal::FanHasBothSides);
        };
        let stem = if self.direction(root) == Direction::Supply { "intake" } else { "discharge" };
        let mut behind = Duct::from(self.new_section_like(root, stem, offset));
        let turn = (self.offset(root) * -1.0).angle_to(offset);
        set_elbow(&mut behind.section.fittings, End::Near, turn);

        let mut first = self.duct(root);
        if self.open_end(root) == Some(End::Near) {
            behind.section.outlet = first.section.outlet;
            first.clear_outlet();
        }
        // The flow at the open end of the first fan's own duct is never checked, so the fan goes with the free end.
        if self.is_outlet(root) && first.section.fan.as_ref().is_some_and(|fan| fan.position == DuctFan::AT_START) {
            behind.copy_fan_from(&first);
            first.remove_fan();
        }
        self.set_duct(root, first);

        let nodes = [self.node_id(root, End::Near), self.node_beside(root, End::Near, offset)];
        let id = self.insert(behind, nodes, self.direction(root).opposite());
        self.joint_mut(id, End::Near).in_line = Some([root, id]);
        self.arrange();
        Ok(id)
    }

    /// Moves the outlet of `id` into the duct that will continue it, together with the outlet's flow, name, room and
    /// damper.
    pub(super) fn hand_outlet_on(&mut self, id: SectionId, next: &mut Duct) {
        let is_unfinished_end = self.is_on_plan() && !self.is_terminal(id);
        self.change_duct(id, |duct| {
            next.copy_outlet_from(duct);
            duct.clear_outlet();
        });

        let section = &mut self[id];
        section.hand_modelled_terminal_to(&mut next.section);
        next.section.room = section.room.take();
        next.section.damper = section.damper.take_if(|damper| damper.position.0 == 1.0);
        if !is_trunk_name(&section.name) && !is_unfinished_end {
            std::mem::swap(&mut next.section.name, &mut section.name);
        }
        self.change_duct(id, |duct| next.follow_moved_parts(duct));
    }

    /// Continues an open or capped end. A corner becomes an elbow.
    pub fn extend(&mut self, id: SectionId, offset: Point) -> Result<SectionId, Refusal> {
        if !self.can_extend(id) {
            return Err(Refusal::HasRun(self[id].name.clone()));
        }

        let mut run = Duct::from(self.new_section_like(id, "t", offset));
        run.section.size = if self[id].size == SizeState::Auto { SizeState::Auto } else { SizeState::Free };
        if self.is_outlet(id) {
            self.hand_outlet_on(id, &mut run);
            let is_at_outlet = |fitting: &mut Fitting| fitting.kind.is_rated() && fitting.position.0 == 1.0;
            run.section.fittings = self[id].fittings.extract_if(.., is_at_outlet).collect();
            self.change_duct(id, |duct| run.follow_moved_parts(duct));
        } else if !self.is_open_at(id, End::Far) && !self.is_on_plan() {
            run.operation = self.new_outlet_operation(id);
        }

        let run = self.add_leg(id, Leg::Run, run, offset);
        self.follow_turn(run, Angle(0.0));
        self.open_capping_plates(id);
        Ok(run)
    }

    /// Draws on from the far end of `id` to another duct. The ducts that were there keep their names.
    pub fn extend_to(&mut self, id: SectionId, offset: Point, tap: Tap) -> Result<SectionId, Refusal> {
        let name = self[id].name.clone();
        let run = self.extend(id, offset)?;
        if self[id].name != name {
            self[run].name = std::mem::replace(&mut self[id].name, name);
        }
        self.join_end(run, tap)?;
        Ok(run)
    }

    /// Whether nothing lies in line at the duct's far end yet.
    pub fn can_extend(&self, id: SectionId) -> bool {
        self.joint(id, End::Far).in_line.is_none() && self.ring_closed_by(id).is_none()
    }

    /// Whether no other duct is drawn straight on from the duct's far end, not even as a branch.
    pub fn is_clear_ahead(&self, id: SectionId) -> bool {
        self.meeting(id, End::Far).all(|(other, end)| {
            let arriving = if end == End::Far { self.offset(other) } else { self.offset(other) * -1.0 };
            self.is_upright(other) || !self.offset(id).turns_back(arriving)
        })
    }

    /// What a new outlet on this duct asks for. It has no design flow if the ends beyond the duct have none.
    fn new_outlet_operation(&self, id: SectionId) -> Operation {
        let mut outlets = self.walk_from(id);
        outlets.retain(|&id| self.is_outlet(id));
        if !outlets.is_empty() && outlets.iter().all(|&id| self.operation(id).design.is_none()) {
            Operation::default()
        } else {
            usual_operation()
        }
    }

    /// Draws a branch with an outlet. It is like the nearest outlet that leaves the same trunk, if there is any.
    pub fn add_branch(&mut self, tap: Tap, offset: Point) -> SectionId {
        let sibling = self.nearest_outlet_branch(tap.section);
        // A manifold's tubes are alike, and unlike the duct that feeds it.
        let is_spigot = tap.share >= 1.0 && self.is_plenum_at(tap.section, End::Far);
        let like = sibling.filter(|_| is_spigot).unwrap_or(tap.section);
        let shape = match sibling {
            Some(sibling) => self[sibling].shape,
            None => usual_branch_shape(self[tap.section].shape),
        };
        let mut branch = Duct::from(Section { shape, ..self.new_section_like(like, "b", offset) });
        match sibling {
            Some(sibling) => branch.copy_outlet_from(&self.duct(sibling)),
            None => branch.operation = self.new_outlet_operation(tap.section),
        }
        branch.forget_origin();

        let trunk = self.open_junction(tap);
        let branch = self.add_leg(trunk, Leg::Branch, branch, offset);
        // A tee in a fan's duct may lie behind the fan, where the sibling's outlet does not fit.
        self.arrange();
        if sibling.is_some_and(|sibling| self.direction(sibling) != self.direction(branch)) {
            self.change_duct(branch, Duct::clear_outlet);
        }
        self[branch].inlet.angle = self.turn(branch);
        branch
    }

    /// Looks back along the trunk, and then ahead, for a branch that is an outlet.
    fn nearest_outlet_branch(&self, trunk: SectionId) -> Option<SectionId> {
        let back = std::iter::successors(Some(trunk), |&id| self.parent_if(id, Leg::Run));
        let ahead = std::iter::successors(self.run(trunk), |&id| self.run(id));
        back.chain(ahead).find_map(|id| self.branches(id).find(|&branch| self.is_outlet(branch)))
    }

    /// Gives a new branch the design flow, the size, the construction, the take-off, the terminal and the kind of
    /// damper of an earlier branch.
    pub fn restyle(&mut self, branch: SectionId, earlier: &Duct) {
        self.change_duct(branch, |duct| {
            duct.operation.set_design(earlier.operation.design);
            duct.cases.copy(DuctAspect::Outlet, &earlier.cases);
            duct.forget_origin();
        });

        let earlier = &earlier.section;
        let fits_trunk = self.parent(branch).is_none_or(|trunk| earlier.shape.area() <= self[trunk].shape.area());
        let section = &mut self[branch];
        if earlier.size == SizeState::Auto || fits_trunk {
            section.shape = earlier.shape;
            section.size = earlier.size;
        }
        section.construction = earlier.construction;
        section.inlet.takeoff = earlier.inlet.takeoff;
        section.outlet = earlier.outlet.without_readings();
        section.damper =
            earlier.damper.map(|Damper { blades, position, .. }| Damper { blades, position, ..Damper::USUAL });
    }
}

fn usual_branch_shape(trunk: Shape) -> Shape {
    let usual = match trunk {
        Shape::Round { .. } | Shape::Oval { .. } => Shape::round_mm(160.0),
        Shape::Rectangular { .. } => Shape::rectangular_mm(200.0, 100.0),
    };
    if usual.area() < trunk.area() { usual } else { trunk }
}

//! A manifold, and the semi-rigid tubes that leave it.

use super::extend::drawn_length;
use crate::network::{Damper, Duct, End, LengthBasis, Network, Point, SectionId, SizeState, Terminal};
use crate::physics::friction::Material;
use crate::physics::shape::Shape;
use crate::physics::tee::Leg;
use crate::units::{Angle, Flow, Quantity, Unit, Velocity};

/// The bore of the usual tube, which is 75 mm outside.
const TUBE_BORE_MM: f64 = 63.0;
/// A terminal gets as many tubes as keep their air below this. It is assumed, as the makers' usual limit for noise.
const TUBE_VELOCITY: Velocity = Velocity(3.0);
const TUBE_FLOW_M3H: f64 = 30.0;
/// In a schematic the tubes leave at these turns from the manifold's duct, in degrees, and are drawn this long.
const TURNS: [f64; 11] = [0.0, 30.0, -30.0, 60.0, -60.0, 90.0, -90.0, 120.0, -120.0, 150.0, -150.0];
const DRAWN_LENGTH: f64 = 4.0;

impl Duct {
    /// Makes the duct a semi-rigid tube with a restrictor, or several tubes if its flow needs them.
    fn make_tube(&mut self) {
        let section = &mut self.section;
        section.shape = Shape::round_mm(TUBE_BORE_MM);
        section.size = SizeState::Locked;
        section.construction.set_material(Material::SemiRigid);
        let velocity = self.operation.design.unwrap_or_default() / section.shape.area();
        section.construction.tubes = (velocity / TUBE_VELOCITY).ceil().clamp(1.0, 12.0);
        section.damper = Some(Damper::RINGS);
    }
}

impl Network {
    /// The duct at whose far end the manifold lies, for that duct or for one of its tubes.
    pub fn manifold_at(&self, id: SectionId) -> Option<SectionId> {
        [Some(id), self.parent(id)].into_iter().flatten().find(|&duct| self.node(duct, End::Far).is_plenum)
    }

    /// Adds a tube to the manifold at a duct's far end, in the first direction that is free. It ends as the manifold's
    /// last tube does, or else in `terminal`.
    pub fn add_tube(&mut self, manifold: SectionId, terminal: Terminal) -> SectionId {
        let along = self.offset(manifold).heading();
        let legs: Vec<SectionId> = self.legs(manifold).map(|(leg, _)| leg).collect();
        let heading_at = |turn: f64| {
            let turned = Point::toward(Angle(turn));
            along * turned.x + along.right() * turned.y
        };
        let is_free = |heading: &Point| legs.iter().all(|&leg| self.offset(leg).angle_to(*heading).0 > 5.0);
        let between = TURNS.map(|turn| turn + 15.0);
        let heading = TURNS.into_iter().chain(between).map(heading_at).find(is_free).unwrap_or(along.right());

        let offset = heading * DRAWN_LENGTH;
        let mut tube = Duct::from(self.new_section("b", Shape::STAND_IN, offset));
        tube.operation.design = Some(Flow::of(TUBE_FLOW_M3H, Unit::CubicMetrePerHour));
        tube.section.outlet.terminal = Some(terminal);
        if let Some(last) = legs.iter().copied().filter(|&leg| self.is_outlet(leg)).max() {
            tube.copy_outlet_from(&self.duct(last));
            tube.forget_origin();
        }
        tube.make_tube();
        if self.is_outlet(manifold) {
            self.remove_outlet(manifold);
        }
        self.add_leg(manifold, Leg::Branch, tube, offset)
    }

    /// Lays a straight tube to each of these loose terminals from the nearest manifold on its level.
    /// Returns the terminals whose level has no manifold.
    pub(crate) fn connect_to_manifolds(&mut self, terminals: &[SectionId]) -> Vec<SectionId> {
        let manifolds: Vec<SectionId> = self.ids().filter(|&id| self.node(id, End::Far).is_plenum).collect();
        let mut left = Vec::new();
        for &terminal in terminals {
            let level = self.node(terminal, End::Far).level;
            let distance = |&manifold: &SectionId| (self.drawn_end(manifold) - self.drawn_end(terminal)).length();
            let on_level = manifolds.iter().filter(|&&id| {
                self.node(id, End::Far).level == level && self.direction(id) == self.direction(terminal)
            });
            match on_level.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                Some(&manifold) => self.lay_tube(manifold, terminal),
                None => left.push(terminal),
            }
        }
        if left.len() < terminals.len() {
            self.arrange();
        }
        left
    }

    fn lay_tube(&mut self, manifold: SectionId, terminal: SectionId) {
        if self.is_outlet(manifold) {
            self.remove_outlet(manifold);
        }
        self.move_end(terminal, End::Near, self.node_id(manifold, End::Far));
        let length = drawn_length(self.offset(terminal));
        self.change_duct(terminal, |duct| {
            duct.make_tube();
            (duct.section.length, duct.section.length_basis) = (length, LengthBasis::Drawn);
        });
    }
}

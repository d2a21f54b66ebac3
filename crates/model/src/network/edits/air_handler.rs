//! An air handler: the ducts within one casing, which share its name.
//!
//! ```text
//! outdoor air ──▶ filter, heat recovery, coil, fan ──▶ supply
//! exhaust air ◀── fan, heat recovery, filter ◀──────── extract
//! ```
//!
//! Each side is a system of its own. A mixing damper joins the two, and they are then one system.

use crate::network::document::names::UniqueNames;
use crate::network::edits::extend::usual_operation;
use crate::network::{
    Damper, Duct, End, FanControl, Fitting, FittingKind, LengthBasis, LevelId, Network, Node, Part, PartId, PartKind,
    Point, Project, SectionId, SizeState, Source, System, SystemId, Tap,
};
use crate::physics::damper::Blades;
use crate::physics::shape::Shape;
use crate::physics::tee::Direction;
use crate::units::{Fraction, Quantity};

/// Half the casing's length in the drawing, the distance between its two sides, and the length of its four ends, in m.
const HALF_LENGTH: f64 = 1.5;
const SIDE_GAP: f64 = 1.5;
const END_LENGTH: f64 = 1.5;
/// The length of a casing that is put round a fan which was drawn already.
const SHORT_CASING: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixing {
    Without,
    /// A damper lets extract air back into the supply.
    WithDamper,
}

/// Where a new air handler goes.
#[derive(Clone, Debug)]
pub struct AirHandlerPlan {
    pub name: String,
    /// The middle of its supply side. Its rooms lie to the east.
    pub centre: Point,
    pub level: Option<LevelId>,
    pub mixing: Mixing,
    /// The systems that take its supply side and its extract side. They have no fans, and with mixing they are one.
    pub systems: [SystemId; 2],
}

impl Project {
    /// Adds an air handler with generic parts, which take their sizes from the flows. Returns its supply fan's duct.
    pub fn add_air_handler(&mut self, plan: &AirHandlerPlan) -> SectionId {
        let [supply_parts, extract_parts] =
            [Direction::Supply, Direction::Exhaust].map(|side| self.stock_generics(side));
        let [supply, extract] = plan.systems;
        let supply_fan = self[supply].network.add_side(plan, Direction::Supply, &supply_parts);
        let extract_fan = self[extract].network.add_side(plan, Direction::Exhaust, &extract_parts);
        if plan.mixing == Mixing::WithDamper {
            self[supply].network.add_mixing_duct(plan, supply_fan, extract_fan);
        }
        for id in plan.systems {
            self[id].name.clone_from(&plan.name);
            self[id].network.arrange();
        }
        supply_fan
    }

    /// Makes the fan in this duct a side of an air handler, with generic parts unless the duct has a filter.
    pub fn put_in_air_handler(&mut self, system: SystemId, fan: SectionId, name: &str) {
        let side = self[system].kind();
        let has_filter = self.shared().has_part(&self[system].network[fan], PartKind::Filter);
        let parts = if has_filter { Vec::new() } else { self.stock_generics(side) };

        let network = &mut self[system].network;
        // The casing takes only the start of a long duct, so that the rest still counts as external.
        let share = SHORT_CASING / network.offset(fan).length().max(network[fan].length.0);
        if network.is_bare_at(fan, End::Near) && !has_filter && share < 0.7 {
            network.split(Tap { section: fan, share });
        }
        network[fan].air_handler = Some(name.to_owned());
        network[fan].fittings.extend(spread_out(&parts, side));
        network.arrange();
    }

    /// The air handler that has only its other side so far, if there is one.
    pub fn air_handler_lacking(&self, side: Direction) -> Option<&str> {
        self.air_handlers().into_iter().find(|name| {
            let mut systems = self.systems().map(|(_, system)| system);
            systems.all(|system| {
                let ducts = system.network.within_air_handler(name);
                ducts.is_empty() || (system.kind() != side && ducts.len() == 1)
            })
        })
    }

    /// The parts of one side, from outdoors to the rooms.
    fn stock_generics(&mut self, side: Direction) -> Vec<PartId> {
        let kinds: &[PartKind] = match side {
            Direction::Supply => &[PartKind::Filter, PartKind::HeatRecovery, PartKind::Coil],
            Direction::Exhaust => &[PartKind::HeatRecovery, PartKind::Filter],
        };
        let flow = usual_operation().design.unwrap_or_default();
        let parts = kinds.iter().filter_map(|&kind| Part::generic_for(kind, flow));
        let parts = parts.map(|part| part.made_for(flow).unwrap_or(part));
        self.change_shared(|shared| parts.map(|part| shared.find_or_add_part(&part)).collect())
    }

    /// A unit's fans stop and start together. `fan` has just done either, in the case in force.
    pub fn run_air_handler_like(&mut self, system: SystemId, fan: SectionId) {
        let Some(name) = self[system].network[fan].air_handler.clone() else { return };
        let is_stopped = self[system].network.is_on_standby(fan);
        for other in self.systems_mut() {
            let first = other.in_case(0).network;
            for id in other.network.within_air_handler(&name).into_iter().filter(|&id| first.has_fan(id)) {
                let control = &mut other.network.operation_mut(id).control;
                if is_stopped {
                    *control = FanControl::Stopped;
                } else if *control == FanControl::Stopped {
                    *control = Some(first.operation(id).control).filter(|own| own.is_automatic()).unwrap_or_default();
                }
            }
        }
    }

    /// The names of the air handlers, each once.
    pub fn air_handlers(&self) -> Vec<&str> {
        let sections = self.systems().flat_map(|(_, system)| system.network.sections());
        let mut names: Vec<&str> = sections.filter_map(|section| section.air_handler.as_deref()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The systems that have the old name get the new one too.
    pub fn rename_air_handler(&mut self, old: &str, new: &str) {
        for system in self.systems_mut() {
            for id in system.network.within_air_handler(old) {
                system.network[id].air_handler = Some(new.to_owned());
            }
            if system.name == old {
                new.clone_into(&mut system.name);
            }
        }
    }

    /// Takes the parts out of an air handler, since a maker's curve of external pressure allows for them already.
    pub fn empty_air_handler(&mut self, name: &str) {
        for System { network, .. } in self.systems_mut() {
            for id in network.within_air_handler(name) {
                network[id].fittings.clear();
            }
        }
    }

    /// Puts generic parts into each side of an air handler that has none.
    pub fn fill_air_handler(&mut self, name: &str) {
        for system in self.system_ids() {
            for id in self[system].network.within_air_handler(name) {
                let network = &self[system].network;
                if network.has_fan(id) && network[id].fittings.is_empty() {
                    let side = network.direction(id);
                    self[system].network[id].fittings = spread_out(&self.stock_generics(side), side);
                }
            }
        }
    }
}

/// The parts of one side, from outdoors to the rooms. The air passes them all before it reaches the fan.
fn spread_out(parts: &[PartId], direction: Direction) -> Vec<Fitting> {
    let first = if direction == Direction::Supply { 0.15 } else { 0.45 };
    let positions = [0.0, 0.2, 0.4].map(|step| Fraction(first + step).storable());
    parts.iter().zip(positions).map(|(&part, position)| Fitting { kind: FittingKind::Part(part), position }).collect()
}

impl Network {
    pub fn within_air_handler(&self, name: &str) -> Vec<SectionId> {
        self.ids_where(|section| section.air_handler.as_deref() == Some(name))
    }

    /// A duct of the air handler or one of its ends, under this name if that is free.
    fn handler_duct(&self, name: &str, length: f64) -> Duct {
        let mut section = self.new_section("t", Shape::rectangular_mm(300.0, 200.0), Point::new(length, 0.0));
        let mut names = UniqueNames::of(self);
        section.name = if names.claim(name) { name.to_owned() } else { names.next_like(name) };
        section.size = SizeState::Auto;
        section.into()
    }

    /// The casing has no friction, since the ratings of its parts stand for all that it loses.
    fn casing(&self, plan: &AirHandlerPlan, name: &str) -> Duct {
        let mut duct = self.handler_duct(name, 0.0);
        duct.section.length_basis = LengthBasis::Typed;
        duct.section.air_handler = Some(plan.name.clone());
        duct
    }

    /// Adds three ducts in line, from outdoors to the rooms. Returns the middle one, which has the fan.
    fn add_side(&mut self, plan: &AirHandlerPlan, direction: Direction, parts: &[PartId]) -> SectionId {
        let (across, [outdoor_name, own_name, fan_name]) = match direction {
            Direction::Supply => (0.0, ["outdoor air", "supply side", "Supply fan"]),
            Direction::Exhaust => (SIDE_GAP, ["exhaust air", "extract side", "Extract fan"]),
        };
        let nodes = [-HALF_LENGTH - END_LENGTH, -HALF_LENGTH, HALF_LENGTH, HALF_LENGTH + END_LENGTH].map(|along| {
            self.add_node(Node::new(Some((plan.centre + Point::new(along, across)).rounded()), plan.level))
        });

        let mut casing = self.casing(plan, own_name);
        casing.section.fittings = spread_out(parts, direction);
        casing.fit_fan(Source::DesignFlow, Fraction(if direction == Direction::Supply { 0.8 } else { 0.2 }));
        if let Some(fan) = &mut casing.section.fan {
            fan_name.clone_into(&mut fan.name);
        }
        let fan = self.insert(casing, [nodes[1], nodes[2]], direction);

        let outdoor =
            self.insert(self.handler_duct(outdoor_name, END_LENGTH), [nodes[1], nodes[0]], direction.opposite());
        self.joint_mut(fan, End::Near).in_line = Some([fan, outdoor]);

        let mut to_rooms = self.handler_duct(&UniqueNames::of(self).next_in_series("t"), END_LENGTH);
        if !self.is_on_plan() {
            to_rooms.operation = usual_operation();
        }
        let to_rooms = self.insert(to_rooms, [nodes[2], nodes[3]], direction);
        self.joint_mut(fan, End::Far).in_line = Some([fan, to_rooms]);
        fan
    }

    /// Joins the extract fan's outlet to the supply side's inlet, and gives both outdoor ends a damper. The intake gets
    /// a design flow, which is the outdoor air that is wanted. It starts at half of a new outlet's flow.
    fn add_mixing_duct(&mut self, plan: &AirHandlerPlan, supply_fan: SectionId, extract_fan: SectionId) {
        let damper = Some(Damper { blades: Blades::Opposed, ..Damper::USUAL });
        for fan in [supply_fan, extract_fan] {
            let Some((outdoor, _)) = self.meeting(fan, End::Near).find(|&(id, _)| id != fan) else { continue };
            self[outdoor].damper = damper;
            if fan == supply_fan {
                self.operation_mut(outdoor).design = usual_operation().design.map(|flow| flow * 0.5);
            }
        }
        let mut duct = self.casing(plan, "mixing damper");
        duct.section.damper = damper;
        let nodes = [supply_fan, extract_fan].map(|fan| self.node_id(fan, End::Near));
        self.insert(duct, nodes, Direction::Exhaust);
    }
}

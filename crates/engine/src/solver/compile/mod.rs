//! Turns a system into a circuit. The system must be valid, and have no gaps.
//!
//! | File | Its step |
//! |---|---|
//! | `cuts` | Decides which ducts to cut, so that only trees are left |
//! | `order` | Numbers the pieces of duct breadth first, as slots |
//! | `junctions` | Chooses the formula for each leg of each junction |
//! | `piece` | Turns the length, the fittings and the wall of a piece into numbers |
//! | `mesh` | Joins the trees again by cut edges |

mod cuts;
pub mod junctions;
mod mesh;
mod order;
mod piece;

use std::sync::Arc;

use airsplit_model::network::{ControlKind, End, FanControl, LossBasis, Network, PartKind, Source, System, SystemId};
use airsplit_model::physics::friction::{BATCH, StraightDuctBatch};
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Flow, Size};
use cuts::NetworkCuts;
use junctions::JunctionGeometry;
use order::SlotOrder;
use piece::PieceCompiler;
use strum::IntoEnumIterator;

use super::building::rooms::RoomNetwork;
use super::circuit::Circuit;
use super::circuit::fans::CircuitFan;
use super::circuit::leakage::LeakingWalls;
use super::circuit::open::OpenSlots;
use super::circuit::parts::{Junction, SlotParts};
use super::circuit::regulated::RegulatedBranches;
use super::circuit::throttles::Throttle;
use super::losses::element::LossElement;
use crate::solver::circuit::Flap;

impl Circuit {
    /// None for a system with no fan.
    pub fn compile(system: &System) -> Option<Self> {
        let mut circuit = Self::without_controls(system, system.shared.separator_law)?;
        circuit.place_controls(system);
        Some(circuit)
    }

    fn place_controls(&mut self, system: &System) {
        for id in system.network.ids() {
            for kind in ControlKind::iter() {
                if let Some((setting, _)) = system.network[id].control(kind) {
                    self.place_at(id, setting);
                }
            }
        }
        self.find_open();
    }

    /// Compiles a system as if it had no separator and no damper. None for a system with no fan.
    ///
    /// Place any controls, and then call [`Self::find_open`] before the first solve.
    pub fn without_controls(system: &System, separator_law: SeparatorLaw) -> Option<Self> {
        let Some((rooms, neighbours)) = RoomNetwork::of(system) else {
            return Self::alone(system, separator_law, None);
        };
        let rooms = Arc::new(rooms);
        let mut circuit = Self::alone(system, separator_law, Some((system.joined.id, &rooms)))?;
        for (id, neighbour) in neighbours {
            let mut compiled = Self::alone(neighbour, neighbour.shared.separator_law, Some((Some(id), &rooms)))?;
            compiled.place_controls(neighbour);
            circuit.joined.as_mut()?.neighbours.push(Arc::new(compiled));
        }
        Some(circuit)
    }

    /// One system, without its controls and its neighbours. A joined system comes with its id and its rooms.
    fn alone(
        system: &System,
        separator_law: SeparatorLaw,
        joined: Option<(Option<SystemId>, &Arc<RoomNetwork>)>,
    ) -> Option<Self> {
        let network = &system.network;
        network.fans().next()?;

        let design_flows = network.design_flows();
        let order = SlotOrder::of(network, &NetworkCuts::of(network));
        let mut circuit = Self::without_parts(system, &order, &design_flows, separator_law);
        circuit.add_parts(system, &order, &design_flows);
        if !network.is_plain_tree() {
            circuit.add_mesh(network, &order);
        }
        circuit.regulated_branches = RegulatedBranches::of(&circuit, network);
        circuit.find_automatic_parts(system);

        let mut heights = Vec::new();
        if let Some(weather) = system.shared.weather() {
            heights = system.node_heights();
            let rise = |placed| PieceCompiler::new(system, circuit.air, placed, &design_flows).rise(&heights);
            circuit.fill_with_air(system, &weather, order.slots.iter().map(rise).collect());
        }
        if let Some((id, rooms)) = joined {
            circuit.enter_rooms(system, id, rooms, &heights);
        }
        if circuit.has_surroundings() {
            for slot in 0..circuit.len() {
                circuit.parts[slot].has_air_behind = true;
                circuit.elements[slot].update_coefficients(&circuit.parts[slot]);
            }
        }
        Some(circuit)
    }

    /// The trees and the fans, with nothing in the slots yet.
    fn without_parts(system: &System, order: &SlotOrder, design_flows: &[Flow], separator_law: SeparatorLaw) -> Self {
        let network = &system.network;
        let slot_count = order.slots.len();
        let mut main_slots = vec![0; network.id_bound()];
        for (slot, placed) in order.slots.iter().enumerate() {
            if placed.piece.is_main {
                main_slots[placed.piece.id.index()] = slot;
            }
        }
        let separator_table = match &system.shared.separator_table {
            Some(table) if separator_law == SeparatorLaw::Table => table.clone(),
            _ => SeparatorTable::paper(),
        };
        let air = system.shared.air.air();
        let fans = compile_fans(system, design_flows);

        Self {
            air,
            wind: air.dynamic_pressure(network.case.wind),
            design_flow: design_total(network, &fans),
            fans,
            ids: order.slots.iter().map(|placed| placed.piece.id).collect(),
            main_slots,
            parents: order.slots.iter().map(|placed| placed.parent).collect(),
            first_child: order.first_child.clone(),
            feeders: (0..slot_count).filter(|&slot| !order.children(slot).is_empty()).collect(),
            mesh: None,
            parts: Vec::with_capacity(slot_count),
            elements: Vec::with_capacity(slot_count),
            pipe_batches: vec![StraightDuctBatch::default(); slot_count.div_ceil(BATCH)],
            walls: system.shared.leakage.map(LeakingWalls::new),
            open: OpenSlots::not_yet_found(slot_count),
            installed_throttles: Vec::new(),
            throttles: Vec::new(),
            regulated_branches: RegulatedBranches::default(),
            has_gaining_tees: false,
            has_plates: false,
            row_tees: Vec::new(),
            sensors: Vec::new(),
            flaps: Vec::new(),
            columns: None,
            joined: None,
            feels_rooms: false,
            learnt: Arc::new(network.ids().filter_map(|id| Some((id, **network[id].learnt.as_ref()?))).collect()),
            separator_law,
            separator_table,
        }
    }

    /// Fills the slots in their order: first the roots, and then the legs of one junction after another.
    fn add_parts(&mut self, system: &System, order: &SlotOrder, design_flows: &[Flow]) {
        let network = &system.network;
        let air = self.air;
        for root in &order.slots[..self.tree_count()] {
            let piece = PieceCompiler::new(system, air, root, design_flows);
            self.push_slot(&piece, piece.parts(Junction::Root, None, Size::default()));
        }

        let mut ports = Vec::new();
        for (slot, feeder) in order.slots.iter().enumerate() {
            let legs = &order.slots[order.children(slot)];
            if legs.is_empty() {
                continue;
            }
            ports.clear();
            ports.extend(legs.iter().filter_map(|leg| leg.entry));
            let geometry = JunctionGeometry::of(network, feeder.bottom_port(), feeder.direction, &ports);
            for (leg, &port) in legs.iter().zip(&ports) {
                let piece = PieceCompiler::new(system, air, leg, design_flows);
                let id = leg.piece.id;
                let has_wall = port.leg == Leg::Branch && port.port.end == End::Near && network.wall_matters(id);
                let wall = if has_wall { Some(system.wall(id)) } else { None };
                let trunk_width = wall.unwrap_or_default().view_of(network[feeder.piece.id].shape).width();
                self.push_slot(&piece, piece.parts(geometry.junction_into(system, air, port), wall, trunk_width));
            }
        }
    }

    fn push_slot(&mut self, piece: &PieceCompiler<'_>, parts: SlotParts) {
        let slot = self.parts.len();
        self.parts.push(parts);
        self.elements.push(LossElement::of(&parts));
        self.pipe_batches[slot / BATCH].set(slot % BATCH, piece.straight_duct());
        self.has_gaining_tees |= may_gain_pressure(&parts);

        let common_design = self.parts[self.parent(slot)].design;
        if let Some(rule) = piece.throttle_rule(common_design) {
            self.installed_throttles.push(Throttle { slot, rule });
        }
        if let Some(walls) = &mut self.walls {
            walls.push(&parts, piece.wall());
        }
    }

    fn find_automatic_parts(&mut self, system: &System) {
        for id in system.network.ids() {
            let section = &system.network[id];
            let slot = self.slot(id);
            if section.has_sensor {
                self.sensors.push(slot);
            }
            if system.shared.has_part(section, PartKind::BackdraughtDamper) && !self.parts[slot].is_shut() {
                self.flaps.push(Flap { slot, open: self.parts[slot].fittings });
            }
        }
    }

    fn add_mesh(&mut self, network: &Network, order: &SlotOrder) {
        let mesh = mesh::join_trees(self, network, order);
        for slot in 0..self.len() {
            if mesh.is_meshed[slot] || self.is_root(slot) {
                self.alter(slot, |parts| parts.is_two_ended = true);
            }
        }
        self.mesh = Some(Arc::new(mesh));
    }
}

/// Whether the junction into a slot may have a negative loss even in ordinary flow.
fn may_gain_pressure(parts: &SlotParts) -> bool {
    parts.direction == Direction::Exhaust
        || matches!(parts.junction, Junction::Tee(tee) if tee.takeoff != Takeoff::Sharp || tee.is_bullhead())
}

fn compile_fans(system: &System, design_flows: &[Flow]) -> Vec<CircuitFan> {
    let network = &system.network;
    let has_several_fans = network.fans().nth(1).is_some();
    let mut fans = Vec::new();
    for section in network.fans() {
        let discharge = if network.direction(section) == Direction::Supply { End::Far } else { End::Near };
        let blows_into_open = network.is_bare_at(section, discharge) && system.shared.losses == LossBasis::Computed;
        let mut fan = CircuitFan {
            section,
            source: Source::DesignFlow,
            control: FanControl::AsSet,
            unused_curve: None,
            design: design_flows[section.index()],
            ducted_side: if blows_into_open { Direction::Exhaust } else { Direction::Supply },
            stated_flow: if has_several_fans { network.operation(section).design } else { None },
            expansion: 1.0,
            speed_share: network[section].learnt_laws().fan_speed.map_or(1.0, |share| share.0),
            outlet_area: network[section].area(),
        };
        fan.set_from(network);
        fans.push(fan);
    }
    fans
}

/// See [`Circuit::design_flow`]. A fan on a ring moves more or less than its outlets get, so its flow does not count.
fn design_total(network: &Network, fans: &[CircuitFan]) -> Flow {
    if let [only] = fans
        && !network.is_on_ring(only.section)
    {
        return only.design;
    }
    let [supply, exhaust] = [Direction::Supply, Direction::Exhaust].map(|direction| {
        let outlets = network.outlets().filter(|&id| network.direction(id) == direction);
        outlets.filter_map(|id| network.operation(id).design).sum::<Flow>()
    });
    Flow(supply.0.max(exhaust.0))
}

//! From a valid system with no gaps to a circuit.

use std::sync::Arc;

use super::batch::Batch;
use super::circuit::{Circuit, Drive, Wall};
use super::cut::{Cuts, Piece};
use super::losses::{Legs, Stretch};
use super::mesh::Mesh;
use super::parts::{Junction, Tail};
use crate::network::{ControlKind, End, Losses, Network, Port, SectionId, System};
use crate::physics::air::Air;
use crate::physics::friction::BATCH;
use crate::physics::separator::{SeparatorLaw, SeparatorTable};
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::{Direction, Leg};
use crate::units::Flow;

struct Builder<'a> {
    system: &'a System,
    design: Vec<Flow>,
    circuit: Circuit,
    /// By slot: the duct's end that lies at its bottom.
    bottoms: Vec<End>,
    halves: Vec<(usize, SectionId, End)>,
    walls: Vec<Wall>,
}

impl Builder<'_> {
    /// A root has no parent.
    fn push(&mut self, piece: Piece, direction: Direction, parent: Option<usize>, junction: Junction) {
        let (circuit, slot) = (&mut self.circuit, self.bottoms.len());
        let stretch =
            Stretch { system: self.system, air: circuit.air, piece, direction, design: self.design[piece.id.index()] };
        if piece.is_main {
            circuit.slots[piece.id.index()] = slot as u32;
        }
        circuit.has_gaining_tees |=
            direction == Direction::Exhaust || matches!(junction, Junction::Tee(tee) if tee.takeoff != Takeoff::Sharp);
        circuit.has_other_leaves |= matches!(piece.tail, Tail::Free | Tail::Tie);
        circuit.ids.push(piece.id);
        circuit.parents.push(parent.unwrap_or(slot) as u32);
        circuit.parts.push(
            stretch.parts(junction, parent.map(|parent| circuit.parts[parent].shape.width()).unwrap_or_default()),
        );
        circuit.regulators.extend(stretch.regulated_flow().map(|flow| (slot, flow)));
        if slot % BATCH == 0 {
            circuit.batches.push(Batch::default());
        }
        circuit.batches[slot / BATCH].pipes.set(slot % BATCH, stretch.pipe());
        circuit.alter(slot, |_| {});
        self.bottoms.push(piece.bottom);
        self.halves.extend(piece.half.map(|end| (slot, piece.id, end)));
        self.walls.extend(self.system.shared.leakage.map(|_| stretch.wall()));
    }

    fn grow_trees(&mut self, cuts: &Cuts<'_>) {
        let network: &Network = &self.system.network;
        cuts.roots().into_iter().for_each(|(piece, direction)| self.push(piece, direction, None, Junction::Source));
        let (mut slot, mut ports): (usize, Vec<(Leg, Port)>) = (0, Vec::new());
        while slot < self.circuit.len() {
            self.circuit.first_child.push(self.circuit.len() as u32);
            if self.circuit.parts[slot].tail == Tail::Junction {
                let (common, direction) = (
                    Port { section: self.circuit.ids[slot], end: self.bottoms[slot] },
                    self.circuit.parts[slot].direction,
                );
                ports.clear();
                ports.extend(
                    network
                        .ports_with(common)
                        .filter(|&port| port != common)
                        .map(|port| (network.leg_at(port, common), port)),
                );
                ports.sort_unstable_by_key(|&(leg, port)| (leg == Leg::Run, port.section));
                let legs: Legs = Legs::of(network, common, direction, &ports);
                for &leg in &ports {
                    self.push(
                        cuts.leg(leg.1),
                        direction,
                        Some(slot),
                        legs.junction(self.system, self.circuit.air, leg),
                    );
                }
            }
            slot += 1;
        }
        self.circuit.first_child.push(slot as u32);
    }

    fn tie(&mut self) {
        let circuit: &mut Circuit = &mut self.circuit;
        let mut mesh: Mesh = Mesh::of(circuit, &self.system.network, &self.halves);
        for slot in 0..circuit.len() {
            if mesh.is_core(slot) || circuit.is_root(slot) {
                circuit.alter(slot, |parts| parts.is_two_ended = true);
            }
        }
        mesh.order_columns(circuit);
        circuit.mesh = Some(Arc::new(mesh));
    }
}

fn drives(system: &System, design: &[Flow]) -> Vec<Drive> {
    let network: &Network = &system.network;
    let drive = |section: SectionId| -> Option<Drive> {
        let discharge: End = if network.direction(section) == Direction::Supply { End::Far } else { End::Near };
        let is_bare: bool = network.is_bare_at(section, discharge) && system.shared.losses == Losses::Computed;
        Some(Drive {
            section,
            source: network[section].rare.fan.as_ref()?.source.clone(),
            design: design[section.index()],
            outlet: network[section].shape.area(),
            ducted: if is_bare { Direction::Exhaust } else { Direction::Supply },
        })
    };
    network.fans().filter_map(drive).collect()
}

impl Circuit {
    /// None for a system with no fan.
    pub fn compile(system: &System) -> Option<Self> {
        let mut circuit: Self = Self::without_controls(system, system.shared.separator_law)?;
        for id in system.network.ids() {
            for (setting, _) in ControlKind::ALL.into_iter().filter_map(|kind| system.network[id].control(kind)) {
                circuit.place_at(id, setting);
            }
        }
        circuit.find_open();
        Some(circuit)
    }

    /// As if the system had no separator or damper. Call [`Self::find_open`] once any controls are placed.
    pub fn without_controls(system: &System, law: SeparatorLaw) -> Option<Self> {
        let network: &Network = &system.network;
        let (air, design, count): (Air, Vec<Flow>, usize) =
            (system.shared.air.air(), network.design_flows(), network.len());
        let fans: Vec<Drive> = drives(system, &design);
        let side_total = |direction: Direction| -> f64 {
            network
                .outlets()
                .filter(|&id| network.direction(id) == direction)
                .filter_map(|id| network[id].outlet.design)
                .sum::<Flow>()
                .0
        };
        let design_flow: Flow = match fans.as_slice() {
            [] => return None,
            [only] if !network.is_on_ring(only.section) => only.design,
            _ => Flow(side_total(Direction::Supply).max(side_total(Direction::Exhaust))),
        };
        let circuit = Self {
            ids: Vec::with_capacity(count),
            slots: vec![0; network.id_bound()],
            parents: Vec::with_capacity(count),
            first_child: Vec::with_capacity(count + 1),
            batches: Vec::with_capacity(count.div_ceil(BATCH)),
            parts: Vec::with_capacity(count),
            open: Vec::new(),
            open_leaves: Vec::new(),
            open_outlets: Vec::new(),
            has_other_leaves: false,
            shut: Vec::new(),
            regulators: Vec::new(),
            walls: None,
            mesh: None,
            design_flow,
            has_gaining_tees: false,
            law,
            table: system
                .shared
                .separator_table
                .clone()
                .filter(|_| law == SeparatorLaw::Table)
                .unwrap_or_else(SeparatorTable::paper),
            air,
            fans,
            wind: air.dynamic_pressure(system.wind),
        };
        let cuts: Cuts<'_> = Cuts::of(network);
        let mut builder = Builder {
            system,
            design,
            circuit,
            bottoms: Vec::with_capacity(count),
            halves: Vec::new(),
            walls: Vec::new(),
        };
        builder.grow_trees(&cuts);
        builder.circuit.open = vec![true; builder.circuit.len()];
        if !cuts.is_plain() {
            builder.tie();
        }
        Some(Self { walls: system.shared.leakage.map(|class| (class, builder.walls.into())), ..builder.circuit })
    }
}

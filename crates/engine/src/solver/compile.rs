//! From a valid system with no gaps to a circuit.

use std::ops::Range;
use std::sync::Arc;

use airsplit_model::network::{ControlKind, End, Losses, Network, Port, SectionId, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::friction::BATCH;
use airsplit_model::physics::separator::{SeparatorLaw, SeparatorTable};
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::threads::Threads;
use airsplit_model::units::{Flow, Size};
use strum::IntoEnumIterator;

use super::batch::Batch;
use super::circuit::{Circuit, Drive};
use super::cut::{Cuts, Piece};
use super::element::Element;
use super::losses::{Legs, Stretch};
use super::mesh::Mesh;
use super::parts::{Junction, Parts, Tail};
use super::regulated::RegulatedBranches;
use super::rules::Throttle;
use super::wall::Wall;

/// Slots that one thread takes at a time.
const BLOCK: usize = 16 * BATCH;

/// What a slot holds, and how it meets its parent.
#[derive(Clone, Copy)]
struct Place {
    piece: Piece,
    direction: Direction,
    /// With the duct's end that lies at the junction. None for a root.
    leg: Option<(Leg, End)>,
}

impl Place {
    fn bottom(self) -> Port {
        Port { section: self.piece.id, end: self.piece.bottom }
    }

    fn leg(self) -> Option<(Leg, Port)> {
        self.leg.map(|(leg, end)| (leg, Port { section: self.piece.id, end }))
    }
}

/// The slots, breadth first.
struct Order {
    places: Vec<Place>,
    parents: Vec<u32>,
    first_child: Vec<u32>,
}

impl Order {
    fn of(network: &Network, cuts: &Cuts<'_>) -> Self {
        let roots = cuts.roots().into_iter().map(|(piece, direction)| Place { piece, direction, leg: None });
        let mut places: Vec<Place> = Vec::with_capacity(network.len());
        places.extend(roots);
        let (mut parents, mut first_child): (Vec<u32>, Vec<u32>) = ((0..places.len() as u32).collect(), Vec::new());
        let mut ports: Vec<(Leg, Port)> = Vec::new();
        while let Some(&place) = places.get(first_child.len()) {
            let slot = first_child.len() as u32;
            first_child.push(places.len() as u32);
            if place.piece.tail != Tail::Junction {
                continue;
            }
            let common = place.bottom();
            ports.clear();
            ports.extend(
                network
                    .ports_with(common)
                    .filter(|&port| port != common)
                    .map(|port| (network.leg_at(port, common), port)),
            );
            ports.sort_unstable_by_key(|&(leg, port)| (leg == Leg::Run, port.section));
            for &(leg, port) in &ports {
                places.push(Place { piece: cuts.leg(port), leg: Some((leg, port.end)), ..place });
                parents.push(slot);
            }
        }
        first_child.push(places.len() as u32);
        Self { places, parents, first_child }
    }

    fn halves(&self) -> Vec<(usize, SectionId, End)> {
        self.places.iter().enumerate().filter_map(|(slot, it)| Some((slot, it.piece.id, it.piece.half?))).collect()
    }
}

/// What some neighbouring slots are made of.
#[derive(Default)]
struct Filling {
    parts: Vec<Parts>,
    batches: Vec<Batch>,
    throttles: Vec<Throttle>,
    walls: Vec<Wall>,
}

impl Filling {
    fn with_capacity(slots: usize) -> Self {
        Self { parts: Vec::with_capacity(slots), batches: Vec::with_capacity(slots.div_ceil(BATCH)), ..Self::default() }
    }

    /// `slots` start with a batch.
    fn of(system: &System, air: Air, design: &[Flow], order: &Order, slots: Range<usize>) -> Self {
        let (network, mut filling) = (&system.network, Self::with_capacity(slots.len()));
        let (mut known, mut ports) = (None::<(usize, Legs)>, Vec::new());
        for slot in slots {
            let (place @ Place { piece, direction, .. }, parent) = (order.places[slot], order.parents[slot] as usize);
            let (mut junction, mut trunk) = (Junction::Source, Size::default());
            if let Some(leg) = place.leg() {
                let common = order.places[parent].bottom();
                known.take_if(|(known, _)| *known != parent);
                let (_, legs) = known.get_or_insert_with(|| {
                    let siblings = order.first_child[parent] as usize..order.first_child[parent + 1] as usize;
                    ports.clear();
                    ports.extend(order.places[siblings].iter().filter_map(|it| it.leg()));
                    (parent, Legs::of(network, common, direction, &ports))
                });
                (junction, trunk) = (legs.junction(system, air, leg), network[common.section].shape.width());
            }
            let stretch = Stretch { system, air, piece, direction, design: design[piece.id.index()] };
            let (parts, at) = (stretch.parts(junction, trunk), filling.parts.len());
            if at % BATCH == 0 {
                filling.batches.push(Batch::default());
            }
            filling.batches[at / BATCH].pipes.set(at % BATCH, stretch.pipe());
            filling.batches[at / BATCH].set(at % BATCH, Element::of(&parts));
            filling.parts.push(parts);
            let common = design[order.places[parent].piece.id.index()];
            filling.throttles.extend(stretch.rule(common).map(|rule| Throttle { slot, rule }));
            filling.walls.extend(system.shared.leakage.map(|_| stretch.wall()));
        }
        filling
    }

    fn append(&mut self, mut more: Self) {
        self.parts.append(&mut more.parts);
        self.batches.append(&mut more.batches);
        self.throttles.append(&mut more.throttles);
        self.walls.append(&mut more.walls);
    }
}

fn may_gain(parts: &Parts) -> bool {
    parts.direction == Direction::Exhaust
        || matches!(parts.junction, Junction::Tee(tee) if tee.takeoff != Takeoff::Sharp)
}

fn drives(system: &System, design: &[Flow]) -> Vec<Drive> {
    let network = &system.network;
    let drive = |section: SectionId| -> Option<Drive> {
        let discharge = if network.direction(section) == Direction::Supply { End::Far } else { End::Near };
        let is_bare = network.is_bare_at(section, discharge) && system.shared.losses == Losses::Computed;
        Some(Drive {
            section,
            source: network.source(section)?,
            design: design[section.index()],
            stated: network.operation(section).design.filter(|_| network.fans().nth(1).is_some()),
            outlet: network[section].shape.area(),
            ducted: if is_bare { Direction::Exhaust } else { Direction::Supply },
        })
    };
    network.fans().filter_map(drive).collect()
}

impl Circuit {
    /// None for a system with no fan.
    pub fn compile(system: &System) -> Option<Self> {
        let mut circuit = Self::without_controls(system, system.shared.separator_law)?;
        for id in system.network.ids() {
            for (setting, _) in ControlKind::iter().filter_map(|kind| system.network[id].control(kind)) {
                circuit.place_at(id, setting);
            }
        }
        circuit.find_open();
        Some(circuit)
    }

    /// As if the system had no separator or damper. Call [`Self::find_open`] once any controls are placed.
    pub fn without_controls(system: &System, law: SeparatorLaw) -> Option<Self> {
        let network = &system.network;
        network.fans().next()?;
        let (air, threads) = (system.shared.air.air(), Threads::for_sections(network.len()));
        let cut_and_order = || {
            let cuts = Cuts::of(network);
            (Order::of(network, &cuts), cuts.is_plain())
        };
        let ((order, is_plain), design) = threads.both(cut_and_order, || network.design_flows());
        let fans = drives(system, &design);
        let side_total = |direction: Direction| -> f64 {
            network
                .outlets()
                .filter(|&id| network.direction(id) == direction)
                .filter_map(|id| network.operation(id).design)
                .sum::<Flow>()
                .0
        };
        let design_flow = match fans.as_slice() {
            [only] if !network.is_on_ring(only.section) => only.design,
            _ => Flow(side_total(Direction::Supply).max(side_total(Direction::Exhaust))),
        };
        let (count, mut has_gaining_tees) = (order.places.len(), false);
        let (mut filling, mut slots) = (Filling::with_capacity(count), vec![0; network.id_bound()]);
        threads.in_order(
            0..count,
            BLOCK,
            || (),
            |(), slots| Filling::of(system, air, &design, &order, slots),
            |more| {
                has_gaining_tees |= more.parts.iter().any(may_gain);
                filling.append(more);
            },
        );
        for (place, slot) in order.places.iter().zip(0..).filter(|(place, _)| place.piece.is_main) {
            slots[place.piece.id.index()] = slot;
        }
        let halves = order.halves();
        let mut circuit = Self {
            ids: order.places.iter().map(|place| place.piece.id).collect(),
            slots,
            parents: order.parents,
            first_child: order.first_child,
            forks: Vec::new(),
            batches: filling.batches,
            parts: filling.parts,
            open: vec![true; count],
            open_leaves: Vec::new(),
            open_outlets: Vec::new(),
            has_other_leaves: order.places.iter().any(|place| matches!(place.piece.tail, Tail::Free | Tail::Tie)),
            built_in: filling.throttles,
            throttles: Vec::new(),
            regulated_branches: Arc::default(),
            stretches_before: Vec::new(),
            all_leaves: Vec::new(),
            walls: system.shared.leakage.map(|class| (class, filling.walls.into())),
            mesh: None,
            design_flow,
            has_gaining_tees,
            law,
            table: system
                .shared
                .separator_table
                .clone()
                .filter(|_| law == SeparatorLaw::Table)
                .unwrap_or_else(SeparatorTable::paper),
            air,
            fans,
            wind: air.dynamic_pressure(system.network.case.wind),
        };
        if !is_plain {
            circuit.tie(network, &halves);
        }
        circuit.regulated_branches = Arc::new(RegulatedBranches::of(&circuit, network));
        Some(circuit)
    }

    fn tie(&mut self, network: &Network, halves: &[(usize, SectionId, End)]) {
        let mut mesh = Mesh::of(self, network, halves);
        for slot in 0..self.len() {
            if mesh.is_core(slot) || self.is_root(slot) {
                self.parts[slot].is_two_ended = true;
                // Only a shut one's element depends on that.
                if !self.element(slot).resistance.forward.is_finite() {
                    self.alter(slot, |_| {});
                }
            }
        }
        mesh.order_columns(self);
        self.mesh = Some(Arc::new(mesh));
    }
}

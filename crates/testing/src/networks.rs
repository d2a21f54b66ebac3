//! Seeded random networks, with rings and up to three fans.

use std::f64::consts::FRAC_PI_4;
use std::ops::RangeInclusive;

use airsplit_model::network::{
    AssembledNetwork, Duct, DuctFan, End, FlowSign, Node, NodeList, NodeListRow, Section, Shared, Source, System,
};
use airsplit_model::physics::fan::{Fan, FanCurve, FanPoint, PressureKind};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Angle, Flow, Length, Pressure, Quantity, Size, UnitSystem};
use fastrand::Rng;

use super::trees::{TreeKind, between, either_direction, random_tree};

/// The system of [`RandomNetwork::random`]. Its fans may run off their curves, and its outlets far from their design
/// flows.
pub fn random_network(seed: u64, outlets: RangeInclusive<usize>, kind: TreeKind) -> System {
    RandomNetwork::random(seed, outlets, kind).system()
}

/// One row of a [`RandomNetwork`].
#[derive(Clone)]
struct ListedDuct {
    duct: Duct,
    nodes: [usize; 2],
    /// Supply if the air moves from the first node to the second.
    direction: Direction,
    leg: Option<Leg>,
    /// The flow that the duct was sized for, in m³/s.
    flow: f64,
}

/// A network as a list of ducts between numbered nodes. In a listing that is not shuffled, the first fan comes first.
#[derive(Clone)]
pub struct RandomNetwork {
    rows: Vec<ListedDuct>,
    node_count: usize,
}

/// A node that a further duct can be joined to.
struct RingTap {
    node: usize,
    /// The flow in the duct beside it, in m³/s.
    flow: f64,
}

impl RandomNetwork {
    /// A tree with at least two outlets, to which one to four rings and up to two more fans are added.
    ///
    /// An even seed gives a supply system, and an odd seed an exhaust system.
    pub fn random(seed: u64, outlets: RangeInclusive<usize>, kind: TreeKind) -> Self {
        let tree = random_tree(seed, outlets, kind, either_direction(seed));
        let mut random = Rng::with_seed(!seed);
        // Some draws make no system: two fans may hold the flow of one path, or a junction may have two runs.
        loop {
            let listing = Self::draw(&mut random, &tree);
            if listing.assemble().problems.is_empty() && listing.system().gaps().is_empty() {
                return listing;
            }
        }
    }

    /// The same ducts in another order. About half of those with no fan and no open end are also turned round.
    pub fn shuffled(&self, seed: u64) -> Self {
        let mut listing = self.clone();
        let mut random = Rng::with_seed(seed);
        random.shuffle(&mut listing.rows);
        for row in &mut listing.rows {
            let may_turn = row.duct.section.fan.is_none() && row.nodes.iter().all(|&node| self.is_junction(node));
            if may_turn && random.bool() {
                row.direction = row.direction.opposite();
            }
        }
        listing
    }

    pub fn system(&self) -> System {
        let system = System::new(self.assemble().network, Shared::default());
        assert_eq!(system.problems(UnitSystem::Si), []);
        system
    }

    /// Assembles the ducts as a schedule lists them: each from the node where its air comes from.
    fn assemble(&self) -> AssembledNetwork {
        let mut list = NodeList::default();
        let mut listed_nodes = vec![None; self.node_count];
        for mut row in self.rows.iter().cloned() {
            if row.direction == Direction::Exhaust {
                row.nodes.reverse();
                if let Some(fan) = &mut row.duct.section.fan {
                    fan.position.0 = 1.0 - fan.position.0;
                }
            }
            let nodes = row.nodes.map(|node| *listed_nodes[node].get_or_insert_with(|| list.add_node(Node::default())));
            let legs = [row.leg, None];
            list.add(NodeListRow {
                duct: row.duct,
                nodes,
                direction: Direction::Supply,
                counting: FlowSign::WithAir,
                legs,
            });
        }
        list.finish_schedule()
    }

    fn draw(random: &mut Rng, tree: &System) -> Self {
        let mut listing = Self::of_tree(tree);
        for _ in 0..random.usize(1..=4) {
            listing.add_ring(random);
        }

        let source = random_source(random, listing.rows[0].flow);
        let has_intake = random.bool();
        if has_intake {
            listing.add_intake(random);
        }
        listing.rows[0].duct.fit_fan(source, if has_intake { DuctFan::HALFWAY } else { DuctFan::AT_START });

        for _ in 0..random.usize(..3) {
            listing.add_fan(random);
        }
        listing
    }

    fn of_tree(tree: &System) -> Self {
        let network = &tree.network;
        let flows = network.design_flows();
        let mut rows = Vec::new();
        for id in network.walk() {
            rows.push(ListedDuct {
                duct: network.duct(id),
                nodes: End::BOTH.map(|end| network.node_id(id, end).index()),
                direction: network.direction(id),
                leg: network.leg(id),
                flow: flows[id.index()].0,
            });
        }
        Self { rows, node_count: network.node_bound() }
    }

    /// Adds a cross-connection, or a ring main that serves outlets of its own.
    fn add_ring(&mut self, random: &mut Rng) {
        let start = self.tap(random);
        let end = self.tap(random);
        let outlets = if start.node == end.node || random.bool() { random.usize(1..=5) } else { 0 };
        let flow = start.flow.min(end.flow) * between(random, 0.3, 1.0) + 0.02 * outlets as f64;

        let mut ring = Vec::new();
        let mut from = start.node;
        for _ in 0..outlets {
            let tee = self.add_node();
            let room = self.add_node();
            let design = between(random, 60.0, 300.0) / 3600.0;
            ring.push(self.add_duct(random, [from, tee], flow));
            let outlet = self.add_duct(random, [tee, room], design);
            self.rows[outlet].duct.operation.design = Some(Flow(design).storable());
            self.rows[outlet].leg = Some(Leg::Branch);
            from = tee;
        }
        ring.push(self.add_duct(random, [from, end.node], flow));

        let shape = self.rows[ring[0]].duct.section.shape;
        for row in ring {
            self.rows[row].duct.section.shape = shape;
        }
    }

    /// Adds a duct on the first fan's other side. Half of the time, two more ducts join at its start.
    fn add_intake(&mut self, random: &mut Rng) {
        let ListedDuct { nodes: [fan_inlet, _], flow, .. } = self.rows[0];
        let start = self.add_node();
        self.add_duct(random, [start, fan_inlet], flow);
        for _ in 0..2 * random.usize(..2) {
            let outside = self.add_node();
            self.add_duct(random, [outside, start], flow / 2.0);
        }
    }

    fn add_fan(&mut self, random: &mut Rng) {
        let ListedDuct { nodes: [fan_inlet, fan_outlet], flow: total, .. } = self.rows[0];
        let row = match random.u8(..4) {
            // In parallel with the first fan.
            0 => {
                let start = if self.is_junction(fan_inlet) { fan_inlet } else { self.add_node() };
                self.add_duct(random, [start, fan_outlet], total / 2.0)
            }
            // In series with the first fan.
            1 => {
                let middle = self.add_node();
                self.rows[0].nodes[1] = middle;
                self.add_duct(random, [middle, fan_outlet], total)
            }
            // Anywhere, with an intake of its own.
            2 => {
                let tap = self.tap(random);
                let outside = self.add_node();
                self.add_duct(random, [outside, tap.node], tap.flow)
            }
            // As a booster in a duct that is there.
            _ => self.row_without_fan(random),
        };
        let source = random_source(random, self.rows[row].flow);
        self.rows[row].duct.fit_fan(source, DuctFan::HALFWAY);
    }

    /// Makes a new tee in some duct. Now and then it takes the junction at that duct's start instead.
    fn tap(&mut self, random: &mut Rng) -> RingTap {
        let row = self.row_without_fan(random);
        let ListedDuct { nodes: [near, _], flow, .. } = self.rows[row];
        let node = if self.is_junction(near) && random.u8(..5) == 0 { near } else { self.split(random, row) };
        RingTap { node, flow }
    }

    /// Parts a duct in two, and returns the node between the pieces. The new piece is the one on the fan's side.
    fn split(&mut self, random: &mut Rng, row: usize) -> usize {
        let old = self.rows[row].clone();
        let middle = self.add_node();
        let added = self.add_duct(random, [old.nodes[0], middle], old.flow);
        self.rows[added].duct.section.shape = old.duct.section.shape;
        self.rows[added].duct.section.inlet = old.duct.section.inlet;
        self.rows[added].leg = old.leg;

        self.rows[row].nodes[0] = middle;
        self.rows[row].leg = Some(Leg::Run);
        middle
    }

    fn row_without_fan(&self, random: &mut Rng) -> usize {
        loop {
            let row = random.usize(1..self.rows.len());
            if self.rows[row].duct.section.fan.is_none() {
                return row;
            }
        }
    }

    fn is_junction(&self, node: usize) -> bool {
        self.rows.iter().filter(|row| row.nodes.contains(&node)).count() > 1
    }

    fn add_node(&mut self) -> usize {
        self.node_count += 1;
        self.node_count - 1
    }

    /// Adds a round duct for this flow, and returns its row. Its nodes are listed going away from the first fan.
    fn add_duct(&mut self, random: &mut Rng, nodes: [usize; 2], flow: f64) -> usize {
        let velocity = between(random, 2.0, 8.0);
        let diameter = Size((flow / velocity / FRAC_PI_4).sqrt()).storable();
        let mut section = Section::new(format!("n{}", self.rows.len()), Shape::Round { diameter });
        section.length = Length(between(random, 0.5, 15.0)).storable();
        section.inlet.angle = Angle([90.0, 90.0, 45.0][random.usize(..3)]);
        self.rows.push(ListedDuct { duct: section.into(), nodes, direction: self.rows[0].direction, leg: None, flow });
        self.rows.len() - 1
    }
}

/// A held flow, a held pressure or a fan curve, for roughly this flow in m³/s.
fn random_source(random: &mut Rng, rough_flow: f64) -> Source {
    let flow = rough_flow * between(random, 0.6, 1.3);
    let pressure = between(random, 40.0, 300.0);
    match random.u8(..4) {
        0 => Source::Flow(Flow(flow).storable()),
        1 => Source::Pressure(Pressure(pressure).storable()),
        _ => random_curve(random, flow, pressure),
    }
}

/// A falling parabola through this duty. One curve in five has a hump.
fn random_curve(random: &mut Rng, flow: f64, pressure: f64) -> Source {
    let shut_off = if random.u8(..5) == 0 { 1.1 } else { 1.33 };
    let mut points = Vec::new();
    for (flow_share, pressure_share) in [(0.0, shut_off), (0.5, 1.25), (1.0, 1.0), (1.5, 0.58), (2.0, 0.0)] {
        let flow = Flow(flow_share * flow).storable();
        let pressure = Pressure(pressure_share * pressure).storable();
        points.push((FanPoint { flow, pressure }, None));
    }
    Source::Fan(Fan::new(FanCurve::new(points, PressureKind::Total).unwrap()))
}

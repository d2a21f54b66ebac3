//! Seeded random networks, with rings and up to three fans.

use std::ops::RangeInclusive;

use airsplit_model::network::{
    Assembled, Counting, Duct, DuctFan, End, Link, Node, NodeList, Section, Shared, Source, System,
};
use airsplit_model::physics::fan::{Fan, FanCurve, FanPoint, PressureKind};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::{Angle, Flow, Length, Pressure, Quantity, Size, Units};
use fastrand::Rng;

use super::trees::{Kind, between, either_direction, random_tree};

#[derive(Clone)]
struct Row {
    duct: Duct,
    nodes: [usize; 2],
    /// Supply if its air moves from its first node to its second.
    direction: Direction,
    leg: Option<Leg>,
    /// What it was sized for, in m³/s.
    flow: f64,
}

/// A network as a list of nodes gives it.
#[derive(Clone)]
pub struct Listing {
    rows: Vec<Row>,
    nodes: usize,
}

/// A falling parabola about this duty, which now and then has a hump.
fn curve(random: &mut Rng, flow: f64, pressure: f64) -> Source {
    let shut_off = if random.u8(..5) == 0 { 1.1 } else { 1.33 };
    let points = [(0.0, shut_off), (0.5, 1.25), (1.0, 1.0), (1.5, 0.58), (2.0, 0.0)].map(|(q, p)| {
        (FanPoint { flow: Flow(q * flow).storable(), pressure: Pressure(p * pressure).storable() }, None)
    });
    Source::Fan(Fan::new(FanCurve::new(points.to_vec(), PressureKind::Total).unwrap()))
}

fn source(random: &mut Rng, flow: f64) -> Source {
    let (flow, pressure) = (flow * between(random, 0.6, 1.3), between(random, 40.0, 300.0));
    match random.u8(..4) {
        0 => Source::Flow(Flow(flow).storable()),
        1 => Source::Pressure(Pressure(pressure).storable()),
        _ => curve(random, flow, pressure),
    }
}

impl Listing {
    fn node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    /// A round duct for this flow, listed away from the first fan.
    fn add(&mut self, random: &mut Rng, nodes: [usize; 2], flow: f64) -> usize {
        let diameter = Size((flow / between(random, 2.0, 8.0) / std::f64::consts::FRAC_PI_4).sqrt()).storable();
        let mut section = Section::new(format!("n{}", self.rows.len()), Shape::Round { diameter });
        section.length = Length(between(random, 0.5, 15.0)).storable();
        section.inlet.angle = Angle([90.0, 90.0, 45.0][random.usize(..3)]);
        self.rows.push(Row { duct: section.into(), nodes, direction: self.rows[0].direction, leg: None, flow });
        self.rows.len() - 1
    }

    /// Parts a duct in two, and returns the node between. The new piece is the one on the fan's side.
    fn split(&mut self, random: &mut Rng, row: usize) -> usize {
        let (middle, Row { nodes, flow, leg, .. }) = (self.node(), self.rows[row].clone());
        let (added, old) = (self.add(random, [nodes[0], middle], flow), self.rows[row].duct.section.clone());
        let new = &mut self.rows[added];
        (new.duct.section.shape, new.duct.section.inlet, new.leg) = (old.shape, old.inlet, leg);
        (self.rows[row].nodes[0], self.rows[row].leg) = (middle, Some(Leg::Run));
        middle
    }

    fn plain_row(&self, random: &mut Rng) -> usize {
        std::iter::repeat_with(|| random.usize(1..self.rows.len()))
            .find(|&row| self.rows[row].duct.section.fan.is_none())
            .unwrap()
    }

    /// A new tee, or now and then a junction that is there, with the flow nearby.
    fn tap(&mut self, random: &mut Rng) -> (usize, f64) {
        let row = self.plain_row(random);
        let Row { nodes: [near, _], flow, .. } = self.rows[row];
        let is_joint = self.rows.iter().filter(|row| row.nodes.contains(&near)).count() > 1;
        (if is_joint && random.u8(..5) == 0 { near } else { self.split(random, row) }, flow)
    }

    /// A cross-connection, or a ring main that serves outlets of its own.
    fn add_ring(&mut self, random: &mut Rng) {
        let [(start, first), (end, second)] = [(); 2].map(|()| self.tap(random));
        let outlets = if start == end || random.bool() { random.usize(1..=5) } else { 0 };
        let flow = first.min(second) * between(random, 0.3, 1.0) + 0.02 * outlets as f64;
        let (mut from, mut ring) = (start, Vec::new());
        for _ in 0..outlets {
            let (tee, room, design) = (self.node(), self.node(), between(random, 60.0, 300.0) / 3600.0);
            ring.push(self.add(random, [from, tee], flow));
            let outlet = self.add(random, [tee, room], design);
            (self.rows[outlet].duct.operation.design, self.rows[outlet].leg) =
                (Some(Flow(design).storable()), Some(Leg::Branch));
            from = tee;
        }
        ring.push(self.add(random, [from, end], flow));
        let shape = self.rows[ring[0]].duct.section.shape;
        ring.into_iter().for_each(|row| self.rows[row].duct.section.shape = shape);
    }

    /// Ducts on the first fan's other side: one, or two that join.
    fn add_intake(&mut self, random: &mut Rng) {
        let Row { nodes: [inlet, _], flow, .. } = self.rows[0];
        let start = self.node();
        self.add(random, [start, inlet], flow);
        for _ in 0..2 * random.usize(..2) {
            let outside = self.node();
            self.add(random, [outside, start], flow / 2.0);
        }
    }

    fn add_fan(&mut self, random: &mut Rng) {
        let Row { nodes: [inlet, outlet], flow: total, .. } = self.rows[0];
        let has_intake = self.rows[1..].iter().any(|row| row.nodes.contains(&inlet));
        let row = match random.u8(..4) {
            // In parallel.
            0 => {
                let start = if has_intake { inlet } else { self.node() };
                self.add(random, [start, outlet], total / 2.0)
            }
            // In series.
            1 => {
                let middle = self.node();
                self.rows[0].nodes[1] = middle;
                self.add(random, [middle, outlet], total)
            }
            // With an intake of its own, anywhere.
            2 => {
                let ((tee, flow), outside) = (self.tap(random), self.node());
                self.add(random, [outside, tee], flow)
            }
            // A booster.
            _ => self.plain_row(random),
        };
        let source = source(random, self.rows[row].flow);
        self.rows[row].duct.fit_fan(source, DuctFan::HALFWAY);
    }

    fn draw(random: &mut Rng, tree: &System) -> Self {
        let (network, flows) = (&tree.network, tree.network.design_flows());
        let row = |id| Row {
            duct: network.duct(id),
            nodes: End::BOTH.map(|end| network.node_id(id, end).index()),
            direction: network.direction(id),
            leg: network.leg(id),
            flow: flows[id.index()].0,
        };
        let mut listing = Self { rows: network.walk().into_iter().map(row).collect(), nodes: network.node_bound() };
        (0..random.usize(1..=4)).for_each(|_| listing.add_ring(random));
        let source = source(random, listing.rows[0].flow);
        listing.rows[0].duct.fit_fan(source.clone(), DuctFan::AT_START);
        if random.bool() {
            listing.add_intake(random);
            listing.rows[0].duct.fit_fan(source, DuctFan::HALFWAY);
        }
        (0..random.usize(..3)).for_each(|_| listing.add_fan(random));
        listing
    }

    /// A tree of that many outlets, at least two, with one to four rings and one to three fans. Even seeds supply air.
    pub fn random(seed: u64, outlets: RangeInclusive<usize>, kind: Kind) -> Self {
        let (tree, mut random) = (random_tree(seed, outlets, kind, either_direction(seed)), Rng::with_seed(!seed));
        // Two fans that hold the flow of one path make no system, and nor do two runs from one junction.
        std::iter::repeat_with(|| Self::draw(&mut random, &tree))
            .find(|it| it.assemble().problems.is_empty() && it.system().gaps().is_empty())
            .unwrap()
    }

    /// The same ducts in another order, and about half of those with no fan and no open end the other way round.
    pub fn shuffled(&self, seed: u64) -> Self {
        let (mut listing, mut random) = (self.clone(), Rng::with_seed(seed));
        random.shuffle(&mut listing.rows);
        let is_joint = |node: usize| self.rows.iter().filter(|row| row.nodes.contains(&node)).count() > 1;
        for row in listing
            .rows
            .iter_mut()
            .filter(|row| row.duct.section.fan.is_none() && row.nodes.into_iter().all(is_joint) && random.bool())
        {
            row.direction = row.direction.opposite();
        }
        listing
    }

    /// As a schedule gives it: each duct from where its air comes.
    fn assemble(&self) -> Assembled {
        let (mut list, mut nodes) = (NodeList::default(), vec![None; self.nodes]);
        for Row { mut duct, nodes: mut ends, direction, leg, .. } in self.rows.iter().cloned() {
            if direction == Direction::Exhaust {
                ends.reverse();
                duct.section.fan.iter_mut().for_each(|fan| fan.position.0 = 1.0 - fan.position.0);
            }
            let nodes = ends.map(|end| *nodes[end].get_or_insert_with(|| list.add_node(Node::default())));
            list.add(Link {
                duct,
                nodes,
                direction: Direction::Supply,
                counting: Counting::WithAir,
                legs: [leg, None],
            });
        }
        list.finish_schedule()
    }

    pub fn system(&self) -> System {
        let system = System::new(self.assemble().network, Shared::default());
        assert_eq!(system.problems(Units::Si), []);
        system
    }
}

/// The system of [`Listing::random`]. Its fans may run off their curves, and its outlets far from their design flows.
pub fn random_network(seed: u64, outlets: RangeInclusive<usize>, kind: Kind) -> System {
    Listing::random(seed, outlets, kind).system()
}

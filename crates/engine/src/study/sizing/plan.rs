//! Chooses the shapes of all sections at given flows. Every list here is indexed by [`SectionId::index`].
//!
//! A pass from the outlets inward gives each section its cheapest shape, so that a duct knows how large its legs are. A
//! pass from the fan outward then fits each section to the duct before it.

use std::collections::{BTreeMap, HashMap};

use airsplit_model::network::{End, Network, SectionId, SizeState, SizingMethod, SizingRules, System};
use airsplit_model::physics::air::Air;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::units::{Flow, Velocity};

use super::choice::{SectionToSize, can_regain};
use super::findings::SizingFinding;
use super::standard_shapes::{LeastSize, StandardShapes, can_feed};

/// Ducts that run this fast may well carry dust. ACGIH's transport velocities start at 10 m/s.
const TRANSPORT_VELOCITY: Velocity = Velocity(10.0);

/// Which sections may get another size.
#[derive(Clone, Copy)]
pub enum SizingScope {
    /// Only the sections whose sizes follow their flows.
    Automatic,
    Unlocked,
}

pub struct SizePlan {
    pub shapes: Vec<Shape>,
    pub findings: BTreeMap<SizingFinding, Vec<SectionId>>,
}

impl SizePlan {
    pub fn of(
        system: &System,
        rules: &SizingRules,
        standard: &StandardShapes,
        scope: SizingScope,
        flows: &[Flow],
        turndowns: &[f64],
    ) -> Self {
        let network = &system.network;
        let ring_mains = ring_mains(network);
        let mut planner = SizePlanner {
            system,
            rules,
            standard,
            scope,
            air: system.shared.air.air(),
            flows: with_largest_flow_on_each_ring(flows, &ring_mains),
            turndowns,
            ring_mains,
            shapes: vec![Shape::STAND_IN; network.id_bound()],
            least_sizes: vec![LeastSize::default(); network.id_bound()],
        };

        let outward = network.walk();
        let mut resized = Vec::new();
        for &id in outward.iter().rev() {
            if planner.choose_cheapest_shape(id) {
                resized.push(id);
            }
        }
        resized.sort();
        planner.give_each_ring_one_size(&resized);

        let mut findings: BTreeMap<SizingFinding, Vec<SectionId>> = BTreeMap::new();
        for id in outward {
            planner.fit_to_feeder(id);
            for finding in planner.findings(id) {
                findings.entry(finding).or_default().push(id);
            }
        }
        Self { shapes: planner.shapes, findings }
    }
}

struct SizePlanner<'a> {
    system: &'a System,
    rules: &'a SizingRules,
    standard: &'a StandardShapes,
    scope: SizingScope,
    air: Air,
    /// The flows to size for.
    flows: Vec<Flow>,
    /// See [`super::cases::turndowns`].
    turndowns: &'a [f64],
    ring_mains: Vec<Option<usize>>,
    shapes: Vec<Shape>,
    /// The size that each section needs in order to feed its legs.
    least_sizes: Vec<LeastSize>,
}

impl SizePlanner<'_> {
    fn section_to_size(&self, id: SectionId) -> SectionToSize<'_> {
        let flow = self.flows[id.index()];
        let section = SectionToSize {
            system: self.system,
            rules: self.rules,
            shapes: self.standard,
            air: self.air,
            id,
            flow,
            slowest_flow: flow,
            least_size: self.least_sizes[id.index()],
        };
        match self.turndowns.get(id.index()) {
            Some(&share) => section.also_serving(flow * share),
            None => section,
        }
    }

    /// A duct that carries no air keeps its size.
    fn may_change(&self, id: SectionId) -> bool {
        let state = self.system.network[id].size;
        let is_in_scope = match self.scope {
            SizingScope::Automatic => state == SizeState::Auto,
            SizingScope::Unlocked => state != SizeState::Locked,
        };
        is_in_scope && self.flows[id.index()].0 != 0.0
    }

    /// The duct that a section may be no larger than. Past a place where the air of two fans joins, a section carries
    /// more than the duct before it, and has no such duct.
    fn feeder(&self, id: SectionId) -> Option<SectionId> {
        self.system.network.parent(id).filter(|parent| self.flows[parent.index()] >= self.flows[id.index()] * 0.999)
    }

    /// Gives a section its cheapest shape, and makes room for it in its feeder. Returns false if the section has to
    /// keep the shape that it was drawn with.
    fn choose_cheapest_shape(&mut self, id: SectionId) -> bool {
        let cheapest = if self.may_change(id) { self.section_to_size(id).cheapest_shape() } else { None };
        let shape = cheapest.unwrap_or(self.system.network[id].shape);
        self.shapes[id.index()] = shape;

        if let Some(feeder) = self.feeder(id) {
            if cheapest.is_some() && shape.profile() == Profile::Rectangular {
                let own_least_size = self.least_sizes[id.index()];
                self.least_sizes[feeder.index()].add_reshapable_leg(shape.area(), own_least_size);
            } else {
                self.least_sizes[feeder.index()].add_leg(shape);
            }
        }
        cheapest.is_some()
    }

    /// Gives each of the `resized` ducts on a ring main the largest shape of its profile on that ring.
    fn give_each_ring_one_size(&mut self, resized: &[SectionId]) {
        let mut groups: HashMap<(usize, usize), Vec<usize>> = HashMap::new();
        for index in resized.iter().map(|id| id.index()) {
            if let Some(ring) = self.ring_mains[index] {
                groups.entry((ring, self.shapes[index].profile() as usize)).or_default().push(index);
            }
        }
        for members in groups.into_values() {
            let mut largest = self.shapes[members[0]];
            for &index in &members {
                if self.shapes[index].area() > largest.area() {
                    largest = self.shapes[index];
                }
            }
            for index in members {
                self.shapes[index] = largest;
            }
        }
    }

    fn fit_to_feeder(&mut self, id: SectionId) {
        if let Some(feeder) = self.feeder(id)
            && self.may_change(id)
            && self.ring_mains[id.index()].is_none()
        {
            let cheapest = self.shapes[id.index()];
            self.shapes[id.index()] =
                self.section_to_size(id).final_shape(cheapest, self.shapes[feeder.index()], self.flows[feeder.index()]);
        }
    }

    fn findings(&self, id: SectionId) -> Vec<SizingFinding> {
        let network = &self.system.network;
        let rules = self.rules;
        let section = self.section_to_size(id);
        let old = network[id].shape;
        let new = self.shapes[id.index()];

        let mut findings = Vec::new();
        if self.may_change(id) {
            if !section.is_within_limits(new) {
                findings.push(SizingFinding::OverLimit);
            }
            if self.ring_mains[id.index()].is_some() {
                findings.push(SizingFinding::OnRingMain);
            }
            if rules.method == SizingMethod::StaticRegain && !network.is_outlet(id) && !can_regain(network, id) {
                findings.push(SizingFinding::NoRegain);
            }
        }
        if section.flow.0 > 0.0 && !section.is_fast_enough(new) {
            findings.push(SizingFinding::TooSlow);
        }
        if new.profile() != old.profile() {
            findings.push(SizingFinding::MadeRectangular);
        }
        if rules.max_height.is_some_and(|most| new.height().0 > most.0 + 1e-9) {
            findings.push(SizingFinding::TooHigh);
        }
        if self.feeder(id).is_some_and(|feeder| !can_feed(self.shapes[feeder.index()], new)) {
            findings.push(SizingFinding::LargerThanFeeder);
        }
        let is_slowed =
            section.flow / old.area() > TRANSPORT_VELOCITY && section.flow / new.area() < TRANSPORT_VELOCITY;
        if is_slowed && rules.least_velocity.is_none() {
            findings.push(SizingFinding::SlowedBelowTransport);
        }
        findings
    }
}

/// For each section, the number of the ring main that it belongs to. A ring that passes through a fan is no ring main.
fn ring_mains(network: &Network) -> Vec<Option<usize>> {
    let zone_of_node = network.zones(|id| !network.is_on_ring(id));
    let ring_of = |id: SectionId| zone_of_node[network.node_id(id, End::Near).index()];
    let rings_with_fans: Vec<usize> = network.fans().filter(|&fan| network.is_on_ring(fan)).map(ring_of).collect();

    let mut mains = vec![None; network.id_bound()];
    for id in network.ids() {
        if network.is_on_ring(id) && !rings_with_fans.contains(&ring_of(id)) {
            mains[id.index()] = Some(ring_of(id));
        }
    }
    mains
}

/// Every duct of a ring main is sized for the largest flow on that ring.
fn with_largest_flow_on_each_ring(flows: &[Flow], ring_mains: &[Option<usize>]) -> Vec<Flow> {
    let mut largest_flows = HashMap::new();
    for (&flow, ring) in flows.iter().zip(ring_mains) {
        if let Some(ring) = ring {
            let largest = largest_flows.entry(ring).or_insert(flow);
            largest.0 = largest.0.max(flow.0);
        }
    }
    flows.iter().zip(ring_mains).map(|(&flow, ring)| ring.map_or(flow, |ring| largest_flows[&ring])).collect()
}

//! Settles which two ducts are in line at each node, where a file left that open.

use crate::network::{End, Fault, Network, Port, Problem, SectionId, SizeState};
use crate::physics::tee::Leg;
use crate::units::Flow;

pub struct Assembled {
    pub network: Network,
    pub problems: Vec<Problem>,
    pub choices: RunChoices,
}

/// What was decided where a file left the run open.
#[derive(Default)]
pub struct RunChoices {
    /// Taken as the run for being the largest.
    pub largest: Vec<SectionId>,
    /// Sections at whose end the largest legs tie, so that none is the run.
    pub tied: Vec<SectionId>,
}

/// The duct that the run would be in line with, unless two others are marked as runs.
fn anchor(network: &Network, first: Port, marked: &impl Fn(Port) -> Option<Leg>) -> Port {
    let area = |port: Port| network[port.section].shape.area().0;
    let leads = |lone: &Port| match marked(*lone) {
        Some(leg) => leg == Leg::Run,
        None => {
            network
                .ports_with(first)
                .filter(|&port| {
                    area(port) > area(*lone) * (1.0 + 1e-9)
                        || (network.is_on_ring(port.section)
                            && !network.is_on_ring(lone.section)
                            && area(port) >= area(*lone))
                })
                .count()
                < 2
        }
    };
    network.lone_port(first).filter(leads).unwrap_or(first)
}

impl Assembled {
    /// The largest leg that may be the run is the run; while one has no size, that with the most of the design `flows`.
    /// Where the largest tie, it is the one on the same ring, or none.
    fn choose_run(
        &mut self,
        first: Port,
        legs: &mut Vec<Port>,
        flows: &[Flow],
        marked: &impl Fn(Port) -> Option<Leg>,
    ) -> Option<[SectionId; 2]> {
        let network = &self.network;
        let common = anchor(network, first, marked);
        legs.clear();
        legs.extend(network.ports_with(first).filter(|&port| port != common));
        legs.sort_unstable_by_key(|port| port.section);
        let mut runs = legs.iter().filter(|&&port| marked(port) == Some(Leg::Run)).map(|port| port.section);
        if let Some(run) = runs.next() {
            let others: Vec<SectionId> = runs.collect();
            if let &[other] = others.as_slice()
                && (marked(common) == Some(Leg::Branch) || (network.is_on_ring(run) && network.is_on_ring(other)))
            {
                return Some([run, other]);
            }
            let cause =
                || Fault::SecondRun { run: network[run].name.clone(), trunk: network[common.section].name.clone() };
            self.problems.extend(others.into_iter().map(|id| Problem::at(id, cause())));
            return Some([common.section, run]);
        }
        let open = legs
            .iter()
            .filter(|&&port| marked(port).is_none() && network.inlet(port).separator.is_none())
            .map(|port| port.section);
        let lacks_size = open.clone().any(|id| network[id].size == SizeState::Missing);
        // Sums do not tell how a ring shares its air, and it will get one size all round, so its ducts tie.
        let area = |id: SectionId| match (lacks_size, network.is_on_ring(id)) {
            (true, true) => f64::MAX,
            (true, false) => flows[id.index()].0.abs(),
            (false, _) => network[id].shape.area().0,
        };
        let goes_round = |id: SectionId| network.is_on_ring(id) && network.is_on_ring(common.section);
        let most = open.clone().map(area).fold(0.0, f64::max);
        let largest = open.clone().filter(|&id| area(id) >= most * (1.0 - 1e-9));
        let has_ring = largest.clone().any(goes_round);
        let mut best = largest.filter(|&id| goes_round(id) == has_ring);
        let run = best.next()?;
        if best.next().is_some() {
            self.choices.tied.push(common.section);
            return None;
        }
        self.choices.largest.extend(open.clone().nth(1).map(|_| run));
        Some([common.section, run])
    }

    /// `marked` tells what the file says of each port. The network must be arranged.
    pub(crate) fn choose_runs(&mut self, marked: impl Fn(Port) -> Option<Leg>) {
        let (mut is_done, mut legs) = (vec![false; self.network.node_bound()], Vec::new());
        let lacks_sizes = self.network.ids().any(|id| self.network[id].size == SizeState::Missing);
        let flows: Vec<Flow> = if lacks_sizes { self.network.design_flows() } else { Vec::new() };
        for section in self.network.ids().collect::<Vec<SectionId>>() {
            for end in [End::Far, End::Near] {
                if self.network.is_open_at(section, end)
                    || std::mem::replace(&mut is_done[self.network.node_id(section, end).index()], true)
                {
                    continue;
                }
                let first = self.network.first_port(Port { section, end });
                self.network.joint_mut(section, end).in_line = self.choose_run(first, &mut legs, &flows, &marked);
            }
        }
    }
}

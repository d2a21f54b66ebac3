//! Settles which two ducts are in line at each node, where a file leaves that open.

use crate::network::{DuctEnd, End, Fault, Network, Problem, SectionId, SizeState};
use crate::physics::tee::Leg;
use crate::units::Flow;

/// The network that a file's rows make, with what was wrong with them and what they left open.
pub struct AssembledNetwork {
    pub network: Network,
    pub problems: Vec<Problem>,
    pub choices: RunChoices,
}

/// What was decided where a file did not say which leg is the run.
#[derive(Default)]
pub struct RunChoices {
    /// The legs that were taken as the run because they are the largest.
    pub largest: Vec<SectionId>,
    /// The sections at whose end the largest legs are equal, so that none of them is the run.
    pub tied: Vec<SectionId>,
}

/// The end that a run would be in line with. `marked` tells what the file says of each end.
///
/// That is the `first` end from the fan, except where several streams join into one other duct or part from it. That
/// duct is then taken, unless it is marked as a branch, or two larger ducts pass it.
fn trunk_port(network: &Network, first: DuctEnd, marked: &impl Fn(DuctEnd) -> Option<Leg>) -> DuctEnd {
    let Some(lone) = network.lone_opposite_port(first) else { return first };
    let area = |port: DuctEnd| network[port.section].shape.area().0;
    let outranks_lone = |&port: &DuctEnd| {
        let is_passing_ring = network.is_on_ring(port.section) && !network.is_on_ring(lone.section);
        area(port) > area(lone) * (1.0 + 1e-9) || (is_passing_ring && area(port) >= area(lone))
    };
    let is_trunk = match marked(lone) {
        Some(leg) => leg == Leg::Run,
        None => network.ports_with(first).filter(outranks_lone).count() < 2,
    };
    if is_trunk { lone } else { first }
}

impl AssembledNetwork {
    pub(super) fn new(network: Network, problems: Vec<Problem>) -> Self {
        Self { network, problems, choices: RunChoices::default() }
    }

    /// `marked` tells what the file says of each end. The network must be arranged.
    pub(super) fn choose_runs(&mut self, marked: impl Fn(DuctEnd) -> Option<Leg>) {
        let lacks_sizes = self.network.sections().any(|section| section.size == SizeState::Missing);
        let flows = if lacks_sizes { self.network.design_flows() } else { Vec::new() };

        let mut is_done = vec![false; self.network.node_bound()];
        for section in self.network.id_list() {
            for end in [End::Far, End::Near] {
                let node = self.network.node_index(section, end);
                if is_done[node] || self.network.is_open_at(section, end) {
                    continue;
                }
                is_done[node] = true;
                let first = self.network.first_port(DuctEnd { section, end });
                self.network.joint_mut(section, end).in_line = self.ducts_in_line(first, &flows, &marked);
            }
        }
    }

    /// The two ducts that are in line at one node, if any are.
    fn ducts_in_line(
        &mut self,
        first: DuctEnd,
        flows: &[Flow],
        marked: &impl Fn(DuctEnd) -> Option<Leg>,
    ) -> Option<[SectionId; 2]> {
        let network = &self.network;
        let trunk = trunk_port(network, first, marked);
        let mut marked_runs = Vec::new();
        let mut candidates = Vec::new();
        for port in network.ports_with(first).filter(|&port| port != trunk) {
            match marked(port) {
                Some(Leg::Run) => marked_runs.push(port.section),
                None if network.inlet(port).separator.is_none() => candidates.push(port.section),
                Some(Leg::Branch) | None => {}
            }
        }
        marked_runs.sort_unstable();

        let Some((&run, further_runs)) = marked_runs.split_first() else {
            let run = self.largest_leg(trunk.section, &candidates, flows)?;
            return Some([trunk.section, run]);
        };

        // Two runs are in line with each other where a branch feeds them, as it feeds a ring.
        if let &[other] = further_runs
            && (marked(trunk) == Some(Leg::Branch) || (network.is_on_ring(run) && network.is_on_ring(other)))
        {
            return Some([run, other]);
        }
        for &id in further_runs {
            let cause = Fault::SecondRun { run: network[run].name.clone(), trunk: network[trunk.section].name.clone() };
            self.problems.push(Problem::at(id, cause));
        }
        Some([trunk.section, run])
    }

    /// The largest candidate. While any candidate has no size, their design `flows` are compared instead. Among equals,
    /// a candidate on the trunk's ring wins, and otherwise none does.
    fn largest_leg(&mut self, trunk: SectionId, candidates: &[SectionId], flows: &[Flow]) -> Option<SectionId> {
        let network = &self.network;
        let lacks_size = candidates.iter().any(|&id| network[id].size == SizeState::Missing);
        let size = |id: SectionId| {
            if !lacks_size {
                network[id].shape.area().0
            } else if network.is_on_ring(id) {
                // Sums do not tell how a ring shares its air. It will get one size all round, so its ducts tie.
                f64::MAX
            } else {
                flows[id.index()].0.abs()
            }
        };

        let most = candidates.iter().map(|&id| size(id)).fold(0.0, f64::max);
        let mut largest = candidates.to_vec();
        largest.retain(|&id| size(id) >= most * (1.0 - 1e-9));
        if network.is_on_ring(trunk) && largest.iter().any(|&id| network.is_on_ring(id)) {
            largest.retain(|&id| network.is_on_ring(id));
        }

        match largest[..] {
            [] => None,
            [run] => {
                if candidates.len() > 1 {
                    self.choices.largest.push(run);
                }
                Some(run)
            }
            _ => {
                self.choices.tied.push(trunk);
                None
            }
        }
    }
}

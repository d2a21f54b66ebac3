//! The flow that each duct is sized for: the most that it carries in any case. Lists are indexed by
//! [`SectionId::index`].

use airsplit_model::network::{CaseRole, Network, SizingRules, System};
use airsplit_model::note::Note;
use airsplit_model::units::{Flow, count_of};

use crate::study::checks::limits::slowest_duct;
use crate::study::{Failure, design};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizedCases {
    /// Every case that runs.
    All,
    InForce,
}

/// `flows_in` gives each duct's flow in one case. The result is the flow of one tube.
pub fn sizing_flows(
    system: &System,
    cases: SizedCases,
    flows_in: impl Fn(&System) -> Result<Vec<Flow>, Failure>,
) -> Result<Vec<Flow>, Failure> {
    let in_force = system.shared.case_index;
    let cases = if cases == SizedCases::All { system.shared.running_cases() } else { in_force..in_force + 1 };
    let network = &system.network;
    let mut largest = vec![Flow(0.0); network.id_bound()];
    for case in cases {
        let mut flows = flows_in(&system.in_case(case))?;
        // "Any N of these" says itself how many run at once.
        if system.shared.case_at(case).role != CaseRole::Combination {
            apply_simultaneity(network, &mut flows);
        }
        raise(&mut largest, &flows);
    }
    // A first case that never runs still gives the total of which a simultaneity is a share.
    if system.shared.running_cases().start > 0 {
        let totals = system.in_case(0).network.design_flows();
        for id in network.ids() {
            let share = network[id].simultaneity.unwrap_or_default();
            largest[id.index()].0 = largest[id.index()].0.max(totals[id.index()].0.abs() * share.0);
        }
    }
    for id in network.ids() {
        largest[id.index()].0 /= network[id].construction.tubes;
    }
    Ok(largest)
}

/// Each duct's smallest flow in a case in which it carries air, as a share of its largest. Only a least velocity needs
/// these, and without one the list is empty.
pub fn turndowns(system: &System, rules: &SizingRules, cases: SizedCases) -> Vec<f64> {
    if rules.least_velocity.is_none() || cases == SizedCases::InForce || !system.shared.has_several_cases() {
        return Vec::new();
    }
    let largest = system.largest_design_flows();
    let mut shares = vec![1.0; largest.len()];
    for case in system.shared.running_cases() {
        for (index, flow) in system.in_case(case).network.design_flows().into_iter().enumerate() {
            if flow.0 > 0.0 {
                shares[index] = f64::min(shares[index], flow / largest[index]);
            }
        }
    }
    shares
}

fn raise(largest: &mut [Flow], flows: &[Flow]) {
    for (largest, flow) in largest.iter_mut().zip(flows) {
        largest.0 = largest.0.max(flow.0);
    }
}

/// A main is never sized for less than one of the ducts that it feeds.
fn apply_simultaneity(network: &Network, flows: &mut [Flow]) {
    for id in network.walk().into_iter().rev() {
        if let Some(share) = network[id].simultaneity
            && let Some(largest_leg) = network.legs(id).map(|(leg, _)| flows[leg.index()].0).reduce(f64::max)
        {
            let total = flows[id.index()].0;
            flows[id.index()].0 = (total * share.0).max(largest_leg.min(total));
        }
    }
}

/// Names the case and the duct in which the air is slowest, if that is below the least velocity.
pub fn slow_cases_note(system: &System, rules: &SizingRules) -> Option<Note> {
    let least = rules.least_velocity.filter(|_| system.shared.has_several_cases())?;
    let mut slow = Vec::new();
    for case in system.shared.running_cases() {
        if let Some(duct) = design(&system.in_case(case)).ok().as_ref().and_then(slowest_duct)
            && duct.velocity < least * 0.995
        {
            slow.push((case, duct));
        }
    }
    let &(case, duct) = slow.iter().min_by(|(_, a), (_, b)| a.velocity.0.total_cmp(&b.velocity.0))?;
    let text = format!(
        "The air is slower than the least velocity in {}, so dust may settle. It is slowest in {} in \"{}\", at {:.0}% \
         of that velocity. Keep more outlets open there, or raise the velocity limit to allow a smaller duct.",
        count_of(slow.len(), "case"),
        system.network[duct.section].name,
        system.shared.case_at(case).name,
        100.0 * (duct.velocity / least)
    );
    Some(Note::warning(Some(duct.section), text))
}

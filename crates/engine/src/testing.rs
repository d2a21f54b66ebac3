//! Checks a solve against the conservation laws, from what it reports of each section.

use airsplit_model::network::{End, Network, Port, SectionId, Source, System};
use airsplit_model::physics::tee::Direction;
pub use airsplit_testing::*;

use crate::solver::Solved;

/// What a section's fan adds at the reported flow, by its curve or its setting. One that holds a flow must have it.
fn rise(solved: &Solved, id: SectionId, largest_flow: f64) -> f64 {
    let Some(fan) = solved.circuit.fans.iter().position(|drive| drive.section == id) else { return 0.0 };
    let duty = solved.solution.duties[fan];
    match &solved.circuit.fans[fan].source {
        Source::Pressure(pressure) => pressure.0,
        Source::Fan(_) => solved.circuit.installed(fan).unwrap().pressure(duty.flow).0.0,
        Source::Flow(held) => {
            assert!((duty.flow - *held).0.abs() <= 1e-7 * largest_flow, "{duty:?} does not hold {held:?}");
            duty.pressure.0
        }
        Source::DesignFlow => duty.pressure.0,
    }
}

fn assert_mass_kept(network: &Network, solved: &Solved, largest_flow: f64) {
    // A duct's flow is reported at one place along it, so a node's sum may be off by what its ducts leak.
    let mut sums = vec![(0.0, 0.0); network.node_bound()];
    let ports = || network.ids().flat_map(|section| End::BOTH.map(|end| Port { section, end }));
    for port in ports() {
        let (sum, leaks) = &mut sums[network.node_id(port.section, port.end).index()];
        *sum += solved.flow(port.section).0 * if network.delivers(port) { 1.0 } else { -1.0 };
        let halves = (0..solved.solution.leaks.len()).filter(|&slot| solved.circuit.id(slot) == port.section);
        *leaks +=
            halves.map(|slot| solved.solution.leaks[slot].iter().map(|leak| leak.abs()).sum::<f64>()).sum::<f64>();
    }
    for Port { section, end } in ports().filter(|port| !network.is_open_at(port.section, port.end)) {
        let (sum, leaks) = sums[network.node_id(section, end).index()];
        assert!(sum.abs() <= leaks + 1e-7 * largest_flow, "{sum} m³/s go missing at {}", network[section].name);
    }
}

/// Mass is kept at every node, and the losses close round every ring and along every path from open air to open air.
#[track_caller]
pub fn assert_laws_hold(system: &System, solved: &Solved) {
    for id in system.network.ids() {
        let mut limits: Vec<&str> = Vec::new();
        solved.limits_passed(system, id, |limit| limits.push(limit));
        assert!(solved.explain(system, id).iter().filter_map(|loss| loss.out_of_range).eq(limits));
    }
    let network = &system.network;
    let largest_flow = network.ids().map(|id| solved.flow(id).0.abs()).fold(1e-3, f64::max);
    assert_mass_kept(network, solved, largest_flow);

    let mut pressures: Vec<Option<f64>> = vec![None; network.node_bound()];
    let (mut falls, mut scale) = (Vec::new(), 1e-3f64);
    for id in network.ids() {
        let result = solved.section(id);
        let parts = [result.junction, result.damper, result.outlet, Some(result.friction), Some(result.fittings)];
        let (loss, rise) = (parts.into_iter().flatten().map(|it| it.0).sum::<f64>(), rise(solved, id, largest_flow));
        scale = scale.max(loss.abs()).max(rise.abs());
        if result.flow.0 != 0.0 {
            let listed: f64 = solved.explain(system, id).iter().map(|loss| loss.pressure.0).sum();
            assert!((listed - loss).abs() <= 1e-9 * scale, "{} lists {listed} of {loss} Pa", network[id].name);
        }
        let along = if network.direction(id) == Direction::Supply { 1.0 } else { -1.0 };
        falls.push((id, End::BOTH.map(|end| network.node_id(id, end).index()), along * (loss - rise)));
        for end in End::BOTH.into_iter().filter(|&end| network.is_open_at(id, end)) {
            pressures[network.node_id(id, end).index()] = Some(0.0);
        }
    }
    while !falls.is_empty() {
        let waiting = falls.len();
        falls.retain(|&(id, [near, far], fall)| {
            match (pressures[near], pressures[far]) {
                (None, None) => return true,
                (Some(known), None) => pressures[far] = Some(known - fall),
                (None, Some(known)) => pressures[near] = Some(known + fall),
                (Some(near), Some(far)) => {
                    let gap = near - far - fall;
                    assert!(gap.abs() <= 1e-7 * scale, "{gap} of {scale} Pa are left open at {}", network[id].name);
                }
            }
            false
        });
        assert!(falls.len() < waiting, "some ducts have no way to the open air");
    }
}

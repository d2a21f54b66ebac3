//! Air may pass a duct on a ring in either direction, so the user is shown its flow and its losses as positive.

use airsplit_model::network::{End, FanControl, FlowSign, SectionId, System};
use airsplit_model::units::Pressure;

use crate::solver::Solved;
use crate::study::calculation::design;

/// A duct with a fan does have a right direction, even on a ring.
fn flows_against_drawing(system: &System, solved: &Solved, id: SectionId) -> bool {
    system.network.is_on_ring(id) && !system.network.has_fan(id) && solved.flow(id).0 < 0.0
}

/// The factor for showing a duct's flow and losses: −1 on a ring where the air goes against the direction in which the
/// duct was drawn, and otherwise 1.
pub fn shown_sign(system: &System, solved: &Solved, id: SectionId) -> f64 {
    if flows_against_drawing(system, solved, id) { -1.0 } else { 1.0 }
}

/// The loss between the fan and the further end of a duct, following the air.
pub fn shown_path_loss(system: &System, solved: &Solved, id: SectionId) -> Pressure {
    let path = solved.path_loss(id) + standby_pressure(solved);
    if flows_against_drawing(system, solved, id) { path - solved.section(id).loss() } else { path }
}

/// Makes each duct of a drawn ring count its flow as positive in the direction that the air takes at design. This
/// gives the signs in the tables that scripts read. A ring from a list of named nodes keeps the signs of its rows.
pub fn count_ring_flows_along_air(system: &mut System) {
    let network = &system.network;
    let drawn_ring_ducts: Vec<SectionId> =
        network.ids().filter(|&id| network.is_on_ring(id) && network.node_name(id, End::Near).is_none()).collect();
    if drawn_ring_ducts.is_empty() {
        return;
    }

    let Ok(sums) = design(system) else { return };
    for id in drawn_ring_ducts {
        let counting = if flows_against_drawing(system, &sums, id) { FlowSign::AgainstAir } else { FlowSign::WithAir };
        system.network.set_counting(id, counting);
    }
}

/// Paths start at the first fan. While that stands still beside a fan that runs, they start at that fan's pressure.
fn standby_pressure(solved: &Solved) -> Pressure {
    let duties = &solved.solution.duties;
    if solved.circuit.fans[0].control != FanControl::Stopped || duties[0].flow.0 > 0.0 {
        return Pressure(0.0);
    }
    Pressure(duties.iter().map(|duty| duty.pressure.0).fold(0.0, f64::max))
}

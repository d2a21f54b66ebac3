//! A duct on a ring has no right way for its air, so people are shown its flow and its losses as positive.

use airsplit_model::network::{Counting, End, SectionId, System};
use airsplit_model::units::Pressure;

use crate::solver::Solved;

/// −1 for a duct on a ring whose air goes against the way that it was drawn, and otherwise 1. A way round through a fan
/// does have a right way.
pub fn shown_sign(system: &System, solved: &Solved, id: SectionId) -> f64 {
    let network = &system.network;
    if network.is_on_ring(id) && !network.has_fan(id) && solved.flow(id).0 < 0.0 { -1.0 } else { 1.0 }
}

/// All loss between the fan and the duct's other end, the way that its air goes.
pub fn shown_path(system: &System, solved: &Solved, id: SectionId) -> Pressure {
    if shown_sign(system, solved, id) < 0.0 { solved.path(id) - solved.section(id).loss() } else { solved.path(id) }
}

/// Makes the ducts of drawn rings count their flow by the way that it goes at design, for the tables that scripts read.
/// A list of nodes keeps the signs that its rows gave.
pub fn count_rings_with_air(system: &mut System) {
    let network = &system.network;
    let is_drawn = |&id: &SectionId| network.is_on_ring(id) && network.node_name(id, End::Near).is_none();
    let ring_ducts: Vec<SectionId> = network.ids().filter(is_drawn).collect();
    if ring_ducts.is_empty() {
        return;
    }
    let Ok(sums) = super::design(system) else { return };
    for id in ring_ducts {
        let counting = if shown_sign(system, &sums, id) < 0.0 { Counting::AgainstAir } else { Counting::WithAir };
        system.network.set_counting(id, counting);
    }
}

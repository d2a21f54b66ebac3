//! The path along the trunk to its last outlet, and the losses of a path by their cause.

use airsplit_model::network::{Network, SectionId, System};
use airsplit_model::units::Pressure;

use crate::solver::Solved;

/// The first duct on the side of the fan that has more terminals.
pub fn trunk_start(system: &System) -> Option<SectionId> {
    let network = &system.network;
    let side = system.kind();
    network.ids().find(|&id| network.parent(id).is_none() && network.direction(id) == side).or(network.root())
}

/// The outlet that is reached by following the runs from the section `from`.
pub fn trunk_end(network: &Network, solved: &Solved, from: SectionId) -> SectionId {
    let mut section = from;
    while let Some(next) = next_along_trunk(network, solved, section) {
        section = next;
    }
    section
}

/// The trunk goes on through the run. Where there is no run, or the run gets no air, it takes the branch with most air.
fn next_along_trunk(network: &Network, solved: &Solved, section: SectionId) -> Option<SectionId> {
    if let Some(run) = network.run(section)
        && network.ring_closed_by(run).is_none()
        && (solved.design(run).0 > 0.0 || solved.design(section).0 == 0.0)
    {
        return Some(run);
    }
    let branches = network.branches(section).filter(|&branch| network.ring_closed_by(branch).is_none());
    branches
        .max_by(|&a, &b| solved.design(a).0.total_cmp(&solved.design(b).0).then(network[a].name.cmp(&network[b].name)))
}

/// The losses of a path, added up by their cause.
#[derive(Clone, Copy, Debug, Default)]
pub struct LossesByCause {
    pub friction: Pressure,
    pub fittings: Pressure,
    pub junctions: Pressure,
    pub dampers: Pressure,
    pub outlet: Pressure,
}

impl LossesByCause {
    pub const NAMES: [&str; 5] = ["Friction", "Fittings", "Tees and separators", "Dampers", "Open end"];

    /// Adds up the losses between the fan and `outlet`.
    pub(crate) fn along(network: &Network, solved: &Solved, outlet: SectionId) -> Self {
        let mut sum = Self::default();
        for section in network.toward_source(outlet) {
            let result = solved.section(section);
            sum.friction = sum.friction + result.friction;
            sum.fittings = sum.fittings + result.fittings;
            sum.junctions = sum.junctions + result.junction.unwrap_or_default();
            sum.dampers = sum.dampers + result.damper.unwrap_or_default();
            sum.outlet = sum.outlet + result.outlet.unwrap_or_default();
        }
        sum
    }

    /// The losses in the order of [`Self::NAMES`].
    pub fn values(&self) -> [Pressure; 5] {
        [self.friction, self.fittings, self.junctions, self.dampers, self.outlet]
    }
}

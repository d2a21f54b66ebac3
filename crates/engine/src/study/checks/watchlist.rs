//! The few sections that the checks must look at, besides the outlets.
//!
//! The window keeps this list while a control is dragged, since reading every section of a large project would take
//! most of a frame.

use airsplit_model::network::spacing::plate_clearance;
use airsplit_model::network::{LossBasis, Section, SectionId, System};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Flow, Pressure, Size};

use crate::solver::Circuit;

#[derive(Clone, Debug, Default)]
pub struct Watchlist {
    /// The sections that have a site reading or a site correction.
    pub surveyed: Vec<SectionId>,
    /// The branches that an index run leaves out. They are no real outlets of the building.
    pub(crate) unlisted_branches: Vec<SectionId>,
    pub(super) long_plates: Vec<LongPlate>,
    /// Each section that has rated parts, with the least of their rated flows.
    pub(super) rated_flows: Vec<(SectionId, Flow)>,
    /// Each section that has a regulator, with the regulator's least pressure drop.
    pub(super) regulators: Vec<(SectionId, Pressure)>,
    pub(super) is_from_building_model: bool,
    /// Whether the system is from a building model, and none of its outlets has the loss of a terminal.
    pub(super) lacks_terminal_losses: bool,
}

/// A separator's plate that is longer than the free duct behind its hinge.
#[derive(Clone, Copy, Debug)]
pub(super) struct LongPlate {
    pub branch_slot: usize,
    pub free_length: Size,
}

impl Watchlist {
    /// The separators are taken from `circuit`, because a comparison tries separators that the system does not have.
    pub fn of(system: &System, circuit: &Circuit) -> Self {
        let network = &system.network;
        let mut list = Self { surveyed: system.sections_with_site_data(), ..Self::default() };

        for slot in 0..circuit.len() {
            let parts = circuit.parts(slot);
            if parts.gate().is_some()
                && let Some(free_length) = plate_clearance(network, circuit.id(slot))
                && free_length < parts.plate_length
            {
                list.long_plates.push(LongPlate { branch_slot: slot, free_length });
            }
        }

        for id in network.ids() {
            if let Some(rated) = system.rated_flows(id).min_by(|a, b| a.0.total_cmp(&b.0)) {
                list.rated_flows.push((id, rated));
            }
            if let Some(regulator) = network[id].regulator() {
                list.regulators.push((id, regulator.needed_drop()));
            }
            if network.is_unlisted(id) && network.is_outlet(id) {
                list.unlisted_branches.push(id);
            }
            list.is_from_building_model |= network[id].modelled.is_some();
        }

        list.lacks_terminal_losses =
            list.is_from_building_model && system.shared.losses == LossBasis::Computed && has_only_bare_outlets(system);
        list
    }
}

/// Whether some outlets are meant to get air, and all of those are plain open ends.
fn has_only_bare_outlets(system: &System) -> bool {
    let network = &system.network;
    let wants_air = |&outlet: &SectionId| network.operation(outlet).design.is_some_and(|flow| flow.0 > 0.0);
    let mut outlets = network.outlets().filter(wants_air).peekable();
    outlets.peek().is_some() && outlets.all(|outlet| is_bare(&network[outlet]))
}

fn is_bare(section: &Section) -> bool {
    section.outlet.terminal.is_none()
        && section.outlet.end == OpenEnd::Free
        && !section.fittings.iter().any(|fitting| fitting.kind.is_rated())
}

//! The few sections that a verdict must look at, besides the outlets. A drag keeps this list, since reading every
//! section of a large project would take most of a frame.

use airsplit_model::network::spacing::room_for_plate;
use airsplit_model::network::{Losses, Section, SectionId, System};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Flow, Pressure, Size};

use crate::solver::Circuit;

#[derive(Clone, Debug, Default)]
pub struct Watchlist {
    /// Those with a site reading or a correction.
    pub surveyed: Vec<SectionId>,
    /// The branches that an index run leaves out. They are no outlets of the building.
    pub(super) unlisted: Vec<SectionId>,
    /// The slot of each plate that is longer than the room behind its hinge, with that room.
    long_plates: Vec<(usize, Size)>,
    /// Each section that has rated parts, with the least of their rated flows.
    pub(super) rated: Vec<(SectionId, Flow)>,
    /// Each section that has a regulator, with the least pressure drop of that.
    pub(super) regulators: Vec<(SectionId, Pressure)>,
    /// Whether the system was read from a building model.
    pub(super) is_modelled: bool,
    /// Whether it was, and none of its outlets has a terminal's loss.
    pub(super) lacks_terminal_losses: bool,
}

fn is_bare(section: &Section) -> bool {
    section.outlet.terminal.is_none()
        && section.outlet.end == OpenEnd::Free
        && !section.fittings.iter().any(|fitting| fitting.kind.is_rated())
}

impl Watchlist {
    /// The plates are those of `circuit`, which in a comparison are not the system's.
    pub fn of(system: &System, circuit: &Circuit) -> Self {
        let network = &system.network;
        let mut list = Self { surveyed: system.surveyed(), ..Self::default() };
        for slot in (0..circuit.len()).filter(|&slot| circuit.parts(slot).gate().is_some()) {
            let room =
                room_for_plate(network, circuit.id(slot)).filter(|&room| room < circuit.parts(slot).plate_length);
            list.long_plates.extend(room.map(|room| (slot, room)));
        }
        let (mut terminals, mut bare) = (0, 0);
        for id in network.ids() {
            list.rated.extend(system.rated_flows(id).min_by(|a, b| a.0.total_cmp(&b.0)).map(|flow| (id, flow)));
            list.regulators.extend(network[id].regulator().map(|regulator| (id, regulator.least_drop)));
            list.unlisted.extend((network.is_unlisted(id) && network.is_outlet(id)).then_some(id));
            list.is_modelled |= network[id].modelled.is_some();
            if network.is_outlet(id) && network.operation(id).design.is_some_and(|flow| flow.0 > 0.0) {
                terminals += 1;
                bare += usize::from(is_bare(&network[id]));
            }
        }
        list.lacks_terminal_losses =
            list.is_modelled && terminals > 0 && bare == terminals && system.shared.losses == Losses::Computed;
        list
    }

    /// The branches whose plates, as they are set, swing back further than there is room.
    pub(super) fn colliding_plates<'a>(&'a self, circuit: &'a Circuit) -> impl Iterator<Item = SectionId> + 'a {
        let collides = |&&(slot, room): &&(usize, Size)| {
            let (parts, trunk) = (circuit.parts(slot), circuit.parts(circuit.parent(slot)).shape);
            parts.gate().is_some_and(|gate| gate.needs_more_room(parts.plate_length, trunk.width(), room))
        };
        self.long_plates.iter().filter(collides).map(|&(slot, _)| circuit.id(slot))
    }
}

//! How much air the fans of a system move together. Specific fan power is the fans' power divided by this flow.

use airsplit_model::network::{End, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Flow;

use crate::solver::{Circuit, Solution};

/// The air that the fans of a system move. Fans side by side add their flows. Fans in series do not, and neither do a
/// supply fan and an extract fan that a mixing duct joins.
pub fn air_flow(system: &System, circuit: &Circuit, solution: &Solution) -> Flow {
    if circuit.has_one_fan() {
        return solution.total;
    }

    // Cutting the network at each fan leaves zones. Add up what the fans draw from each zone, and blow into it.
    let network = &system.network;
    let zone_of_node = network.zones(|id| network.has_fan(id));
    let mut drawn = vec![0.0; zone_of_node.len()];
    let mut blown = vec![0.0; zone_of_node.len()];
    for (drive, duty) in circuit.fans.iter().zip(&solution.duties) {
        let zone_at = |end: End| zone_of_node[network.node_id(drive.section, end).index()];
        let inlet_end = match network.direction(drive.section) {
            Direction::Supply => End::Near,
            Direction::Exhaust => End::Far,
        };
        drawn[zone_at(inlet_end)] += duty.flow.0.max(0.0);
        blown[zone_at(inlet_end.other())] += duty.flow.0.max(0.0);
    }

    let mut through_first_fans = 0.0;
    let mut through_last_fans = 0.0;
    let mut through_one_zone: f64 = 0.0;
    for (drawn, blown) in drawn.into_iter().zip(blown) {
        if blown == 0.0 {
            through_first_fans += drawn;
        }
        if drawn == 0.0 {
            through_last_fans += blown;
        }
        through_one_zone = through_one_zone.max(drawn).max(blown);
    }
    Flow(through_one_zone.max(through_first_fans).max(through_last_fans).min(solution.total.0))
}

/// What a system adds to the supply and to the extract of its building. A system with several fans may add to both.
#[derive(Clone, Copy, Debug, Default)]
pub struct BuildingFlows {
    pub supply: Flow,
    pub extract: Flow,
}

impl BuildingFlows {
    /// `fan_flow` is the system's [`air_flow`].
    pub fn of(system: &System, circuit: &Circuit, solution: &Solution, fan_flow: Flow) -> Self {
        let network = &system.network;
        let mut flows = Self::default();
        if !circuit.has_one_fan() {
            // If the ends outdoors have no design flow, then an end that has a design flow is indoors.
            let has_free_ends = circuit.has_free_ends();
            for outlet in network.outlets() {
                if network[outlet].room.is_some() || (has_free_ends && network.operation(outlet).design.is_some()) {
                    flows.side(network.direction(outlet)).0 += solution.flow(circuit, outlet).0;
                }
            }
        }
        if flows.supply.0 <= 0.0 || flows.extract.0 <= 0.0 {
            *flows.side(system.kind()) = fan_flow;
        }

        let limited = |flow: Flow| Flow(flow.0.clamp(0.0, fan_flow.0.max(0.0)));
        Self { supply: limited(flows.supply), extract: limited(flows.extract) }
    }

    fn side(&mut self, direction: Direction) -> &mut Flow {
        match direction {
            Direction::Supply => &mut self.supply,
            Direction::Exhaust => &mut self.extract,
        }
    }
}

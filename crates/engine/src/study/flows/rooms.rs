//! The supply and the extract of each room, from all systems together.

use std::collections::HashMap;

use airsplit_model::network::{Project, RoomId, SystemId};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, UnitSystem};

use crate::solver::Solved;

/// A room's own flow and the sum of its terminals' design flows may differ by this share, since both are rounded.
const ROUNDING: f64 = 0.005;

/// The supply of a room, or its extract.
#[derive(Clone, Copy, Debug)]
pub struct RoomFlow {
    pub terminals: usize,
    /// The sum of the terminals' design flows.
    design_of_terminals: Flow,
    /// The flow that the room itself is given, if any.
    wanted: Option<Flow>,
    /// The calculated flow. It is None if the system of any terminal has no result.
    pub actual: Option<Flow>,
}

impl RoomFlow {
    fn without_terminals(wanted: Option<Flow>) -> Self {
        Self { terminals: 0, design_of_terminals: Flow(0.0), wanted, actual: Some(Flow(0.0)) }
    }

    fn add_terminal(&mut self, design: Flow, actual: Option<Flow>) {
        self.terminals += 1;
        self.design_of_terminals = self.design_of_terminals + design;
        self.actual = self.actual.zip(actual).map(|(sum, flow)| sum + flow);
    }

    pub fn design(&self) -> Flow {
        self.wanted.unwrap_or(self.design_of_terminals)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RoomAir {
    pub room: RoomId,
    pub supply: RoomFlow,
    pub extract: RoomFlow,
}

impl RoomAir {
    /// The air of every room, in the project's order. `results` gives the result of each system that has one.
    pub fn of<'a>(project: &Project, results: impl Fn(SystemId) -> Option<&'a Solved>) -> Vec<Self> {
        let mut rooms = Vec::new();
        let mut index_of_room = HashMap::new();
        for (room, _) in project.shared().rooms.iter() {
            let [supply, extract] = project.shared().case.room_flows(room).map(RoomFlow::without_terminals);
            index_of_room.insert(room, rooms.len());
            rooms.push(Self { room, supply, extract });
        }
        if rooms.is_empty() {
            return rooms;
        }

        for (system_id, system) in project.systems() {
            let network = &system.network;
            let solved = results(system_id);
            for outlet in network.outlets() {
                let Some(room) = network[outlet].room else { continue };
                let air = &mut rooms[index_of_room[&room]];
                let stream = match network.direction(outlet) {
                    Direction::Supply => &mut air.supply,
                    Direction::Exhaust => &mut air.extract,
                };
                let design = network.operation(outlet).design.unwrap_or_default();
                stream.add_terminal(design, solved.map(|solved| solved.flow(outlet)));
            }
        }
        rooms
    }

    /// Does the same as [`Self::of`], with the results in a list.
    pub fn from_results(project: &Project, results: &[(SystemId, &Solved)]) -> Vec<Self> {
        Self::of(project, |system| results.iter().find(|&&(id, _)| id == system).map(|&(_, solved)| solved))
    }

    /// The design supply less the design extract. This air has to leave by doors and cracks.
    pub fn design_difference(&self) -> Flow {
        self.supply.design() - self.extract.design()
    }

    /// The calculated supply less the calculated extract.
    pub fn difference(&self) -> Option<Flow> {
        Some(self.supply.actual? - self.extract.actual?)
    }

    /// Warns where the design flows of the terminals do not add up to the flow that the room is given.
    pub fn notes(&self, project: &Project, units: UnitSystem) -> Vec<Note> {
        let name = &project.shared().rooms[self.room].name;
        let mut notes = Vec::new();
        for (kind, stream) in [("supply", self.supply), ("extract", self.extract)] {
            let Some(wanted) = stream.wanted else { continue };
            if (wanted - stream.design_of_terminals).0.abs() <= ROUNDING * wanted.0 + 1e-12 {
                continue;
            }
            let finding = match stream.terminals {
                0 => format!("it has no {kind} terminal"),
                _ => format!("its terminals' own design flows add up to {}", units.show(stream.design_of_terminals)),
            };
            let text = format!("The room \"{name}\" is to have {} of {kind}, but {finding}.", units.show(wanted));
            notes.push(Note::warning(None, text));
        }
        notes
    }
}

//! What each room gets and gives, from all systems together.

use std::collections::HashMap;

use airsplit_model::network::{Project, RoomId, SystemId};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Units};

use crate::solver::Solved;

/// A room's supply, or its extract.
#[derive(Clone, Copy, Debug)]
pub struct Stream {
    pub terminals: usize,
    /// The sum of its terminals' design flows.
    designed: Flow,
    /// The room's own figure.
    wanted: Option<Flow>,
    /// None if one of its terminals' systems has no result.
    pub actual: Option<Flow>,
}

#[derive(Clone, Copy, Debug)]
pub struct RoomAir {
    pub room: RoomId,
    pub supply: Stream,
    pub extract: Stream,
}

impl Stream {
    pub fn design(&self) -> Flow {
        self.wanted.unwrap_or(self.designed)
    }
}

impl RoomAir {
    /// In the order of the project's rooms.
    pub fn of<'a>(project: &Project, results: impl Fn(SystemId) -> Option<&'a Solved>) -> Vec<Self> {
        let rooms = &project.shared().rooms;
        if rooms.is_empty() {
            return Vec::new();
        }
        let empty =
            |wanted: Option<Flow>| Stream { terminals: 0, designed: Flow(0.0), wanted, actual: Some(Flow(0.0)) };
        let mut all: Vec<Self> = rooms
            .iter()
            .map(|(room, _)| {
                let [supply, extract] = project.shared().case.room_flows(room).map(empty);
                Self { room, supply, extract }
            })
            .collect();
        let places: HashMap<RoomId, usize> = all.iter().enumerate().map(|(at, air)| (air.room, at)).collect();
        for (system_id, system) in project.systems() {
            let (network, solved) = (&system.network, results(system_id));
            for (id, room) in network.outlets().filter_map(|id| Some((id, network[id].room?))) {
                let air = &mut all[places[&room]];
                let stream =
                    if network.direction(id) == Direction::Supply { &mut air.supply } else { &mut air.extract };
                stream.terminals += 1;
                stream.designed = stream.designed + network.operation(id).design.unwrap_or_default();
                stream.actual = stream.actual.zip(solved).map(|(sum, solved)| sum + solved.flow(id));
            }
        }
        all
    }

    pub fn among(project: &Project, results: &[(SystemId, &Solved)]) -> Vec<Self> {
        Self::of(project, |wanted| results.iter().find(|&&(id, _)| id == wanted).map(|&(_, solved)| solved))
    }

    /// Supply less extract: what is to leave by doors and cracks.
    pub fn design_difference(&self) -> Flow {
        self.supply.design() - self.extract.design()
    }

    pub fn difference(&self) -> Option<Flow> {
        Some(self.supply.actual? - self.extract.actual?)
    }

    /// Where the room's own figure is not what its terminals are designed for.
    pub fn notes(&self, project: &Project, units: Units) -> Vec<Note> {
        let name: &str = &project.shared().rooms[self.room].name;
        let note = |(kind, stream): (&str, Stream)| {
            let wanted =
                stream.wanted.filter(|&wanted| (wanted - stream.designed).0.abs() > 0.005 * wanted.0 + 1e-12)?;
            let have = match stream.terminals {
                0 => format!("it has no {kind} terminal"),
                _ => format!("its terminals' own design flows add up to {}", units.show(stream.designed)),
            };
            Some(Note::warning(
                None,
                format!("The room \"{name}\" is to have {} of {kind}, but {have}.", units.show(wanted)),
            ))
        };
        [("supply", self.supply), ("extract", self.extract)].into_iter().filter_map(note).collect()
    }
}

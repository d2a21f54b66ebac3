//! An air handler is a supply fan and an extract fan, each between the ducts that are its own.

use std::collections::BTreeMap;

use airsplit_model::physics::tee::Direction;

use super::elements::{ElementId, MouthId, Passing};
use super::findings::Finding;
use super::kinds::Kind;
use super::skeleton::{Edge, Piece};
use super::tracing::Tracing;
use super::votes::Poll;
use super::words::Air;

/// The ducts at one of a unit's mouths.
#[derive(Clone, Copy)]
struct Side {
    mouth: MouthId,
    terminals: usize,
    /// Whether it has no terminal but louvres, or but one that may be a louvre.
    may_be_outdoors: bool,
    said: Option<Air>,
    /// Set only where the unit's ports do not all say the same.
    passing: Option<Passing>,
}

impl Side {
    fn serves_rooms(&self) -> bool {
        self.terminals > 1 && !self.may_be_outdoors && !self.said.is_some_and(Air::is_outdoors)
    }

    /// Of ducts that serve rooms.
    fn room_air(&self) -> Air {
        self.said.unwrap_or(if self.passing == Some(Passing::In) { Air::Extract } else { Air::Supply })
    }

    /// Models often file an intake under supply air, and a discharge under extract air.
    fn air(&self, all: &[Self]) -> Air {
        let is_served = |air: Air| all.iter().any(|side| side.serves_rooms() && side.room_air() == air);
        match (self.said, self.passing) {
            _ if self.serves_rooms() => self.room_air(),
            (Some(air), _) if air.is_outdoors() => air,
            (Some(Air::Supply), Some(Passing::In)) => Air::Intake,
            (Some(Air::Extract), Some(Passing::Out)) => Air::Discharge,
            (Some(Air::Supply), None) if is_served(Air::Supply) && self.may_be_outdoors => Air::Intake,
            (Some(Air::Extract), None) if is_served(Air::Extract) && self.may_be_outdoors => Air::Discharge,
            (Some(air), _) => air,
            (None, Some(Passing::Out)) if is_served(Air::Extract) && self.may_be_outdoors => Air::Discharge,
            (None, Some(Passing::In) | None) if is_served(Air::Supply) => Air::Intake,
            (None, None) if is_served(Air::Extract) => Air::Discharge,
            (None, _) => self.room_air(),
        }
    }
}

impl Tracing<'_> {
    /// Whether only the ducts round it can tell what it does, so that it is traced after them.
    pub fn is_unit(&self, id: ElementId) -> bool {
        let count = self.elements.used(id).len();
        match self.elements[id].kind {
            Kind::Handler => count > 0,
            Kind::Fan | Kind::Part(_) => count > 2,
            Kind::Equipment | Kind::Recovery => count > 1,
            _ => false,
        }
    }

    fn sides(&self, id: ElementId, zones: &[usize], polls: &BTreeMap<usize, Poll>) -> Vec<Side> {
        let elements = self.elements;
        let has = |passing: Passing| elements[id].mouths.iter().any(|&mouth| elements[mouth].passing == Some(passing));
        let side = |mouth: MouthId| {
            let poll = polls.get(&zones[self.vertex(mouth).0]);
            Side {
                mouth,
                terminals: poll.map_or(0, |poll| poll.terminals),
                may_be_outdoors: poll
                    .is_none_or(|it| it.louvres == it.terminals || (it.terminals, it.diffusers) == (1, 0)),
                said: poll.and_then(Poll::air),
                passing: elements[mouth].passing.filter(|_| has(Passing::In) && has(Passing::Out)),
            }
        };
        elements.used(id).into_iter().map(side).collect()
    }

    fn add_fan(&mut self, id: ElementId, sides: &[Side], way: [Air; 2]) {
        let [inlets, outlets]: [Vec<MouthId>; 2] =
            way.map(|air| sides.iter().filter(|side| side.air(sides) == air).map(|side| side.mouth).collect());
        let Some(opening) = [&outlets, &inlets].into_iter().flatten().next().map(|&mouth| self.opening(mouth)) else {
            return;
        };
        let middle = self.elements.middle(&self.elements[id].mouths);
        let ends = [inlets, outlets].map(|mouths| match mouths[..] {
            [] => self.skeleton.add_vertex(middle),
            [mouth] => self.vertex(mouth),
            _ => self.hub(id, &mouths),
        });
        self.skeleton.add(Edge { openings: [opening; 2], ..Edge::new(id, Piece::Fan, ends) });
    }

    fn trace_unit(&mut self, id: ElementId, sides: &[Side]) {
        let serves = |direction: Direction| {
            sides.iter().any(|side| side.terminals > 0 && side.said.is_some_and(|air| air.direction() == direction))
        };
        let has_two_streams = serves(Direction::Supply) && serves(Direction::Exhaust);
        match self.elements[id].kind {
            Kind::Handler | Kind::Fan => {}
            Kind::Recovery if has_two_streams || sides.len() > 2 => {}
            _ if has_two_streams => self.findings.add(Finding::TakenAsHandler, id),
            _ => return self.trace(id),
        }
        if sides.iter().any(|side| side.serves_rooms() && side.said.is_none() && side.passing.is_none()) {
            self.findings.add(Finding::NoDirection, id);
        }
        let is_guessed = |side: &Side| side.terminals > 0 && !side.said.is_some_and(Air::is_outdoors);
        if sides.iter().any(|side| is_guessed(side) && side.air(sides).is_outdoors()) {
            self.findings.add(Finding::TakenAsOutdoors, id);
        }
        self.add_fan(id, sides, [Air::Intake, Air::Supply]);
        self.add_fan(id, sides, [Air::Extract, Air::Discharge]);
    }

    /// Those next to the rooms come first. A unit behind them then sees the rooms' terminals through them.
    pub fn trace_units(&mut self, mut units: Vec<ElementId>) {
        const MOST_IN_SERIES: usize = 8;
        for round in 1..=MOST_IN_SERIES {
            if units.is_empty() {
                return;
            }
            let zones = self.skeleton.zones();
            let polls = Poll::all(self.elements, &self.skeleton, &zones);
            let all: Vec<(ElementId, Vec<Side>)> =
                units.drain(..).map(|id| (id, self.sides(id, &zones, &polls))).collect();
            let sees_rooms = |sides: &[Side]| sides.iter().any(|side| side.terminals > 0 && !side.may_be_outdoors);
            let is_last = round == MOST_IN_SERIES || !all.iter().any(|(_, sides)| sees_rooms(sides));
            for (id, sides) in all {
                if is_last || sees_rooms(&sides) {
                    self.trace_unit(id, &sides);
                } else {
                    units.push(id);
                }
            }
        }
    }
}

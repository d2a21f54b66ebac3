//! What is heard in each room, from all systems together.

use std::collections::HashMap;

use airsplit_model::network::{Project, Room, RoomId, SectionId, System, SystemId};
use airsplit_model::physics::sound::{Limit, Sound, room};
use airsplit_model::units::{Area, Length, Reverberation, Volume, count_of};

use super::mix::{Cause, Mix, Source};
use super::spread::Noise;

/// All assumed. The absorption is that of the reference room that makers quote.
const USUAL_ABSORPTION: Area = Area(10.0);
const USUAL_HEIGHT: Length = Length(2.7);
const USUAL_SPACING: Length = Length(3.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Room(RoomId),
    /// One that is in no room is taken to be alone in one.
    Terminal(SystemId, SectionId),
}

/// What a room's equivalent absorption area rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absorption {
    Volume,
    Outline,
    Assumed,
}

impl Absorption {
    pub const USUAL_REVERBERATION: Reverberation = Reverberation(0.6);
    pub const USUAL_DISTANCE: Length = Length(1.5);

    pub fn name(self) -> &'static str {
        match self {
            Self::Volume => "volume",
            Self::Outline => "outline",
            Self::Assumed => "assumed",
        }
    }

    pub fn outlined_volume(room: &Room) -> Option<Volume> {
        Some(Volume(room.floor_area() * USUAL_HEIGHT.0)).filter(|volume| volume.0 > 0.0)
    }

    fn of(room: Option<&Room>) -> (Area, Self) {
        let given = room.and_then(|room| room.acoustics.volume).map(|volume| (volume, Self::Volume));
        let known = given.or_else(|| Some((Self::outlined_volume(room?)?, Self::Outline)));
        let reverberation = room.and_then(|room| room.acoustics.reverberation).unwrap_or(Self::USUAL_REVERBERATION);
        known.map_or((USUAL_ABSORPTION, Self::Assumed), |(volume, basis)| {
            (room::absorption(volume, reverberation), basis)
        })
    }
}

/// Sound pressures at the listener.
#[derive(Clone, Copy, Debug)]
pub struct Heard {
    /// What the loudest cause makes, and what all the others do.
    pub loudest: Sound,
    pub rest: Sound,
    /// The loudest source of that cause.
    pub source: Option<(SystemId, Source)>,
    /// The loudest of the others.
    pub next: Cause,
}

impl Heard {
    pub fn total(&self) -> Sound {
        self.loudest + self.rest
    }
}

#[derive(Clone, Debug)]
pub struct Listener {
    pub place: Place,
    pub limit: Limit,
    pub absorption: (Area, Absorption),
    /// From the loudest terminal, which is taken to be the nearest.
    pub distance: Length,
    /// The one that stands for all other terminals.
    far_distance: Length,
    /// Each with its place in its system's [`Noise`].
    pub terminals: Vec<(SystemId, usize)>,
    /// None if a system that serves the room has no result.
    pub heard: Option<Heard>,
}

impl Listener {
    fn new(project: &Project, place: Place) -> Self {
        let room = if let Place::Room(id) = place { Some(&project.shared().rooms[id]) } else { None };
        let acoustics = room.map(|room| room.acoustics).unwrap_or_default();
        let distance = acoustics.distance.unwrap_or(Absorption::USUAL_DISTANCE);
        Self {
            place,
            limit: acoustics.limit.unwrap_or(project.shared().noise_limit),
            absorption: Absorption::of(room),
            distance,
            far_distance: distance,
            terminals: Vec::new(),
            heard: None,
        }
    }

    pub fn name<'a>(&self, project: &'a Project) -> &'a str {
        match self.place {
            Place::Room(id) => &project.shared().rooms[id].name,
            Place::Terminal(system, id) => &project[system].network[id].name,
        }
    }

    /// Negative within the limit.
    pub fn excess(&self) -> Option<f64> {
        self.heard.map(|heard| self.limit.excess(heard.total()))
    }

    /// By the whole numbers that are shown, so that 35 dB(A) is never said to be over 35.
    pub fn is_over(&self) -> bool {
        self.excess().is_some_and(|excess| excess >= 0.5)
    }

    /// Assumed: the terminals lie evenly over the floor, on a square grid. A volume may be that of a high room, so it
    /// can only bring them closer than usual.
    fn spread_terminals(&mut self, project: &Project) {
        let Place::Room(id) = self.place else { return };
        let (room, count) = (&project.shared().rooms[id], self.terminals.len());
        let over = |floor: f64| (floor / count as f64).sqrt();
        let spacing = match room.acoustics.volume {
            _ if room.floor_area() > 0.0 => over(room.floor_area()),
            Some(volume) => over(volume.0 / USUAL_HEIGHT.0).min(USUAL_SPACING.0),
            None => USUAL_SPACING.0,
        };
        self.far_distance = room::distance_of_others(self.distance, Length(spacing), count);
    }

    /// The sound pressure of each cause.
    pub fn mix<'a>(&self, noise: &impl Fn(SystemId) -> Option<&'a Noise>) -> Option<Mix> {
        let [near, far] = [self.distance, self.far_distance]
            .map(|distance| room::gain(room::HALF_SPACE, distance, self.absorption.0));
        let (mut mix, mut loudest) = (Mix::default(), Mix::default());
        for &(system, place) in &self.terminals {
            let own = &noise(system)?.terminals[place].1;
            mix.join(&own.scaled(far));
            if own.total().loudness() > loudest.total().loudness() {
                loudest = *own;
            }
        }
        mix.join(&loudest.scaled((near - far).max(0.0)));
        Some(mix)
    }

    fn hear<'a>(&self, noise: &impl Fn(SystemId) -> Option<&'a Noise>) -> Option<Heard> {
        let mix = self.mix(noise)?;
        let mut rated = Cause::each(|cause| (cause, self.limit.scale.rate(mix.strand(cause).sound)));
        rated.sort_by(|a, b| b.1.total_cmp(&a.1));
        let [cause, others @ ..] = rated.map(|(cause, _)| cause);
        let strands =
            self.terminals.iter().filter_map(|&(id, at)| Some((id, noise(id)?.terminals[at].1.strand(cause))));
        let (system, strand) = strands.max_by(|a, b| a.1.lead_loudness().total_cmp(&b.1.lead_loudness()))?;
        Some(Heard {
            next: others[0],
            loudest: mix.strand(cause).sound,
            rest: others.into_iter().fold(Sound::default(), |sum, other| sum + mix.strand(other).sound),
            source: strand.lead().map(|source| (system, source)),
        })
    }
}

/// The rooms that have a terminal, and then the terminals that have no room. An intake or a discharge is outdoors, and
/// has no listener.
pub fn listeners<'a>(project: &Project, noise: impl Fn(SystemId) -> Option<&'a Noise>) -> Vec<Listener> {
    let mut all: Vec<Listener> =
        project.shared().rooms.iter().map(|(id, _)| Listener::new(project, Place::Room(id))).collect();
    let rooms: HashMap<RoomId, usize> =
        project.shared().rooms.iter().enumerate().map(|(at, (id, _))| (id, at)).collect();
    for (id, system @ System { network, .. }) in project.systems() {
        let Some(own) = noise(id) else {
            // So that such a room is not shown quieter than it is.
            network
                .outlets()
                .filter_map(|it| network[it].room)
                .for_each(|room| all[rooms[&room]].terminals.push((id, 0)));
            continue;
        };
        let kind = system.kind();
        all.reserve_exact(own.terminals.iter().filter(|it| network[it.0].room.is_none()).count());
        for (place, &(terminal, _)) in own.terminals.iter().enumerate() {
            let is_indoors = network.operation(terminal).design.is_some()
                || (network.is_outlet(terminal) && network.direction(terminal) == kind);
            match network[terminal].room {
                Some(room) => all[rooms[&room]].terminals.push((id, place)),
                None if is_indoors => all.push(Listener {
                    terminals: vec![(id, place)],
                    ..Listener::new(project, Place::Terminal(id, terminal))
                }),
                None => {}
            }
        }
    }
    all.retain(|listener| !listener.terminals.is_empty());
    for listener in &mut all {
        listener.spread_terminals(project);
        listener.heard = listener.hear(&noise);
    }
    all
}

/// The one that is furthest over its limit, or nearest to it.
pub fn worst(listeners: &[Listener]) -> Option<&Listener> {
    listeners.iter().filter_map(|it| Some((it, it.excess()?))).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(it, _)| it)
}

/// How many are over their limits, and which is worst.
pub fn verdict(project: &Project, listeners: &[Listener]) -> String {
    let judged = || listeners.iter().filter(|it| it.heard.is_some());
    let Some((worst, heard)) = worst(listeners).and_then(|it| Some((it, it.heard?))) else {
        return "No room has a noise level yet.".to_owned();
    };
    let in_rooms = judged().filter(|it| matches!(it.place, Place::Room(_))).count();
    let count = judged().count();
    let all = count_of(
        count,
        if in_rooms == count {
            "room"
        } else if in_rooms == 0 {
            "terminal"
        } else {
            "place"
        },
    );
    let level = format!("{} at {} against {}", worst.name(project), worst.limit.scale.show(heard.total()), worst.limit);
    match listeners.iter().filter(|it| it.is_over()).count() {
        0 => format!("Noise is within its limit in {all} (nearest: {level})."),
        over => format!("Too loud in {over} of {all} (worst: {level})."),
    }
}

//! A model's storeys and spaces, as levels and rooms.

use std::collections::HashMap;

use airsplit_model::network::{Level, LevelId, Node, Room, RoomId, Shared};
use airsplit_model::physics::tee::Direction;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Length, Quantity};
use glam::DVec3;

use super::body::Bodies;
use super::flows;
use super::gather::Source;
use super::outline::{on_plan, outline};
use super::step::{Entity, Reference};
use crate::FileError;

/// In metres. Storeys this close are one level, and what is this little below a floor is on it.
const SAME_HEIGHT: f64 = 0.01;
/// In characters.
const LONGEST_NAME: usize = 120;

/// Hands out names that differ.
#[derive(Default)]
pub struct Namer(HashMap<String, usize>);

impl Namer {
    pub fn unique(&mut self, wanted: &str, fallback: &str) -> String {
        let short: String = wanted.chars().take(LONGEST_NAME).collect();
        let stem = if short.trim().is_empty() { fallback } else { short.trim() };
        let mut name = stem.to_owned();
        while self.0.contains_key(&name) {
            let count = self.0.entry(stem.to_owned()).or_insert(1);
            *count += 1;
            name = format!("{stem} ({count})");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

pub struct Building {
    pub shared: Shared,
    /// Lowest first.
    floors: Vec<(f64, LevelId)>,
    rooms: HashMap<Reference, RoomId>,
}

impl Building {
    fn add_levels(&mut self, source: &Source<'_>, unit: f64) {
        let storeys: Vec<Entity<'_>> = source.step.all(&["BUILDINGSTOREY"]).collect();
        let placed = |storey: &Entity<'_>| source.placements.of(storey).map(|frame| frame.translation.z);
        // Some exporters leave every storey at the origin, and tell its height by its elevation alone.
        let are_placed = storeys.len() < 2 || storeys.iter().any(|it| placed(it) != placed(&storeys[0]));
        let height = |storey: &Entity<'_>| {
            placed(storey).filter(|_| are_placed).or_else(|| Some(storey.number(9)? * unit)).filter(|it| it.abs() < 9e3)
        };
        let mut all: Vec<(f64, String)> =
            storeys.iter().filter_map(|it| Some((height(it)?, source.step.text(it, 2)))).collect();
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.dedup_by(|upper, lower| upper.0 - lower.0 < SAME_HEIGHT);
        if all.is_empty() {
            all.push((0.0, String::new()));
        }
        let mut namer = Namer::default();
        for (height, name) in all {
            let level = Level::new(namer.unique(&name, "Level"), Length((height * 1e3).round() / 1e3 + 0.0).storable());
            self.floors.push((height, self.shared.levels.add(level)));
        }
    }

    fn room(&self, source: &Source<'_>, bodies: &Bodies<'_>, space: &Entity<'_>, name: String) -> Room {
        let placement = source.placements.of(space);
        let body = space.reference(6).zip(placement).map(|(shape, at)| bodies.of(shape, at)).unwrap_or_default();
        let heights = || body.points.iter().map(|point| point.z);
        // A room's floor may lie a little below its storey's.
        let above_floor = heights()
            .reduce(f64::min)
            .zip(heights().reduce(f64::max))
            .map(|(low, high)| low + (high - low).min(2.0) / 2.0);
        Room {
            name,
            level: Some(self.level_at(above_floor.or(placement.map(|it| it.translation.z)).unwrap_or_default())),
            outline: outline(&body),
            global_id: Some(source.step.text(space, 0)).filter(|id| !id.is_empty()),
            ..Room::new(String::new())
        }
    }

    pub fn of(source: &Source<'_>, unit: f64, progress: &Progress, share: f64) -> Result<Self, FileError> {
        let mut building = Self { shared: Shared::default(), floors: Vec::new(), rooms: HashMap::new() };
        building.add_levels(source, unit);
        let mut namer = Namer::default();
        let bodies = source.bodies.with_faces();
        for space in source.step.all(&["SPACE"]) {
            let [number, name] = [2, 7].map(|index| source.step.text(&space, index));
            let both = if name.contains(&number) { name } else { format!("{number} {name}") };
            let room = building.room(source, &bodies, &space, namer.unique(&both, "Room"));
            let id = building.shared.rooms.add(room);
            let properties = source.properties.of(space.id, None);
            for direction in Direction::BOTH {
                let flow = flows::of_room(&properties, direction).filter(|flow| flow.0 < 1e3);
                building.shared.case.set_room_flow(id, direction, flow);
            }
            building.rooms.insert(space.id, id);
            source.step.reach(share, progress)?;
        }
        Ok(building)
    }

    fn level_at(&self, height: f64) -> LevelId {
        self.floors[self.floors.partition_point(|&(floor, _)| floor <= height + SAME_HEIGHT).saturating_sub(1)].1
    }

    pub fn node(&self, place: DVec3) -> Node {
        Node { place: Some(on_plan(place)), level: Some(self.level_at(place.z)) }
    }

    /// The space that the model puts a terminal in, or else the one that it lies over.
    pub fn room_of(&self, container: Option<Reference>, place: DVec3) -> Option<RoomId> {
        let stated = container.and_then(|space| self.rooms.get(&space)).copied();
        stated.or_else(|| self.shared.room_at(on_plan(place), Some(self.level_at(place.z))))
    }
}

//! The edits to a project's systems, rooms, levels and catalogue.

use airsplit_model::network::{
    Level, LevelId, Network, Part, PartId, Point, Project, RoomId, Section, SectionId, Shared, SystemId,
};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Quantity};

use crate::app::commands::tool::VerticalDirection;
use crate::app::edits::edit::{Edit, ProjectItem};

const DEFAULT_STOREY_HEIGHT: Length = Length(3.0);

/// The stem followed by the lowest number that gives an unused name, such as "Room 3".
pub fn unused_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut number = 1;
    loop {
        let name = format!("{stem} {number}");
        if !is_taken(&name) {
            return name;
        }
        number += 1;
    }
}

pub fn add_system(network: Network) -> Edit {
    Edit::of_project(|project, _| {
        let id = project.add_system(String::new());
        project[id].network = network;
        // A system without a name is labelled after its ducts. With a name, its label stays when the ducts change.
        project[id].name = project.label(id);
        Ok(Some(ProjectItem::System(id)))
    })
}

/// Adds a schematic system that has a fan and one duct, from which the user draws on.
pub fn add_schematic_system(direction: Direction) -> Edit {
    let mut network = Network::default();
    network.start(Point::default(), Point::new(4.0, 0.0), direction);
    add_system(network)
}

pub fn remove_active_system() -> Edit {
    Edit::of_project(|project, active| {
        project.remove_system(active)?;
        Ok(None)
    })
}

pub(super) fn new_room(shared: &mut Shared) -> RoomId {
    let name = unused_name("Room", |name| shared.rooms.find(|room| room.name == name).is_some());
    shared.room_named(&name)
}

/// A `room` of None takes the terminals out of their rooms.
pub fn put_in_room(project: &mut Project, system: SystemId, terminals: &[SectionId], room: Option<RoomId>) {
    for &terminal in terminals {
        project[system].put_in_room(terminal, room);
    }
}

/// Adds a room, and puts these terminals of the active system in it.
pub fn add_room(terminals: Vec<SectionId>) -> Edit {
    Edit::of_project(move |project, active| {
        let room = project.change_shared(new_room);
        put_in_room(project, active, &terminals, Some(room));
        Ok(Some(ProjectItem::Room(room)))
    })
}

/// Adds a level above the top level or below the lowest level. The new storey is as high as the storey next to it.
pub(super) fn new_level(shared: &mut Shared, way: VerticalDirection) -> LevelId {
    // The level next to the new one comes first.
    let mut heights: Vec<Length> = shared.levels_upward().into_iter().map(|id| shared.levels[id].height).collect();
    if way == VerticalDirection::Up {
        heights.reverse();
    }
    let height = match heights[..] {
        [] => Length(0.0),
        [nearest, next, ..] if nearest != next => nearest + (nearest - next),
        [nearest, ..] => nearest + DEFAULT_STOREY_HEIGHT * way.step() as f64,
    };

    let stem = match way {
        VerticalDirection::Up => "Level",
        VerticalDirection::Down => "Basement",
    };
    let name = unused_name(stem, |name| shared.levels.find(|level| level.name == name).is_some());
    shared.levels.add(Level::new(name, height.storable()))
}

pub fn add_level() -> Edit {
    Edit::of_project(|project, _| {
        let level = project.change_shared(|shared| new_level(shared, VerticalDirection::Up));
        Ok(Some(ProjectItem::Level(level)))
    })
}

/// The built-in generic parts that are not in the project's catalogue.
pub fn generics_not_in_catalogue(shared: &Shared) -> impl Iterator<Item = Part> {
    Part::generics().into_iter().filter(|generic| shared.catalogue.find(|part| part.name == generic.name).is_none())
}

/// Every part that the user can put in a duct or at its end. The project's own parts come first.
pub fn offered_parts(shared: &Shared) -> impl Iterator<Item = Part> {
    let own_parts = shared.catalogue.iter().map(|(_, part)| part.clone());
    own_parts.chain(generics_not_in_catalogue(shared))
}

/// Adds the part to the catalogue if it is not there yet, and calls `fit` to put the part in each section.
pub fn use_part(part: Part, ids: &[SectionId], fit: impl Fn(&mut Section, PartId) + 'static) -> Edit {
    let ids = ids.to_vec();
    Edit::project(move |project, active| {
        let part_id = project.change_shared(|shared| shared.find_or_add_part(&part));
        for id in ids {
            fit(&mut project[active].network[id], part_id);
        }
    })
}

/// Adds the parts to the catalogue. Each replaces any part of the same name.
pub fn add_to_catalogue(parts: Vec<Part>) -> Edit {
    Edit::shared(|shared| {
        for part in parts {
            shared.replace_part(part);
        }
    })
}

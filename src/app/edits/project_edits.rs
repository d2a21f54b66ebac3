//! The edits to a project's systems, rooms, levels and catalogue.

use airsplit_model::network::{
    Level, LevelId, Network, Part, PartId, Point, Project, RoomId, Section, SectionId, Shared, SystemId,
};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Length, Quantity};

use crate::app::commands::tool::Way;
use crate::app::edits::edit::{Edit, Subject};

const STOREY: Length = Length(3.0);

/// "Room 3": the first such name that is not taken.
pub fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    (1_u32..).map(|number| format!("{stem} {number}")).find(|name| !is_taken(name)).unwrap_or_default()
}

pub fn add_system(network: Network) -> Edit {
    Edit::of_project(|project, _| {
        let id = project.add_system(String::new());
        project[id].network = network;
        // It keeps this name whatever becomes of its ducts.
        project[id].name = project.label(id);
        Ok(Some(Subject::System(id)))
    })
}

/// A fan with one duct, to draw on from.
pub fn first_duct(kind: Direction) -> Network {
    let mut network = Network::default();
    network.start(Point::default(), Point::new(4.0, 0.0), kind);
    network
}

pub fn remove_system() -> Edit {
    Edit::of_project(|project, active| project.remove_system(active).map(|()| None))
}

pub fn new_room(shared: &mut Shared) -> RoomId {
    shared.room_named(&fresh_name("Room", |name| shared.rooms.find(|room| room.name == name).is_some()))
}

pub fn put_in_room(project: &mut Project, system: SystemId, terminals: &[SectionId], room: Option<RoomId>) {
    terminals.iter().for_each(|&id| project[system].put_in_room(id, room));
}

/// With these terminals of the active system in it.
pub fn add_room(terminals: Vec<SectionId>) -> Edit {
    Edit::of_project(move |project, active| {
        let room = project.change_shared(new_room);
        put_in_room(project, active, &terminals, Some(room));
        Ok(Some(Subject::Room(room)))
    })
}

/// Above the top one, or below the lowest, as far as the two there are apart.
pub fn new_level(shared: &mut Shared, way: Way) -> LevelId {
    let mut heights: Vec<Length> = shared.levels_upward().into_iter().map(|id| shared.levels[id].height).collect();
    if way == Way::Up {
        heights.reverse();
    }
    let height = match heights[..] {
        [] => Length(0.0),
        [last, before, ..] if last != before => last + (last - before),
        [last, ..] => last + STOREY * way.step() as f64,
    };
    let name = fresh_name(if way == Way::Up { "Level" } else { "Basement" }, |name| {
        shared.levels.find(|it| it.name == name).is_some()
    });
    shared.levels.add(Level::new(name, height.storable()))
}

pub fn add_level() -> Edit {
    Edit::of_project(|project, _| Ok(Some(Subject::Level(project.change_shared(|shared| new_level(shared, Way::Up))))))
}

/// The generic parts of which the project has no copy.
pub fn unstocked_generics(shared: &Shared) -> impl Iterator<Item = Part> {
    Part::generics().into_iter().filter(|generic| shared.catalogue.find(|part| part.name == generic.name).is_none())
}

/// All that can be put in a duct or at its end: the project's own parts first.
pub fn offered_parts(shared: &Shared) -> impl Iterator<Item = Part> {
    shared.catalogue.iter().map(|(_, part)| part.clone()).chain(unstocked_generics(shared))
}

/// Takes the part into the catalogue if it is not there, and lets `fit` put it in each section.
pub fn use_part(part: Part, ids: &[SectionId], fit: impl Fn(&mut Section, PartId) + 'static) -> Edit {
    let ids = ids.to_vec();
    Edit::project(move |project, active| {
        let part = project.change_shared(|shared| shared.stock(&part));
        ids.into_iter().for_each(|id| fit(&mut project[active].network[id], part));
    })
}

/// A part whose name is known replaces the old one.
pub fn restock(parts: Vec<Part>) -> Edit {
    Edit::shared(|shared| {
        for part in parts {
            shared.restock(part);
        }
    })
}

//! What a section, a level or a room keeps when its model is read again.

use std::collections::{HashMap, HashSet};

use super::fitting::{Fitting, FittingKind};
use super::ids::{LevelId, RoomId};
use super::modelled::Modelled;
use super::rooms::Room;
use super::section::{Inlet, Outlet, Section, SizeState};
use super::shared::Shared;

fn given(section: &Section) -> Modelled {
    section.rare.modelled.as_deref().cloned().unwrap_or_default()
}

fn is_models_own(fitting: &Fitting) -> bool {
    matches!(fitting.kind, FittingKind::Elbow(_)) && [0.0, 1.0].contains(&fitting.position.0)
}

/// The user's size and length hold until the model changes its own. Returns whether one of them has given way.
fn keep_measures(new: &mut Section, old: &Section) -> bool {
    let (was, now) = (given(old), given(new));
    let is_resized: bool = now.sides.is_some() && now.sides != was.sides && old.size != SizeState::Locked;
    if !is_resized && old.size != SizeState::Missing {
        (new.shape, new.size) = (old.shape, old.size);
    }
    if now.length == was.length && (now.length.is_some() || new.length.0 == 0.0) {
        new.length = old.length;
    }
    (was.sides.is_some_and(|sides| sides != old.sides()) && new.sides() != old.sides())
        || (was.length.is_some_and(|length| length != old.length) && new.length != old.length)
}

/// From the same element. Returns whether a size or a length of the user's has given way.
pub fn keep_duct(new: &mut Section, old: &Section) -> bool {
    new.fittings.retain(is_models_own);
    (new.roughness, new.rare.compression, new.damper) = (old.roughness, old.rare.compression, old.damper);
    (new.rare.group_zeta, new.rare.correction) = (old.rare.group_zeta, old.rare.correction);
    keep_inlet(new, old);
    keep_additions(new, old);
    keep_measures(new, old)
}

pub fn keep_inlet(new: &mut Section, old: &Section) {
    new.inlet = Inlet { angle: new.inlet.angle, transition: new.inlet.transition, ..*old.inlet }.into();
}

/// What the user has put into a duct.
pub fn keep_additions(new: &mut Section, old: &Section) {
    for fitting in &old.fittings {
        let twin = new.fittings.iter_mut().find(|it| is_models_own(it) && it.position == fitting.position);
        match (twin.map(|it| &mut it.kind), fitting.kind) {
            (Some(FittingKind::Elbow(elbow)), FittingKind::Elbow(old)) => elbow.style = old.style,
            _ if is_models_own(fitting) => {}
            _ => new.fittings.push(*fitting),
        }
    }
    new.damper = new.damper.or(old.damper);
}

/// A design flow or a loss that is still the old model's gives way to the new model's.
pub fn keep_outlet(new: &mut Section, old: &Section) {
    let (was, own, theirs) = (given(old), *old.outlet, *new.outlet);
    let design = if was.flow == own.design { theirs.design.or(own.design) } else { own.design };
    let is_models: bool = own.terminal.is_none() || (was.loss.is_some() && was.loss == old.rated_terminal_loss());
    let terminal = if is_models { theirs.terminal.or(own.terminal) } else { own.terminal };
    new.outlet = Outlet { design, terminal, ..own }.into();
    new.room = new.room.or(old.room);
}

/// Levels go by their names, and take the model's heights.
pub fn merge_levels(own: &mut Shared, theirs: &Shared) -> HashMap<LevelId, LevelId> {
    let mut levels = HashMap::new();
    for (id, level) in theirs.levels.iter() {
        let twin: LevelId = own.level_named(&level.name);
        own.levels[twin].height = level.height;
        levels.insert(id, twin);
    }
    levels
}

/// Rooms go by their GlobalIds, or else by their names. They keep their flows, and take all else from the model.
pub fn merge_rooms(own: &mut Shared, theirs: &Shared, levels: &HashMap<LevelId, LevelId>) -> HashMap<RoomId, RoomId> {
    let (mut rooms, mut claimed) = (HashMap::new(), HashSet::new());
    let keys: [fn(&Room) -> Option<&String>; 2] = [|room| room.global_id.as_ref(), |room| Some(&room.name)];
    for key in keys {
        let known: HashMap<&String, RoomId> = own.rooms.iter().filter_map(|(id, it)| Some((key(it)?, id))).collect();
        for (id, room) in theirs.rooms.iter() {
            let twin = key(room).and_then(|key| known.get(key)).filter(|_| !rooms.contains_key(&id));
            rooms.extend(twin.filter(|&&twin| claimed.insert(twin)).map(|&twin| (id, twin)));
        }
    }
    let mut names: HashSet<String> = theirs.rooms.iter().map(|(_, room)| room.name.clone()).collect();
    for id in own.rooms.iter().map(|(id, _)| id).filter(|id| !claimed.contains(id)).collect::<Vec<RoomId>>() {
        let left: &mut Room = &mut own.rooms[id];
        // A space that is gone must not take the terminals of what now stands there.
        if left.global_id.take().is_some() {
            left.outline.clear();
        }
        while !names.insert(left.name.clone()) {
            left.name.push_str(" (old)");
        }
    }
    for (id, room) in theirs.rooms.iter() {
        let twin: RoomId = *rooms.entry(id).or_insert_with(|| own.rooms.add(room.clone()));
        let (supply, extract) = (own.rooms[twin].supply.or(room.supply), own.rooms[twin].extract.or(room.extract));
        own.rooms[twin] = Room {
            level: room.level.map(|level| levels[&level]),
            supply,
            extract,
            acoustics: own.rooms[twin].acoustics,
            ..room.clone()
        };
    }
    rooms
}

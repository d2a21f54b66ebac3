//! What a section, a level or a room keeps when its model is read again.

use std::collections::{HashMap, HashSet};

use crate::network::{
    Duct, End, Fitting, FittingKind, Inlet, Level, LevelId, Modelled, Network, Origin, Outlet, Room, RoomId, Section,
    SectionId, Shared, SizeState, Terminal,
};
use crate::physics::tee::Direction;
use crate::units::Pressure;

/// In metres.
const SAME_PLACE: f64 = 0.005;

pub fn given(section: &Section) -> Modelled {
    section.modelled.as_deref().cloned().unwrap_or_default()
}

/// What the model said of a duct, before and now.
pub struct Change {
    was: Modelled,
    now: Modelled,
    /// The model has the duct as it had it, so that all that differs is the user's.
    pub is_unchanged: bool,
}

/// A part that the user has split off a duct has the size that the model gave the rest of it.
fn given_in(network: &Network, id: SectionId) -> Modelled {
    let mut modelled = given(&network[id]);
    let (mut pending, mut seen) = (vec![id], HashSet::from([id]));
    while let Some(part) = pending.pop().filter(|_| modelled.sides.is_none() && modelled.own.is_some()) {
        modelled.sides = given(&network[part]).sides;
        let beside = End::BOTH.into_iter().flat_map(|end| network.meeting(part, end)).map(|(other, _)| other);
        pending.extend(beside.filter(|&other| given(&network[other]).own == modelled.own && seen.insert(other)));
    }
    modelled
}

impl Change {
    pub fn of((old, old_id): (&Network, SectionId), (new, new_id): (&Network, SectionId)) -> Self {
        let (was, now) = (given_in(old, old_id), given_in(new, new_id));
        let is_in_place = |end: End| {
            let places = old.node(old_id, end).place.zip(new.node(new_id, end).place);
            places.is_some_and(|(before, after)| (after - before).length() < SAME_PLACE)
        };
        // Its transition depends on the duct before it.
        let sides_before = |network: &Network, id: SectionId| given_in(network, network.parent(id)?).sides;
        let is_unchanged = End::BOTH.into_iter().all(is_in_place)
            && (was.sides, was.length, &was.others) == (now.sides, now.length, &now.others)
            && sides_before(old, old_id).zip(sides_before(new, new_id)).is_none_or(|(was, now)| was == now);
        Self { was, now, is_unchanged }
    }
}

fn is_models_own(fitting: &Fitting) -> bool {
    matches!(fitting.kind, FittingKind::Elbow(_)) && [0.0, 1.0].contains(&fitting.position.0)
}

/// The user's size and length hold until the model changes its own. Returns whether one of them has given way.
fn keep_measures(new: &mut Section, old: &Section, Change { was, now, is_unchanged }: &Change) -> bool {
    let is_resized = now.sides.is_some() && now.sides != was.sides && old.size != SizeState::Locked;
    if !is_resized && old.size != SizeState::Missing {
        (new.shape, new.size) = (old.shape, old.size);
    }
    if *is_unchanged || (now.length == was.length && (now.length.is_some() || new.length.0 == 0.0)) {
        (new.length, new.length_basis) = (old.length, old.length_basis);
    }
    (was.sides.is_some_and(|sides| sides != old.sides()) && new.sides() != old.sides())
        || (was.length.is_some_and(|length| length != old.length) && new.length != old.length)
}

/// The loss of a part when it is clean, and whether it is a generic one.
fn clean_loss(fitting: &Fitting, shared: &Shared) -> Option<(Pressure, bool)> {
    match fitting.kind {
        FittingKind::Rated(rating) => Some((rating.loss, false)),
        FittingKind::Part(id) => Some((shared.catalogue[id].rating?.0, shared.catalogue[id].origin == Origin::Generic)),
        _ => None,
    }
}

/// A part whose loss the model states replaces the old model's or a generic one, and never one of the user's.
fn take_stated_part(new: &mut Section, stated: Fitting, Change { was, now, .. }: &Change, shared: &Shared) {
    let is_models = |fitting: &Fitting| match (clean_loss(fitting, shared), was.part_loss) {
        (Some((loss, _)), Some(given)) => loss == given,
        (Some((_, is_generic)), None) => is_generic,
        (None, _) => false,
    };
    let has_none = new.fittings.iter().all(|fitting| clean_loss(fitting, shared).is_none());
    match new.fittings.iter_mut().find(|fitting| is_models(fitting)) {
        Some(part) if was.part_loss != now.part_loss || matches!(stated.kind, FittingKind::Part(_)) => {
            part.kind = stated.kind
        }
        None if has_none && was.part_loss.is_none() => new.add_part(stated.kind),
        _ => {}
    }
}

/// From the same element. Returns whether a size or a length of the user's has given way.
pub fn keep_duct(new: &mut Section, old: &Section, change: &Change, shared: &Shared) -> bool {
    let stated = new.fittings.iter().copied().find(|it| clean_loss(it, shared).is_some());
    new.construction = old.construction;
    new.damper = old.damper;
    (new.group_zeta, new.correction) = (old.group_zeta, old.correction);
    if change.is_unchanged {
        (new.fittings, new.inlet, new.shift) = (old.fittings.clone(), old.inlet, old.shift);
        new.far_inlet = old.far_inlet;
    } else {
        new.fittings.retain(is_models_own);
        keep_inlet(new, old);
        keep_additions(new, old);
    }
    if let Some(stated) = stated.filter(|_| change.now.part_loss.is_some()) {
        take_stated_part(new, stated, change, shared);
    }
    keep_measures(new, old, change)
}

pub fn keep_inlet(new: &mut Section, old: &Section) {
    new.inlet = Inlet { angle: new.inlet.angle, transition: new.inlet.transition, ..old.inlet };
    let far = new.far_inlet;
    new.far_inlet = Inlet { angle: far.angle, transition: far.transition, ..old.far_inlet };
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

/// A design flow or a loss that is still the old model's gives way to the new model's, and so does a generic terminal.
pub fn keep_outlet(new: &mut Duct, old: &Duct, shared: &Shared) {
    let (was, own_design) = (given(&old.section), old.operation.design);
    new.operation.design = if was.flow == own_design { new.operation.design.or(own_design) } else { own_design };
    new.operation.basis = old.operation.basis;

    let (new, old) = (&mut new.section, &old.section);
    let (own, theirs) = (old.outlet, new.outlet);
    let gives_way = match own.terminal {
        None => true,
        Some(Terminal::Rated(_)) => was.loss == old.rated_terminal_loss() && given(new).loss.is_some(),
        Some(Terminal::Part(part)) => {
            shared.catalogue[part].origin == Origin::Generic && given(new).loss.is_some() && was.loss.is_none()
        }
    };
    let terminal = if gives_way { theirs.terminal.or(own.terminal) } else { own.terminal };
    new.outlet = Outlet { terminal, ..own };
    new.room = new.room.or(old.room);
}

/// Levels go by their names, or else by their heights, and take the model's heights.
pub fn merge_levels(own: &mut Shared, theirs: &Shared) -> HashMap<LevelId, LevelId> {
    let mut levels = HashMap::new();
    for (id, level) in theirs.levels.iter() {
        let is_renamed = |it: &Level| {
            (it.height - level.height).0.abs() < SAME_PLACE
                && theirs.levels.find(|other| other.name == it.name).is_none()
        };
        let known = own.levels.find(|it| it.name == level.name).or_else(|| own.levels.find(is_renamed));
        let twin = known.unwrap_or_else(|| own.level_named(&level.name));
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
        let left = &mut own.rooms[id];
        // A space that is gone must not take the terminals of what now stands there.
        if left.global_id.take().is_some() {
            left.outline.clear();
        }
        while !names.insert(left.name.clone()) {
            left.name.push_str(" (old)");
        }
    }
    for (id, room) in theirs.rooms.iter() {
        let twin = *rooms.entry(id).or_insert_with(|| own.rooms.add(room.clone()));
        for direction in Direction::BOTH {
            let flow = own.case.room_flow(twin, direction).or(theirs.case.room_flow(id, direction));
            own.case.set_room_flow(twin, direction, flow);
        }
        own.rooms[twin] = Room {
            level: room.level.map(|level| levels[&level]),
            acoustics: own.rooms[twin].acoustics,
            ..room.clone()
        };
    }
    rooms
}

//! Decides for each value of a section whether the user's holds, or the new export's.
//!
//! Throughout, `old` is the section in the project, and `new` is its successor from the new export.

use std::collections::HashSet;

use crate::network::{
    Duct, DuctAspect, End, Fitting, FittingKind, Inlet, ModelLink, Network, Outlet, PartOrigin, Section, SectionId,
    Shared, SizeState, Terminal,
};
use crate::units::Pressure;

/// In metres. A node that has moved less than this is where it was.
const SAME_PLACE: f64 = 0.005;

/// What the export said of a section. For a section that the user has drawn, every field is empty.
pub fn exported(section: &Section) -> ModelLink {
    section.modelled.as_deref().cloned().unwrap_or_default()
}

/// Like [`exported`], but a part that the user has split off a duct gets the size that the export gave that duct.
fn exported_with_size(network: &Network, id: SectionId) -> ModelLink {
    let mut modelled = exported(&network[id]);
    if modelled.duct.is_none() {
        return modelled;
    }

    let mut pending = vec![id];
    let mut seen = HashSet::from([id]);
    while modelled.sides.is_none()
        && let Some(part) = pending.pop()
    {
        modelled.sides = exported(&network[part]).sides;
        for (neighbour, _) in End::BOTH.into_iter().flat_map(|end| network.meeting(part, end)) {
            if exported(&network[neighbour]).duct == modelled.duct && seen.insert(neighbour) {
                pending.push(neighbour);
            }
        }
    }
    modelled
}

/// What the old export and the new export say of one duct.
pub struct ModelChange {
    was: ModelLink,
    now: ModelLink,
    /// Whether both exports have the same duct, so that every difference between the two sections is the user's.
    pub is_unchanged: bool,
}

impl ModelChange {
    pub fn of(old: &Network, old_id: SectionId, new: &Network, new_id: SectionId) -> Self {
        let was = exported_with_size(old, old_id);
        let now = exported_with_size(new, new_id);
        let is_in_place = |end: End| match (old.node(old_id, end).place, new.node(new_id, end).place) {
            (Some(before), Some(after)) => (after - before).length() < SAME_PLACE,
            _ => false,
        };
        // A duct's transition depends on the size of its parent.
        let parent_sides = |network: &Network, id: SectionId| exported_with_size(network, network.parent(id)?).sides;

        let is_unchanged = End::BOTH.into_iter().all(is_in_place)
            && was.sides == now.sides
            && was.length == now.length
            && was.fittings == now.fittings
            && parent_sides(old, old_id).zip(parent_sides(new, new_id)).is_none_or(|(was, now)| was == now);
        Self { was, now, is_unchanged }
    }
}

/// Keeps the user's values in a section that stands for the same element as `old`. Returns whether a size or a length
/// of the user's has given way to the model's.
pub fn keep_duct(new: &mut Section, old: &Section, change: &ModelChange, shared: &Shared) -> bool {
    let exported_part = new.fittings.iter().copied().find(|fitting| clean_loss(fitting, shared).is_some());
    new.construction = old.construction;
    new.damper = old.damper;
    new.group_zeta = old.group_zeta;
    new.correction = old.correction;
    new.learnt.clone_from(&old.learnt);
    new.log.clone_from(&old.log);
    new.simultaneity = old.simultaneity;
    new.has_sensor = old.has_sensor;
    new.air_handler.clone_from(&old.air_handler);

    if change.is_unchanged {
        new.fittings = old.fittings.clone();
        new.inlet = old.inlet;
        new.far_inlet = old.far_inlet;
        new.shift = old.shift;
    } else {
        new.fittings.retain(is_corner_elbow);
        keep_inlets(new, old);
        keep_additions(new, old);
    }

    if let Some(part) = exported_part
        && change.now.part_loss.is_some()
    {
        take_exported_part(new, part.kind, change, shared);
    }
    keep_size_and_length(new, old, change)
}

/// The user's size and length hold until the model changes its own. Returns whether one of them has given way.
fn keep_size_and_length(new: &mut Section, old: &Section, change: &ModelChange) -> bool {
    let ModelChange { was, now, is_unchanged } = change;
    let takes_new_size = now.sides.is_some() && now.sides != was.sides && old.size != SizeState::Locked;
    if !takes_new_size && old.size != SizeState::Missing {
        new.shape = old.shape;
        new.size = old.size;
    }
    let has_same_length = now.length == was.length && (now.length.is_some() || new.length.0 == 0.0);
    if *is_unchanged || has_same_length {
        new.length = old.length;
        new.length_basis = old.length_basis;
    }

    let had_users_size = was.sides.is_some_and(|sides| sides != old.sides());
    let had_users_length = was.length.is_some_and(|length| length != old.length);
    (had_users_size && new.sides() != old.sides()) || (had_users_length && new.length != old.length)
}

/// The elbows at a duct's two ends come from the model's geometry. Any other elbow is the user's.
fn is_corner_elbow(fitting: &Fitting) -> bool {
    matches!(fitting.kind, FittingKind::Elbow(_)) && [0.0, 1.0].contains(&fitting.position.0)
}

/// The loss of a rated part while it is clean.
fn clean_loss(fitting: &Fitting, shared: &Shared) -> Option<Pressure> {
    match fitting.kind {
        FittingKind::Rated(rating) => Some(rating.loss),
        FittingKind::Part(id) => shared.catalogue[id].rating.map(|(loss, _)| loss),
        FittingKind::Elbow(_)
        | FittingKind::SizeChange { .. }
        | FittingKind::Orifice(_)
        | FittingKind::Straightener(_)
        | FittingKind::Regulator(_)
        | FittingKind::Silencer(_)
        | FittingKind::Own(_) => None,
    }
}

/// A part whose loss the new export states replaces the old export's part or a generic part, but never the user's.
fn take_exported_part(new: &mut Section, exported_part: FittingKind, change: &ModelChange, shared: &Shared) {
    let old_loss = change.was.part_loss;
    let is_replaceable = |fitting: &Fitting| {
        let Some(loss) = clean_loss(fitting, shared) else { return false };
        match old_loss {
            Some(old_loss) => loss == old_loss,
            None => matches!(fitting.kind, FittingKind::Part(id) if shared.catalogue[id].origin == PartOrigin::Generic),
        }
    };

    if let Some(index) = new.fittings.iter().position(is_replaceable) {
        if old_loss != change.now.part_loss || matches!(exported_part, FittingKind::Part(_)) {
            new.fittings[index].kind = exported_part;
        }
    } else if old_loss.is_none() && new.fittings.iter().all(|fitting| clean_loss(fitting, shared).is_none()) {
        new.add_part(exported_part);
    }
}

/// The angle and the transition at each end are the model's. All else about a junction is the user's.
pub fn keep_inlets(new: &mut Section, old: &Section) {
    let merged = |new: Inlet, old: Inlet| Inlet { angle: new.angle, transition: new.transition, ..old };
    new.inlet = merged(new.inlet, old.inlet);
    new.far_inlet = merged(new.far_inlet, old.far_inlet);
}

/// Keeps the fittings and the damper that the user has put into a duct, and the style of its corners' elbows.
pub fn keep_additions(new: &mut Section, old: &Section) {
    for fitting in &old.fittings {
        if !is_corner_elbow(fitting) {
            new.fittings.push(*fitting);
            continue;
        }
        let same_corner = new.fittings.iter_mut().find(|own| is_corner_elbow(own) && own.position == fitting.position);
        if let Some(Fitting { kind: FittingKind::Elbow(elbow), .. }) = same_corner
            && let FittingKind::Elbow(old_elbow) = fitting.kind
        {
            elbow.style = old_elbow.style;
        }
    }
    new.damper = new.damper.or(old.damper);
}

/// A design flow or a loss that is still the old export's gives way to the new export's. So does a generic terminal.
pub fn keep_outlet(new: &mut Duct, old: &Duct, shared: &Shared) {
    let was = exported(&old.section);
    let old_design = old.operation.design;
    new.operation.design = if old_design == was.flow { new.operation.design.or(old_design) } else { old_design };
    new.operation.basis = old.operation.basis;
    new.cases.copy(DuctAspect::Outlet, &old.cases);

    let old_outlet = old.section.outlet;
    let has_exported_loss = exported(&new.section).loss.is_some();
    let gives_way = match old_outlet.terminal {
        None => true,
        Some(Terminal::Rated(rating)) => has_exported_loss && was.loss == Some(rating.loss),
        Some(Terminal::Part(part)) => {
            has_exported_loss && was.loss.is_none() && shared.catalogue[part].origin == PartOrigin::Generic
        }
    };
    let terminal = if gives_way { new.section.outlet.terminal.or(old_outlet.terminal) } else { old_outlet.terminal };
    new.section.outlet = Outlet { terminal, ..old_outlet };
    new.section.room = new.section.room.or(old.section.room);
}

/// Keeps what the cases change within a duct, and a plenum at its end.
pub fn keep_cases(new: &mut Network, new_id: SectionId, old: &Network, old_id: SectionId) {
    for aspect in [DuctAspect::Damper, DuctAspect::Regulator, DuctAspect::Gate] {
        if old.cases(old_id).has(aspect) {
            new.cases_mut(new_id).copy(aspect, old.cases(old_id));
        }
    }
    new.node_mut(new_id, End::Far).is_plenum |= old.node(old_id, End::Far).is_plenum;
}

//! Fits controls to a system, so that there is something to balance it with.

use airsplit_model::network::{ControlKind, Placement, System};
use airsplit_model::note::Note;
use airsplit_model::units::count_of;

/// Fits controls wherever they can go. The note says what was added, or why there is no place for such controls. There
/// is no note if the controls were all there already.
pub fn add_controls(system: &mut System, placement: impl Into<Placement>) -> Option<Note> {
    let placement = placement.into();
    let short_plates_before = count_plates_with_own_length(system);
    let as_read = system.clone();
    let added = system.fit_everywhere(placement);
    if added == 0 {
        return no_place_note(system, placement);
    }
    system.retire_fitted_readings(&as_read);

    let mut text = format!("Added {}.", count_of(added, placement.kind().name()));
    let shortened = count_plates_with_own_length(system) - short_plates_before;
    if shortened > 0 {
        let plates = count_of(shortened, "plate");
        text += &format!(" To fit between the tees, {plates} had to be shorter than the trunk is wide.");
    }
    Some(Note::remark(text))
}

fn count_plates_with_own_length(system: &System) -> usize {
    system.network.ids().filter(|&id| system.network[id].inlet.plate_length.is_some()).count()
}

fn no_place_note(system: &System, placement: Placement) -> Option<Note> {
    if !system.places_for(placement).is_empty() {
        None
    } else if placement.kind() == ControlKind::Separator {
        Some(Note::warning(None, system.no_place_for_separators().to_owned()))
    } else if placement == Placement::Rings {
        Some(Note::warning(
            None,
            "Restrictor rings go in the tubes of a manifold, and this system has none.".to_owned(),
        ))
    } else if placement == Placement::SubmainDampers {
        Some(Note::remark("There is no sub-main: no branch serves several outlets.".to_owned()))
    } else {
        None
    }
}

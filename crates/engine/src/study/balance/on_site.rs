//! What site readings mean for new settings: whether those are worth a visit, and whether they answer the readings.

use airsplit_model::network::{Control, SectionId, Setting, System};

use crate::solver::Solved;
use crate::study::deviation::{is_within, share_of_design};

pub fn resets_a_fan(found: &System, set: &System) -> bool {
    set.network.fans().any(|id| found.network.source(id) != set.network.source(id))
}

/// Whether some control moves by half a step or more, so that a hand could follow.
pub fn resets_a_control(found: &System, set: &System) -> bool {
    let moves = |control: Control| match (found.setting(control), set.setting(control)) {
        (Some(Setting::Blade(old)), Some(Setting::Blade(new))) => {
            (new - old).0.abs() >= found.shared.damper_step.0 / 2.0
        }
        (Some(Setting::Gate(old)), Some(Setting::Gate(new))) => {
            (new.0 - old.0).abs() * found.trunk_width(control.section).0 >= found.shared.gate_step.0 / 2.0
        }
        _ => true,
    };
    set.controls().into_iter().any(moves)
}

/// Each outlet that was read, with how far its reading is from its design flow.
fn errors(system: &System) -> impl Iterator<Item = (SectionId, f64)> + '_ {
    let error = |id: SectionId| Some((id, share_of_design(system, id, system.network[id].outlet.measured)? - 1.0));
    system.network.outlets().filter_map(error)
}

/// Whether the readings differ from design by no more than a reading may be off.
pub fn is_only_scatter(system: &System) -> bool {
    errors(system).all(|(_, error)| is_within(error, system.shared.reading_spread))
}

/// Whether a reading fails while the fitted model shows under half of its error, so that no new setting answers it.
pub fn misses_a_reading(system: &System, fitted: &Solved) -> bool {
    errors(system).any(|(id, error)| {
        !is_within(error, system.shared.tolerance) && fitted.deviation(id).is_some_and(|shown| shown.0 / error < 0.5)
    })
}

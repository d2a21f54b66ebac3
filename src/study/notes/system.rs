//! Findings about the system as a whole: its fan, its air and the basis of its numbers.

use std::ops::RangeInclusive;

use super::{NAMES_SHOWN, Note};
use crate::network::{AirSpec, Project};
use crate::physics::fan::PressureKind;
use crate::physics::separator::SeparatorLaw;
use crate::physics::tee::Direction;
use crate::solver::Solved;
use crate::study::Objection;
use crate::units::Units;

/// In kg/m³: from 300 °C or 5000 m up, to −50 °C at sea level.
const LIKELY_DENSITIES: RangeInclusive<f64> = 0.6..=1.6;

fn stall_note(solved: &Solved, units: Units) -> Option<Note> {
    let peak = solved.circuit.fan()?.stall_peak()?;
    let text: String = match solved.total_flow() < peak {
        true => format!(
            "The fan runs in its stall region, below the hump at {}: it may surge, and other operating points may exist. \
             Choose a smaller fan, or lower the system's resistance.",
            units.show(peak)
        ),
        false => format!(
            "The fan curve has a stall hump at {}. The operating point is clear of it; do not throttle below that flow.",
            units.show(peak)
        ),
    };
    Some(Note::warning(None, text))
}

/// Says where the fan's outlet had to be assumed.
fn outlet_note(solved: &Solved) -> Option<Note> {
    let given: &str = match (solved.circuit.fan()?.fan.curve.kind, solved.circuit.direction) {
        (PressureKind::Static, Direction::Supply) => "static pressure, so the dynamic pressure in its outlet was added",
        (PressureKind::Total, Direction::Exhaust) => "total pressure, so it also pays for the air that leaves the fan",
        _ => return None,
    };
    Some(Note::remark(format!("The fan's curve gives {given}. Its outlet is taken to be as large as the duct.")))
}

/// The drawing and the tables show calculated flows, so readings that contradict them must be said.
fn readings_note(project: &Project, solved: &Solved, units: Units) -> Option<Note> {
    let mut readings: Vec<Objection> = Objection::to_sections(project, solved);
    readings.retain(|objection| matches!(objection, Objection::Reading(..)));
    let worst = readings.first()?.section();
    let mut clauses: Vec<String> = readings.iter().take(NAMES_SHOWN).map(|it| it.clause(project, units)).collect();
    clauses.extend((readings.len() > NAMES_SHOWN).then(|| format!("{} more", readings.len() - NAMES_SHOWN)));
    Some(Note::warning(worst, format!("The flows shown are calculated. On site, {}.", clauses.join("; "))))
}

/// Values that are possible, but more likely a slip of the unit.
fn slips(project: &Project, units: Units) -> Vec<String> {
    let (density, mut slips) = (project.air.air().density, Vec::new());
    if !LIKELY_DENSITIES.contains(&density.0) {
        let given: &str =
            if matches!(project.air, AirSpec::Density(_)) { "its" } else { "the temperature's and the altitude's" };
        slips.push(format!(
            "An air density of {} is unlikely: standard air has 1.2 kg/m³, or 0.075 lb/ft³. Check {given} unit.",
            Units::Si.show(density)
        ));
    }
    if project.tolerance.0 < 0.005 {
        let tolerance: String = units.show_typed(project.tolerance);
        slips.push(format!(
            "A tolerance of ±{tolerance} is finer than any flow can be measured. It is given in percent."
        ));
    }
    slips
}

pub fn notes(project: &Project, solved: &Solved, units: Units) -> Vec<Note> {
    let mut notes: Vec<Note> = slips(project, units).into_iter().map(|slip| Note::warning(None, slip)).collect();
    // The other objections have notes of their own, with a remedy.
    if let Some(objection @ (Objection::Overspeed { .. } | Objection::Blockage(_))) = Objection::to(project, solved) {
        let text: String = format!("Do not rely on these flows: {}.", objection.clause(project, units));
        notes.push(Note::warning(objection.section(), text));
    }
    if project.has_readings() {
        notes.extend(readings_note(project, solved, units));
    }
    notes.extend(stall_note(solved, units));
    notes.extend(outlet_note(solved));
    if project.has_separators() && project.separator_law != SeparatorLaw::Table {
        notes.push(Note::remark(project.separator_law.caveat().to_owned()));
    }
    if project.has_corrections() {
        notes.push(Note::remark(
            "The model carries corrections fitted to site readings. That is a calibration, not a validation."
                .to_owned(),
        ));
    }
    notes
}

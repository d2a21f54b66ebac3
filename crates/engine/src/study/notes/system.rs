//! Findings about the system as a whole: its air, its leaks and the basis of its numbers.

use std::ops::RangeInclusive;

use airsplit_model::network::{AirSpec, Filters, Losses, Origin, SectionId, System};
use airsplit_model::note::{NAMES_SHOWN, Note, capitalised, name_list};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::units::{Fraction, Units};

use crate::solver::{Calculation, Solved};
use crate::study::analysis::check_totals;
use crate::study::balance::beyond_reach;
use crate::study::deviation::delivered_share;
use crate::study::{Objection, Verdict, readings};

/// In kg/m³: from 300 °C or 5000 m up, to −50 °C at sea level.
const LIKELY_DENSITIES: RangeInclusive<f64> = 0.6..=1.6;

/// Of the design total.
const NOTABLY_SHORT: f64 = 0.97;

fn leak_note(system: &System, solved: &Solved, units: Units) -> Option<Note> {
    let (class, leak) = (system.shared.leakage?, solved.total_leak()?);
    let share = Some(Fraction(leak / solved.total_flow()))
        .filter(|share| share.0.is_finite())
        .map_or_else(String::new, |share| format!(", or {} of the flow", units.show(share)));
    Some(Note::remark(format!(
        "At the limit of tightness class {}, the ducts leak {}{share}.",
        class.name(),
        units.show(leak)
    )))
}

fn generic_note(system: &System) -> Option<Note> {
    let (network, catalogue) = (&system.network, &system.shared.catalogue);
    catalogue.find(|part| part.origin == Origin::Generic)?;
    let has_one = |&id: &SectionId| network[id].catalogue_parts().any(|part| catalogue[part].origin == Origin::Generic);
    let ids: Vec<SectionId> = network.ids().filter(has_one).collect();
    ids.first()?;
    Some(Note::remark(format!(
        "Generic parts have assumed figures. Put the makers' in their place: {}.",
        name_list(system, &ids)
    )))
}

/// The drawing and the tables show calculated flows, so readings that contradict them must be said.
fn readings_note(system: &System, units: Units) -> Option<Note> {
    let readings = readings::failing(system, &system.surveyed());
    let worst = readings.first()?.section();
    let mut clauses: Vec<String> = readings.iter().take(NAMES_SHOWN).map(|it| it.clause(system, units)).collect();
    clauses.extend((readings.len() > NAMES_SHOWN).then(|| format!("{} more", readings.len() - NAMES_SHOWN)));
    Some(Note::warning(worst, format!("The flows shown are calculated. On site, {}.", clauses.join("; "))))
}

/// What stands against "Balanced", with its remedy. The objections that are passed over have notes of their own.
fn objection_note(system: &System, solved: &Solved, units: Units) -> Option<Note> {
    let verdict = Verdict::of(system, solved);
    let is_calculated = solved.calculation == Calculation::Solve && !verdict.is_measured();
    let objection = match verdict.objection {
        None if verdict.outside > 0 && is_calculated => beyond_reach(system, solved)?,
        objection => objection?,
    };
    let clause = objection.clause(system, units);
    let text = match objection {
        Objection::Overspeed { .. } | Objection::Blockage(_) | Objection::TooFewLosses(_) => {
            format!("Do not rely on these flows: {clause}.")
        }
        Objection::FanTooSmall { .. } => {
            format!("{}. Choose a larger fan, or enlarge the ducts on the critical path.", capitalised(clause))
        }
        Objection::Unconfirmed(_) => format!("{}. Measure again.", capitalised(clause)),
        Objection::MeasuredTotal(_) => format!("{}.", capitalised(clause)),
        Objection::Stall(..)
        | Objection::Backward(_)
        | Objection::Overrun(_)
        | Objection::Undesigned(_)
        | Objection::Reading(..)
        | Objection::Compressible(_)
        | Objection::PlateCollides(_)
        | Objection::Strained(..)
        | Objection::Overloaded(..) => return None,
    };
    Some(Note::warning(objection.section(), text))
}

/// A fan that could give more, or a fixed pressure, leaves all the outlets short together.
fn shortfall_note(system: &System, solved: &Solved, units: Units) -> Option<Note> {
    let share = delivered_share(solved);
    let is_short = share.0 < NOTABLY_SHORT && system.is_driven_by_pressure() && !system.has_readings();
    (is_short && Verdict::of_flows(solved, system.shared.tolerance).is_balanced()).then(|| {
        let text = format!(
            "The outlets get only {} of their design total. Raise the fan's speed or pressure, or open the controls.",
            units.show(share)
        );
        Note::warning(None, text)
    })
}

/// Values that are possible, but more likely a slip of the unit.
fn slips(system: &System, units: Units) -> Vec<String> {
    let (density, mut slips) = (system.shared.air.air().density, Vec::new());
    if !LIKELY_DENSITIES.contains(&density.0) {
        let given = if matches!(system.shared.air, AirSpec::Density(_)) {
            "its"
        } else {
            "the temperature's and the altitude's"
        };
        slips.push(format!(
            "An air density of {} is unlikely: standard air has 1.2 kg/m³, or 0.075 lb/ft³. Check {given} unit.",
            Units::Si.show(density)
        ));
    }
    if system.shared.tolerance.0 < 0.005 {
        let tolerance = units.show_typed(system.shared.tolerance);
        slips.push(format!(
            "A tolerance of ±{tolerance} is finer than any flow can be measured. It is given in percent."
        ));
    }
    slips
}

pub fn notes(system: &System, solved: &Solved, units: Units) -> Vec<Note> {
    let mut notes: Vec<Note> = slips(system, units).into_iter().map(|slip| Note::warning(None, slip)).collect();
    notes.extend(objection_note(system, solved, units).or_else(|| shortfall_note(system, solved, units)));
    if system.has_readings() {
        notes.extend(readings_note(system, units));
    }
    if let Err(failure) = check_totals(&solved.circuit) {
        notes.push(Note::warning(None, failure.message(system, units)));
    }
    notes.extend(leak_note(system, solved, units));
    notes.extend(generic_note(system));
    if system.shared.case.filters == Filters::Dirty {
        notes.push(Note::remark("Filters count as dirty.".to_owned()));
    }
    if system.shared.losses == Losses::Given {
        notes.push(Note::remark(
            "No junction, size change or open end has a computed loss: only the given coefficients count.".to_owned(),
        ));
    }
    if system.has_separators() && system.shared.separator_law != SeparatorLaw::Table {
        notes.push(Note::remark(system.shared.separator_law.caveat().to_owned()));
    }
    if system.has_corrections() {
        notes.push(Note::remark(
            "The model carries corrections fitted to site readings. That is a calibration, not a validation."
                .to_owned(),
        ));
    }
    notes
}

//! Fits the present round of readings, on top of what the earlier rounds show.

use std::collections::{BTreeMap, HashSet};

use airsplit_model::network::{SectionId, System, Visit};
use airsplit_model::progress::Progress;
use airsplit_model::units::Flow;

use super::calibration::fit_round;
use super::learning::Lesson;
use super::outcome::SiteFit;
use super::own_curves::blame_dampers;
use crate::study::calculation::Failure;

/// The readings that were taken with one set of settings.
#[derive(Clone)]
pub struct Round {
    /// Its number in the log. The present round has none.
    number: Option<u32>,
    pub readings: Vec<(SectionId, Flow)>,
}

impl Round {
    /// Every round whose settings were seen, from the first to the present one.
    fn all(system: &System) -> Vec<Self> {
        let network = &system.network;
        let mut logged: BTreeMap<u32, Vec<(SectionId, Flow)>> = BTreeMap::new();
        let mut present = Vec::new();
        let steps = system.step_rounds();
        for id in network.outlets() {
            // The setting of an aimed step comes from the model, so it can teach the model nothing.
            for entry in network[id].log.iter().filter(|entry| steps.get(&entry.round) != Some(&Visit::Aimed)) {
                if let Some(flow) = entry.reading {
                    logged.entry(entry.round).or_default().push((id, flow));
                }
            }
            present.extend(network[id].outlet.measured.map(|flow| (id, flow)));
        }

        let mut rounds: Vec<Self> =
            logged.into_iter().map(|(number, readings)| Self { number: Some(number), readings }).collect();
        rounds.push(Self { number: None, readings: present });
        // The very same readings were typed again after the settings had been put right, so the later round counts.
        rounds.reverse();
        rounds.dedup_by(|earlier, later| earlier.readings == later.readings);
        rounds.reverse();
        rounds
    }

    /// The system as it stood in this round, with the round's readings.
    pub fn of(&self, system: &System) -> System {
        self.number.map_or_else(|| system.clone(), |number| system.in_round(number))
    }
}

/// Fits the system to its site readings. After an error the system is as it was.
pub fn fit(system: &mut System, progress: &Progress) -> Result<SiteFit, Failure> {
    let rounds = Round::all(system);
    let mut fitted = system.clone();
    let mut afresh = system.clone();
    // Corrections may come from readings that are in no log. They go only if the log has something in their place.
    if is_every_outlet_read(system, &rounds) {
        afresh.clear_corrections();
    }

    let lesson = Lesson::of(&afresh, &rounds, progress)?;
    if let Some(lesson) = &lesson {
        fitted = afresh;
        lesson.teach(&mut fitted);
    }
    if lesson.is_some() || !system.has_corrections() {
        fit_earlier_rounds(&mut fitted, &rounds, lesson.is_some(), progress)?;
    }
    let outcome = fit_on_top(&mut fitted, progress)?;
    *system = fitted;
    Ok(SiteFit { lesson, ..outcome })
}

/// Fits a system's present readings. A loss that has come since the first round, in a section whose damper has been
/// closed further since, is likely to be the damper's.
pub fn fit_on_top(system: &mut System, progress: &Progress) -> Result<SiteFit, Failure> {
    let before = system.clone();
    let outcome = fit_round(system, progress)?;
    blame_dampers(system, |id, correction| {
        let section = &before.network[id];
        let first_reading = section.log.iter().find(|entry| entry.reading.is_some());
        let was_more_open = first_reading.is_some_and(|entry| entry.settings.blade < before.duct_settings(id).blade);
        match section.correction {
            Some(earlier) if was_more_open => correction - earlier.0,
            _ => correction.min(0.0),
        }
    });
    Ok(outcome)
}

fn is_every_outlet_read(system: &System, rounds: &[Round]) -> bool {
    let read: HashSet<SectionId> = rounds.iter().flat_map(|round| &round.readings).map(|&(id, _)| id).collect();
    let network = &system.network;
    network.outlets().all(|id| read.contains(&id) || network.operation(id).design.is_none_or(|flow| flow.0 == 0.0))
}

/// Fits each earlier round that has the latest reading of some outlet. A round that cannot be fitted is passed over,
/// since its fault may have been mended.
fn fit_earlier_rounds(
    system: &mut System,
    rounds: &[Round],
    with_first: bool,
    progress: &Progress,
) -> Result<(), Failure> {
    let mut read_later = HashSet::new();
    let mut needed = Vec::new();
    for (index, round) in rounds.iter().enumerate().rev() {
        let count_before = read_later.len();
        read_later.extend(round.readings.iter().map(|&(id, _)| id));
        if (read_later.len() > count_before || (with_first && index == 0)) && round.number.is_some() {
            needed.push(round);
        }
    }

    for round in needed.into_iter().rev() {
        let mut as_read = round.of(system);
        match fit_on_top(&mut as_read, progress) {
            Ok(_) => copy_fitted_values(&as_read, system),
            Err(Failure::Cancelled) => return Err(Failure::Cancelled),
            Err(_) => {}
        }
    }
    Ok(())
}

pub fn copy_fitted_values(from: &System, to: &mut System) {
    for id in from.network.ids() {
        to.network[id].correction = from.network[id].correction;
        to.network[id].learnt.clone_from(&from.network[id].learnt);
    }
}

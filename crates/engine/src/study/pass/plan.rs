//! Works out the steps of a pass, and the aim of each.

use std::collections::HashMap;

use airsplit_model::network::{Control, FanControl, SectionId, Setting, System};
use airsplit_model::progress::Progress;
use airsplit_model::units::{Flow, Fraction};
use rayon::prelude::*;

use super::correction::{correct_remaining_settings, taken_steps};
use super::moves::{Move, PassState, moves_to};
use super::order;
use crate::solver::Solved;
use crate::study::balance::{Balancer, FanMargin};
use crate::study::calculation::{Failure, compile_designed, solve_circuit};
use crate::study::flows::deviation::FlowErrors;
use crate::study::optimiser::FreeControls;

/// An aim's band is this share of the tolerance. The rest is left for the hood and the model.
const BAND_OF_TOLERANCE: f64 = 0.3;
/// One ring more or less changes the flow by several percent.
const BAND_FOR_RINGS: f64 = 0.7;
/// One core works out this many aims in a row.
const AIMS_PER_TASK: usize = 64;

/// A flow that should be read.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// The outlet for the hood, or the duct for a traverse.
    pub read_at: SectionId,
    pub flow: Flow,
    /// How far a reading may be from the aim, either way.
    pub band: Fraction,
}

impl Aim {
    pub fn lowest(self) -> Flow {
        self.flow * (1.0 - self.band.0)
    }

    /// Whether a reading lies within the band.
    pub fn holds(self, reading: Flow) -> bool {
        self.lowest() <= reading && reading <= self.highest()
    }

    pub fn highest(self) -> Flow {
        self.flow * (1.0 + self.band.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The steps are numbered from 1, and keep their numbers as the earlier ones are taken.
    pub number: usize,
    pub section: SectionId,
    /// The setting at which the model gives the aim. The built control may need another.
    pub setting: Setting,
    /// Where a section's damper is turned to the aim, and its plate moves too: the plate's setting.
    pub plate: Option<Setting>,
    pub aim: Aim,
}

impl Step {
    /// The control that is turned to the aim.
    pub fn control(&self) -> Control {
        Control { section: self.section, kind: self.setting.kind() }
    }
}

/// What is done before the first control.
#[derive(Clone, Copy, Debug)]
pub struct FanStep {
    /// Whether some fan must be set otherwise than in the log.
    pub changes_a_fan: bool,
    /// A reading that shows whether the fans are right.
    pub check: Option<Aim>,
}

#[derive(Clone, Debug)]
pub struct Pass {
    /// None once the fans are set.
    pub fans: Option<FanStep>,
    /// The steps that are still to be taken, in their order.
    pub steps: Vec<Step>,
    /// How many steps have been taken since the last round of readings.
    pub steps_taken: usize,
    /// Whether any step has been taken, if only that of the fans.
    pub is_under_way: bool,
    /// The system as it should be after the last step.
    pub finished: Solved,
    /// What the fans lack or have to spare, if some outlet will end outside tolerance.
    pub margins: Vec<FanMargin>,
}

impl Pass {
    /// The way from the settings in the log to those of the system. None if the system stands as it is set, and if
    /// nothing has been logged.
    ///
    /// The steps keep the `order` of sections that a pass had before, unless they are others.
    pub fn of(system: &System, order: &[SectionId], progress: &Progress) -> Result<Option<Self>, Failure> {
        let last_round = system.last_round();
        if last_round == 0 || system.stands_as_set() {
            return Ok(None);
        }
        let taken = taken_steps(system);
        let round_of_readings = system.last_round_of_readings();
        let is_under_way = last_round > round_of_readings;

        let mut circuit = compile_designed(system)?;
        if !taken.is_empty() {
            correct_remaining_settings(system, &mut circuit, &taken, progress)?;
        }
        let wanted = PassState::of(circuit)?;
        let (standing, moves) = moves_to(system, &wanted.circuit, &wanted.solution);
        let start = PassState::of(standing)?;
        let mut end = start.clone();
        end.make(&moves)?;

        let moves = match in_given_order(&moves, order) {
            Some(moves) => moves,
            None => order::choose(system, &moves, &start, &end),
        };
        let since_readings = system.step_rounds().split_off(&round_of_readings);
        let steps_taken = since_readings.values().filter(|visit| visit.sets_control()).count();
        let mut steps = Vec::new();
        for (step, flow) in moves.iter().zip(aims(&moves, &start, progress)?) {
            let is_in_steps = system.is_restrictor(Control { section: step.section, kind: step.target.kind() });
            let band = system.shared.tolerance * if is_in_steps { BAND_FOR_RINGS } else { BAND_OF_TOLERANCE };
            steps.push(Step {
                number: steps_taken + steps.len() + 1,
                section: step.section,
                setting: step.target,
                plate: step.plate,
                aim: Aim { read_at: step.read_at, flow, band },
            });
        }

        let changes_a_fan = system.network.fans().any(|fan| !system.is_fan_as_logged(fan));
        let fan_step = FanStep { changes_a_fan, check: fan_check(system, &start, &steps) };
        let finished = solve_circuit(end.circuit)?;
        Ok(Some(Self {
            margins: margins_if_failing(system, &finished, progress)?,
            fans: if changes_a_fan || !is_under_way { Some(fan_step) } else { None },
            steps,
            steps_taken,
            is_under_way,
            finished,
        }))
    }

    /// Whether anything is left to set.
    pub fn has_work(&self) -> bool {
        !self.steps.is_empty() || self.fans.is_some_and(|fans| fans.changes_a_fan)
    }

    /// The sections of the steps, in their order.
    pub fn order(&self) -> Vec<SectionId> {
        self.steps.iter().map(|step| step.section).collect()
    }
}

fn margins_if_failing(system: &System, finished: &Solved, progress: &Progress) -> Result<Vec<FanMargin>, Failure> {
    let tolerance = system.shared.tolerance;
    if FlowErrors::calculated(finished, tolerance).are_within_tolerance() {
        return Ok(Vec::new());
    }
    let free = FreeControls::of(system, &finished.circuit);
    Balancer { free: &free, tolerance, progress }.margins_at_design(&mut finished.circuit.clone())
}

/// None unless `order` has most of the moves. The others come last.
fn in_given_order(moves: &[Move], order: &[SectionId]) -> Option<Vec<Move>> {
    let ranks: HashMap<SectionId, usize> = order.iter().copied().zip(0..).collect();
    if 2 * moves.iter().filter(|step| ranks.contains_key(&step.section)).count() <= moves.len() {
        return None;
    }
    let mut moves = moves.to_vec();
    moves.sort_by_key(|step| ranks.get(&step.section).copied().unwrap_or(usize::MAX));
    Some(moves)
}

fn aims(moves: &[Move], start: &PassState, progress: &Progress) -> Result<Vec<Flow>, Failure> {
    let aims_from = |(task, own): (usize, &[Move])| -> Result<Vec<Flow>, Failure> {
        let made = task * AIMS_PER_TASK;
        progress.report(made as f64 / moves.len() as f64)?;
        let mut state = start.clone();
        for step in &moves[..made] {
            step.make(&mut state.circuit);
        }
        let mut aims = Vec::new();
        for &step in own {
            state.make(&[step])?;
            aims.push(Flow(state.flow(step.read_at)));
        }
        Ok(aims)
    };
    let by_task: Vec<Vec<Flow>> =
        moves.par_chunks(AIMS_PER_TASK).enumerate().map(aims_from).collect::<Result<_, _>>()?;
    Ok(by_task.concat())
}

/// The fans are checked where the first control is read, since the hood goes there anyway. A fan that sets itself needs
/// no check.
fn fan_check(system: &System, start: &PassState, steps: &[Step]) -> Option<Aim> {
    let circuit = &start.circuit;
    let is_set_by_hand = |fan: usize| circuit.fans[fan].control == FanControl::AsSet && !circuit.is_natural(fan);
    if !(0..circuit.fans.len()).any(is_set_by_hand) {
        return None;
    }
    let follows_fan = |&id: &SectionId| {
        let is_regulated = system.network.toward_source(id).any(|id| system.network[id].regulator().is_some());
        start.flow(id) > 0.0 && !is_regulated
    };
    let places = steps.iter().map(|step| step.aim.read_at).chain(circuit.open_outlets().map(|slot| circuit.id(slot)));
    let read_at = places.into_iter().find(follows_fan)?;
    let band = Fraction(system.shared.reading_spread.0.max(system.shared.tolerance.0 * BAND_OF_TOLERANCE));
    Some(Aim { read_at, flow: Flow(start.flow(read_at)), band })
}

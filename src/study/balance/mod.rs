//! Finds settings that bring the worst outlet within tolerance, then the least flow error and the least fan pressure.

mod advice;
mod aim;
mod exact;
mod margin;
mod off_design;
mod search;
mod step;
mod worst;

pub use margin::Margin;

use super::notes::Note;

use super::{Failure, Progress, compile};
use crate::network::{Control, ControlKind, Lock, Project, SectionId, Setting, Source};
use crate::physics::damper;

use crate::physics::separator::Gate;
use crate::solver::{Circuit, Solution, Solved, Solver};
use crate::units::{Fraction, Units, count_of};
use aim::{Aim, PERFECT, is_perfect, target_scale};

/// What to do where a fan or a fixed pressure does not match what the balanced ducts need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// Keep the source, and throttle any surplus.
    KeepSource,
    /// Change the fan's speed, or the pressure.
    AdjustSource,
}

/// The controls that balancing may move, by slot.
#[derive(Clone, Debug)]
pub struct Freedom {
    dampers: Vec<bool>,
    gates: Vec<bool>,
    /// Where they stood before.
    found: Vec<(usize, Setting)>,
}

impl Freedom {
    pub fn of(project: &Project, circuit: &Circuit) -> Self {
        let free = |kind: ControlKind| -> Vec<bool> {
            (0..circuit.len())
                .map(|slot| matches!(project.network[circuit.id(slot)].control(kind), Some((_, Lock::Free))))
                .collect()
        };
        let mut free: Self =
            Self { dampers: free(ControlKind::Damper), gates: free(ControlKind::Separator), found: Vec::new() };
        free.found = free.controls().filter_map(|(slot, kind)| Some((slot, circuit.setting(slot, kind)?))).collect();
        free
    }

    /// Only these controls, which the circuit need not have yet: balancing places them.
    pub fn only(kind: ControlKind, sections: &[SectionId], circuit: &Circuit) -> Self {
        let mut free: Self =
            Self { dampers: vec![false; circuit.len()], gates: vec![false; circuit.len()], found: Vec::new() };
        let marks: &mut [bool] = if kind == ControlKind::Damper { &mut free.dampers } else { &mut free.gates };
        sections.iter().for_each(|&id| marks[circuit.slot(id)] = true);
        free
    }

    fn controls(&self) -> impl Iterator<Item = (usize, ControlKind)> + '_ {
        [(&self.dampers, ControlKind::Damper), (&self.gates, ControlKind::Separator)]
            .into_iter()
            .flat_map(|(free, kind)| (0..free.len()).filter(|&slot| free[slot]).map(move |slot| (slot, kind)))
    }

    /// The branch and the run of a free separator at the end of `trunk`, if air passes both.
    fn gate_after(&self, circuit: &Circuit, trunk: usize) -> Option<(usize, usize)> {
        let legs = circuit.children(trunk);
        let (branch, run): (usize, usize) = (legs.start, legs.start + 1);
        (legs.len() == 2 && self.gates[branch] && circuit.is_open(branch) && circuit.is_open(run))
            .then_some((branch, run))
    }
}

#[derive(Clone, Debug)]
pub struct Balanced {
    /// Solved afresh with the new settings.
    pub solved: Solved,
    pub margin: Option<Margin>,
    /// The source was adjusted to another total than the design's, at which an outlet would fail.
    is_off_design: bool,
    pub free_controls: usize,
    pub moved_controls: usize,
}

impl Balanced {
    /// What was done, and for each outlet left outside tolerance, why and what would fix it.
    pub fn notes(&self, project: &Project, units: Units) -> Vec<Note> {
        advice::notes(self, project, units)
    }
}

/// Opens every free control, except those that can shut off ducts that are to get no air.
fn reset(circuit: &mut Circuit, free: &Freedom) {
    for (slot, kind) in free.controls() {
        let is_idle = |slot: usize| -> bool { circuit.parts(slot).design.0 == 0.0 };
        let setting: Setting = match kind {
            ControlKind::Damper => Setting::Blade(if is_idle(slot) { damper::SHUT } else { damper::OPEN }),
            ControlKind::Separator if is_idle(slot) => Setting::Gate(Gate(0.0)),
            ControlKind::Separator if circuit.run_beside(slot).is_none_or(is_idle) => Setting::Gate(Gate::FULL),
            ControlKind::Separator => Setting::Gate(Gate(0.5)),
        };
        circuit.place(slot, setting);
    }
    circuit.find_open();
}

/// Balances a circuit for the source that it has, and confirms the settings by solving with them.
pub fn settle(
    circuit: &mut Circuit,
    free: &Freedom,
    tolerance: Fraction,
    progress: &Progress,
) -> Result<Solution, Failure> {
    let mut solver: Solver = Solver::default();
    reset(circuit, free);
    let scale: f64 = target_scale(circuit);
    exact::fit(circuit, free, &circuit.gather(|slot| circuit.parts(slot).design.0 * scale));
    let start: Solution = solver.solve(circuit).or_else(|_| {
        reset(circuit, free);
        solver.solve(circuit)
    })?;
    let cost = |circuit: &Circuit, solution: &Solution| -> f64 { Aim::LEAST_SQUARES.cost(circuit, &solution.flows) };
    if is_perfect(circuit, cost(circuit, &start)) || free.controls().next().is_none() {
        return Ok(start);
    }
    let best: Solution = search::minimise(circuit, free, &Aim::LEAST_SQUARES, start, progress)?;
    let best: Solution = worst::lower(circuit, free, tolerance, best, progress)?;
    // The same flows may need less pressure with other settings.
    let mut eased: Circuit = circuit.clone();
    reset(&mut eased, free);
    exact::fit(&mut eased, free, &best.flows);
    match solver.solve(&eased) {
        Ok(solution)
            if cost(&eased, &solution) <= cost(circuit, &best) * 1.000_001 + PERFECT * PERFECT
                && worst::error(circuit, &solution) <= worst::error(circuit, &best) + PERFECT =>
        {
            *circuit = eased;
            Ok(solution)
        }
        _ => Ok(best),
    }
}

/// Balances at design flow, to learn what a fan or a fixed pressure would have to give.
fn need(circuit: &mut Circuit, free: &Freedom, tolerance: Fraction, progress: &Progress) -> Result<Margin, Failure> {
    let source: Source = std::mem::take(&mut circuit.source);
    let driving = settle(circuit, free, tolerance, progress)?.driving;
    circuit.source = source;
    Ok(Margin::of(circuit, driving - circuit.wind))
}

/// Fits this kind of control wherever it can go, and says what came of that.
pub fn equip(project: &mut Project, kind: ControlKind) -> Option<Note> {
    match project.fit_everywhere(kind) {
        0 if kind == ControlKind::Separator && project.places_for(kind).is_empty() => {
            Some(Note::warning(None, project.no_place_for_separators().to_owned()))
        }
        0 => None,
        added => Some(Note::remark(format!("Added {}.", count_of(added, kind.name())))),
    }
}

/// Rounds the free controls as a file would, so that a result is that of the saved project. Returns their settings.
pub fn round_settings(circuit: &mut Circuit, free: &Freedom) -> Vec<(SectionId, Setting)> {
    let rounded =
        |(slot, kind): (usize, ControlKind)| Some((circuit.id(slot), circuit.setting(slot, kind)?.storable()));
    let settings: Vec<(SectionId, Setting)> = free.controls().filter_map(rounded).collect();
    settings.iter().for_each(|&(id, setting)| circuit.place(circuit.slot(id), setting));
    circuit.find_open();
    settings
}

/// Sets the project's free controls, and clears its site readings, which are to be fitted first.
/// On an error the project may hold some of the new settings.
pub fn balance(project: &mut Project, mismatch: Mismatch, progress: &Progress) -> Result<Balanced, Failure> {
    let mut circuit: Circuit = compile(project)?;
    let free: Freedom = Freedom::of(project, &circuit);
    let mut margin: Option<Margin> = None;
    let given: Source = project.source.clone();
    if circuit.fixed_flow().is_none() {
        let mut found: Margin = need(&mut circuit, &free, project.tolerance, progress)?;
        if mismatch == Mismatch::AdjustSource {
            found.adjust(&mut project.source);
            circuit.source = project.source.clone();
            found = Margin::of(&circuit, found.needed);
        }
        margin = Some(found);
    }
    if mismatch == Mismatch::KeepSource || !margin.is_some_and(|margin| margin.is_matched()) {
        settle(&mut circuit, &free, project.tolerance, progress)?;
    }
    let other: Option<Circuit> = match margin {
        Some(_) if mismatch == Mismatch::AdjustSource => {
            off_design::passing(&circuit, &free, given, project.tolerance, progress)?
        }
        _ => None,
    };
    let is_off_design: bool = other.is_some();
    if let Some(other) = other {
        (project.source, margin, circuit) = (other.source.clone(), None, other);
    }
    let (mut free_controls, mut moved_controls): (usize, usize) = (0, 0);
    for (section, setting) in round_settings(&mut circuit, &free) {
        let control: Control = Control { section, kind: setting.kind() };
        free_controls += 1;
        moved_controls +=
            usize::from(project.setting(control).is_none_or(|old| (old.travel() - setting.travel()).abs() > 1e-5));
        project.network[section].set(setting);
    }
    project.clear_readings();
    Ok(Balanced { solved: super::solve_circuit(circuit)?, margin, is_off_design, free_controls, moved_controls })
}

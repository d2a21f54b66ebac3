//! Finds the settings with the least flow error and, among equals, the least fan pressure.

mod advice;
mod exact;
mod search;
mod step;

use super::notes::Note;
use super::verdict::yardstick;
use super::{Failure, Progress, compile};
use crate::network::{Control, ControlKind, Lock, Project, SectionId, Setting, Source};
use crate::physics::damper;
use crate::physics::fan::FanPoint;
use crate::physics::separator::Gate;
use crate::solver::{Circuit, Solution, Solved, Solver};
use crate::units::{Fraction, Pressure, Quantity, Units, count_of};

/// A root mean square flow error below this is a perfect balance.
const PERFECT: f64 = 1e-6;

/// What to do where a fan or a fixed pressure does not match what the balanced ducts need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// Keep the source, and throttle any surplus.
    KeepSource,
    /// Change the fan's speed, or the pressure.
    AdjustSource,
}

/// A fan or a fixed pressure against the balanced ducts, at design flow.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    pub needed: Pressure,
    pub available: Pressure,
    /// The fan speed that gives just what is needed.
    pub speed: Option<Fraction>,
}

impl Margin {
    pub fn surplus(&self) -> Pressure {
        self.available - self.needed
    }

    pub fn is_matched(&self) -> bool {
        self.surplus().0.abs() <= 0.002 * self.needed.0.abs()
    }

    pub fn sentence(&self, units: Units) -> String {
        let gap: String = match self.surplus() {
            _ if self.is_matched() => "a match".to_owned(),
            surplus if surplus.0 > 0.0 => format!("a surplus of {}", units.show(surplus)),
            shortfall => format!("a shortfall of {}", units.show(-shortfall)),
        };
        let speed: String =
            self.speed.map_or_else(String::new, |speed| format!(" The right fan speed is {}.", units.show(speed)));
        format!(
            "At design flow the balanced ducts need {} and the source gives {}: {gap}.{speed}",
            units.show(self.needed),
            units.show(self.available)
        )
    }
}

/// The controls that balancing may move, by slot.
#[derive(Clone, Debug)]
pub struct Freedom {
    dampers: Vec<bool>,
    gates: Vec<bool>,
}

impl Freedom {
    pub fn of(project: &Project, circuit: &Circuit) -> Self {
        let free = |kind: ControlKind| -> Vec<bool> {
            (0..circuit.len())
                .map(|slot| matches!(project.network[circuit.id(slot)].control(kind), Some((_, Lock::Free))))
                .collect()
        };
        Self { dampers: free(ControlKind::Damper), gates: free(ControlKind::Separator) }
    }

    /// Only these controls, which the circuit need not have yet: balancing places them.
    pub fn only(kind: ControlKind, sections: &[SectionId], circuit: &Circuit) -> Self {
        let mut free: Self = Self { dampers: vec![false; circuit.len()], gates: vec![false; circuit.len()] };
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
    pub free_controls: usize,
    pub moved_controls: usize,
}

impl Balanced {
    /// What was done, and for each outlet left outside tolerance, why and what would fix it.
    pub fn notes(&self, project: &Project, units: Units) -> Vec<Note> {
        advice::notes(self, project, units)
    }
}

/// The share of its design flow that each outlet should get: less or more where the source holds another total.
fn target_scale(circuit: &Circuit) -> f64 {
    let design: f64 = circuit.design_flow().0;
    circuit.fixed_flow().filter(|_| design > 0.0).map_or(1.0, |flow| flow.0 / design)
}

/// An outlet's distance from its target, in design flows.
fn error(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0 * target_scale(circuit)) / yardstick(circuit, slot)
}

fn cost(circuit: &Circuit, solution: &Solution) -> f64 {
    circuit.open_outlets().map(|slot| error(circuit, &solution.flows, slot).powi(2)).sum()
}

fn is_perfect(circuit: &Circuit, cost: f64) -> bool {
    cost <= PERFECT * PERFECT * circuit.open_outlets().len() as f64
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
pub fn settle(circuit: &mut Circuit, free: &Freedom, progress: &Progress) -> Result<Solution, Failure> {
    let mut solver: Solver = Solver::default();
    reset(circuit, free);
    let scale: f64 = target_scale(circuit);
    exact::fit(circuit, free, &circuit.gather(|slot| circuit.parts(slot).design.0 * scale));
    let start: Solution = solver.solve(circuit).or_else(|_| {
        reset(circuit, free);
        solver.solve(circuit)
    })?;
    if is_perfect(circuit, cost(circuit, &start)) || free.controls().next().is_none() {
        return Ok(start);
    }
    let best: Solution = search::minimise(circuit, free, &mut solver, start, progress)?;
    // The same flows may need less pressure with other settings.
    let mut eased: Circuit = circuit.clone();
    reset(&mut eased, free);
    exact::fit(&mut eased, free, &best.flows);
    match solver.solve(&eased) {
        Ok(solution) if cost(&eased, &solution) <= cost(circuit, &best) * 1.000_001 + PERFECT * PERFECT => {
            *circuit = eased;
            Ok(solution)
        }
        _ => Ok(best),
    }
}

/// Balances at design flow, to learn what the source would have to give.
fn margin(circuit: &mut Circuit, free: &Freedom, progress: &Progress) -> Result<Option<Margin>, Failure> {
    let flow = circuit.design_flow();
    let Some((driving, _)) = circuit.drive(flow.0) else { return Ok(None) };
    let source: Source = std::mem::take(&mut circuit.source);
    let needed: Pressure = settle(circuit, free, progress)?.driving - circuit.wind;
    let speed: Option<Fraction> = match &source {
        Source::Fan(fan) => {
            fan.speed_for(FanPoint { flow, pressure: needed }).filter(|speed| (0.01..=10.0).contains(&speed.0))
        }
        _ => None,
    };
    circuit.source = source;
    Ok(Some(Margin { needed, available: Pressure(driving) - circuit.wind, speed }))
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

/// Sets the project's free controls. On an error the project may hold some of the new settings.
pub fn balance(project: &mut Project, mismatch: Mismatch, progress: &Progress) -> Result<Balanced, Failure> {
    let mut circuit: Circuit = compile(project)?;
    let free: Freedom = Freedom::of(project, &circuit);
    let mut margin: Option<Margin> = margin(&mut circuit, &free, progress)?;
    let adjusted: bool = match (&mut project.source, &mut margin, mismatch) {
        (Source::Fan(fan), Some(Margin { speed: Some(speed), needed, available }), Mismatch::AdjustSource) => {
            (fan.speed, *available) = (speed.storable(), *needed);
            true
        }
        (Source::Pressure(pressure), Some(Margin { needed, available, .. }), Mismatch::AdjustSource)
            if needed.0 > 0.0 =>
        {
            (*pressure, *available) = (needed.storable(), *needed);
            true
        }
        _ => false,
    };
    circuit.source = project.source.clone();
    if !adjusted {
        settle(&mut circuit, &free, progress)?;
    }
    let (mut free_controls, mut moved_controls): (usize, usize) = (0, 0);
    for (section, setting) in round_settings(&mut circuit, &free) {
        let control: Control = Control { section, kind: setting.kind() };
        free_controls += 1;
        moved_controls +=
            usize::from(project.setting(control).is_none_or(|old| (old.travel() - setting.travel()).abs() > 1e-5));
        project.network[section].set(setting);
    }
    if moved_controls > 0 || adjusted {
        project.clear_readings();
    }
    Ok(Balanced { solved: super::solve_circuit(circuit)?, margin, free_controls, moved_controls })
}

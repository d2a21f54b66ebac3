//! Chooses the steps for all controls together, where the nearest step for each would put an outlet outside tolerance.

use std::ops::RangeInclusive;

use airsplit_model::network::{Control, ControlKind, Lock, Setting, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::Angle;

use crate::solver::{Circuit, Solution, Solver};
use crate::study::check_fan;
use crate::study::deviation::relative_error;

/// Up to this many controls, every way of rounding them up or down is tried.
const FEW: usize = 10;
/// Up to this many, so is every notch within two of the nearest.
const VERY_FEW: usize = 5;
/// Sections times solves, so that a huge network ends in about a second.
const MOST_WORK: usize = 5_000_000;
const MOST_TRIALS: usize = 5000;

/// A control that a hand sets in whole steps.
struct Dial {
    slot: usize,
    kind: ControlKind,
    step: f64,
    /// The exact setting, in steps.
    exact: f64,
    /// An end that shuts is never reached by rounding.
    notches: RangeInclusive<f64>,
}

impl Dial {
    /// None for a control that is locked, at an end that shuts, or has no whole step to stand on.
    fn of(system: &System, circuit: &Circuit, control: Control) -> Option<Self> {
        let (value, step, end, stop, first) = match system.network[control.section].control(control.kind)? {
            (_, Lock::Locked) => return None,
            (Setting::Gate(gate), _) => {
                let step = system.shared.gate_step / system.trunk_width(control.section);
                (gate.0, step, 1.0, system.widest_gate(control.section).0, 1.0)
            }
            (Setting::Blade(angle), _) => (angle.0, system.shared.damper_step.0, damper::SHUT.0, damper::SHUT.0, 0.0),
        };
        let last = (end / step - 1e-9).floor().min((stop / step + 1e-9).floor());
        if value >= end || (value <= 0.0 && first > 0.0) || last < first {
            return None;
        }
        Some(Self {
            slot: circuit.control_slot(control.section, control.kind),
            kind: control.kind,
            step,
            exact: value / step,
            notches: first..=last,
        })
    }

    /// The notch below the exact setting for a bias of 0, the nearest for 0.5, and the one above for nearly 1.
    fn notch(&self, bias: f64) -> f64 {
        (self.exact + bias + 1e-9).floor().clamp(*self.notches.start(), *self.notches.end())
    }

    fn place(&self, circuit: &mut Circuit, notch: f64) {
        let setting = match self.kind {
            ControlKind::Separator => Setting::Gate(Gate(notch * self.step)),
            ControlKind::Damper => Setting::Blade(Angle(notch * self.step)),
        };
        circuit.place(self.slot, setting.storable());
    }
}

/// Lower is better: first how far outlets are beyond what they may be, then how far they are from design.
type Score = (f64, f64);

struct Search<'a> {
    circuit: &'a mut Circuit,
    dials: &'a [Dial],
    solver: Solver,
    exact: Solution,
    tolerance: f64,
    trials_left: usize,
    placed: Vec<f64>,
    best: (Score, Vec<f64>),
}

impl Search<'_> {
    /// An outlet that the exact settings leave outside tolerance is not the rounding's fault, and does not count.
    fn score(&mut self) -> Score {
        let circuit: &Circuit = self.circuit;
        let solved = self.solver.solve_from(circuit, &self.exact).ok().filter(|it| check_fan(circuit, it).is_ok());
        let Some(solution) = solved else { return (f64::INFINITY, f64::INFINITY) };
        let passed = |&slot: &usize| relative_error(circuit, &self.exact.flows, slot).abs() <= self.tolerance + 1e-9;
        circuit.open_outlets().filter(passed).fold((0.0, 0.0), |(beyond, squares), slot| {
            let error = relative_error(circuit, &solution.flows, slot).abs();
            (beyond + (error - self.tolerance - 1e-10).max(0.0), squares + error * error)
        })
    }

    /// Returns whether these notches are the best so far.
    fn try_notches(&mut self, notches: Vec<f64>) -> bool {
        if self.trials_left == 0 {
            return false;
        }
        self.trials_left -= 1;
        for ((dial, &notch), placed) in self.dials.iter().zip(&notches).zip(&mut self.placed) {
            if std::mem::replace(placed, notch) != notch {
                dial.place(self.circuit, notch);
            }
        }
        let score = self.score();
        let is_better = score < self.best.0;
        if is_better {
            self.best = (score, notches);
        }
        is_better
    }

    /// Tries every combination of the dials' `choices`.
    fn try_all(&mut self, choices: impl Fn(&Dial) -> Vec<f64>) {
        let mut all: Vec<Vec<f64>> = vec![Vec::new()];
        for dial in self.dials {
            let with = |notch: f64| all.iter().map(move |start| [start.as_slice(), &[notch]].concat());
            all = choices(dial).into_iter().flat_map(with).collect();
        }
        for notches in all {
            self.try_notches(notches);
        }
    }

    fn passes(&self) -> bool {
        self.best.0.0 == 0.0
    }

    /// Turns these dials one notch from the best, staying within two of the exact setting.
    fn try_turn(&mut self, turned: impl IntoIterator<Item = usize>, by: f64) -> bool {
        if self.trials_left == 0 {
            return false;
        }
        let mut notches = self.best.1.clone();
        for at in turned {
            let (dial, notch) = (&self.dials[at], notches[at] + by);
            if dial.notches.contains(&notch) && (notch - dial.exact).abs() <= 2.0 {
                notches[at] = notch;
            }
        }
        notches != self.best.1 && self.try_notches(notches)
    }

    fn run(&mut self) {
        let dials = self.dials;
        self.try_notches(dials.iter().map(|dial| dial.notch(0.5)).collect());
        if self.passes() {
            return;
        }
        // Flows follow the controls' differences, so rounding all the same way often does better.
        for tenths in 0..10 {
            self.try_notches(dials.iter().map(|dial| dial.notch(f64::from(tenths) / 10.0)).collect());
        }
        if dials.len() <= FEW {
            self.try_all(|dial| vec![dial.notch(0.0), dial.notch(1.0 - 1e-6)]);
        }
        if dials.len() <= VERY_FEW && !self.passes() {
            self.try_all(|dial| {
                (-2..=2).map(|by| dial.notch(0.5) + f64::from(by)).filter(|it| dial.notches.contains(it)).collect()
            });
        }
        let mut has_improved = true;
        while has_improved && !self.passes() {
            has_improved = false;
            for by in [-1.0, 1.0] {
                has_improved |= self.try_turn(0..dials.len(), by);
                for at in 0..dials.len() {
                    has_improved |= self.try_turn([at], by);
                }
            }
        }
    }
}

/// Rounds the free controls in `circuit`, which has the project's exact settings. Returns how many did not go to their
/// nearest step.
pub fn round(system: &System, controls: &[Control], circuit: &mut Circuit) -> usize {
    let dials: Vec<Dial> = controls.iter().filter_map(|&control| Dial::of(system, circuit, control)).collect();
    let (mut notches, mut solver): (Vec<f64>, Solver) =
        (dials.iter().map(|dial| dial.notch(0.5)).collect(), Solver::default());
    if let Ok(exact) = solver.solve(circuit) {
        let mut search = Search {
            trials_left: (MOST_WORK / circuit.len()).clamp(12, MOST_TRIALS),
            circuit,
            dials: &dials,
            solver,
            exact,
            tolerance: system.shared.tolerance.0,
            placed: vec![f64::NAN; dials.len()],
            best: ((f64::INFINITY, f64::INFINITY), notches),
        };
        search.run();
        notches = search.best.1;
    }
    dials.iter().zip(&notches).for_each(|(dial, &notch)| dial.place(circuit, notch));
    circuit.find_open();
    dials.iter().zip(notches).filter(|&(dial, notch)| notch != dial.notch(0.5)).count()
}

//! A control as the linear model sees it, and the steps of all controls within their bounds.

use crate::solver::Circuit;

/// Passes in which controls may reach or leave their bounds.
const BOUND_PASSES: usize = 8;

#[derive(Clone, Copy)]
pub enum Effect {
    /// Extra loss in the lever's own section, per step.
    Damper(f64),
    /// Extra loss in the branch and in the run that leave the lever's section.
    Gate([f64; 2]),
}

pub struct Lever {
    slot: usize,
    pub effect: Effect,
    range: (f64, f64),
    /// At a bound.
    pub held: Option<f64>,
    wanted: f64,
}

impl Lever {
    /// It may always stay where it is, and does so toward a bound that is not a number.
    fn new(slot: usize, effect: Effect, (least, most): (f64, f64)) -> Self {
        Self { slot, effect, range: (least.min(0.0), most.max(0.0)), held: None, wanted: 0.0 }
    }

    pub fn damper(slot: usize, effect: f64, range: (f64, f64)) -> Self {
        Self::new(slot, Effect::Damper(effect), range)
    }

    pub fn gate(trunk: usize, effects: [f64; 2], range: (f64, f64)) -> Self {
        Self::new(trunk, Effect::Gate(effects), range)
    }

    pub fn step(&self) -> f64 {
        let step = self.held.unwrap_or(self.wanted);
        if step.is_finite() { step.clamp(self.range.0, self.range.1) } else { 0.0 }
    }

    /// Each slot that it acts on, with its extra loss there per step.
    pub fn legs(&self, circuit: &Circuit) -> impl Iterator<Item = (usize, f64)> + use<> {
        let (first, effects, count) = match self.effect {
            Effect::Damper(effect) => (self.slot, [effect, 0.0], 1),
            Effect::Gate(effects) => (circuit.children(self.slot).start, effects, 2),
        };
        (first..first + count).zip(effects)
    }
}

/// Sets each lever's step. A step s costs `s²/(2·reach)` on top of the flow errors. `forces` gives, by slot, how
/// fast the cost falls with extra loss there.
pub fn pull(circuit: &Circuit, levers: &mut [Lever], reach: f64, forces: impl Fn(&[Lever]) -> Vec<f64>) {
    for _ in 0..BOUND_PASSES {
        let forces = forces(levers);
        let mut changed = false;
        for lever in levers.iter_mut() {
            lever.wanted = reach * lever.legs(circuit).map(|(slot, effect)| effect * forces[slot]).sum::<f64>();
            let bound = Some(lever.wanted.clamp(lever.range.0, lever.range.1)).filter(|&inside| inside != lever.wanted);
            // A lever leaves one bound before it may take the other.
            let held = bound.filter(|_| lever.held.is_none() || lever.held == bound);
            changed |= held != lever.held;
            if let (Some(left), None) = (lever.held, held) {
                lever.wanted = left;
            }
            lever.held = held;
        }
        if !changed {
            break;
        }
    }
}

//! How far an outlet is from its design flow, as calculated or as read on site.

use airsplit_model::network::{SectionId, System};
use airsplit_model::units::{Flow, Fraction, fixed};

use crate::solver::{Circuit, Solved};

/// Below this share of its design flow, an open outlet has stalled.
const STALLED: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Within,
    High,
    Low,
    Stalled,
    Reversed,
    Shut,
    /// It has no design flow.
    Free,
}

impl Standing {
    pub fn word(self) -> &'static str {
        match self {
            Self::Within => "ok",
            Self::High => "too much",
            Self::Low => "too little",
            Self::Stalled => "stalled",
            Self::Reversed => "reversed",
            Self::Shut => "shut",
            Self::Free => "free",
        }
    }
}

/// "+7.3%".
pub fn percent(share: Fraction) -> String {
    let number = fixed(share.0 * 100.0, 1);
    format!("{}{number}%", if number.starts_with('-') || number == "0.0" { "" } else { "+" })
}

/// What an outlet's error is measured against: its design flow, or the mean one if it is to get no air.
pub(super) fn yardstick(circuit: &Circuit, slot: usize) -> f64 {
    match circuit.parts(slot).design.0 {
        0.0 => (circuit.design_flow().0 / circuit.open_outlets().len().max(1) as f64).max(1e-6),
        design => design,
    }
}

pub(super) fn relative_error(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0) / yardstick(circuit, slot)
}

/// What the open outlets get in all, over their design total.
pub(super) fn delivered_share(solved: &Solved) -> Fraction {
    let circuit = &solved.circuit;
    let delivered: f64 = circuit.open_outlets().map(|slot| solved.solution.flows[slot]).sum();
    Fraction(delivered / circuit.open_outlets().map(|slot| circuit.parts(slot).design.0).sum::<f64>())
}

pub(super) fn is_within(error: f64, tolerance: Fraction) -> bool {
    error.abs() <= tolerance.0 + 1e-9
}

pub fn standing(solved: &Solved, id: SectionId, tolerance: Fraction) -> Standing {
    let slot = solved.circuit.slot(id);
    match relative_error(&solved.circuit, &solved.solution.flows, slot) {
        _ if !solved.is_outlet(id) => Standing::Free,
        error if is_within(error, tolerance) => Standing::Within,
        _ if !solved.circuit.is_open(slot) => Standing::Shut,
        _ if solved.flow(id).0 < 0.0 => Standing::Reversed,
        error if error < STALLED - 1.0 => Standing::Stalled,
        error if error < 0.0 => Standing::Low,
        _ => Standing::High,
    }
}

/// By [`SectionId::index`]. Going in the solver's order is several times as quick as asking for each in the drawing's.
pub fn standings(system: &System, solved: &Solved) -> Vec<Standing> {
    let mut all = vec![Standing::Free; system.network.id_bound()];
    for id in solved.circuit.outlets().map(|slot| solved.circuit.id(slot)) {
        all[id.index()] = standing(solved, id, system.shared.tolerance);
    }
    all
}

/// None for a section that is no outlet, or is meant to get no air.
pub(super) fn share_of_design(system: &System, id: SectionId, reading: Option<Flow>) -> Option<f64> {
    let design = system.network.operation(id).design.filter(|flow| flow.0 > 0.0 && system.network.is_outlet(id))?;
    Some(reading? / design)
}

/// Whether an outlet's latest reading, if it has one, is within tolerance.
pub(super) fn last_passed(system: &System, id: SectionId) -> Option<bool> {
    let share = share_of_design(system, id, system.network[id].outlet.latest_reading())?;
    Some(is_within(share - 1.0, system.shared.tolerance))
}

/// The outlets that were outside tolerance when they were last read, and have not been read with the present settings.
pub(super) fn unconfirmed(system: &System, surveyed: &[SectionId]) -> Vec<SectionId> {
    let is_unconfirmed =
        |&id: &SectionId| system.network[id].outlet.measured.is_none() && last_passed(system, id) == Some(false);
    surveyed.iter().copied().filter(is_unconfirmed).collect()
}

//! How far the outlets are from their design flows.

use airsplit_model::network::{SectionId, System};
use airsplit_model::units::{Fraction, fixed};

use crate::solver::{Circuit, Solved};

/// Below this share of its design flow, an open outlet has stalled.
const STALLED_SHARE: f64 = 0.05;

/// How the flow of an outlet compares with its design flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutletStatus {
    /// The flow is within the project's tolerance.
    Within,
    TooMuch,
    TooLittle,
    Stalled,
    Reversed,
    Shut,
    /// The section is no outlet, or has no design flow.
    Free,
}

impl OutletStatus {
    pub fn word(self) -> &'static str {
        match self {
            Self::Within => "ok",
            Self::TooMuch => "too much",
            Self::TooLittle => "too little",
            Self::Stalled => "stalled",
            Self::Reversed => "reversed",
            Self::Shut => "shut",
            Self::Free => "free",
        }
    }
}

pub fn outlet_status(solved: &Solved, id: SectionId, tolerance: Fraction) -> OutletStatus {
    if !solved.is_outlet(id) {
        return OutletStatus::Free;
    }
    let slot = solved.circuit.slot(id);
    let error = relative_error(&solved.circuit, &solved.solution.flows, slot);
    if is_within(error, tolerance) {
        OutletStatus::Within
    } else if !solved.circuit.is_open(slot) {
        OutletStatus::Shut
    } else if solved.flow(id).0 < 0.0 {
        OutletStatus::Reversed
    } else if error < STALLED_SHARE - 1.0 {
        OutletStatus::Stalled
    } else if error < 0.0 {
        OutletStatus::TooLittle
    } else {
        OutletStatus::TooMuch
    }
}

/// The status by which each section is coloured, by [`SectionId::index`]. An idle outlet is left plain.
pub fn outlet_statuses(system: &System, solved: &Solved) -> Vec<OutletStatus> {
    let mut statuses = vec![OutletStatus::Free; system.network.id_bound()];
    for slot in solved.circuit.outlets() {
        let outlet = solved.circuit.id(slot);
        if !solved.is_idle(outlet) {
            statuses[outlet.index()] = outlet_status(solved, outlet, system.shared.tolerance);
        }
    }
    statuses
}

/// Writes a deviation with its sign, such as "+7.3%".
pub fn signed_percent(share: Fraction) -> String {
    let number = fixed(share.0 * 100.0, 1);
    let sign = if number.starts_with('-') || number == "0.0" { "" } else { "+" };
    format!("{sign}{number}%")
}

/// The flow in m³/s that an outlet's error is divided by. That is its design flow, or the mean design flow of the
/// outlets if it is meant to get no air.
pub fn reference_flow(circuit: &Circuit, slot: usize) -> f64 {
    let design = circuit.parts(slot).design.0;
    if design != 0.0 {
        return design;
    }
    let mean = circuit.design_flow().0 / circuit.open_outlets().len().max(1) as f64;
    mean.max(1e-6)
}

/// The error of an outlet as a share of its design flow. It is positive where the outlet gets too much.
pub fn relative_error(circuit: &Circuit, flows: &[f64], slot: usize) -> f64 {
    (flows[slot] - circuit.parts(slot).design.0) / reference_flow(circuit, slot)
}

/// An error that equals the tolerance passes, even after rounding.
pub fn is_within(error: f64, tolerance: Fraction) -> bool {
    error.abs() <= tolerance.0 + 1e-9
}

/// The total flow of the open outlets, as a share of their design total.
pub fn delivered_share(solved: &Solved) -> Fraction {
    let circuit = &solved.circuit;
    let delivered: f64 = circuit.open_outlets().map(|slot| solved.solution.flows[slot]).sum();
    let designed: f64 = circuit.open_outlets().map(|slot| circuit.parts(slot).design.0).sum();
    Fraction(delivered / designed)
}

/// A summary of the errors of all outlets that have a design flow.
#[derive(Clone, Copy, Debug)]
pub struct FlowErrors {
    pub outlets: usize,
    /// How many outlets are outside tolerance.
    pub outside: usize,
    /// The outlet with the largest error, or the first section if there is no outlet.
    pub worst: SectionId,
    pub worst_error: Fraction,
}

impl FlowErrors {
    /// `flows` is indexed by slot.
    pub fn of(circuit: &Circuit, flows: &[f64], tolerance: Fraction) -> Self {
        let mut errors = Self { outlets: 0, outside: 0, worst: circuit.id(0), worst_error: Fraction(0.0) };
        for slot in circuit.outlets() {
            let error = relative_error(circuit, flows, slot);
            if errors.outlets == 0 || error.abs() > errors.worst_error.0.abs() {
                errors.worst = circuit.id(slot);
                errors.worst_error = Fraction(error);
            }
            errors.outlets += 1;
            if !is_within(error, tolerance) {
                errors.outside += 1;
            }
        }
        errors
    }

    /// The errors of the calculated flows, whatever was measured on site.
    pub fn calculated(solved: &Solved, tolerance: Fraction) -> Self {
        Self::of(&solved.circuit, &solved.solution.flows, tolerance)
    }

    pub fn are_within_tolerance(&self) -> bool {
        self.outlets > 0 && self.outside == 0
    }

    /// The worst error, without its sign.
    pub fn largest(&self) -> Fraction {
        Fraction(self.worst_error.0.abs())
    }
}

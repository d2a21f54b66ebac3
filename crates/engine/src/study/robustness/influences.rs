//! The single coefficients that move an outlet's flow most.

use std::cmp::Reverse;

use airsplit_model::network::SectionId;
use airsplit_model::progress::Cancelled;
use airsplit_model::units::Fraction;

use super::trials::{ProgressPart, Trials};
use crate::study::deviation::reference_flow;

/// This many coefficients are tried, one at a time. They are those that put the most pressure in doubt.
const MAX_CANDIDATES: usize = 100;
const MAX_INFLUENCES: usize = 8;
/// A smaller shift in a flow is not worth listing.
const MIN_SHIFT: f64 = 1e-5;

/// What happens if one coefficient alone is high by its whole spread.
#[derive(Clone, Copy, Debug)]
pub struct Influence {
    /// The section that holds the coefficient.
    pub section: SectionId,
    pub name: &'static str,
    pub spread: Fraction,
    /// The outlet whose flow moves most.
    pub outlet: SectionId,
    /// How far that flow moves, as a share of the outlet's design flow.
    pub shift: Fraction,
}

#[derive(Clone, Copy)]
struct OutletShift {
    slot: usize,
    share: f64,
}

/// The strongest influence comes first.
pub fn strongest_influences(trials: &Trials<'_>, progress: ProgressPart<'_>) -> Result<Vec<Influence>, Cancelled> {
    let candidates = candidates(trials);
    let offsets = |trial: usize| {
        let mut offsets = vec![0.0; trials.coefficients.len()];
        offsets[candidates[trial]] = 1.0;
        offsets
    };
    let shifts =
        trials.run(candidates.len(), offsets, |flows| largest_shift(trials, flows), |_| progress.reach(1.0))?;

    let mut influences = Vec::new();
    for (&candidate, shift) in candidates.iter().zip(shifts) {
        let coefficient = &trials.coefficients[candidate];
        if let Some(shift) = shift.flatten()
            && shift.share.abs() > MIN_SHIFT
        {
            influences.push(Influence {
                section: trials.circuit.id(coefficient.slot),
                name: coefficient.name,
                spread: Fraction(coefficient.spread),
                outlet: trials.circuit.id(shift.slot),
                shift: Fraction(shift.share),
            });
        }
    }
    influences.sort_by_key(|influence| Reverse(rounded_size(influence.shift.0)));
    influences.truncate(MAX_INFLUENCES);
    Ok(influences)
}

/// The indices of the coefficients that are worth a trial of their own.
fn candidates(trials: &Trials<'_>) -> Vec<usize> {
    let coefficients = trials.coefficients.iter();
    let pressures: Vec<f64> =
        coefficients.map(|coefficient| coefficient.pressure_in_doubt(trials.circuit, trials.nominal)).collect();
    let mut indices: Vec<usize> = (0..pressures.len()).collect();
    indices.sort_by(|&a, &b| pressures[b].total_cmp(&pressures[a]));
    indices.truncate(MAX_CANDIDATES);
    indices
}

/// The outlet that moved most in a trial. If two moved equally far, it is the one that loses air.
fn largest_shift(trials: &Trials<'_>, outlet_flows: &[f64]) -> Option<OutletShift> {
    let shifts = trials.outlets.iter().zip(outlet_flows).map(|(&slot, flow)| OutletShift {
        slot,
        share: (flow - trials.nominal.flows[slot]) / reference_flow(trials.circuit, slot),
    });
    shifts.max_by_key(|shift| (rounded_size(shift.share), shift.share < 0.0))
}

/// Shifts are compared after rounding, so that rounding errors never decide between two equal shifts.
fn rounded_size(shift: f64) -> u64 {
    (shift.abs() * 1e7).round() as u64
}

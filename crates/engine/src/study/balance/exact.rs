//! Settings for given flows, without a search. Exact wherever every split has a control.

use airsplit_model::network::Setting;
use airsplit_model::physics::separator::Gate;

use super::freedom::{Freedom, reset};
use crate::solver::{Circuit, Levelling, Parts, Solver};

#[derive(Clone, Copy)]
struct Need {
    /// The least pressure that drives the wanted flow in from the parent's end, less any free plate's loss.
    entering: f64,
    /// The same at the section's own end.
    beyond: f64,
    /// Whether it can take more pressure than that at the same flows.
    throttles: bool,
}

/// The gate at which two positive sides are equal, where `sides` gives one that rises with the gate and one that falls.
/// A short plate may stop before that, at `widest`.
fn crossing(widest: Gate, sides: impl Fn(Gate) -> (f64, f64)) -> Gate {
    if widest < Gate::FULL && matches!(sides(widest), (rising, falling) if rising <= falling) {
        return widest;
    }
    // Regula falsi in its Pegasus form, on a ratio that stays finite at both ends.
    let (mut low, mut high) = ((0.0, -1.0), (widest.0, 1.0));
    let (mut gate, mut last) = (0.5, 0.0);
    for _ in 0..100 {
        gate = ((low.0 * high.1 - high.0 * low.1) / (high.1 - low.1)).clamp(1e-9, 1.0 - 1e-7);
        let (rising, falling) = sides(Gate(gate));
        let gap = (rising - falling) / (rising + falling);
        if gap.is_nan() || gap.abs() < 1e-11 || high.0 - low.0 < 1e-12 {
            break;
        }
        let (moved, kept) = if gap < 0.0 { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *moved = (gate, gap);
        kept.1 *= if gap * last > 0.0 { last / (last + gap) } else { 1.0 };
        last = gap;
    }
    Gate(gate)
}

/// Leaks follow the pressures, which follow the settings. Each round leaves about a fiftieth of the error.
const LEAK_ROUNDS: usize = 5;

/// Expects every free damper to be open. `wanted` gives each outlet's flow, from its parts and its slot. The controls on
/// rings and between fans stay as they are.
pub fn fit(circuit: &mut Circuit, free: &Freedom, wanted: impl Fn(&Parts, usize) -> f64) {
    if circuit.is_plain() && !circuit.leaks() {
        let flows = circuit.gather(|slot| wanted(circuit.parts(slot), slot));
        let head = circuit.drive(0, flows[0]).map_or(0.0, |(pressure, _)| pressure);
        return fit_stems(circuit, free, &flows, &[(0, head)]);
    }
    for _ in 0..if circuit.leaks() { LEAK_ROUNDS } else { 1 } {
        let Ok(held) = Solver::default().hold(circuit, Levelling::HeldFans, |slot| wanted(circuit.parts(slot), slot))
        else {
            return;
        };
        let stems: Vec<(usize, f64)> = circuit.stems().map(|slot| (slot, held.head_before(circuit, slot))).collect();
        reset(circuit, free);
        fit_stems(circuit, free, &held.flows, &stems);
    }
}

/// Each stem comes with the head at its top, before a fan that holds its flow has found its level.
fn fit_stems(circuit: &mut Circuit, free: &Freedom, flows: &[f64], stems: &[(usize, f64)]) {
    let mut needs: Vec<Need> = circuit
        .evaluate_all(flows)
        .iter()
        .map(|own| Need { entering: own.loss, beyond: 0.0, throttles: false })
        .collect();
    for slot in (0..circuit.len()).rev() {
        if circuit.is_open(slot) && !circuit.is_core(slot) {
            needs[slot] = need(circuit, free, flows, slot, &mut needs);
        }
    }
    let mut given = vec![0.0; circuit.len()];
    let deficits = stems
        .iter()
        .filter(|&&(slot, _)| circuit.is_open(slot))
        .map(|&(slot, head)| (slot, needs[slot].entering - head));
    let levelling =
        if free.throttles_free_end(circuit) { Levelling::HeldFansThrottlingFreeEnds } else { Levelling::HeldFans };
    let shifts = circuit.levelling(levelling, deficits);
    stems.iter().for_each(|&(slot, head)| given[slot] = head + shifts[circuit.tree(slot)]);
    for slot in 0..circuit.len() {
        if !circuit.is_open(slot) || circuit.is_core(slot) {
            continue;
        }
        let mut surplus = (given[slot] - needs[slot].entering).max(0.0);
        if free.dampers[slot] && flows[slot] > 0.0 {
            let resistance = circuit.parts(slot).damper + surplus / (flows[slot] * flows[slot]);
            circuit.place(slot, Setting::Blade(circuit.damper_angle(slot, resistance)));
            surplus = 0.0;
        }
        let at_end = needs[slot].beyond + surplus;
        given[circuit.children(slot)].fill(at_end);
        if let Some(legs) = free.gate_after(circuit, slot) {
            if surplus > 1e-9 * at_end.abs() {
                lean_on_fixed_leg(circuit, flows, legs, &needs, at_end);
            }
            given[legs.0] -= circuit.parts(legs.0).junction_loss(flows[slot], flows[legs.0]);
            given[legs.1] -= circuit.parts(legs.1).junction_loss(flows[slot], flows[legs.1]);
        }
    }
    circuit.find_open();
}

/// Adds what lies beyond a section to its own loss.
///
/// Also sets a free gate at the section's end, to where both of its legs need the same.
fn need(circuit: &mut Circuit, free: &Freedom, flows: &[f64], slot: usize, needs: &mut [Need]) -> Need {
    let (beyond, throttles) = match free.gate_after(circuit, slot) {
        Some((branch, run)) => {
            for leg in [branch, run] {
                needs[leg].entering -= circuit.parts(leg).junction_loss(flows[slot], flows[leg]);
            }
            let lead = needs[run].entering - needs[branch].entering;
            let gate = crossing(circuit.widest_gate(branch), |gate| {
                let (into_branch, into_run) = circuit.plate_losses((branch, run), gate, flows);
                (into_run + lead.max(0.0), into_branch + (-lead).max(0.0))
            });
            circuit.place(branch, Setting::Gate(gate));
            let (into_branch, into_run) = circuit.plate_losses((branch, run), gate, flows);
            (
                (needs[branch].entering + into_branch).max(needs[run].entering + into_run),
                needs[branch].throttles || needs[run].throttles,
            )
        }
        None => {
            let legs = circuit
                .children(slot)
                .filter(|&leg| circuit.is_open(leg))
                .map(|leg| (needs[leg].entering, needs[leg].throttles));
            legs.reduce(|all, leg| (all.0.max(leg.0), all.1 && leg.1)).unwrap_or((0.0, false))
        }
    };
    Need { entering: needs[slot].entering + beyond, beyond, throttles: throttles || free.dampers[slot] }
}

/// Where only one leg can throttle, the plate takes the other leg's surplus.
fn lean_on_fixed_leg(circuit: &mut Circuit, flows: &[f64], legs: (usize, usize), needs: &[Need], pressure: f64) {
    let (branch, run) = (needs[legs.0], needs[legs.1]);
    let (widest, losses) = (circuit.widest_gate(legs.0), |gate: Gate| circuit.plate_losses(legs, gate, flows));
    let gate = match (branch.throttles, run.throttles) {
        (true, false) => crossing(widest, |gate| (losses(gate).1, pressure - run.entering)),
        (false, true) => crossing(widest, |gate| (pressure - branch.entering, losses(gate).0)),
        _ => return,
    };
    circuit.place(legs.0, Setting::Gate(gate));
}

//! Works out the settings for given flows, without a search. They are exact wherever every split has a control.
//!
//! Going inward from the outlets, each separator is set so that both its legs need the same pressure. Going outward
//! from the fan, each damper takes the pressure that its path has to spare. Pressures are in Pa, and flows in m³/s.

use airsplit_model::network::Setting;
use airsplit_model::physics::separator::Gate;

use super::free_controls::{FreeControls, SeparatorLegs};
use crate::solver::{Circuit, Levelling, Solver};

/// Leaks follow the pressures, which follow the settings. Each round leaves about a fiftieth of the error.
const LEAK_ROUNDS: usize = 5;
const MAX_ROOT_ITERATIONS: usize = 100;

/// The pressure that a section, with all that it feeds, needs for the wanted flows.
#[derive(Clone, Copy)]
struct PressureNeed {
    /// The least pressure at the junction before the section. The loss of a free separator there is left out.
    at_start: f64,
    /// The least pressure at the end of the section.
    at_end: f64,
    /// Whether dampers let the section take more pressure than that at the same flows.
    can_throttle: bool,
}

/// A slot at which a tree to the open air begins: the first duct, or a branch of a ring or of the ducts between fans.
struct TreeStart {
    slot: usize,
    /// The head at the start, before a fan that holds its flow has raised it to what the tree needs.
    head: f64,
}

/// The design flow of each slot.
pub fn design_flows(circuit: &Circuit) -> Vec<f64> {
    (0..circuit.len()).map(|slot| circuit.parts(slot).design.0).collect()
}

/// Sets the free controls so that each outlet gets its `wanted` flow, which is indexed by slot.
///
/// The controls must have been reset. Those on rings and between fans stay as they are.
pub fn set_for_flows(circuit: &mut Circuit, free: &FreeControls, wanted: &[f64]) {
    if circuit.is_plain_tree() && !circuit.leaks() {
        let flows = circuit.sum_over_outlets(|slot| wanted[slot]);
        let head = circuit.fan_pressure_and_slope(0, flows[0]).map_or(0.0, |(pressure, _)| pressure);
        set_trees(circuit, free, &flows, &[TreeStart { slot: 0, head }]);
        return;
    }

    let rounds = if circuit.leaks() { LEAK_ROUNDS } else { 1 };
    for _ in 0..rounds {
        let Ok(held) = Solver::default().hold(circuit, Levelling::HeldFans, |slot| wanted[slot]) else { return };
        let starts: Vec<TreeStart> =
            circuit.subtree_roots().map(|slot| TreeStart { slot, head: held.head_before(circuit, slot) }).collect();
        free.reset(circuit);
        set_trees(circuit, free, &held.flows, &starts);
    }
}

fn set_trees(circuit: &mut Circuit, free: &FreeControls, flows: &[f64], starts: &[TreeStart]) {
    let needs = set_separators_inward(circuit, free, flows);

    // A fan that holds its flow raises the head until the neediest tree has enough.
    let open_starts = starts.iter().filter(|start| circuit.is_open(start.slot));
    let deficits = open_starts.map(|start| (start.slot, needs[start.slot].at_start - start.head));
    let levelling =
        if free.can_throttle_free_end(circuit) { Levelling::HeldFansThrottlingFreeEnds } else { Levelling::HeldFans };
    let rises = circuit.levelling_rises(levelling, deficits);
    let mut available = vec![0.0; circuit.len()];
    for start in starts {
        available[start.slot] = start.head + rises[circuit.tree(start.slot)];
    }

    throttle_outward(circuit, free, flows, &needs, available);
    circuit.find_open();
}

fn is_in_open_tree(circuit: &Circuit, slot: usize) -> bool {
    circuit.is_open(slot) && !circuit.is_meshed(slot)
}

/// Sets each free separator so that both its legs need the same pressure. Returns the need of each slot.
fn set_separators_inward(circuit: &mut Circuit, free: &FreeControls, flows: &[f64]) -> Vec<PressureNeed> {
    let own_losses = circuit.evaluate_all(flows);
    let mut needs: Vec<PressureNeed> =
        own_losses.iter().map(|own| PressureNeed { at_start: own.loss, at_end: 0.0, can_throttle: false }).collect();

    for slot in (0..circuit.len()).rev() {
        if !is_in_open_tree(circuit, slot) {
            continue;
        }
        let (at_end, legs_can_throttle) = match free.separator_after(circuit, slot) {
            Some(legs) => {
                for leg in [legs.branch, legs.run] {
                    needs[leg].at_start -= circuit.parts(leg).junction_loss(flows[slot], flows[leg]);
                }
                let at_end = equalise_legs(circuit, flows, legs, &needs);
                // The plate can pass a surplus on to whichever leg can throttle it.
                (at_end, needs[legs.branch].can_throttle || needs[legs.run].can_throttle)
            }
            None => {
                let open_legs = circuit.children(slot).filter(|&leg| circuit.is_open(leg));
                match open_legs.clone().map(|leg| needs[leg].at_start).reduce(f64::max) {
                    Some(at_end) => (at_end, open_legs.clone().all(|leg| needs[leg].can_throttle)),
                    None => (0.0, false),
                }
            }
        };
        needs[slot] = PressureNeed {
            at_start: needs[slot].at_start + at_end,
            at_end,
            can_throttle: legs_can_throttle || free.has_damper(slot),
        };
    }
    needs
}

/// Sets a separator so that both its legs need the same pressure before the tee, and returns that pressure.
fn equalise_legs(circuit: &mut Circuit, flows: &[f64], legs: SeparatorLegs, needs: &[PressureNeed]) -> f64 {
    let branch_need = needs[legs.branch].at_start;
    let run_need = needs[legs.run].at_start;
    let run_excess = run_need - branch_need;
    let gate = gate_where_equal(circuit.widest_gate(legs.branch), |gate| {
        let losses = legs.losses(circuit, gate, flows);
        GateEquation { rising: losses.run + run_excess.max(0.0), falling: losses.branch + (-run_excess).max(0.0) }
    });
    circuit.place(legs.branch, Setting::Gate(gate));

    let losses = legs.losses(circuit, gate, flows);
    (branch_need + losses.branch).max(run_need + losses.run)
}

/// Lets the first free damper on each path take the pressure that the path has to spare. `available` starts with the
/// pressure at the start of each tree, and is filled in for the other slots on the way.
fn throttle_outward(
    circuit: &mut Circuit,
    free: &FreeControls,
    flows: &[f64],
    needs: &[PressureNeed],
    mut available: Vec<f64>,
) {
    for slot in 0..circuit.len() {
        if !is_in_open_tree(circuit, slot) {
            continue;
        }
        let mut surplus = (available[slot] - needs[slot].at_start).max(0.0);
        if free.has_damper(slot) && flows[slot] > 0.0 {
            let resistance = circuit.parts(slot).damper + surplus / (flows[slot] * flows[slot]);
            circuit.place(slot, Setting::Blade(circuit.damper_angle(slot, resistance)));
            surplus = 0.0;
        }

        let at_end = needs[slot].at_end + surplus;
        available[circuit.children(slot)].fill(at_end);
        if let Some(legs) = free.separator_after(circuit, slot) {
            if surplus > 1e-9 * at_end.abs() {
                throttle_with_plate(circuit, flows, legs, needs, at_end);
            }
            for leg in [legs.branch, legs.run] {
                available[leg] -= circuit.parts(leg).junction_loss(flows[slot], flows[leg]);
            }
        }
    }
}

/// Where only one leg of a separator has dampers, the plate takes the surplus of the other leg.
fn throttle_with_plate(
    circuit: &mut Circuit,
    flows: &[f64],
    legs: SeparatorLegs,
    needs: &[PressureNeed],
    pressure: f64,
) {
    let branch = needs[legs.branch];
    let run = needs[legs.run];
    if branch.can_throttle == run.can_throttle {
        return;
    }
    let gate = gate_where_equal(circuit.widest_gate(legs.branch), |gate| {
        let losses = legs.losses(circuit, gate, flows);
        if branch.can_throttle {
            GateEquation { rising: losses.run, falling: pressure - run.at_start }
        } else {
            GateEquation { rising: pressure - branch.at_start, falling: losses.branch }
        }
    });
    circuit.place(legs.branch, Setting::Gate(gate));
}

/// The two sides of an equation for a gate. Both are positive pressures. As the gate grows, the first side rises and
/// the second side falls, or one of them stays constant.
struct GateEquation {
    rising: f64,
    falling: f64,
}

/// One end of the interval that holds the root.
struct BracketEnd {
    gate: f64,
    residual: f64,
}

/// Finds the gate at which both sides of `equation` are equal. A short plate may have to stop before that, at `widest`.
fn gate_where_equal(widest: Gate, equation: impl Fn(Gate) -> GateEquation) -> Gate {
    if widest < Gate::FULL {
        let at_stop = equation(widest);
        if at_stop.rising <= at_stop.falling {
            return widest;
        }
    }

    // This is regula falsi in its Pegasus form. The residual is a ratio that stays within ±1 even where a leg shuts.
    let mut low = BracketEnd { gate: 0.0, residual: -1.0 };
    let mut high = BracketEnd { gate: widest.0, residual: 1.0 };
    let mut gate = 0.5;
    let mut last_residual = 0.0;
    for _ in 0..MAX_ROOT_ITERATIONS {
        let secant_root = (low.gate * high.residual - high.gate * low.residual) / (high.residual - low.residual);
        gate = secant_root.clamp(1e-9, 1.0 - 1e-7);
        let GateEquation { rising, falling } = equation(Gate(gate));
        let residual = (rising - falling) / (rising + falling);
        if residual.is_nan() || residual.abs() < 1e-11 || high.gate - low.gate < 1e-12 {
            break;
        }

        let (moved_end, kept_end) = if residual < 0.0 { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *moved_end = BracketEnd { gate, residual };
        if residual * last_residual > 0.0 {
            kept_end.residual *= last_residual / (last_residual + residual);
        }
        last_residual = residual;
    }
    Gate(gate)
}

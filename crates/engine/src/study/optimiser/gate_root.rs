//! Finds the gate at which two pressures are equal.

use airsplit_model::physics::separator::Gate;

const MAX_ROOT_ITERATIONS: usize = 100;

/// The two sides of an equation for a gate. Both are positive pressures. As the gate grows, the first side rises and
/// the second side falls, or one of them stays constant.
pub struct GateEquation {
    pub rising: f64,
    pub falling: f64,
}

/// One end of the interval that holds the root.
struct BracketEnd {
    gate: f64,
    residual: f64,
}

/// Finds the gate at which both sides of `equation` are equal. A short plate may have to stop before that, at `widest`.
pub fn gate_where_equal(widest: Gate, equation: impl Fn(Gate) -> GateEquation) -> Gate {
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

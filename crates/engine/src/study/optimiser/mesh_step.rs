//! One damped Gauss-Newton step for all the controls of a system with rings or several fans.
//!
//! The circuit's linearised equations are `J·x = B·u`, where x holds the changes in flow and pressure, and u the moves
//! of the controls. The least cost under these equations follows from one sparse system:
//!
//! ```text
//! | H   Jᵀ      | |x|   | −gradient |
//! | J   −d·B·Bᵀ | |λ| = | B·u, held |
//! ```
//!
//! H is the curvature of the cost, and d is the inverse of the damping. The controls that are held at a bound count on
//! the right, and the others on the left. The multipliers λ say how fast the cost falls with extra loss in each slot.

use super::linear_control::LinearControl;
use super::objective::Objective;
use crate::solver::{Circuit, MatrixEntries, MatrixPattern, Solution};

pub struct LinearMesh {
    /// The part of the equations that does not depend on the controls.
    equations: StepEquations,
    ordering: MatrixPattern,
}

#[derive(Clone)]
struct StepEquations {
    /// The number of rows of J. The multipliers start at this index.
    jacobian_size: usize,
    matrix: MatrixEntries,
    right_side: Vec<f64>,
}

impl StepEquations {
    /// A held control adds entries of zero, so that the matrix always has the same pattern.
    fn with_controls(&self, controls: &[LinearControl], inverse_damping: f64) -> Self {
        let mut equations = self.clone();
        for control in controls {
            let weight = if control.held_at.is_some() { 0.0 } else { inverse_damping };
            for effect in &control.effects {
                let row = self.jacobian_size + effect.slot;
                equations.right_side[row] += effect.loss * control.held_at.unwrap_or(0.0);
                for other in &control.effects {
                    equations.matrix.add(row, self.jacobian_size + other.slot, -weight * effect.loss * other.loss);
                }
            }
        }
        equations
    }
}

impl LinearMesh {
    /// Linearises the circuit at `solution`. Returns None for a plain tree, which needs no matrix.
    pub fn at(
        circuit: &Circuit,
        solution: &Solution,
        objective: &Objective,
        controls: &[LinearControl],
    ) -> Option<Self> {
        let (jacobian_size, MatrixEntries(jacobian)) = circuit.jacobian(solution)?;
        let mut matrix = MatrixEntries::default();
        for (row, column, value) in jacobian {
            matrix.add(jacobian_size + row, column, value);
            matrix.add(column, jacobian_size + row, value);
        }

        let mut right_side = vec![0.0; 2 * jacobian_size];
        for slot in circuit.open_outlets() {
            let derivatives = objective.derivatives(circuit, &solution.flows, slot);
            matrix.add(slot, slot, derivatives.curvature);
            right_side[slot] = -derivatives.slope;
        }

        let equations = StepEquations { jacobian_size, matrix, right_side };
        let ordering = MatrixPattern::of(2 * jacobian_size, &equations.with_controls(controls, 1.0).matrix);
        Some(Self { equations, ordering })
    }

    /// For each slot, how fast the cost falls with extra loss there. A singular matrix gives zeros, which move no
    /// control.
    pub fn sensitivities(&self, controls: &[LinearControl], inverse_damping: f64) -> Vec<f64> {
        let equations = self.equations.with_controls(controls, inverse_damping);
        let mut unknowns = equations.right_side;
        if self.ordering.solve(&equations.matrix, &mut unknowns).is_err() {
            return vec![0.0; equations.jacobian_size];
        }
        unknowns.split_off(equations.jacobian_size)
    }
}

//! One damped Gauss-Newton step for all the controls of a plain tree, in time proportional to its size.
//!
//! This is the solver's elimination with a cost added. Going inward, each subtree is reduced to a few numbers: the cost
//! of a change in its flow, the change in pressure that it then needs, and how cheaply its controls let it take another
//! pressure. Going outward, each leg gets its change in flow and its *sensitivity*, which is how fast the cost falls
//! with extra loss in that leg.

use airsplit_model::network::ControlKind;

use super::linear_control::LinearControl;
use super::objective::Objective;
use crate::solver::{Circuit, Solution};

/// Every leg yields by this share of the fan's pressure, so that a leg without losses causes no division by zero.
const MIN_YIELD: f64 = 1e-6;

/// The three unknowns of a junction, at the indices below.
type StepUnknowns = [f64; 3];
/// The change in pressure at the junction.
const PRESSURE: usize = 0;
/// The Lagrange multiplier of the junction's mass balance.
const FLOW_PRICE: usize = 1;
/// The move of the junction's separator, scaled so that it costs half its square.
const PLATE_MOVE: usize = 2;

/// The cost of a junction, as a quadratic form in its three unknowns and the two terms below.
type QuadraticForm = [[f64; 5]; 5];
/// The change in the flow that enters the junction.
const COMMON_FLOW: usize = 3;
/// The constant 1.
const CONSTANT: usize = 4;

/// A leg of a junction, with everything that it feeds.
///
/// Let x be the change in its flow, m the change in the common flow, and u the move of the separator before it.
///
/// - The subtree costs `curvature·x²/2 + slope·x`.
/// - It needs `loss_by_common·m + loss_by_own·x + loss_by_plate·u + loss_offset` more pressure.
/// - Its controls can make it take w more than that, at a cost of `w² / (2·compliance)`.
#[derive(Clone, Copy, Default)]
struct Subtree {
    curvature: f64,
    slope: f64,
    loss_by_common: f64,
    loss_by_own: f64,
    loss_by_plate: f64,
    loss_offset: f64,
    compliance: f64,
}

/// What the step does to one leg.
#[derive(Clone, Copy, Default)]
struct LegStep {
    flow_change: f64,
    sensitivity: f64,
}

/// The unknowns of a junction, as a linear function of the step in the section that feeds it.
#[derive(Clone, Copy, Default)]
struct JunctionResponse {
    constant: StepUnknowns,
    per_flow_change: StepUnknowns,
    per_sensitivity: StepUnknowns,
}

impl JunctionResponse {
    fn unknowns(&self, feeder: LegStep) -> StepUnknowns {
        std::array::from_fn(|i| {
            self.constant[i]
                + self.per_flow_change[i] * feeder.flow_change
                + self.per_sensitivity[i] * feeder.sensitivity
        })
    }
}

impl Subtree {
    /// The inverse of the determinant of the two equations that give the leg's step.
    fn inverse_determinant(&self) -> f64 {
        (self.curvature * self.compliance + self.loss_by_own * self.loss_by_own).recip()
    }

    /// The cheapest step of this leg, given the unknowns of the junction before it.
    fn step(&self, junction: StepUnknowns, common_flow_change: f64) -> LegStep {
        let spare_pressure = junction[PRESSURE]
            - self.loss_by_common * common_flow_change
            - self.loss_offset
            - self.loss_by_plate * junction[PLATE_MOVE];
        let net_price = junction[FLOW_PRICE] - self.slope;
        LegStep {
            flow_change: (self.loss_by_own * spare_pressure + self.compliance * net_price) * self.inverse_determinant(),
            sensitivity: (self.curvature * spare_pressure - self.loss_by_own * net_price) * self.inverse_determinant(),
        }
    }

    /// Adds the cost of this leg's cheapest step to the cost of its junction.
    fn add_cost_to(&self, form: &mut QuadraticForm) {
        // These are the coefficients of `spare_pressure` and `net_price` in `step`.
        let pressure = [1.0, 0.0, -self.loss_by_plate, -self.loss_by_common, -self.loss_offset];
        let price = [0.0, 1.0, 0.0, 0.0, -self.slope];
        let inverse_determinant = self.inverse_determinant();
        for (i, row) in form.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let mixed = pressure[i] * price[j] + price[i] * pressure[j];
                let cost = self.curvature * pressure[i] * pressure[j]
                    - self.loss_by_own * mixed
                    - self.compliance * price[i] * price[j];
                *entry += cost * inverse_determinant;
            }
        }
    }

    /// Eliminates the unknowns of the junction at the end of this section, so that the section stands for its legs too.
    fn absorb_junction(&mut self, form: &QuadraticForm) -> JunctionResponse {
        let inverse = inverse_of_unknowns_block(form);
        let response = JunctionResponse {
            constant: inverse.map(|row| -dot(&form[CONSTANT], row)),
            per_flow_change: inverse.map(|row| -dot(&form[COMMON_FLOW], row)),
            per_sensitivity: inverse[PRESSURE],
        };
        let flow_row = &form[COMMON_FLOW];
        self.curvature = (flow_row[COMMON_FLOW] + dot(flow_row, response.per_flow_change)).max(0.0);
        self.slope = flow_row[CONSTANT] + dot(flow_row, response.constant);
        self.loss_by_own += response.per_flow_change[PRESSURE];
        self.loss_offset += response.constant[PRESSURE];
        self.compliance += response.per_sensitivity[PRESSURE].max(0.0);
        response
    }
}

/// The product of the unknowns with the first three entries of a row.
fn dot(row: &[f64; 5], unknowns: StepUnknowns) -> f64 {
    row[0] * unknowns[0] + row[1] * unknowns[1] + row[2] * unknowns[2]
}

/// Inverts the symmetric 3 × 3 block of the unknowns, by its cofactors.
fn inverse_of_unknowns_block(form: &QuadraticForm) -> [StepUnknowns; 3] {
    let cofactor = |i: usize, j: usize| {
        form[(i + 1) % 3][(j + 1) % 3] * form[(i + 2) % 3][(j + 2) % 3]
            - form[(i + 1) % 3][(j + 2) % 3] * form[(i + 2) % 3][(j + 1) % 3]
    };
    let determinant = dot(&form[0], [0, 1, 2].map(|j| cofactor(0, j)));
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| cofactor(i, j) / determinant))
}

pub struct LinearTree<'a> {
    circuit: &'a Circuit,
    solution: &'a Solution,
    /// For each slot, its own section without the controls and without the sections that it feeds.
    sections: Vec<Subtree>,
}

impl<'a> LinearTree<'a> {
    /// Linearises the circuit at `solution`.
    pub fn at(circuit: &'a Circuit, solution: &'a Solution, objective: &Objective) -> Self {
        let mut sections = Vec::new();
        for (slot, slopes) in circuit.evaluate_regulated(solution).into_iter().enumerate() {
            let cost = objective.derivatives(circuit, &solution.flows, slot);
            sections.push(Subtree {
                curvature: cost.curvature,
                slope: cost.slope,
                loss_by_common: slopes.by_common,
                loss_by_own: slopes.by_own,
                ..Subtree::default()
            });
        }
        Self { circuit, solution, sections }
    }

    /// For each slot, how fast the cost falls with extra loss there.
    pub fn sensitivities(&self, controls: &[LinearControl], inverse_damping: f64) -> Vec<f64> {
        let mut subtrees = self.sections_with_controls(controls, inverse_damping);
        let responses = self.eliminate_inward(&mut subtrees);
        let steps = self.substitute_outward(&subtrees, &responses);
        steps.into_iter().map(|step| step.sensitivity).collect()
    }

    fn open_legs(&self, slot: usize) -> impl Iterator<Item = usize> + '_ {
        self.circuit.children(slot).filter(|&leg| self.circuit.is_open(leg))
    }

    fn sections_with_controls(&self, controls: &[LinearControl], inverse_damping: f64) -> Vec<Subtree> {
        let compliance = (MIN_YIELD * self.solution.driving_pressure.0).powi(2) * inverse_damping.min(1.0);
        let mut sections: Vec<Subtree> =
            self.sections.iter().map(|section| Subtree { compliance, ..*section }).collect();
        for control in controls {
            for effect in &control.effects {
                let section = &mut sections[effect.slot];
                match (control.held_at, control.kind) {
                    (Some(bound), _) => section.loss_offset += effect.loss * bound,
                    (None, ControlKind::Damper) => section.compliance += effect.loss * effect.loss * inverse_damping,
                    (None, ControlKind::Separator) => section.loss_by_plate = effect.loss * inverse_damping.sqrt(),
                }
            }
        }
        sections
    }

    /// Makes each of `subtrees` stand for all that it feeds. Returns the response of the junction at the end of each.
    fn eliminate_inward(&self, subtrees: &mut [Subtree]) -> Vec<JunctionResponse> {
        let mut responses = vec![JunctionResponse::default(); subtrees.len()];
        for slot in (0..subtrees.len()).rev() {
            if self.open_legs(slot).next().is_none() {
                continue;
            }
            let mut form = [[0.0; 5]; 5];
            form[FLOW_PRICE][COMMON_FLOW] = 1.0;
            form[COMMON_FLOW][FLOW_PRICE] = 1.0;
            form[PLATE_MOVE][PLATE_MOVE] = 1.0;
            for leg in self.open_legs(slot) {
                subtrees[leg].add_cost_to(&mut form);
            }
            responses[slot] = subtrees[slot].absorb_junction(&form);
        }
        responses
    }

    fn substitute_outward(&self, subtrees: &[Subtree], responses: &[JunctionResponse]) -> Vec<LegStep> {
        let mut steps = vec![LegStep::default(); subtrees.len()];
        // The flow of the first duct changes only if the fan has a curve or a fixed pressure.
        if let Some((_, fan_slope)) = self.circuit.fan_pressure_and_slope(0, self.solution.total.0) {
            let with_fan = Subtree { loss_by_own: subtrees[0].loss_by_own - fan_slope, ..subtrees[0] };
            steps[0] = with_fan.step([0.0; 3], 0.0);
        }
        for (slot, response) in responses.iter().enumerate() {
            let feeder = steps[slot];
            let junction = response.unknowns(feeder);
            for leg in self.open_legs(slot) {
                steps[leg] = subtrees[leg].step(junction, feeder.flow_change);
            }
        }
        steps
    }
}

//! One damped Gauss-Newton step for all the controls of a plain tree, in O(n).
//!
//! This is the solver's elimination with a cost added. Going inward, a subtree becomes a quadratic cost of its change
//! in flow, the change in pressure that it then prefers, and how cheaply its controls let it differ from that. Going
//! outward, each leg gets its change in flow and a *force*: the cost's slope against extra loss in that leg.

use super::aim::Aim;
use super::lever::{Effect, Lever};
use crate::solver::{Circuit, Slopes, Solution};

/// Every leg yields this little, as a share of the source's pressure, so that a lossless one divides nothing by zero.
const SLACK: f64 = 1e-6;

/// A leg with all that it feeds. For a change x in its flow and m in the common flow, it costs `curvature·x²/2 + tilt·x`
/// and needs `by_common·m + by_own·x + offset + by_gate·u` more pressure; to differ from that by w costs `w²/(2·give)`.
#[derive(Clone, Copy, Default)]
struct Leg {
    curvature: f64,
    tilt: f64,
    by_common: f64,
    by_own: f64,
    by_gate: f64,
    offset: f64,
    give: f64,
}

/// A junction's unknowns: its change in pressure, the price of flow, and its gate's step u.
type Unknowns = [f64; 3];

/// The unknowns as `constant + per_flow·m + per_force·force`.
#[derive(Clone, Copy, Default)]
struct Response {
    constant: Unknowns,
    per_flow: Unknowns,
    per_force: Unknowns,
}

impl Leg {
    fn weight(&self) -> f64 {
        (self.curvature * self.give + self.by_own * self.by_own).recip()
    }

    /// Its change in flow and its force.
    fn respond(&self, [pressure, price, gate]: Unknowns, common: f64) -> (f64, f64) {
        let push = pressure - self.by_common * common - self.offset - self.by_gate * gate;
        let pull = price - self.tilt;
        (
            (self.by_own * push + self.give * pull) * self.weight(),
            (self.curvature * push - self.by_own * pull) * self.weight(),
        )
    }

    /// Adds its least cost, as a quadratic form in the unknowns, m and 1.
    fn add_to(&self, form: &mut [[f64; 5]; 5]) {
        let push = [1.0, 0.0, -self.by_gate, -self.by_common, -self.offset];
        let pull = [0.0, 1.0, 0.0, 0.0, -self.tilt];
        let weight = self.weight();
        for (i, row) in form.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let mixed = push[i] * pull[j] + pull[i] * push[j];
                *entry +=
                    (self.curvature * push[i] * push[j] - self.by_own * mixed - self.give * pull[i] * pull[j]) * weight;
            }
        }
    }
}

fn dot(a: &[f64], b: Unknowns) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Folds a junction's legs into the section that feeds them.
fn eliminate(form: &[[f64; 5]; 5], feeder: &mut Leg) -> Response {
    let cofactor = |i: usize, j: usize| -> f64 {
        form[(i + 1) % 3][(j + 1) % 3] * form[(i + 2) % 3][(j + 2) % 3]
            - form[(i + 1) % 3][(j + 2) % 3] * form[(i + 2) % 3][(j + 1) % 3]
    };
    let determinant = dot(&form[0], [0, 1, 2].map(|j| cofactor(0, j)));
    let inverse: [Unknowns; 3] = [0, 1, 2].map(|i| [0, 1, 2].map(|j| cofactor(i, j) / determinant));
    let response = Response {
        constant: inverse.map(|row| -dot(&form[4], row)),
        per_flow: inverse.map(|row| -dot(&form[3], row)),
        per_force: inverse[0],
    };
    feeder.curvature = (form[3][3] + dot(&form[3], response.per_flow)).max(0.0);
    feeder.tilt = form[3][4] + dot(&form[3], response.constant);
    feeder.by_own += response.per_flow[0];
    feeder.offset += response.constant[0];
    feeder.give += response.per_force[0].max(0.0);
    response
}

pub struct Linearised<'a> {
    circuit: &'a Circuit,
    now: &'a Solution,
    legs: Vec<Leg>,
}

impl<'a> Linearised<'a> {
    pub fn at(circuit: &'a Circuit, now: &'a Solution, aim: &Aim) -> Self {
        let leg = |(slot, Slopes { by_common, by_own, .. }): (usize, Slopes)| -> Leg {
            let (tilt, curvature) = aim.derivatives(circuit, &now.flows, slot);
            Leg { by_common, by_own, curvature, tilt, ..Leg::default() }
        };
        Self { circuit, now, legs: circuit.evaluate_regulated(now).into_iter().enumerate().map(leg).collect() }
    }

    pub fn forces(&self, levers: &[Lever], reach: f64) -> Vec<f64> {
        let circuit = self.circuit;
        let slack: f64 = (SLACK * self.now.driving.0).powi(2) * reach.min(1.0);
        let mut legs: Vec<Leg> = self.legs.iter().map(|leg| Leg { give: slack, ..*leg }).collect();
        for lever in levers {
            for (slot, effect) in lever.legs(circuit) {
                match (lever.held, lever.effect) {
                    (Some(step), _) => legs[slot].offset += effect * step,
                    (None, Effect::Damper(_)) => legs[slot].give += effect * effect * reach,
                    (None, Effect::Gate(_)) => legs[slot].by_gate = effect * reach.sqrt(),
                }
            }
        }
        let open_legs = |slot: usize| circuit.children(slot).filter(|&leg| circuit.is_open(leg));
        let mut responses = vec![Response::default(); circuit.len()];
        for slot in (0..circuit.len()).rev().filter(|&slot| open_legs(slot).next().is_some()) {
            let mut form = [[0.0; 5]; 5];
            (form[1][3], form[3][1], form[2][2]) = (1.0, 1.0, 1.0);
            open_legs(slot).for_each(|leg| legs[leg].add_to(&mut form));
            responses[slot] = eliminate(&form, &mut legs[slot]);
        }
        let (mut flows, mut forces) = (vec![0.0; circuit.len()], vec![0.0; circuit.len()]);
        if let Some((_, slope)) = circuit.drive(0, self.now.total.0) {
            (flows[0], forces[0]) = Leg { by_own: legs[0].by_own - slope, ..legs[0] }.respond([0.0; 3], 0.0);
        }
        for (slot, response) in responses.iter().enumerate() {
            let unknowns: Unknowns = [0, 1, 2].map(|i| {
                response.constant[i] + response.per_flow[i] * flows[slot] + response.per_force[i] * forces[slot]
            });
            open_legs(slot).for_each(|leg| (flows[leg], forces[leg]) = legs[leg].respond(unknowns, flows[slot]));
        }
        forces
    }
}

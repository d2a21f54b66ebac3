//! The band round each flow, within which the plate law held nine in ten simulated outlets.
//!
//! An error Δp between the legs of a tee moves air from one leg to the other. Both legs lose the head P at the tee, by
//! the square law. So a leg with the share q of the air changes by (1 − q)·Δp/2P of its flow. The errors of the tees
//! along a path count as independent, so their squares add.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::wake;
use airsplit_model::units::{Fraction, UnitSystem, count_of};

use crate::solver::{Circuit, RowTee, Solution, Solved};
use crate::study::flows::deviation::is_within;

#[derive(Clone, Debug, Default)]
pub struct Bands {
    /// The square of each slot's band. The list is empty if the circuit has no row of plates.
    squares: Vec<f64>,
}

/// The widest band of a system in which some bands pass the tolerance.
#[derive(Clone, Copy, Debug)]
pub struct WideBand {
    pub outlet: SectionId,
    pub band: Fraction,
    /// How many other outlets have bands that pass the tolerance.
    others: usize,
}

impl Bands {
    pub fn of(circuit: &Circuit, solution: &Solution) -> Self {
        Self::with_outlet_loss(circuit, solution, 0.0)
    }

    /// The bands if every outlet lost this much more, in Pa, which would change no setting and no share of the air.
    pub(super) fn with_outlet_loss(circuit: &Circuit, solution: &Solution, added: f64) -> Self {
        if circuit.row_tees().is_empty() {
            return Self::default();
        }
        let mut squares = vec![0.0; circuit.len()];
        let heads = heads_in_use(circuit, solution);
        for tee in circuit.row_tees() {
            let error =
                pressure_in_doubt(circuit, solution, tee) / (2.0 * (heads[tee.trunk] + added).max(f64::MIN_POSITIVE));
            let total: f64 = tee.legs().map(|leg| solution.flows[leg].abs()).sum();
            for leg in tee.legs().filter(|_| total > 0.0) {
                squares[leg] = (error.min(1.0) * (1.0 - solution.flows[leg].abs() / total)).powi(2);
            }
        }

        for slot in circuit.tree_count()..circuit.len() {
            let is_held = solution.regulator_loss(slot) != 0.0 || !circuit.is_open(slot);
            squares[slot] = if is_held { 0.0 } else { squares[slot] + squares[circuit.parent(slot)] };
        }
        Self { squares }
    }

    /// Whether the circuit has any plate under the plate law.
    pub fn exist(&self) -> bool {
        !self.squares.is_empty()
    }

    /// None for a section that is no outlet, and for an outlet whose flow no plate decides.
    pub fn of_outlet(&self, solved: &Solved, id: SectionId) -> Option<Fraction> {
        let band = self.at(solved.circuit.slot(id));
        if solved.is_outlet(id) && band.0 > 0.0 { Some(band) } else { None }
    }

    pub(super) fn at(&self, slot: usize) -> Fraction {
        Fraction(self.square(slot).sqrt().min(1.0))
    }

    pub(super) fn square(&self, slot: usize) -> f64 {
        self.squares.get(slot).copied().unwrap_or(0.0)
    }

    pub(super) fn widest(&self, outlets: impl Iterator<Item = usize>) -> Fraction {
        Fraction(outlets.map(|slot| self.at(slot).0).fold(0.0, f64::max))
    }

    /// The widest band, if it passes the tolerance.
    pub fn past(&self, circuit: &Circuit, tolerance: Fraction) -> Option<WideBand> {
        if !self.exist() {
            return None;
        }
        let wide: Vec<usize> = circuit.open_outlets().filter(|&slot| !is_within(self.at(slot).0, tolerance)).collect();
        let &widest = wide.iter().max_by(|&&a, &&b| self.square(a).total_cmp(&self.square(b)))?;
        Some(WideBand { outlet: circuit.id(widest), band: self.at(widest), others: wide.len() - 1 })
    }
}

impl WideBand {
    /// As a part of a sentence, in lower case and without a full stop.
    pub fn clause(self, system: &System, units: UnitSystem) -> String {
        let name = &system.network[self.outlet].name;
        let tolerance = units.show_typed(system.shared.tolerance);
        let band = units.show(self.band);
        let who = match self.others {
            0 => "it".to_owned(),
            others => format!("it and {}", count_of(others, "more outlet")),
        };
        format!("the plates leave {name} unsure by a band of ±{band}, so once built {who} may miss ±{tolerance}")
    }
}

fn pressure_in_doubt(circuit: &Circuit, solution: &Solution, tee: &RowTee) -> f64 {
    let Solution { flows, inflows, .. } = solution;
    let dynamic_pressure = circuit.air.dynamic_factor(circuit.parts(tee.trunk).area) * flows[tee.trunk].powi(2);
    wake::pressure_in_doubt(inflows.at(tee.trunk), dynamic_pressure, circuit.junction_loss(tee.branch, flows, inflows))
}

/// The head at each slot's bottom, less the surplus that design sums leave over at the outlets beyond it.
fn heads_in_use(circuit: &Circuit, solution: &Solution) -> Vec<f64> {
    let flow = |slot: usize| solution.flows[slot].abs();
    let flows = circuit.sum_over_outlets(flow);
    let mut heads = circuit.sum_over_outlets(|slot| flow(slot) * solution.head_after(circuit, slot));
    for (slot, head) in heads.iter_mut().enumerate() {
        let surplus = if flows[slot] > 0.0 { *head / flows[slot] } else { 0.0 };
        *head = solution.head_after(circuit, slot) - surplus;
    }
    heads
}

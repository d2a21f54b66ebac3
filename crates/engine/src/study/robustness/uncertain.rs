//! The loss coefficients that may be wrong, and by how much.
//!
//! A coefficient is least sure where its fitting is crowded, with little straight duct before it.

use airsplit_model::network::System;
use airsplit_model::network::spacing::{Disturbance, clearances};
use foldhash::HashSet;

use crate::solver::{BothWays, Circuit, Junction, Solution, Variation, fitting_coefficient};

/// The loss that an uncertain coefficient gives.
#[derive(Clone, Copy)]
enum UncertainLoss {
    /// The loss of the junction into the slot.
    Junction,
    /// The loss of this resistance, at the slot's own flow.
    Resistance(BothWays),
}

pub struct UncertainCoefficient {
    pub slot: usize,
    pub name: &'static str,
    /// The largest error, as a share of the coefficient.
    pub spread: f64,
    loss: UncertainLoss,
}

impl UncertainCoefficient {
    /// Makes the coefficient wrong by `offset` times its spread. The `variation` is that of its slot.
    pub fn add_error(&self, variation: &mut Variation, offset: f64) {
        let error = offset * self.spread;
        match self.loss {
            UncertainLoss::Junction => variation.junction_scale *= 1.0 + error,
            UncertainLoss::Resistance(resistance) => {
                variation.fittings = variation.fittings.plus(resistance.times(error))
            }
        }
    }

    /// The largest error in the coefficient's loss at these flows, in Pa.
    pub fn pressure_in_doubt(&self, circuit: &Circuit, solution: &Solution) -> f64 {
        let loss = match self.loss {
            UncertainLoss::Junction => circuit.junction_loss(self.slot, &solution.flows, &solution.inflows),
            UncertainLoss::Resistance(resistance) => resistance.loss(solution.flows[self.slot]),
        };
        self.spread * loss.abs()
    }
}

/// The uncertain coefficients of the slots that carry air, by rising slot.
///
/// The random numbers are dealt out in this order. So a change in the order changes the results of a seed.
pub fn uncertain_coefficients(system: &System, circuit: &Circuit) -> Vec<UncertainCoefficient> {
    let settled_spread = system.shared.uncertainty.settled.0;
    let mut list = CoefficientList {
        system,
        circuit,
        settled_spread,
        junction_spreads: vec![settled_spread; circuit.len()],
        listed_fittings: HashSet::default(),
        coefficients: Vec::new(),
    };
    list.add_those_with_a_clearance();
    for slot in 0..circuit.len() {
        if circuit.is_main(slot) {
            list.add_other_fittings(slot);
        }
        if !circuit.is_root(slot) {
            list.add_junction(slot);
        }
    }

    let mut coefficients = list.coefficients;
    coefficients.retain(|coefficient| circuit.is_open(coefficient.slot) && !circuit.parts(coefficient.slot).is_shut());
    coefficients.sort_by_key(|coefficient| coefficient.slot);
    coefficients
}

struct CoefficientList<'a> {
    system: &'a System,
    circuit: &'a Circuit,
    /// The spread of a coefficient that has enough straight duct before it.
    settled_spread: f64,
    /// The spread of the junction at the bottom of each slot.
    junction_spreads: Vec<f64>,
    /// The slot and the index of each fitting that is in the list already.
    listed_fittings: HashSet<(usize, usize)>,
    coefficients: Vec<UncertainCoefficient>,
}

impl CoefficientList<'_> {
    /// Adds the parts whose spread depends on the straight duct before them, and notes the spreads of the junctions.
    fn add_those_with_a_clearance(&mut self) {
        let crowded_spread = self.system.shared.uncertainty.crowded.0;
        for clearance in clearances(self.system) {
            let slot = self.circuit.slot(clearance.section);
            let parts = self.circuit.parts(slot);
            let spread = self.settled_spread + (crowded_spread - self.settled_spread) * clearance.crowding();
            match clearance.disturbance {
                Disturbance::Junction => self.junction_spreads[slot] = spread,
                Disturbance::Fitting(index) => {
                    self.listed_fittings.insert((slot, index));
                    self.add_fitting(slot, index, spread);
                }
                Disturbance::Damper => self.add_resistance(slot, "Damper", spread, BothWays::same(parts.damper)),
                // A terminal's rating does not depend on the straight duct before it, any more than a rated part's.
                Disturbance::OpenEnd if self.system.network[clearance.section].outlet.terminal.is_some() => {
                    self.add_resistance(slot, "Terminal", self.settled_spread, parts.open_end);
                }
                Disturbance::OpenEnd => self.add_resistance(slot, "Open end", spread, parts.open_end),
                Disturbance::Group => {}
            }
        }
    }

    /// A fitting that has no clearance of its own still varies as a settled fitting does.
    fn add_other_fittings(&mut self, slot: usize) {
        let section = &self.system.network[self.circuit.id(slot)];
        for (index, _) in section.ungrouped_fittings() {
            if !self.listed_fittings.contains(&(slot, index)) {
                self.add_fitting(slot, index, self.settled_spread);
            }
        }
        if let Some(zeta) = section.group_zeta {
            let resistance = self.resistance_of(slot, BothWays::same(zeta.0));
            self.add_resistance(slot, "Group of fittings", self.settled_spread, resistance);
        }
    }

    fn add_junction(&mut self, slot: usize) {
        let parts = self.circuit.parts(slot);
        let name = match parts.junction {
            _ if parts.gate().is_some() => "Separator",
            Junction::SeparatorByTable(_) | Junction::SeparatorByPlateLaw(_) => "Separator's run",
            Junction::Root
            | Junction::Joint(_)
            | Junction::GivenCoefficient(_)
            | Junction::Tee(_)
            | Junction::Plenum { .. }
            | Junction::EndOfRow(_) => "Junction",
        };
        let spread = self.junction_spreads[self.circuit.parent(slot)];
        self.coefficients.push(UncertainCoefficient { slot, name, spread, loss: UncertainLoss::Junction });
    }

    fn add_fitting(&mut self, slot: usize, index: usize, spread: f64) {
        let id = self.circuit.id(slot);
        let section = &self.system.network[id];
        let kind = section.fittings[index].kind;
        let design = self.system.network.rated_flow(id, self.circuit.parts(slot).design);
        let conditions = (self.circuit.air, &*self.system.shared);
        let zeta = fitting_coefficient(kind, section, design, conditions, self.system.network.direction(id)).zeta;
        self.add_resistance(slot, kind.name(), spread, self.resistance_of(slot, zeta));
    }

    fn add_resistance(&mut self, slot: usize, name: &'static str, spread: f64, resistance: BothWays) {
        self.coefficients.push(UncertainCoefficient {
            slot,
            name,
            spread,
            loss: UncertainLoss::Resistance(resistance),
        });
    }

    fn resistance_of(&self, slot: usize, zeta: BothWays) -> BothWays {
        zeta.times(self.circuit.air.dynamic_factor(self.circuit.parts(slot).area))
    }
}

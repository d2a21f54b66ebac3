//! A circuit with its flows, read section by section.

use super::circuit::{Circuit, Junction, Parts};
use super::coefficient::BothWays;
use super::newton::Solution;
use crate::network::SectionId;
use crate::units::{Common, Flow, Fraction, Power, Pressure, Velocity, Zeta};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculation {
    /// Each outlet has its design flow.
    Design,
    /// The flows that really occur.
    Solve,
}

#[derive(Clone, Debug)]
pub struct Solved {
    pub circuit: Circuit,
    pub solution: Solution,
    pub calculation: Calculation,
}

/// A reversed flow, and its losses, are negative.
#[derive(Clone, Copy, Debug)]
pub struct SectionResult {
    pub design: Flow,
    pub flow: Flow,
    pub velocity: Velocity,
    pub friction: Pressure,
    pub fittings: Pressure,
    pub junction: Option<Pressure>,
    pub junction_zeta: Option<Zeta<Common>>,
    pub damper: Option<Pressure>,
    pub outlet: Option<Pressure>,
    pub path: Pressure,
}

impl Solved {
    pub fn flow(&self, id: SectionId) -> Flow {
        Flow(self.solution.flows[self.circuit.slot(id)])
    }

    pub fn design(&self, id: SectionId) -> Flow {
        self.circuit.parts(self.circuit.slot(id)).design
    }

    pub fn velocity(&self, id: SectionId) -> Velocity {
        self.flow(id) / self.circuit.parts(self.circuit.slot(id)).area
    }

    pub fn path(&self, id: SectionId) -> Pressure {
        Pressure(self.solution.paths[self.circuit.slot(id)])
    }

    /// The total pressure that is left where the duct on the source's side ends.
    pub fn pressure_before(&self, id: SectionId) -> Pressure {
        let slot: usize = self.circuit.slot(id);
        self.solution.driving - Pressure(if slot == 0 { 0.0 } else { self.solution.paths[self.circuit.parent(slot)] })
    }

    /// None where the design flow is zero.
    pub fn deviation(&self, id: SectionId) -> Option<Fraction> {
        (self.design(id).0 > 0.0).then(|| Fraction(self.flow(id) / self.design(id) - 1.0))
    }

    pub fn total_flow(&self) -> Flow {
        Flow(self.solution.flows[0])
    }

    /// What the ducts take from the fan; the wind gives the rest.
    pub fn source_pressure(&self) -> Pressure {
        self.solution.driving - self.circuit.wind
    }

    pub fn air_power(&self) -> Power {
        self.source_pressure() * self.total_flow()
    }

    pub fn section(&self, id: SectionId) -> SectionResult {
        let circuit: &Circuit = &self.circuit;
        let slot: usize = circuit.slot(id);
        let (parts, parent): (&Parts, usize) = (circuit.parts(slot), circuit.parent(slot));
        let (own, common): (f64, f64) = (self.solution.flows[slot], self.solution.flows[parent]);
        let lifts = &self.solution.lifts;
        let lift = lifts.binary_search_by_key(&parent, |&(feeder, _)| feeder).ok().filter(|_| slot > 0);
        let lift: f64 = lift.map_or(0.0, |at| lifts[at].1.of_leg(own));
        let mut junction: f64 = if circuit.is_open(slot) { parts.junction_loss(common, own) + lift } else { 0.0 };
        let (mut fittings, mut damper): (f64, f64) = (parts.fittings.loss(own), BothWays::same(parts.damper).loss(own));
        if parts.is_shut() {
            let held: f64 = self.solution.paths[slot] - if slot == 0 { 0.0 } else { self.solution.paths[parent] };
            *match parts.junction {
                Junction::Plate(resistance) if resistance.is_infinite() => &mut junction,
                _ if parts.damper.is_infinite() => &mut damper,
                _ => &mut fittings,
            } = held;
        }
        let common_pressure: f64 = circuit.air.dynamic_factor(circuit.parts(parent).area) * common * common.abs();
        SectionResult {
            design: parts.design,
            flow: Flow(own),
            velocity: Flow(own) / parts.area,
            friction: Pressure(circuit.friction(slot, own).loss),
            fittings: Pressure(fittings),
            junction: (slot > 0).then_some(Pressure(junction)),
            junction_zeta: (slot > 0 && circuit.is_open(slot) && common != 0.0)
                .then(|| Zeta::new(junction / common_pressure)),
            damper: parts.blade.map(|_| Pressure(damper)),
            outlet: circuit.is_outlet(slot).then(|| Pressure(parts.open_end.loss(own))),
            path: self.path(id),
        }
    }
}

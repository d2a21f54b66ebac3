//! Where the dampers of several outlets all throttle, one damper further upstream could take the pressure that they
//! have in common. That moves the noise away from the rooms.

use airsplit_model::network::SectionId;
use airsplit_model::units::Pressure;

use crate::solver::Solved;

/// A duct further upstream is the better place for the damper as long as it can take this share of the surplus.
const WORTH_MOVING_UPSTREAM: f64 = 0.5;

/// A place for one more damper, and the pressure that the damper could take there.
#[derive(Clone, Copy)]
pub struct UpstreamDamper {
    pub section: SectionId,
    pub pressure: Pressure,
}

pub struct SurplusPressures<'a> {
    solved: &'a Solved,
    /// For each slot, the least pressure in Pa that dampers throttle on any path from its end to an outlet.
    surpluses: Vec<f64>,
    /// For each slot, the slot furthest upstream at which a damper could take much of that surplus.
    best_places: Vec<usize>,
}

impl<'a> SurplusPressures<'a> {
    pub fn of(solved: &'a Solved) -> Self {
        let circuit = &solved.circuit;
        let mut surpluses = vec![0.0; circuit.len()];
        for slot in (0..circuit.len()).rev().filter(|&slot| !circuit.is_meshed(slot)) {
            let legs = circuit.children(slot).filter(|&leg| circuit.is_open(leg));
            surpluses[slot] =
                legs.map(|leg| surpluses[leg] + solved.damper_throttling(leg).0).reduce(f64::min).unwrap_or(0.0);
        }

        let mut best_places: Vec<usize> = (0..circuit.len()).collect();
        for slot in 0..circuit.len() {
            let upstream = best_places[circuit.parent(slot)];
            if surpluses[upstream] >= WORTH_MOVING_UPSTREAM * surpluses[slot] {
                best_places[slot] = upstream;
            }
        }
        Self { solved, surpluses, best_places }
    }

    /// The damper that would relieve the damper in `section`, and those of other outlets too.
    pub fn upstream_of(&self, section: SectionId) -> Option<UpstreamDamper> {
        let circuit = &self.solved.circuit;
        let mut slot = circuit.slot(section);
        while !circuit.is_root(slot) {
            slot = circuit.parent(slot);
            if self.feeds_several_legs(slot) {
                return Some(self.damper_for(slot));
            }
        }
        None
    }

    /// The damper that could take the most pressure.
    pub fn largest(&self) -> Option<UpstreamDamper> {
        let slots =
            (0..self.surpluses.len()).filter(|&slot| self.surpluses[slot] > 0.0 && self.feeds_several_legs(slot));
        slots.map(|slot| self.damper_for(slot)).max_by(|a, b| a.pressure.0.total_cmp(&b.pressure.0))
    }

    fn feeds_several_legs(&self, slot: usize) -> bool {
        let circuit = &self.solved.circuit;
        circuit.children(slot).filter(|&leg| circuit.is_open(leg)).nth(1).is_some()
    }

    fn damper_for(&self, slot: usize) -> UpstreamDamper {
        let place = self.best_places[slot];
        UpstreamDamper { section: self.solved.circuit.id(place), pressure: Pressure(self.surpluses[place]) }
    }
}

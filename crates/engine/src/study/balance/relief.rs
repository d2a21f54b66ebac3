//! A site correction that takes loss away from a throttled duct mostly says that its damper throttles less than the
//! tables do. That part of it shrinks as the damper opens, or the duct would end up gaining pressure.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::damper;
use airsplit_model::units::{Zeta, round_significant};

use crate::solver::Circuit;

/// Of a section's own ζ. A smaller change is not worth another balance.
const NOTICEABLE: f64 = 0.01;

pub struct Relief {
    section: SectionId,
    /// The correction as it was fitted, and the part of it that belongs to the damper.
    fitted: f64,
    of_damper: f64,
    /// The damper's ζ beyond that of an open one, at the readings; and the ζ of the section's other parts.
    throttling: f64,
    others: f64,
}

fn throttling(circuit: &Circuit, slot: usize) -> f64 {
    let parts = circuit.parts(slot);
    (parts.damper - circuit.damper_resistance(slot, damper::OPEN)) / circuit.air.dynamic_factor(parts.area)
}

impl Relief {
    /// `circuit` has the settings that the readings were taken with.
    pub fn all(system: &System, circuit: &Circuit) -> Vec<Self> {
        let mut all = Vec::new();
        for section in system.surveyed().into_iter().filter(|&id| system.network[id].damper.is_some()) {
            let (slot, fitted) = (circuit.slot(section), system.network[section].correction.unwrap_or_default().0);
            let (parts, throttling) = (circuit.parts(slot), throttling(circuit, slot));
            let others =
                (parts.fittings.forward + parts.open_end.forward) / circuit.air.dynamic_factor(parts.area) - fitted;
            if fitted < 0.0 && throttling > 0.0 && throttling.is_finite() {
                // Each loss is as much in doubt as it is large.
                let of_damper = fitted * throttling.powi(2) / (throttling.powi(2) + others.powi(2));
                all.push(Self { section, fitted, of_damper, throttling, others });
            }
        }
        all
    }

    /// Gives the system the corrections for the settings of `circuit`, if any of them changes noticeably. Returns whether
    /// it did.
    pub fn follow(all: &[Self], system: &mut System, circuit: &Circuit) -> bool {
        let correction = |relief: &Self| {
            let left = (throttling(circuit, circuit.slot(relief.section)) / relief.throttling).min(1.0);
            relief.fitted - relief.of_damper * (1.0 - left)
        };
        let changes = |relief: &Self| {
            let present = system.network[relief.section].correction.unwrap_or_default().0;
            (correction(relief) - present).abs() > NOTICEABLE * relief.others.max(1.0)
        };
        if !all.iter().any(changes) {
            return false;
        }
        for relief in all {
            system.network[relief.section].correction = Some(Zeta::new(round_significant(correction(relief), 7)));
        }
        true
    }
}

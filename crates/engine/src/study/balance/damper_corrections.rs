//! Lets negative site corrections follow the dampers that caused them.
//!
//! A site correction that takes loss away from a throttled duct mostly means that the damper throttles less than the
//! tables say. That part of the correction must shrink as the damper opens, or the duct would end up gaining pressure.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::damper;
use airsplit_model::units::{Zeta, round_significant};

use crate::solver::Circuit;

/// A change below this share of a section's own ζ is not worth another balance.
const NOTICEABLE_SHARE: f64 = 0.01;

pub struct DamperCorrections(Vec<DamperCorrection>);

/// The negative site correction of a section with a throttled damper. All numbers are ζ on the section's own velocity.
struct DamperCorrection {
    section: SectionId,
    /// The correction as it was fitted.
    fitted: f64,
    /// The part of the fitted correction that belongs to the damper.
    due_to_damper: f64,
    /// What the damper lost beyond an open damper, when the readings were taken.
    throttling_at_readings: f64,
    /// What the section's other parts lose.
    other_parts: f64,
}

/// The ζ of a slot's damper, less that of the same damper when it is open.
fn throttling_zeta(circuit: &Circuit, slot: usize) -> f64 {
    let parts = circuit.parts(slot);
    (parts.damper - circuit.damper_resistance(slot, damper::OPEN)) / circuit.air.dynamic_factor(parts.area)
}

impl DamperCorrection {
    /// The correction for the damper's setting in `circuit`.
    fn at(&self, circuit: &Circuit) -> f64 {
        let throttling = throttling_zeta(circuit, circuit.slot(self.section));
        let share_left = (throttling / self.throttling_at_readings).min(1.0);
        self.fitted - self.due_to_damper * (1.0 - share_left)
    }
}

impl DamperCorrections {
    /// `circuit` has the settings with which the readings were taken.
    pub fn of(system: &System, circuit: &Circuit) -> Self {
        let mut corrections = Vec::new();
        for section in system.sections_with_site_data().into_iter().filter(|&id| system.network[id].damper.is_some()) {
            let slot = circuit.slot(section);
            let fitted = system.network[section].correction.unwrap_or_default().0;
            let throttling = throttling_zeta(circuit, slot);
            if fitted < 0.0 && throttling > 0.0 && throttling.is_finite() {
                let parts = circuit.parts(slot);
                let resistance = parts.fittings.forward + parts.open_end.forward;
                let other_parts = resistance / circuit.air.dynamic_factor(parts.area) - fitted;
                // The uncertainty of each loss is taken to be in proportion to its size.
                let due_to_damper = fitted * throttling.powi(2) / (throttling.powi(2) + other_parts.powi(2));
                corrections.push(DamperCorrection {
                    section,
                    fitted,
                    due_to_damper,
                    throttling_at_readings: throttling,
                    other_parts,
                });
            }
        }
        Self(corrections)
    }

    /// Whether the settings in `circuit` call for other corrections than the system has.
    pub fn would_change_noticeably(&self, system: &System, circuit: &Circuit) -> bool {
        self.0.iter().any(|correction| {
            let present = system.network[correction.section].correction.unwrap_or_default().0;
            (correction.at(circuit) - present).abs() > NOTICEABLE_SHARE * correction.other_parts.max(1.0)
        })
    }

    /// Gives the system the corrections for the settings in `circuit`.
    pub fn apply(&self, system: &mut System, circuit: &Circuit) {
        for correction in &self.0 {
            let zeta = round_significant(correction.at(circuit), 7);
            system.network[correction.section].correction = Some(Zeta::new(zeta));
        }
    }
}

//! Blames a throttled damper for loss that is missing in its section.
//!
//! A correction that takes loss away from such a section mostly means that the damper throttles less than its table
//! says. That part goes into the damper's curve. Left in the correction, it would make the duct gain pressure once the
//! damper is opened.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::damper::DamperCurve;
use airsplit_model::units::{Angle, Zeta, round_significant};

use super::calibration::add_correction;
use crate::solver::Circuit;

/// A change below this share of a section's other losses is left in its correction.
const NOTICEABLE_SHARE: f64 = 0.01;
/// A damper keeps at least this share of its throttling.
const LEAST_THROTTLING: f64 = 0.1;

/// The flows with the present settings stay as they are.
pub fn blame_weak_dampers(system: &mut System) {
    let suspects = system.network.ids_where(|section| {
        let is_throttled = section.damper.is_some_and(|own| own.angle > damper::OPEN && own.angle < damper::SHUT);
        is_throttled && section.correction.is_some_and(|zeta| zeta.0 < 0.0)
    });
    if suspects.is_empty() {
        return;
    }
    let Some(circuit) = Circuit::compile(system) else { return };
    for id in suspects {
        blame(system, &circuit, id);
    }
}

/// All losses here are ζ on the section's own velocity.
fn blame(system: &mut System, circuit: &Circuit, id: SectionId) {
    let section = &system.network[id];
    let (Some(damper), Some(correction)) = (section.damper, section.correction) else { return };
    let parts = circuit.parts(circuit.slot(id));
    let profile = section.shape.profile();
    let curve = section.learnt_laws().damper_curve.unwrap_or(DamperCurve::TABLE);
    let zeta_by = |curve: DamperCurve| damper.blades.zeta(profile, curve.table_angle(damper.angle)).0;

    let throttling = zeta_by(curve) - damper.blades.zeta(profile, damper::OPEN).0;
    let other_parts =
        (parts.fittings.forward + parts.open_end.forward) / circuit.air.dynamic_factor(parts.area) - correction.0;
    // The uncertainty of each loss is taken to be in proportion to its size.
    let due_to_damper = -correction.0 * throttling.powi(2) / (throttling.powi(2) + other_parts.powi(2));
    let missing = due_to_damper.min((1.0 - LEAST_THROTTLING) * throttling);
    if due_to_damper.is_nan() || missing <= NOTICEABLE_SHARE * other_parts.max(1.0) {
        return;
    }

    let scale = damper.blades.angle(profile, Zeta::new(zeta_by(curve) - missing)) / curve.table_angle(damper.angle);
    let weaker = DamperCurve(curve.0.map(|angle| Angle(round_significant(angle.0 * scale, 5))));
    if weaker.rises() {
        let section = &mut system.network[id];
        section.change_learnt_laws(|laws| laws.damper_curve = Some(weaker));
        add_correction(section, zeta_by(curve) - zeta_by(weaker));
    }
}

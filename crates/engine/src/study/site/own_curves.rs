//! Moves into a damper's own curve that part of its section's correction which is likely to be the damper's doing.
//!
//! A correction is a fixed ζ, but a damper's error changes with its angle. Left in the correction, the loss that a weak
//! damper lacks would make its duct gain pressure once the damper is opened.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::damper;
use airsplit_model::physics::damper::DamperCurve;
use airsplit_model::units::Zeta;

use super::calibration::add_correction;
use crate::solver::Circuit;

/// A change below this share of a section's other losses is left in its correction.
const NOTICEABLE_SHARE: f64 = 0.01;
/// A damper keeps at least this share of its throttling, or of that at 60° if it is closed further.
const LEAST_THROTTLING: f64 = 0.1;

/// `unexplained` gives the part of a section's correction that its damper may have caused. The flows with the present
/// settings stay as they are.
pub fn blame_dampers(system: &mut System, unexplained: impl Fn(SectionId, f64) -> f64) {
    let mut suspects = Vec::new();
    for id in system.network.ids_where(|section| section.damper.is_some()) {
        let zeta = unexplained(id, system.network[id].correction.unwrap_or_default().0);
        if zeta != 0.0 {
            suspects.push((id, zeta));
        }
    }
    if suspects.is_empty() {
        return;
    }
    let Some(circuit) = Circuit::compile(system) else { return };
    for (id, zeta) in suspects {
        blame(system, &circuit, id, zeta);
    }
}

/// All losses here are ζ on the section's own velocity.
fn blame(system: &mut System, circuit: &Circuit, id: SectionId, unexplained: f64) {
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
    let due_to_damper = unexplained * throttling.powi(2) / (throttling.powi(2) + other_parts.powi(2));
    let least = LEAST_THROTTLING * throttling.min(damper.blades.zeta(profile, curve.table_angle(damper::NOISY)).0);
    let change = due_to_damper.max(least - throttling);
    if due_to_damper.is_nan() || change.abs() <= NOTICEABLE_SHARE * other_parts.max(1.0) {
        return;
    }

    let own = curve.scaled_to(damper.angle, damper.blades.angle(profile, Zeta::new(zeta_by(curve) + change)));
    if own.rises() {
        let section = &mut system.network[id];
        section.change_learnt_laws(|laws| laws.damper_curve = Some(own));
        add_correction(section, zeta_by(curve) - zeta_by(own));
    }
}

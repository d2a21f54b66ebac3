//! Finds a fan that cannot give the design flows even at its top speed.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::note::fan_name;
use airsplit_model::units::{Fraction, UnitSystem};

use crate::solver::{Circuit, Solved, Solver};
use crate::study::fans::margin::FanMargin;
use crate::study::flows::deviation::{delivered_share, relative_error};
use crate::study::optimiser::{FreeControls, WakePrecision, design_flows, set_for_flows};

/// No maker's curve can be read more closely than this share of the flow.
const CURVE_PRECISION: f64 = 0.01;

/// The speed that a fan would need for the design flows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeededSpeed {
    pub fan: SectionId,
    pub speed: Fraction,
    pub top: Fraction,
}

impl NeededSpeed {
    fn share_of_top(&self) -> f64 {
        self.speed.0 / self.top.0
    }

    fn is_out_of_reach(&self) -> bool {
        self.share_of_top() > 1.0 + CURVE_PRECISION
    }

    pub(crate) fn clause(&self, system: &System, units: UnitSystem) -> String {
        format!(
            "{} would need {} speed for the design flows, and its top speed is {}",
            fan_name(system, self.fan),
            units.show(self.speed),
            units.show_typed(self.top)
        )
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ControlSettings {
    Present,
    Balanced,
}

/// Finds a fan that is too small both with the present settings and with the free controls at their best. It uses only
/// the exact settings and no search, so that it is quick enough for each frame of a drag.
pub fn undersized_fan(system: &System, solved: &Solved) -> Option<NeededSpeed> {
    let circuit = &solved.circuit;
    let has_fan_curve = (0..circuit.fans.len()).any(|fan| circuit.installed_fan(fan).is_some());
    if !has_fan_curve || !is_short_of_air(solved) {
        return None;
    }

    let present = highest_needed_speed(system, circuit, ControlSettings::Present)?;
    if !present.is_out_of_reach() {
        return None;
    }
    match highest_needed_speed(system, circuit, ControlSettings::Balanced) {
        Some(balanced) if !balanced.is_out_of_reach() => None,
        Some(balanced) if balanced.share_of_top() < present.share_of_top() => Some(balanced),
        _ => Some(present),
    }
}

/// With one fan, the outlets' total counts. With several fans every outlet counts, since a fan may serve only one
/// outlet.
fn is_short_of_air(solved: &Solved) -> bool {
    let circuit = &solved.circuit;
    if circuit.has_one_fan() {
        return delivered_share(solved).0 < 1.0 - CURVE_PRECISION;
    }
    circuit.open_outlets().any(|slot| relative_error(circuit, &solved.solution.flows, slot) < -CURVE_PRECISION)
}

/// The fan that needs the largest share of its top speed at the design flows.
fn highest_needed_speed(system: &System, circuit: &Circuit, settings: ControlSettings) -> Option<NeededSpeed> {
    let mut circuit = circuit.clone();
    for drive in &mut circuit.fans {
        if let Source::Fan(fan) = &mut drive.source {
            fan.speed = fan.top_speed;
        }
    }
    let fans_at_top_speed = circuit.fans.clone();

    circuit.hold_design_flows().ok()?;
    if settings == ControlSettings::Balanced {
        let free = FreeControls::of(system, &circuit);
        free.reset(&mut circuit);
        let wanted = design_flows(&circuit);
        set_for_flows(&mut circuit, &free, &wanted, WakePrecision::ROUGH);
    }
    let duties = Solver::default().solve(&circuit).ok()?.duties;

    circuit.fans = fans_at_top_speed;
    let needed_speeds = FanMargin::of_each_fan(&circuit, duties).into_iter().filter_map(|margin| {
        let speeds = margin.speeds?;
        Some(NeededSpeed { fan: margin.section, speed: speeds.needed.speed(), top: speeds.top })
    });
    needed_speeds.max_by(|a, b| a.share_of_top().total_cmp(&b.share_of_top()))
}

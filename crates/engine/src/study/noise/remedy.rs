//! Names the loudest source in a room, and says what to do if the room is too loud.

use std::cell::OnceCell;

use airsplit_model::network::{Project, SectionId, SystemId};
use airsplit_model::physics::sound::{FREQUENCIES, NoiseLimit};
use airsplit_model::units::{Decibel, UnitSystem, Velocity};

use super::listener::{HeardSound, Listener};
use super::sources::NoiseSourceKind;
use crate::solver::Solved;
use crate::study::pressures::surplus::SurplusPressures;

/// A damper upstream is worth naming if it can take this share of the pressure that the loud damper takes.
const WORTH_RELIEVING: f64 = 0.3;
/// A surplus in a duct that carries this share of the fan's flow could be taken away at the fan.
const NEARLY_ALL_FLOW: f64 = 0.95;
/// At a given flow, duct noise of `50 lg v + 10 lg S` falls by this many dB for each tenfold drop in velocity.
const DB_PER_DECADE: f64 = 40.0;
/// Where the other causes are too loud by themselves, the loudest cause must end this many dB under the limit.
const MARGIN_FOR_OTHER_CAUSES: f64 = 3.0;
/// The search for the needed reduction stops at this many dB.
const LARGEST_REDUCTION: u16 = 400;

/// Advises on the listeners of one project.
pub struct Remedies<'a> {
    project: &'a Project,
    units: UnitSystem,
    results: Vec<SystemSurplus<'a>>,
}

struct SystemSurplus<'a> {
    system: SystemId,
    solved: &'a Solved,
    /// Few listeners need it, and the window asks for remedies in every frame.
    surplus: OnceCell<SurplusPressures<'a>>,
}

impl<'a> Remedies<'a> {
    pub fn new(project: &'a Project, results: &[(SystemId, &'a Solved)], units: UnitSystem) -> Self {
        let results =
            results.iter().map(|&(system, solved)| SystemSurplus { system, solved, surplus: OnceCell::new() });
        Self { project, units, results: results.collect() }
    }

    fn result(&self, system: SystemId) -> Option<&SystemSurplus<'a>> {
        self.results.iter().find(|result| result.system == system)
    }

    /// Names the loudest source that a listener hears, such as "the damper in b2".
    pub fn cause(&self, listener: &Listener) -> Option<String> {
        let (system, source) = listener.heard?.loudest_source?;
        let name = if source.kind == NoiseSourceKind::Fan && self.result(system)?.solved.circuit.has_one_fan() {
            "the fan".to_owned()
        } else {
            format!("the {} {}", source.kind.words(), self.project[system].network[source.section].name)
        };
        Some(if self.project.has_several_systems() { format!("{name} ({})", self.project.label(system)) } else { name })
    }

    /// Says what would bring a listener within the limit. Returns None for a listener who is within the limit.
    pub fn remedy(&self, listener: &Listener) -> Option<String> {
        if !listener.is_over() {
            return None;
        }
        let heard = listener.heard?;
        let (system, source) = heard.loudest_source?;
        let result = self.result(system)?;
        let reduction = needed_reduction(listener.limit, &heard);
        let less = self.units.show_typed(reduction);
        let frequency = FREQUENCIES[listener.limit.scale.worst_band(heard.of_loudest_cause)];
        let silencer = format!("silencer of {less} in every band, most needed at {frequency} Hz");

        let remedy = match source.kind {
            NoiseSourceKind::Fan => format!("A further {silencer}, between that fan and the rooms"),
            NoiseSourceKind::Damper if let Some(damper) = self.upstream_damper(result, source.section) => {
                format!("{damper}; or a {silencer}")
            }
            NoiseSourceKind::Damper | NoiseSourceKind::Regulator | NoiseSourceKind::Orifice => {
                format!("A {silencer}, on its room side; or less pressure for it to take")
            }
            NoiseSourceKind::Duct | NoiseSourceKind::Tee | NoiseSourceKind::Bend => {
                let velocity = result.solved.velocity(source.section).0.abs();
                let slower = Velocity(velocity * 10f64.powf(-reduction.0 / DB_PER_DECADE));
                let trunk = if source.kind == NoiseSourceKind::Tee { ", and a trunk larger in proportion" } else { "" };
                format!("A larger duct, for about {}{trunk}", self.units.show(slower))
            }
            NoiseSourceKind::Silencer => format!("A larger silencer, whose own noise is {less} lower"),
            NoiseSourceKind::Part => format!("A larger part that is {less} quieter; or a {silencer}"),
            NoiseSourceKind::Terminal => {
                format!("Terminals that are {less} quieter: larger or more of them, so that they lose less pressure")
            }
        };
        if other_causes_pass(listener.limit, &heard) {
            return Some(format!("{remedy}."));
        }
        Some(format!("{remedy}. Then lower the noise of the {} too.", heard.second_cause.name().to_lowercase()))
    }

    /// Suggests a damper further upstream, if that could take much of the pressure of the damper in `section`.
    fn upstream_damper(&self, result: &SystemSurplus<'_>, section: SectionId) -> Option<String> {
        let solved = result.solved;
        let throttled = solved.damper_throttling(solved.circuit.slot(section));
        let upstream = result.surplus.get_or_init(|| SurplusPressures::of(result.solved)).upstream_of(section)?;
        if throttled.0 <= 0.0 || upstream.pressure < throttled * WORTH_RELIEVING {
            return None;
        }

        let is_surplus_of_fan = solved.flow(upstream.section) > solved.total_flow() * NEARLY_ALL_FLOW
            && solved.circuit.source().gives_pressure();
        let opening = if is_surplus_of_fan { "A slower fan, or a" } else { "A" };
        Some(format!(
            "{opening} damper further upstream, in {}, to take {} of its {}",
            self.project[result.system].network[upstream.section].name,
            self.units.show(upstream.pressure),
            self.units.show(throttled)
        ))
    }
}

/// Whether the listener would be within the limit without the loudest cause.
fn other_causes_pass(limit: NoiseLimit, heard: &HeardSound) -> bool {
    limit.excess(heard.of_other_causes) < 0.0
}

/// The least whole number of dB by which the loudest cause must fall.
fn needed_reduction(limit: NoiseLimit, heard: &HeardSound) -> Decibel {
    let is_only_fault = other_causes_pass(limit, heard);
    for decibels in 1..LARGEST_REDUCTION {
        let reduction = Decibel(decibels.into());
        let lowered = heard.of_loudest_cause.lowered(reduction);
        let is_enough = if is_only_fault {
            limit.excess(lowered + heard.of_other_causes) <= 0.0
        } else {
            limit.excess(lowered) <= -MARGIN_FOR_OTHER_CAUSES
        };
        if is_enough {
            return reduction;
        }
    }
    Decibel(LARGEST_REDUCTION.into())
}

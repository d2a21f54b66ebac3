//! Finds out why a balance left an outlet outside tolerance, and what would mend that.

use airsplit_model::network::{ControlKind, Lock, SectionId, Setting, System};
use airsplit_model::note::name_list;
use airsplit_model::physics::damper;
use airsplit_model::units::{Flow, Fraction, UnitSystem};

use crate::solver::Solved;
use crate::study::fans::margin::FanMargin;
use crate::study::flows::deviation::{OutletStatus, is_within, outlet_status};
use crate::study::optimiser::{error_from_target, target_share};

/// A duct that carries this share of a flow is taken to carry all of it.
const WHOLE_FLOW: f64 = 0.995;
/// Beyond this share of its reach, a short plate sends little more air into its branch.
const NEAR_END_OF_REACH: f64 = 0.8;

pub fn lacks_free_damper(system: &System, section: SectionId) -> bool {
    !matches!(system.network[section].control(ControlKind::Damper), Some((_, Lock::Free)))
}

/// The advice for a section that lacks a free damper.
pub fn add_or_unlock_damper(system: &System, section: SectionId) -> String {
    let section = &system.network[section];
    let action = if section.damper.is_some() { "unlock the damper in" } else { "add a damper to" };
    format!("{action} {}", section.name)
}

/// Each reason is a part of a sentence, in the form "cause; remedy".
pub struct FailureReasons<'a> {
    pub system: &'a System,
    pub solved: &'a Solved,
    pub margins: &'a [FanMargin],
    /// The outlets that get too much air and have no free damper, with the worst first.
    pub unthrottled: &'a [SectionId],
    pub units: UnitSystem,
}

impl FailureReasons<'_> {
    /// The likeliest reason why `outlet` fails.
    pub fn of(&self, outlet: SectionId) -> String {
        let system = self.system;
        let gets_too_much = outlet_status(self.solved, outlet, system.shared.tolerance) == OutletStatus::TooMuch;

        if let Some(regulated) = system.network.toward_source(outlet).find(|&id| self.has_wrong_set_flow(id)) {
            return self.wrong_regulator(regulated);
        }
        if !gets_too_much && let Some(reason) = self.leaks_behind_regulator(outlet) {
            return reason;
        }
        if let Some(reason) = self.wrong_total(outlet) {
            return reason;
        }
        // A regulator further upstream can leave an outlet short of air, but cannot give it too much.
        let is_limiting = |id: SectionId| {
            self.solved.regulator_throttling(id).0 > 0.0 && (self.solved.is_outlet(id) || !gets_too_much)
        };
        if let Some(regulated) = system.network.toward_source(outlet).find(|&id| is_limiting(id)) {
            return self.wrong_regulator(regulated);
        }
        if gets_too_much { self.too_much_air(outlet) } else { self.too_little_air(outlet) }
    }

    fn name(&self, section: SectionId) -> &str {
        &self.system.network[section].name
    }

    fn has_wrong_set_flow(&self, section: SectionId) -> bool {
        let Some(regulator) = self.system.network[section].regulator() else { return false };
        !is_within(regulator.flow / self.solved.design(section) - 1.0, self.system.shared.tolerance)
    }

    fn wrong_regulator(&self, section: SectionId) -> String {
        format!("the regulator in {} holds another flow; set it to the design flow", self.name(section))
    }

    /// A regulator upstream passes its whole set flow, but some of that air leaks before it reaches the terminals.
    fn leaks_behind_regulator(&self, outlet: SectionId) -> Option<String> {
        let network = &self.system.network;
        let solved = self.solved;
        if !solved.circuit.leaks() {
            return None;
        }
        let regulated = network.toward_source(outlet).skip(1).find(|&id| {
            network[id].regulator().is_some_and(|regulator| solved.flow(id) >= regulator.flow * WHOLE_FLOW)
        })?;
        let flows_at_terminals = solved.circuit.sum_over_outlets(|slot| solved.solution.flows[slot]);
        let delivered = Flow(flows_at_terminals[solved.circuit.slot(regulated)]);
        if delivered >= solved.design(regulated) * WHOLE_FLOW {
            return None;
        }
        Some(format!(
            "the regulator in {} also feeds the ducts' leaks beyond it; set it {} higher",
            self.name(regulated),
            self.units.show(solved.flow(regulated) - delivered)
        ))
    }

    /// The outlet has its fair share of the air, but the fan holds another flow than the design total.
    fn wrong_total(&self, outlet: SectionId) -> Option<String> {
        let circuit = &self.solved.circuit;
        let share = target_share(circuit);
        let error = error_from_target(circuit, &self.solved.solution.flows, circuit.slot(outlet));
        if share == 1.0 || !is_within(error, self.system.shared.tolerance) {
            return None;
        }
        Some(format!(
            "the source holds {} of the design total; set it to {}",
            self.units.show(Fraction(share)),
            self.units.show(circuit.design_flow())
        ))
    }

    fn too_much_air(&self, outlet: SectionId) -> String {
        if lacks_free_damper(self.system, outlet) {
            format!("no free control holds it back enough; {}", add_or_unlock_damper(self.system, outlet))
        } else {
            "it takes air that other outlets cannot be given; mend those first".to_owned()
        }
    }

    fn too_little_air(&self, outlet: SectionId) -> String {
        let system = self.system;
        let source_falls_short = self.margins.iter().any(FanMargin::falls_short);
        if let Some(control) = self.locked_control_before(outlet) {
            format!("{control} is locked; unlock it")
        } else if source_falls_short && self.margins.iter().any(FanMargin::exceeds_top_speed) {
            "the fan is too small; choose a larger one, or enlarge the ducts on this path".to_owned()
        } else if let Some(branch) = self.short_plate_before(outlet) {
            format!("the plate at {} is near the end of its reach; make it longer", self.name(branch))
        } else if source_falls_short {
            "the source's pressure falls short; raise it, or enlarge the ducts on this path".to_owned()
        } else if let Some(&worst) = self.unthrottled.first() {
            let names = name_list(system, self.unthrottled);
            format!("its path is the harder one, and its air goes to {names}; {}", add_or_unlock_damper(system, worst))
        } else if let Some(free_end) = self.competing_free_end(outlet) {
            format!(
                "air passes more easily through {}; {}",
                self.name(free_end),
                add_or_unlock_damper(system, free_end)
            )
        } else {
            "its path resists too much; enlarge the ducts on it".to_owned()
        }
    }

    /// Names a locked control that holds air back on the way to `outlet`.
    fn locked_control_before(&self, outlet: SectionId) -> Option<String> {
        let network = &self.system.network;
        for section in network.toward_source(outlet) {
            if let Some((Setting::Blade(angle), Lock::Locked)) = network[section].control(ControlKind::Damper)
                && angle > damper::OPEN
            {
                return Some(format!("the damper in {}", self.name(section)));
            }
            // A separator belongs to the branch of its tee, and acts on the run too.
            if let Some(trunk) = network.parent(section)
                && let Some(branch) = network.branches(trunk).next()
                && let Some((_, Lock::Locked)) = network[branch].control(ControlKind::Separator)
            {
                return Some(format!("the separator at {}", self.name(branch)));
            }
        }
        None
    }

    /// A branch on the way to `outlet` whose plate would send it more air if the plate were longer.
    fn short_plate_before(&self, outlet: SectionId) -> Option<SectionId> {
        let network = &self.system.network;
        network.toward_source(outlet).find(|&id| {
            let Some(separator) = network[id].inlet.separator else { return false };
            let widest = self.system.widest_gate(id).0;
            widest < 1.0 && separator.gate.0 > NEAR_END_OF_REACH * widest
        })
    }

    /// An open end on the same side of the fan as `outlet`, which has no design flow and no free damper.
    fn competing_free_end(&self, outlet: SectionId) -> Option<SectionId> {
        let network = &self.system.network;
        network.outlets().find(|&end| {
            network.operation(end).design.is_none()
                && network.direction(end) == network.direction(outlet)
                && lacks_free_damper(self.system, end)
        })
    }
}

//! What each step of a pass asks for, and why an outlet will miss its design flow, in words.

use airsplit_model::network::{FanControl, LogEntry, SectionId, Setting, Source, System, Visit};
use airsplit_model::note::{Note, fan_name};
use airsplit_model::physics::damper;
use airsplit_model::physics::separator::Gate;
use airsplit_model::units::{Angle, Fraction, UnitSystem, count_of};

use super::plan::{Aim, FanStep, Pass, Step};
use crate::study::balance::explain_failing_outlets;

/// Below this share of its final flow, an aim leans heavily on the model. It is assumed.
const LEAST_SURE_AIM: f64 = 0.62;

impl Aim {
    /// Such as "hood on S4" or "traverse in t2".
    pub fn place(self, system: &System) -> String {
        let name = &system.network[self.read_at].name;
        if system.network.is_outlet(self.read_at) { format!("hood on {name}") } else { format!("traverse in {name}") }
    }
}

impl Step {
    /// Whether the control serves only the outlet at which it is read.
    pub fn serves_one_outlet(&self, system: &System) -> bool {
        let outlet = self.aim.read_at;
        system.network.is_outlet(outlet) && system.run_out(outlet).any(|id| id == self.section)
    }

    /// Such as "damper of S4". A control that serves one outlet goes by that outlet's name, which is known on site.
    pub fn control_name(&self, system: &System) -> String {
        let kind = match self.setting {
            Setting::Gate(_) => "plate",
            Setting::Blade(_) if system.network[self.section].has_rings() => "restrictor",
            Setting::Blade(_) => "damper",
        };
        let named = if self.serves_one_outlet(system) { self.aim.read_at } else { self.section };
        format!("{kind} of {}", system.network[named].name)
    }

    /// Where the control should end, roughly, and what is done before it is turned.
    pub fn hint(&self, system: &System, units: UnitSystem) -> String {
        let rough = |setting: Setting| {
            let rounded = match setting {
                Setting::Blade(angle) => Setting::Blade(Angle(angle.0.round())),
                Setting::Gate(gate) => {
                    let steps_across = system.trunk_width(self.section) / system.shared.gate_step;
                    Setting::Gate(Gate((gate.0 * steps_across).round() / steps_across))
                }
            };
            system.setting_on_site(self.section, rounded, units)
        };
        match self.plate {
            Some(plate) => format!("{}, with the {}", rough(self.setting), rough(plate)),
            None => rough(self.setting),
        }
    }
}

impl FanStep {
    /// A sentence for each fan.
    pub fn instruction(&self, system: &System, units: UnitSystem) -> String {
        let sentences: Vec<String> = system.network.fans().map(|fan| fan_sentence(system, fan, units)).collect();
        sentences.join(" ")
    }
}

fn fan_sentence(system: &System, fan: SectionId, units: UnitSystem) -> String {
    let network = &system.network;
    let name = fan_name(system, fan);
    let setting = fan_setting(system, fan, units);
    match network.operation(fan).control {
        FanControl::Stopped => format!("Stop {name}."),
        FanControl::Sensor(_) | FanControl::Reset => format!("Leave {name} under its own control."),
        FanControl::AsSet if system.is_natural_draught(fan) => "There is no fan to set.".to_owned(),
        FanControl::AsSet if network.source(fan) == Some(Source::DesignFlow) => {
            format!("Set {name} so that its outlets get {setting} in all.")
        }
        FanControl::AsSet if network.holds_flow(fan) => format!("Set {name} to hold {setting}."),
        FanControl::AsSet if system.is_fan_as_logged(fan) => format!("Leave {name} at {setting}."),
        FanControl::AsSet => format!("Set {name} to {setting}."),
    }
}

fn fan_setting(system: &System, fan: SectionId, units: UnitSystem) -> String {
    match system.network.source(fan).unwrap_or_default() {
        Source::Fan(curve) => format!("{} speed", units.show(curve.speed)),
        Source::Pressure(pressure) => units.show(pressure),
        Source::Flow(flow) => units.show(flow),
        Source::DesignFlow => units.show(system.network.design_flows()[fan.index()]),
    }
}

impl Pass {
    /// How to take the pass, for the head of its sheet.
    pub fn sentences(&self, system: &System, units: UnitSystem) -> Vec<String> {
        let mut sentences = Vec::new();
        if let Some(fans) = self.fans {
            let mut sentence = fans.instruction(system, units);
            if let Some(check) = fans.check {
                sentence += &format!(" The {} should then read {}.", check.place(system), units.show(check.flow));
            }
            sentences.push(sentence);
        }
        if self.steps.is_empty() {
            return sentences;
        }

        sentences.push(format!(
            "Take the {} in order. Turn each control once, until the flow is at its aim. An aim differs from the design \
             flow, because it allows for the controls that are still to be set. Then read every outlet again.",
            count_of(self.steps.len(), "step")
        ));
        sentences.extend(self.caveat(system, units));
        sentences
    }

    /// The setting of each fan, such as "82.0% speed".
    pub fn fan_settings(&self, system: &System, units: UnitSystem) -> String {
        let settings: Vec<String> = system.network.fans().map(|fan| fan_setting(system, fan, units)).collect();
        settings.join(", ")
    }

    /// Says why the aims are less sure than usual, if they are.
    pub fn caveat(&self, system: &System, units: UnitSystem) -> Option<String> {
        // A plain fan gives less air as the dampers close, and only its curve tells how much less.
        if self.finished.circuit.fixed_flow().is_some() {
            let text = "These aims are for a fan that holds its flow by itself. For a fan at a fixed speed, give its curve first.";
            return Some(text.to_owned());
        }
        let share_of_final = |step: &Step| step.aim.flow / self.finished.flow(step.aim.read_at);
        let at_outlets = self.steps.iter().filter(|step| step.serves_one_outlet(system));
        let least = at_outlets.map(share_of_final).filter(|&share| share < LEAST_SURE_AIM).reduce(f64::min)?;
        Some(format!(
            "Some aims are only {} of their final flows, so expect a second pass. If the dampers throttle a surplus, a \
             slower fan makes the aims surer.",
            units.show(Fraction(least))
        ))
    }

    /// Says which outlets will end outside tolerance, and why.
    pub fn shortfalls(&self, system: &System, units: UnitSystem) -> Vec<Note> {
        let mut notes = explain_failing_outlets(system, &self.finished, &self.margins, units);
        let was_left_open = |entry: &LogEntry| entry.visit == Visit::Set && entry.settings.blade == Some(damper::OPEN);
        for note in &mut notes {
            let is_short = |id: SectionId| self.finished.deviation(id).is_some_and(|error| error.0 < 0.0);
            if note.section.is_some_and(|id| is_short(id) && system.network[id].log.last().is_some_and(was_left_open)) {
                note.text += " Its damper is fully open, so first look for a kink or a blockage.";
            }
        }
        notes
    }
}

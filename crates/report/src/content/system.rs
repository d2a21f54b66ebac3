//! One system with its result, and what a report says of it in words.

use airsplit_engine::solver::{Calculation, Solved};
use airsplit_engine::study::path::CriticalPath;
use airsplit_engine::study::sheet::SettingSheet;
use airsplit_engine::study::{Verdict, notes};
use airsplit_model::network::{FanControl, Source, System, SystemId};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Pressure, UnitSystem, count_of};

use super::LabelledText;

/// Throttling on the critical path is pointed out when it takes more than this share of the fan's pressure.
const SURPLUS_WORTH_SAVING: f64 = 0.05;

/// The subject of one part of a chapter: a system, its result, and the units to show them in.
#[derive(Clone, Copy)]
pub struct SolvedSystem<'a> {
    pub id: SystemId,
    pub system: &'a System,
    pub solved: &'a Solved,
    pub units: UnitSystem,
}

pub struct SystemVerdict {
    pub sentence: String,
    /// Whether the system is balanced with no wide band, and stays so when its settings are rounded.
    pub is_balanced: bool,
}

impl SolvedSystem<'_> {
    /// Whether the result is design sums, and not the flows that really occur.
    pub fn is_design(&self) -> bool {
        self.solved.calculation == Calculation::Design
    }

    /// None if the system has no controls, or does not solve with its settings rounded.
    pub fn setting_sheet(&self) -> Option<SettingSheet> {
        if self.system.controls().is_empty() {
            return None;
        }
        SettingSheet::of(self.system).ok()
    }

    pub fn verdict(&self, setting_sheet: Option<&SettingSheet>) -> SystemVerdict {
        let verdict = Verdict::of(self.system, self.solved);
        let mut sentence = verdict.sentence(self.system, self.solved, self.units);
        let mut is_balanced = !self.is_design() && verdict.is_balanced();

        // Settings that were confirmed by measurement have already been made on site.
        if is_balanced
            && !verdict.is_measured()
            && let Some(sheet) = setting_sheet
            && !sheet.verdict(self.system).is_balanced()
        {
            sentence += " But the settings cannot be made that finely: see the setting sheet.";
            is_balanced = false;
        }
        SystemVerdict { sentence, is_balanced: is_balanced && verdict.wide_band.is_none() }
    }

    /// The lines under the system's verdict.
    pub fn facts(&self) -> Vec<LabelledText> {
        let kind = if self.system.kind() == Direction::Supply { "Supply" } else { "Exhaust" };
        let sections = count_of(self.system.network.len(), "section");
        let outlets = count_of(self.solved.circuit.outlets().count(), "outlet");

        let mut facts = vec![
            LabelledText::new("System", format!("{kind}, {sections} and {outlets}")),
            LabelledText::new("Source", self.describe_source()),
        ];
        if let Some(surplus) = self.surplus_pressure() {
            let surplus = self.units.show(surplus);
            let text = format!("Dampers on the critical path throttle {surplus}. With them open, a slower fan may do.");
            facts.push(LabelledText::new("Surplus", text));
        }
        if self.system.has_separators() {
            facts.push(LabelledText::new("Separator law", self.system.shared.separator_law.name()));
        }
        facts
    }

    pub fn notes(&self) -> Vec<LabelledText> {
        let verdict = Verdict::of(self.system, self.solved);
        notes::of(self.system, self.solved, &verdict, self.units).into_iter().map(LabelledText::from).collect()
    }

    fn describe_source(&self) -> String {
        let Self { system, solved, units, .. } = *self;
        let control = solved.circuit.fans[0].control;
        let source = match system.source() {
            _ if !solved.circuit.has_one_fan() => count_of(solved.circuit.fans.len(), "fan"),
            _ if control == FanControl::Stopped => "A fan that is stopped".to_owned(),
            _ if control == FanControl::Reset => "A fan under pressure reset".to_owned(),
            _ if let FanControl::Sensor(set_point) = control => {
                format!("A fan that holds {} at a sensor", units.show(set_point))
            }
            Source::DesignFlow => format!("The design total, {}", units.show(solved.circuit.design_flow())),
            Source::Flow(flow) => format!("A fixed flow of {}", units.show(flow)),
            Source::Pressure(pressure) => format!("A fixed pressure of {}", units.show(pressure)),
            Source::Fan(fan) => format!("A fan at {} of its curve's speed", units.show(fan.speed)),
        };

        let wind = system.network.case.wind;
        if wind.0 > 0.0 { format!("{source}, with wind of {} on the intake", units.show(wind)) } else { source }
    }

    /// The pressure that dampers take even on the way to the outlet that needs most, if it is worth saving.
    fn surplus_pressure(&self) -> Option<Pressure> {
        // Rings are set in steps, so the outlet that needs most may well have some.
        let path = CriticalPath::of(self.system, self.solved).filter(|_| !self.system.has_only_rings())?;
        let circuit = &self.solved.circuit;
        let throttled: Pressure =
            path.steps.iter().map(|step| self.solved.damper_throttling(circuit.slot(step.section))).sum();
        if throttled > self.solved.solution.driving_pressure * SURPLUS_WORTH_SAVING { Some(throttled) } else { None }
    }
}

//! One system of a report, and what is said of it in words.

use airsplit_engine::solver::{Calculation, Solved};
use airsplit_engine::study::path::CriticalPath;
use airsplit_engine::study::sheet::Sheet;
use airsplit_engine::study::{Verdict, notes};
use airsplit_model::network::{Source, System, SystemId};
use airsplit_model::note::{Level, Note};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Pressure, Units, count_of};

/// Of the fan's pressure.
const WORTH_SAVING: f64 = 0.05;

pub fn note_line(note: Note) -> (&'static str, String) {
    (if note.level == Level::Warning { "Warning" } else { "Note" }, note.text)
}

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub id: SystemId,
    pub system: &'a System,
    pub solved: &'a Solved,
    pub units: Units,
}

impl Subject<'_> {
    pub fn is_design(&self) -> bool {
        self.solved.calculation == Calculation::Design
    }

    /// None without controls, or where the rounded settings do not solve.
    pub fn sheet(&self) -> Option<Sheet> {
        (!self.system.controls().is_empty()).then(|| Sheet::of(self.system).ok()).flatten()
    }

    /// With whether it is balanced, even once its settings are rounded as on `sheet`.
    pub fn verdict(&self, sheet: Option<&Sheet>) -> (String, bool) {
        let verdict = Verdict::of(self.system, self.solved);
        let sentence = verdict.sentence(self.system, self.solved, self.units);
        let is_balanced = !self.is_design() && verdict.is_balanced();
        if is_balanced && !verdict.is_measured() && sheet.is_some_and(|sheet| !sheet.verdict(self.system).is_balanced())
        {
            return (sentence + " But the settings cannot be made that finely: see the setting sheet.", false);
        }
        (sentence, is_balanced)
    }

    /// What is throttled even on the way to the outlet that needs most.
    fn surplus(&self) -> Option<String> {
        let (steps, circuit) = (CriticalPath::of(self.system, self.solved)?.steps, &self.solved.circuit);
        let throttled: Pressure = steps.iter().map(|it| self.solved.damped(circuit.slot(it.section))).sum();
        (throttled > self.solved.solution.driving * WORTH_SAVING).then(|| {
            format!(
                "Dampers on the critical path throttle {}. With them open, a slower fan may do.",
                self.units.show(throttled)
            )
        })
    }

    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (system, units) = (self.system, self.units);
        let kind = if system.kind() == Direction::Supply { "Supply" } else { "Exhaust" };
        let source = match system.source() {
            _ if !self.solved.circuit.has_one_fan() => count_of(self.solved.circuit.fans.len(), "fan"),
            Source::DesignFlow => format!("The design total, {}", units.show(self.solved.circuit.design_flow())),
            Source::Flow(flow) => format!("A fixed flow of {}", units.show(flow)),
            Source::Pressure(pressure) => format!("A fixed pressure of {}", units.show(pressure)),
            Source::Fan(fan) => format!("A fan at {} of its curve's speed", units.show(fan.speed)),
        };

        let wind = if system.network.case.wind.0 > 0.0 {
            format!(", with wind of {} on the intake", units.show(system.network.case.wind))
        } else {
            String::new()
        };
        vec![
            (
                "System",
                format!(
                    "{kind}, {} and {}",
                    count_of(system.network.len(), "section"),
                    count_of(self.solved.circuit.outlets().count(), "outlet")
                ),
            ),
            ("Source", source + &wind),
            ("Surplus", self.surplus().unwrap_or_default()),
            (
                "Separator law",
                if system.has_separators() { system.shared.separator_law.name().to_owned() } else { String::new() },
            ),
        ]
    }

    pub fn note_lines(&self) -> Vec<(&'static str, String)> {
        let verdict = Verdict::of(self.system, self.solved);
        notes::of(self.system, self.solved, &verdict, self.units).into_iter().map(note_line).collect()
    }
}

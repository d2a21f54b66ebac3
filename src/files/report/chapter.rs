//! What a report says of one system, and in which order.

use super::figure::{Colour, Figure};
use super::font::Type;
use super::pages::{BODY, Pages, WIDTH};
use super::{chart, isometric, schematic};
use crate::files::tables;
use crate::network::{Point, SectionId, Source, System, SystemId};
use crate::physics::tee::Direction;
use crate::solver::{Calculation, Solved};
use crate::study::compare::Comparison;
use crate::study::notes::{self, Level, Note};
use crate::study::profile::Profile;
use crate::study::sheet::Sheet;
use crate::study::{Failure, Progress, Verdict, critical_outlets};
use crate::units::{Units, count_of};

const DRAWING_ROOM: Point = Point::new(WIDTH, 470.0);

pub fn note_line(note: Note) -> (&'static str, String) {
    (if note.level == Level::Warning { "Warning" } else { "Note" }, note.text)
}

pub struct Chapter<'a> {
    pub id: SystemId,
    pub system: &'a System,
    pub solved: &'a Solved,
    pub units: Units,
    pub comparison: Result<Comparison, Failure>,
    /// None without controls, or where the rounded settings do not solve.
    pub sheet: Option<Sheet>,
    verdict: Verdict,
}

impl<'a> Chapter<'a> {
    pub fn gather(
        id: SystemId,
        system: &'a System,
        solved: &'a Solved,
        units: Units,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let sheet: Option<Sheet> = Sheet::of(system).ok().filter(|sheet| !sheet.controls.is_empty());
        let comparison: Result<Comparison, Failure> = Comparison::of(system, progress);
        progress.reach(1.0)?;
        Ok(Self { id, system, solved, units, comparison, sheet, verdict: Verdict::of(system, solved) })
    }

    pub fn verdict_sentence(&self) -> String {
        let sentence: String = self.verdict.sentence(self.system, self.solved, self.units);
        match self.is_lost_in_rounding() {
            true => sentence + " But the settings cannot be made that finely: see the setting sheet.",
            false => sentence,
        }
    }

    fn is_lost_in_rounding(&self) -> bool {
        let is_balanced: bool = self.solved.calculation == Calculation::Solve && self.verdict.is_balanced();
        is_balanced && self.sheet.as_ref().is_some_and(|sheet| !sheet.verdict.is_balanced())
    }

    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let (system, units): (&System, Units) = (self.system, self.units);
        let kind: &str = if system.kind() == Direction::Supply { "Supply" } else { "Exhaust" };
        let source: String = match system.source() {
            _ if !self.solved.circuit.has_one_fan() => count_of(self.solved.circuit.fans.len(), "fan"),
            Source::DesignFlow => format!("The design total, {}", units.show(self.solved.circuit.design_flow())),
            Source::Flow(flow) => format!("A fixed flow of {}", units.show(*flow)),
            Source::Pressure(pressure) => format!("A fixed pressure of {}", units.show(*pressure)),
            Source::Fan(fan) => format!("A fan at {} of its curve's speed", units.show(fan.speed)),
        };

        let wind: String = if system.wind.0 > 0.0 {
            format!(", with wind of {} on the intake", units.show(system.wind))
        } else {
            String::new()
        };
        vec![
            (
                "System",
                format!(
                    "{kind}, {} and {}",
                    count_of(system.network.len(), "section"),
                    count_of(self.verdict.outlets, "outlet")
                ),
            ),
            ("Source", source + &wind),
            (
                "Separator law",
                if system.has_separators() { system.shared.separator_law.name().to_owned() } else { String::new() },
            ),
        ]
    }

    pub fn note_lines(&self) -> Vec<(&'static str, String)> {
        notes::of(self.system, self.solved, self.units).into_iter().map(note_line).collect()
    }

    fn write_comparison(&self, pages: &mut Pages) {
        let (system, units) = (self.system, self.units);
        pages.heading("Plain tees, dampers and separators", 120.0);
        let comparison: &Comparison = match &self.comparison {
            Ok(comparison) => comparison,
            Err(failure) => return pages.paragraph(&failure.message(system, units), BODY, Colour::INK),
        };

        pages.paragraph(&comparison.sentence(system, units), BODY, Colour::INK);
        pages.table(&tables::comparison(comparison), units);
        pages.paragraph(
            "The two paths are design sums. The trunk path follows the runs to the last outlet.",
            BODY,
            Colour::MUTED,
        );
        if let Some((sentence, laws)) = comparison.law_sentence(units).zip(tables::compared_laws(comparison)) {
            pages.paragraph(&sentence, BODY, Colour::INK);
            pages.table(&laws, units);
        }
        if let Some(driven) = tables::compared_as_driven(comparison) {
            pages.paragraph(&format!("{}:", driven.title), BODY, Colour::INK);
            pages.table(&driven, units);
        }
        comparison.remarks(system, units).iter().for_each(|remark| pages.paragraph(remark, BODY, Colour::MUTED));
    }

    /// Returns those that are cramped on a page, at a larger scale.
    fn write_drawings(&self, pages: &mut Pages) -> Vec<Figure> {
        let (system, solved, units, mut large) = (self.system, self.solved, self.units, Vec::new());
        if let Some(view) = isometric::within(system, solved, units, DRAWING_ROOM) {
            pages.heading("Isometric view", view.size.y);
            pages.figure(view);
        }
        for sheet in schematic::sheets(system) {
            let drawing = schematic::within(sheet, solved, units, DRAWING_ROOM);
            pages.heading(&sheet.title(if system.network.is_on_plan() { "Plan" } else { "Schematic" }), drawing.size.y);
            pages.figure(drawing);
            if schematic::is_cramped(sheet, DRAWING_ROOM) {
                let (name, drawing) = (sheet.title("Plan"), schematic::standalone(sheet, solved, units));
                large.push(if system.network.is_on_plan() {
                    schematic::titled(vec![(name, drawing)])
                } else {
                    drawing
                });
                pages.paragraph("A sheet after the last page has this drawing at a larger scale.", BODY, Colour::MUTED);
            }
        }
        large
    }

    /// Returns the drawings that go after the last page.
    pub fn write(&self, pages: &mut Pages) -> Vec<Figure> {
        let (system, solved, units): (&System, &Solved, Units) = (self.system, self.solved, self.units);

        let is_design: bool = solved.calculation == Calculation::Design;

        self.facts().iter().filter(|(_, text)| !text.is_empty()).for_each(|(label, text)| pages.labelled(label, text));

        pages.heading("Verdict", 30.0);
        let colour: Colour = if is_design {
            Colour::INK
        } else if self.verdict.is_balanced() && !self.is_lost_in_rounding() {
            Colour::GREEN
        } else {
            Colour::ORANGE
        };
        pages.paragraph(&self.verdict_sentence(), Type::bold(9.5), colour);

        let large = self.write_drawings(pages);

        pages.heading(if is_design { "Outlets, taken to be at their design flows" } else { "Outlets" }, 60.0);
        pages.table(&tables::outlets(system, solved, system.network.walk_outlets(), units), units);

        if !solved.circuit.has_one_fan() {
            pages.heading("Fans", 60.0);
            pages.table(&tables::fans(system, solved).without_empty_columns(), units);
        }
        pages.heading("Setting sheet", 90.0);
        match &self.sheet {
            Some(sheet) => {
                pages.paragraph(&sheet.sentence(system, units), BODY, Colour::INK);
                pages.table(
                    &tables::settings(system, sheet).without_empty_columns().with_blank(tables::MEASURED),
                    units,
                );
            }
            None if system.controls().is_empty() => {
                pages.paragraph("The system has no separator or damper to set.", BODY, Colour::INK)
            }
            None => pages.paragraph(
                "The system does not solve with its settings rounded, so there is no sheet.",
                BODY,
                Colour::INK,
            ),
        }

        self.write_comparison(pages);
        let critical: Vec<SectionId> = critical_outlets(system, &solved.circuit);
        if !critical.is_empty() {
            let names: Vec<&str> = critical.iter().map(|&id| system.network[id].name.as_str()).collect();
            pages.heading(&format!("Pressure along the critical path, to {}", names.join(" and ")), 200.0);
            pages.figure(chart::pressures(
                &Profile::through(system, solved, &critical),
                units,
                Point::new(WIDTH, 200.0),
            ));
        }

        pages.heading("Warnings and notes", 40.0);
        let notes: Vec<(&str, String)> = self.note_lines();
        notes.iter().for_each(|(label, text)| pages.labelled(label, text));
        pages.paragraph(if notes.is_empty() { "None." } else { "" }, BODY, Colour::INK);

        large
    }
}

//! What a balancing report says, and in which order.

use std::time::{SystemTime, UNIX_EPOCH};

use super::figure::{Colour, Figure};
use super::font::Type;
use super::pages::{BODY, Pages, WIDTH};
use super::{chart, schematic};
use crate::files::tables;
use crate::network::layout::Point;
use crate::network::{Source, System};
use crate::physics::tee::Direction;
use crate::solver::{Calculation, Solved};
use crate::study::compare::Comparison;
use crate::study::notes::{self, Level};
use crate::study::profile::Profile;
use crate::study::sheet::Sheet;
use crate::study::{Failure, Progress, Verdict, critical_outlet};
use crate::units::{Units, count_of};

const DRAWING_ROOM: Point = Point::new(WIDTH, 470.0);

pub const METHODS: [(&str, &str); 9] = [
    (
        "Calculation",
        "Air is incompressible, and pressures are total pressures unless called static. Solved flows are those at which every path loses the same pressure. Design sums add up the losses at the design flows. These are calculated values: confirm them by measurement.",
    ),
    ("Friction", "Darcy-Weisbach on the hydraulic diameter, with Colebrook's equation."),
    (
        "Dividing tees",
        "Branch: theory of Bassett, Winterbone and Pearson (2001). Run: Idelchik. Shaped take-offs: fitted to ASHRAE tables.",
    ),
    (
        "Joining tees",
        "Momentum terms, fitted to ASHRAE ED5-2 and ED5-3 and to the measurements of Bassett, Winterbone and Pearson. Losses in reversed flow are an assumed continuation.",
    ),
    (
        "Separators",
        "The plate law: momentum terms with seven constants, fitted to flow simulations of a straight plate. It is simulated, not measured. The paper's law: Kashurkin and Prokhorov, \"On the mutual influence of local resistances in the distribution of ventilation air\". Their run coefficients come from tests of one geometry; the branch coefficients are inferred from their example.",
    ),
    (
        "Dampers, elbows",
        "ASHRAE tables CD9-1 and CR9-1 for dampers; fits to ASHRAE and SMACNA tables for elbows and tapered transitions.",
    ),
    ("Open ends", "Dovbush and Yaroslav (2013): ζ = 1.06 for free discharge, and 0.4 for free suction."),
    ("Size changes", "Contractions: the formulas compared by Orel (2005). Expansions: Borda and Carnot."),
    (
        "Wind",
        "Arsenjev, \"Modern fluid motion physics, part 4\": a stream against the intake adds its dynamic pressure.",
    ),
];

pub struct Report<'a> {
    pub system: &'a System,
    pub solved: &'a Solved,
    pub units: Units,
    pub comparison: Comparison,
    /// None without controls, or where the rounded settings do not solve.
    pub sheet: Option<Sheet>,
    verdict: Verdict,
}

/// The date in UTC, as year-month-day.
fn today() -> String {
    let mut days: u64 = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs() / 86_400);
    for (year, month) in (1970u64..).flat_map(|year| (1..=12usize).map(move |month| (year, month))) {
        let is_leap: bool = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let length: u64 = [31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        match days.checked_sub(length) {
            Some(left) => days = left,
            None => return format!("{year}-{month:02}-{:02}", days + 1),
        }
    }
    String::new()
}

impl<'a> Report<'a> {
    pub fn gather(system: &'a System, solved: &'a Solved, units: Units, progress: &Progress) -> Result<Self, Failure> {
        let sheet: Option<Sheet> = Sheet::of(system).ok().filter(|sheet| !sheet.controls.is_empty());
        Ok(Self {
            system,
            solved,
            units,
            comparison: Comparison::of(system, progress)?,
            sheet,
            verdict: Verdict::of(system, solved),
        })
    }

    pub fn title(&self) -> &str {
        if self.system.shared.details.title.trim().is_empty() {
            "Duct system"
        } else {
            &self.system.shared.details.title
        }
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
        let kind: &str = if system.direction == Direction::Supply { "Supply" } else { "Exhaust" };
        let source: String = match &system.source() {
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
            ("Client", system.shared.details.client.clone()),
            ("Engineer", system.shared.details.engineer.clone()),
            ("Date", format!("{}, with airsplit {}", today(), env!("CARGO_PKG_VERSION"))),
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
            ("Air density", units.show(self.solved.circuit.air.density)),
            ("Tolerance", format!("±{} of each outlet's design flow", units.show_typed(system.shared.tolerance))),
        ]
    }

    pub fn note_lines(&self) -> Vec<(&'static str, String)> {
        let notes = notes::of(self.system, self.solved, self.units).into_iter();
        notes.map(|note| (if note.level == Level::Warning { "Warning" } else { "Note" }, note.text)).collect()
    }

    pub fn pages(&self) -> Vec<Figure> {
        let (system, solved, units): (&System, &Solved, Units) = (self.system, self.solved, self.units);
        let mut pages: Pages = Pages::new();
        let is_design: bool = solved.calculation == Calculation::Design;
        pages.paragraph(if is_design { "DESIGN REPORT" } else { "BALANCING REPORT" }, Type::bold(8.5), Colour::BLUE);
        pages.paragraph(self.title(), Type::bold(18.0), Colour::INK);
        pages.paragraph(&system.shared.details.description, BODY, Colour::INK);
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

        let drawing: Figure = schematic::within(system, solved, units, DRAWING_ROOM);
        let large: Option<Figure> =
            schematic::is_cramped(system, DRAWING_ROOM).then(|| schematic::standalone(system, solved, units));
        pages.heading("Schematic", drawing.size.y);
        pages.figure(drawing);
        pages.paragraph(
            if large.is_some() { "A sheet after the last page has this drawing at a larger scale." } else { "" },
            BODY,
            Colour::MUTED,
        );

        pages.heading(if is_design { "Outlets, taken to be at their design flows" } else { "Outlets" }, 60.0);
        pages.table(&tables::outlets(system, solved, system.network.walk_outlets(), units), units);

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

        pages.heading("Plain tees, dampers and separators", 120.0);
        pages.paragraph(&self.comparison.sentence(system, units), BODY, Colour::INK);
        pages.table(&tables::comparison(&self.comparison), units);
        pages.paragraph(
            "The two paths are design sums. The trunk path follows the runs to the last outlet.",
            BODY,
            Colour::MUTED,
        );
        if let Some((sentence, laws)) = self.comparison.law_sentence(units).zip(tables::compared_laws(&self.comparison))
        {
            pages.paragraph(&sentence, BODY, Colour::INK);
            pages.table(&laws, units);
        }
        if let Some(driven) = tables::compared_as_driven(&self.comparison) {
            pages.paragraph(&format!("{}:", driven.title), BODY, Colour::INK);
            pages.table(&driven, units);
        }
        self.comparison.remarks(system, units).iter().for_each(|remark| pages.paragraph(remark, BODY, Colour::MUTED));

        let critical = critical_outlet(&solved.circuit);
        pages.heading(&format!("Pressure along the critical path, to {}", system.network[critical].name), 200.0);
        pages.figure(chart::pressures(&Profile::to(system, solved, critical), units, Point::new(WIDTH, 200.0)));

        pages.heading("Warnings and notes", 40.0);
        let notes: Vec<(&str, String)> = self.note_lines();
        notes.iter().for_each(|(label, text)| pages.labelled(label, text));
        pages.paragraph(if notes.is_empty() { "None." } else { "" }, BODY, Colour::INK);

        pages.heading("Methods and sources", 60.0);
        METHODS.iter().for_each(|(topic, text)| pages.labelled(topic, text));
        pages.finish(self.title()).into_iter().chain(large).collect()
    }
}

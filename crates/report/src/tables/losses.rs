//! The losses line by line, for a checker: each duct's friction, then each of its other losses, with a running total.

use airsplit_engine::solver::{ExplainedLoss, Solved};
use airsplit_engine::study::path::{CriticalPath, ExtraPressure, PathStep};
use airsplit_engine::study::shown_sign;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{SectionId, Setting, System};
use airsplit_model::physics::provenance::Provenance;
use airsplit_model::units::{Flow, FrictionRate, Length, Measure, Pressure, Ratio, UnitSystem, Velocity};

use super::columns::{FLOW, SECTION, VELOCITY, size_title};

/// How a table names the source of each coefficient.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Citation {
    InFull,
    /// By the number of a footnote, such as `[2]`.
    Footnote,
}

pub struct LossTable<'a> {
    pub table: Table<'a>,
    /// The lines that belong under the table. There are none if it cites its sources in full.
    pub footnotes: Vec<String>,
}

/// The losses from the intake to the critical outlet, and then the fans that make up for them.
pub fn critical_path<'a>(
    system: &'a System,
    solved: &'a Solved,
    path: &CriticalPath,
    citation: Citation,
    units: UnitSystem,
) -> LossTable<'a> {
    let mut lines = Vec::new();
    let mut total = Pressure(0.0);
    for &step in &path.steps {
        total = push_section(&mut lines, solved.explain(system, step.section), step, None, total);
    }
    for &(extra, pressure) in &path.extras {
        total = total + pressure;
        lines.push(LossLine::Extra { extra, pressure, total });
    }
    for &(section, pressure) in &path.fans {
        lines.push(LossLine::Fan { section, pressure });
    }
    build_table("Critical path", lines, system, solved, citation, units)
}

/// The losses of every section. Each duct's running total goes on from that of the duct before it, on the way out from
/// the first fan.
pub fn all_losses<'a>(system: &'a System, solved: &'a Solved, citation: Citation, units: UnitSystem) -> LossTable<'a> {
    let network = &system.network;
    let mut lines = Vec::new();
    let mut total_at_far_end = vec![Pressure(0.0); network.id_bound()];
    for section in network.walk() {
        // The total starts again on the other side of a fan.
        let previous =
            network.parent(section).filter(|&parent| network.direction(parent) == network.direction(section));
        let near_total = previous.map_or(Pressure(0.0), |previous| total_at_far_end[previous.index()]);
        let losses = solved.explain(system, section);
        let step = PathStep { section, sign: shown_sign(system, solved, section) };

        if step.sign > 0.0 {
            total_at_far_end[section.index()] = push_section(&mut lines, losses, step, previous, near_total);
        } else {
            // This duct is on a ring, and its air runs toward its near end. It is listed the way that its air goes.
            let far_total = near_total + solved.section(section).loss();
            total_at_far_end[section.index()] = far_total;
            push_section(&mut lines, losses, step, previous, far_total);
        }
    }
    build_table("All losses", lines, system, solved, citation, units)
}

/// A row of the table. `total` is the running total with the row's own loss.
#[derive(Clone, Copy)]
enum LossLine<'a> {
    /// The first row of a section. A duct with no length has no friction. The row names the `previous` duct, if any.
    Duct {
        step: PathStep,
        previous: Option<SectionId>,
        friction: Option<ExplainedLoss<'a>>,
        total: Pressure,
    },
    /// A junction, a fitting, a control or an open end.
    Item {
        step: PathStep,
        loss: ExplainedLoss<'a>,
        total: Pressure,
    },
    /// A loss that belongs to no section.
    Extra {
        extra: ExtraPressure,
        pressure: Pressure,
        total: Pressure,
    },
    Fan {
        section: SectionId,
        pressure: Pressure,
    },
}

/// Adds a section's rows, with the running total going on from `total`. Returns the total after them.
fn push_section<'a>(
    lines: &mut Vec<LossLine<'a>>,
    losses: Vec<ExplainedLoss<'a>>,
    step: PathStep,
    previous: Option<SectionId>,
    mut total: Pressure,
) -> Pressure {
    let friction = losses.iter().copied().find(|loss| loss.is_friction);
    if let Some(friction) = friction {
        total = total + friction.pressure * step.sign;
    }
    lines.push(LossLine::Duct { step, previous, friction, total });

    for loss in losses {
        if !loss.is_friction {
            total = total + loss.pressure * step.sign;
            lines.push(LossLine::Item { step, loss, total });
        }
    }
    total
}

fn build_table<'a>(
    title: &'static str,
    lines: Vec<LossLine<'a>>,
    system: &'a System,
    solved: &'a Solved,
    citation: Citation,
    units: UnitSystem,
) -> LossTable<'a> {
    let footnotes = match citation {
        Citation::InFull => SourceFootnotes::default(),
        Citation::Footnote => SourceFootnotes::of(&lines),
    };
    let footnote_texts = footnotes.texts();
    let rows = LossRowMaker { system, solved, units, footnotes };
    let table = Table::new(title, LossRow::columns(units), lines, move |line| rows.row(line).into_cells());
    LossTable { table, footnotes: footnote_texts }
}

#[derive(Default)]
struct SourceFootnotes {
    /// In the order of their first use. The first is footnote 1.
    sources: Vec<Provenance>,
    has_loss_out_of_range: bool,
}

impl SourceFootnotes {
    fn of(lines: &[LossLine<'_>]) -> Self {
        let mut footnotes = Self::default();
        for line in lines {
            if let LossLine::Duct { friction: Some(loss), .. } | LossLine::Item { loss, .. } = line {
                if !footnotes.sources.contains(&loss.provenance) {
                    footnotes.sources.push(loss.provenance);
                }
                footnotes.has_loss_out_of_range |= loss.out_of_range.is_some();
            }
        }
        footnotes
    }

    fn texts(&self) -> Vec<String> {
        let mut texts = Vec::new();
        for (index, source) in self.sources.iter().enumerate() {
            texts.push(format!("[{}] {source}.", index + 1));
        }
        if self.has_loss_out_of_range {
            texts.push("* Outside its source's range: see the warnings and notes.".to_owned());
        }
        texts
    }

    /// The number of the loss's footnote, or its source in full if it has no footnote.
    fn cite(&self, loss: &ExplainedLoss<'_>) -> String {
        let footnote = self.sources.iter().position(|&source| source == loss.provenance);
        match (footnote, loss.out_of_range) {
            (Some(index), None) => format!("[{}]", index + 1),
            (Some(index), Some(_)) => format!("[{}]*", index + 1),
            (None, None) => loss.provenance.to_string(),
            (None, Some(range)) => format!("{}. Outside its range: {range}", loss.provenance),
        }
    }
}

/// The cells of one row. Each kind of row fills in only some of them.
#[derive(Default)]
struct LossRow {
    section: String,
    size: String,
    flow: Option<Flow>,
    item: String,
    length: Option<Length>,
    friction_rate: Option<FrictionRate>,
    zeta: Option<Ratio>,
    velocity: Option<Velocity>,
    dynamic_pressure: Option<Pressure>,
    loss: Option<Pressure>,
    total: Pressure,
    source: String,
}

impl LossRow {
    fn columns(units: UnitSystem) -> Vec<Column> {
        vec![
            SECTION,
            Column::text("size", size_title(units)),
            FLOW,
            Column::text("item", "Item"),
            Column::number("length", "Length", Measure::Length),
            Column::number("friction", "Friction rate", Measure::FrictionRate),
            Column::number("zeta", "ζ", Measure::Ratio),
            VELOCITY,
            Column::number("dynamic", "ρv²/2", Measure::Pressure),
            Column::number("loss", "Loss", Measure::Pressure),
            Column::number("total", "Running total", Measure::Pressure),
            Column::text("source", "Source"),
        ]
    }

    fn into_cells(self) -> Vec<Cell> {
        vec![
            Cell::text(&self.section),
            Cell::text(&self.size),
            self.flow.into(),
            Cell::text(&self.item),
            self.length.into(),
            self.friction_rate.into(),
            self.zeta.into(),
            self.velocity.into(),
            self.dynamic_pressure.into(),
            self.loss.into(),
            self.total.into(),
            Cell::text(&self.source),
        ]
    }
}

struct LossRowMaker<'a> {
    system: &'a System,
    solved: &'a Solved,
    units: UnitSystem,
    footnotes: SourceFootnotes,
}

impl LossRowMaker<'_> {
    fn row(&self, line: LossLine<'_>) -> LossRow {
        match line {
            LossLine::Duct { step, previous, friction, total } => {
                LossRow { total, ..self.duct_row(step, previous, friction) }
            }
            LossLine::Item { step, loss, total } => LossRow { total, ..self.item_row(step, &loss) },
            LossLine::Extra { extra, pressure, total } => {
                let item = match extra {
                    ExtraPressure::Wind => "Wind on the intake",
                    ExtraPressure::Discharge => "Air leaving the fan",
                    ExtraPressure::Remainder => "Left over on this path",
                };
                LossRow { item: item.to_owned(), loss: Some(pressure), total, ..LossRow::default() }
            }
            LossLine::Fan { section, pressure } => {
                let is_external = self.system.duty_is_external();
                LossRow {
                    section: self.system.network[section].name.clone(),
                    flow: Some(self.solved.flow(section)),
                    item: if is_external { "External total pressure" } else { "Fan total pressure" }.to_owned(),
                    total: pressure,
                    ..LossRow::default()
                }
            }
        }
    }

    fn duct_row(&self, step: PathStep, previous: Option<SectionId>, friction: Option<ExplainedLoss<'_>>) -> LossRow {
        let network = &self.system.network;
        let section = &network[step.section];
        let item = match previous {
            Some(previous) if step.sign < 0.0 => format!("Duct, toward {}", network[previous].name),
            Some(previous) => format!("Duct, after {}", network[previous].name),
            None => "Duct".to_owned(),
        };
        let loss = friction.map_or(Pressure(0.0), |friction| friction.pressure * step.sign);
        let velocity = friction.map_or(self.solved.velocity(step.section), |friction| friction.velocity) * step.sign;

        LossRow {
            section: section.name.clone(),
            size: section.with_tubes(section.shape.label(self.units)),
            flow: Some(self.solved.flow(step.section) * step.sign),
            item,
            length: Some(section.length),
            friction_rate: if section.length.0 > 0.0 { Some(FrictionRate(loss.0 / section.length.0)) } else { None },
            velocity: Some(velocity),
            dynamic_pressure: Some(self.signed_dynamic_pressure(velocity)),
            loss: Some(loss),
            source: friction.map(|friction| self.footnotes.cite(&friction)).unwrap_or_default(),
            ..LossRow::default()
        }
    }

    fn item_row(&self, step: PathStep, loss: &ExplainedLoss<'_>) -> LossRow {
        let item = match loss.setting {
            Some(Setting::Blade(angle)) => match self.system.network[step.section].rings_at(angle) {
                Some(rings) => format!("{} with {rings}", loss.name),
                None => format!("{} at {}", loss.name, self.units.show(angle)),
            },
            Some(Setting::Gate(gate)) => format!("{}, b/B {}", loss.name, self.units.number(gate.ratio())),
            None => loss.name.to_owned(),
        };
        let velocity = loss.velocity * step.sign;

        LossRow {
            item,
            zeta: loss.zeta,
            velocity: Some(velocity),
            dynamic_pressure: Some(self.signed_dynamic_pressure(velocity)),
            loss: Some(loss.pressure * step.sign),
            source: self.footnotes.cite(loss),
            ..LossRow::default()
        }
    }

    /// The dynamic pressure takes the sign of the velocity, so that ζ times it gives the loss in reversed flow too.
    fn signed_dynamic_pressure(&self, velocity: Velocity) -> Pressure {
        self.solved.circuit.air.dynamic_pressure(velocity) * velocity.0.signum()
    }
}

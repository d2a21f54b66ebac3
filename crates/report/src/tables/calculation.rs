//! The losses line by line, for a checker: each duct's friction, then each of its other losses, with a running total.

use std::sync::{Mutex, PoisonError};

use airsplit_engine::solver::{Loss, Solved};
use airsplit_engine::study::path::{CriticalPath, Extra, Step};
use airsplit_engine::study::shown_sign;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::{SectionId, Setting, System};
use airsplit_model::physics::provenance::Provenance;
use airsplit_model::units;
use airsplit_model::units::Measure::{FrictionRate, Length, Pressure, Ratio};
use airsplit_model::units::Units;

use super::columns::{FLOW, SECTION, VELOCITY, name};
use super::studies::size_title;

#[derive(Clone, Default)]
pub struct Cited {
    pub list: Vec<Provenance>,
    /// Whether a number has the star of a value outside its source's range.
    pub has_marks: bool,
}

/// How a table names where a coefficient comes from.
pub enum Sources {
    InFull,
    /// By their places in a list, from 1. It grows as rows are made.
    Numbered(Mutex<Cited>),
}

impl Sources {
    pub fn numbered() -> Self {
        Self::Numbered(Mutex::default())
    }

    pub fn cited(&self) -> Cited {
        let Self::Numbered(cited) = self else { return Cited::default() };
        cited.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn cell(&self, loss: &Loss<'_>) -> Cell {
        let Self::Numbered(cited) = self else {
            let limit = loss.out_of_range.map(|limit| format!(". Outside its range: {limit}"));
            return Cell::Text(format!("{}{}", loss.provenance, limit.unwrap_or_default()));
        };
        let Cited { list, has_marks } = &mut *cited.lock().unwrap_or_else(PoisonError::into_inner);
        *has_marks |= loss.out_of_range.is_some();
        let place = list.iter().position(|&known| known == loss.provenance).unwrap_or_else(|| {
            list.push(loss.provenance);
            list.len() - 1
        });
        Cell::Text(format!("[{}]{}", place + 1, if loss.out_of_range.is_some() { "*" } else { "" }))
    }
}

#[derive(Clone, Copy)]
enum Line {
    /// With the running total before it. Its friction is loss 0, and the others follow.
    Loss(Step, u16, units::Pressure),
    /// With the running total after it.
    Extra(Extra, units::Pressure, units::Pressure),
    Fan(SectionId, units::Pressure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    OnePath,
    AllDucts,
}

/// The duct before it, on the same side of the fan.
fn goes_on_from(System { network, .. }: &System, id: SectionId) -> Option<SectionId> {
    network.parent(id).filter(|&parent| network.direction(parent) == network.direction(id))
}

#[derive(Clone, Copy)]
struct Ledger<'a> {
    reach: Reach,
    system: &'a System,
    solved: &'a Solved,
    sources: &'a Sources,
    units: Units,
}

impl<'a> Ledger<'a> {
    /// The friction first, which a duct with no length lacks.
    fn losses(&self, id: SectionId) -> Vec<Option<Loss<'a>>> {
        let mut losses: Vec<Option<Loss<'a>>> = vec![None];
        for loss in self.solved.explain(self.system, id) {
            if loss.is_friction { losses[0] = Some(loss) } else { losses.push(Some(loss)) }
        }
        losses
    }

    /// Returns the running total after them.
    fn push_lines(&self, lines: &mut Vec<Line>, step: Step, mut total: units::Pressure) -> units::Pressure {
        for (loss, index) in self.losses(step.section).into_iter().zip(0..=u16::MAX) {
            lines.push(Line::Loss(step, index, total));
            total = total + loss.map(|loss| loss.pressure * step.sign).unwrap_or_default();
        }
        total
    }

    fn item(&self, loss: &Loss<'_>) -> String {
        match loss.setting {
            Some(Setting::Blade(angle)) => format!("{} at {}", loss.name, self.units.show(angle)),
            Some(Setting::Gate(gate)) => format!("{}, b/B {}", loss.name, self.units.number(gate.ratio())),
            None => loss.name.to_owned(),
        }
    }

    fn duct(&self, id: SectionId) -> String {
        let before = goes_on_from(self.system, id).filter(|_| self.reach == Reach::AllDucts);
        let order = if shown_sign(self.system, self.solved, id) < 0.0 { "toward" } else { "after" };
        before.map_or_else(|| "Duct".to_owned(), |it| format!("Duct, {order} {}", self.system.network[it].name))
    }

    fn loss_row(&self, Step { section: id, sign }: Step, index: u16, before: units::Pressure) -> Vec<Cell> {
        let (section, loss) = (&self.system.network[id], self.losses(id)[usize::from(index)]);
        let pressure = loss.map(|loss| loss.pressure * sign).unwrap_or_default();
        let velocity = loss.map_or(self.solved.velocity(id), |loss| loss.velocity) * sign;
        let mut row: Vec<Cell> = match loss.filter(|_| index > 0) {
            Some(loss) => {
                [vec![Cell::Empty; 3], vec![Cell::Text(self.item(&loss)), Cell::Empty, Cell::Empty, loss.zeta.into()]]
                    .concat()
            }
            None => vec![
                name(self.system, id),
                Cell::Text(section.shape.label(self.units)),
                (self.solved.flow(id) * sign).into(),
                Cell::Text(self.duct(id)),
                section.length.into(),
                units::FrictionRate(pressure.0 / section.length.0).into(),
                Cell::Empty,
            ],
        };
        let dynamic = self.solved.circuit.air.dynamic_pressure(velocity) * velocity.0.signum();
        row.extend([velocity.into(), dynamic.into(), pressure.into(), (before + pressure).into()]);
        row.push(loss.map_or(Cell::Empty, |loss| self.sources.cell(&loss)));
        row
    }

    fn row(&self, line: Line) -> Vec<Cell> {
        let closing = |lead: [Cell; 3], item: &str, loss: Cell, total: units::Pressure| -> Vec<Cell> {
            [lead.to_vec(), vec![Cell::text(item)], vec![Cell::Empty; 5], vec![loss, total.into(), Cell::Empty]]
                .concat()
        };
        match line {
            Line::Loss(step, index, before) => self.loss_row(step, index, before),
            Line::Extra(extra, pressure, total) => {
                let item = match extra {
                    Extra::Wind => "Wind on the intake",
                    Extra::Discharge => "Air leaving the fan",
                    Extra::Remainder => "Left over on this path",
                };
                closing([Cell::Empty, Cell::Empty, Cell::Empty], item, pressure.into(), total)
            }
            Line::Fan(id, pressure) => closing(
                [name(self.system, id), Cell::Empty, self.solved.flow(id).into()],
                if self.system.duty_is_external() { "External total pressure" } else { "Fan total pressure" },
                Cell::Empty,
                pressure,
            ),
        }
    }

    fn table(self, title: &'static str, lines: Vec<Line>) -> Table<'a> {
        let columns = vec![
            SECTION,
            Column::text("size", size_title(self.units)),
            FLOW,
            Column::text("item", "Item"),
            Column::number("length", "Length", Length),
            Column::number("friction", "Friction rate", FrictionRate),
            Column::number("zeta", "ζ", Ratio),
            VELOCITY,
            Column::number("dynamic", "ρv²/2", Pressure),
            Column::number("loss", "Loss", Pressure),
            Column::number("total", "Running total", Pressure),
            Column::text("source", "Source"),
        ];
        Table::new(title, columns, lines, move |line| self.row(line))
    }
}

pub fn critical_path<'a>(
    system: &'a System,
    solved: &'a Solved,
    path: &CriticalPath,
    sources: &'a Sources,
    units: Units,
) -> Table<'a> {
    let (ledger, mut lines) = (Ledger { reach: Reach::OnePath, system, solved, sources, units }, Vec::new());
    let mut total =
        path.steps.iter().fold(units::Pressure(0.0), |total, &step| ledger.push_lines(&mut lines, step, total));
    for &(extra, pressure) in &path.extras {
        total = total + pressure;
        lines.push(Line::Extra(extra, pressure, total));
    }
    lines.extend(path.fans.iter().map(|&(id, pressure)| Line::Fan(id, pressure)));
    ledger.table("Critical path", lines)
}

/// Each duct's running total goes on from that of the duct before it, on the way out from the first fan. A duct on a
/// ring is listed the way that its air goes.
pub fn all_losses<'a>(system: &'a System, solved: &'a Solved, sources: &'a Sources, units: Units) -> Table<'a> {
    let (ledger, network, mut lines) =
        (Ledger { reach: Reach::AllDucts, system, solved, sources, units }, &system.network, Vec::new());
    let mut totals = vec![units::Pressure(0.0); network.id_bound()];
    for section in network.walk() {
        let near = goes_on_from(system, section).map(|parent| totals[parent.index()]).unwrap_or_default();
        let sign = shown_sign(system, solved, section);
        totals[section.index()] = if sign > 0.0 {
            ledger.push_lines(&mut lines, Step { section, sign }, near)
        } else {
            let far = near + solved.section(section).loss();
            ledger.push_lines(&mut lines, Step { section, sign }, far);
            far
        };
    }
    ledger.table("All losses", lines)
}

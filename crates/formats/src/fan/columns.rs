//! Which of a fan file's columns make a curve. Several curves may stand side by side.

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Measure, Numeral, Unit, Units};

use super::heading::{ROLES, Role, is_value, kind_named};
use super::power::PowerKind;
use crate::error::shortened;
use crate::grid::{Grid, Numbers, is_blank};
use crate::{FileError, Question, ReadOptions};

/// Assumed: the most by which the same values differ in two units, each rounded.
const CONVERSION_ERROR: f64 = 0.1;

#[derive(Clone)]
pub struct CurveColumns {
    /// Tells it from those beside it.
    pub name: String,
    pub flow: Numbers,
    pub pressure: Numbers,
    pub power: Option<(Numbers, PowerKind)>,
    /// What its own heading says.
    pub kind: Option<PressureKind>,
}

impl CurveColumns {
    pub fn numbers(&self) -> impl Iterator<Item = Numbers> {
        [self.flow, self.pressure].into_iter().chain(self.power.map(|(numbers, _)| numbers))
    }
}

pub fn filled(grid: &Grid, row: usize) -> impl Iterator<Item = (usize, &str)> {
    grid.texts(row).enumerate().filter(|(_, text)| !is_blank(text))
}

pub fn values(grid: &Grid, row: usize) -> usize {
    grid.texts(row).filter(|text| is_value(text)).count()
}

/// Each column's heading, from `row` and from a row of names above a row of units.
pub fn headings(grid: &Grid, row: usize) -> Vec<(usize, String)> {
    let is_unit = |text: &str| ROLES.iter().any(|measure| measure.unit_named(text).is_some());
    let names = row.checked_sub(1).filter(|&above| filled(grid, above).count() >= 2 && values(grid, above) == 0);
    let heading = |(index, text): (usize, &str)| match names.map(|above| grid.cell(above, index).text) {
        Some(name) if is_unit(text) && !name.contains(['(', '[']) => (index, format!("{name} ({text})")),
        _ => (index, text.trim_start_matches(['#', ' ']).to_owned()),
    };
    filled(grid, row).map(heading).collect()
}

struct Column {
    index: usize,
    heading: String,
    role: Option<Role>,
}

/// A fan file's header row, as it is being understood.
pub struct Header<'a> {
    grid: &'a Grid,
    row: usize,
    /// The titles and the footnotes.
    prose: &'a str,
    columns: Vec<Column>,
    pub notes: Vec<String>,
}

impl<'a> Header<'a> {
    pub fn new(grid: &'a Grid, row: usize, prose: &'a str, options: &ReadOptions) -> Self {
        let column = |(index, heading): (usize, String)| {
            // Only a renaming that adds a unit is for the fan. Any other is for the schedule.
            let role =
                Role::of(options.renamed(&heading).filter(|name| name.starts_with(&heading)).unwrap_or(&heading));
            Column { index, heading, role }
        };
        Self { grid, row, prose, columns: headings(grid, row).into_iter().map(column).collect(), notes: Vec::new() }
    }

    fn refusal(&self, cause: &str) -> FileError {
        FileError::new(format!("row {}: {cause}", self.grid.number(self.row)))
    }

    fn with(&self, measure: Measure) -> impl Iterator<Item = (&Column, Option<Unit>)> {
        self.columns.iter().filter_map(move |it| Some((it, it.role.filter(|role| role.measure == measure)?.unit)))
    }

    /// In SI. None if one of the column's numbers is in doubt.
    fn highest(&self, column: Numbers) -> Option<f64> {
        let mut highest: f64 = 0.0;
        for row in self.row + 1..self.grid.len() {
            let cell = self.grid.cell(row, column.index);
            match Numeral::parse(cell.text) {
                Ok(Numeral::Certain(value, _)) => highest = highest.max(value),
                Ok(Numeral::Doubtful { decimal, .. }) if cell.is_number => highest = highest.max(decimal),
                Ok(Numeral::Doubtful { .. }) => return None,
                Err(_) => {}
            }
        }
        Some(column.unit.to_si(highest))
    }

    /// The columns for `measure`, with their headings. Where the same values stand in several units, the first unit's.
    fn needed(&mut self, measure: Measure, name: &str, units: Units) -> Result<Vec<(Numbers, String)>, FileError> {
        let mut fitting: Vec<(&Column, Option<Unit>)> = self.with(measure).collect();
        let is_total = |column: &Column| kind_named(&column.heading) == Some(PressureKind::Total);
        if measure == Measure::Pressure && fitting.iter().any(|(column, _)| is_total(column)) {
            fitting.retain(|(column, _)| is_total(column));
        }
        let Some(&(first, named)) = fitting.first() else {
            let advice = format!("head the {name} column with one of: {}", measure.unit_list());
            let unknown = self.columns.iter().filter(|it| it.role.is_none());
            let unknown: Vec<String> = unknown.map(|it| format!("\"{}\"", shortened(&it.heading))).collect();
            return Err(self.refusal(&match unknown.is_empty() {
                true => format!("there is no {name} column; {advice}"),
                false => format!("no unit is known in {}; {advice}", unknown.join(", ")),
            }));
        };
        let unit = named.unwrap_or(units.unit(measure));
        let mut found: Vec<(Numbers, String)> = Vec::new();
        for &(column, own) in &fitting {
            let numbers = Numbers { index: column.index, unit: own.unwrap_or(unit) };
            let is_repeat = |(earlier, _): &(Numbers, String)| {
                let both = self.highest(*earlier).zip(self.highest(numbers)).filter(|_| named.and(own).is_some());
                both.is_none_or(|(one, other)| (one - other).abs() <= CONVERSION_ERROR * one)
            };
            if own == named || !found.iter().any(is_repeat) {
                found.push((numbers, column.heading.clone()));
            }
        }
        if named.is_none() {
            if self.columns.iter().filter_map(|it| it.role?.unit).any(|other| other.is_us() != unit.is_us())
                || measure.units_mentioned(self.prose).iter().any(|&other| other != unit)
            {
                return Err(Question::unit(&first.heading, "and the other units leave it in doubt", measure).into());
            }
            self.notes
                .push(format!("The fan's {name} names no unit, so its bare numbers were read as {}.", unit.symbol()));
        }
        Ok(found)
    }

    /// Those of the kind that is nearest to the power drawn.
    fn powers(&self) -> Vec<(Numbers, PowerKind)> {
        let power = |(column, unit): (&Column, Option<Unit>)| {
            Some((Numbers { index: column.index, unit: unit? }, PowerKind::of(&column.heading, unit?, self.prose)?))
        };
        // A motor's rating is the same at every point.
        let is_rating = |column: &Column| {
            let mut cells = (self.row + 1..self.grid.len()).map(|row| self.grid.cell(row, column.index).text);
            let first = cells.find(|text| is_value(text));
            ["motor", "rated", "nominal", "nenn"].iter().any(|word| column.heading.to_lowercase().contains(word))
                && cells.all(|text| !is_value(text) || Some(text) == first)
        };
        let mut all: Vec<(Numbers, PowerKind)> =
            self.with(Measure::Power).filter(|(column, _)| !is_rating(column)).filter_map(power).collect();
        if let Some(&(best, kind)) = all.iter().min_by_key(|(_, kind)| *kind) {
            all.retain(|(other, other_kind)| (other.unit, *other_kind) == (best.unit, kind));
        }
        all
    }

    /// The heading that differs from curve to curve, or else the title above the curve's columns.
    fn name(&self, own: [(&[(Numbers, String)], usize); 2]) -> String {
        for (all, at) in own {
            if all.iter().filter(|(_, heading)| *heading == all[at].1).count() == 1 && all.len() > 1 {
                return all[at].1.clone();
            }
        }
        let last = own.iter().map(|(all, at)| all[*at].0.index).max().unwrap_or(0);
        let titles = (0..self.row).rev().find_map(|above| {
            let title = filled(self.grid, above).take_while(|&(index, _)| index <= last).last()?;
            (Role::of(title.1).is_none()).then_some(title.1)
        });
        titles.unwrap_or_default().to_owned()
    }

    /// Curves that stand side by side each have their own pressures, their own flows, or both.
    pub fn curves(&mut self, units: Units) -> Result<Vec<CurveColumns>, FileError> {
        let flows = self.needed(Measure::Flow, "flow", units)?;
        let pressures = self.needed(Measure::Pressure, "pressure", units)?;
        let (powers, count) = (self.powers(), flows.len().max(pressures.len()));
        if [flows.len(), pressures.len()].iter().any(|&own| own != 1 && own != count) {
            return Err(self.refusal("it is not clear which flows go with which pressures; keep one curve"));
        }
        let mut curves: Vec<CurveColumns> = Vec::new();
        for at in 0..count {
            let (flow, pressure) = (at % flows.len(), at % pressures.len());
            curves.push(CurveColumns {
                name: self.name([(&pressures, pressure), (&flows, flow)]),
                flow: flows[flow].0,
                pressure: pressures[pressure].0,
                power: (powers.len() == count).then(|| powers[at]),
                kind: kind_named(&pressures[pressure].1),
            });
        }
        Ok(curves)
    }

    /// With their headings.
    pub fn unused(&self, curves: &[CurveColumns]) -> Vec<(usize, String)> {
        let is_used = |index: usize| curves.iter().flat_map(CurveColumns::numbers).any(|it| it.index == index);
        self.columns.iter().filter(|it| !is_used(it.index)).map(|it| (it.index, it.heading.clone())).collect()
    }
}

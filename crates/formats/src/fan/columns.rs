//! Finds out which of a fan file's columns make a curve. Several curves may stand side by side.

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Measure, Numeral, Unit, UnitSystem};

use super::error::{FanFileError, noun};
use super::headings::{FAN_MEASURES, HeadedQuantity, is_value, pressure_kind_named};
use super::power::PowerKind;
use crate::grid::{Grid, NumberColumn, is_blank};
use crate::{FileError, FileQuestion, ReadOptions};

/// Assumed: the most by which the same values differ in two units, each rounded, as a share.
const CONVERSION_ERROR: f64 = 0.1;

/// The columns of one curve.
pub struct CurveColumns {
    /// Tells the curve from those beside it.
    pub name: String,
    pub flow: NumberColumn,
    pub pressure: NumberColumn,
    pub power: Option<(NumberColumn, PowerKind)>,
    /// The kind of pressure that the curve's own heading names.
    pub kind: Option<PressureKind>,
}

impl CurveColumns {
    pub fn numbers(&self) -> impl Iterator<Item = NumberColumn> {
        [Some(self.flow), Some(self.pressure), self.power.map(|(column, _)| column)].into_iter().flatten()
    }

    pub fn uses(&self, index: usize) -> bool {
        self.numbers().any(|column| column.index == index)
    }
}

/// The index and the text of each of a row's cells that is not blank.
pub fn filled_cells(grid: &Grid, row: usize) -> impl Iterator<Item = (usize, &str)> {
    grid.texts(row).enumerate().filter(|(_, text)| !is_blank(text))
}

pub fn value_count(grid: &Grid, row: usize) -> usize {
    grid.texts(row).filter(|text| is_value(text)).count()
}

#[derive(Clone)]
pub struct HeadedColumn {
    pub index: usize,
    pub heading: String,
    /// None if the heading is not understood.
    pub quantity: Option<HeadedQuantity>,
}

impl HeadedColumn {
    fn unit(&self) -> Option<Unit> {
        self.quantity?.unit
    }
}

/// The columns that this row heads. If it is a row of units, the names in the row above it belong to the headings.
pub fn headed_columns(grid: &Grid, row: usize) -> Vec<HeadedColumn> {
    let has_names_above = row > 0 && filled_cells(grid, row - 1).count() >= 2 && value_count(grid, row - 1) == 0;
    let mut columns = Vec::new();
    for (index, text) in filled_cells(grid, row) {
        let is_unit = FAN_MEASURES.iter().any(|measure| measure.unit_named(text).is_some());
        let heading = if has_names_above && is_unit && !grid.text(row - 1, index).contains(['(', '[']) {
            format!("{} ({text})", grid.text(row - 1, index))
        } else {
            text.trim_start_matches(['#', ' ']).to_owned()
        };
        columns.push(HeadedColumn { index, quantity: HeadedQuantity::of(&heading), heading });
    }
    columns
}

/// A column of flows or of pressures.
struct AxisColumn<'a> {
    numbers: NumberColumn,
    heading: &'a str,
}

/// A fan file's header row.
pub struct FanHeader<'a> {
    grid: &'a Grid,
    row: usize,
    /// The titles and the footnotes.
    prose: &'a str,
    columns: Vec<HeadedColumn>,
}

impl<'a> FanHeader<'a> {
    pub fn new(grid: &'a Grid, row: usize, prose: &'a str, options: &ReadOptions) -> Self {
        let mut columns = headed_columns(grid, row);
        for column in &mut columns {
            // Only a renaming that adds a unit is meant for the fan. Any other is meant for the schedule.
            if let Some(name) = options.renamed(&column.heading)
                && name.starts_with(&column.heading)
            {
                column.quantity = HeadedQuantity::of(name);
            }
        }
        Self { grid, row, prose, columns }
    }

    /// Curves that stand side by side each have their own pressures, their own flows, or both.
    pub fn curves(&self, units: UnitSystem, notes: &mut Vec<String>) -> Result<Vec<CurveColumns>, FileError> {
        let flows = self.axis_columns(Measure::Flow, units, notes)?;
        let pressures = self.axis_columns(Measure::Pressure, units, notes)?;
        if flows.len() > 1 && pressures.len() > 1 && flows.len() != pressures.len() {
            return Err(self.grid.error(self.row, FanFileError::UnpairedColumns));
        }
        let curve_count = flows.len().max(pressures.len());
        let powers = self.power_columns();

        let mut curves = Vec::new();
        for index in 0..curve_count {
            // A single column serves every curve.
            let flow = &flows[index % flows.len()];
            let pressure = &pressures[index % pressures.len()];
            let name = distinctive_heading(pressure, &pressures)
                .or_else(|| distinctive_heading(flow, &flows))
                .or_else(|| self.title_above(flow.numbers.index.max(pressure.numbers.index)));
            curves.push(CurveColumns {
                name: name.unwrap_or_default().to_owned(),
                flow: flow.numbers,
                pressure: pressure.numbers,
                power: if powers.len() == curve_count { Some(powers[index]) } else { None },
                kind: pressure_kind_named(pressure.heading),
            });
        }
        Ok(curves)
    }

    pub fn unused_columns(&self, curves: &[CurveColumns]) -> Vec<HeadedColumn> {
        self.columns.iter().filter(|column| !curves.iter().any(|curve| curve.uses(column.index))).cloned().collect()
    }

    fn columns_of(&self, measure: Measure) -> impl Iterator<Item = &HeadedColumn> {
        self.columns.iter().filter(move |column| column.quantity.is_some_and(|headed| headed.measure == measure))
    }

    /// The columns of flows or of pressures. There is at least one. Where the same values stand in several units, only
    /// those in the first unit count.
    fn axis_columns(
        &self,
        measure: Measure,
        units: UnitSystem,
        notes: &mut Vec<String>,
    ) -> Result<Vec<AxisColumn<'_>>, FileError> {
        let mut candidates: Vec<&HeadedColumn> = self.columns_of(measure).collect();
        let is_total = |column: &&HeadedColumn| pressure_kind_named(&column.heading) == Some(PressureKind::Total);
        if measure == Measure::Pressure && candidates.iter().any(is_total) {
            candidates.retain(is_total);
        }
        let Some(&first) = candidates.first() else { return Err(self.missing_column(measure)) };
        let first_unit = match first.unit() {
            Some(unit) => unit,
            None => self.assume_unit(first, measure, units, notes)?,
        };

        let mut found: Vec<AxisColumn<'_>> = Vec::new();
        for column in candidates {
            let numbers = NumberColumn { index: column.index, unit: column.unit().unwrap_or(first_unit) };
            let can_compare = first.unit().is_some() && column.unit().is_some();
            let is_repeat = column.unit() != first.unit()
                && (!can_compare || found.iter().any(|earlier| self.may_be_same_values(earlier.numbers, numbers)));
            if !is_repeat {
                found.push(AxisColumn { numbers, heading: &column.heading });
            }
        }
        Ok(found)
    }

    fn missing_column(&self, measure: Measure) -> FileError {
        let unknown = self.columns.iter().filter(|column| column.quantity.is_none());
        let headings: Vec<String> = unknown.map(|column| column.heading.clone()).collect();
        let error = if headings.is_empty() {
            FanFileError::NoColumn(measure)
        } else {
            FanFileError::UnknownUnits { measure, headings }
        };
        self.grid.error(self.row, error)
    }

    /// A column with no unit is in the user's usual unit, unless the file's other units leave that in doubt.
    fn assume_unit(
        &self,
        column: &HeadedColumn,
        measure: Measure,
        units: UnitSystem,
        notes: &mut Vec<String>,
    ) -> Result<Unit, FileQuestion> {
        let unit = units.unit(measure);
        let has_other_system =
            self.columns.iter().filter_map(HeadedColumn::unit).any(|other| other.is_us() != unit.is_us());
        if has_other_system || measure.units_mentioned(self.prose).iter().any(|&other| other != unit) {
            return Err(FileQuestion::unit(&column.heading, "and the other units leave it in doubt", measure));
        }
        let noun = noun(measure);
        notes.push(format!("The fan's {noun} names no unit, so its bare numbers were read as {}.", unit.symbol()));
        Ok(unit)
    }

    fn may_be_same_values(&self, one: NumberColumn, other: NumberColumn) -> bool {
        match (self.highest_si(one), self.highest_si(other)) {
            (Some(one), Some(other)) => (one - other).abs() <= CONVERSION_ERROR * one,
            _ => true,
        }
    }

    /// None if the decimal mark of one of the column's numbers is in doubt.
    fn highest_si(&self, column: NumberColumn) -> Option<f64> {
        let mut highest: f64 = 0.0;
        for row in self.row + 1..self.grid.len() {
            let cell = self.grid.cell(row, column.index);
            match Numeral::parse(cell.text) {
                Ok(Numeral::Certain(value, _)) => highest = highest.max(value),
                Ok(Numeral::Ambiguous { decimal, .. }) if cell.is_number => highest = highest.max(decimal),
                Ok(Numeral::Ambiguous { .. }) => return None,
                Err(_) => {}
            }
        }
        Some(column.unit.to_si(highest))
    }

    /// The columns of the kind of power that is nearest to the power drawn, all in one unit.
    fn power_columns(&self) -> Vec<(NumberColumn, PowerKind)> {
        let mut powers = Vec::new();
        for column in self.columns_of(Measure::Power) {
            if let Some(unit) = column.unit()
                && let Some(kind) = PowerKind::of(&column.heading, unit, self.prose)
                && !self.is_motor_rating(column)
            {
                powers.push((NumberColumn { index: column.index, unit }, kind));
            }
        }
        if let Some(&(best, best_kind)) = powers.iter().min_by_key(|(_, kind)| *kind) {
            powers.retain(|&(column, kind)| column.unit == best.unit && kind == best_kind);
        }
        powers
    }

    /// A motor's rating is the same at every point.
    fn is_motor_rating(&self, column: &HeadedColumn) -> bool {
        let heading = column.heading.to_lowercase();
        let cells = (self.row + 1..self.grid.len()).map(|row| self.grid.text(row, column.index));
        let values: Vec<&str> = cells.filter(|text| is_value(text)).collect();
        ["motor", "rated", "nominal", "nenn"].iter().any(|word| heading.contains(word))
            && values.iter().all(|value| *value == values[0])
    }

    /// The nearest title above the header that starts in this column or to its left.
    fn title_above(&self, last_index: usize) -> Option<&str> {
        for row in (0..self.row).rev() {
            if let Some((_, title)) = filled_cells(self.grid, row).take_while(|&(index, _)| index <= last_index).last()
                && HeadedQuantity::of(title).is_none()
            {
                return Some(title);
            }
        }
        None
    }
}

/// A column's heading, if that tells it from the other columns of its measure.
fn distinctive_heading<'a>(column: &AxisColumn<'a>, all: &[AxisColumn<'_>]) -> Option<&'a str> {
    let is_unique = all.iter().filter(|other| other.heading == column.heading).count() == 1;
    if all.len() > 1 && is_unique { Some(column.heading) } else { None }
}

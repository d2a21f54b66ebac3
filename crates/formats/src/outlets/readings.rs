//! Reads a balancing report's readings, which are flows, or pressures with k-factors.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use airsplit_model::network::{FLOW_ROUNDING, Terminal};
use airsplit_model::note::{NAMES_SHOWN, Note};
use airsplit_model::physics::air::Air;
use airsplit_model::units::{Flow, Pressure, Quantity, Ratio, Unit};

use super::OutletFlow;
use super::error::FlowTableError;
use super::header::{ColumnRole, FlowColumn};
use super::names::OutletId;
use super::table::{FlowTable, OutletRow, row_indices};
use crate::error::shortened;
use crate::schedule::IGNORE;
use crate::{FileAnswer, FileQuestion};

/// The name that a user gives a column of factors to say that the readings are still to be multiplied by it.
pub const MULTIPLIER: &str = "multiplier";
/// Readings whose median share of their design flows lies outside this range are more likely in another unit.
const LIKELY_SHARES: RangeInclusive<f64> = 0.55..=1.65;
/// Two flows that differ by less than this share are the same number, written twice.
pub(super) const SAME_FLOW: f64 = 1e-6;

impl FlowTable<'_> {
    /// The readings of these rows. A row with no flow may have a pressure.
    pub fn readings(&mut self, rows: &[OutletRow]) -> Vec<OutletFlow> {
        let indices = row_indices(rows);
        let roles = [ColumnRole::Corrected, ColumnRole::Measured, ColumnRole::Flow, ColumnRole::Earlier];
        // Of several columns with the best role, the last one holds the latest round.
        let mut readings = match roles.into_iter().find_map(|role| self.filled_columns(role, &indices).pop()) {
            Some(column) => self.flow_readings(rows, &column),
            None => Vec::new(),
        };

        if let Some(pressures) = self.columns.last(ColumnRole::Pressure) {
            let with_flow: HashSet<OutletId> = readings.iter().map(|reading| reading.outlet).collect();
            let left: Vec<OutletRow> =
                rows.iter().copied().filter(|listed| !with_flow.contains(&listed.outlet)).collect();
            readings.extend(self.pressure_readings(&left, &pressures));
        }
        self.warn_of_other_design_flows(rows);
        readings
    }

    /// The readings from before the balancing. They are taken only beside final readings, and only in a named unit.
    /// They are a mere record, so they are left out if one of them cannot be read.
    pub fn first_readings(&mut self, rows: &[OutletRow]) -> Vec<OutletFlow> {
        let indices = row_indices(rows);
        let has_final = [ColumnRole::Measured, ColumnRole::Corrected]
            .into_iter()
            .any(|role| !self.filled_columns(role, &indices).is_empty());
        let earlier = self.columns.with_role(ColumnRole::Earlier).find(|column| column.unit.is_some()).cloned();

        if has_final
            && let Some(column) = earlier
            && let Some(unit) = column.unit
            && let (flows, true) = self.try_reading(|table| table.flows(rows, &column, unit))
        {
            return flows;
        }
        Vec::new()
    }

    fn flow_readings(&mut self, rows: &[OutletRow], column: &FlowColumn) -> Vec<OutletFlow> {
        let unit = self.flow_unit(column, rows);
        let mut readings = self.flows(rows, column, unit);
        if column.role == ColumnRole::Corrected {
            readings.extend(self.readings_without_correction(rows, column, unit));
        } else if !self.columns.follows_factor(column) {
            readings = self.multiplied_by_factors(rows, readings);
        }

        if column.role == ColumnRole::Earlier && self.are_known_first_readings(&readings) {
            let error = FlowTableError::OnlyFirstReadings { header: column.header.clone() };
            self.reader.refuse(self.columns.header_row, error);
        }
        let is_unit_assumed = self.lacks_unit(column) && self.implied_flow_unit(rows).is_none();
        if is_unit_assumed
            && self.median_share_of_design(&readings).is_some_and(|share| !LIKELY_SHARES.contains(&share))
        {
            self.ask_for_unit(column, &format!("and in {} its flows are far from design", unit.symbol()));
        }

        let holds_readings =
            |role: ColumnRole| matches!(role, ColumnRole::Corrected | ColumnRole::Measured | ColumnRole::Earlier);
        if self.columns.all.iter().filter(|other| holds_readings(other.role)).count() > 1 {
            let header = shortened(&column.header);
            self.notes.push(Note::remark(format!("Of several columns of readings, \"{header}\" was read.")));
        }
        readings
    }

    /// A reading that needed no correction may have a blank in the column of corrected flows.
    fn readings_without_correction(
        &mut self,
        rows: &[OutletRow],
        corrected: &FlowColumn,
        unit: Unit,
    ) -> Vec<OutletFlow> {
        let Some(measured) = self.columns.last(ColumnRole::Measured) else { return Vec::new() };
        let left: Vec<OutletRow> =
            rows.iter().copied().filter(|listed| !self.grid.is_given(listed.row, corrected.index)).collect();
        let readings = self.flows(&left, &measured, measured.unit.unwrap_or(unit));
        self.multiplied_by_factors(&left, readings)
    }

    /// Beside a flow hood's factor, a reading may be corrected already or not. Only the user can say.
    fn multiplied_by_factors(&mut self, rows: &[OutletRow], mut readings: Vec<OutletFlow>) -> Vec<OutletFlow> {
        let Some(column) = self.columns.first(ColumnRole::Factor) else { return readings };
        let mut factors = HashMap::new();
        for &OutletRow { row, outlet } in rows {
            if let Some(Ratio(factor)) = self.number(row, &column, Unit::One) {
                factors.insert(outlet, factor);
            }
        }

        let mut is_any_changed = false;
        for reading in &mut readings {
            let factor = factors.get(&reading.outlet).copied().unwrap_or(1.0);
            reading.flow = (reading.flow * factor).storable();
            is_any_changed |= factor != 1.0;
        }
        if is_any_changed && self.options.renamed(&column.header) != Some(MULTIPLIER) {
            let answer = |name: &str| FileAnswer::Column(column.header.clone(), name.to_owned());
            self.ask(FileQuestion::new(
                format!("Are the readings still to be multiplied by the column \"{}\"?", shortened(&column.header)),
                [(answer(MULTIPLIER), "Yes, multiply them"), (answer(IGNORE), "No, they are corrected already")],
            ));
        }
        readings
    }

    /// Whether the project had all these readings before it was last balanced.
    fn are_known_first_readings(&self, readings: &[OutletFlow]) -> bool {
        readings.iter().all(|&OutletFlow { outlet, flow }| {
            let first = outlet.section_in(self.project).outlet.first_reading;
            first.is_some_and(|first| (first - flow).0.abs() <= SAME_FLOW * flow.0)
        })
    }

    /// `q = k·√Δp`, where k is the flow at 1 Pa in standard air. A k-factor in cfm is the flow at an inch of water.
    fn pressure_readings(&mut self, rows: &[OutletRow], pressures: &FlowColumn) -> Vec<OutletFlow> {
        let k_factors = self.columns.first(ColumnRole::KFactor);
        let named_unit = k_factors.as_ref().and_then(|column| column.unit);
        let k_unit = named_unit.or_else(|| self.implied_flow_unit(rows)).unwrap_or(Unit::LitrePerSecond);
        let k_pressure = Pressure::of(1.0, if k_unit.is_us() { Unit::InchOfWater } else { Unit::Pascal });
        if pressures.unit.is_none() && k_unit.is_us() {
            self.ask_for_unit(pressures, "and stands beside US units");
        }

        let density_ratio = Air::STANDARD.density / self.project.shared().air.air().density;
        let mut readings = Vec::new();
        for &OutletRow { row, outlet } in rows {
            let pressure_unit = pressures.unit.unwrap_or(Unit::Pascal);
            let Some(pressure) = self.number::<Pressure>(row, pressures, pressure_unit) else { continue };
            let listed = k_factors.as_ref().and_then(|column| self.number::<Flow>(row, column, k_unit));
            let listed_at_one_pascal = listed.map(|k_factor| k_factor * k_pressure.0.sqrt().recip());
            match listed_at_one_pascal.or(self.k_factor_of_terminal(outlet)) {
                Some(k_factor) => {
                    let flow = k_factor * (pressure.0.abs() * density_ratio).sqrt();
                    readings.push(OutletFlow { outlet, flow: flow.storable() });
                }
                None => self.reader.refuse(row, FlowTableError::NoKFactor),
            }
        }

        if let Some(column) = k_factors
            && column.unit.is_none()
            && !readings.is_empty()
        {
            self.check_assumed_k_unit(&column, k_unit, &readings);
        }
        readings
    }

    fn k_factor_of_terminal(&self, outlet: OutletId) -> Option<Flow> {
        match outlet.section_in(self.project).outlet.terminal? {
            Terminal::Part(part) => self.project.shared().catalogue[part].k_factor,
            Terminal::Rated(rating) if rating.loss == Pressure(1.0) => rating.flow,
            Terminal::Rated(_) => None,
        }
    }

    /// An assumed unit of the k-factors holds only if it gives flows near the design flows.
    fn check_assumed_k_unit(&mut self, column: &FlowColumn, unit: Unit, readings: &[OutletFlow]) {
        let symbol = unit.symbol();
        if self.median_share_of_design(readings).is_some_and(|share| LIKELY_SHARES.contains(&share)) {
            self.notes.push(Note::remark(format!("The k-factors name no unit, so they were read in {symbol}.")));
        } else {
            self.ask_for_unit(column, &format!("and in {symbol} it gives flows far from design"));
        }
    }

    fn warn_of_other_design_flows(&mut self, rows: &[OutletRow]) {
        let Some(column) = self.columns.first(ColumnRole::Design) else { return };
        let unit = column.unit.or_else(|| self.implied_flow_unit(rows)).unwrap_or(self.usual_unit);
        let mut names = Vec::new();
        for OutletFlow { outlet, flow } in self.flows(rows, &column, unit) {
            if outlet.design_flow_in(self.project).is_some_and(|own| (flow - own).0.abs() > FLOW_ROUNDING * own.0) {
                names.push(outlet.section_in(self.project).name.as_str());
            }
        }

        if !names.is_empty() {
            names.truncate(NAMES_SHOWN);
            let names = names.join(", ");
            let text = format!("The report has other design flows than the project, which keeps its own: {names}.");
            self.notes.push(Note::warning(None, text));
        }
    }
}

//! A balancing report's readings, as flows or as pressures with k-factors.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{ROUNDING, Terminal};
use airsplit_model::note::{NAMES_SHOWN, Note};
use airsplit_model::physics::air::Air;
use airsplit_model::units::{Flow, Pressure, Quantity, Ratio, Unit};

use super::columns::{Column, Role};
use super::names::Outlet;
use super::sheet::Sheet;
use crate::error::shortened;
use crate::{Answer, Question};

/// What a column of factors is renamed to, to say that the readings still need it.
const MULTIPLIER: &str = "multiplier";
/// Readings whose middle lies beyond this share of their design flows are more likely in another unit.
const LIKELY: std::ops::RangeInclusive<f64> = 0.55..=1.65;

impl Sheet<'_> {
    /// `q = k·√Δp`, where k is the flow at 1 Pa in standard air. Beside cfm, it is the flow at an inch of water.
    fn by_pressure(&mut self, rows: &[(usize, Outlet)], pressures: &Column) -> Vec<(Outlet, Flow)> {
        let (shared, factors) = (self.project.shared(), self.columns.with(Role::KFactor).next().cloned());
        let factors = factors.as_ref();
        let unit = factors.and_then(|it| it.unit).or_else(|| self.sheets_unit(rows)).unwrap_or(Unit::LitrePerSecond);
        let one = Pressure::of(1.0, if unit.is_us() { Unit::InchOfWater } else { Unit::Pascal });
        if pressures.unit.is_none() && unit.is_us() {
            self.ask_unit(pressures, "and stands beside US units");
        }
        let mut flows: Vec<(Outlet, Flow)> = Vec::new();
        for &(row, outlet @ (system, id)) in rows {
            let Some(pressure) = self.number::<Pressure>(row, pressures, pressures.unit.unwrap_or(Unit::Pascal)) else {
                continue;
            };
            let listed =
                factors.and_then(|column| self.number::<Flow>(row, column, unit)).map(|k| k * one.0.sqrt().recip());
            let own = match self.project[system].network[id].outlet.terminal {
                Some(Terminal::Part(part)) => shared.catalogue[part].k_factor,
                Some(Terminal::Rated(rating)) => rating.flow.filter(|_| rating.loss == Pressure(1.0)),
                None => None,
            };
            match listed.or(own) {
                Some(k) => flows.push((
                    outlet,
                    (k * (pressure.0.abs() * (Air::STANDARD.density / shared.air.air().density)).sqrt()).storable(),
                )),
                None => self.refuse(row, "its pressure needs a k-factor, and neither the row nor its terminal has one"),
            }
        }
        match factors.filter(|column| column.unit.is_none() && !flows.is_empty()) {
            Some(column) if self.share(&flows).is_none_or(|share| !LIKELY.contains(&share)) => {
                self.ask_unit(column, &format!("and in {} it gives flows far from design", unit.symbol()))
            }
            Some(_) => self
                .notes
                .push(Note::remark(format!("The k-factors name no unit, so they were read in {}.", unit.symbol()))),
            None => {}
        }
        flows
    }

    fn without(&self, rows: &[(usize, Outlet)], column: &Column) -> Vec<(usize, Outlet)> {
        rows.iter().copied().filter(|&(row, _)| !self.is_given(row, column)).collect()
    }

    /// Beside a hood's factor, a reading may be corrected already or not.
    fn times_factors(&mut self, rows: &[(usize, Outlet)], readings: Vec<(Outlet, Flow)>) -> Vec<(Outlet, Flow)> {
        let Some(column) = self.columns.with(Role::Factor).next().cloned() else { return readings };
        let mut factors: HashMap<Outlet, f64> = HashMap::new();
        for &(row, outlet) in rows {
            factors.extend(self.number::<Ratio>(row, &column, Unit::One).map(|factor| (outlet, factor.0)));
        }
        let factor = |outlet: &Outlet| factors.get(outlet).copied().unwrap_or(1.0);
        let is_told = self.options.renamed(&column.header) == Some(MULTIPLIER);
        if !is_told && readings.iter().any(|(outlet, _)| factor(outlet) != 1.0) {
            let answer = |name: &str| Answer::Column(column.header.clone(), name.to_owned());
            self.ask(Question::new(
                format!("Are the readings still to be multiplied by the column \"{}\"?", shortened(&column.header)),
                [(answer(MULTIPLIER), "Yes, multiply them"), (answer("ignore"), "No, they are corrected already")],
            ));
        }
        readings.iter().map(|(outlet, flow)| (*outlet, (*flow * factor(outlet)).storable())).collect()
    }

    fn warn_of_other_designs(&mut self, rows: &[(usize, Outlet)]) {
        let Some(column) = self.columns.with(Role::Design).next().cloned() else { return };
        let (unit, project) = (column.unit.or_else(|| self.sheets_unit(rows)).unwrap_or(self.usual), self.project);
        let differs = |&((system, id), flow): &(Outlet, Flow)| {
            project[system].network.operation(id).design.is_some_and(|own| (flow - own).0.abs() > ROUNDING * own.0)
        };
        let others = self.flows(rows, &column, unit).into_iter().filter(differs).take(NAMES_SHOWN);
        let names: Vec<&str> = others.map(|((system, id), _)| project[system].network[id].name.as_str()).collect();
        if !names.is_empty() {
            let text = format!(
                "The report has other design flows than the project, which keeps its own: {}.",
                names.join(", ")
            );
            self.notes.push(Note::warning(None, text));
        }
    }

    /// Whether the project has had them all before its last balance.
    fn are_first_readings(&self, readings: &[(Outlet, Flow)]) -> bool {
        readings.iter().all(|&((system, id), flow)| {
            self.project[system].network[id]
                .outlet
                .first_reading
                .is_some_and(|first| (first - flow).0.abs() <= 1e-6 * flow.0)
        })
    }

    /// Only beside final ones, and in a named unit. They are a record, so what cannot be read is passed over.
    pub fn first_readings(&mut self, rows: &[(usize, Outlet)]) -> Vec<(Outlet, Flow)> {
        let columns = self.columns.clone();
        let has_final = columns
            .with(Role::Measured)
            .chain(columns.with(Role::Corrected))
            .any(|it| rows.iter().any(|&(row, _)| self.is_given(row, it)));
        let Some((column, unit)) =
            columns.with(Role::Earlier).find_map(|it| Some((it, it.unit?))).filter(|_| has_final)
        else {
            return Vec::new();
        };
        let known = self.reader.problems.len();
        let flows = self.flows(rows, column, unit);
        if self.reader.problems.drain(known..).count() == 0 { flows } else { Vec::new() }
    }

    /// Of several columns of readings the last counts, and an earlier one or a pressure where that is blank.
    pub fn readings(&mut self, rows: &[(usize, Outlet)]) -> Vec<(Outlet, Flow)> {
        let columns = self.columns.clone();
        let of_flows = [Role::Corrected, Role::Measured, Role::Flow, Role::Earlier].into_iter().find_map(|role| {
            let is_filled = |column: &&Column| rows.iter().any(|&(row, _)| self.is_given(row, column));
            columns.with(role).filter(is_filled).last()
        });
        let mut readings: Vec<(Outlet, Flow)> = Vec::new();
        if let Some(column) = of_flows {
            let (told, unit) = (self.notes.len(), self.unit_of(column, rows));
            readings = self.flows(rows, column, unit);
            match (column.role, columns.with(Role::Measured).last()) {
                // A reading that needed no correction may have none.
                (Role::Corrected, Some(measured)) => {
                    let left = self.without(rows, column);
                    let uncorrected = self.flows(&left, measured, measured.unit.unwrap_or(unit));
                    readings.extend(self.times_factors(&left, uncorrected));
                }
                (Role::Corrected, None) => {}
                _ if columns.follows_factor(column) => {}
                _ => readings = self.times_factors(rows, readings),
            }
            if column.role == Role::Earlier && self.are_first_readings(&readings) {
                let cause = "has the first readings, which were taken with other settings; fill in the final ones";
                self.refuse(columns.row, &format!("the column \"{}\" {cause}", shortened(&column.header)));
            }
            let is_assumed = self.notes.len() > told && self.sheets_unit(rows).is_none();
            if is_assumed && self.share(&readings).is_some_and(|share| !LIKELY.contains(&share)) {
                self.ask_unit(column, &format!("and in {} its flows are far from design", unit.symbol()));
            }
            if columns
                .all
                .iter()
                .filter(|it| matches!(it.role, Role::Corrected | Role::Measured | Role::Earlier))
                .count()
                > 1
            {
                self.notes.push(Note::remark(format!(
                    "Of several columns of readings, \"{}\" was read.",
                    shortened(&column.header)
                )));
            }
        }
        let read: HashSet<Outlet> = readings.iter().map(|&(outlet, _)| outlet).collect();
        let left: Vec<(usize, Outlet)> = rows.iter().copied().filter(|(_, outlet)| !read.contains(outlet)).collect();
        if let Some(pressures) = columns.with(Role::Pressure).last() {
            readings.extend(self.by_pressure(&left, pressures));
        }
        self.warn_of_other_designs(rows);
        readings
    }
}

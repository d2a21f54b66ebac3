//! A cell of an OpenDocument spreadsheet. The file holds both the cell's value and the text that it shows.

use airsplit_model::units::{Numeral, Unit, split_unit};
use calamine::DataRef;

use super::shown_unit;
use super::text_runs::CellTextRun;
use crate::text::is_formula_error;

#[derive(Default)]
pub struct OdsCell {
    pub column: u32,
    /// How many cells of the row this one stands for.
    pub repeats: u32,
    pub rows_spanned: u32,
    pub value_type: String,
    pub value: Option<f64>,
    pub shown: String,
    /// Empty unless a part of the text has a style that says whether it is struck out.
    pub runs: Vec<CellTextRun>,
    /// Even an empty paragraph shows that a formula was calculated.
    pub has_paragraph: bool,
    pub is_formula: bool,
    pub is_struck: bool,
}

impl OdsCell {
    pub fn is_filled(&self) -> bool {
        self.value.is_some() || self.is_formula || !self.shown.is_empty()
    }

    pub fn add_text(&mut self, text: &str) {
        self.shown.push_str(text);
        if let Some(run) = self.runs.last_mut() {
            run.text.push_str(text);
        }
    }

    /// Starts a run of text. `is_struck` is None where the run has the formatting of the cell.
    pub fn start_run(&mut self, is_struck: Option<bool>) {
        if self.runs.is_empty() {
            if is_struck.is_none() {
                return;
            }
            self.runs.push(CellTextRun { text: self.shown.clone(), is_struck: None });
        }
        self.runs.push(CellTextRun { text: String::new(), is_struck });
    }

    /// The unit of the cell's value, if the cell shows a unit.
    pub fn unit(&self) -> Option<Unit> {
        let value = self.value?.abs();
        if self.value_type == "percentage" {
            return Some(Unit::Percent);
        }
        let from_number = self.shown.trim_start_matches(|first: char| !first.is_ascii_digit() && first != '.');
        let (number, symbol) = split_unit(from_number);
        let unit = shown_unit::named(symbol)?;
        let numeral = Numeral::parse(number).ok()?;

        if may_show(numeral, value) {
            Some(unit)
        } else if may_show(numeral, value / 1000.0) {
            shown_unit::thousandth(unit)
        } else {
            None
        }
    }

    /// The cell's value, in the form in which calamine gives the values of other workbooks.
    pub fn data(&self) -> DataRef<'_> {
        // The value of a formula that fails is stored as 0.
        if is_formula_error(&self.shown) {
            return DataRef::SharedString(&self.shown);
        }
        // A program that leaves the calculating to the spreadsheet writes no text.
        let may_be_uncalculated = self.is_formula && !self.has_paragraph && self.value_type != "string";
        match (self.value_type.as_str(), self.value) {
            ("date" | "time", _) => DataRef::DateTimeIso(self.shown.clone()),
            (_, Some(0.0) | None) if may_be_uncalculated => DataRef::Empty,
            ("float" | "percentage" | "currency", Some(value)) => DataRef::Float(value),
            _ => DataRef::SharedString(&self.shown),
        }
    }
}

/// Whether `numeral` may be `value`, rounded, with either decimal mark.
fn may_show(numeral: Numeral, value: f64) -> bool {
    let is_near = |shown: f64| {
        let rounding = if shown.fract() == 0.0 { 0.5 } else { 0.5 * shown };
        (shown - value).abs() <= rounding
    };
    match numeral {
        Numeral::Certain(shown, _) => is_near(shown),
        Numeral::Ambiguous { decimal, grouped, .. } => is_near(decimal) || is_near(grouped),
    }
}

//! Cells that hold several values, such as `elbow style=mitred angle_deg=45; zeta value=0.3`.
//!
//! Semicolons part the items of a cell. An item may start with a word that says its kind, and then has its values as
//! `name=value`.
//!
//! One *describing* function serves to read a thing and to write it. It hands each of the thing's fields to a method
//! of [`NamedValues`], which either sets the field from the text, or adds the field to the text.

use std::fmt;
use std::fmt::Display;
use std::str::FromStr;

use airsplit_model::units::{Measure, Quantity, Unit};

use super::stored_number;
use super::words::{YES_OR_NO, word_for};
use crate::grid::squashed;
use crate::schedule::error::CellError;

/// One item of a cell. The default is an empty item, ready for writing.
#[derive(Default)]
pub struct NamedValues {
    /// The word before the values, or empty.
    pub kind: String,
    /// Names and values. In reading, those that have not been taken yet.
    values: Vec<(String, String)>,
    is_reading: bool,
    first_error: Option<CellError>,
}

/// Splits a text at each character for which `is_gap` holds, except between quotes.
fn split_outside_quotes(text: &str, is_gap: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_part = move |character: char| {
        if character == '"' {
            is_quoted = !is_quoted;
        }
        !is_quoted && is_gap(character)
    };
    text.split(ends_part).filter(|part| !part.trim().is_empty())
}

/// Between quotes, a quote is written twice.
fn without_quotes(value: &str) -> String {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => value.to_owned(),
    }
}

/// The unit of a value that is typed under `typed_name`. None unless that is `name`, alone or with a unit.
fn unit_in_name(typed_name: &str, name: &str, measure: Measure) -> Option<Unit> {
    match typed_name.strip_prefix(name)? {
        "" => Some(measure.stored_unit()),
        ending => measure.unit_named(ending.strip_prefix('_')?),
    }
}

impl NamedValues {
    pub fn writing(kind: &str) -> Self {
        Self { kind: kind.to_owned(), ..Self::default() }
    }

    pub fn reading(item: &str) -> Self {
        let mut read = Self { is_reading: true, ..Self::default() };
        if item.matches('"').count() % 2 == 1 {
            read.refuse(CellError::UnclosedQuote);
        }
        for (position, word) in split_outside_quotes(item, char::is_whitespace).enumerate() {
            match word.split_once('=') {
                Some((name, value)) => read.values.push((name.to_lowercase(), without_quotes(value))),
                None if position == 0 => read.kind = word.to_lowercase(),
                None => read.refuse(CellError::NoNamedValue(word.to_owned())),
            }
        }
        read
    }

    /// The items of a cell, ready for reading.
    pub fn items(text: &str) -> impl Iterator<Item = Self> {
        split_outside_quotes(text, |character| character == ';').map(Self::reading)
    }

    /// Changes those fields of `target` that the text gives. The text must not start with a kind.
    pub fn read_into<T>(text: &str, target: &mut T, describe: fn(&mut Self, &mut T)) -> Result<(), CellError> {
        let mut values = Self::reading(text);
        if !values.kind.is_empty() {
            return Err(CellError::NoNamedValue(values.kind));
        }
        describe(&mut values, target);
        values.finish()
    }

    /// Writes only those fields of `own` that differ from the `usual` ones.
    pub fn differences<T>(mut own: T, mut usual: T, describe: fn(&mut Self, &mut T)) -> String {
        let mut own_values = Self::default();
        describe(&mut own_values, &mut own);
        let mut usual_values = Self::default();
        describe(&mut usual_values, &mut usual);

        own_values.values.retain(|value| !usual_values.values.contains(value));
        own_values.to_string()
    }

    pub fn is_reading(&self) -> bool {
        self.is_reading
    }

    pub fn refuse(&mut self, error: CellError) {
        self.first_error.get_or_insert(error);
    }

    fn refuse_value(&mut self, name: &'static str, error: CellError) {
        self.refuse(CellError::InValue { name, error: Box::new(error) });
    }

    pub fn refuse_as_missing(&mut self, name: &'static str) {
        self.refuse(CellError::MissingValue { item: self.kind.clone(), name });
    }

    /// Ends the reading. A value that nothing has taken is an error too.
    pub fn finish(self) -> Result<(), CellError> {
        match (self.first_error, self.values.first()) {
            (Some(error), _) => Err(error),
            (None, Some((name, _))) => Err(CellError::UnknownName(name.clone())),
            (None, None) => Ok(()),
        }
    }

    fn take(&mut self, name: &str) -> Option<String> {
        let position = self.values.iter().position(|(typed_name, _)| typed_name == name)?;
        Some(self.values.remove(position).1)
    }

    fn take_quantity<Q: Quantity>(&mut self, name: &'static str) -> Option<Q> {
        let (position, unit) =
            self.values.iter().enumerate().find_map(|(position, (typed_name, _))| {
                Some((position, unit_in_name(typed_name, name, Q::MEASURE)?))
            })?;
        let (_, text) = self.values.remove(position);
        match unit.read_typed(&text) {
            Ok(quantity) => Some(quantity),
            Err(error) => {
                self.refuse_value(name, CellError::Number(error));
                None
            }
        }
    }

    /// A quantity's name ends with its unit, as a column's name does.
    fn add_quantity<Q: Quantity>(&mut self, name: &str, quantity: Q) {
        let name = match Q::MEASURE.stored_unit().suffix() {
            "" => name.to_owned(),
            suffix => format!("{name}_{suffix}"),
        };
        self.values.push((name, stored_number(quantity)));
    }
}

/// What a describing function calls. In reading, a field keeps its value where the text gives none.
impl NamedValues {
    pub fn number<Q: Quantity>(&mut self, name: &'static str, field: &mut Q) {
        if !self.is_reading {
            self.add_quantity(name, *field);
        } else if let Some(quantity) = self.take_quantity(name) {
            *field = quantity;
        }
    }

    pub fn required_number<Q: Quantity>(&mut self, name: &'static str, field: &mut Q) {
        if !self.is_reading {
            self.add_quantity(name, *field);
        } else if let Some(quantity) = self.take_quantity(name) {
            *field = quantity;
        } else {
            self.refuse_as_missing(name);
        }
    }

    pub fn optional_number<Q: Quantity>(&mut self, name: &'static str, field: &mut Option<Q>) {
        if self.is_reading {
            *field = self.take_quantity(name).or(*field);
        } else if let Some(quantity) = *field {
            self.add_quantity(name, quantity);
        }
    }

    pub fn optional_text<T: Display + FromStr<Err: Display>>(&mut self, name: &'static str, field: &mut Option<T>) {
        if self.is_reading {
            match self.take(name).map(|text| text.parse::<T>()) {
                Some(Ok(value)) => *field = Some(value),
                Some(Err(error)) => self.refuse_value(name, CellError::Unparsed(error.to_string())),
                None => {}
            }
        } else if let Some(value) = field {
            self.values.push((name.to_owned(), value.to_string()));
        }
    }

    pub fn text<T: Copy + Display + FromStr<Err: Display>>(&mut self, name: &'static str, field: &mut T) {
        let mut value = Some(*field);
        self.optional_text(name, &mut value);
        *field = value.unwrap_or(*field);
    }

    /// The name stands once for each text.
    pub fn texts(&mut self, name: &str, field: &mut Vec<String>) {
        if self.is_reading {
            while let Some(text) = self.take(name) {
                field.push(text);
            }
        } else {
            self.values.extend(field.iter().map(|text| (name.to_owned(), text.clone())));
        }
    }

    pub fn choice<T: Copy + PartialEq>(&mut self, name: &'static str, field: &mut T, words: &[(&str, T)]) {
        if !self.is_reading {
            if let Some(word) = word_for(*field, words) {
                self.values.push((name.to_owned(), word.to_lowercase()));
            }
            return;
        }
        let Some(text) = self.take(name) else { return };
        match words.iter().find(|(word, _)| squashed(word) == squashed(&text)) {
            Some(&(_, meaning)) => *field = meaning,
            None => {
                let known = words.iter().map(|(word, _)| word.to_lowercase()).collect();
                self.refuse_value(name, CellError::UnknownWord { word: text, known });
            }
        }
    }

    /// A flag is written only if it is set.
    pub fn flag(&mut self, name: &'static str, field: &mut bool) {
        if self.is_reading || *field {
            self.choice(name, field, &YES_OR_NO);
        }
    }
}

impl Display for NamedValues {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs_quotes =
            |character: char| character.is_whitespace() || matches!(character, ';' | '"') || !character.is_ascii();
        let mut words = Vec::new();
        if !self.kind.is_empty() {
            words.push(self.kind.clone());
        }
        for (name, value) in &self.values {
            if value.contains(needs_quotes) {
                words.push(format!("{name}=\"{}\"", value.replace('"', "\"\"")));
            } else {
                words.push(format!("{name}={value}"));
            }
        }
        out.write_str(&words.join(" "))
    }
}

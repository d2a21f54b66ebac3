//! Cells that hold several values, such as `elbow style=mitred angle_deg=45; zeta value=0.3`.

use std::fmt;
use std::fmt::Display;
use std::str::FromStr;

use airsplit_model::units::{Quantity, trimmed};
use strum::IntoEnumIterator;

use crate::error::shortened;
use crate::grid::squashed;

/// One item of such a cell. Each method reads a value or writes it, so that one function describes a thing both ways.
#[derive(Default)]
pub struct Pairs {
    /// The word before its values, or empty.
    pub kind: String,
    pairs: Vec<(String, String)>,
    is_reading: bool,
    cause: Option<String>,
}

/// In the unit that files store.
pub fn stored<Q: Quantity>(quantity: Q) -> String {
    trimmed(Q::MEASURE.stored_unit().stored(quantity.si()), 12)
}

/// Parts a text where `is_gap` holds, except between quotes.
fn parts(text: &str, is_gap: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_part = move |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && is_gap(letter)
    };
    text.split(ends_part).filter(|part| !part.trim().is_empty())
}

impl Pairs {
    pub fn writing(kind: &str) -> Self {
        Self { kind: kind.to_owned(), ..Self::default() }
    }

    pub fn reading(item: &str) -> Self {
        let mut read = Self { is_reading: true, ..Self::default() };
        if item.matches('"').count() % 2 == 1 {
            read.refuse("a quote is never closed".to_owned());
        }
        for (place, word) in parts(item, char::is_whitespace).enumerate() {
            match word.split_once('=') {
                Some((key, value)) => {
                    let quoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                    let value = quoted.map_or_else(|| value.to_owned(), |inner| inner.replace("\"\"", "\""));
                    read.pairs.push((key.to_lowercase(), value));
                }
                None if place == 0 => read.kind = word.to_lowercase(),
                None => read.refuse(format!("\"{}\" is not written as name=value", shortened(word))),
            }
        }
        read
    }

    /// Semicolons part the items.
    pub fn list(text: &str) -> impl Iterator<Item = Self> {
        parts(text, |letter| letter == ';').map(Self::reading)
    }

    pub fn is_reading(&self) -> bool {
        self.is_reading
    }

    pub fn refuse(&mut self, cause: String) {
        self.cause.get_or_insert(cause);
    }

    fn take(&mut self, key: &str) -> Option<String> {
        let place = self.pairs.iter().position(|(typed, _)| typed == key)?;
        Some(self.pairs.remove(place).1)
    }

    /// Its key ends with its unit, as a column's name does.
    pub fn optional<Q: Quantity>(&mut self, key: &str, value: &mut Option<Q>) {
        let usual = Q::MEASURE.stored_unit();
        if !self.is_reading {
            let key = format!("{key}_{}", usual.suffix()).trim_end_matches('_').to_owned();
            return self.pairs.extend(value.map(|value| (key, stored(value))));
        }
        let unit_of = |typed: &str| match typed.strip_prefix(key)? {
            "" => Some(usual),
            ending => Q::MEASURE.unit_named(ending.strip_prefix('_')?),
        };
        let mut units = self.pairs.iter().enumerate().filter_map(|(place, (typed, _))| Some((place, unit_of(typed)?)));
        let Some((place, unit)) = units.next() else { return };
        match unit.read_typed(&self.pairs.remove(place).1) {
            Ok(quantity) => *value = Some(quantity),
            Err(error) => self.refuse(format!("{key}: {}", shortened(&error.to_string()))),
        }
    }

    /// It keeps its value where the text gives none.
    pub fn number<Q: Quantity>(&mut self, key: &str, value: &mut Q) {
        let mut given = Some(*value);
        self.optional(key, &mut given);
        *value = given.unwrap_or(*value);
    }

    pub fn needed<Q: Quantity>(&mut self, key: &str, value: &mut Q) {
        let mut given = if self.is_reading { None } else { Some(*value) };
        self.optional(key, &mut given);
        match given {
            Some(given) => *value = given,
            None => self.refuse(format!("{} needs its {key}", self.kind)),
        }
    }

    pub fn text<T: Display + FromStr<Err: Display>>(&mut self, key: &str, value: &mut Option<T>) {
        if !self.is_reading {
            return self.pairs.extend(value.as_ref().map(|value| (key.to_owned(), value.to_string())));
        }
        match self.take(key).map(|text| text.parse::<T>()) {
            Some(Ok(read)) => *value = Some(read),
            Some(Err(error)) => self.refuse(format!("{key}: {error}")),
            None => {}
        }
    }

    /// The key stands once for each.
    pub fn texts(&mut self, key: &str, values: &mut Vec<String>) {
        if self.is_reading {
            values.extend(std::iter::from_fn(|| self.take(key)));
        } else {
            self.pairs.extend(values.iter().map(|value| (key.to_owned(), value.clone())));
        }
    }

    pub fn choice<T: Copy + PartialEq>(&mut self, key: &str, value: &mut T, options: &[(&str, T)]) {
        if !self.is_reading {
            let named = options.iter().find(|(_, option)| option == value);
            return self.pairs.extend(named.map(|(name, _)| (key.to_owned(), name.to_lowercase())));
        }
        let Some(text) = self.take(key) else { return };
        match options.iter().find(|(name, _)| squashed(name) == squashed(&text)) {
            Some(&(_, option)) => *value = option,
            None => {
                let names: Vec<String> = options.iter().map(|(name, _)| name.to_lowercase()).collect();
                self.refuse(format!("{key}: \"{}\" is none of: {}", shortened(&text), names.join(", ")));
            }
        }
    }

    /// It is written only where it holds.
    pub fn flag(&mut self, key: &str, value: &mut bool) {
        if self.is_reading || *value {
            self.choice(key, value, &[("yes", true), ("no", false)]);
        }
    }

    /// The first fault of what was read.
    pub fn finish(self) -> Result<(), String> {
        let unknown = self.pairs.first().map(|(key, _)| format!("\"{}\" is unknown here, or repeated", shortened(key)));
        self.cause.or(unknown).map_or(Ok(()), Err)
    }

    /// The values that differ from the `usual` ones.
    pub fn changes<T>(mut value: T, mut usual: T, describe: fn(&mut Self, &mut T)) -> String {
        let (mut own, mut implied) = (Self::default(), Self::default());
        describe(&mut own, &mut value);
        describe(&mut implied, &mut usual);
        own.pairs.retain(|pair| !implied.pairs.contains(pair));
        own.to_string()
    }

    /// Changes those of `value`'s values that the text gives.
    pub fn read_into<T>(text: &str, value: &mut T, describe: fn(&mut Self, &mut T)) -> Result<(), String> {
        let mut pairs = Self::reading(text);
        if !pairs.kind.is_empty() {
            return Err(format!("\"{}\" is not written as name=value", shortened(&pairs.kind)));
        }
        describe(&mut pairs, value);
        pairs.finish()
    }
}

impl Display for Pairs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.kind)?;
        for (place, (key, value)) in self.pairs.iter().enumerate() {
            let gap = if place == 0 && self.kind.is_empty() { "" } else { " " };
            if value.contains(|c: char| c.is_whitespace() || matches!(c, ';' | '"') || !c.is_ascii()) {
                write!(out, "{gap}{key}=\"{}\"", value.replace('"', "\"\""))?;
            } else {
                write!(out, "{gap}{key}={value}")?;
            }
        }
        Ok(())
    }
}

/// Points such as `0:180 700:120`, each of `N` plain numbers.
pub fn points<const N: usize>(text: &str) -> Result<Vec<[f64; N]>, String> {
    let point = |word: &str| -> Option<[f64; N]> {
        let number = |text: &str| text.replace(',', ".").parse::<f64>().ok().filter(|number| number.is_finite());
        word.split(':').map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    let fault = |word: &str| format!("\"{}\" is not {N} numbers, parted by colons", shortened(word));
    text.split_whitespace().map(|word| point(word).ok_or_else(|| fault(word))).collect()
}

/// Every variant with its name, as the options of a cell.
pub fn by_name<T: IntoEnumIterator + Copy>(name: fn(T) -> &'static str) -> Vec<(&'static str, T)> {
    T::iter().map(|variant| (name(variant), variant)).collect()
}

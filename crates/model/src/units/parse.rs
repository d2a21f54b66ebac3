//! Reading a quantity: a number that may have a unit behind it, or a length in feet and inches.

use std::borrow::Cow;

use super::numeral::{MINUS_SIGNS, is_group_space};
use super::{DecimalMark, Measure, NumberError, Numeral, Quantity, Unit};

/// East Asian keyboards type digits and Latin letters in a full-width form. This gives the ordinary character.
pub fn to_half_width(character: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    match character {
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET).unwrap_or(character),
        _ => character,
    }
}

/// Splits "8 in" into "8" and "in".
pub fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let mut number_end = 0;
    for (index, letter) in text.char_indices() {
        if letter.is_ascii_digit() || matches!(letter, '.' | ',') {
            number_end = index + 1;
            continue;
        }
        let is_sign = letter == '+' || MINUS_SIGNS.contains(&letter);
        let is_exponent = index > 0 && starts_with_exponent(&text[index..]);
        if !(is_sign || is_exponent || is_group_space(letter)) {
            break;
        }
    }
    (&text[..number_end], text[number_end..].trim())
}

fn with_half_width(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { text.chars().map(to_half_width).collect() }
}

fn starts_with_exponent(text: &str) -> bool {
    let Some(rest) = text.strip_prefix(['e', 'E']) else { return false };
    rest.trim_start_matches(['+', '-']).starts_with(|letter: char| letter.is_ascii_digit())
}

/// Reads `10'-6"`, `30' - 4 1/2"` or `7 1/2"`, and returns inches.
fn feet_and_inches(text: &str) -> Option<f64> {
    let text = text.trim().strip_suffix(['"', '″', '”'])?;
    match text.split_once(['\'', '′', '’']) {
        Some((feet, inches)) => {
            let feet: u32 = feet.trim().parse().ok()?;
            let inches = mixed_number(inches).filter(|&inches| inches < 12.0)?;
            Some(12.0 * f64::from(feet) + inches)
        }
        None if text.contains('/') => mixed_number(text),
        // Inches with no fraction are an ordinary number with a unit.
        None => None,
    }
}

/// Reads "4", "1/2" or "4 1/2". A dash before it is a separator and not a sign.
fn mixed_number(text: &str) -> Option<f64> {
    let words: Vec<&str> = text.trim_matches([' ', '-']).split_whitespace().collect();
    let value = match words[..] {
        [word] => number_or_fraction(word)?,
        [whole, fraction] if fraction.contains('/') => number_or_fraction(whole)? + number_or_fraction(fraction)?,
        _ => return None,
    };
    if value >= 0.0 { Some(value) } else { None }
}

/// A fraction must be less than 1, so that a size such as `12/8"` is not taken for a fraction.
fn number_or_fraction(word: &str) -> Option<f64> {
    let Some((numerator, denominator)) = word.split_once('/') else { return word.parse().ok() };
    let numerator = f64::from(numerator.parse::<u8>().ok()?);
    let denominator = f64::from(denominator.parse::<u16>().ok()?);
    if numerator < denominator { Some(numerator / denominator) } else { None }
}

impl Unit {
    /// Reads a quantity that is in this unit unless the text names another. `mark` is the writer's decimal mark.
    pub fn read<Q: Quantity>(self, text: &str, mark: Option<DecimalMark>) -> Result<Q, NumberError> {
        self.read_si(Q::MEASURE, text, mark).map(Q::from_si)
    }

    /// Like [`Self::read`], for a kind of quantity that is known only at run time.
    pub fn read_si(self, measure: Measure, text: &str, mark: Option<DecimalMark>) -> Result<f64, NumberError> {
        let text = with_half_width(text.trim());
        if measure.units().contains(&Self::Foot)
            && let Some(inches) = feet_and_inches(&text)
        {
            return Ok(measure.storable(Self::Inch.to_si(inches)));
        }

        let (number, suffix) = split_unit(&text);
        let value = match Numeral::parse(number) {
            Ok(numeral) => numeral.value(number, mark)?,
            // The message quotes all that the user wrote.
            Err(NumberError::NotANumber(_)) => return Err(NumberError::NotANumber(text.into_owned())),
            Err(error) => return Err(error),
        };

        if suffix.is_empty() {
            return Ok(measure.storable(self.to_si(value)));
        }

        let unit = match measure.unit_named(suffix) {
            // A plain number's unit has no spelling, so only stray punctuation can match it.
            Some(Self::One) => return Err(NumberError::NotANumber(text.into_owned())),
            Some(unit) => unit,
            None if measure == Measure::Ratio && suffix == "%" => Self::Percent,
            None if measure == Measure::Ratio => return Err(NumberError::NeedlessUnit(suffix.to_owned())),
            None => return Err(NumberError::UnknownUnit { text: suffix.to_owned(), measure }),
        };
        Ok(measure.storable(unit.to_si(value)))
    }

    /// Reads what a user typed into a field. The program shows decimal points, so only a comma can be ambiguous.
    pub fn read_typed<Q: Quantity>(self, text: &str) -> Result<Q, NumberError> {
        self.read_typed_si(Q::MEASURE, text).map(Q::from_si)
    }

    /// Like [`Self::read_typed`], for a kind of quantity that is known only at run time.
    pub fn read_typed_si(self, measure: Measure, text: &str) -> Result<f64, NumberError> {
        let mark = if text.contains(',') { None } else { Some(DecimalMark::Point) };
        self.read_si(measure, text, mark)
    }
}

impl Measure {
    /// The unit that a typed value carries, as in `8 in` or `10'-6"`.
    pub fn unit_in(self, text: &str) -> Option<Unit> {
        if feet_and_inches(text).is_some() {
            return Some(Unit::Inch);
        }
        let (_, suffix) = split_unit(text);
        self.unit_named(suffix)
    }
}

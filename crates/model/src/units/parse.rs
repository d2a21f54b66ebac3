//! Numbers as people type them: either decimal mark, grouped thousands, a unit behind.

use super::decimal::{EXACT_DIGITS, POWERS};
use super::{Measure, Quantity, Unit, Units};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    fn of(mark: char) -> Self {
        if mark == ',' { Self::Comma } else { Self::Point }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NumberError {
    #[error("\"{0}\" is not a number")]
    NotANumber(String),
    #[error("\"{0}\" is not a finite number")]
    NotFinite(String),
    #[error("\"{text}\" could mean {decimal} or {grouped}")]
    Ambiguous { text: String, decimal: f64, grouped: f64 },
    #[error("\"{text}\" is not a unit for this value; use {}", .measure.unit_list())]
    UnknownUnit { text: String, measure: Measure },
    #[error("this value takes no unit, but has \"{0}\"")]
    NeedlessUnit(String),
}

/// A number whose decimal mark may still be in doubt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numeral {
    /// With the decimal mark that its spelling proves, if any.
    Certain(f64, Option<DecimalMark>),
    /// Like `1,250`: `decimal` if `mark` is the decimal mark, and otherwise `grouped`.
    Doubtful { mark: DecimalMark, decimal: f64, grouped: f64 },
}

fn is_group_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\'' | '’')
}

/// East Asian keyboards type digits and Latin letters in a wide form.
pub fn narrowed(character: char) -> char {
    match character {
        '！'..='～' => char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character),
        _ => character,
    }
}

/// Splits "8 in" into "8" and "in".
pub fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let mut end: usize = 0;
    for (at, c) in text.char_indices() {
        let rest: &str = &text[at + c.len_utf8()..];
        let exponent = matches!(c, 'e' | 'E')
            && at > 0
            && rest.trim_start_matches(['+', '-']).starts_with(|next: char| next.is_ascii_digit());
        if c.is_ascii_digit() || matches!(c, '.' | ',') {
            end = at + 1;
        } else if !(exponent || is_group_space(c) || matches!(c, '+' | '-' | '−' | '–')) {
            break;
        }
    }
    (&text[..end], text[end..].trim())
}

/// Whether `whole` is digits in groups of three, or of two before the last as in India.
fn is_grouped(whole: &str, is_separator: impl Fn(char) -> bool) -> bool {
    let groups: Vec<&str> = whole.split(is_separator).collect();
    match groups.as_slice() {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && middle.iter().all(|group| matches!(group.len(), 2 | 3))
        }
        _ => false,
    }
}

/// `10'-6"`, `30' - 4 1/2"` or `7 1/2"`, in inches.
fn feet_and_inches(text: &str) -> Option<f64> {
    let text = text.trim().strip_suffix(['"', '″', '”'])?;
    let with_feet = text.split_once(['\'', '′', '’']);
    let (feet, inches) = with_feet.or(text.contains('/').then_some(("0", text)))?;
    let part = |text: &str| -> Option<f64> {
        let Some((above, below)) = text.split_once('/') else { return text.parse().ok() };
        Some(f64::from(above.parse::<u8>().ok()?) / f64::from(below.parse::<u16>().ok()?)).filter(|&part| part < 1.0)
    };
    let inches = match *inches.trim_matches([' ', '-']).split_whitespace().collect::<Vec<&str>>() {
        [alone] => part(alone),
        [whole, fraction] if fraction.contains('/') => Some(part(whole)? + part(fraction)?),
        _ => None,
    };
    let inches = inches.filter(|inches| *inches >= 0.0 && (*inches < 12.0 || with_feet.is_none()))?;
    Some(12.0 * f64::from(feet.trim().parse::<u32>().ok()?) + inches)
}

impl Numeral {
    /// The quick way with nearly every number of a table: bare digits, with at most one mark among them.
    #[inline]
    pub fn plain(text: &str) -> Option<Self> {
        let bytes = text.as_bytes();
        if bytes.len() > EXACT_DIGITS || !bytes.first()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut mark_at): (i64, Option<usize>) = (0, None);
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
                b'.' | b',' if mark_at.is_none() => mark_at = Some(at),
                _ => return None,
            }
        }
        let Some(at) = mark_at else { return Some(Self::Certain(digits as f64, None)) };
        let (decimals, mark) = (bytes.len() - at - 1, DecimalMark::of(char::from(bytes[at])));
        let decimal = digits as f64 / POWERS[decimals];
        Some(match decimals == 3 && at <= 3 && bytes[0] != b'0' {
            true => Self::Doubtful { mark, decimal, grouped: digits as f64 },
            false => Self::Certain(decimal, Some(mark)),
        })
    }

    pub fn parse(text: &str) -> Result<Self, NumberError> {
        match Self::read(text.trim()) {
            Some(Self::Certain(value, _)) if !value.is_finite() => Err(NumberError::NotFinite(text.to_owned())),
            Some(numeral) => Ok(numeral),
            None => Err(NumberError::NotANumber(text.to_owned())),
        }
    }

    fn read(text: &str) -> Option<Self> {
        let (sign, body) = match text.strip_prefix(['-', '−', '–']) {
            Some(rest) => (-1.0, rest),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        if !body.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | ',')) {
            return None;
        }
        if body.bytes().all(|byte| byte.is_ascii_digit()) {
            return Some(Self::Certain(sign * body.parse::<f64>().ok()?, None));
        }
        let (digits, exponent) = body.split_at(body.find(['e', 'E']).unwrap_or(body.len()));
        let value = |whole: &str, fraction: &str| -> Option<f64> {
            let is_separator = |c: char| is_group_space(c) || matches!(c, '.' | ',');
            let plain: String = whole.chars().filter(|&c| !is_separator(c)).collect();
            if plain.len() < whole.len() && !is_grouped(whole, is_separator) {
                return None;
            }
            Some(sign * format!("{plain}.{fraction}{exponent}").parse::<f64>().ok()?)
        };
        let Some(at) = digits.rfind(['.', ',']) else {
            return Some(Self::Certain(value(digits, "")?, None));
        };
        let (whole, fraction) = (&digits[..at], &digits[at + 1..]);
        let last = char::from(digits.as_bytes()[at]);
        let mark = DecimalMark::of(last);
        if whole.contains(last) {
            let unmixed = digits.chars().all(|c| c == last || c.is_ascii_digit());
            return unmixed.then_some(Self::Certain(value(digits, "")?, Some(mark.other())));
        }
        let is_plain = whole.bytes().all(|byte| byte.is_ascii_digit());
        let decimal = if is_plain && last == '.' { sign * body.parse::<f64>().ok()? } else { value(whole, fraction)? };
        let could_be_grouped =
            exponent.is_empty() && is_plain && fraction.len() == 3 && is_grouped(digits, |c| c == last);
        Some(match could_be_grouped {
            true => Self::Doubtful { mark, decimal, grouped: value(digits, "")? },
            false => Self::Certain(decimal, Some(mark)),
        })
    }

    #[inline]
    fn resolve(self, text: &str, known: Option<DecimalMark>) -> Result<f64, NumberError> {
        match (self, known) {
            (Self::Certain(value, _), _) => Ok(value),
            (Self::Doubtful { mark, decimal, grouped }, Some(known)) => {
                Ok(if mark == known { decimal } else { grouped })
            }
            (Self::Doubtful { decimal, grouped, .. }, None) => {
                Err(NumberError::Ambiguous { text: text.to_owned(), decimal, grouped })
            }
        }
    }
}

impl Unit {
    /// Reads a quantity that is in this unit unless it names another.
    pub fn read<Q: Quantity>(self, text: &str, mark: Option<DecimalMark>) -> Result<Q, NumberError> {
        self.read_si(Q::MEASURE, text, mark).map(Q::from_si)
    }

    /// The same, where the kind of quantity is known only at run time.
    pub fn read_si(self, measure: Measure, text: &str, mark: Option<DecimalMark>) -> Result<f64, NumberError> {
        if text.chars().any(|c| narrowed(c) != c) {
            return self.read_si(measure, &text.chars().map(narrowed).collect::<String>(), mark);
        }
        if measure.units().contains(&Self::Foot)
            && let Some(inches) = feet_and_inches(text)
        {
            return Ok(measure.storable(Self::Inch.to_si(inches)));
        }
        let (number, suffix) = split_unit(text);
        let numeral = Numeral::parse(number).map_err(|error| match error {
            NumberError::NotANumber(_) => NumberError::NotANumber(text.trim().to_owned()),
            other => other,
        })?;
        let value = numeral.resolve(number, mark)?;
        let unit = match (suffix, measure.unit_named(suffix), measure) {
            ("", _, _) => self,
            (_, Some(Self::One), _) => return Err(NumberError::NotANumber(text.trim().to_owned())),
            (_, Some(unit), _) => unit,
            ("%", None, Measure::Ratio) => Self::Percent,
            (_, None, Measure::Ratio) => return Err(NumberError::NeedlessUnit(suffix.to_owned())),
            (_, None, measure) => return Err(NumberError::UnknownUnit { text: suffix.to_owned(), measure }),
        };
        Ok(measure.storable(unit.to_si(value)))
    }

    /// Reads what a user typed. The program shows decimal points, so only a comma can be in doubt.
    pub fn read_typed<Q: Quantity>(self, text: &str) -> Result<Q, NumberError> {
        self.read_typed_si(Q::MEASURE, text).map(Q::from_si)
    }

    pub fn read_typed_si(self, measure: Measure, text: &str) -> Result<f64, NumberError> {
        let mark = if text.contains(',') { None } else { Some(DecimalMark::Point) };
        self.read_si(measure, text, mark)
    }
}

impl Measure {
    /// The unit that a typed value carries, as in `8 in` or `10'-6"`.
    pub fn unit_in(self, text: &str) -> Option<Unit> {
        feet_and_inches(text).map(|_| Unit::Inch).or_else(|| self.unit_named(split_unit(text).1))
    }
}

impl Units {
    pub fn read<Q: Quantity>(self, text: &str) -> Result<Q, NumberError> {
        self.unit(Q::MEASURE).read_typed(text)
    }
}

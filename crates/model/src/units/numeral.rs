//! Numbers as people type them: with either decimal mark, and perhaps with their thousands grouped.

use super::Measure;

const MARKS: [char; 2] = ['.', ','];
/// The hyphen, the minus sign and the en dash.
pub(super) const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// Why a text could not be read as a number or a quantity.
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

/// A number as it was written. Its value may depend on which decimal mark the writer uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numeral {
    /// The value, and the decimal mark that its spelling proves, if it proves any.
    Certain(f64, Option<DecimalMark>),
    /// A number such as `1,250`. Its value is `decimal` if `mark` is the decimal mark, and otherwise `grouped`.
    Ambiguous { mark: DecimalMark, decimal: f64, grouped: f64 },
}

impl Numeral {
    pub fn parse(text: &str) -> Result<Self, NumberError> {
        match Self::read(text.trim()) {
            Some(Self::Certain(value, _)) if !value.is_finite() => Err(NumberError::NotFinite(text.to_owned())),
            Some(numeral) => Ok(numeral),
            None => Err(NumberError::NotANumber(text.to_owned())),
        }
    }

    fn read(text: &str) -> Option<Self> {
        let (sign, unsigned) = match text.strip_prefix(MINUS_SIGNS) {
            Some(rest) => (-1.0, rest),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        if !unsigned.starts_with(|letter: char| letter.is_ascii_digit() || MARKS.contains(&letter)) {
            return None;
        }

        let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
        let Some((whole, fraction)) = digits.rsplit_once(MARKS) else {
            return Some(Self::Certain(sign * value_of(digits, "", exponent)?, None));
        };
        let symbol = char::from(digits.as_bytes()[whole.len()]);
        let mark = if symbol == ',' { DecimalMark::Comma } else { DecimalMark::Point };

        // A mark that appears twice groups thousands, which proves that the other mark is the decimal mark.
        if whole.contains(symbol) {
            if !digits.chars().all(|letter| letter == symbol || letter.is_ascii_digit()) {
                return None;
            }
            return Some(Self::Certain(sign * value_of(digits, "", exponent)?, Some(mark.other())));
        }

        let decimal = sign * value_of(whole, fraction, exponent)?;
        let may_group_thousands = fraction.len() == 3
            && exponent.is_empty()
            && whole.bytes().all(|byte| byte.is_ascii_digit())
            && is_grouped(digits, |letter| letter == symbol);
        if may_group_thousands {
            Some(Self::Ambiguous { mark, decimal, grouped: sign * value_of(digits, "", "")? })
        } else {
            Some(Self::Certain(decimal, Some(mark)))
        }
    }

    /// The value for a writer whose decimal mark is `known_mark`. `text` is the number as written, for the error.
    pub(super) fn value(self, text: &str, known_mark: Option<DecimalMark>) -> Result<f64, NumberError> {
        match self {
            Self::Certain(value, _) => Ok(value),
            Self::Ambiguous { mark, decimal, grouped } => match known_mark {
                Some(known_mark) if known_mark == mark => Ok(decimal),
                Some(_) => Ok(grouped),
                None => Err(NumberError::Ambiguous { text: text.to_owned(), decimal, grouped }),
            },
        }
    }
}

/// Spaces and apostrophes can only group thousands. They are never decimal marks.
pub(super) fn is_group_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\'' | '’')
}

/// The number with these three parts. Any separators in `whole` must stand between proper groups of thousands.
fn value_of(whole: &str, fraction: &str, exponent: &str) -> Option<f64> {
    let is_separator = |letter: char| is_group_space(letter) || MARKS.contains(&letter);
    let mut plain = String::with_capacity(whole.len() + fraction.len() + exponent.len() + 1);
    plain.extend(whole.chars().filter(|&letter| !is_separator(letter)));
    if plain.len() < whole.len() && !is_grouped(whole, is_separator) {
        return None;
    }

    plain.push('.');
    plain.push_str(fraction);
    plain.push_str(exponent);
    plain.parse().ok()
}

/// Whether `whole` is in groups of three digits. The groups before the last may have two, as they do in India.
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

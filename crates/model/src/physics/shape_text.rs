//! A duct's size as text: how it is shown, and the many ways in which people write it.

use super::shape::Shape;
use crate::units::{Measure, Size, UnitSystem, split_unit, trimmed};

/// The signs for a diameter, with the Greek and Cyrillic letters that people type in their place.
const DIAMETER_SIGNS: [char; 9] = ['Ø', 'ø', '⌀', '∅', 'Φ', 'φ', 'ϕ', 'Ф', 'ф'];
const DIAMETER_PREFIXES: [&str; 5] = ["DN", "dn", "NW", "D", "d"];
/// The last two are Cyrillic letters.
const TIMES_SIGNS: [char; 6] = ['x', 'X', '×', '*', 'х', 'Х'];

impl Shape {
    /// The size without its unit, such as "500×300", "Ø200" or "oval 500×200".
    pub fn label(self, units: UnitSystem) -> String {
        let side = |size: Size| trimmed(units.value(size), 4);
        match self {
            Self::Round { diameter } => format!("Ø{}", side(diameter)),
            Self::Rectangular { width, height } => format!("{}×{}", side(width), side(height)),
            Self::Oval { width, height } => format!("oval {}×{}", side(width), side(height)),
        }
    }

    /// The size with its unit.
    pub fn show(self, units: UnitSystem) -> String {
        units.unit(Measure::Size).with_symbol(&self.label(units))
    }

    /// Reads "500x300", "Ø200", "oval 500x200" or "20 × 12 in". `read_side` reads the diameter, or each side.
    pub fn read<E>(text: &str, read_side: impl Fn(&str) -> Result<Size, E>) -> Result<Self, E> {
        let after_oval = strip_word_oval(text);
        let (width, height) = match Self::sides(after_oval.unwrap_or(text)) {
            (diameter, None) => return Ok(Self::Round { diameter: read_side(diameter)? }),
            (width, Some(height)) => (width, height),
        };

        // A unit behind the height holds for the width too.
        let (_, width_unit) = split_unit(width);
        let (_, height_unit) = split_unit(height);
        let width = if width_unit.is_empty() && !height_unit.is_empty() {
            read_side(&format!("{width} {height_unit}"))?
        } else {
            read_side(width)?
        };
        let height = read_side(height)?;

        if after_oval.is_some() || split_revit_oval(text).is_some() {
            Ok(Self::Oval { width, height })
        } else {
            Ok(Self::Rectangular { width, height })
        }
    }

    /// Splits a size into the text of its diameter, or the texts of its width and its height.
    pub fn sides(text: &str) -> (&str, Option<&str>) {
        let two_sides =
            text.split_once(TIMES_SIGNS).or_else(|| split_revit_oval(text)).or_else(|| split_at_slash(text));
        if let Some((width, height)) = two_sides {
            return (width.trim(), Some(strip_equivalent_diameter(height).trim()));
        }

        let diameter = text.trim().trim_matches(DIAMETER_SIGNS);
        let after_prefix = DIAMETER_PREFIXES.into_iter().find_map(|prefix| diameter.strip_prefix(prefix));
        (after_prefix.unwrap_or(diameter).trim(), None)
    }
}

/// The rest of a size that starts or ends with "oval".
fn strip_word_oval(text: &str) -> Option<&str> {
    let text = text.trim();
    ["oval", "Oval", "OVAL"].into_iter().find_map(|word| text.strip_prefix(word).or(text.strip_suffix(word)))
}

/// Revit writes a flat oval as `12"/8"`.
fn split_revit_oval(text: &str) -> Option<(&str, &str)> {
    let mut splits = text.match_indices('/').map(|(index, _)| (&text[..index], &text[index + 1..]));
    splits.find(|(width, _)| width.trim_end().ends_with(['"', '″', '”']))
}

/// A slash separates two sides in 300/200, but not in the fraction 1/2. Each side needs three digits.
fn split_at_slash(text: &str) -> Option<(&str, &str)> {
    let is_side = |side: &str| side.trim().bytes().take_while(u8::is_ascii_digit).count() >= 3;
    text.split_once('/').filter(|&(width, height)| is_side(width) && is_side(height))
}

/// An equivalent diameter may follow the height in brackets, as in "500x300 (420)".
fn strip_equivalent_diameter(height: &str) -> &str {
    if let Some((side, rest)) = height.split_once('(')
        && let Some(diameter) = rest.trim_end().strip_suffix(')')
        && diameter.parse::<f64>().is_ok()
    {
        return side;
    }
    height
}

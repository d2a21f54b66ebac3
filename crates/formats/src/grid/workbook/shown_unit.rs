//! The unit that a cell shows after its number. It overrides the unit of the cell's column.

use airsplit_model::units::{Measure, Unit};

/// The unit in one of Excel's number formats, such as `0%` or `0.0 "L/s"`.
pub fn of_number_format(format: &str) -> Option<Unit> {
    let format = format.replace("General", "0");
    let mut codes = format.chars();
    let mut after_digits = String::new();
    let mut is_quoted = false;
    let mut is_in_thousands = false;

    while let Some(code) = codes.next() {
        match code {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => after_digits.push(code),
            // The formats of negative numbers and of text follow.
            ';' => break,
            '\\' => after_digits.extend(codes.by_ref().take(1)),
            // These codes only pad the cell with the next character.
            '_' | '*' => {
                codes.next();
            }
            '%' => return Some(Unit::Percent),
            '0' | '#' | '?' => {
                after_digits.clear();
                is_in_thousands = false;
            }
            ',' if after_digits.is_empty() => is_in_thousands = true,
            _ => after_digits.push(code),
        }
    }

    let shown = named(&after_digits.replace('$', ""))?;
    if is_in_thousands { thousandth(shown) } else { Some(shown) }
}

/// The unit with this symbol, among those that a cell may show.
pub fn named(text: &str) -> Option<Unit> {
    let symbol = text.trim_end_matches(['Ø', 'ø', '⌀']);
    [Measure::Length, Measure::Flow, Measure::Pressure].into_iter().find_map(|measure| measure.unit_named(symbol))
}

/// The unit of a stored number that is divided by 1000 and then shown in the unit `shown`.
pub fn thousandth(shown: Unit) -> Option<Unit> {
    match shown {
        Unit::Metre => Some(Unit::Millimetre),
        Unit::Kilopascal => Some(Unit::Pascal),
        Unit::CubicMetrePerSecond => Some(Unit::LitrePerSecond),
        Unit::CubicMetrePerMinute => Some(Unit::LitrePerMinute),
        _ => None,
    }
}

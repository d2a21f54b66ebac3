//! What the words of a fan file mean: its headings, and the air that it was measured in.

use crate::physics::fan::PressureKind;
use crate::units::{Density, Measure, Numeral, Quantity, Unit, split_unit};

/// What a fan file's columns hold.
pub const ROLES: [Measure; 3] = [Measure::Flow, Measure::Pressure, Measure::Power];

const FLOW_WORDS: [&str; 8] = ["flow", "airflow", "flowrate", "volume", "capacity", "q", "qv", "v"];
const PRESSURE_WORDS: [&str; 5] = ["pressure", "p", "dp", "δp", "head"];
const STATIC_WORDS: [&str; 10] = ["ps", "sp", "esp", "fsp", "tsp", "pst", "psf", "pfs", "dps", "δps"];
const TOTAL_WORDS: [&str; 6] = ["pt", "tp", "ftp", "ptot", "dpt", "δpt"];
/// These may stand in a heading without being a unit.
const FILLERS: [&str; 8] = ["air", "rate", "fan", "external", "rise", "static", "total", "of"];

/// A number, with or without a unit that suits a fan.
pub fn is_value(text: &str) -> bool {
    let (number, unit) = split_unit(text);
    let suits: bool = matches!(unit, "" | "%") || ROLES.iter().any(|measure| measure.unit_named(unit).is_some());
    suits && !number.ends_with(',') && Numeral::parse(number).is_ok()
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// What the text says of the kind of pressure, if it names one kind only.
pub fn kind_named(text: &str) -> Option<PressureKind> {
    let words: Vec<String> = words(text);
    let names = |stems: &[&str], short: &[&str]| {
        words.iter().any(|word| short.contains(&word.as_str()) || stems.iter().any(|stem| word.contains(stem)))
    };
    match (
        names(&["stati", "estáti", "стат"], &STATIC_WORDS) || names(&[], &["stat", "pstat"]),
        names(&["total", "gesamt", "полн"], &TOTAL_WORDS),
    ) {
        // "Total static pressure" is static.
        (true, is_total) if !is_total || words.windows(2).any(|pair| pair == ["total", "static"]) => {
            Some(PressureKind::Static)
        }
        (false, true) => Some(PressureKind::Total),
        _ => None,
    }
}

/// The unit in a heading's brackets, or else at its end.
fn unit_of(measure: Measure, heading: &str) -> Option<Unit> {
    let bracketed = heading.match_indices(['(', '[']).next().map(|(at, _)| &heading[at + 1..]);
    let unit: Unit = match bracketed {
        Some(rest) => rest
            .split([')', ']'])
            .find_map(|part| measure.unit_named(part))
            .or_else(|| measure.unit_named(&heading[..heading.len() - rest.len()]))?,
        None => measure.unit_ending(heading)?,
    };
    // "cm wg" ends as an inch of water may.
    let lower: String = heading.to_lowercase();
    (unit != Unit::InchOfWater || ["in", "iw", "\""].iter().any(|sign| lower.contains(sign))).then_some(unit)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role {
    pub measure: Measure,
    /// None where the heading names none.
    pub unit: Option<Unit>,
}

impl Role {
    /// None unless the unit is known, or the heading is a name with nothing in it that could be a unit.
    pub fn of(heading: &str) -> Option<Self> {
        let words: Vec<String> = words(heading);
        if words.iter().any(|word| word.starts_with("dyn") || ["velocity", "pd", "vp"].contains(&word.as_str())) {
            return None;
        }
        let by_unit =
            ROLES.into_iter().find_map(|measure| Some(Self { measure, unit: Some(unit_of(measure, heading)?) }));
        let is_named = |lists: &[&[&str]]| {
            let is_own = |word: &String| lists.iter().any(|list| list.contains(&word.as_str()));
            words.iter().any(is_own) && words.iter().all(|word| is_own(word) || FILLERS.contains(&word.as_str()))
        };
        let names: [(Measure, &[&[&str]]); 2] = [
            (Measure::Flow, &[&FLOW_WORDS]),
            (Measure::Pressure, &[&PRESSURE_WORDS, &STATIC_WORDS, &TOTAL_WORDS, &["static", "total"]]),
        ];
        let by_name = names.into_iter().find(|(_, lists)| is_named(lists)).map(|(measure, _)| measure);
        by_unit.or(by_name.map(|measure| Self { measure, unit: None }))
    }
}

/// Whether prose names a unit of flow or pressure other than these.
pub fn names_other_unit(text: &str, usual: [Unit; 2]) -> bool {
    let words: Vec<&str> = text.split(|c: char| c.is_whitespace() || ",;:()[]".contains(c)).collect();
    let phrases = (1..=3).flat_map(|count| words.windows(count)).map(<[&str]>::concat);
    let mut units =
        phrases.flat_map(|phrase| [Measure::Flow, Measure::Pressure].map(|it| it.unit_named(&phrase))).flatten();
    units.any(|unit| !usual.contains(&unit))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StatedDensity {
    Is(Density),
    /// The line speaks of density, but no single number in it can be one.
    Unclear,
}

pub fn density_in(line: &str) -> Option<StatedDensity> {
    let plain: String = line.to_lowercase().replace([' ', '·'], "");
    let has = |signs: &[&str]| signs.iter().any(|sign| plain.contains(sign));
    let unit: Unit = if has(&["lb/ft", "lbm/ft"]) {
        Unit::PoundPerCubicFoot
    } else if has(&["kg/m", "kgm", "кг/м", "density", "dichte", "ρ="]) {
        Unit::KilogramPerCubicMetre
    } else {
        return None;
    };
    let numbers = line.split(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ',')));
    let numbers = numbers
        .filter_map(|number| number.trim_matches(',').trim_end_matches('.').replace(',', ".").parse::<f64>().ok());
    let likely: Vec<Density> =
        numbers.map(|it| Density::of(it, unit)).filter(|it| (0.3..1.7).contains(&it.0)).collect();
    match likely[..] {
        [density] => Some(StatedDensity::Is(density)),
        [] if plain.contains("standard") => None,
        _ => Some(StatedDensity::Unclear),
    }
}

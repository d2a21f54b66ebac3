//! What the words of a fan file mean: its headings, and the air that it was measured in.

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Density, Measure, Numeral, Quantity, Unit, narrowed, split_unit};

use crate::text::is_error;

/// What a fan file's columns hold.
pub const ROLES: [Measure; 3] = [Measure::Flow, Measure::Pressure, Measure::Power];

const FLOW_WORDS: &[&str] =
    &["flow", "airflow", "flowrate", "volume", "capacity", "q", "qv", "v", "volumenstrom", "расход"];
const PRESSURE_WORDS: &[&str] = &["pressure", "p", "dp", "δp", "head", "druck", "давление"];
const STATIC_WORDS: &[&str] = &[
    "ps", "sp", "esp", "fsp", "tsp", "pst", "psf", "pfs", "dps", "δps", "dpst", "δpst", "stat", "pstat", "dpstat",
    "δpstat",
];
const TOTAL_WORDS: &[&str] = &["pt", "tp", "ftp", "ptot", "dpt", "δpt"];
/// How "static", "total" and "pressure" start in the languages of most catalogues.
const STATIC_STEMS: &[&str] = &["static", "statisc", "statiq", "statisk", "statycz", "estátic", "estatic", "стат"];
const TOTAL_STEMS: &[&str] = &["total", "gesamt", "полн"];
const PRESSURE_STEMS: &[&str] = &["pres", "druck", "давл"];
/// These may stand in a heading without being a unit.
const FILLERS: [&str; 8] = ["air", "rate", "fan", "external", "rise", "static", "total", "of"];

/// A number, with or without a unit that suits a fan, or the error that stands in its place.
pub fn is_value(text: &str) -> bool {
    let (number, unit) = split_unit(text);
    let suits = matches!(unit, "" | "%") || ROLES.iter().any(|measure| measure.unit_named(unit).is_some());
    (suits && !number.ends_with(',') && Numeral::parse(number).is_ok()) || is_error(text)
}

pub fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// What a heading says of the kind of pressure, if it names one kind only.
pub fn kind_named(text: &str) -> Option<PressureKind> {
    let asides = ["anti-static", "anti static", "static efficiency", "total efficiency", "sp-"];
    let text: &str = &asides.into_iter().fold(text.to_lowercase(), |text, aside| text.replace(aside, " "));
    // "S.P." and "p_s" are one word each.
    let words = [words(text), words(&text.replace('∆', "δ").replace(['.', '_'], ""))].concat();
    let names = |stems: &[&str], short: &[&str]| {
        words.iter().any(|word| short.contains(&word.as_str()) || stems.iter().any(|stem| word.starts_with(stem)))
    };
    match (names(STATIC_STEMS, STATIC_WORDS), names(TOTAL_STEMS, TOTAL_WORDS)) {
        // "Total static pressure" is static.
        (true, is_total)
            if !is_total
                || words
                    .windows(2)
                    .any(|pair| pair[1] == "static" && ["total", "external"].contains(&pair[0].as_str())) =>
        {
            Some(PressureKind::Static)
        }
        (false, true) => Some(PressureKind::Total),
        _ => None,
    }
}

pub fn speaks_of_pressure(text: &str) -> bool {
    let lower = text.to_lowercase();
    PRESSURE_STEMS.iter().any(|stem| lower.contains(stem)) || !Measure::Pressure.units_mentioned(text).is_empty()
}

/// The kinds of pressure that titles and footnotes name.
pub fn kinds_mentioned(prose: &str) -> Vec<PressureKind> {
    let is_about_the_curve = |clause: &&str| {
        Role::of(clause).is_some() || speaks_of_pressure(clause) || words(clause).iter().any(|word| word == "curve")
    };

    prose.split(['\n', ';', ',']).filter(is_about_the_curve).filter_map(kind_named).collect()
}

/// As in "Flow ×100 (cfm)".
fn has_multiplier(words: &[String]) -> bool {
    let is_power_of_ten = |word: &str| {
        word.trim_matches('x').strip_prefix("10").is_some_and(|rest| rest.chars().all(|c| "0²³".contains(c)))
    };
    let is_speed = words.iter().any(|word| ["rpm", "speed", "at"].contains(&word.as_str()));
    words
        .iter()
        .any(|word| word.starts_with("thousand") || (is_power_of_ten(word) && (!is_speed || word.contains('x'))))
}

/// The unit in a heading's brackets, or else at its end.
fn unit_of(measure: Measure, heading: &str) -> Option<Unit> {
    let bracketed = heading.match_indices(['(', '[']).next().map(|(at, _)| &heading[at + 1..]);
    let unit = match bracketed {
        Some(rest) => rest
            .split([')', ']'])
            .find_map(|part| measure.unit_named(part))
            .or_else(|| measure.unit_named(&heading[..heading.len() - rest.len()]))?,
        None => measure.unit_ending(heading)?,
    };
    // "cm wg" ends as an inch of water may.
    let is_inches = ["in", "iw", "\""].iter().any(|sign| heading.to_lowercase().contains(sign))
        && !words(heading).iter().any(|word| ["m", "cm", "ft", "feet"].contains(&word.as_str()));
    (unit != Unit::InchOfWater || is_inches).then_some(unit)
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
        let heading: &str = &heading.chars().map(narrowed).collect::<String>();
        let words: Vec<String> = words(heading);
        if has_multiplier(&words)
            || words.iter().any(|word| word.starts_with("dyn") || ["velocity", "pd", "vp"].contains(&word.as_str()))
        {
            return None;
        }
        let by_unit =
            ROLES.into_iter().find_map(|measure| Some(Self { measure, unit: Some(unit_of(measure, heading)?) }));
        let is_named = |lists: &[&[&str]]| {
            let is_own = |word: &String| lists.iter().any(|list| list.contains(&word.as_str()));
            words.iter().any(is_own) && words.iter().all(|word| is_own(word) || FILLERS.contains(&word.as_str()))
        };
        let names: [(Measure, &[&[&str]]); 2] = [
            (Measure::Flow, &[FLOW_WORDS]),
            (Measure::Pressure, &[PRESSURE_WORDS, STATIC_WORDS, TOTAL_WORDS, &["static", "total"]]),
        ];
        let by_name = names.into_iter().find(|(_, lists)| is_named(lists)).map(|(measure, _)| measure);
        let is_horsepower = words.iter().any(|word| word == "horsepower");
        let by_unit =
            by_unit.or(is_horsepower.then_some(Self { measure: Measure::Power, unit: Some(Unit::Horsepower) }));
        by_unit.or(by_name.map(|measure| Self { measure, unit: None }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StatedDensity {
    Is(Density),
    /// The line speaks of density, but no single number in it can be one.
    Unclear,
}

pub fn density_in(line: &str) -> Option<StatedDensity> {
    let plain = line.to_lowercase().replace([' ', '·'], "");
    let has = |signs: &[&str]| signs.iter().any(|sign| plain.contains(sign));
    let unit = if has(&["lb/ft", "lbm/ft"]) {
        Unit::PoundPerCubicFoot
    } else if has(&["kg/m3", "kg/m³", "kg/m^3", "kgm-3", "kgm⁻³", "kgm3", "кг/м", "density", "dichte", "ρ=", "rho="])
    {
        Unit::KilogramPerCubicMetre
    } else {
        return None;
    };
    // Other numbers may share the line, but one right before the unit is the density.
    let lower = line.to_lowercase();
    let before_unit = ["kg/m", "lb/ft"].iter().find_map(|sign| lower[..lower.find(sign)?].split_whitespace().last());
    let line = before_unit.filter(|word| word.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(line);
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

//! What the headings and the titles of a fan file mean.

use airsplit_model::physics::fan::PressureKind;
use airsplit_model::units::{Measure, Numeral, Unit, split_unit, to_half_width};

use crate::text::is_formula_error;

/// What a fan file's columns measure.
pub const FAN_MEASURES: [Measure; 3] = [Measure::Flow, Measure::Pressure, Measure::Power];

const FLOW_WORDS: &[&str] =
    &["flow", "airflow", "flowrate", "volume", "capacity", "q", "qv", "v", "volumenstrom", "расход"];
const PRESSURE_WORDS: &[&str] = &["pressure", "p", "dp", "δp", "head", "druck", "давление", "static", "total"];
const STATIC_SYMBOLS: &[&str] = &[
    "ps", "sp", "esp", "fsp", "tsp", "pst", "psf", "pfs", "dps", "δps", "dpst", "δpst", "stat", "pstat", "dpstat",
    "δpstat",
];
const TOTAL_SYMBOLS: &[&str] = &["pt", "tp", "ftp", "ptot", "dpt", "δpt"];
/// These words may stand in a heading without being a unit.
const FILLERS: &[&str] = &["air", "rate", "fan", "external", "rise", "static", "total", "of"];
/// These phrases do not speak of a kind of pressure.
const FALSE_FRIENDS: [&str; 5] = ["anti-static", "anti static", "static efficiency", "total efficiency", "sp-"];

// How "static", "total" and "pressure" start in the languages of most catalogues.
const STATIC_STEMS: &[&str] = &["static", "statisc", "statiq", "statisk", "statycz", "estátic", "estatic", "стат"];
const TOTAL_STEMS: &[&str] = &["total", "gesamt", "полн"];
const PRESSURE_STEMS: &[&str] = &["pres", "druck", "давл"];

/// The words of a text, in small letters.
pub struct HeadingWords(Vec<String>);

impl HeadingWords {
    pub fn of(text: &str) -> Self {
        let words = text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
        Self(words.map(str::to_lowercase).collect())
    }

    pub fn has_any(&self, words: &[&str]) -> bool {
        self.0.iter().any(|word| words.contains(&word.as_str()))
    }

    /// Whether a word starts with one of these stems.
    pub fn has_stem(&self, stems: &[&str]) -> bool {
        self.0.iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)))
    }

    /// Whether there is one of these names, and besides such names only fillers.
    fn are_only(&self, names: &[&str]) -> bool {
        self.has_any(names)
            && self.0.iter().all(|word| names.contains(&word.as_str()) || FILLERS.contains(&word.as_str()))
    }

    /// Whether a heading scales its numbers, as "Flow ×100 (cfm)" does. In "At 1000 rpm" the number is a speed.
    fn has_multiplier(&self) -> bool {
        let is_power_of_ten = |word: &str| {
            let after_ten = word.trim_matches('x').strip_prefix("10");
            after_ten.is_some_and(|rest| rest.chars().all(|digit| "0²³".contains(digit)))
        };
        let speaks_of_speed = self.has_any(&["rpm", "speed", "at"]);
        self.has_stem(&["thousand"])
            || self.0.iter().any(|word| is_power_of_ten(word) && (!speaks_of_speed || word.contains('x')))
    }
}

/// Whether a cell holds a number, bare or with a unit that suits a fan, or a formula's error in place of a number.
pub fn is_value(text: &str) -> bool {
    let (number, unit) = split_unit(text);
    let is_fan_unit = matches!(unit, "" | "%") || FAN_MEASURES.iter().any(|measure| measure.unit_named(unit).is_some());
    (is_fan_unit && !number.ends_with(',') && Numeral::parse(number).is_ok()) || is_formula_error(text)
}

/// The kind of pressure that a text names, if it names one kind only.
pub fn pressure_kind_named(text: &str) -> Option<PressureKind> {
    let mut text = text.to_lowercase();
    for phrase in FALSE_FRIENDS {
        text = text.replace(phrase, " ");
    }
    // The text is read a second time without its dots and underscores, since "S.P." and "p_s" are one symbol each.
    let words = HeadingWords::of(&format!("{text} {}", text.replace('∆', "δ").replace(['.', '_'], "")));

    let says_static = words.has_stem(STATIC_STEMS) || words.has_any(STATIC_SYMBOLS);
    let says_total = words.has_stem(TOTAL_STEMS) || words.has_any(TOTAL_SYMBOLS);
    // "Total static pressure" is static.
    let says_total_static =
        words.0.windows(2).any(|pair| matches!(pair[0].as_str(), "total" | "external") && pair[1] == "static");
    match (says_static, says_total) {
        (true, false) => Some(PressureKind::Static),
        (true, true) if says_total_static => Some(PressureKind::Static),
        (false, true) => Some(PressureKind::Total),
        _ => None,
    }
}

pub fn speaks_of_pressure(text: &str) -> bool {
    let lower = text.to_lowercase();
    PRESSURE_STEMS.iter().any(|stem| lower.contains(stem)) || !Measure::Pressure.units_mentioned(text).is_empty()
}

/// The clauses of titles and footnotes.
pub fn clauses(prose: &str) -> impl Iterator<Item = &str> {
    prose.split(['\n', ';', ','])
}

/// The kinds of pressure that titles and footnotes name.
pub fn pressure_kinds_mentioned(prose: &str) -> Vec<PressureKind> {
    let is_about_the_curve = |clause: &str| {
        HeadedQuantity::of(clause).is_some()
            || speaks_of_pressure(clause)
            || HeadingWords::of(clause).has_any(&["curve"])
    };
    clauses(prose).filter(|clause| is_about_the_curve(clause)).filter_map(pressure_kind_named).collect()
}

/// The unit in a heading's brackets, or else at its end.
fn unit_in_heading(measure: Measure, heading: &str) -> Option<Unit> {
    let unit = match heading.find(['(', '[']) {
        Some(bracket) => {
            let (before, after) = heading.split_at(bracket + 1);
            let in_brackets = after.split([')', ']']).find_map(|part| measure.unit_named(part));
            in_brackets.or_else(|| measure.unit_named(before))?
        }
        None => measure.unit_ending(heading)?,
    };
    if unit != Unit::InchOfWater {
        return Some(unit);
    }

    // "cm wg" ends as an inch of water may end.
    let names_inches = ["in", "iw", "\""].iter().any(|sign| heading.to_lowercase().contains(sign));
    let names_other_length = HeadingWords::of(heading).has_any(&["m", "cm", "ft", "feet"]);
    if names_inches && !names_other_length { Some(unit) } else { None }
}

/// What a heading says that its column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeadedQuantity {
    pub measure: Measure,
    /// None where the heading names no unit.
    pub unit: Option<Unit>,
}

impl HeadedQuantity {
    /// None unless the heading has a known unit, or is a known name with nothing in it that could be a unit.
    pub fn of(heading: &str) -> Option<Self> {
        let heading: String = heading.chars().map(to_half_width).collect();
        let words = HeadingWords::of(&heading);
        let is_velocity_pressure = words.has_stem(&["dyn"]) || words.has_any(&["velocity", "pd", "vp"]);
        if is_velocity_pressure || words.has_multiplier() {
            return None;
        }

        for measure in FAN_MEASURES {
            if let Some(unit) = unit_in_heading(measure, &heading) {
                return Some(Self { measure, unit: Some(unit) });
            }
        }
        if words.has_any(&["horsepower"]) {
            Some(Self { measure: Measure::Power, unit: Some(Unit::Horsepower) })
        } else if words.are_only(FLOW_WORDS) {
            Some(Self { measure: Measure::Flow, unit: None })
        } else if words.are_only(&[PRESSURE_WORDS, STATIC_SYMBOLS, TOTAL_SYMBOLS].concat()) {
            Some(Self { measure: Measure::Pressure, unit: None })
        } else {
            None
        }
    }
}

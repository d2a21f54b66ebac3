//! Which power a fan file gives: what the motor draws, or what the shaft takes.

use airsplit_model::units::Unit;

use super::heading::words;

/// How such words start in the languages of most catalogues.
const SHAFT_STEMS: &[&str] = &[
    "shaft",
    "brake",
    "absorbed",
    "impeller",
    "mechani",
    "welle",
    "leistungsbedarf",
    "arbre",
    "albero",
    "aksel",
    "axel",
    "asvermogen",
    "валу",
];
const SHAFT_WORDS: &[&str] = &["bhp", "bkw", "p2", "eje", "eixo", "asse", "wale"];
const DRAWN_STEMS: &[&str] =
    &["input", "electr", "elektr", "électr", "eléctr", "drawn", "consum", "aufnahme", "потребл"];
const DRAWN_WORDS: &[&str] = &["p1", "pe", "pel", "ped"];
const AIR_WORDS: &[&str] = &["air", "ahp", "luftleistung"];

/// In the order in which a file's columns are preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PowerKind {
    Drawn,
    /// Taken for the power drawn.
    Unnamed,
    Shaft,
}

fn named_in(text: &str) -> Option<PowerKind> {
    let words = words(text);
    let names = |stems: &[&str], whole: &[&str]| {
        words.iter().any(|word| whole.contains(&word.as_str()) || stems.iter().any(|stem| word.starts_with(stem)))
    };
    // "Shaft input power" is the shaft's, and "absorbed electrical power" the motor's.
    if names(&["shaft", "brake"], SHAFT_WORDS) {
        Some(PowerKind::Shaft)
    } else if names(DRAWN_STEMS, DRAWN_WORDS) {
        Some(PowerKind::Drawn)
    } else {
        names(SHAFT_STEMS, &[]).then_some(PowerKind::Shaft)
    }
}

impl PowerKind {
    /// By the column's heading, or else by a title or a footnote. None for the power that the air gains.
    pub fn of(heading: &str, unit: Unit, prose: &str) -> Option<Self> {
        if words(heading).iter().any(|word| AIR_WORDS.contains(&word.as_str())) {
            return None;
        }
        // A clause with a number in it gives a rating, such as the motor's, and says nothing of the column.
        let is_about_the_column = |clause: &&str| {
            ["power", "bhp", "leistung", "puissance", "мощност"].iter().any(|word| clause.to_lowercase().contains(word))
                && !clause.contains(|c: char| c.is_ascii_digit())
        };
        let mentioned = || prose.split(['\n', ';', ',']).filter(is_about_the_column).find_map(named_in);
        // Catalogues give electrical power in watts, and keep horsepower for the shaft.
        let by_unit = if unit == Unit::Horsepower { Self::Shaft } else { Self::Unnamed };
        Some(named_in(heading).or_else(mentioned).unwrap_or(by_unit))
    }
}

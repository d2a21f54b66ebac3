//! Which power a fan file gives: the power that the motor draws, or the power that the shaft takes.

use airsplit_model::units::Unit;

use super::headings::{HeadingWords, clauses};

// A stem is how a word starts in the languages of most catalogues.
const SURE_SHAFT_STEMS: &[&str] = &["shaft", "brake"];
const SURE_SHAFT_WORDS: &[&str] = &["bhp", "bkw", "p2", "eje", "eixo", "asse", "wale"];
const DRAWN_STEMS: &[&str] =
    &["input", "electr", "elektr", "électr", "eléctr", "drawn", "consum", "aufnahme", "потребл"];
const DRAWN_WORDS: &[&str] = &["p1", "pe", "pel", "ped"];
const LIKELY_SHAFT_STEMS: &[&str] = &[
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
const AIR_POWER_WORDS: &[&str] = &["air", "ahp", "luftleistung"];
const POWER_STEMS: &[&str] = &["power", "bhp", "leistung", "puissance", "мощност"];

/// Of several columns of power, the kind that comes first here is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PowerKind {
    Drawn,
    /// This is taken for the power drawn.
    Unnamed,
    Shaft,
}

impl PowerKind {
    /// The kind that a column's heading names, or else a title or a footnote. None for the power that the air gains.
    pub fn of(heading: &str, unit: Unit, prose: &str) -> Option<Self> {
        if HeadingWords::of(heading).has_any(AIR_POWER_WORDS) {
            return None;
        }
        let named = Self::named_in(heading)
            .or_else(|| clauses(prose).filter(|clause| is_about_the_column(clause)).find_map(Self::named_in));
        // Catalogues give electrical power in watts, and keep horsepower for the shaft.
        let by_unit = if unit == Unit::Horsepower { Self::Shaft } else { Self::Unnamed };
        Some(named.unwrap_or(by_unit))
    }

    /// "Shaft input power" is the shaft's, and "absorbed electrical power" is the motor's.
    fn named_in(text: &str) -> Option<Self> {
        let words = HeadingWords::of(text);
        if words.has_stem(SURE_SHAFT_STEMS) || words.has_any(SURE_SHAFT_WORDS) {
            Some(Self::Shaft)
        } else if words.has_stem(DRAWN_STEMS) || words.has_any(DRAWN_WORDS) {
            Some(Self::Drawn)
        } else if words.has_stem(LIKELY_SHAFT_STEMS) {
            Some(Self::Shaft)
        } else {
            None
        }
    }
}

/// A clause with a number in it gives a rating, such as the motor's, and says nothing of the column.
fn is_about_the_column(clause: &str) -> bool {
    let clause = clause.to_lowercase();
    POWER_STEMS.iter().any(|stem| clause.contains(stem)) && !clause.bytes().any(|byte| byte.is_ascii_digit())
}

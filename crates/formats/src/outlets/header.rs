//! What one header of a balancing report, or of a list of flows, means.
//!
//! Each list of stems here is squashed, and parted by bars. See [`mentions`] for how a stem is matched.

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Unit, to_half_width};

use crate::ReadOptions;
use crate::grid::{squashed, starts_with_digit};

/// A longer cell is prose.
const LONGEST_HEADER_BYTES: usize = 200;

const DESIGN: &str = "design|required|specified|target|soll|ausleg|проект|расчет|расчёт";
const SUPPLY: &str = "supply|zuluft|приток";
const EXTRACT: &str = "extract|exhaust|return|abluft|вытяж";
const CORRECTED: &str =
    "corrected|adjusted|calibrated|average|avg|korrigiert|mittelwert|corrig|corregid|скоррект|средн";
const UNCORRECTED: &str = "uncorr|unadjusted|uncalibrated|unkorr|нескоррект";
const MEASURED: &str =
    "final|actual|measured|reading|ist|istwert|istvolumen|gemessen|messwert|факт|измер|замер|посленаладки";
const FACTOR: &str = "hoodfactor|correctionfactor|corrfactor|calibrationfactor|multiplier|korrekturfaktor|поправочн";
const OUTLET: &str = "outlet|terminal|id|globalid|section|name|tag|mark|no|nr|diffuser|grille|auslass|durchlass|\
                      решет|решёт|воздухорасп|точка";
/// The first role whose stems a header mentions is its role, with the exceptions in [`role_of`].
const ROLES: [(ColumnRole, &str); 14] = [
    (ColumnRole::KFactor, "k|kfactor|kfaktor|kvalue|kwert|kфактор|коэффициентk"),
    (ColumnRole::Pressure, "p|dp|δp|∆p|deltap|pressure|druck|давлен|перепад"),
    (ColumnRole::Factor, FACTOR),
    (ColumnRole::Earlier, "prelim|initial|first|1st|before|asfound|vorher|erste|доналадки"),
    (ColumnRole::Corrected, CORRECTED),
    (ColumnRole::Measured, MEASURED),
    (ColumnRole::Design, DESIGN),
    (ColumnRole::Flow, SUPPLY),
    (ColumnRole::Flow, EXTRACT),
    (ColumnRole::Flow, "flow|airflow|q|qv|volumenstrom|luftmenge|расход"),
    (ColumnRole::System, "system|anlage|систем"),
    (ColumnRole::Room, "room|space|raum|помещен"),
    (ColumnRole::Rate, "rate|speed|stage|operat|stufe|betrieb|режим"),
    (ColumnRole::Outlet, OUTLET),
];
/// These mark columns of numbers that are no flows, whatever else their headers say.
const NO_FLOWS: &str = "%|percent|pct|prozent|deviation|abweich|отклон|невязка|velocity|fpm|geschwind|скорост|size|\
                        area|temp|position|setting|predicted|perperson";
/// These mark flows that only lead to the design flow or the reading, or follow from it.
const DERIVED: &str = "raw|indicated|differen|δ|∆|delta|error|varian|shortfall|excess|allow|limit|toleran|accept|\
                       uncertain|total|min|max|minimum|maximum|разниц";
/// Besides a number, these may tell one round of readings from the next.
const ROUNDS: &str = "round|test|pass|run|try|trial|second|third|last|new|after|nachher|messung";
/// These words do not name a rate.
const FILLERS: [&str; 8] = ["air", "rate", "volume", "value", "in", "at", "of", "hood"];

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    KFactor,
    Pressure,
    /// The factor by which a flow hood's readings are multiplied.
    Factor,
    /// A flow that was worked out from the readings as they were taken.
    Corrected,
    Measured,
    /// A reading from before the last settings were made.
    Earlier,
    Design,
    /// A flow of no stated kind.
    Flow,
    /// The name of the rate that each row is for.
    Rate,
    System,
    Room,
    Outlet,
}

impl ColumnRole {
    pub fn is_number(self) -> bool {
        !matches!(self, Self::Rate | Self::System | Self::Room | Self::Outlet)
    }

    pub fn may_be_reading(self) -> bool {
        matches!(self, Self::Pressure | Self::Corrected | Self::Measured | Self::Earlier | Self::Flow)
    }
}

/// A column whose header is understood.
#[derive(Clone)]
pub struct FlowColumn {
    pub index: usize,
    pub role: ColumnRole,
    /// The header as the file has it.
    pub header: String,
    pub unit: Option<Unit>,
    pub direction: Option<Direction>,
    /// The words of the header that say neither its role nor its unit, such as "Boost".
    pub rate: String,
}

impl FlowColumn {
    /// None if the header is not understood, or is of no use.
    pub fn new(index: usize, header: String, options: &ReadOptions) -> Option<Self> {
        let name: String = options.renamed(&header).unwrap_or(&header).chars().map(to_half_width).collect();
        if name.len() > LONGEST_HEADER_BYTES || holds_other_numbers(&name) {
            return None;
        }
        let role = role_of(&name)?;
        let measure = if role == ColumnRole::Pressure { Measure::Pressure } else { Measure::Flow };
        let direction = if role.is_number() { direction_named(&name) } else { None };
        Some(Self { index, role, header, unit: unit_of(measure, &name), direction, rate: rate_named(&name) })
    }

    /// Whether the column's flows only lead to the design flow or the reading, or follow from it.
    pub fn is_derived(&self) -> bool {
        mentions(&self.rate, DERIVED)
    }

    /// Whether the header names a rate, or something else that may be one.
    pub fn may_be_other_rate(&self) -> bool {
        !self.rate.is_empty() && !self.is_derived()
    }

    /// Whether the header names no rate, but at most a round of readings, by a number, a date or a word.
    pub fn is_round(&self) -> bool {
        let is_number = |word: &str| starts_with_digit(word) && !word.ends_with('%');
        self.rate.split_whitespace().all(|word| is_number(word) || mentions(word, ROUNDS))
    }

    pub fn is_final(&self) -> bool {
        self.role == ColumnRole::Measured && mentions(&self.header, "final")
    }
}

/// Whether a text has one of these stems. A stem of up to three letters must be a word of its own.
fn mentions(text: &str, stems: &str) -> bool {
    let compact = squashed(text);
    let lower = text.to_lowercase();
    let words: Vec<&str> = lower.split(|character: char| !character.is_alphanumeric() && character != '∆').collect();
    stems.split('|').any(|stem| {
        if stem.chars().count() > 3 || stem == "%" { compact.contains(stem) } else { words.contains(&stem) }
    })
}

fn unit_of(measure: Measure, header: &str) -> Option<Unit> {
    measure.unit_ending(header).or_else(|| measure.units_mentioned(header).first().copied())
}

/// Whether a column holds velocities, percentages or the like.
fn holds_other_numbers(name: &str) -> bool {
    // In "Measured 50% (l/s)" the percentage names a rate.
    let is_reading_at_rate = mentions(name, "measured|actual|gemessen") && unit_of(Measure::Flow, name).is_some();
    let checked = if is_reading_at_rate { name.replace('%', "") } else { name.to_owned() };
    mentions(&checked, NO_FLOWS) || unit_of(Measure::Velocity, name).is_some()
}

fn role_of(name: &str) -> Option<ColumnRole> {
    let by_words = ROLES.iter().find(|(_, stems)| mentions(name, stems)).map(|&(role, _)| role);
    let has_flow_unit = unit_of(Measure::Flow, name).is_some();

    // A k-factor's header may name both a flow and a pressure.
    if by_words != Some(ColumnRole::KFactor) && unit_of(Measure::Pressure, name).is_some() {
        // A design pressure is no reading.
        return if mentions(name, DESIGN) { None } else { Some(ColumnRole::Pressure) };
    }
    match by_words {
        Some(ColumnRole::Corrected) => role_of_corrected(name, has_flow_unit),
        Some(role) if role.is_number() => Some(role),
        _ if has_flow_unit => Some(ColumnRole::Flow),
        Some(role) => Some(role),
        None if mentions(name, "factor|faktor|correction|korrektur") => Some(ColumnRole::Factor),
        None if mentions(name, "trickle|boost") => Some(ColumnRole::Flow),
        None if matches!(squashed(name).as_str(), "mode" | "case") => Some(ColumnRole::Rate),
        None => None,
    }
}

/// The role of a header that has a word such as "corrected" or "adjusted".
fn role_of_corrected(name: &str, has_flow_unit: bool) -> Option<ColumnRole> {
    if mentions(name, DESIGN) {
        return Some(ColumnRole::Design);
    }
    if mentions(name, UNCORRECTED) {
        return Some(ColumnRole::Measured);
    }
    // "Adjusted by" heads no flows.
    let has_other_words = name.split_whitespace().count() > 1 && !rate_named(name).is_empty();
    if has_other_words && !has_flow_unit { None } else { Some(ColumnRole::Corrected) }
}

/// The direction that a text names, if it names just one.
pub fn direction_named(text: &str) -> Option<Direction> {
    match (mentions(text, SUPPLY), mentions(text, EXTRACT)) {
        (true, false) => Some(Direction::Supply),
        (false, true) => Some(Direction::Exhaust),
        _ => None,
    }
}

/// The words of a header that are left without its unit and the words for its role.
fn rate_named(header: &str) -> String {
    let is_separator = |character: char| !character.is_alphanumeric() && character != '%';
    let mut words: Vec<&str> = header.split(is_separator).filter(|word| !word.is_empty()).collect();

    // A unit such as "m3/h" has been split into up to three words.
    let is_unit = |text: &str| Measure::Flow.unit_named(text).is_some() || Measure::Pressure.unit_named(text).is_some();
    for length in (1..=3).rev() {
        if let Some(start) = words.windows(length).rposition(|phrase| is_unit(&phrase.concat())) {
            words.drain(start..start + length);
        }
    }

    let names_role = |word: &str| ROLES.iter().any(|(role, stems)| role.is_number() && mentions(word, stems));
    words.retain(|word| !names_role(word) && !FILLERS.contains(&word.to_lowercase().as_str()));
    words.join(" ")
}

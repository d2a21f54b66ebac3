//! Which column of a balancing report, or of a list of flows, is which.

use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Unit, narrowed, split_unit};

use crate::ReadOptions;
use crate::grid::{Grid, Merit, TITLE_ROWS, is_blank, squashed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    KFactor,
    Pressure,
    /// What a hood's readings are multiplied by.
    Factor,
    /// Worked out from the readings as they were taken.
    Corrected,
    Measured,
    /// A reading from before the last settings.
    Earlier,
    Design,
    /// A flow of no stated kind.
    Flow,
    /// Names the rate that each row is for.
    Rate,
    System,
    Room,
    Outlet,
}

impl Role {
    pub fn is_number(self) -> bool {
        !matches!(self, Self::Rate | Self::System | Self::Room | Self::Outlet)
    }

    pub fn is_reading(self) -> bool {
        matches!(self, Self::Pressure | Self::Corrected | Self::Measured | Self::Earlier | Self::Flow)
    }
}

const DESIGN: &str = "design|required|specified|target|soll|ausleg|проект|расчет|расчёт";
const SUPPLY: &str = "supply|zuluft|приток";
const EXTRACT: &str = "extract|exhaust|return|abluft|вытяж";
/// In the order in which they are tried. A stem of up to three letters must be a word of its own.
const ROLES: [(Role, &str); 14] = [
    (Role::KFactor, "k|kfactor|kfaktor|kvalue|kwert|kфактор|коэффициентk"),
    (Role::Pressure, "p|dp|δp|∆p|deltap|pressure|druck|давлен|перепад"),
    (Role::Factor, "hoodfactor|correctionfactor|corrfactor|calibrationfactor|multiplier|korrekturfaktor|поправочн"),
    (Role::Earlier, "prelim|initial|first|1st|before|asfound|vorher|erste|доналадки"),
    (Role::Corrected, "corrected|adjusted|calibrated|average|avg|korrigiert|mittelwert|corrig|corregid|скоррект|средн"),
    (
        Role::Measured,
        "final|actual|measured|reading|ist|istwert|istvolumen|gemessen|messwert|факт|измер|замер|посленаладки",
    ),
    (Role::Design, DESIGN),
    (Role::Flow, SUPPLY),
    (Role::Flow, EXTRACT),
    (Role::Flow, "flow|airflow|q|qv|volumenstrom|luftmenge|расход"),
    (Role::System, "system|anlage|систем"),
    (Role::Room, "room|space|raum|помещен"),
    (Role::Rate, "rate|speed|stage|operat|stufe|betrieb|режим"),
    (
        Role::Outlet,
        "outlet|terminal|id|globalid|section|name|tag|mark|no|nr|diffuser|grille|auslass|durchlass|решет|решёт|воздухорасп|точка",
    ),
];
/// Columns of numbers that are no flows, whatever else their headers say.
const NO_FLOWS: &str = "%|percent|pct|prozent|deviation|abweich|отклон|невязка|velocity|fpm|geschwind|скорост|size|area|temp|position|setting|predicted|perperson";
/// Flows that are no rivals to the design flow or the reading, but only lead to it or follow from it.
const DERIVED: &str = "raw|indicated|differen|δ|∆|delta|error|varian|shortfall|excess|allow|limit|toleran|accept|uncertain|total|min|max|minimum|maximum|разниц";
/// What may tell one round of readings from the next, besides a number.
const ROUNDS: &str = "round|test|pass|run|try|trial|second|third|last|new|after|nachher|messung";
const FILLERS: [&str; 8] = ["air", "rate", "volume", "value", "in", "at", "of", "hood"];

#[derive(Clone)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    /// As the file has it.
    pub header: String,
    pub unit: Option<Unit>,
    pub direction: Option<Direction>,
    /// The words of its header that say neither its role nor its unit, such as "Boost".
    pub rate: String,
}

impl Column {
    pub fn is_derived(&self) -> bool {
        mentions(&self.rate, DERIVED)
    }

    /// Whether its header names no rate, but at most a round of readings.
    pub fn is_round(&self) -> bool {
        self.rate.split_whitespace().all(|word| {
            (word.starts_with(|c: char| c.is_ascii_digit()) && !word.ends_with('%')) || mentions(word, ROUNDS)
        })
    }
}

/// If the text names just one.
pub fn direction_named(text: &str) -> Option<Direction> {
    match (mentions(text, SUPPLY), mentions(text, EXTRACT)) {
        (true, false) => Some(Direction::Supply),
        (false, true) => Some(Direction::Exhaust),
        _ => None,
    }
}

fn rate_named(header: &str) -> String {
    let is_unit = |text: &str| [Measure::Flow, Measure::Pressure].iter().any(|it| it.unit_named(text).is_some());
    let is_own = |word: &&str| {
        ROLES.iter().all(|(role, stems)| !role.is_number() || !mentions(word, stems))
            && !FILLERS.contains(&word.to_lowercase().as_str())
    };
    let mut words: Vec<&str> =
        header.split(|c: char| !c.is_alphanumeric() && c != '%').filter(|it| !it.is_empty()).collect();
    for length in (1..=3).rev() {
        if let Some(at) = words.windows(length).rposition(|phrase| is_unit(&phrase.concat())) {
            words.drain(at..at + length);
        }
    }
    words.retain(is_own);
    words.join(" ")
}

fn mentions(header: &str, stems: &str) -> bool {
    let (whole, lower) = (squashed(header), header.to_lowercase());
    let is_word = |stem: &str| lower.split(|c: char| !c.is_alphanumeric() && c != '∆').any(|word| word == stem);
    stems
        .split('|')
        .any(|stem| if stem.chars().count() > 3 || stem == "%" { whole.contains(stem) } else { is_word(stem) })
}

fn unit_of(measure: Measure, header: &str) -> Option<Unit> {
    measure.unit_ending(header).or_else(|| measure.units_mentioned(header).first().copied())
}

fn column(index: usize, header: String, options: &ReadOptions) -> Option<Column> {
    let name: &str = &options.renamed(&header).unwrap_or(&header).chars().map(narrowed).collect::<String>();
    // In "Measured 50% (l/s)" the percentage names a rate.
    let is_at_share = mentions(name, "measured|actual|gemessen") && unit_of(Measure::Flow, name).is_some();
    if name.len() > 200
        || mentions(&name.replace('%', if is_at_share { "" } else { "%" }), NO_FLOWS)
        || unit_of(Measure::Velocity, name).is_some()
    {
        return None;
    }
    let (flow, pressure) = (unit_of(Measure::Flow, name), unit_of(Measure::Pressure, name));
    let role = match ROLES.iter().find(|(_, stems)| mentions(name, stems)).map(|&(role, _)| role) {
        Some(Role::KFactor) => Role::KFactor,
        // A design pressure is no reading.
        _ if pressure.is_some() && mentions(name, DESIGN) => return None,
        _ if pressure.is_some() => Role::Pressure,
        Some(Role::Corrected) if mentions(name, DESIGN) => Role::Design,
        Some(Role::Corrected) if mentions(name, "uncorr|unadjusted|uncalibrated|unkorr|нескоррект") => {
            Role::Measured
        }
        Some(Role::Corrected)
            if flow.is_none() && name.split_whitespace().count() > 1 && !rate_named(name).is_empty() =>
        {
            return None;
        }
        Some(Role::Rate | Role::System | Role::Room | Role::Outlet) | None if flow.is_some() => Role::Flow,
        None if mentions(name, "factor|faktor|correction|korrektur") => Role::Factor,
        None if mentions(name, "trickle|boost") => Role::Flow,
        None if ["mode", "case"].contains(&squashed(name).as_str()) => Role::Rate,
        role => role?,
    };
    let unit = if role == Role::Pressure { pressure } else { flow };
    let (direction, rate) = (direction_named(name).filter(|_| role.is_number()), rate_named(name));
    Some(Column { index, role, header, unit, direction, rate })
}

#[derive(Clone)]
pub struct Columns {
    pub row: usize,
    pub first_data_row: usize,
    pub all: Vec<Column>,
}

/// A blank in a header is merged with the cell on its left.
fn spanning(grid: &Grid, row: usize, index: usize) -> &str {
    (0..=index).rev().map(|at| grid.cell(row, at).text).find(|it| !it.is_empty()).unwrap_or_default()
}

impl Columns {
    /// A row of words or units under it is part of the header. So is the row above, for headers that are repeated.
    fn in_row(grid: &Grid, row: usize, options: &ReadOptions) -> Self {
        let is_word = |text: &str| split_unit(text).0.is_empty();
        let has_unit = |text: &str| [Measure::Flow, Measure::Pressure].iter().any(|it| it.unit_ending(text).is_some());
        let has_second = row + 1 < grid.len() && grid.texts(row + 1).all(is_word) && grid.texts(row + 1).any(has_unit);
        let width = grid.width(row).max(if has_second { grid.width(row + 1) } else { 0 });
        let header = |index: usize| match has_second.then(|| grid.cell(row + 1, index).text).filter(|it| !it.is_empty())
        {
            Some(below) => format!("{} {below}", spanning(grid, row, index)),
            None => grid.cell(row, index).text.to_owned(),
        };
        let mut all: Vec<Column> = (0..width).filter_map(|index| column(index, header(index), options)).collect();
        let is_repeated = |column: &Column| all.iter().filter(|it| it.header == column.header).count() > 1;
        if row > 0 && grid.texts(row - 1).filter(|text| !text.is_empty()).count() > 1 {
            let grouped = |it: &Column| match is_repeated(it) {
                true => column(it.index, format!("{} {}", spanning(grid, row - 1, it.index), it.header), options),
                false => Some(it.clone()),
            };
            all = all.iter().filter_map(grouped).collect();
        }
        // Readings that were adjusted before the final ones are only a round.
        let last_final =
            all.iter().rfind(|it| it.role == Role::Measured && mentions(&it.header, "final")).map(|it| it.index);
        for column in all.iter_mut().filter(|it| it.role == Role::Corrected && Some(it.index) < last_final) {
            column.role = Role::Measured;
        }
        Self { row, first_data_row: row + 1 + usize::from(has_second), all }
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.all.iter().filter(move |column| column.role == role)
    }

    /// Whether a reading and then a factor stand before it, so that it is their product.
    pub fn follows_factor(&self, column: &Column) -> bool {
        let follows_reading = |factor: &Column| {
            self.all.iter().any(|it| matches!(it.role, Role::Measured | Role::Flow) && it.index < factor.index)
        };
        self.with(Role::Factor).any(|factor| factor.index < column.index && follows_reading(factor))
    }

    /// Those that headers name, or else just None.
    pub fn directions(&self) -> Vec<Option<Direction>> {
        let mut named = vec![Some(Direction::Supply), Some(Direction::Exhaust)];
        named.retain(|&direction| self.all.iter().any(|it| it.direction == direction));
        if named.is_empty() { vec![None] } else { named }
    }

    /// A column that names the direction comes before one of the same role that names none.
    pub fn toward(&self, direction: Option<Direction>) -> Self {
        let is_kept = |column: &&Column| {
            column.direction == direction
                || (column.direction.is_none() && self.with(column.role).all(|it| it.direction != direction))
        };
        Self { all: self.all.iter().filter(is_kept).cloned().collect(), ..*self }
    }

    /// Each column of numbers, with a unit that tells whether they may run into the thousands.
    pub fn numeric(&self) -> Vec<(usize, Unit)> {
        let unit = |it: &Column| match it.role {
            Role::KFactor | Role::Factor => Unit::One,
            _ => it.unit.unwrap_or(Unit::CubicMetrePerHour),
        };
        self.all.iter().filter(|it| it.role.is_number()).map(|it| (it.index, unit(it))).collect()
    }

    fn merit(&self, grid: &Grid) -> Merit {
        let is_headed = grid.texts(self.row).all(|text| text.is_empty() || split_unit(text) != (text, ""));
        (if is_headed && grid.width(self.row) > 1 { self.all.len() } else { 0 }, grid.width(self.row))
    }

    /// How much it looks like the sheet with the readings, among those of a workbook: most if it has final ones.
    pub fn readings_merit(&self, grid: &Grid) -> usize {
        let is_filled =
            |column: &Column| (self.first_data_row..grid.len()).any(|row| !is_blank(grid.cell(row, column.index).text));
        let merit = |role: Role, filled: usize| {
            self.with(role).map(|it| if is_filled(it) { filled } else { 1 }).max().unwrap_or(0)
        };
        // A report's own schedule only repeats the readings of its commissioning sheet.
        let is_schedule = grid.texts(self.row).any(|text| text == "from" || text == "from_node");
        let of_final = merit(Role::Measured, 6).max(merit(Role::Corrected, 6));
        if of_final == 6 { 6 - usize::from(is_schedule) } else { of_final + merit(Role::Earlier, 3) }
    }

    pub fn find(grid: &Grid, options: &ReadOptions) -> Option<(Self, Merit)> {
        let rows = (0..grid.len().min(TITLE_ROWS)).rev().map(|row| Self::in_row(grid, row, options));
        rows.map(|columns| (columns.merit(grid), columns))
            .max_by_key(|(merit, _)| *merit)
            .map(|(merit, it)| (it, merit))
    }
}

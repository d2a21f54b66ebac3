//! Which column of a balancing report, or of a list of flows, is which.

use crate::files::ReadOptions;
use crate::files::grid::{Grid, Merit, TITLE_ROWS, is_blank, squashed};
use crate::units::{Measure, Unit, split_unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    KFactor,
    Pressure,
    Measured,
    /// A reading from before the last settings.
    Earlier,
    Supply,
    Extract,
    Design,
    /// A flow of no stated kind.
    Flow,
    System,
    Room,
    Outlet,
}

impl Role {
    pub fn is_number(self) -> bool {
        !matches!(self, Self::System | Self::Room | Self::Outlet)
    }
}

const DESIGN: &str = "design|required|specified|target|soll|ausleg|проект|расчет|расчёт";
/// In the order in which they are tried. A stem of up to three letters must be a word of its own.
const ROLES: [(Role, &str); 11] = [
    (Role::KFactor, "k|kfactor|kfaktor|kvalue|kwert|kфактор|коэффициентk"),
    (Role::Pressure, "p|dp|δp|∆p|deltap|pressure|druck|давлен|перепад"),
    (Role::Earlier, "prelim|initial|first|1st|before|asfound|vorher|erste|доналадки"),
    (
        Role::Measured,
        "final|actual|measured|reading|ist|istwert|istvolumen|gemessen|messwert|факт|измер|замер|посленаладки",
    ),
    (Role::Design, DESIGN),
    (Role::Supply, "supply|zuluft|приток"),
    (Role::Extract, "extract|exhaust|return|abluft|вытяж"),
    (Role::Flow, "flow|airflow|q|qv|volumenstrom|luftmenge|расход"),
    (Role::System, "system|anlage|систем"),
    (Role::Room, "room|space|raum|помещен"),
    (
        Role::Outlet,
        "outlet|terminal|id|globalid|section|name|tag|mark|no|nr|diffuser|grille|auslass|durchlass|решет|решёт|воздухорасп|точка",
    ),
];
/// Columns of numbers that are no flows, whatever else their headers say.
const NO_FLOWS: &str = "%|percent|pct|prozent|deviation|abweich|отклон|невязка|velocity|fpm|geschwind|скорост|size|area|temp|position|setting|predicted";

#[derive(Clone)]
pub struct Column {
    pub index: usize,
    pub role: Role,
    /// As the file has it.
    pub header: String,
    pub unit: Option<Unit>,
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
    let name: &str = options.renamed(&header).unwrap_or(&header);
    if name.len() > 200 || mentions(name, NO_FLOWS) || unit_of(Measure::Velocity, name).is_some() {
        return None;
    }
    let (flow, pressure) = (unit_of(Measure::Flow, name), unit_of(Measure::Pressure, name));
    let role: Role = match ROLES.iter().find(|(_, stems)| mentions(name, stems)).map(|&(role, _)| role) {
        Some(Role::KFactor) => Role::KFactor,
        // A design pressure is no reading.
        _ if pressure.is_some() && mentions(name, DESIGN) => return None,
        _ if pressure.is_some() => Role::Pressure,
        Some(Role::System | Role::Room | Role::Outlet) | None if flow.is_some() => Role::Flow,
        role => role?,
    };
    Some(Column { index, role, unit: if role == Role::Pressure { pressure } else { flow }, header })
}

pub struct Columns {
    pub row: usize,
    pub first_data_row: usize,
    pub all: Vec<Column>,
}

impl Columns {
    /// A row of words or units under it is part of the header. A blank above one is merged with the cell on its left.
    fn in_row(grid: &Grid, row: usize, options: &ReadOptions) -> Self {
        let is_word = |text: &str| split_unit(text).0.is_empty();
        let has_unit = |text: &str| [Measure::Flow, Measure::Pressure].iter().any(|it| it.unit_ending(text).is_some());
        let has_second: bool =
            row + 1 < grid.len() && grid.texts(row + 1).all(is_word) && grid.texts(row + 1).any(has_unit);
        let width: usize = grid.width(row).max(if has_second { grid.width(row + 1) } else { 0 });
        let header = |index: usize| match has_second.then(|| grid.cell(row + 1, index).text).filter(|it| !it.is_empty())
        {
            Some(below) => {
                let above = (0..=index).rev().map(|at| grid.cell(row, at).text).find(|it| !it.is_empty());
                format!("{} {below}", above.unwrap_or_default())
            }
            None => grid.cell(row, index).text.to_owned(),
        };
        let all = (0..width).filter_map(|index| column(index, header(index), options)).collect();
        Self { row, first_data_row: row + 1 + usize::from(has_second), all }
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.all.iter().filter(move |column| column.role == role)
    }

    /// Each column of numbers, with a unit that tells whether they may run into the thousands.
    pub fn numeric(&self) -> Vec<(usize, Unit)> {
        let unit =
            |it: &Column| if it.role == Role::KFactor { Unit::One } else { it.unit.unwrap_or(Unit::CubicMetrePerHour) };
        self.all.iter().filter(|it| it.role.is_number()).map(|it| (it.index, unit(it))).collect()
    }

    fn merit(&self, grid: &Grid) -> Merit {
        let is_headed: bool = grid.texts(self.row).all(|text| text.is_empty() || split_unit(text) != (text, ""));
        (if is_headed && grid.width(self.row) > 1 { self.all.len() } else { 0 }, grid.width(self.row))
    }

    /// How much it looks like the sheet with the readings, among those of a workbook: most if it has final ones.
    pub fn readings_merit(&self, grid: &Grid) -> usize {
        let is_filled =
            |column: &Column| (self.first_data_row..grid.len()).any(|row| !is_blank(grid.cell(row, column.index).text));
        let merit = |role: Role, filled: usize| {
            self.with(role).map(|it| if is_filled(it) { filled } else { 1 }).max().unwrap_or(0)
        };
        merit(Role::Measured, 6) + merit(Role::Earlier, 3)
    }

    pub fn find(grid: &Grid, options: &ReadOptions) -> Option<(Self, Merit)> {
        let rows = (0..grid.len().min(TITLE_ROWS)).rev().map(|row| Self::in_row(grid, row, options));
        rows.map(|columns| (columns.merit(grid), columns))
            .max_by_key(|(merit, _)| *merit)
            .map(|(merit, it)| (it, merit))
    }
}

//! What one header means.

use std::sync::LazyLock;

use airsplit_model::units::{Measure, Unit};

use super::vocabulary;
use crate::ReadOptions;
use crate::grid::{Grid, squashed};
use crate::schedule::field::ScheduleField;

/// The name that a user gives a column to have it left out.
pub const IGNORE: &str = "ignore";
/// A longer cell is prose.
const LONGEST_HEADER_BYTES: usize = 200;
/// Units that this program lacks. A header that names one must not pass as a mere unknown column.
const UNSUPPORTED_UNITS: [&str; 9] = ["yd", "km", "dm", "um", "µm", "gpm", "bar", "psi", "rad"];

/// By which kind of name a header was recognised. Of several headers for one field, the first kind here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    /// By the field's key.
    Own,
    Alias,
    /// By the vocabulary of other people's tables, with the name's rank there.
    Foreign(usize),
}

pub enum HeaderMeaning {
    Known {
        field: ScheduleField,
        unit: Option<Unit>,
        naming: Naming,
    },
    /// The header names this field, with a unit that does not suit it.
    WrongUnit(ScheduleField),
    /// The user has said to leave the column out.
    Ignored,
    Unknown,
}

/// The meaning of the header in this cell. A symbol such as `V` may need the unit that stands under it.
pub fn meaning_at(grid: &Grid, row: usize, index: usize, options: &ReadOptions) -> HeaderMeaning {
    let header = grid.text(row, index);
    let alone = meaning(header, options);
    if !matches!(alone, HeaderMeaning::Unknown) || header.is_empty() || row + 1 == grid.len() {
        return alone;
    }

    let below = grid.text(row + 1, index);
    let together = meaning(&format!("{header} ({below})"), options);
    if let HeaderMeaning::Known { field, unit: Some(_), .. } = together
        && field.measure().is_some_and(|measure| measure.unit_named(below).is_some())
    {
        return together;
    }
    HeaderMeaning::Unknown
}

fn meaning(header: &str, options: &ReadOptions) -> HeaderMeaning {
    if header.len() > LONGEST_HEADER_BYTES {
        return HeaderMeaning::Unknown;
    }
    match options.renamed(header).map(squashed) {
        Some(name) if name == IGNORE => HeaderMeaning::Ignored,
        Some(name) => meaning_of_name(&name, Some(header)),
        None => meaning_of_letter_l(header).unwrap_or_else(|| meaning_of_name(&squashed(header), None)),
    }
}

/// L is the length in one tradition and the flow in another, so only its unit tells.
fn meaning_of_letter_l(header: &str) -> Option<HeaderMeaning> {
    let ending = header.strip_prefix(['L', 'l'])?;
    if !ending.starts_with([' ', '_', ',', '(', '[']) {
        return None;
    }
    [ScheduleField::LENGTH, ScheduleField::DESIGN].into_iter().find_map(|field| {
        let unit = field.measure()?.unit_named(ending)?;
        Some(HeaderMeaning::Known { field, unit: Some(unit), naming: Naming::Alias })
    })
}

/// `name` is squashed. If the user has renamed the column, `renamed_from` is the header in the file, whose unit holds
/// unless the new name has one.
fn meaning_of_name(name: &str, renamed_from: Option<&str>) -> HeaderMeaning {
    // Many schedules head their design flows with a bare "CFM".
    if let Some(unit) = Measure::Flow.unit_named(name) {
        return HeaderMeaning::Known { field: ScheduleField::DESIGN, unit: Some(unit), naming: Naming::Alias };
    }

    let mut otherwise = HeaderMeaning::Unknown;
    for &(ref start, field, naming) in known_names() {
        let Some(ending) = name.strip_prefix(start.as_str()) else { continue };
        let mut unit = unit_of(field, ending);
        if ending.is_empty() && unit.is_none() {
            unit = renamed_from.and_then(|header| field.measure()?.unit_ending(header));
        }
        if unit.is_some() || (ending.is_empty() && !field.needs_unit()) {
            return HeaderMeaning::Known { field, unit, naming };
        }
        if field.measure().is_some() && !field.needs_unit() && is_any_unit(ending) {
            otherwise = HeaderMeaning::WrongUnit(field);
        }
    }

    match vocabulary::look_up(name) {
        Some(found) => {
            HeaderMeaning::Known { field: found.field, unit: found.unit, naming: Naming::Foreign(found.rank) }
        }
        None => otherwise,
    }
}

/// The key and the aliases of every field, squashed.
fn known_names() -> &'static [(String, ScheduleField, Naming)] {
    static NAMES: LazyLock<Vec<(String, ScheduleField, Naming)>> = LazyLock::new(|| {
        let mut names = Vec::new();
        for &field in ScheduleField::all() {
            names.push((squashed(field.key()), field, Naming::Own));
            names.extend(field.aliases().iter().map(|&alias| (alias.to_owned(), field, Naming::Alias)));
        }
        names
    });
    &NAMES
}

/// The unit that follows a field's name in a squashed header.
fn unit_of(field: ScheduleField, ending: &str) -> Option<Unit> {
    match vocabulary::unit_after_name(field.measure()?, ending) {
        None if field == ScheduleField::GATE && matches!(ending, "%" | "pct") => Some(Unit::Percent),
        unit => unit,
    }
}

fn is_any_unit(text: &str) -> bool {
    let mut measures = ScheduleField::all().iter().filter_map(|field| field.measure());
    UNSUPPORTED_UNITS.contains(&text) || measures.any(|measure| measure.unit_named(text).is_some())
}

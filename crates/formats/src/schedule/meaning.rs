//! What one header means.

use std::sync::LazyLock;

use airsplit_model::units::{Measure, Unit};

use super::field::Field;
use super::vocabulary;
use crate::ReadOptions;
use crate::grid::{Grid, squashed};

/// In place of a column's name, for a header that is to be left out.
pub const IGNORE: &str = "ignore";

/// How sure a header is. Of several for one field, the surest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Naming {
    Own,
    Alias,
    /// From the vocabulary of other people's tables, with its rank there.
    Foreign(usize),
}

/// Units that this program lacks. A header that names one must not pass as a mere unknown column.
const FOREIGN_UNITS: [&str; 9] = ["yd", "km", "dm", "um", "µm", "gpm", "bar", "psi", "rad"];

pub enum Meaning {
    Known { field: Field, unit: Option<Unit>, naming: Naming },
    WrongUnit(Field),
    Ignored,
    Unknown,
}

fn meaning(header: &str, options: &ReadOptions) -> Meaning {
    if header.len() > 200 {
        return Meaning::Unknown;
    }
    let renamed = options.renamed(header);
    let (original, header) = (header, squashed(renamed.unwrap_or(header)));
    if renamed.is_some() && header == IGNORE {
        return Meaning::Ignored;
    }
    // L is the length in one tradition and the flow in another, so only its unit tells.
    if let Some(rest) = original
        .strip_prefix(['L', 'l'])
        .filter(|rest| rest.starts_with([' ', '_', ',', '(', '[']) && renamed.is_none())
    {
        let by_unit = |field: Field| {
            Some(Meaning::Known { field, unit: Some(field.measure()?.unit_named(rest)?), naming: Naming::Alias })
        };
        if let Some(found) = [Field::LENGTH, Field::DESIGN].into_iter().find_map(by_unit) {
            return found;
        }
    }
    // A bare "CFM" is how many schedules head their design flows.
    if let Some(unit) = Measure::Flow.unit_named(&header) {
        return Meaning::Known { field: Field::DESIGN, unit: Some(unit), naming: Naming::Alias };
    }
    let mut found = Meaning::Unknown;
    static KEYS: LazyLock<Vec<String>> = LazyLock::new(|| Field::all().iter().map(|it| squashed(it.key())).collect());
    for (&field, key) in Field::all().iter().zip(KEYS.iter()) {
        for (rank, name) in std::iter::once(key.as_str()).chain(field.aliases().iter().copied()).enumerate() {
            let Some(rest) = header.strip_prefix(name) else { continue };
            let named =
                |measure: Measure| measure.unit_named(rest).or_else(|| measure.unit_named(rest.strip_prefix("in")?));
            let unit = field
                .measure()
                .and_then(named)
                .or((field == Field::GATE && matches!(rest, "%" | "pct")).then_some(Unit::Percent));
            let is_unit = || {
                FOREIGN_UNITS.contains(&rest)
                    || Field::all().iter().any(|other| other.measure().is_some_and(|it| it.unit_named(rest).is_some()))
            };
            let own = || field.measure()?.unit_ending(original).filter(|_| renamed.is_some());
            if unit.is_some() || (rest.is_empty() && (!field.needs_unit() || own().is_some())) {
                let naming = if rank > 0 { Naming::Alias } else { Naming::Own };
                return Meaning::Known { field, unit: unit.or_else(own), naming };
            } else if field.measure().is_some() && !field.needs_unit() && is_unit() {
                found = Meaning::WrongUnit(field);
            }
        }
    }
    match vocabulary::word(&header) {
        Some(word) => Meaning::Known { field: word.field, unit: word.unit, naming: Naming::Foreign(word.rank) },
        None => found,
    }
}

/// A symbol such as `V` needs the unit that stands under it.
pub fn meaning_at(grid: &Grid, row: usize, index: usize, options: &ReadOptions) -> Meaning {
    let header = grid.cell(row, index).text;
    let with_unit = || meaning(&format!("{header} ({})", grid.cell(row + 1, index).text), options);
    match meaning(header, options) {
        Meaning::Unknown if row + 1 < grid.len() && !header.is_empty() => match with_unit() {
            Meaning::Known { field, unit: Some(unit), naming }
                if field.measure().is_some_and(|it| it.unit_named(grid.cell(row + 1, index).text).is_some()) =>
            {
                Meaning::Known { field, unit: Some(unit), naming }
            }
            _ => Meaning::Unknown,
        },
        meaning => meaning,
    }
}

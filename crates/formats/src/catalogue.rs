//! A table of parts: one row for each, with its loss at a rated flow, or its k-factor.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use airsplit_model::network::{Origin, Part, PartKind, Shared};
use airsplit_model::units::{Measure, Quantity, Unit, Units};
use strum::IntoEnumIterator;

use super::error::shortened;
use super::grid::{CellReader, Extent, Grid, Merit, Numbers, Sought, TITLE_ROWS, is_blank, squashed};
use super::{FileError, ReadOptions, TableKind, disk, text};

const MOST_PARTS: usize = 10_000;
const NAME: &[&str] = &["name", "part", "model"];
const KIND: &[&str] = &["kind", "type"];
const DAMPER: &[&str] = &["damper", "owndamper"];
const ATTENUATION: &[&str] = &["lossdb", "silencerdb"];
const SOUND: &[&str] = &["sounddb", "sounddba", "lwa", "lwadba"];
const LOSS: (&[&str], Measure) =
    (&["loss", "cleanloss", "clean", "pressureloss", "pressuredrop", "dp", "δp"], Measure::Pressure);
const RATED: (&[&str], Measure) = (&["rated", "ratedflow", "flow", "airflow"], Measure::Flow);
const K_FACTOR: (&[&str], Measure) = (&["k", "kfactor"], Measure::Flow);
const DIRTY: (&[&str], Measure) = (&["dirty", "dirtyloss"], Measure::Pressure);

struct Columns {
    name: Option<usize>,
    kind: Option<usize>,
    damper: Option<usize>,
    attenuation: Option<usize>,
    sound: Option<usize>,
    /// The loss, the rated flow, the k-factor and the dirty loss.
    numbers: [Option<Numbers>; 4],
    problems: Vec<String>,
    first_data_row: usize,
}

/// A part has a number, so a row with a unit and no number belongs to the header.
fn is_row_of_units(grid: &Grid, row: usize) -> bool {
    let is_unit = |text: &str| [Measure::Flow, Measure::Pressure].iter().any(|it| it.unit_named(text).is_some());
    grid.texts(row).any(is_unit) && !grid.texts(row).any(|text| text.starts_with(|c: char| c.is_ascii_digit()))
}

impl Columns {
    fn in_row(grid: &Grid, row: usize) -> Self {
        let has_units = row + 1 < grid.len() && is_row_of_units(grid, row + 1);
        let below = |index: usize| if has_units { grid.cell(row + 1, index).text } else { "" };
        let headers: Vec<String> = grid.texts(row).map(squashed).collect();
        let text = |names: &[&str]| names.iter().find_map(|name| headers.iter().position(|header| header == name));
        let mut problems: Vec<String> = Vec::new();
        let numbers = [LOSS, RATED, K_FACTOR, DIRTY].map(|(names, measure)| {
            let numbers = |(index, header): (usize, &String)| {
                let named = names.iter().find_map(|name| measure.unit_named(header.strip_prefix(name)?));
                let under = measure.unit_named(below(index)).filter(|_| names.contains(&header.as_str()));
                Some(Numbers { index, unit: named.or(under)? })
            };
            let mut found = headers.iter().enumerate().filter_map(numbers);
            let first = found.next();
            if let Some(Numbers { index, unit }) = first
                && let Some(other) = measure.unit_named(below(index)).filter(|&other| other != unit)
            {
                let (header, other) = (shortened(grid.cell(row, index).text), other.symbol());
                problems.push(format!("the column \"{header}\" names one unit, but the row under it says {other}"));
            }
            match (first, found.next().map(|it| it.index), text(names)) {
                (Some(_), Some(index), _) => problems.push(format!(
                    "the column \"{}\" repeats another; keep one",
                    shortened(grid.cell(row, index).text)
                )),
                (None, _, Some(index)) => problems.push(format!(
                    "the column \"{}\" needs its unit, one of: {}",
                    shortened(grid.cell(row, index).text),
                    measure.unit_list()
                )),
                _ => {}
            }
            first
        });
        Self {
            name: text(NAME),
            kind: text(KIND),
            damper: text(DAMPER),
            attenuation: text(ATTENUATION),
            sound: text(SOUND),
            numbers,
            problems,
            first_data_row: row + 1 + usize::from(has_units),
        }
    }

    fn count(&self) -> usize {
        [self.name, self.kind, self.damper].iter().flatten().count() + self.numbers.iter().flatten().count()
    }
}

fn find_header(grid: &Grid) -> Option<(usize, Merit)> {
    let rows = (0..grid.len().min(TITLE_ROWS)).rev();
    rows.map(|row| (row, (Columns::in_row(grid, row).count(), grid.width(row)))).max_by_key(|&(_, merit)| merit)
}

fn merit(grid: &Grid) -> Option<Merit> {
    find_header(grid).map(|(_, merit)| merit)
}

fn extent(grid: &Grid) -> Option<Extent> {
    let (header, _) = find_header(grid)?;
    let Columns { name, kind, damper, attenuation, sound, numbers, first_data_row, .. } = Columns::in_row(grid, header);
    let is_table = name.and(kind).is_some() && numbers.iter().any(Option::is_some) && first_data_row < grid.len();
    let texts = [name, kind, damper, attenuation, sound].into_iter().flatten();
    let columns: Vec<usize> = texts.chain(numbers.iter().flatten().map(|it| it.index)).collect();
    is_table.then_some(Extent { header: Some(header), rows: first_data_row..grid.len(), columns })
}

fn kind(text: &str) -> Result<PartKind, String> {
    let named = |kind: &PartKind| {
        squashed(kind.name()) == squashed(text).replace("louver", "louvre")
            || (*kind == PartKind::Other && squashed(text) == "other")
    };
    let names = || PartKind::iter().map(|kind| kind.name().to_lowercase()).collect::<Vec<_>>().join(", ");
    PartKind::iter().find(named).ok_or_else(|| format!("the kind \"{}\" is none of: {}", shortened(text), names()))
}

fn has_damper(text: &str) -> Result<bool, String> {
    match squashed(text).as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true),
        "no" | "n" | "false" | "0" => Ok(false),
        _ if is_blank(text) => Ok(false),
        _ => Err(format!("the damper must be yes or no, but is \"{}\"", shortened(text))),
    }
}

fn parsed<T: FromStr<Err: Display>>(text: &str, what: &str) -> Result<Option<T>, String> {
    if is_blank(text) {
        return Ok(None);
    }
    text.parse().map(Some).map_err(|error| format!("the {what}: {error}"))
}

fn part(reader: &mut CellReader<'_>, columns: &Columns, row: usize) -> Result<Part, String> {
    fn number<Q: Quantity>(reader: &mut CellReader<'_>, row: usize, column: Option<Numbers>, name: &str) -> Option<Q> {
        let is_given =
            |it: &Numbers| !is_blank(reader.grid.cell(row, it.index).text) || reader.grid.flaw(row, it.index).is_some();
        Some(reader.read(row, column.filter(is_given)?, name))
    }
    let (grid, [loss, rated, k_factor, dirty], earlier) = (reader.grid, columns.numbers, reader.problems.len());
    let text = |column: Option<usize>| column.map_or("", |index| grid.cell(row, index).text);
    if let Some(flaw) = [columns.name, columns.kind, columns.attenuation, columns.sound]
        .into_iter()
        .flatten()
        .find_map(|index| grid.flaw(row, index))
    {
        return Err(flaw.to_owned());
    }
    let (loss, rated) = (number(reader, row, loss, "loss"), number(reader, row, rated, "rated flow"));
    let part = Part {
        name: text(columns.name).to_owned(),
        kind: kind(text(columns.kind))?,
        origin: Origin::User,
        rating: loss.zip(rated),
        k_factor: number(reader, row, k_factor, "k-factor"),
        dirty_loss: number(reader, row, dirty, "dirty loss"),
        has_damper: has_damper(text(columns.damper))?,
        attenuation: parsed(text(columns.attenuation), "sound loss")?,
        sound: parsed(text(columns.sound), "sound power")?,
    };
    if loss.is_some() && rated.is_none() {
        return Err("the loss needs the flow at which it holds".to_owned());
    } else if part.has_damper && !part.kind.is_terminal() {
        return Err("only a terminal has a damper of its own".to_owned());
    }
    let mut alone = Shared::default();
    alone.stock(&part);
    let problem = alone.problems(Units::Si).into_iter().next().filter(|_| reader.problems.len() == earlier);
    problem.map_or(Ok(part), |problem| Err(problem.cause.to_string()))
}

fn read(grid: &Grid, options: &ReadOptions) -> Result<Vec<Part>, FileError> {
    let (header, _) = find_header(grid).ok_or_else(|| FileError::new("the table of parts is empty"))?;
    let mut columns = Columns::in_row(grid, header);
    let [loss, rated, k_factor, _] = columns.numbers;
    if columns.name.and(columns.kind).is_none() || loss.and(rated).or(k_factor).is_none() {
        columns.problems.push(
            "a table of parts needs the columns name and kind, and either loss_pa with rated_m3h, or k_ls".to_owned(),
        );
    }
    let at = |row: usize, cause: &str| format!("row {}: {cause}", grid.number(row));
    if !columns.problems.is_empty() {
        let problem = |cause: &String| super::FileProblem::general(super::FileCause::Other(at(header, cause)));
        return Err(columns.problems.iter().map(problem).collect::<Vec<_>>().into());
    }
    let is_part = |&row: &usize| !grid.cell(row, 0).text.starts_with("# ") && !grid.texts(row).eq(grid.texts(header));
    let rows: Vec<usize> = (columns.first_data_row..grid.len()).filter(is_part).collect();
    if !(1..=MOST_PARTS).contains(&rows.len()) {
        return Err(FileError::new(format!(
            "the table has {} parts; it may have from 1 to the limit of {MOST_PARTS}",
            rows.len()
        )));
    }
    let numeric: Vec<(usize, Unit)> = columns.numbers.iter().flatten().map(|it| (it.index, it.unit)).collect();
    let mut reader = CellReader {
        grid,
        mark: options.decimal_mark.or_else(|| grid.decimal_mark(columns.first_data_row, &numeric)),
        problems: Vec::new(),
    };
    let (mut parts, mut names) = (Vec::new(), HashSet::new());
    for row in rows {
        match part(&mut reader, &columns, row) {
            _ if grid.width(row) > grid.width(header) => reader.refuse(row, "it has more cells than there are columns"),
            Ok(part) if !names.insert(part.name.clone()) => reader.refuse(row, "an earlier part has the same name"),
            Ok(part) => parts.push(part),
            Err(cause) => reader.refuse(row, &cause),
        }
    }
    if reader.problems.is_empty() { Ok(parts) } else { Err(reader.problems.into()) }
}

pub fn open_with(path: &Path, options: &ReadOptions) -> Result<Vec<Part>, FileError> {
    let sought = Sought { kind: TableKind::Parts, options, merit: &merit, extent: &extent };
    let grid = disk::read_bytes(path).and_then(|bytes| sought.in_bytes(bytes));
    grid.and_then(|grid| read(&grid, options)).map_err(|error| error.in_file(path))
}

pub fn from_text(text: &str, options: &ReadOptions) -> Result<Vec<Part>, FileError> {
    read(&Grid::from_text(&text::normalised(text), &merit)?, options)
}

#[cfg(test)]
pub fn read_pasted(pasted: &str) -> Result<Vec<Part>, FileError> {
    from_text(pasted, &ReadOptions::default())
}

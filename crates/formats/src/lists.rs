//! Short lists that a user types or pastes: separator tables and site readings.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::separator::{Gate, SeparatorRow, SeparatorTable, TableError};
use airsplit_model::units::{Flow, Measure, NumberError, Ratio, Unit, UnitSystem, Zeta, split_unit};

use crate::outlets::NameIndex;
use crate::{FileCause, FileError, FilePlace};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ListError {
    #[error(transparent)]
    Number(NumberError),
    #[error("expected b/B, ζ of the run and ζ of the branch")]
    NoSeparatorRow,
    #[error(transparent)]
    SeparatorTable(TableError),
    #[error("there are {readings} readings for {outlets} outlets")]
    TooManyReadings { readings: usize, outlets: usize },
}

/// A line that is neither empty nor a comment.
struct ListLine<'a> {
    number: usize,
    /// There is at least one.
    cells: Vec<&'a str>,
}

impl ListLine<'_> {
    fn error(&self, cause: impl Into<FileCause>) -> FileError {
        FileError::at(FilePlace::Line(self.number), cause)
    }
}

fn lines(text: &str) -> impl Iterator<Item = ListLine<'_>> {
    let filled = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'));
    filled.map(|(line, number)| ListLine { number, cells: cells(line) })
}

/// Splits a line that may have been typed in any way.
fn cells(line: &str) -> Vec<&str> {
    let split_at = |delimiter: &str| line.split(delimiter).map(|cell| cell.trim().trim_matches('"')).collect();

    // Beside these delimiters a comma may be a decimal mark, so they come first.
    if let Some(delimiter) = ["\t", ";", ", "].into_iter().find(|delimiter| line.contains(delimiter)) {
        return split_at(delimiter);
    }
    let words: Vec<&str> = line.split_whitespace().collect();
    let is_number = |word: &str| word.starts_with(|first: char| first.is_ascii_digit() || matches!(first, '.' | '-'));
    if words.len() > 1 && words.iter().all(|word| is_number(word)) {
        return words;
    }
    if line.contains(',') {
        return split_at(",");
    }
    // A name may have spaces in it, so only the last word is a value.
    match line.trim().rsplit_once(' ') {
        Some((name, value)) => vec![name.trim(), value],
        None => vec![line.trim()],
    }
}

fn starts_with_number(text: &str) -> bool {
    !split_unit(text).0.is_empty()
}

/// Reads lines of b/B, ζ of the run and ζ of the branch, which may stand under a header.
pub fn separator_table(text: &str) -> Result<SeparatorTable, FileError> {
    let mut rows = Vec::new();
    for line in lines(text).skip_while(|line| !starts_with_number(line.cells[0])) {
        let mut numbers: Vec<Ratio> = Vec::new();
        for cell in line.cells.iter().filter(|cell| !cell.is_empty()) {
            numbers.push(Unit::One.read_typed(cell).map_err(|error| line.error(ListError::Number(error)))?);
        }
        let [gate, pass, branch] = numbers[..] else { return Err(line.error(ListError::NoSeparatorRow)) };
        rows.push(SeparatorRow { gate: Gate(gate.0), pass: Zeta::new(pass.0), branch: Zeta::new(branch.0) });
    }
    SeparatorTable::new(rows).map_err(|error| FileCause::List(ListError::SeparatorTable(error)).into())
}

/// Reads lines of an outlet's name and its flow, or a bare column with the flows of `outlets` in their order. A blank
/// stands for no reading.
pub fn readings(
    text: &str,
    system: &System,
    outlets: &[SectionId],
    units: UnitSystem,
) -> Result<Vec<(SectionId, Option<Flow>)>, FileError> {
    let mut unit = units.unit(Measure::Flow);
    if let Some(flows) = bare_column(text, unit) {
        if flows.len() > outlets.len() {
            let error = ListError::TooManyReadings { readings: flows.len(), outlets: outlets.len() };
            return Err(FileCause::List(error).into());
        }
        return Ok(outlets.iter().copied().zip(flows).collect());
    }

    let names = NameIndex::new("outlet", outlets.iter().map(|&id| (system.network[id].name.as_str(), id)));
    let mut readings = Vec::new();
    for (index, line) in lines(text).enumerate() {
        let name = line.cells[0];
        let value = line.cells[1..].last().copied().unwrap_or_default();
        let is_header = index == 0 && !names.contains(name) && !starts_with_number(value);
        if is_header {
            unit = Measure::Flow.unit_ending(value).unwrap_or(unit);
            continue;
        }
        let id = names.find(name).map_err(|error| line.error(error))?;
        let flow = optional_flow(value, unit).map_err(|error| line.error(ListError::Number(error)))?;
        readings.push((id, flow));
    }
    Ok(readings)
}

/// None unless each line is one flow or is blank.
fn bare_column(text: &str, unit: Unit) -> Option<Vec<Option<Flow>>> {
    if text.contains(['\t', ';']) {
        return None;
    }
    text.trim_end_matches(['\r', '\n']).lines().map(|line| optional_flow(line, unit).ok()).collect()
}

fn optional_flow(text: &str, unit: Unit) -> Result<Option<Flow>, NumberError> {
    if text.trim().is_empty() { Ok(None) } else { unit.read_typed(text).map(Some) }
}

//! Short lists that a user types or pastes: separator tables and site readings.

use airsplit_model::network::{SectionId, System};
use airsplit_model::physics::separator::{Gate, Row, SeparatorTable};
use airsplit_model::units::{Flow, Measure, Ratio, Unit, Units, Zeta, split_unit};

use super::FileError;
use super::outlets::Names;

/// A line's cells. Tabs and semicolons come first, since with those a comma may be a decimal mark.
fn cells(line: &str) -> Vec<&str> {
    let is_word = |cell: &&str| -> bool { !cell.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-') };
    let delimiter: &str = match ["\t", ";", ", "].into_iter().find(|delimiter| line.contains(delimiter)) {
        Some(delimiter) => delimiter,
        None if line.split_whitespace().nth(1).is_some() && !line.split_whitespace().any(|cell| is_word(&cell)) => {
            return line.split_whitespace().collect();
        }
        None if line.contains(',') => ",",
        None => {
            return line
                .trim()
                .rsplit_once(' ')
                .map_or_else(|| vec![line.trim()], |(name, value)| vec![name.trim(), value]);
        }
    };
    line.split(delimiter).map(|cell| cell.trim().trim_matches('"')).collect()
}

fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    text.lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty() && !line.starts_with('#'))
        .map(|(line, number)| (number, cells(line)))
}

/// Lines of b/B, ζ of the run and ζ of the branch, under a header if there is one.
pub fn separator_table(text: &str) -> Result<SeparatorTable, FileError> {
    read_table(text).map_err(FileError::new)
}

fn read_table(text: &str) -> Result<SeparatorTable, String> {
    let mut rows: Vec<Row> = Vec::new();
    for (line, cells) in lines(text).skip_while(|(_, cells)| split_unit(cells[0]).0.is_empty()) {
        let numbers = cells.iter().filter(|cell| !cell.is_empty()).map(|cell| Unit::One.read_typed(cell));
        let numbers: Vec<Ratio> = numbers.collect::<Result<_, _>>().map_err(|error| format!("line {line}: {error}"))?;
        let &[gate, pass, branch] = numbers.as_slice() else {
            return Err(format!("line {line}: expected b/B, ζ of the run and ζ of the branch"));
        };
        rows.push(Row { gate: Gate(gate.0), pass: Zeta::new(pass.0), branch: Zeta::new(branch.0) });
    }
    SeparatorTable::new(rows).map_err(|error| error.to_string())
}

/// Lines of an outlet's name and its flow, or a bare column of flows for `outlets` in order, with a blank line for no reading.
pub fn readings(
    text: &str,
    system: &System,
    outlets: &[SectionId],
    units: Units,
) -> Result<Vec<(SectionId, Option<Flow>)>, String> {
    let mut unit = units.unit(Measure::Flow);
    let read = |unit: Unit, line: usize, text: &str| -> Result<Option<Flow>, String> {
        (!text.trim().is_empty())
            .then(|| unit.read_typed(text))
            .transpose()
            .map_err(|error| format!("line {line}: {error}"))
    };
    let column: Vec<&str> = text.trim_end_matches(['\r', '\n']).lines().collect();
    if column.iter().all(|line| !line.contains(['\t', ';']) && read(unit, 0, line).is_ok()) {
        if column.len() > outlets.len() {
            return Err(format!("there are {} readings for {} outlets", column.len(), outlets.len()));
        }
        return outlets.iter().zip(column).map(|(&id, line)| Ok((id, read(unit, 0, line)?))).collect();
    }
    let names = Names::of("outlet", outlets.iter().map(|&id| (system.network[id].name.as_str(), id)));
    let mut found: Vec<(SectionId, Option<Flow>)> = Vec::new();
    for (index, (line, cells)) in lines(text).enumerate() {
        let value = cells[1..].last().copied().unwrap_or_default();
        if index == 0 && names.all(cells[0]).is_empty() && split_unit(value).0.is_empty() {
            unit = Measure::Flow.unit_ending(value).unwrap_or(unit);
            continue;
        }
        let id = names.one(cells[0], |_| true).map_err(|cause| format!("line {line}: {cause}"))?;
        found.push((id, read(unit, line, value)?));
    }
    Ok(found)
}

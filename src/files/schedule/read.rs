//! From a sheet's rows to a valid project, or to every reason why not.

use super::columns::{Field, Header, find_header, squashed};
use super::grid::{Grid, Origin};
use super::row::{RowReader, is_blank};
use crate::files::error::{Located, shortened};
use crate::files::{FileError, Format, Opened, ReadOptions};
use crate::network::{Assembled, Assembly, Inlet, MAX_SECTIONS, Project, SectionId};
use crate::physics::opening::OpenEnd;
use crate::physics::shape::Shape;
use crate::study::notes::name_list;
use crate::units::{DecimalMark, Flow, Numeral, Units, split_unit};

/// The decimal mark that the sheet's own numbers prove. The error says what was assumed for want of proof.
fn decimal_mark(grid: &Grid, header: &Header) -> (Option<DecimalMark>, Option<String>) {
    let (mut proven, mut doubtful_point): (Vec<DecimalMark>, Option<&str>) = (Vec::new(), None);
    let mut has_doubtful_comma: bool = false;
    for row in header.first_data_row..grid.len() {
        let cells = header
            .columns
            .iter()
            .filter(|column| column.field.measure().is_some())
            .map(|column| grid.cell(row, column.index));
        for cell in cells.filter(|cell| !cell.is_number && cell.text.contains(['.', ','])) {
            let (first, second): (&str, Option<&str>) = Shape::sides(cell.text);
            for number in std::iter::once(first).chain(second).map(|side| split_unit(side).0) {
                match Numeral::parse(number) {
                    Ok(Numeral::Certain(_, Some(mark))) if !proven.contains(&mark) => proven.push(mark),
                    Ok(Numeral::Doubtful { mark: DecimalMark::Point, .. }) => {
                        doubtful_point = doubtful_point.or(Some(number))
                    }
                    Ok(Numeral::Doubtful { .. }) => has_doubtful_comma = true,
                    _ => {}
                }
            }
        }
    }
    match (proven.as_slice(), grid.origin, doubtful_point) {
        (&[mark], _, _) => (Some(mark), None),
        _ if has_doubtful_comma => (None, None),
        // Commas between the cells mean points in the numbers.
        ([], Origin::Delimited(b','), Some(_)) => (Some(DecimalMark::Point), None),
        ([], Origin::Delimited(b'\t' | b'|'), Some(number)) => (
            Some(DecimalMark::Point),
            Some(format!(
                "\"{number}\" is ambiguous, and was read with a decimal point. Name the decimal mark if that is wrong."
            )),
        ),
        _ => (None, None),
    }
}

fn has_size(grid: &Grid, header: &Header, row: usize) -> bool {
    let has_digit = |field: Field| header.text(grid, row, field).contains(|c: char| c.is_ascii_digit());
    [Field::Size, Field::Diameter, Field::Width].into_iter().any(has_digit)
}

/// A row with nothing in any known column, a comment, or the header once more.
fn is_filler(grid: &Grid, header: &Header, row: usize) -> bool {
    // "#3" may well be a section's name.
    let is_prose: bool =
        grid.width(row) == 1 || (grid.cell(row, 0).text.starts_with("# ") && !has_size(grid, header, row));
    let mut filled = header
        .columns
        .iter()
        .map(|column| (column.index, grid.cell(row, column.index).text))
        .filter(|(_, text)| !text.is_empty());
    (grid.cell(row, 0).text.starts_with('#') && is_prose)
        || filled.all(|(index, text)| text == grid.cell(header.row, index).text)
}

/// A last row that sums the others up, with only signatures and the like below it. As a section it would be a second source.
fn total_row(grid: &Grid, header: &Header) -> Option<usize> {
    const WORDS: [&str; 7] = ["total", "grandtotal", "sum", "gesamt", "итого", "всего", "разом"];
    let has_no_from = |row: usize| is_blank(header.text(grid, row, Field::From));
    let starts_at_source = |row: usize| has_no_from(row) && !header.text(grid, row, Field::Id).is_empty();
    let label = |row: usize| -> String { squashed(grid.texts(row).find(|text| !text.is_empty()).unwrap_or_default()) };
    let is_no_duct = |&row: &usize| !has_size(grid, header, row) || WORDS.contains(&label(row).as_str());
    let is_total = |&row: &usize| {
        WORDS.iter().any(|word| label(row).starts_with(word))
            && (has_no_from(row) || header.text(grid, row, Field::Id).is_empty())
            && (header.first_data_row..row).any(starts_at_source)
    };
    (header.first_data_row..grid.len()).rev().take_while(is_no_duct).take(20).filter(is_total).last()
}

/// What a schedule gives that has no effect, or another than its writer may think.
fn idle_values(project: &Project) -> Vec<String> {
    let (network, design): (_, Vec<Flow>) = (&project.network, project.network.design_flows());
    let inner = |is_idle: &dyn Fn(SectionId) -> bool| -> Vec<SectionId> {
        network.ids().filter(|&id| is_idle(id) && !network.is_outlet(id)).collect()
    };
    let differs = |id: SectionId| {
        network[id].outlet.design.is_some_and(|flow| (flow - design[id.index()]).0.abs() > 0.005 * flow.0)
    };
    let looks_commented = |name: &str| name.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_numeric));
    let has_idle_angle = |&id: &SectionId| {
        let inlet: &Inlet = &network[id].inlet;
        inlet.angle != Inlet::default().angle && inlet.angle != inlet.effective_angle()
    };
    let findings: [(Vec<SectionId>, &str); 5] = [
        (
            network.ids().filter(|&id| looks_commented(&network[id].name)).collect(),
            "A row that starts with # but has a size is no comment, so it was read as a section",
        ),
        (
            network.ids().filter(has_idle_angle).collect(),
            "A shaped take-off has its own angle, so the given one was ignored",
        ),
        (inner(&differs), "A design flow that differs from the sum of the outlets beyond was ignored"),
        (
            inner(&|id| network[id].outlet.measured.is_some()),
            "A measured flow counts only at an outlet, so it was ignored",
        ),
        (
            inner(&|id| network[id].outlet.end != OpenEnd::Free),
            "An outlet zeta counts only at an outlet, so it was ignored",
        ),
    ];
    findings
        .iter()
        .filter(|(ids, _)| !ids.is_empty())
        .map(|(ids, text)| format!("{text}: {}.", name_list(project, ids)))
        .collect()
}

pub fn read(mut grid: Grid, options: &ReadOptions) -> Result<Opened, FileError> {
    let (header_row, _) = find_header(&grid, options).ok_or_else(|| FileError::new("the schedule is empty"))?;
    let mut header: Header = Header::read(&grid, header_row, options);
    if !header.problems.is_empty() {
        let mut problems: Vec<String> =
            header.problems.iter().map(|cause| format!("row {}: {cause}", grid.number(header_row))).collect();
        problems.extend(
            (!header.unknown.is_empty())
                .then(|| format!("columns not understood: {}", shortened(&header.unknown.join(", ")))),
        );
        return Err(FileError { problems, unknown_columns: header.unknown, needs_decimal_mark: false });
    }
    let (mark, assumed): (Option<DecimalMark>, Option<String>) =
        options.decimal_mark.map_or_else(|| decimal_mark(&grid, &header), |mark| (Some(mark), None));
    let mut reader: RowReader<'_> = RowReader {
        grid: &grid,
        columns: &header.columns,
        mark,
        row: 0,
        causes: Vec::new(),
        needs_decimal_mark: false,
    };
    let (mut assembly, mut lines, mut found): (Assembly, Vec<u32>, Vec<Located>) =
        (Assembly::default(), Vec::new(), Vec::new());
    let end: usize = total_row(&grid, &header).unwrap_or(grid.len());
    for row in (header.first_data_row..end).filter(|&row| !is_filler(&grid, &header, row)) {
        reader.row = row;
        let id: SectionId = assembly.add(reader.record());
        if grid.origin == Origin::Delimited(b',') && grid.width(row) > grid.width(header_row) {
            reader.causes.push(
                "the row has more cells than the header; a decimal comma needs quotes in a comma-separated file"
                    .to_owned(),
            );
        }
        lines.push(grid.number(row) as u32);
        found.extend(reader.causes.drain(..).map(|cause| Located { line: grid.number(row), section: Some(id), cause }));
    }
    if !(1..=MAX_SECTIONS).contains(&lines.len()) {
        return Err(FileError::new(format!(
            "the schedule has {} sections under its header; it may have from 1 to the limit of {MAX_SECTIONS}",
            lines.len()
        )));
    }
    let needs_decimal_mark: bool = reader.needs_decimal_mark;
    let mut notes: Vec<String> = std::mem::take(&mut grid.notes);
    notes.extend(
        (end < grid.len())
            .then(|| format!("Row {} is a total, so the schedule was read up to there.", grid.number(end))),
    );
    drop(grid);
    let Assembled { network, mut problems, chosen_runs } = assembly.finish();
    let project: Project = Project { network, direction: options.direction.unwrap_or_default(), ..Project::default() };
    problems.extend(project.problems(Units::Si));
    found.extend(problems.into_iter().map(|it| Located {
        line: it.section.map_or(0, |id| lines[id.index()] as usize),
        section: it.section,
        cause: it.cause,
    }));
    if !found.is_empty() {
        let mut error: FileError = FileError::located(found, "row", &project);
        error.problems.extend(
            (!header.unknown.is_empty())
                .then(|| format!("columns not understood: {}", shortened(&header.unknown.join(", ")))),
        );
        return Err(FileError { unknown_columns: header.unknown, needs_decimal_mark, ..error });
    }
    notes.append(&mut header.notes);
    notes.extend(assumed);
    notes.extend((!chosen_runs.is_empty()).then(|| {
        format!("Where no leg was given, the largest duct was taken as the run: {}.", name_list(&project, &chosen_runs))
    }));
    notes.extend(idle_values(&project));
    Ok(Opened { project, format: Format::Schedule, notes, unknown_columns: header.unknown })
}

//! From a sheet's rows to a valid project, or to every reason why not.

use super::columns::{Column, Field, Header, find_header};
use super::doubts::{self, Doubt};
use super::row::RowReader;
use super::system;
use crate::files::error::{Located, shortened};
use crate::files::grid::{Grid, Origin, is_blank, squashed};
use crate::files::open::run_notes;
use crate::files::{FileError, Format, Opened, ReadOptions};
use crate::network::{Assembled, Assembly, Inlet, MAX_SECTIONS, Problem, Project, SectionId};
use crate::physics::opening::OpenEnd;
use crate::study::notes::{NAMES_SHOWN, Note, name_list};
use crate::units::{Flow, Unit, Units};

/// How far a duct's given flow may be from the sum of its outlets', and still be that sum rounded.
const ROUNDING: f64 = 0.03;

/// A row with nothing in any known column, a comment, or the header once more.
fn is_filler(grid: &Grid, header: &Header, row: usize) -> bool {
    // "#3" may well be a section's name.
    let is_prose: bool =
        grid.width(row) == 1 || (grid.cell(row, 0).text.starts_with("# ") && !header.has_size(grid, row));
    let mut filled = header
        .columns
        .iter()
        .map(|column| (column.index, grid.cell(row, column.index).text))
        .filter(|(_, text)| !text.is_empty());
    (grid.cell(row, 0).text.starts_with('#') && is_prose)
        || (filled.all(|(index, text)| text == grid.cell(header.row, index).text)
            && !header.columns.iter().any(|column| grid.is_uncalculated(row, column.index)))
}

/// A last row that sums the others up, with only signatures and the like below it. As a section it would be a second source.
fn total_row(grid: &Grid, header: &Header) -> Option<usize> {
    const WORDS: [&str; 7] = ["total", "grandtotal", "sum", "gesamt", "итого", "всего", "разом"];
    let has_no_from = |row: usize| is_blank(header.text(grid, row, Field::From));
    let starts_at_source = |row: usize| has_no_from(row) && !header.text(grid, row, Field::Id).is_empty();
    let label = |row: usize| -> String { squashed(grid.texts(row).find(|text| !text.is_empty()).unwrap_or_default()) };
    let is_outlet = |row: usize| {
        !has_no_from(row) && header.text(grid, row, Field::Design).starts_with(|c: char| c.is_ascii_digit())
    };
    let is_no_duct =
        |&row: &usize| !(header.has_size(grid, row) || is_outlet(row)) || WORDS.contains(&label(row).as_str());
    let is_total = |&row: &usize| {
        WORDS.iter().any(|word| label(row).starts_with(word))
            && (has_no_from(row) || header.text(grid, row, Field::Id).is_empty())
            && (header.first_data_row..row).any(starts_at_source)
    };
    (header.first_data_row..grid.len()).rev().take_while(is_no_duct).take(20).filter(is_total).last()
}

/// Ducts whose given flow is not the sum of their outlets', as in an index run, which leaves the other branches out.
fn unexplained_flows(project: &Project) -> Vec<Problem> {
    let (network, design) = (&project.network, project.network.design_flows());
    let problem = |id: SectionId| -> Option<Problem> {
        let (given, sum) = (network[id].outlet.design.filter(|flow| flow.0 > 0.0)?, design[id.index()]);
        let cause = || {
            let [given, sum] = [given, sum].map(|flow| Units::Si.show_typed(flow));
            format!(
                "its design flow is {given}, but the outlets beyond it add up to {sum}; list every branch, since an \
                 index run alone cannot be read yet, or leave this flow blank"
            )
        };
        ((given - sum).0.abs() > ROUNDING * given.0).then(|| Problem { section: Some(id), cause: cause() })
    };
    network.ids().filter_map(problem).collect()
}

/// What the sheet's looks hide or leave open. The n-th of `rows` holds the section with index n.
fn sheet_notes(grid: &Grid, header: &Header, rows: &[u32], project: &Project) -> Vec<Note> {
    let sections = || project.network.ids().map(|id| (id, rows[id.index()] as usize));
    let hidden: Vec<(SectionId, usize)> = sections().filter(|&(_, row)| grid.is_row_hidden(row)).collect();
    let mut notes: Vec<Note> = Vec::new();
    if let Some(&(first, _)) = hidden.first() {
        let numbers: Vec<String> =
            hidden.iter().take(NAMES_SHOWN).map(|&(_, row)| format!("row {}", grid.number(row))).collect();
        let names: String = name_list(project, &hidden.iter().map(|&(id, _)| id).collect::<Vec<SectionId>>());
        let text: String = format!(
            "Hidden or struck through in the workbook, but counted: {names} ({}). Delete what is not to count.",
            numbers.join(", ")
        );
        notes.push(Note::warning(Some(first), text));
    }
    for column in header.columns.iter().filter(|column| grid.is_column_hidden(column.index)) {
        notes.push(Note::warning(
            None,
            format!("The {} column is hidden in the workbook, but was read.", column.field.key()),
        ));
    }
    let is_unmeasured = |row: usize| {
        header.columns.iter().filter(|it| it.field == Field::Length).all(|it| is_blank(grid.cell(row, it.index).text))
    };
    let unmeasured: Vec<SectionId> = sections().filter(|&(_, row)| is_unmeasured(row)).map(|(id, _)| id).collect();
    if (1..rows.len()).contains(&unmeasured.len()) {
        notes.push(Note::remark(format!("A blank length was read as 0: {}.", name_list(project, &unmeasured))));
    }
    let is_stroked = |row: usize| {
        [Field::Size, Field::Diameter, Field::Width]
            .into_iter()
            .any(|field| header.text(grid, row, field).contains('/'))
            && is_blank(header.text(grid, row, Field::Shape))
    };
    let stroked: Vec<SectionId> = sections().filter(|&(_, row)| is_stroked(row)).map(|(id, _)| id).collect();
    if !stroked.is_empty() {
        let names: String = name_list(project, &stroked);
        notes.push(Note::remark(format!(
            "A size with a stroke was read as a rectangle, and not as a flat oval: {names}."
        )));
    }
    notes
}

/// What the sheet holds besides its header and `rows`.
fn surplus(grid: &Grid, header: &Header, rows: &[u32]) -> Vec<String> {
    let is_own = |row: usize| {
        (header.row..header.first_data_row).contains(&row)
            || rows.binary_search(&(row as u32)).is_ok()
            || grid.cell(row, 0).text.starts_with("sep=")
            || grid.texts(row).eq(grid.texts(header.row))
    };
    let other: Option<usize> = (0..grid.len()).find(|&row| !is_own(row));
    let other = other.map(|row| format!("its titles, comments or totals, as in row {}", grid.number(row)));
    header.unread.iter().cloned().chain(other).collect()
}

fn refusal(mut error: FileError, header: Header) -> FileError {
    if !header.unknown.is_empty() {
        error.problems.push(format!("columns not understood: {}", shortened(&header.unknown.join(", "))));
    }
    FileError { unknown_columns: header.unknown, ..error }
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
        (inner(&differs), "A design flow that is not quite the sum of the outlets beyond was ignored"),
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
    let doubts: Vec<Doubt> = doubts::find(&grid, &header, options);
    if !header.problems.is_empty() || !doubts.is_empty() {
        let causes = header.problems.iter().chain(doubts.iter().map(|doubt| &doubt.cause));
        let problems: Vec<String> = causes.map(|cause| format!("row {}: {cause}", grid.number(header_row))).collect();
        let doubtful_columns: Vec<String> = doubts.into_iter().map(|doubt| doubt.header).collect();
        return Err(refusal(FileError { problems, doubtful_columns, ..FileError::default() }, header));
    }
    let with_unit = |it: &Column| Some((it.index, it.unit.unwrap_or(it.field.measure()?.stored_unit())));
    let numeric: Vec<(usize, Unit)> = header.columns.iter().filter_map(with_unit).collect();
    let mut reader: RowReader<'_> = RowReader {
        grid: &grid,
        columns: &header.columns,
        mark: options.decimal_mark.or_else(|| grid.decimal_mark(header.first_data_row, &numeric)),
        row: 0,
        causes: Vec::new(),
        needs_decimal_mark: false,
    };
    let (mut assembly, mut rows, mut found): (Assembly, Vec<u32>, Vec<Located>) = Default::default();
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
        rows.push(row as u32);
        found.extend(reader.causes.drain(..).map(|cause| Located { line: grid.number(row), section: Some(id), cause }));
    }
    if !(1..=MAX_SECTIONS).contains(&rows.len()) {
        return Err(FileError::new(format!(
            "the schedule has {} sections under its header; it may have from 1 to the limit of {MAX_SECTIONS}",
            rows.len()
        )));
    }
    let system: Project = system::read(&mut reader, &rows, &mut found);
    let needs_decimal_mark: bool = reader.needs_decimal_mark;
    let Assembled { network, mut problems, choices } = assembly.finish();
    let project: Project = Project { network, direction: options.direction.unwrap_or(system.direction), ..system };
    problems.extend(project.problems(Units::Si));
    if problems.is_empty() && found.is_empty() {
        problems = unexplained_flows(&project);
    }
    found.extend(problems.into_iter().map(|it| Located {
        line: it.section.map_or(0, |id| grid.number(rows[id.index()] as usize)),
        section: it.section,
        cause: it.cause,
    }));
    if !found.is_empty() {
        return Err(refusal(FileError { needs_decimal_mark, ..FileError::located(found, "row", &project) }, header));
    }
    let mut remarks: Vec<String> = std::mem::take(&mut grid.notes);
    remarks.extend(
        (end < grid.len())
            .then(|| format!("Row {} is a total, so the schedule was read up to there.", grid.number(end))),
    );
    remarks.append(&mut header.notes);
    remarks.extend(idle_values(&project));
    let mut notes: Vec<Note> = remarks.into_iter().map(Note::remark).collect();
    notes.extend(run_notes(&project, &choices));
    notes.extend(sheet_notes(&grid, &header, &rows, &project));
    let surplus: Vec<String> = surplus(&grid, &header, &rows);
    Ok(Opened { project, format: Format::Schedule, notes, unknown_columns: header.unknown, surplus })
}

//! From a sheet's rows to a valid project, or to every reason why not.

use super::columns::{Column, Field, Header, find_header, squashed};
use super::grid::{Cell, Grid, Origin};
use crate::files::error::{Located, shortened};
use crate::files::{FileError, Format, Opened, ReadOptions};
use crate::network::{
    Assembled, Assembly, Damper, FittingKind, Lock, MAX_SECTIONS, Project, Record, Section, SectionId, Separator,
};
use crate::physics::opening::OpenEnd;
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::Leg;
use crate::study::notes::name_list;
use crate::units::{
    DecimalMark, Flow, NumberError, Numeral, Own, Pressure, Quantity, Ratio, Size, Unit, Units, Zeta, split_unit,
};

/// What a spreadsheet user writes for "nothing here".
fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—") || text.eq_ignore_ascii_case("n/a")
}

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

struct RowReader<'a> {
    grid: &'a Grid,
    columns: &'a [Column],
    mark: Option<DecimalMark>,
    row: usize,
    causes: Vec<String>,
    needs_decimal_mark: bool,
}

impl<'a> RowReader<'a> {
    /// A field may have several columns, such as one per unit, as long as they do not disagree.
    fn cell(&mut self, field: Field) -> Option<(Cell<'a>, Option<Unit>)> {
        let (grid, row): (&'a Grid, usize) = (self.grid, self.row);
        let cells = self
            .columns
            .iter()
            .filter(|column| column.field == field)
            .map(|column| (grid.cell(row, column.index), column.unit));
        let mut filled =
            cells.filter(|(cell, _)| if field == Field::Id { !cell.text.is_empty() } else { !is_blank(cell.text) });
        let first: (Cell<'a>, Option<Unit>) = filled.next()?;
        if filled.any(|(cell, unit)| cell.text != first.0.text || unit != first.1) {
            self.causes.push(format!("two columns give the {}; keep one", field.key()));
        }
        Some(first)
    }

    fn parse<Q: Quantity>(&self, text: &str, cell: Cell<'_>, unit: Option<Unit>) -> Result<Q, NumberError> {
        unit.unwrap_or(Q::MEASURE.stored_unit())
            .read(text, if cell.is_number { Some(DecimalMark::Point) } else { self.mark })
    }

    fn refuse(&mut self, field: Field, error: &NumberError) {
        let is_doubt: bool = matches!(error, NumberError::Ambiguous { .. });
        self.needs_decimal_mark |= is_doubt;
        let (opening, advice): (&str, &str) = if is_doubt {
            (" is ambiguous", "; name the decimal mark, or write it without a thousands separator")
        } else {
            ("", "")
        };
        self.causes.push(format!("{}{opening}: {}{advice}", field.key(), shortened(&error.to_string())));
    }

    /// An unreadable number is reported, and a harmless one stands in so that it causes no further complaint.
    fn number<Q: Quantity>(&mut self, field: Field) -> Option<Q> {
        let (cell, unit): (Cell<'a>, Option<Unit>) = self.cell(field)?;
        Some(self.parse(cell.text, cell, unit).unwrap_or_else(|error| {
            self.refuse(field, &error);
            Q::from_si(0.1)
        }))
    }

    /// Any size column takes `500x300` and `Ø200`. A bare number is a diameter, except under width or height.
    fn shape(&mut self) -> Shape {
        let mut sides: [Option<Size>; 3] = [None; 3];
        for (field, side) in [(Field::Size, 0), (Field::Diameter, 0), (Field::Width, 1), (Field::Height, 2)] {
            let Some((cell, unit)) = self.cell(field) else { continue };
            let is_bare: bool = Shape::sides(cell.text) == (cell.text, None);
            let given: [Option<Size>; 3] = match Shape::read(cell.text, |text| self.parse::<Size>(text, cell, unit)) {
                Ok(Shape::Round { diameter }) => {
                    [0, 1, 2].map(|at| (at == if is_bare { side } else { 0 }).then_some(diameter))
                }
                Ok(Shape::Rectangular { width, height }) => [None, Some(width), Some(height)],
                Err(error) => {
                    self.refuse(
                        field,
                        &if is_bare { self.parse::<Size>(cell.text, cell, unit).err().unwrap_or(error) } else { error },
                    );
                    return Shape::STAND_IN;
                }
            };
            if sides.iter().zip(given).any(|(&old, new)| old.is_some() && new.is_some() && old != new) {
                self.causes.push("two columns give different sizes; keep one".to_owned());
            }
            sides = [0, 1, 2].map(|at| sides[at].or(given[at]));
        }
        Shape::from_sides(sides[0], sides[1], sides[2]).unwrap_or_else(|cause| {
            self.causes.push(cause.to_owned());
            Shape::STAND_IN
        })
    }

    fn choice<T: Copy>(&mut self, field: Field, options: &[(&str, T)]) -> Option<T> {
        let text: &str = self.cell(field)?.0.text;
        let key = |text: &str| -> String { squashed(text).replace('°', "") };
        let found: Option<T> = options
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text) || key(name) == key(text))
            .map(|&(_, value)| value);
        if found.is_none() {
            let names: Vec<&str> = options.iter().map(|&(name, _)| name).collect();
            self.causes.push(format!("{}: \"{}\" is none of: {}", field.key(), shortened(text), names.join(", ")));
        }
        found
    }

    /// Of the size, the gate and the damper.
    fn locks(&mut self) -> [Lock; 3] {
        const WORDS: [&str; 3] = ["size", "gate", "damper"];
        let text: String = self.cell(Field::Locked).map_or_else(String::new, |(cell, _)| cell.text.to_lowercase());
        let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        if let Some(word) = words.iter().find(|word| !WORDS.contains(word)) {
            self.causes.push(format!("locked: \"{}\" is none of: size, gate, damper", shortened(word)));
        }
        WORDS.map(|word| Lock::when(words.contains(&word)))
    }

    fn record(&mut self) -> Record {
        let name: String = self.cell(Field::Id).map_or("", |(cell, _)| cell.text).to_owned();
        let mut section: Section = Section::new(name, self.shape());
        let [size_lock, gate_lock, damper_lock]: [Lock; 3] = self.locks();
        section.size_lock = size_lock;
        section.length = self.number(Field::Length).unwrap_or(section.length);
        section.roughness = self.number(Field::Roughness).unwrap_or(section.roughness);
        section.inlet.angle = self.number(Field::Angle).unwrap_or(section.inlet.angle);
        section.inlet.takeoff =
            self.choice(Field::Takeoff, &Takeoff::ALL.map(|it| (it.name(), it))).unwrap_or_default();
        section.inlet.zeta = self.number(Field::JunctionZeta);
        section.inlet.separator =
            self.number(Field::Gate).map(|gate: Ratio| Separator { gate: Gate(gate.0), lock: gate_lock });
        section.damper = self.number(Field::Damper).map(|angle| Damper { angle, lock: damper_lock });
        let zeta: Option<FittingKind> =
            self.number(Field::Zeta).filter(|zeta: &Zeta<Own>| zeta.0 != 0.0).map(FittingKind::Own);
        let rated: Option<FittingKind> =
            self.number(Field::Loss).filter(|loss: &Pressure| loss.0 != 0.0).map(FittingKind::Rated);
        section.fittings.reserve_exact(zeta.iter().chain(&rated).count());
        section.fittings.extend(zeta.into_iter().chain(rated).map(FittingKind::placed));
        section.outlet.design = self.number(Field::Design);
        section.outlet.end = self.number(Field::OutletZeta).map_or(OpenEnd::Free, OpenEnd::Own);
        section.outlet.measured = self.number(Field::Measured);
        section.correction = self.number(Field::SiteZeta);
        let from: Option<String> = self.cell(Field::From).map(|(cell, _)| cell.text.to_owned());
        Record { section, from, leg: self.choice(Field::Leg, &[("run", Leg::Run), ("branch", Leg::Branch)]) }
    }
}

/// A row with nothing in any known column, a comment, or the header once more.
fn is_filler(grid: &Grid, header: &Header, row: usize) -> bool {
    let mut filled = header
        .columns
        .iter()
        .map(|column| (column.index, grid.cell(row, column.index).text))
        .filter(|(_, text)| !text.is_empty());
    (grid.width(row) == 1 && grid.cell(row, 0).text.starts_with('#'))
        || filled.all(|(index, text)| text == grid.cell(header.row, index).text)
}

/// Whether the last row sums the others up. It cannot be a section: it would be a second source.
fn ends_with_total(grid: &Grid, header: &Header) -> bool {
    let text = |row: usize, field: Field| {
        header.columns.iter().find(|it| it.field == field).map_or("", |it| grid.cell(row, it.index).text)
    };
    let last: usize = grid.len() - 1;
    let starts_at_source = |row: usize| is_blank(text(row, Field::From)) && !text(row, Field::Id).is_empty();
    let label: String = squashed(grid.texts(last).find(|text| !text.is_empty()).unwrap_or_default());
    matches!(label.as_str(), "total" | "totals" | "sum" | "grandtotal")
        && (starts_at_source(last) || text(last, Field::Id).is_empty())
        && (header.first_data_row..last).any(starts_at_source)
}

/// Values that a schedule gives where they have no effect.
fn idle_values(project: &Project) -> Vec<String> {
    let (network, design): (_, Vec<Flow>) = (&project.network, project.network.design_flows());
    let inner = |is_idle: &dyn Fn(SectionId) -> bool| -> Vec<SectionId> {
        network.ids().filter(|&id| is_idle(id) && !network.is_outlet(id)).collect()
    };
    let differs = |id: SectionId| {
        network[id].outlet.design.is_some_and(|flow| (flow - design[id.index()]).0.abs() > 0.005 * flow.0)
    };
    let findings: [(Vec<SectionId>, &str); 3] = [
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
    let end: usize = grid.len() - usize::from(ends_with_total(&grid, &header));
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
    notes.extend((end < grid.len()).then(|| format!("Row {} is a total, and was left out.", grid.number(end))));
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

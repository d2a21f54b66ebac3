//! From a sheet's rows to a valid project, or to every reason why not.

use airsplit_model::network::{
    Assembled, End, FlowBasis, MAX_SECTIONS, Problem, Project, RunChoices, SectionId, Shared, System,
};
use airsplit_model::note::Note;
use airsplit_model::physics::tee::Direction;
use airsplit_model::threads::Threads;
use airsplit_model::units::{Unit, Units};

use super::building::Building;
use super::checks::{idle_values, sheet_notes, stray_terminals, unexplained_flows, unlisted_note};
use super::columns::{Column, Header, find_header};
use super::doubts::says_exhaust;
use super::field::Field;
use super::groups::{Group, by_system, is_filler, total_row};
use super::listing::{Joined, Listing};
use super::row::{FREE, RowReader};
use super::settings::Once;
use super::{doubts, fans};
use crate::error::{Located, shortened};
use crate::grid::{Extent, Grid};
use crate::opened::run_notes;
use crate::{FileCause, FileError, FilePlace, FileProblem, Format, Opened, Question, ReadOptions};

/// What the sheet holds besides its header and `rows`.
fn surplus(grid: &Grid, header: &Header, rows: &[u32]) -> Vec<String> {
    let is_own = |row: usize| {
        (header.row..header.first_data_row).contains(&row)
            || grid.cell(row, 0).text.starts_with("sep=")
            || grid.texts(row).eq(grid.texts(header.row))
    };
    let mut ducts = rows.iter().peekable();
    let other = (0..grid.len()).find(|&row| ducts.next_if(|&&duct| duct as usize == row).is_none() && !is_own(row));
    let other = other.map(|row| format!("its titles, comments or totals, as in row {}", grid.number(row)));
    header.unread.iter().cloned().chain(other).collect()
}

fn refusal(mut error: FileError, header: Header, grid: &Grid) -> FileError {
    if !header.unknown.is_empty() {
        error = error.and_problem(FileCause::Other(format!(
            "columns not understood: {}",
            shortened(&header.unknown.join(", "))
        )));
    }
    error.with_headings(header.headings(grid))
}

/// What is known of a system besides itself. The n-th of `rows` holds the section with index n.
struct Trace {
    rows: Vec<u32>,
    problems: Vec<Problem>,
    choices: RunChoices,
    /// A tree whose file and options give no fan lives by its design flows.
    needs_design: bool,
    /// The branches that an index run leaves out. Each has its trunk's row.
    unlisted: Vec<SectionId>,
}

struct Sheet<'a> {
    reader: RowReader<'a>,
    options: &'a ReadOptions,
    building: Building,
    found: Vec<Located>,
    notes: Vec<Note>,
    question: Option<Question>,
}

/// An outlet with a regulator is designed for the regulator's flow, unless it says otherwise.
fn design_by_regulators(system: &mut System, reader: &mut RowReader<'_>, rows: &[u32]) {
    let network = &mut system.network;
    let is_left = |&id: &SectionId| {
        network.operation(id).design.is_none() && network[id].regulator().is_some() && network.is_outlet(id)
    };
    for id in network.ids().filter(is_left).collect::<Vec<SectionId>>() {
        reader.row = rows[id.index()] as usize;
        if network.operation(id).basis == FlowBasis::Own && !reader.says(Field::DESIGN, FREE) {
            network.operation_mut(id).design = network[id].regulator().map(|regulator| regulator.flow);
        }
    }
}

impl Sheet<'_> {
    /// Ducts on both sides of a fan leave no doubt about the direction.
    fn turn(&mut self, system: &mut System, wanted: Direction) {
        let network = &system.network;
        if network.fans().all(|id| network.is_bare_at(id, End::Near)) {
            system.set_kind(wanted);
        } else if system.kind() != wanted {
            self.notes.push(Note::warning(
                None,
                "The fans give the air its direction, so the one that was stated was ignored.".to_owned(),
            ));
        }
    }

    fn titled_direction(&mut self) -> Option<Direction> {
        let (grid, header) = (self.reader.grid, self.reader.header);
        let above = (0..header.row).filter(|_| header.is_foreign()).map(|row| grid.prose(row));
        let title = above.chain([grid.name.clone()]).collect::<String>().to_lowercase();
        let says_supply = ["supply", "zuluft", "прито"].iter().any(|word| title.contains(word));
        (!header.has(Field::System) && says_exhaust(&title) && !says_supply).then(|| {
            self.notes.push(Note::warning(
                None,
                "By its title or its sheet's name, the table was read as an exhaust system.".to_owned(),
            ));
            Direction::Exhaust
        })
    }

    fn systems(&mut self, Group { name, rows }: Group) -> Vec<(System, Trace)> {
        let (grid, header) = (self.reader.grid, self.reader.header);
        let mut once = Once { reader: &mut self.reader, rows: &rows, found: &mut self.found };
        let (settings, fans) = (once.system(), fans::read(&mut once));
        let has_nodes = [Field::FromNode, Field::ToNode, Field::NearEnd]
            .into_iter()
            .any(|it| header.filled(grid, &rows, it).next().is_some());
        let stated = self.options.direction.or(settings.direction);
        let direction = if has_nodes { stated } else { stated.or_else(|| self.titled_direction()) };
        let needs_design = !has_nodes && fans.is_empty() && !self.options.lacking.flows;
        let mut listing = Listing {
            reader: &mut self.reader,
            building: &mut self.building,
            found: &mut self.found,
            notes: &mut self.notes,
            question: &mut self.question,
            rows: &rows,
            settings: &settings,
            has_nodes,
            fans,
        };
        if !has_nodes && direction.is_none() && says_exhaust(&name) {
            listing.refuse(
                rows[0] as usize,
                format!(
                    "system \"{}\" may be exhaust; say supply or exhaust in an air_direction column",
                    shortened(&name)
                ),
            );
        }
        let joined = if has_nodes {
            listing.nodes(direction)
        } else {
            vec![listing.tree(direction.unwrap_or_default(), self.options.rows)]
        };
        let finish = |Joined { assembled: Assembled { mut network, problems, choices }, mut rows }: Joined| {
            self.building.set_levels(&mut self.reader, &mut network, &rows);
            fans::set_sounds(&mut self.reader, &mut network, &rows, &mut self.found);
            network.case.wind = settings.wind;
            let mut system = System {
                name: name.clone(),
                measured_pressure: settings.measured_pressure,
                has_unexplained_readings: settings.has_unexplained_readings,
                ..System::new(network, Shared::default())
            };
            direction.filter(|_| has_nodes).into_iter().for_each(|wanted| self.turn(&mut system, wanted));
            design_by_regulators(&mut system, &mut self.reader, &rows);
            let is_sound = problems.is_empty() && self.found.is_empty();
            let unlisted: Vec<SectionId> = if is_sound {
                system.network.add_unlisted_branches(!has_nodes && !header.has(Field::From))
            } else {
                Vec::new()
            };
            for &branch in &unlisted {
                rows.extend(system.network.parent(branch).map(|trunk| rows[trunk.index()]));
            }
            (system, Trace { rows, problems, choices, needs_design, unlisted })
        };
        joined.into_iter().map(finish).collect()
    }
}

fn locate(grid: &Grid, system: &System, rows: &[u32], Problem { section, cause }: Problem) -> Located {
    Located {
        line: section.map_or(0, |id| grid.number(rows[id.index()] as usize)),
        section: section.map(|id| system.network[id].name.clone()).unwrap_or_default(),
        cause: cause.to_string(),
    }
}

fn find_problems(grid: &Grid, project: &Project, traces: &mut [Trace], found: &mut Vec<Located>) {
    let general = project.shared().problems(Units::Si).into_iter();
    found.extend(general.map(|problem| Located { line: 0, section: String::new(), cause: problem.cause.to_string() }));
    for ((_, system), trace) in project.systems().zip(traces) {
        let mut problems = std::mem::take(&mut trace.problems);
        problems.extend(system.problems(Units::Si));
        if trace.needs_design {
            problems.extend(system.design_gaps());
        }
        if problems.is_empty() && found.is_empty() {
            problems = [unexplained_flows(system), stray_terminals(system)].concat();
        }
        found.extend(problems.into_iter().map(|problem| locate(grid, system, &trace.rows, problem)));
    }
}

fn system_notes(grid: &Grid, header: &Header, project: &Project, traces: &[Trace]) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for ((id, system), trace) in project.systems().zip(traces) {
        let (idle, of_sheet) = Threads::for_sections(system.network.len())
            .both(|| idle_values(system), || sheet_notes(grid, header, &trace.rows, system));
        let own = idle
            .into_iter()
            .map(Note::remark)
            .chain(unlisted_note(system, &trace.unlisted))
            .chain(run_notes(system, &trace.choices))
            .chain(of_sheet);
        notes.extend(
            own.map(|note| Note {
                section: note.section.filter(|_| id == project.first()),
                ..note.within(project, id)
            }),
        );
    }
    notes
}

/// What of a sheet would be read. None if it cannot be a schedule.
pub fn extent(grid: &Grid, options: &ReadOptions) -> Option<Extent> {
    let header = Header::read(grid, find_header(grid, options)?.0, options);
    let rows = header.first_data_row..total_row(grid, &header).unwrap_or(grid.len());
    let has_sizes = rows.clone().any(|row| header.has_size(grid, row));
    let has_ducts = if header.has(Field::From) || header.has(Field::FromNode) {
        !rows.is_empty()
    } else {
        header.has(Field::DESIGN) && (has_sizes || header.has(Field::LENGTH))
    };
    let columns: Vec<usize> = header.columns.iter().map(|it| it.index).collect();
    has_ducts.then_some(Extent { header: Some(header.row), rows, columns })
}

/// A schedule, with the rows that gave it.
pub struct Traced {
    pub opened: Opened,
    /// By system and [`SectionId::index`].
    pub rows: Vec<Vec<u32>>,
    /// Those that describe a room or a level.
    pub building_rows: Vec<u32>,
}

pub fn read(grid: Grid, options: &ReadOptions) -> Result<Opened, FileError> {
    read_traced(&grid, options).map(|traced| traced.opened)
}

pub fn read_traced(grid: &Grid, options: &ReadOptions) -> Result<Traced, FileError> {
    let (header_row, _) = find_header(grid, options).ok_or_else(|| FileError::new("the schedule is empty"))?;
    let mut header = Header::read(grid, header_row, options);
    let doubts = doubts::find(grid, &header, options);
    if !header.problems.is_empty() || !doubts.is_empty() {
        let causes =
            header.problems.iter().cloned().map(FileCause::Other).chain(doubts.into_iter().map(FileCause::from));
        let place = FilePlace::Row(grid.number(header_row));
        let problems: Vec<FileProblem> = causes.map(|cause| FileProblem::new(place, cause)).collect();
        return Err(refusal(problems.into(), header, grid));
    }
    let with_unit = |it: &Column| Some((it.index, it.unit.unwrap_or(it.field.measure()?.stored_unit())));
    let numeric: Vec<(usize, Unit)> = header.columns.iter().filter_map(with_unit).collect();
    let end = total_row(grid, &header).unwrap_or(grid.len());
    let ducts = (header.first_data_row..end).filter(|&row| !is_filler(grid, &header, row));
    let (all_rows, mark) = Threads::for_sections(grid.len()).both(
        || ducts.map(|row| row as u32).collect::<Vec<u32>>(),
        || options.decimal_mark.or_else(|| grid.decimal_mark(header.first_data_row, &numeric)),
    );
    let building_rows: Vec<u32> = header.filled(grid, &all_rows, Field::Describes).map(|row| row as u32).collect();
    let rows: Vec<u32> = all_rows.iter().copied().filter(|row| building_rows.binary_search(row).is_err()).collect();
    let mut reader: RowReader<'_> = RowReader {
        grid,
        header: &header,
        mark,
        row: 0,
        causes: Vec::new(),
        may_lack_sizes: options.lacking.sizes,
        meant_zeros: [Field::FanFlow, Field::Constant]
            .into_iter()
            .filter(|&field| header.has(field) && header.has_blanks(grid, field))
            .collect(),
        columns: std::array::from_fn(|at| header.columns.iter().filter(|it| it.field.index() == at).copied().collect()),
    };
    if !(1..=MAX_SECTIONS).contains(&rows.len()) {
        return Err(FileError::new(format!(
            "the schedule has {} sections under its header; it may have from 1 to the limit of {MAX_SECTIONS}",
            rows.len()
        )));
    }

    let (mut found, mut notes): (Vec<Located>, Vec<Note>) = Default::default();
    let shared = Once { reader: &mut reader, rows: &rows, found: &mut found }.shared();
    let mut building = Building::new(shared, &options.catalogue, &mut reader, &rows, &mut found);
    for &row in &building_rows {
        reader.row = row as usize;
        building.describe(&mut reader);
        reader.hand_in(&mut found);
    }
    let groups = by_system(grid, &header, &rows, &mut found, &mut notes);
    let mut sheet = Sheet { reader, options, building, found, notes, question: None };
    let (systems, mut traces): (Vec<System>, Vec<Trace>) =
        groups.into_iter().flat_map(|group| sheet.systems(group)).unzip();
    if let Some(question) = sheet.question {
        return Err(question.into());
    }
    let Sheet { building, mut found, notes: mut listing_notes, .. } = sheet;
    let project = Project::of(building.shared, systems);
    find_problems(grid, &project, &mut traces, &mut found);
    if !found.is_empty() {
        return Err(refusal(FileError::located(found, "row"), header, grid));
    }
    let mut remarks = grid.notes.clone();
    remarks.extend(
        (end < grid.len())
            .then(|| format!("Row {} is a total, so the schedule was read up to there.", grid.number(end))),
    );
    remarks.append(&mut header.notes);
    let mut notes: Vec<Note> = remarks.into_iter().map(Note::remark).collect();
    notes.append(&mut listing_notes);
    notes.extend(system_notes(grid, &header, &project, &traces));
    let surplus = surplus(grid, &header, &all_rows);
    let headings = header.headings(grid);
    let opened =
        Opened { notes, unknown_columns: header.unknown, surplus, headings, ..Opened::new(project, Format::Schedule) };
    Ok(Traced { opened, rows: traces.into_iter().map(|trace| trace.rows).collect(), building_rows })
}

//! Turns a project into the rows and the cells of a schedule.
//!
//! - `scheduled`: reduces a project to what a schedule can hold.
//! - this file: decides which rows and columns there are.
//! - `duct_row`, `fitting_columns` and `shared_cells`: give the value of each cell.
//! - `style`: turns the values into text.
//! - `old_file` and `amend`: keep a user's own file as it is when it is saved over, apart from the changes.

mod amend;
mod duct_row;
mod fitting_columns;
mod old_file;
mod scheduled;
mod shared_cells;
mod style;

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{End, LevelId, Network, Part, PartId, Project, RoomId, SectionId, System, SystemId};
use airsplit_model::units::Quantity;
use duct_row::DuctRow;
pub use old_file::OldSchedule;
use scheduled::are_all_trees;
pub use scheduled::{as_scheduled, omissions};
use shared_cells::room_cell;
pub use style::ScheduleStyle;

use super::TITLE;
use super::field::ScheduleField;
use super::notation::names::NameWriter;
use crate::table::{Cell, Column, Table};

/// The project as a schedule, with only the columns that it uses.
pub fn table(project: &Project) -> Table<'static> {
    let writer = ScheduleWriter::new(as_scheduled(project));
    let rows = writer.rows();
    let fields = writer.used_fields(&rows);
    let columns = fields
        .iter()
        .map(|field| Column { key: field.key(), title: field.key(), measure: field.measure(), share_of: None })
        .collect();
    let cells = move |row: ScheduleRow| fields.iter().map(|&field| writer.cell(row, field)).collect();
    Table::new(TITLE, columns, rows, cells).of_inputs()
}

/// How a system's rows say which ducts are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum JointColumns {
    SectionBefore,
    Nodes,
    /// Each row also says which of its nodes is its near end. That is needed where the fans do not settle it.
    NodesAndNearEnd,
}

/// Which columns describe one system.
#[derive(Clone, Copy)]
struct SystemColumns {
    joints: JointColumns,
    /// Whether the first fan's flow or pressure stands in the source's columns, and not in a fan's.
    has_source: bool,
}

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ScheduleRow {
    Duct(SystemId, SectionId),
    Room(RoomId),
    Level(LevelId),
}

pub struct ScheduleWriter {
    /// A result of [`as_scheduled`].
    pub project: Project,
    system_columns: HashMap<SystemId, SystemColumns>,
    /// The row that gives each part's figures. A generic part needs none.
    figure_rows: HashMap<PartId, ScheduleRow>,
    /// Whether each room gets a row of its own.
    has_room_rows: bool,
    system_names: NameWriter,
    room_names: NameWriter,
    level_names: NameWriter,
}

impl ScheduleWriter {
    /// `project` must be a result of [`as_scheduled`].
    pub fn new(project: Project) -> Self {
        let are_trees = are_all_trees(&project);
        Self::with_columns(project, |_, system| {
            let joints = if are_trees {
                JointColumns::SectionBefore
            } else if system.network.follows_from_its_list() {
                JointColumns::Nodes
            } else {
                JointColumns::NodesAndNearEnd
            };
            SystemColumns { joints, has_source: are_trees }
        })
    }

    /// `columns` is given each system with its position among the project's systems.
    fn with_columns(project: Project, columns: impl Fn(usize, &System) -> SystemColumns) -> Self {
        let mut system_columns = HashMap::new();
        for (position, (id, system)) in project.systems().enumerate() {
            system_columns.insert(id, columns(position, system));
        }

        let shared = project.shared();
        let mut figure_rows = HashMap::new();
        for (system, network, id) in all_ducts(&project) {
            for part in network[id].catalogue_parts() {
                figure_rows.entry(part).or_insert(ScheduleRow::Duct(system, id));
            }
        }
        let generics: Vec<Part> = Part::generics_in_every_size().into_iter().collect();
        figure_rows.retain(|&part, _| !generics.contains(&shared.catalogue[part]));

        Self {
            system_columns,
            figure_rows,
            has_room_rows: !do_ducts_give_all_rooms(&project),
            system_names: NameWriter::new(project.systems().map(|(_, system)| &system.name)),
            room_names: NameWriter::new(shared.rooms.iter().map(|(_, room)| &room.name)),
            level_names: NameWriter::new(shared.levels.iter().map(|(_, level)| &level.name)),
            project,
        }
    }

    /// The ducts, and then any rooms and levels that the ducts' rows do not give.
    fn rows(&self) -> Vec<ScheduleRow> {
        let shared = self.project.shared();
        let mut rows = Vec::new();
        let mut named_levels = HashSet::new();
        for (system, network, id) in all_ducts(&self.project) {
            rows.push(ScheduleRow::Duct(system, id));
            named_levels.insert(network.node(id, End::Far).level);
        }
        if self.has_room_rows {
            for (id, room) in shared.rooms.iter() {
                rows.push(ScheduleRow::Room(id));
                named_levels.insert(room.level);
            }
        }
        for (id, _) in shared.levels.iter() {
            if !named_levels.contains(&Some(id)) {
                rows.push(ScheduleRow::Level(id));
            }
        }
        rows
    }

    /// The fields that join the rows, and those in which any of `rows` has a value.
    fn used_fields(&self, rows: &[ScheduleRow]) -> Vec<ScheduleField> {
        let has_nodes = self.system_columns.values().any(|columns| columns.joints != JointColumns::SectionBefore);
        let always = if has_nodes {
            [ScheduleField::Id, ScheduleField::FromNode, ScheduleField::ToNode]
        } else {
            [ScheduleField::Id, ScheduleField::From, ScheduleField::Leg]
        };
        let has_value = |field: ScheduleField| rows.iter().any(|&row| self.cell(row, field) != Cell::Empty);
        ScheduleField::all().iter().copied().filter(|&field| always.contains(&field) || has_value(field)).collect()
    }

    fn cell(&self, row: ScheduleRow, field: ScheduleField) -> Cell {
        let shared = self.project.shared();
        match (row, field) {
            (ScheduleRow::Duct(system, id), _) => DuctRow::new(self, system, id).cell(field),
            (ScheduleRow::Room(_), ScheduleField::Describes) => Cell::text("room"),
            (ScheduleRow::Room(id), ScheduleField::Room) => self.room_names.cell(&shared.rooms[id].name),
            (ScheduleRow::Room(id), ScheduleField::Level) => self.level_name(shared.rooms[id].level),
            (ScheduleRow::Room(id), ScheduleField::LevelHeight) => self.level_height(shared.rooms[id].level),
            (ScheduleRow::Room(id), _) => room_cell(shared, id, field),
            (ScheduleRow::Level(_), ScheduleField::Describes) => Cell::text("level"),
            (ScheduleRow::Level(id), ScheduleField::Level) => self.level_name(Some(id)),
            (ScheduleRow::Level(id), ScheduleField::LevelHeight) => self.level_height(Some(id)),
            (ScheduleRow::Level(_), _) => Cell::Empty,
        }
    }

    fn level_name(&self, level: Option<LevelId>) -> Cell {
        level.map_or(Cell::Empty, |id| self.level_names.cell(&self.project.shared().levels[id].name))
    }

    fn level_height(&self, level: Option<LevelId>) -> Cell {
        level.map_or(Cell::Empty, |id| unless_usual(self.project.shared().levels[id].height, Default::default()))
    }
}

fn all_ducts(project: &Project) -> impl Iterator<Item = (SystemId, &Network, SectionId)> {
    project.systems().flat_map(|(id, system)| system.network.ids().map(move |duct| (id, &system.network, duct)))
}

/// Whether the ducts' rows name every room, in the order of the rooms and each on its own level.
fn do_ducts_give_all_rooms(project: &Project) -> bool {
    let rooms = &project.shared().rooms;
    let mut rooms_to_come = rooms.iter().map(|(id, _)| id);
    let mut named = HashSet::new();
    let mut named_with_level = HashSet::new();
    for (_, network, id) in all_ducts(project) {
        let Some(room) = network[id].room else { continue };
        if named.insert(room) && rooms_to_come.next() != Some(room) {
            return false;
        }
        if let Some(level) = network.node(id, End::Far).level {
            if rooms[room].level != Some(level) {
                return false;
            }
            named_with_level.insert(room);
        }
    }
    rooms_to_come.next().is_none()
        && rooms.iter().all(|(id, room)| room.level.is_none() || named_with_level.contains(&id))
}

/// A blank cell stands for the usual value.
fn unless_usual<Q: Quantity + PartialEq>(value: Q, usual: Q) -> Cell {
    if value == usual { Cell::Empty } else { value.into() }
}

fn word_if(holds: bool, word: &str) -> Cell {
    if holds { Cell::text(word) } else { Cell::Empty }
}

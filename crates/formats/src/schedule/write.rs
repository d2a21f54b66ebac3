//! A project as the rows and the cells of a schedule.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{
    ControlKind, Counting, Damper, End, FlowBasis, Inlet, LevelId, Lock, Network, Part, PartId, Port, Project, RoomId,
    Section, SectionId, Shared, SizeState, Source, System, SystemId, Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Fraction, Quantity};

use super::columns::TITLE;
use super::field::Field;
use super::fittings::{InColumns, describe_junction};
use super::held::{are_trees, held};
use super::names::Namesakes;
use super::notation::Pairs;
use super::row::{AT_DESIGN, FREE, OUTLET_MODELS, ROOM_SHARE, describe_model};
use super::{fans, figures, fittings, names, settings};
use crate::table::{Cell, Column, Table};

/// How a system's rows say which ducts are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joining {
    SectionBefore,
    Nodes,
    /// Each row also says which node is its near end, where the fans do not settle all that a list implies.
    NearEnds,
}

impl Joining {
    pub fn of_list(network: &Network) -> Self {
        if network.follows_from_its_list() { Self::Nodes } else { Self::NearEnds }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Row {
    Duct(SystemId, SectionId),
    Room(RoomId),
    Level(LevelId),
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub joining: Joining,
    /// Whether the first fan's flow or pressure stands in the source's columns, and not in a fan's.
    pub has_source: bool,
}

pub struct Writer {
    /// It is [`held`].
    pub project: Project,
    layouts: HashMap<SystemId, Layout>,
    /// The row that gives each part's figures. A generic part needs none.
    figure_rows: HashMap<PartId, Row>,
    has_room_rows: bool,
    systems: Namesakes,
    rooms: Namesakes,
    levels: Namesakes,
}

fn ducts(project: &Project) -> impl Iterator<Item = (SystemId, &System, SectionId)> {
    project.systems().flat_map(|(id, system)| system.network.ids().map(move |duct| (id, system, duct)))
}

/// Whether the ducts' rows name every room, in its order and on its level.
fn ducts_give_rooms(project: &Project) -> bool {
    let (rooms, mut named, mut placed) = (&project.shared().rooms, HashSet::new(), HashSet::new());
    let mut unnamed = rooms.iter().map(|(id, _)| id);
    for (_, System { network, .. }, id) in ducts(project) {
        let Some(room) = network[id].room else { continue };
        if named.insert(room) && unnamed.next() != Some(room) {
            return false;
        }
        match network.node(id, End::Far).level {
            Some(level) if rooms[room].level != Some(level) => return false,
            Some(_) => _ = placed.insert(room),
            None => {}
        }
    }
    unnamed.next().is_none() && rooms.iter().all(|(id, room)| room.level.is_none() || placed.contains(&id))
}

fn locks(section: &Section) -> String {
    let lock = |kind: ControlKind| -> Option<Lock> { section.control(kind).map(|(_, lock)| lock) };
    let all = [
        ("size", Some(Lock::when(section.size == SizeState::Locked))),
        ("gate", lock(ControlKind::Separator)),
        ("damper", lock(ControlKind::Damper)),
    ];
    all.into_iter()
        .filter(|&(_, lock)| lock == Some(Lock::Locked))
        .map(|(word, _)| word)
        .collect::<Vec<&str>>()
        .join(" ")
}

fn leg_cell(leg: Option<Leg>) -> Cell {
    leg.map_or(Cell::Empty, |leg| Cell::text(if leg == Leg::Run { "run" } else { "branch" }))
}

fn word_if(holds: bool, word: &str) -> Cell {
    Cell::text(if holds { word } else { "" })
}

fn unless<Q: Quantity + PartialEq>(value: Q, usual: Q) -> Cell {
    if value == usual { Cell::Empty } else { value.into() }
}

/// What describes a duct's joints. None for any other field.
fn joint_cell(network: &Network, id: SectionId, joining: Joining, field: Field) -> Option<Cell> {
    let (is_list, is_sided) = (joining != Joining::SectionBefore, joining == Joining::NearEnds);
    let described = || if joining == Joining::Nodes { network.described_end(id) } else { End::Near };
    let inlet = |end: End| *network.inlet(Port { section: id, end });
    let node = |end: End| names::cell(network.node_name(id, end).unwrap_or_default());
    Some(match field {
        Field::From if !is_list => network.parent(id).map_or(Cell::Empty, |parent| names::cell(&network[parent].name)),
        Field::Leg if !is_list => leg_cell(network.leg(id)),
        Field::FromNode if is_list => node(network.first_end(id)),
        Field::ToNode if is_list => node(network.first_end(id).other()),
        Field::Leg => leg_cell(network.listed_leg(id, described())),
        Field::OtherLeg if is_list => leg_cell(network.listed_leg(id, described().other())),
        Field::NearEnd if is_sided => Cell::text(if network.first_end(id) == End::Near { "from" } else { "to" }),
        Field::Backward => word_if(is_sided && network.counting(id) == Counting::AgainstAir, "yes"),
        Field::BRANCH_ANGLE => unless(inlet(described()).angle, Inlet::default().angle),
        Field::Takeoff => word_if(inlet(described()).takeoff != Takeoff::Sharp, inlet(described()).takeoff.name()),
        Field::JUNCTION_ZETA => inlet(described()).zeta.into(),
        Field::PLATE_LENGTH => inlet(described()).plate_length.into(),
        Field::GATE => inlet(described()).separator.map(|it| it.gate.ratio()).into(),
        Field::Taper | Field::Contraction => match (field, inlet(described()).transition) {
            (Field::Taper, Transition::Tapered(angle)) => angle.into(),
            (Field::Contraction, Transition::Sudden(formula)) => word_if(formula != Default::default(), formula.name()),
            _ => Cell::Empty,
        },
        Field::OtherJunction if inlet(described().other()) != Inlet::default() => {
            Cell::text(&Pairs::changes(inlet(described().other()), Inlet::default(), describe_junction))
        }
        _ => return None,
    })
}

/// What describes the parts in a duct and at its end. None for any other field.
fn part_cell(system: &System, id: SectionId, field: Field) -> Option<Cell> {
    let (section, shared) = (&system.network[id], &*system.shared);
    let fitted = || InColumns::of(section, shared);
    let rated = if let Some(Terminal::Rated(it)) = section.outlet.terminal { Some(it) } else { None };
    // A k-factor is the flow at 1 Pa.
    let k_factor = rated.filter(|it| it.loss.0 == 1.0).and_then(|it| it.flow);
    let terminal = rated.filter(|_| k_factor.is_none());
    Some(match field {
        Field::Zeta => fitted().zeta.into(),
        Field::Loss => fitted().rated.map(|it| it.loss).into(),
        Field::Rated => fitted().rated.or(terminal).and_then(|it| it.flow).into(),
        Field::Terminal => terminal.map(|it| it.loss).into(),
        Field::TerminalK => k_factor.into(),
        Field::TerminalRated => match terminal.zip(fitted().rated).filter(|(own, other)| own.flow != other.flow) {
            Some((own, _)) => own.flow.map_or_else(|| Cell::text(AT_DESIGN), Cell::from),
            None => Cell::Empty,
        },
        Field::TerminalPart => match section.outlet.terminal {
            Some(Terminal::Part(part)) => names::cell(&shared.catalogue[part].name),
            _ => Cell::Empty,
        },
        Field::Constant => fitted().regulator.map(|it| it.flow).into(),
        Field::RegulatorDrop => fitted().regulator.map(|it| it.least_drop).into(),
        Field::Silencer => fitted().silencer.map_or(Cell::Empty, |loss| Cell::Text(loss.to_string())),
        Field::Parts => Cell::text(&fitted().parts.join("; ")),
        Field::Fittings => Cell::text(&fittings::text(fitted().others, shared)),
        _ => return None,
    })
}

/// What a section says by itself. None for any other field.
fn own_cell(network: &Network, id: SectionId, field: Field) -> Option<Cell> {
    let (section, profile) = (&network[id], network[id].shape.profile());
    let (outlet, has_size) = (&section.outlet, section.size != SizeState::Missing);
    let size = |is_wanted: bool, size| Cell::from((is_wanted && has_size).then_some(size));
    // A blank would stand for the regulator's flow.
    let is_regulated = || network.is_outlet(id) && section.regulator().is_some();
    Some(match field {
        Field::Id => names::cell(&section.name),
        Field::LENGTH => section.length.into(),
        Field::Diameter => size(profile == Profile::Round, section.shape.width()),
        Field::Width => size(profile != Profile::Round, section.shape.width()),
        Field::Height => size(profile != Profile::Round, section.shape.height()),
        Field::Shape => match profile {
            Profile::Oval => Cell::text("oval"),
            Profile::Round => word_if(!has_size, "round"),
            Profile::Rectangular => word_if(!has_size, "rectangular"),
        },
        Field::NeedsSize => word_if(!has_size, "yes"),
        Field::AutoSize => word_if(section.size == SizeState::Auto, "yes"),
        Field::DESIGN if network.operation(id).basis == FlowBasis::Room => word_if(is_regulated(), ROOM_SHARE),
        Field::DESIGN => network.operation(id).design.map_or_else(|| word_if(is_regulated(), FREE), Cell::from),
        Field::OutletZeta | Field::OutletOpen | Field::OutletModel => match (field, outlet.end) {
            (Field::OutletZeta, OpenEnd::Own(zeta)) => zeta.into(),
            (Field::OutletOpen, OpenEnd::Orifice(open)) => open.into(),
            (Field::OutletModel, end) => Cell::text(OUTLET_MODELS.iter().find(|it| it.1 == end).map_or("", |it| it.0)),
            _ => Cell::Empty,
        },
        Field::Blades => {
            section.damper.map_or(Cell::Empty, |it| word_if(it.blades != Blades::Butterfly, it.blades.name()))
        }
        Field::DamperPlace => section.damper.map_or(Cell::Empty, |it| {
            let usual = if it.blades == Blades::InTerminal { Damper::IN_TERMINAL } else { Damper::USUAL };
            unless(it.position, usual.position)
        }),
        Field::Locked => Cell::text(&locks(section)),
        Field::ModelIds => section.modelled.as_deref().map_or(Cell::Empty, |modelled| {
            let mut pairs = Pairs::writing("ifc");
            describe_model(&mut pairs, &mut modelled.clone());
            Cell::Text(pairs.to_string())
        }),
        _ => return None,
    })
}

/// A number is left blank where it has its usual value.
fn number_cell(network: &Network, id: SectionId, field: Field) -> Option<Cell> {
    let Field::Duct(field) = field else { return None };
    let value = field.get(network, id);
    Some(if value == field.usual() { Cell::Empty } else { value.map_or(Cell::Empty, Cell::Number) })
}

/// None for a field that is no room's figure.
fn room_cell(shared: &Shared, id: RoomId, field: Field) -> Option<Cell> {
    let room = &shared.rooms[id];
    Some(match field {
        Field::RoomSupply => shared.case.room_flow(id, Direction::Supply).into(),
        Field::RoomExtract => shared.case.room_flow(id, Direction::Exhaust).into(),
        Field::RoomLimit => room.acoustics.limit.map_or(Cell::Empty, |it| Cell::Text(it.to_string())),
        Field::RoomVolume => room.acoustics.volume.into(),
        Field::RoomReverberation => room.acoustics.reverberation.into(),
        Field::RoomListener => room.acoustics.distance.into(),
        Field::RoomOutline => {
            let corners: Vec<String> = room.outline.iter().map(|it| format!("{}:{}", it.x, it.y)).collect();
            Cell::text(&corners.join(" "))
        }
        _ => return None,
    })
}

/// None for a field that is no fan's.
fn fan_cell(network: &Network, id: SectionId, layout: Layout, field: Field) -> Option<Cell> {
    let (fan, source) = (network[id].fan.as_deref()?, network.source(id)?);
    let is_source = layout.has_source && network.root() == Some(id);
    match (field, &source) {
        (Field::SourceFlow, Source::Flow(flow)) if is_source => Some((*flow).into()),
        (Field::SourcePressure, Source::Pressure(pressure)) if is_source => Some((*pressure).into()),
        (Field::FanFlow | Field::FanPressure, _) if is_source => None,
        (Field::FanPlace, _) => match layout.joining {
            Joining::SectionBefore if network.is_bare_at(id, End::Near) => None,
            Joining::SectionBefore => Some(fan.position.into()),
            _ if network.first_end(id) == End::Near => Some(fan.position.into()),
            _ => Some(Fraction(1.0 - fan.position.0).into()),
        },
        _ => fans::cell(fan, &source, field),
    }
}

impl Writer {
    /// For a project that is [`held`].
    pub fn new(project: Project) -> Self {
        let are_trees = are_trees(&project);
        Self::laid_out(project, |_, system| {
            let joining = if are_trees { Joining::SectionBefore } else { Joining::of_list(&system.network) };
            Layout { joining, has_source: are_trees }
        })
    }

    /// `layout` is given each system with its place.
    pub fn laid_out(project: Project, layout: impl Fn(usize, &System) -> Layout) -> Self {
        let (shared, mut figure_rows) = (project.shared(), HashMap::new());
        for (system, System { network, .. }, id) in ducts(&project) {
            for part in network[id].catalogue_parts() {
                figure_rows.entry(part).or_insert(Row::Duct(system, id));
            }
        }
        let generics: Vec<Part> = Part::generics_in_every_size().into_iter().collect();
        figure_rows.retain(|&part, _| !generics.contains(&shared.catalogue[part]));
        Self {
            layouts: project.systems().enumerate().map(|(place, (id, system))| (id, layout(place, system))).collect(),
            figure_rows,
            has_room_rows: !ducts_give_rooms(&project),
            systems: Namesakes::among(project.systems().map(|(_, it)| &it.name)),
            rooms: Namesakes::among(shared.rooms.iter().map(|(_, it)| &it.name)),
            levels: Namesakes::among(shared.levels.iter().map(|(_, it)| &it.name)),
            project,
        }
    }

    /// The ducts, and then any rooms and levels that their rows do not give.
    pub fn rows(&self) -> Vec<Row> {
        let (shared, mut rows, mut named) = (self.project.shared(), Vec::new(), HashSet::new());
        for (system, System { network, .. }, id) in ducts(&self.project) {
            rows.push(Row::Duct(system, id));
            named.extend(network.node(id, End::Far).level);
        }
        if self.has_room_rows {
            rows.extend(shared.rooms.iter().map(|(id, _)| Row::Room(id)));
            named.extend(shared.rooms.iter().filter_map(|(_, room)| room.level));
        }
        rows.extend(shared.levels.iter().filter(|(id, _)| !named.contains(id)).map(|(id, _)| Row::Level(id)));
        rows
    }

    /// Only those that `rows` use.
    pub fn fields(&self, rows: &[Row]) -> Vec<Field> {
        let is_list = self.layouts.values().any(|layout| layout.joining != Joining::SectionBefore);
        let always =
            if is_list { [Field::Id, Field::FromNode, Field::ToNode] } else { [Field::Id, Field::From, Field::Leg] };
        let is_used =
            |&field: &Field| always.contains(&field) || rows.iter().any(|&row| self.cell(row, field) != Cell::Empty);
        Field::all().iter().copied().filter(is_used).collect()
    }

    fn level_cell(&self, level: Option<LevelId>, field: Field) -> Cell {
        match level.map(|level| &self.project.shared().levels[level]) {
            Some(level) if field == Field::LevelHeight => unless(level.height, Default::default()),
            Some(level) => self.levels.cell(&level.name),
            None => Cell::Empty,
        }
    }

    fn duct_cell(&self, system_id: SystemId, id: SectionId, field: Field) -> Option<Cell> {
        let (system, shared, layout) = (&self.project[system_id], self.project.shared(), || self.layouts[&system_id]);
        let (network, section) = (&system.network, &system.network[id]);
        let (room, level) = (section.room.map(|room| &shared.rooms[room]), |end: End| network.node(id, end).level);
        let is_root = network.root() == Some(id);
        match field {
            Field::System => Some(self.systems.cell(&system.name)),
            Field::Room => room.map(|room| self.rooms.cell(&room.name)),
            Field::Level | Field::LevelHeight => Some(self.level_cell(level(End::Far), field)),
            Field::NearLevel => {
                let is_implied = network.parent(id).is_some()
                    || (network.is_open_at(id, End::Near) && level(End::Near) == level(End::Far));
                (!is_implied).then(|| self.level_cell(level(End::Near), field))
            }
            Field::PartFigures => {
                let is_here = |part: &PartId| self.figure_rows.get(part) == Some(&Row::Duct(system_id, id));
                let mut parts: Vec<PartId> = section.catalogue_parts().filter(is_here).collect();
                parts.sort_unstable();
                parts.dedup();
                let texts: Vec<String> = parts.into_iter().map(|part| figures::text(&shared.catalogue[part])).collect();
                Some(Cell::text(&texts.join("; ")))
            }
            Field::Direction if is_root && layout().joining == Joining::SectionBefore => match system.kind() {
                Direction::Exhaust => Some(Cell::text("exhaust")),
                // A name such as "Return" would leave the direction in doubt.
                Direction::Supply => Some(word_if(!system.name.is_empty(), "supply")),
            },
            Field::MeasuredPressure if is_root => Some(system.measured_pressure.into()),
            Field::UnexplainedReadings if is_root => Some(word_if(system.has_unexplained_readings, "yes")),
            Field::Wind if is_root => Some(unless(system.network.case.wind, Default::default())),
            _ => own_cell(network, id, field)
                .or_else(|| part_cell(system, id, field))
                .or_else(|| joint_cell(network, id, layout().joining, field))
                .or_else(|| number_cell(network, id, field))
                .or_else(|| fan_cell(network, id, layout(), field))
                .or_else(|| room_cell(shared, section.room.filter(|_| !self.has_room_rows)?, field))
                .or_else(|| {
                    (is_root && system_id == self.project.first()).then(|| settings::shared_cell(shared, field))
                }),
        }
    }

    pub fn cell(&self, row: Row, field: Field) -> Cell {
        let rooms = &self.project.shared().rooms;
        match (row, field) {
            (Row::Duct(system, id), _) => self.duct_cell(system, id, field).unwrap_or(Cell::Empty),
            (Row::Room(_), Field::Describes) => Cell::text("room"),
            (Row::Room(id), Field::Room) => self.rooms.cell(&rooms[id].name),
            (Row::Room(id), Field::Level | Field::LevelHeight) => self.level_cell(rooms[id].level, field),
            (Row::Room(id), _) => room_cell(self.project.shared(), id, field).unwrap_or(Cell::Empty),
            (Row::Level(_), Field::Describes) => Cell::text("level"),
            (Row::Level(id), Field::Level | Field::LevelHeight) => self.level_cell(Some(id), field),
            (Row::Level(_), _) => Cell::Empty,
        }
    }
}

/// With only the columns that the project uses.
pub fn table(project: &Project) -> Table<'static> {
    let writer = Writer::new(held(project));
    let rows = writer.rows();
    let fields = writer.fields(&rows);
    let columns: Vec<Column> =
        fields.iter().map(|field| Column { key: field.key(), title: field.key(), measure: field.measure() }).collect();
    Table::new(TITLE, columns, rows, move |row| fields.iter().map(|&field| writer.cell(row, field)).collect())
        .of_inputs()
}

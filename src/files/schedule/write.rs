//! A project as a schedule.

use std::borrow::Cow;
use std::collections::HashSet;

use super::field::Field;
use super::{fans, settings};
use crate::files::grid::is_blank;
use crate::files::table::{Cell, Column, Table};
use crate::network::{
    ControlKind, Counting, End, FittingKind, FlowBasis, Inlet, Lock, Network, Port, Project, Rating, Section,
    SectionId, SizeState, System,
};
use crate::physics::air::Air;
use crate::physics::damper::Blades;
use crate::physics::friction::Material;
use crate::physics::opening::OpenEnd;
use crate::physics::shape::Profile;
use crate::physics::sound::Bands;
use crate::physics::takeoff::Takeoff;
use crate::physics::tee::{Direction, Leg};
use crate::solver::fitting_coefficient;
use crate::units::{Flow, Fraction, Ratio};

/// How the rows say which ducts are joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joining {
    BySectionBefore,
    ByNodes,
}

impl Joining {
    pub fn of(project: &Project) -> Self {
        let is_tree = |network: &Network| {
            network.len() == 0
                || network.is_plain_tree()
                    && network.ids().all(|id| {
                        network.node_name(id, End::Far).is_none() && network.counting(id) == Counting::WithAir
                    })
        };
        if project.systems().all(|(_, system)| is_tree(&system.network)) {
            Self::BySectionBefore
        } else {
            Self::ByNodes
        }
    }
}

struct Writer<'a> {
    system: Cow<'a, System>,
    name: String,
    joining: Joining,
    is_first: bool,
    /// By [`SectionId::index`].
    design: Vec<Flow>,
    /// By [`crate::network::NodeId::index`]. Empty in open air.
    node_names: Vec<String>,
}

/// A joint with no name of its own, or with another's, gets a free number.
fn node_names(network: &Network) -> Vec<String> {
    let joints = || {
        network.ids().flat_map(|id| End::BOTH.map(|end| (id, end))).filter(|&(id, end)| !network.is_open_at(id, end))
    };
    let own: HashSet<&str> = joints().filter_map(|(id, end)| network.node_name(id, end)).collect();
    let mut numbers = (1usize..).map(|number| format!("n{number}")).filter(|name| !own.contains(name.as_str()));
    let (mut names, mut used) = (vec![String::new(); network.node_bound()], HashSet::new());
    for (id, end) in joints() {
        let name: &mut String = &mut names[network.node_id(id, end).index()];
        if name.is_empty() {
            let own: Option<&str> = network.node_name(id, end).filter(|&own| !is_blank(own) && used.insert(own));
            *name = own.map(str::to_owned).or_else(|| numbers.next()).unwrap_or_default();
        }
    }
    names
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

impl Writer<'_> {
    fn zeta_sum(&self, id: SectionId, is_wanted: impl Fn(FittingKind) -> bool) -> f64 {
        let (System { network, shared, .. }, design) = (&*self.system, self.design[id.index()]);
        let kinds = network[id].ungrouped_fittings().map(|(_, fitting)| fitting.kind).filter(|&kind| is_wanted(kind));
        kinds
            .map(|kind| {
                fitting_coefficient(kind, &network[id], design, (shared.air.air(), shared), network.direction(id))
                    .zeta
                    .forward
            })
            .sum()
    }

    /// All of a section's rated parts as one, and its terminal, both at the one flow that a row has for them.
    fn ratings(&self, id: SectionId) -> [Option<Rating>; 2] {
        let (shared, section) = (&self.system.shared, &self.system.network[id]);
        let rating = |kind: FittingKind| match kind {
            FittingKind::Rated(rating) => Some(rating),
            FittingKind::Part(part) => Some(shared.catalogue[part].loss(shared.filters)),
            _ => None,
        };
        let parts = || section.fittings.iter().filter_map(|fitting| rating(fitting.kind));
        let terminal: Option<Rating> = section
            .outlet
            .terminal
            .filter(|_| self.system.network.open_end(id).is_some())
            .map(|it| shared.terminal_rating(it));
        let all = || terminal.into_iter().chain(parts());
        let is_sealed: bool = self.design[id.index()].0 == 0.0 && all().any(Rating::follows_design);
        let flow: Option<Flow> = all().find_map(|rating| rating.flow).filter(|_| !is_sealed);
        let loss = |rating: Rating| match (flow, rating.flow) {
            (Some(flow), Some(rated)) => rating.loss * (flow / rated).powi(2),
            (Some(flow), None) if rating.follows_design() => {
                rating.loss
                    * ((flow / self.design[id.index()]).powi(2) * (Air::STANDARD.density / shared.air.air().density))
            }
            _ => rating.loss,
        };
        let whole = Rating { loss: parts().map(loss).sum(), flow };
        [
            Some(whole).filter(|whole| whole.loss.0 != 0.0),
            terminal.map(|terminal| Rating { loss: loss(terminal), flow }),
        ]
    }

    /// The end that a list of nodes names first. A fan blows from there, and so does an open end between fans.
    fn first_end(&self, id: SectionId) -> End {
        let network: &Network = &self.system.network;
        let upstream: End = if network.direction(id) == Direction::Supply { End::Near } else { End::Far };
        let is_against: bool = network.counting(id) == Counting::AgainstAir && !network.has_fan(id);
        if is_against { upstream.other() } else { upstream }
    }

    fn joint_cell(&self, id: SectionId, field: Field) -> Cell {
        let network: &Network = &self.system.network;
        let node = |end: End| Cell::text(&self.node_names[network.node_id(id, end).index()]);
        match (self.joining, field) {
            (Joining::BySectionBefore, Field::From) => {
                network.parent(id).map_or(Cell::Empty, |parent| Cell::text(&network[parent].name))
            }
            (Joining::BySectionBefore, Field::Leg) => leg_cell(network.leg(id)),
            (Joining::ByNodes, Field::FromNode) => node(self.first_end(id)),
            (Joining::ByNodes, Field::ToNode) => node(self.first_end(id).other()),
            (Joining::ByNodes, Field::Leg) => leg_cell(network.listed_leg(id, network.described_end(id))),
            (Joining::ByNodes, Field::OtherLeg) => leg_cell(network.listed_leg(id, network.described_end(id).other())),
            _ => Cell::Empty,
        }
    }

    fn inlet(&self, section: SectionId) -> Inlet {
        let network: &Network = &self.system.network;
        let end: End = if self.joining == Joining::ByNodes { network.described_end(section) } else { End::Near };
        *network.inlet(Port { section, end })
    }

    fn fan_cell(&self, id: SectionId, field: Field) -> Cell {
        let Some(fan) = &self.system.network[id].rare.fan else { return Cell::Empty };
        match (self.joining, field) {
            (Joining::BySectionBefore, Field::FanFlow | Field::FanPressure | Field::FanPlace) => Cell::Empty,
            (Joining::ByNodes, Field::FanPlace) if self.first_end(id) == End::Near => fan.position.into(),
            (Joining::ByNodes, Field::FanPlace) => Fraction(1.0 - fan.position.0).into(),
            _ => fans::cell(fan, field),
        }
    }

    fn cell(&self, id: SectionId, field: Field) -> Cell {
        let (network, shared) = (&self.system.network, &self.system.shared);
        let (section, profile) = (&network[id], network[id].shape.profile());
        let size =
            |is_wanted: bool, size| Cell::from((is_wanted && section.size != SizeState::Missing).then_some(size));
        let (room, is_root) = (section.room.map(|room| &shared.rooms[room]), network.root() == Some(id));
        match field {
            Field::Id => Cell::text(&section.name),
            Field::From | Field::FromNode | Field::ToNode | Field::Leg | Field::OtherLeg => self.joint_cell(id, field),
            Field::Length => section.length.into(),
            Field::Diameter => size(profile == Profile::Round, section.shape.width()),
            Field::Width => size(profile != Profile::Round, section.shape.width()),
            Field::Height => size(profile != Profile::Round, section.shape.height()),
            Field::Shape if profile == Profile::Oval => Cell::text("oval"),
            Field::Size | Field::Shape | Field::TerminalK | Field::TerminalPart | Field::Parts => Cell::Empty,
            Field::Roughness => Some(section.roughness).filter(|&it| it != Material::Galvanised.roughness()).into(),
            Field::Compression => Some(section.rare.compression).filter(|it| it.0 != 0.0).into(),
            Field::Zeta => {
                let sum: f64 =
                    section.rare.group_zeta.unwrap_or_default().0 + self.zeta_sum(id, |kind| !kind.is_rated());
                (sum != 0.0).then_some(Ratio(sum)).into()
            }
            Field::Loss => self.ratings(id)[0].map(|rating| rating.loss).into(),
            Field::Terminal => self.ratings(id)[1].map(|rating| rating.loss).into(),
            Field::Rated => self.ratings(id).into_iter().flatten().find_map(|rating| rating.flow).into(),
            Field::Constant => section.regulator().map(|it| it.flow).into(),
            Field::RegulatorDrop => section.regulator().map(|it| it.least_drop).into(),
            Field::Design
                if section.outlet.basis == FlowBasis::Room
                    && room.is_some_and(|it| it.flow(network.direction(id)).is_some()) =>
            {
                Cell::Empty
            }
            Field::Design => section.outlet.design.map(|_| Flow(self.design[id.index()].0.abs())).into(),
            Field::OutletZeta => {
                let side: Direction = if network.open_end(id) == Some(End::Near) {
                    network.direction(id).opposite()
                } else {
                    network.direction(id)
                };
                (section.outlet.end != OpenEnd::Free && section.outlet.terminal.is_none())
                    .then(|| section.outlet.end.zeta(side))
                    .into()
            }
            Field::Plate => section.inlet.plate_length.into(),
            Field::Angle => Some(self.inlet(id).angle).filter(|angle| angle.0 != 90.0).into(),
            Field::JunctionZeta => self.inlet(id).zeta.into(),
            Field::Gate => section.inlet.separator.map(|it| it.gate.ratio()).into(),
            Field::Damper => section.damper.map(|it| it.angle).into(),
            Field::Blades => {
                Cell::text(section.damper.filter(|it| it.blades != Blades::Butterfly).map_or("", |it| it.blades.name()))
            }
            Field::Measured => section.outlet.measured.into(),
            Field::FirstReading => section.outlet.first_reading.into(),
            Field::LastReading => section.outlet.last_reading.into(),
            Field::Silencer => {
                let losses = section.fittings.iter().filter_map(|fitting| shared.attenuation(fitting.kind));
                losses.reduce(Bands::in_series).map_or(Cell::Empty, |loss| Cell::Text(loss.to_string()))
            }
            Field::RoomLimit => {
                room.and_then(|room| room.acoustics.limit).map_or(Cell::Empty, |it| Cell::Text(it.to_string()))
            }
            Field::RoomVolume => room.and_then(|room| room.acoustics.volume).into(),
            Field::Takeoff => {
                Cell::text(Some(self.inlet(id).takeoff).filter(|&it| it != Takeoff::Sharp).map_or("", Takeoff::name))
            }
            Field::SiteZeta => section.rare.correction.into(),
            Field::Locked => Cell::text(&locks(section)),
            Field::Room => Cell::text(room.map_or("", |room| &room.name)),
            Field::RoomSupply => room.and_then(|room| room.supply).into(),
            Field::RoomExtract => room.and_then(|room| room.extract).into(),
            Field::Level => Cell::text(self.system.level_of(id).map_or("", |level| &shared.levels[level].name)),
            Field::System => Cell::text(&self.name),
            Field::FanFlow
            | Field::FanPressure
            | Field::FanCurve
            | Field::FanKind
            | Field::FanSpeed
            | Field::FanTopSpeed
            | Field::FanSound
            | Field::FanPlace => self.fan_cell(id, field),
            // A name such as "Return" would leave the direction in doubt.
            Field::Direction
                if is_root
                    && self.joining == Joining::BySectionBefore
                    && !self.name.is_empty()
                    && self.system.kind() == Direction::Supply =>
            {
                Cell::text("supply")
            }
            Field::Direction | Field::SourceFlow | Field::SourcePressure
                if is_root && self.joining == Joining::BySectionBefore =>
            {
                settings::tree_cell(&self.system, field)
            }
            Field::MeasuredPressure | Field::Wind if is_root => settings::system_cell(&self.system, field),
            _ if is_root && self.is_first => settings::shared_cell(shared, field),
            _ => Cell::Empty,
        }
    }
}

/// With only the columns that the project uses.
pub fn table(project: &Project) -> Table<'_> {
    let joining = Joining::of(project);
    let drawn = project.systems().filter(|(_, system)| system.network.len() > 0);
    let writers: Vec<Writer<'_>> = drawn
        .enumerate()
        .map(|(place, (id, system))| Writer {
            system: system
                .network
                .as_listed()
                .map_or(Cow::Borrowed(system), |network| Cow::Owned(System { network, ..system.clone() })),
            name: if project.has_several_systems() { project.label(id) } else { system.name.clone() },
            joining,
            is_first: place == 0,
            design: system.network.design_flows(),
            node_names: if joining == Joining::ByNodes { node_names(&system.network) } else { Vec::new() },
        })
        .collect();
    let rows: Vec<(usize, SectionId)> =
        writers.iter().enumerate().flat_map(|(at, it)| it.system.network.ids().map(move |id| (at, id))).collect();
    let always: &[Field] = if joining == Joining::ByNodes {
        &[Field::Id, Field::FromNode, Field::ToNode]
    } else {
        &[Field::Id, Field::From, Field::Leg]
    };
    let is_used = |field: &Field| {
        always.contains(field) || rows.iter().any(|&(at, id)| writers[at].cell(id, *field) != Cell::Empty)
    };
    let fields: Vec<Field> = Field::ALL.iter().copied().filter(is_used).collect();
    let columns: Vec<Column> =
        fields.iter().map(|field| Column { key: field.key(), title: field.key(), measure: field.measure() }).collect();
    Table::new("Schedule", columns, rows, move |(at, id)| {
        fields.iter().map(|&field| writers[at].cell(id, field)).collect()
    })
    .of_inputs()
}

//! What a project is built of, by kind and size. It needs no flows.

use std::collections::{BTreeMap, HashSet};

use airsplit_model::network::{
    End, FittingKind, LevelId, Network, NodeId, Port, Project, Section, SectionId, SizeState, System, SystemId,
    Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::elbow::ElbowStyle;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Leg;
use airsplit_model::units::{Area, Length, Units, count_of, trimmed};

/// A junction with more legs has those of one size counted together.
const MOST_LEGS_LISTED: usize = 12;

/// In the order of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Duct,
    Terminal,
    Elbow,
    Tee,
    Cross,
    Transition,
    Cap,
    Damper,
    Separator,
    Fan,
    /// Anything else that sits in a duct, by the name of its kind.
    Part(&'static str),
}

impl Kind {
    pub fn name(self) -> String {
        if let Self::Part(name) = self { name.to_lowercase() } else { format!("{self:?}").to_lowercase() }
    }
}

/// What the list is parted by, besides kind and size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grouping {
    pub by_system: bool,
    pub by_level: bool,
}

impl Grouping {
    pub fn name(self) -> &'static str {
        match (self.by_system, self.by_level) {
            (false, false) => "The whole project",
            (true, false) => "By system",
            (false, true) => "By level",
            (true, true) => "By system and level",
        }
    }

    /// By whatever the project has several of.
    pub fn finest(project: &Project) -> Self {
        Self { by_system: project.has_several_systems(), by_level: project.shared().levels.iter().nth(1).is_some() }
    }
}

#[derive(Clone, Debug)]
pub struct Item {
    /// None unless the list is parted by it, as is the level.
    pub system: Option<SystemId>,
    pub level: Option<LevelId>,
    pub kind: Kind,
    pub size: String,
    /// What else an order must say, such as an elbow's style. It is empty for the usual part.
    pub detail: String,
    pub count: usize,
    /// Of straight duct, with the area of its walls.
    pub run: Option<(Length, Area)>,
}

/// By the level's place from the lowest. Round sizes come before the others, and then by area in mm², before any further
/// words.
type Order = (usize, Kind, bool, u64, String, String);

struct Bill {
    units: Units,
    system: Option<SystemId>,
    /// Of what is being counted, with its place from the lowest.
    level: Option<(usize, LevelId)>,
    items: BTreeMap<Order, Item>,
}

fn size_label(section: &Section, units: Units) -> String {
    if section.size == SizeState::Missing { "no size".to_owned() } else { section.shape.label(units) }
}

impl Bill {
    fn add(&mut self, kind: Kind, section: &Section, size: String, detail: String) -> &mut Item {
        let order = (
            self.level.map_or(usize::MAX, |(place, _)| place),
            kind,
            section.shape.profile() != Profile::Round,
            (section.shape.area().0 * 1e6) as u64,
            size.clone(),
            detail.clone(),
        );
        let item = self.items.entry(order).or_insert(Item {
            system: self.system,
            level: self.level.map(|(_, level)| level),
            kind,
            size,
            detail,
            count: 0,
            run: None,
        });
        item.count += 1;
        item
    }

    fn add_section(&mut self, system: &System, id: SectionId, has_terminal: bool) {
        let (section, catalogue) = (&system.network[id], &system.shared.catalogue);
        let size = size_label(section, self.units);
        if section.length.0 > 0.0 {
            let size = if section.construction.is_flexible() { format!("{size} flexible") } else { size.clone() };
            let item = self.add(Kind::Duct, section, size, String::new());
            let (length, area) = item.run.unwrap_or((Length(0.0), Area(0.0)));
            let walls = if section.size == SizeState::Missing {
                f64::NAN
            } else {
                section.length.0 * section.shape.perimeter().0
            };
            item.run = Some((length + section.length, Area(area.0 + walls)));
        }
        if has_terminal {
            let part = if let Some(Terminal::Part(part)) = section.outlet.terminal {
                Some(&catalogue[part].name)
            } else {
                None
            };
            self.add(
                Kind::Terminal,
                section,
                part.map_or(size.clone(), |name| format!("{size} {name}")),
                String::new(),
            );
        }
        let silencers_loss = section.silencers_loss();
        for (_, fitting) in section.fittings.iter().enumerate().filter(|&(at, _)| Some(at) != silencers_loss) {
            let named = Kind::Part(fitting.kind.name());
            let (kind, size, detail) = match fitting.kind {
                FittingKind::Elbow(elbow) => {
                    let style = if elbow.style == ElbowStyle::Smooth { "" } else { elbow.style.name() };
                    (Kind::Elbow, format!("{size} {}°", trimmed(elbow.angle.0, 3)), style.to_lowercase())
                }
                FittingKind::SizeChange { .. } => (Kind::Transition, size.clone(), String::new()),
                FittingKind::Part(part) => {
                    (Kind::Part(catalogue[part].kind.name()), format!("{size} {}", catalogue[part].name), String::new())
                }
                FittingKind::Regulator(it) => (named, size.clone(), format!("set to {}", self.units.show(it.flow))),
                FittingKind::Orifice(open) => (named, size.clone(), format!("{} open", self.units.show(open))),
                FittingKind::Straightener(_) | FittingKind::Rated(_) | FittingKind::Silencer(_) => {
                    (named, size.clone(), String::new())
                }
                FittingKind::Own(_) => continue,
            };
            self.add(kind, section, size, detail);
        }
        if let Some(trunk) = section.inlet.separator.and(system.network.parent(id)) {
            let (trunk, length) =
                (size_label(&system.network[trunk], self.units), self.units.show_typed(system.plate_length(id)));
            self.add(Kind::Separator, section, format!("{trunk} / {size}, plate {length}"), String::new());
        }
        if system.network.is_capped(id) && system.network.is_outlet(id) {
            self.add(Kind::Cap, section, size.clone(), String::new());
        }
        if let Some(damper) = section.damper.filter(|damper| damper.blades != Blades::InTerminal) {
            let blades = if damper.blades == Blades::Butterfly { "" } else { damper.blades.name() };
            self.add(Kind::Damper, section, size.clone(), blades.to_lowercase());
        }
        if section.fan.is_some() {
            self.add(Kind::Fan, section, size, String::new());
        }
    }

    /// Its size is the common duct's, then the run's, then the branches'. A tee includes the tapers to its legs.
    fn add_joint(&mut self, network: &Network, port: Port) {
        let common = network.common_port(port);
        let mut legs: Vec<Port> = network.ports_with(port).filter(|&it| it != common).collect();
        // An index run does not say what leaves its tees.
        if legs.extract_if(.., |leg| network.is_unlisted(leg.section)).count() > 0 && legs.len() < 2 {
            return;
        }
        let units = self.units;
        let label = |port: &Port| size_label(&network[port.section], units);
        legs.sort_by_cached_key(|leg| (!network.is_in_line(leg.section, leg.end), label(leg)));
        let (trunk, mut sizes) = (&network[common.section], legs.iter().map(label).collect::<Vec<String>>());
        let kind = match legs[..] {
            // The last tee of a main has a cap in place of its run. A separator's plate is that cap.
            [leg] if network.leg_at(leg, common) == Leg::Branch => {
                sizes.insert(0, label(&common));
                if network.inlet(leg).separator.is_none() {
                    self.add(Kind::Cap, trunk, label(&common), String::new());
                }
                Kind::Tee
            }
            [leg] if network[leg.section].shape != trunk.shape => Kind::Transition,
            [] | [_] => return,
            [_, _] => Kind::Tee,
            _ => Kind::Cross,
        };
        if sizes.len() > MOST_LEGS_LISTED {
            sizes = sizes.chunk_by(|a, b| a == b).map(|same| format!("{} of {}", same.len(), same[0])).collect();
        }
        let mut takeoffs: Vec<String> = Vec::new();
        for &leg in legs.iter().filter(|&&leg| network.leg_at(leg, common) == Leg::Branch) {
            let inlet = network.inlet(leg);
            if inlet.takeoff != Takeoff::Sharp {
                takeoffs.push(inlet.takeoff.name().to_lowercase());
            } else if inlet.angle.0.round() != 90.0 {
                takeoffs.push(format!("branch at {:.0}°", inlet.angle.0));
            }
        }
        takeoffs.sort();
        takeoffs.dedup();
        self.add(kind, trunk, format!("{} / {}", label(&common), sizes.join(" / ")), takeoffs.join(", "));
    }
}

/// A duct is on the level of its far end, so a riser counts for the floor that it feeds.
pub fn items(project: &Project, systems: &[SystemId], grouping: Grouping, units: Units) -> Vec<Item> {
    let levels: Vec<LevelId> = if grouping.by_level { project.shared().levels_upward() } else { Vec::new() };
    let placed = |level: Option<LevelId>| levels.iter().copied().enumerate().find(|&(_, it)| Some(it) == level);
    let (mut bill, mut items) = (Bill { units, system: None, level: None, items: BTreeMap::new() }, Vec::new());
    for &id in systems {
        let (system, network) = (&project[id], &project[id].network);
        let (terminals, mut seen) = (HashSet::<SectionId>::from_iter(system.terminals()), HashSet::<NodeId>::new());
        bill.system = grouping.by_system.then_some(id);
        for section in network.ids() {
            bill.level = placed(system.level_of(section));
            bill.add_section(system, section, terminals.contains(&section));
            for end in End::BOTH.into_iter().filter(|&end| seen.insert(network.node_id(section, end))) {
                bill.level = placed(network.node(section, end).level.or(system.level_of(section)));
                bill.add_joint(network, Port { section, end });
            }
        }
        if grouping.by_system {
            items.extend(std::mem::take(&mut bill.items).into_values());
        }
    }
    items.extend(bill.items.into_values());
    items
}

pub fn sentence(items: &[Item], units: Units) -> String {
    let length: Length = items.iter().filter_map(|item| item.run).map(|(length, _)| length).sum();
    let terminals: usize = items.iter().filter(|item| item.kind == Kind::Terminal).map(|item| item.count).sum();
    let area: Area = items.iter().filter_map(|item| item.run).map(|(_, area)| area).sum();
    let walls = if area.0 > 0.0 { format!(" Its walls have {}.", units.show(area)) } else { String::new() };
    format!("{} of straight duct, and {}.{walls}", units.show(length), count_of(terminals, "terminal"))
}

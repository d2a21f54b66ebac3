//! What a project is built of, by kind and size. It needs no flows.

use std::collections::{BTreeMap, HashSet};

use crate::network::{
    End, FittingKind, LevelId, Network, NodeId, Port, Project, Section, SectionId, SizeState, System, SystemId,
    Terminal,
};
use crate::physics::damper::Blades;
use crate::physics::friction::Material;
use crate::physics::shape::Profile;
use crate::units::{Area, Length, Units, count_of, trimmed};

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
    pub count: usize,
    /// Of straight duct, with the area of its walls.
    pub run: Option<(Length, Area)>,
}

/// By the level's place from the lowest. Round sizes come before the others, and then by area in mm², before any further
/// words.
type Order = (usize, Kind, bool, u64, String);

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
    fn add(&mut self, kind: Kind, section: &Section, size: String) -> &mut Item {
        let order: Order = (
            self.level.map_or(usize::MAX, |(place, _)| place),
            kind,
            section.shape.profile() != Profile::Round,
            (section.shape.area().0 * 1e6) as u64,
            size.clone(),
        );
        let item: &mut Item = self.items.entry(order).or_insert(Item {
            system: self.system,
            level: self.level.map(|(_, level)| level),
            kind,
            size,
            count: 0,
            run: None,
        });
        item.count += 1;
        item
    }

    fn add_section(&mut self, system: &System, id: SectionId, has_terminal: bool) {
        let (section, catalogue) = (&system.network[id], &system.shared.catalogue);
        let size: String = size_label(section, self.units);
        if section.length.0 > 0.0 {
            let is_flexible: bool =
                section.roughness == Material::Flexible.roughness() || section.rare.compression.0 > 0.0;
            let item =
                self.add(Kind::Duct, section, if is_flexible { format!("{size} flexible") } else { size.clone() });
            let (length, area) = item.run.unwrap_or((Length(0.0), Area(0.0)));
            let walls: f64 = if section.size == SizeState::Missing {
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
            self.add(Kind::Terminal, section, part.map_or(size.clone(), |name| format!("{size} {name}")));
        }
        for fitting in &section.fittings {
            match fitting.kind {
                FittingKind::Elbow(elbow) => {
                    self.add(Kind::Elbow, section, format!("{size} {}°", trimmed(elbow.angle.0, 3)))
                }
                FittingKind::SizeChange { .. } => self.add(Kind::Transition, section, size.clone()),
                FittingKind::Part(part) => self.add(
                    Kind::Part(catalogue[part].kind.name()),
                    section,
                    format!("{size} {}", catalogue[part].name),
                ),
                FittingKind::Own(_) => continue,
                kind => self.add(Kind::Part(kind.name()), section, size.clone()),
            };
        }
        if let Some(trunk) = section.inlet.separator.and(system.network.parent(id)) {
            let (trunk, length) =
                (size_label(&system.network[trunk], self.units), self.units.show_typed(system.plate_length(id)));
            self.add(Kind::Separator, section, format!("{trunk} / {size}, plate {length}"));
        }
        let others: [(Kind, bool); 3] = [
            (Kind::Cap, section.is_capped() && system.network.is_outlet(id)),
            (Kind::Damper, section.damper.is_some_and(|damper| damper.blades != Blades::InTerminal)),
            (Kind::Fan, section.rare.fan.is_some()),
        ];
        for (kind, _) in others.into_iter().filter(|&(_, is_there)| is_there) {
            self.add(kind, section, size.clone());
        }
    }

    /// Its size is the common duct's, then the run's, then the branches'. A tee includes the tapers to its legs.
    fn add_joint(&mut self, network: &Network, port: Port) {
        let common: Port = network.common_port(port);
        let mut legs: Vec<Port> = network.ports_with(port).filter(|&it| it != common).collect();
        let label = |port: &Port| size_label(&network[port.section], self.units);
        legs.sort_by_cached_key(|leg| (!network.is_in_line(leg.section, leg.end), label(leg)));
        let kind: Kind = match legs[..] {
            [leg] if network[leg.section].shape != network[common.section].shape => Kind::Transition,
            [] | [_] => return,
            [_, _] => Kind::Tee,
            _ => Kind::Cross,
        };
        let sizes: Vec<String> = [common].iter().chain(legs.iter().take(4)).map(label).collect();
        self.add(kind, &network[common.section], sizes.join(" / "));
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
    let walls: String = if area.0 > 0.0 { format!(" Its walls have {}.", units.show(area)) } else { String::new() };
    format!("{} of straight duct, and {}.{walls}", units.show(length), count_of(terminals, "terminal"))
}

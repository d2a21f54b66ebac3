//! What a project is built of, by kind and size. It needs no flows.

use std::collections::{BTreeMap, HashSet};

use crate::network::{
    End, FittingKind, Network, NodeId, Port, Project, Section, SectionId, SizeState, System, SystemId, Terminal,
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

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: Kind,
    pub size: String,
    pub count: usize,
    /// Of straight duct, with the area of its walls.
    pub run: Option<(Length, Area)>,
}

/// Round sizes before the others, and then by area in mm², before any further words.
type Order = (Kind, bool, u64, String);

struct Bill {
    units: Units,
    items: BTreeMap<Order, Item>,
}

fn size_label(section: &Section, units: Units) -> String {
    if section.size == SizeState::Missing { "no size".to_owned() } else { section.shape.label(units) }
}

/// An intake that is only an open end is no terminal, and neither is an end that a model leaves open.
fn has_terminal(system: &System, id: SectionId, serves: [bool; 2]) -> bool {
    let (network, section) = (&system.network, &system.network[id]);
    match (&section.modelled, network.open_end(id)) {
        (Some(modelled), _) => {
            modelled.terminal.is_some() || (section.outlet.terminal.is_some() && !section.is_capped())
        }
        (None, None) => false,
        (None, Some(end)) => {
            let is_served: bool = end == End::Far && serves[network.direction(id) as usize];
            !section.is_capped() && (section.outlet.terminal.is_some() || is_served)
        }
    }
}

impl Bill {
    fn add(&mut self, kind: Kind, section: &Section, size: String) -> &mut Item {
        let order: Order =
            (kind, section.shape.profile() != Profile::Round, (section.shape.area().0 * 1e6) as u64, size.clone());
        let item: &mut Item = self.items.entry(order).or_insert(Item { kind, size, count: 0, run: None });
        item.count += 1;
        item
    }

    fn add_section(&mut self, system: &System, id: SectionId, serves: [bool; 2]) {
        let (section, catalogue) = (&system.network[id], &system.shared.catalogue);
        let size: String = size_label(section, self.units);
        if section.length.0 > 0.0 {
            let is_flexible: bool = section.roughness == Material::Flexible.roughness() || section.compression.0 > 0.0;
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
        if has_terminal(system, id, serves) {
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
                FittingKind::Part(part) => self.add(Kind::Part(catalogue[part].kind.name()), section, size.clone()),
                FittingKind::Own(_) => continue,
                kind => self.add(Kind::Part(kind.name()), section, size.clone()),
            };
        }
        let others: [(Kind, bool); 4] = [
            (Kind::Cap, section.is_capped() && system.network.is_outlet(id)),
            (Kind::Damper, section.damper.is_some_and(|damper| damper.blades != Blades::InTerminal)),
            (Kind::Separator, section.inlet.separator.is_some()),
            (Kind::Fan, section.fan.is_some()),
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

pub fn items(project: &Project, systems: &[SystemId], units: Units) -> Vec<Item> {
    let mut bill = Bill { units, items: BTreeMap::new() };
    for system in systems.iter().map(|&id| &project[id]) {
        let (network, mut seen) = (&system.network, HashSet::<NodeId>::new());
        let mut serves: [bool; 2] = network.served_sides();
        serves[system.kind() as usize] = true;
        for section in network.ids() {
            bill.add_section(system, section, serves);
            for end in End::BOTH.into_iter().filter(|&end| seen.insert(network.node_id(section, end))) {
                bill.add_joint(network, Port { section, end });
            }
        }
    }
    bill.items.into_values().collect()
}

pub fn sentence(items: &[Item], units: Units) -> String {
    let length: Length = items.iter().filter_map(|item| item.run).map(|(length, _)| length).sum();
    let terminals: usize = items.iter().filter(|item| item.kind == Kind::Terminal).map(|item| item.count).sum();
    format!("{} of straight duct, and {}.", units.show(length), count_of(terminals, "terminal"))
}

//! Goes through the ducts of a project and their joints, and counts like items together.

use std::collections::{BTreeMap, HashSet};

use airsplit_model::network::{
    DuctEnd, End, FittingKind, LevelId, Network, PartKind, Project, Section, SectionId, SizeState, System, SystemId,
    Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::elbow::ElbowStyle;
use airsplit_model::physics::friction::Material;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::takeoff::Takeoff;
use airsplit_model::physics::tee::Leg;
use airsplit_model::units::{Area, UnitSystem, count_of, trimmed};

use super::item::{BillItem, BillItemKind, Grouping};

/// In a junction with more legs than this, the legs of one size are counted and not listed.
const MAX_LEGS_LISTED: usize = 12;

/// The bill for some of a project's systems. A duct counts on the level of its far end, so a riser counts for the floor
/// that it feeds.
pub fn items(project: &Project, systems: &[SystemId], grouping: Grouping, units: UnitSystem) -> Vec<BillItem> {
    let levels = if grouping.by_level { project.shared().levels_upward() } else { Vec::new() };
    let mut counter = ItemCounter { units, levels, system: None, level_index: None, items: BTreeMap::new() };
    let mut items = Vec::new();
    for &id in systems {
        if grouping.by_system {
            // Each system's rows follow those of the system before it.
            items.extend(std::mem::take(&mut counter.items).into_values());
            counter.system = Some(id);
        }
        counter.add_system(&project[id]);
    }
    items.extend(counter.items.into_values());
    items
}

/// Items with the same key share a row. The rows are sorted by these fields, in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ItemKey {
    /// The levels count from the lowest. Items that are on no level come last.
    level_index: usize,
    kind: BillItemKind,
    is_not_round: bool,
    area_mm2: u64,
    size: String,
    detail: String,
}

struct ItemCounter {
    units: UnitSystem,
    /// The levels from the lowest upward. The list is empty unless the bill is divided by level.
    levels: Vec<LevelId>,
    /// The system and the level that new items are counted for.
    system: Option<SystemId>,
    level_index: Option<usize>,
    items: BTreeMap<ItemKey, BillItem>,
}

impl ItemCounter {
    fn add_system(&mut self, system: &System) {
        let network = &system.network;
        let terminals: HashSet<SectionId> = HashSet::from_iter(system.terminals());
        let mut counted_nodes = HashSet::new();
        for section in network.ids() {
            self.go_to_level(system.level_of(section));
            self.add_straight_duct(&network[section]);
            if terminals.contains(&section) {
                self.add_terminal(system, &network[section]);
            }
            self.add_fittings(system, &network[section]);
            self.add_equipment(system, section);

            for end in End::BOTH {
                if counted_nodes.insert(network.node_id(section, end)) {
                    self.go_to_level(network.node(section, end).level.or(system.level_of(section)));
                    self.add_joint(network, DuctEnd { section, end });
                }
            }
        }
    }

    fn go_to_level(&mut self, level: Option<LevelId>) {
        self.level_index = self.levels.iter().position(|&listed| Some(listed) == level);
    }

    fn size_label(&self, section: &Section) -> String {
        if section.size == SizeState::Missing { "no size".to_owned() } else { section.shape.label(self.units) }
    }

    /// Counts one item, and returns its row. The shape of `section` gives the row its place among those of its kind.
    fn add(&mut self, kind: BillItemKind, section: &Section, size: &str, detail: &str) -> &mut BillItem {
        let key = ItemKey {
            level_index: self.level_index.unwrap_or(self.levels.len()),
            kind,
            is_not_round: section.shape.profile() != Profile::Round,
            area_mm2: (section.shape.area().0 * 1e6) as u64,
            size: size.to_owned(),
            detail: detail.to_owned(),
        };
        let item = self.items.entry(key).or_insert_with(|| BillItem {
            system: self.system,
            level: self.level_index.map(|index| self.levels[index]),
            kind,
            size: size.to_owned(),
            detail: detail.to_owned(),
            count: 0,
            length: None,
            wall_area: None,
        });
        item.count += 1;
        item
    }

    fn add_straight_duct(&mut self, section: &Section) {
        if section.length.0 <= 0.0 {
            return;
        }
        let mut size = self.size_label(section);
        if section.construction.is_flexible() {
            size += " flexible";
        }
        if section.construction.roughness == Material::SemiRigid.roughness() {
            size += " semi-rigid";
        }
        let length = section.length * section.construction.tubes;
        let item = self.add(BillItemKind::Duct, section, &size, "");
        item.count += section.construction.tubes as usize - 1;
        item.length = Some(item.length.unwrap_or_default() + length);
        if section.size != SizeState::Missing {
            let walls = Area(length.0 * section.shape.perimeter().0);
            item.wall_area = Some(item.wall_area.unwrap_or_default() + walls);
        }
    }

    fn add_terminal(&mut self, system: &System, section: &Section) {
        let mut size = self.size_label(section);
        if let Some(Terminal::Part(part)) = section.outlet.terminal {
            size += &format!(" {}", system.shared.catalogue[part].name);
        }
        self.add(BillItemKind::Terminal, section, &size, "");
    }

    fn add_fittings(&mut self, system: &System, section: &Section) {
        let size = self.size_label(section);
        // A silencer's pressure loss may be a fitting of its own, but it is no further part to order.
        let silencers_loss = section.silencer_loss_index();
        for (index, fitting) in section.fittings.iter().enumerate() {
            if Some(index) == silencers_loss {
                continue;
            }
            let named_kind = BillItemKind::Part(fitting.kind.name());
            match fitting.kind {
                FittingKind::Elbow(elbow) => {
                    let style = if elbow.style == ElbowStyle::Smooth { "" } else { elbow.style.name() };
                    let size = format!("{size} {}°", trimmed(elbow.angle.0, 3));
                    self.add(BillItemKind::Elbow, section, &size, &style.to_lowercase());
                }
                FittingKind::SizeChange { .. } => {
                    self.add(BillItemKind::Transition, section, &size, "");
                }
                FittingKind::Part(part) => {
                    let part = &system.shared.catalogue[part];
                    // Both sides of a unit pass the one exchanger, so each lists its half.
                    let is_half = part.kind == PartKind::HeatRecovery && section.air_handler.is_some();
                    let detail = if is_half { "one side of the exchanger" } else { "" };
                    self.add(BillItemKind::Part(part.kind.name()), section, &format!("{size} {}", part.name), detail);
                }
                FittingKind::Regulator(Regulator { range: Some(range), .. }) => {
                    let detail = format!("{} to {}", self.units.show(range.minimum), self.units.show(range.maximum));
                    self.add(named_kind, section, &size, &detail);
                }
                FittingKind::Regulator(regulator) => {
                    self.add(named_kind, section, &size, &format!("set to {}", self.units.show(regulator.flow)));
                }
                FittingKind::Orifice(open_share) => {
                    self.add(named_kind, section, &size, &format!("{} open", self.units.show(open_share)));
                }
                FittingKind::Straightener(_) | FittingKind::Rated(_) | FittingKind::Silencer(_) => {
                    self.add(named_kind, section, &size, "");
                }
                // A bare coefficient does not say what part it stands for.
                FittingKind::Own(_) => {}
            }
        }
    }

    /// Counts a section's separator, cap, damper and fan.
    fn add_equipment(&mut self, system: &System, id: SectionId) {
        let network = &system.network;
        let section = &network[id];
        let size = self.size_label(section);
        if section.inlet.separator.is_some()
            && let Some(trunk) = network.parent(id)
        {
            let trunk_size = self.size_label(&network[trunk]);
            let plate_length = self.units.show_typed(system.plate_length(id));
            self.add(BillItemKind::Separator, section, &format!("{trunk_size} / {size}, plate {plate_length}"), "");
        }
        if network.is_capped(id) && network.is_outlet(id) {
            self.add(BillItemKind::Cap, section, &size, "");
        }
        if section.has_rings() {
            for _ in 0..section.construction.tubes as usize {
                self.add(BillItemKind::Part(Blades::Rings.name()), section, &size, "");
            }
        } else if let Some(damper) = section.damper
            && damper.blades != Blades::InTerminal
        {
            let blades = if damper.blades == Blades::Butterfly { "" } else { damper.blades.name() };
            self.add(BillItemKind::Damper, section, &size, &blades.to_lowercase());
        }
        if let Some(fan) = &section.fan {
            self.add(BillItemKind::Fan, section, &size, &fan.name);
        }
    }

    /// Counts the tee, cross or transition at the node of `port`. Its size is that of the common duct, then of the run,
    /// then of the branches. A tee includes the tapers to its legs.
    fn add_joint(&mut self, network: &Network, port: DuctEnd) {
        let common = network.common_port(port);
        let all_legs = network.ports_with(port).filter(|&leg| leg != common);
        let (unlisted, mut legs): (Vec<DuctEnd>, Vec<DuctEnd>) =
            all_legs.partition(|leg| network.is_unlisted(leg.section));
        // An index run does not say what leaves its tees, so those tees cannot be ordered.
        if !unlisted.is_empty() && legs.len() < 2 {
            return;
        }
        legs.sort_by_cached_key(|leg| {
            (!network.is_in_line(leg.section, leg.end), self.size_label(&network[leg.section]))
        });

        let trunk = &network[common.section];
        let trunk_size = self.size_label(trunk);
        let mut leg_sizes: Vec<String> = legs.iter().map(|leg| self.size_label(&network[leg.section])).collect();
        if network.is_plenum_at(port.section, port.end) {
            let spigots: usize = legs.iter().map(|leg| network[leg.section].construction.tubes as usize).sum();
            self.add(BillItemKind::Part("Plenum"), trunk, &trunk_size, &count_of(spigots, "spigot"));
            return;
        }
        let kind = match legs[..] {
            // The last tee of a main has a cap in place of its run. Where there is a separator, its plate is that cap.
            [branch] if network.leg_at(branch, common) == Leg::Branch => {
                leg_sizes.insert(0, trunk_size.clone());
                if network.inlet(branch).separator.is_none() {
                    self.add(BillItemKind::Cap, trunk, &trunk_size, "");
                }
                BillItemKind::Tee
            }
            [run] if network[run.section].shape != trunk.shape => BillItemKind::Transition,
            [] | [_] => return,
            [_, _] => BillItemKind::Tee,
            _ => BillItemKind::Cross,
        };
        if leg_sizes.len() > MAX_LEGS_LISTED {
            let alike = leg_sizes.chunk_by(|a, b| a == b);
            leg_sizes = alike.map(|sizes| format!("{} of {}", sizes.len(), sizes[0])).collect();
        }
        let size = format!("{trunk_size} / {}", leg_sizes.join(" / "));
        self.add(kind, trunk, &size, &unusual_takeoffs(network, common, &legs));
    }
}

/// Describes the branches among `legs` that are not sharp openings at 90°.
fn unusual_takeoffs(network: &Network, common: DuctEnd, legs: &[DuctEnd]) -> String {
    let mut takeoffs = Vec::new();
    for &branch in legs.iter().filter(|&&leg| network.leg_at(leg, common) == Leg::Branch) {
        let inlet = network.inlet(branch);
        if inlet.takeoff != Takeoff::Sharp {
            takeoffs.push(inlet.takeoff.name().to_lowercase());
        } else if inlet.angle.0.round() != 90.0 {
            takeoffs.push(format!("branch at {:.0}°", inlet.angle.0));
        }
    }
    takeoffs.sort();
    takeoffs.dedup();
    takeoffs.join(", ")
}

//! Joins the sections of one or more components into a system, with a fan to drive it.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{
    Duct, DuctFan, End, FlowSign, Geometry, Network, NodeId, NodeList, NodeListRow, SectionId, Shared, SizeState,
    Source, System,
};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Fraction;

use super::components::{JoinedElements, blows_forward};
use super::cutting::{DraftNode, SectionDraft, SkeletonCutter};
use super::naming::SectionNames;
use super::{AssembledSystems, SectionBuilder, SectionParts};
use crate::ifc::findings::ImportFinding;
use crate::ifc::skeleton::{EdgeEnd, EdgeKind};

/// A system to which components can still be added.
#[derive(Default)]
pub struct SystemDraft {
    list: NodeList,
    /// By [`SectionId::index`].
    sections: Vec<SectionDraft>,
}

impl SystemDraft {
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }
}

/// Which fans a component is to have.
#[derive(Clone, Copy, PartialEq)]
enum ComponentFans {
    AsModelled,
    /// The model has none, so one is put into the first section.
    AddOne,
}

pub struct SystemBuilder<'a> {
    sections: SectionBuilder<'a>,
    cutter: SkeletonCutter<'a>,
    names: SectionNames,
}

impl<'a> SystemBuilder<'a> {
    pub fn new(sections: SectionBuilder<'a>) -> Self {
        Self { cutter: SkeletonCutter::new(sections.skeleton), sections, names: SectionNames::default() }
    }

    /// Adds a component from its fan outward. A component without a fan gets one at its likeliest end.
    pub fn add_with_fan(&mut self, system: &mut SystemDraft, component: &JoinedElements, direction: Direction) {
        if let Some(fan) = component.main_fan() {
            return self.add(system, fan, direction, ComponentFans::AsModelled);
        }

        let first = component.likeliest_fan_end(self.sections.elements, self.sections.skeleton, direction);
        let element = self.sections.skeleton.edge(first).element;
        self.sections.findings.add(ImportFinding::NoFan, element);
        if component.votes.winner().is_none() {
            self.sections.findings.add(ImportFinding::NoDirection, element);
        }
        self.add(system, first, direction, ComponentFans::AddOne);
    }

    /// Adds a component that no fan drives. It starts at `wanted_start`, or else at its likeliest end for a fan, but
    /// not at the room's side of a terminal if that can be helped.
    pub fn add_without_fan(
        &mut self,
        system: &mut SystemDraft,
        component: &JoinedElements,
        wanted_start: Option<EdgeEnd>,
        direction: Direction,
    ) {
        let skeleton = self.sections.skeleton;
        let may_start = |end: &EdgeEnd| end.is_first() || !skeleton.edge(*end).is_terminal();
        let likeliest = component.likeliest_fan_end(self.sections.elements, skeleton, direction);
        let first = match wanted_start {
            Some(wanted) if may_start(&wanted) => wanted,
            _ if may_start(&likeliest) => likeliest,
            _ => component.loose_ends.iter().copied().find(may_start).unwrap_or(likeliest),
        };
        self.add(system, first, direction, ComponentFans::AsModelled);
    }

    fn add(&mut self, system: &mut SystemDraft, first: EdgeEnd, direction: Direction, fans: ComponentFans) {
        let mut drafts = self.cutter.cut_component(first);
        self.sections.borrow_missing_sizes(&mut drafts);

        let mut node_ids: HashMap<DraftNode, NodeId> = HashMap::new();
        // By node: the size of the last section that was seen to end there.
        let mut sizes: HashMap<DraftNode, Option<Shape>> = HashMap::new();
        for (index, draft) in drafts.into_iter().enumerate() {
            let [near, far] = draft.nodes;
            let is_plain_joint = draft.roles[0].leg.is_none();
            let size_before = if is_plain_joint { sizes.get(&near).copied().flatten() } else { None };
            sizes.insert(far, draft.cross_section.map(|cross_section| cross_section.shape));

            let mut duct = self.sections.duct(&draft, size_before);
            // The network closes its rings in the order of the names, so these keep the order of the walk.
            duct.section.name = format!("{:09}", system.sections.len());
            let fan_direction = self.fit_modelled_fan(&mut duct, &draft, direction);
            if fans == ComponentFans::AddOne && index == 0 {
                self.fit_added_fan(&mut duct, &draft);
            }

            let nodes = draft.nodes.map(|node| {
                let placed = self.sections.building.node_at(self.cutter.place(node));
                *node_ids.entry(node).or_insert_with(|| system.list.add_node(placed))
            });
            system.list.add(NodeListRow {
                duct,
                nodes,
                direction: fan_direction.unwrap_or(direction),
                counting: FlowSign::WithAir,
                legs: draft.roles.map(|role| role.leg),
            });
            system.sections.push(draft);
        }
    }

    /// If the draft is a fan, this fits the fan, and returns the direction in which that fan blows along the duct.
    fn fit_modelled_fan(&self, duct: &mut Duct, draft: &SectionDraft, direction: Direction) -> Option<Direction> {
        let skeleton = self.sections.skeleton;
        let fan = draft.main_edge.filter(|&end| skeleton.edge(end).is_fan())?;
        let position = match draft.nodes.map(|node| self.cutter.is_loose_end(node)) {
            [true, _] => DuctFan::AT_START,
            [false, true] => Fraction(1.0),
            [false, false] => DuctFan::HALFWAY,
        };
        duct.fit_fan(Source::DesignFlow, position);

        let blows_along_duct = blows_forward(self.sections.elements, skeleton, fan.edge, direction) == fan.is_first();
        Some(if blows_along_duct { Direction::Supply } else { Direction::Exhaust })
    }

    fn fit_added_fan(&self, duct: &mut Duct, draft: &SectionDraft) {
        // A fan at an open end can have no terminal there, so a louvre needs some duct before the fan.
        let starts_with_louvre =
            self.sections.terminal_of(draft).is_some() && !self.cutter.is_loose_end(draft.nodes[1]);
        duct.fit_fan(Source::DesignFlow, if starts_with_louvre { DuctFan::HALFWAY } else { DuctFan::AT_START });
    }

    /// Adds the finished system to `assembled`.
    pub fn finish(&mut self, draft: SystemDraft, name: String, assembled: &mut AssembledSystems) {
        let mut network = draft.list.finish().network;
        network.geometry = Geometry::Plan;
        if network.fans().next().is_some() {
            self.settle_open_ends(&mut network, &draft.sections);
        }
        for id in network.walk() {
            self.name_section(&mut network, id, &draft.sections[id.index()]);
            self.settle_missing_size(&mut network, id, &draft.sections[id.index()]);
        }
        network.arrange();

        let mut system = System { name, ..System::new(network, Shared::default()) };
        let direction = system.kind();
        let first_fan = system.network.fans().next();
        if let Some(fan) = first_fan
            && let Some(modelled) = &mut system.network[fan].modelled
        {
            modelled.direction = Some(direction);
        }

        let mut parts = Vec::new();
        for section in system.network.ids() {
            let draft = &draft.sections[section.index()];
            let device = self.sections.device_of(draft);
            parts.push(SectionParts { section, device, terminal: self.sections.terminal_of(draft) });
        }
        assembled.parts.push(parts);
        assembled.systems.push(system);
    }

    /// Decides for each end without a terminal whether it is open or capped. Among terminals, an open end would take
    /// their air, so there it is capped.
    fn settle_open_ends(&mut self, network: &mut Network, drafts: &[SectionDraft]) {
        let outlets: Vec<SectionId> = network.outlets().collect();
        let terminals = outlets.iter().filter(|&&id| network[id].has_modelled_terminal());
        let sides_with_terminals: HashSet<Direction> = terminals.map(|&id| network.direction(id)).collect();

        for id in outlets {
            let draft = &drafts[id.index()];
            match draft.ending.map(|end| self.sections.skeleton.edge(end).kind) {
                Some(EdgeKind::Terminal) => {}
                Some(EdgeKind::Cap) => network.cap(id),
                None if sides_with_terminals.contains(&network.direction(id)) => {
                    network.cap(id);
                    self.sections.add_finding(ImportFinding::Capped, draft);
                }
                Some(_) | None => self.sections.add_finding(ImportFinding::OpenEnd, draft),
            }
        }
        for id in network.free_lesser_side() {
            self.sections.add_finding(ImportFinding::FreedFlow, &drafts[id.index()]);
        }
    }

    fn name_section(&mut self, network: &mut Network, id: SectionId, draft: &SectionDraft) {
        network[id].name = match self.sections.terminal_of(draft) {
            Some(terminal) => self.names.for_terminal(&self.sections.elements[terminal], network.direction(id)),
            None => self.names.for_duct(),
        };
    }

    fn settle_missing_size(&mut self, network: &mut Network, id: SectionId, draft: &SectionDraft) {
        if network[id].size != SizeState::Missing {
            return;
        }
        let is_alone = network.is_open_at(id, End::Near) && network.is_open_at(id, End::Far);
        if is_alone && network[id].length.0 == 0.0 {
            // A terminal that waits for its duct needs no size yet.
            network[id].size = SizeState::Auto;
        } else {
            self.sections.add_finding(ImportFinding::NoSize, draft);
        }
    }
}

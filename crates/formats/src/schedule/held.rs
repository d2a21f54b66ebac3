//! What a schedule holds of a project: all that bears on a result.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{
    Case, Counting, Details, Duct, End, FittingKind, FlowBasis, LengthBasis, Level, Modelled, Network, Point, Project,
    Room, RoomId, SectionId, Shared, SizeState, Source, System, Terminal, folded,
};
use airsplit_model::units::{Flow, Quantity};

use super::checks::{stray_terminals, unexplained_flows};
use super::row::stand_in;

/// Whether every row can name the section before.
pub fn are_trees(project: &Project) -> bool {
    project.systems().all(|(_, system)| {
        let network = &system.network;
        let is_plain = |id: SectionId| {
            network.counting(id) == Counting::WithAir
                && network.node_name(id, End::Far).is_none()
                && network[id].far_inlet == Default::default()
        };
        // Such a table is refused whole for a missing design flow, unless its system has a fan curve.
        let may_lack_flows = match system.source() {
            Source::Fan(_) => true,
            Source::DesignFlow => !project.has_several_systems(),
            Source::Flow(_) | Source::Pressure(_) => false,
        };
        network.is_plain_tree() && network.ids().all(is_plain) && (may_lack_flows || system.design_gaps().is_empty())
    })
}

/// The settings, the rooms and the levels. The catalogue is left for the ducts to fill.
fn shared_of(old: &Shared) -> Shared {
    let Shared { details, levels, rooms, catalogue, .. } = Shared::default();
    let mut shared = Shared { details, levels, rooms, catalogue, ..old.clone() };
    shared.case.name = Case::default().name;
    shared.case.clear_room_flows();
    let mut levels: Vec<&Level> = old.levels.iter().map(|(_, level)| level).collect();
    levels.sort_by_key(|level| &level.name);
    for level in levels {
        shared.levels.add(Level::new(level.name.clone(), level.height));
    }
    for (id, room) in old.rooms.iter() {
        let level = room.level.map(|level| shared.level_named(&old.levels[level].name));
        let copy = shared.rooms.add(Room { level, global_id: None, ..room.clone() });
        shared.case.set_room_flows(copy, old.case.room_flows(id));
    }
    shared
}

fn duct_of(system: &System, id: SectionId, shared: &mut Shared) -> Duct {
    let (network, old) = (&system.network, &system.shared);
    let mut duct = network.duct(id);
    // A schedule has no place for the curve of a fan that is told to hold a flow or a pressure.
    duct.set_source(duct.source().unwrap_or_default());
    let section = &mut duct.section;
    section.length_basis = LengthBasis::Typed;
    for fitting in &mut section.fittings {
        if let FittingKind::Part(part) = &mut fitting.kind {
            *part = shared.stock(&old.catalogue[*part]);
        }
    }
    if let Some(Terminal::Part(part)) = section.outlet.terminal {
        section.outlet.terminal = Some(Terminal::Part(shared.stock(&old.catalogue[part])));
    }
    let room_flow = section.room.and_then(|room| old.case.room_flow(room, network.direction(id)));
    if duct.operation.basis == FlowBasis::Room && (room_flow.is_none() || !network.is_outlet(id)) {
        duct.operation.basis = FlowBasis::Own;
    }
    if section.size == SizeState::Missing {
        section.shape = stand_in(section.shape.profile());
    }
    section.shift = Point::default();
    if let Some(modelled) = section.modelled.as_deref_mut() {
        let Modelled { own, terminal, others, .. } = std::mem::take(modelled);
        *modelled = Modelled { own, terminal, others, ..Modelled::default() };
    }
    duct
}

/// Leaves out what has no effect, and would keep the schedule from being read.
fn drop_idle_values(system: &mut System) {
    for id in stray_terminals(system).into_iter().filter_map(|problem| problem.section) {
        system.network[id].outlet.terminal = None;
    }
    let outdated: Vec<SectionId> = unexplained_flows(system).into_iter().filter_map(|it| it.section).collect();
    if !outdated.is_empty() {
        let sums = system.network.design_flows();
        for id in outdated {
            system.network.operation_mut(id).design = Some(Flow(sums[id.index()].0.abs()).storable());
        }
    }
}

/// A joint with no name of its own, or with another's, gets a free number. So do a lone duct's ends.
fn name_joints(network: &mut Network) {
    let ends = network.ids().flat_map(|id| End::BOTH.map(|end| (id, end)));
    let joints: Vec<(SectionId, End)> =
        ends.filter(|&(id, end)| network.len() == 1 || !network.is_open_at(id, end)).collect();
    let own: HashSet<String> = joints.iter().filter_map(|&(id, end)| network.node_name(id, end)).map(folded).collect();
    let mut numbers = (1usize..).map(|number| format!("n{number}")).filter(|name| !own.contains(name));
    let (mut is_named, mut used) = (vec![false; network.node_bound()], HashSet::new());
    for (id, end) in joints {
        if !std::mem::replace(&mut is_named[network.node_id(id, end).index()], true)
            && !network
                .node_name(id, end)
                .is_some_and(|name| !name.is_empty() && !name.contains(char::is_control) && used.insert(folded(name)))
        {
            network.name_node(id, end, numbers.next());
        }
    }
}

/// Where a duct starts in open air on no level, it starts on that of its far end.
fn complete_levels(network: &mut Network) {
    for id in network.ids().filter(|&id| network.is_open_at(id, End::Near)).collect::<Vec<SectionId>>() {
        if let Some(level) = network.node(id, End::Far).level {
            network.node_mut(id, End::Near).level.get_or_insert(level);
        }
    }
}

/// Two projects that give the same schedule are equal after this.
pub fn held(project: &Project) -> Project {
    let (old, mut shared) = (project.shared(), shared_of(project.shared()));
    let rooms: HashMap<RoomId, RoomId> =
        old.rooms.iter().zip(shared.rooms.iter()).map(|((old, _), (new, _))| (old, new)).collect();
    let mut systems: Vec<System> = Vec::new();
    for (id, system) in project.systems().filter(|(_, system)| !system.network.is_empty()) {
        let mut network = system.network.relisted(|id| {
            let mut duct = duct_of(system, id, &mut shared);
            duct.section.room = duct.section.room.map(|room| rooms[&room]);
            duct
        });
        network.change_levels(|level| shared.level_named(&old.levels[level].name));
        if !old.levels.is_empty() {
            complete_levels(&mut network);
        }
        let name = if project.has_several_systems() { project.label(id) } else { system.name.clone() };
        systems.push(System { name, network, ..system.clone() });
    }
    let mut project = Project::of(shared, systems);
    let has_nodes = !are_trees(&project);
    for system in project.systems_mut() {
        drop_idle_values(system);
        if has_nodes {
            name_joints(&mut system.network);
        }
    }
    project
}

/// One sentence, if the project has more than that.
pub fn omissions(project: &Project) -> Option<String> {
    let anywhere = |test: &dyn Fn(&Network, SectionId) -> bool| {
        project.systems().any(|(_, it)| it.network.ids().any(|id| test(&it.network, id)))
    };
    let shared = project.shared();
    let lost = [
        (anywhere(&|network, id| network.node(id, End::Far).place.is_some()), "the drawing"),
        (shared.levels.find(|level| level.underlay.is_some()).is_some(), "the plans under the levels"),
        (project.has_model(), "the figures by which a newer export of the model is compared"),
        (shared.details != Details::default(), "the project details"),
    ];
    let lost: Vec<&str> = lost.into_iter().filter(|&(is_lost, _)| is_lost).map(|(_, what)| what).collect();
    (!lost.is_empty()).then(|| {
        format!(
            "The schedule gives the same results, but leaves out {}. A .ron project keeps everything.",
            lost.join(", and ")
        )
    })
}

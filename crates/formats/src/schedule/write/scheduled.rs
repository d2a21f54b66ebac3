//! Reduces a project to what a schedule holds of it. That is everything that bears on its ducts.

use std::collections::{HashMap, HashSet};

use airsplit_model::network::{
    Case, Duct, End, FittingKind, FlowBasis, FlowSign, Inlet, LengthBasis, Level, ModelLink, Network, Point, Project,
    ProjectDetails, Room, RoomBrief, RoomId, SectionId, Shared, SizeState, Source, System, Terminal, matching_key,
};
use airsplit_model::physics::wall::TrunkWall;
use airsplit_model::units::{Flow, Quantity};

use super::all_ducts;
use crate::schedule::read::checks::{stray_terminals, unexplained_flows};
use crate::schedule::read::size::unsized_shape;

/// The project as it would be read back from its schedule. Two projects that give the same schedule give equal results
/// here.
pub fn as_scheduled(project: &Project) -> Project {
    let project = &project.in_case(0);
    let old = project.shared();
    let mut shared = scheduled_shared(old);
    let new_room_ids: HashMap<RoomId, RoomId> =
        old.rooms.iter().zip(shared.rooms.iter()).map(|((old_id, _), (new_id, _))| (old_id, new_id)).collect();

    let mut systems = Vec::new();
    for (system_id, system) in project.systems() {
        if system.network.is_empty() {
            continue;
        }
        let mut network = system.network.relisted(|id| {
            let mut duct = scheduled_duct(system, id, &mut shared);
            duct.section.room = duct.section.room.map(|room| new_room_ids[&room]);
            duct
        });
        network.change_levels(|level| shared.level_named(&old.levels[level].name));
        complete_levels(&mut network);
        let name = if project.has_several_systems() { project.label(system_id) } else { system.name.clone() };
        systems.push(System { name, network, measured_speed: None, ..system.clone() });
    }

    let mut scheduled = Project::of(shared, systems);
    let needs_nodes = !are_all_trees(&scheduled);
    for system in scheduled.systems_mut() {
        drop_idle_values(system);
        complete_heights(system);
        if needs_nodes {
            name_joints(&mut system.network);
        }
    }
    scheduled
}

/// A sentence that says what a schedule leaves out of this project, if it leaves out anything.
pub fn omissions(project: &Project) -> Option<String> {
    let shared = project.shared();
    let mut lost = Vec::new();
    if all_ducts(project).any(|(_, network, id)| network.node(id, End::Far).place.is_some()) {
        lost.push("the drawing");
    }
    if shared.levels.iter().any(|(_, level)| level.underlay.is_some()) {
        lost.push("the plans under the levels");
    }
    if shared.has_several_cases() {
        lost.push("every other case");
    }
    if project.has_model() {
        lost.push("the figures by which a newer export of the model is compared");
    }
    if shared.details != ProjectDetails::default() {
        lost.push("the project details");
    }

    let lost_for_ducts = lost.len();
    if shared.standard.is_some() || shared.rooms.iter().any(|(_, room)| room.brief != RoomBrief::default()) {
        lost.push("the rooms' uses, sizes and required air");
    }
    if shared.has_room_pressures() {
        lost.push("the openings and leaks");
    }
    if shared.case_at(0).outdoor.is_some() {
        lost.push("the weather");
    }
    if lost.len() > lost_for_ducts {
        let lost = lost.join(", and ");
        return Some(format!(
            "The schedule leaves out {lost}, so its results may differ. A .ron project keeps everything."
        ));
    }
    if lost.is_empty() {
        return None;
    }
    let lost = lost.join(", and ");
    let case = if shared.has_several_cases() {
        format!(" for the case \"{}\"", shared.case_at(0).name)
    } else {
        String::new()
    };
    Some(format!("The schedule gives the same results{case}, but leaves out {lost}. A .ron project keeps everything."))
}

/// Whether every row of the schedule can name the section before it, so that no nodes are needed.
pub(super) fn are_all_trees(project: &Project) -> bool {
    project.systems().all(|(_, system)| {
        let network = &system.network;
        let needs_no_nodes = |id: SectionId| {
            network.counting(id) == FlowSign::WithAir
                && network.node_name(id, End::Far).is_none()
                && network[id].far_inlet == Inlet::default()
        };
        // A table of that kind is refused whole for one missing design flow, unless its system has a fan curve.
        let may_lack_flows = match system.source() {
            Source::Fan(_) => true,
            Source::DesignFlow => !project.has_several_systems(),
            Source::Flow(_) | Source::Pressure(_) => false,
        };
        network.is_plain_tree()
            && network.ids().all(needs_no_nodes)
            && (may_lack_flows || system.design_gaps().is_empty())
    })
}

/// The settings, the rooms and the levels. The catalogue is left for the ducts to fill.
fn scheduled_shared(old: &Shared) -> Shared {
    let Shared { details, levels, rooms, catalogue, openings, standard, n50, .. } = Shared::default();
    let mut shared = Shared { details, levels, rooms, catalogue, openings, standard, n50, ..old.clone() };
    (shared.case.outdoor, shared.case.supply) = (None, None);
    shared.case.name = Case::default().name;
    shared.case.role = Case::default().role;
    shared.other_cases.clear();
    shared.case.clear_room_flows();

    // A schedule does not keep the order of the levels.
    let mut levels: Vec<&Level> = old.levels.iter().map(|(_, level)| level).collect();
    levels.sort_by_key(|level| &level.name);
    for level in levels {
        shared.levels.add(Level::new(level.name.clone(), level.height));
    }
    for (old_id, room) in old.rooms.iter() {
        let level = room.level.map(|level| shared.level_named(&old.levels[level].name));
        let id = shared.rooms.add(Room { level, global_id: None, brief: RoomBrief::default(), ..room.clone() });
        shared.case.set_room_flows(id, old.case.room_flows(old_id));
    }
    shared
}

/// The duct without what only the drawing or a building model needs. Its parts are put into the catalogue of `shared`.
fn scheduled_duct(system: &System, id: SectionId, shared: &mut Shared) -> Duct {
    let network = &system.network;
    let old = &system.shared;
    let mut duct = Duct::new(network[id].clone(), network.operation(id));
    // A schedule has no place for the curve of a fan that is told to hold a flow or a pressure.
    duct.set_source(duct.source().unwrap_or_default());

    let section = &mut duct.section;
    for fitting in &mut section.fittings {
        if let FittingKind::Part(part) = &mut fitting.kind {
            *part = shared.find_or_add_part(&old.catalogue[*part]);
        }
    }
    if let Some(Terminal::Part(part)) = &mut section.outlet.terminal {
        *part = shared.find_or_add_part(&old.catalogue[*part]);
    }

    let room_flow = section.room.and_then(|room| old.case.room_flow(room, network.direction(id)));
    if duct.operation.basis == FlowBasis::Room && (room_flow.is_none() || !network.is_outlet(id)) {
        duct.operation.basis = FlowBasis::Own;
    }
    if section.size == SizeState::Missing {
        section.shape = unsized_shape(section.shape.profile());
    }
    // A schedule has no drawing, so it must name each wall that the drawing gives.
    if section.inlet.wall.is_some() || (network.wall_matters(id) && system.wall(id) != TrunkWall::default()) {
        section.inlet.wall = Some(system.wall(id));
    }
    section.far_inlet.wall = None;
    section.length_basis = LengthBasis::Typed;
    section.shift = Point::default();
    if let Some(modelled) = section.modelled.as_deref_mut() {
        let ModelLink { duct: own, terminal, fittings: others, .. } = std::mem::take(modelled);
        *modelled = ModelLink { duct: own, terminal, fittings: others, ..ModelLink::default() };
    }
    duct
}

/// A duct that starts in open air on no level starts on the level of its far end.
fn complete_levels(network: &mut Network) {
    for id in network.ids().collect::<Vec<SectionId>>() {
        if let Some(level) = network.node(id, End::Far).level
            && network.is_open_at(id, End::Near)
        {
            network.node_mut(id, End::Near).level.get_or_insert(level);
        }
    }
}

/// A blank height follows the row before, which need not be the duct on the fan's side. So none is left blank.
fn complete_heights(system: &mut System) {
    let ends: Vec<(SectionId, End)> = system.network.ids().flat_map(|id| End::BOTH.map(|end| (id, end))).collect();
    if ends.iter().all(|&(id, end)| system.network.node(id, end).height.is_none()) {
        return;
    }
    let heights = system.node_heights();
    for (id, end) in ends {
        if system.shared.stated_height(system.network.node(id, end)).is_none() {
            system.network.node_mut(id, end).height = Some(heights[system.network.node_id(id, end).index()]);
        }
    }
}

/// Removes values that have no effect in a project, but for which a schedule would be refused.
fn drop_idle_values(system: &mut System) {
    for id in system.network.ids().collect::<Vec<SectionId>>() {
        for end in End::BOTH {
            system.network.node_mut(id, end).is_plenum = system.network.is_plenum_at(id, end);
        }
    }
    for id in stray_terminals(system).into_iter().filter_map(|problem| problem.section) {
        system.network[id].outlet.terminal = None;
    }

    let outdated: Vec<SectionId> =
        unexplained_flows(system).into_iter().filter_map(|problem| problem.section).collect();
    if outdated.is_empty() {
        return;
    }
    let sums = system.network.design_flows();
    for id in outdated {
        system.network.operation_mut(id).design = Some(Flow(sums[id.index()].0.abs()).storable());
    }
}

/// Gives a free number to each joint that has no name, or the name of another joint. The ends of a lone duct count as
/// joints, since a row with no nodes would not read as a list of nodes.
fn name_joints(network: &mut Network) {
    let mut joints = Vec::new();
    let mut seen_nodes = HashSet::new();
    for id in network.ids() {
        for end in End::BOTH {
            let is_joint = network.len() == 1 || !network.is_open_at(id, end);
            if is_joint && seen_nodes.insert(network.node_id(id, end)) {
                joints.push((id, end));
            }
        }
    }

    let given_names: HashSet<String> =
        joints.iter().filter_map(|&(id, end)| network.node_name(id, end)).map(matching_key).collect();
    let mut free_names = (1_usize..).map(|number| format!("n{number}")).filter(|name| !given_names.contains(name));
    let mut kept_names = HashSet::new();
    for (id, end) in joints {
        let name = network.node_name(id, end).unwrap_or_default();
        let is_usable = !name.is_empty() && !name.contains(char::is_control);
        if !is_usable || !kept_names.insert(matching_key(name)) {
            network.name_node(id, end, free_names.next());
        }
    }
}

//! The edits that add an air handler or a manifold.

use airsplit_model::network::{AirHandlerPlan, Mixing, Part, PartKind, Point, SectionId, System, SystemId, Terminal};
use airsplit_model::physics::tee::Direction;

use super::plan_edits::{PlanContext, find_or_add_system};
use super::project_edits::unused_name;
use crate::app::edits::edit::{Edit, ProjectItem};

/// A new manifold in a schematic starts with this many tubes.
const FIRST_TUBES: usize = 3;

/// With a `site` it goes on the plan, where each side joins the terminals that have no fan yet.
pub fn add_air_handler(site: Option<PlanContext>, centre: Point, mixing: Mixing) -> Edit {
    Edit::of_project(move |project, active| {
        let name = unused_name("AHU", |name| project.air_handlers().contains(&name));
        let awaits_fan = |system: &System, direction: Direction| {
            let network = &system.network;
            site.is_some() && network.is_on_plan() && network.fans().next().is_none() && system.kind() == direction
        };
        let supply = find_or_add_system(project, active, |system| awaits_fan(system, Direction::Supply));
        let waiting_extract = project
            .systems()
            .find(|&(id, system)| id != supply && awaits_fan(system, Direction::Exhaust))
            .map(|(id, _)| id);
        let extract = match (mixing, waiting_extract) {
            (Mixing::WithDamper, _) => supply,
            (Mixing::Without, Some(waiting)) => waiting,
            (Mixing::Without, None) => project.add_system(String::new()),
        };
        let mut level = None;
        for system in [supply, extract] {
            level = site.and_then(|site| site.prepare_level(project, system));
        }
        project.add_air_handler(&AirHandlerPlan { name, centre, level, mixing, systems: [supply, extract] });
        Ok(Some(ProjectItem::System(supply)))
    })
}

/// The fan joins a unit that lacks this side, or else starts a new one.
pub fn put_in_air_handler(system: SystemId, fan: SectionId) -> Edit {
    Edit::of_project(move |project, active| {
        let name = match project.air_handler_lacking(project[system].kind()) {
            Some(name) => name.to_owned(),
            None => unused_name("AHU", |name| project.air_handlers().contains(&name)),
        };
        project.put_in_air_handler(system, fan, &name);
        Ok(Some(if system == active { ProjectItem::Section(fan) } else { ProjectItem::System(system) }))
    })
}

/// Adds a tube if the duct ends in a manifold or leaves one. Otherwise the duct gets a manifold at its end.
pub fn add_manifold_or_tube(id: SectionId) -> Edit {
    Edit::of_project(move |project, active| {
        let network = &mut project[active].network;
        let (manifold, tubes) = match network.manifold_at(id) {
            Some(manifold) => (manifold, 1),
            None if network.is_outlet(id) && !network.is_on_plan() => (id, FIRST_TUBES),
            None => (id, 0),
        };
        network.set_plenum(manifold, true);
        let mut selected = manifold;
        for _ in 0..tubes {
            let Some(valve) = Part::generics().into_iter().find(|part| part.kind == PartKind::Valve) else { break };
            let valve = project.change_shared(|shared| shared.find_or_add_part(&valve));
            selected = project[active].network.add_tube(manifold, Terminal::Part(valve));
        }
        Ok(Some(ProjectItem::Section(selected)))
    })
}

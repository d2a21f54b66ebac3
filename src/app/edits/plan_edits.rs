//! The edits behind drawing on a plan: its underlay, its levels, its rooms, its terminals and its runs.

use std::sync::Arc;

use airsplit_formats::plan::MOST_BYTES;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::{
    Calibration, Duct, Geometry, LevelId, Network, Part, Point, Project, Refusal, Run, SectionId, Shared, System,
    SystemId, Tap, Terminal, Underlay,
};
use airsplit_model::physics::series::Series;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Quantity, Units};

use crate::app::commands::tool::Way;
use crate::app::edits::edit::{Edit, Subject};
use crate::app::edits::project_edits::{new_level, new_room};
use crate::app::state::session::Session;

/// So that a project with all its plans is still one that opens.
const MOST_PLAN_BYTES: u64 = 4 * MOST_BYTES;

/// Where on the plan an edit is made. Taken from the window when the edit is asked for.
#[derive(Clone, Copy)]
pub struct Site {
    level: Option<LevelId>,
    units: Units,
}

/// What the Terminals tool places.
#[derive(Clone)]
pub struct TerminalStyle {
    pub part: Part,
    pub flow: Flow,
}

impl Site {
    pub fn of(session: &Session) -> Self {
        Self { level: session.level(), units: session.units }
    }

    /// Makes an empty system one that is drawn to scale, on a level. Returns that level, or None for a schematic.
    fn enter(self, project: &mut Project, system: SystemId) -> Option<LevelId> {
        if !project[system].network.is_on_plan() && project[system].network.root().is_some() {
            return None;
        }
        let is_first = project.plans().next().is_none();
        project[system].network.geometry = Geometry::Plan;
        project.change_shared(|shared| {
            if is_first && self.units == Units::Us && shared.sizing == Shared::default().sizing {
                shared.sizing.series = Series::Inch;
            }
            self.level.or(shared.levels_upward().first().copied()).or_else(|| Some(new_level(shared, Way::Up)))
        })
    }
}

/// `active` if it suits, and otherwise the first system on the plan that does, or else a new one.
fn system_for(project: &mut Project, active: SystemId, suits: impl Fn(&System) -> bool) -> SystemId {
    let offered = std::iter::once(active).chain(project.plans().map(|(id, _)| id));
    let found = offered.into_iter().find(|&id| project[id].network.root().is_none() || suits(&project[id]));
    found.unwrap_or_else(|| project.add_system(String::new()))
}

fn lay_underlay(
    project: &mut Project,
    active: SystemId,
    site: Site,
    mut underlay: Underlay,
) -> Result<SystemId, Refusal> {
    let system = system_for(project, active, |system| system.network.is_on_plan());
    let Some(level) = site.enter(project, system) else { return Ok(system) };
    // A DXF may have site coordinates that nothing else in the project shares.
    let sheets =
        project.shared().levels.iter().filter_map(|(_, level)| Some(level.underlay.as_ref()?.corners())).flatten();
    let ducts = project.plans().flat_map(|(_, it)| it.network.ids().map(|id| it.network.drawn_start(id)));
    if let Some(drawn) = Bounds::of(sheets.chain(ducts))
        && Bounds::of(underlay.corners()).is_some_and(|sheet| !sheet.overlaps(drawn))
    {
        underlay.centre = drawn.centre().rounded();
    }
    project.change_shared(|shared| {
        // A revised sheet lies where the old one did, unless it is given another scale.
        let is_revised = |old: &Underlay| {
            let keeps_scale =
                underlay.calibration == Calibration::Guessed || (old.unit / underlay.unit - 1.0).abs() < 1e-6;
            old.size == underlay.size && keeps_scale
        };
        if let Some(old) = shared.levels[level].underlay.take().filter(is_revised) {
            underlay = Underlay { file: underlay.file, page: underlay.page, ..old };
        }
        let mut files: Vec<_> =
            shared.levels.iter().filter_map(|(_, it)| Some(it.underlay.as_ref()?.file.clone())).collect();
        if let Some(known) = files.iter().find(|file| **file == underlay.file) {
            underlay.file = known.clone();
        }
        files.push(underlay.file.clone());
        files.sort_by_key(Arc::as_ptr);
        files.dedup();
        if files.iter().map(|file| file.bytes.len() as u64).sum::<u64>() > MOST_PLAN_BYTES {
            return Err(Refusal::PlansTooLarge { megabytes: MOST_PLAN_BYTES / 1_000_000 });
        }
        shared.levels[level].underlay = Some(underlay);
        Ok(system)
    })
}

pub fn put_underlay(site: Site, underlay: Underlay) -> Edit {
    Edit::of_project(move |project, active| {
        lay_underlay(project, active, site, underlay).map(|id| Some(Subject::System(id)))
    })
}

/// For a project that starts on this plan.
pub fn project_on(underlay: Underlay, units: Units) -> Result<Project, Refusal> {
    let (blank, site) = (Project::new(Network::default()), Site { level: None, units });
    Ok(blank.edited(units, |project| lay_underlay(project, blank.first(), site, underlay), |_| {})?.0)
}

pub fn change_underlay(level: LevelId, change: impl FnOnce(&mut Underlay) + 'static) -> Edit {
    Edit::shared(move |shared| shared.levels[level].underlay.as_mut().map_or((), change))
}

/// Its lengths stay as they are until the user lets them follow the drawing.
pub fn set_geometry(site: Site, geometry: Geometry) -> Edit {
    Edit::project(move |project, active| {
        let was = std::mem::replace(&mut project[active].network.geometry, geometry);
        if (was, geometry) == (Geometry::Schematic, Geometry::Plan) {
            let level = site.enter(project, active);
            project[active].network.put_unplaced_on(level);
        }
    })
}

/// A fan with one duct, to draw on from.
pub fn add_system(site: Site, kind: Direction, at: Point) -> Edit {
    Edit::of_project(move |project, _| {
        let id = project.add_system(String::new());
        let level = site.enter(project, id);
        let network = &mut project[id].network;
        let first = network.start(at, Point::new(2.0, 0.0), kind);
        network.change_duct(first, Duct::clear_outlet);
        network.put_on(level);
        Ok(Some(Subject::System(id)))
    })
}

/// They go into the active system if it is of their kind, and otherwise into one that is.
pub fn place_terminals(site: Site, direction: Direction, style: TerminalStyle, places: Vec<Point>) -> Edit {
    Edit::of_project(move |project, active| {
        let system = system_for(project, active, |system| system.network.is_on_plan() && system.kind() == direction);
        let level = site.enter(project, system);
        let terminal = Some(Terminal::Part(project.change_shared(|shared| shared.stock(&style.part))));
        project[system].network.place_terminals(&places, level, direction, terminal, style.flow.storable());
        Ok(Some(Subject::System(system)))
    })
}

pub fn outline_room(site: Site, outline: Vec<Point>) -> Edit {
    Edit::of_project(move |project, active| {
        let level = site.enter(project, active);
        let room = project.change_shared(|shared| {
            let id = new_room(shared);
            (shared.rooms[id].level, shared.rooms[id].outline) =
                (level, outline.into_iter().map(Point::rounded).collect());
            id
        });
        Ok(Some(Subject::Room(room)))
    })
}

pub fn draw_run(site: Site, system: SystemId, run: Run) -> Edit {
    Edit::of_project(move |project, active| {
        let level = site.enter(project, system);
        let last = project[system].network.draw_run(Run { level, ..run })?;
        Ok(Some(if system == active { Subject::Section(last) } else { Subject::System(system) }))
    })
}

/// The loose terminals that the user has selected, or else all on the level.
pub fn to_connect(session: &Session) -> Vec<SectionId> {
    let network = &session.system().network;
    let selected: Vec<_> = session.selection().iter().copied().filter(|&id| network.is_loose_terminal(id)).collect();
    if selected.is_empty() || session.is_just_placed {
        network.loose_terminals().filter(|&id| network.touches(id, session.level())).collect()
    } else {
        selected
    }
}

/// It makes the level that it leads to, if there is none.
pub fn add_riser(from: LevelId, way: Way, tap: Tap) -> Edit {
    Edit::of_project(move |project, active| {
        let level = project
            .change_shared(|shared| shared.level_beside(from, way.step()).unwrap_or_else(|| new_level(shared, way)));
        project[active].network.add_riser(tap, level).map(|id| Some(Subject::Section(id)))
    })
}

/// With no level named, to the next one up that has no ducts, which is made if there is none.
pub fn copy_floor(from: LevelId, to: Option<LevelId>) -> Edit {
    Edit::of_project(move |project, _| {
        let above = project.shared().levels_upward().into_iter().skip_while(|&level| level != from).skip(1);
        let free = to.or(above.into_iter().find(|&level| !project.has_ducts_on(level)));
        let to = free.unwrap_or_else(|| project.change_shared(|shared| new_level(shared, Way::Up)));
        project.copy_floor(from, to).map(|()| Some(Subject::Level(to)))
    })
}

/// Terminals of the same make and flow, or other ducts of the same size.
pub fn similar(session: &Session) -> Vec<SectionId> {
    let (network, Some(model)) = (&session.system().network, session.selected()) else { return Vec::new() };
    let likeness = |id| {
        let (shape, outlet) = (network[id].shape, network[id].outlet);
        if network.is_outlet(id) {
            Ok((outlet.terminal, outlet.terminal.is_none().then_some(shape), network.operation(id).design))
        } else {
            Err(shape)
        }
    };
    session.seen().ducts().filter(|&id| likeness(id) == likeness(model)).collect()
}

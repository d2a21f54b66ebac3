//! Putting an architect's plan under a level.

use std::sync::Arc;

use airsplit_formats::plan::MAX_PLAN_FILE_BYTES;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Calibration, LevelId, Network, PlanFile, Project, Refusal, Shared, SystemId, Underlay};
use airsplit_model::units::UnitSystem;

use crate::app::edits::edit::{Edit, ProjectItem};
use crate::app::edits::plan_edits::{PlanContext, find_or_add_system};

/// The plans are stored in the project's file. With no more than this in all, that file is still small enough to open.
const MAX_BYTES_OF_ALL_PLANS: u64 = 4 * MAX_PLAN_FILE_BYTES;

/// Puts the plan under the level that is shown, in place of any earlier plan.
pub fn put_under_level(site: PlanContext, underlay: Underlay) -> Edit {
    Edit::of_project(move |project, active| {
        let system = add_underlay(project, active, site, underlay)?;
        Ok(Some(ProjectItem::System(system)))
    })
}

/// A project with no ducts, and one level that has this plan.
pub fn new_project_on(underlay: Underlay, units: UnitSystem) -> Result<Project, Refusal> {
    let empty = Project::new(Network::default());
    let site = PlanContext { level: None, units };
    let (project, _, _) =
        empty.edited(units, |project| add_underlay(project, empty.first(), site, underlay), |_| {})?;
    Ok(project)
}

/// Returns the system to draw in.
fn add_underlay(
    project: &mut Project,
    active: SystemId,
    site: PlanContext,
    mut underlay: Underlay,
) -> Result<SystemId, Refusal> {
    let system = find_or_add_system(project, active, |system| system.network.is_on_plan());
    let Some(level) = site.prepare_level(project, system) else { return Ok(system) };

    // A DXF may use site coordinates, which put it far away from everything else in the project.
    if let Some(drawn) = bounds_of_all_plans(project)
        && let Some(sheet) = Bounds::of(underlay.corners())
        && !sheet.overlaps(drawn)
    {
        underlay.centre = drawn.centre().rounded();
    }

    project.change_shared(|shared| replace_underlay(shared, level, underlay))?;
    Ok(system)
}

/// The bounds of every underlay, and of every duct that is drawn to scale.
fn bounds_of_all_plans(project: &Project) -> Option<Bounds> {
    let mut points = Vec::new();
    for underlay in underlays(project.shared()) {
        points.extend(underlay.corners());
    }
    for (_, system) in project.plans() {
        points.extend(system.network.ids().map(|id| system.network.drawn_start(id)));
    }
    Bounds::of(points)
}

fn replace_underlay(shared: &mut Shared, level: LevelId, mut underlay: Underlay) -> Result<(), Refusal> {
    // A revised sheet lies where the old sheet did.
    if let Some(old) = shared.levels[level].underlay.take()
        && is_revision_of(&underlay, &old)
    {
        underlay = Underlay { file: underlay.file, page: underlay.page, ..old };
    }

    // Levels that show pages of one file share a single copy of it.
    if let Some(other) = underlays(shared).find(|other| other.file == underlay.file) {
        underlay.file = Arc::clone(&other.file);
    }
    shared.levels[level].underlay = Some(underlay);

    if bytes_of_all_plans(shared) > MAX_BYTES_OF_ALL_PLANS {
        return Err(Refusal::PlansTooLarge { megabytes: MAX_BYTES_OF_ALL_PLANS / 1_000_000 });
    }
    Ok(())
}

/// A sheet counts as a revision if it has the same size, and the user has not given it another scale.
fn is_revision_of(new: &Underlay, old: &Underlay) -> bool {
    let keeps_scale = new.calibration == Calibration::Guessed || (old.unit / new.unit - 1.0).abs() < 1e-6;
    old.size == new.size && keeps_scale
}

/// A file that several levels share counts once.
fn bytes_of_all_plans(shared: &Shared) -> u64 {
    let mut files: Vec<&Arc<PlanFile>> = underlays(shared).map(|underlay| &underlay.file).collect();
    files.sort_by_key(|&file| Arc::as_ptr(file));
    files.dedup();
    files.iter().map(|file| file.bytes.len() as u64).sum()
}

fn underlays(shared: &Shared) -> impl Iterator<Item = &Underlay> {
    shared.levels.iter().filter_map(|(_, level)| level.underlay.as_ref())
}

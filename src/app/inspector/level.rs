//! A level of the building, and the list from which a room or a duct is put on a level.

use airsplit_model::network::{LevelId, Shared};

use super::underlay;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

const NO_LEVEL: &str = "None";

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: LevelId) {
    let level = &session.project().shared().levels[id];
    if let Some(name) = form.text("Level's name", &level.name) {
        actions.edit_shared(move |shared| shared.levels[id].name = name.trim().to_owned());
    }
    if let Some(height) = form.quantity("Floor's height", level.height) {
        actions.edit_shared(move |shared| shared.levels[id].height = height);
    }

    // Only a plan shows one level at a time.
    if session.level() == Some(id) {
        underlay::show(form, session, actions, id);
        show_copy_floor(form, session, actions, id);
    } else {
        form.remark("To put a room or ducts on this level, select them and choose it under On level.");
    }

    form.ui.add_space(8.0);
    if form.ui.button("Remove this level").clicked() {
        actions.apply(Edit::of_project(move |project, _| {
            project.remove_level(id)?;
            Ok(None)
        }));
    }
}

/// Offers to copy the level's ducts to a level that has none.
fn show_copy_floor(form: &mut Form<'_>, session: &Session, actions: &mut Actions, from: LevelId) {
    let project = session.project();
    if !project.has_ducts_on(from) {
        return;
    }

    let mut options = vec![(None, "The next free one above")];
    for level in project.shared().levels_upward().into_iter().rev() {
        if !project.has_ducts_on(level) {
            options.push((Some(level), project.shared().levels[level].name.as_str()));
        }
    }

    form.heading("Copy this floor");
    match form.choice("To level", "Choose…", &options) {
        Some(Some(level)) => actions.push(Action::CopyFloorTo(level)),
        Some(None) => actions.push(Action::Run(Command::CopyFloor)),
        None => {}
    }
    form.remark("Its ducts, terminals and rooms are repeated, and a riser feeds them.");
}

pub fn level_name(shared: &Shared, level: Option<LevelId>) -> &str {
    level.map_or(NO_LEVEL, |id| &shared.levels[id].name)
}

/// The row "On level", which only a project with levels has. Choosing no level gives `Some(None)`.
pub fn choose_level(form: &mut Form<'_>, shared: &Shared, shown: &str) -> Option<Option<LevelId>> {
    if shared.levels.is_empty() {
        return None;
    }
    let mut options = vec![(None, NO_LEVEL)];
    options.extend(shared.levels.iter().map(|(id, level)| (Some(id), level.name.as_str())));
    form.choice("On level", shown, &options)
}

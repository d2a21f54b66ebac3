//! The edits behind the commands that act on the selected ducts.

use super::command::Command;
use super::edit::Edit;
use super::session::Session;
use crate::network::layout::Point;
use crate::network::{ControlKind, Refusal, SectionId, Tap};

pub fn first_duct() -> Edit {
    Edit::selecting(|project| Ok(project.network.start(Point::new(4.0, 0.0))))
}

/// None for a command that makes no such edit. `tap` is the spot on the selected duct that it is aimed at.
pub fn at_tap(command: Command, session: &Session, tap: Tap) -> Option<Edit> {
    let (id, heading) = (tap.section, session.live.layout.get(tap.section).heading);
    Some(match command {
        Command::Cut => Edit::new(move |project| project.network.delete(id)),
        Command::Delete => {
            let selection = session.selection().to_vec();
            Edit::new(move |project| project.network.delete_all(&selection))
        }
        Command::Duplicate => Edit::selecting(move |project| project.network.duplicate(id)),
        Command::AddBranch => {
            Edit::selecting(move |project| Ok(project.network.add_branch(tap, heading.right() * 1.5)))
        }
        Command::Extend => Edit::selecting(move |project| project.network.extend(id, heading * 2.0)),
        Command::Split => {
            let share = if tap.share < 1.0 { tap.share } else { 0.5 };
            Edit::selecting(move |project| Ok(project.network.split(Tap { share, ..tap })))
        }
        _ => return None,
    })
}

/// The sections that would hold the selection's controls. A trunk stands for the tee at its end.
pub fn control_holders(session: &Session, kind: ControlKind) -> Vec<SectionId> {
    let project = session.project();
    let holder = |&id: &SectionId| {
        let is_trunk = kind == ControlKind::Separator && project.separator_obstacle(id).is_some();
        project.network.branches(id).next().filter(|_| is_trunk).unwrap_or(id)
    };
    session.selection().iter().map(holder).collect()
}

/// Adds the control wherever one of `sections` lacks it, or else removes them all.
pub fn toggle_control(kind: ControlKind, sections: Vec<SectionId>) -> Edit {
    Edit::fallible(move |project| {
        if project.fit_controls(kind, &sections) > 0 {
            return Ok(());
        }
        if sections.iter().all(|&id| project.network[id].control(kind).is_none()) {
            let reason = project.separator_obstacle(sections[0]).unwrap_or_default();
            return Err(Refusal(format!("No separator fits at {}: {reason}.", project.network[sections[0]].name)));
        }
        sections.iter().for_each(|&id| project.network[id].remove_control(kind));
        Ok(())
    })
}

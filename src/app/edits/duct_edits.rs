//! The edits behind the commands that act on the selected ducts.

use airsplit_model::network::{ControlKind, End, Point, Refusal, SectionId, Source, Tap};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Pressure;

use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;

/// A second fan starts with a fixed pressure. If it held a flow, it would work against the first fan.
const SECOND_FAN: Source = Source::Pressure(Pressure(50.0));
/// The lengths in the drawing of the ducts that a command adds, in metres.
const EXTENSION_LENGTH: f64 = 2.0;
const BRANCH_LENGTH: f64 = 1.5;

/// Starts an empty system with a supply fan and one duct.
pub fn first_duct(offset: Point) -> Edit {
    Edit::selecting(move |system| Ok(system.network.start(Point::default(), offset, Direction::Supply)))
}

/// Adds a duct straight on from the section's open end.
pub fn extend(session: &Session, id: SectionId) -> Edit {
    let network = &session.system().network;
    let is_open_only_behind_fan =
        !network.can_extend(id) && network.root() == Some(id) && network.open_end(id) == Some(End::Near);
    if is_open_only_behind_fan {
        return extend_behind();
    }

    let offset = session.live.layout.get(id).heading * EXTENSION_LENGTH;
    Edit::selecting(move |system| system.network.extend(id, offset))
}

/// Adds a duct straight on from the open side of the first fan.
pub fn extend_behind() -> Edit {
    Edit::selecting(|system| {
        let heading = system.network.root().map_or(Point::EAST, |root| system.network.offset(root).heading());
        system.network.extend_behind(heading * -EXTENSION_LENGTH)
    })
}

/// The new branch copies the style of the branch that was drawn last, if both lie on the same side of the fan.
pub fn add_branch(session: &Session, tap: Tap, offset: Point) -> Edit {
    let last_branch = session.last_branch();
    Edit::selecting(move |system| {
        let network = &mut system.network;
        // The style is read first, because the new branch may split the very duct that it copies.
        let style = last_branch.map(|id| (network.duct(id), network.direction(id)));

        let branch = network.add_branch(tap, offset);
        if let Some((duct, direction)) = style
            && direction == network.direction(branch)
        {
            network.restyle(branch, &duct);
        }
        Ok(branch)
    })
}

pub fn add_branch_to_the_right(session: &Session, tap: Tap) -> Edit {
    let heading = session.live.layout.get(tap.section).heading;
    add_branch(session, tap, heading.right() * BRANCH_LENGTH)
}

/// A tap at the very end of a duct splits the duct in the middle.
pub fn split(tap: Tap) -> Edit {
    let share = if tap.share < 1.0 { tap.share } else { 0.5 };
    Edit::selecting(move |system| Ok(system.network.split(Tap { share, ..tap })))
}

pub fn duplicate(id: SectionId) -> Edit {
    Edit::selecting(move |system| system.network.duplicate(id))
}

pub fn delete_selection(session: &Session) -> Edit {
    let selection = session.selection().to_vec();
    if session.is_on_plan() {
        Edit::new(move |system| system.network.delete_from_plan(&selection))
    } else {
        Edit::new(move |system| system.network.delete_all(&selection))
    }
}

/// Removes exactly the ducts that `Clipboard::copy` copies.
pub fn delete_copied(session: &Session, id: SectionId) -> Edit {
    if are_only_terminals_selected(session) {
        return delete_selection(session);
    }
    Edit::new(move |system| system.network.delete(id))
}

/// Whether the selection holds nothing but terminals on a plan. Those are copied without their ducts.
pub fn are_only_terminals_selected(session: &Session) -> bool {
    session.selection().iter().all(|&id| session.shown_system().has_symbol(id))
}

pub fn toggle_fan(id: SectionId) -> Edit {
    Edit::new(move |system| {
        let network = &mut system.network;
        let source = if network.has_fan(id) {
            None
        } else if network.fans().next().is_none() {
            Some(Source::DesignFlow)
        } else {
            Some(SECOND_FAN)
        };
        network.set_fan(id, source);
    })
}

pub fn reverse_fan(id: SectionId) -> Edit {
    Edit::new(move |system| system.network.reverse_fan(id))
}

/// The sections in which controls of this kind go, for the present selection.
///
/// A separator belongs to the branch of its tee, so a selected trunk stands for the first branch at its end.
pub fn sections_for_control(session: &Session, kind: ControlKind) -> Vec<SectionId> {
    let system = session.system();
    let mut sections = session.selection().to_vec();
    for section in &mut sections {
        if kind == ControlKind::Separator
            && system.separator_obstacle(*section).is_some()
            && let Some(branch) = system.network.branches(*section).next()
        {
            *section = branch;
        }
    }
    sections
}

/// Adds the control to each of `sections` that lacks it. If none can be added, the control is removed from them all.
pub fn toggle_control(kind: ControlKind, sections: Vec<SectionId>) -> Edit {
    Edit::fallible(move |system| {
        let added = system.fit_controls(kind, &sections);
        if added > 0 {
            return Ok(());
        }

        let has_none_to_remove = sections.iter().all(|&id| system.network[id].control(kind).is_none());
        if has_none_to_remove && let Some(reason) = system.separator_obstacle(sections[0]) {
            return Err(Refusal::NoSeparatorFits { duct: system.network[sections[0]].name.clone(), reason });
        }
        for id in sections {
            system.network[id].remove_control(kind);
        }
        Ok(())
    })
}

//! The edits behind the commands that act on the selected ducts.

use airsplit_model::network::{ControlKind, End, Point, Refusal, SectionId, Source, System, Tap};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::Pressure;

use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;

/// What a further fan starts with. Holding a flow, it would fight the first.
const BOOST: Source = Source::Pressure(Pressure(50.0));

pub fn first_duct(offset: Point) -> Edit {
    Edit::selecting(move |system| Ok(system.network.start(Point::default(), offset, Direction::Supply)))
}

/// Straight on from the first fan's open side.
pub fn extend_behind() -> Edit {
    Edit::selecting(|system| {
        let along = system.network.root().map_or(Point::EAST, |root| system.network.offset(root).heading());
        system.network.extend_behind(along * -2.0)
    })
}

/// In the style of the branch that was drawn last, if there is one on the same side of the fan.
pub fn add_branch(session: &Session, tap: Tap, offset: Point) -> Edit {
    let model = session.last_branch();
    Edit::selecting(move |system| {
        let styled = model.map(|id| (system.network.duct(id), system.network.direction(id)));
        let branch = system.network.add_branch(tap, offset);
        if let Some((model, _)) = styled.filter(|&(_, direction)| direction == system.network.direction(branch)) {
            system.network.restyle(branch, &model);
        }
        Ok(branch)
    })
}

fn toggle_fan(system: &mut System, id: SectionId) {
    let source = if system.network.fans().next().is_none() { Source::DesignFlow } else { BOOST };
    system.network.set_fan(id, (!system.network.has_fan(id)).then_some(source));
}

/// Whether the selection is terminals on a plan, which are copied without their ducts.
pub fn is_terminals_alone(session: &Session) -> bool {
    session.selection().iter().all(|&id| session.seen().has_symbol(id))
}

/// None for a command that makes no such edit. `tap` is the spot on the selected duct that it is aimed at.
pub fn at_tap(command: Command, session: &Session, tap: Tap) -> Option<Edit> {
    let (id, heading) = (tap.section, session.live.layout.get(tap.section).heading);
    let network = &session.system().network;
    Some(match command {
        Command::Cut if is_terminals_alone(session) => return at_tap(Command::Delete, session, tap),
        Command::Delete if network.is_on_plan() => {
            let selection = session.selection().to_vec();
            Edit::new(move |system| system.network.delete_from_plan(&selection))
        }
        Command::Cut => Edit::new(move |system| system.network.delete(id)),
        Command::Delete => {
            let selection = session.selection().to_vec();
            Edit::new(move |system| system.network.delete_all(&selection))
        }
        Command::Duplicate => Edit::selecting(move |system| system.network.duplicate(id)),
        Command::AddBranch => add_branch(session, tap, heading.right() * 1.5),
        Command::ToggleFan => Edit::new(move |system| toggle_fan(system, id)),
        Command::ReverseFan => Edit::new(move |system| system.network.reverse_fan(id)),
        Command::Extend
            if !network.can_extend(id) && network.root() == Some(id) && network.open_end(id) == Some(End::Near) =>
        {
            extend_behind()
        }
        Command::Extend => Edit::selecting(move |system| system.network.extend(id, heading * 2.0)),
        Command::Split => {
            let share = if tap.share < 1.0 { tap.share } else { 0.5 };
            Edit::selecting(move |system| Ok(system.network.split(Tap { share, ..tap })))
        }
        _ => return None,
    })
}

/// The sections that would hold the selection's controls. A trunk stands for the tee at its end.
pub fn control_holders(session: &Session, kind: ControlKind) -> Vec<SectionId> {
    let system = session.system();
    let holder = |&id: &SectionId| {
        let is_trunk = kind == ControlKind::Separator && system.separator_obstacle(id).is_some();
        system.network.branches(id).next().filter(|_| is_trunk).unwrap_or(id)
    };
    session.selection().iter().map(holder).collect()
}

/// Adds the control wherever one of `sections` lacks it, or else removes them all.
pub fn toggle_control(kind: ControlKind, sections: Vec<SectionId>) -> Edit {
    Edit::fallible(move |system| {
        if system.fit_controls(kind, &sections) > 0 {
            return Ok(());
        }
        if sections.iter().all(|&id| system.network[id].control(kind).is_none()) {
            let reason = system.separator_obstacle(sections[0]).unwrap_or_default();
            return Err(Refusal::NoSeparatorFits { duct: system.network[sections[0]].name.clone(), reason });
        }
        sections.iter().for_each(|&id| system.network[id].remove_control(kind));
        Ok(())
    })
}

//! The open ends among the selected ducts: their design flows, terminals and rooms.

use airsplit_model::network::{Damper, DuctField, FlowBasis, Network, Part, Rating, RoomId, Section, Terminal};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Fraction, Pressure, Zeta};

use super::fittings;
use super::targets::Targets;
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits;
use crate::app::edits::project_edits::offered_parts;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

const BARE: &str = "None";
const RATED: &str = "Own rated loss";
const NO_ROOM: &str = "None";

#[derive(Clone, Copy)]
enum TerminalChoice<'a> {
    Bare,
    Rated,
    Part(&'a Part),
}

#[derive(Clone, Copy)]
enum RoomChoice {
    Known(Option<RoomId>),
    New,
}

fn end_name(end: OpenEnd) -> &'static str {
    match end {
        OpenEnd::Free => "Free open end",
        OpenEnd::Paper => "Dovbush's free end",
        OpenEnd::MuModel => "Dovbush's μ model",
        OpenEnd::Orifice(_) => "Hole in a plate",
        OpenEnd::Own(_) => "Own ζ",
    }
}

fn bare_end(form: &mut Form<'_>, session: &Session, ends: &mut Targets<'_>) -> Option<()> {
    let free = OpenEnd::Free.zeta(session.system().network.direction(ends.ids[0])).0;
    let kinds = [
        OpenEnd::Free,
        OpenEnd::Paper,
        OpenEnd::MuModel,
        OpenEnd::Orifice(Fraction(0.5)),
        OpenEnd::Own(Zeta::new(free)),
    ];
    ends.choice(
        form,
        "End",
        &kinds.map(|it| (it, end_name(it))),
        |it| end_name(it.outlet.end),
        |it, end| it.outlet.end = end,
    );
    let end = match ends.shared(|it| it.outlet.end)? {
        OpenEnd::Orifice(open) => form.quantity("Hole's area", open).map(OpenEnd::Orifice),
        OpenEnd::Own(zeta) => form.quantity("Outlet ζ", zeta).map(OpenEnd::Own),
        OpenEnd::Free | OpenEnd::Paper | OpenEnd::MuModel => None,
    };
    ends.set(end, |it, end| it.outlet.end = end);
    Some(())
}

fn has_own_damper(section: &Section) -> bool {
    section.damper.is_some_and(|damper| damper.blades == Blades::InTerminal)
}

/// The old terminal's damper goes with it.
fn replace_terminal(section: &mut Section, terminal: Option<Terminal>) {
    section.outlet.terminal = terminal;
    section.damper.take_if(|damper| damper.blades == Blades::InTerminal);
}

fn terminal(form: &mut Form<'_>, session: &Session, ends: &mut Targets<'_>) {
    let shared = session.project().shared();
    let name = |section: &Section| match section.outlet.terminal {
        None => BARE,
        Some(Terminal::Rated(_)) => RATED,
        Some(Terminal::Part(part)) => shared.catalogue[part].name.as_str(),
    };
    let shown = ends.shared(name).unwrap_or("mixed");
    let parts: Vec<Part> = offered_parts(shared).filter(|part| part.kind.is_terminal()).collect();
    let mut options = vec![(TerminalChoice::Bare, BARE), (TerminalChoice::Rated, RATED)];
    options.extend(parts.iter().map(|part| (TerminalChoice::Part(part), part.name.as_str())));
    match form.choice("Terminal", shown, &options) {
        Some(TerminalChoice::Bare) => ends.set(Some(None), replace_terminal),
        Some(TerminalChoice::Rated) if shown != RATED => {
            ends.set(Some(Some(Terminal::Rated(Rating::at_design(Pressure(20.0))))), replace_terminal)
        }
        Some(TerminalChoice::Part(part)) => {
            let fit = |section: &mut Section, part| section.outlet.terminal = Some(Terminal::Part(part));
            ends.actions.apply(project_edits::use_part(part.clone(), &ends.ids, fit));
        }
        Some(TerminalChoice::Rated) | None => {}
    }
    match ends.shared(|it| it.outlet.terminal) {
        Some(None) => {
            bare_end(form, session, ends);
        }
        Some(Some(Terminal::Part(part))) => {
            let part = &shared.catalogue[part];
            if fittings::part_summary(form, part) {
                ends.actions.push(Action::ShowPart(part.name.clone()));
            }
        }
        Some(Some(Terminal::Rated(mut rating))) => {
            let changed = form.edit("Terminal's loss", &mut rating.loss)
                | fittings::rated_flow(form, &mut rating, fittings::design_flow(session));
            ends.set(changed.then_some(rating), |it, rating| it.outlet.terminal = Some(Terminal::Rated(rating)));
            let switched = form.switch("It has its own damper", ends.shared(has_own_damper) == Some(true));
            ends.set(switched, |it, has| it.damper = has.then_some(Damper::IN_TERMINAL));
        }
        None => {}
    }
}

fn room(form: &mut Form<'_>, session: &Session, outlets: &mut Targets<'_>) {
    let (rooms, ids) = (&session.project().shared().rooms, outlets.ids.clone());
    let shared_room = outlets.shared(|it| it.room);
    let shown = shared_room.map_or("mixed", |room| room.map_or(NO_ROOM, |room| &rooms[room].name));
    let mut options = vec![(RoomChoice::Known(None), NO_ROOM), (RoomChoice::New, "A new room")];
    options.extend(rooms.iter().map(|(id, room)| (RoomChoice::Known(Some(id)), room.name.as_str())));
    match form.choice("In room", shown, &options) {
        Some(RoomChoice::New) => outlets.actions.apply(project_edits::add_room(ids)),
        Some(RoomChoice::Known(room)) => outlets
            .actions
            .apply(Edit::project(move |project, active| project_edits::put_in_room(project, active, &ids, room))),
        None => {}
    }
    let direction = session.system().network.direction(outlets.ids[0]);
    if let Some(flow) =
        shared_room.flatten().and_then(|room| session.project().shared().case.room_flow(room, direction))
    {
        let shares = outlets.shared_operation(|operation| operation.basis) == Some(FlowBasis::Room);
        let switched = form.switch(&format!("Share the room's {}", form.units.show(flow)), shares);
        if let Some(shares) = switched {
            let basis = if shares { FlowBasis::Room } else { FlowBasis::Own };
            outlets.actions.apply(Edit::ducts(&outlets.ids, move |duct| duct.operation.basis = basis));
        }
    }
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let is_open = |network: &Network, id| network.open_end(id).is_some();
    if Targets::of(session, actions, is_open).is_none() {
        if let Some(mut on_ring) = Targets::of(session, actions, Network::is_on_ring) {
            form.heading("On a ring");
            on_ring.field(form, DuctField::Design, "as solved");
        }
        return;
    }
    form.heading(if session.is_on_plan() { "Terminal" } else { "Open end" });
    match Targets::of(session, actions, Network::is_outlet) {
        Some(mut outlets) => {
            outlets.field(form, DuctField::Design, "the rest");
            room(form, session, &mut outlets);
        }
        None => form.remark("It passes all the fan's air."),
    }
    if let Some(mut ends) = Targets::of(session, actions, is_open) {
        terminal(form, session, &mut ends);
    }
}

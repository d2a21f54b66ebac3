//! The open ends among the selected ducts: their design flows, rooms and terminals.

use airsplit_model::network::{
    Damper, DuctField, FieldTopic, FlowBasis, Network, Part, Rating, RoomId, Section, Terminal,
};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::{Fraction, Pressure, Zeta};

use super::part_fields;
use super::selected::{SelectedDucts, common_value};
use crate::app::commands::action::Actions;
use crate::app::edits::edit::Edit;
use crate::app::edits::project_edits;
use crate::app::edits::project_edits::offered_parts;
use crate::app::inspector::MIXED;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

const NO_TERMINAL: &str = "None";
const OWN_RATING: &str = "Own rated loss";
const NO_ROOM: &str = "None";
/// The loss that a terminal with its own rating starts with.
const STARTING_LOSS: Pressure = Pressure(20.0);

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions) {
    let Some(open_ends) = SelectedDucts::matching(session, |network, id| network.open_end(id).is_some()) else {
        // A duct on a ring can have a design flow too, which says how the air is to divide.
        if let Some(on_ring) = SelectedDucts::matching(session, Network::is_on_ring) {
            form.heading("On a ring");
            on_ring.described_field(form, actions, DuctField::Design, "as solved");
        }
        return;
    };

    form.heading(if session.is_on_plan() { "Terminal" } else { "Open end" });
    if let Some(outlets) = SelectedDucts::matching(session, Network::is_outlet) {
        outlets.described_field(form, actions, DuctField::Design, "the rest");
        outlets.described_fields(form, actions, FieldTopic::Outlet);
        show_room(form, session, actions, &outlets);
        show_share_of_room_flow(form, session, actions, &outlets);
    } else {
        form.remark("It passes all the fan's air.");
    }

    show_terminal_list(form, session, actions, &open_ends);
    match open_ends.common(|section| section.outlet.terminal) {
        Some(None) => show_bare_end(form, session, actions, &open_ends),
        Some(Some(Terminal::Part(part))) => part_fields::show_catalogue_part(form, session, actions, part),
        Some(Some(Terminal::Rated(rating))) => show_rated_terminal(form, session, actions, &open_ends, rating),
        None => {}
    }
}

#[derive(Clone, Copy)]
enum RoomOption {
    NoRoom,
    New,
    Existing(RoomId),
}

fn show_room(form: &mut Form<'_>, session: &Session, actions: &mut Actions, outlets: &SelectedDucts<'_>) {
    let rooms = &session.project().shared().rooms;
    let shown = match outlets.common(|section| section.room) {
        Some(Some(room)) => &rooms[room].name,
        Some(None) => NO_ROOM,
        None => MIXED,
    };
    let mut options = vec![(RoomOption::NoRoom, NO_ROOM), (RoomOption::New, "A new room")];
    options.extend(rooms.iter().map(|(id, room)| (RoomOption::Existing(id), room.name.as_str())));
    let Some(chosen) = form.choice("In room", shown, &options) else { return };

    let ids = outlets.ids.clone();
    actions.apply(match chosen {
        RoomOption::New => project_edits::add_room(ids),
        RoomOption::NoRoom => {
            Edit::project(move |project, active| project_edits::put_in_room(project, active, &ids, None))
        }
        RoomOption::Existing(room) => {
            Edit::project(move |project, active| project_edits::put_in_room(project, active, &ids, Some(room)))
        }
    });
}

/// The switch is offered where the outlets are all in one room, and that room has a flow of its own.
fn show_share_of_room_flow(form: &mut Form<'_>, session: &Session, actions: &mut Actions, outlets: &SelectedDucts<'_>) {
    let network = &session.system().network;
    let Some(Some(room)) = outlets.common(|section| section.room) else { return };
    let Some(flow) = session.project().shared().case.room_flow(room, network.direction(outlets.ids[0])) else { return };

    let basis = common_value(outlets.ids.iter().map(|&id| network.operation(id).basis));
    let name = format!("Share the room's {}", form.units.show(flow));
    if let Some(shares) = form.switch(&name, basis == Some(FlowBasis::Room)) {
        let basis = if shares { FlowBasis::Room } else { FlowBasis::Own };
        outlets.edit_ducts(actions, move |duct| duct.operation.basis = basis);
    }
}

#[derive(Clone, Copy)]
enum TerminalOption<'a> {
    NoTerminal,
    OwnRating,
    Part(&'a Part),
}

fn show_terminal_list(form: &mut Form<'_>, session: &Session, actions: &mut Actions, ends: &SelectedDucts<'_>) {
    let shared = session.project().shared();
    let common_name = ends.common(|section| match section.outlet.terminal {
        None => NO_TERMINAL,
        Some(Terminal::Rated(_)) => OWN_RATING,
        Some(Terminal::Part(part)) => shared.catalogue[part].name.as_str(),
    });

    let parts: Vec<Part> = offered_parts(shared).filter(|part| part.kind.is_terminal()).collect();
    let mut options = vec![(TerminalOption::NoTerminal, NO_TERMINAL), (TerminalOption::OwnRating, OWN_RATING)];
    options.extend(parts.iter().map(|part| (TerminalOption::Part(part), part.name.as_str())));
    let Some(chosen) = form.choice("Terminal", common_name.unwrap_or(MIXED), &options) else { return };

    match chosen {
        TerminalOption::NoTerminal => ends.edit(actions, |section| replace_terminal(section, None)),
        // Choosing it again must not replace the rating that the user has typed.
        TerminalOption::OwnRating if common_name == Some(OWN_RATING) => {}
        TerminalOption::OwnRating => {
            let terminal = Terminal::Rated(Rating::at_design(STARTING_LOSS));
            ends.edit(actions, move |section| replace_terminal(section, Some(terminal)));
        }
        TerminalOption::Part(part) => {
            actions.apply(project_edits::use_part(part.clone(), &ends.ids, |section, part| {
                section.outlet.terminal = Some(Terminal::Part(part));
            }))
        }
    }
}

pub fn has_damper_in_terminal(section: &Section) -> bool {
    section.damper.is_some_and(|damper| damper.blades == Blades::InTerminal)
}

/// A damper in the old terminal is removed with that terminal.
fn replace_terminal(section: &mut Section, terminal: Option<Terminal>) {
    section.outlet.terminal = terminal;
    if has_damper_in_terminal(section) {
        section.damper = None;
    }
}

fn show_rated_terminal(
    form: &mut Form<'_>,
    session: &Session,
    actions: &mut Actions,
    ends: &SelectedDucts<'_>,
    mut rating: Rating,
) {
    if part_fields::edit_rating(form, session, "Terminal's loss", &mut rating) {
        ends.edit(actions, move |section| section.outlet.terminal = Some(Terminal::Rated(rating)));
    }
    if let Some(has_damper) = form.switch("It has its own damper", ends.all_are(has_damper_in_terminal)) {
        let damper = if has_damper { Some(Damper::IN_TERMINAL) } else { None };
        ends.edit(actions, move |section| section.damper = damper);
    }
}

fn open_end_name(end: OpenEnd) -> &'static str {
    match end {
        OpenEnd::Free => "Free open end",
        OpenEnd::Paper => "Dovbush's free end",
        OpenEnd::MuModel => "Dovbush's μ model",
        OpenEnd::Orifice(_) => "Hole in a plate",
        OpenEnd::Own(_) => "Own ζ",
    }
}

/// The law for the loss of an end that has no terminal.
fn show_bare_end(form: &mut Form<'_>, session: &Session, actions: &mut Actions, ends: &SelectedDucts<'_>) {
    // The user's own coefficient starts from that of a free end.
    let free_zeta = OpenEnd::Free.zeta(session.system().network.direction(ends.ids[0]));
    let options = [
        OpenEnd::Free,
        OpenEnd::Paper,
        OpenEnd::MuModel,
        OpenEnd::Orifice(Fraction(0.5)),
        OpenEnd::Own(Zeta::new(free_zeta.0)),
    ];
    if let Some(end) = ends.choice(form, "End", &options, open_end_name, |section| open_end_name(section.outlet.end)) {
        ends.edit(actions, move |section| section.outlet.end = end);
    }

    let typed = match ends.common(|section| section.outlet.end) {
        Some(OpenEnd::Orifice(open_area)) => form.quantity("Hole's area", open_area).map(OpenEnd::Orifice),
        Some(OpenEnd::Own(zeta)) => form.quantity("Outlet ζ", zeta).map(OpenEnd::Own),
        Some(OpenEnd::Free | OpenEnd::Paper | OpenEnd::MuModel) | None => None,
    };
    if let Some(end) = typed {
        ends.edit(actions, move |section| section.outlet.end = end);
    }
}

//! Each room's noise against its limit, with the spectrum, the loudest cause and its remedy.

use airsplit_engine::study::noise;
use airsplit_engine::study::noise::{Cause, Listener, Mix, Place, Remedies};
use airsplit_model::note::{Level, capitalised};
use airsplit_model::physics::sound::Levels;
use airsplit_report::{Colour, tables};
use eframe::egui::{Color32, Label, RichText, Ui};
use egui_plot::{GridInput, GridMark, Line, LineStyle};
use strum::IntoEnumIterator;

use super::{areas, table};
use crate::app::canvas::display::ColourBy;
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::edits::edit::Subject;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::{plots, sound_fields, theme};

/// The room or the terminal that is selected, or else the worst.
fn in_hand(session: &Session) -> Option<&Listener> {
    let of_duct = |id| session.system().network[id].room.map_or(Place::Terminal(session.active(), id), Place::Room);
    let wanted = if let Some(Subject::Room(room)) = session.place() {
        Some(Place::Room(room))
    } else {
        session.selected().map(of_duct)
    };
    session.listeners().iter().find(|it| Some(it.place) == wanted).or_else(|| noise::worst(session.listeners()))
}

fn spectrum(ui: &mut Ui, listener: &Listener, mix: &Mix) {
    let mut lines: Vec<Line<'_>> = Vec::new();
    // The key stands above the plot, since one inside would cover it.
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = [7.0, 0.0].into();
        ui.spacing_mut().interact_size.y = 12.0;
        let line = |ui: &mut Ui, name: &str, levels: Levels, colour: Color32| {
            ui.add(Label::new(RichText::new(format!("━ {name}")).small().color(colour)).extend());
            plots::line(
                "",
                levels.into_iter().enumerate().map(|(band, level)| [band as f64, level.max(0.0)]).collect(),
                colour,
            )
        };
        for (cause, levels) in Cause::iter().map(|cause| (cause, mix.strand(cause).sound.levels())) {
            if levels.iter().any(|&level| level > 0.0) {
                lines.push(line(ui, cause.name(), levels, theme::text_colour(ui, Colour::of_cause(cause))).width(1.5));
            }
        }
        lines.push(line(ui, "All", mix.total().levels(), ui.visuals().text_color()));
        if let Some(curve) = listener.limit.curve() {
            let colour = theme::text_colour(ui, Colour::BROWN);
            lines.push(line(ui, &listener.limit.to_string(), curve, colour).style(LineStyle::dashed_loose()));
        }
    });
    let marks = |_: GridInput| (0..8u8).map(|band| GridMark { value: band.into(), step_size: 1000.0 }).collect();
    plots::plot("spectrum", "Octave band (Hz)".to_owned(), "Sound pressure (dB)".to_owned())
        .x_grid_spacer(marks)
        .x_axis_formatter(|mark, _| tables::BANDS[(mark.value as usize).min(7)].to_owned())
        .show(ui, |plot| lines.into_iter().for_each(|line| plot.line(line)));
}

fn advice(ui: &mut Ui, session: &Session, actions: &mut Actions, listener: Option<&Listener>, remedies: &Remedies<'_>) {
    if let Some((listener, heard)) = listener.and_then(|it| Some((it, it.heard?))) {
        let colour = theme::text_colour(ui, if listener.is_over() { Colour::ORANGE } else { Colour::GREEN });
        let level = format!(
            "{}: {} against {}",
            listener.name(session.project()),
            listener.limit.scale.show(heard.total()),
            listener.limit
        );
        ui.add(Label::new(RichText::new(level).color(colour)).wrap());
        let cause =
            remedies.cause(listener).map(|cause| format!("{} is loudest. ", capitalised(cause))).unwrap_or_default();
        ui.add(Label::new(cause + &remedies.remedy(listener).unwrap_or_default()).wrap());
    }
    let mut form = Form::new(ui, session.units);
    for note in noise::caveats(session.system(), session.units) {
        if note.level == Level::Warning { form.caution(&note.text) } else { form.remark(&note.text) }
    }
    if let Some(limit) = form.limit("Usual limit", Some(session.project().shared().noise_limit), "").flatten() {
        actions.edit_shared(move |shared| shared.noise_limit = limit);
    }
    session.fan().into_iter().for_each(|fan| sound_fields::fan(&mut form, session, actions, fan));
    form.remark(
        "Select a room for its own limit and volume. A terminal in no room is taken to be alone in a small one.",
    );
    form.remark(noise::GENERAL_CAVEAT);
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (project, listeners, chosen) = (session.project(), session.listeners(), in_hand(session));
    let remedies = Remedies::new(project, &session.results(), session.units);
    let table = tables::listeners_in_brief(project, listeners, &remedies);
    let own = (table::natural_width(&table, session.units) + 6.0).min(0.45 * ui.available_width());
    let rest = (ui.available_width() - own - 28.0).max(1.0);
    let [left, middle, right] = areas::columns(ui, [own, 0.51 * rest, 0.49 * rest]);
    let clicked = areas::confined(ui, left, "listeners", |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.label(noise::verdict(project, listeners));
            actions.run(ui.link("Colour the drawing").clicked().then_some(Command::ColourBy(ColourBy::Noise)));
        });
        let is_marked = |row: usize, _: &str| chosen.is_some_and(|it| it.place == listeners[row].place);
        table::table_of_rows(ui, &table, session, is_marked)
    });
    if let Some((listener, mix)) = chosen.and_then(|it| Some((it, it.mix(&|id| session.noise(id))?))) {
        areas::confined(ui, middle, "spectrum", |ui| spectrum(ui, listener, &mix));
    }
    areas::scrolled(ui, right, "advice", |ui| advice(ui, session, actions, chosen, &remedies));
    match clicked.map(|row| listeners[row].place) {
        Some(Place::Room(room)) => actions.push(Action::TurnTo(Subject::Room(room))),
        Some(Place::Terminal(system, id)) => {
            [Subject::System(system), Subject::Section(id)].into_iter().for_each(|it| actions.push(Action::TurnTo(it)))
        }
        None => {}
    }
}

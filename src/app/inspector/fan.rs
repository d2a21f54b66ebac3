//! A fan: what it does, where it sits and which way it blows.

use airsplit_formats as formats;
use airsplit_model::network::{SectionId, Source};
use airsplit_model::physics::fan::{Fan, FanCurve, FanPoint, PressureKind};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Pressure, Quantity, round_significant};
use eframe::egui::Button;

use super::list::list;
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;
use crate::app::widgets::sound_fields;

pub fn source_name(source: &Source) -> &'static str {
    match source {
        Source::DesignFlow => "The design total",
        Source::Flow(_) => "A fixed flow",
        Source::Pressure(_) => "A fixed pressure",
        Source::Fan(_) => "A fan curve",
    }
}

/// Where the fan runs now, and the kind of pressure that the ducts get from it.
fn working_point(session: &Session, id: SectionId) -> Option<(FanPoint, PressureKind)> {
    let solved = session.live.results()?;
    let (drive, duty) =
        solved.circuit.fans.iter().zip(&solved.solution.duties).find(|(drive, _)| drive.section == id)?;
    let kind = if drive.ducted == Direction::Supply { PressureKind::Total } else { PressureKind::Static };
    Some((solved.circuit.without_wind(*duty), kind))
}

/// Each kind of source, set to about where the fan runs now.
fn sources(session: &Session, id: SectionId) -> Vec<Source> {
    let guess = (FanPoint { flow: Flow(1000.0 / 3600.0), pressure: Pressure(100.0) }, PressureKind::Total);
    let (FanPoint { flow, pressure }, kind) = working_point(session, id).unwrap_or(guess);
    let flow = Flow(round_significant(flow.0.max(0.01) * 3600.0, 4) / 3600.0).storable();
    let pressure = Pressure(round_significant(pressure.0.max(1.0), 3));
    let points = [(0.0, 1.3), (1.0, 1.0), (2.0, 0.1)]
        .map(|(more, share)| FanPoint { flow: (flow * more).storable(), pressure: (pressure * share).storable() });
    let fan =
        FanCurve::new(points.map(|point| (point, None)).to_vec(), kind).ok().map(|curve| Source::Fan(Fan::new(curve)));
    [Source::DesignFlow, Source::Flow(flow), Source::Pressure(pressure)].into_iter().chain(fan).collect()
}

fn curve(form: &mut Form<'_>, fan: &Fan) -> Option<Fan> {
    let (units, mut fan) = (form.units, fan.clone());
    let mut changed = form.edit("Fan speed", &mut fan.speed) | form.edit("Top speed", &mut fan.top_speed);
    form.remark(
        "Type or paste its curve in standard air: flow, total or static pressure, and perhaps the power drawn.",
    );
    let read = |text: &str| formats::fan::read_typed(text, units).map_err(|error| error.messages().swap_remove(0));
    if let Some(typed) = list(form, "Fan curve", &formats::fan::to_text(&fan.curve, units), read) {
        (fan.curve, changed) = (typed.curve, true);
    }
    changed.then_some(fan)
}

/// What the fan in this duct does.
pub fn source(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let Some(current) = &session.system().network.source(id) else { return };
    let offered = sources(session, id);
    let options: Vec<(&Source, &str)> = offered.iter().map(|source| (source, source_name(source))).collect();
    let chosen = form
        .choice("Source", source_name(current), &options)
        .filter(|chosen| source_name(chosen) != source_name(current));
    let edited = match current {
        Source::DesignFlow => None,
        Source::Flow(flow) => form.quantity("Total flow", *flow).map(Source::Flow),
        Source::Pressure(pressure) => {
            // A fan that blows straight into the open gives the ducts only its suction.
            let is_suction = session.live.circuit().is_some_and(|circuit| {
                circuit.fans.iter().any(|drive| drive.section == id && drive.ducted == Direction::Exhaust)
            });
            form.quantity(if is_suction { "Static pressure" } else { "Total pressure" }, *pressure)
                .map(Source::Pressure)
        }
        Source::Fan(current) => curve(form, current).map(Source::Fan),
    };
    if matches!(current, Source::Fan(_)) {
        actions.run(Command::OpenFan.button(form.ui, session, Button::new("Read it from a file…")));
    }
    if let Some(source) = chosen.cloned().or(edited) {
        actions.edit(move |system| system.network.set_fan(id, Some(source)));
    }
    let units = form.units;
    form.ui.collapsing("The fan's sound", |ui| sound_fields::fan(&mut Form::new(ui, units), session, actions, id));
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, id: SectionId) {
    let section = &session.system().network[id];
    let Some(fan) = &section.fan else { return };
    form.heading("Fan");
    source(form, session, actions, id);
    if let Some(position) = form.position("Fan's place", fan.position, section.length) {
        actions.edit_sections(&[id], move |section| section.fan.iter_mut().for_each(|fan| fan.position = position));
    }
    form.ui.horizontal(|ui| {
        actions.run(Command::ReverseFan.button(ui, session, Button::new("Reverse it")));
        actions.run(Command::ToggleFan.button(ui, session, Button::new("Remove the fan")));
    });
}

//! Readings taken on site, and the corrections fitted to them.

use airsplit_engine::study::percent;
use airsplit_formats::lists;
use airsplit_formats::table::{Cell, Column as Heading};
use airsplit_model::network::{Refusal, SectionId, System};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Fraction, Measure, Units};
use eframe::egui::{Align, Button, Id, Layout, Ui};
use egui_extras::{Column, TableBuilder};

use super::sorting::{Sort, Sorting};
use super::table::{cell, heading};
use super::{areas, table};
use crate::app::commands::action::Actions;
use crate::app::commands::command::Command;
use crate::app::edits::edit::Edit;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Field, Form, primary};

const COLUMNS: [Heading; 6] = [
    Heading::text("id", "Section"),
    Heading::number("design", "Design", Measure::Flow),
    Heading::number("measured", "Measured", Measure::Flow),
    Heading::number("off", "Off design", Measure::Fraction),
    Heading::number("model", "Model", Measure::Flow),
    Heading::number("correction", "Correction ζ", Measure::Ratio),
];

/// A bare column of flows goes down `outlets`, from the one with index `first`.
pub fn paste(text: String, outlets: Vec<SectionId>, first: usize, units: Units) -> Edit {
    Edit::fallible(move |system| {
        let readings = lists::readings(&text, system, &outlets[first..], units)
            .or_else(|cause| {
                lists::readings(&text, system, &outlets, units).ok().filter(|_| text.contains('\t')).ok_or(cause)
            })
            .map_err(|cause| Refusal::UnreadableReadings(cause.to_string()))?;
        readings.into_iter().for_each(|(id, flow)| system.network[id].outlet.measured = flow);
        Ok(())
    })
}

fn reading_field(ui: &mut Ui, session: &Session, actions: &mut Actions, outlets: &[SectionId], index: usize) {
    let (id, units) = (outlets[index], session.units);
    let field_id = |index: usize| -> Id { Id::unique(("reading", outlets[index])) };
    if let Some(block) = table::pasted_block(ui, field_id(index)) {
        return actions.apply(paste(block, outlets.to_vec(), index, units));
    }
    let section = &session.system().network[id];
    let (name, shown) = (
        format!("Measured flow of {}", section.name),
        section.outlet.measured.map(|flow| units.typed(flow)).unwrap_or_default(),
    );
    let earlier = section.outlet.latest_reading().filter(|_| section.outlet.measured.is_none());
    let hint = earlier.map_or_else(|| "not read".to_owned(), |flow| format!("was {}", units.typed(flow)));
    let (response, typed) =
        Field { hint: &hint, width: 76.0, ..Field::new(&name, &shown) }.show_as(ui, field_id(index));
    if response.lost_focus()
        && ui.input(|input| input.key_pressed(eframe::egui::Key::Enter))
        && index + 1 < outlets.len()
    {
        ui.input_mut(|input| input.consume_key(Default::default(), eframe::egui::Key::Enter));
        ui.memory_mut(|memory| memory.request_focus(field_id(index + 1)));
        ui.scroll_to_rect(response.rect.expand(40.0), None);
    }
    match typed.map(|text| (!text.trim().is_empty()).then(|| units.read::<Flow>(&text)).transpose()) {
        Some(Ok(flow)) => actions.edit_sections(&[id], move |section| section.outlet.measured = flow),
        Some(Err(error)) => actions.refuse(format!("{name} was not changed: {error}.")),
        None => {}
    }
}

fn cells(session: &Session, id: SectionId) -> [Cell; 6] {
    let (network, section) = (&session.system().network, &session.system().network[id]);
    let design = network.operation(id).design.filter(|_| network.is_outlet(id));
    let off = section
        .outlet
        .measured
        .zip(design.filter(|flow| flow.0 > 0.0))
        .map(|(measured, design)| Fraction(measured / design - 1.0));
    let model = session.live.results().map(|solved| solved.flow(id));
    [
        Cell::text(&section.name),
        design.into(),
        section.outlet.measured.into(),
        off.into(),
        model.into(),
        section.correction.into(),
    ]
}

/// The outlets, then the other ducts that carry a correction.
fn readings(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let (units, network) = (session.units, &session.system().network);
    let inner = session.live.order.iter().copied().filter(|&id| {
        network[id].correction.is_some() && !(network.is_outlet(id) && network.operation(id).design.is_some())
    });
    let listed = &session.live.outlets;
    let sorting = Sorting::of(ui, session, "readings", [listed.len(), COLUMNS.len()], |row, column| {
        cells(session, listed[row])[column].clone()
    });
    let rows: Vec<SectionId> = (0..listed.len()).map(|place| listed[sorting.row(place)]).chain(inner).collect();
    let mut clicked_heading = None;
    let width = ((ui.available_width() - 70.0) / 6.4).clamp(70.0, 130.0);
    TableBuilder::new(ui)
        .striped(true)
        .min_scrolled_height(0.0)
        .columns(Column::exact(width), 6)
        .column(Column::exact(24.0))
        .header(28.0, |mut row| {
            for (at, column) in COLUMNS.iter().enumerate() {
                if heading(&mut row, column, units, Sort::arrow(sorting.sort, at), at > 0) {
                    clicked_heading = Some(at);
                }
            }
        })
        .body(|body| {
            body.rows(22.0, rows.len(), |mut row| {
                let (index, id) = (row.index(), rows[row.index()]);
                let section = &session.system().network[id];
                let [_, design, _, off, model, correction] = cells(session, id);
                row.set_selected(session.selected() == Some(id));
                cell(&mut row, &section.name, false);
                cell(&mut row, COLUMNS[1].show(&design, units), true);
                row.col(|ui| {
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        (index < listed.len())
                            .then(|| reading_field(ui, session, actions, &rows[..listed.len()], index))
                    });
                });
                for (column, value) in COLUMNS[3..].iter().zip([off, model, correction]) {
                    let text = match value {
                        Cell::Number(share) if column.measure == Some(Measure::Fraction) => percent(Fraction(share)),
                        value => column.show(&value, units),
                    };
                    cell(&mut row, text, true);
                }
                row.col(|ui| {
                    if section.correction.is_some()
                        && ui
                            .add(Button::new("×").frame(false))
                            .accessible_name(format!("Remove the correction of {}", section.name))
                            .clicked()
                    {
                        actions.edit_sections(&[id], |section| section.correction = None);
                    }
                });
            });
        });
    clicked_heading.into_iter().for_each(|column| sorting.click(ui, column));
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let [left, right] = areas::columns(ui, [1.0, 2.2]);
    areas::scrolled(ui, left, "steps", |ui| {
        let mut form = Form::new(ui, session.units);
        form.remark(
            "Set the controls here as they stand on site. Then type or paste the measured flows; some may be missing.",
        );
        actions.run(Command::OpenReadings.button(form.ui, session, Button::new("Read a balancing report…")));
        let name = if session.system().kind() == Direction::Exhaust { "Fan suction" } else { "Fan pressure" };
        if let Some(pressure) = form.optional(name, session.system().measured_pressure, "not known") {
            actions.edit(move |system| system.measured_pressure = pressure);
        }
        if let Some(spread) = form.quantity("Readings off by ±", session.system().shared.reading_spread) {
            actions.edit_shared(move |shared| shared.reading_spread = spread);
        }
        actions.run(Command::Balance.button(ui, session, primary("Fit, and give the next settings")));
        actions.run(Command::FitReadings.button(ui, session, Button::new("Fit only")));
        if ui.button("Remove all corrections").clicked() {
            actions.edit(System::clear_corrections);
        }
        if ui.button("Clear the readings").clicked() {
            actions.edit(System::clear_readings);
        }
        let network = &session.system().network;
        let has_earlier_rounds = session.live.outlets.iter().any(|&id| network[id].outlet.first_reading.is_some());
        if has_earlier_rounds && ui.button("Forget all rounds").clicked() {
            actions.edit(System::forget_readings);
        }
        Form::new(ui, session.units).remark("New settings start the next round of readings.");
    });
    areas::confined(ui, right, "readings", |ui| readings(ui, session, actions));
}

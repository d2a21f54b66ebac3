//! Plain tees, dampers and separators side by side.

use airsplit_engine::study::compare::{Comparison, SAME_TOTAL, Variant};
use airsplit_engine::study::energy;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::SectionId;
use airsplit_model::units::{Measure, Unit, Units, fixed};
use airsplit_report::tables;
use eframe::egui::{Grid, Label, RichText, Ui};
use egui_plot::{Bar, BarChart};
use strum::IntoEnumIterator;

use super::charts::MOST_BARS;
use super::outlets::tolerance_boxes;
use super::{areas, charts, table};
use crate::app::commands::action::Actions;
use crate::app::state::job::Study;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

#[derive(Default)]
pub struct State {
    study: Study<u64, Comparison>,
}

fn flows(ui: &mut Ui, session: &Session, comparison: &Comparison) -> Option<SectionId> {
    let (outlets, units) = (&session.live.outlets, session.units);
    if outlets.len() > MOST_BARS / 3 {
        return table::section_table(
            ui,
            &tables::compared_flows(session.system(), comparison, outlets.to_vec()),
            session,
        );
    }
    let mut top = 0.0;
    let mut chart = |variant: Variant| -> Option<BarChart> {
        let (built, colour) = (comparison.get(variant)?, charts::variant_colour(variant));
        top = outlets.iter().map(|&id| units.value(built.flow(id))).fold(top, f64::max);
        let bar = |(index, &id): (usize, &SectionId)| {
            let name =
                format!("{}, {}: {}", session.system().network[id].name, variant.key(), units.show(built.flow(id)));
            Bar::new(index as f64 + 0.24 * (variant as i32 - 1) as f64, units.value(built.flow(id)))
                .width(0.22)
                .fill(colour)
                .name(name)
        };
        Some(
            BarChart::new("", outlets.iter().enumerate().map(bar).collect())
                .color(colour)
                .element_formatter(Box::new(|bar, _| bar.name.clone())),
        )
    };
    let charts: Vec<BarChart> =
        Variant::iter().filter_map(&mut chart).chain([tolerance_boxes(ui, session, 0.84)]).collect();
    let plot = charts::outlet_plot(ui, "compared flows", units.heading("Flow", Measure::Flow), session, outlets)
        .include_y(1.25 * top);
    charts::clicked_outlet(&plot.show(ui, |plot| charts.into_iter().for_each(|chart| plot.bar_chart(chart))), outlets)
}

fn figure(ui: &mut Ui, cell: &Cell, column: &Column, units: Units) {
    let unit = units.unit(column.measure.unwrap_or(Measure::Ratio));
    match *cell {
        // As many digits as the paper prints, so that its totals can be checked here.
        Cell::Number(si) if unit == Unit::Pascal && column.key.ends_with("path") => ui.label(unit.after(&fixed(si, 3))),
        Cell::Number(si) => ui.label(unit.after(&unit.number(si))),
        Cell::Text(ref text) => ui.label(text),
        Cell::Empty => ui.weak("–"),
    };
}

/// A table of the variants, turned so that they are the columns. `more` are further rows of it, with the same columns.
fn turned(ui: &mut Ui, table: &Table<'_>, more: &[Vec<Cell>], units: Units) {
    let rows: Vec<Vec<Cell>> = table.rows().chain(more.iter().cloned()).collect();
    for (at, column) in table.columns.iter().enumerate().skip(1) {
        ui.label(column.title);
        rows.iter().for_each(|row| figure(ui, &row[at], column, units));
        ui.end_row();
    }
}

/// The variants as columns, then the separators under the other laws. Returns the one whose Use button was pressed.
fn figures(ui: &mut Ui, comparison: &Comparison, units: Units) -> Option<Variant> {
    let causes = tables::compared_causes(comparison);
    let other_laws: Vec<Vec<Cell>> =
        tables::compared_laws(comparison).map(|it| it.rows().skip(1).collect()).unwrap_or_default();
    let mut chosen: Option<Variant> = None;
    Grid::new("figures").striped(true).min_col_width(70.0).min_row_height(16.0).spacing([8.0, 2.0]).show(ui, |ui| {
        let heading = |ui: &mut Ui, variant: Variant, text: String| {
            ui.label(
                RichText::new(text)
                    .color(charts::variant_colour(variant).lerp_to_gamma(ui.visuals().text_color(), 0.2)),
            );
        };
        ui.label("");
        for variant in Variant::iter() {
            let law = comparison.laws.first().filter(|_| variant == Variant::Separators);
            heading(
                ui,
                variant,
                format!("■ {}{}", variant.name(), law.map_or_else(String::new, |it| format!("\n{}", it.law.name()))),
            );
        }
        for other in comparison.laws.iter().skip(1) {
            heading(ui, Variant::Separators, format!("Separators\n{}", other.law.name()));
        }
        ui.end_row();
        turned(ui, &tables::comparison(comparison), &other_laws, units);
        ui.label("");
        for variant in Variant::iter() {
            let button =
                ui.add_enabled(comparison.get(variant).is_some(), eframe::egui::Button::new("Use this").small());
            chosen = chosen.or(button.accessible_name(format!("Use {}", variant.key())).clicked().then_some(variant));
        }
        ui.end_row();
        ui.weak("Energy");
        ui.end_row();
        turned(ui, &tables::compared_energy(comparison), &[], units);
        if let Some(driven) = tables::compared_as_driven(comparison) {
            ui.weak("Present source");
            ui.end_row();
            turned(ui, &driven, &[], units);
        }
        ui.weak("Trunk path by cause");
        ui.end_row();
        for (index, row) in causes.rows().enumerate() {
            ui.label(&causes.shown(index, units)[0]);
            row[1..].iter().for_each(|cell| figure(ui, cell, &causes.columns[1], units));
            ui.end_row();
        }
    });
    chosen
}

impl State {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        let Some(comparison) = self.study.show(ui, session, session.drawing_revision(), Comparison::of) else { return };
        let mut sentences = vec![comparison.sentence(session.system(), session.units)];
        sentences.extend(comparison.law_sentence(session.units));
        sentences.extend(comparison.remarks(session.system(), session.units));
        ui.add(Label::new(sentences.join(" ")).wrap());
        let [left, right] = areas::columns(ui, [1.0, 1.45]);
        let clicked = areas::confined(ui, left, "flows", |ui| flows(ui, session, comparison));
        let chosen = areas::scrolled(ui, right, "figures", |ui| {
            let chosen = figures(ui, comparison, session.units);
            let mut form = Form::new(ui, session.units);
            form.remark(airsplit_engine::study::compare::PATHS_REMARK);
            form.remark(&format!(
                "{SAME_TOTAL} {} The Fan tab sets these.",
                energy::basis(session.system().shared.energy_basis(), session.units)
            ));
            chosen
        });
        actions.select(clicked);
        if let Some(built) = chosen.and_then(|variant| comparison.get(variant)) {
            let built = built.clone();
            actions.edit(move |system| *system = built.system(system));
        }
    }
}

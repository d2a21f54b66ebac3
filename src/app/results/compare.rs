//! The Compare tab: the system with plain tees, with dampers and with separators, side by side.

use airsplit_engine::study::compare::{Comparison, PATHS_REMARK, SAME_TOTAL_REMARK, Variant};
use airsplit_engine::study::energy;
use airsplit_formats::table::{Cell, Column, Table};
use airsplit_model::network::SectionId;
use airsplit_model::units::{Measure, Unit, UnitSystem, fixed};
use airsplit_report::{Colour, tables};
use eframe::egui::{Button, Color32, Grid, Label, RichText, Ui};
use egui_plot::Bar;
use strum::IntoEnumIterator;

use super::charts::MAX_BARS;
use super::{areas, charts, table_view};
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::state::study::CachedStudy;
use crate::app::widgets::form::Form;
use crate::app::widgets::theme;

#[derive(Default)]
pub struct CompareTab {
    study: CachedStudy<u64, Comparison>,
}

impl CompareTab {
    pub fn show(&mut self, ui: &mut Ui, session: &Session, actions: &mut Actions) {
        // Each variant is balanced afresh, so moving a control does not change the comparison.
        let key = session.drawing_revision();
        let Some(comparison) = self.study.result_or_show_status(ui, session, key, Comparison::of) else { return };
        ui.add(Label::new(summary(session, comparison)).wrap());

        let [left, right] = areas::columns(ui, [1.0, 1.45]);
        let clicked_outlet = areas::confined(ui, left, "flows", |ui| show_flows(ui, session, comparison));
        actions.select(clicked_outlet);

        let chosen_variant = areas::scrolled(ui, right, "figures", |ui| {
            let chosen_variant = show_figures(ui, session, comparison);
            show_remarks(ui, session);
            chosen_variant
        });
        if let Some(variant) = chosen_variant
            && let Some(balanced) = comparison.get(variant)
        {
            let balanced = balanced.clone();
            actions.edit(move |system| *system = balanced.system(system));
        }
    }
}

fn summary(session: &Session, comparison: &Comparison) -> String {
    let mut sentences = vec![comparison.sentence(session.system(), session.units)];
    if let Some(sentence) = comparison.law_sentence(session.units) {
        sentences.push(sentence);
    }
    sentences.extend(comparison.remarks(session.system(), session.units));
    sentences.join(" ")
}

fn show_remarks(ui: &mut Ui, session: &Session) {
    let energy_basis = energy::basis_sentence(session.system().shared.energy_basis(), session.units);
    let mut form = Form::new(ui, session.units);
    form.remark(PATHS_REMARK);
    form.remark(&format!("{SAME_TOTAL_REMARK} {energy_basis} The Fan tab sets these."));
}

fn variant_colour(variant: Variant) -> Color32 {
    let colour = match variant {
        Variant::Tees => Colour(140, 148, 160),
        Variant::Dampers => Colour(230, 159, 0),
        Variant::Separators => Colour::BLUE,
    };
    theme::solid(colour)
}

/// How far a variant's bar stands from the middle of its outlet. The outlets are 1 apart.
fn bar_offset(variant: Variant) -> f64 {
    match variant {
        Variant::Tees => -0.24,
        Variant::Dampers => 0.0,
        Variant::Separators => 0.24,
    }
}

/// Shows each outlet's flow in each variant: as bars, or as a table if there are many. Returns a clicked outlet.
fn show_flows(ui: &mut Ui, session: &Session, comparison: &Comparison) -> Option<SectionId> {
    let outlets = &session.live.outlets;
    let units = session.units;
    if outlets.len() > MAX_BARS / 3 {
        let table = tables::compared_flows(session.system(), comparison, outlets.to_vec());
        return table_view::show_sections(ui, &table, session);
    }

    let mut bar_charts = Vec::new();
    let mut greatest_flow: f64 = 0.0;
    for variant in Variant::iter() {
        let Some(balanced) = comparison.get(variant) else { continue };
        let colour = variant_colour(variant);

        let mut bars = Vec::new();
        for (index, &outlet) in outlets.iter().enumerate() {
            let flow = balanced.flow(outlet);
            let name = format!("{}, {}: {}", session.system().network[outlet].name, variant.key(), units.show(flow));
            bars.push(
                Bar::new(index as f64 + bar_offset(variant), units.value(flow)).width(0.22).fill(colour).name(name),
            );
            greatest_flow = greatest_flow.max(units.value(flow));
        }
        bar_charts.push(charts::named_bars(bars).color(colour));
    }
    bar_charts.push(charts::tolerance_boxes(ui, session, 0.84));

    let plot = charts::outlet_plot(ui, "compared flows", units.heading("Flow", Measure::Flow), session, outlets);
    let response = plot.include_y(1.25 * greatest_flow).show(ui, |plot| {
        for chart in bar_charts {
            plot.bar_chart(chart);
        }
    });
    charts::clicked_outlet(&response, outlets)
}

/// Shows a grid with a column for each variant, and a further column for the separators under each other law.
/// Returns the variant whose "Use this" button was pressed.
fn show_figures(ui: &mut Ui, session: &Session, comparison: &Comparison) -> Option<Variant> {
    let units = session.units;
    // The first law is the project's own, which the separators' column shows already.
    let other_laws: Vec<Vec<Cell>> = match tables::compared_laws(comparison) {
        Some(laws) => laws.rows().skip(1).collect(),
        None => Vec::new(),
    };

    let grid = Grid::new("figures").striped(true).min_col_width(70.0).min_row_height(16.0).spacing([8.0, 2.0]);
    let response = grid.show(ui, |ui| {
        show_column_headings(ui, comparison);
        show_transposed(ui, &tables::comparison(comparison), &other_laws, units);
        let chosen_variant = show_use_buttons(ui, comparison);

        if let Some(table) = tables::compared_cases(session.system(), comparison) {
            show_subheading(ui, "Same settings, by case");
            show_rows(ui, &table, units);
        }
        show_subheading(ui, "Energy");
        show_transposed(ui, &tables::compared_energy(comparison), &[], units);

        if let Some(table) = tables::compared_with_present_source(comparison) {
            show_subheading(ui, "Present source");
            show_transposed(ui, &table, &[], units);
        }

        show_subheading(ui, "Trunk path by cause");
        show_rows(ui, &tables::compared_causes(comparison), units);
        chosen_variant
    });
    response.inner
}

fn show_column_headings(ui: &mut Ui, comparison: &Comparison) {
    ui.label("");
    for variant in Variant::iter() {
        let text = match comparison.laws.first() {
            Some(own) if variant == Variant::Separators => format!("■ {}\n{}", variant.name(), own.law.name()),
            _ => format!("■ {}", variant.name()),
        };
        show_column_heading(ui, variant, text);
    }
    for other in comparison.laws.iter().skip(1) {
        show_column_heading(ui, Variant::Separators, format!("Separators\n{}", other.law.name()));
    }
    ui.end_row();
}

fn show_column_heading(ui: &mut Ui, variant: Variant, text: String) {
    let colour = variant_colour(variant).lerp_to_gamma(ui.visuals().text_color(), 0.2);
    ui.label(RichText::new(text).color(colour));
}

fn show_subheading(ui: &mut Ui, text: &str) {
    ui.weak(text);
    ui.end_row();
}

fn show_use_buttons(ui: &mut Ui, comparison: &Comparison) -> Option<Variant> {
    let mut chosen = None;
    ui.label("");
    for variant in Variant::iter() {
        let button = ui.add_enabled(comparison.get(variant).is_some(), Button::new("Use this").small());
        if button.accessible_name(format!("Use {}", variant.key())).clicked() {
            chosen = Some(variant);
        }
    }
    ui.end_row();
    chosen
}

/// Shows a table that has a row for each variant, turned so that each variant is a column.
/// `extra_rows` have the same columns as the table.
fn show_transposed(ui: &mut Ui, table: &Table<'_>, extra_rows: &[Vec<Cell>], units: UnitSystem) {
    let rows: Vec<Vec<Cell>> = table.rows().chain(extra_rows.iter().cloned()).collect();
    // The table's first column names the variants.
    for (index, column) in table.columns.iter().enumerate().skip(1) {
        ui.label(column.title);
        for row in &rows {
            show_cell(ui, &row[index], column, units);
        }
        ui.end_row();
    }
}

/// Shows a table that has a column for each variant already.
fn show_rows(ui: &mut Ui, table: &Table<'_>, units: UnitSystem) {
    for (index, row) in table.rows().enumerate() {
        ui.label(&table.shown_row(index, units)[0]);
        for loss in &row[1..] {
            show_cell(ui, loss, &table.columns[1], units);
        }
        ui.end_row();
    }
}

fn show_cell(ui: &mut Ui, cell: &Cell, column: &Column, units: UnitSystem) {
    let unit = units.unit(column.measure.unwrap_or(Measure::Ratio));
    match cell {
        // A path's loss gets as many digits as the separators' paper prints, so that its totals can be checked here.
        Cell::Number(si) if unit == Unit::Pascal && column.key.ends_with("path") => {
            ui.label(unit.with_symbol(&fixed(*si, 3)))
        }
        Cell::Number(si) => ui.label(unit.with_symbol(&unit.number(*si))),
        Cell::Text(text) => ui.label(text),
        Cell::Empty => ui.weak("–"),
    };
}

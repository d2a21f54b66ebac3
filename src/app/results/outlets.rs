//! The Outlets tab: each outlet's flow against its tolerance, as a plot and as a table.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::{OutletStatus, outlet_status};
use airsplit_model::network::SectionId;
use airsplit_model::units::{Fraction, Measure};
use airsplit_report::{Colour, tables};
use eframe::egui::{RichText, Stroke, Ui};
use egui_plot::{Bar, BarChart, PlotResponse};

use super::charts::MAX_BARS;
use super::{areas, charts, table_view};
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::theme;

/// The plot is left out if the table leaves it less than this width, in points.
const MIN_PLOT_WIDTH: f32 = 170.0;

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let live = &session.live;
    let Some(solved) = live.results() else { return };
    if let Some(leakage) = solved.total_leak() {
        ui.label(format!("The ducts leak {} in all.", session.units.show(leakage)));
    }
    if live.has_plate_rows() {
        let meaning = "Band: how far an outlet's real flow may be from the flow that is shown, since the plate law is \
                       not exact.";
        ui.label(RichText::new(meaning).small().weak());
    }

    let open_ends = live.outlets.iter().chain(&live.free_ends).copied().collect();
    let table = tables::outlets(session.system(), solved, open_ends, session.units);
    let table_width = table_view::natural_width(&table, session.units).max(0.5 * ui.available_width());
    let plot_width = ui.available_width() - table_width - 16.0;
    if live.outlets.is_empty() || plot_width < MIN_PLOT_WIDTH {
        actions.select(table_view::show_sections(ui, &table, session));
        return;
    }

    let [left, right] = areas::columns(ui, [plot_width, table_width]);
    let clicked_in_plot = areas::confined(ui, left, "plot", |ui| {
        let plot = if live.outlets.len() <= MAX_BARS {
            show_flow_bars(ui, session, solved)
        } else {
            show_deviation_ranges(ui, session, solved)
        };
        charts::clicked_outlet(&plot, &live.outlets)
    });
    let clicked_in_table = areas::confined(ui, right, "table", |ui| table_view::show_sections(ui, &table, session));
    actions.select(clicked_in_plot.or(clicked_in_table));
}

fn show_flow_bars(ui: &mut Ui, session: &Session, solved: &Solved) -> PlotResponse<()> {
    let system = session.system();
    let units = session.units;
    let outlets = &session.live.outlets;

    let mut bars = Vec::new();
    let mut greatest_flow: f64 = 0.0;
    for (index, &outlet) in outlets.iter().enumerate() {
        let flow = solved.flow(outlet);
        greatest_flow = greatest_flow.max(units.value(flow)).max(units.value(solved.design(outlet)));

        let colour = theme::solid(Colour::of_status(outlet_status(solved, outlet, system.shared.tolerance)));
        let is_selected = session.selected() == Some(outlet);
        let outline = if is_selected { Stroke::new(2.5, ui.visuals().text_color()) } else { Stroke::new(1.0, colour) };
        let bar = Bar::new(index as f64, units.value(flow))
            .width(0.5)
            .fill(colour.gamma_multiply(0.75))
            .stroke(outline)
            .name(format!("{}: {}", system.network[outlet].name, units.show(flow)));
        bars.push(bar);
    }
    let tolerance_boxes = charts::tolerance_boxes(ui, session, 0.74);

    let plot = charts::outlet_plot(ui, "outlet flows", units.heading("Flow", Measure::Flow), session, outlets);
    plot.include_y(1.3 * greatest_flow).show(ui, |plot| {
        plot.bar_chart(charts::named_bars(bars));
        plot.bar_chart(tolerance_boxes);
    })
}

/// With too many outlets for a bar each, the plot shows the range of the deviations in each group of neighbours.
fn show_deviation_ranges(ui: &mut Ui, session: &Session, solved: &Solved) -> PlotResponse<()> {
    let outlets = &session.live.outlets;
    let tolerance = session.system().shared.tolerance;
    let group_size = outlets.len().div_ceil(MAX_BARS);

    let mut bars = Vec::new();
    for (index, group) in outlets.chunks(group_size).enumerate() {
        let middle = (index * group_size) as f64 + (group_size - 1) as f64 / 2.0;
        // One bar goes down from zero and another goes up, so that each side has its own colour.
        for deviation in extreme_deviations(solved, group) {
            let colour = theme::solid(Colour::of_status(status_of_deviation(deviation, tolerance)));
            bars.push(Bar::new(middle, 100.0 * deviation.0).width(group_size as f64).fill(colour).stroke(Stroke::NONE));
        }
    }

    let text_colour = ui.visuals().text_color();
    charts::outlet_plot(ui, "outlet deviations", "Deviation (%)".to_owned(), session, outlets).show(ui, |plot| {
        plot.bar_chart(BarChart::new("", bars).allow_hover(false));
        charts::draw_tolerance_lines(plot, "Tolerance", session, text_colour);
    })
}

/// The greatest shortfall and the greatest surplus among the outlets. Either is zero if there is none.
fn extreme_deviations(solved: &Solved, outlets: &[SectionId]) -> [Fraction; 2] {
    let mut lowest: f64 = 0.0;
    let mut highest: f64 = 0.0;
    for deviation in outlets.iter().filter_map(|&outlet| solved.deviation(outlet)) {
        lowest = lowest.min(deviation.0);
        highest = highest.max(deviation.0);
    }
    [Fraction(lowest), Fraction(highest)]
}

fn status_of_deviation(deviation: Fraction, tolerance: Fraction) -> OutletStatus {
    if deviation.0 < -1.0 {
        OutletStatus::Reversed
    } else if deviation.0 < -tolerance.0 {
        OutletStatus::TooLittle
    } else if deviation.0 > tolerance.0 {
        OutletStatus::TooMuch
    } else {
        OutletStatus::Within
    }
}

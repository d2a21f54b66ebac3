//! Each outlet's flow against its tolerance band.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::{Standing, standing};
use airsplit_model::network::SectionId;
use airsplit_model::units::{Fraction, Measure, Units};
use airsplit_report::{Colour, tables};
use eframe::egui::{Stroke, Ui};
use egui_plot::{Bar, BarChart, HLine, LineStyle, PlotResponse};

use super::charts::MOST_BARS;
use super::{areas, charts, table};
use crate::app::commands::action::Actions;
use crate::app::state::session::Session;
use crate::app::widgets::theme;

/// In points. The table comes first.
const NARROWEST_PLOT: f32 = 170.0;

/// A box from the least to the most that is accepted, at each outlet.
pub fn tolerance_boxes(ui: &Ui, session: &Session, width: f64) -> BarChart {
    let (system, units) = (session.system(), session.units);
    let ink = ui.visuals().text_color();
    let band = |(index, &id): (usize, &SectionId)| -> Bar {
        let design = units.value(system.network.operation(id).design.unwrap_or_default());
        let bar = Bar::new(index as f64, 2.0 * design * system.shared.tolerance.0)
            .base_offset(design * (1.0 - system.shared.tolerance.0));
        bar.width(width).fill(ink.gamma_multiply(0.08)).stroke(Stroke::new(1.0, ink.gamma_multiply(0.7)))
    };
    BarChart::new(
        format!("Design ±{}", units.show_typed(system.shared.tolerance)),
        session.live.outlets.iter().enumerate().map(band).collect(),
    )
    .color(ink)
    .allow_hover(false)
}

fn flow_bars(ui: &mut Ui, session: &Session, solved: &Solved) -> PlotResponse<()> {
    let (system, units) = (session.system(), session.units);
    let bar = |(index, &id): (usize, &SectionId)| -> Bar {
        let colour = theme::solid(Colour::of(standing(solved, id, system.shared.tolerance)));
        let outline = if session.selected() == Some(id) {
            Stroke::new(2.5, ui.visuals().text_color())
        } else {
            Stroke::new(1.0, colour)
        };
        let name = format!("{}: {}", system.network[id].name, units.show(solved.flow(id)));
        Bar::new(index as f64, units.value(solved.flow(id)))
            .width(0.5)
            .fill(colour.gamma_multiply(0.75))
            .stroke(outline)
            .name(name)
    };
    let bars: BarChart = BarChart::new("", session.live.outlets.iter().enumerate().map(bar).collect())
        .element_formatter(Box::new(|bar, _| bar.name.clone()));
    let top = session
        .live
        .outlets
        .iter()
        .map(|&id| units.value(solved.flow(id)).max(units.value(solved.design(id))))
        .fold(0.0, f64::max);
    let boxes = tolerance_boxes(ui, session, 0.74);
    charts::outlet_plot(ui, "outlet flows", units.heading("Flow", Measure::Flow), session, &session.live.outlets)
        .include_y(1.3 * top)
        .show(ui, |plot| {
            plot.bar_chart(bars);
            plot.bar_chart(boxes);
        })
}

/// The lowest and the highest, with zero between them.
fn extremes(deviations: impl Iterator<Item = Fraction>) -> (Fraction, Fraction) {
    let (least, most) = deviations.fold((0.0, 0.0), |(least, most), it| (it.0.min(least), it.0.max(most)));
    (Fraction(least), Fraction(most))
}

fn side_standing(deviation: Fraction, tolerance: Fraction) -> Standing {
    match deviation.0 {
        ..-1.0 => Standing::Reversed,
        share if share < -tolerance.0 => Standing::Low,
        share if share > tolerance.0 => Standing::High,
        _ => Standing::Within,
    }
}

fn deviation_ranges(ui: &mut Ui, session: &Session, solved: &Solved) -> PlotResponse<()> {
    let (tolerance, group) =
        (Units::Si.value(session.system().shared.tolerance), session.live.outlets.len().div_ceil(MOST_BARS));
    // One bar up and one down for each group, so that each has the colour of its own side.
    let sides = |(index, ids): (usize, &[SectionId])| -> [Bar; 2] {
        let (least, most) = extremes(ids.iter().filter_map(|&id| solved.deviation(id)));
        [least, most].map(|deviation| {
            let colour = theme::solid(Colour::of(side_standing(deviation, session.system().shared.tolerance)));
            let middle = (index * group) as f64 + (group - 1) as f64 / 2.0;
            Bar::new(middle, 100.0 * deviation.0).width(group as f64).fill(colour).stroke(Stroke::NONE)
        })
    };
    let bars: BarChart =
        BarChart::new("", session.live.outlets.chunks(group).enumerate().flat_map(sides).collect()).allow_hover(false);
    let ink = ui.visuals().text_color();
    charts::outlet_plot(ui, "outlet deviations", "Deviation (%)".to_owned(), session, &session.live.outlets).show(
        ui,
        |plot| {
            plot.bar_chart(bars);
            [-tolerance, tolerance].into_iter().for_each(|limit| {
                plot.hline(HLine::new("Tolerance", limit).color(ink).style(LineStyle::dashed_loose()))
            });
        },
    )
}

pub fn show(ui: &mut Ui, session: &Session, actions: &mut Actions) {
    let Some(solved) = session.live.results() else { return };
    if let Some(leak) = solved.total_leak() {
        ui.label(format!("The ducts leak {} in all.", session.units.show(leak)));
    }
    let table = tables::outlets(
        session.system(),
        solved,
        session.live.outlets.iter().chain(&session.live.free_ends).copied().collect(),
        session.units,
    );
    if session.live.outlets.is_empty() {
        return actions.select(table::section_table(ui, &table, session));
    }
    let for_table = table::natural_width(&table, session.units).max(0.5 * ui.available_width());
    let for_plot = ui.available_width() - for_table - 16.0;
    if for_plot < NARROWEST_PLOT {
        return actions.select(table::section_table(ui, &table, session));
    }
    let [left, right] = areas::columns(ui, [for_plot, for_table]);
    let chart = if session.live.outlets.len() <= MOST_BARS { flow_bars } else { deviation_ranges };
    let in_plot = areas::confined(ui, left, "plot", |ui| {
        charts::clicked_outlet(&chart(ui, session, solved), &session.live.outlets)
    });
    let in_table = areas::confined(ui, right, "table", |ui| table::section_table(ui, &table, session));
    actions.select(in_plot.or(in_table));
}

//! What the plots of several tabs share.

use airsplit_model::network::SectionId;
use airsplit_report::FontStyle;
use eframe::egui::{Color32, Stroke, TextStyle, Ui};
use egui_plot::{Bar, BarChart, Corner, GridMark, HLine, Legend, LineStyle, Plot, PlotResponse, PlotUi};

use super::table_view::BODY_TEXT_SIZE;
use crate::app::state::session::Session;
use crate::app::widgets::plots;

/// A plot has no room for more bars than this.
pub const MAX_BARS: usize = 120;

/// The width that a plot's vertical axis and its margins take, in points.
const AXIS_WIDTH: f32 = 90.0;
const MAX_LABEL_CHARS: usize = 12;
/// The least gap between two labels, in points.
const LABEL_GAP: f64 = 10.0;

/// A plot in which the outlet with index `i` stands at x = `i`. As many outlets are named along the axis as have room.
pub fn outlet_plot<'a>(
    ui: &Ui,
    name: &str,
    y_axis_name: String,
    session: &'a Session,
    outlets: &'a [SectionId],
) -> Plot<'a> {
    let label_step = label_step(ui, session, outlets);
    // egui_plot fades the labels of small steps. With a step this large, every label is drawn in full.
    let step_size = 100.0 * outlets.len() as f64;

    plots::plot(name, String::new(), y_axis_name)
        .x_grid_spacer(move |_| {
            (0..outlets.len()).step_by(label_step).map(|index| GridMark { value: index as f64, step_size }).collect()
        })
        .x_axis_formatter(move |mark, _| match outlets.get(mark.value as usize) {
            Some(&outlet) => outlet_label(session, outlet),
            None => String::new(),
        })
        .show_grid([false, true])
        .include_x(-0.6)
        .include_x(outlets.len() as f64 - 0.4)
}

fn outlet_label(session: &Session, outlet: SectionId) -> String {
    session.system().network[outlet].name.chars().take(MAX_LABEL_CHARS).collect()
}

/// Every how many outlets a label is drawn, so that the labels do not overlap.
fn label_step(ui: &Ui, session: &Session, outlets: &[SectionId]) -> usize {
    // A sample is enough to find the widest label. It starts from the last outlet, whose number is the longest.
    let sample = outlets.iter().rev().step_by(outlets.len() / MAX_BARS + 1);
    let widths = sample.map(|&outlet| FontStyle::regular(BODY_TEXT_SIZE).width(&outlet_label(session, outlet)));
    let widest = widths.fold(1.0, f64::max);

    let labels_with_room = f64::from(ui.available_width() - AXIS_WIDTH) / (widest + LABEL_GAP);
    (outlets.len() as f64 / labels_with_room.max(1.0)).ceil().max(1.0) as usize
}

/// A chart whose bars show nothing but their names when the pointer is over them.
pub fn named_bars(bars: Vec<Bar>) -> BarChart {
    BarChart::new("", bars).element_formatter(Box::new(|bar, _| bar.name.clone()))
}

/// A box at each outlet, from the least to the greatest flow that is within tolerance.
pub fn tolerance_boxes(ui: &Ui, session: &Session, box_width: f64) -> BarChart {
    let system = session.system();
    let tolerance = system.shared.tolerance;
    let colour = ui.visuals().text_color();

    let mut boxes = Vec::new();
    for (index, &outlet) in session.live.outlets.iter().enumerate() {
        let design = session.units.value(system.network.operation(outlet).design.unwrap_or_default());
        let tolerance_box = Bar::new(index as f64, 2.0 * design * tolerance.0)
            .base_offset(design * (1.0 - tolerance.0))
            .width(box_width)
            .fill(colour.gamma_multiply(0.08))
            .stroke(Stroke::new(1.0, colour.gamma_multiply(0.7)));
        boxes.push(tolerance_box);
    }

    let name = format!("Design ±{}", session.units.show_typed(tolerance));
    BarChart::new(name, boxes).color(colour).allow_hover(false)
}

/// Draws a dashed line on each side of zero, in a plot of deviations in per cent.
pub fn draw_tolerance_lines(plot: &mut PlotUi<'_>, name: &str, session: &Session, colour: Color32) {
    let tolerance = session.units.value(session.system().shared.tolerance);
    for limit in [-tolerance, tolerance] {
        plot.hline(HLine::new(name, limit).color(colour).style(LineStyle::dashed_loose()));
    }
}

pub fn legend_in(corner: Corner) -> Legend {
    Legend::default().position(corner).text_style(TextStyle::Small)
}

/// The x value at which the plot was clicked in this frame.
pub fn clicked_x(plot: &PlotResponse<()>) -> Option<f64> {
    if !plot.response.clicked() {
        return None;
    }
    let pointer = plot.response.interact_pointer_pos()?;
    Some(plot.transform.value_from_position(pointer).x)
}

/// The outlet that was clicked in an [`outlet_plot`].
pub fn clicked_outlet(plot: &PlotResponse<()>, outlets: &[SectionId]) -> Option<SectionId> {
    let index = clicked_x(plot)?.round().max(0.0) as usize;
    outlets.get(index).copied()
}

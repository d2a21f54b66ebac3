//! What the plots of outlets and of variants share.

use airsplit_engine::study::compare::Variant;
use airsplit_model::network::SectionId;
use airsplit_report::{Colour, Type};
use eframe::egui::{Color32, Ui};
use egui_plot::{GridInput, GridMark, Plot, PlotResponse};

use super::table::BODY_TEXT;
use crate::app::state::session::Session;
use crate::app::widgets::plots::plot;
use crate::app::widgets::theme;

/// Beyond this many outlets, a plot shows the range of each group of neighbours.
pub const MOST_BARS: usize = 120;

const AXIS_ROOM: f32 = 90.0;
pub fn variant_colour(variant: Variant) -> Color32 {
    theme::solid(match variant {
        Variant::Tees => Colour(140, 148, 160),
        Variant::Dampers => Colour(230, 159, 0),
        Variant::Separators => Colour::BLUE,
    })
}

/// With the outlets' names along its foot, as many as have room.
pub fn outlet_plot<'a>(
    ui: &Ui,
    name: &str,
    y_name: String,
    session: &'a Session,
    outlets: &'a [SectionId],
) -> Plot<'a> {
    let name_of = move |index: usize| -> String {
        outlets.get(index).map(|&id| session.system().network[id].name.chars().take(12).collect()).unwrap_or_default()
    };
    let widest = (0..outlets.len())
        .rev()
        .step_by(outlets.len() / MOST_BARS + 1)
        .map(|index| Type::regular(BODY_TEXT).width(&name_of(index)))
        .fold(1.0, f64::max);
    let fitting = f64::from(ui.available_width() - AXIS_ROOM) / (widest + 10.0);
    let stride = (outlets.len() as f64 / fitting.max(1.0)).ceil().max(1.0) as usize;
    let marks = move |_: GridInput| {
        (0..outlets.len())
            .step_by(stride)
            .map(|index| GridMark { value: index as f64, step_size: 100.0 * outlets.len() as f64 })
            .collect()
    };
    plot(name, String::new(), y_name)
        .x_grid_spacer(marks)
        .x_axis_formatter(move |mark, _| name_of(mark.value as usize))
        .show_grid([false, true])
        .include_x(-0.6)
        .include_x(outlets.len() as f64 - 0.4)
}

pub fn clicked_outlet(response: &PlotResponse<()>, outlets: &[SectionId]) -> Option<SectionId> {
    let at = response.response.interact_pointer_pos().filter(|_| response.response.clicked())?;
    outlets.get(response.transform.value_from_position(at).x.round().max(0.0) as usize).copied()
}

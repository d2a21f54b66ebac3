//! The look that every plot shares.

use airsplit_model::units::{round_step, trimmed};
use eframe::egui::{Color32, RichText};
use egui_plot::{Corner, GridInput, GridMark, HoverPosition, Legend, Line, Plot};

/// About `count` round numbers, all of equal weight.
fn marks(input: &GridInput, count: f64) -> Vec<GridMark> {
    let (least, most) = input.bounds;
    let step = round_step((most - least).max(1e-9) / count);
    let first = (least / step).ceil();
    let values = (0..=count as u8 + 1).map(|index| (first + f64::from(index)) * step).filter(|&value| value <= most);
    values.map(|value| GridMark { value, step_size: most - least }).collect()
}

pub fn line(name: &str, points: Vec<[f64; 2]>, colour: Color32) -> Line<'static> {
    Line::new(name, points).color(colour).width(2.0).allow_band(false)
}

/// It always shows all of its data, and fills the room that is left.
pub fn plot<'a>(name: &str, x_name: String, y_name: String) -> Plot<'a> {
    let tip = |hover: &HoverPosition<'_>| match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name}\n{}, {}", trimmed(position.x, 4), trimmed(position.y, 4)))
        }
        HoverPosition::Elsewhere { .. } => None,
    };
    Plot::new(name)
        .x_axis_label(RichText::new(x_name).small())
        .y_axis_label(RichText::new(y_name).small())
        .y_axis_min_width(30.0)
        .legend(
            Legend::default()
                .position(Corner::RightTop)
                .text_style(eframe::egui::TextStyle::Small)
                .follow_insertion_order(true),
        )
        .label_formatter(tip)
        .show_crosshair(false)
        .grid_color(Color32::from_rgba_unmultiplied(120, 134, 154, 60))
        .x_grid_spacer(|input| marks(&input, 7.0))
        .y_grid_spacer(|input| marks(&input, 6.0))
        .x_axis_formatter(|mark, _| trimmed(mark.value, 6))
        .y_axis_formatter(|mark, _| trimmed(mark.value, 6))
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .include_y(0.0)
}

//! The look that every plot shares.

use airsplit_model::units::{round_step, trimmed};
use eframe::egui::{Color32, RichText, TextStyle};
use egui_plot::{Corner, GridInput, GridMark, HoverPosition, Legend, Line, Plot};

/// About `count` grid lines at round numbers, all of equal weight.
pub fn grid_marks(input: &GridInput, count: u8) -> Vec<GridMark> {
    let (least, most) = input.bounds;
    let step = round_step((most - least).max(1e-9) / f64::from(count));
    let first = (least / step).ceil();

    let values = (0..=count + 1).map(|index| (first + f64::from(index)) * step).filter(|&value| value <= most);
    // egui_plot draws a line more strongly the larger its step is.
    values.map(|value| GridMark { value, step_size: most - least }).collect()
}

fn tooltip(hover: &HoverPosition<'_>) -> Option<String> {
    match hover {
        HoverPosition::NearDataPoint { plot_name, position, .. } => {
            Some(format!("{plot_name}\n{}, {}", trimmed(position.x, 4), trimmed(position.y, 4)))
        }
        HoverPosition::Elsewhere { .. } => None,
    }
}

pub fn line(name: &str, points: Vec<[f64; 2]>, colour: Color32) -> Line<'static> {
    Line::new(name, points).color(colour).width(2.0).allow_band(false)
}

/// A plot that always shows all of its data, and fills the space that is left.
pub fn plot<'a>(name: &str, x_name: String, y_name: String) -> Plot<'a> {
    let legend = Legend::default().position(Corner::RightTop).text_style(TextStyle::Small).follow_insertion_order(true);
    Plot::new(name)
        .x_axis_label(RichText::new(x_name).small())
        .y_axis_label(RichText::new(y_name).small())
        .y_axis_min_width(30.0)
        .legend(legend)
        .label_formatter(tooltip)
        .show_crosshair(false)
        .grid_color(Color32::from_rgba_unmultiplied(120, 134, 154, 60))
        .x_grid_spacer(|input| grid_marks(&input, 7))
        .y_grid_spacer(|input| grid_marks(&input, 6))
        .x_axis_formatter(|mark, _| trimmed(mark.value, 6))
        .y_axis_formatter(|mark, _| trimmed(mark.value, 6))
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .include_y(0.0)
}

//! The short help, with a picture of b/B and of the velocities that ζ refers to.

use airsplit_report::Colour;
use eframe::egui::{Align2, Color32, FontId, Grid, Label, Pos2, Rect, Sense, Stroke, Ui, vec2};

use super::reply::Outcome;
use crate::app::commands::command::Command;
use crate::app::widgets::theme;
use crate::app::widgets::theme::{ACCENT, Palette};

const TEXTS: [&str; 3] = [
    "b/B is a separator's gate: how far its plate reaches (b) across the trunk's width (B). 0 shuts the branch and 1 shuts the run. \
     The air that a branch gets follows from the pressures, not from the gate alone.",
    "ζ (zeta) is a loss coefficient: the part loses ζ · ρv²/2 of total pressure. Each ζ belongs to one velocity v, \
     so the inspector names that velocity, and the source, beside every loss.",
    "The flows that you see are the ones that really occur: those at which every path from the fan loses the same pressure.",
];

const GESTURES: [(&str, &str); 9] = [
    ("Add a branch", "Drag from a duct's side"),
    ("Extend a duct", "Drag the + at its end; Alt turns snapping off"),
    ("Add an intake", "Drag the + behind the fan"),
    ("Close a ring", "End a duct on another"),
    ("Move or resize", "Select a duct, and drag a handle beside it"),
    ("Set a control", "Drag its blue knob; the green ring gives design flow"),
    ("Nudge a control", "Arrow keys, or Shift and arrows for finer steps"),
    ("Select several", "Shift-click, or Shift-drag a box"),
    ("Draw on a plan", "Plan…, then Diffusers, Draw duct and Connect"),
];

fn picture(ui: &mut Ui) {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), 156.0), Sense::hover());
    let palette = Palette::of(ui);
    let at = |x: f32, y: f32| -> Pos2 { response.rect.center_top() + vec2(x - 220.0, y) };
    let text = |x: f32, y: f32, text: &str, colour: Color32| {
        painter.text(at(x, y), Align2::CENTER_CENTER, text, FontId::proportional(12.0), colour)
    };
    let wall = Stroke::new(1.5, palette.wall);
    for (from, to) in [(at(20.0, 8.0), at(420.0, 98.0)), (at(220.0, 98.0), at(280.0, 152.0))] {
        painter.rect_filled(Rect::from_two_pos(from, to), 0.0, palette.duct);
    }
    painter.line(vec![at(20.0, 8.0), at(420.0, 8.0)], wall);
    painter.line(vec![at(20.0, 98.0), at(220.0, 98.0), at(220.0, 152.0)], wall);
    painter.line(vec![at(420.0, 98.0), at(280.0, 98.0), at(280.0, 152.0)], wall);
    painter.line(vec![at(280.0, 98.0), at(170.0, 60.0)], Stroke::new(3.0, palette.ink));
    painter.circle_filled(at(170.0, 60.0), 6.0, ACCENT);
    let orange = theme::text_colour(ui, Colour::ORANGE);
    for (x, top, name) in [(150.0, 60.0, "b"), (400.0, 8.0, "B")] {
        painter.line(
            vec![at(x - 4.0, top), at(x + 4.0, top), at(x, top), at(x, 98.0), at(x - 4.0, 98.0), at(x + 4.0, 98.0)],
            Stroke::new(1.5, orange),
        );
        text(x - 11.0, (top + 98.0) / 2.0, name, orange);
    }
    for (x, y, label) in [
        (75.0, 52.0, "v common →"),
        (200.0, 30.0, "v in the gap →"),
        (335.0, 52.0, "v run →"),
        (250.0, 128.0, "↓"),
        (318.0, 128.0, "v branch"),
    ] {
        text(x, y, label, palette.ink);
    }
}

pub fn show(ui: &mut Ui) -> Outcome {
    picture(ui);
    for text in TEXTS {
        ui.add(Label::new(text).wrap());
        ui.add_space(3.0);
    }
    let palette = Command::Palette.shortcut_text(ui.ctx());
    Grid::new("gestures").striped(true).min_row_height(16.0).show(ui, |ui| {
        for (aim, means) in GESTURES.into_iter().chain([("Any command", palette.as_str())]) {
            ui.strong(aim);
            ui.label(means);
            ui.end_row();
        }
    });
    ui.add_space(8.0);
    if ui.button("Close").clicked() { Outcome::Close } else { Outcome::Stay }
}

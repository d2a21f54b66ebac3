//! The short help, with a picture of b/B and of the velocities that ζ refers to.

use airsplit_report::Colour;
use eframe::egui::{Align2, Color32, FontId, Grid, Label, Painter, Pos2, Rect, Sense, Stroke, Ui, vec2};

use super::reply::DialogOutcome;
use crate::app::commands::command::Command;
use crate::app::widgets::theme;
use crate::app::widgets::theme::{ACCENT, Palette};

const PARAGRAPHS: [&str; 4] = [
    "b/B is a separator's gate: how far its plate reaches (b) across the trunk's width (B). 0 shuts the branch and 1 \
     shuts the run. The air that a branch gets follows from the pressures, not from the gate alone.",
    "A plate leaves a wake: a jet along the far wall, and a dead zone along its own that starves the next branch. \
     Each outlet's band says how sure its flow is. Nine in ten simulated outlets were within their bands.",
    "ζ (zeta) is a loss coefficient: the part loses ζ · ρv²/2 of total pressure. Each ζ belongs to one velocity v, \
     so the inspector names that velocity, and the source, beside every loss.",
    "The flows that you see are the ones that really occur: those at which every path from the fan loses the same \
     pressure.",
];

/// Each task, and how it is done.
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

pub fn show(ui: &mut Ui) -> DialogOutcome {
    show_tee_picture(ui);
    for paragraph in PARAGRAPHS {
        ui.add(Label::new(paragraph).wrap());
        ui.add_space(3.0);
    }

    let search_shortcut = Command::Palette.shortcut_text(ui.ctx());
    Grid::new("gestures").striped(true).min_row_height(16.0).show(ui, |ui| {
        for (task, gesture) in GESTURES.into_iter().chain([("Any command", search_shortcut.as_str())]) {
            ui.strong(task);
            ui.label(gesture);
            ui.end_row();
        }
    });

    ui.add_space(8.0);
    if ui.button("Close").clicked() { DialogOutcome::Close } else { DialogOutcome::Stay }
}

/// A picture whose coordinates are points from its own top left corner.
struct HelpPicture {
    painter: Painter,
    corner: Pos2,
}

impl HelpPicture {
    const WIDTH: f32 = 440.0;
    const HEIGHT: f32 = 156.0;

    fn at(&self, (x, y): (f32, f32)) -> Pos2 {
        self.corner + vec2(x, y)
    }

    fn fill(&self, from: (f32, f32), to: (f32, f32), colour: Color32) {
        self.painter.rect_filled(Rect::from_two_pos(self.at(from), self.at(to)), 0.0, colour);
    }

    fn line(&self, points: &[(f32, f32)], stroke: Stroke) {
        self.painter.line(points.iter().map(|&point| self.at(point)).collect(), stroke);
    }

    fn text(&self, centre: (f32, f32), text: &str, colour: Color32) {
        self.painter.text(self.at(centre), Align2::CENTER_CENTER, text, FontId::proportional(12.0), colour);
    }

    /// An upright dimension line, with its name on the left.
    fn dimension(&self, x: f32, top: f32, bottom: f32, name: &str, colour: Color32) {
        let points = [(x - 4.0, top), (x + 4.0, top), (x, top), (x, bottom), (x - 4.0, bottom), (x + 4.0, bottom)];
        self.line(&points, Stroke::new(1.5, colour));
        self.text((x - 11.0, (top + bottom) / 2.0), name, colour);
    }
}

/// A tee with a separator. The trunk runs from left to right, and the branch goes down.
fn show_tee_picture(ui: &mut Ui) {
    const TRUNK_TOP: f32 = 8.0;
    const TRUNK_BOTTOM: f32 = 98.0;
    const PLATE_TIP: (f32, f32) = (170.0, 60.0);

    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), HelpPicture::HEIGHT), Sense::hover());
    let picture = HelpPicture { painter, corner: response.rect.center_top() - vec2(HelpPicture::WIDTH / 2.0, 0.0) };
    let palette = Palette::of(ui);

    picture.fill((20.0, TRUNK_TOP), (420.0, TRUNK_BOTTOM), palette.duct);
    picture.fill((220.0, TRUNK_BOTTOM), (280.0, 152.0), palette.duct);
    let wall = Stroke::new(1.5, palette.wall);
    picture.line(&[(20.0, TRUNK_TOP), (420.0, TRUNK_TOP)], wall);
    picture.line(&[(20.0, TRUNK_BOTTOM), (220.0, TRUNK_BOTTOM), (220.0, 152.0)], wall);
    picture.line(&[(420.0, TRUNK_BOTTOM), (280.0, TRUNK_BOTTOM), (280.0, 152.0)], wall);

    picture.line(&[(280.0, TRUNK_BOTTOM), PLATE_TIP], Stroke::new(3.0, palette.ink));
    picture.painter.circle_filled(picture.at(PLATE_TIP), 6.0, ACCENT);

    let orange = theme::text_colour(ui, Colour::ORANGE);
    picture.dimension(150.0, PLATE_TIP.1, TRUNK_BOTTOM, "b", orange);
    picture.dimension(400.0, TRUNK_TOP, TRUNK_BOTTOM, "B", orange);

    picture.text((75.0, 52.0), "v common →", palette.ink);
    picture.text((200.0, 30.0), "v in the gap →", palette.ink);
    picture.text((335.0, 52.0), "v run →", palette.ink);
    picture.text((250.0, 128.0), "↓", palette.ink);
    picture.text((318.0, 128.0), "v branch", palette.ink);
}

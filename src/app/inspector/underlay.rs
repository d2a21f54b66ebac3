//! The architect's plan under a level: its scale, how faint it is, and where it lies.

use airsplit_model::network::{Calibration, LevelId, Lock, Underlay};
use airsplit_model::units::{Fraction, Length, Quantity, Ratio};
use eframe::egui::{Button, Label, Slider};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::edits::plan_edits::change_underlay;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, level: LevelId) {
    form.heading("Plan");
    let Some(underlay) = session.underlay() else {
        actions.run(Command::PutPlan.button(form.ui, session, Button::new("Put a plan under it…")));
        form.remark("A PDF, PNG, JPEG or DXF. It is kept in the project.");
        return;
    };

    let page = if underlay.page > 0 { format!(", page {}", underlay.page + 1) } else { String::new() };
    form.ui.add(Label::new(format!("{}{page}", underlay.file.name)).truncate());
    show_scale(form, session, actions, underlay);
    show_fade(form, actions, level, underlay.fade);
    show_placement(form, actions, level, underlay);

    form.ui.horizontal(|ui| {
        actions.run(Command::PutPlan.button(ui, session, Button::new("Replace it…")));
        if ui.button("Remove the plan").clicked() {
            actions.edit_shared(move |shared| shared.levels[level].underlay = None);
        }
    });
}

fn show_scale(form: &mut Form<'_>, session: &Session, actions: &mut Actions, underlay: &Underlay) {
    if underlay.calibration == Calibration::Guessed {
        form.caution("It has no scale yet.");
    }

    // Only a sheet with a size on paper has a scale such as 1:50.
    if let Some(paper_unit) = underlay.paper_unit
        && let Some(ratio) = form.drawing_scale("Scale", Ratio(underlay.unit / paper_unit))
    {
        let factor = paper_unit * ratio.0 / underlay.unit;
        let [fixed_corner, ..] = underlay.corners();
        actions.push(Action::Rescale(factor, fixed_corner));
    }

    form.result("Sheet's width", underlay.unit * underlay.size.x);
    actions.run(Command::UseTool(Tool::Measure).button(form.ui, session, Button::new("Set the scale from a distance")));
}

fn show_fade(form: &mut Form<'_>, actions: &mut Actions, level: LevelId, fade: Fraction) {
    let mut percent = (fade.0 * 100.0).round();
    let slider = form.row("Fade", |ui| {
        ui.spacing_mut().slider_width = 130.0;
        ui.add(Slider::new(&mut percent, 0.0..=100.0).step_by(5.0).show_value(false)).accessible_name("Fade")
    });
    if !slider.changed() {
        return;
    }

    // A whole drag of the slider is one undo step.
    if slider.dragged() {
        actions.push(Action::BeginGesture);
    }
    actions.apply(change_underlay(level, move |underlay| underlay.fade = Fraction(percent / 100.0).storable()));
}

fn show_placement(form: &mut Form<'_>, actions: &mut Actions, level: LevelId, underlay: &Underlay) {
    let is_locked = underlay.lock == Lock::Locked;
    if let Some(is_locked) = form.switch("Locked in place", is_locked) {
        actions.apply(change_underlay(level, move |underlay| underlay.lock = Lock::when(is_locked)));
    }
    if is_locked {
        form.remark("Unlock it to move or turn it.");
        return;
    }

    if let Some(Length(x)) = form.quantity("Middle, across", Length(underlay.centre.x)) {
        actions.apply(change_underlay(level, move |underlay| underlay.centre.x = x));
    }
    if let Some(Length(y)) = form.quantity("Middle, down", Length(underlay.centre.y)) {
        actions.apply(change_underlay(level, move |underlay| underlay.centre.y = y));
    }
    if let Some(turn) = form.quantity("Turn clockwise", underlay.turn) {
        actions.apply(change_underlay(level, move |underlay| underlay.turn = turn));
    }
    form.remark("Drag the plan to move it.");
}

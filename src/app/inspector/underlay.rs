//! The plan under a level.

use airsplit_model::network::{Calibration, LevelId, Lock, Underlay};
use airsplit_model::units::{Fraction, Length, Quantity, Ratio};
use eframe::egui::{Button, Label, Slider};

use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::edits::plan_edits::change_underlay;
use crate::app::state::session::Session;
use crate::app::widgets::form::Form;

fn scale(form: &mut Form<'_>, session: &Session, actions: &mut Actions, underlay: &Underlay) {
    let corner = underlay.corners()[0];
    if underlay.calibration == Calibration::Guessed {
        form.caution("It has no scale yet.");
    }
    if let Some(on_paper) = underlay.paper_unit
        && let Some(ratio) = form.ratio("Scale", Ratio(underlay.unit / on_paper))
    {
        actions.push(Action::Rescale(on_paper * ratio.0 / underlay.unit, corner));
    }
    form.result("Sheet's width", underlay.unit * underlay.size.x);
    actions.run(Command::Use(Tool::Measure).button(form.ui, session, Button::new("Set the scale from a distance")));
}

fn fade(form: &mut Form<'_>, actions: &mut Actions, level: LevelId, fade: Fraction) {
    let mut percent = (fade.0 * 100.0).round();
    let slider = form.row("Fade", |ui| {
        ui.spacing_mut().slider_width = 130.0;
        ui.add(Slider::new(&mut percent, 0.0..=100.0).step_by(5.0).show_value(false)).accessible_name("Fade")
    });
    if slider.changed() {
        // All of one drag is one undo step.
        if slider.dragged() {
            actions.push(Action::BeginGesture);
        }
        actions.apply(change_underlay(level, move |it| it.fade = Fraction(percent / 100.0).storable()));
    }
}

pub fn show(form: &mut Form<'_>, session: &Session, actions: &mut Actions, level: LevelId) {
    form.heading("Plan");
    let Some(underlay) = session.underlay() else {
        actions.run(Command::PutPlan.button(form.ui, session, Button::new("Put a plan under it…")));
        return form.remark("A PDF, PNG, JPEG or DXF. It is kept in the project.");
    };
    let page = if underlay.page > 0 { format!(", page {}", underlay.page + 1) } else { String::new() };
    form.ui.add(Label::new(format!("{}{page}", underlay.file.name)).truncate());
    scale(form, session, actions, underlay);
    fade(form, actions, level, underlay.fade);
    if let Some(is_locked) = form.switch("Locked in place", underlay.lock == Lock::Locked) {
        actions.apply(change_underlay(level, move |it| it.lock = Lock::when(is_locked)));
    }
    if underlay.lock == Lock::Free {
        if let Some(x) = form.quantity("Middle, across", Length(underlay.centre.x)) {
            actions.apply(change_underlay(level, move |it| it.centre.x = x.0));
        }
        if let Some(y) = form.quantity("Middle, down", Length(underlay.centre.y)) {
            actions.apply(change_underlay(level, move |it| it.centre.y = y.0));
        }
        if let Some(turn) = form.quantity("Turn clockwise", underlay.turn) {
            actions.apply(change_underlay(level, move |it| it.turn = turn));
        }
    }
    form.remark(if underlay.lock == Lock::Free {
        "Drag the plan to move it."
    } else {
        "Unlock it to move or turn it."
    });
    form.ui.horizontal(|ui| {
        actions.run(Command::PutPlan.button(ui, session, Button::new("Replace it…")));
        if ui.button("Remove the plan").clicked() {
            actions.edit_shared(move |shared| shared.levels[level].underlay = None);
        }
    });
}

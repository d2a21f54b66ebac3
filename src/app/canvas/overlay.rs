//! What lies round and over the drawing: the legend, the hover card and messages.

use airsplit_engine::study::Standing;
use airsplit_model::network::{Lock, SectionId, SizeState};
use airsplit_model::note::Level;
use airsplit_model::physics::tee::Direction;
use eframe::egui::{
    Align, Align2, Area, Button, Color32, Frame, Id, Label, Layout, Margin, Order, Rect, RichText, Sense, Ui,
    UiBuilder, vec2,
};
use strum::IntoEnumIterator;

use super::colouring::{Scale, ramp, standing_fill};
use super::loudness::Loudness;
use super::surroundings::tint;
use super::view::{HINT_HEIGHT, View};
use crate::app::canvas::display::{ColourBy, Display};
use crate::app::commands::action::{Action, Actions};
use crate::app::commands::command::Command;
use crate::app::commands::tool::Tool;
use crate::app::state::session::Session;
use crate::app::widgets::form::{Form, choose, primary};
use crate::app::widgets::losses::{Detail, losses};
use crate::app::widgets::theme::{AMBER, Palette};

/// What to do next.
pub fn hint(session: &Session, tool: Tool) -> &'static str {
    let is_unlocked = session.underlay().is_some_and(|underlay| underlay.lock == Lock::Free);
    match tool {
        Tool::Duct => {
            "Click point after point, or type a length. Enter or a double click ends the run. Alt frees the angle."
        }
        Tool::Terminals(_) => {
            "Click to place one. Drag from the first to the last for a row or a grid. The right button pans."
        }
        Tool::Room => "Drag a rectangle, or click corner after corner and press Enter. The right button pans.",
        Tool::Measure => "Take the longest dimension that you know. Scroll zooms, and the right button pans.",
        Tool::Select if !session.is_on_plan() => {
            "Drag a duct's side for a branch, the + at its end to extend, the background to pan. Shift-drag selects. Scroll zooms."
        }
        Tool::Select if is_unlocked => {
            "The plan is unlocked, so dragging it moves it. Lock it again in the level's inspector."
        }
        Tool::Select if session.live.order.is_empty() => {
            "Place diffusers or grilles, draw a duct from the fan past them, and press Connect."
        }
        Tool::Select => "Drag a terminal or a selected duct to move it, another duct for a branch, the plan to pan.",
    }
}

/// A bar that floats in a corner of the drawing. Returns what it covers.
pub fn bar(ui: &Ui, name: &str, frame: Rect, corner: Align2, content: impl FnOnce(&mut Ui)) -> Rect {
    let area = Area::new(Id::unique(name)).order(Order::Background).pivot(corner).fixed_pos(corner.pos_in_rect(&frame));
    let shown = area.constrain_to(frame).fade_in(false).show(ui.ctx(), |ui| {
        Frame::NONE.fill(Palette::of(ui).paper).inner_margin(Margin::symmetric(6, 4)).show(ui, |ui| {
            ui.set_max_width(frame.width() - 12.0);
            ui.spacing_mut().item_spacing.x = 4.0;
            if corner == Align2::LEFT_TOP {
                ui.horizontal_wrapped(content)
            } else {
                ui.horizontal(content)
            };
        });
    });
    shown.response.rect
}

/// One line along the foot of `frame`.
pub fn foot(ui: &mut Ui, frame: Rect, text: &str) {
    let strip = frame.with_min_y(frame.max.y - HINT_HEIGHT);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(strip).layout(Layout::left_to_right(Align::Center)));
    let colour = if text.starts_with('⚠') { ui.visuals().warn_fg_color } else { ui.visuals().weak_text_color() };
    Frame::NONE.fill(Palette::of(&ui).paper).inner_margin(Margin::symmetric(8, 0)).show(&mut ui, |ui| {
        ui.add(Label::new(RichText::new(text).small().color(colour)).truncate());
    });
}

fn swatch(ui: &mut Ui, colour: Color32, width: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(width, 11.0), Sense::hover());
    ui.painter().rect_filled(rect, 0.0, colour);
}

pub fn legend(ui: &mut Ui, session: &Session, display: &mut Display, scale: &Scale) {
    let palette = Palette::of(ui);
    display.colour_by = choose(
        ui,
        "Colour by",
        display.colour_by.name(),
        &ColourBy::iter().map(|it| (it, it.name())).collect::<Vec<_>>(),
        104.0,
    )
    .unwrap_or(display.colour_by);
    match scale {
        Scale::Plain => return,
        Scale::Standing(_) => {
            let band = format!("within ±{}", session.units.show_typed(session.system().shared.tolerance));
            for standing in [Standing::Low, Standing::Within, Standing::High, Standing::Reversed] {
                swatch(ui, standing_fill(standing, &palette), 11.0);
                ui.small(if standing == Standing::Within { &band } else { standing.word() });
            }
        }
        Scale::Noise(_) => {
            for loudness in Loudness::iter() {
                swatch(ui, loudness.fill(&palette), 11.0);
                ui.small(loudness.name());
            }
        }
        Scale::Range { most, measure, .. } => {
            let unit = session.units.unit(*measure);
            ui.small("0");
            ui.scope(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                (0..=30u8).for_each(|step| swatch(ui, ramp(f32::from(step) / 30.0), 4.0));
            });
            ui.small(unit.after(&unit.number(f64::from(*most))));
        }
    }
    let amber = palette.paper.lerp_to_gamma(AMBER, 0.7);
    // A plan's tools need the room, and the View menu has both switches.
    if !session.is_on_plan() {
        ui.add_space(12.0);
        ui.checkbox(&mut display.critical_path, RichText::new("Critical path").small())
            .on_hover_text("The path that loses most at design flows.");
        swatch(ui, amber, 11.0);
        ui.add_space(6.0);
        ui.checkbox(&mut display.spacing, RichText::new("Close fittings").small())
            .on_hover_text("Marks fittings with under 20 hydraulic diameters (D) of straight duct before them.");
    } else if display.critical_path {
        swatch(ui, amber, 11.0);
        ui.small("critical path");
    }
    if let Some(summary) = session.live.spacing_summary.as_ref().filter(|_| display.spacing) {
        ui.end_row();
        ui.add(Label::new(RichText::new(summary).small().color(ui.visuals().warn_fg_color)).wrap());
    }
}

pub fn isometric_legend(ui: &mut Ui) {
    for (direction, name) in [(Direction::Supply, "supply"), (Direction::Exhaust, "extract")] {
        swatch(ui, tint(direction), 11.0);
        ui.small(name);
    }
}

pub fn card(ui: &mut Ui, session: &Session, id: SectionId) {
    let section = &session.system().network[id];
    ui.set_width(270.0);
    ui.strong(format!(
        "{}: {}, {}",
        section.name,
        if section.size == SizeState::Missing { "no size".to_owned() } else { section.shape.show(session.units) },
        session.units.show_typed(section.length)
    ));
    if let Some(room) = section.room {
        ui.weak(format!("In {}", session.system().shared.rooms[room].name));
    }
    losses(&mut Form::new(ui, session.units), session, id, Detail::Brief);
}

pub fn messages(ui: &mut Ui, session: &Session, actions: &mut Actions, view: &View, tool: Tool) {
    let (frame, covered_top) = (view.frame, view.covered_top);
    let is_blank = session.system().network.root().is_none() && !session.is_on_plan() && tool == Tool::Select;
    if is_blank && ui.ctx().dragged_id().is_none() {
        ui.scope_builder(
            UiBuilder::new().max_rect(frame.shrink2(vec2(16.0, 44.0))).layout(Layout::top_down(Align::Center)),
            |ui| {
                ui.heading("Drag anywhere to draw the first duct, starting at the fan");
                actions.run(Command::NewTrunk.button(ui, session, primary("Or make a trunk with branches…")));
                actions.run(Command::PutPlan.button(ui, session, Button::new("Or draw on an architect's plan…")));
            },
        );
    }
    let Some(notice) = &session.notice else { return };
    // A plan has its title block at the foot.
    let (pivot, place) = match session.is_on_plan() {
        true => (Align2::CENTER_TOP, frame.center_top() + vec2(0.0, covered_top)),
        false => (Align2::CENTER_BOTTOM, frame.center_bottom() - vec2(0.0, 2.0)),
    };
    let area = Area::new(Id::unique(("notice", &notice.text)))
        .order(Order::Middle)
        .pivot(pivot)
        .fixed_pos(place)
        .fade_in(false);
    let colour = if notice.level == Level::Warning { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
    let shown = area.show(ui.ctx(), |ui| {
        let content = |ui: &mut Ui| -> bool {
            ui.set_max_width((frame.width() - 40.0).clamp(100.0, 760.0));
            let dismissed = ui.add(Button::new("×").frame(false)).accessible_name("Dismiss the message").clicked();
            ui.add(Label::new(RichText::new(&notice.text).color(colour)).wrap());
            dismissed
        };
        Frame::popup(ui.style()).inner_margin(Margin::symmetric(8, 2)).show(ui, |ui| ui.horizontal(content).inner).inner
    });
    if shown.inner {
        actions.push(Action::DismissNotice);
    }
}

//! What lies round and over the drawing: the legend, the hover card and messages.

use eframe::egui::{
    Align, Align2, Area, Button, Color32, Frame, Id, Label, Layout, Margin, Order, Panel, Rect, RichText, Sense, Ui,
    UiBuilder, vec2,
};

use super::colouring::{Scale, ramp, standing_fill};
use crate::app::action::{Action, Actions};
use crate::app::command::Command;
use crate::app::display::{ColourBy, Display};
use crate::app::losses::{Detail, losses};
use crate::app::session::Session;
use crate::app::theme::{AMBER, Palette};
use crate::app::widgets::{Form, choose, primary};
use crate::network::{SectionId, SizeState};
use crate::study::Standing;
use crate::study::notes::Level;

const HINT: &str =
    "Drag a duct's side for a branch, + to extend, the background to pan. Shift-drag selects. Scroll zooms.";

fn swatch(ui: &mut Ui, colour: Color32, width: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(width, 11.0), Sense::hover());
    ui.painter().rect_filled(rect, 0.0, colour);
}

pub fn legend_bar(ui: &mut Ui, session: &Session, display: &mut Display, scale: &Scale) {
    let palette: Palette = Palette::of(ui);
    Panel::top("legend")
        .frame(Frame::NONE.fill(palette.paper).inner_margin(Margin::symmetric(8, 4)))
        .show_separator_line(false)
        .show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                display.colour_by =
                    choose(ui, "Colour by", display.colour_by.name(), &ColourBy::ALL.map(|it| (it, it.name())), 104.0)
                        .unwrap_or(display.colour_by);
                match scale {
                    Scale::Plain => {}
                    Scale::Standing => {
                        let band: String =
                            format!("within ±{}", session.units.show_typed(session.system().shared.tolerance));
                        for standing in [Standing::Low, Standing::Within, Standing::High, Standing::Reversed] {
                            swatch(ui, standing_fill(standing, &palette), 11.0);
                            ui.small(if standing == Standing::Within { &band } else { standing.word() });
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
                ui.add_space(12.0);
                ui.checkbox(&mut display.critical_path, RichText::new("Critical path").small())
                    .on_hover_text("The path that loses most at design flows.");
                swatch(ui, palette.paper.lerp_to_gamma(AMBER, 0.7), 11.0);
                ui.add_space(6.0);
                ui.checkbox(&mut display.spacing, RichText::new("Close fittings").small()).on_hover_text(
                    "Marks fittings with under 20 hydraulic diameters (D) of straight duct before them.",
                );
            });
            if let Some(summary) = session.live.spacing_summary.as_ref().filter(|_| display.spacing) {
                ui.add(Label::new(RichText::new(summary).small().color(ui.visuals().warn_fg_color)).wrap());
            }
        });
    Panel::bottom("hint")
        .frame(Frame::NONE.fill(palette.paper).inner_margin(Margin::symmetric(8, 2)))
        .show_separator_line(false)
        .show(ui, |ui| {
            ui.add(Label::new(RichText::new(HINT).small().weak()).truncate());
        });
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

pub fn messages(ui: &mut Ui, session: &Session, actions: &mut Actions, frame: Rect) {
    if session.system().network.root().is_none() && ui.ctx().dragged_id().is_none() {
        ui.scope_builder(UiBuilder::new().max_rect(frame.shrink(16.0)).layout(Layout::top_down(Align::Center)), |ui| {
            ui.heading("Drag anywhere to draw the first duct, starting at the fan");
            actions.run(Command::NewTrunk.button(ui, session, primary("Or make a trunk with branches…")));
        });
    }
    let Some(notice) = &session.notice else { return };
    let area: Area = Area::new(Id::unique(("notice", &notice.text)))
        .order(Order::Middle)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(frame.center_bottom() + vec2(0.0, 16.0))
        .fade_in(false);
    let colour: Color32 =
        if notice.level == Level::Warning { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
    let shown = area.show(ui.ctx(), |ui| {
        let content = |ui: &mut Ui| -> bool {
            ui.set_max_width((frame.width() - 40.0).clamp(100.0, 760.0));
            let dismissed: bool =
                ui.add(Button::new("×").frame(false)).accessible_name("Dismiss the message").clicked();
            ui.add(Label::new(RichText::new(&notice.text).color(colour)).wrap());
            dismissed
        };
        Frame::popup(ui.style()).inner_margin(Margin::symmetric(8, 2)).show(ui, |ui| ui.horizontal(content).inner).inner
    });
    if shown.inner {
        actions.push(Action::DismissNotice);
    }
}

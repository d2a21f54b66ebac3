//! A view that only shows where one duct is. It has no flows, which could be taken for readings, and takes no input.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId};
use airsplit_report::Colour;
use eframe::egui::{Align2, FontId, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

use super::display::Display;
use super::paint::colouring::Colouring;
use super::paint::scene::Scene;
use super::paint::{ducts, surroundings, symbols};
use super::view::CanvasView;
use super::{Canvas, view};
use crate::app::commands::tool::Tool;
use crate::app::state::session::Session;
use crate::app::widgets::theme;

/// The view reaches at most this far from the place, in metres.
const REACH: f64 = 12.0;
/// In points.
const RING_RADIUS: f32 = 26.0;

/// What is marked in the drawing.
#[derive(Clone, Copy)]
pub struct Location {
    /// The outlet or the duct that is read.
    pub read_at: SectionId,
    /// The duct whose control is turned, if that is another.
    pub control: Option<SectionId>,
}

impl Canvas {
    pub fn show_location(&mut self, ui: &mut Ui, session: &Session, location: Option<Location>) {
        let frame = ui.available_rect_before_wrap();
        let response = ui.allocate_rect(frame, Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Place in the drawing"));

        let mut marks = Vec::new();
        if let Some(Location { read_at, control }) = location {
            let name = |id: SectionId| &session.system().network[id].name;
            marks.push((place_of(session, read_at), name(read_at).clone(), Colour::ORANGE));
            marks.extend(control.map(|id| (place_of(session, id), format!("Turn {}", name(id)), Colour::PURPLE)));
        }

        let mut view = CanvasView::within(frame);
        view.set_grid(session, Tool::Select);
        view.toolbar_height = 0.0;
        let whole = view::drawing_bounds(session);
        let near = marks.iter().map(|&(place, ..)| Bounds::around(place, REACH)).reduce(Bounds::union);
        view.follow(near.zip(whole).and_then(|(near, whole)| near.intersection(whole)).or(whole), Vec2::splat(70.0));

        let display = Display { critical_path: false, ..Display::default() };
        let scene = Scene::new(ui, session, view, display, &Colouring::NoResults);
        surroundings::paint_paper(&scene);
        if let Some(underlay) = session.underlay() {
            self.underlay_textures.paint(&scene, underlay);
        }
        surroundings::paint(&scene);
        ducts::paint(&scene);
        symbols::paint(&scene);
        if session.underlay().is_none() {
            paint_room_names(&scene);
        }
        for (index, (place, name, colour)) in marks.into_iter().enumerate() {
            paint_mark(&scene, scene.screen(place), name, colour, index == 0);
        }
    }
}

fn place_of(session: &Session, id: SectionId) -> Point {
    let outline = session.live.layout.get(id);
    if session.system().network.is_outlet(id) { outline.end } else { outline.bounds().centre() }
}

fn paint_room_names(scene: &Scene<'_>) {
    for (_, room) in scene.session.rooms_shown() {
        let Some(bounds) = room.bounds() else { continue };
        let corner = Rect::from_two_pos(scene.screen(bounds.min), scene.screen(bounds.max)).min + vec2(6.0, 4.0);
        scene.painter.text(corner, Align2::LEFT_TOP, &room.name, FontId::proportional(15.0), scene.palette.faint);
    }
}

fn paint_mark(scene: &Scene<'_>, centre: Pos2, name: String, colour: Colour, is_named_above: bool) {
    scene.painter.circle_stroke(centre, RING_RADIUS, Stroke::new(5.0, theme::solid(colour)));
    let colour = theme::text_colour(scene.ui, colour);
    let galley = scene.painter.layout_no_wrap(name, FontId::proportional(22.0), colour);
    let (align, side) = if is_named_above { (Align2::CENTER_BOTTOM, -1.0) } else { (Align2::CENTER_TOP, 1.0) };
    let area = align.anchor_size(centre + vec2(0.0, side * (RING_RADIUS + 8.0)), galley.size());

    let inside = scene.view.frame.shrink(6.0);
    let corner = area.min.min(inside.max - galley.size()).max(inside.min);
    scene.painter.rect_filled(Rect::from_min_size(corner, galley.size()).expand(3.0), 4.0, scene.palette.paper);
    scene.painter.galley(corner, galley, colour);
}

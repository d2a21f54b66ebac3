//! A view that only shows where one duct is. It has no flows, which could be taken for readings, and takes no input.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Control, ControlKind, Point, SectionId};
use airsplit_report::Colour;
use eframe::egui::{Align2, FontId, Rect, Role, Sense, Stroke, Ui, Vec2, WidgetInfo, vec2};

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
const REACH: f64 = 8.0;
/// The radii of the rings round the place that is read and round the control, in points.
const READING_RING: f32 = 24.0;
const CONTROL_RING: f32 = 13.0;

struct Mark {
    place: Point,
    name: String,
    colour: Colour,
    radius: f32,
}

/// What is marked in the drawing.
#[derive(Clone, Copy)]
pub struct Location {
    /// The outlet or the duct that is read.
    pub read_at: SectionId,
    /// The control that is turned, unless it is the damper in that very duct.
    pub control: Option<Control>,
}

impl Canvas {
    pub fn show_location(&mut self, ui: &mut Ui, session: &Session, location: Option<Location>) {
        let frame = ui.available_rect_before_wrap();
        let response = ui.allocate_rect(frame, Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Place in the drawing"));

        let mut marks = Vec::new();
        if let Some(Location { read_at, control }) = location {
            let name = session.system().network[read_at].name.clone();
            marks.push(Mark { place: place_of(session, read_at), name, colour: Colour::ORANGE, radius: READING_RING });
            marks.extend(control.map(|control| Mark {
                place: control_place(session, control),
                name: "Turn here".to_owned(),
                colour: Colour::PURPLE,
                radius: CONTROL_RING,
            }));
        }

        let mut view = CanvasView::within(frame);
        view.set_grid(session, Tool::Select);
        view.toolbar_height = 0.0;
        let whole = view::drawing_bounds(session);
        let near = marks.iter().map(|mark| Bounds::around(mark.place, REACH)).reduce(Bounds::union);
        view.follow(near.zip(whole).and_then(|(near, whole)| near.intersection(whole)).or(whole), Vec2::splat(50.0));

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
        // Each name stands on the side that faces away from the other mark.
        let highest = marks.iter().map(|mark| scene.screen(mark.place).y).fold(f32::INFINITY, f32::min);
        let mut named_above = marks.iter().position(|mark| scene.screen(mark.place).y == highest);
        // A lone name keeps off the duct that leads to its outlet, where the damper is.
        if let Some(Location { read_at, control: None }) = location
            && scene.screen(scene.placed(read_at).start).y < highest - 1.0
        {
            named_above = None;
        }
        for (index, mark) in marks.into_iter().enumerate() {
            paint_mark(&scene, mark, named_above == Some(index));
        }
    }
}

fn place_of(session: &Session, id: SectionId) -> Point {
    let outline = session.live.layout.get(id);
    if session.system().network.is_outlet(id) { outline.end } else { outline.bounds().centre() }
}

fn control_place(session: &Session, Control { section, kind }: Control) -> Point {
    let outline = session.live.layout.get(section);
    match (kind, session.system().network[section].damper) {
        (ControlKind::Damper, Some(damper)) => outline.start + (outline.end - outline.start) * damper.position.0,
        _ => outline.start,
    }
}

fn paint_room_names(scene: &Scene<'_>) {
    for (_, room) in scene.session.rooms_shown() {
        let Some(bounds) = room.bounds() else { continue };
        let corner = Rect::from_two_pos(scene.screen(bounds.min), scene.screen(bounds.max)).min + vec2(6.0, 4.0);
        scene.painter.text(corner, Align2::LEFT_TOP, &room.name, FontId::proportional(15.0), scene.palette.faint);
    }
}

fn paint_mark(scene: &Scene<'_>, Mark { place, name, colour, radius }: Mark, is_named_above: bool) {
    let centre = scene.screen(place);
    scene.painter.circle_stroke(centre, radius, Stroke::new(5.0, theme::solid(colour)));
    let colour = theme::text_colour(scene.ui, colour);
    let galley = scene.painter.layout_no_wrap(name, FontId::proportional(22.0), colour);
    let (align, side) = if is_named_above { (Align2::CENTER_BOTTOM, -1.0) } else { (Align2::CENTER_TOP, 1.0) };
    let area = align.anchor_size(centre + vec2(0.0, side * (radius + 8.0)), galley.size());

    let inside = scene.view.frame.shrink(6.0);
    let corner = area.min.min(inside.max - galley.size()).max(inside.min);
    scene.painter.rect_filled(Rect::from_min_size(corner, galley.size()).expand(3.0), 4.0, scene.palette.paper);
    scene.painter.galley(corner, galley, colour);
}

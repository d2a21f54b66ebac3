//! Which part of the drawing is on the screen.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId, Underlay};
use airsplit_model::units::Units;
use eframe::egui::{PointerButton, Pos2, Rect, Response, Ui, Vec2, pos2, vec2};

use crate::app::commands::tool::Tool;
use crate::app::state::seen::Seen;
use crate::app::state::session::Session;

/// In points per metre.
const EMPTY_SCALE: f64 = 50.0;
const LARGEST_FIT: f64 = 130.0;
/// Room for labels round a fitted drawing.
const MARGIN: Vec2 = vec2(112.0, 72.0);
/// An underlay has its own.
pub const PLAN_MARGIN: Vec2 = vec2(12.0, 12.0);
pub const HINT_HEIGHT: f32 = 18.0;

/// The plan that the view is fitted to. A level with none takes another's, so that turning to it moves nothing.
pub fn sheet(session: &Session) -> Option<&Underlay> {
    let any = || session.project().shared().levels.iter().find_map(|(_, level)| level.underlay.as_ref());
    session.underlay().or_else(any).filter(|_| session.is_on_plan())
}

pub fn margin(session: &Session) -> Vec2 {
    if sheet(session).is_some() { PLAN_MARGIN } else { MARGIN }
}

#[derive(Clone, Copy)]
pub struct View {
    pub frame: Rect,
    centre: Point,
    /// Points per metre.
    pub scale: f64,
    /// Until the user pans, zooms or draws, the view keeps the whole drawing in sight.
    pub follows_drawing: bool,
    pub is_on_plan: bool,
    /// In metres, of the grid that points snap to.
    pub pitch: f64,
    /// In points, by the bar.
    pub covered_top: f32,
}

impl Default for View {
    fn default() -> Self {
        Self::within(Rect::ZERO)
    }
}

pub fn point(vector: Vec2) -> Point {
    Point::new(f64::from(vector.x), f64::from(vector.y))
}

pub fn vector(point: Point) -> Vec2 {
    vec2(point.x as f32, point.y as f32)
}

/// Still in points.
pub fn bounds(rect: Rect) -> Bounds {
    Bounds { min: point(rect.min.to_vec2()), max: point(rect.max.to_vec2()) }
}

impl View {
    pub fn within(frame: Rect) -> Self {
        Self {
            frame,
            centre: Point::default(),
            scale: EMPTY_SCALE,
            follows_drawing: true,
            is_on_plan: false,
            pitch: Point::GRID,
            covered_top: 0.0,
        }
    }

    pub fn screen_from_world(&self, world: Point) -> Pos2 {
        let offset = (world - self.centre) * self.scale;
        pos2(self.frame.center().x + offset.x as f32, self.frame.center().y + offset.y as f32)
    }

    pub fn world_from_screen(&self, screen: Pos2) -> Point {
        self.centre + point(screen - self.frame.center()) * self.scale.recip()
    }

    pub fn world_bounds(&self, rect: Rect) -> Bounds {
        Bounds { min: self.world_from_screen(rect.min), max: self.world_from_screen(rect.max) }
    }

    /// In walking order, with those just outside whose labels may reach in.
    pub fn ducts_in_sight(&self, seen: Seen<'_>) -> Vec<SectionId> {
        seen.ducts_within(self.world_bounds(self.frame.expand(60.0))).collect()
    }

    /// A schematic's grid is fixed. A plan's is as fine as the zoom lets a hand aim. A tool makes an empty system a plan.
    pub fn set_grid(&mut self, session: &Session, tool: Tool) {
        let pitches =
            if session.units == Units::Us { [0.0254, 0.0762, 0.1524, 0.3048] } else { [0.01, 0.05, 0.1, 0.5] };
        let finest = pitches.into_iter().find(|pitch| pitch * self.scale >= 2.5).unwrap_or(pitches[3]);
        self.is_on_plan = session.is_on_plan();
        let begins_plan = tool != Tool::Select && session.live.order.is_empty();
        self.pitch = if self.is_on_plan || begins_plan { finest } else { Point::GRID };
    }

    pub fn on_grid(&self, length: f64) -> f64 {
        (length / self.pitch).round() * self.pitch
    }

    /// In metres: half a side of a terminal's symbol.
    pub fn terminal_radius(&self) -> f64 {
        (0.25 * self.scale).clamp(4.5, 40.0) / self.scale
    }

    /// The wheel zooms, and a drag pans. One with the primary button does so only if it `is_unused`.
    pub fn steer(&mut self, ui: &Ui, response: &Response, is_unused: bool) {
        if response.dragged() && (is_unused || !response.dragged_by(PointerButton::Primary)) {
            self.pan(response.drag_delta());
        }
        if let Some(position) = ui.ctx().pointer_hover_pos().filter(|_| response.contains_pointer()) {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 250.0).exp());
            if factor != 1.0 {
                self.zoom(f64::from(factor), position);
            }
        }
    }

    pub fn pan(&mut self, shift: Vec2) {
        self.centre = self.centre - point(shift) * self.scale.recip();
        self.follows_drawing = false;
    }

    pub fn zoom(&mut self, factor: f64, about: Pos2) {
        let fixed = self.world_from_screen(about);
        self.scale = (self.scale * factor).clamp(1e-4, 1000.0);
        self.pan(about - self.screen_from_world(fixed));
    }

    /// Takes another frame, as when a panel opens, and leaves the drawing where it is on the screen.
    pub fn hold_still_in(&mut self, frame: Rect) {
        (self.centre, self.frame) = (self.world_from_screen(frame.center()), frame);
    }

    pub fn put_origin_at(&mut self, screen: Pos2) {
        self.pan(screen - self.screen_from_world(Point::default()));
    }

    /// What neither the bar nor the hint covers.
    fn clear(&self) -> Rect {
        self.frame.with_min_y(self.frame.min.y + self.covered_top).with_max_y(self.frame.max.y - HINT_HEIGHT)
    }

    /// Pans just far enough to show a point.
    pub fn reveal(&mut self, world: Point, margin: Vec2) {
        let (now, inside) = (self.screen_from_world(world), self.clear().shrink2(margin.min(self.frame.size() / 3.0)));
        if !self.follows_drawing && inside.is_positive() {
            self.pan(inside.clamp(now) - now);
        }
    }

    fn fit(&mut self, bounds: Bounds, margin: Vec2) {
        let room = point((self.clear().size() - 2.0 * margin).max(self.frame.size() * 0.4));
        self.scale = (room.x / bounds.size().x)
            .min(room.y / bounds.size().y)
            .clamp(1e-4, LARGEST_FIT * (room.x / 1200.0).max(1.0));
        self.centre = bounds.centre() + point(self.frame.center() - self.clear().center()) * self.scale.recip();
    }

    pub fn close_in(&mut self, bounds: Bounds) {
        self.fit(bounds, MARGIN);
        self.follows_drawing = false;
    }

    pub fn follow(&mut self, drawing: Option<Bounds>, margin: Vec2) {
        match drawing {
            _ if !self.follows_drawing => {}
            None => (self.centre, self.scale) = (Point::default(), EMPTY_SCALE),
            Some(bounds) => self.fit(bounds, margin),
        }
    }
}

/// With the underlay and the other systems, on a plan.
pub fn drawing_bounds(session: &Session) -> Option<Bounds> {
    let systems = session.all_seen().filter(|seen| !seen.live.order.is_empty());
    let sheet = sheet(session).and_then(|underlay| Bounds::of(underlay.corners()));
    let outlines = session.rooms_shown().filter_map(|(_, room)| Bounds::of(room.outline.iter().copied()));
    systems.map(|seen| seen.live.layout.bounds).chain(sheet).chain(outlines).reduce(Bounds::union)
}

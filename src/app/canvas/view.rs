//! Which part of the drawing is on the screen.

use eframe::egui::{Pos2, Rect, Vec2, pos2, vec2};

use crate::app::live::Live;
use crate::drawing::Bounds;
use crate::network::Point;
use crate::network::SectionId;

/// In points per metre.
const EMPTY_SCALE: f64 = 50.0;
const LARGEST_FIT: f64 = 130.0;
/// Room for labels round a fitted drawing.
const MARGIN: Vec2 = vec2(112.0, 72.0);

#[derive(Clone, Copy)]
pub struct View {
    pub frame: Rect,
    centre: Point,
    /// Points per metre.
    pub scale: f64,
    /// Until the user pans, zooms or draws, the view keeps the whole drawing in sight.
    pub follows_drawing: bool,
}

impl Default for View {
    fn default() -> Self {
        Self { frame: Rect::ZERO, centre: Point::default(), scale: EMPTY_SCALE, follows_drawing: true }
    }
}

pub fn point(vector: Vec2) -> Point {
    Point::new(f64::from(vector.x), f64::from(vector.y))
}

pub fn vector(point: Point) -> Vec2 {
    vec2(point.x as f32, point.y as f32)
}

impl View {
    pub fn screen_from_world(&self, world: Point) -> Pos2 {
        let offset: Point = (world - self.centre) * self.scale;
        pos2(self.frame.center().x + offset.x as f32, self.frame.center().y + offset.y as f32)
    }

    pub fn world_from_screen(&self, screen: Pos2) -> Point {
        self.centre + point(screen - self.frame.center()) * self.scale.recip()
    }

    pub fn world_bounds(&self, rect: Rect) -> Bounds {
        Bounds { min: self.world_from_screen(rect.min), max: self.world_from_screen(rect.max) }
    }

    /// In walking order, with those just outside whose labels may reach in.
    pub fn ducts_in_sight(&self, live: &Live) -> Vec<SectionId> {
        let sight: Bounds = self.world_bounds(self.frame.expand(60.0));
        live.order.iter().copied().filter(|&id| live.layout.get(id).bounds().overlaps(sight)).collect()
    }

    pub fn pan(&mut self, shift: Vec2) {
        self.centre = self.centre - point(shift) * self.scale.recip();
        self.follows_drawing = false;
    }

    pub fn zoom(&mut self, factor: f64, about: Pos2) {
        let fixed: Point = self.world_from_screen(about);
        self.scale = (self.scale * factor).clamp(1e-4, 1000.0);
        self.pan(about - self.screen_from_world(fixed));
    }

    pub fn put_origin_at(&mut self, screen: Pos2) {
        self.pan(screen - self.screen_from_world(Point::default()));
    }

    /// Pans just far enough to show a point.
    pub fn reveal(&mut self, world: Point) {
        let (now, inside): (Pos2, Rect) =
            (self.screen_from_world(world), self.frame.shrink2(MARGIN.min(self.frame.size() / 3.0)));
        if !self.follows_drawing && inside.is_positive() {
            self.pan(inside.clamp(now) - now);
        }
    }

    pub fn follow(&mut self, drawing: Option<Bounds>) {
        match drawing {
            _ if !self.follows_drawing => {}
            None => (self.centre, self.scale) = (Point::default(), EMPTY_SCALE),
            Some(bounds) => {
                let room: Point = point((self.frame.size() - 2.0 * MARGIN).max(self.frame.size() * 0.4));
                self.scale = (room.x / bounds.size().x)
                    .min(room.y / bounds.size().y)
                    .clamp(1e-4, LARGEST_FIT * (room.x / 1200.0).max(1.0));
                self.centre = bounds.centre();
            }
        }
    }
}

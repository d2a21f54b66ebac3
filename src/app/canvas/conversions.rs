//! Conversions between egui's geometry and the model's. They change only the type, never the coordinates.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use eframe::egui::{Pos2, Rect, Vec2, vec2};

pub fn point_from_vec2(vector: Vec2) -> Point {
    Point::new(f64::from(vector.x), f64::from(vector.y))
}

pub fn point_from_pos2(position: Pos2) -> Point {
    point_from_vec2(position.to_vec2())
}

pub fn bounds_from_rect(rect: Rect) -> Bounds {
    Bounds { min: point_from_pos2(rect.min), max: point_from_pos2(rect.max) }
}

pub fn to_vec2(point: Point) -> Vec2 {
    vec2(point.x as f32, point.y as f32)
}

pub fn to_pos2(point: Point) -> Pos2 {
    to_vec2(point).to_pos2()
}

//! Paints what is larger than its duct: air handlers, manifolds and cyclones, and the marks of sensors and shut gates.

use airsplit_model::drawing::labels::abridged;
use airsplit_model::network::{End, FittingKind, PartKind, SectionId, System};
use eframe::egui::{Align2, Color32, FontId, Pos2, Shape, Stroke, Vec2};

use super::scene::Scene;
use crate::app::canvas::conversions::to_vec2;

pub fn paint(scene: &Scene<'_>) {
    if !scene.is_detailed() {
        return;
    }
    let System { network, shared, .. } = scene.session.system();
    for &id in &scene.visible {
        let section = &network[id];
        if scene.placed(id).is_upright {
            continue;
        }
        if let Some(name) = &section.air_handler {
            paint_casing(scene, id, name);
        }
        if network.node(id, End::Far).is_plenum {
            let half = (scene.screen_width(id) * 0.9).max(9.0);
            paint_box(scene, id, (1.0, 1.0), half, scene.fill(id));
        }
        if section.has_sensor {
            paint_sensor(scene, id);
        }
        for fitting in &section.fittings {
            if matches!(fitting.kind, FittingKind::Part(part) if shared.catalogue[part].kind == PartKind::Cyclone) {
                let centre = scene.screen(scene.placed(id).at(fitting.position.0));
                let radius = (scene.screen_width(id) * 0.7).max(7.0);
                scene.painter.circle(centre, radius, scene.fill(id), outline(scene));
                scene.painter.circle_stroke(centre, radius * 0.4, outline(scene));
            }
        }
        if network.operation(id).is_shut {
            let centre = scene.screen(scene.placed(id).at(0.5));
            let across = to_vec2(scene.placed(id).heading.right()) * (scene.screen_width(id) / 2.0 + 5.0);
            scene.painter.line_segment([centre - across, centre + across], Stroke::new(4.0, scene.palette.ink));
        }
    }
}

fn outline(scene: &Scene<'_>) -> Stroke {
    Stroke::new(1.5, scene.palette.wall)
}

/// A box round a stretch of a duct, which reaches `margin` points from the duct's axis. It is square round a single
/// point.
fn paint_box(scene: &Scene<'_>, id: SectionId, (from, to): (f64, f64), margin: f32, fill: Color32) {
    let placed = scene.placed(id);
    let across = to_vec2(placed.heading.right()) * margin;
    let along = if from == to { to_vec2(placed.heading) * margin } else { Vec2::ZERO };
    let (start, end) = (scene.screen(placed.at(from)) - along, scene.screen(placed.at(to)) + along);
    let corners = vec![start - across, end - across, end + across, start + across];
    scene.painter.add(Shape::convex_polygon(corners, fill, outline(scene)));
}

/// How far an air handler's casing reaches from its duct's axis, in points.
pub fn casing_margin(scene: &Scene<'_>, id: SectionId) -> f32 {
    (scene.screen_width(id) / 2.0 + 6.0).max(0.45 * scene.view.scale as f32)
}

/// The side with a fan has the unit's name.
fn paint_casing(scene: &Scene<'_>, id: SectionId, name: &str) {
    if !scene.network().has_fan(id) {
        return;
    }
    let margin = casing_margin(scene, id);
    paint_box(scene, id, (0.0, 1.0), margin, scene.palette.ink.gamma_multiply(0.05));
    let above = scene.screen(scene.placed(id).at(0.5)) - Vec2::new(0.0, margin + 2.0);
    scene.painter.text(above, Align2::CENTER_BOTTOM, abridged(name), FontId::proportional(12.0), scene.palette.ink);
}

pub const SENSOR_RADIUS: f32 = 7.5;

/// Where a sensor's stalk leaves its duct, just before the far end, and where its ring is.
pub fn sensor_place(scene: &Scene<'_>, id: SectionId) -> [Pos2; 2] {
    let placed = scene.placed(id);
    let foot = scene.screen(placed.at(0.8));
    [foot, foot - to_vec2(placed.heading.right()) * (scene.screen_width(id) / 2.0 + 16.0)]
}

fn paint_sensor(scene: &Scene<'_>, id: SectionId) {
    let [foot, centre] = sensor_place(scene, id);
    scene.painter.line_segment([foot, centre], outline(scene));
    scene.painter.circle(centre, SENSOR_RADIUS, scene.palette.paper, outline(scene));
    scene.painter.text(centre, Align2::CENTER_CENTER, "P", FontId::proportional(10.0), scene.palette.ink);
}

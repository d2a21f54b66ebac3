//! Paints what is larger than its duct: air handlers, manifolds and cyclones, and the marks of sensors and shut gates.

use airsplit_model::network::{End, FittingKind, PartKind, SectionId, System};
use eframe::egui::{Align2, Color32, FontId, Shape, Stroke, Vec2};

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
                let radius = (scene.screen_width(id) * 1.3).max(9.0);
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

/// A box round a stretch of a duct, which reaches `margin` points from the duct's axis. It is square round a single point.
fn paint_box(scene: &Scene<'_>, id: SectionId, (from, to): (f64, f64), margin: f32, fill: Color32) {
    let placed = scene.placed(id);
    let across = to_vec2(placed.heading.right()) * margin;
    let along = if from == to { to_vec2(placed.heading) * margin } else { Vec2::ZERO };
    let (start, end) = (scene.screen(placed.at(from)) - along, scene.screen(placed.at(to)) + along);
    let corners = vec![start - across, end - across, end + across, start + across];
    scene.painter.add(Shape::convex_polygon(corners, fill, outline(scene)));
}

/// The side with a fan has the unit's name.
fn paint_casing(scene: &Scene<'_>, id: SectionId, name: &str) {
    if !scene.network().has_fan(id) {
        return;
    }
    let margin = (scene.screen_width(id) / 2.0 + 6.0).max(0.45 * scene.view.scale as f32);
    paint_box(scene, id, (0.0, 1.0), margin, scene.palette.ink.gamma_multiply(0.05));
    let corner = scene.screen(scene.placed(id).at(0.0)).min(scene.screen(scene.placed(id).at(1.0)))
        + Vec2::new(4.0, 2.0 - margin);
    scene.painter.text(corner, Align2::LEFT_TOP, name, FontId::proportional(11.0), scene.palette.ink);
}

/// A ring with a P, on a stalk just before the duct's far end.
fn paint_sensor(scene: &Scene<'_>, id: SectionId) {
    let placed = scene.placed(id);
    let foot = scene.screen(placed.at(0.8));
    let centre = foot - to_vec2(placed.heading.right()) * (scene.screen_width(id) / 2.0 + 16.0);
    scene.painter.line_segment([foot, centre], outline(scene));
    scene.painter.circle(centre, 7.5, scene.palette.paper, outline(scene));
    scene.painter.text(centre, Align2::CENTER_CENTER, "P", FontId::proportional(10.0), scene.palette.ink);
}

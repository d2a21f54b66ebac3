//! Paints what is in the ducts: fittings, controls, terminals and fans.

use airsplit_model::network::{End, Fitting, FittingKind, PartKind, Point, Section, SectionId};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::tee::Direction;
use eframe::egui::{Color32, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2};

use super::ends::{FanSymbol, Mouth};
use super::paint::Scene;
use super::view::vector;
use crate::app::state::seen::Seen;
use crate::app::widgets::theme::ACCENT;

/// Lines across the duct: broken for an orifice, several for a straightener, and a box for a rated part.
fn fitting(scene: &Scene<'_>, id: SectionId, fitting: &Fitting) {
    let placed = scene.placed(id);
    let (across, along) = (vector(placed.heading.right()) * scene.thickness(id) / 2.0, vector(placed.heading) * 3.0);
    let stroke = Stroke::new(1.0, scene.palette.ink.gamma_multiply(0.6));
    let inset = (4.0 / (placed.length() * scene.view.scale)).min(0.5);
    let at = scene.screen(placed.at(fitting.position.0.min(1.0 - inset)));
    let point = |side: f32, ahead: f32| at + across * side + along * ahead;
    let sides = |half: f32| [-half, half].map(|ahead| [point(-1.0, ahead), point(1.0, ahead)]);
    let boxed = |inside: &[[Pos2; 2]]| [&sides(2.0), inside].concat();
    let splitters = || boxed(&[-0.5, 0.0, 0.5].map(|side| [point(side, -2.0), point(side, 2.0)]));
    let lines = match fitting.kind {
        FittingKind::Silencer(_) => splitters(),
        FittingKind::Orifice(_) => vec![[point(-1.0, 0.0), point(-0.4, 0.0)], [point(0.4, 0.0), point(1.0, 0.0)]],
        FittingKind::Straightener(_) => {
            [-0.66, -0.33, 0.0, 0.33, 0.66].map(|side| [point(side, -4.0), point(side, 1.0)]).to_vec()
        }
        FittingKind::Rated(_) => sides(0.6).to_vec(),
        FittingKind::Part(part) => match scene.session.system().shared.catalogue[part].kind {
            PartKind::Filter => boxed(&[[point(-1.0, -2.0), point(0.0, 2.0)], [point(0.0, 2.0), point(1.0, -2.0)]]),
            PartKind::Coil => boxed(&[[point(-1.0, -2.0), point(1.0, 2.0)], [point(-1.0, 2.0), point(1.0, -2.0)]]),
            PartKind::Silencer => splitters(),
            _ => boxed(&[[point(-1.0, -2.0), point(1.0, 2.0)]]),
        },
        FittingKind::Regulator(_) => {
            scene.painter.circle_stroke(at, across.length().min(5.0), stroke);
            sides(2.0).to_vec()
        }
        FittingKind::Elbow(_) => {
            scene.painter.circle_stroke(at, (across.length() * 0.5).min(5.0), stroke);
            return;
        }
        FittingKind::SizeChange { .. } | FittingKind::Own(_) => vec![[point(-1.0, 0.0), point(1.0, 0.0)]],
    };
    scene.painter.extend(lines.into_iter().map(|line| Shape::line_segment(line, stroke)));
}

fn controls(scene: &Scene<'_>, id: SectionId, section: &Section) {
    let stroke = Stroke::new((scene.thickness(id) / 7.0).clamp(1.2, 3.0), scene.palette.ink);
    if let Some((separator, plate)) = section.inlet.separator.zip(scene.plate(id)) {
        scene.painter.line_segment([scene.screen(plate.hinge), scene.screen(plate.tip(separator.gate))], stroke);
        scene.painter.circle_filled(scene.screen(plate.hinge), stroke.width * 1.2, stroke.color);
    }
    let Some(damper) = section.damper else { return };
    let (spindle, [_, tip]) = (scene.screen(scene.placed(id).spindle()), scene.placed(id).blade(damper.angle));
    let blade = |centre: Pos2, half: Vec2| {
        scene.painter.line_segment([centre - half, centre + half], stroke);
        scene.painter.circle_filled(centre, stroke.width * 1.2, stroke.color);
    };
    let half = scene.screen(tip) - spindle;
    if damper.blades == Blades::Opposed {
        let side = vector(scene.placed(id).heading.right());
        let aside = side * scene.thickness(id) / 4.0;
        blade(spindle + aside, half / 2.0);
        blade(spindle - aside, (half - side * 2.0 * half.dot(side)) / 2.0);
    } else {
        blade(spindle, half);
    }
}

/// A flared cap on the open end.
fn terminal(scene: &Scene<'_>, id: SectionId, mouth: Mouth) {
    let (at, outward, half) = (scene.screen(mouth.at), vector(mouth.outward), scene.thickness(id) / 2.0 + 1.0);
    let (across, face) = (outward.rot90(), at + outward * 4.0);
    let corners =
        vec![at - across * half, face - across * (half + 4.0), face + across * (half + 4.0), at + across * half];
    scene.painter.add(Shape::convex_polygon(corners, scene.palette.wall, Stroke::NONE));
}

/// A square, with both diagonals for supply and one for extract.
pub fn plan_terminal(scene: &Scene<'_>, at: Point, direction: Direction, fill: Color32, ink: Color32) {
    let square = Rect::from_center_size(
        scene.screen(at),
        Vec2::splat((2.0 * scene.view.terminal_radius() * scene.view.scale) as f32),
    );
    scene.painter.rect(square, 0.0, fill, (1.3, ink), StrokeKind::Middle);
    scene.painter.line_segment([square.left_bottom(), square.right_top()], (1.0, ink));
    if direction == Direction::Supply {
        scene.painter.line_segment([square.left_top(), square.right_bottom()], (1.0, ink));
    }
}

/// A circle, with an arrow to the level that it leads to.
fn riser(scene: &Scene<'_>, id: SectionId) {
    let (system, centre) = (scene.session.system(), scene.screen(scene.placed(id).node(End::Far)));
    let (other, radius) = (
        if system.network.node(id, End::Far).level == scene.session.level() { End::Near } else { End::Far },
        (0.6 * scene.thickness(id)).max(8.0),
    );
    let tip =
        Vec2::new(0.0, if system.height(id, other) > system.height(id, other.other()) { -0.75 } else { 0.75 } * radius);
    scene.painter.circle_stroke(centre, radius, (1.5, scene.palette.ink));
    scene.painter.add(Shape::convex_polygon(
        vec![centre + tip, centre + tip * 0.1 + tip.rot90() * 0.6, centre + tip * 0.1 - tip.rot90() * 0.6],
        scene.palette.ink,
        Stroke::NONE,
    ));
}

/// A circle round a triangle that points the way the fan blows.
pub fn fan(scene: &Scene<'_>, seen: Seen<'_>, FanSymbol { section, centre, radius }: FanSymbol, ink: Color32) {
    let stroke = Stroke::new(1.5, ink);
    let ahead = vector(seen.placed(section).heading * seen.system.network.direction(section).outward()) * radius;
    scene.painter.circle(centre, radius, scene.palette.paper, stroke);
    let (back, aside) = (centre - ahead * 0.5, ahead.rot90() * 0.86);
    scene.painter.add(Shape::convex_polygon(
        vec![centre + ahead, back - aside, back + aside],
        scene.palette.duct,
        stroke,
    ));
}

pub fn paint(scene: &Scene<'_>) {
    let (seen, network) = (scene.session.seen(), &scene.session.system().network);
    let ink =
        |id: SectionId| if scene.session.selection().contains(&id) { scene.palette.ink } else { scene.palette.wall };
    for &id in scene.visible.iter().filter(|_| scene.is_detailed()) {
        let (section, has_symbol) = (&network[id], seen.has_symbol(id));
        if scene.thickness(id) >= 2.0 && !scene.placed(id).is_upright {
            section.fittings.iter().for_each(|it| fitting(scene, id, it));
            controls(scene, id, section);
            if let Some(mouth) = section.outlet.terminal.filter(|_| !has_symbol).and_then(|_| Mouth::open(seen, id)) {
                terminal(scene, id, mouth);
            }
        }
        if has_symbol {
            let is_selected = scene.session.selection().contains(&id);
            let fill = if is_selected && scene.session.live.results().is_none() {
                scene.palette.paper.lerp_to_gamma(ACCENT, 0.3)
            } else {
                scene.fill(id)
            };
            plan_terminal(
                scene,
                scene.placed(id).node(End::Far),
                network.direction(id),
                fill,
                scene.palette.ink.gamma_multiply(if is_selected { 1.0 } else { 0.7 }),
            );
        }
    }
    let is_riser = |&&id: &&SectionId| scene.placed(id).is_upright && network.is_riser(id);
    scene.visible.iter().filter(is_riser).for_each(|&id| riser(scene, id));
    FanSymbol::all(seen, &scene.view).for_each(|symbol| fan(scene, seen, symbol, ink(symbol.section)));
}

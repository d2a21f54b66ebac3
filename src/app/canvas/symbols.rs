//! Paints what is in the ducts: fittings, controls, terminals and fans.

use eframe::egui::{Pos2, Shape, Stroke, Vec2};

use super::ends::{FanSymbol, Mouth};
use super::paint::Scene;
use super::view::vector;
use crate::network::{Fitting, FittingKind, PartKind, Section, SectionId};
use crate::physics::damper::Blades;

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
    let lines: Vec<[Pos2; 2]> = match fitting.kind {
        FittingKind::Orifice(_) => vec![[point(-1.0, 0.0), point(-0.4, 0.0)], [point(0.4, 0.0), point(1.0, 0.0)]],
        FittingKind::Straightener(_) => {
            [-0.66, -0.33, 0.0, 0.33, 0.66].map(|side| [point(side, -4.0), point(side, 1.0)]).to_vec()
        }
        FittingKind::Rated(_) => sides(0.6).to_vec(),
        FittingKind::Part(part) => match scene.session.system().shared.catalogue[part].kind {
            PartKind::Filter => boxed(&[[point(-1.0, -2.0), point(0.0, 2.0)], [point(0.0, 2.0), point(1.0, -2.0)]]),
            PartKind::Coil => boxed(&[[point(-1.0, -2.0), point(1.0, 2.0)], [point(-1.0, 2.0), point(1.0, -2.0)]]),
            PartKind::Silencer => boxed(&[-0.5, 0.0, 0.5].map(|side| [point(side, -2.0), point(side, 2.0)])),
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

/// A circle round a triangle that points the way the fan blows.
fn fan(scene: &Scene<'_>, FanSymbol { section, centre, radius }: FanSymbol) {
    let is_selected = scene.session.selection().contains(&section);
    let stroke = Stroke::new(1.5, if is_selected { scene.palette.ink } else { scene.palette.wall });
    let outward = scene.session.system().network.direction(section).outward();
    let ahead = vector(scene.placed(section).heading * outward) * radius;
    scene.painter.circle(centre, radius, scene.palette.paper, stroke);
    let (back, aside) = (centre - ahead * 0.5, ahead.rot90() * 0.86);
    scene.painter.add(Shape::convex_polygon(
        vec![centre + ahead, back - aside, back + aside],
        scene.palette.duct,
        stroke,
    ));
}

pub fn paint(scene: &Scene<'_>) {
    for &id in scene.visible.iter().filter(|&&id| scene.is_detailed() && scene.thickness(id) >= 2.0) {
        let section = &scene.session.system().network[id];
        section.fittings.iter().for_each(|it| fitting(scene, id, it));
        controls(scene, id, section);
        if let Some(mouth) = section.outlet.terminal.and_then(|_| Mouth::open(scene.session, id)) {
            terminal(scene, id, mouth);
        }
    }
    FanSymbol::all(scene.session, &scene.view).for_each(|symbol| fan(scene, symbol));
}

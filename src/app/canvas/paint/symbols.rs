//! Paints what is in the ducts: fittings, controls, terminals, risers and fans.

use airsplit_model::network::{Damper, End, Fitting, FittingKind, PartKind, Point, SectionId};
use airsplit_model::physics::damper::Blades;
use airsplit_model::physics::restrictor;
use airsplit_model::physics::tee::Direction;
use eframe::egui::{Color32, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2};

use super::equipment;
use super::scene::Scene;
use crate::app::canvas::conversions::to_vec2;
use crate::app::canvas::duct_ends::{DrawnEnd, FanSymbol};
use crate::app::state::shown_system::ShownSystem;
use crate::app::widgets::theme::ACCENT;

/// Nothing is painted inside a duct that is narrower than this many points.
const NARROWEST_WITH_SYMBOLS: f32 = 2.0;

pub fn paint(scene: &Scene<'_>) {
    let shown = scene.session.shown_system();
    if scene.is_detailed() {
        for &id in &scene.visible {
            if scene.screen_width(id) >= NARROWEST_WITH_SYMBOLS && !scene.placed(id).is_upright {
                paint_contents(scene, id);
            }
            if shown.has_symbol(id) {
                paint_own_plan_terminal(scene, id);
            }
        }
    }

    for &id in &scene.visible {
        if scene.placed(id).is_upright && scene.network().is_riser(id) {
            paint_riser(scene, id);
        }
    }

    equipment::paint(scene);
    for fan in FanSymbol::all(shown, &scene.view) {
        let is_selected = scene.session.selection().contains(&fan.section);
        paint_fan(scene, shown, fan, if is_selected { scene.palette.ink } else { scene.palette.wall });
    }
}

fn paint_contents(scene: &Scene<'_>, id: SectionId) {
    let shown = scene.session.shown_system();
    let section = &scene.network()[id];
    for fitting in &section.fittings {
        paint_fitting(scene, id, fitting);
    }

    let stroke = Stroke::new((scene.screen_width(id) / 7.0).clamp(1.2, 3.0), scene.palette.ink);
    if let Some(separator) = section.inlet.separator
        && let Some(plate) = scene.plate(id)
    {
        let hinge = scene.screen(plate.hinge);
        paint_hinged_line(scene, [hinge, scene.screen(plate.tip(separator.gate))], hinge, stroke);
    }
    if let Some(damper) = section.damper {
        paint_damper(scene, id, damper, stroke);
    }

    if section.outlet.terminal.is_some()
        && !shown.has_symbol(id)
        && let Some(end) = DrawnEnd::open(shown, id)
    {
        paint_terminal_cap(scene, id, end);
    }
}

/// The ends of a line in a fitting's symbol. Each end is `(across, along)`. Across the duct, -1 and 1 are the walls.
/// Along the duct, the unit is [`SYMBOL_UNIT`].
type SymbolLine = [(f32, f32); 2];

/// In points.
const SYMBOL_UNIT: f32 = 3.0;

const BOX_ENDS: &[SymbolLine] = &[[(-1.0, -2.0), (1.0, -2.0)], [(-1.0, 2.0), (1.0, 2.0)]];
const SPLITTERS: &[SymbolLine] = &[[(-0.5, -2.0), (-0.5, 2.0)], [(0.0, -2.0), (0.0, 2.0)], [(0.5, -2.0), (0.5, 2.0)]];
const CHEVRON: &[SymbolLine] = &[[(-1.0, -2.0), (0.0, 2.0)], [(0.0, 2.0), (1.0, -2.0)]];
const CROSS: &[SymbolLine] = &[[(-1.0, -2.0), (1.0, 2.0)], [(-1.0, 2.0), (1.0, -2.0)]];
const DIAGONAL: &[SymbolLine] = &[[(-1.0, -2.0), (1.0, 2.0)]];
const SINGLE_LINE: &[SymbolLine] = &[[(-1.0, 0.0), (1.0, 0.0)]];
const DOUBLE_LINE: &[SymbolLine] = &[[(-1.0, -0.6), (1.0, -0.6)], [(-1.0, 0.6), (1.0, 0.6)]];
const BROKEN_LINE: &[SymbolLine] = &[[(-1.0, 0.0), (-0.4, 0.0)], [(0.4, 0.0), (1.0, 0.0)]];
const VANES: &[SymbolLine] = &[
    [(-0.66, -4.0), (-0.66, 1.0)],
    [(-0.33, -4.0), (-0.33, 1.0)],
    [(0.0, -4.0), (0.0, 1.0)],
    [(0.33, -4.0), (0.33, 1.0)],
    [(0.66, -4.0), (0.66, 1.0)],
];

/// What is drawn inside the box of a part from the catalogue.
fn part_lines(kind: PartKind) -> &'static [SymbolLine] {
    match kind {
        PartKind::Filter => CHEVRON,
        PartKind::Coil | PartKind::HeatRecovery => CROSS,
        PartKind::BlastGate => BROKEN_LINE,
        PartKind::Silencer => SPLITTERS,
        PartKind::Diffuser
        | PartKind::Grille
        | PartKind::Valve
        | PartKind::Louvre
        | PartKind::FireDamper
        | PartKind::Hood
        | PartKind::Cyclone
        | PartKind::BackdraughtDamper
        | PartKind::Other => DIAGONAL,
    }
}

fn paint_fitting(scene: &Scene<'_>, id: SectionId, fitting: &Fitting) {
    let placed = scene.placed(id);
    let half_width = scene.screen_width(id) / 2.0;
    let stroke = Stroke::new(1.0, scene.palette.ink.gamma_multiply(0.6));

    // A fitting at the very end is drawn four points inside its duct.
    let inset = (4.0 / (placed.length() * scene.view.scale)).min(0.5);
    let centre = scene.screen(placed.at(fitting.position.0.min(1.0 - inset)));

    let lines = match fitting.kind {
        FittingKind::Silencer(_) => [BOX_ENDS, SPLITTERS].concat(),
        FittingKind::Part(part) => [BOX_ENDS, part_lines(scene.session.system().shared.catalogue[part].kind)].concat(),
        FittingKind::Orifice(_) => BROKEN_LINE.to_vec(),
        FittingKind::Straightener(_) => VANES.to_vec(),
        FittingKind::Rated(_) => DOUBLE_LINE.to_vec(),
        FittingKind::SizeChange { .. } | FittingKind::Own(_) => SINGLE_LINE.to_vec(),
        FittingKind::Regulator(_) => {
            scene.painter.circle_stroke(centre, half_width.min(5.0), stroke);
            BOX_ENDS.to_vec()
        }
        FittingKind::Elbow(_) => {
            scene.painter.circle_stroke(centre, (half_width / 2.0).min(5.0), stroke);
            Vec::new()
        }
    };

    let across_step = to_vec2(placed.heading.right()) * half_width;
    let along_step = to_vec2(placed.heading) * SYMBOL_UNIT;
    for line in lines {
        let ends = line.map(|(across, along)| centre + across_step * across + along_step * along);
        scene.painter.line_segment(ends, stroke);
    }
}

/// Paints a plate or a blade, with a dot on the axis that it turns about.
fn paint_hinged_line(scene: &Scene<'_>, ends: [Pos2; 2], axis: Pos2, stroke: Stroke) {
    scene.painter.line_segment(ends, stroke);
    scene.painter.circle_filled(axis, stroke.width * 1.2, stroke.color);
}

fn paint_damper(scene: &Scene<'_>, id: SectionId, damper: Damper, stroke: Stroke) {
    let placed = scene.placed(id);
    let spindle = scene.screen(placed.spindle());
    if damper.blades == Blades::Rings {
        let to_wall = to_vec2(placed.heading.right()) * (scene.screen_width(id) / 2.0 + 2.0);
        let bore = restrictor::bore(damper.angle) as f32;
        for side in [to_wall, -to_wall] {
            scene.painter.line_segment([spindle + side * bore.min(0.8), spindle + side], stroke);
        }
        return;
    }
    let [_, tip] = placed.blade(damper.angle);
    let to_tip = scene.screen(tip) - spindle;
    if damper.blades != Blades::Opposed {
        paint_hinged_line(scene, [spindle - to_tip, spindle + to_tip], spindle, stroke);
        return;
    }

    // Opposed blades are two blades of half the length, each the mirror image of the other.
    let right = to_vec2(placed.heading.right());
    let aside = right * scene.screen_width(id) / 4.0;
    let to_mirrored_tip = to_tip - right * 2.0 * to_tip.dot(right);
    for (axis, half_blade) in [(spindle + aside, to_tip / 2.0), (spindle - aside, to_mirrored_tip / 2.0)] {
        paint_hinged_line(scene, [axis - half_blade, axis + half_blade], axis, stroke);
    }
}

/// In a schematic a terminal is a flared cap on the open end.
fn paint_terminal_cap(scene: &Scene<'_>, id: SectionId, end: DrawnEnd) {
    let outward = to_vec2(end.outward);
    let neck = scene.screen(end.at);
    let face = neck + outward * 4.0;

    let half_width = scene.screen_width(id) / 2.0 + 1.0;
    let half_neck = outward.rot90() * half_width;
    let half_face = outward.rot90() * (half_width + 4.0);
    let corners = vec![neck - half_neck, face - half_face, face + half_face, neck + half_neck];
    scene.painter.add(Shape::convex_polygon(corners, scene.palette.wall, Stroke::NONE));
}

fn paint_own_plan_terminal(scene: &Scene<'_>, id: SectionId) {
    let is_selected = scene.session.selection().contains(&id);
    // Until there are results, the fill is free to show the selection.
    let fill = if is_selected && scene.session.live.results().is_none() {
        scene.palette.paper.lerp_to_gamma(ACCENT, 0.3)
    } else {
        scene.fill(id)
    };
    let ink = scene.palette.ink.gamma_multiply(if is_selected { 1.0 } else { 0.7 });
    paint_plan_terminal(scene, scene.placed(id).node(End::Far), scene.network().direction(id), fill, ink);
}

/// On a plan a terminal is a square, with both diagonals for supply and one for extract.
pub fn paint_plan_terminal(scene: &Scene<'_>, at: Point, direction: Direction, fill: Color32, ink: Color32) {
    let side = scene.view.screen_length(2.0 * scene.view.terminal_radius());
    let square = Rect::from_center_size(scene.screen(at), Vec2::splat(side));

    scene.painter.rect(square, 0.0, fill, (1.3, ink), StrokeKind::Middle);
    scene.painter.line_segment([square.left_bottom(), square.right_top()], (1.0, ink));
    if direction == Direction::Supply {
        scene.painter.line_segment([square.left_top(), square.right_bottom()], (1.0, ink));
    }
}

/// A riser is a circle, with an arrow that points up or down to the level at its other end.
fn paint_riser(scene: &Scene<'_>, id: SectionId) {
    let system = scene.session.system();
    let centre = scene.screen(scene.placed(id).node(End::Far));
    let radius = (0.6 * scene.screen_width(id)).max(8.0);
    scene.painter.circle_stroke(centre, radius, (1.5, scene.palette.ink));

    let end_here = if system.network.node(id, End::Far).level == scene.session.level() { End::Far } else { End::Near };
    let leads_up = system.height(id, end_here.other()) > system.height(id, end_here);
    let to_tip = if leads_up { Vec2::UP } else { Vec2::DOWN } * (0.75 * radius);
    let base = centre + to_tip * 0.1;
    let aside = to_tip.rot90() * 0.6;
    let corners = vec![centre + to_tip, base + aside, base - aside];
    scene.painter.add(Shape::convex_polygon(corners, scene.palette.ink, Stroke::NONE));
}

/// A fan is a circle round a triangle that points the way the fan blows.
pub fn paint_fan(scene: &Scene<'_>, shown: ShownSystem<'_>, fan: FanSymbol, ink: Color32) {
    let FanSymbol { section, centre, radius } = fan;
    let stroke = Stroke::new(1.5, ink);
    scene.painter.circle(centre, radius, scene.palette.paper, stroke);

    let ahead = to_vec2(shown.placed(section).heading * shown.system.network.direction(section).outward()) * radius;
    let base = centre - ahead * 0.5;
    let aside = ahead.rot90() * 0.86;
    let corners = vec![centre + ahead, base - aside, base + aside];
    scene.painter.add(Shape::convex_polygon(corners, scene.palette.duct, stroke));
}

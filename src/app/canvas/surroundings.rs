//! What a plan shows round the active system: the level below, the rooms, and the other systems.

use airsplit_engine::study::standing;
use airsplit_model::network::{End, SectionId};
use airsplit_model::physics::tee::Direction;
use airsplit_report::Colour;
use eframe::egui::{Color32, Pos2, Shape, Stroke};

use super::colouring::standing_fill;
use super::ends::FanSymbol;
use super::paint::{DETAILED, Scene};
use super::symbols;
use crate::app::edits::edit::Subject;
use crate::app::state::seen::Seen;
use crate::app::widgets::theme;
use crate::app::widgets::theme::ACCENT;

fn in_sight(scene: &Scene<'_>, seen: Seen<'_>) -> Vec<SectionId> {
    seen.ducts_within(scene.view.world_bounds(scene.view.frame.expand(20.0))).collect()
}

fn level_below(scene: &Scene<'_>) {
    let session = scene.session;
    let Some(below) = session.level().and_then(|level| session.project().shared().level_beside(level, -1)) else {
        return;
    };
    for seen in session.all_seen().map(|seen| Seen { level: Some(below), ..seen }) {
        let ducts = in_sight(scene, seen);
        scene.strips_of(seen, &ducts, 0.5, |_| scene.palette.paper.lerp_to_gamma(scene.palette.wall, 0.18));
    }
}

fn is_convex(corners: &[Pos2]) -> bool {
    let side = |at: usize| corners[(at + 1) % corners.len()] - corners[at % corners.len()];
    let turns = || (0..corners.len()).map(|at| side(at).rot90().dot(side(at + 1)));
    turns().all(|turn| turn >= -0.01) || turns().all(|turn| turn <= 0.01)
}

fn rooms(scene: &Scene<'_>) {
    let session = scene.session;
    for (id, room) in session.rooms_shown() {
        let corners: Vec<Pos2> = room.outline.iter().map(|&corner| scene.screen(corner)).collect();
        if let Some((_, loudness)) = scene.scale.noise().and_then(|map| map.of_room(id)) {
            let colour = theme::solid(loudness.colour());
            // Only a convex shape can be filled.
            scene.painter.extend(
                is_convex(&corners)
                    .then(|| Shape::convex_polygon(corners.clone(), colour.gamma_multiply(0.12), Stroke::NONE)),
            );
            scene.painter.add(Shape::closed_line(corners.clone(), Stroke::new(4.0, colour.gamma_multiply(0.6))));
        }
        if session.place() == Some(Subject::Room(id)) {
            scene.painter.add(Shape::closed_line(corners.clone(), Stroke::new(2.5, ACCENT)));
            scene.painter.extend(corners.into_iter().map(|corner| Shape::circle_filled(corner, 4.5, ACCENT)));
        } else {
            scene
                .painter
                .add(Shape::closed_line(corners, Stroke::new(1.5, theme::solid(Colour::BROWN).gamma_multiply(0.7))));
        }
    }
}

/// Of a system that is not the active one.
pub fn tint(kind: Direction) -> Color32 {
    theme::solid(if kind == Direction::Supply { Colour::BLUE } else { Colour::PURPLE })
}

fn neighbour(scene: &Scene<'_>, seen: Seen<'_>) {
    let (ducts, network, paper) = (in_sight(scene, seen), &seen.system.network, scene.palette.paper);
    let own = network.root().map_or(ACCENT, |root| tint(network.direction(root)));
    let [wall, inside] = if scene.ui.visuals().dark_mode { [0.9, 0.3] } else { [0.55, 0.12] }
        .map(|share| paper.lerp_to_gamma(own, share));
    scene.strips_of(seen, &ducts, 1.0, |_| wall);
    if ducts.len() > DETAILED {
        return;
    }
    scene.strips_of(seen, &ducts, 0.0, |_| inside);
    for &id in ducts.iter().filter(|&&id| seen.has_symbol(id)) {
        let judged = seen.live.results().map(|solved| standing(solved, id, seen.system.shared.tolerance));
        let fill = match scene.scale.noise() {
            Some(map) => map.of_end(seen.id, id).map_or(inside, |end| end.loudness.fill(&scene.palette)),
            None => judged.map_or(inside, |standing| standing_fill(standing, &scene.palette)),
        };
        symbols::plan_terminal(scene, seen.placed(id).node(End::Far), network.direction(id), fill, wall);
    }
    FanSymbol::all(seen, &scene.view).for_each(|fan| symbols::fan(scene, seen, fan, wall));
}

pub fn paint(scene: &Scene<'_>) {
    if scene.session.is_on_plan() {
        level_below(scene);
        rooms(scene);
        scene.session.neighbours().for_each(|seen| neighbour(scene, seen));
    }
}

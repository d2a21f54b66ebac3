//! The isometric view: every level at once, to look at and to select in.

use airsplit_engine::study::{percent, standing};
use airsplit_model::drawing::Isometric;
use airsplit_model::drawing::labels::{AROUND, Room, abridged};
use airsplit_model::network::{Point, SectionId};
use airsplit_report::{Colour, Type};
use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Ui, Vec2};

use super::colouring::standing_fill;
use super::surroundings::tint;
use super::view::{View, bounds, point, vector};
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::Subject;
use crate::app::state::seen::Seen;
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::Palette;

/// Of a system's ducts. With more, its terminals are not marked.
const MOST_LABELLED: usize = 2000;
const TEXT: f32 = 10.5;
const MARGIN: Vec2 = Vec2::new(70.0, 30.0);
/// In points.
const REACH: f32 = 7.0;

#[derive(Default)]
pub struct Overview {
    pub view: View,
    /// With the revision that it was made for.
    projection: Option<(u64, Option<Isometric>)>,
}

struct Painting<'a> {
    ui: &'a Ui,
    painter: Painter,
    palette: Palette,
    view: View,
    projection: &'a Isometric,
    labels: Vec<(Pos2, String, Color32)>,
}

fn distance(position: Pos2, line: [Pos2; 2]) -> f32 {
    let [position, from, to] = [position, line[0], line[1]].map(|it| point(it.to_vec2()));
    (position - position.nearest_between(from, to)).length() as f32
}

impl Painting<'_> {
    fn line(&self, seen: Seen<'_>, id: SectionId) -> [Pos2; 2] {
        self.projection.line(seen.system, id).map(|end| self.view.screen_from_world(end))
    }

    fn floors(&mut self, session: &Session) {
        for &(level, corners) in &self.projection.floors {
            let (corners, level) =
                (corners.map(|it| self.view.screen_from_world(it)), &session.project().shared().levels[level]);
            self.painter.add(Shape::convex_polygon(
                corners.to_vec(),
                self.palette.grid,
                Stroke::new(1.0, self.palette.duct),
            ));
            self.labels.push((
                corners[3],
                format!("{}, {}", abridged(&level.name), session.units.show_typed(level.height)),
                self.palette.faint,
            ));
        }
    }

    fn system(&mut self, seen: Seen<'_>, selection: &[SectionId]) {
        let (network, is_detailed) = (&seen.system.network, seen.live.order.len() <= MOST_LABELLED);
        let width = |id: SectionId| ((seen.placed(id).width * self.view.scale * 0.5) as f32).clamp(1.2, 10.0);
        self.painter.extend(
            selection
                .iter()
                .map(|&id| Shape::line_segment(self.line(seen, id), Stroke::new(width(id) + 5.0, self.palette.ink))),
        );
        self.painter.extend(
            seen.live.order.iter().map(|&id| {
                Shape::line_segment(self.line(seen, id), Stroke::new(width(id), tint(network.direction(id))))
            }),
        );
        for &id in &seen.live.fans {
            let [from, to] = self.line(seen, id);
            let at = from.lerp(to, network[id].fan.as_ref().map_or(0.0, |fan| fan.position.0 as f32));
            self.painter.circle(at, 6.0, self.palette.paper, Stroke::new(2.0, tint(network.direction(id))));
            self.labels.push((at, "Fan".to_owned(), self.palette.ink));
        }
        for &id in seen.live.outlets.iter().filter(|_| is_detailed) {
            let (at, name) = (self.line(seen, id)[1], abridged(&network[id].name));
            let judged = seen
                .live
                .results()
                .map(|solved| (standing(solved, id, seen.system.shared.tolerance), solved.deviation(id)));
            let fill = judged.map_or(self.palette.paper, |(standing, _)| standing_fill(standing, &self.palette));
            self.painter.rect(
                Rect::from_center_size(at, Vec2::splat(7.0)),
                0.0,
                fill,
                (1.0, self.palette.wall),
                StrokeKind::Middle,
            );
            self.labels.push(match judged {
                Some((standing, Some(deviation))) => {
                    (at, format!("{name} {}", percent(deviation)), theme::text_colour(self.ui, Colour::of(standing)))
                }
                _ => (at, name, self.palette.ink),
            });
        }
    }

    fn label(&self, all: &[Seen<'_>]) {
        let mut room = Room::new(bounds(self.view.frame));
        for &seen in all.iter().filter(|seen| seen.live.order.len() <= MOST_LABELLED) {
            for [from, to] in seen.live.order.iter().map(|&id| self.line(seen, id).map(|end| point(end.to_vec2()))) {
                room.take_line(from, to, 1.0);
            }
        }
        for (at, text, colour) in &self.labels {
            let size = Point::new(Type::regular(f64::from(TEXT)).width(text) + 6.0, f64::from(TEXT) + 3.0);
            if let Some(found) =
                [7.0, 16.0].into_iter().find_map(|gap| room.place(point(at.to_vec2()), &AROUND, gap, size))
            {
                self.painter.text(
                    vector(found.centre()).to_pos2(),
                    Align2::CENTER_CENTER,
                    text,
                    FontId::proportional(TEXT),
                    *colour,
                );
            }
        }
    }
}

impl Overview {
    /// What its heights are drawn to.
    pub fn key(&self) -> Option<String> {
        Some(self.projection.as_ref()?.1.as_ref()?.key())
    }

    pub fn show(&mut self, ui: &Ui, response: &Response, session: &Session, actions: &mut Actions) {
        let all: Vec<Seen<'_>> = session.neighbours().chain([session.seen()]).collect();
        self.projection.take_if(|(revision, _)| *revision != session.drawing_revision());
        let made =
            || (session.drawing_revision(), Isometric::of(&all.iter().map(|seen| seen.system).collect::<Vec<_>>()));
        let (painter, palette) = (ui.painter_at(response.rect), Palette::of(ui));
        painter.rect_filled(response.rect, 0.0, palette.paper);
        let (_, Some(projection)) = self.projection.get_or_insert_with(made) else { return };
        self.view.frame = response.rect;
        self.view.follow(Some(projection.bounds), MARGIN);
        self.view.steer(ui, response, true);
        let mut painting = Painting { ui, painter, palette, view: self.view, projection, labels: Vec::new() };
        painting.floors(session);
        for &seen in &all {
            painting.system(seen, if seen.id == session.active() { session.selection() } else { &[] });
        }
        painting.label(&all);
        let Some(position) = response.interact_pointer_pos().filter(|_| response.clicked()) else { return };
        let ducts = all.iter().flat_map(|&seen| seen.live.order.iter().map(move |&id| (seen, id)));
        let near = ducts
            .map(|(seen, id)| (seen.id, id, distance(position, painting.line(seen, id))))
            .filter(|it| it.2 <= REACH);
        match near.min_by(|a, b| a.2.total_cmp(&b.2)) {
            Some((system, id, _)) => [Subject::System(system), Subject::Section(id)]
                .into_iter()
                .for_each(|it| actions.push(Action::TurnTo(it))),
            None => actions.push(Action::SelectNone),
        }
    }
}

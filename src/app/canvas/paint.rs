//! Paints the ducts. What is off screen is skipped, and what is tiny is simplified.

use airsplit_model::drawing::{Placed, Plate};
use airsplit_model::network::{Point, SectionId};
use airsplit_report::Colour;
use eframe::egui::{Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use super::colouring::Scale;
use super::view::{View, vector};
use crate::app::canvas::display::Display;
use crate::app::edits::edit::Subject;
use crate::app::state::seen::Seen;
use crate::app::state::session::Session;
use crate::app::widgets::theme;
use crate::app::widgets::theme::{ACCENT, AMBER, Palette};

/// Beyond this many ducts in sight, they are plain strips with nothing in them.
pub const DETAILED: usize = 500;

pub struct Scene<'a> {
    pub ui: &'a Ui,
    pub painter: Painter,
    pub session: &'a Session,
    pub view: View,
    pub display: Display,
    pub palette: Palette,
    pub scale: &'a Scale,
    /// In walking order.
    pub visible: Vec<SectionId>,
}

impl<'a> Scene<'a> {
    pub fn new(ui: &'a Ui, session: &'a Session, view: View, display: Display, scale: &'a Scale) -> Self {
        let visible = view.ducts_in_sight(session.seen());
        Self {
            ui,
            painter: ui.painter_at(view.frame),
            session,
            view,
            display,
            palette: Palette::of(ui),
            scale,
            visible,
        }
    }

    pub fn placed(&self, id: SectionId) -> &Placed {
        self.session.live.layout.get(id)
    }

    pub fn screen(&self, world: Point) -> Pos2 {
        self.view.screen_from_world(world)
    }

    /// A duct's width on the screen.
    pub fn thickness(&self, id: SectionId) -> f32 {
        (self.placed(id).width * self.view.scale) as f32
    }

    pub fn is_detailed(&self) -> bool {
        self.visible.len() <= DETAILED
    }

    pub fn plate(&self, branch: SectionId) -> Option<Plate> {
        self.session.live.layout.plate(self.session.system(), branch)
    }

    /// A few words beside the pointer.
    pub fn say(&self, pointer: Pos2, text: String) {
        if text.is_empty() {
            return;
        }
        let words = self.painter.layout_no_wrap(text, FontId::proportional(12.5), self.palette.ink);
        let corner = (pointer + vec2(16.0, -28.0)).min(self.view.frame.max - words.size() - Vec2::splat(4.0));
        self.painter.rect_filled(
            Rect::from_min_size(corner, words.size()).expand(2.0),
            2.0,
            self.palette.paper.gamma_multiply(0.9),
        );
        self.painter.galley(corner, words, self.palette.ink);
    }

    /// With a grid, unless an underlay takes its place.
    pub fn paper(&self) {
        self.painter.rect_filled(self.view.frame, 0.0, self.palette.paper);
        let (pitch, sight) = (2.0 * Point::GRID, self.view.world_bounds(self.view.frame));
        if pitch * self.view.scale < 14.0 || self.session.underlay().is_some() {
            return;
        }
        let stroke = Stroke::new(1.0, self.palette.grid);
        let lines = |from: f64, to: f64| {
            ((from / pitch).ceil() as i64..=(to / pitch).floor() as i64)
                .map(|count| self.screen(Point::new(1.0, 1.0) * (count as f64 * pitch)))
        };
        self.painter
            .extend(lines(sight.min.x, sight.max.x).map(|at| Shape::vline(at.x, self.view.frame.y_range(), stroke)));
        self.painter
            .extend(lines(sight.min.y, sight.max.y).map(|at| Shape::hline(self.view.frame.x_range(), at.y, stroke)));
    }

    /// Each duct grown by `margin` points.
    pub fn strips_of(&self, seen: Seen<'_>, ids: &[SectionId], margin: f64, colour: impl Fn(SectionId) -> Color32) {
        let corners =
            |id: SectionId| seen.placed(id).outline(margin / self.view.scale).map(|corner| self.screen(corner));
        if self.is_detailed() && ids.len() <= DETAILED {
            return self
                .painter
                .extend(ids.iter().map(|&id| Shape::convex_polygon(corners(id).to_vec(), colour(id), Stroke::NONE)));
        }
        let mut mesh = Mesh::default();
        mesh.reserve_vertices(4 * ids.len());
        mesh.reserve_triangles(2 * ids.len());
        for &id in ids {
            let (first, colour) = (mesh.vertices.len() as u32, colour(id));
            corners(id).into_iter().for_each(|corner| mesh.colored_vertex(corner, colour));
            mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
        }
        self.painter.add(mesh);
    }

    fn strips(&self, ids: impl Iterator<Item = SectionId>, margin: f64, colour: impl Fn(SectionId) -> Color32) {
        let shown = ids.filter(|&id| self.placed(id).touches(self.session.level()));
        self.strips_of(self.session.seen(), &shown.collect::<Vec<SectionId>>(), margin, colour);
    }

    pub fn fill(&self, id: SectionId) -> Color32 {
        self.scale.fill(id, &self.palette)
    }

    fn arrow(&self, id: SectionId, fill: Color32) {
        let Some(solved) = self.session.live.results() else { return };
        let outward = solved.flow(id).0 * self.session.system().network.direction(id).outward();
        let size = (0.3 * self.thickness(id)).min(7.0);
        if outward != 0.0 && size >= 1.5 && !self.placed(id).is_upright {
            // Clear of a damper, and of a trunk's tee.
            let share = match self.session.system().network[id].damper {
                Some(damper) if (damper.position.0 - 0.5).abs() > 0.15 => 0.52,
                _ if self.placed(id).overhang == 0.0 && !self.view.is_on_plan => 0.8,
                _ => 0.3,
            };
            let (centre, ahead) = (
                self.screen(self.placed(id).at(share)),
                vector(self.placed(id).heading) * size.copysign(outward as f32),
            );
            let colour =
                if fill.intensity() < 0.5 { Color32::from_white_alpha(210) } else { Color32::from_black_alpha(130) };
            self.painter.add(Shape::convex_polygon(
                vec![centre + ahead, centre - ahead - ahead.rot90() * 0.8, centre - ahead + ahead.rot90() * 0.8],
                colour,
                Stroke::NONE,
            ));
        }
    }

    pub fn paint(&self) {
        let visible = || self.visible.iter().copied();
        let fill = |id: SectionId| self.fill(id);
        let (live, network) = (&self.session.live, &self.session.system().network);
        self.strips(
            visible().filter(|&id| self.display.critical_path && live.is_critical(id)),
            if self.view.is_on_plan { 3.0 } else { 4.0 },
            |_| self.palette.paper.lerp_to_gamma(AMBER, 0.7),
        );
        self.strips(
            live.gaps.iter().filter_map(|gap| gap.section).filter(|&id| !network.is_loose_terminal(id)),
            4.0,
            |_| theme::solid(Colour::ORANGE),
        );
        if let Some(Subject::Room(room)) = self.session.place() {
            self.strips(visible().filter(|&id| network[id].room == Some(room)), 5.0, |_| ACCENT);
        }
        self.strips(self.session.selection().iter().copied(), 3.5, |_| self.palette.ink);
        if !self.is_detailed() {
            self.strips(visible().rev(), 0.5, |id| {
                Some(fill(id)).filter(|&colour| colour != self.palette.duct).unwrap_or(self.palette.wall)
            });
        } else {
            self.strips(visible(), 1.2, |_| self.palette.wall);
            self.strips(visible().rev(), 0.0, fill);
            let selected = self.session.selection().iter().copied().filter(|&id| self.placed(id).overhang > 0.0);
            self.strips(selected, 0.0, |id| fill(id).lerp_to_gamma(ACCENT, 0.15));
            for id in visible().filter(|&id| self.thickness(id) >= 2.0) {
                self.arrow(id, fill(id));
            }
        }
    }
}

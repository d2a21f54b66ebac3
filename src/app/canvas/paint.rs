//! Paints the ducts and what is in them. What is off screen is skipped, and what is tiny is simplified.

use eframe::egui::{Color32, Mesh, Painter, Pos2, Shape, Stroke, Ui, Vec2};

use super::colouring::Scale;
use super::view::{View, vector};
use crate::app::display::Display;
use crate::app::session::Session;
use crate::app::theme::{ACCENT, AMBER, Palette};
use crate::network::layout::{Bounds, GRID, Placed, Plate, Point};
use crate::network::{FittingKind, Section, SectionId};
use crate::physics::tee::Direction;

/// Beyond this many ducts in sight, they are plain strips with nothing in them.
pub const DETAILED: usize = 500;

pub struct Scene<'a> {
    pub ui: &'a Ui,
    pub painter: Painter,
    pub session: &'a Session,
    pub view: View,
    pub display: Display,
    pub palette: Palette,
    scale: &'a Scale,
    /// In walking order.
    pub visible: Vec<SectionId>,
}

impl<'a> Scene<'a> {
    pub fn new(ui: &'a Ui, session: &'a Session, view: View, display: Display, scale: &'a Scale) -> Self {
        let visible: Vec<SectionId> = view.ducts_in_sight(&session.live);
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
        self.session.live.layout.plate(self.session.project(), branch)
    }

    fn grid(&self) {
        self.painter.rect_filled(self.view.frame, 0.0, self.palette.paper);
        let (pitch, sight): (f64, Bounds) = (2.0 * GRID, self.view.world_bounds(self.view.frame));
        if pitch * self.view.scale < 14.0 {
            return;
        }
        let stroke: Stroke = Stroke::new(1.0, self.palette.grid);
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
    fn strips(&self, ids: impl Iterator<Item = SectionId>, margin: f64, colour: impl Fn(SectionId) -> Color32) {
        let mut mesh: Mesh = Mesh::default();
        for id in ids {
            let corners: [Pos2; 4] =
                self.placed(id).outline(margin / self.view.scale).map(|corner| self.screen(corner));
            if self.is_detailed() {
                self.painter.add(Shape::convex_polygon(corners.to_vec(), colour(id), Stroke::NONE));
            } else {
                let (first, colour): (u32, Color32) = (mesh.vertices.len() as u32, colour(id));
                corners.into_iter().for_each(|corner| mesh.colored_vertex(corner, colour));
                mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| first + corner));
            }
        }
        self.painter.add(mesh);
    }

    fn arrow(&self, id: SectionId, fill: Color32) {
        let Some(solved) = self.session.live.results() else { return };
        let outward: f64 =
            solved.flow(id).0 * if self.session.project().direction == Direction::Supply { 1.0 } else { -1.0 };
        let size: f32 = (0.3 * self.thickness(id)).min(7.0);
        if outward != 0.0 && size >= 1.5 {
            let is_outlet: bool = self.placed(id).overhang == 0.0;
            let (centre, ahead): (Pos2, Vec2) = (
                self.screen(self.placed(id).at(if is_outlet { 0.8 } else { 0.3 })),
                vector(self.placed(id).heading) * size.copysign(outward as f32),
            );
            let colour: Color32 =
                if fill.intensity() < 0.5 { Color32::from_white_alpha(210) } else { Color32::from_black_alpha(130) };
            self.painter.add(Shape::convex_polygon(
                vec![centre + ahead, centre - ahead - ahead.rot90() * 0.8, centre - ahead + ahead.rot90() * 0.8],
                colour,
                Stroke::NONE,
            ));
        }
    }

    /// Lines across the duct: broken for an orifice, several for a straightener, doubled for a rated part.
    fn fittings(&self, id: SectionId, section: &Section) {
        let placed: &Placed = self.placed(id);
        let (across, along): (Vec2, Vec2) =
            (vector(placed.heading.right()) * self.thickness(id) / 2.0, vector(placed.heading) * 3.0);
        let stroke: Stroke = Stroke::new(1.0, self.palette.ink.gamma_multiply(0.6));
        for fitting in &section.fittings {
            let inset: f64 = (4.0 / (placed.length() * self.view.scale)).min(0.5);
            let at: Pos2 = self.screen(placed.at(fitting.position.0.min(1.0 - inset)));
            let lines: Vec<[Pos2; 2]> = match fitting.kind {
                FittingKind::Orifice(_) => vec![[at - across, at - across * 0.4], [at + across * 0.4, at + across]],
                FittingKind::Straightener(_) => [-0.66, -0.33, 0.0, 0.33, 0.66]
                    .map(|side| [at + across * side - along * 4.0, at + across * side + along])
                    .to_vec(),
                FittingKind::Rated(_) => {
                    [-0.6, 0.6].map(|shift| [at - across + along * shift, at + across + along * shift]).to_vec()
                }
                FittingKind::Elbow(_) => {
                    self.painter.circle_stroke(at, (across.length() * 0.5).min(5.0), stroke);
                    continue;
                }
                FittingKind::SizeChange { .. } | FittingKind::Own(_) => vec![[at - across, at + across]],
            };
            self.painter.extend(lines.into_iter().map(|line| Shape::line_segment(line, stroke)));
        }
    }

    fn controls(&self, id: SectionId, section: &Section) {
        let stroke: Stroke = Stroke::new((self.thickness(id) / 7.0).clamp(1.2, 3.0), self.palette.ink);
        if let Some((separator, plate)) = section.inlet.separator.zip(self.plate(id)) {
            self.painter.line_segment([self.screen(plate.hinge), self.screen(plate.tip(separator.gate))], stroke);
            self.painter.circle_filled(self.screen(plate.hinge), stroke.width * 1.2, stroke.color);
        }
        if let Some(damper) = section.damper {
            let ends: [Pos2; 2] = self.placed(id).blade(damper.angle).map(|end| self.screen(end));
            self.painter.line_segment(ends, stroke);
            self.painter.circle_filled(ends[0].lerp(ends[1], 0.5), stroke.width * 1.2, stroke.color);
        }
    }

    /// Where the fan's symbol stands, and its radius.
    pub fn fan(&self) -> Option<(Pos2, f32)> {
        let root: SectionId = self.session.project().network.root()?;
        let radius: f32 = (self.thickness(root) / 2.0 + 4.0).clamp(7.0, 26.0);
        Some((self.screen(self.placed(root).start) - vector(self.placed(root).heading) * radius, radius))
    }

    /// A circle round a triangle that points the way the air goes.
    fn fan_symbol(&self, centre: Pos2, radius: f32) {
        let stroke: Stroke = Stroke::new(1.5, self.palette.wall);
        let outward: f32 = if self.session.project().direction == Direction::Supply { 1.0 } else { -1.0 };
        let ahead: Vec2 = self.session.live.order.first().map_or(Vec2::X, |&root| vector(self.placed(root).heading))
            * (radius * outward);
        self.painter.circle(centre, radius, self.palette.paper, stroke);
        let corners: Vec<Pos2> = vec![
            centre + ahead,
            centre - ahead * 0.5 - ahead.rot90() * 0.86,
            centre - ahead * 0.5 + ahead.rot90() * 0.86,
        ];
        self.painter.add(Shape::convex_polygon(corners, self.palette.duct, stroke));
    }

    pub fn paint(&self) {
        self.grid();
        let visible = || self.visible.iter().copied();
        let fill = |id: SectionId| -> Color32 { self.scale.fill(self.session, id, &self.palette) };
        let (live, network) = (&self.session.live, &self.session.project().network);
        self.strips(visible().filter(|&id| self.display.critical_path && live.is_critical(id)), 4.0, |_| {
            self.palette.paper.lerp_to_gamma(AMBER, 0.7)
        });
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
                self.fittings(id, &network[id]);
                self.controls(id, &network[id]);
            }
        }
        self.fan().into_iter().for_each(|(centre, radius)| self.fan_symbol(centre, radius));
    }
}

//! The isometric view, which shows every level at once. The user can select ducts in it, but cannot edit them.

use airsplit_engine::study::{outlet_status, signed_percent};
use airsplit_model::drawing::Isometric;
use airsplit_model::drawing::labels::{LABEL_DIRECTIONS, LabelSpace, abridged};
use airsplit_model::network::{Point, SectionId, System, SystemId};
use airsplit_report::{Colour, FontStyle};
use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Response, Shape, Stroke, StrokeKind, Ui, Vec2};

use super::conversions::{bounds_from_rect, point_from_pos2, to_pos2};
use super::paint::colouring::{direction_colour, standing_fill};
use super::view::CanvasView;
use crate::app::commands::action::{Action, Actions};
use crate::app::edits::edit::ProjectItem;
use crate::app::state::session::Session;
use crate::app::state::shown_system::ShownSystem;
use crate::app::widgets::theme;
use crate::app::widgets::theme::Palette;

/// The terminals of a system with more ducts than this are neither marked nor labelled.
const MAX_DUCTS_LABELLED: usize = 2000;
const FONT_SIZE: f32 = 10.5;
const MARGIN: Vec2 = Vec2::new(70.0, 30.0);
/// A click within this many points of a duct selects that duct.
const CLICK_REACH: f64 = 7.0;

#[derive(Default)]
pub struct IsometricView {
    pub view: CanvasView,
    /// None if there is nothing to project.
    projection: Option<Isometric>,
    /// The revision of the drawing that the projection was made from.
    projected_revision: Option<u64>,
}

impl IsometricView {
    /// A sentence that says to what scale the heights are drawn.
    pub fn key(&self) -> Option<String> {
        self.projection.as_ref().map(Isometric::scale_caption)
    }

    pub fn show(&mut self, ui: &Ui, response: &Response, session: &Session, actions: &mut Actions) {
        // The active system comes last, so that it is painted on top.
        let shown_systems: Vec<ShownSystem<'_>> =
            session.other_systems_on_plan().chain([session.shown_system()]).collect();
        if self.projected_revision != Some(session.drawing_revision()) {
            let systems: Vec<&System> = shown_systems.iter().map(|shown| shown.system).collect();
            self.projection = Isometric::of(&systems);
            self.projected_revision = Some(session.drawing_revision());
        }

        let painter = ui.painter_at(response.rect);
        let palette = Palette::of(ui);
        painter.rect_filled(response.rect, 0.0, palette.paper);
        let Some(projection) = &self.projection else { return };

        self.view.frame = response.rect;
        self.view.follow(Some(projection.bounds), MARGIN);
        self.view.pan_and_zoom(ui, response, true);

        let mut scene = IsometricScene { ui, painter, palette, view: self.view, projection, labels: Vec::new() };
        scene.paint_floors(session);
        for &shown in &shown_systems {
            let selection = if shown.id == session.active() { session.selection() } else { &[] };
            scene.paint_ducts(shown, selection);
            scene.paint_fans(shown);
            scene.paint_terminals(shown);
        }
        scene.paint_labels(&shown_systems);

        if response.clicked()
            && let Some(position) = response.interact_pointer_pos()
        {
            match scene.duct_at(&shown_systems, position) {
                Some((system, section)) => {
                    actions.push(Action::GoTo(ProjectItem::System(system)));
                    actions.push(Action::GoTo(ProjectItem::Section(section)));
                }
                None => actions.push(Action::SelectNone),
            }
        }
    }
}

/// A label that waits until everything else is painted, so that it can keep clear of the ducts.
struct PendingLabel {
    anchor: Pos2,
    text: String,
    colour: Color32,
}

/// One frame of the isometric view.
struct IsometricScene<'a> {
    ui: &'a Ui,
    painter: Painter,
    palette: Palette,
    view: CanvasView,
    projection: &'a Isometric,
    labels: Vec<PendingLabel>,
}

fn is_labelled(shown: ShownSystem<'_>) -> bool {
    shown.live.order.len() <= MAX_DUCTS_LABELLED
}

impl IsometricScene<'_> {
    fn centreline(&self, shown: ShownSystem<'_>, id: SectionId) -> [Pos2; 2] {
        self.projection.line(shown.system, id).map(|end| self.view.screen_from_world(end))
    }

    fn line_width(&self, shown: ShownSystem<'_>, id: SectionId) -> f32 {
        (self.view.screen_length(shown.placed(id).width) * 0.5).clamp(1.2, 10.0)
    }

    fn paint_floors(&mut self, session: &Session) {
        for &(level, corners) in &self.projection.floors {
            let corners = corners.map(|corner| self.view.screen_from_world(corner));
            let edge = Stroke::new(1.0, self.palette.duct);
            self.painter.add(Shape::convex_polygon(corners.to_vec(), self.palette.grid, edge));

            let level = &session.project().shared().levels[level];
            let text = format!("{}, {}", abridged(&level.name), session.units.show_typed(level.height));
            self.labels.push(PendingLabel { anchor: corners[3], text, colour: self.palette.faint });
        }
    }

    fn paint_ducts(&self, shown: ShownSystem<'_>, selection: &[SectionId]) {
        for &id in selection {
            let outline = Stroke::new(self.line_width(shown, id) + 5.0, self.palette.ink);
            self.painter.line_segment(self.centreline(shown, id), outline);
        }
        for &id in &shown.live.order {
            let colour = direction_colour(shown.system.network.direction(id));
            self.painter.line_segment(self.centreline(shown, id), Stroke::new(self.line_width(shown, id), colour));
        }
    }

    fn paint_fans(&mut self, shown: ShownSystem<'_>) {
        let network = &shown.system.network;
        for &id in &shown.live.fans {
            let Some(fan) = &network[id].fan else { continue };
            let [start, end] = self.centreline(shown, id);
            let centre = start.lerp(end, fan.position.0 as f32);

            let rim = Stroke::new(2.0, direction_colour(network.direction(id)));
            self.painter.circle(centre, 6.0, self.palette.paper, rim);
            self.labels.push(PendingLabel { anchor: centre, text: "Fan".to_owned(), colour: self.palette.ink });
        }
    }

    fn paint_terminals(&mut self, shown: ShownSystem<'_>) {
        if !is_labelled(shown) {
            return;
        }
        for &id in &shown.live.outlets {
            let [_, end] = self.centreline(shown, id);
            let name = abridged(&shown.system.network[id].name);
            let mut label = PendingLabel { anchor: end, text: name, colour: self.palette.ink };
            let mut fill = self.palette.paper;

            if let Some(solved) = shown.live.results() {
                let status = outlet_status(solved, id, shown.system.shared.tolerance);
                fill = standing_fill(status, &self.palette);
                if let Some(deviation) = solved.deviation(id) {
                    label.text = format!("{} {}", label.text, signed_percent(deviation));
                    label.colour = theme::text_colour(self.ui, Colour::of_status(status));
                }
            }

            let square = Rect::from_center_size(end, Vec2::splat(7.0));
            self.painter.rect(square, 0.0, fill, (1.0, self.palette.wall), StrokeKind::Middle);
            self.labels.push(label);
        }
    }

    /// A label that finds no free space near its anchor is left out.
    fn paint_labels(&self, shown_systems: &[ShownSystem<'_>]) {
        let mut space = LabelSpace::new(bounds_from_rect(self.view.frame));
        for &shown in shown_systems.iter().filter(|&&shown| is_labelled(shown)) {
            for &id in &shown.live.order {
                let [start, end] = self.centreline(shown, id).map(point_from_pos2);
                space.take_line(start, end, 1.0);
            }
        }

        let font_size = f64::from(FONT_SIZE);
        for PendingLabel { anchor, text, colour } in &self.labels {
            let anchor = point_from_pos2(*anchor);
            let size = Point::new(FontStyle::regular(font_size).width(text) + 6.0, font_size + 3.0);
            if let Some(place) =
                [7.0, 16.0].into_iter().find_map(|gap| space.place(anchor, &LABEL_DIRECTIONS, gap, size))
            {
                let font = FontId::proportional(FONT_SIZE);
                self.painter.text(to_pos2(place.centre()), Align2::CENTER_CENTER, text, font, *colour);
            }
        }
    }

    /// The duct that is nearest to a click, if any is within reach.
    fn duct_at(&self, shown_systems: &[ShownSystem<'_>], position: Pos2) -> Option<(SystemId, SectionId)> {
        let position = point_from_pos2(position);
        let mut nearest = None;
        let mut least_distance = f64::INFINITY;
        for &shown in shown_systems {
            for &id in &shown.live.order {
                let [start, end] = self.centreline(shown, id).map(point_from_pos2);
                let distance = (position - position.nearest_between(start, end)).length();
                if distance <= CLICK_REACH && distance < least_distance {
                    nearest = Some((shown.id, id));
                    least_distance = distance;
                }
            }
        }
        nearest
    }
}

//! The isometric view of a system, which shows all its levels and risers at once.

use airsplit_engine::study::outlet_status;
use airsplit_model::drawing::labels::{self, LABEL_DIRECTIONS, abridged};
use airsplit_model::drawing::{Bounds, Isometric};
use airsplit_model::network::{Point, SectionId};

use super::{LABEL, Viewport};
use crate::content::SolvedSystem;
use crate::graphics::{Align, Colour, Figure};

/// The space that is kept free for labels on each side, in points.
const MARGIN: Point = Point::new(50.0, 20.0);
/// Points per metre.
const MAX_SCALE: f64 = 30.0;

/// Draws the view as large as fits within `max_size`. A system that is not drawn on a plan has no such view.
pub fn draw(subject: SolvedSystem<'_>, max_size: Point) -> Option<Figure> {
    if !subject.system.network.is_on_plan() {
        return None;
    }
    let projection = Isometric::of(&[subject.system])?;

    let extent = projection.bounds.size();
    let space = max_size - MARGIN * 2.0;
    let scale = (space.x / extent.x).min(space.y / extent.y).min(MAX_SCALE);
    let size = Point::new(max_size.x, extent.y * scale + 2.0 * MARGIN.y);

    let figure = Figure::new(size);
    let mut painter = IsometricPainter {
        subject,
        viewport: Viewport { size, scale, centre: projection.bounds.centre() },
        projection: &projection,
        free_space: labels::LabelSpace::new(figure.bounds()),
        figure,
        labels: Vec::new(),
    };
    painter.draw_floors();
    painter.draw_ducts_and_fans();
    painter.draw_outlets();
    painter.name_risers();
    painter.draw_labels();

    let mut figure = painter.figure;
    figure.text(Point::new(size.x / 2.0, size.y), Align::Centre, &projection.scale_caption(), LABEL, Colour::MUTED);
    figure.size.y += LABEL.line_height();
    Some(figure)
}

struct IsometricLabel {
    anchor: Point,
    text: String,
    colour: Colour,
}

struct IsometricPainter<'a> {
    subject: SolvedSystem<'a>,
    projection: &'a Isometric,
    viewport: Viewport,
    figure: Figure,
    free_space: labels::LabelSpace,
    /// The labels wait until all ducts have taken their space. The most important ones come first.
    labels: Vec<IsometricLabel>,
}

impl IsometricPainter<'_> {
    fn ends_on_page(&self, id: SectionId) -> [Point; 2] {
        self.projection.line(self.subject.system, id).map(|end| self.viewport.page_from_world(end))
    }

    fn draw_floors(&mut self) {
        for &(level, corners) in &self.projection.floors {
            let corners = corners.map(|corner| self.viewport.page_from_world(corner));
            self.figure.fill_polygon(corners, Colour::SHADE);

            let level = &self.subject.system.shared.levels[level];
            let text = format!("{}, {}", abridged(&level.name), self.subject.units.show_typed(level.height));
            self.labels.push(IsometricLabel { anchor: corners[3], text, colour: Colour::MUTED });
        }
    }

    fn draw_ducts_and_fans(&mut self) {
        let network = &self.subject.system.network;
        for id in network.walk() {
            let [start, end] = self.ends_on_page(id);
            let width = (network[id].shape.width().0 * self.viewport.scale * 0.5).clamp(0.5, 4.0);
            self.figure.line([start, end], width, Colour::MUTED);
            self.free_space.take_line(start, end, width);

            if let Some(fan) = &network[id].fan {
                let anchor = start + (end - start) * fan.position.0;
                self.figure.fill_rectangle(Bounds::around(anchor, 3.0), Colour::INK);
                self.labels.push(IsometricLabel { anchor, text: "Fan".to_owned(), colour: Colour::INK });
            }
        }
    }

    fn draw_outlets(&mut self) {
        let SolvedSystem { system, solved, .. } = self.subject;
        for id in system.network.walk_outlets() {
            let [_, anchor] = self.ends_on_page(id);
            let colour = Colour::of_status(outlet_status(solved, id, system.shared.tolerance));
            self.figure.fill_rectangle(Bounds::around(anchor, 2.0), colour);
            self.labels.push(IsometricLabel { anchor, text: abridged(&system.network[id].name), colour });
        }
    }

    fn name_risers(&mut self) {
        let network = &self.subject.system.network;
        for id in network.ids().filter(|&id| network.is_riser(id)) {
            let [start, end] = self.ends_on_page(id);
            let text = format!("{} {}", abridged(&network[id].name), network[id].shape.show(self.subject.units));
            self.labels.push(IsometricLabel { anchor: (start + end) * 0.5, text, colour: Colour::MUTED });
        }
    }

    /// A label with no room close to its anchor, or a little further away, is left out.
    fn draw_labels(&mut self) {
        for IsometricLabel { anchor, text, colour } in &self.labels {
            let size = Point::new(LABEL.width(text) + 2.0, LABEL.line_height());
            for gap in [4.0, 9.0] {
                if let Some(bounds) = self.free_space.place(*anchor, &LABEL_DIRECTIONS, gap, size) {
                    self.figure.text(Point::new(bounds.centre().x, bounds.min.y), Align::Centre, text, LABEL, *colour);
                    break;
                }
            }
        }
    }
}

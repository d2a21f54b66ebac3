//! The isometric view of a system, for paper.

use airsplit_engine::solver::Solved;
use airsplit_engine::study::standing;
use airsplit_model::drawing::labels::{AROUND, Room, abridged};
use airsplit_model::drawing::{Bounds, Isometric};
use airsplit_model::network::{Point, System};
use airsplit_model::units::Units;

use super::figure::{Align, Colour, Figure};
use super::font::Type;

const MARGIN: Point = Point::new(50.0, 20.0);
const LABEL: Type = Type::regular(6.5);

/// As large as fits within `most`. None for a schematic.
pub fn within(system: &System, solved: &Solved, units: Units, most: Point) -> Option<Figure> {
    let (network, view) = (&system.network, Isometric::of(&[system]).filter(|_| system.network.is_on_plan())?);
    let (extent, space) = (view.bounds.size(), most - MARGIN * 2.0);
    let scale = (space.x / extent.x).min(space.y / extent.y).min(30.0);
    let size = Point::new(most.x, extent.y * scale + 2.0 * MARGIN.y);
    let on_page = |point: Point| size * 0.5 + (point - view.bounds.centre()) * scale;
    let mut figure = Figure::new(size + Point::new(0.0, LABEL.line_height()));
    let mut room = Room::new(Bounds { min: Point::default(), max: size });
    let mut labels: Vec<(Point, String, Colour)> = Vec::new();
    for &(level, corners) in &view.floors {
        figure.polygon(corners.map(on_page), Colour::SHADE);
        let level = &system.shared.levels[level];
        labels.push((
            on_page(corners[3]),
            format!("{}, {}", abridged(&level.name), units.show_typed(level.height)),
            Colour::MUTED,
        ));
    }
    for id in network.walk() {
        let ([from, to], width) =
            (view.line(system, id).map(on_page), (network[id].shape.width().0 * scale * 0.5).clamp(0.5, 4.0));
        figure.line([from, to], width, Colour::MUTED);
        room.take_line(from, to, width);
        if let Some(fan) = &network[id].fan {
            let at = from + (to - from) * fan.position.0;
            figure.rectangle(Bounds::around(at, 3.0), Colour::INK);
            labels.push((at, "Fan".to_owned(), Colour::INK));
        }
    }
    for id in network.walk_outlets() {
        let (at, colour) =
            (on_page(view.line(system, id)[1]), Colour::of(standing(solved, id, system.shared.tolerance)));
        figure.rectangle(Bounds::around(at, 2.0), colour);
        labels.push((at, abridged(&network[id].name), colour));
    }
    for id in network.ids().filter(|&id| network.is_riser(id)) {
        let [from, to] = view.line(system, id).map(on_page);
        labels.push((
            (from + to) * 0.5,
            format!("{} {}", abridged(&network[id].name), network[id].shape.show(units)),
            Colour::MUTED,
        ));
    }
    for (at, text, colour) in labels {
        if let Some(found) = [4.0, 9.0]
            .into_iter()
            .find_map(|gap| room.place(at, &AROUND, gap, Point::new(LABEL.width(&text) + 2.0, LABEL.line_height())))
        {
            figure.text(Point::new(found.centre().x, found.min.y), Align::Centre, &text, LABEL, colour);
        }
    }
    figure.text(Point::new(size.x / 2.0, size.y), Align::Centre, &view.key(), LABEL, Colour::MUTED);
    Some(figure)
}

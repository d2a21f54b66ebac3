//! The duct drawing, for paper.

use super::figure::{Align, Colour, Figure};
use super::font::Type;
use crate::drawing::labels::{Room, abridged};
use crate::drawing::{Bounds, Layout, Placed};
use crate::network::{End, LevelId, Point, SectionId, System};
use crate::solver::Solved;
use crate::study::duty::{Running, running};
use crate::study::{Standing, percent, standing};
use crate::units::Units;

const MARGIN: Point = Point::new(62.0, 36.0);
const LABEL: Type = Type::regular(6.5);
/// Points per metre at which every label has room.
const ROOMY: f64 = 48.0;

/// What one drawing shows: a whole schematic, or one level of a plan.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    system: &'a System,
    level: Option<LevelId>,
}

impl Sheet<'_> {
    pub fn title(self, subject: &str) -> String {
        self.level.map_or(subject.to_owned(), |level| format!("{subject}: {}", self.system.shared.levels[level].name))
    }

    /// In walking order.
    fn ducts(self) -> Vec<SectionId> {
        self.system.network.walk().into_iter().filter(|&id| self.system.network.touches(id, self.level)).collect()
    }

    fn bounds(self, layout: &Layout) -> Bounds {
        self.ducts().into_iter().map(|id| layout.get(id).bounds()).reduce(Bounds::union).unwrap_or_default()
    }
}

pub fn sheets(system: &System) -> Vec<Sheet<'_>> {
    let network = &system.network;
    let is_used = |&level: &LevelId| {
        network.is_on_plan() && network.ids().any(|id| network.node(id, End::Far).level == Some(level))
    };
    let levels: Vec<Option<LevelId>> = system.shared.levels_upward().into_iter().filter(is_used).map(Some).collect();
    if levels.is_empty() { vec![None] } else { levels }.into_iter().map(|level| Sheet { system, level }).collect()
}

struct Drawing<'a> {
    system: &'a System,
    solved: &'a Solved,
    units: Units,
    layout: Layout,
    scale: f64,
    origin: Point,
    figure: Figure,
    room: Room,
}

impl Drawing<'_> {
    fn page_from_world(&self, point: Point) -> Point {
        self.origin + point * self.scale
    }

    fn standing(&self, id: SectionId) -> Option<Standing> {
        self.system.network.is_outlet(id).then(|| standing(self.solved, id, self.system.shared.tolerance))
    }

    fn ducts(&mut self, order: &[SectionId]) {
        for &id in order {
            let placed: Placed = *self.layout.get(id);
            self.figure
                .polygon(placed.outline(0.6 / self.scale).map(|corner| self.page_from_world(corner)), Colour::MUTED);
            self.room.take_line(
                self.page_from_world(placed.start),
                self.page_from_world(placed.end),
                placed.width * self.scale,
            );
        }
        for &id in order.iter().rev() {
            let fill: Colour = self.standing(id).map_or(Colour::SHADE, |standing| Colour::of(standing).paled());
            self.figure.polygon(self.layout.get(id).outline(0.0).map(|corner| self.page_from_world(corner)), fill);
        }
    }

    fn parts(&mut self, id: SectionId) {
        let (section, placed) = (&self.system.network[id], *self.layout.get(id));
        if let Some((separator, plate)) = section.inlet.separator.zip(self.layout.plate(self.system, id)) {
            self.figure.line(
                [plate.hinge, plate.tip(separator.gate)].map(|end| self.page_from_world(end)),
                1.3,
                Colour::INK,
            );
        }
        if let Some(damper) = section.damper {
            self.figure.line(placed.blade(damper.angle).map(|end| self.page_from_world(end)), 1.3, Colour::INK);
        }
        let outward: f64 = self.solved.flow(id).0 * self.system.network.direction(id).outward();
        let size: f64 = (0.3 * placed.width * self.scale).min(3.5);
        if outward != 0.0 && size > 0.8 {
            let centre: Point = self.page_from_world(placed.at(if self.standing(id).is_some() { 0.82 } else { 0.3 }));
            let ahead: Point = placed.heading * size.copysign(outward);
            self.figure.polygon(
                [centre + ahead, centre - ahead + ahead.right() * 0.8, centre - ahead - ahead.right() * 0.8],
                Colour::MUTED,
            );
        }
    }

    /// Shows as many of the lines as there is room for, or none.
    fn label(&mut self, anchor: Point, directions: &[Point], gap: f64, lines: &[(String, Colour)]) {
        for shown in (1..=lines.len()).rev().map(|count| &lines[..count]) {
            let width: f64 = shown.iter().map(|(text, _)| LABEL.width(text)).fold(0.0, f64::max);
            let size: Point = Point::new(width + 2.0, LABEL.line_height() * shown.len() as f64);
            if let Some(bounds) = self.room.place(self.page_from_world(anchor), directions, gap, size) {
                for (row, (text, colour)) in shown.iter().enumerate() {
                    self.figure.text(
                        Point::new(bounds.centre().x, bounds.min.y + LABEL.line_height() * row as f64),
                        Align::Centre,
                        text,
                        LABEL,
                        *colour,
                    );
                }
                return;
            }
        }
    }

    fn label_outlet(&mut self, id: SectionId, standing: Standing) {
        let (placed, units): (Placed, Units) = (*self.layout.get(id), self.units);
        let flow = self.solved.flow(id);
        let deviation: String = self.solved.deviation(id).map(percent).unwrap_or_default();
        let lines: [(String, Colour); 3] = [
            (abridged(&self.system.network[id].name), Colour::INK),
            (
                if standing == Standing::Free { units.show(flow) } else { units.show_of(flow, self.solved.design(id)) },
                Colour::INK,
            ),
            (
                if standing == Standing::Free { String::new() } else { format!("{deviation} {}", standing.word()) },
                Colour::of(standing),
            ),
        ];
        self.label(placed.end, &[placed.heading, placed.heading.right(), placed.heading.right() * -1.0], 2.0, &lines);
    }

    /// A fan at an open end has its figures beyond it. Any other is a disc with a triangle that points the way it blows.
    fn fan(&mut self, fan: Running) {
        let (network, placed) = (&self.system.network, *self.layout.get(fan.section));
        let pressure = if self.solved.circuit.has_one_fan() { self.solved.source_pressure() } else { fan.pressure };
        let lines =
            ["Fan".to_owned(), self.units.show(fan.flow), self.units.show(pressure)].map(|line| (line, Colour::INK));
        if network.is_bare_at(fan.section, End::Near) {
            return self.label(placed.start, &[placed.heading * -1.0], 3.0, &lines);
        }
        let at: Point = placed.at(network[fan.section].fan.as_ref().map_or(0.5, |it| it.position.0));
        let (centre, radius) = (self.page_from_world(at), (0.6 * placed.width * self.scale).max(5.0));
        let ahead: Point = placed.heading * (radius * network.direction(fan.section).outward());
        let on_rim =
            |degrees: f64| centre + ahead * degrees.to_radians().cos() + ahead.right() * degrees.to_radians().sin();
        self.figure.polygon((0..24).map(|step| on_rim(15.0 * f64::from(step))).collect::<Vec<Point>>(), Colour::INK);
        self.figure
            .polygon([0.0, 130.0, 230.0].map(|degrees| centre + (on_rim(degrees) - centre) * 0.8), Colour::SHADE);
        self.label(at, &[placed.heading.right() * -1.0, placed.heading.right()], radius + 2.0, &lines);
    }

    fn label_side(&mut self, id: SectionId) {
        let (section, placed) = (&self.system.network[id], *self.layout.get(id));
        let size: String = section.shape.label(self.units);
        let mut lines: Vec<(String, Colour)> =
            vec![(if self.standing(id).is_some() { size } else { format!("{} {size}", section.name) }, Colour::MUTED)];
        lines.extend(
            section.inlet.separator.map(|it| (format!("b/B {}", self.units.number(it.gate.ratio())), Colour::INK)),
        );
        lines.extend(section.damper.map(|it| (format!("blade {}", self.units.show(it.angle)), Colour::INK)));
        self.label(
            placed.at(0.55),
            &[placed.heading.right() * -1.0, placed.heading.right()],
            2.0 + placed.width * self.scale / 2.0,
            &lines,
        );
    }
}

fn scale(bounds: Bounds, most: Point) -> f64 {
    let (extent, space): (Point, Point) = (bounds.size(), most - MARGIN * 2.0);
    (space.x / extent.x).min(space.y / extent.y).min(ROOMY)
}

/// Whether many labels would be left out at that size.
pub fn is_cramped(sheet: Sheet<'_>, most: Point) -> bool {
    scale(sheet.bounds(&Layout::of(&sheet.system.network)), most) < 0.45 * ROOMY
}

/// As large as fits within `most`.
pub fn within(sheet: Sheet<'_>, solved: &Solved, units: Units, most: Point) -> Figure {
    let (system, layout) = (sheet.system, Layout::of(&sheet.system.network));
    let bounds = sheet.bounds(&layout);
    let (extent, scale): (Point, f64) = (bounds.size(), scale(bounds, most));
    let size: Point =
        Point::new((extent.x * scale + 2.0 * MARGIN.x).max(most.x.min(500.0)), extent.y * scale + 2.0 * MARGIN.y);
    let mut drawing: Drawing<'_> = Drawing {
        system,
        solved,
        units,
        origin: size * 0.5 - bounds.centre() * scale,
        layout,
        scale,
        figure: Figure::new(size + Point::new(0.0, LABEL.line_height())),
        room: Room::new(Bounds { min: Point::default(), max: size }),
    };
    let order: Vec<SectionId> = sheet.ducts();
    drawing.ducts(&order);
    order.iter().for_each(|&id| drawing.parts(id));
    running(system, solved)
        .into_iter()
        .filter(|fan| system.network.touches(fan.section, sheet.level))
        .for_each(|fan| drawing.fan(fan));
    order
        .iter()
        .for_each(|&id| drawing.standing(id).into_iter().for_each(|standing| drawing.label_outlet(id, standing)));
    order.iter().for_each(|&id| drawing.label_side(id));
    let key: String = format!(
        "Sizes are in {}. {} Labels without room are left out.",
        if units == Units::Us { "inches" } else { "mm" },
        if system.network.is_on_plan() {
            "Widths and lengths are in proportion."
        } else {
            "Widths are in proportion; lengths are not to scale."
        }
    );
    drawing.figure.text(Point::new(size.x / 2.0, size.y), Align::Centre, &key, LABEL, Colour::MUTED);
    drawing.figure
}

pub fn standalone(sheet: Sheet<'_>, solved: &Solved, units: Units) -> Figure {
    within(sheet, solved, units, Point::new(14_000.0, 14_000.0))
}

/// One that is alone needs no name.
pub fn stacked(mut drawings: Vec<(String, Figure)>) -> Figure {
    if drawings.len() == 1 { drawings.remove(0).1 } else { titled(drawings) }
}

/// One drawing under another, each below its name.
pub fn titled(drawings: Vec<(String, Figure)>) -> Figure {
    const NAME: Type = Type::bold(11.0);
    let mut whole = Figure::new(Point::default());
    for (name, drawing) in drawings {
        let (top, size) = (whole.size.y + NAME.line_height(), drawing.size);
        whole.text(Point::new(12.0, top), Align::Left, &name, NAME, Colour::INK);
        whole.insert(drawing, Point::new(0.0, top + NAME.line_height()));
        whole.size = Point::new(whole.size.x.max(size.x), top + NAME.line_height() + size.y);
    }
    whole
}

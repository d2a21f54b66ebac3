//! The duct drawing, for paper.

use std::rc::Rc;

use airsplit_engine::solver::Solved;
use airsplit_engine::study::duty::{Running, running};
use airsplit_engine::study::{Standing, percent, standing};
use airsplit_model::drawing::labels::{AROUND, Room, abridged};
use airsplit_model::drawing::{Bounds, Layout};
use airsplit_model::network;
use airsplit_model::network::{End, LevelId, Point, SectionId, System};
use airsplit_model::units::Units;

use super::figure::{Align, Colour, Figure};
use super::font::Type;

/// Room for the labels at the edge.
pub const MARGIN: Point = Point::new(62.0, 36.0);
pub const LABEL: Type = Type::regular(6.5);
/// Points per metre at which every label has room.
pub const ROOMY: f64 = 48.0;
const WALL: f64 = 0.6;
/// In metres. A shorter duct may go without its label.
const SHORT: f64 = 0.7;

/// What one drawing shows: a whole schematic, or one level of a plan.
pub struct Sheet<'a> {
    pub system: &'a System,
    pub level: Option<LevelId>,
    pub layout: Rc<Layout>,
    /// In walking order.
    pub ducts: Vec<SectionId>,
    pub bounds: Bounds,
}

impl Sheet<'_> {
    pub fn title(&self, subject: &str) -> String {
        self.level.map_or(subject.to_owned(), |level| format!("{subject}: {}", self.system.shared.levels[level].name))
    }

    /// In points per metre: as large as fits within `most`.
    pub fn fitting_scale(&self, most: Point) -> f64 {
        let (extent, space) = (self.bounds.size(), most - MARGIN * 2.0);
        (space.x / extent.x).min(space.y / extent.y)
    }
}

pub fn sheets(system: &System) -> Vec<Sheet<'_>> {
    let (network, layout, order) = (&system.network, Rc::new(Layout::of(&system.network)), system.network.walk());
    let is_used = |&level: &LevelId| {
        network.is_on_plan() && network.ids().any(|id| network.node(id, End::Far).level == Some(level))
    };
    let sheet = |level: Option<LevelId>| {
        let ducts: Vec<SectionId> = order.iter().copied().filter(|&id| network.touches(id, level)).collect();
        let bounds = ducts.iter().map(|&id| layout.get(id).bounds()).reduce(Bounds::union).unwrap_or_default();
        Sheet { system, level, layout: layout.clone(), ducts, bounds }
    };
    let levels: Vec<Option<LevelId>> = system.shared.levels_upward().into_iter().filter(is_used).map(Some).collect();
    if levels.is_empty() { vec![None] } else { levels }.into_iter().map(sheet).collect()
}

/// A part of a drawing, on paper.
#[derive(Clone, Copy)]
pub struct View {
    /// In points.
    pub size: Point,
    /// In points per metre.
    pub scale: f64,
    pub centre: Point,
}

impl View {
    pub fn page_from_world(&self, point: Point) -> Point {
        self.size * 0.5 + (point - self.centre) * self.scale
    }

    /// What it shows, but for this margin in points.
    pub fn world(&self, margin: Point) -> Bounds {
        let half = (self.size * 0.5 - margin) * self.scale.recip();
        Bounds { min: self.centre - half, max: self.centre + half }
    }
}

pub struct Drawn {
    pub figure: Figure,
    /// Of the ducts within its margin, those that found room for their whole labels, and those that did not.
    pub labelled: [usize; 2],
}

struct Drawing<'a> {
    system: &'a System,
    solved: &'a Solved,
    units: Units,
    layout: &'a Layout,
    view: View,
    figure: Figure,
    room: Room,
    labelled: [usize; 2],
}

impl<'a> Drawing<'a> {
    fn page_from_world(&self, point: Point) -> Point {
        self.view.page_from_world(point)
    }

    fn standing(&self, id: SectionId) -> Option<Standing> {
        self.system.network.is_outlet(id).then(|| standing(self.solved, id, self.system.shared.tolerance))
    }

    fn ducts(&mut self, order: &[SectionId]) {
        for &id in order {
            let placed = *self.layout.get(id);
            // A line, since viewers drop what shows of one fill round another when it is under a pixel.
            let corners = placed.outline(WALL / 2.0 / self.view.scale).map(|it| self.page_from_world(it));
            for wall in corners.chunks(if placed.overhang > 0.0 { 4 } else { 2 }) {
                self.figure.line(wall, WALL, Colour::MUTED);
            }
            self.room.take_line(
                self.page_from_world(placed.start),
                self.page_from_world(placed.end),
                placed.width * self.view.scale,
            );
        }
        for &id in order.iter().rev() {
            let fill = self.standing(id).map_or(Colour::SHADE, |standing| Colour::of(standing).paled());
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
        let outward = self.solved.flow(id).0 * self.system.network.direction(id).outward();
        let size = (0.3 * placed.width * self.view.scale).min(3.5);
        if outward != 0.0 && size > 0.8 {
            let centre = self.page_from_world(placed.at(if self.standing(id).is_some() { 0.82 } else { 0.3 }));
            let ahead = placed.heading * size.copysign(outward);
            self.figure.polygon(
                [centre + ahead, centre - ahead + ahead.right() * 0.8, centre - ahead - ahead.right() * 0.8],
                Colour::MUTED,
            );
        }
    }

    /// Returns whether it found room at one of `anchors`.
    fn whole_label(&mut self, anchors: &[Point], directions: &[Point], gap: f64, lines: &[(String, Colour)]) -> bool {
        let width = lines.iter().map(|(text, _)| LABEL.width(text)).fold(0.0, f64::max);
        let (size, frame) =
            (Point::new(width + 2.0, LABEL.line_height() * lines.len() as f64), self.view.world(Point::default()));
        let mut in_sight = anchors.iter().filter(|&&anchor| frame.contains(anchor));
        let Some(bounds) =
            in_sight.find_map(|&it| self.room.place(self.view.page_from_world(it), directions, gap, size))
        else {
            return false;
        };
        if self.system.network.is_on_plan() {
            self.figure.rectangle(bounds, Colour::PAPER);
        }
        for (row, (text, colour)) in lines.iter().enumerate() {
            let top = Point::new(bounds.centre().x, bounds.min.y + LABEL.line_height() * row as f64);
            self.figure.text(top, Align::Centre, text, LABEL, *colour);
        }
        true
    }

    /// Shows as many of the lines as there is room for. Returns whether that is all of them.
    fn label(&mut self, anchors: &[Point], directions: &[Point], gap: f64, lines: &[(String, Colour)]) -> bool {
        (1..=lines.len()).rev().find(|&count| self.whole_label(anchors, directions, gap, &lines[..count]))
            == Some(lines.len())
    }

    fn count_label(&mut self, at: Point, is_whole: bool) {
        self.labelled[usize::from(!is_whole)] += usize::from(self.view.world(MARGIN).contains(at));
    }

    fn rooms_on(&self, level: Option<LevelId>) -> impl Iterator<Item = (&'a network::Room, Bounds)> + use<'a> {
        let (frame, is_on_plan) = (self.view.world(Point::default()), self.system.network.is_on_plan());
        let rooms =
            self.system.shared.rooms.iter().map(|(_, room)| room).filter(move |it| is_on_plan && it.level == level);
        rooms.filter_map(move |room| Some((room, Bounds::of(room.outline.iter().copied())?.intersection(frame)?)))
    }

    fn label_room(&mut self, room: &network::Room, Bounds { min, max }: Bounds) {
        let inset =
            Point::new(LABEL.width(&abridged(&room.name)) / 2.0 + 4.0, LABEL.line_height()) * self.view.scale.recip();
        let corners: Vec<Point> =
            (min + inset).rectangle_to(max - inset).into_iter().filter(|&it| room.contains(it)).collect();
        self.label(&corners, &[Point::default()], 0.0, &[(abridged(&room.name), Colour::BROWN)]);
    }

    fn label_outlet(&mut self, id: SectionId, standing: Standing) {
        let (placed, units) = (*self.layout.get(id), self.units);
        let flow = self.solved.flow(id);
        let deviation = self.solved.deviation(id).map(percent).unwrap_or_default();
        let lines = [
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
        let directions: Vec<Point> = [placed.heading].into_iter().chain(AROUND).collect();
        let gap = 2.0 + placed.width * self.view.scale / 2.0;
        // In a schematic, close neighbours take turns at a second row.
        let further = (!self.system.network.is_on_plan()).then_some(gap + 3.2 * LABEL.line_height());
        let ahead = |gap: f64| self.whole_label(&[placed.end], &directions[..1], gap, &lines);
        let is_whole =
            [gap].into_iter().chain(further).any(ahead) || self.label(&[placed.end], &directions, gap, &lines);
        self.count_label(placed.end, is_whole);
    }

    /// A fan at an open end has its figures beyond it. Any other is a disc with a triangle that points the way it blows.
    fn fan(&mut self, fan: Running) {
        let (network, placed) = (&self.system.network, *self.layout.get(fan.section));
        let pressure = if self.solved.circuit.has_one_fan() { self.solved.source_pressure() } else { fan.pressure };
        let name = if self.system.duty_is_external() { "Fan, external" } else { "Fan" };
        let lines =
            [name.to_owned(), self.units.show(fan.flow), self.units.show(pressure)].map(|line| (line, Colour::INK));
        if network.is_bare_at(fan.section, End::Near) {
            self.label(&[placed.start], &[placed.heading * -1.0], 3.0, &lines);
            return;
        }
        let at = placed.at(network[fan.section].fan.as_ref().map_or(0.5, |it| it.position.0));
        let (centre, radius) = (self.page_from_world(at), (0.6 * placed.width * self.view.scale).max(5.0));
        let ahead = placed.heading * (radius * network.direction(fan.section).outward());
        let on_rim =
            |degrees: f64| centre + ahead * degrees.to_radians().cos() + ahead.right() * degrees.to_radians().sin();
        self.figure.disc(centre, radius, Colour::INK);
        self.figure
            .polygon([0.0, 130.0, 230.0].map(|degrees| centre + (on_rim(degrees) - centre) * 0.8), Colour::SHADE);
        self.label(&[at], &[placed.heading.right() * -1.0, placed.heading.right()], radius + 2.0, &lines);
    }

    fn label_side(&mut self, id: SectionId) {
        let (section, placed) = (&self.system.network[id], *self.layout.get(id));
        let size = section.shape.label(self.units);
        let mut lines =
            vec![(if self.standing(id).is_some() { size } else { format!("{} {size}", section.name) }, Colour::MUTED)];
        lines.extend(
            section.inlet.separator.map(|it| (format!("b/B {}", self.units.number(it.gate.ratio())), Colour::INK)),
        );
        lines.extend(section.damper.map(|it| (format!("blade {}", self.units.show(it.angle)), Colour::INK)));
        let (anchors, gap) =
            ([0.55, 0.3, 0.8].map(|share| placed.at(share)), 2.0 + placed.width * self.view.scale / 2.0);
        let is_whole = self.label(&anchors, &[placed.heading.right() * -1.0, placed.heading.right()], gap, &lines);
        if placed.length() > SHORT {
            self.count_label(anchors[0], is_whole);
        }
    }
}

impl<'a> Sheet<'a> {
    fn outlined(&'a self, solved: &'a Solved, units: Units, view: View, ducts: &[SectionId]) -> Drawing<'a> {
        let (figure, room) = (Figure::new(view.size), Room::new(Bounds { min: Point::default(), max: view.size }));
        let mut drawing =
            Drawing { system: self.system, solved, units, layout: &self.layout, view, figure, room, labelled: [0; 2] };
        for (room, _) in drawing.rooms_on(self.level) {
            drawing.figure.outline(room.outline.iter().map(|&it| view.page_from_world(it)), 0.6, Colour::BROWN.paled());
        }
        drawing.ducts(ducts);
        drawing
    }

    /// All of it, with no label.
    pub fn overview(&self, solved: &Solved, units: Units, view: View) -> Figure {
        self.outlined(solved, units, view, &self.ducts).figure
    }

    /// `ducts` are those in sight, in walking order.
    pub fn draw(&self, solved: &Solved, units: Units, view: View, ducts: &[SectionId]) -> Drawn {
        let mut drawing = self.outlined(solved, units, view, ducts);
        ducts.iter().for_each(|&id| drawing.parts(id));
        running(self.system, solved)
            .into_iter()
            .filter(|fan| ducts.contains(&fan.section))
            .for_each(|fan| drawing.fan(fan));
        ducts.iter().for_each(|&id| drawing.standing(id).into_iter().for_each(|it| drawing.label_outlet(id, it)));
        ducts.iter().for_each(|&id| drawing.label_side(id));
        drawing.rooms_on(self.level).for_each(|(room, bounds)| drawing.label_room(room, bounds));
        Drawn { figure: drawing.figure, labelled: drawing.labelled }
    }
}

pub fn key(units: Units) -> String {
    format!("Sizes are in {}. Labels without room are left out.", if units == Units::Us { "inches" } else { "mm" })
}

pub const NOT_TO_SCALE: &str = "Widths are in proportion; lengths are not to scale.";

/// As large as fits within `most`.
pub fn within(sheet: &Sheet<'_>, solved: &Solved, units: Units, most: Point) -> Drawn {
    let (extent, scale) = (sheet.bounds.size(), sheet.fitting_scale(most).min(ROOMY));
    let size =
        Point::new((extent.x * scale + 2.0 * MARGIN.x).max(most.x.min(500.0)), extent.y * scale + 2.0 * MARGIN.y);
    let mut drawn = sheet.draw(solved, units, View { size, scale, centre: sheet.bounds.centre() }, &sheet.ducts);
    let proportion =
        if sheet.system.network.is_on_plan() { "Widths and lengths are in proportion." } else { NOT_TO_SCALE };
    drawn.figure.text(
        Point::new(size.x / 2.0, size.y),
        Align::Centre,
        &format!("{proportion} {}", key(units)),
        LABEL,
        Colour::MUTED,
    );
    drawn.figure.size.y += LABEL.line_height();
    drawn
}

pub fn standalone(sheet: &Sheet<'_>, solved: &Solved, units: Units) -> Figure {
    within(sheet, solved, units, Point::new(14_000.0, 14_000.0)).figure
}

/// One drawing under another, each below its name. One that is alone needs no name.
pub fn stacked(mut drawings: Vec<(String, Figure)>) -> Figure {
    const NAME: Type = Type::bold(11.0);
    if drawings.len() == 1 {
        return drawings.remove(0).1;
    }
    let mut whole = Figure::new(Point::default());
    for (name, drawing) in drawings {
        let (top, size) = (whole.size.y + NAME.line_height(), drawing.size);
        whole.text(Point::new(12.0, top), Align::Left, &name, NAME, Colour::INK);
        whole.insert(drawing, Point::new(0.0, top + NAME.line_height()));
        whole.size = Point::new(whole.size.x.max(size.x), top + NAME.line_height() + size.y);
    }
    whole
}

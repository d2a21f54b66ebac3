//! Each level of a plan as a DXF drawing, to scale. It is release 12, which every CAD program opens.

use std::fmt::Write;

use airsplit_engine::solver::Solved;
use airsplit_model::drawing::{Bounds, Layout, Placed};
use airsplit_model::network::{End, LevelId, Point, Project, SectionId, System, SystemId};
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Measure, Unit, Units};

/// A file's first lines, by which it is known as one that may be replaced.
pub const MARK: &str = "999\nairsplit\n";
/// In metres: 2 mm on paper at 1:50.
const TEXT_HEIGHT: f64 = 0.1;
const LINE_PITCH: f64 = 1.5 * TEXT_HEIGHT;
/// A shorter duct has no room for a flow, and shows its size only where that changes.
const LABEL_LENGTH: f64 = 0.8;
const SYMBOL_RADIUS: f64 = 0.15;

#[derive(Clone, Copy)]
enum Layer {
    Ducts,
    Centrelines,
    Terminals,
    Equipment,
    Names,
    Sizes,
    Flows,
    Settings,
    Rooms,
}

/// With AutoCAD's colour numbers.
const LAYERS: [(Layer, &str, u8); 9] = [
    (Layer::Ducts, "DUCTS", 7),
    (Layer::Centrelines, "CENTRELINES", 8),
    (Layer::Terminals, "TERMINALS", 7),
    (Layer::Equipment, "EQUIPMENT", 6),
    (Layer::Names, "NAMES", 8),
    (Layer::Sizes, "SIZES", 7),
    (Layer::Flows, "FLOWS", 94),
    (Layer::Settings, "SETTINGS", 30),
    (Layer::Rooms, "ROOMS", 9),
];

/// In ASCII, and with no character that a CAD program would take for a code.
fn escaped(text: &str) -> String {
    let mut plain = String::new();
    // A text may have 255 bytes, and a letter takes up to seven.
    for (at, letter) in text.char_indices() {
        match letter {
            _ if plain.len() > 248 => break,
            'Ø' if text[at + 2..].starts_with(|next: char| next.is_ascii_digit()) => plain.push_str("%%c"),
            '%' if text.contains("%%") || text.contains("%<") => plain.push_str("%%%"),
            '^' => plain.push_str("^ "),
            _ if letter.is_control() => plain.push(' '),
            _ if letter.is_ascii() && letter != '\\' => plain.push(letter),
            _ => plain.push_str(&format!("\\U+{:04X}", u16::try_from(u32::from(letter)).unwrap_or(0xfffd))),
        }
    }
    plain
}

struct Drawing {
    entities: String,
    units: Units,
    /// Blue for supply and red for extract, on the layers of ducts.
    colour: u8,
    extent: Option<Bounds>,
}

impl Drawing {
    fn length(&self, metres: f64) -> f64 {
        self.units.unit(Measure::Size).express(metres)
    }

    fn pair(&mut self, code: u16, value: impl std::fmt::Display) {
        writeln!(self.entities, "{code}\n{value}").ok();
    }

    fn start(&mut self, kind: &str, layer: Layer) {
        self.pair(0, kind);
        self.pair(8, LAYERS[layer as usize].1);
        if matches!(layer, Layer::Ducts | Layer::Terminals) {
            self.pair(62, self.colour);
        }
    }

    /// CAD has y upward.
    fn coordinates(&self, point: Point) -> [String; 2] {
        [point.x, -point.y].map(|value| format!("{:.3}", self.length(value) + 0.0))
    }

    fn point(&mut self, code: u16, point: Point) {
        let [x, y] = self.coordinates(point);
        self.pair(code, x);
        self.pair(code + 10, y);
        self.extent = Bounds::of([point]).into_iter().chain(self.extent).reduce(Bounds::union);
    }

    fn line(&mut self, layer: Layer, [from, to]: [Point; 2]) {
        self.start("LINE", layer);
        self.point(10, from);
        self.point(11, to);
    }

    fn outline(&mut self, layer: Layer, corners: &[Point]) {
        self.start("POLYLINE", layer);
        self.entities.push_str("66\n1\n10\n0\n20\n0\n70\n1\n");
        for &corner in corners {
            self.start("VERTEX", layer);
            self.point(10, corner);
        }
        self.start("SEQEND", layer);
    }

    fn circle(&mut self, layer: Layer, centre: Point, radius: f64) {
        self.start("CIRCLE", layer);
        self.point(10, centre);
        self.pair(40, format!("{:.3}", self.length(radius)));
    }

    /// Centred on `middle`, and running along `heading`, which must read from the left or from below.
    fn text(&mut self, layer: Layer, middle: Point, heading: Point, text: &str) {
        self.start("TEXT", layer);
        self.point(10, middle);
        self.pair(40, format!("{:.3}", self.length(TEXT_HEIGHT)));
        self.pair(1, escaped(text));
        self.pair(50, format!("{:.2}", (-heading.y).atan2(heading.x).to_degrees() + 0.0));
        self.entities.push_str("72\n1\n");
        self.point(11, middle);
        self.entities.push_str("73\n2\n");
    }

    fn duct(&mut self, system: &System, layout: &Layout, id: SectionId) {
        let (section, placed) = (&system.network[id], *layout.get(id));
        if placed.is_upright && section.shape.profile() == Profile::Round {
            self.circle(Layer::Ducts, placed.at(0.5), placed.width / 2.0);
        } else {
            self.outline(Layer::Ducts, &placed.outline(0.0));
        }
        if !placed.is_upright {
            self.line(Layer::Centrelines, [placed.start, placed.end]);
        }
        if let Some(fan) = &section.fan {
            self.circle(Layer::Equipment, placed.tapped(fan.position.0), (0.6 * placed.width).max(SYMBOL_RADIUS));
        }
        if let Some((separator, plate)) = section.inlet.separator.zip(layout.plate(system, id)) {
            self.line(Layer::Settings, [plate.hinge, plate.tip(separator.gate)]);
        }
        if let Some(damper) = section.damper {
            self.line(Layer::Settings, placed.blade(damper.angle));
        }
    }

    /// A duct's size and flow stand above it, and its settings below. A terminal's name and flow stand beyond it.
    fn labels(&mut self, system: &System, solved: Option<&Solved>, id: SectionId, placed: Placed) {
        let (network, section, units) = (&system.network, &system.network[id], self.units);
        let reads_on = placed.heading.x > 1e-6 || (placed.heading.x > -1e-6 && placed.heading.y < 0.0);
        let heading = if reads_on { placed.heading } else { placed.heading * -1.0 };
        let beside =
            |line: f64| placed.at(0.5) + heading.right() * (line.signum() * placed.width / 2.0 + line * LINE_PITCH);
        let flow = solved.map(|solved| units.show(Flow(solved.flow(id).0.abs())));
        let is_long = placed.length() > LABEL_LENGTH;
        let is_resized = network.parent(id).is_none_or(|parent| network[parent].shape != section.shape);
        if section.length.0 > 0.0 && (is_long || is_resized) {
            self.text(Layer::Sizes, beside(-0.6), heading, &section.shape.label(units));
        }
        let gate = section.inlet.separator.map(|it| {
            format!("b/B {}, b {}", units.show(it.gate.ratio()), units.show(it.gate.reach(system.trunk_width(id))))
        });
        let blade = section.damper.map(|it| format!("blade {}", units.show(it.angle)));
        for (line, setting) in gate.into_iter().chain(blade).enumerate() {
            self.text(Layer::Settings, beside(0.6 + line as f64), heading, &setting);
        }
        if !network.is_terminal(id) {
            let is_new = network.parent(id).is_none() || network.is_fork_at(id, End::Near);
            return flow
                .filter(|_| is_new && is_long)
                .into_iter()
                .for_each(|flow| self.text(Layer::Flows, beside(-1.6), heading, &flow));
        }
        let end = placed.node(End::Far);
        let reach = Point::new(SYMBOL_RADIUS, SYMBOL_RADIUS);
        self.outline(Layer::Terminals, &(end - reach).rectangle_to(end + reach));
        let side = if placed.heading.y < -0.5 || placed.heading.y.abs() < 0.5 { -1.0 } else { 1.0 };
        let at = |line: f64| end + Point::new(0.0, side * (SYMBOL_RADIUS + 2.2 * LINE_PITCH) + line * LINE_PITCH);
        self.text(Layer::Names, at(-0.5), Point::EAST, &section.name);
        let design = network.operation(id).design.map(|flow| units.show(flow)).filter(|it| Some(it) != flow.as_ref());
        for (line, text) in flow.into_iter().chain(design.map(|it| format!("design {it}"))).enumerate() {
            self.text(Layer::Flows, at(0.5 + line as f64), Point::EAST, &text);
        }
    }

    fn file(&self) -> String {
        let extent = self.extent.unwrap_or_default();
        let [[left, top], [right, bottom]] = [extent.min, extent.max].map(|corner| self.coordinates(corner));
        let ([x, y], height) =
            (self.coordinates(extent.centre()), self.length(1.1 * extent.size().y.max(extent.size().x / 1.5) + 1.0));
        let unit = if self.units.unit(Measure::Size) == Unit::Inch { 1 } else { 4 };
        let layers = LAYERS
            .map(|(_, name, colour)| format!("0\nLAYER\n2\n{name}\n70\n0\n62\n{colour}\n6\nCONTINUOUS\n"))
            .concat();
        format!(
            "{MARK}0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n{unit}\n\
             9\n$EXTMIN\n10\n{left}\n20\n{bottom}\n30\n0\n9\n$EXTMAX\n10\n{right}\n20\n{top}\n30\n0\n0\nENDSEC\n\
             0\nSECTION\n2\nTABLES\n\
             0\nTABLE\n2\nVPORT\n70\n1\n0\nVPORT\n2\n*ACTIVE\n70\n0\n10\n0\n20\n0\n11\n1\n21\n1\n12\n{x}\n22\n{y}\n\
             40\n{height:.0}\n41\n1.5\n0\nENDTAB\n\
             0\nTABLE\n2\nLTYPE\n70\n1\n0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid line\n72\n65\n73\n0\n40\n0\n0\nENDTAB\n\
             0\nTABLE\n2\nLAYER\n70\n{}\n{layers}0\nENDTAB\n\
             0\nTABLE\n2\nSTYLE\n70\n1\n0\nSTYLE\n2\nSTANDARD\n70\n0\n40\n0\n41\n1\n50\n0\n71\n0\n42\n1\n3\narial.ttf\n4\n\n\
             0\nENDTAB\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n",
            LAYERS.len(),
            self.entities
        )
    }
}

/// The levels that ducts are drawn on, lowest first. None stands for a plan that has no levels.
pub fn levels(project: &Project) -> Vec<Option<LevelId>> {
    let levels: Vec<Option<LevelId>> = project.shared().levels_upward().into_iter().map(Some).collect();
    let has_ducts = |&level: &Option<LevelId>| {
        project.plans().any(|(_, it)| it.network.ids().any(|id| it.network.touches(id, level)))
    };
    if levels.is_empty() { vec![None] } else { levels }.into_iter().filter(has_ducts).collect()
}

/// A system that has no result is drawn without flows.
pub fn render(project: &Project, results: &[(SystemId, &Solved)], level: Option<LevelId>, units: Units) -> String {
    let mut drawing = Drawing { entities: String::new(), units, colour: 0, extent: None };
    for (_, room) in project.shared().rooms.iter().filter(|(_, room)| room.level == level) {
        if let Some(bounds) = Bounds::of(room.outline.iter().copied()) {
            drawing.outline(Layer::Rooms, &room.outline);
            drawing.text(
                Layer::Rooms,
                Point::new(bounds.centre().x, bounds.min.y + LINE_PITCH),
                Point::EAST,
                &room.name,
            );
        }
    }
    for (own, system) in project.plans() {
        let (layout, solved) =
            (Layout::of(&system.network), results.iter().find(|(id, _)| *id == own).map(|&(_, it)| it));
        drawing.colour = if system.kind() == Direction::Supply { 5 } else { 1 };
        for id in system.network.ids().filter(|&id| system.network.touches(id, level)) {
            drawing.duct(system, &layout, id);
            drawing.labels(system, solved, id, *layout.get(id));
        }
    }
    drawing.file()
}

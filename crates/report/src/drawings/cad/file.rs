//! A DXF file that is being drawn, through the dxf crate. It is release 12, which every CAD program opens.
//!
//! Callers give world coordinates, in metres with y downward. The file is in millimetres or inches, with y upward.

use std::path::Path;

use airsplit_formats::disk;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Measure, Unit, UnitSystem};
use dxf::entities::{Circle, Entity, EntityType, Line, Polyline, Text, Vertex};
use dxf::enums::{AcadVersion, HorizontalTextJustification, VerticalTextJustification};
use dxf::{Color, DxfError};
use strum::IntoEnumIterator;

/// In metres. It is 2 mm on paper at 1:50.
pub const TEXT_HEIGHT: f64 = 0.1;
/// Release 12 allows 255 bytes in a text, and one character takes up to seven once it is escaped.
const MAX_TEXT_BYTES: usize = 255;
const ESCAPE_BYTES: usize = 7;
/// The comment that opens every file from airsplit: the group code of a comment, and its text.
const SIGNATURE: [&str; 2] = ["999", "airsplit"];
/// The width of the view that the file opens with, over its height.
const VIEW_ASPECT: f64 = 1.5;

/// AutoCAD's colour numbers.
const RED: u8 = 1;
const BLUE: u8 = 5;

#[derive(Clone, Copy, strum::Display, strum::EnumIter)]
#[strum(serialize_all = "UPPERCASE")]
pub enum CadLayer {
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

impl CadLayer {
    fn colour(self) -> Color {
        Color::from_index(match self {
            Self::Ducts | Self::Terminals | Self::Sizes => 7, // Black or white, against the background
            Self::Centrelines | Self::Names => 8,             // Dark grey
            Self::Rooms => 9,                                 // Light grey
            Self::Equipment => 6,                             // Magenta
            Self::Settings => 30,                             // Orange
            Self::Flows => 94,                                // Green
        })
    }
}

pub struct CadFile {
    drawing: dxf::Drawing,
    /// The unit of the file's coordinates.
    unit: Unit,
    /// The colour of the next ducts and terminals. Everything else has the colour of its layer.
    duct_colour: Color,
    /// The bounds of everything drawn so far, in world coordinates.
    extent: Option<Bounds>,
}

impl CadFile {
    pub fn new(units: UnitSystem) -> Self {
        let mut drawing = dxf::Drawing::new();
        drawing.header.version = AcadVersion::R12;
        for layer in CadLayer::iter() {
            drawing.add_layer(dxf::tables::Layer {
                name: layer.to_string(),
                color: layer.colour(),
                ..Default::default()
            });
        }
        // The usual font of a DXF, txt, has few characters beyond ASCII.
        for style in drawing.styles_mut() {
            style.primary_font_file_name = "arial.ttf".to_owned();
        }
        Self { drawing, unit: units.unit(Measure::Size), duct_colour: Color::by_layer(), extent: None }
    }

    /// Makes the next ducts and terminals blue for supply, or red for extract.
    pub fn set_air_direction(&mut self, direction: Direction) {
        self.duct_colour = Color::from_index(if direction == Direction::Supply { BLUE } else { RED });
    }

    pub fn add_line(&mut self, layer: CadLayer, [start, end]: [Point; 2]) {
        let line = Line::new(self.include(start), self.include(end));
        self.add_entity(layer, EntityType::Line(line));
    }

    pub fn add_outline(&mut self, layer: CadLayer, corners: &[Point]) {
        let mut outline = Polyline::default();
        outline.set_is_closed(true);
        for &corner in corners {
            let vertex = Vertex::new(self.include(corner));
            outline.add_vertex(&mut self.drawing, vertex);
        }
        self.add_entity(layer, EntityType::Polyline(outline));
    }

    pub fn add_circle(&mut self, layer: CadLayer, centre: Point, radius: f64) {
        let circle = Circle::new(self.include(centre), self.file_length(radius));
        self.add_entity(layer, EntityType::Circle(circle));
    }

    /// Adds one line of text, which is centred on `middle` and runs in `direction`.
    pub fn add_text(&mut self, layer: CadLayer, middle: Point, direction: Point, text: &str) {
        let middle = self.include(middle);
        let text = Text {
            value: literal_text(text),
            text_height: self.file_length(TEXT_HEIGHT),
            rotation: (-direction.y).atan2(direction.x).to_degrees(),
            location: middle.clone(),
            second_alignment_point: middle,
            horizontal_text_justification: HorizontalTextJustification::Center,
            vertical_text_justification: VerticalTextJustification::Middle,
            ..Text::default()
        };
        self.add_entity(layer, EntityType::Text(text));
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>, DxfError> {
        self.frame_view();
        let mut saved = Vec::new();
        self.drawing.save(&mut saved)?;

        let unit = if self.unit == Unit::Inch { dxf::enums::Units::Inches } else { dxf::enums::Units::Millimeters };
        Ok(as_release_12(&String::from_utf8_lossy(&saved), unit).into_bytes())
    }

    fn add_entity(&mut self, layer: CadLayer, kind: EntityType) {
        let mut entity = Entity::new(kind);
        entity.common.layer = layer.to_string();
        if matches!(layer, CadLayer::Ducts | CadLayer::Terminals) {
            entity.common.color = self.duct_colour.clone();
        }
        self.drawing.add_entity(entity);
    }

    /// States the drawing's extent, and makes the file open with all of it in sight.
    fn frame_view(&mut self) {
        let extent = self.extent.unwrap_or_default();
        self.drawing.header.minimum_drawing_extents = self.file_point(Point::new(extent.min.x, extent.max.y));
        self.drawing.header.maximum_drawing_extents = self.file_point(Point::new(extent.max.x, extent.min.y));

        let centre = self.file_point(extent.centre());
        let height_needed = extent.size().y.max(extent.size().x / VIEW_ASPECT);
        let height = self.file_length(1.1 * height_needed + 1.0);
        for view in self.drawing.view_ports_mut() {
            view.view_center = centre.clone();
            view.view_height = height;
            view.view_port_aspect_ratio = VIEW_ASPECT;
        }
    }

    /// Widens the extent to hold a point, and returns the point in the file's coordinates.
    fn include(&mut self, point: Point) -> dxf::Point {
        let own = Bounds { min: point, max: point };
        self.extent = Some(self.extent.map_or(own, |extent| extent.union(own)));
        self.file_point(point)
    }

    fn file_point(&self, point: Point) -> dxf::Point {
        dxf::Point::new(self.file_length(point.x), self.file_length(-point.y), 0.0)
    }

    /// Rounds to three decimals, so that 5 m becomes 5000 and not 4999.999999999.
    fn file_length(&self, metres: f64) -> f64 {
        (self.unit.express(metres) * 1000.0).round() / 1000.0
    }
}

/// Mends what the dxf crate leaves out of a release 12 file, or puts into it from later releases.
fn as_release_12(saved: &str, unit: dxf::enums::Units) -> String {
    let unit_number = (unit as i16).to_string();
    let mut lines = SIGNATURE.to_vec();
    let mut entity = "";
    let mut polyline_layer = "0";

    let mut saved_lines = saved.lines();
    while let (Some(code), Some(value)) = (saved_lines.next(), saved_lines.next()) {
        if code.trim() == "0" {
            entity = value;
        }
        match (code.trim(), entity) {
            // Subclass markers came with release 13.
            ("100", _) => {}
            // Many programs, airsplit among them, take the unit from a release 12 file too.
            ("2", "SECTION") if value == "HEADER" => {
                lines.extend([code, value, "  9", "$INSUNITS", " 70", &unit_number])
            }
            ("8", "POLYLINE") => {
                polyline_layer = value;
                lines.extend([code, value]);
            }
            // The parts of a polyline belong on its layer.
            ("0", "VERTEX" | "SEQEND") => lines.extend([code, value, "  8", polyline_layer]),
            ("8", "VERTEX" | "SEQEND") => {}
            _ => lines.extend([code, value]),
        }
    }
    lines.join("\r\n") + "\r\n"
}

pub fn was_written_by_airsplit(path: &Path) -> bool {
    let Ok(bytes) = disk::read_bytes(path) else {
        return false;
    };
    String::from_utf8_lossy(&bytes).lines().take(SIGNATURE.len()).eq(SIGNATURE)
}

/// Prepares a user's text so that a CAD program shows it as it is, and takes no part of it for a code or a field.
///
/// The dxf crate then escapes `^` and the characters beyond ASCII.
fn literal_text(text: &str) -> String {
    let has_percent_codes = text.contains("%%") || text.contains("%<");
    let mut literal = String::new();
    let mut bytes_in_file = 0;

    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let piece = match character {
            // CAD programs have a code of their own for the diameter sign.
            'Ø' if characters.peek().is_some_and(char::is_ascii_digit) => "%%c".to_owned(),
            '%' if has_percent_codes => "%%%".to_owned(),
            '\\' => "\\U+005C".to_owned(),
            // An escape has only four hexadecimal digits.
            '\u{10000}'.. => char::REPLACEMENT_CHARACTER.to_string(),
            _ if character.is_control() => " ".to_owned(),
            _ => character.to_string(),
        };
        bytes_in_file += if piece.is_ascii() { piece.len() + usize::from(character == '^') } else { ESCAPE_BYTES };
        if bytes_in_file > MAX_TEXT_BYTES {
            break;
        }
        literal += &piece;
    }
    literal
}

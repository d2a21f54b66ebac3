//! Turns text into outlines. All lengths here are in heights of a capital, which is how a DXF gives a text's size, and
//! y points upward.

use std::collections::{BTreeSet, HashMap};

use fontdb::{Database, FaceInfo, Style, Weight};
use hayro::kurbo::{Affine, BezPath, Point, Rect, Shape};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use crate::plan::PlanError;

/// A capital of the bundled font is 0.73 em high.
const EM: f64 = 1.0 / 0.73;
/// From one baseline to the next.
const LINE_PITCH: f64 = 5.0 / 3.0;
/// A line may be this many times as long as its paragraph is wide, since the bundled font is wider than the fonts that
/// drawings use.
const WRAP_LEEWAY: f64 = 1.2;

/// The point of a text that stands at its place, as shares of its width from the left and of its height from the top.
#[derive(Clone, Copy, PartialEq)]
pub struct TextAnchor {
    pub across: f64,
    pub down: f64,
}

#[derive(Default)]
pub struct TextOutline {
    pub path: BezPath,
    /// The same text, with a box for each glyph of an installed font. Its size is the same on every computer.
    pub portable_path: BezPath,
    /// How many of its characters no font has.
    pub missing_count: usize,
}

/// Sets text in the bundled font, and in installed fonts for the scripts that the bundled font lacks.
pub struct Typesetter<'a> {
    bundled: Face<'a>,
    /// Each of these glyphs is taken to be one em wide.
    installed_glyphs: HashMap<char, BezPath>,
}

impl<'a> Typesetter<'a> {
    /// `characters` are those for which an installed font is looked for, if the bundled font lacks them.
    pub fn new(font: &'a [u8], characters: &BTreeSet<char>) -> Result<Self, PlanError> {
        let bundled = Face::parse(font, 0).map_err(PlanError::Font)?;
        let lacking = characters.iter().copied().filter(|&character| bundled.glyph_index(character).is_none());
        Ok(Self { installed_glyphs: find_installed_glyphs(lacking.collect()), bundled })
    }

    pub fn width(&self, line: &str) -> f64 {
        printable_characters(line).map(|character| self.advance(character)).sum()
    }

    fn advance(&self, character: char) -> f64 {
        match self.bundled.glyph_index(character) {
            Some(glyph) => f64::from(self.bundled.glyph_hor_advance(glyph).unwrap_or(0)) * font_unit(&self.bundled),
            None => EM,
        }
    }

    /// Breaks lines at spaces. A DXF gives the width zero to a paragraph that is not to be wrapped.
    pub fn wrap(&self, text: &str, paragraph_width: f64) -> String {
        let mut wrapped = String::new();
        let mut line_width = 0.0;
        for word in text.split_inclusive([' ', '\n']) {
            let overflows = line_width + self.width(word.trim_end()) > WRAP_LEEWAY * paragraph_width;
            if paragraph_width > 0.0 && line_width > 0.0 && overflows {
                wrapped.push('\n');
                line_width = 0.0;
            }
            wrapped.push_str(word);
            line_width = if word.ends_with('\n') { 0.0 } else { line_width + self.width(word) };
        }
        wrapped
    }

    /// The anchor lies at the origin.
    pub fn outline(&self, text: &str, anchor: TextAnchor) -> TextOutline {
        let mut outline = TextOutline::default();
        let height = 1.0 + LINE_PITCH * text.lines().count().saturating_sub(1) as f64;
        for (row, line) in text.lines().enumerate() {
            let baseline = anchor.down * height - 1.0 - LINE_PITCH * row as f64;
            let mut x = -anchor.across * self.width(line);
            for character in printable_characters(line) {
                self.add_glyph(&mut outline, character, Affine::translate((x, baseline)));
                x += self.advance(character);
            }
        }
        outline
    }

    fn add_glyph(&self, outline: &mut TextOutline, character: char, placement: Affine) {
        let bundled = self.bundled.glyph_index(character).map(|glyph| glyph_path(&self.bundled, glyph));
        let installed = self.installed_glyphs.get(&character);
        if bundled.is_none() && installed.is_none() {
            outline.missing_count += 1;
        }
        let portable = bundled.unwrap_or_else(empty_box);
        outline.path.extend(placement * installed.unwrap_or(&portable));
        outline.portable_path.extend(placement * portable);
    }
}

fn printable_characters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !character.is_control())
}

/// The length of one of the units that a font's glyphs are drawn in.
fn font_unit(face: &Face) -> f64 {
    EM / f64::from(face.units_per_em())
}

fn glyph_path(face: &Face, glyph: GlyphId) -> BezPath {
    let mut builder = GlyphPathBuilder(BezPath::new());
    face.outline_glyph(glyph, &mut builder);
    Affine::scale(font_unit(face)) * builder.0
}

/// The glyph of a character that no font has.
fn empty_box() -> BezPath {
    let outer = Rect::new(0.1, -0.1, EM - 0.1, 1.1);
    let mut path = outer.to_path(0.1);
    path.extend(outer.inset(-0.08).to_path(0.1).reverse_subpaths());
    path
}

/// Takes each glyph from the first installed font that has it. Plain fonts without serifs are tried first.
fn find_installed_glyphs(mut wanted: BTreeSet<char>) -> HashMap<char, BezPath> {
    let mut glyphs = HashMap::new();
    if wanted.is_empty() {
        return glyphs;
    }

    let mut database = Database::new();
    database.load_system_fonts();
    // The font LastResort, on macOS, has a placeholder for every character.
    let mut fonts: Vec<&FaceInfo> =
        database.faces().filter(|font| !font.post_script_name.contains("LastResort")).collect();
    fonts.sort_by_key(|font| {
        (font.style != Style::Normal, font.weight != Weight::NORMAL, !font.post_script_name.contains("Sans"))
    });

    for font in fonts {
        database.with_face_data(font.id, |data, index| {
            let Ok(face) = Face::parse(data, index) else { return };
            for &character in &wanted {
                if let Some(path) = face.glyph_index(character).map(|glyph| glyph_path(&face, glyph))
                    && !path.is_empty()
                {
                    glyphs.insert(character, path);
                }
            }
        });
        wanted.retain(|character| !glyphs.contains_key(character));
        if wanted.is_empty() {
            break;
        }
    }
    glyphs
}

struct GlyphPathBuilder(BezPath);

impl OutlineBuilder for GlyphPathBuilder {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(point(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(point(x1, y1), point(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.curve_to(point(x1, y1), point(x2, y2), point(x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}

fn point(x: f32, y: f32) -> Point {
    Point::new(f64::from(x), f64::from(y))
}

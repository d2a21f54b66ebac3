//! A DXF's text as outlines.

use hayro::kurbo::{Affine, BezPath};
use ttf_parser::{Face, OutlineBuilder};

/// A DXF gives the height of its capitals, which is this much of an em in the bundled font.
const CAPITAL: f64 = 0.73;
/// In heights of a capital.
const LINE_PITCH: f64 = 5.0 / 3.0;

struct Pen<'a> {
    path: &'a mut BezPath,
    placing: Affine,
}

impl Pen<'_> {
    fn at(&self, x: f32, y: f32) -> hayro::kurbo::Point {
        self.placing * hayro::kurbo::Point::new(f64::from(x), f64::from(y))
    }
}

impl OutlineBuilder for Pen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.at(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.at(x1, y1), self.at(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.curve_to(self.at(x1, y1), self.at(x2, y2), self.at(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}

/// Without the codes that set fonts, heights and colours.
pub fn plain(coded: &str) -> String {
    let signs = [("%%c", "Ø"), ("%%d", "°"), ("%%p", "±"), ("%%u", ""), ("%%o", "")];
    let coded: String = signs
        .into_iter()
        .fold(coded.to_owned(), |text, (code, sign)| text.replace(code, sign).replace(&code.to_uppercase(), sign));
    let (mut plain, mut rest) = (String::new(), coded.chars());
    while let Some(character) = rest.next() {
        match character {
            '{' | '}' => {}
            '\\' => match rest.next() {
                Some('P') => plain.push('\n'),
                Some('~') => plain.push(' '),
                Some('U') => {
                    let code: String = rest.by_ref().skip(1).take(4).collect();
                    plain.extend(u32::from_str_radix(&code, 16).ok().and_then(char::from_u32));
                }
                Some('S') => plain.extend(
                    rest.by_ref()
                        .take_while(|&it| it != ';')
                        .map(|it| if it == '#' { '/' } else { it })
                        .filter(|&it| it != '^'),
                ),
                Some('f' | 'F' | 'H' | 'W' | 'C' | 'c' | 'A' | 'Q' | 'T' | 'p') => {
                    rest.find(|&it| it == ';');
                }
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some(other) => plain.push(other),
            },
            _ => plain.push(character),
        }
    }
    plain
}

/// The font's own unit, in heights of a capital.
fn unit(face: &Face<'_>) -> f64 {
    (f64::from(face.units_per_em()) * CAPITAL).recip()
}

fn width(face: &Face<'_>, text: &str) -> f64 {
    text.chars()
        .filter_map(|character| face.glyph_hor_advance(face.glyph_index(character)?))
        .map(f64::from)
        .sum::<f64>()
        * unit(face)
}

/// Broken at spaces, to lines `most` capitals' heights long. Zero stands for no limit.
pub fn wrapped(face: &Face<'_>, text: &str, most: f64) -> String {
    // The bundled font is wider than those that drawings use.
    const LEEWAY: f64 = 1.2;
    let (mut wrapped, mut length) = (String::new(), 0.0);
    for word in text.split_inclusive([' ', '\n']) {
        if most > 0.0 && length > 0.0 && length + width(face, word.trim_end()) > LEEWAY * most {
            wrapped.push('\n');
            length = 0.0;
        }
        wrapped.push_str(word);
        length = if word.ends_with('\n') { 0.0 } else { length + width(face, word) };
    }
    wrapped
}

/// With capitals 1 high and y upward. The origin lies these shares across the text, and down it.
pub fn outline(face: &Face<'_>, text: &str, (across, down): (f64, f64)) -> BezPath {
    let (mut path, unit) = (BezPath::new(), unit(face));
    let advance = |glyph| f64::from(face.glyph_hor_advance(glyph).unwrap_or(0)) * unit;
    let height = 1.0 + LINE_PITCH * text.lines().count().saturating_sub(1) as f64;
    for (row, line) in text.lines().enumerate() {
        let glyphs = || line.chars().filter_map(|character| face.glyph_index(character));
        let (mut x, y) = (-across * width(face, line), down * height - 1.0 - LINE_PITCH * row as f64);
        for glyph in glyphs() {
            face.outline_glyph(
                glyph,
                &mut Pen { path: &mut path, placing: Affine::translate((x, y)) * Affine::scale(unit) },
            );
            x += advance(glyph);
        }
    }
    path
}

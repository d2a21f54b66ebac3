//! A DXF's text as outlines.

use std::collections::{BTreeSet, HashMap};

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};
use fontdb::{Database, FaceInfo, Style, Weight};
use hayro::kurbo::{Affine, BezPath, Rect, Shape};
use ttf_parser::{Face, OutlineBuilder};

/// A DXF gives the height of its capitals, which is this much of an em in the bundled font.
const CAPITAL: f64 = 0.73;
/// In heights of a capital, as is the next.
const EM: f64 = 1.0 / CAPITAL;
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

/// The character of a code such as `U+4F1A`, or `M+5BBE1` with its code page, and the length of that code.
fn escape(code: &str) -> Option<(char, usize)> {
    let number = |from: usize| u16::from_str_radix(code.get(from..from + 4)?, 16).ok();
    let encoding = match code.as_bytes() {
        [b'U', b'+', ..] => return Some((char::from_u32(number(2)?.into())?, 6)),
        [b'M', b'+', b'1', ..] => SHIFT_JIS,
        [b'M', b'+', b'2', ..] => BIG5,
        [b'M', b'+', b'3', ..] => EUC_KR,
        [b'M', b'+', b'5', ..] => GBK,
        _ => return None,
    };
    Some((encoding.decode_without_bom_handling(&number(3)?.to_be_bytes()).0.chars().next()?, 7))
}

/// With the characters that the file's code page lacks, and that it writes as codes.
pub fn unescaped(coded: &str) -> String {
    let mut pieces = coded.split('\\');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (character, length) = escape(piece).unwrap_or(('\\', 0));
        text.push(character);
        text.push_str(&piece[length..]);
    }
    text
}

/// With the signs that start with `%%`. A single line of text has no other codes.
pub fn with_signs(coded: &str) -> String {
    let (mut text, mut rest) = (String::new(), coded);
    while let Some((before, code)) = rest.split_once("%%") {
        let numbered = code.get(..3).and_then(|digits| digits.parse::<u8>().ok());
        let (sign, length) = match code.bytes().next().map(|it| it.to_ascii_lowercase()) {
            Some(b'c') => (Some('Ø'), 1),
            Some(b'd') => (Some('°'), 1),
            Some(b'p') => (Some('±'), 1),
            Some(b'%') => (Some('%'), 1),
            Some(b'u' | b'o' | b'k') => (None, 1),
            _ => numbered.map_or((Some('%'), 0), |number| (Some(char::from(number)), 3)),
        };
        text.push_str(before);
        text.extend(sign);
        rest = &code[length..];
    }
    text + rest
}

/// A paragraph without the codes that set fonts, heights and colours.
pub fn plain(coded: &str) -> String {
    let coded = with_signs(coded);
    let (mut plain, mut rest) = (String::new(), coded.chars());
    while let Some(character) = rest.next() {
        match character {
            '{' | '}' => {}
            '\\' => match rest.next() {
                Some('P' | 'N' | 'X') => plain.push('\n'),
                Some('~') => plain.push(' '),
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

/// With capitals 1 high in the bundled font.
fn glyph(face: &Face<'_>, character: char) -> Option<Glyph> {
    let (id, mut path) = (face.glyph_index(character)?, BezPath::new());
    let unit = EM / f64::from(face.units_per_em());
    face.outline_glyph(id, &mut Pen { path: &mut path, placing: Affine::scale(unit) });
    Some(Glyph { path, advance: f64::from(face.glyph_hor_advance(id).unwrap_or(0)) * unit })
}

/// For a character that no font has.
fn empty_box() -> BezPath {
    let outer = Rect::new(0.1, -0.1, EM - 0.1, 1.1);
    let mut path = outer.to_path(0.1);
    path.extend(outer.inset(-0.08).to_path(0.1).reverse_subpaths());
    path
}

/// The glyphs of those of `wanted` that an installed font has.
fn borrow(mut wanted: BTreeSet<char>) -> HashMap<char, BezPath> {
    let (mut database, mut found) = (Database::new(), HashMap::new());
    if !wanted.is_empty() {
        database.load_system_fonts();
    }
    // This one, on macOS, has a placeholder for every character.
    let mut faces: Vec<&FaceInfo> = database.faces().filter(|it| !it.post_script_name.contains("LastResort")).collect();
    faces.sort_by_key(|it| {
        (it.style != Style::Normal, it.weight != Weight::NORMAL, !it.post_script_name.contains("Sans"))
    });
    for info in faces {
        database.with_face_data(info.id, |data, index| {
            let Ok(face) = Face::parse(data, index) else { return };
            let drawn = |&character: &char| Some((character, glyph(&face, character)?.path));
            found.extend(wanted.iter().filter_map(drawn).filter(|(_, path)| !path.is_empty()));
        });
        wanted.retain(|character| !found.contains_key(character));
        if wanted.is_empty() {
            break;
        }
    }
    found
}

struct Glyph {
    path: BezPath,
    advance: f64,
}

/// A text, with capitals 1 high and y upward.
pub struct Lettered {
    pub path: BezPath,
    /// The same with a box for each borrowed glyph, so that its size is alike on every computer.
    pub plain_path: BezPath,
    /// The characters that no font has.
    pub lacking: usize,
}

/// The bundled font, and installed ones for the scripts that it lacks. Each of their characters is one em wide.
pub struct Letters<'a> {
    face: Face<'a>,
    borrowed: HashMap<char, BezPath>,
}

impl<'a> Letters<'a> {
    pub fn new(face: Face<'a>, used: &BTreeSet<char>) -> Self {
        let lacking = used.iter().copied().filter(|&character| face.glyph_index(character).is_none());
        Self { borrowed: borrow(lacking.collect()), face }
    }

    pub fn width(&self, text: &str) -> f64 {
        let advance = |character: char| match self.face.glyph_index(character) {
            Some(id) => f64::from(self.face.glyph_hor_advance(id).unwrap_or(0)) / f64::from(self.face.units_per_em()),
            None => 1.0,
        };
        text.chars().filter(|it| !it.is_control()).map(advance).sum::<f64>() * EM
    }

    /// Broken at spaces, to lines `most` capitals' heights long. Zero stands for no limit.
    pub fn wrapped(&self, text: &str, most: f64) -> String {
        // The bundled font is wider than those that drawings use.
        const LEEWAY: f64 = 1.2;
        let (mut wrapped, mut length) = (String::new(), 0.0);
        for word in text.split_inclusive([' ', '\n']) {
            if most > 0.0 && length > 0.0 && length + self.width(word.trim_end()) > LEEWAY * most {
                wrapped.push('\n');
                length = 0.0;
            }
            wrapped.push_str(word);
            length = if word.ends_with('\n') { 0.0 } else { length + self.width(word) };
        }
        wrapped
    }

    /// The origin lies these shares across the text, and down it.
    pub fn outline(&self, text: &str, (across, down): (f64, f64)) -> Lettered {
        let mut lettered = Lettered { path: BezPath::new(), plain_path: BezPath::new(), lacking: 0 };
        let height = 1.0 + LINE_PITCH * text.lines().count().saturating_sub(1) as f64;
        for (row, line) in text.lines().enumerate() {
            let (mut x, y) = (-across * self.width(line), down * height - 1.0 - LINE_PITCH * row as f64);
            for character in line.chars().filter(|it| !it.is_control()) {
                let (own, borrowed) = (glyph(&self.face, character), self.borrowed.get(&character));
                lettered.lacking += usize::from(own.is_none() && borrowed.is_none());
                let Glyph { path, advance } = own.unwrap_or_else(|| Glyph { path: empty_box(), advance: EM });
                lettered.path.extend(Affine::translate((x, y)) * borrowed.unwrap_or(&path));
                lettered.plain_path.extend(Affine::translate((x, y)) * path);
                x += advance;
            }
        }
        lettered
    }
}

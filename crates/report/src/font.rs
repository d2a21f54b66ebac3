//! The bundled typeface, and the measuring of text in it.

use std::sync::LazyLock;

use ttf_parser::Face;

pub const REGULAR_FONT: &[u8] = include_bytes!("../../../assets/fonts/DejaVuSans.ttf");
const BOLD_FONT: &[u8] = include_bytes!("../../../assets/fonts/DejaVuSans-Bold.ttf");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    Regular,
    Bold,
}

static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
    [Weight::Regular, Weight::Bold].map(|weight| Face::parse(weight.data(), 0).expect("the bundled fonts are tested"))
});

/// Of the first 256 characters. The canvas measures thousands of labels in a frame.
static LATIN_ADVANCES: LazyLock<[[Option<f64>; 256]; 2]> =
    LazyLock::new(|| FACES.each_ref().map(|face| std::array::from_fn(|code| advance_in(face, char::from(code as u8)))));

/// In ems. None for a character that the font lacks.
pub fn advance_in(face: &Face<'_>, character: char) -> Option<f64> {
    Some(f64::from(face.glyph_hor_advance(face.glyph_index(character)?)?) / f64::from(face.units_per_em()))
}

impl Weight {
    pub fn data(self) -> &'static [u8] {
        if self == Self::Bold { BOLD_FONT } else { REGULAR_FONT }
    }

    pub fn glyph(self, character: char) -> Option<u16> {
        Some(FACES[self as usize].glyph_index(character)?.0)
    }

    pub fn advance(self, character: char) -> Option<f64> {
        let known = LATIN_ADVANCES[self as usize].get(character as usize);
        known.copied().unwrap_or_else(|| advance_in(&FACES[self as usize], character))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Type {
    pub size: f64,
    pub weight: Weight,
}

impl Type {
    pub const fn regular(size: f64) -> Self {
        Self { size, weight: Weight::Regular }
    }

    pub const fn bold(size: f64) -> Self {
        Self { size, weight: Weight::Bold }
    }

    pub fn line_height(self) -> f64 {
        1.4 * self.size
    }

    pub fn width(self, text: &str) -> f64 {
        self.size * text.chars().map(|character| self.weight.advance(character).unwrap_or(1.0)).sum::<f64>()
    }

    /// Breaks at spaces and line ends, and inside a word only if it is wider than a line.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        if !text.contains('\n') && self.width(text) <= width {
            return vec![text.trim().to_owned()];
        }
        let mut lines: Vec<String> = Vec::new();
        for paragraph in text.split('\n') {
            let mut line = String::new();
            for word in paragraph.split_whitespace() {
                if !line.is_empty() && self.width(&format!("{line} {word}")) > width {
                    lines.push(std::mem::take(&mut line));
                } else if !line.is_empty() {
                    line.push(' ');
                }
                for character in word.chars() {
                    line.push(character);
                    if line.chars().nth(1).is_some() && self.width(&line) > width {
                        lines.push(line.drain(..line.len() - character.len_utf8()).collect());
                    }
                }
            }
            lines.push(line);
        }
        lines
    }
}

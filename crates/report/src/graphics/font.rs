//! The bundled typeface, and how text in it is measured and broken into lines.

use std::sync::LazyLock;

use ttf_parser::Face;

pub const REGULAR_FONT: &[u8] = include_bytes!("../../../../assets/fonts/DejaVuSans.ttf");
const BOLD_FONT: &[u8] = include_bytes!("../../../../assets/fonts/DejaVuSans-Bold.ttf");

/// The distance from one line of text to the next, in ems.
const LINE_HEIGHT: f64 = 1.4;

static REGULAR_METRICS: LazyLock<FontMetrics> = LazyLock::new(|| FontMetrics::parse(REGULAR_FONT));
static BOLD_METRICS: LazyLock<FontMetrics> = LazyLock::new(|| FontMetrics::parse(BOLD_FONT));

struct FontMetrics {
    face: Face<'static>,
    /// The advances of the first 256 characters. They are kept at hand because the window measures thousands of
    /// labels in every frame.
    latin_advances: Vec<Option<f64>>,
}

impl FontMetrics {
    fn parse(data: &'static [u8]) -> Self {
        let face = Face::parse(data, 0).expect("the bundled fonts are tested");
        let latin_advances = (0..=u8::MAX).map(|code| advance_in_face(&face, char::from(code))).collect();
        Self { face, latin_advances }
    }
}

/// How far a character moves the pen, in ems. None if the font lacks the character.
pub fn advance_in_face(face: &Face<'_>, character: char) -> Option<f64> {
    let advance = face.glyph_hor_advance(face.glyph_index(character)?)?;
    Some(f64::from(advance) / f64::from(face.units_per_em()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontWeight {
    Regular,
    Bold,
}

impl FontWeight {
    pub fn font_file(self) -> &'static [u8] {
        match self {
            Self::Regular => REGULAR_FONT,
            Self::Bold => BOLD_FONT,
        }
    }

    fn metrics(self) -> &'static FontMetrics {
        match self {
            Self::Regular => &REGULAR_METRICS,
            Self::Bold => &BOLD_METRICS,
        }
    }

    pub fn glyph_id(self, character: char) -> Option<u16> {
        Some(self.metrics().face.glyph_index(character)?.0)
    }

    /// How far a character moves the pen, in ems. None if the bundled font lacks the character.
    pub fn advance(self, character: char) -> Option<f64> {
        let metrics = self.metrics();
        match metrics.latin_advances.get(character as usize) {
            Some(&advance) => advance,
            None => advance_in_face(&metrics.face, character),
        }
    }

    /// A character that the bundled font lacks is taken to be one em wide, as Chinese and Japanese characters are.
    pub fn advance_or_one_em(self, character: char) -> f64 {
        self.advance(character).unwrap_or(1.0)
    }
}

/// A size and a weight of the bundled typeface.
#[derive(Clone, Copy, Debug)]
pub struct FontStyle {
    /// One em, in points.
    pub size: f64,
    pub weight: FontWeight,
}

impl FontStyle {
    pub const fn regular(size: f64) -> Self {
        Self { size, weight: FontWeight::Regular }
    }

    pub const fn bold(size: f64) -> Self {
        Self { size, weight: FontWeight::Bold }
    }

    pub(crate) fn line_height(self) -> f64 {
        LINE_HEIGHT * self.size
    }

    pub fn width(self, text: &str) -> f64 {
        self.size * text.chars().map(|character| self.weight.advance_or_one_em(character)).sum::<f64>()
    }

    /// Breaks text into at least one line, at spaces and line ends. A word is broken only if it is wider than a line.
    pub(crate) fn wrap(self, text: &str, width: f64) -> Vec<String> {
        if !text.contains('\n') && self.width(text) <= width {
            return vec![text.trim().to_owned()];
        }
        text.split('\n').flat_map(|paragraph| self.wrap_paragraph(paragraph, width)).collect()
    }

    /// As much of the text as fits on one line.
    pub(crate) fn first_line(self, text: &str, width: f64) -> String {
        self.wrap(text, width).swap_remove(0)
    }

    fn wrap_paragraph(self, paragraph: &str, width: f64) -> Vec<String> {
        let mut lines = Vec::new();
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            if !line.is_empty() {
                if self.width(&format!("{line} {word}")) > width {
                    lines.push(std::mem::take(&mut line));
                } else {
                    line.push(' ');
                }
            }
            for character in word.chars() {
                if !line.is_empty() && self.width(&format!("{line}{character}")) > width {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(character);
            }
        }
        lines.push(line);
        lines
    }
}

//! Which font draws which characters in a PDF. Installed fonts stand in for the scripts that the bundled font lacks.

use std::collections::{BTreeSet, HashMap};

use fontdb::{Database, FaceInfo, Style};
use krilla::text::{Font, GlyphId, KrillaGlyph, TextDirection};
use ttf_parser::{Face, Permissions};
use unicode_bidi::{Level, ParagraphBidiInfo};

use crate::ReportProblem;
use crate::graphics::{FontStyle, FontWeight, advance_in_face};

/// A stretch of text in one font and one direction.
pub struct TextRun {
    pub text: String,
    pub font: Font,
    pub direction: TextDirection,
    /// In points.
    pub width: f64,
}

pub struct PdfFonts {
    regular: Font,
    bold: Font,
    /// The installed fonts that are in use.
    fallbacks: Vec<Font>,
    fallback_glyphs: HashMap<char, FallbackGlyph>,
    /// The characters that no font has.
    pub missing: BTreeSet<char>,
}

#[derive(Clone, Copy)]
struct FallbackGlyph {
    /// An index into the fallback fonts.
    font_index: usize,
    /// In ems.
    advance: f64,
}

/// An installed font, and the missing characters that it has, with their advances in ems.
struct FontCandidate<'a> {
    face: &'a FaceInfo,
    advances: Vec<(char, f64)>,
}

impl PdfFonts {
    /// Looks among the `installed` fonts for the characters that the bundled font lacks.
    pub fn new(not_bundled: BTreeSet<char>, installed: &Database) -> Result<Self, ReportProblem> {
        let load = |weight: FontWeight| Font::new(weight.font_file().into(), 0).ok_or(ReportProblem::UnreadableFont);
        let mut fonts = Self {
            regular: load(FontWeight::Regular)?,
            bold: load(FontWeight::Bold)?,
            fallbacks: Vec::new(),
            fallback_glyphs: HashMap::new(),
            missing: not_bundled,
        };

        while let Some(candidate) = best_candidate(installed, &fonts.missing)
            && let Some(font) = load_installed(installed, candidate.face)
        {
            for (character, advance) in candidate.advances {
                fonts.missing.remove(&character);
                fonts.fallback_glyphs.insert(character, FallbackGlyph { font_index: fonts.fallbacks.len(), advance });
            }
            fonts.fallbacks.push(font);
        }
        Ok(fonts)
    }

    pub fn bundled(&self, weight: FontWeight) -> &Font {
        match weight {
            FontWeight::Regular => &self.regular,
            FontWeight::Bold => &self.bold,
        }
    }

    /// One glyph of the bundled font for each character, or None if the text needs shaping or another font.
    ///
    /// Text that is set this way has no kerning, so it is exactly as wide as the layout has measured it.
    pub fn unshaped_glyphs(text: &str, weight: FontWeight) -> Option<Vec<KrillaGlyph>> {
        let mut glyphs = Vec::new();
        for (start, character) in text.char_indices() {
            if needs_shaping(character) {
                return None;
            }
            let id = GlyphId::new(weight.glyph_id(character)?.into());
            let advance = weight.advance(character)? as f32;
            glyphs.push(KrillaGlyph::new(id, advance, 0.0, 0.0, 0.0, start..start + character.len_utf8(), None));
        }
        Some(glyphs)
    }

    /// Splits text where its font or its direction changes. The runs are in their order on paper, from the left.
    pub fn runs(&self, text: &str, style: FontStyle) -> Vec<TextRun> {
        let (levels, stretches) = ParagraphBidiInfo::new(text, Some(Level::ltr())).visual_runs(0..text.len());
        let mut runs = Vec::new();
        for stretch in stretches {
            let is_right_to_left = levels[stretch.start].is_rtl();
            let direction = if is_right_to_left { TextDirection::RightToLeft } else { TextDirection::LeftToRight };

            let characters: Vec<char> = text[stretch].chars().collect();
            let mut pieces: Vec<&[char]> =
                characters.chunk_by(|&one, &next| self.fallback_index(one) == self.fallback_index(next)).collect();
            if is_right_to_left {
                pieces.reverse();
            }
            runs.extend(pieces.into_iter().map(|piece| self.run(piece, style, direction)));
        }
        runs
    }

    /// All of `characters` must have the same font.
    fn run(&self, characters: &[char], style: FontStyle, direction: TextDirection) -> TextRun {
        let font = match self.fallback_index(characters[0]) {
            Some(index) => &self.fallbacks[index],
            None => self.bundled(style.weight),
        };
        let ems: f64 = characters.iter().map(|&character| self.advance(character, style.weight)).sum();
        TextRun { text: characters.iter().collect(), font: font.clone(), direction, width: style.size * ems }
    }

    /// None for a character that is drawn in the bundled font.
    fn fallback_index(&self, character: char) -> Option<usize> {
        Some(self.fallback_glyphs.get(&character)?.font_index)
    }

    fn advance(&self, character: char, weight: FontWeight) -> f64 {
        match self.fallback_glyphs.get(&character) {
            Some(glyph) => glyph.advance,
            None => weight.advance_or_one_em(character),
        }
    }
}

/// Latin, Greek and Cyrillic letters look the same whatever stands beside them. Other characters may not.
fn needs_shaping(character: char) -> bool {
    const SOFT_HYPHEN: char = '\u{ad}';
    let is_latin = character < '\u{300}' && character != SOFT_HYPHEN;
    let is_greek_or_cyrillic = ('\u{391}'..='\u{45f}').contains(&character);
    !is_latin && !is_greek_or_cyrillic
}

/// The installed font that has most of the missing characters. None if no font has any.
fn best_candidate<'a>(installed: &'a Database, missing: &BTreeSet<char>) -> Option<FontCandidate<'a>> {
    let mut candidates = Vec::new();
    for face in installed.faces() {
        // This font of macOS has only a placeholder for every character.
        if face.post_script_name.contains("LastResort") {
            continue;
        }
        if let Some(advances) = installed.with_face_data(face.id, |data, index| usable_advances(data, index, missing))
            && !advances.is_empty()
        {
            candidates.push(FontCandidate { face, advances });
        }
    }

    // Of fonts that have as many, the one most like the bundled font wins. The name settles any tie that is left.
    candidates.into_iter().max_by_key(|candidate| {
        let face = candidate.face;
        let is_upright = face.style == Style::Normal;
        let is_regular = face.weight == fontdb::Weight::NORMAL;
        let is_sans_serif = face.post_script_name.contains("Sans");
        (candidate.advances.len(), is_upright, is_regular, is_sans_serif, face.post_script_name.as_str())
    })
}

/// The advances of those `wanted` characters that a font has. A font is of no use if it is damaged, if it has only
/// bitmaps, or if its licence forbids embedding.
fn usable_advances(data: &[u8], index: u32, wanted: &BTreeSet<char>) -> Vec<(char, f64)> {
    let Ok(face) = Face::parse(data, index) else {
        return Vec::new();
    };
    let outline_tables = [b"glyf", b"CFF ", b"CFF2"].map(ttf_parser::Tag::from_bytes);
    let has_outlines = outline_tables.iter().any(|&tag| face.raw_face().table(tag).is_some());
    if !has_outlines || face.permissions() == Some(Permissions::Restricted) {
        return Vec::new();
    }
    wanted.iter().filter_map(|&character| Some((character, advance_in_face(&face, character)?))).collect()
}

fn load_installed(installed: &Database, face: &FaceInfo) -> Option<Font> {
    // A variable font is told to take its regular weight.
    let regular = [(krilla::text::Tag::new(b"wght"), 400.0)];
    installed.with_face_data(face.id, |data, index| Font::new_variable(data.to_vec().into(), index, &regular))?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_in_a_right_to_left_name_keeps_its_order() {
        let fonts = PdfFonts::new(BTreeSet::new(), &Database::new()).unwrap();
        let runs = fonts.runs("at חדר 12.", FontStyle::regular(10.0));
        let found: Vec<_> =
            runs.iter().map(|run| (run.text.as_str(), run.direction == TextDirection::RightToLeft)).collect();
        assert_eq!(found, [("at ", false), ("12", false), ("חדר ", true), (".", false)]);
    }

    #[test]
    fn an_installed_font_stands_in_and_what_none_has_is_reported() {
        let mut installed = Database::new();
        installed.load_font_data(FontWeight::Bold.font_file().to_vec());

        let fonts = PdfFonts::new(BTreeSet::from(['ж', '会']), &installed).unwrap();
        assert_eq!(fonts.missing, BTreeSet::from(['会']));
        assert_eq!(fonts.runs("aжb", FontStyle::regular(10.0)).len(), 3);
    }
}

//! Which font draws which characters in a PDF. Installed fonts stand in for scripts that the bundled one lacks.

use std::collections::{BTreeSet, HashMap};

use fontdb::{Database, FaceInfo, Style};
use krilla::text::{Font, GlyphId, KrillaGlyph, TextDirection};
use ttf_parser::{Face, Permissions};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::font::{Type, Weight, advance_in};

/// A stretch of text in one font and one direction.
pub struct Run {
    pub text: String,
    pub font: Font,
    pub direction: TextDirection,
    pub width: f64,
}

pub struct Lettering {
    /// The bundled weights, then any borrowed fonts.
    fonts: Vec<Font>,
    /// A borrowed character's font, and its advance in ems.
    borrowed: HashMap<char, (usize, f64)>,
    /// In no font at all.
    pub lacking: BTreeSet<char>,
}

/// Those of `wanted` that a font has outlines for, with their advances. None if its licence forbids embedding.
fn coverage(data: &[u8], index: u32, wanted: &BTreeSet<char>) -> Option<Vec<(char, f64)>> {
    let face = Face::parse(data, index).ok()?;
    let has_outlines =
        [b"glyf", b"CFF ", b"CFF2"].iter().any(|tag| face.raw_face().table(ttf_parser::Tag::from_bytes(tag)).is_some());
    let may_embed = face.permissions() != Some(Permissions::Restricted);
    let covered = wanted.iter().filter_map(|&character| Some((character, advance_in(&face, character)?)));
    (has_outlines && may_embed).then(|| covered.collect())
}

/// Among fonts that cover as much, the one most like the bundled font.
fn likeness(face: &FaceInfo) -> (bool, bool, bool, &str) {
    let name: &str = &face.post_script_name;
    (face.style == Style::Normal, face.weight == fontdb::Weight::NORMAL, name.contains("Sans"), name)
}

impl Lettering {
    /// `installed` is called only if something is lacking, since listing a system's fonts takes a while.
    pub fn new(lacking: BTreeSet<char>, installed: impl FnOnce() -> Database) -> Option<Self> {
        let bundled = [Weight::Regular, Weight::Bold].into_iter().map(|weight| Font::new(weight.data().into(), 0));
        let mut lettering: Self = Self { fonts: bundled.collect::<Option<_>>()?, borrowed: HashMap::new(), lacking };
        if !lettering.lacking.is_empty() {
            let database = installed();
            while lettering.borrow_from(&database).is_some() {}
        }
        Some(lettering)
    }

    /// Takes the font that has most of what is lacking, if any has some.
    fn borrow_from(&mut self, database: &Database) -> Option<()> {
        let covers =
            |face: &FaceInfo| database.with_face_data(face.id, |data, index| coverage(data, index, &self.lacking))?;
        // This one, on macOS, has a placeholder for every character.
        let real = database.faces().filter(|face| !face.post_script_name.contains("LastResort"));
        let useful = real.filter_map(|face| Some((face, covers(face).filter(|found| !found.is_empty())?)));
        let (face, found) = useful.max_by_key(|&(face, ref found)| (found.len(), likeness(face)))?;
        let regular = [(krilla::text::Tag::new(b"wght"), 400.0)];
        self.fonts.push(
            database
                .with_face_data(face.id, |data, index| Font::new_variable(data.to_vec().into(), index, &regular))??,
        );
        for (character, advance) in found {
            self.lacking.remove(&character);
            self.borrowed.insert(character, (self.fonts.len() - 1, advance));
        }
        Some(())
    }

    /// For text that needs no shaping, which would take most of a large report's time.
    pub fn plain(&self, text: &str, weight: Weight) -> Option<(Vec<KrillaGlyph>, Font)> {
        let glyph = |(at, character): (usize, char)| {
            let is_plain =
                character != '\u{ad}' && (character < '\u{300}' || ('\u{391}'..='\u{45f}').contains(&character));
            let (id, advance) = (weight.glyph(character).filter(|_| is_plain)?, weight.advance(character)?);
            Some(KrillaGlyph::new(
                GlyphId::new(id.into()),
                advance as f32,
                0.0,
                0.0,
                0.0,
                at..at + character.len_utf8(),
                None,
            ))
        };
        Some((text.char_indices().map(glyph).collect::<Option<_>>()?, self.fonts[weight as usize].clone()))
    }

    /// From left to right.
    pub fn runs(&self, text: &str, face: Type) -> Vec<Run> {
        let glyph = |character: char| -> (usize, f64) {
            let own = || (face.weight as usize, face.weight.advance(character).unwrap_or(1.0));
            self.borrowed.get(&character).copied().unwrap_or_else(own)
        };
        let (levels, stretches) = ParagraphBidiInfo::new(text, Some(Level::ltr())).visual_runs(0..text.len());
        let mut runs: Vec<Run> = Vec::new();
        for stretch in stretches {
            let (first, is_backward) = (runs.len(), levels[stretch.start].is_rtl());
            let characters: Vec<char> = text[stretch].chars().collect();
            runs.extend(characters.chunk_by(|&a, &b| glyph(a).0 == glyph(b).0).map(|same| Run {
                text: same.iter().collect(),
                font: self.fonts[glyph(same[0]).0].clone(),
                direction: if is_backward { TextDirection::RightToLeft } else { TextDirection::LeftToRight },
                width: face.size * same.iter().map(|&character| glyph(character).1).sum::<f64>(),
            }));
            if is_backward {
                runs[first..].reverse();
            }
        }
        runs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_in_a_right_to_left_name_keeps_its_order() {
        let lettering = Lettering::new(BTreeSet::new(), Database::new).unwrap();
        let runs = lettering.runs("at חדר 12.", Type::regular(10.0));
        let found: Vec<_> =
            runs.iter().map(|run| (run.text.as_str(), run.direction == TextDirection::RightToLeft)).collect();
        assert_eq!(found, [("at ", false), ("12", false), ("חדר ", true), (".", false)]);
    }

    #[test]
    fn an_installed_font_stands_in_and_what_none_has_is_reported() {
        let installed = || {
            let mut database = Database::new();
            database.load_font_data(Weight::Bold.data().to_vec());
            database
        };
        let lettering = Lettering::new(BTreeSet::from(['ж', '会']), installed).unwrap();
        assert_eq!(lettering.lacking, BTreeSet::from(['会']));
        assert_eq!(lettering.runs("aжb", Type::regular(10.0)).len(), 3);
    }
}

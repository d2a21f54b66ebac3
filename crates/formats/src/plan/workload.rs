//! How much drawing a PDF's page asks for. Forms that use each other over and over can make a tiny file endless.

use std::collections::HashMap;

use hayro::hayro_syntax::content::UntypedIter;
use hayro::hayro_syntax::object::dict::keys::{ANNOTS, AP, CHAR_PROCS, FORM, G, N, RESOURCES, SMASK, SUBTYPE};
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro::hayro_syntax::page::{Page, Resources};

use super::sheet::PlanError;

const MOST_MILLION_STEPS: u64 = 20;
/// Each use of a form, a pattern or a mask counts as this many steps, besides its own.
const STEPS_OF_A_USE: u64 = 50;
const DEEPEST: usize = 32;
const TOO_MANY: PlanError = PlanError::TooMany(MOST_MILLION_STEPS, "drawing steps");

/// Counts each stream once, however often it is used.
#[derive(Default)]
struct Counter {
    known: HashMap<ObjectIdentifier, u64>,
    depth: usize,
}

/// The streams of a dictionary, such as a font's glyphs.
fn streams_in<'a>(dictionary: &Dict<'a>) -> Vec<Stream<'a>> {
    dictionary.keys().filter_map(|key| dictionary.get::<Stream<'_>>(key)).collect()
}

fn letters(operand: &Object<'_>) -> u64 {
    match operand {
        Object::String(text) => text.as_bytes().len() as u64,
        Object::Array(pieces) => pieces.data().len() as u64,
        _ => 0,
    }
}

impl Counter {
    fn stream<'a>(&mut self, stream: &Stream<'a>, outer: &Resources<'a>) -> Result<u64, PlanError> {
        if let Some(&steps) = self.known.get(&stream.obj_id()) {
            return Ok(steps);
        }
        if self.depth >= DEEPEST {
            return Err(PlanError::TooDeep(DEEPEST));
        }
        let own = stream.dict().get::<Dict<'_>>(RESOURCES).map(Resources::new);
        self.depth += 1;
        let steps = self.content(&stream.decoded_data().unwrap_or_default(), own.as_ref().unwrap_or(outer))?;
        self.depth -= 1;
        self.known.insert(stream.obj_id(), steps);
        Ok(steps)
    }

    /// Of the font's heaviest glyph, if its glyphs are drawings.
    fn glyph<'a>(&mut self, font: &Dict<'a>, outer: &Resources<'a>) -> Result<u64, PlanError> {
        let own = font.get::<Dict<'_>>(RESOURCES).map(Resources::new);
        let mut heaviest: u64 = 0;
        for glyph in streams_in(&font.get::<Dict<'_>>(CHAR_PROCS).unwrap_or_default()) {
            heaviest = heaviest.max(self.stream(&glyph, own.as_ref().unwrap_or(outer))?);
        }
        Ok(heaviest)
    }

    fn content<'a>(&mut self, content: &[u8], resources: &Resources<'a>) -> Result<u64, PlanError> {
        let (mut instructions, mut steps, mut of_glyph) = (UntypedIter::new(content), 0_u64, 0_u64);
        let mut fonts: HashMap<Vec<u8>, u64> = HashMap::new();
        while let Some(instruction) = instructions.next() {
            let name =
                instruction.operands().find_map(|it| if let Object::Name(name) = it { Some(name) } else { None });
            let is_form = |it: &Stream<'_>| it.dict().get::<Name<'_>>(SUBTYPE).is_some_and(|it| it.as_ref() == FORM);
            let used = match (&**instruction.operator, name) {
                (b"Do", Some(name)) => resources.get_x_object(name).filter(is_form),
                (b"scn" | b"SCN", Some(name)) => resources.get_pattern(name).and_then(Object::into_stream),
                (b"gs", Some(name)) => resources.get_ext_g_state(name).and_then(|it| it.get::<Dict<'_>>(SMASK)?.get(G)),
                (b"Tf", Some(name)) => {
                    if !fonts.contains_key(name.as_ref()) {
                        let font = resources.get_font(name).unwrap_or_default();
                        fonts.insert(name.as_ref().to_vec(), self.glyph(&font, resources)?);
                    }
                    of_glyph = fonts[name.as_ref()];
                    None
                }
                (b"Tj" | b"TJ" | b"'" | b"\"", _) => {
                    steps += of_glyph * instruction.operands().map(letters).sum::<u64>();
                    None
                }
                _ => None,
            };
            steps += match used {
                Some(stream) => STEPS_OF_A_USE + self.stream(&stream, resources)?,
                None => 1,
            };
            if steps > MOST_MILLION_STEPS * 1_000_000 {
                return Err(TOO_MANY);
            }
        }
        Ok(steps)
    }
}

/// Refuses a page that would take too long to draw.
pub fn check(page: &Page<'_>) -> Result<(), PlanError> {
    let mut counter = Counter::default();
    let mut steps = counter.content(page.page_stream().unwrap_or_default(), page.resources())?;
    for annotation in page.raw().get::<Array<'_>>(ANNOTS).iter().flat_map(|all| all.iter::<Dict<'_>>()) {
        let appearances = match annotation.get::<Dict<'_>>(AP).and_then(|it| it.get::<Object<'_>>(N)) {
            Some(Object::Stream(stream)) => vec![stream],
            Some(Object::Dict(states)) => streams_in(&states),
            _ => Vec::new(),
        };
        for appearance in appearances {
            steps += STEPS_OF_A_USE + counter.stream(&appearance, page.resources())?;
        }
    }
    if steps > MOST_MILLION_STEPS * 1_000_000 { Err(TOO_MANY) } else { Ok(()) }
}

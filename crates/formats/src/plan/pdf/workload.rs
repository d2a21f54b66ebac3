//! Counts the drawing steps that a PDF's page asks for, without drawing it. Forms that use each other over and over can
//! make a tiny file take for ever.

use std::collections::HashMap;

use hayro::hayro_syntax::content::UntypedIter;
use hayro::hayro_syntax::object::dict::keys::{ANNOTS, AP, CHAR_PROCS, FORM, G, N, RESOURCES, SMASK, SUBTYPE};
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro::hayro_syntax::page::{Page, Resources};

use crate::plan::PlanError;
use crate::plan::error::{MAX_MILLION_PDF_STEPS, MAX_PDF_DEPTH};

/// Each use of a form, a pattern or a mask counts as this many steps, besides the steps within it.
const STEPS_PER_USE: u64 = 50;

/// Refuses a page that would take too long to draw.
pub fn check(page: &Page) -> Result<(), PlanError> {
    let mut counter = StepCounter::default();
    let mut steps = counter.count_content(page.page_stream().unwrap_or_default(), page.resources())?;
    if let Some(annotations) = page.raw().get::<Array>(ANNOTS) {
        for annotation in annotations.iter::<Dict>() {
            for appearance in appearances(&annotation) {
                steps += STEPS_PER_USE + counter.count_stream(&appearance, page.resources())?;
            }
        }
    }
    check_limit(steps)
}

fn check_limit(steps: u64) -> Result<(), PlanError> {
    if steps > MAX_MILLION_PDF_STEPS * 1_000_000 { Err(PlanError::TooManyDrawingSteps) } else { Ok(()) }
}

#[derive(Default)]
struct StepCounter {
    /// Each stream is read once, however often it is used.
    steps_by_stream: HashMap<ObjectIdentifier, u64>,
    /// How many streams are being read within each other.
    depth: usize,
}

impl StepCounter {
    fn count_content(&mut self, content: &[u8], resources: &Resources) -> Result<u64, PlanError> {
        let mut steps = 0;
        let mut steps_per_glyph = 0;
        let mut glyph_steps_by_font: HashMap<Vec<u8>, u64> = HashMap::new();

        let mut instructions = UntypedIter::new(content);
        while let Some(instruction) = instructions.next() {
            let operator = &**instruction.operator;
            let name = instruction.operands().find_map(|operand| match operand {
                Object::Name(name) => Some(name),
                _ => None,
            });
            match (operator, name) {
                // This operator chooses a font.
                (b"Tf", Some(name)) => {
                    if !glyph_steps_by_font.contains_key(name.as_ref()) {
                        let font = resources.get_font(name).unwrap_or_default();
                        glyph_steps_by_font.insert(name.as_ref().to_vec(), self.count_largest_glyph(&font, resources)?);
                    }
                    steps_per_glyph = glyph_steps_by_font[name.as_ref()];
                }
                // These operators show text.
                (b"Tj" | b"TJ" | b"'" | b"\"", _) => {
                    steps += steps_per_glyph * instruction.operands().map(glyph_count).sum::<u64>();
                }
                _ => {}
            }

            steps += match name.and_then(|name| used_stream(operator, name, resources)) {
                Some(stream) => STEPS_PER_USE + self.count_stream(&stream, resources)?,
                None => 1,
            };
            check_limit(steps)?;
        }
        Ok(steps)
    }

    /// A stream that has no resources of its own uses the `outer` resources.
    fn count_stream<'a>(&mut self, stream: &Stream<'a>, outer: &Resources<'a>) -> Result<u64, PlanError> {
        if let Some(&steps) = self.steps_by_stream.get(&stream.obj_id()) {
            return Ok(steps);
        }
        if self.depth >= MAX_PDF_DEPTH {
            return Err(PlanError::FormsTooDeep);
        }

        let own = stream.dict().get::<Dict>(RESOURCES).map(Resources::new);
        self.depth += 1;
        let steps = self.count_content(&stream.decoded_data().unwrap_or_default(), own.as_ref().unwrap_or(outer))?;
        self.depth -= 1;
        self.steps_by_stream.insert(stream.obj_id(), steps);
        Ok(steps)
    }

    /// Only a Type 3 font has glyphs that are drawings. Any other font gives zero.
    fn count_largest_glyph<'a>(&mut self, font: &Dict<'a>, outer: &Resources<'a>) -> Result<u64, PlanError> {
        let own = font.get::<Dict>(RESOURCES).map(Resources::new);
        let mut largest = 0;
        for glyph in streams_in(&font.get::<Dict>(CHAR_PROCS).unwrap_or_default()) {
            largest = self.count_stream(&glyph, own.as_ref().unwrap_or(outer))?.max(largest);
        }
        Ok(largest)
    }
}

/// The form, the pattern or the mask that an instruction uses.
fn used_stream<'a>(operator: &[u8], name: &Name, resources: &Resources<'a>) -> Option<Stream<'a>> {
    match operator {
        b"Do" => resources.get_x_object(name).filter(is_form),
        b"scn" | b"SCN" => resources.get_pattern(name)?.into_stream(),
        b"gs" => resources.get_ext_g_state(name)?.get::<Dict>(SMASK)?.get(G),
        _ => None,
    }
}

fn is_form(stream: &Stream) -> bool {
    stream.dict().get::<Name>(SUBTYPE).is_some_and(|subtype| subtype.as_ref() == FORM)
}

/// An annotation has one normal appearance, or one for each of its states.
fn appearances<'a>(annotation: &Dict<'a>) -> Vec<Stream<'a>> {
    match annotation.get::<Dict>(AP).and_then(|appearances| appearances.get::<Object>(N)) {
        Some(Object::Stream(stream)) => vec![stream],
        Some(Object::Dict(states)) => streams_in(&states),
        _ => Vec::new(),
    }
}

fn streams_in<'a>(dictionary: &Dict<'a>) -> Vec<Stream<'a>> {
    dictionary.keys().filter_map(|key| dictionary.get::<Stream>(key)).collect()
}

/// The most glyphs that an operand can show.
fn glyph_count(operand: &Object) -> u64 {
    match operand {
        Object::String(text) => text.as_bytes().len() as u64,
        Object::Array(pieces) => pieces.data().len() as u64,
        _ => 0,
    }
}

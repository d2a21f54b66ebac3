//! Reads a plan that is a page of a PDF. The hayro crate draws the page, once `workload` has found that this will end.

mod workload;

use std::sync::Arc;

use airsplit_model::network::{PlanFile, Point};
use airsplit_model::units::Length;
use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_syntax::object::dict::keys::USER_UNIT;
use hayro::hayro_syntax::{LoadPdfError, Pdf, page};
use hayro::{RenderCache, RenderSettings};

use super::{PageUnit, PlanDamage, PlanError, PlanPage, PlanTile, TileRequest, contains};

/// A PDF's usual unit, which is 1/72 inch.
const POINT: Length = Length(0.0254 / 72.0);
/// The end mark is looked for in this many of the last bytes, since some programs add to a file after that mark.
const TAIL_BYTES: usize = 65_536;

pub fn pages(file: &Arc<PlanFile>) -> Result<Vec<PlanPage>, PlanError> {
    // hayro makes the best of a file that is cut short, which may give a sheet that lacks half its walls.
    if !contains(&file.bytes[file.bytes.len().saturating_sub(TAIL_BYTES)..], b"%%EOF") {
        return Err(PlanDamage::Truncated.into());
    }

    let pdf = load(file)?;
    match &pdf.pages()[..] {
        [] => return Err(PlanError::NoPage(1)),
        [only] => workload::check(only)?,
        // Only the page that the user will choose needs to be within the limits, and `draw` checks that page.
        _ => {}
    }
    Ok(pdf.pages().iter().map(describe).collect())
}

/// `page_index` counts from 0.
pub fn draw(
    file: &Arc<PlanFile>,
    page_index: usize,
    requests: impl Iterator<Item = TileRequest>,
    mut deliver: impl FnMut(PlanTile),
) -> Result<(), PlanError> {
    let pdf = load(file)?;
    let page = pdf.pages().get(page_index).ok_or(PlanError::NoPage(page_index + 1))?;
    workload::check(page)?;

    let cache = RenderCache::new();
    let interpreter_settings = InterpreterSettings::default();
    let render_settings = RenderSettings::default();
    let upright = page.initial_transform(true).to_kurbo();
    for request in requests {
        deliver(request.render(|context, to_pixels| {
            hayro::render_into(page, &cache, &interpreter_settings, &render_settings, context, to_pixels * upright);
        }));
    }
    Ok(())
}

fn load(file: &Arc<PlanFile>) -> Result<Pdf, PlanError> {
    Pdf::new(file.clone()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => PlanError::Encrypted,
        LoadPdfError::Invalid => PlanDamage::InvalidPdf.into(),
    })
}

fn describe(page: &page::Page) -> PlanPage {
    let (width, height) = page.render_dimensions();
    // A sheet that is over 200 inches long must be written in a unit of several points.
    let points_per_unit = page.raw().get::<f32>(USER_UNIT).filter(|&points| points > 0.0).unwrap_or(1.0);
    PlanPage {
        size: Point::new(f64::from(width), f64::from(height)).rounded(),
        unit: PageUnit::Paper(POINT * f64::from(points_per_unit)),
        origin: Point::default(),
    }
}

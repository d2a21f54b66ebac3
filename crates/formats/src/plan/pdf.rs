//! A page of a PDF.

use std::sync::Arc;

use airsplit_model::network::{PlanFile, Point};
use airsplit_model::units::Length;
use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_interpret::util::TransformExt;
use hayro::hayro_syntax::object::dict::keys::USER_UNIT;
use hayro::hayro_syntax::{LoadPdfError, Pdf, page};
use hayro::{RenderCache, RenderSettings};

use super::sheet::{Page, PlanError, SheetUnit, Sight, Tile};
use super::workload;

const POINT: Length = Length(0.0254 / 72.0);

/// In bytes. Some programs add to a file after its end mark.
const END_WITHIN: usize = 65_536;

fn load(file: &Arc<PlanFile>) -> Result<Pdf, PlanError> {
    Pdf::new(file.clone()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => PlanError::Encrypted,
        LoadPdfError::Invalid => PlanError::Damaged("it cannot be read as a PDF".to_owned()),
    })
}

fn describe(page: &page::Page<'_>) -> Page {
    let (width, height) = page.render_dimensions();
    // Sheets over 200 inches long are written in a larger unit.
    let points = page.raw().get::<f32>(USER_UNIT).filter(|&unit| unit > 0.0).unwrap_or(1.0);
    Page {
        size: Point::new(f64::from(width), f64::from(height)).rounded(),
        unit: SheetUnit::Paper(POINT * f64::from(points)),
        origin: Point::default(),
    }
}

pub fn pages(file: &Arc<PlanFile>) -> Result<Vec<Page>, PlanError> {
    // The reader makes the best of a file that is cut short, which may be a sheet that lacks half its walls.
    if !file.bytes[file.bytes.len().saturating_sub(END_WITHIN)..].windows(5).any(|it| it == b"%%EOF") {
        return Err(PlanError::Damaged("it ends too soon".to_owned()));
    }
    let pdf = load(file)?;
    // Of several pages, only the one that is chosen needs to be within the limit.
    if let [only] = &pdf.pages()[..] {
        workload::check(only)?;
    }
    let pages: Vec<Page> = pdf.pages().iter().map(describe).collect();
    if pages.is_empty() { Err(PlanError::NoPage(1)) } else { Ok(pages) }
}

pub fn draw(
    file: &Arc<PlanFile>,
    number: usize,
    sights: impl Iterator<Item = Sight>,
    mut deliver: impl FnMut(Tile),
) -> Result<(), PlanError> {
    let pdf = load(file)?;
    let page = pdf.pages().get(number).ok_or(PlanError::NoPage(number + 1))?;
    workload::check(page)?;
    let (cache, upright) = (RenderCache::new(), page.initial_transform(true).to_kurbo());
    for sight in sights {
        deliver(sight.painted(|context, to_pixels| {
            let (reading, drawing) = (InterpreterSettings::default(), RenderSettings::default());
            hayro::render_into(page, &cache, &reading, &drawing, context, to_pixels * upright);
        }));
    }
    Ok(())
}

//! An architect's plan as a picture: a PDF's page, a PNG, a JPEG or a DXF, drawn in one ink at any zoom.

mod extent;
mod lettering;
mod omissions;
mod outlines;
mod pairs;
mod pdf;
mod raster;
mod record;
mod records;
mod respelling;
mod sheet;
mod vector;
mod workload;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use airsplit_model::network::{PlanFile, Underlay};
pub use sheet::{Page, PlanError, SheetUnit, Sight, Tile};

use super::{FileError, disk};

pub const EXTENSIONS: [&str; 5] = ["pdf", "png", "jpg", "jpeg", "dxf"];
pub const MOST_BYTES: u64 = 50_000_000;

/// A plan's file, and the pages that it holds.
#[derive(Clone, Debug)]
pub struct Survey {
    pub file: Arc<PlanFile>,
    /// There is at least one.
    pub pages: Vec<Page>,
    /// A sentence on what cannot be drawn.
    pub omitted: Option<String>,
}

#[derive(Clone, Copy)]
enum Kind {
    Pdf,
    Raster,
    Dxf,
}

impl Kind {
    /// By what it holds, and not by its name.
    fn of(bytes: &[u8]) -> Result<Self, PlanError> {
        let holds =
            |mark: &[u8], within: usize| bytes[..bytes.len().min(within)].windows(mark.len()).any(|it| it == mark);
        match bytes {
            [] => Err(PlanError::Empty),
            [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => Ok(Self::Raster),
            [b'A', b'C', b'1', b'0', ..] => Err(PlanError::Dwg),
            _ if holds(b"%PDF-", 1024) => Ok(Self::Pdf),
            _ if holds(b"SECTION", 65_536) => Ok(Self::Dxf),
            _ => Err(PlanError::UnknownKind),
        }
    }
}

/// A damaged file may take a reader by surprise.
fn guarded<T>(work: impl FnOnce() -> Result<T, PlanError>) -> Result<T, PlanError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(PlanError::Damaged("its reader gave up".to_owned())))
}

/// Whether its name says so. A DWG counts, so that the user is told what to do with it.
pub fn is_plan(path: &Path) -> bool {
    EXTENSIONS.iter().chain(&["dwg"]).any(|&known| known == disk::extension(path))
}

pub fn survey(file: PlanFile, font: &[u8]) -> Result<Survey, PlanError> {
    let file = Arc::new(file);
    let (pages, omitted) = guarded(|| match Kind::of(&file.bytes)? {
        Kind::Pdf => Ok((pdf::pages(&file)?, None)),
        Kind::Raster => Ok((vec![raster::Pyramid::of(&file.bytes)?.page()], None)),
        Kind::Dxf => vector::Lines::of(&file.bytes, font).map(|lines| (vec![lines.page], lines.omitted)),
    })?;
    Ok(Survey { file, pages, omitted })
}

/// `font` is for a DXF's text.
pub fn open(path: &Path, font: &[u8]) -> Result<Survey, FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let read = |bytes| survey(PlanFile { name, bytes }, font).map_err(|error| FileError::new(error.to_string()));
    disk::read_up_to(path, MOST_BYTES).and_then(read).map_err(|error| error.in_file(path))
}

/// Reads the file once, and draws each of `sights` as it comes. Returns a sentence on what cannot be drawn.
pub fn draw(
    underlay: &Underlay,
    font: &[u8],
    sights: impl Iterator<Item = Sight>,
    deliver: impl FnMut(Tile),
) -> Result<Option<String>, PlanError> {
    let file = &underlay.file;
    guarded(|| match Kind::of(&file.bytes)? {
        Kind::Pdf => pdf::draw(file, underlay.page, sights, deliver).map(|()| None),
        Kind::Raster => {
            let pyramid = raster::Pyramid::of(&file.bytes)?;
            sights.map(|sight| pyramid.tile(sight)).for_each(deliver);
            Ok(None)
        }
        Kind::Dxf => {
            let mut lines = vector::Lines::of(&file.bytes, font)?;
            lines.page.origin = extent::origin_under(underlay, lines.page);
            sights.map(|sight| lines.tile(sight)).for_each(deliver);
            Ok(lines.omitted)
        }
    })
}

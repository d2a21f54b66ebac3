//! Draws an architect's plan as a picture in one ink, at any zoom. The plan may be a page of a PDF, a PNG, a JPEG or a
//! DXF.
//!
//! [`open`] lists a file's pages, and [`draw`] gives the tiles of one page. `pdf`, `raster` and `dxf` do that for each
//! format. `page` and `tile` hold what all formats give.

mod dxf;
mod error;
mod page;
mod pdf;
mod raster;
mod tile;

use std::path::Path;
use std::sync::Arc;

use airsplit_model::network::{PlanFile, Underlay};
pub use error::{PlanDamage, PlanError};
pub use page::{PageUnit, PlanPage};
use raster::RasterPicture;
pub use tile::{PlanTile, TileRequest};

use self::dxf::DxfPicture;
use crate::panics::catch_quietly;
use crate::{FileCause, FileError, disk};

pub const EXTENSIONS: [&str; 5] = ["pdf", "png", "jpg", "jpeg", "dxf"];
/// The largest plan that is read. A project holds a copy of each of its plans.
pub const MAX_PLAN_FILE_BYTES: u64 = 50_000_000;

/// A plan's file, and the pages that it holds.
#[derive(Clone, Debug)]
pub struct OpenedPlan {
    pub file: Arc<PlanFile>,
    /// There is at least one page.
    pub pages: Vec<PlanPage>,
    /// A sentence that tells the user what cannot be drawn.
    pub omitted: Option<String>,
}

/// Whether the file's name is that of a plan. A DWG counts, so that the user is told what to do with it.
pub fn is_plan(path: &Path) -> bool {
    let extension = disk::extension(path);
    extension == "dwg" || EXTENSIONS.contains(&extension.as_str())
}

/// `font` is a TrueType font for a DXF's text.
pub fn open(path: &Path, font: &[u8]) -> Result<OpenedPlan, FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let bytes = disk::read_up_to(path, MAX_PLAN_FILE_BYTES).map_err(|error| error.in_file(path))?;
    open_in_memory(PlanFile { name, bytes }, font).map_err(|error| FileError::from(error).in_file(path))
}

impl From<PlanError> for FileError {
    fn from(error: PlanError) -> Self {
        FileCause::Plan(error).into()
    }
}

/// Lists the pages of a file that is in memory.
pub fn open_in_memory(file: PlanFile, font: &[u8]) -> Result<OpenedPlan, PlanError> {
    let file = Arc::new(file);
    catching_panics(|| match PlanFormat::of(&file.bytes)? {
        PlanFormat::Pdf => Ok(OpenedPlan { pages: pdf::pages(&file)?, omitted: None, file }),
        PlanFormat::Raster => {
            Ok(OpenedPlan { pages: vec![RasterPicture::read(&file.bytes)?.page()], omitted: None, file })
        }
        PlanFormat::Dxf => {
            let picture = DxfPicture::read(&file.bytes, font)?;
            Ok(OpenedPlan { pages: vec![picture.page], omitted: picture.omitted, file })
        }
    })
}

/// Reads the underlay's file once, and delivers a tile for each request as that request comes. Returns a sentence that
/// tells the user what cannot be drawn.
pub fn draw(
    underlay: &Underlay,
    font: &[u8],
    requests: impl Iterator<Item = TileRequest>,
    mut deliver: impl FnMut(PlanTile),
) -> Result<Option<String>, PlanError> {
    let file = &underlay.file;
    catching_panics(|| match PlanFormat::of(&file.bytes)? {
        PlanFormat::Pdf => {
            pdf::draw(file, underlay.page, requests, deliver)?;
            Ok(None)
        }
        PlanFormat::Raster => {
            let picture = RasterPicture::read(&file.bytes)?;
            for request in requests {
                deliver(picture.tile(request));
            }
            Ok(None)
        }
        PlanFormat::Dxf => {
            let mut picture = DxfPicture::read(&file.bytes, font)?;
            picture.align_with(underlay);
            for request in requests {
                deliver(picture.tile(request));
            }
            Ok(picture.omitted)
        }
    })
}

/// The libraries that read plans may panic on a damaged file.
fn catching_panics<T>(work: impl FnOnce() -> Result<T, PlanError>) -> Result<T, PlanError> {
    catch_quietly(work).unwrap_or(Err(PlanError::Damaged(PlanDamage::ReaderPanicked)))
}

enum PlanFormat {
    Pdf,
    Raster,
    Dxf,
}

impl PlanFormat {
    /// The file's contents decide, and not its name.
    fn of(bytes: &[u8]) -> Result<Self, PlanError> {
        const PNG_MARK: &[u8] = b"\x89PNG";
        const JPEG_MARK: &[u8] = b"\xff\xd8\xff";
        const DWG_MARK: &[u8] = b"AC10";
        let head = |length: usize| &bytes[..bytes.len().min(length)];

        if bytes.is_empty() {
            Err(PlanError::Empty)
        } else if bytes.starts_with(PNG_MARK) || bytes.starts_with(JPEG_MARK) {
            Ok(Self::Raster)
        } else if bytes.starts_with(DWG_MARK) {
            Err(PlanError::Dwg)
        } else if contains(head(1024), b"%PDF-") {
            Ok(Self::Pdf)
        } else if contains(head(65_536), b"SECTION") {
            Ok(Self::Dxf)
        } else {
            Err(PlanError::UnknownFormat)
        }
    }
}

fn contains(bytes: &[u8], mark: &[u8]) -> bool {
    bytes.windows(mark.len()).any(|window| window == mark)
}

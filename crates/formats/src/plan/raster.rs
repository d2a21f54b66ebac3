//! Reads a plan that is a PNG or a JPEG.

use std::io::Cursor;
use std::ops::Range;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use image::{DynamicImage, GenericImageView, GrayImage, ImageDecoder, ImageReader, Luma, Rgba, imageops};

use super::error::MAX_MILLION_PIXELS;
use super::tile::ink;
use super::{PageUnit, PlanDamage, PlanError, PlanPage, PlanTile, TileRequest};

/// In pixels. A picture is halved until it is no larger than this.
const COARSEST_SIDE: u32 = 256;

pub struct RasterPicture {
    /// The picture as ink. The first level has the full size, and each further level has half the size before.
    levels: Vec<GrayImage>,
}

impl RasterPicture {
    pub fn read(bytes: &[u8]) -> Result<Self, PlanError> {
        let mut levels = vec![to_ink(&decode(bytes)?)];
        while let Some(last) = levels.last()
            && last.width().max(last.height()) > COARSEST_SIDE
        {
            levels.push(halved(last));
        }
        Ok(Self { levels })
    }

    pub fn page(&self) -> PlanPage {
        let (width, height) = self.levels[0].dimensions();
        PlanPage {
            size: Point::new(f64::from(width), f64::from(height)),
            unit: PageUnit::Pixel,
            origin: Point::default(),
        }
    }

    pub fn tile(&self, request: TileRequest) -> PlanTile {
        let level = self.level_for(request);
        let image = &self.levels[level];
        let pixel_size = f64::from(1_u32 << level);

        let Bounds { min, max } = request.region;
        let columns = pixel_range(min.x / pixel_size, max.x / pixel_size, image.width());
        let rows = pixel_range(min.y / pixel_size, max.y / pixel_size, image.height());
        let cropped =
            imageops::crop_imm(image, columns.start, rows.start, columns.end - columns.start, rows.end - rows.start);

        let corner = |column: u32, row: u32| Point::new(f64::from(column), f64::from(row)) * pixel_size;
        PlanTile {
            region: Bounds { min: corner(columns.start, rows.start), max: corner(columns.end, rows.end) },
            size: [columns.len(), rows.len()],
            ink: cropped.to_image().into_raw(),
        }
    }

    /// The coarsest level that is fine enough, or a coarser level if the tile would otherwise be too large.
    fn level_for(&self, request: TileRequest) -> usize {
        let fine_enough = request.pixels_per_unit.recip().log2().floor();
        let size = request.region.size();
        // Rounding outward may add a pixel at each side.
        let small_enough = (size.x.max(size.y) / (request.longest_side as f64 - 2.0)).log2().ceil();
        (fine_enough.max(small_enough).max(0.0) as usize).min(self.levels.len() - 1)
    }
}

/// The whole pixels that cover a span, as far as it lies within the image. There is always at least one.
fn pixel_range(from: f64, to: f64, pixel_count: u32) -> Range<u32> {
    let first = (from.floor() as u32).min(pixel_count - 1);
    first..(to.ceil() as u32).clamp(first + 1, pixel_count)
}

fn decode(bytes: &[u8]) -> Result<DynamicImage, PlanError> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(invalid_image)?;
    // The library's own limit on memory is too low for a large scan. The limit on pixels takes its place.
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(invalid_image)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_MILLION_PIXELS * 1_000_000 {
        return Err(PlanError::TooManyPixels);
    }

    let orientation = decoder.orientation().map_err(invalid_image)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(invalid_image)?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn invalid_image(error: impl std::error::Error) -> PlanDamage {
    PlanDamage::InvalidImage(error.to_string())
}

/// A transparent pixel is bare paper.
fn to_ink(image: &DynamicImage) -> GrayImage {
    GrayImage::from_fn(image.width(), image.height(), |x, y| {
        let Rgba([red, green, blue, alpha]) = image.get_pixel(x, y);
        Luma([(u16::from(ink(red, green, blue)) * u16::from(alpha) / 255) as u8])
    })
}

/// Each pixel is the mean of four.
fn halved(image: &GrayImage) -> GrayImage {
    let ink_at = |x: u32, y: u32| u16::from(image.get_pixel(x.min(image.width() - 1), y.min(image.height() - 1)).0[0]);
    GrayImage::from_fn(image.width().div_ceil(2), image.height().div_ceil(2), |x, y| {
        let upper = ink_at(2 * x, 2 * y) + ink_at(2 * x + 1, 2 * y);
        let lower = ink_at(2 * x, 2 * y + 1) + ink_at(2 * x + 1, 2 * y + 1);
        Luma([((upper + lower) / 4) as u8])
    })
}

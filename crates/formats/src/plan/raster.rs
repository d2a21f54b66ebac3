//! A PNG or a JPEG.

use std::io::Cursor;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use image::{DynamicImage, GenericImageView, GrayImage, ImageDecoder, ImageError, ImageReader, Luma, Rgba, imageops};

use super::sheet::{Page, PlanError, SheetUnit, Sight, Tile, ink};

/// An A0 sheet at 300 dpi has 139.
const MOST_MEGAPIXELS: u64 = 150;
const COARSEST_SIDE: u32 = 256;

/// The picture as ink, and then again at each half of the size before.
pub struct Pyramid(Vec<GrayImage>);

fn decode(bytes: &[u8]) -> Result<DynamicImage, PlanError> {
    let damaged = |error: ImageError| PlanError::Damaged(error.to_string());
    let mut reader =
        ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| damaged(error.into()))?;
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MOST_MEGAPIXELS * 1_000_000 {
        return Err(PlanError::TooMany(MOST_MEGAPIXELS, "pixels"));
    }
    let orientation = decoder.orientation().map_err(damaged)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn halved(image: &GrayImage) -> GrayImage {
    let at = |x: u32, y: u32| u16::from(image.get_pixel(x.min(image.width() - 1), y.min(image.height() - 1)).0[0]);
    GrayImage::from_fn(image.width().div_ceil(2), image.height().div_ceil(2), |x, y| {
        Luma([((at(2 * x, 2 * y) + at(2 * x + 1, 2 * y) + at(2 * x, 2 * y + 1) + at(2 * x + 1, 2 * y + 1)) / 4) as u8])
    })
}

impl Pyramid {
    pub fn of(bytes: &[u8]) -> Result<Self, PlanError> {
        let image = decode(bytes)?;
        let finest = GrayImage::from_fn(image.width(), image.height(), |x, y| {
            let Rgba([red, green, blue, alpha]) = image.get_pixel(x, y);
            Luma([(u16::from(ink([red, green, blue])) * u16::from(alpha) / 255) as u8])
        });
        drop(image);
        let coarser = |image: &GrayImage| (image.width().max(image.height()) > COARSEST_SIDE).then(|| halved(image));
        Ok(Self(std::iter::successors(Some(finest), coarser).collect()))
    }

    pub fn page(&self) -> Page {
        let size = Point::new(f64::from(self.0[0].width()), f64::from(self.0[0].height()));
        Page { size, unit: SheetUnit::Pixel, origin: Point::default() }
    }

    /// Cut from the coarsest picture that is fine enough, or else from the finest that fits.
    pub fn tile(&self, sight: Sight) -> Tile {
        let longest = sight.region.size().x.max(sight.region.size().y);
        let fitting = (longest / (sight.longest_side as f64 - 2.0)).log2().ceil();
        let halvings =
            (sight.pixels_per_unit.recip().log2().floor().max(fitting).max(0.0) as usize).min(self.0.len() - 1);
        let (image, pixel) = (&self.0[halvings], f64::from(1_u32 << halvings));
        let span = |from: f64, to: f64, most: u32| {
            let first = ((from / pixel).floor() as u32).min(most - 1);
            (first, ((to / pixel).ceil() as u32).clamp(first + 1, most) - first)
        };
        let Bounds { min, max } = sight.region;
        let ((left, width), (top, height)) = (span(min.x, max.x, image.width()), span(min.y, max.y, image.height()));
        let corner = |x: u32, y: u32| Point::new(f64::from(x), f64::from(y)) * pixel;
        Tile {
            region: Bounds { min: corner(left, top), max: corner(left + width, top + height) },
            size: [width as usize, height as usize],
            ink: imageops::crop_imm(image, left, top, width, height).to_image().into_raw(),
        }
    }
}

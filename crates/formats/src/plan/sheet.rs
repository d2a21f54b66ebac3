//! What every kind of plan gives: pages, and tiles of them.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::Length;
use hayro::kurbo::Affine;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error("the file is empty")]
    Empty,
    #[error("it is no PDF, PNG, JPEG or DXF")]
    UnknownKind,
    #[error("a DWG cannot be read; save it as a DXF, or print it to a PDF")]
    Dwg,
    #[error("the PDF needs a password; print it to a new PDF without one")]
    Encrypted,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    #[error("it has no page {0}")]
    NoPage(usize),
    #[error("its model space has nothing to show")]
    Blank,
    #[error("it has more than the limit of {0} million {1}")]
    TooMany(u64, &'static str),
    #[error("its forms lie within each other more than the limit of {0} deep")]
    TooDeep(usize),
}

/// What a file says of the size of its own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SheetUnit {
    /// On paper, so the drawing's scale is still needed.
    Paper(Length),
    /// In the building, if the file says.
    Drawing(Option<Length>),
    Pixel,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Page {
    pub size: Point,
    pub unit: SheetUnit,
    /// Of its top left corner, in the file's own coordinates with y downward. Floors that share these lie over each other.
    pub origin: Point,
}

/// A part of a sheet that is wanted, and how finely.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub region: Bounds,
    pub pixels_per_unit: f64,
    /// Of the tile, in pixels.
    pub longest_side: usize,
}

pub struct Tile {
    /// It holds what was asked for, as far as that is on the sheet.
    pub region: Bounds,
    pub size: [usize; 2],
    /// Row by row, from 0 for bare paper to 255 for black.
    pub ink: Vec<u8>,
}

impl Sight {
    /// As finely as asked, or as the longest side allows.
    pub(super) fn fineness(&self) -> f64 {
        let size = self.region.size();
        self.pixels_per_unit.min(self.longest_side.min(usize::from(u16::MAX) / 2) as f64 / size.x.max(size.y))
    }

    /// `paint` is given the way from the sheet to the tile's pixels.
    pub(super) fn painted(&self, paint: impl FnOnce(&mut RenderContext, Affine)) -> Tile {
        let (fineness, min) = (self.fineness(), self.region.min);
        let [width, height] =
            [self.region.size().x, self.region.size().y].map(|side| ((side * fineness - 1e-6).ceil() as u16).max(1));
        let (mut context, mut pixmap) = (RenderContext::new(width, height), Pixmap::new(width, height));
        paint(&mut context, Affine::scale(fineness) * Affine::translate((-min.x, -min.y)));
        context.flush();
        let settings = RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
        context.render_with(&mut pixmap, &mut Resources::default(), settings);
        Tile {
            region: Bounds { min, max: min + Point::new(f64::from(width), f64::from(height)) * fineness.recip() },
            size: [width, height].map(usize::from),
            ink: pixmap.data_as_u8_slice().chunks_exact(4).map(|pixel| ink([pixel[0], pixel[1], pixel[2]])).collect(),
        }
    }
}

/// By the darkest channel as much as by the mean, so that a yellow line still shows.
pub(super) fn ink([red, green, blue]: [u8; 3]) -> u8 {
    let sum = u16::from(red) + u16::from(green) + u16::from(blue) + 3 * u16::from(red.min(green).min(blue));
    255 - (sum / 6) as u8
}

//! Tiles: the pictures of parts of a page.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use hayro::kurbo::Affine;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};

/// In pixels. The renderer counts pixels in 16 bits.
const MAX_SIDE: usize = u16::MAX as usize / 2;

/// A request for a tile.
#[derive(Clone, Copy, Debug)]
pub struct TileRequest {
    /// In the page's unit, from its top left corner.
    pub region: Bounds,
    pub pixels_per_unit: f64,
    /// In pixels. The tile is made coarser if it would be larger than this.
    pub longest_side: usize,
}

pub struct PlanTile {
    /// This covers the region that was requested, as far as that lies on the page.
    pub region: Bounds,
    /// The width and the height in pixels.
    pub size: [usize; 2],
    /// The pixels row by row, from 0 for bare paper to 255 for black.
    pub ink: Vec<u8>,
}

impl TileRequest {
    /// In pixels per unit: as fine as requested, or as fine as the longest side allows.
    pub(super) fn resolution(&self) -> f64 {
        let size = self.region.size();
        self.pixels_per_unit.min(self.longest_side.min(MAX_SIDE) as f64 / size.x.max(size.y))
    }

    /// `paint` is given the transformation from the page to the tile's pixels.
    pub(super) fn render(&self, paint: impl FnOnce(&mut RenderContext, Affine)) -> PlanTile {
        let resolution = self.resolution();
        let corner = self.region.min;
        // The small deduction keeps a rounding error from adding a row of pixels.
        let pixel_count = |length: f64| ((length * resolution - 1e-6).ceil() as u16).max(1);
        let width = pixel_count(self.region.size().x);
        let height = pixel_count(self.region.size().y);

        let mut context = RenderContext::new(width, height);
        paint(&mut context, Affine::scale(resolution) * Affine::translate((-corner.x, -corner.y)));
        context.flush();
        let mut pixmap = Pixmap::new(width, height);
        let settings = RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
        context.render_with(&mut pixmap, &mut Resources::default(), settings);

        let covered = Point::new(f64::from(width), f64::from(height)) * resolution.recip();
        PlanTile {
            region: Bounds { min: corner, max: corner + covered },
            size: [usize::from(width), usize::from(height)],
            ink: pixmap.data_as_u8_slice().chunks_exact(4).map(|pixel| ink(pixel[0], pixel[1], pixel[2])).collect(),
        }
    }
}

/// How dark a colour is drawn. The darkest channel counts as much as the mean, so that a yellow line still shows.
pub(super) fn ink(red: u8, green: u8, blue: u8) -> u8 {
    let darkest = red.min(green).min(blue);
    let sum = u16::from(red) + u16::from(green) + u16::from(blue) + 3 * u16::from(darkest);
    255 - (sum / 6) as u8
}

//! Reads a plan that is a DXF: the lines and the text of its model space, with its blocks in their places.
//!
//! The dxf crate parses the entities. But that crate knows no code page, no frozen layer and no embedded object, it
//! fails on any flaw in data that is never drawn, and it takes about 2 kB for each entity. So the file is first cut
//! down to what is drawn. The steps are:
//!
//! 1. `pairs` and `record` split the file into its records.
//! 2. `simplify` rewrites each entity as the few kinds that are drawn.
//! 3. `contents` keeps the result as plain text, and hands it to the dxf crate in batches.
//! 4. `paths` turns the entities into paths. `outlines` gives the lines; `text`, `text_codes` and `fonts` the text.
//! 5. `extent` chooses the part that becomes the page, and `omissions` tells the user what is not drawn.

mod contents;
mod extent;
mod fonts;
mod omissions;
mod outlines;
mod pairs;
mod paths;
mod record;
mod simplify;
mod text;
mod text_codes;

use airsplit_model::network::{Point, Underlay};
use airsplit_model::units::Length;
use contents::DxfContents;
use fonts::Typesetter;
use hayro::kurbo::{Affine, Cap, Join, Rect, Stroke};
use hayro::vello_cpu::color::palette::css::BLACK;
use paths::{InkedPath, PathPaint};

use super::{PageUnit, PlanError, PlanPage, PlanTile, TileRequest};

/// The margin round the building, as a share of its longer side. It lets the outermost walls show whole.
const MARGIN: f64 = 0.01;
/// In pixels.
const MIN_LINE_WIDTH: f64 = 1.2;
const MAX_LINE_WIDTH: f64 = 1e4;

pub struct DxfPicture {
    pub page: PlanPage,
    /// A sentence that tells the user what cannot be drawn.
    pub omitted: Option<String>,
    /// In the drawing's own coordinates, with y downward.
    paths: Vec<InkedPath>,
}

impl DxfPicture {
    pub fn read(bytes: &[u8], font: &[u8]) -> Result<Self, PlanError> {
        let contents = DxfContents::read(bytes)?;
        let typesetter = Typesetter::new(font, &contents.non_ascii_characters)?;
        let (paths, mut omissions) = paths::collect(&contents, &typesetter)?;

        // A drawing without a unit is taken to be in millimetres, with which the fewest things count as strays.
        let building = extent::of_building(&paths, contents.unit.unwrap_or(Length(0.001))).ok_or(PlanError::Blank)?;
        let longer_side = building.bounds.width().max(building.bounds.height());
        if !building.bounds.is_finite() || longer_side <= 0.0 {
            return Err(PlanError::Blank);
        }
        omissions.strays = building.stray_count;

        let sheet = building.bounds.inflate(MARGIN * longer_side, MARGIN * longer_side);
        let page = PlanPage {
            size: Point::new(sheet.width(), sheet.height()),
            unit: PageUnit::Drawing(contents.unit),
            origin: Point::new(sheet.x0, sheet.y0),
        };
        Ok(Self { page, omitted: omissions.sentence(), paths })
    }

    /// A project may hold a sheet of another size than the page, which was cut from the same drawing. If that sheet
    /// still lies at the drawing's own coordinates, its place tells where it was cut. The page then takes that origin,
    /// so that the building stays under the ducts.
    pub fn align_with(&mut self, underlay: &Underlay) {
        let underlay_origin = underlay.centre * underlay.unit.0.recip() - underlay.size * 0.5;
        let shift = (underlay_origin - self.page.origin).length();
        let change_of_size = (underlay.size - self.page.size).length();
        if change_of_size > 1e-6 * self.page.size.length() && shift <= 1.01 * change_of_size {
            self.page.origin = underlay_origin;
        }
    }

    pub fn tile(&self, request: TileRequest) -> PlanTile {
        let origin = self.page.origin;
        let pixel_size = request.resolution().recip();
        let min = request.region.min + origin;
        let max = request.region.max + origin;
        let visible = Rect::new(min.x, min.y, max.x, max.y).inflate(pixel_size, pixel_size);

        request.render(|context, page_to_pixels| {
            let to_pixels = page_to_pixels * Affine::translate((-origin.x, -origin.y));
            context.set_paint(BLACK);
            for inked in self.paths.iter().filter(|inked| inked.bounds.overlaps(visible)) {
                let path = to_pixels * &inked.path;
                match inked.paint {
                    PathPaint::Line { width } => {
                        let pixels = (width / pixel_size).clamp(MIN_LINE_WIDTH, MAX_LINE_WIDTH);
                        context.set_stroke(Stroke::new(pixels).with_caps(Cap::Butt).with_join(Join::Miter));
                        context.stroke_path(&path);
                    }
                    PathPaint::Filled => context.fill_path(&path),
                }
            }
        })
    }
}

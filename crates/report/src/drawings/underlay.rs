//! The architect's plan, as faded images that lie under the ducts.
//!
//! Reading a plan needs the feature `underlays`. Without it, a report says that the plan is not shown.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Underlay;

use crate::graphics::PlacedImage;

#[derive(Default)]
pub struct UnderlayImages {
    /// An image for each region, with its corners in world coordinates. A region that is off the plan has None.
    /// The list is empty if the plan cannot be read.
    pub images: Vec<Option<PlacedImage>>,
    /// A sentence on what the images do not show.
    pub remark: Option<String>,
}

impl UnderlayImages {
    fn not_shown(underlay: &Underlay, cause: impl std::fmt::Display) -> Self {
        Self { images: Vec::new(), remark: Some(format!("{} is not shown: {cause}.", underlay.file.name)) }
    }
}

#[cfg(not(feature = "underlays"))]
pub fn paint(underlay: &Underlay, _regions: &[Bounds], _pixels_per_metre: f64) -> UnderlayImages {
    UnderlayImages::not_shown(underlay, "this build has no reader of plans")
}

/// Paints each of these regions of the building.
#[cfg(feature = "underlays")]
pub fn paint(underlay: &Underlay, regions: &[Bounds], pixels_per_metre: f64) -> UnderlayImages {
    let sights: Vec<_> = regions.iter().map(|&region| tiles::sight_of(underlay, region, pixels_per_metre)).collect();

    let mut painted = Vec::new();
    let keep = |tile| painted.push(tiles::faded_image(underlay, tile));
    let omitted =
        match airsplit_formats::plan::draw(underlay, crate::REGULAR_FONT, sights.iter().flatten().copied(), keep) {
            Ok(omitted) => omitted,
            Err(error) => return UnderlayImages::not_shown(underlay, error),
        };

    let mut painted = painted.into_iter();
    UnderlayImages {
        images: sights.iter().map(|sight| if sight.is_some() { painted.next() } else { None }).collect(),
        remark: omitted.map(|omitted| format!("{}: {omitted}", underlay.file.name)),
    }
}

/// Converts between the building's coordinates and the plan reader's.
#[cfg(feature = "underlays")]
mod tiles {
    use airsplit_formats::plan::{PlanTile, TileRequest};
    use airsplit_model::drawing::Bounds;
    use airsplit_model::network::{Point, Underlay};

    use crate::graphics::{GreyImage, PlacedImage};

    const MAX_PIXELS_PER_SIDE: usize = 4000;

    /// The part of the plan that covers a region of the building. None if the region is off the plan.
    pub fn sight_of(underlay: &Underlay, region: Bounds, pixels_per_metre: f64) -> Option<TileRequest> {
        let corners = region.min.rectangle_to(region.max).map(|corner| underlay.sheet_from_world(corner));
        let whole_plan = Bounds { min: Point::default(), max: underlay.size };
        Some(TileRequest {
            region: Bounds::of(corners)?.intersection(whole_plan)?,
            pixels_per_unit: pixels_per_metre * underlay.unit.0,
            longest_side: MAX_PIXELS_PER_SIDE,
        })
    }

    pub fn faded_image(underlay: &Underlay, tile: PlanTile) -> PlacedImage {
        let strength = 1.0 - underlay.fade.0;
        let pixels = tile.ink.into_iter().map(|ink| 255 - (f64::from(ink) * strength) as u8).collect();
        let [width, height] = tile.size.map(|side| side as u32);

        let Bounds { min, max } = tile.region;
        let corners = [min, Point::new(max.x, min.y), Point::new(min.x, max.y)];
        PlacedImage {
            image: GreyImage { width, height, pixels },
            corners: corners.map(|corner| underlay.world_from_sheet(corner)),
        }
    }
}

//! Draws the architect's plan for a report, which knows no plan's format.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Underlay;

use crate::Picture;

type Painted = (Vec<Option<Picture>>, Option<String>);

/// For each of `regions` of the building, a faded picture with its corners in metres, or None off the sheet. With them
/// comes a sentence on what cannot be drawn.
#[cfg(feature = "underlays")]
pub fn paint_underlay(underlay: &Underlay, regions: &[Bounds], pixels_per_metre: f64) -> Result<Painted, String> {
    use airsplit_formats::plan;
    use airsplit_formats::plan::{Sight, Tile};
    use airsplit_model::network::Point;

    use crate::{Greys, REGULAR_FONT};

    const LONGEST_SIDE: usize = 4000;
    let sight = |region: &Bounds| {
        let corners = region.min.rectangle_to(region.max).map(|corner| underlay.sheet_from_world(corner));
        let region = Bounds::of(corners)?.intersection(Bounds { min: Point::default(), max: underlay.size })?;
        Some(Sight { region, pixels_per_unit: pixels_per_metre * underlay.unit.0, longest_side: LONGEST_SIDE })
    };
    let picture = |Tile { region: Bounds { min, max }, size, ink }: Tile| Picture {
        greys: Greys {
            size: size.map(|side| side as u32),
            pixels: ink.into_iter().map(|ink| 255 - (f64::from(ink) * (1.0 - underlay.fade.0)) as u8).collect(),
        },
        corners: [min, Point::new(max.x, min.y), Point::new(min.x, max.y)].map(|it| underlay.world_from_sheet(it)),
    };
    let (sights, mut pictures): (Vec<Option<Sight>>, Vec<Picture>) = (regions.iter().map(sight).collect(), Vec::new());
    let omitted =
        plan::draw(underlay, REGULAR_FONT, sights.iter().flatten().copied(), |tile| pictures.push(picture(tile)))
            .map_err(|error| error.to_string())?;
    let mut pictures = pictures.into_iter();
    Ok((sights.iter().map(|sight| sight.and_then(|_| pictures.next())).collect(), omitted))
}

#[cfg(not(feature = "underlays"))]
pub fn paint_underlay(_: &Underlay, _: &[Bounds], _: f64) -> Result<Painted, String> {
    Err("this build has no reader of plans".to_owned())
}

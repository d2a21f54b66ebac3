//! The whole building from above and to one side, with each duct as a line.

use super::bounds::Bounds;
use crate::network::{End, LevelId, Node, Point, SectionId, System};
use crate::units::Length;

/// The plan's two axes fall away at 30° to either side.
fn project(place: Point, height: Length) -> Point {
    let (sine, cosine) = 30_f64.to_radians().sin_cos();
    Point::new((place.x - place.y) * cosine, (place.x + place.y) * sine - height.0)
}

/// The floors of some systems, pulled apart until none hides another.
pub struct Isometric {
    /// The factor by which heights are exaggerated.
    pub stretch: f64,
    /// The floors from the lowest up, each with the four corners of the area that is drawn on it.
    pub floors: Vec<(LevelId, [Point; 4])>,
    pub bounds: Bounds,
}

/// The margin round what is drawn on the floors, in metres.
const MARGIN: f64 = 0.8;

impl Isometric {
    /// Returns `None` if the systems have no ducts.
    pub fn of(systems: &[&System]) -> Option<Self> {
        let mut nodes: Vec<&Node> = Vec::new();
        for System { network, .. } in systems {
            nodes.extend(network.all_ends().map(|(id, end)| network.node(id, end)));
        }
        let plan = nodes.iter().filter_map(|node| Some(Bounds::around(node.place?, MARGIN))).reduce(Bounds::union)?;

        let shared = &systems[0].shared;
        let height = |level: LevelId| shared.levels[level].height;
        let mut levels = shared.levels_upward();
        levels.retain(|&level| nodes.iter().any(|node| node.level == Some(level)));

        // This is how far a floor reaches up and down the page, at any one place across the page.
        let floor_depth = plan.size().x.min(plan.size().y);
        let storeys =
            levels.windows(2).map(|pair| (height(pair[1]) - height(pair[0])).0).filter(|&storey| storey > 0.0);
        let stretch = storeys.map(|storey| 1.1 * floor_depth / storey).fold(1.0, f64::max).ceil();

        let corners_at =
            |height: Length| plan.min.rectangle_to(plan.max).map(|corner| project(corner, height * stretch));
        let floors: Vec<_> = levels.into_iter().map(|level| (level, corners_at(height(level)))).collect();
        let mut all_corners: Vec<Point> = floors.iter().flat_map(|&(_, corners)| corners).collect();
        if nodes.iter().any(|node| node.level.is_none()) {
            all_corners.extend(corners_at(Length(0.0)));
        }
        Some(Self { stretch, floors, bounds: Bounds::of(all_corners)? })
    }

    /// A duct's near end and its far end in this view.
    pub fn line(&self, system: &System, id: SectionId) -> [Point; 2] {
        End::BOTH.map(|end| {
            project(system.network.node(id, end).place.unwrap_or_default(), system.height(id, end) * self.stretch)
        })
    }

    /// A sentence that tells the reader about the scale.
    pub fn scale_caption(&self) -> String {
        if self.stretch > 1.0 {
            format!("Heights are drawn {} times too large, so that no floor hides another.", self.stretch)
        } else {
            "Lengths along the three axes are to one scale.".to_owned()
        }
    }
}

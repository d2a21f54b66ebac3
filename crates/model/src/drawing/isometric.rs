//! The whole building from above and to one side, with each duct as a line.

use super::layout::Bounds;
use crate::network::{End, LevelId, Point, SectionId, System};
use crate::units::Length;

/// The plan's two axes fall away at 30° to either side.
fn project(place: Point, height: Length) -> Point {
    let (sine, cosine) = 30_f64.to_radians().sin_cos();
    Point::new((place.x - place.y) * cosine, (place.x + place.y) * sine - height.0)
}

/// The floors of some systems, pulled apart until none hides another.
pub struct Isometric {
    /// What the heights are multiplied by.
    pub stretch: f64,
    /// Upward, each with the corners of what is drawn on it.
    pub floors: Vec<(LevelId, [Point; 4])>,
    pub bounds: Bounds,
}

/// In metres, round what is drawn on the floors.
const VERGE: f64 = 0.8;

impl Isometric {
    /// None if they have no ducts.
    pub fn of(systems: &[&System]) -> Option<Self> {
        let nodes = || {
            systems.iter().flat_map(|it| it.network.ids().flat_map(|id| End::BOTH.map(|end| it.network.node(id, end))))
        };
        let plan = nodes().filter_map(|node| Some(Bounds::around(node.place?, VERGE))).reduce(Bounds::union)?;
        let shared = &systems[0].shared;
        let mut levels = shared.levels_upward();
        levels.retain(|&level| nodes().any(|node| node.level == Some(level)));
        let height = |level: LevelId| shared.levels[level].height;
        let storeys =
            levels.windows(2).map(|pair| (height(pair[1]) - height(pair[0])).0).filter(|&storey| storey > 0.0);
        // How far a floor reaches up and down the page, at any one place across it.
        let depth = plan.size().x.min(plan.size().y);
        let stretch = storeys.map(|storey| 1.1 * depth / storey).fold(1.0, f64::max).ceil();
        let corners = |height: Length| plan.min.rectangle_to(plan.max).map(|corner| project(corner, height * stretch));
        let floors: Vec<(LevelId, [Point; 4])> =
            levels.into_iter().map(|level| (level, corners(height(level)))).collect();
        let ground = nodes().any(|node| node.level.is_none()).then(|| corners(Length(0.0)));
        let bounds = Bounds::of(floors.iter().map(|&(_, corners)| corners).chain(ground).flatten())?;
        Some(Self { stretch, floors, bounds })
    }

    /// From its near end to its far one.
    pub fn line(&self, system: &System, id: SectionId) -> [Point; 2] {
        End::BOTH.map(|end| {
            project(system.network.node(id, end).place.unwrap_or_default(), system.height(id, end) * self.stretch)
        })
    }

    pub fn key(&self) -> String {
        match self.stretch > 1.0 {
            true => format!("Heights are drawn {} times too large, so that no floor hides another.", self.stretch),
            false => "Lengths along the three axes are to one scale.".to_owned(),
        }
    }
}

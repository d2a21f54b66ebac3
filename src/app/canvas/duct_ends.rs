//! Where a system's open ends and fans lie. Painting, labels, handles and hit tests all use these places.

use airsplit_model::network::{End, Point, SectionId};
use eframe::egui::Pos2;

use super::conversions::to_vec2;
use super::view::CanvasView;
use crate::app::state::shown_system::ShownSystem;

/// One end of a duct, in world coordinates.
#[derive(Clone, Copy)]
pub struct DrawnEnd {
    pub at: Point,
    /// The unit vector that points away from the duct.
    pub outward: Point,
}

impl DrawnEnd {
    pub fn of(shown: ShownSystem<'_>, id: SectionId, end: End) -> Self {
        let placed = shown.placed(id);
        let outward = match end {
            End::Near => placed.heading * -1.0,
            End::Far => placed.heading,
        };
        Self { at: placed.node(end), outward }
    }

    /// The end at which the duct opens to the air with no fan there, if the duct has such an end.
    pub fn open(shown: ShownSystem<'_>, id: SectionId) -> Option<Self> {
        let end = shown.system.network.open_end(id)?;
        Some(Self::of(shown, id, end))
    }
}

/// The circle that stands for a fan, in screen coordinates.
#[derive(Clone, Copy)]
pub struct FanSymbol {
    pub section: SectionId,
    pub centre: Pos2,
    pub radius: f32,
}

impl FanSymbol {
    /// None if the section has no fan.
    pub fn of(shown: ShownSystem<'_>, view: &CanvasView, section: SectionId) -> Option<Self> {
        let network = &shown.system.network;
        let fan = network[section].fan.as_ref()?;
        let placed = shown.placed(section);
        let radius = (view.screen_length(placed.width) / 2.0 + 4.0).clamp(7.0, 26.0);

        // A fan with no duct on its other side is drawn just beyond the end of its own duct.
        let mut centre = view.screen_from_world(placed.at(fan.position.0));
        if let Some(end) = End::BOTH.into_iter().find(|&end| network.is_bare_at(section, end)) {
            centre += to_vec2(DrawnEnd::of(shown, section, end).outward) * radius;
        }
        Some(Self { section, centre, radius })
    }

    /// The system's fans on the level that is shown.
    pub fn all(shown: ShownSystem<'_>, view: &CanvasView) -> Vec<Self> {
        let on_level = shown.live.fans.iter().filter(|&&id| shown.placed(id).touches(shown.level));
        on_level.filter_map(|&id| Self::of(shown, view, id)).collect()
    }
}

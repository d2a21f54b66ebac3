//! Where a system's fans and open ends lie on the screen.

use airsplit_model::network::{End, Point, SectionId};
use eframe::egui::Pos2;

use super::view::{View, vector};
use crate::app::state::seen::Seen;

#[derive(Clone, Copy)]
pub struct FanSymbol {
    pub section: SectionId,
    pub centre: Pos2,
    pub radius: f32,
}

/// One end of a duct in the drawing.
#[derive(Clone, Copy)]
pub struct Mouth {
    pub at: Point,
    /// Away from the duct.
    pub outward: Point,
}

impl Mouth {
    pub fn of(seen: Seen<'_>, id: SectionId, end: End) -> Self {
        let placed = seen.placed(id);
        Self { at: placed.node(end), outward: placed.heading * if end == End::Near { -1.0 } else { 1.0 } }
    }

    /// None unless it ends in open air, with no fan there.
    pub fn open(seen: Seen<'_>, id: SectionId) -> Option<Self> {
        Some(Self::of(seen, id, seen.system.network.open_end(id)?))
    }
}

impl FanSymbol {
    /// A fan with nothing on its other side stands just beyond its duct.
    pub fn of(seen: Seen<'_>, view: &View, section: SectionId) -> Option<Self> {
        let (network, placed) = (&seen.system.network, seen.placed(section));
        let radius = ((placed.width * view.scale) as f32 / 2.0 + 4.0).clamp(7.0, 26.0);
        let mut centre = view.screen_from_world(placed.at(network[section].fan.as_ref()?.position.0));
        if let Some(end) = End::BOTH.into_iter().find(|&end| network.is_bare_at(section, end)) {
            centre += vector(Mouth::of(seen, section, end).outward) * radius;
        }
        Some(Self { section, centre, radius })
    }

    pub fn all<'a>(seen: Seen<'a>, view: &'a View) -> impl Iterator<Item = Self> + 'a {
        seen.live
            .fans
            .iter()
            .filter(move |&&id| seen.placed(id).touches(seen.level))
            .filter_map(move |&id| Self::of(seen, view, id))
    }
}

//! Where a system's fans and open ends lie on the screen.

use eframe::egui::Pos2;

use super::view::{View, vector};
use crate::app::session::Session;
use crate::network::{End, Point, SectionId};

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
    pub fn of(session: &Session, id: SectionId, end: End) -> Self {
        let placed = session.live.layout.get(id);
        match end {
            End::Near => Self { at: placed.start, outward: placed.heading * -1.0 },
            End::Far => Self { at: placed.end, outward: placed.heading },
        }
    }

    /// None unless it ends in open air, with no fan there.
    pub fn open(session: &Session, id: SectionId) -> Option<Self> {
        Some(Self::of(session, id, session.system().network.open_end(id)?))
    }
}

impl FanSymbol {
    /// A fan with nothing on its other side stands just beyond its duct.
    pub fn of(session: &Session, view: &View, section: SectionId) -> Option<Self> {
        let (network, placed) = (&session.system().network, session.live.layout.get(section));
        let radius = ((placed.width * view.scale) as f32 / 2.0 + 4.0).clamp(7.0, 26.0);
        let mut centre = view.screen_from_world(placed.at(network[section].fan.as_ref()?.position.0));
        if let Some(end) = End::BOTH.into_iter().find(|&end| network.is_bare_at(section, end)) {
            centre += vector(Mouth::of(session, section, end).outward) * radius;
        }
        Some(Self { section, centre, radius })
    }

    pub fn all<'a>(session: &'a Session, view: &'a View) -> impl Iterator<Item = Self> + 'a {
        session.live.fans.iter().filter_map(|&id| Self::of(session, view, id))
    }
}

//! What lies under the pointer.

use eframe::egui::Pos2;

use super::ends::FanSymbol;
use super::view::View;
use crate::app::session::Session;
use crate::drawing::Placed;
use crate::network::Point;
use crate::network::{SectionId, Tap};

/// How near, in points, counts as on a duct or at its end.
const REACH: f64 = 5.0;

/// The duct under a point of the screen. A trunk lies over the root of its branch.
pub fn duct_at(session: &Session, view: &View, position: Pos2) -> Option<SectionId> {
    let point: Point = view.world_from_screen(position);
    let gap = |id: SectionId| -> f64 {
        let placed: &Placed = session.live.layout.get(id);
        ((point - placed.at(placed.share_nearest(point))).length() - placed.width / 2.0).max(0.0) * view.scale
    };
    let is_beside = |id: SectionId| -> bool {
        (point - session.live.layout.get(id).start).dot(session.live.layout.get(id).heading) >= 0.0
    };
    let near = session.live.order.iter().map(|&id| (id, gap(id))).filter(|&(_, gap)| gap <= REACH);
    let is_past = |id: SectionId| -> bool {
        let placed: &Placed = session.live.layout.get(id);
        (point - placed.end).dot(placed.heading) > placed.overhang
    };
    near.map(|(id, gap)| (id, gap + f64::from(!is_beside(id) || is_past(id))))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(id, _)| id)
}

/// The same, but a fan's symbol stands for its duct.
pub fn clicked_at(session: &Session, view: &View, position: Pos2) -> Option<SectionId> {
    let fan = FanSymbol::all(session, view).find(|fan| fan.centre.distance(position) <= fan.radius);
    fan.map(|fan| fan.section).or_else(|| duct_at(session, view, position))
}

/// The grid point of a duct nearest to a point of the screen. Either end stands for the junction there.
pub fn tap_at(session: &Session, view: &View, position: Pos2) -> Option<Tap> {
    let section: SectionId = duct_at(session, view, position)?;
    let placed: &Placed = session.live.layout.get(section);
    let along: f64 =
        (placed.share_nearest(view.world_from_screen(position)) * placed.length() / Point::GRID).round() * Point::GRID;
    let network = &session.system().network;
    Some(match network.parent(section).filter(|&parent| network.run(parent) == Some(section)) {
        _ if along > placed.length() - Point::GRID / 2.0 => Tap { section, share: 1.0 },
        Some(parent) if along == 0.0 => Tap { section: parent, share: 1.0 },
        _ => Tap { section, share: (along.max(Point::GRID) / placed.length()).min(1.0) },
    })
}

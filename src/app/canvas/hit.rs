//! What lies under the pointer.

use airsplit_model::drawing::{Bounds, Placed};
use airsplit_model::network::{End, SectionId, SystemId, Tap};
use eframe::egui::Pos2;

use super::ends::FanSymbol;
use super::view::View;
use crate::app::state::seen::Seen;
use crate::app::state::session::Session;

/// How near, in points, counts as on a duct.
const REACH: f64 = 5.0;
/// The same for a node of a plan.
const NODE_REACH: f64 = 9.0;

/// The terminal whose symbol is under a point of the screen.
pub fn terminal_at(seen: Seen<'_>, view: &View, position: Pos2) -> Option<SectionId> {
    let near = Bounds::around(view.world_from_screen(position), view.terminal_radius() + 2.0 / view.scale);
    let is_under = |&id: &SectionId| seen.has_symbol(id) && near.contains(seen.placed(id).node(End::Far));
    seen.ducts_within(near).find(is_under)
}

/// The duct under a point of the screen. A trunk lies over the root of its branch, and a riser over both.
pub fn duct_at(seen: Seen<'_>, view: &View, position: Pos2) -> Option<SectionId> {
    let point = view.world_from_screen(position);
    let gap = |placed: &Placed| {
        ((point - placed.at(placed.share_nearest(point))).length() - placed.width / 2.0).max(0.0) * view.scale
    };
    let rank = |placed: &Placed| {
        let is_beside = (point - placed.start).dot(placed.heading) >= 0.0
            && (point - placed.end).dot(placed.heading) <= placed.overhang;
        if placed.is_upright { gap(placed) - 1.0 } else { gap(placed) + f64::from(!is_beside) }
    };
    let near = seen.ducts_within(Bounds::around(point, REACH / view.scale)).filter(|&id| gap(seen.placed(id)) <= REACH);
    near.min_by(|&a, &b| rank(seen.placed(a)).total_cmp(&rank(seen.placed(b))))
}

pub fn fan_at(seen: Seen<'_>, view: &View, position: Pos2) -> Option<SectionId> {
    FanSymbol::all(seen, view).find(|fan| fan.centre.distance(position) <= fan.radius).map(|fan| fan.section)
}

/// The same as [`duct_at`], but the symbol of a fan or a terminal stands for its duct.
pub fn clicked_at(seen: Seen<'_>, view: &View, position: Pos2) -> Option<SectionId> {
    fan_at(seen, view, position).or_else(|| terminal_at(seen, view, position)).or_else(|| duct_at(seen, view, position))
}

/// Another system's duct, where the active system has none.
pub fn neighbour_at(session: &Session, view: &View, position: Pos2) -> Option<(SystemId, SectionId)> {
    let theirs = session.neighbours().find_map(|seen| Some((seen.id, clicked_at(seen, view, position)?)));
    theirs.filter(|_| clicked_at(session.seen(), view, position).is_none())
}

/// The spot `along` metres from a duct's start. Either end stands for the junction there.
pub fn tap_along(seen: Seen<'_>, view: &View, section: SectionId, along: f64) -> Tap {
    let (network, placed) = (&seen.system.network, seen.placed(section));
    let (is_on_plan, at_end) = (network.is_on_plan(), |section: SectionId| Tap { section, share: 1.0 });
    let reach = if is_on_plan { (NODE_REACH / view.scale).min(placed.length() / 3.0) } else { view.pitch / 2.0 };
    let parent = network.parent(section).filter(|&parent| is_on_plan || network.run(parent) == Some(section));
    match parent {
        Some(parent)
            if placed.is_upright && seen.level.is_some() && network.node(section, End::Far).level != seen.level =>
        {
            at_end(parent)
        }
        _ if placed.is_upright || along > placed.length() - reach => at_end(section),
        Some(parent) if along < reach => at_end(parent),
        _ => Tap { section, share: (along.max(view.pitch) / placed.length()).min(1.0) },
    }
}

/// The grid point of a duct nearest to a point of the screen.
pub fn tap_at(seen: Seen<'_>, view: &View, position: Pos2) -> Option<Tap> {
    let section = duct_at(seen, view, position).filter(|&id| !seen.system.network.is_loose_terminal(id))?;
    let placed = seen.placed(section);
    let along = placed.share_nearest(view.world_from_screen(position)) * placed.length();
    Some(tap_along(seen, view, section, view.on_grid(along)))
}

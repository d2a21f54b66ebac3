//! Where a click really lands: on a terminal, on a duct, at a round angle, or on the grid.

use airsplit_model::network::{Anchor, End, Point, Tap};
use eframe::egui::Pos2;

use super::hit::{duct_at, fan_at, tap_along, tap_at, terminal_at};
use super::view::View;
use crate::app::state::seen::Seen;

/// In points: how far from the pointer a ray may meet the duct under it.
const RAY_REACH: f64 = 16.0;

#[derive(Clone, Copy)]
pub struct Spot {
    pub at: Point,
    pub anchor: Anchor,
}

/// The last point so far, and the heading that angles are counted from.
#[derive(Clone, Copy)]
pub struct Lead {
    pub from: Point,
    pub heading: Point,
}

#[derive(Clone, Copy)]
pub struct Snap<'a> {
    pub view: &'a View,
    pub lead: Option<Lead>,
    /// Alt is held, which leaves only the snaps to ducts and terminals.
    pub is_free: bool,
}

impl Snap<'_> {
    /// From the lead toward the pointer, at a multiple of 45°.
    pub fn ray(self, position: Pos2) -> Option<Point> {
        let Lead { from, heading } = self.lead?;
        let offset = self.view.world_from_screen(position) - from;
        let eighths = offset.dot(heading.right()).atan2(offset.dot(heading)) / std::f64::consts::FRAC_PI_4;
        let (sine, cosine) = (eighths.round() * std::f64::consts::FRAC_PI_4).sin_cos();
        Some(if self.is_free { offset.heading() } else { heading * cosine + heading.right() * sine })
    }

    /// With no regard to what is drawn.
    pub fn point(self, position: Pos2) -> Point {
        let pointed = self.view.world_from_screen(position);
        match self.lead.zip(self.ray(position)) {
            _ if self.is_free => pointed,
            Some((lead, ray)) => lead.from + ray * self.view.on_grid((pointed - lead.from).dot(ray)),
            None => Point::new(self.view.on_grid(pointed.x), self.view.on_grid(pointed.y)),
        }
        .rounded()
    }

    /// Where the ray meets the duct under the pointer, so that the new duct keeps its angle.
    fn crossing(self, seen: Seen<'_>, position: Pos2) -> Option<Tap> {
        let (section, from, ray) = (duct_at(seen, self.view, position)?, self.lead?.from, self.ray(position)?);
        let placed = seen.placed(section);
        let along = ray.right().dot(from - placed.start) / ray.right().dot(placed.heading);
        let miss = (placed.start + placed.heading * along - self.view.world_from_screen(position)).length();
        let is_near = miss <= placed.width / 2.0 + RAY_REACH / self.view.scale && !placed.is_upright;
        (is_near && (0.0..=placed.length()).contains(&along)).then(|| tap_along(seen, self.view, section, along))
    }

    /// None where the pointer is on nothing of this system.
    pub fn anchored(self, seen: Seen<'_>, position: Pos2) -> Option<Spot> {
        let network = &seen.system.network;
        if let Some(id) = terminal_at(seen, self.view, position).filter(|&id| network.is_loose_terminal(id)) {
            return Some(Spot { at: seen.placed(id).node(End::Far), anchor: Anchor::Terminal(id) });
        }
        let is_open_behind = |&id: &_| network.root() == Some(id) && network.is_bare_at(id, End::Near);
        if let Some(id) = fan_at(seen, self.view, position).filter(is_open_behind) {
            return Some(Spot { at: seen.placed(id).node(End::Near), anchor: Anchor::BehindFan });
        }
        let is_loose_start = |&id: &_| {
            let distance = self.view.screen_from_world(seen.placed(id).start).distance(position);
            network.is_open_at(id, End::Near) && !network.has_fan(id) && f64::from(distance) <= RAY_REACH
        };
        if let Some(id) =
            duct_at(seen, self.view, position).filter(is_loose_start).filter(|&id| !network.is_upright(id))
        {
            return Some(Spot { at: seen.placed(id).start, anchor: Anchor::LooseStart(id) });
        }
        let tap = self.crossing(seen, position).or_else(|| tap_at(seen, self.view, position))?;
        Some(Spot { at: seen.placed(tap.section).tapped(tap.share), anchor: Anchor::Duct(tap) })
    }

    pub fn spot(self, seen: Seen<'_>, position: Pos2) -> Spot {
        self.anchored(seen, position).unwrap_or(Spot { at: self.point(position), anchor: Anchor::Air })
    }
}

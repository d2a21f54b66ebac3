//! Where a click with a drawing tool lands: on a terminal, on a duct, at a round angle, or on the grid.

use std::f64::consts::FRAC_PI_4;

use airsplit_model::network::{End, Point, RunEnd, Tap};
use eframe::egui::Pos2;

use crate::app::canvas::hit::{duct_at, fan_at, tap_along, tap_at, terminal_at};
use crate::app::canvas::view::CanvasView;
use crate::app::state::shown_system::ShownSystem;

/// How many points a click may be moved to reach a crossing with a duct, or the open start of a duct.
const SNAP_REACH: f64 = 16.0;

/// A point of a sketch, with what the point is attached to.
#[derive(Clone, Copy)]
pub struct SketchPoint {
    pub at: Point,
    pub anchor: RunEnd,
}

impl SketchPoint {
    pub fn unattached(at: Point) -> Self {
        Self { at, anchor: RunEnd::Air }
    }
}

/// The last point of the sketch, from which the next piece starts.
#[derive(Clone, Copy)]
pub struct PreviousPoint {
    pub at: Point,
    /// The heading from which the angle of the next piece is counted.
    pub heading: Point,
}

#[derive(Clone, Copy)]
pub struct Snap<'a> {
    pub view: &'a CanvasView,
    pub previous: Option<PreviousPoint>,
    /// Whether angles and lengths are rounded. Without that, a click still snaps to ducts and terminals.
    pub rounds: bool,
}

impl Snap<'_> {
    /// The heading of the next piece: from the previous point toward the pointer, rounded to a multiple of 45°.
    pub fn next_heading(self, position: Pos2) -> Option<Point> {
        let PreviousPoint { at, heading } = self.previous?;
        let offset = self.view.world_from_screen(position) - at;
        if !self.rounds {
            return Some(offset.heading());
        }

        let turn = offset.dot(heading.right()).atan2(offset.dot(heading));
        let (sine, cosine) = ((turn / FRAC_PI_4).round() * FRAC_PI_4).sin_cos();
        Some(heading * cosine + heading.right() * sine)
    }

    /// The nearest point of the grid, wherever the previous point lies.
    pub fn grid_point(self, position: Pos2) -> Point {
        let pointed = self.view.world_from_screen(position);
        if !self.rounds {
            return pointed.rounded();
        }
        Point::new(self.view.round_to_grid(pointed.x), self.view.round_to_grid(pointed.y)).rounded()
    }

    /// A point at a round angle and distance from the previous point. What is already drawn has no effect on it.
    pub fn unattached_point(self, position: Pos2) -> SketchPoint {
        if self.rounds
            && let Some(previous) = self.previous
            && let Some(heading) = self.next_heading(position)
        {
            let distance = (self.view.world_from_screen(position) - previous.at).dot(heading);
            return SketchPoint::unattached((previous.at + heading * self.view.round_to_grid(distance)).rounded());
        }
        SketchPoint::unattached(self.grid_point(position))
    }

    /// A point on the terminal, fan or duct under the pointer. None if the pointer is on nothing of this system.
    pub fn attached_point(self, shown: ShownSystem<'_>, position: Pos2) -> Option<SketchPoint> {
        let network = &shown.system.network;
        if let Some(id) = terminal_at(shown, self.view, position)
            && network.is_loose_terminal(id)
        {
            return Some(SketchPoint { at: shown.placed(id).node(End::Far), anchor: RunEnd::Terminal(id) });
        }

        if let Some(id) = fan_at(shown, self.view, position)
            && network.root() == Some(id)
            && network.is_bare_at(id, End::Near)
        {
            return Some(SketchPoint { at: shown.placed(id).node(End::Near), anchor: RunEnd::BehindFan });
        }

        if let Some(id) = duct_at(shown, self.view, position)
            && network.is_open_at(id, End::Near)
            && !network.has_fan(id)
            && !network.is_upright(id)
        {
            let start = shown.placed(id).start;
            if f64::from(self.view.screen_from_world(start).distance(position)) <= SNAP_REACH {
                return Some(SketchPoint { at: start, anchor: RunEnd::LooseStart(id) });
            }
        }

        let tap = self.crossing(shown, position).or_else(|| tap_at(shown, self.view, position))?;
        Some(SketchPoint { at: shown.placed(tap.section).tapped(tap.share), anchor: RunEnd::Duct(tap) })
    }

    /// Where the next piece would cross the duct under the pointer. Ending there keeps the piece's round angle.
    fn crossing(self, shown: ShownSystem<'_>, position: Pos2) -> Option<Tap> {
        let previous = self.previous?;
        let across_piece = self.next_heading(position)?.right();
        let section = duct_at(shown, self.view, position)?;
        let duct = shown.placed(section);

        let along_duct = across_piece.dot(previous.at - duct.start) / across_piece.dot(duct.heading);
        if duct.is_upright || !(0.0..=duct.length()).contains(&along_duct) {
            return None;
        }

        let crossing = duct.start + duct.heading * along_duct;
        let from_pointer = (crossing - self.view.world_from_screen(position)).length();
        if from_pointer > duct.width / 2.0 + SNAP_REACH / self.view.scale {
            return None;
        }
        Some(tap_along(shown, self.view, section, along_duct))
    }
}

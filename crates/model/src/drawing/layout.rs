//! Where a system's ducts and plates lie in the drawing.

use std::collections::HashMap;

use super::courses::complete_drawing;
use crate::network::{End, LevelId, Network, Point, SectionId, System};
use crate::physics::separator::Gate;
use crate::physics::tee::Leg;
use crate::units::{Angle, Size};

/// In metres, between twins: room for the symbols of two fans.
const TWIN_GAP: f64 = 0.6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Placed {
    pub start: Point,
    pub end: Point,
    pub heading: Point,
    pub width: f64,
    /// How far its walls go on past its end, to close round a branch or a corner. Zero at an open end.
    pub overhang: f64,
    /// How far along it a damper is drawn.
    damper: f64,
    pub is_upright: bool,
    /// Of its two ends.
    levels: [Option<LevelId>; 2],
}

impl Placed {
    /// Lengthens its walls to close round a duct at its end.
    fn close_round(&mut self, leg: &Self, is_run: bool) {
        if self.is_upright || leg.is_upright {
            return;
        }
        let (sine, cosine) = (self.heading.right().dot(leg.heading).abs(), self.heading.dot(leg.heading).max(0.0));
        let reach = if is_run { leg.width * sine } else { (leg.width + self.width * cosine) / sine.max(0.5) };
        self.overhang = self.overhang.max(reach / 2.0);
    }

    /// Where the node at this end lies.
    pub fn node(&self, end: End) -> Point {
        match end {
            _ if self.is_upright => self.at(0.5),
            End::Near => self.start,
            End::Far => self.end,
        }
    }

    /// Where a branch from this far along it starts.
    pub fn tapped(&self, share: f64) -> Point {
        self.at(if self.is_upright { 0.5 } else { share })
    }

    /// As [`Network::touches`], but quick enough for every frame.
    pub fn touches(&self, level: Option<LevelId>) -> bool {
        level.is_none() || self.levels.contains(&level) || self.levels.contains(&None)
    }

    /// Where a damper's blade turns.
    pub fn spindle(&self) -> Point {
        self.at(self.damper)
    }

    /// Its corners, grown by `wall` on each closed side.
    pub fn outline(&self, wall: f64) -> [Point; 4] {
        let end = self.end + self.heading * if self.overhang > 0.0 { self.overhang + wall } else { 0.0 };
        let half = self.heading.right() * (self.width / 2.0 + wall);
        [self.start - half, end - half, end + half, self.start + half]
    }

    /// A damper's blade, from edge to edge.
    pub fn blade(&self, angle: Angle) -> [Point; 2] {
        let (sine, cosine) = angle.0.to_radians().sin_cos();
        let half = (self.heading * cosine + self.heading.right() * sine) * (self.width / 2.0);
        [self.spindle() - half, self.spindle() + half]
    }

    pub fn at(&self, share: f64) -> Point {
        self.start + (self.end - self.start) * share
    }

    pub fn length(&self) -> f64 {
        (self.end - self.start).dot(self.heading)
    }

    /// How far along it the point nearest to `point` lies, from 0 to 1.
    pub fn share_nearest(&self, point: Point) -> f64 {
        ((point - self.start).dot(self.heading) / self.length().max(1e-9)).clamp(0.0, 1.0)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.start, self.width / 2.0).union(Bounds::around(self.end, self.width / 2.0))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn around(centre: Point, reach: f64) -> Self {
        Self { min: centre - Point::new(reach, reach), max: centre + Point::new(reach, reach) }
    }

    /// None for no points.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self::around(point, 0.0)).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: Point::new(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.x < other.max.x && other.min.x < self.max.x && self.min.y < other.max.y && other.min.y < self.max.y
    }

    pub fn holds(self, other: Self) -> bool {
        self.min.x <= other.min.x && other.max.x <= self.max.x && self.min.y <= other.min.y && other.max.y <= self.max.y
    }

    pub fn contains(self, point: Point) -> bool {
        self.holds(Self::around(point, 0.0))
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let min = Point::new(self.min.x.max(other.min.x), self.min.y.max(other.min.y));
        self.overlaps(other)
            .then(|| Self { min, max: Point::new(self.max.x.min(other.max.x), self.max.y.min(other.max.y)) })
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }
}

/// A separator's plate: hinged at the downstream edge of the branch opening, reaching upstream into the trunk.
#[derive(Clone, Copy, Debug)]
pub struct Plate {
    pub hinge: Point,
    upstream: Point,
    /// From the branch's wall of the trunk to the far one.
    pub across: Point,
    length: f64,
}

impl Plate {
    pub fn new(trunk: &Placed, branch: &Placed, length: Size) -> Self {
        let across = trunk.heading.right() * (-trunk.heading.side_of(branch.heading) * trunk.width);
        let sine = trunk.heading.right().dot(branch.heading).abs().max(0.3);
        let lean = trunk.heading.dot(branch.heading) / sine * trunk.width / 2.0;
        let hinge = branch.start - across * 0.5 + trunk.heading * (lean + branch.width / (2.0 * sine));
        Self { hinge, upstream: trunk.heading * -1.0, across, length: length.0 }
    }

    /// It swings on a circle about the hinge.
    pub fn tip(&self, gate: Gate) -> Point {
        let width = self.across.length();
        let reach = (gate.0 * width).min(self.length);
        self.hinge + self.across * (reach / width) + self.upstream * (self.length * self.length - reach * reach).sqrt()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    placed: Vec<Placed>,
    pub bounds: Bounds,
}

impl Layout {
    /// As drawn, and laid out wherever it is not.
    pub fn of(network: &Network) -> Self {
        if !network.is_drawn() {
            let mut drawn = network.clone();
            complete_drawing(&mut drawn);
            return Self::as_drawn(&drawn);
        }
        Self::as_drawn(network)
    }

    fn as_drawn(network: &Network) -> Self {
        let mut placed = vec![Placed::default(); network.id_bound()];
        for id in network.ids() {
            let (start, offset) = (network.drawn_start(id), network.offset(id));
            let damper = network[id].damper.map_or(0.5, |damper| damper.position.0.clamp(0.2, 0.85));
            let overhang = if network.is_outlet(id) { 0.0 } else { 1e-6 };
            let width = network[id].shape.width().0;
            let mut own = Placed {
                start,
                end: start + offset,
                heading: offset.heading(),
                width,
                overhang,
                damper,
                is_upright: false,
                levels: End::BOTH.map(|end| network.node(id, end).level),
            };
            // Seen from above, a riser is its own cross-section.
            if network.is_upright(id) {
                let half = Point::EAST * (network[id].shape.height().0 / 2.0);
                own = Placed { start: start - half, end: start + half, heading: Point::EAST, is_upright: true, ..own };
            }
            placed[id.index()] = own;
        }
        Self::part_twins(network, &mut placed);
        for id in network.ids() {
            let own = placed[id.index()];
            if let Some(parent) = network.parent(id) {
                placed[parent.index()].close_round(&own, network.leg(id) == Some(Leg::Run));
            }
            if let Some(feeder) = network.ring_closed_by(id) {
                let other = placed[feeder.index()];
                if network.is_in_line(id, End::Far) {
                    placed[id.index()].close_round(&other, true);
                }
            }
        }
        let bounds = network.ids().map(|id| placed[id.index()].bounds()).reduce(Bounds::union).unwrap_or_default();
        Self { placed, bounds }
    }

    /// Ducts between the same two nodes, as fans in parallel often are, lie side by side.
    fn part_twins(network: &Network, placed: &mut [Placed]) {
        let mut taken: HashMap<SectionId, f64> = HashMap::new();
        for (id, twin) in network.ids().filter_map(|id| Some((id, network.ring_closed_by(id)?))) {
            if network.node_id(id, End::Near) == network.node_id(twin, End::Near) && !network.is_on_plan() {
                let (edge, own) = (taken.entry(twin).or_insert(placed[twin.index()].width / 2.0), placed[id.index()]);
                let aside = own.heading.right() * -(*edge + 0.75 * own.width + TWIN_GAP);
                *edge += 1.25 * own.width + TWIN_GAP;
                placed[id.index()] = Placed { start: own.start + aside, end: own.end + aside, ..own };
            }
        }
    }

    pub fn get(&self, id: SectionId) -> &Placed {
        &self.placed[id.index()]
    }

    /// None for a duct that leaves no other.
    pub fn plate(&self, system: &System, branch: SectionId) -> Option<Plate> {
        Some(Plate::new(self.get(system.network.parent(branch)?), self.get(branch), system.plate_length(branch)))
    }
}

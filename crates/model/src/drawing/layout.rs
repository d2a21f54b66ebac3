//! Where a system's ducts and plates lie in the drawing.

use std::collections::HashMap;

use super::bounds::Bounds;
use super::schematic::complete_drawing;
use crate::network::{End, LevelId, Network, Point, SectionId, System};
use crate::physics::separator::Gate;
use crate::physics::tee::Leg;
use crate::units::{Angle, Size};

/// The gap between two ducts with the same two nodes, in metres. It leaves space for the symbols of two fans.
const PARALLEL_GAP: f64 = 0.6;

/// The rectangle as which one duct is drawn. All lengths are in metres.
#[derive(Clone, Copy, Debug, Default)]
pub struct DuctOutline {
    pub start: Point,
    pub end: Point,
    pub heading: Point,
    pub width: f64,
    /// How far its walls go on past its end, to close round a branch or a corner. It is zero at an open end.
    pub overhang: f64,
    /// Where its damper is drawn, as a share of its length.
    damper_share: f64,
    /// Whether it is a riser or a drop, which is drawn as its cross-section.
    pub is_upright: bool,
    /// The levels of its two ends.
    levels: [Option<LevelId>; 2],
}

impl DuctOutline {
    fn of(network: &Network, id: SectionId) -> Self {
        let section = &network[id];
        let start = network.drawn_start(id);
        let lying = Self {
            start,
            end: network.drawn_end(id),
            heading: network.offset(id).heading(),
            width: section.shape.width().0,
            // Any overhang above zero draws the end as closed.
            overhang: if network.is_outlet(id) { 0.0 } else { 1e-6 },
            damper_share: section.damper.map_or(0.5, |damper| damper.position.0.clamp(0.2, 0.85)),
            is_upright: false,
            levels: End::BOTH.map(|end| network.node(id, end).level),
        };
        if !network.is_upright(id) {
            return lying;
        }

        // Seen from above, a riser is its own cross-section.
        let half = Point::EAST * (section.shape.height().0 / 2.0);
        Self { start: start - half, end: start + half, heading: Point::EAST, is_upright: true, ..lying }
    }

    /// Lengthens its walls to close round another duct at its end.
    fn close_round(&mut self, other: &Self, leg: Leg) {
        if self.is_upright || other.is_upright {
            return;
        }
        let sine = self.heading.right().dot(other.heading).abs();
        let cosine = self.heading.dot(other.heading).max(0.0);
        let reach = match leg {
            Leg::Run => other.width * sine,
            Leg::Branch => (other.width + self.width * cosine) / sine.max(0.5),
        };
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

    /// Where a branch starts that leaves at this share of its length.
    pub fn tapped(&self, share: f64) -> Point {
        self.at(if self.is_upright { 0.5 } else { share })
    }

    /// Whether the drawing of `level` shows it, as [`Network::touches`] tells.
    pub fn touches(&self, level: Option<LevelId>) -> bool {
        level.is_none() || self.levels.contains(&level) || self.levels.contains(&None)
    }

    /// Where a damper's blade turns.
    pub fn spindle(&self) -> Point {
        self.at(self.damper_share)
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

    /// The point of its centre line at this share of its length.
    pub fn at(&self, share: f64) -> Point {
        self.start + (self.end - self.start) * share
    }

    pub fn length(&self) -> f64 {
        (self.end - self.start).dot(self.heading)
    }

    /// The share of its length, from 0 to 1, at which it comes nearest to `point`.
    pub fn share_nearest(&self, point: Point) -> f64 {
        ((point - self.start).dot(self.heading) / self.length().max(1e-9)).clamp(0.0, 1.0)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.start, self.width / 2.0).union(Bounds::around(self.end, self.width / 2.0))
    }
}

/// A separator's plate: hinged at the downstream edge of the branch opening, reaching upstream into the trunk.
#[derive(Clone, Copy, Debug)]
pub struct Plate {
    pub hinge: Point,
    upstream: Point,
    /// The offset from the trunk's wall with the branch to the opposite wall.
    pub across: Point,
    length: f64,
}

impl Plate {
    pub fn new(trunk: &DuctOutline, branch: &DuctOutline, length: Size) -> Self {
        let across = trunk.heading.right() * (-trunk.heading.side_of(branch.heading) * trunk.width);
        let sine = trunk.heading.right().dot(branch.heading).abs().max(0.3);
        // A slanted branch meets the wall this far along the trunk from where their centre lines meet.
        let lean = trunk.heading.dot(branch.heading) / sine * trunk.width / 2.0;
        let hinge = branch.start - across * 0.5 + trunk.heading * (lean + branch.width / (2.0 * sine));
        Self { hinge, upstream: trunk.heading * -1.0, across, length: length.0 }
    }

    /// Where the plate's tip is at this gate. It swings on a circle about the hinge.
    pub fn tip(&self, gate: Gate) -> Point {
        let width = self.across.length();
        let reach = (gate.0 * width).min(self.length);
        self.hinge + self.across * (reach / width) + self.upstream * (self.length * self.length - reach * reach).sqrt()
    }
}

/// Where every duct of a network is drawn.
#[derive(Clone, Debug, Default)]
pub struct DrawingLayout {
    placed: Vec<DuctOutline>,
    pub bounds: Bounds,
}

impl DrawingLayout {
    /// Lays the network out as it is drawn. Ducts that are not drawn yet get a place too.
    pub fn of(network: &Network) -> Self {
        if !network.is_drawn() {
            let mut drawn = network.clone();
            complete_drawing(&mut drawn);
            return Self::as_drawn(&drawn);
        }
        Self::as_drawn(network)
    }

    fn as_drawn(network: &Network) -> Self {
        let mut placed = vec![DuctOutline::default(); network.id_bound()];
        for id in network.ids() {
            placed[id.index()] = DuctOutline::of(network, id);
        }
        if !network.is_on_plan() {
            Self::spread_parallel_ducts(network, &mut placed);
        }

        for id in network.ids() {
            if let (Some(parent), Some(leg)) = (network.parent(id), network.leg(id)) {
                let child = placed[id.index()];
                placed[parent.index()].close_round(&child, leg);
            }
            if let Some(feeder) = network.ring_closed_by(id)
                && network.is_in_line(id, End::Far)
            {
                let other = placed[feeder.index()];
                placed[id.index()].close_round(&other, Leg::Run);
            }
        }

        let bounds = network.ids().map(|id| placed[id.index()].bounds()).reduce(Bounds::union).unwrap_or_default();
        Self { placed, bounds }
    }

    /// Draws ducts between the same two nodes side by side. Fans in parallel often have such ducts.
    fn spread_parallel_ducts(network: &Network, placed: &mut [DuctOutline]) {
        // For the first duct of each such set: how far from its centre line the space is taken.
        let mut taken: HashMap<SectionId, f64> = HashMap::new();
        for id in network.ids() {
            let Some(first) = network.ring_closed_by(id) else { continue };
            if network.node_id(id, End::Near) != network.node_id(first, End::Near) {
                continue;
            }
            let edge = taken.entry(first).or_insert(placed[first.index()].width / 2.0);
            let duct = &mut placed[id.index()];
            let aside = duct.heading.right() * -(*edge + 0.75 * duct.width + PARALLEL_GAP);
            duct.start = duct.start + aside;
            duct.end = duct.end + aside;
            *edge += 1.25 * duct.width + PARALLEL_GAP;
        }
    }

    pub fn get(&self, id: SectionId) -> &DuctOutline {
        &self.placed[id.index()]
    }

    /// The plate that a separator at this branch has, or would have. A duct with no parent can have none.
    pub fn plate(&self, system: &System, branch: SectionId) -> Option<Plate> {
        let trunk = self.get(system.network.parent(branch)?);
        // A plate on the top or the bottom is drawn as if the trunk lay on its side.
        let length = system.plate_length(branch) * (trunk.width / system.trunk_width(branch).0);
        Some(Plate::new(trunk, self.get(branch), length))
    }
}

//! Joins ends that meet, where no ports say that they do.

use std::collections::HashMap;

use glam::DVec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

use super::elements::{ElementId, Elements, Evidence, Mouth, MouthId};
use super::kinds::{Kind, Medium};
use super::measure;
use super::measure::Hull;

/// In metres. Ends this close meet, as in a slip joint. No two ducts lie this close side by side.
const MEETING: f64 = 0.05;
/// In metres. A point this close to a shape touches it.
const TOUCHING: f64 = 0.005;
/// Where more than this many things lie at one spot, the model is broken, and trying them all would take too long.
const MOST_TRIED: usize = 50;

/// The boxes round some elements, to be found by place.
pub struct Hulls {
    tree: RTree<GeomWithData<Rectangle<[f64; 3]>, ElementId>>,
    hulls: HashMap<ElementId, Hull>,
}

impl Hulls {
    pub fn of(elements: &Elements<'_>, ids: impl Iterator<Item = ElementId>) -> Self {
        let all: Vec<(ElementId, Hull)> = ids.filter_map(|id| Some((id, elements.hull(id)?))).collect();
        let boxed = |&(id, hull): &(ElementId, Hull)| {
            let [min, max] = hull.bounds(TOUCHING);
            GeomWithData::new(Rectangle::from_corners(min, max), id)
        };
        Self { tree: RTree::bulk_load(all.iter().map(boxed).collect()), hulls: all.into_iter().collect() }
    }

    fn within(&self, bounds: AABB<[f64; 3]>) -> Vec<ElementId> {
        let found = self.tree.locate_in_envelope_intersecting(bounds).take(MOST_TRIED);
        let mut ids: Vec<ElementId> = found.map(|it| it.data).collect();
        ids.sort_unstable();
        ids
    }

    /// Those that hold the point, but for `own`.
    pub fn at(&self, point: DVec3, own: ElementId) -> impl Iterator<Item = ElementId> + '_ {
        let near = self.within(point.to_array().envelope()).into_iter();
        near.filter(move |id| *id != own && self.hulls[id].holds(point, TOUCHING))
    }

    fn near(&self, id: ElementId) -> Vec<ElementId> {
        let bounds = self.hulls.get(&id).map(|hull| hull.bounds(TOUCHING));
        bounds.map(|[min, max]| self.within(AABB::from_corners(min, max))).unwrap_or_default()
    }
}

/// The line that is square to some points, if they lie in one plane.
fn normal(points: &[DVec3]) -> Option<DVec3> {
    let first = *points.first()?;
    let longest = |a: &DVec3, b: &DVec3| a.length().total_cmp(&b.length());
    let edge = points.iter().map(|point| point - first).max_by(longest)?;
    let normal = points.iter().map(|point| edge.cross(point - first)).max_by(longest)?.try_normalize()?;
    points.iter().all(|point| (point - first).dot(normal).abs() < TOUCHING).then_some(normal)
}

pub struct Joining<'a, 'b> {
    elements: &'b mut Elements<'a>,
    /// Of the elements that have no ports.
    hulls: &'b Hulls,
    /// One element of each joint that was made here.
    joined: Vec<ElementId>,
}

impl<'a, 'b> Joining<'a, 'b> {
    fn open_mouths(&self) -> Vec<MouthId> {
        let elements: &Elements<'_> = self.elements;
        let mouths = elements.ids().into_iter().flat_map(|id| elements[id].mouths.iter().copied());
        mouths.filter(|&it| elements[it].mates.is_empty() && elements[it].evidence != Evidence::UnplacedPort).collect()
    }

    fn are_joined(&self, first: ElementId, second: ElementId) -> bool {
        first == second || self.elements.neighbours(first).any(|id| id == second)
    }

    fn join(&mut self, first: MouthId, second: MouthId) {
        self.elements.join(first, second);
        self.joined.push(self.elements[first].element);
    }

    /// Gives `other` a mouth where `mouth` is, and joins the two.
    fn open_into(&mut self, mouth: MouthId, other: ElementId) {
        let Mouth { at, axis, hint, .. } = self.elements[mouth];
        let new = self.elements.add(Mouth { hint, ..Mouth::new(other, at, axis) });
        self.join(mouth, new);
    }

    fn join_mouths(&mut self) {
        let (open, elements) = (self.open_mouths(), &*self.elements);
        let tree = RTree::bulk_load(open.iter().map(|&it| GeomWithData::new(elements[it].at.to_array(), it)).collect());
        let mut pairs: Vec<(f64, MouthId, MouthId)> = Vec::new();
        for &first in &open {
            let near = tree.locate_within_distance(elements[first].at.to_array(), MEETING * MEETING).take(MOST_TRIED);
            let gap = |second: MouthId| elements[first].at.distance(elements[second].at);
            pairs.extend(near.filter(|it| it.data > first).map(|it| (gap(it.data), first, it.data)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        for (gap, first, second) in pairs {
            let [one, other] = [first, second].map(|mouth| &self.elements[mouth]);
            // A short fitting with no ports may fill the gap.
            let is_filled = |id: ElementId| self.elements[id].course.is_none();
            if one.mates.is_empty()
                && other.mates.is_empty()
                && !self.are_joined(one.element, other.element)
                && !(gap > TOUCHING && self.hulls.at(one.at.midpoint(other.at), one.element).any(is_filled))
            {
                self.join(first, second);
            }
        }
    }

    /// Whether it is no duct with ends of its own, and can take another joint.
    fn is_free(&self, id: ElementId) -> bool {
        let element = &self.elements[id];
        element.course.is_none() && (element.kind != Kind::Terminal || element.mouths.is_empty())
    }

    /// An open end at something with no ports joins it: first one that has an opening there, and then the smallest.
    fn join_ends_to_shapes(&mut self) {
        for mouth in self.open_mouths() {
            let Mouth { element, at, axis, hint, .. } = self.elements[mouth];
            let opens = |id: ElementId| {
                axis.and_then(|axis| measure::opening(&self.elements.body(id).points, at, axis, hint)).is_some()
            };
            // What may be a radiator or a beam must show an opening.
            let is_likely = |id: ElementId| {
                self.elements[id].medium == Medium::Air || self.elements[id].kind.is_unit() || opens(id)
            };
            let may_join = |&id: &ElementId| self.is_free(id) && !self.are_joined(element, id) && is_likely(id);
            let rank = |id: ElementId| (!opens(id), self.hulls.hulls[&id].volume());
            let candidates = self.hulls.at(at, element).filter(may_join);
            if let Some(other) = candidates.min_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(a.cmp(&b))) {
                self.open_into(mouth, other);
            }
        }
    }

    fn lacks_joints(&self, id: ElementId) -> bool {
        match self.elements[id].kind {
            _ if self.elements[id].medium != Medium::Air || self.elements[id].course.is_some() => false,
            Kind::Terminal => self.elements[id].mouths.is_empty(),
            _ => self.elements[id].mouths.len() < 2,
        }
    }

    /// The middle of the rim that `id` has on `other`, with its axis. A flat rim comes before a mere overlap.
    fn rim(&self, id: ElementId, other: ElementId) -> Option<(DVec3, Option<DVec3>)> {
        let hull = self.hulls.hulls.get(&other)?;
        let inside: Vec<DVec3> =
            self.elements.body(id).points.iter().copied().filter(|&it| hull.holds(it, TOUCHING)).collect();
        // A bent duct may graze the box on its way, so corners on a face that is an opening come first.
        let on_face = |(axis, end): (usize, DVec3)| {
            measure::opening(&inside, end, hull.axes.col(axis), None)?;
            Some(inside.iter().copied().filter(|&it| (it - end).dot(hull.axes.col(axis)).abs() < TOUCHING).collect())
        };
        let mut faces = (0..3).flat_map(|axis| hull.ends(axis).map(|end| (axis, end)));
        let rim = faces.find_map(on_face).unwrap_or_else(|| inside.clone());
        let middle = Hull::along(&rim, hull.axes.x_axis, hull.axes.y_axis).filter(|_| rim.len() >= 3)?.centre;
        let is_taken = |&mouth: &MouthId| self.elements[mouth].at.distance(middle) < TOUCHING;
        (!self.elements[id].mouths.iter().chain(&self.elements[other].mouths).any(is_taken))
            .then(|| (middle, normal(&rim)))
    }

    /// A fitting or a terminal that is still short of a joint takes what it sits on: another fitting, or a duct's side.
    fn join_shapes(&mut self) {
        for is_flat in [true, false] {
            for id in self.elements.ids() {
                for other in if self.lacks_joints(id) { self.hulls.near(id) } else { Vec::new() } {
                    // The box round a bent duct holds much else, so such a duct only looks for its own joints.
                    let kind = self.elements[other].kind;
                    let may_join = kind == Kind::Duct || (kind != Kind::Flexible && self.is_free(other));
                    if !may_join || !self.lacks_joints(id) || self.are_joined(id, other) {
                        continue;
                    }
                    let Some((at, axis)) = self.rim(id, other).filter(|(_, axis)| axis.is_some() == is_flat) else {
                        continue;
                    };
                    let own = self.elements.add(Mouth::new(id, at, axis));
                    self.open_into(own, other);
                }
            }
        }
    }

    /// A duct, a tap or a grille may sit in the side of a duct that has no port there.
    fn join_taps(&mut self, trunks: &Hulls) {
        for mouth in self.open_mouths() {
            let Mouth { element, at, axis, .. } = self.elements[mouth];
            let crosses = |&id: &ElementId| {
                let along = self.elements[id].course.and_then(|course| self.elements[course.ends[0]].axis);
                along.zip(axis).is_some_and(|(along, axis)| along.dot(axis).abs() < 0.95)
            };
            let trunk = trunks.at(at, element).filter(|&id| !self.are_joined(element, id)).find(crosses);
            let may_tap = match self.elements[element].kind {
                Kind::Terminal => self.elements.used(element).is_empty(),
                Kind::Fitting => true,
                _ => self.elements[element].course.is_some_and(|course| course.ends.contains(&mouth)),
            };
            if let Some(trunk) = trunk.filter(|_| may_tap && self.elements[mouth].mates.is_empty()) {
                self.open_into(mouth, trunk);
            }
        }
    }

    /// Returns one element of each joint that it has made.
    pub fn run(elements: &'b mut Elements<'a>, hulls: &'b Hulls, trunks: &Hulls) -> Vec<ElementId> {
        let mut joining = Self { elements, hulls, joined: Vec::new() };
        joining.join_mouths();
        joining.join_ends_to_shapes();
        joining.join_shapes();
        joining.join_taps(trunks);
        joining.joined
    }
}

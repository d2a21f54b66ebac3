//! Joins elements that meet, where the model's ports do not join them. The surest joints are made first.

use glam::DVec3;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::box_index::{BoxIndex, MAX_AT_ONE_PLACE, TOUCHING};
use crate::ifc::elements::{ElementId, ElementKind, IfcElements, IfcPort, Medium, PortId};
use crate::ifc::geometry::{CrossSection, OrientedBox};

/// In metres. Ends that are this close meet, as in a slip joint. No two ducts lie this close side by side.
const MEETING: f64 = 0.05;

/// Returns one element of each joint that was made.
pub fn join_by_place(elements: &mut IfcElements, portless: &BoxIndex, rigid_ducts: &BoxIndex) -> Vec<ElementId> {
    let mut joiner = Joiner { elements, portless, joined: Vec::new() };
    joiner.join_ports_to_ports();
    joiner.join_ports_to_bodies();
    joiner.join_bodies_to_bodies(Contact::FlatRim);
    joiner.join_bodies_to_bodies(Contact::Overlap);
    joiner.join_taps(rigid_ducts);
    joiner.joined
}

struct Joiner<'a, 'file> {
    elements: &'a mut IfcElements<'file>,
    /// The elements to which the model gives no ports.
    portless: &'a BoxIndex,
    joined: Vec<ElementId>,
}

/// How one body meets another.
#[derive(Clone, Copy, PartialEq)]
enum Contact {
    FlatRim,
    Overlap,
}

struct PortPair {
    gap: f64,
    ports: [PortId; 2],
}

impl Joiner<'_, '_> {
    /// Joins open ports that lie close together, the closest first.
    fn join_ports_to_ports(&mut self) {
        for PortPair { gap, ports } in self.close_pairs() {
            let [first, second] = ports.map(|port| &self.elements[port]);
            if first.is_joined() || second.is_joined() || self.are_joined(first.element, second.element) {
                continue;
            }
            // A short fitting without ports may fill the gap. The ports then belong to that fitting.
            let in_gap = self.portless.others_at(first.place.midpoint(second.place), first.element);
            let is_gap_filled = gap > TOUCHING && in_gap.iter().any(|&id| self.elements[id].centreline.is_none());
            if !is_gap_filled {
                self.join(ports[0], ports[1]);
            }
        }
    }

    fn close_pairs(&self) -> Vec<PortPair> {
        let open_ports = self.open_ports();
        let leaves = open_ports.iter().map(|&port| GeomWithData::new(self.elements[port].place.to_array(), port));
        let tree = RTree::bulk_load(leaves.collect());

        let mut pairs = Vec::new();
        for first in open_ports {
            let place = self.elements[first].place;
            for leaf in tree.locate_within_distance(place.to_array(), MEETING * MEETING).take(MAX_AT_ONE_PLACE) {
                if leaf.data > first {
                    pairs.push(PortPair { gap: self.elements.distance(leaf.data, place), ports: [first, leaf.data] });
                }
            }
        }
        pairs.sort_by(|a, b| a.gap.total_cmp(&b.gap).then(a.ports.cmp(&b.ports)));
        pairs
    }

    /// Joins each open port to an element without ports that lies there.
    fn join_ports_to_bodies(&mut self) {
        for port in self.open_ports() {
            if let Some(body) = self.body_at(port) {
                self.join_to_new_port(port, body);
            }
        }
    }

    /// Prefers an element that has an opening at the port, and then the smallest.
    fn body_at(&self, port: PortId) -> Option<ElementId> {
        let port = &self.elements[port];
        let mut with_opening = Vec::new();
        let mut without_opening = Vec::new();
        for id in self.portless.others_at(port.place, port.element) {
            if !self.accepts_new_port(id) || self.are_joined(port.element, id) {
                continue;
            }
            let opening = port.axis.and_then(|axis| self.elements.opening_at(id, port.place, axis, port.side_hint));
            // An element that may be a radiator or a beam counts only if it has an opening.
            let carries_air = self.elements[id].medium == Medium::Air || self.elements[id].kind.has_two_streams();
            if opening.is_some() {
                with_opening.push(id);
            } else if carries_air {
                without_opening.push(id);
            }
        }

        let candidates = if with_opening.is_empty() { without_opening } else { with_opening };
        let volume = |id: ElementId| self.portless.box_of(id).volume();
        candidates.into_iter().min_by(|&a, &b| volume(a).total_cmp(&volume(b)))
    }

    /// Joins each fitting or terminal that still lacks a joint to what it sits on: a fitting, or the side of a duct.
    fn join_bodies_to_bodies(&mut self, contact: Contact) {
        for id in self.elements.air_candidates() {
            for other in self.portless.near(id) {
                if !self.lacks_joints(id) {
                    break;
                }
                let is_host = match self.elements[other].kind {
                    ElementKind::RigidDuct => true,
                    // The box round a bent duct holds much else, so such a duct only looks for its own joints.
                    ElementKind::FlexibleDuct => false,
                    _ => self.accepts_new_port(other),
                };
                if is_host
                    && !self.are_joined(id, other)
                    && let Some(port) = self.port_at_contact(id, other, contact)
                {
                    let port = self.elements.add_port(port);
                    self.join_to_new_port(port, other);
                }
            }
        }
    }

    /// A new port for `id` where its body meets that of `other`, unless either has a port there already.
    fn port_at_contact(&self, id: ElementId, other: ElementId, contact: Contact) -> Option<IfcPort> {
        let bounds = self.portless.box_of(other);
        let rim = points_at_contact(&self.elements.body(id).points, bounds);
        if rim.len() < 3 {
            return None;
        }
        let centre = OrientedBox::aligned(&rim, bounds.axes.x_axis, bounds.axes.y_axis)?.centre;
        let axis = plane_normal(&rim);
        let found = if axis.is_some() { Contact::FlatRim } else { Contact::Overlap };

        let mut known_ports = self.elements[id].ports.iter().chain(&self.elements[other].ports);
        let is_taken = known_ports.any(|&port| self.elements.distance(port, centre) < TOUCHING);
        if found == contact && !is_taken { Some(IfcPort::from_shape(id, centre, axis)) } else { None }
    }

    /// A duct, a tap or a grille may sit in the side of a duct that has no port there.
    fn join_taps(&mut self, rigid_ducts: &BoxIndex) {
        for port in self.open_ports() {
            if self.elements[port].is_joined() || !self.may_be_tap(port) {
                continue;
            }
            let IfcPort { element, place, .. } = self.elements[port];
            let mut trunks = rigid_ducts.others_at(place, element).into_iter();
            if let Some(trunk) = trunks.find(|&trunk| !self.are_joined(element, trunk) && self.crosses(port, trunk)) {
                self.join_to_new_port(port, trunk);
            }
        }
    }

    fn may_be_tap(&self, port: PortId) -> bool {
        let element = self.elements[port].element;
        match self.elements[element].kind {
            ElementKind::Terminal => self.elements.joined_ports(element).is_empty(),
            ElementKind::Fitting => true,
            _ => self.elements[element].centreline.is_some_and(|centreline| centreline.ends.contains(&port)),
        }
    }

    /// Whether the port points across the trunk, and not along it.
    fn crosses(&self, port: PortId, trunk: ElementId) -> bool {
        let Some(centreline) = self.elements[trunk].centreline else { return false };
        match (self.elements[centreline.ends[0]].axis, self.elements[port].axis) {
            (Some(trunk_axis), Some(port_axis)) => trunk_axis.dot(port_axis).abs() < 0.95,
            _ => false,
        }
    }

    /// The ports that have a place, but are joined to nothing.
    fn open_ports(&self) -> Vec<PortId> {
        let mut ports = Vec::new();
        for id in self.elements.air_candidates() {
            ports.extend_from_slice(&self.elements[id].ports);
        }
        ports.retain(|&port: &PortId| self.elements[port].has_place() && !self.elements[port].is_joined());
        ports
    }

    /// An element counts as joined to itself.
    fn are_joined(&self, first: ElementId, second: ElementId) -> bool {
        first == second || self.elements.neighbours(first).any(|neighbour| neighbour == second)
    }

    /// A duct with a centreline has its ends already, and a terminal takes only one port.
    fn accepts_new_port(&self, id: ElementId) -> bool {
        let element = &self.elements[id];
        element.centreline.is_none() && (element.kind != ElementKind::Terminal || element.ports.is_empty())
    }

    fn lacks_joints(&self, id: ElementId) -> bool {
        let element = &self.elements[id];
        let needed = if element.kind == ElementKind::Terminal { 1 } else { 2 };
        element.medium == Medium::Air && element.centreline.is_none() && element.ports.len() < needed
    }

    fn join(&mut self, first: PortId, second: PortId) {
        self.elements.join(first, second);
        self.joined.push(self.elements[first].element);
    }

    /// Gives `other` a port at the place of `port`, and joins the two ports.
    fn join_to_new_port(&mut self, port: PortId, other: ElementId) {
        let IfcPort { place, axis, side_hint, .. } = self.elements[port];
        let new_port = self.elements.add_port(IfcPort { side_hint, ..IfcPort::from_shape(other, place, axis) });
        self.join(port, new_port);
    }
}

/// The points that lie in the box. A bent duct may graze the box on its way, so if some of those points form an opening
/// on a face of the box, only the points on that face count.
fn points_at_contact(points: &[DVec3], bounds: OrientedBox) -> Vec<DVec3> {
    let mut inside: Vec<DVec3> = points.iter().copied().filter(|&point| bounds.contains(point, TOUCHING)).collect();
    for axis in 0..3 {
        let normal = bounds.axes.col(axis);
        for face_centre in bounds.face_centres(axis) {
            if CrossSection::measure(&inside, face_centre, normal, None).is_some() {
                inside.retain(|&point| (point - face_centre).dot(normal).abs() < TOUCHING);
                return inside;
            }
        }
    }
    inside
}

/// The normal of the plane that the points lie in, if they do.
fn plane_normal(points: &[DVec3]) -> Option<DVec3> {
    let by_length = |a: &DVec3, b: &DVec3| a.length().total_cmp(&b.length());
    let origin = *points.first()?;
    let offsets: Vec<DVec3> = points.iter().map(|point| point - origin).collect();
    let longest = offsets.iter().copied().max_by(by_length)?;
    let normal = offsets.iter().map(|&offset| longest.cross(offset)).max_by(by_length)?.try_normalize()?;
    if offsets.iter().all(|offset| offset.dot(normal).abs() < TOUCHING) { Some(normal) } else { None }
}

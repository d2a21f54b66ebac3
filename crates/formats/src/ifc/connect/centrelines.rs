//! Gives a duct its centreline: a port at each end, a length and a cross-section.

use glam::DVec3;

use super::BoxIndex;
use super::duct_ends::{self, AT_END, arc_half_angle};
use crate::ifc::elements::{Centreline, ElementId, ElementKind, IfcElements, IfcPort, PortId};
use crate::ifc::geometry::{CrossSection, SweptShape};

/// A duct whose ends cannot be found is left without a centreline.
pub fn add_centreline(elements: &mut IfcElements, duct: ElementId, portless: &BoxIndex) {
    let Some([start, end]) = duct_ends::find(elements, duct, portless) else { return };
    let first = end_port(elements, duct, start, None);
    let second = end_port(elements, duct, end, Some(first));
    let ends = [first, second];

    let along = (end - start).try_normalize();
    let half_angle = arc_half_angle(elements, ends);
    if elements[duct].kind == ElementKind::RigidDuct && half_angle.is_none() {
        elements[first].axis = along;
        elements[second].axis = along;
    }

    let cross_section = measured_cross_section(elements, duct, ends, along);
    elements[duct].centreline = Some(Centreline {
        ends,
        length: length(elements, duct, start.distance(end), half_angle),
        cross_section: cross_section.or_else(|| elements[duct].properties.stated_cross_section()),
    });
}

/// The port at this end. If there is none, a port that has no place is moved there, or else a new port is made.
/// `taken` is the port at the other end.
fn end_port(elements: &mut IfcElements, duct: ElementId, end: DVec3, taken: Option<PortId>) -> PortId {
    let free = elements[duct].ports.iter().copied().filter(|&port| Some(port) != taken);
    let (placed, unplaced): (Vec<PortId>, Vec<PortId>) = free.partition(|&port| elements[port].has_place());

    let gap = |port: PortId| elements.distance(port, end);
    let at_end = placed.into_iter().filter(|&port| gap(port) < AT_END);
    if let Some(port) = at_end.min_by(|&a, &b| gap(a).total_cmp(&gap(b))) {
        return port;
    }

    let gap_of_mate = |port: PortId| elements[port].mates.first().map_or(f64::INFINITY, |&mate| gap(mate));
    let Some(port) = unplaced.into_iter().min_by(|&a, &b| gap_of_mate(a).total_cmp(&gap_of_mate(b))) else {
        return elements.add_port(IfcPort::from_shape(duct, end, None));
    };
    elements[port].place = end;
    for mate in elements[port].mates.clone() {
        if !elements[mate].has_place() {
            elements[mate].place = end;
        }
    }
    port
}

/// `along` stands in for the axis of a port that has none.
fn measured_cross_section(
    elements: &IfcElements,
    duct: ElementId,
    ends: [PortId; 2],
    along: Option<DVec3>,
) -> Option<CrossSection> {
    let [first, second] = ends.map(|port| {
        let port = &elements[port];
        elements.opening_at(duct, port.place, port.axis.or(along)?, port.side_hint)
    });
    if elements[duct].kind == ElementKind::RigidDuct {
        return first.or(second);
    }

    // A flexible duct's end may lie aslant, so that only a part of its rim is found. Both ends must therefore agree.
    let both = [first?, second?];
    both.into_iter().find(|&candidate| both.iter().all(|end| !end.differs_from(candidate, 0.005)))
}

/// A flexible or a curved duct is longer than the `chord` between its ends.
fn length(elements: &IfcElements, duct: ElementId, chord: f64, half_angle: Option<f64>) -> f64 {
    if let Some(SweptShape::Tube { path }) = &elements.body(duct).sweep {
        return path.windows(2).map(|piece| piece[0].distance(piece[1])).sum();
    }

    let is_straight = elements[duct].kind == ElementKind::RigidDuct && half_angle.is_none();
    let likely_lengths = chord..5.0 * chord + 1.0;
    match (elements[duct].properties.stated_length(), half_angle) {
        (Some(stated), _) if !is_straight && likely_lengths.contains(&stated) => stated,
        (_, Some(half_angle)) => chord * (half_angle / half_angle.sin()),
        (_, None) => chord,
    }
}

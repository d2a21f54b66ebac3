//! Tells whether a fitting with two ports is an elbow or is straight.

use airsplit_model::units::Angle;
use glam::DVec3;

use super::port_geometry::{axis, joined_duct_end, meeting_point, outward_direction};
use super::{EdgeKind, ElbowGeometry};
use crate::ifc::elements::{IfcElements, PortId};

/// In degrees. A fitting that turns no more than this is straight.
const STRAIGHT: f64 = 5.0;
/// In metres. Ports that are no farther apart than this lie at the same place.
const SAME_PLACE: f64 = 0.01;

/// Returns `None` if nothing tells how far the fitting turns.
pub fn elbow_or_straight(elements: &IfcElements, ports: [PortId; 2]) -> Option<EdgeKind> {
    let [start, end] = ports.map(|port| elements[port].place);
    let middle = elements.middle(&ports);

    // If only one port has a direction, the fitting is taken as symmetric about its chord.
    let chord = (end - start).normalize_or_zero();
    let mirrored = |direction: DVec3| 2.0 * direction.dot(chord) * chord - direction;
    let (entering, leaving) = match ports.map(|port| outward_direction(elements, port, middle)) {
        [Some(first), Some(second)] => (-first, second),
        [Some(first), None] => (-first, mirrored(-first)),
        [None, Some(second)] => (mirrored(second), second),
        [None, None] => return by_axes_alone(elements, ports),
    };

    let turn = entering.angle_between(leaving);
    if turn.to_degrees() <= STRAIGHT {
        return Some(straight(elements, ports));
    }
    let corner = meeting_point(elements, &ports);
    let shorter_leg = start.distance(corner).min(end.distance(corner));
    Some(EdgeKind::Elbow(ElbowGeometry {
        angle: Angle(turn.to_degrees()),
        corner,
        radius: Some(shorter_leg / (turn / 2.0).tan()),
        axis: entering.cross(leaving),
    }))
}

pub fn straight(elements: &IfcElements, [first, second]: [PortId; 2]) -> EdgeKind {
    EdgeKind::StraightFitting { length: elements.distance(first, elements[second].place) }
}

/// Neither port points away from the fitting: the two lie side by side, or at the same place.
fn by_axes_alone(elements: &IfcElements, ports: [PortId; 2]) -> Option<EdgeKind> {
    let first_axis = axis(elements, ports[0])?;
    let second_axis = axis(elements, ports[1])?;
    let chord = elements[ports[1]].place - elements[ports[0]].place;
    let corner = elements.middle(&ports);

    let has_two_ducts = ports.into_iter().all(|port| joined_duct_end(elements, port).is_some());
    if chord.length() > SAME_PLACE && has_two_ducts {
        let axis = first_axis.cross(chord.normalize());
        let radius = Some(chord.length() / 2.0);
        return Some(EdgeKind::Elbow(ElbowGeometry { angle: Angle(180.0), corner, radius, axis }));
    }

    let cosine = first_axis.dot(second_axis).abs();
    if cosine < 0.99 {
        let angle = Angle(cosine.acos().to_degrees());
        return Some(EdgeKind::Elbow(ElbowGeometry {
            angle,
            corner,
            radius: None,
            axis: first_axis.cross(second_axis),
        }));
    }
    if chord.length() <= SAME_PLACE { Some(straight(elements, ports)) } else { None }
}

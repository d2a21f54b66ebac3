//! Finds the two ends of a duct. Its ports may be taps in its side, and a box may run along any of its three axes, so
//! neither the ports nor the shape can be trusted alone.

use airsplit_model::physics::shape::Shape;
use glam::DVec3;

use super::BoxIndex;
use crate::ifc::elements::{ElementId, ElementKind, IfcElements, PortId, PortOrigin};
use crate::ifc::geometry::{OrientedBox, SweptShape};

/// In metres. A port that is closer than this to a duct's end is at that end.
pub const AT_END: f64 = 0.01;
/// In metres. A measured length that is closer than this to the stated length agrees with it.
const SAME_LENGTH: f64 = 0.002;

/// `portless` holds the elements that the duct may meet without a port.
pub fn find(elements: &IfcElements, duct: ElementId, portless: &BoxIndex) -> Option<[DVec3; 2]> {
    let ports = elements[duct].ports.iter().map(|&port| &elements[port]);
    let port_places: Vec<DVec3> = ports.filter(|port| port.has_place()).map(|port| port.place).collect();
    let by_shape = likeliest_by_shape(elements, duct, &port_places, portless);
    let by_ports = farthest_apart(&port_places);

    if let [first, second] = elements[duct].ports[..]
        && arc_half_angle(elements, [first, second]).is_some()
    {
        return by_ports;
    }
    match (by_shape, by_ports) {
        (Some(by_shape), Some(by_ports)) if elements[duct].kind == ElementKind::RigidDuct => {
            let are_all_taps = are_all_taps(elements, duct, by_shape) && are_all_taps(elements, duct, by_ports);
            if are_all_taps || count_ends_with_ports(by_shape, &port_places) > 0 {
                Some(by_shape)
            } else {
                Some(by_ports)
            }
        }
        (_, Some(by_ports)) => Some(by_ports),
        (Some(by_shape), None) => Some(by_shape),
        (None, None) => elements.bounding_box(duct).map(|bounds| bounds.face_centres(bounds.sides.max_position())),
    }
}

/// In radians: the angle between each end port and the straight line between them, if the ports point as those of a
/// circular arc would.
pub fn arc_half_angle(elements: &IfcElements, ends: [PortId; 2]) -> Option<f64> {
    let [first, second] = ends.map(|port| &elements[port]);
    if first.origin != PortOrigin::Modelled || second.origin != PortOrigin::Modelled {
        return None;
    }
    let chord = (second.place - first.place).try_normalize()?;
    let axes = [first.axis?, second.axis?];
    let [first_angle, second_angle] = axes.map(|axis| axis.dot(chord).abs().min(1.0).acos());

    let is_symmetric = (first_angle - second_angle).abs() < 0.02;
    // Parallel ports are those of an offset.
    let turns = axes[0].cross(axes[1]).length() > 0.05;
    if is_symmetric && turns && (0.05..1.0).contains(&first_angle) { Some(first_angle) } else { None }
}

/// Two of the places that lie far apart. Returns `None` if all are the same.
fn farthest_apart(places: &[DVec3]) -> Option<[DVec3; 2]> {
    let farthest_from =
        |from: DVec3| places.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let first = farthest_from(*places.first()?)?;
    let second = farthest_from(first)?;
    if first == second { None } else { Some([first, second]) }
}

/// Whether all ports of the duct point across the line between these ends.
fn are_all_taps(elements: &IfcElements, duct: ElementId, [start, end]: [DVec3; 2]) -> bool {
    let along = (end - start).normalize_or_zero();
    elements[duct].ports.iter().all(|&port| elements[port].axis.is_some_and(|axis| axis.dot(along).abs() < 0.9))
}

fn count_ends_with_ports(ends: [DVec3; 2], port_places: &[DVec3]) -> usize {
    ends.into_iter().filter(|end| port_places.iter().any(|port| port.distance(*end) < AT_END)).count()
}

/// Ports at the ends count most, then the stated length, then the elements that the ends meet, and last the length.
fn likeliest_by_shape(
    elements: &IfcElements,
    duct: ElementId,
    port_places: &[DVec3],
    portless: &BoxIndex,
) -> Option<[DVec3; 2]> {
    let stated_length = elements[duct].properties.stated_length();
    let likelihood = |&ends: &[DVec3; 2]| {
        let length = ends[0].distance(ends[1]);
        let has_stated_length = stated_length.is_some_and(|stated| (length - stated).abs() < SAME_LENGTH);
        let meeting = if port_places.is_empty() { meeting_score(elements, duct, ends, portless) } else { 0 };
        (count_ends_with_ports(ends, port_places), has_stated_length, meeting)
    };
    // Of equal maxima the last is taken, which after the reversal is the longest.
    possible_ends(elements, duct).into_iter().rev().max_by_key(likelihood)
}

/// Each end scores 1 if another element lies there, and 3 if that element has an opening there.
fn meeting_score(elements: &IfcElements, duct: ElementId, ends: [DVec3; 2], portless: &BoxIndex) -> usize {
    let axis = (ends[1] - ends[0]).normalize_or_zero();
    let mut score = 0;
    for end in ends {
        let others = portless.others_at(end, duct);
        if others.iter().any(|&other| elements.opening_at(other, end, axis, None).is_some()) {
            score += 3;
        } else if !others.is_empty() {
            score += 1;
        }
    }
    score
}

/// The lines that the duct's body may run along, the longest first. The direction of an extrusion does not tell, since
/// Revit extrudes many rectangular ducts sideways.
fn possible_ends(elements: &IfcElements, duct: ElementId) -> Vec<[DVec3; 2]> {
    let body = elements.body(duct);
    let bounds = match &body.sweep {
        Some(SweptShape::Tube { path }) => return vec![[path[0], path[path.len() - 1]]],
        Some(SweptShape::Extrusion { outline, along }) => box_round_extrusion(&body.points, outline, *along),
        None => elements.bounding_box(duct),
    };
    let Some(bounds) = bounds else { return Vec::new() };

    let mut open_axes = Vec::new();
    let mut rounded_axes = Vec::new();
    for axis in 0..3 {
        let openings = bounds.face_centres(axis).map(|end| elements.opening_at(duct, end, bounds.axes.col(axis), None));
        if let [Some(first), Some(_)] = openings {
            open_axes.push(axis);
            if !matches!(first.shape, Shape::Rectangular { .. }) {
                rounded_axes.push(axis);
            }
        }
    }

    // The side of a round duct looks like a narrow rectangular opening between two of its edges.
    let mut axes = if rounded_axes.is_empty() { open_axes } else { rounded_axes };
    axes.sort_by(|&a, &b| bounds.sides[b].total_cmp(&bounds.sides[a]));
    axes.into_iter().map(|axis| bounds.face_centres(axis)).collect()
}

/// The smallest box that lies along the extrusion and along one of the first edges of its outline.
fn box_round_extrusion(points: &[DVec3], outline: &[DVec3], along: DVec3) -> Option<OrientedBox> {
    let boxes = outline.windows(2).take(4).filter_map(|edge| OrientedBox::aligned(points, along, edge[1] - edge[0]));
    boxes.min_by(|a, b| a.volume().total_cmp(&b.volume()))
}

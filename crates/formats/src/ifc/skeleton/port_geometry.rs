//! Tells the direction and the size at a port. The port itself is often wrong or silent, so its mates are asked too.

use airsplit_model::physics::shape::Profile;
use glam::{DMat3, DVec3};

use crate::ifc::elements::{Centreline, ElementKind, IfcElements, PortId};
use crate::ifc::geometry::CrossSection;

/// The end port and the centreline of the duct whose end is joined to this port.
pub fn joined_duct_end(elements: &IfcElements, port: PortId) -> Option<(PortId, Centreline)> {
    for &mate in &elements[port].mates {
        if let Some(centreline) = elements[elements[mate].element].centreline
            && centreline.ends.contains(&mate)
        {
            return Some((mate, centreline));
        }
    }
    None
}

/// The line along which air passes the port. A rigid duct there tells it better than the port does.
pub fn axis(elements: &IfcElements, port: PortId) -> Option<DVec3> {
    if let Some((duct_end, _)) = joined_duct_end(elements, port)
        && elements[elements[duct_end].element].kind == ElementKind::RigidDuct
        && let Some(axis) = elements[duct_end].axis
    {
        return Some(axis);
    }
    elements[port].axis.or_else(|| elements[port].mates.iter().find_map(|&mate| elements[mate].axis))
}

/// The port's axis, turned so that it points away from `middle`, which is the middle of the port's fitting.
pub fn outward_direction(elements: &IfcElements, port: PortId, middle: DVec3) -> Option<DVec3> {
    let axis = axis(elements, port)?;
    let offset = elements[port].place - middle;
    let outward_part = axis.dot(offset);
    // If the axis is square to the way out of the fitting, the exporter has given the port no direction of its own.
    if outward_part.abs() > 0.02 * offset.length() { Some(axis * outward_part.signum()) } else { None }
}

/// The cross-section of the duct at the port, or else the opening in the body on either side of the port.
pub fn cross_section(elements: &IfcElements, port: PortId) -> Option<CrossSection> {
    if let Some((_, centreline)) = joined_duct_end(elements, port)
        && centreline.cross_section.is_some()
    {
        return centreline.cross_section;
    }

    let axis = axis(elements, port)?;
    let joint = [&[port], &elements[port].mates[..]].concat();
    let has_flexible_duct =
        joint.iter().any(|&port| elements[elements[port].element].kind == ElementKind::FlexibleDuct);
    for port in joint {
        let port = &elements[port];
        let element = &elements[port.element];
        if element.centreline.is_some() || element.kind.has_two_streams() {
            continue;
        }
        // A flexible duct that meets a box aslant leaves a rim that is not its true, round opening.
        if let Some(opening) = elements.opening_at(port.element, port.place, axis, port.side_hint)
            && (!has_flexible_duct || opening.shape.profile() == Profile::Round)
        {
            return Some(opening);
        }
    }
    None
}

/// The point that is nearest to the axes of all these ports, by least squares.
pub fn meeting_point(elements: &IfcElements, ports: &[PortId]) -> DVec3 {
    let middle = elements.middle(ports);

    // These are the normal equations for the shift from the middle. The small diagonal pulls the point toward the
    // middle, which settles it where the axes are parallel.
    let mut matrix = DMat3::IDENTITY * 1e-6;
    let mut right_side = DVec3::ZERO;
    for &port in ports {
        let Some(axis) = axis(elements, port) else { continue };
        let across_axis = DMat3::IDENTITY - DMat3::from_cols(axis * axis.x, axis * axis.y, axis * axis.z);
        matrix += across_axis;
        right_side += across_axis * (elements[port].place - middle);
    }
    let shift = matrix.inverse() * right_side;

    // Axes that are nearly parallel meet far outside the fitting.
    let reach = ports.iter().map(|&port| elements.distance(port, middle)).fold(0.0, f64::max);
    if shift.length() <= 3.0 * reach { middle + shift } else { middle }
}

//! Adds ducts to the skeleton. A duct is cut into one edge for each stretch between its taps.

use airsplit_model::network::DisjointSets;
use glam::DVec3;

use super::{EdgeKind, SkeletonEdge, Tracer, port_geometry};
use crate::ifc::elements::{Centreline, ElementId, IfcElements, PortId};

/// In metres. Taps that are closer than this along a duct leave it at one junction.
const SAME_STATION: f64 = 0.02;

/// A port's place along its duct.
#[derive(Clone, Copy)]
pub struct PortStation {
    pub port: PortId,
    pub is_tap: bool,
    /// The share of the duct's length that lies before the port.
    share: f64,
    /// The point of the centreline that is nearest to the port.
    pub on_centreline: DVec3,
}

/// The duct's two ends and its joined taps, in order along the duct.
pub fn stations(elements: &IfcElements, duct: ElementId, centreline: Centreline) -> Vec<PortStation> {
    let [start, end] = centreline.ends.map(|port| elements[port].place);
    let station = |port: PortId, share: f64| PortStation {
        port,
        is_tap: !centreline.ends.contains(&port),
        share,
        on_centreline: start.lerp(end, share),
    };

    let mut stations = vec![station(centreline.ends[0], 0.0)];
    for port in elements.joined_ports(duct) {
        if !centreline.ends.contains(&port) {
            let share = (elements[port].place - start).dot(end - start) / start.distance_squared(end).max(1e-12);
            stations.push(station(port, share.clamp(0.0, 1.0)));
        }
    }
    stations.push(station(centreline.ends[1], 1.0));
    stations.sort_by(|a, b| a.share.total_cmp(&b.share));
    stations
}

/// Puts each tap into one joint with a tap or an end that lies very close to it. `joints` is by port.
pub fn merge_close_stations(stations: &[PortStation], centreline: Centreline, joints: &mut DisjointSets) {
    for (before, after) in stations.iter().zip(&stations[1..]) {
        let is_close = (after.share - before.share) * centreline.length < SAME_STATION;
        // A very short duct would vanish if its taps were merged with both its ends.
        let must_keep_end = centreline.length < 2.0 * SAME_STATION && after.port == centreline.ends[1];
        if (before.is_tap || after.is_tap) && is_close && !must_keep_end {
            joints.join(before.port.0, after.port.0);
        }
    }
}

impl Tracer<'_> {
    pub fn add_duct(&mut self, duct: ElementId, centreline: Centreline) {
        let elements = self.elements;
        let [start, end] = centreline.ends.map(|port| elements[port].place);
        let forward = (end - start).try_normalize();
        let cross_section = centreline
            .cross_section
            .or_else(|| centreline.ends.into_iter().find_map(|port| port_geometry::cross_section(elements, port)));

        let stations = stations(elements, duct, centreline);
        let last_vertex = self.vertex(centreline.ends[1]);
        let last_stretch = stations.iter().rposition(|station| self.vertex(station.port) != last_vertex);
        let mut covered_share = 0.0;
        for (index, (&before, &after)) in stations.iter().zip(&stations[1..]).enumerate() {
            let vertices = [self.vertex(before.port), self.vertex(after.port)];
            if vertices[0] == vertices[1] {
                continue;
            }
            // The length between merged stations goes to an edge beside them, so that the edges add up to the duct.
            let share = if Some(index) == last_stretch { 1.0 } else { after.share };
            self.skeleton.add_edge(SkeletonEdge {
                element: duct,
                kind: EdgeKind::Duct { length: (share - covered_share) * centreline.length },
                vertices,
                directions: [
                    forward.map(|forward| direction_at(elements, before, forward)),
                    forward.map(|forward| direction_at(elements, after, -forward)),
                ],
                cross_sections: [cross_section; 2],
            });
            covered_share = share;
        }
    }
}

/// The duct's direction at a station, on the side that `chord` points to. At an end, a bent duct follows its port.
fn direction_at(elements: &IfcElements, station: PortStation, chord: DVec3) -> DVec3 {
    match elements[station.port].axis {
        Some(axis) if !station.is_tap => axis * axis.dot(chord).signum(),
        Some(_) | None => chord,
    }
}

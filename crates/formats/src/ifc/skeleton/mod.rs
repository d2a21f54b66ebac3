//! Turns the elements into a graph of centrelines, which is called the skeleton.
//!
//! - `graph` holds the skeleton.
//! - `tracer` adds each element to it, with `ducts` for ducts and `bends` for fittings with two ports.
//! - `port_geometry` tells the direction and the size at a port.
//! - `air_handlers` adds the fans of air handlers. It needs `air_votes`, which tell what air some ducts carry.
//! - `fans_in_series` leaves one fan wherever several would hold the same flow.

mod air_handlers;
mod air_votes;
mod bends;
mod ducts;
mod fans_in_series;
mod graph;
mod port_geometry;
mod tracer;

pub use air_votes::AirVotes;
use airsplit_model::network::DisjointSets;
pub use graph::{EdgeEnd, EdgeKind, ElbowGeometry, Skeleton, SkeletonEdge, VertexId};
use tracer::Tracer;

use super::elements::{ElementId, ElementKind, IfcElements, Medium};
use super::findings::{ImportFinding, ImportFindings};

pub fn trace(elements: &IfcElements, findings: &mut ImportFindings) -> Skeleton {
    let carriers = air_carriers(elements, findings);
    let mut tracer = Tracer::new(elements, &carriers, findings);

    // Only the ducts round an air handler tell which of its ports are for which air, so those ducts are traced first.
    let mut handlers = Vec::new();
    for id in carriers {
        if air_handlers::may_be_air_handler(elements, id) {
            handlers.push(id);
        } else {
            tracer.add_element(id);
        }
    }
    tracer.add_air_handlers(handlers);

    let mut skeleton = tracer.skeleton;
    fans_in_series::keep_one_fan_in_each_series(elements, &mut skeleton, findings);
    skeleton
}

/// The elements that are known to carry air, and those that are joined to them. The others are reported.
fn air_carriers(elements: &IfcElements, findings: &mut ImportFindings) -> Vec<ElementId> {
    let mut zones = DisjointSets::new(elements.count());
    for id in elements.air_candidates() {
        for neighbour in elements.neighbours(id) {
            zones.join(id.0, neighbour.0);
        }
    }
    let mut zone_has_air = vec![false; elements.count()];
    for id in elements.all_ids() {
        zone_has_air[zones.of(id.0)] |= elements[id].medium == Medium::Air;
    }

    let mut carriers = Vec::new();
    for id in elements.all_ids() {
        if zone_has_air[zones.of(id.0)] {
            carriers.push(id);
            continue;
        }
        match (elements[id].medium, elements[id].kind) {
            // Most of these are furniture and the like, which the user need not hear of.
            (Medium::Unknown, ElementKind::Equipment | ElementKind::PassThrough) => {}
            (Medium::Unknown, kind) if kind.has_two_streams() => findings.add(ImportFinding::MeetsNoDuct, id),
            _ => findings.add(ImportFinding::NoAir, id),
        }
    }
    carriers
}

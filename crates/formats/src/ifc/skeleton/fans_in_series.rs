//! Fans in series pass the same air, so only one of them can hold the design flow. The others become plain devices.
//!
//! Without its fans, the skeleton falls into zones. Fans are in series wherever a zone between them has no open end.

use std::cmp::Reverse;
use std::collections::HashSet;

use airsplit_model::network::DisjointSets;

use super::{EdgeKind, Skeleton, VertexId};
use crate::ifc::elements::{ElementKind, IfcElements};
use crate::ifc::findings::{ImportFinding, ImportFindings};

pub fn keep_one_fan_in_each_series(elements: &IfcElements, skeleton: &mut Skeleton, findings: &mut ImportFindings) {
    remove_fans_of_heat_recovery(elements, skeleton);

    let mut zones = DisjointSets::new(skeleton.places.len());
    for edge in skeleton.edges.iter().filter(|edge| !edge.is_fan()) {
        zones.join(edge.vertices[0].0, edge.vertices[1].0);
    }
    let mut open_zones = open_zones(skeleton, &zones);

    let mut fans = fan_edges(skeleton);
    let fan_vertices: Vec<VertexId> = fans.iter().flat_map(|&fan| skeleton.edges[fan].vertices).collect();
    for vertex in fan_vertices {
        let zone = zones.of(vertex.0);
        if open_zones.contains(&zone) {
            continue;
        }
        let round_zone = FansRoundZone::find(skeleton, &zones, &fans, zone);
        for fan in round_zone.surplus(elements, skeleton) {
            let [inlet, outlet] = skeleton.edges[fan].vertices.map(|vertex| vertex.0);
            let is_open = open_zones.contains(&zones.of(inlet)) || open_zones.contains(&zones.of(outlet));
            zones.join(inlet, outlet);
            if is_open {
                open_zones.insert(zones.of(inlet));
            }

            skeleton.edges[fan].kind = EdgeKind::Device;
            findings.add(ImportFinding::InSeries, skeleton.edges[fan].element);
            fans.retain(|&other| other != fan);
        }
    }
}

fn fan_edges(skeleton: &Skeleton) -> Vec<usize> {
    (0..skeleton.edges.len()).filter(|&edge| skeleton.edges[edge].is_fan()).collect()
}

/// Heat recovery stands for a whole air handler only if no other fan is joined to its ducts.
fn remove_fans_of_heat_recovery(elements: &IfcElements, skeleton: &mut Skeleton) {
    let labels = skeleton.component_labels();
    let mut driven_components = HashSet::new();
    for edge in &skeleton.edges {
        if edge.is_fan() && elements[edge.element].kind != ElementKind::HeatRecovery {
            driven_components.insert(labels[edge.vertices[0].0]);
        }
    }
    for edge in &mut skeleton.edges {
        if edge.is_fan()
            && elements[edge.element].kind == ElementKind::HeatRecovery
            && driven_components.contains(&labels[edge.vertices[0].0])
        {
            edge.kind = EdgeKind::Device;
        }
    }
}

/// The zones that have a loose end other than a cap.
fn open_zones(skeleton: &Skeleton, zones: &DisjointSets) -> HashSet<usize> {
    let mut open = HashSet::new();
    for vertex in 0..skeleton.places.len() {
        if let &[only] = skeleton.ends_at(VertexId(vertex))
            && !matches!(skeleton.edge(only).kind, EdgeKind::Cap)
        {
            open.insert(zones.of(vertex));
        }
    }
    open
}

/// The edges of the fans that lead into a closed zone, and of those that lead out of it.
struct FansRoundZone {
    blowing: Vec<usize>,
    drawing: Vec<usize>,
}

impl FansRoundZone {
    fn find(skeleton: &Skeleton, zones: &DisjointSets, fans: &[usize], zone: usize) -> Self {
        let mut found = Self { blowing: Vec::new(), drawing: Vec::new() };
        for &fan in fans {
            let [inlet_zone, outlet_zone] = skeleton.edges[fan].vertices.map(|vertex| zones.of(vertex.0));
            if outlet_zone == zone && inlet_zone != zone {
                found.blowing.push(fan);
            } else if inlet_zone == zone && outlet_zone != zone {
                found.drawing.push(fan);
            }
        }
        found
    }

    /// The fans that are to become devices. The side with fewer fans stays. Between equals, a fan at a loose end is
    /// preferred, and then a real fan to an air handler.
    fn surplus(self, elements: &IfcElements, skeleton: &Skeleton) -> Vec<usize> {
        let preference = |&fan: &usize| {
            let edge = &skeleton.edges[fan];
            let is_at_loose_end = edge.vertices.iter().any(|&vertex| skeleton.is_loose_end(vertex));
            (is_at_loose_end, elements[edge.element].kind == ElementKind::Fan)
        };

        if self.blowing.is_empty() || self.drawing.is_empty() {
            // The fans cannot all blow the same way, so their ports do not tell their directions. One fan stays.
            let mut all = [self.blowing, self.drawing].concat();
            let kept = all.iter().copied().rev().max_by_key(preference);
            all.retain(|&fan| Some(fan) != kept);
            return all;
        }

        let rank = |side: &[usize]| (Reverse(side.len()), side.iter().map(preference).max());
        if rank(&self.drawing) > rank(&self.blowing) { self.blowing } else { self.drawing }
    }
}

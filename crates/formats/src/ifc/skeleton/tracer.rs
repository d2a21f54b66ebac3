//! Adds elements to the skeleton, each according to its kind and its ports.

use airsplit_model::network::DisjointSets;

use super::{EdgeKind, Skeleton, SkeletonEdge, VertexId, bends, ducts, port_geometry};
use crate::ifc::elements::{ElementId, ElementKind, IfcElements, PortFlow, PortId, PortOrigin};
use crate::ifc::findings::{ImportFinding, ImportFindings};

pub struct Tracer<'a> {
    pub elements: &'a IfcElements<'a>,
    pub skeleton: Skeleton,
    pub findings: &'a mut ImportFindings,
    /// By port. The ports of one joint share a vertex.
    vertices: Vec<VertexId>,
}

impl<'a> Tracer<'a> {
    /// Starts with a vertex for each joint, and no edges. `carriers` are the elements that will be added.
    pub fn new(elements: &'a IfcElements<'a>, carriers: &[ElementId], findings: &'a mut ImportFindings) -> Self {
        let mut skeleton = Skeleton::default();
        let mut joints = DisjointSets::new(elements.all_ports().len());
        for (index, port) in elements.all_ports().iter().enumerate() {
            skeleton.add_vertex(port.place);
            for mate in &port.mates {
                joints.join(index, mate.0);
            }
        }

        let mut all_stations = Vec::new();
        for &id in carriers {
            if let Some(centreline) = elements[id].centreline {
                let stations = ducts::stations(elements, id, centreline);
                ducts::merge_close_stations(&stations, centreline, &mut joints);
                all_stations.extend(stations);
            }
        }
        let vertices: Vec<VertexId> = joints.into_labels().into_iter().map(VertexId).collect();

        // A tap's joint belongs on the centreline of its trunk, and not where the branch ends. So the taps come last.
        all_stations.sort_by_key(|station| station.is_tap);
        for station in all_stations {
            skeleton.places[vertices[station.port.0].0] = station.on_centreline;
        }
        Self { elements, skeleton, findings, vertices }
    }

    pub fn vertex(&self, port: PortId) -> VertexId {
        self.vertices[port.0]
    }

    /// Adds any element that has only one stream of air.
    pub fn add_element(&mut self, id: ElementId) {
        if let Some(centreline) = self.elements[id].centreline {
            return self.add_duct(id, centreline);
        }
        let joined = self.elements.joined_ports(id);
        match (self.elements[id].kind, joined.len()) {
            (ElementKind::Terminal, _) => self.add_dead_end(id, EdgeKind::Terminal, &joined),
            (ElementKind::RigidDuct | ElementKind::FlexibleDuct, _) => {
                self.findings.add(ImportFinding::NoPlace, id);
                self.add_junction(id, &joined);
            }
            (_, 0) => self.findings.add(ImportFinding::MeetsNoDuct, id),
            (ElementKind::Fitting, _) => self.add_fitting(id),
            (ElementKind::PassThrough, 1) => self.add_dead_end(id, EdgeKind::Cap, &joined),
            (ElementKind::Equipment, 1) => self.add_dead_end(id, EdgeKind::Equipment, &joined),
            (ElementKind::Fan, _) => self.add_device(id, EdgeKind::Fan, &joined),
            _ => self.add_device(id, EdgeKind::Device, &joined),
        }
    }

    /// A port that is not joined counts too, if the model places it: a tee with an open branch is still a tee.
    fn add_fitting(&mut self, id: ElementId) {
        let elements = self.elements;
        let mut ports = elements[id].ports.clone();
        ports.retain(|&port| elements[port].is_joined() || elements[port].origin == PortOrigin::Modelled);

        match ports[..] {
            [_] => self.add_dead_end(id, EdgeKind::Cap, &ports),
            [first, second] => {
                let kind = bends::elbow_or_straight(elements, [first, second]).unwrap_or_else(|| {
                    self.findings.add(ImportFinding::UnknownTurn, id);
                    bends::straight(elements, [first, second])
                });
                self.add_between(id, kind, [first, second]);
            }
            _ => {
                self.add_junction(id, &ports);
            }
        }
    }

    /// Adds a fan, a damper or a part.
    fn add_device(&mut self, id: ElementId, kind: EdgeKind, joined: &[PortId]) {
        if let Some(ports) = self.inlet_and_outlet(id, joined) {
            self.add_between(id, kind, ports);
        } else if joined.len() == 1 {
            self.add_dead_end(id, kind, joined);
        } else {
            self.findings.add(ImportFinding::UnknownLoss, id);
            self.add_junction(id, joined);
        }
    }

    /// The two ports by which air passes a device, with the inlet first if the ports tell which that is. If only one
    /// port is joined, the port farthest from it is the other. Any further ports are for water.
    fn inlet_and_outlet(&self, id: ElementId, joined: &[PortId]) -> Option<[PortId; 2]> {
        let elements = self.elements;
        let mut ports = match *joined {
            [first, second] => [first, second],
            [first] => {
                let gap = |port: PortId| elements.distance(port, elements[first].place);
                let others = elements[id].ports.iter().copied().filter(|&port| port != first);
                [first, others.max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?]
            }
            _ => return None,
        };
        ports.sort_by_key(|&port| elements[port].flow != Some(PortFlow::In));
        Some(ports)
    }

    fn add_between(&mut self, id: ElementId, kind: EdgeKind, ports: [PortId; 2]) {
        let elements = self.elements;
        let middle = elements.middle(&ports);
        // Only an elbow is sure to have its stated size at both its ports.
        let stated =
            if matches!(kind, EdgeKind::Elbow(_)) { elements[id].properties.stated_cross_section() } else { None };
        self.skeleton.add_edge(SkeletonEdge {
            element: id,
            kind,
            vertices: ports.map(|port| self.vertex(port)),
            directions: ports.map(|port| Some(-port_geometry::outward_direction(elements, port, middle)?)),
            cross_sections: ports.map(|port| port_geometry::cross_section(elements, port).or(stated)),
        });
    }

    /// Adds a vertex with a leg to each of the ports, and returns that vertex.
    pub fn add_junction(&mut self, id: ElementId, ports: &[PortId]) -> VertexId {
        let elements = self.elements;
        let middle = port_geometry::meeting_point(elements, ports);
        let centre = self.skeleton.add_vertex(middle);
        for &port in ports {
            let outward = port_geometry::outward_direction(elements, port, middle)
                .or_else(|| (elements[port].place - middle).try_normalize());
            self.skeleton.add_edge(SkeletonEdge {
                element: id,
                kind: EdgeKind::JunctionLeg,
                vertices: [centre, self.vertex(port)],
                directions: [outward, outward.map(|outward| -outward)],
                cross_sections: [port_geometry::cross_section(elements, port); 2],
            });
        }
        centre
    }

    /// Adds an edge that leads from the `joined` ports to a vertex of its own. Without such ports, it stands alone.
    fn add_dead_end(&mut self, id: ElementId, kind: EdgeKind, joined: &[PortId]) {
        let elements = self.elements;
        let main_port = joined.first().or(elements[id].ports.first()).copied();
        let place = match main_port {
            Some(port) => elements[port].place,
            None => elements.centre(id).unwrap_or_default(),
        };
        let start = match *joined {
            [] => self.skeleton.add_vertex(place),
            [port] => self.vertex(port),
            _ => self.add_junction(id, joined),
        };
        let end = self.skeleton.add_vertex(place);
        let cross_section = main_port.and_then(|port| port_geometry::cross_section(elements, port));
        let edge = SkeletonEdge::new(id, kind, [start, end]);
        self.skeleton.add_edge(SkeletonEdge { cross_sections: [cross_section; 2], ..edge });
    }
}

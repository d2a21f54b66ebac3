//! The skeleton: points in space, and the pieces of elements that lie between them.

use std::iter::successors;

use airsplit_model::network::DisjointSets;
use airsplit_model::units::Angle;
use glam::DVec3;

use crate::ifc::elements::ElementId;
use crate::ifc::geometry::CrossSection;

/// An index into [`Skeleton::places`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexId(pub usize);

#[derive(Clone, Copy, Debug)]
pub struct ElbowGeometry {
    pub angle: Angle,
    /// Where the centrelines of its two ends meet.
    pub corner: DVec3,
    /// The radius of its centreline, if its ports tell that.
    pub radius: Option<f64>,
    /// The axis that it turns about.
    pub axis: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub enum EdgeKind {
    /// A duct, or the piece of a duct between two taps.
    Duct {
        length: f64,
    },
    /// A damper, or a part that only resists the air.
    Device,
    /// As far as its ports tell, it blows from its first end to its second.
    Fan,
    Elbow(ElbowGeometry),
    /// A transition, a coupling or a tap.
    StraightFitting {
        length: f64,
    },
    /// From the middle of a junction to one of its ports.
    JunctionLeg,
    /// A terminal. No other edge meets its second end, and the same holds for the next two kinds.
    Terminal,
    Cap,
    /// Equipment that only one duct meets.
    Equipment,
}

/// The arrays are by end.
#[derive(Clone, Copy, Debug)]
pub struct SkeletonEdge {
    pub element: ElementId,
    pub kind: EdgeKind,
    pub vertices: [VertexId; 2],
    /// The direction from each end into the edge.
    pub directions: [Option<DVec3>; 2],
    pub cross_sections: [Option<CrossSection>; 2],
}

impl SkeletonEdge {
    pub fn new(element: ElementId, kind: EdgeKind, vertices: [VertexId; 2]) -> Self {
        Self { element, kind, vertices, directions: [None; 2], cross_sections: [None; 2] }
    }

    pub fn is_duct(&self) -> bool {
        matches!(self.kind, EdgeKind::Duct { .. })
    }

    pub fn is_fan(&self) -> bool {
        matches!(self.kind, EdgeKind::Fan)
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.kind, EdgeKind::Terminal)
    }
}

/// One end of an edge. It also stands for a walk along that edge, which starts at this end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EdgeEnd {
    /// An index into [`Skeleton::edges`].
    pub edge: usize,
    /// 0 for the first end, and 1 for the second.
    pub end: usize,
}

impl EdgeEnd {
    pub fn first_of(edge: usize) -> Self {
        Self { edge, end: 0 }
    }

    pub fn is_first(self) -> bool {
        self.end == 0
    }

    pub fn opposite(self) -> Self {
        Self { edge: self.edge, end: 1 - self.end }
    }
}

#[derive(Default)]
pub struct Skeleton {
    /// By vertex.
    pub places: Vec<DVec3>,
    pub edges: Vec<SkeletonEdge>,
    /// By vertex: the ends that lie there.
    ends_at_vertex: Vec<Vec<EdgeEnd>>,
}

impl Skeleton {
    pub fn add_vertex(&mut self, place: DVec3) -> VertexId {
        self.places.push(place);
        self.ends_at_vertex.push(Vec::new());
        VertexId(self.places.len() - 1)
    }

    /// An edge that would start and end at the same vertex is dropped.
    pub fn add_edge(&mut self, edge: SkeletonEdge) {
        let [first, second] = edge.vertices;
        if first == second {
            return;
        }
        let first_end = EdgeEnd::first_of(self.edges.len());
        self.ends_at_vertex[first.0].push(first_end);
        self.ends_at_vertex[second.0].push(first_end.opposite());
        self.edges.push(edge);
    }

    pub fn edge(&self, end: EdgeEnd) -> &SkeletonEdge {
        &self.edges[end.edge]
    }

    pub fn vertex(&self, end: EdgeEnd) -> VertexId {
        self.edge(end).vertices[end.end]
    }

    pub fn place(&self, end: EdgeEnd) -> DVec3 {
        self.places[self.vertex(end).0]
    }

    pub fn ends_at(&self, vertex: VertexId) -> &[EdgeEnd] {
        &self.ends_at_vertex[vertex.0]
    }

    /// Whether exactly one edge ends at the vertex.
    pub fn is_loose_end(&self, vertex: VertexId) -> bool {
        self.ends_at(vertex).len() == 1
    }

    /// The walk from `first` up to the next junction, fan or loose end. A fan is alone in its chain.
    pub fn chain(&self, first: EdgeEnd) -> impl Iterator<Item = EdgeEnd> {
        // A ring without junctions leads back to the first edge.
        successors(Some(first), move |&current| self.next_in_chain(current).filter(|&next| next != first))
    }

    fn next_in_chain(&self, current: EdgeEnd) -> Option<EdgeEnd> {
        let arrival = current.opposite();
        let &[one, other] = self.ends_at(self.vertex(arrival)) else { return None };
        if self.edge(one).is_fan() || self.edge(other).is_fan() {
            return None;
        }
        Some(if one == arrival { other } else { one })
    }

    /// The first direction that is known along the chain that starts here.
    pub fn direction_from(&self, first: EdgeEnd) -> Option<DVec3> {
        self.chain(first).find_map(|end| self.edge(end).directions[end.end])
    }

    /// The cross-section at this end of the edge, or else at its other end.
    pub fn cross_section_near(&self, end: EdgeEnd) -> Option<CrossSection> {
        let cross_sections = self.edge(end).cross_sections;
        cross_sections[end.end].or(cross_sections[end.opposite().end])
    }

    /// The first cross-section that is known along the chain that starts here.
    pub fn cross_section_from(&self, first: EdgeEnd) -> Option<CrossSection> {
        self.chain(first).find_map(|end| self.cross_section_near(end))
    }

    /// By vertex: a label that all vertices share that are joined to each other.
    pub fn component_labels(&self) -> Vec<usize> {
        let mut zones = DisjointSets::new(self.places.len());
        for edge in &self.edges {
            zones.join(edge.vertices[0].0, edge.vertices[1].0);
        }
        zones.into_labels()
    }
}

//! The centre lines of the ducts: points, and the pieces of elements that lie between them.

use airsplit_model::network::Zones;
use airsplit_model::units::Angle;
use glam::DVec3;

use super::elements::ElementId;
use super::measure::Opening;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Vertex(pub usize);

#[derive(Clone, Copy, Debug)]
pub struct Bend {
    pub angle: Angle,
    /// Where the two centre lines meet.
    pub corner: DVec3,
    /// Of the centre line, in metres.
    pub radius: f64,
    /// What it turns about.
    pub axis: DVec3,
}

/// Lengths are in metres.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Duct {
        length: f64,
    },
    /// A damper, or a part that only resists.
    Device,
    /// It blows from its first end to its second.
    Fan,
    Elbow(Bend),
    /// A transition, a coupling or a tap.
    Taper {
        length: f64,
    },
    /// From a junction's middle to one of its mouths.
    Leg,
    /// These three lead to a point that nothing else has.
    Terminal,
    Cap,
    Equipment,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub element: ElementId,
    pub piece: Piece,
    pub ends: [Vertex; 2],
    /// From each end into the piece.
    pub headings: [Option<DVec3>; 2],
    pub openings: [Option<Opening>; 2],
}

/// An edge, entered at one of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub edge: usize,
    pub end: usize,
}

#[derive(Default)]
pub struct Skeleton {
    pub places: Vec<DVec3>,
    pub edges: Vec<Edge>,
    /// By vertex.
    entries: Vec<Vec<Entry>>,
}

impl Edge {
    pub fn new(element: ElementId, piece: Piece, ends: [Vertex; 2]) -> Self {
        Self { element, piece, ends, headings: [None; 2], openings: [None; 2] }
    }
}

impl Entry {
    /// The same edge, entered at its other end.
    pub fn back(self) -> Self {
        Self { end: 1 - self.end, ..self }
    }
}

impl Skeleton {
    pub fn add_vertex(&mut self, place: DVec3) -> Vertex {
        self.places.push(place);
        self.entries.push(Vec::new());
        Vertex(self.places.len() - 1)
    }

    /// One that would start and end at the same point is dropped.
    pub fn add(&mut self, edge: Edge) {
        if edge.ends[0] != edge.ends[1] {
            (0..2).for_each(|end| self.entries[edge.ends[end].0].push(Entry { edge: self.edges.len(), end }));
            self.edges.push(edge);
        }
    }

    pub fn entries(&self, vertex: Vertex) -> &[Entry] {
        &self.entries[vertex.0]
    }

    /// Where it is entered.
    pub fn start(&self, entry: Entry) -> Vertex {
        self.edges[entry.edge].ends[entry.end]
    }

    pub fn is_fan(&self, entry: Entry) -> bool {
        matches!(self.edges[entry.edge].piece, Piece::Fan)
    }

    /// It, and the edges that follow it up to a junction, a fan or an end. A fan is alone in its chain.
    pub fn chain(&self, first: Entry) -> impl Iterator<Item = Entry> + '_ {
        std::iter::successors(Some(first), move |&entry| match *self.entries(self.start(entry.back())) {
            [a, b] if !self.is_fan(a) && !self.is_fan(b) => {
                Some(if a == entry.back() { b } else { a }).filter(|&next| next != first)
            }
            _ => None,
        })
    }

    /// The way in which the duct that starts here leaves.
    pub fn heading(&self, first: Entry) -> Option<DVec3> {
        self.chain(first).find_map(|entry| self.edges[entry.edge].headings[entry.end])
    }

    /// The size that is known nearest along the duct that starts here.
    pub fn opening(&self, first: Entry) -> Option<Opening> {
        let of = |entry: Entry| self.edges[entry.edge].openings[entry.end];
        self.chain(first).find_map(|entry| of(entry).or(of(entry.back())))
    }

    /// By vertex: one vertex that stands for all that are joined to it.
    pub fn zones(&self) -> Vec<usize> {
        let mut zones = Zones::new(self.places.len());
        self.edges.iter().for_each(|edge| zones.join(edge.ends[0].0, edge.ends[1].0));
        zones.into_labels()
    }
}

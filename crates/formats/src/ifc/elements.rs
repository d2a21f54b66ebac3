//! The products that may carry air, each with the mouths by which it meets others.

use std::cell::OnceCell;

use glam::{DAffine3, DVec3};

use super::body::{Bodies, Body};
use super::kinds::{Kind, Medium};
use super::measure::{Hull, Opening};
use super::properties::Properties;
use super::step::Reference;
use super::words::{Air, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MouthId(pub usize);

/// Which way a port says that air goes through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    In,
    Out,
}

/// How a mouth came to be known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    Port,
    /// A port whose place is missing or damaged.
    UnplacedPort,
    Shape,
}

pub struct Mouth {
    pub element: ElementId,
    pub at: DVec3,
    /// The line along which air passes. Exporters point it either way.
    pub axis: Option<DVec3>,
    /// One of its sides may lie this way.
    pub hint: Option<DVec3>,
    pub passing: Option<Passing>,
    pub evidence: Evidence,
    pub mates: Vec<MouthId>,
}

/// A duct's line. Its other mouths are taps.
#[derive(Clone, Copy)]
pub struct Course {
    pub ends: [MouthId; 2],
    /// In metres.
    pub length: f64,
    pub opening: Option<Opening>,
}

/// One of the model's systems.
#[derive(Clone)]
pub struct Group {
    pub name: String,
    pub air: Option<Air>,
}

pub struct Element {
    pub global_id: String,
    pub name: String,
    pub kind: Kind,
    pub medium: Medium,
    /// Its names, and its type's.
    pub words: Words,
    /// Its own, then its ports'.
    pub properties: Vec<Properties>,
    pub groups: Vec<Group>,
    pub container: Option<Reference>,
    pub placement: Option<DAffine3>,
    pub shape: Option<Reference>,
    pub mouths: Vec<MouthId>,
    pub course: Option<Course>,
    /// Most are never needed, and they take the longest to read.
    pub body: OnceCell<Body>,
}

pub struct Elements<'a> {
    pub all: Vec<Element>,
    pub mouths: Vec<Mouth>,
    pub bodies: &'a Bodies<'a>,
}

impl std::ops::Index<ElementId> for Elements<'_> {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.all[id.0]
    }
}

impl std::ops::Index<MouthId> for Elements<'_> {
    type Output = Mouth;

    fn index(&self, id: MouthId) -> &Mouth {
        &self.mouths[id.0]
    }
}

impl Mouth {
    /// One that a shape shows.
    pub fn new(element: ElementId, at: DVec3, axis: Option<DVec3>) -> Self {
        Self { element, at, axis, hint: None, passing: None, evidence: Evidence::Shape, mates: Vec::new() }
    }
}

impl Elements<'_> {
    /// All that are not known to carry something else.
    pub fn ids(&self) -> Vec<ElementId> {
        (0..self.all.len()).map(ElementId).filter(|&id| self[id].medium != Medium::Other).collect()
    }

    pub fn body(&self, id: ElementId) -> &Body {
        let element = &self[id];
        let read = || element.shape.zip(element.placement).map(|(shape, placement)| self.bodies.of(shape, placement));
        element.body.get_or_init(|| read().unwrap_or_default())
    }

    pub fn hull(&self, id: ElementId) -> Option<Hull> {
        Hull::round(&self.body(id).points, self[id].placement?.matrix3)
    }

    /// The middle of its mouths, or else of its shape.
    pub fn place(&self, id: ElementId) -> Option<DVec3> {
        match &self[id].mouths[..] {
            [] => self.hull(id).map(|hull| hull.centre).or(self[id].placement.map(|it| it.translation)),
            mouths => Some(self.middle(mouths)),
        }
    }

    pub fn middle(&self, mouths: &[MouthId]) -> DVec3 {
        mouths.iter().map(|&mouth| self[mouth].at).sum::<DVec3>() / mouths.len() as f64
    }

    pub fn add(&mut self, mouth: Mouth) -> MouthId {
        let id = MouthId(self.mouths.len());
        self.all[mouth.element.0].mouths.push(id);
        self.mouths.push(mouth);
        id
    }

    pub fn join(&mut self, first: MouthId, second: MouthId) {
        if self[first].element != self[second].element && !self[first].mates.contains(&second) {
            self.mouths[first.0].mates.push(second);
            self.mouths[second.0].mates.push(first);
        }
    }

    /// The mouths that are joined to another.
    pub fn used(&self, id: ElementId) -> Vec<MouthId> {
        self[id].mouths.iter().copied().filter(|&mouth| !self[mouth].mates.is_empty()).collect()
    }

    pub fn neighbours(&self, id: ElementId) -> impl Iterator<Item = ElementId> + '_ {
        self[id].mouths.iter().flat_map(|&mouth| &self[mouth].mates).map(|&mate| self[mate].element)
    }
}

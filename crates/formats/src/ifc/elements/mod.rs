//! The products of a model that may carry air, each with the ports by which it meets others.
//!
//! - `gather` reads the products, and `ports` reads their ports.
//! - `kinds` decides what a product is to a duct system.
//! - `words` tells what the names in a model say.

mod gather;
mod kinds;
mod ports;
pub mod words;

use std::cell::OnceCell;
use std::ops::{Index, IndexMut};

pub use gather::{ProductReader, gather};
use glam::{DAffine3, DVec3};
pub use kinds::{ElementKind, Medium};
pub use ports::{IfcPort, PortFlow, PortId, PortOrigin};
pub use words::{AirStream, NameWords};

use super::geometry::{Body, BodyReader, CrossSection, OrientedBox};
use super::properties::ProductProperties;
use super::step::RecordId;

/// An index into the elements of [`IfcElements`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementId(pub usize);

pub struct IfcElement {
    pub global_id: String,
    pub name: String,
    pub kind: ElementKind,
    pub medium: Medium,
    /// The words of its own names and of its type's.
    pub words: NameWords,
    pub properties: ProductProperties,
    pub systems: Vec<IfcSystem>,
    /// The space or the storey that holds it.
    pub container: Option<RecordId>,
    pub ports: Vec<PortId>,
    /// Only a duct has a centreline, once `connect` has found it.
    pub centreline: Option<Centreline>,
    placement: Option<DAffine3>,
    shape: Option<RecordId>,
    /// A body is read when it is first needed. Most are never needed, and they take the longest to read.
    body: OnceCell<Body>,
}

/// The line between a duct's two ends. The duct's other ports are taps in its side.
#[derive(Clone, Copy)]
pub struct Centreline {
    pub ends: [PortId; 2],
    pub length: f64,
    pub cross_section: Option<CrossSection>,
}

/// One of the systems that the model files its elements under.
#[derive(Clone)]
pub struct IfcSystem {
    pub name: String,
    pub air: Option<AirStream>,
}

pub struct IfcElements<'a> {
    elements: Vec<IfcElement>,
    ports: Vec<IfcPort>,
    bodies: BodyReader<'a>,
}

impl IfcElements<'_> {
    pub fn count(&self) -> usize {
        self.elements.len()
    }

    pub fn all_ids(&self) -> impl Iterator<Item = ElementId> + use<> {
        (0..self.elements.len()).map(ElementId)
    }

    /// The elements that are not known to carry water or power.
    pub fn air_candidates(&self) -> Vec<ElementId> {
        self.all_ids().filter(|&id| self[id].medium != Medium::Other).collect()
    }

    pub fn body(&self, id: ElementId) -> &Body {
        let element = &self[id];
        element.body.get_or_init(|| self.bodies.read(element.shape, element.placement))
    }

    pub fn bounding_box(&self, id: ElementId) -> Option<OrientedBox> {
        OrientedBox::tightest(&self.body(id).points, self[id].placement?.matrix3)
    }

    /// The middle of the element's body, or else the origin of its placement.
    pub fn centre(&self, id: ElementId) -> Option<DVec3> {
        match self.bounding_box(id) {
            Some(bounds) => Some(bounds.centre),
            None => Some(self[id].placement?.translation),
        }
    }

    /// The opening that the element's body has round a place, square to `axis`.
    pub fn opening_at(
        &self,
        id: ElementId,
        place: DVec3,
        axis: DVec3,
        side_hint: Option<DVec3>,
    ) -> Option<CrossSection> {
        CrossSection::measure(&self.body(id).points, place, axis, side_hint)
    }

    /// The elements that this element's ports are joined to.
    pub fn neighbours(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        self[id].ports.iter().flat_map(|&port| &self[port].mates).map(|&mate| self[mate].element)
    }

    fn add(&mut self, element: IfcElement) -> ElementId {
        self.elements.push(element);
        ElementId(self.elements.len() - 1)
    }
}

impl Index<ElementId> for IfcElements<'_> {
    type Output = IfcElement;

    fn index(&self, id: ElementId) -> &IfcElement {
        &self.elements[id.0]
    }
}

impl IndexMut<ElementId> for IfcElements<'_> {
    fn index_mut(&mut self, id: ElementId) -> &mut IfcElement {
        &mut self.elements[id.0]
    }
}

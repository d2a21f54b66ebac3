//! Finds elements by their place, through the boxes round their bodies.

use std::collections::HashMap;

use glam::DVec3;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::ifc::elements::{ElementId, IfcElements};
use crate::ifc::geometry::OrientedBox;

/// In metres. A point that is this close to a shape touches it.
pub const TOUCHING: f64 = 0.005;
/// If more things than this lie at one place, the model is broken, and trying them all would take too long.
pub const MAX_AT_ONE_PLACE: usize = 50;

pub struct BoxIndex {
    tree: RTree<GeomWithData<Rectangle<[f64; 3]>, ElementId>>,
    boxes: HashMap<ElementId, OrientedBox>,
}

impl BoxIndex {
    /// An element without a body is left out.
    pub fn new(elements: &IfcElements, ids: impl Iterator<Item = ElementId>) -> Self {
        let mut boxes = HashMap::new();
        let mut leaves = Vec::new();
        for id in ids {
            let Some(bounds) = elements.bounding_box(id) else { continue };
            let [min, max] = bounds.world_bounds(TOUCHING);
            leaves.push(GeomWithData::new(Rectangle::from_corners(min, max), id));
            boxes.insert(id, bounds);
        }
        Self { tree: RTree::bulk_load(leaves), boxes }
    }

    /// The element must be in the index.
    pub fn box_of(&self, id: ElementId) -> OrientedBox {
        self.boxes[&id]
    }

    /// The elements other than `own` whose boxes hold the point, in the order of their ids.
    pub fn others_at(&self, point: DVec3, own: ElementId) -> Vec<ElementId> {
        let mut ids = self.intersecting(AABB::from_point(point.to_array()));
        ids.retain(|&id| id != own && self.box_of(id).contains(point, TOUCHING));
        ids
    }

    /// The elements that may touch this element, itself among them. An element that is not in the index has none.
    pub fn near(&self, id: ElementId) -> Vec<ElementId> {
        let Some(bounds) = self.boxes.get(&id) else { return Vec::new() };
        let [min, max] = bounds.world_bounds(TOUCHING);
        self.intersecting(AABB::from_corners(min, max))
    }

    fn intersecting(&self, bounds: AABB<[f64; 3]>) -> Vec<ElementId> {
        let leaves = self.tree.locate_in_envelope_intersecting(bounds).take(MAX_AT_ONE_PLACE);
        let mut ids: Vec<ElementId> = leaves.map(|leaf| leaf.data).collect();
        ids.sort_unstable();
        ids
    }
}

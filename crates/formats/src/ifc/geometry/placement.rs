//! Reads points, directions and frames, and finds where a product lies in the world.

use std::cell::RefCell;
use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use ifc_lite_core::Token;

use crate::ifc::step::{Entity, RecordId, StepFile, attribute, members, number};

/// A chain of placements that is longer than this is taken as a cycle.
const MAX_DEPTH: usize = 200;
/// In metres. No place on earth has a greater coordinate.
const MAX_COORDINATE: f64 = 1e8;

pub fn is_on_earth(place: DVec3) -> bool {
    place.is_finite() && place.abs().max_element() < MAX_COORDINATE
}

/// Reads a list of two or three numbers.
pub fn coordinates(list: &Token) -> Option<DVec3> {
    match members(list) {
        [x, y] => Some(DVec3::new(number(x)?, number(y)?, 0.0)),
        [x, y, z] => Some(DVec3::new(number(x)?, number(y)?, number(z)?)),
        _ => None,
    }
}

/// Reads an IfcCartesianPoint or an IfcDirection.
pub fn vector(entity: &Entity) -> Option<DVec3> {
    coordinates(entity.attributes.first()?)
}

/// The point or the direction that an attribute refers to.
pub fn vector_at(file: &StepFile, entity: &Entity, index: usize) -> Option<DVec3> {
    vector(&file.follow(entity, index)?)
}

pub fn transformed(points: &[DVec3], frame: DAffine3) -> Vec<DVec3> {
    points.iter().map(|&point| frame.transform_point3(point)).collect()
}

/// The frame or the transformation that an attribute refers to. An absent frame changes nothing, and a damaged frame
/// gives `None`.
pub fn frame_at(file: &StepFile, entity: &Entity, index: usize) -> Option<DAffine3> {
    let Some(id) = entity.reference(index) else { return Some(DAffine3::IDENTITY) };
    let frame = file.get(id)?;
    let vector = |index: usize| vector_at(file, &frame, index);
    match &*frame.class {
        // Their attributes are (Location, Axis, RefDirection), (Location, Axis) and (Location, RefDirection).
        "AXIS2PLACEMENT3D" => Some(right_handed_frame(vector(1), vector(2), vector(0)?)),
        "AXIS1PLACEMENT" => Some(right_handed_frame(vector(1), None, vector(0)?)),
        "AXIS2PLACEMENT2D" => Some(right_handed_frame(None, vector(1), vector(0)?)),
        // Their attributes are (Axis1, Axis2, LocalOrigin, Scale, Axis3, Scale2, Scale3), or the first of these.
        "CARTESIANTRANSFORMATIONOPERATOR2D"
        | "CARTESIANTRANSFORMATIONOPERATOR3D"
        | "CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM" => {
            let unscaled = right_handed_frame(vector(4), vector(0), vector(2)?);
            let mirror = vector(1).map_or(1.0, |y_axis| y_axis.dot(unscaled.matrix3.y_axis).signum());
            let x_scale = frame.number(3).unwrap_or(1.0);
            let y_scale = frame.number(5).unwrap_or(x_scale);
            let z_scale = frame.number(6).unwrap_or(x_scale);
            Some(unscaled * DAffine3::from_scale(DVec3::new(x_scale, mirror * y_scale, z_scale)))
        }
        _ => None,
    }
}

/// The x axis is the part of `x_hint` that is square to the z axis. Each axis that is not given is the world's.
fn right_handed_frame(z_axis: Option<DVec3>, x_hint: Option<DVec3>, origin: DVec3) -> DAffine3 {
    let z_axis = z_axis.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
    let square_to_z = |hint: DVec3| {
        let square = hint.reject_from_normalized(z_axis);
        if square.length() > 1e-9 { square.try_normalize() } else { None }
    };
    let x_axis = x_hint.and_then(square_to_z).or_else(|| square_to_z(DVec3::X)).unwrap_or(DVec3::Y);
    DAffine3::from_cols(x_axis, z_axis.cross(x_axis), z_axis, origin)
}

/// Follows a product's placement through those of its storey, its building and its site.
pub struct PlacementReader<'a> {
    file: &'a StepFile<'a>,
    /// Scales the model's unit of length to metres.
    world: DAffine3,
    /// Thousands of products share the placement of one storey.
    known: RefCell<HashMap<RecordId, Option<DAffine3>>>,
}

impl<'a> PlacementReader<'a> {
    pub fn new(file: &'a StepFile<'a>, metres_per_unit: f64) -> Self {
        Self { file, world: DAffine3::from_scale(DVec3::splat(metres_per_unit)), known: RefCell::default() }
    }

    /// The transformation from a product's own coordinates to the world's, unless it is absent or damaged.
    pub fn of(&self, product: &Entity) -> Option<DAffine3> {
        self.resolve(product.reference(attribute::PLACEMENT)?, 0)
    }

    fn resolve(&self, id: RecordId, depth: usize) -> Option<DAffine3> {
        if let Some(&known) = self.known.borrow().get(&id) {
            return known;
        }
        if depth > MAX_DEPTH {
            self.file.report_cycle(id);
            return None;
        }

        // IfcLocalPlacement(PlacementRelTo, RelativePlacement)
        let placement = self.file.get(id).filter(|placement| placement.class == "LOCALPLACEMENT")?;
        let outer = match placement.reference(0) {
            Some(outer) => self.resolve(outer, depth + 1),
            None => Some(self.world),
        };
        let own = frame_at(self.file, &placement, 1);
        let resolved = outer.zip(own).map(|(outer, own)| outer * own).filter(|frame| is_on_earth(frame.translation));
        self.known.borrow_mut().insert(id, resolved);
        resolved
    }
}

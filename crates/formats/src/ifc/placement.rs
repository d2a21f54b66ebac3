//! Where things lie in the model, in metres with z upward.

use std::cell::RefCell;
use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use ifc_lite_core::Token;

use super::step::{Entity, Reference, Step, members, number};

const DEEPEST: usize = 200;
/// In metres. No place on earth has greater coordinates.
const FARTHEST: f64 = 1e8;

pub fn is_sane(place: DVec3) -> bool {
    place.is_finite() && place.abs().max_element() < FARTHEST
}

pub fn coordinates(list: &Token<'_>) -> Option<DVec3> {
    match members(list) {
        [x, y] => Some(DVec3::new(number(x)?, number(y)?, 0.0)),
        [x, y, z] => Some(DVec3::new(number(x)?, number(y)?, number(z)?)),
        _ => None,
    }
}

/// The point or the direction that an attribute refers to.
pub fn vector(step: &Step<'_>, entity: &Entity<'_>, index: usize) -> Option<DVec3> {
    coordinates(step.follow(entity, index)?.values.first()?)
}

fn axes(z: Option<DVec3>, x: Option<DVec3>, origin: DVec3) -> DAffine3 {
    let z = z.and_then(DVec3::try_normalize).unwrap_or(DVec3::Z);
    let square = |x: DVec3| Some(x.reject_from_normalized(z)).filter(|x| x.length() > 1e-9)?.try_normalize();
    let x = x.and_then(square).or_else(|| square(DVec3::X)).unwrap_or(DVec3::Y);
    DAffine3::from_cols(x, z.cross(x), z, origin)
}

/// The frame or the transformation that an attribute refers to. None if it is damaged.
pub fn frame(step: &Step<'_>, entity: &Entity<'_>, index: usize) -> Option<DAffine3> {
    let Some(id) = entity.reference(index) else { return Some(DAffine3::IDENTITY) };
    let frame = step.get(id)?;
    let vector = |index: usize| vector(step, &frame, index);
    match &*frame.class {
        "AXIS2PLACEMENT3D" => Some(axes(vector(1), vector(2), vector(0)?)),
        "AXIS1PLACEMENT" => Some(axes(vector(1), None, vector(0)?)),
        "AXIS2PLACEMENT2D" => Some(axes(None, vector(1), vector(0)?)),
        "CARTESIANTRANSFORMATIONOPERATOR2D"
        | "CARTESIANTRANSFORMATIONOPERATOR3D"
        | "CARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM" => {
            let (turned, scale) = (axes(vector(4), vector(0), vector(2)?), frame.number(3).unwrap_or(1.0));
            let mirror = vector(1).map_or(1.0, |y| y.dot(turned.matrix3.y_axis).signum());
            let [y, z] = [5, 6].map(|index| frame.number(index).unwrap_or(scale));
            Some(turned * DAffine3::from_scale(DVec3::new(scale, mirror * y, z)))
        }
        _ => None,
    }
}

pub struct Placements<'a> {
    step: &'a Step<'a>,
    /// From the model's unit to metres.
    world: DAffine3,
    known: RefCell<HashMap<Reference, Option<DAffine3>>>,
}

impl<'a> Placements<'a> {
    pub fn new(step: &'a Step<'a>, unit: f64) -> Self {
        Self { step, world: DAffine3::from_scale(DVec3::splat(unit)), known: RefCell::default() }
    }

    fn resolve(&self, id: Reference, depth: usize) -> Option<DAffine3> {
        if let Some(&known) = self.known.borrow().get(&id) {
            return known;
        }
        if depth > DEEPEST {
            self.step.refuse_cycle(id);
        }
        let placement = self.step.get(id).filter(|it| it.class == "LOCALPLACEMENT")?;
        let outer = placement.reference(0).map_or(Some(self.world), |outer| self.resolve(outer, depth + 1));
        let found = outer.zip(frame(self.step, &placement, 1)).map(|(outer, own)| outer * own);
        let found = found.filter(|found| is_sane(found.translation));
        self.known.borrow_mut().insert(id, found);
        found
    }

    /// From a product's own coordinates to the world's. None if it has no place, or a damaged one.
    pub fn of(&self, product: &Entity<'_>) -> Option<DAffine3> {
        self.resolve(product.reference(5)?, 0)
    }
}

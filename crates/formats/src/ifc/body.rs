//! A product's shape, as far as ducts need it: its corners, and the sweep that it was made by.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use glam::{DAffine3, DQuat, DVec3};
use ifc_lite_core::Token;

use super::placement::{coordinates, frame, is_sane, vector};
use super::profile::{Outlines, circle};
use super::step::{Entity, Reference, members, number};

const DEEPEST: usize = 64;
/// A duct, a fitting or a room needs far fewer. Only a maker's detailed model has more.
const MOST_POINTS: usize = 20_000;
/// Representations that are not the thing itself.
const NO_BODIES: [&str; 6] = ["axis", "box", "footprint", "clearance", "annotation", "lighting"];

#[derive(Clone)]
pub enum Sweep {
    /// An outline, in order, pushed along a vector.
    Straight { outline: Vec<DVec3>, along: DVec3 },
    /// A disc moved along a path.
    Bent { path: Vec<DVec3> },
}

#[derive(Clone, Default)]
pub struct Body {
    pub points: Vec<DVec3>,
    /// Set only if it is one solid.
    pub sweep: Option<Sweep>,
    /// Each is its corners in order. Only [`Bodies::with_faces`] finds them.
    pub faces: Vec<Vec<DVec3>>,
    solids: usize,
}

impl Body {
    fn solid(points: Vec<DVec3>, sweep: Option<Sweep>) -> Self {
        Self { points, sweep, faces: Vec::new(), solids: 1 }
    }

    fn moved(&self, frame: DAffine3) -> Self {
        let moved = |points: &[DVec3]| points.iter().map(|&point| frame.transform_point3(point)).collect();
        let sweep = self.sweep.as_ref().map(|sweep| match sweep {
            Sweep::Straight { outline, along } => {
                Sweep::Straight { outline: moved(outline), along: frame.transform_vector3(*along) }
            }
            Sweep::Bent { path } => Sweep::Bent { path: moved(path) },
        });
        let faces = self.faces.iter().map(|face| moved(face)).collect();
        Self { points: moved(&self.points), sweep, faces, solids: self.solids }
    }

    fn with(mut self, other: Self) -> Self {
        self.solids = self.solids.saturating_add(other.solids);
        self.sweep = self.sweep.or(other.sweep).filter(|_| self.solids == 1);
        self.faces.extend(other.faces.into_iter().take(MOST_POINTS.saturating_sub(self.faces.len())));
        self.points.extend(other.points.into_iter().take(MOST_POINTS.saturating_sub(self.points.len())));
        self
    }
}

pub struct Bodies<'a> {
    outlines: Outlines<'a>,
    /// The shapes that types lend to their products.
    lent: RefCell<HashMap<Reference, Rc<Body>>>,
    finds_faces: bool,
}

impl<'a> Bodies<'a> {
    pub fn new(outlines: Outlines<'a>) -> Self {
        Self { outlines, lent: RefCell::default(), finds_faces: false }
    }

    /// For rooms. A duct needs only its corners.
    pub fn with_faces(&self) -> Self {
        Self { finds_faces: true, ..Self::new(Outlines { ..self.outlines }) }
    }

    /// The corners of a loop of points or of edges, in order.
    fn face(&self, ring: &Entity<'a>) -> Option<Vec<DVec3>> {
        let step = self.outlines.step;
        let corner = |member: Entity<'a>| {
            if member.class == "CARTESIANPOINT" {
                return coordinates(member.values.first()?);
            }
            let start = step.follow(&step.follow(&member, 2)?, usize::from(member.word(3) == "F"))?;
            coordinates(step.follow(&start, 0)?.values.first()?)
        };
        step.follow_all(ring, 0).map(corner).collect()
    }

    fn mesh(&self, set: &Entity<'a>) -> Option<Body> {
        let mut body = Body::solid(self.outlines.point_list(set, 0)?, None);
        if !self.finds_faces {
            return Some(body);
        }
        let is_triangulated = set.class == "TRIANGULATEDFACESET";
        let index = |token: &Token<'_>| (number(token)? as usize).checked_sub(1);
        // An optional list, by which the faces' indices lead to the points.
        let detour: Vec<usize> = set.list(if is_triangulated { 4 } else { 3 }).iter().filter_map(index).collect();
        let corner = |token: &Token<'_>| {
            let at = index(token)?;
            body.points.get(if detour.is_empty() { at } else { *detour.get(at)? }).copied()
        };
        let face = |indices: &[Token<'_>]| indices.iter().map(corner).collect::<Option<Vec<DVec3>>>();
        body.faces = if is_triangulated {
            set.list(3).iter().take(MOST_POINTS).filter_map(|triangle| face(members(triangle))).collect()
        } else {
            self.outlines.step.follow_all(set, 2).take(MOST_POINTS).filter_map(|it| face(it.list(0))).collect()
        };
        Some(body)
    }

    /// Every point that a boundary representation refers to, however its faces are made.
    fn boundary(&self, solid: &Entity<'_>) -> Body {
        let referred = |entity: &Entity<'_>| -> Vec<Reference> {
            let tokens = entity.values.iter().flat_map(members).flat_map(members);
            tokens.filter_map(|token| if let Token::EntityRef(id) = token { Some(*id) } else { None }).collect()
        };
        let (mut pending, mut seen, mut points) = (referred(solid), HashSet::new(), Vec::new());
        let mut faces: Vec<Vec<DVec3>> = Vec::new();
        while let Some(id) = pending.pop().filter(|_| points.len() < MOST_POINTS) {
            let Some(entity) = seen.insert(id).then(|| self.outlines.step.get(id)).flatten() else { continue };
            match &*entity.class {
                "CARTESIANPOINT" => points.extend(entity.values.first().and_then(coordinates)),
                "CIRCLE" | "BSPLINECURVEWITHKNOTS" | "RATIONALBSPLINECURVEWITHKNOTS" => {
                    points.extend(self.outlines.curve(&entity).unwrap_or_default())
                }
                // A face's surface may reach far beyond its edges.
                "ADVANCEDFACE" | "FACESURFACE" => pending.extend(entity.references(0)),
                "LINE" => {}
                "POLYLOOP" | "EDGELOOP" if self.finds_faces => {
                    faces.extend(self.face(&entity));
                    pending.extend(referred(&entity));
                }
                _ => pending.extend(referred(&entity)),
            }
        }
        Body { faces, ..Body::solid(points, None) }
    }

    fn swept(&self, solid: &Entity<'_>) -> Option<Body> {
        let (step, outlines) = (self.outlines.step, &self.outlines);
        let outline = outlines.profile(&step.follow(solid, 0)?)?;
        let own: Body = if solid.class.starts_with("REVOLVED") {
            let (axis, angle) = (frame(step, solid, 2)?, solid.number(3)? * outlines.angle);
            let turned = |share: f64| {
                let turn = DQuat::from_axis_angle(axis.matrix3.z_axis, share * angle);
                outline.iter().map(move |&point| axis.translation + turn * (point - axis.translation))
            };
            Body::solid([0.0, 0.5, 1.0].into_iter().flat_map(turned).collect(), None)
        } else {
            let along = vector(step, solid, 2)?.try_normalize()? * solid.number(3)?;
            let tapered = step.follow(solid, 4).and_then(|profile| outlines.profile(&profile));
            let far = tapered.as_ref().unwrap_or(&outline).iter().map(|&point| point + along);
            let mut faces: Vec<Vec<DVec3>> = Vec::new();
            if self.finds_faces {
                faces.push(outline.clone());
                for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                    faces.push(vec![from, to, to + along, from + along]);
                }
            }
            let points: Vec<DVec3> = outline.iter().copied().chain(far).collect();
            Body { faces, ..Body::solid(points, Some(Sweep::Straight { outline, along })) }
        };
        Some(own.moved(frame(step, solid, 1)?))
    }

    fn disc(&self, solid: &Entity<'_>) -> Option<Body> {
        let (mut path, radius) = (self.outlines.curve(&self.outlines.step.follow(solid, 0)?)?, solid.number(1)?);
        path.dedup();
        let mut points = path.clone();
        for (end, next) in [(path.first()?, path.get(1)?), (path.last()?, &path[path.len() - 2])] {
            let turn = DQuat::from_rotation_arc(DVec3::Z, (next - end).try_normalize()?);
            points.extend(circle(radius).into_iter().map(|point| end + turn * point));
        }
        Some(Body::solid(points, Some(Sweep::Bent { path })))
    }

    fn mapped(&self, item: &Entity<'_>, depth: usize) -> Option<Body> {
        let (step, source) = (self.outlines.step, item.reference(0)?);
        if !self.lent.borrow().contains_key(&source) {
            let map = step.get(source)?;
            let body = self.items(&step.follow(&map, 1)?, depth + 1).moved(frame(step, &map, 0)?);
            self.lent.borrow_mut().insert(source, Rc::new(body));
        }
        let lent = self.lent.borrow().get(&source)?.clone();
        Some(lent.moved(frame(step, item, 1)?))
    }

    fn item(&self, item: &Entity<'a>, depth: usize) -> Option<Body> {
        let step = self.outlines.step;
        if depth > DEEPEST {
            step.refuse_cycle(item.id);
        }
        match &*item.class {
            "MAPPEDITEM" => self.mapped(item, depth),
            "EXTRUDEDAREASOLID" | "EXTRUDEDAREASOLIDTAPERED" | "REVOLVEDAREASOLID" => self.swept(item),
            "SWEPTDISKSOLID" | "SWEPTDISKSOLIDPOLYGONAL" => self.disc(item),
            "BOOLEANRESULT" | "BOOLEANCLIPPINGRESULT" => {
                let first = self.item(&step.follow(item, 1)?, depth + 1)?;
                let added = step.follow(item, 2).filter(|_| item.word(0) == "UNION");
                Some(first.with(added.and_then(|second| self.item(&second, depth + 1)).unwrap_or_default()))
            }
            "CSGSOLID" => self.item(&step.follow(item, 0)?, depth + 1),
            "TRIANGULATEDFACESET" | "POLYGONALFACESET" => self.mesh(item),
            "FACETEDBREP"
            | "FACETEDBREPWITHVOIDS"
            | "ADVANCEDBREP"
            | "ADVANCEDBREPWITHVOIDS"
            | "SHELLBASEDSURFACEMODEL"
            | "FACEBASEDSURFACEMODEL" => Some(self.boundary(item)),
            _ => None,
        }
    }

    fn items(&self, representation: &Entity<'a>, depth: usize) -> Body {
        let items = self.outlines.step.follow_all(representation, 3);
        items.filter_map(|item| self.item(&item, depth)).fold(Body::default(), Body::with)
    }

    /// `shape` is the product's list of representations. A damaged shape is an empty one.
    pub fn of(&self, shape: Reference, placement: DAffine3) -> Body {
        let step = self.outlines.step;
        let Some(shape) = step.get(shape) else { return Body::default() };
        let is_body = |it: &Entity<'_>| !NO_BODIES.contains(&step.text(it, 1).to_lowercase().as_str());
        let mut bodies = step.follow_all(&shape, 2).filter(is_body).map(|it| self.items(&it, 0).moved(placement));
        bodies
            .find(|body| {
                !body.points.is_empty() && body.points.iter().chain(body.faces.iter().flatten()).copied().all(is_sane)
            })
            .unwrap_or_default()
    }
}

//! Reads the solids of a product's shape into a [`Body`].

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DQuat, DVec3};
use ifc_lite_core::Token;

use super::body::{Body, MAX_POINTS, SweptShape};
use super::curves::{CurveReader, circle, list_index};
use super::placement::{frame_at, vector, vector_at};
use crate::ifc::step::{Entity, RecordId, StepFile, members};

/// Solids that nest more deeply than this are taken as a cycle.
const MAX_DEPTH: usize = 64;
/// The identifiers of the representations that do not show the product itself.
const NOT_BODIES: [&str; 6] = ["axis", "box", "footprint", "clearance", "annotation", "lighting"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyDetail {
    /// Enough for a duct.
    Points,
    /// A room's outline needs its faces too.
    Faces,
}

pub struct BodyReader<'a> {
    file: &'a StepFile<'a>,
    curves: CurveReader<'a>,
    detail: BodyDetail,
    /// By the id of an IfcRepresentationMap. All products of one type share such a shape.
    mapped_bodies: RefCell<HashMap<RecordId, Body>>,
}

impl<'a> BodyReader<'a> {
    pub fn new(file: &'a StepFile<'a>, radians_per_unit: f64, detail: BodyDetail) -> Self {
        Self { file, curves: CurveReader { file, radians_per_unit }, detail, mapped_bodies: RefCell::default() }
    }

    /// The first usable body in an IfcProductDefinitionShape(Name, Description, Representations), in the world's
    /// coordinates. A product whose shape or placement is absent or damaged has an empty body.
    pub fn read(&self, shape: Option<RecordId>, placement: Option<DAffine3>) -> Body {
        let (Some(shape), Some(placement)) = (shape, placement) else { return Body::default() };
        let Some(shape) = self.file.get(shape) else { return Body::default() };

        for representation in self.file.follow_all(&shape, 2) {
            let identifier = representation.text(1).to_lowercase();
            if NOT_BODIES.contains(&identifier.as_str()) {
                continue;
            }
            let body = self.representation(&representation, 0).transformed(placement);
            if body.is_usable() {
                return body;
            }
        }
        Body::default()
    }

    /// Reads an IfcShapeRepresentation(ContextOfItems, RepresentationIdentifier, RepresentationType, Items).
    fn representation(&self, representation: &Entity, depth: usize) -> Body {
        let mut body = Body::default();
        for item in self.file.follow_all(representation, 3) {
            if let Some(solid) = self.item(&item, depth) {
                body.merge(solid);
            }
        }
        body
    }

    fn item(&self, item: &Entity, depth: usize) -> Option<Body> {
        if depth > MAX_DEPTH {
            self.file.report_cycle(item.id);
            return None;
        }
        match &*item.class {
            "MAPPEDITEM" => self.mapped_item(item, depth),
            "EXTRUDEDAREASOLID" | "EXTRUDEDAREASOLIDTAPERED" => self.extrusion(item),
            "REVOLVEDAREASOLID" => self.revolution(item),
            "SWEPTDISKSOLID" | "SWEPTDISKSOLIDPOLYGONAL" => self.tube(item),
            "BOOLEANRESULT" | "BOOLEANCLIPPINGRESULT" => self.boolean_result(item, depth),
            "CSGSOLID" => self.item(&self.file.follow(item, 0)?, depth + 1),
            "TRIANGULATEDFACESET" | "POLYGONALFACESET" => self.mesh(item),
            "FACETEDBREP"
            | "FACETEDBREPWITHVOIDS"
            | "ADVANCEDBREP"
            | "ADVANCEDBREPWITHVOIDS"
            | "SHELLBASEDSURFACEMODEL"
            | "FACEBASEDSURFACEMODEL" => Some(self.boundary_representation(item)),
            _ => None,
        }
    }

    /// Reads an IfcMappedItem(MappingSource, MappingTarget).
    fn mapped_item(&self, item: &Entity, depth: usize) -> Option<Body> {
        let source = item.reference(0)?;
        if !self.mapped_bodies.borrow().contains_key(&source) {
            // IfcRepresentationMap(MappingOrigin, MappedRepresentation)
            let map = self.file.get(source)?;
            let body = self.representation(&self.file.follow(&map, 1)?, depth + 1);
            let placed = body.transformed(frame_at(self.file, &map, 0)?);
            self.mapped_bodies.borrow_mut().insert(source, placed);
        }
        let target = frame_at(self.file, item, 1)?;
        Some(self.mapped_bodies.borrow().get(&source)?.transformed(target))
    }

    /// Reads an IfcBooleanResult(Operator, FirstOperand, SecondOperand). What is cut away is not taken into account.
    fn boolean_result(&self, result: &Entity, depth: usize) -> Option<Body> {
        let mut body = self.item(&self.file.follow(result, 1)?, depth + 1)?;
        if let Some(second) = self.file.follow(result, 2)
            && result.enumeration(0) == "UNION"
            && let Some(added) = self.item(&second, depth + 1)
        {
            body.merge(added);
        }
        Some(body)
    }

    /// Reads an IfcExtrudedAreaSolid(SweptArea, Position, ExtrudedDirection, Depth), and the EndSweptArea of a tapered
    /// solid.
    fn extrusion(&self, solid: &Entity) -> Option<Body> {
        let outline = self.curves.profile(&self.file.follow(solid, 0)?)?;
        let along = vector_at(self.file, solid, 2)?.try_normalize()? * solid.number(3)?;
        let end_outline = self.file.follow(solid, 4).and_then(|profile| self.curves.profile(&profile));

        let mut points = outline.clone();
        points.extend(end_outline.as_ref().unwrap_or(&outline).iter().map(|&point| point + along));

        let mut faces = Vec::new();
        if self.detail == BodyDetail::Faces {
            faces.push(outline.clone());
            for (index, &corner) in outline.iter().enumerate() {
                let next = outline[(index + 1) % outline.len()];
                faces.push(vec![corner, next, next + along, corner + along]);
            }
        }

        let body = Body::solid(points, faces, Some(SweptShape::Extrusion { outline, along }));
        Some(body.transformed(frame_at(self.file, solid, 1)?))
    }

    /// Reads an IfcRevolvedAreaSolid(SweptArea, Position, Axis, Angle), as its outline at both ends and halfway.
    fn revolution(&self, solid: &Entity) -> Option<Body> {
        let outline = self.curves.profile(&self.file.follow(solid, 0)?)?;
        let axis = frame_at(self.file, solid, 2)?;
        let angle = solid.number(3)? * self.curves.radians_per_unit;

        let mut points = Vec::new();
        for share in [0.0, 0.5, 1.0] {
            let turn = DQuat::from_axis_angle(axis.matrix3.z_axis, share * angle);
            points.extend(outline.iter().map(|&point| axis.translation + turn * (point - axis.translation)));
        }
        Some(Body::solid(points, Vec::new(), None).transformed(frame_at(self.file, solid, 1)?))
    }

    /// Reads an IfcSweptDiskSolid(Directrix, Radius), as its path and a circle at each end.
    fn tube(&self, solid: &Entity) -> Option<Body> {
        let mut path = self.curves.curve(&self.file.follow(solid, 0)?)?;
        let radius = solid.number(1)?;
        path.dedup();
        let &[first, second] = path.first_chunk()?;
        let &[last_but_one, last] = path.last_chunk()?;

        let mut points = path.clone();
        for (end, inward) in [(first, second - first), (last, last_but_one - last)] {
            let turn = DQuat::from_rotation_arc(DVec3::Z, inward.try_normalize()?);
            points.extend(circle(radius).into_iter().map(|point| end + turn * point));
        }
        Some(Body::solid(points, Vec::new(), Some(SweptShape::Tube { path })))
    }

    /// Reads an IfcTriangulatedFaceSet(Coordinates, Normals, Closed, CoordIndex, PnIndex) or an
    /// IfcPolygonalFaceSet(Coordinates, Closed, Faces, PnIndex).
    fn mesh(&self, mesh: &Entity) -> Option<Body> {
        let points = self.curves.point_list_at(mesh, 0)?;
        if self.detail == BodyDetail::Points {
            return Some(Body::solid(points, Vec::new(), None));
        }

        let is_triangulated = mesh.class == "TRIANGULATEDFACESET";
        let point_indices = mesh.list(if is_triangulated { 4 } else { 3 });
        let point_indices: Vec<usize> = point_indices.iter().filter_map(list_index).collect();
        let face = |corners: &[Token]| mesh_face(corners, &point_indices, &points);
        let faces = if is_triangulated {
            mesh.list(3).iter().take(MAX_POINTS).filter_map(|triangle| face(members(triangle))).collect()
        } else {
            self.file.follow_all(mesh, 2).take(MAX_POINTS).filter_map(|polygon| face(polygon.list(0))).collect()
        };
        Some(Body::solid(points, faces, None))
    }

    /// Collects every point that the solid refers to, through whatever records its faces are made of.
    fn boundary_representation(&self, solid: &Entity) -> Body {
        let mut pending: Vec<RecordId> = solid.all_references().collect();
        let mut seen = HashSet::new();
        let mut points = Vec::new();
        let mut faces = Vec::new();
        while points.len() < MAX_POINTS
            && let Some(id) = pending.pop()
        {
            if !seen.insert(id) {
                continue;
            }
            let Some(entity) = self.file.get(id) else { continue };
            match &*entity.class {
                "CARTESIANPOINT" => {
                    if let Some(point) = vector(&entity) {
                        points.push(point);
                    }
                }
                "CIRCLE" | "BSPLINECURVEWITHKNOTS" | "RATIONALBSPLINECURVEWITHKNOTS" => {
                    points.extend(self.curves.curve(&entity).unwrap_or_default());
                }
                // Only a face's bounds are followed, since its surface may reach far beyond them.
                "ADVANCEDFACE" | "FACESURFACE" => pending.extend(entity.references(0)),
                // The point that defines a line need not lie on the edge.
                "LINE" => {}
                "POLYLOOP" | "EDGELOOP" if self.detail == BodyDetail::Faces => {
                    if let Some(face) = self.loop_corners(&entity) {
                        faces.push(face);
                    }
                    pending.extend(entity.all_references());
                }
                _ => pending.extend(entity.all_references()),
            }
        }
        Body::solid(points, faces, None)
    }

    /// The corners of a loop of points or of edges, in order.
    fn loop_corners(&self, face_loop: &Entity) -> Option<Vec<DVec3>> {
        let mut corners = Vec::new();
        for member in self.file.follow_all(face_loop, 0) {
            corners.push(if member.class == "CARTESIANPOINT" { vector(&member)? } else { self.edge_start(&member)? });
        }
        Some(corners)
    }

    /// Reads an IfcOrientedEdge(*, *, EdgeElement, Orientation), whose element is an IfcEdge(EdgeStart, EdgeEnd).
    fn edge_start(&self, oriented_edge: &Entity) -> Option<DVec3> {
        let edge = self.file.follow(oriented_edge, 2)?;
        let vertex = self.file.follow(&edge, if oriented_edge.is_false(3) { 1 } else { 0 })?;
        vector_at(self.file, &vertex, 0)
    }
}

/// A face's corners are indices into `point_indices` if the mesh has that list, and otherwise into `points` itself.
fn mesh_face(corners: &[Token], point_indices: &[usize], points: &[DVec3]) -> Option<Vec<DVec3>> {
    let mut face = Vec::new();
    for corner in corners {
        let mut index = list_index(corner)?;
        if !point_indices.is_empty() {
            index = *point_indices.get(index)?;
        }
        face.push(*points.get(index)?);
    }
    Some(face)
}

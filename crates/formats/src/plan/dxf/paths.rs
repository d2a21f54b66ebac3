//! Turns a DXF's visible entities into paths, with each block in all the places where it is used.

use std::collections::HashMap;

use dxf::Block;
use dxf::entities::{Entity, EntityType, Insert};
use hayro::kurbo::{Affine, BezPath, Rect, Shape};

use super::contents::{DxfContents, LayerState};
use super::fonts::Typesetter;
use super::omissions::Omissions;
use super::outlines::{self, flat, object_axes};
use super::text::PlacedText;
use crate::plan::error::MAX_MILLION_LINES;
use crate::plan::{PlanDamage, PlanError};

/// Blocks that nest more deeply than this are taken to hold themselves.
const MAX_BLOCK_DEPTH: usize = 24;

pub struct InkedPath {
    pub path: BezPath,
    pub bounds: Rect,
    pub paint: PathPaint,
}

#[derive(Clone, Copy)]
pub enum PathPaint {
    /// The width is in the drawing's unit, and may be zero.
    Line {
        width: f64,
    },
    Filled,
}

/// Returns the paths with y downward, and what could not be drawn.
pub fn collect(contents: &DxfContents, typesetter: &Typesetter) -> Result<(Vec<InkedPath>, Omissions), PlanError> {
    let parsed_blocks = contents.parse_blocks();
    let blocks = parsed_blocks.drawings.iter().flat_map(|drawing| drawing.blocks());
    let mut collector = PathCollector {
        contents,
        typesetter,
        blocks: blocks.map(|block| (block.name.to_uppercase(), block)).collect(),
        paths: Vec::new(),
        omissions: Omissions::default(),
        work_done: 0,
    };
    collector.omissions.damaged = parsed_blocks.damaged_count;

    let model_space = EntityContext { transform: Affine::FLIP_Y, depth: 0, layer_zero: contents.layer_state("0") };
    for batch in contents.parse_entities() {
        collector.omissions.damaged += batch.damaged_count;
        for entity in batch.drawings.iter().flat_map(|drawing| drawing.entities()) {
            collector.add_entity(entity, model_space)?;
        }
    }
    Ok((collector.paths, collector.omissions))
}

/// Where an entity stands: in model space, or in one use of a block.
#[derive(Clone, Copy)]
struct EntityContext {
    transform: Affine,
    /// How many blocks lie round the entity.
    depth: usize,
    /// Within a block, layer 0 stands for the layer on which the block is used.
    layer_zero: LayerState,
}

struct PathCollector<'a> {
    contents: &'a DxfContents,
    typesetter: &'a Typesetter<'a>,
    /// By their names in capitals.
    blocks: HashMap<String, &'a Block>,
    paths: Vec<InkedPath>,
    omissions: Omissions,
    /// The number of entities, uses of blocks and pieces of paths so far.
    work_done: u64,
}

impl PathCollector<'_> {
    fn add_entity(&mut self, entity: &Entity, context: EntityContext) -> Result<(), PlanError> {
        self.count_work(1)?;
        let common = &entity.common;
        if !common.is_visible || common.is_in_paper_space {
            return Ok(());
        }

        let layer = if common.layer == "0" { context.layer_zero } else { self.contents.layer_state(&common.layer) };
        let context = EntityContext { layer_zero: layer, ..context };
        match &entity.specific {
            EntityType::Insert(insert) if layer != LayerState::Frozen => self.add_insert(insert, context),
            _ if layer != LayerState::Shown => Ok(()),
            EntityType::Text(text) => self.add_text(&PlacedText::single_line(text, self.typesetter), context),
            EntityType::MText(text) => self.add_text(&PlacedText::paragraph(text, self.typesetter), context),
            EntityType::RotatedDimension(dimension) => self.add_block(&dimension.dimension_base.block_name, context),
            // `simplify` has put this in the place of an entity that cannot be drawn.
            EntityType::Shape(placeholder) => {
                self.omissions.add(&placeholder.name);
                Ok(())
            }
            _ => self.add_outline(entity, context),
        }
    }

    /// An insert may use its block in a grid of rows and columns.
    fn add_insert(&mut self, insert: &Insert, context: EntityContext) -> Result<(), PlanError> {
        let placement = object_axes(&insert.extrusion_direction, insert.location.z)
            * Affine::translate(flat(&insert.location).to_vec2())
            * Affine::rotate(insert.rotation.to_radians());
        let scale = Affine::scale_non_uniform(insert.x_scale_factor, insert.y_scale_factor);
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                let offset = (f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing);
                let transform = context.transform * placement * Affine::translate(offset) * scale;
                self.add_block(&insert.name, EntityContext { transform, ..context })?;
            }
        }
        Ok(())
    }

    fn add_block(&mut self, name: &str, context: EntityContext) -> Result<(), PlanError> {
        if context.depth >= MAX_BLOCK_DEPTH {
            return Err(PlanDamage::RecursiveBlock(name.to_owned()).into());
        }
        self.count_work(1)?;
        let Some(&block) = self.blocks.get(&name.to_uppercase()) else {
            self.omissions.add("blocks that the file lacks");
            return Ok(());
        };
        if block.is_xref() && block.entities.is_empty() {
            self.omissions.add("external references");
        }

        let transform = context.transform * Affine::translate(-flat(&block.base_point).to_vec2());
        for entity in &block.entities {
            self.add_entity(entity, EntityContext { transform, depth: context.depth + 1, ..context })?;
        }
        Ok(())
    }

    fn add_outline(&mut self, entity: &Entity, context: EntityContext) -> Result<(), PlanError> {
        let Some(outline) = outlines::outline(&entity.specific, entity.common.elevation) else {
            if matches!(entity.specific, EntityType::Polyline(_)) {
                self.omissions.add("meshes");
            }
            return Ok(());
        };
        let path = context.transform * outline;
        self.count_work(path.elements().len())?;

        let paint = if matches!(entity.specific, EntityType::Trace(_)) {
            PathPaint::Filled
        } else {
            let scale = context.transform.determinant().abs().sqrt();
            PathPaint::Line { width: outlines::line_width(&entity.specific) * scale }
        };
        if is_drawable(&path) {
            self.paths.push(InkedPath { bounds: path.bounding_box(), path, paint });
        }
        Ok(())
    }

    fn add_text(&mut self, text: &PlacedText, context: EntityContext) -> Result<(), PlanError> {
        let outline = self.typesetter.outline(&text.text, text.anchor);
        self.count_work(outline.path.elements().len())?;
        self.omissions.missing_characters += outline.missing_count;

        let transform = context.transform * text.transform;
        let portable_path = transform * outline.portable_path;
        if is_drawable(&portable_path) {
            let bounds = portable_path.bounding_box();
            self.paths.push(InkedPath { path: transform * outline.path, bounds, paint: PathPaint::Filled });
        }
        Ok(())
    }

    fn count_work(&mut self, amount: usize) -> Result<(), PlanError> {
        self.work_done += amount as u64;
        if self.work_done > MAX_MILLION_LINES * 1_000_000 { Err(PlanError::TooManyLines) } else { Ok(()) }
    }
}

fn is_drawable(path: &BezPath) -> bool {
    path.is_finite() && !path.is_empty()
}

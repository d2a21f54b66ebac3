//! A DXF's model space: its lines and its text, with its blocks in their places.

use std::collections::{HashMap, HashSet};

use dxf::entities::{Entity, EntityType, Insert, MText};
use dxf::enums::{HorizontalTextJustification as Across, Units, VerticalTextJustification as Down};
use dxf::{Block, Drawing};
use hayro::kurbo::{Affine, BezPath, Rect, Shape, Stroke};
use hayro::vello_cpu::color::palette::css::BLACK;
use ttf_parser::Face;

use super::lettering;
use super::outlines::{self, flat, own_axes};
use super::sheet::{Page, PlanError, SheetUnit, Sight, Tile};
use crate::network::Point;
use crate::units::Length;

/// Of lines, curves and uses of blocks, once the blocks are in their places.
const MOST_MILLION_PIECES: u64 = 5;
const DEEPEST_BLOCK: usize = 24;

#[derive(Clone, Copy)]
enum Paint {
    Line,
    Letters,
}

struct Mark {
    path: BezPath,
    bounds: Rect,
    paint: Paint,
}

pub struct Lines {
    pub page: Page,
    marks: Vec<Mark>,
}

struct Reader<'a> {
    blocks: HashMap<String, &'a Block>,
    hidden_layers: HashSet<String>,
    face: Face<'a>,
    marks: Vec<Mark>,
    pieces: u64,
}

fn unit_length(units: Units) -> Option<Length> {
    Some(Length(match units {
        Units::Millimeters => 0.001,
        Units::Centimeters => 0.01,
        Units::Decimeters => 0.1,
        Units::Meters => 1.0,
        Units::Inches | Units::USSurveyInch => 0.0254,
        Units::Feet | Units::USSurveyFeet => 0.3048,
        _ => return None,
    }))
}

/// TEXT and ATTRIB have these fields in common, and no trait.
macro_rules! single_line {
    ($reader:expr, $text:expr, $placing:expr) => {{
        let text = $text;
        let (across, down) = match (text.horizontal_text_justification, text.vertical_text_justification) {
            (Across::Middle, _) => (0.5, 0.5),
            (across, down) => (
                if across == Across::Center { 0.5 } else { f64::from(across == Across::Right) },
                if down == Down::Middle { 0.5 } else { f64::from(down != Down::Top) },
            ),
        };
        let at = flat(if (across, down) == (0.0, 1.0) { &text.location } else { &text.second_alignment_point });
        let size = Affine::scale_non_uniform(text.text_height * text.relative_x_scale_factor, text.text_height);
        let own = own_axes(&text.normal)
            * Affine::translate(at.to_vec2())
            * Affine::rotate(text.rotation.to_radians())
            * size;
        $reader.letters(&text.value, (across, down), $placing * own)
    }};
}

impl Reader<'_> {
    fn count(&mut self, pieces: usize) -> Result<(), PlanError> {
        self.pieces += pieces as u64;
        match self.pieces > MOST_MILLION_PIECES * 1_000_000 {
            true => Err(PlanError::TooMany(MOST_MILLION_PIECES, "lines")),
            false => Ok(()),
        }
    }

    fn mark(&mut self, path: BezPath, paint: Paint) -> Result<(), PlanError> {
        self.count(path.elements().len())?;
        if path.is_finite() && !path.is_empty() {
            self.marks.push(Mark { bounds: path.bounding_box(), path, paint });
        }
        Ok(())
    }

    fn letters(&mut self, coded: &str, alignment: (f64, f64), placing: Affine) -> Result<(), PlanError> {
        self.mark(placing * lettering::outline(&self.face, &lettering::plain(coded), alignment), Paint::Letters)
    }

    fn paragraph(&mut self, text: &MText, placing: Affine) -> Result<(), PlanError> {
        let (corner, axis) = (text.attachment_point as u8 - 1, &text.x_axis_direction);
        let turn = if axis.y == 0.0 && axis.x >= 0.0 { text.rotation_angle.to_radians() } else { axis.y.atan2(axis.x) };
        let own = Affine::translate(flat(&text.insertion_point).to_vec2())
            * Affine::rotate(turn)
            * Affine::scale(text.initial_text_height);
        let alignment = (f64::from(corner % 3) / 2.0, f64::from(corner / 3) / 2.0);
        self.letters(&(text.extended_text.concat() + &text.text), alignment, placing * own)
    }

    fn block(&mut self, name: &str, placing: Affine, depth: usize) -> Result<(), PlanError> {
        if depth >= DEEPEST_BLOCK {
            return Err(PlanError::Damaged(format!("the block \"{name}\" holds itself")));
        }
        self.count(1)?;
        let Some(&block) = self.blocks.get(&name.to_uppercase()) else { return Ok(()) };
        let placing = placing * Affine::translate(-flat(&block.base_point).to_vec2());
        block.entities.iter().try_for_each(|entity| self.entity(entity, placing, depth + 1))
    }

    fn insert(&mut self, insert: &Insert, placing: Affine, depth: usize) -> Result<(), PlanError> {
        const INVISIBLE: i32 = 1;
        let own = own_axes(&insert.extrusion_direction)
            * Affine::translate(flat(&insert.location).to_vec2())
            * Affine::rotate(insert.rotation.to_radians());
        let size = Affine::scale_non_uniform(insert.x_scale_factor, insert.y_scale_factor);
        for (row, column) in
            (0..insert.row_count.max(1)).flat_map(|row| (0..insert.column_count.max(1)).map(move |it| (row, it)))
        {
            let cell =
                Affine::translate((f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing));
            self.block(&insert.name, placing * own * cell * size, depth)?;
        }
        insert.attributes().filter(|it| it.flags & INVISIBLE == 0).try_for_each(|it| single_line!(self, it, placing))
    }

    fn entity(&mut self, entity: &Entity, placing: Affine, depth: usize) -> Result<(), PlanError> {
        let common = &entity.common;
        self.count(1)?;
        // In a block, layer 0 stands for the layer of the block's use.
        let is_hidden =
            self.hidden_layers.contains(&common.layer.to_uppercase()) && !(depth > 0 && common.layer == "0");
        if !common.is_visible || common.is_in_paper_space || is_hidden {
            return Ok(());
        }
        match &entity.specific {
            EntityType::Insert(insert) => self.insert(insert, placing, depth),
            EntityType::Text(text) => single_line!(self, text, placing),
            EntityType::MText(text) => self.paragraph(text, placing),
            EntityType::RotatedDimension(it) => self.block(&it.dimension_base.block_name, placing, depth),
            other => outlines::of(other).map_or(Ok(()), |path| self.mark(placing * path, Paint::Line)),
        }
    }
}

impl Lines {
    pub fn of(bytes: &[u8], font: &[u8]) -> Result<Self, PlanError> {
        let damaged = |error: &dyn std::error::Error| PlanError::Damaged(error.to_string());
        let drawing = Drawing::load(&mut &bytes[..]).map_err(|error| damaged(&error))?;
        let is_off = |layer: &&dxf::tables::Layer| !layer.is_layer_on || layer.color.is_turned_off();
        let mut reader = Reader {
            blocks: drawing.blocks().map(|block| (block.name.to_uppercase(), block)).collect(),
            hidden_layers: drawing.layers().filter(is_off).map(|layer| layer.name.to_uppercase()).collect(),
            face: Face::parse(font, 0).map_err(|error| damaged(&error))?,
            marks: Vec::new(),
            pieces: 0,
        };
        drawing.entities().try_for_each(|entity| reader.entity(entity, Affine::FLIP_Y, 0))?;
        let all = reader.marks.iter().map(|mark| mark.bounds).reduce(|all, one| all.union(one));
        let all = all.filter(|all| all.is_finite() && all.width().max(all.height()) > 0.0).ok_or(PlanError::Blank)?;
        // A margin, so that the outermost walls show whole.
        let margin = 0.01 * all.width().max(all.height());
        let all = all.inflate(margin, margin);
        let unit = SheetUnit::Drawing(unit_length(drawing.header.default_drawing_units));
        let page = Page { size: Point::new(all.width(), all.height()), unit, origin: Point::new(all.x0, all.y0) };
        Ok(Self { page, marks: reader.marks })
    }

    pub fn tile(&self, sight: Sight) -> Tile {
        let (origin, pixel) = (self.page.origin, sight.fineness().recip());
        let [min, max] = [sight.region.min, sight.region.max].map(|corner| corner + origin);
        let seen = Rect::new(min.x, min.y, max.x, max.y).inflate(pixel, pixel);
        sight.painted(|context, to_pixels| {
            let to_pixels = to_pixels * Affine::translate((-origin.x, -origin.y));
            context.set_paint(BLACK);
            context.set_stroke(Stroke::new(1.2));
            for mark in self.marks.iter().filter(|mark| mark.bounds.overlaps(seen)) {
                match mark.paint {
                    Paint::Line => context.stroke_path(&(to_pixels * &mark.path)),
                    Paint::Letters => context.fill_path(&(to_pixels * &mark.path)),
                }
            }
        })
    }
}

//! A DXF's model space: its lines and its text, with its blocks in their places.

use std::collections::HashMap;

use airsplit_model::network::Point;
use airsplit_model::units::Length;
use dxf::Block;
use dxf::entities::{Entity, EntityType, Insert, MText, Text};
use dxf::enums::{HorizontalTextJustification as Across, VerticalTextJustification as Down};
use hayro::kurbo::{Affine, BezPath, Cap, Join, Rect, Shape, Stroke};
use hayro::vello_cpu::color::palette::css::BLACK;
use ttf_parser::Face;

use super::lettering::{Lettered, Letters};
use super::omissions::Omissions;
use super::outlines::{flat, own_axes};
use super::records::{Hiding, Records};
use super::sheet::{Page, PlanError, SheetUnit, Sight, Tile};
use super::{extent, lettering, outlines};

/// Of lines, curves and uses of blocks, once the blocks are in their places.
const MOST_MILLION_PIECES: u64 = 5;
const DEEPEST_BLOCK: usize = 24;

#[derive(Clone, Copy)]
enum Paint {
    /// In the sheet's unit. It is never drawn thinner than a pixel.
    Line {
        width: f64,
    },
    Filled,
}

struct Mark {
    path: BezPath,
    bounds: Rect,
    paint: Paint,
}

impl Mark {
    /// How much it says of where the building is. A text or a long curve says no more than a few walls.
    fn weight(&self) -> f64 {
        match self.paint {
            Paint::Line { .. } => self.path.elements().len().min(8) as f64,
            Paint::Filled => 1.0,
        }
    }
}

pub struct Lines {
    pub page: Page,
    pub omitted: Option<String>,
    marks: Vec<Mark>,
}

/// Where an entity stands: in model space, or in a use of a block.
#[derive(Clone, Copy)]
struct Within {
    placing: Affine,
    depth: usize,
    /// Of layer 0, which in a block stands for the layer of the block's use.
    hiding: Option<Hiding>,
}

struct Reader<'a> {
    blocks: HashMap<String, &'a Block>,
    hidden_layers: &'a HashMap<String, Hiding>,
    letters: Letters<'a>,
    omissions: Omissions,
    marks: Vec<Mark>,
    pieces: u64,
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

    fn text(&mut self, text: &str, alignment: (f64, f64), placing: Affine) -> Result<(), PlanError> {
        let Lettered { path, plain_path, lacking } = self.letters.outline(text, alignment);
        let (path, plain_path) = (placing * path, placing * plain_path);
        self.count(path.elements().len())?;
        self.omissions.lacking_characters += lacking;
        if plain_path.is_finite() && !plain_path.is_empty() {
            self.marks.push(Mark { bounds: plain_path.bounding_box(), path, paint: Paint::Filled });
        }
        Ok(())
    }

    fn single_line(&mut self, text: &Text, placing: Affine) -> Result<(), PlanError> {
        const BACKWARD: i32 = 2;
        const UPSIDE_DOWN: i32 = 4;
        let (plain, justification) = (lettering::with_signs(&text.value), text.horizontal_text_justification);
        let (start, end) = (flat(&text.location), flat(&text.second_alignment_point));
        let (mut width, mut height) = (text.text_height * text.relative_x_scale_factor, text.text_height);
        let mut turn = text.rotation.to_radians();
        let alignment = match (justification, text.vertical_text_justification) {
            // These two fill the way between their points.
            (Across::Aligned | Across::Fit, _) => {
                let stretch = start.distance(end) / (width * self.letters.width(&plain));
                if stretch.is_normal() {
                    (width, turn) = (width * stretch, (end - start).atan2());
                    height *= if justification == Across::Aligned { stretch } else { 1.0 };
                }
                (0.0, 1.0)
            }
            (Across::Middle, _) => (0.5, 0.5),
            (across, down) => (
                if across == Across::Center { 0.5 } else { f64::from(across == Across::Right) },
                if down == Down::Middle { 0.5 } else { f64::from(down != Down::Top) },
            ),
        };
        let sign = |flag: i32| if text.text_generation_flags & flag == 0 { 1.0 } else { -1.0 };
        let own = own_axes(&text.normal, text.location.z)
            * Affine::translate(if alignment == (0.0, 1.0) { start } else { end }.to_vec2())
            * Affine::rotate(turn)
            * Affine::scale_non_uniform(width * sign(BACKWARD), height * sign(UPSIDE_DOWN));
        self.text(&plain, alignment, placing * own)
    }

    fn paragraph(&mut self, text: &MText, placing: Affine) -> Result<(), PlanError> {
        let (corner, axis) = (text.attachment_point as u8 - 1, &text.x_axis_direction);
        let turn = if axis.y == 0.0 && axis.x >= 0.0 { text.rotation_angle.to_radians() } else { axis.y.atan2(axis.x) };
        let own = Affine::translate(flat(&text.insertion_point).to_vec2())
            * Affine::rotate(turn)
            * Affine::scale(text.initial_text_height);
        let alignment = (f64::from(corner % 3) / 2.0, f64::from(corner / 3) / 2.0);
        let plain = lettering::plain(&(text.extended_text.concat() + &text.text));
        let wrapped = self.letters.wrapped(&plain, text.reference_rectangle_width / text.initial_text_height);
        self.text(&wrapped, alignment, placing * own)
    }

    fn block(&mut self, name: &str, within: Within) -> Result<(), PlanError> {
        if within.depth >= DEEPEST_BLOCK {
            return Err(PlanError::Damaged(format!("the block \"{name}\" holds itself")));
        }
        self.count(1)?;
        let Some(&block) = self.blocks.get(&name.to_uppercase()) else {
            self.omissions.add("blocks that the file lacks");
            return Ok(());
        };
        if block.is_xref() && block.entities.is_empty() {
            self.omissions.add("external references");
        }
        let placing = within.placing * Affine::translate(-flat(&block.base_point).to_vec2());
        block
            .entities
            .iter()
            .try_for_each(|entity| self.entity(entity, Within { placing, depth: within.depth + 1, ..within }))
    }

    fn insert(&mut self, insert: &Insert, within: Within) -> Result<(), PlanError> {
        let own = own_axes(&insert.extrusion_direction, insert.location.z)
            * Affine::translate(flat(&insert.location).to_vec2())
            * Affine::rotate(insert.rotation.to_radians());
        let size = Affine::scale_non_uniform(insert.x_scale_factor, insert.y_scale_factor);
        for (row, column) in
            (0..insert.row_count.max(1)).flat_map(|row| (0..insert.column_count.max(1)).map(move |it| (row, it)))
        {
            let cell =
                Affine::translate((f64::from(column) * insert.column_spacing, f64::from(row) * insert.row_spacing));
            self.block(&insert.name, Within { placing: within.placing * own * cell * size, ..within })?;
        }
        Ok(())
    }

    fn entity(&mut self, entity: &Entity, within: Within) -> Result<(), PlanError> {
        let (common, placing) = (&entity.common, within.placing);
        self.count(1)?;
        let hiding = if common.layer == "0" {
            within.hiding
        } else {
            self.hidden_layers.get(&common.layer.to_uppercase()).copied()
        };
        match &entity.specific {
            _ if !common.is_visible || common.is_in_paper_space => Ok(()),
            EntityType::Insert(insert) if hiding != Some(Hiding::Frozen) => {
                self.insert(insert, Within { hiding, ..within })
            }
            _ if hiding.is_some() => Ok(()),
            EntityType::Text(text) => self.single_line(text, placing),
            EntityType::MText(text) => self.paragraph(text, placing),
            EntityType::RotatedDimension(it) => self.block(&it.dimension_base.block_name, Within { hiding, ..within }),
            other => {
                let width = outlines::width(other) * placing.determinant().abs().sqrt();
                match (outlines::of(other, common.elevation), other) {
                    (Some(path), EntityType::Trace(_)) => self.mark(placing * path, Paint::Filled)?,
                    (Some(path), _) => self.mark(placing * path, Paint::Line { width })?,
                    (None, EntityType::Shape(omitted)) => self.omissions.add(&omitted.name),
                    (None, EntityType::Polyline(_)) => self.omissions.add("meshes"),
                    (None, _) => {}
                }
                Ok(())
            }
        }
    }
}

impl Lines {
    pub fn of(bytes: &[u8], font: &[u8]) -> Result<Self, PlanError> {
        let records = Records::of(bytes)?;
        let blocks = records.blocks();
        let face = Face::parse(font, 0).map_err(|error| PlanError::Damaged(error.to_string()))?;
        let all_blocks = blocks.drawings.iter().flat_map(|drawing| drawing.blocks());
        let mut reader = Reader {
            blocks: all_blocks.map(|block| (block.name.to_uppercase(), block)).collect(),
            hidden_layers: &records.hidden_layers,
            letters: Letters::new(face, &records.characters),
            omissions: Omissions::default(),
            marks: Vec::new(),
            pieces: 0,
        };
        reader.omissions.damaged = blocks.damaged;
        let model_space = Within { placing: Affine::FLIP_Y, depth: 0, hiding: records.hidden_layers.get("0").copied() };
        for piece in records.pieces() {
            reader.omissions.damaged += piece.damaged;
            for entity in piece.drawings.iter().flat_map(|drawing| drawing.entities()) {
                reader.entity(entity, model_space)?;
            }
        }
        let weighted = reader.marks.iter().map(|mark| (mark.bounds, mark.weight())).collect();
        // With the smallest unit, the least is taken for a stray.
        let building = extent::of_building(weighted, records.unit.unwrap_or(Length(0.001)));
        let (all, strays) = building
            .filter(|(all, _)| all.is_finite() && all.width().max(all.height()) > 0.0)
            .ok_or(PlanError::Blank)?;
        reader.omissions.strays = strays;
        // A margin, so that the outermost walls show whole.
        let margin = 0.01 * all.width().max(all.height());
        let all = all.inflate(margin, margin);
        let unit = SheetUnit::Drawing(records.unit);
        let page = Page { size: Point::new(all.width(), all.height()), unit, origin: Point::new(all.x0, all.y0) };
        Ok(Self { page, omitted: reader.omissions.sentence(), marks: reader.marks })
    }

    pub fn tile(&self, sight: Sight) -> Tile {
        let (origin, pixel) = (self.page.origin, sight.fineness().recip());
        let [min, max] = [sight.region.min, sight.region.max].map(|corner| corner + origin);
        let seen = Rect::new(min.x, min.y, max.x, max.y).inflate(pixel, pixel);
        sight.painted(|context, to_pixels| {
            let to_pixels = to_pixels * Affine::translate((-origin.x, -origin.y));
            context.set_paint(BLACK);
            for mark in self.marks.iter().filter(|mark| mark.bounds.overlaps(seen)) {
                match mark.paint {
                    Paint::Line { width } => {
                        context.set_stroke(
                            Stroke::new((width / pixel).clamp(1.2, 1e4)).with_caps(Cap::Butt).with_join(Join::Miter),
                        );
                        context.stroke_path(&(to_pixels * &mark.path));
                    }
                    Paint::Filled => context.fill_path(&(to_pixels * &mark.path)),
                }
            }
        })
    }
}

//! Chooses a usual scale for a drawing, and cuts the drawing into as many sheets ("tiles") as that scale needs.
//!
//! A scale is given by its denominator: 50 stands for 1:50.

use std::collections::BTreeMap;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId};
use airsplit_model::units::UnitSystem;

use super::flow::space_for_figure;
use crate::PaperSize;
use crate::drawings::{LABEL_MARGIN, LabelCounts, LabelledFigure, LevelDrawing, Viewport};

/// The height under a tile that names its scale and its neighbours, in points.
pub const CAPTION_HEIGHT: f64 = 26.0;
/// At full scale.
const POINTS_PER_METRE: f64 = 72.0 / 0.0254;
/// A drawing that would need more tiles gets a smaller scale, and loses labels.
const MAX_TILES: usize = 200;
/// The same limit for the whole grid, including the places that have no duct.
const MAX_GRID_PLACES: f64 = 1e5;
/// A4 is tried only for a drawing that fits one sheet at this scale.
const SMALLEST_SCALE_ON_A4: f64 = 200.0;

/// The scales to choose from, from the largest to the smallest.
struct ScaleSeries {
    denominators: &'static [f64],
    /// Which of them to start from for a drawing that fits one sheet at none: the smallest that is easy to read.
    readable_index: usize,
}

const METRIC_SCALES: ScaleSeries = ScaleSeries { denominators: &[20.0, 50.0, 100.0, 200.0], readable_index: 2 };
/// These are ½, ¼, ⅛ and 1/16 of an inch to the foot.
const US_SCALES: ScaleSeries = ScaleSeries { denominators: &[24.0, 48.0, 96.0, 192.0], readable_index: 2 };
/// A schematic states no scale, so it can take finer steps.
const SCHEMATIC_SCALES: ScaleSeries =
    ScaleSeries { denominators: &[45.0, 50.0, 60.0, 72.0, 85.0, 100.0, 130.0], readable_index: 5 };

/// A tile's place in the grid. Places sort row by row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct GridPlace {
    pub row: usize,
    pub column: usize,
}

pub struct DrawingTile {
    pub place: GridPlace,
    pub viewport: Viewport,
    pub drawn: LabelledFigure,
}

pub struct Tiling {
    pub paper: PaperSize,
    pub scale_denominator: f64,
    /// Sorted by place. Neighbours overlap by twice the margin for labels, and a place with no duct has no tile.
    pub tiles: Vec<DrawingTile>,
}

impl Tiling {
    /// Without a chosen paper, a drawing gets A4 if one sheet of A4 holds it well, and otherwise A3.
    pub fn choose(drawing: &LevelDrawing<'_>, chosen_paper: Option<PaperSize>) -> Option<Self> {
        if let Some(paper) = chosen_paper {
            return Self::choose_scale(drawing, paper);
        }
        if fits_one_sheet(drawing, PaperSize::A4, SMALLEST_SCALE_ON_A4)
            && let Some(on_a4) = Self::choose_scale(drawing, PaperSize::A4)
            && on_a4.tiles.len() == 1
        {
            return Some(on_a4);
        }
        Self::choose_scale(drawing, PaperSize::A3)
    }

    /// Starts from the largest scale that fits one sheet, and goes to larger scales until the labels have room.
    fn choose_scale(drawing: &LevelDrawing<'_>, paper: PaperSize) -> Option<Self> {
        let ScaleSeries { denominators, readable_index } = match drawing.subject.units {
            _ if !drawing.is_plan() => SCHEMATIC_SCALES,
            UnitSystem::Us => US_SCALES,
            UnitSystem::Si | UnitSystem::SiLitres => METRIC_SCALES,
        };
        let fitting_index = denominators.iter().position(|&denominator| fits_one_sheet(drawing, paper, denominator));
        let start = fitting_index.unwrap_or(readable_index);
        // The largest scale of all is only for a drawing that fits one sheet at that scale.
        let candidates = &denominators[start.min(1)..=start];

        let mut best = None;
        for &denominator in candidates.iter().rev() {
            let Some(tiling) = Self::at_scale(drawing, paper, denominator) else {
                break;
            };
            if !tiling.is_crowded() {
                return Some(tiling);
            }
            best = Some(tiling);
        }
        best.or_else(|| Self::at_any_small_scale(drawing, paper))
    }

    /// For a drawing that needs too many tiles at the usual scales: 1:200, 1:500, 1:1000, 1:2000 and so on.
    fn at_any_small_scale(drawing: &LevelDrawing<'_>, paper: PaperSize) -> Option<Self> {
        for power in 0..8 {
            for denominator in [200.0, 500.0, 1000.0] {
                if let Some(tiling) = Self::at_scale(drawing, paper, denominator * 10f64.powi(power)) {
                    return Some(tiling);
                }
            }
        }
        None
    }

    /// None if the drawing needs too many tiles at this scale.
    fn at_scale(drawing: &LevelDrawing<'_>, paper: PaperSize, scale_denominator: f64) -> Option<Self> {
        let grid = TileGrid::new(drawing, paper, POINTS_PER_METRE / scale_denominator)?;
        let mut tiles = Vec::new();
        for (place, sections) in grid.sections_by_place(drawing)? {
            let viewport = grid.viewport(place);
            tiles.push(DrawingTile { place, viewport, drawn: drawing.draw_part(viewport, &sections) });
        }
        Some(Self { paper, scale_denominator, tiles })
    }

    fn is_crowded(&self) -> bool {
        let mut total = LabelCounts::default();
        for tile in &self.tiles {
            total.whole += tile.drawn.labels.whole;
            total.cut += tile.drawn.labels.cut;
        }
        total.is_crowded()
    }
}

/// The size of the paper, turned the way that the drawing lies.
pub fn page_size(drawing: &LevelDrawing<'_>, paper: PaperSize) -> Point {
    let landscape = paper.landscape_size();
    let extent = drawing.bounds.size();
    if extent.y > extent.x { Point::new(landscape.y, landscape.x) } else { landscape }
}

fn max_tile_size(drawing: &LevelDrawing<'_>, paper: PaperSize) -> Point {
    space_for_figure(page_size(drawing, paper)) - Point::new(0.0, CAPTION_HEIGHT)
}

fn fits_one_sheet(drawing: &LevelDrawing<'_>, paper: PaperSize, scale_denominator: f64) -> bool {
    POINTS_PER_METRE / scale_denominator <= drawing.scale_to_fit(max_tile_size(drawing, paper))
}

/// A grid of tiles that is centred on a drawing.
struct TileGrid {
    /// The size of a tile on paper.
    tile_size: Point,
    /// Points per metre.
    scale: f64,
    /// The grid's top left corner, and the distance from one tile to the next, in metres.
    corner: Point,
    pitch: Point,
    column_count: usize,
    row_count: usize,
}

impl TileGrid {
    /// None if the grid would have too many places.
    fn new(drawing: &LevelDrawing<'_>, paper: PaperSize, scale: f64) -> Option<Self> {
        let extent = drawing.bounds.size();
        let mut tile_size = max_tile_size(drawing, paper);
        if !drawing.is_plan() {
            // A long schematic is cut into low strips, so that several strips share a page.
            tile_size.y = tile_size.y.min(extent.y * scale + 2.0 * LABEL_MARGIN.y + 1.0);
        }

        let pitch = (tile_size - LABEL_MARGIN * 2.0) * scale.recip();
        let columns = (extent.x / pitch.x).ceil().max(1.0);
        let rows = (extent.y / pitch.y).ceil().max(1.0);
        if columns * rows > MAX_GRID_PLACES {
            return None;
        }

        let corner = drawing.bounds.centre() - Point::new(columns * pitch.x, rows * pitch.y) * 0.5;
        Some(Self { tile_size, scale, corner, pitch, column_count: columns as usize, row_count: rows as usize })
    }

    /// The sections that each tile shows. None if there are too many tiles.
    fn sections_by_place(&self, drawing: &LevelDrawing<'_>) -> Option<BTreeMap<GridPlace, Vec<SectionId>>> {
        // A place gets a tile if a duct lies in it.
        let mut tiles = BTreeMap::new();
        for &id in &drawing.sections {
            for place in self.places_under(drawing.layout.get(id).bounds()) {
                tiles.insert(place, Vec::new());
                if tiles.len() > MAX_TILES {
                    return None;
                }
            }
        }

        // A tile also shows the ducts that reach only into its margin.
        let margin = LABEL_MARGIN * self.scale.recip();
        for &id in &drawing.sections {
            let Bounds { min, max } = drawing.layout.get(id).bounds();
            for place in self.places_under(Bounds { min: min - margin, max: max + margin }) {
                if let Some(sections) = tiles.get_mut(&place) {
                    sections.push(id);
                }
            }
        }
        Some(tiles)
    }

    fn places_under(&self, bounds: Bounds) -> impl Iterator<Item = GridPlace> + use<> {
        // A position before the grid's corner is negative, which the cast turns into 0.
        let place_of = |point: Point| GridPlace {
            row: ((point.y - self.corner.y) / self.pitch.y) as usize,
            column: ((point.x - self.corner.x) / self.pitch.x) as usize,
        };
        let first = place_of(bounds.min);
        let last = place_of(bounds.max);
        let rows = first.row..=last.row.min(self.row_count - 1);
        let columns = first.column..=last.column.min(self.column_count - 1);
        rows.flat_map(move |row| columns.clone().map(move |column| GridPlace { row, column }))
    }

    fn viewport(&self, place: GridPlace) -> Viewport {
        let offset = Point::new((place.column as f64 + 0.5) * self.pitch.x, (place.row as f64 + 0.5) * self.pitch.y);
        Viewport { size: self.tile_size, scale: self.scale, centre: self.corner + offset }
    }
}

//! A drawing at a usual scale, cut into as many sheets as that needs.

use std::collections::BTreeMap;

use airsplit_engine::solver::Solved;
use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Point, SectionId};
use airsplit_model::units::Units;

use super::choice::Paper;
use super::pages::room_on;
use super::schematic::{Drawn, MARGIN, Sheet, View};

const POINTS_PER_METRE: f64 = 72.0 / 0.0254;
/// The n of 1:n. The US ones are ½, ¼, ⅛ and 1/16 of an inch to the foot.
const METRIC_SCALES: [f64; 4] = [20.0, 50.0, 100.0, 200.0];
const US_SCALES: [f64; 4] = [24.0, 48.0, 96.0, 192.0];
/// A schematic has no scale to state, so it takes finer steps.
const SCHEMATIC_SCALES: [f64; 7] = [45.0, 50.0, 60.0, 72.0, 85.0, 100.0, 130.0];
/// A larger drawing gets a smaller scale, and loses labels.
const MOST_TILES: usize = 200;
const MOST_CELLS: f64 = 1e5;
/// A larger scale is taken if more than this share of the labels finds no room, and they are more than a few.
const CROWDED: f64 = 0.05;
const FEW_LABELS: usize = 2;
/// In points, under a drawing: for its scale and its neighbours.
pub const CAPTION: f64 = 26.0;

pub struct Tile {
    /// Its row and its column.
    pub place: (usize, usize),
    pub view: View,
    pub drawn: Drawn,
}

pub struct Tiling {
    pub paper: Paper,
    /// The n of 1:n.
    pub ratio: f64,
    /// Row by row. Neighbours overlap by twice the margin, and those with no duct are left out.
    pub tiles: Vec<Tile>,
}

pub fn is_crowded([whole, cut]: [usize; 2]) -> bool {
    cut > FEW_LABELS && cut as f64 > CROWDED * (whole + cut) as f64
}

/// The paper, turned the way that the drawing lies.
pub fn page_for(sheet: &Sheet<'_>, paper: Paper) -> Point {
    let (wide, extent) = (paper.size(), sheet.bounds.size());
    if extent.y > extent.x { Point::new(wide.y, wide.x) } else { wide }
}

fn frame(sheet: &Sheet<'_>, paper: Paper) -> Point {
    room_on(page_for(sheet, paper)) - Point::new(0.0, CAPTION)
}

/// None if it takes too many.
fn cut(sheet: &Sheet<'_>, solved: &Solved, units: Units, paper: Paper, ratio: f64) -> Option<Tiling> {
    let (scale, extent) = (POINTS_PER_METRE / ratio, sheet.bounds.size());
    let mut size = frame(sheet, paper);
    // Several strips of a long schematic share a sheet.
    if !sheet.system.network.is_on_plan() {
        size.y = size.y.min(extent.y * scale + 2.0 * MARGIN.y + 1.0);
    }
    let (pitch, margin) = ((size - MARGIN * 2.0) * scale.recip(), MARGIN * scale.recip());
    let counts = Point::new((extent.x / pitch.x).ceil().max(1.0), (extent.y / pitch.y).ceil().max(1.0));
    if counts.x * counts.y > MOST_CELLS {
        return None;
    }
    let corner = sheet.bounds.centre() - Point::new(counts.x * pitch.x, counts.y * pitch.y) * 0.5;
    let cells = |Bounds { min, max }: Bounds| {
        let span = |from: f64, to: f64, pitch: f64, count: f64| {
            (from / pitch) as usize..=(to / pitch).min(count - 1.0) as usize
        };
        let columns = span(min.x - corner.x, max.x - corner.x, pitch.x, counts.x);
        span(min.y - corner.y, max.y - corner.y, pitch.y, counts.y)
            .flat_map(move |row| columns.clone().map(move |it| (row, it)))
    };
    let mut ducts: BTreeMap<(usize, usize), Vec<SectionId>> = BTreeMap::new();
    for &id in &sheet.ducts {
        ducts.extend(cells(sheet.layout.get(id).bounds()).take(MOST_TILES + 1).map(|place| (place, Vec::new())));
        if ducts.len() > MOST_TILES {
            return None;
        }
    }
    for &id in &sheet.ducts {
        let Bounds { min, max } = sheet.layout.get(id).bounds();
        for place in cells(Bounds { min: min - margin, max: max + margin }) {
            ducts.entry(place).and_modify(|list| list.push(id));
        }
    }
    let tile = |(place @ (row, column), ducts): ((usize, usize), Vec<SectionId>)| {
        let centre = corner + Point::new((column as f64 + 0.5) * pitch.x, (row as f64 + 0.5) * pitch.y);
        let view = View { size, scale, centre };
        Tile { place, view, drawn: sheet.draw(solved, units, view, &ducts) }
    };
    Some(Tiling { paper, ratio, tiles: ducts.into_iter().map(tile).collect() })
}

impl Tiling {
    fn is_crowded(&self) -> bool {
        is_crowded([0, 1].map(|at| self.tiles.iter().map(|tile| tile.drawn.labelled[at]).sum()))
    }

    /// The largest scale that fits one sheet, or else the smallest at which the labels have room.
    fn on(sheet: &Sheet<'_>, solved: &Solved, units: Units, paper: Paper) -> Option<Self> {
        let (scales, readable): (&[f64], usize) = match (sheet.system.network.is_on_plan(), units) {
            (false, _) => (&SCHEMATIC_SCALES, 5),
            (true, Units::Us) => (&US_SCALES, 2),
            (true, _) => (&METRIC_SCALES, 2),
        };
        let fits = |&ratio: &f64| POINTS_PER_METRE / ratio <= sheet.fitting_scale(frame(sheet, paper));
        let first = scales.iter().position(fits).unwrap_or(readable);
        let mut best: Option<Self> = None;
        // The largest is only for what fits one sheet.
        for &ratio in scales[first.min(1)..=first].iter().rev() {
            let Some(tiling) = cut(sheet, solved, units, paper, ratio) else { break };
            if !best.insert(tiling).is_crowded() {
                break;
            }
        }
        let mut smaller = (0..8).flat_map(|power| [200.0, 500.0, 1000.0].map(|ratio| ratio * 10f64.powi(power)));
        best.or_else(|| smaller.find_map(|ratio| cut(sheet, solved, units, paper, ratio)))
    }

    /// With no `paper`, it takes A4 if one sheet of that holds it well.
    pub fn of(sheet: &Sheet<'_>, solved: &Solved, units: Units, paper: Option<Paper>) -> Option<Self> {
        let could_fit = sheet.fitting_scale(frame(sheet, Paper::A4)) >= POINTS_PER_METRE / METRIC_SCALES[3];
        let small = (paper.is_none() && could_fit).then(|| Self::on(sheet, solved, units, Paper::A4)).flatten();
        small.filter(|it| it.tiles.len() == 1).or_else(|| Self::on(sheet, solved, units, paper.unwrap_or(Paper::A3)))
    }
}

//! The Drawings chapter: each system's isometric view, and then each plan or schematic on its sheets.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::{Length, Measure, UnitSystem, round_step, trimmed};

use crate::content::Report;
use crate::drawings::underlay::{self, UnderlayImages};
use crate::drawings::{LABEL, LevelDrawing, NOT_TO_SCALE, ROOMY_SCALE, Viewport, isometric, sizes_remark};
use crate::graphics::{Align, Colour, Figure, FigureItem, FontStyle, PlacedImage};
use crate::pdf::flow::{HeadingRank, PageFlow, TEXT_PAGE, TEXT_WIDTH};
use crate::pdf::tiling::{self, CAPTION_HEIGHT, DrawingTile, GridPlace, Tiling};

/// The largest sizes of figures that share a page with text, in points.
const ISOMETRIC_SIZE: Point = Point::new(TEXT_WIDTH, 290.0);
const SMALL_DRAWING_SIZE: Point = Point::new(TEXT_WIDTH, 420.0);
/// The architect's plan is painted at 180 pixels to the inch, or at fewer if a drawing would have too many in all.
const UNDERLAY_PIXELS_PER_POINT: f64 = 2.5;
const MAX_UNDERLAY_PIXELS: f64 = 4e7;
/// A scale bar is about this long, in points.
const SCALE_BAR_LENGTH: f64 = 50.0;

const CAPTION: FontStyle = FontStyle::bold(7.5);
const TILE_NUMBER: FontStyle = FontStyle::bold(8.0);

pub fn write(pages: &mut PageFlow, report: &Report<'_>) {
    for subject in report.systems() {
        if let Some(view) = isometric::draw(subject, ISOMETRIC_SIZE) {
            pages.heading(HeadingRank::Subchapter, &report.title_for_system("Isometric view", subject.id));
            pages.figure(view);
        }
    }
    for subject in report.systems() {
        for drawing in LevelDrawing::all_of(subject) {
            write_drawing(pages, report, &drawing);
        }
    }
}

fn write_drawing(pages: &mut PageFlow, report: &Report<'_>, drawing: &LevelDrawing<'_>) {
    let kind = if drawing.is_plan() { "Plan" } else { "Schematic" };
    let title = report.title_for_system(&drawing.title(kind), drawing.subject.id);
    pages.heading(HeadingRank::Subchapter, &title);

    if let Some(figure) = small_schematic(drawing) {
        pages.use_page_size(TEXT_PAGE);
        pages.figure(figure);
        return;
    }

    let Some(tiling) = Tiling::choose(drawing, report.request.contents.paper) else {
        return;
    };
    if tiling.tiles.len() > 1 {
        pages.use_page_size(TEXT_PAGE);
        pages.figure(key_plan(drawing, &tiling.tiles));
        pages.small_print(&format!("The drawing follows in {} parts, on {}.", tiling.tiles.len(), tiling.paper.key()));
    }
    write_tiles(pages, drawing, tiling, &title);
}

/// A schematic that can be read on a page of text. None for a larger schematic, and for a plan, which keeps to a scale.
fn small_schematic(drawing: &LevelDrawing<'_>) -> Option<Figure> {
    if drawing.is_plan() || drawing.scale_to_fit(SMALL_DRAWING_SIZE) < 0.3 * ROOMY_SCALE {
        return None;
    }
    let drawn = drawing.draw_whole(SMALL_DRAWING_SIZE);
    if drawn.labels.is_crowded() { None } else { Some(drawn.figure) }
}

/// The whole drawing in small, with the frame and the number of each tile.
fn key_plan(drawing: &LevelDrawing<'_>, tiles: &[DrawingTile]) -> Figure {
    let whole = tiles.iter().map(|tile| tile.viewport.inner_world_bounds()).fold(drawing.bounds, Bounds::union);
    let scale = ((SMALL_DRAWING_SIZE.x - 4.0) / whole.size().x).min(SMALL_DRAWING_SIZE.y / whole.size().y);
    let size = Point::new(TEXT_WIDTH, whole.size().y * scale + 24.0);
    let viewport = Viewport { size, scale, centre: whole.centre() };

    let mut figure = drawing.draw_overview(viewport);
    for (index, tile) in tiles.iter().enumerate() {
        let shown = tile.viewport.inner_world_bounds();
        let frame = Bounds { min: viewport.page_from_world(shown.min), max: viewport.page_from_world(shown.max) };
        figure.outline_rectangle(frame, 0.6, Colour::BLUE);

        let number = (index + 1).to_string();
        if frame.size().x > TILE_NUMBER.width(&number) + 3.0 {
            // A low frame has its number above it.
            let is_low = frame.size().y < 2.0 * TILE_NUMBER.line_height();
            let offset = Point::new(2.0, if is_low { -TILE_NUMBER.line_height() } else { 1.0 });
            figure.text(frame.min + offset, Align::Left, &number, TILE_NUMBER, Colour::BLUE);
        }
    }
    figure.clip();
    figure
}

fn write_tiles(pages: &mut PageFlow, drawing: &LevelDrawing<'_>, tiling: Tiling, title: &str) {
    let units = drawing.subject.units;
    let underlay = paint_underlay(drawing, &tiling.tiles);
    if let Some(remark) = &underlay.remark {
        pages.tell_user(remark);
    }

    let short_title = CAPTION.first_line(title, 240.0);
    let scale_sentence = if drawing.is_plan() {
        format!("Scale 1:{} on {}.", trimmed(tiling.scale_denominator, 6), tiling.paper.key())
    } else {
        NOT_TO_SCALE.to_owned()
    };
    let small_print = format!("{} {}", sizes_remark(units), underlay.remark.unwrap_or_default());
    let places: Vec<GridPlace> = tiling.tiles.iter().map(|tile| tile.place).collect();

    let mut images = underlay.images.into_iter();
    for (index, tile) in tiling.tiles.into_iter().enumerate() {
        let viewport = tile.viewport;
        let mut figure = framed_tile(tile, images.next().flatten());

        let part_sentence = if places.len() > 1 { describe_part(&places, index) } else { String::new() };
        let caption = format!("{short_title}. {scale_sentence} {part_sentence}");
        let caption_top = Point::new(0.0, viewport.size.y + 3.0);
        figure.text(caption_top, Align::Left, &caption, CAPTION, Colour::INK);
        figure.text(caption_top + Point::new(0.0, 10.5), Align::Left, &small_print, LABEL, Colour::MUTED);
        if drawing.is_plan() {
            draw_scale_bar(&mut figure, viewport, units);
        }
        figure.size.y += CAPTION_HEIGHT;

        pages.use_page_size(tiling::page_size(drawing, tiling.paper));
        pages.figure(figure);
    }
}

/// Paints the architect's plan for each tile. A level without such a plan gets no images.
fn paint_underlay(drawing: &LevelDrawing<'_>, tiles: &[DrawingTile]) -> UnderlayImages {
    let levels = &drawing.subject.system.shared.levels;
    let plan = drawing.level.and_then(|level| levels[level].underlay.as_ref());
    let (Some(plan), Some(first_tile)) = (plan, tiles.first()) else {
        return UnderlayImages::default();
    };

    let Viewport { size, scale, .. } = first_tile.viewport;
    let area_of_all_tiles = size.x * size.y * tiles.len() as f64;
    let pixels_per_point = (MAX_UNDERLAY_PIXELS / area_of_all_tiles).sqrt().min(UNDERLAY_PIXELS_PER_POINT);
    let regions: Vec<Bounds> = tiles.iter().map(|tile| tile.viewport.world_bounds()).collect();
    underlay::paint(plan, &regions, pixels_per_point * scale)
}

/// The tile's ducts over the architect's plan, cut off at a frame.
fn framed_tile(tile: DrawingTile, underlay: Option<PlacedImage>) -> Figure {
    let mut figure = Figure::new(tile.viewport.size);
    if let Some(mut image) = underlay {
        image.corners = image.corners.map(|corner| tile.viewport.page_from_world(corner));
        figure.items.push(FigureItem::Image(image));
    }
    figure.insert(tile.drawn.figure, Point::default());
    figure.clip();
    figure.outline_rectangle(figure.bounds(), 0.5, Colour::MUTED);
    figure
}

/// Draws a bar of a round length under the tile's right corner. Unlike the stated scale, the bar stays true when the
/// sheet is printed at another size.
fn draw_scale_bar(figure: &mut Figure, viewport: Viewport, units: UnitSystem) {
    let unit = units.unit(Measure::Length);
    let length = Length(unit.to_si(round_step(unit.express(SCALE_BAR_LENGTH / viewport.scale))));

    let right = viewport.size + Point::new(0.0, 13.0);
    let left = right - Point::new(length.0 * viewport.scale, 0.0);
    let tick = Point::new(0.0, -4.0);
    figure.line([left + tick, left, right, right + tick], 0.8, Colour::INK);
    figure.text(left - Point::new(4.0, 7.0), Align::Right, &units.show_typed(length), LABEL, Colour::INK);
}

/// Gives a text such as "Part 3 of 8. It overlaps part 2 to the left, 7 below." `places` must be sorted.
fn describe_part(places: &[GridPlace], index: usize) -> String {
    let own = places[index];
    let sides = [("to the left", 0, -1), ("to the right", 0, 1), ("above", -1, 0), ("below", 1, 0)];

    let mut neighbours = Vec::new();
    for (side, row_step, column_step) in sides {
        if let Some(row) = own.row.checked_add_signed(row_step)
            && let Some(column) = own.column.checked_add_signed(column_step)
            && let Ok(neighbour) = places.binary_search(&GridPlace { row, column })
        {
            neighbours.push(format!("{} {side}", neighbour + 1));
        }
    }

    let part = format!("Part {} of {}.", index + 1, places.len());
    if neighbours.is_empty() { part } else { format!("{part} It overlaps part {}.", neighbours.join(", ")) }
}

//! The isometric view, and each plan or schematic on its sheets.

use airsplit_model::drawing::Bounds;
use airsplit_model::network::Point;
use airsplit_model::units::{Length, Measure, Units, round_step, trimmed};

use crate::content::Report;
use crate::figure::{Align, Colour, Figure, Picture, Shape};
use crate::font::Type;
use crate::pages::{Pages, Rank, TEXT_PAGE, WIDTH};
use crate::schematic::{LABEL, MARGIN, ROOMY, Sheet, View};
use crate::subject::Subject;
use crate::tiles::{CAPTION, Tile, Tiling};
use crate::underlay::paint_underlay;
use crate::{isometric, schematic, tiles};

const ON_TEXT_PAGE: Point = Point::new(WIDTH, 420.0);
/// Of the plan under a drawing: 180 to the inch, and fewer where that would come to more than this in all.
const PIXELS_PER_POINT: f64 = 2.5;
const MOST_PIXELS: f64 = 4e7;

/// By tile, with a sentence on what they lack. Both are empty where the level has no plan.
fn underlays(sheet: &Sheet<'_>, tiling: &Tiling) -> (Vec<Option<Picture>>, String) {
    let underlay = sheet.level.and_then(|level| sheet.system.shared.levels[level].underlay.as_ref());
    let Some((underlay, View { size, scale, .. })) = underlay.zip(tiling.tiles.first().map(|tile| tile.view)) else {
        return Default::default();
    };
    let regions: Vec<Bounds> = tiling.tiles.iter().map(|tile| tile.view.world(Point::default())).collect();
    let fineness = (MOST_PIXELS / (size.x * size.y * regions.len() as f64)).sqrt().min(PIXELS_PER_POINT);
    match paint_underlay(underlay, &regions, fineness * scale) {
        Ok((pictures, None)) => (pictures, String::new()),
        Ok((pictures, Some(omitted))) => (pictures, format!("{}: {omitted}", underlay.file.name)),
        Err(cause) => (Vec::new(), format!("{} is not shown: {cause}.", underlay.file.name)),
    }
}

/// It stays true when the sheet is printed at another size.
fn scale_bar(figure: &mut Figure, right: Point, scale: f64, units: Units) {
    let unit = units.unit(Measure::Length);
    let length = Length(unit.to_si(round_step(unit.express(50.0 / scale))));
    let left = right - Point::new(length.0 * scale, 0.0);
    let tick = Point::new(0.0, -4.0);
    figure.line([left + tick, left, right, right + tick], 0.8, Colour::INK);
    figure.text(left - Point::new(4.0, 7.0), Align::Right, &units.show_typed(length), LABEL, Colour::INK);
}

/// Such as "Part 3 of 8. It overlaps part 2 to the left, 7 below."
fn neighbours(places: &[(usize, usize)], index: usize) -> String {
    let (row, column) = places[index];
    let sides = [
        ((row, column.wrapping_sub(1)), "to the left"),
        ((row, column + 1), "to the right"),
        ((row.wrapping_sub(1), column), "above"),
        ((row + 1, column), "below"),
    ];
    let next =
        |(place, side): ((usize, usize), &str)| Some(format!("{} {side}", places.binary_search(&place).ok()? + 1));
    let all: Vec<String> = sides.into_iter().filter_map(next).collect();
    let joins = if all.is_empty() { String::new() } else { format!(" It overlaps part {}.", all.join(", ")) };
    format!("Part {} of {}.{joins}", index + 1, places.len())
}

/// The whole drawing, with each part's place in it.
fn key_map(sheet: &Sheet<'_>, Subject { solved, units, .. }: Subject<'_>, tiles: &[Tile]) -> Figure {
    let whole = tiles.iter().map(|tile| tile.view.world(MARGIN)).fold(sheet.bounds, Bounds::union);
    let scale = ((ON_TEXT_PAGE.x - 4.0) / whole.size().x).min(ON_TEXT_PAGE.y / whole.size().y);
    let view = View { size: Point::new(WIDTH, whole.size().y * scale + 24.0), scale, centre: whole.centre() };
    let (mut figure, face) = (sheet.overview(solved, units, view), Type::bold(8.0));
    for (tile, number) in tiles.iter().zip(1usize..) {
        let [min, max] = [tile.view.world(MARGIN).min, tile.view.world(MARGIN).max].map(|it| view.page_from_world(it));
        figure.frame(Bounds { min, max }, 0.6, Colour::BLUE);
        let (number, is_flat) = (number.to_string(), max.y - min.y < 2.0 * face.line_height());
        if max.x - min.x > face.width(&number) + 3.0 {
            figure.text(
                min + Point::new(2.0, if is_flat { -face.line_height() } else { 1.0 }),
                Align::Left,
                &number,
                face,
                Colour::BLUE,
            );
        }
    }
    figure.clip();
    figure
}

fn write_tiles(pages: &mut Pages, sheet: &Sheet<'_>, tiling: Tiling, title: &str, report: &Report<'_>) {
    let (units, is_on_plan) = (report.units(), sheet.system.network.is_on_plan());
    let (pictures, lack) = underlays(sheet, &tiling);
    let mut pictures = pictures.into_iter();
    if !lack.is_empty() {
        pages.lacks(&lack);
    }
    let stated = match is_on_plan {
        true => format!("Scale 1:{} on {}.", trimmed(tiling.ratio, 6), tiling.paper.key()),
        false => schematic::NOT_TO_SCALE.to_owned(),
    };
    let places: Vec<(usize, usize)> = tiling.tiles.iter().map(|tile| tile.place).collect();
    for (index, Tile { view, drawn, .. }) in tiling.tiles.into_iter().enumerate() {
        let mut figure = Figure::new(view.size);
        let placed = |it: Picture| {
            Shape::Picture(Box::new(Picture { corners: it.corners.map(|it| view.page_from_world(it)), ..it }))
        };
        figure.shapes.extend(pictures.next().flatten().map(placed));
        figure.insert(drawn.figure, Point::default());
        figure.clip();
        figure.frame(Bounds { min: Point::default(), max: view.size }, 0.5, Colour::MUTED);
        let part = if places.len() > 1 { neighbours(&places, index) } else { String::new() };
        let foot = Point::new(0.0, view.size.y + 3.0);
        figure.text(
            foot,
            Align::Left,
            &format!("{}. {stated} {part}", abridged_title(title)),
            Type::bold(7.5),
            Colour::INK,
        );
        figure.text(
            foot + Point::new(0.0, 10.5),
            Align::Left,
            &format!("{} {lack}", schematic::key(units)),
            LABEL,
            Colour::MUTED,
        );
        if is_on_plan {
            scale_bar(&mut figure, view.size + Point::new(0.0, 13.0), view.scale, units);
        }
        figure.size.y += CAPTION;
        pages.use_paper(tiles::page_for(sheet, tiling.paper));
        pages.figure(figure);
    }
}

fn abridged_title(title: &str) -> String {
    Type::bold(7.5).wrap(title, 240.0).swap_remove(0)
}

fn write_sheets(pages: &mut Pages, report: &Report<'_>, subject @ Subject { system, solved, units, .. }: Subject<'_>) {
    let is_on_plan = system.network.is_on_plan();
    for sheet in schematic::sheets(system) {
        let title = report.named(subject, &sheet.title(if is_on_plan { "Plan" } else { "Schematic" }));
        pages.heading(Rank::Part, &title);
        let could_fit = !is_on_plan && sheet.fitting_scale(ON_TEXT_PAGE) >= 0.3 * ROOMY;
        let small = could_fit.then(|| schematic::within(&sheet, solved, units, ON_TEXT_PAGE));
        if let Some(small) = small.filter(|it| !tiles::is_crowded(it.labelled)) {
            pages.use_paper(TEXT_PAGE);
            pages.figure(small.figure);
        } else if let Some(tiling) = Tiling::of(&sheet, solved, units, report.request.contents.paper) {
            if tiling.tiles.len() > 1 {
                pages.use_paper(TEXT_PAGE);
                pages.figure(key_map(&sheet, subject, &tiling.tiles));
                pages.remark(&format!(
                    "The drawing follows in {} parts, on {}.",
                    tiling.tiles.len(),
                    tiling.paper.key()
                ));
            }
            write_tiles(pages, &sheet, tiling, &title, report);
        }
    }
}

pub fn write(pages: &mut Pages, report: &Report<'_>) {
    for subject @ Subject { system, solved, units, .. } in report.subjects() {
        if let Some(view) = isometric::within(system, solved, units, Point::new(WIDTH, 290.0)) {
            pages.heading(Rank::Part, &report.named(subject, "Isometric view"));
            pages.figure(view);
        }
    }
    report.subjects().for_each(|subject| write_sheets(pages, report, subject));
}

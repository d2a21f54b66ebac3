//! Plans as pictures. Each test draws a plan, and looks for ink where the plan has its lines.

use std::sync::Arc;

use airsplit_model::drawing::Bounds;
use airsplit_model::network::{Calibration, PlanFile, Point, Underlay};
use airsplit_model::units::Length;
use airsplit_testing::{assert_close, mutated};

use crate::plan;
use crate::plan::{PageUnit, PlanDamage, PlanError, PlanPage, PlanTile, TileRequest};

const REGULAR_FONT: &[u8] = include_bytes!("../../../../assets/fonts/DejaVuSans.ttf");
const OFFICE: &[u8] = include_bytes!("../../../../projects/office-plan.pdf");

fn file(bytes: impl Into<Vec<u8>>) -> PlanFile {
    PlanFile { name: "plan".to_owned(), bytes: bytes.into() }
}

fn underlay_of(file: Arc<PlanFile>, page: usize, size: Point) -> Underlay {
    Underlay::new(file, page, size, Length(0.001), Calibration::Set)
}

/// Draws the whole sheet.
fn tile_of(underlay: &Underlay, pixels_per_unit: f64) -> Result<PlanTile, PlanError> {
    let region = Bounds { min: Point::default(), max: underlay.size };
    let request = TileRequest { region, pixels_per_unit, longest_side: 2048 };
    let mut tiles = Vec::new();
    plan::draw(underlay, REGULAR_FONT, [request].into_iter(), |tile| tiles.push(tile))?;
    Ok(tiles.remove(0))
}

/// The first page and its picture, which is `width` pixels wide.
fn drawn(bytes: impl Into<Vec<u8>>, width: f64) -> Result<(PlanPage, PlanTile), PlanError> {
    let survey = plan::open_in_memory(file(bytes), REGULAR_FONT)?;
    let page = survey.pages[0];
    Ok((page, tile_of(&underlay_of(survey.file, 0, page.size), width / page.size.x)?))
}

/// Whether there is ink within a pixel of a point of the sheet.
fn is_inked(tile: &PlanTile, point: Point) -> bool {
    let [width, height] = tile.size;
    let pixel = (point - tile.region.min) * (width as f64 / tile.region.size().x);
    let around = |middle: f64, count: usize| (middle as usize).saturating_sub(1)..(middle as usize + 2).min(count);
    around(pixel.y, height).any(|y| around(pixel.x, width).any(|x| tile.ink[y * width + x] > 100))
}

/// A DXF with these sections, whose codes and values are parted by spaces.
fn dxf(header: &str, tables: &str, blocks: &str, entities: &str) -> String {
    let sections = [("HEADER", header), ("TABLES", tables), ("BLOCKS", blocks), ("ENTITIES", entities)];
    let text = sections.map(|(name, body)| format!("0 SECTION 2 {name} {body} 0 ENDSEC ")).concat() + "0 EOF";
    text.split_whitespace().map(|word| format!("{word}\n")).collect()
}

/// A room with a round end, a turned and a mirrored door, two hidden lines and the letter I.
fn door_plan() -> String {
    dxf(
        "9 $ACADVER 1 AC1015 9 $INSUNITS 70 4",
        "0 TABLE 2 LAYER 0 LAYER 2 off 70 0 62 -7 0 ENDTAB",
        "0 BLOCK 2 door 70 0 10 0 20 0 0 ARC 10 0 20 0 40 1000 50 0 51 90 0 ENDBLK",
        "0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 10000 20 0 42 1 10 10000 20 6000 10 0 20 6000 \
         0 INSERT 2 door 10 2000 20 2000 50 90 0 INSERT 2 door 10 -6000 20 2000 210 0 220 0 230 -1 \
         0 LINE 8 off 10 0 20 4500 11 9000 21 4500 0 LINE 67 1 10 0 20 0 11 90000 21 90000 \
         0 TEXT 10 8000 20 500 40 1000 1 I",
    )
}

#[test]
fn a_pdf_has_its_walls_where_its_scale_puts_them() {
    let (page, tile) = drawn(OFFICE, 840.0).unwrap();
    let PageUnit::Paper(unit) = page.unit else { panic!("{page:?}") };
    assert_close(page.size.x * unit.0, 0.420, 1e-4);
    let inked = |x: f64, y: f64| is_inked(&tile, Point::new(x, y) * (1.0 / (50.0 * unit.0)));
    assert!(inked(1.0, 6.0) && inked(14.8, 3.0) && inked(3.0, 12.0) && !inked(2.5, 6.0) && !inked(14.8, 10.5));
}

#[test]
fn a_turned_page_and_a_larger_unit_count() {
    let text = String::from_utf8_lossy(OFFICE).replace("/MediaBox", "/Rotate 90 /UserUnit 2 /MediaBox");
    let page = plan::open_in_memory(file(text), REGULAR_FONT).unwrap().pages[0];
    let PageUnit::Paper(unit) = page.unit else { panic!("{page:?}") };
    assert_close(page.size.x * unit.0, 2.0 * 0.297, 1e-4);
}

#[test]
fn a_dxf_shows_its_blocks_arcs_and_text_and_not_what_is_hidden() {
    let (page, tile) = drawn(door_plan(), 660.0).unwrap();
    assert_eq!(page.unit, PageUnit::Drawing(Some(Length(0.001))));
    assert_close(page.size.x, 13_000.0 * 1.02, 1e-3);
    let inked = |x: f64, y: f64| is_inked(&tile, Point::new(x, -y) - page.origin);
    assert!(inked(0.0, 3000.0) && inked(13_000.0, 3000.0) && !inked(10_000.0, 3000.0), "the bulge is a half circle");
    assert!(inked(2000.0 - 707.0, 2707.0) && !inked(2707.0, 2707.0), "the turned door");
    assert!(inked(6000.0 - 707.0, 2707.0) && !inked(6707.0, 2707.0), "the mirrored door");
    assert!(inked(8200.0, 1400.0) && !inked(8200.0, 1700.0) && !inked(4000.0, 4500.0));
}

#[test]
fn an_upright_circle_is_a_line_and_a_rounded_full_turn_is_whole() {
    let entities = "0 LINE 10 0 20 0 11 12 21 0 0 CIRCLE 10 3 20 2 30 10 40 1 210 1 220 0 230 0 \
                    0 ELLIPSE 10 3 20 6 11 2 21 0 40 0.5 41 0 42 6.28319";
    let (page, tile) = drawn(dxf("9 $ACADVER 1 AC1015", "", "", entities), 600.0).unwrap();
    let inked = |x: f64, y: f64| is_inked(&tile, Point::new(x, -y) - page.origin);
    assert!(inked(10.0, 2.5) && inked(10.0, 3.5) && !inked(4.0, 2.0), "by the arbitrary-axis rule");
    assert!(inked(3.0, 7.0) && inked(1.0, 6.0));
}

#[test]
fn a_picture_keeps_its_lines_and_its_clear_parts_are_paper() {
    let picture = image::RgbaImage::from_fn(800, 400, |x, _| {
        image::Rgba([0, 0, 0, if (600..616).contains(&x) { 255 } else { 0 }])
    });
    let grey = image::GrayImage::from_fn(800, 400, |x, y| image::Luma([255 - picture.get_pixel(x, y).0[3]]));
    for (picture, format) in
        [(image::DynamicImage::from(picture.clone()), image::ImageFormat::Png), (grey.into(), image::ImageFormat::Jpeg)]
    {
        let mut bytes = std::io::Cursor::new(Vec::new());
        picture.write_to(&mut bytes, format).unwrap();
        let (page, tile) = drawn(bytes.into_inner(), 200.0).unwrap();
        assert_eq!((page.size, tile.size), (Point::new(800.0, 400.0), [200, 100]));
        assert!(is_inked(&tile, Point::new(608.0, 100.0)) && !is_inked(&tile, Point::new(300.0, 100.0)));
    }
}

#[test]
fn what_cannot_be_shown_is_refused_with_its_cause() {
    let mut small = std::io::Cursor::new(Vec::new());
    image::GrayImage::new(8, 8).write_to(&mut small, image::ImageFormat::Jpeg).unwrap();
    let mut huge = small.into_inner();
    // The frame's header is changed to claim 16191 pixels each way.
    let frame = huge.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    huge[frame + 5..frame + 9].fill(0x3f);
    let holds_itself = dxf("", "", "0 BLOCK 2 a 70 0 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a");
    let endless = dxf("", "", "0 BLOCK 2 a 70 0 0 ENDBLK", "0 INSERT 2 a 70 30000 71 30000");

    let refusals = [
        (Vec::new(), PlanError::Empty),
        (b"id,from\n".to_vec(), PlanError::UnknownFormat),
        (b"AC1032\0\0".to_vec(), PlanError::Dwg),
        (b"%PDF-1.4\nnothing\n%%EOF".to_vec(), PlanDamage::InvalidPdf.into()),
        (OFFICE[..1500].to_vec(), PlanDamage::Truncated.into()),
        (huge, PlanError::TooManyPixels),
        (b"0\nSECTION\nx\nHEADER\n".to_vec(), PlanDamage::NoGroupCode(3).into()),
        (dxf("", "", "", "").into_bytes(), PlanError::Blank),
        (holds_itself.into_bytes(), PlanDamage::RecursiveBlock("a".to_owned()).into()),
        (endless.into_bytes(), PlanError::TooManyLines),
    ];
    for (bytes, expected) in refusals {
        assert_eq!(plan::open_in_memory(file(bytes), REGULAR_FONT).unwrap_err(), expected);
    }

    let second_page = underlay_of(Arc::new(file(OFFICE)), 1, Point::new(1.0, 1.0));
    assert_eq!(tile_of(&second_page, 1.0).err(), Some(PlanError::NoPage(2)));
}

/// A panic would be caught and shown as damage, so this test looks for that error.
#[test]
fn no_reader_panics_on_a_mutated_plan() {
    for bytes in [OFFICE.to_vec(), door_plan().into_bytes()] {
        for seed in 0..30 {
            match drawn(mutated(bytes.clone(), seed), 64.0) {
                Ok((_, tile)) => assert_eq!(tile.ink.len(), tile.size[0] * tile.size[1]),
                Err(error) => assert_ne!(error, PlanDamage::ReaderPanicked.into(), "seed {seed}"),
            }
        }
    }
}

#[test]
fn frozen_layers_embedded_objects_and_flaws_in_other_data_do_not_reach_the_sheet() {
    let text = dxf(
        "9 $ACADVER 1 AC1032",
        "0 LAYER 2 cold 70 1 62 7 0 LAYER 2 off 70 0 62 -7",
        "0 BLOCK 2 wing 0 LINE 8 walls 10 0 20 50 11 100 21 50 0 LINE 8 0 10 0 20 0 11 0 21 9000 0 ENDBLK",
        "0 LINE 10 0 20 0 11 100 21 0 1001 app 1010 1 1020 x 0 LINE 8 COLD 10 0 20 0 11 9000 21 0 \
         0 INSERT 8 off 2 wing 0 INSERT 8 cold 2 wing 10 9000 \
         0 MTEXT 10 10 20 30 40 4 71 1 1 Hall 101 Embedded 10 1 20 0 40 9000",
    );
    let size = plan::open_in_memory(file(text), REGULAR_FONT).unwrap().pages[0].size;
    assert!((size - Point::new(102.0, 52.0)).length() < 1e-6, "{size:?}");
}

#[test]
fn a_binary_dxf_and_an_old_code_page_give_the_same_picture() {
    let label = |header: &str| dxf(header, "", "", "0 TEXT 10 0 20 0 40 10 1 Кухня 0 CIRCLE 10 0 20 0 40 5");
    let modern = label("9 $ACADVER 1 AC1032");
    let old = label("9 $ACADVER 1 AC1015 9 $DWGCODEPAGE 3 ANSI_1251");

    let mut binary = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for pair in modern.lines().collect::<Vec<_>>().chunks(2) {
        let code: i16 = pair[0].parse().unwrap();
        binary.extend(code.to_le_bytes());
        binary.extend(if code >= 10 {
            pair[1].parse::<f64>().unwrap().to_le_bytes().to_vec()
        } else {
            format!("{}\0", pair[1]).into_bytes()
        });
    }
    let ink = |bytes: Vec<u8>| drawn(bytes, 100.0).unwrap().1.ink;
    let expected = ink(modern.into());
    assert!(ink(binary) == expected);
    assert!(ink(encoding_rs::WINDOWS_1251.encode(&old).0.into()) == expected);
}

/// A building of 20 m by 12 m, in mm, with these entities in it.
fn building(blocks: &str, entities: &str) -> String {
    let walls = "0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 20000 20 0 10 20000 20 12000 10 0 20 12000";
    dxf("9 $ACADVER 1 AC1032 9 $INSUNITS 70 4", "0 LAYER 2 off 70 0 62 -7", blocks, &format!("{walls} {entities}"))
}

fn omitted(text: String) -> String {
    plan::open_in_memory(file(text), REGULAR_FONT).unwrap().omitted.unwrap_or_default()
}

#[test]
fn leaders_traces_attributes_and_lines_of_any_colour_are_drawn() {
    let text = building(
        "0 BLOCK 2 tag 0 ATTDEF 10 0 20 0 40 1000 1 I 2 K 70 2 0 ATTDEF 10 2000 20 0 40 1000 1 I 2 P 70 0 0 ENDBLK \
         0 BLOCK 2 *D1 0 LINE 10 1000 20 11000 11 3000 21 11000 0 ENDBLK",
        "0 LINE 420 3254779904 440 4000000000 10 8000 20 0 11 8000 21 12000 \
         0 TRACE 10 10000 20 8000 11 10000 21 8600 12 18000 22 8000 13 18000 23 8600 \
         0 LWPOLYLINE 90 2 10 10000 20 10000 40 600 41 600 10 18000 20 10000 40 600 41 600 \
         0 INSERT 66 1 2 tag 10 1000 20 1000 0 ATTRIB 10 5000 20 1000 40 1000 1 I 2 P 70 0 0 SEQEND \
         0 DIMENSION 2 *D1 100 AcDbRadialDimension 0 TEXT 10 1000 20 5000 40 1000 1 II 72 5 11 7000 21 5000 \
         0 MULTILEADER 300 CONTEXT_DATA{ 41 1000 290 1 304 I 12 15000 22 4000 13 1 23 0 171 1 302 LEADER{ \
         10 12000 20 4000 11 1 21 0 40 2000 304 LEADER_LINE{ 10 10000 20 2000 305 } 303 } 301 } 91 -1056964608",
    );
    let (page, tile) = drawn(text.clone(), 1000.0).unwrap();
    let inked = |x: f64, y: f64| is_inked(&tile, Point::new(x, -y) - page.origin);
    assert!(inked(8000.0, 6000.0) && inked(14_000.0, 8300.0) && inked(14_000.0, 10_250.0) && inked(2000.0, 11_000.0));
    assert!(inked(1200.0, 1500.0) && !inked(3200.0, 1500.0) && inked(5200.0, 1500.0), "the attributes");
    assert!(inked(2500.0, 5500.0) && inked(5500.0, 5500.0) && !inked(4000.0, 5500.0), "the text that is fitted");
    assert!(inked(11_000.0, 3000.0) && inked(13_500.0, 4000.0) && inked(15_200.0, 3500.0), "the leader");
    assert_eq!(omitted(text), "");
}

#[test]
fn the_codes_in_a_text_stand_for_their_characters() {
    let ink = |kind: &str, text: &str| {
        drawn(building("", &format!("0 {kind} 10 500 20 5000 40 900 1 {text}")), 300.0).unwrap().1.ink
    };
    assert!(ink("TEXT", "20%%176C%%%") == ink("TEXT", "20°C%") && ink("MTEXT", "%%c\\U+00E4") == ink("MTEXT", "Øä"));
    assert!(ink("TEXT", "\\M+5BBE1") == ink("TEXT", "会") && ink("TEXT", "会") != ink("TEXT", "^I"));
    assert!(ink("TEXT", "{A}") != ink("TEXT", "A") && ink("MTEXT", "{A}") == ink("MTEXT", "A"));
}

#[test]
fn what_cannot_be_drawn_is_counted() {
    let entities = "0 HATCH 0 HATCH 0 HATCH 8 off 0 INSERT 2 b 0 INSERT 2 b 10 5 0 INSERT 2 b 10 9 0 LINE 10 x \
                    0 TEXT 10 500 20 500 40 100 1 \u{10fffd}";
    assert_eq!(
        omitted(building("0 BLOCK 2 b 0 3DSOLID 0 ENDBLK", entities)),
        "Not drawn: 3DSOLID (3), HATCH (2), damaged entities (1), characters that no installed font has (1)."
    );
}

#[test]
fn the_sheet_is_the_building_and_not_its_strays() {
    let width =
        |entities: &str| plan::open_in_memory(file(building("", entities)), REGULAR_FONT).unwrap().pages[0].size.x;
    for stray in [
        "0 LINE 10 500000000 20 6000000000 11 500000100 21 6000000000",
        "0 LINE 10 0 20 0 11 -900000000 21 0",
        "0 TEXT 10 -2000000 20 0 40 300 1 Architects",
    ] {
        assert_close(width(stray), 20_000.0 * 1.02, 1e-9);
        assert!(omitted(building("", stray)).contains("strays far from the building (1)"));
    }
    assert_close(width("0 LINE 10 80000 20 0 11 80000 21 100"), 80_000.0 * 1.02, 1e-9);
}

#[test]
fn a_sheet_that_was_cut_larger_keeps_the_building_in_its_place() {
    let mut underlay = underlay_of(Arc::new(file(building("", ""))), 0, Point::new(40_000.0, 30_000.0));
    underlay.centre = Point::new(10.0, -6.0);
    let tile = tile_of(&underlay, 0.01).unwrap();
    assert!(is_inked(&tile, underlay.sheet_from_world(Point::new(20.0, -3.0))));
}

/// A PDF with `depth` streams, each of which uses the next stream `times` times. In `resources`, `{}` stands for the
/// number of the next stream.
fn nested_pdf(depth: usize, times: usize, [kind, resources, usage]: [&str; 3]) -> String {
    let resources = |next: usize| format!("/Resources << {} >>", resources.replace("{}", &next.to_string()));
    let stream = |entries: String, content: String| {
        format!("<< {entries} /Length {} >>\nstream\n{content}\nendstream", content.len())
    };
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>".to_owned(),
        format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 100 100] /Contents 4 0 R {} >>", resources(5)),
        stream(String::new(), usage.to_owned()),
    ];
    for level in 1..=depth {
        let content = if level == depth { "0 0 50 50 re f".to_owned() } else { usage.repeat(times) };
        objects.push(stream(format!("{kind} /BBox [0 0 100 100] {}", resources(5 + level)), content));
    }
    let body: String = objects.iter().zip(1..).map(|(object, id)| format!("{id} 0 obj\n{object}\nendobj\n")).collect();
    format!("%PDF-1.4\n{body}trailer\n<< /Root 1 0 R >>\n%%EOF\n")
}

#[test]
fn a_pdf_that_repeats_itself_without_end_is_refused() {
    const FORMS: [&str; 3] = ["/Subtype /Form", "/XObject << /F {} 0 R >>", "/F Do "];
    let patterns = ["/PatternType 1", "/Pattern << /P {} 0 R >>", "/Pattern cs /P scn 0 0 9 9 re f "];
    let masks = ["/Subtype /Form", "/ExtGState << /G << /SMask << /S /Alpha /G {} 0 R >> >> >>", "/G gs 0 0 9 9 re f "];
    let glyphs = ["", "/Font << /T << /Subtype /Type3 /CharProcs << /a {} 0 R >> >> >>", "BT /T 9 Tf (a) Tj ET "];
    for kind in [FORMS, patterns, masks, glyphs] {
        let refusal = drawn(nested_pdf(12, 10, kind), 50.0).err();
        assert_eq!(refusal, Some(PlanError::TooManyDrawingSteps), "{kind:?}");
    }
    assert_eq!(drawn(nested_pdf(40, 1, FORMS), 50.0).err(), Some(PlanError::FormsTooDeep));
    assert!(is_inked(&drawn(nested_pdf(3, 10, FORMS), 50.0).unwrap().1, Point::new(20.0, 80.0)));
}

//! The plan under the drawing: its scale, its place, and what becomes of it.

use airsplit_formats::project::to_text;
use airsplit_model::network::Underlay;

use super::*;

impl Window {
    fn underlay(&self) -> &Underlay {
        self.app().session.underlay().unwrap()
    }

    /// The width that the sheet covers in the building, in metres.
    fn sheet_width(&self) -> f64 {
        self.underlay().unit.0 * self.underlay().size.x
    }
}

#[test]
fn an_a3_sheet_at_one_to_fifty_is_21_metres_wide_and_the_drawing_can_follow_a_new_scale() {
    let mut window = Window::with_row_of_diffusers();
    assert_close(window.sheet_width(), 0.420 * 50.0, 1e-4);
    window.run(Command::EditLevel);
    window.fill("Scale", "1:100");
    window.click("Scale them with it");
    assert_close(window.sheet_width(), 42.0, 1e-4);
    assert_eq!(window.section("S1").length.0, 4.0);
}

#[test]
fn a_picture_must_be_measured_before_it_is_drawn_on() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    image::GrayImage::new(600, 400).save(folder.path().join("scan.PNG")).unwrap();
    window.click("Open…");
    window.enter_path(&folder.path().join("scan.PNG"));
    window.click("Draw duct");
    assert!(window.shows("The plan has no scale yet"));

    for pixel in [Point::new(100.0, 200.0), Point::new(500.0, 200.0)] {
        let point = window.underlay().world_from_sheet(pixel);
        window.click_on(point.x, point.y);
    }
    window.enter("8000");
    assert!(window.shows("as in 19000 mm"));

    window.fill("Distance", "8000 mm");
    assert_close(window.sheet_width(), 12.0, 1e-3);
    assert_eq!(window.system().network.len(), 0);
}

#[test]
fn the_plan_moves_and_turns_only_while_it_is_unlocked() {
    let mut window = Window::on_plan();
    let centre = window.underlay().centre;
    window.draw((8.0, 8.0), (9.0, 8.0));
    assert_eq!(window.underlay().centre, centre);

    window.click("Locked in place");
    window.draw((8.0, 8.0), (10.0, 7.0));
    assert!((window.underlay().centre - centre - Point::new(2.0, -1.0)).length() < 0.01);

    window.run(Command::Undo);
    assert_eq!(window.underlay().centre, centre);

    window.fill("Turn clockwise", "90");
    let [top_left, top_right, ..] = window.underlay().corners();
    assert!((top_right - top_left - Point::new(0.0, 21.0)).length() < 0.01);

    window.drag_handle("Fade", vec2(200.0, 0.0));
    assert_eq!(window.underlay().fade.0, 1.0);

    window.run(Command::Undo);
    assert_eq!(window.underlay().fade, Underlay::USUAL_FADE);
    assert_eq!(window.underlay().turn.0, 90.0);
}

#[test]
fn the_plan_is_drawn_again_for_each_zoom() {
    let mut window = Window::on_plan();
    for _ in 0..3 {
        for _ in 0..4 {
            window.run(Command::ZoomIn);
        }
        let on_screen = window.app().canvas.view.scale * window.underlay().unit.0;
        assert_close(window.app().canvas.underlay_textures.pixels_per_sheet_unit().unwrap(), on_screen, 0.06);
    }
}

#[test]
fn the_plan_travels_with_the_project_and_a_broken_one_costs_only_the_picture() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    let whole = Example::OfficePlan.project();
    let path = folder.path().join("office.ron");
    let text = to_text(&whole);
    let marker = "base64: \"";
    let start = text.find(marker).unwrap() + marker.len();
    let without = format!("{})", &text[..text.find("    plans:").unwrap()]);

    // The file as it was saved, with bad base64, with a damaged PDF, and with no plans at all.
    for (text, is_shown) in [
        (text.clone(), true),
        (format!("{}!{}", &text[..start], &text[start..]), false),
        (format!("{}AAAAAAAA{}", &text[..start], &text[start + 8..]), false),
        (without, false),
    ] {
        std::fs::write(&path, text).unwrap();
        window.click("Open…");
        window.enter_path(&path);
        assert_eq!(window.underlay().file.bytes == std::fs::read(office_plan()).unwrap(), is_shown);
        assert_eq!(window.shows("cannot be shown"), !is_shown);
        assert!(window.shows("Balanced: every outlet"));
        assert!(window.system().network == whole[whole.first()].network);
    }
}

#[test]
fn a_file_that_is_no_plan_is_refused_and_changes_nothing() {
    let mut window = Window::with_row_of_diffusers();
    let folder = tempfile::tempdir().unwrap();
    let before = window.project().clone();
    let path = folder.path().join("plan.pdf");
    std::fs::File::create(&path).unwrap().set_len(50_000_001).unwrap();
    window.click("Plan…");
    window.enter_path(&path);
    assert!(window.shows("larger than the limit of 50 MB"));
    assert!(*window.project() == before);
}

#[test]
fn a_revised_sheet_lies_where_the_old_one_did() {
    let mut window = Window::on_plan();
    window.click("Locked in place");
    window.fill("Turn clockwise", "30");
    window.fill("Middle, across", "4");
    let old = window.underlay().clone();
    window.click("Replace it…");
    window.enter_path(&office_plan());
    window.click("Use this scale");
    assert_eq!(*window.underlay(), old);
}

#[test]
fn a_replaced_plan_is_offered_its_old_scale() {
    let mut window = Window::new();
    window.click("Plan…");
    window.enter_path(&office_plan());
    window.fill("Scale", "1:280");
    assert!(!window.shows("Use this scale"), "Enter accepts the scale");

    let old = window.underlay().clone();
    assert_close(old.unit.0, 280.0 * 0.0254 / 72.0, 1e-6);

    window.click("Replace it…");
    window.enter_path(&office_plan());
    window.click("Use this scale");
    assert_eq!(*window.underlay(), old);
}

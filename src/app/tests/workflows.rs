//! Whole jobs, as a new user would do them.

use airsplit_model::physics::separator::SeparatorLaw;

use super::*;
use crate::app::commands::command::Export;

#[test]
fn draw_from_nothing_drag_a_plate_save_reopen_and_export() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    window.key(Modifiers::COMMAND, Key::N);
    let start = window.at(-6.0, 0.0);
    window.drag(start, window.at(4.0, 0.0));
    for x in [9.9, 6.0, 3.0] {
        window.draw((x, 0.0), (x, 1.5));
    }
    assert_eq!(window.system().network.outlets().count(), 3);

    window.click("Separator");

    let handle = window.centre("Separator plate of b3");
    let before = window.flow("b3");
    let others = window.flow("b1");
    window.press(handle);
    window.move_to(handle - vec2(0.0, 20.0));
    assert!(window.flow("b3") > before + 10.0, "the flows follow in the frame of the move");
    assert!(window.flow("b1") < others, "the flows follow in the frame of the move");
    assert!(window.shows(&format!("{:.1}", window.flow("b3"))), "and so does the table");

    window.release(handle - vec2(0.0, 20.0));

    let drawn = window.project().clone();
    let flow = window.flow("b3");
    window.click("Save");
    window.enter_path(&folder.path().join("mine"));
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Open…");
    window.enter_path(&folder.path().join("mine.ron"));
    assert_eq!(window.project(), &drawn);
    assert_eq!(window.flow("b3"), flow);

    window.key(Modifiers::COMMAND, Key::E);
    window.enter_path(&folder.path().join("flows.csv"));
    let exported = std::fs::read_to_string(folder.path().join("flows.csv")).unwrap();
    let row = exported.lines().find(|line| line.starts_with("b3,")).unwrap();
    assert_close(row.split(',').nth(2).unwrap().parse().unwrap(), flow, 1e-8);
}

#[test]
fn open_the_example_drag_balance_compare_save_and_export() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    assert!(window.shows("Not balanced"));
    assert!(window.project().shared().separator_law == SeparatorLaw::Plate);

    window.drag_handle("Separator plate of b1", vec2(0.0, 15.0));
    window.drag_handle("Separator plate of b4", vec2(0.0, -20.0));
    assert!(window.shows("Balanced: every outlet is within"));

    window.click("Balance");
    assert!(window.shows("The model's picture") && !window.shows("unsure by a band"));
    window.click("Compare");
    assert!(window.shows("by the plate law (simulated, not measured) and"));
    assert!(window.shows("Paper's law"));

    window.click("Save");
    window.enter_path(&folder.path().join("trunk"));
    window.run(Command::Export(Export::Comparison));
    window.enter_path(&folder.path().join("compared"));
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read_project(&read("trunk.ron")) == *window.project());
    assert!(read("compared.csv").contains("paper_source_pa"));
}

#[test]
fn a_fan_is_read_from_a_file() {
    let mut window = Window::new();
    window.run(Command::OpenFan);
    window.enter_path(&repository_file("tests/cases/fan-weak.txt"));
    assert!(window.shows("This fan gives"));
    assert!(window.shows("Top speed"));
}

#[test]
fn build_balance_compare_and_export_within_twelve_clicks() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    for label in ["New trunk…", "Create", "Balance", "Fit separators", "Compare"] {
        window.click(label);
    }
    assert!(window.shows("Balanced: every outlet gets its design flow"));
    assert!(window.shows("separators balance it at"));

    window.click("Export…");
    window.click_item("Report as PDF…");
    window.key(Modifiers::NONE, Key::Enter);
    window.enter_path(&folder.path().join("report.pdf"));
    assert!(folder.path().join("report.pdf").exists());
    assert!(window.gestures <= 12);
}

#[test]
fn a_floor_of_twenty_outlets_on_two_levels() {
    let mut window = Window::new();
    window.key(Modifiers::COMMAND, Key::N);
    window.draw((-8.0, -2.0), (-5.0, -2.0));
    window.draw((3.0, 0.0), (3.0, 4.0));
    for (y, side) in [(4.0, 1.5), (4.0, -1.5), (2.0, 1.5), (2.0, -1.5)] {
        window.draw((3.0, y), (3.0 + side, y));
    }
    window.click_on(3.0, 1.0);
    window.fill("Width", "400");
    for _ in 0..4 {
        window.key(Modifiers::COMMAND, Key::D);
    }
    for label in ["Tidy", "Sizing", "Apply these sizes", "Balance", "Fit dampers"] {
        window.click(label);
    }
    assert_eq!(window.system().network.outlets().count(), 20);
    assert!(window.shows("Balanced: every outlet gets its design flow"));
    assert!(window.gestures <= 15);
}

#[test]
fn the_comparison_shows_the_papers_two_totals() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::PaperTees));
    window.click("Compare");
    let shown: Vec<f64> = window
        .harness
        .get_all_by_label_contains(" Pa")
        .filter_map(|label| label.value()?.strip_suffix(" Pa")?.parse().ok())
        .collect();

    // The paper's losses along the trunk, in Pa.
    for published in [6.137, 29.598] {
        assert!(shown.iter().any(|figure| (figure / published - 1.0).abs() < 0.0005));
    }
}

#[test]
fn a_strong_fan_is_reported_before_anything_is_throttled() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Fan));
    window.click("Balance");
    assert!(window.shows("a surplus of"));
    assert!(*window.project() == Example::Fan.project());
    window.click_item("Run the fan at");
    assert_close(window.flow("bay 3"), 900.0, 0.001);
}

#[test]
fn pasted_site_readings_give_the_next_settings() {
    let mut window = Window::new();
    window.run(Command::OpenExample(Example::Exhaust));
    window.click("Site");
    window.send(Event::Paste("WC 1\t150\nshowers\t200\n".to_owned()));
    window.fill("Measured flow of WC 2", "120");
    window.click("Fit, and work out the aims");
    assert!(window.section("WC 1").damper.unwrap().angle.0 > 20.0);
    assert!(window.system().has_corrections());
    assert!(!window.system().has_readings());

    window.click("Remove all corrections");
    assert!(!window.system().has_corrections());
}

#[test]
fn an_unknown_column_is_mapped_and_a_bad_schedule_changes_nothing() {
    let mut window = Window::new();
    window.send(Event::Paste("id\tdiameter_mm\tdesign_m3h\nduct\t-1\t100\n".to_owned()));
    assert!(window.shows("row 2, section \"duct\""));
    assert!(*window.project() == Example::FiveBranches.project());

    window.click("Cancel");
    window.send(Event::Paste("id\tdiameter_mm\tdesign_m3h\tLongueur\nduct\t200\t100\t7\n".to_owned()));
    assert!(window.shows("may be the length"));
    assert!(!window.shows("Open it"));

    for label in ["Longueur", "length_m", "Open it"] {
        window.click(label);
    }
    assert_eq!(window.section("duct").length.0, 7.0);
}

//! Reading IFC models, schedules with unknown columns, and balancing reports.

use airsplit_model::network::ControlKind;
use airsplit_report::ReportKind;
use dxf::entities::EntityType;

use super::*;
use crate::app::commands::command::Export;

fn entities_on<'a>(drawing: &'a dxf::Drawing, layer: &str) -> Vec<&'a EntityType> {
    drawing.entities().filter(|entity| entity.common.layer == layer).map(|entity| &entity.specific).collect()
}

fn has_text(drawing: &dxf::Drawing, layer: &str, start: &str) -> bool {
    let entities = entities_on(drawing, layer);
    entities.iter().any(|entity| matches!(entity, EntityType::Text(text) if text.value.starts_with(start)))
}

/// `ends` are the x and y of the line's start, then of its end, in millimetres.
fn has_line(drawing: &dxf::Drawing, layer: &str, ends: [f64; 4]) -> bool {
    entities_on(drawing, layer).iter().any(|entity| match entity {
        EntityType::Line(line) => [line.p1.x, line.p1.y, line.p2.x, line.p2.y] == ends,
        _ => false,
    })
}

#[test]
fn a_model_is_given_flows_balanced_renewed_and_drawn() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("office.ifc");
    window.run_on_file(Command::Open, &path, IfcWriter::office(IfcDialect::Portless, 6.0).0.text());
    assert!(window.shows("missing for 2 terminals"));

    window.focus("Supply of 102 Hall");
    window.send(Event::Text("300".to_owned()));
    window.fill("Each terminal gets", "150");
    assert_close(window.flow("S1") + window.flow("S2"), 450.0, 1e-9);

    window.click("Terminal (2)");
    window.click("far");
    assert_eq!(window.selected(), "S2");

    window.run(Command::BalanceWith(ControlKind::Damper));
    assert_close(window.flow("S2"), 300.0, 1e-4);

    let damper = window.section("S1").damper;

    window.run_on_file(Command::ReimportModel, &path, IfcWriter::office(IfcDialect::Ifc4, 9.0).0.text());
    assert_eq!(window.section("t4").length.0, 9.0);
    assert_eq!(window.section("S1").damper, damper);
    assert!(window.flow("S2") < 299.0);
    assert!(window.shows("Kept with their flows"));

    window.run(Command::Undo);
    assert_close(window.flow("S2"), 300.0, 1e-4);

    let path = folder.path().join("office.dxf");
    window.run(Command::Export(Export::Report(ReportKind::Dxf)));
    window.enter_path(&path);
    let drawing = dxf::Drawing::load_file(path).unwrap();
    assert!(has_text(&drawing, "SIZES", "400"));
    assert!(has_text(&drawing, "FLOWS", "300.0"));
    assert!(has_text(&drawing, "SETTINGS", "blade"));
    assert!(has_text(&drawing, "ROOMS", "101 Office"));
    assert!(has_line(&drawing, "CENTRELINES", [5000.0, 0.0, 7500.0, 2500.0]));
}

#[test]
fn a_mapping_shows_what_it_gives_and_is_remembered() {
    let mut window = Window::new();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ducts.csv");
    let header = "id;Longueur;diameter_mm;design_m3h";
    window.run_on_file(Command::Open, &path, format!("{header}\na;12;200;300\n"));
    window.choose("Longueur", "length_ft");
    assert!(window.shows("3.66 m long"));

    window.click("Open it");
    window.run_on_file(Command::Open, &path, format!("{header}\nb;10;200;300\n"));
    assert!(window.shows("choices that you made"));

    window.click("Open it");
    assert_close(window.section("b").length.0, 3.048, 1e-12);
}

#[test]
fn a_balancing_report_is_read_or_pasted_into_the_site_tab() {
    let mut window = Window::with_plain_trunk();
    let folder = tempfile::tempdir().unwrap();
    let measured = |window: &Window, name: &str| m3h(window.section(name).outlet.measured.unwrap());
    window.run_on_file(Command::OpenReadings, &folder.path().join("report.csv"), "Outlet,k (l/s),dp (Pa)\nb2,10,36\n");
    assert_close(measured(&window, "b2"), 216.0, 1e-9);
    window.send(Event::Paste("Outlet\tActual (l/s)\tDesign (l/s)\t% of design\nb1\t50\t60\t83\n".to_owned()));
    assert_close(measured(&window, "b1"), 180.0, 1e-9);
}

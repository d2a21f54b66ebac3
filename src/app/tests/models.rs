//! Models, and tables that need an answer.

use airsplit_report::ReportKind;

use super::*;
use crate::app::commands::command::Export;

impl Window {
    fn use_file(&mut self, command: Command, path: &Path, text: &str) {
        std::fs::write(path, text).unwrap();
        self.run(command);
        self.enter_path(path);
    }
}

#[test]
fn a_model_is_given_flows_balanced_renewed_and_drawn() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("office.ifc");
    window.use_file(Command::Open, &path, &Model::office(Dialect::Portless, 6.0).0.text());
    assert!(window.shows("missing for 2 terminals"));
    window.focus("Supply of 102 Hall");
    window.send(Event::Text("300".to_owned()));
    window.fill("Each terminal gets", "150");
    assert_close(window.flow("S1") + window.flow("S2"), 450.0, 1e-9);

    window.click("Terminal (2)");
    window.click("far");
    assert_eq!(window.selected(), "S2");
    window.run(Command::BalanceWith(airsplit_model::network::ControlKind::Damper));
    assert_close(window.flow("S2"), 300.0, 1e-4);
    let damper = window.section("S1").damper;

    window.use_file(Command::RenewModel, &path, &Model::office(Dialect::New, 9.0).0.text());
    assert_eq!((window.section("t4").length.0, window.section("S1").damper), (9.0, damper));
    assert!(window.flow("S2") < 299.0 && window.shows("Kept with their flows"));
    window.run(Command::Undo);
    assert_close(window.flow("S2"), 300.0, 1e-4);

    let path = folder.path().join("office.dxf");
    window.run(Command::Export(Export::Report(ReportKind::Levels)));
    window.enter_path(&path);
    let drawing = dxf::Drawing::load_file(path).unwrap();
    let on = |layer: &'static str| drawing.entities().filter(move |it| it.common.layer == layer).map(|it| &it.specific);
    let says = |layer, start: &str| {
        on(layer).any(|it| matches!(it, dxf::entities::EntityType::Text(text) if text.value.starts_with(start)))
    };
    assert!(says("SIZES", "400") && says("FLOWS", "300.0") && says("SETTINGS", "blade") && says("ROOMS", "101 Office"));
    let is_branch =
        |line: &dxf::entities::Line| [line.p1.x, line.p1.y, line.p2.x, line.p2.y] == [5000.0, 0.0, 7500.0, 2500.0];
    assert!(on("CENTRELINES").any(|it| matches!(it, dxf::entities::EntityType::Line(line) if is_branch(line))));
}

#[test]
fn a_mapping_shows_what_it_gives_and_is_remembered() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let (path, header) = (folder.path().join("ducts.csv"), "id;Longueur;diameter_mm;design_m3h");
    window.use_file(Command::Open, &path, &format!("{header}\na;12;200;300\n"));
    window.choose("Longueur", "length_ft");
    assert!(window.shows("3.66 m long"));
    window.click("Open it");
    window.use_file(Command::Open, &path, &format!("{header}\nb;10;200;300\n"));
    assert!(window.shows("choices that you made"));
    window.click("Open it");
    assert_close(window.section("b").length.0, 3.048, 1e-12);
}

#[test]
fn a_balancing_report_is_read_or_pasted_into_the_site_tab() {
    let (mut window, folder) = (plain_trunk(), tempfile::tempdir().unwrap());
    let measured = |window: &Window, name: &str| m3h(window.section(name).outlet.measured.unwrap());
    window.use_file(Command::OpenReadings, &folder.path().join("report.csv"), "Outlet,k (l/s),dp (Pa)\nb2,10,36\n");
    assert_close(measured(&window, "b2"), 216.0, 1e-9);
    window.send(Event::Paste("Outlet\tActual (l/s)\tDesign (l/s)\t% of design\nb1\t50\t60\t83\n".to_owned()));
    assert_close(measured(&window, "b1"), 180.0, 1e-9);
}

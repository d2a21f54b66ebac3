//! IFC models: what a model states is used, what it lacks gets a generic part, and a newer export keeps the settings.

use std::fs;
use std::path::PathBuf;

use crate::support::{assert_all_close, assert_all_near, case, printed, repository_path, run};

fn model(name: &str) -> PathBuf {
    repository_path("tests/models").join(name)
}

#[test]
fn terminals_with_no_loss_are_generic_and_the_duty_is_external() {
    // By hand, the ducts to the worst terminal lose 23.3 Pa, and a generic diffuser 20 Pa at 200 m³/h.
    let design = run("design", model("bare.ifc"), &["--default-flow", "200"]);
    assert_all_close(&design.at_outlets("outlet_pa"), &[20.0; 3]);
    assert_all_near(&[design.at_outlets("path_pa").into_iter().fold(0.0, f64::max)], &[43.3], |_| 0.4);
    assert!(printed("design", model("bare.ifc"), &["--default-flow", "200"]).contains("external"));
}

#[test]
fn stated_losses_are_used_under_any_name() {
    let of_parts = |name: &str| run("design", model(name), &[]).column("fittings_pa").iter().sum::<f64>();
    assert_all_close(&[of_parts("filter-pset.ifc"), of_parts("vav-loss.ifc")], &[250.0, 80.0]);
    assert_all_close(&run("design", model("finnish.ifc"), &[]).at_outlets("outlet_pa"), &[40.0]);

    let folder = tempfile::tempdir().unwrap();
    let renamed = folder.path().join("a.ifc");
    let text = fs::read_to_string(model("finnish.ifc")).unwrap();
    // The Finnish property becomes one that is called X and is in kPa. What is left of its line becomes a comment.
    fs::write(&renamed, text.replace("'Paineh", "'X',$,IFCREAL(0.04),$);\n/*").replace("(40.),$);", "*/")).unwrap();
    assert_all_close(&run("design", &renamed, &["--column", "X=terminal_kpa"]).at_outlets("outlet_pa"), &[40.0]);
}

#[test]
fn units_in_series_are_calculated_and_a_loose_part_is_not() {
    for name in ["s-ahu-wheel.ifc", "s-fan-fan.ifc", "s-ahu-sensor.ifc"] {
        let design = run("design", model(name), &[]);
        assert_all_close(&design.column("flow_m3h"), &[700.0, 700.0, 700.0, 700.0, 350.0, 350.0]);
    }
    let loose = run("balance", model("loose.ifc"), &["--default-flow", "200", "--with", "dampers"]);
    assert!(loose.status == 1 && loose.stderr.contains("unfinished"), "{}", loose.stderr);
}

#[test]
fn a_duct_drawn_by_hand_is_kept_when_the_model_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("a.ron").display().to_string();
    fs::copy(model("by-hand.ron"), &saved).unwrap();
    assert_eq!(run("solve", &saved, &["--model", model("bare.ifc").to_str().unwrap(), "-o", &saved]).status, 0);
    let design = run("design", &saved, &[]);
    assert_all_close(
        &design.column_where("flow_m3h", |row| row["id"] == "t1" || row["id"] == "added by hand"),
        &[750.0, 150.0],
    );
}

#[cfg(feature = "gui")]
#[test]
fn a_plan_beyond_the_limit_is_left_out_of_the_report_and_that_is_told() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("a.pdf");
    let solved = run("solve", model("nested-forms.ron"), &["--report", report.to_str().unwrap()]);
    assert!(solved.stderr.contains("nested.pdf is not shown: it has more than the limit of 20 million"));
    assert!(report.exists());
}

#[test]
fn a_model_is_balanced_kept_renewed_and_measured() {
    let folder = tempfile::tempdir().unwrap();
    let [saved, newer, report] =
        ["saved.ron", "newer.ifc", "report.csv"].map(|name| folder.path().join(name).display().to_string());
    let bare = run("solve", case("office.ifc"), &[]);
    assert!(bare.status == 1 && bare.stderr.contains("--default-flow"));
    let balanced = run("balance", case("office.ifc"), &["--default-flow", "50 L/s", "--with", "dampers", "-o", &saved]);
    assert_all_close(&balanced.at_outlets("flow_m3h"), &[180.0; 2]);
    assert_eq!(balanced.rows().iter().filter(|row| row["global_id"].ends_with("_near")).count(), 1);

    fs::copy(case("office.ifc"), &newer).unwrap();
    assert_eq!(run("solve", &saved, &["--model", &newer]).at_outlets("damper_deg"), balanced.at_outlets("damper_deg"));
    fs::write(&report, "outlet,design,actual\nS1,50,56\nS2,50,44\n").unwrap();
    let site = run("site", &saved, &["--readings", &report, "--reading-spread", "0"]);
    assert!(site.status == 0 && site.at_outlets("damper_deg") != balanced.at_outlets("damper_deg"), "{}", site.stderr);
    assert_eq!(run("site", &saved, &["--readings", &report, "-o", &report]).status, 2);
}

#[test]
fn each_level_has_a_drawing_and_another_programs_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let plan = repository_path("tests/formats/version-2-plan.ron");
    let export = |file: &PathBuf| run("solve", file, &["--report", folder.path().join("a.dxf").to_str().unwrap()]);
    assert_eq!(export(&plan).status, 0);
    assert_eq!(export(&plan).status, 0, "airsplit replaces its own drawings");

    let upper = folder.path().join("a-2-First.dxf");
    assert!(folder.path().join("a-1-Ground.dxf").exists() && upper.exists());
    fs::write(&upper, "999\nairsplit\n0\nEOF\n").unwrap();
    assert_eq!(export(&plan).status, 0, "its own drawing may have either kind of line end");

    fs::write(&upper, "the architect's").unwrap();
    assert!(export(&plan).status == 1 && fs::read(&upper).unwrap() == b"the architect's");
    assert!(export(&case("office.csv")).stderr.contains("no system is drawn on a plan"));
}

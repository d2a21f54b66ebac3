//! What a model states is used, and what it lacks gets a generic part.

use super::*;

fn model(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/models").join(name)
}

#[test]
fn terminals_with_no_loss_are_generic_and_the_duty_is_external() {
    // By hand, the ducts to the worst terminal lose 23.3 Pa, and a generic diffuser 20 Pa at 200 m³/h.
    let design = run("design", model("bare.ifc"), &["--default-flow", "200"]);
    assert_matches(&design.outlets("outlet_pa"), &[20.0; 3]);
    assert_all(&[design.outlets("path_pa").into_iter().fold(0.0, f64::max)], &[43.3], |_| 0.4);
    let shown = program("design", model("bare.ifc"), &["--default-flow", "200"]).output().unwrap().stdout;
    assert!(String::from_utf8(shown).unwrap().contains("external"));
}

#[test]
fn stated_losses_are_used_under_any_name() {
    let of_parts = |name: &str| run("design", model(name), &[]).column("fittings_pa", |_| true).iter().sum::<f64>();
    assert_matches(&[of_parts("filter-pset.ifc"), of_parts("vav-loss.ifc")], &[250.0, 80.0]);
    assert_matches(&run("design", model("finnish.ifc"), &[]).outlets("outlet_pa"), &[40.0]);

    let folder = tempfile::tempdir().unwrap();
    let (renamed, text) = (folder.path().join("a.ifc"), std::fs::read_to_string(model("finnish.ifc")).unwrap());
    std::fs::write(&renamed, text.replace("'Paineh", "'X',$,IFCREAL(0.04),$);\n/*").replace("(40.),$);", "*/"))
        .unwrap();
    assert_matches(&run("design", &renamed, &["--column", "X=terminal_kpa"]).outlets("outlet_pa"), &[40.0]);
}

#[test]
fn units_in_series_are_calculated_and_a_loose_part_is_not() {
    for name in ["s-ahu-wheel.ifc", "s-fan-fan.ifc", "s-ahu-sensor.ifc"] {
        let design = run("design", model(name), &[]);
        assert_matches(&design.column("flow_m3h", |_| true), &[700.0, 700.0, 700.0, 700.0, 350.0, 350.0]);
    }
    let loose = run("balance", model("loose.ifc"), &["--default-flow", "200", "--with", "dampers"]);
    assert!(loose.status == 1 && loose.messages.contains("unfinished"), "{}", loose.messages);
}

#[test]
fn a_duct_drawn_by_hand_is_kept_when_the_model_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("a.ron").display().to_string();
    std::fs::copy(model("by-hand.ron"), &saved).unwrap();
    assert_eq!(run("solve", &saved, &["--model", model("bare.ifc").to_str().unwrap(), "-o", &saved]).status, 0);
    let design = run("design", &saved, &[]);
    assert_matches(
        &design.column("flow_m3h", |row| row["id"] == "t1" || row["id"] == "added by hand"),
        &[750.0, 150.0],
    );
}

#[cfg(feature = "gui")]
#[test]
fn a_plan_beyond_the_limit_is_left_out_of_the_report_and_that_is_told() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("a.pdf");
    let solved = run("solve", model("nested-forms.ron"), &["--report", report.to_str().unwrap()]);
    assert!(solved.messages.contains("nested.pdf is not shown: it has more than the limit of 20 million"));
    assert!(report.exists());
}

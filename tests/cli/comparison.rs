//! The subcommands `compare` and `fans`: each variant's pressure and energy.

use crate::support::{assert_all_close, assert_all_near, case, printed, run, run_text};

#[test]
fn compare_gives_the_papers_two_totals() {
    let compared = run("compare", case("paper-tees.csv"), &[]);
    assert!(
        compared
            .stdout
            .starts_with("variant,source_pa,trunk_path_pa,critical_path_pa,worst_deviation_pct,air_power_w,")
    );
    assert_all_close(&compared.column_where("trunk_path_pa", |row| row["variant"] != "dampers"), &[6.137, 29.598]);
    let separators = |name| compared.column_where(name, |row| row["variant"] == "separators")[0];
    assert_all_close(&["paper_source_pa", "plate_source_pa"].map(separators), &[29.596, 12.44]);
    assert_eq!(compared.rows().len(), 3);
    let round = run("compare", case("office.csv"), &[]);
    assert!(
        round.status == 0
            && round.stdout.trim_end().trim_end_matches(',').ends_with("separators")
            && round.stderr.contains("rectangular")
    );
}

#[test]
fn compare_gives_each_variants_energy_and_cost() {
    let found = run("compare", case("paper-tees.csv"), &["--efficiency", "50", "--hours", "2000", "--price", "0.4"]);
    let separators = |name| found.column_where(name, |row| row["variant"] == "separators");
    // The paper's 29.598 Pa at 1250 m³/h.
    assert_all_close(
        &[separators("sfp_wm3s"), separators("yearly_kwh"), separators("yearly_cost")].concat(),
        &[59.196, 41.108, 16.443],
    );
}

#[test]
fn a_trunk_path_counts_what_lies_before_the_fan_in_its_duct() {
    let project = r#"(version: 2, ducts: [
        (id: "intake", from: 2, to: 1, direction: Exhaust, length_m: 3, diameter_mm: 315),
        (id: "ahu", from: 2, to: 3, length_m: 2, diameter_mm: 315, fan: DesignFlow, fan_at_pct: 50,
         fittings: [(part: Rated(loss_pa: 100), at_pct: 10)]),
        (id: "a", from: 3, to: 4, leg: Branch, length_m: 2, diameter_mm: 200, design_m3h: 300),
        (id: "b", from: 3, to: 5, leg: Run, length_m: 6, diameter_mm: 250, design_m3h: 500)])"#;
    let compared = run_text("compare", project, &[]);
    assert_all_near(&compared.column_where("trunk_path_pa", |row| row["variant"] == "tees"), &[108.3], |_| 0.05);
}

#[test]
fn a_duty_without_its_air_handler_is_called_external() {
    let flows = ["--default-flow", "200"];
    assert_eq!(run("fans", case("office.ifc"), &flows).rows()[0]["duty"], "external");
    assert_eq!(run("compare", case("office.ifc"), &flows).rows()[0]["duty"], "external");
    for subcommand in ["fans", "compare"] {
        assert!(printed(subcommand, case("office.ifc"), &flows).contains("external"), "{subcommand}");
        assert!(!printed(subcommand, case("office.csv"), &[]).contains("external"), "{subcommand}");
    }
}

#[test]
fn variants_are_compared_at_the_design_flow_with_the_fan_as_a_second_figure() {
    let compared = run("compare", case("office-floor-three-readings.ron"), &[]);
    assert_all_near(&compared.column_where("source_pa", |row| row["variant"] != "tees"), &[264.0, 330.0], |_| 1.0);
    let flow = compared.column_where("present_flow_m3h", |row| row["variant"] == "separators")[0];
    assert!((0.92 * 3600.0..0.95 * 3600.0).contains(&flow));
}

#[test]
fn air_that_only_goes_round_a_ring_needs_no_pressure_to_pass_through() {
    let compared = run("compare", case("closed-circle.csv"), &[]);
    assert_eq!(compared.rows().into_iter().find(|row| row["variant"] == "dampers").unwrap()["source_pa"], "0");
}

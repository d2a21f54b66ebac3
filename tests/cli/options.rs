//! How options are read, what they change, and the exit statuses and warnings that they give.

use crate::support::{assert_all_close, case, example, run, run_text};

#[test]
fn options_change_the_system() {
    let pressure = |options: &[&str]| run("solve", case("wide-branches.csv"), options).at_outlets("path_pa")[0];
    assert_all_close(&[pressure(&["--density", "0.6"]), pressure(&["--flow", "2500"])], &[2.987 / 2.0, 2.987 * 4.0]);
    let exhaust = run("solve", case("office.csv"), &["--exhaust", "--stats"]);
    assert!(exhaust.at_outlets("flow_m3h").iter().all(|&flow| flow > 0.0));
    assert!(
        exhaust.stderr.lines().any(|line| line.starts_with("iterations=")
            && line.contains(" residual_pa=")
            && line.contains(" solve_ms="))
    );
}

#[test]
fn a_negative_value_may_carry_its_unit() {
    let with = |options: &[&str]| run("design", example("template.csv"), options);
    let typed = with(&["--temperature", "-4 °F"]);
    let bare = with(&["--temperature=-20"]);
    assert_eq!((typed.status, typed.stdout), (0, bare.stdout));
}

#[test]
fn each_kind_of_failure_has_its_exit_status() {
    assert_eq!(run("solve", case("absent.csv"), &[]).status, 1);
    assert_eq!(run("solve", case("gate-moved.csv"), &["--exhaust"]).status, 1);
    assert_eq!(run("solve", case("office.csv"), &["--flow", "1", "--pressure", "1"]).status, 2);
    assert_eq!(run("solve", case("office.csv"), &["--density", "-1"]).status, 2);
    let unbalanced = run("balance", case("office.csv"), &[]);
    assert!(
        unbalanced.status == 3
            && unbalanced.rows().len() == 8
            && unbalanced.stderr.contains("add a damper to office 1")
    );
    // Nothing limits the flow that a pressure drives through a duct with no loss.
    let stuck = run("solve", case("lossless.csv"), &["--pressure", "10"]);
    assert!(stuck.status == 3 && stuck.stdout.is_empty() && stuck.stderr.contains("\"free\""));
}

#[test]
fn a_misspelt_subcommand_is_named() {
    let done = run("slove", case("office.csv"), &[]);
    assert!(done.status == 2 && done.stderr.contains("'solve'"), "{}", done.stderr);
}

#[test]
fn an_option_without_effect_says_so() {
    let cases: [(&str, &[&str]); 6] = [
        ("size", &["--outlet-velocity", "2.5"]),
        ("size", &["--friction", "0.5", "--method", "velocity"]),
        ("balance", &["--adjust-source"]),
        ("balance", &["--measured-pressure", "40"]),
        ("design", &["--pressure", "40"]),
        ("solve", &["--separator-law", "plate"]),
    ];
    for (subcommand, options) in cases {
        assert!(
            run(subcommand, case("one-duct.csv"), options).stderr.contains(&format!("{} has no effect", options[0]))
        );
    }
    assert!(
        !run("size", case("one-duct.csv"), &["--outlet-velocity", "2.5", "--method", "velocity"])
            .stderr
            .contains("no effect")
    );
}

#[test]
fn a_bare_number_stays_si_and_says_so_beside_other_units() {
    let bare = run("design", case("one-duct.csv"), &["--units", "us", "--density", "0.075"]).stderr;
    assert!(bare.contains("taken as 0.075 kg/m³") && bare.contains("unlikely"), "{bare}");
    assert_eq!(run("design", case("one-duct.csv"), &["--units", "us", "--density", "0.075 lb/ft3"]).stderr, "");
}

#[test]
fn of_two_failures_both_are_named_and_bad_input_sets_the_status() {
    // The first system has no solution, because nothing limits its flow. The second lacks a design flow.
    let project = r#"(version: 2, systems: [(name: "A"), (name: "B")], ducts: [
        (id: "free", from: 1, to: 2, diameter_mm: 200, outlet: Zeta(0.0), fan: Pressure(pa: 10)),
        (id: "b", from: 3, to: 4, system: 2, diameter_mm: 200, fan: DesignFlow)])"#;
    assert_eq!(run_text("solve", project, &["--system", "A"]).status, 3);

    let both = run_text("solve", project, &[]);
    assert_eq!(both.status, 1);
    assert_eq!(both.stderr.lines().filter(|line| line.starts_with("error: ")).count(), 2, "{}", both.stderr);
}

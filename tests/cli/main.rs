//! The command line's contract, through the real program. Figures that are not the paper's come from a separate
//! implementation of the same model.

mod asking;
mod formats;
mod handover;
mod honesty;
mod keeping;
mod large;
mod model_defaults;
mod models;
mod one_answer;
mod regulators;
mod results;
mod saving;
mod systems;
mod verdicts;

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::{Command, Stdio};

struct Run {
    status: i32,
    out: String,
    messages: String,
}

type Row = HashMap<String, String>;

fn case(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

fn program(subcommand: &str, file: impl Into<PathBuf>, options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_airsplit"));
    command.arg(subcommand).arg(file.into()).args(options).env_remove("DISPLAY");
    command
}

fn run(subcommand: &str, file: impl Into<PathBuf>, options: &[&str]) -> Run {
    let output = program(subcommand, file, options).args(["--csv", "-"]).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), messages: text(output.stderr) }
}

impl Run {
    fn rows(&self) -> Vec<Row> {
        csv::Reader::from_reader(self.out.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    fn column(&self, name: &str, keep: impl Fn(&Row) -> bool) -> Vec<f64> {
        self.rows().iter().filter(|row| keep(row)).map(|row| row[name].parse().unwrap()).collect()
    }

    fn outlets(&self, name: &str) -> Vec<f64> {
        self.column(name, |row| !row["outlet_pa"].is_empty())
    }
}

#[track_caller]
fn assert_all(found: &[f64], expected: &[f64], allowed: impl Fn(f64) -> f64) {
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= allowed(*b)),
        "{found:?} is not {expected:?}"
    );
}

#[track_caller]
fn assert_matches(found: &[f64], expected: &[f64]) {
    assert_all(found, expected, |value| 0.0005 * value);
}

#[test]
fn design_sums() {
    let tees = run("design", case("paper-tees.csv"), &[]);
    assert_matches(&tees.outlets("path_pa")[4..], &[6.1355]);
    assert_all(
        &tees.column("junction_pa", |row| row["id"].starts_with('t') && row["id"] != "t1"),
        &[1.768, 1.070, 0.579, 0.283],
        |_| 0.0005,
    );
    let separators = run("design", case("paper-separators.csv"), &[]);
    assert_matches(&separators.outlets("path_pa"), &[29.596; 5]);
    assert_matches(&separators.outlets("gate_mm"), &[157.5, 200.0, 262.5, 362.5, 500.0]);
    assert_matches(&run("design", case("office.csv"), &[]).outlets("path_pa"), &[43.50, 54.15, 50.32, 57.14]);
}

#[test]
fn solved_flows() {
    let cases: [(&str, &[f64], f64); 5] = [
        ("paper-tees.csv", &[268.34, 238.91, 219.54, 206.44, 316.77], 7.587),
        ("paper-separators.csv", &[250.0; 5], 29.596),
        ("gate-moved.csv", &[174.90, 268.78, 268.78, 268.78, 268.78], 39.685),
        ("wide-branches.csv", &[90.77, 210.74, 285.41, 326.49, 336.59], 2.987),
        ("office.csv", &[169.11, 171.67, 407.25, 251.98], 51.20),
    ];
    for (name, flows, pressure) in cases {
        for options in [&[][..], &["--pressure", &pressure.to_string()]] {
            let solved = run("solve", case(name), options);
            assert_eq!(solved.status, 0);
            assert_matches(&solved.outlets("flow_m3h"), flows);
            assert_matches(&solved.outlets("path_pa"), &vec![pressure; flows.len()]);
        }
    }
}

#[test]
fn reversed_flow_is_solved_and_named() {
    let solved = run("solve", case("suction.csv"), &[]);
    let reversed = solved.outlets("flow_m3h").iter().position(|&flow| flow < 0.0).unwrap();
    assert!(solved.status == 0 && reversed < 2);
    assert!(solved.messages.contains(&format!("Reversed flow at b{}", reversed + 1)));
}

#[test]
fn balancing_with_separators_is_saved_and_solves_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["out.ron", "out.csv"] {
        let saved = folder.path().join(name);
        let balanced =
            run("balance", case("wide-branches.csv"), &["--with", "separators", "-o", saved.to_str().unwrap()]);
        assert_all(&balanced.outlets("gate"), &[0.202, 0.246, 0.308, 0.534, 1.0], |_| 0.0005);
        assert_all(&balanced.outlets("path_pa"), &[8.85; 5], |_| 0.005);
        assert_matches(&run("solve", &saved, &[]).outlets("flow_m3h"), &[250.0; 5]);
    }
}

#[test]
fn compare_gives_the_papers_two_totals() {
    let compared = run("compare", case("paper-tees.csv"), &[]);
    assert!(
        compared.out.starts_with("variant,source_pa,trunk_path_pa,critical_path_pa,worst_deviation_pct,air_power_w,")
    );
    assert_matches(&compared.column("trunk_path_pa", |row| row["variant"] != "dampers"), &[6.137, 29.598]);
    let separators = |name| compared.column(name, |row| row["variant"] == "separators")[0];
    assert_matches(&["paper_source_pa", "plate_source_pa"].map(separators), &[29.596, 13.06]);
    assert_eq!(compared.rows().len(), 3);
    let round = run("compare", case("office.csv"), &[]);
    assert!(
        round.status == 0
            && round.out.trim_end().trim_end_matches(',').ends_with("separators")
            && round.messages.contains("rectangular")
    );
}

#[test]
fn result_columns_keep_their_names() {
    let header = "id,design_m3h,flow_m3h,deviation_pct,velocity_ms,friction_pa,fittings_pa,junction_zeta,junction_pa,damper_pa,\
        outlet_pa,path_pa,gate,gate_mm,damper_deg";
    for subcommand in ["design", "solve", "balance", "size"] {
        assert!(run(subcommand, case("office.csv"), &[]).out.starts_with(header));
    }
    let us = run("design", case("office.csv"), &["--units", "us", "--semicolons"]).out;
    assert!(
        us.starts_with("id;design_cfm;flow_cfm;deviation_pct;velocity_fpm;friction_inwg;")
            && us.contains("riser;;588,57")
    );
}

#[test]
fn options_change_the_system() {
    let pressure = |options: &[&str]| run("solve", case("wide-branches.csv"), options).outlets("path_pa")[0];
    assert_matches(&[pressure(&["--density", "0.6"]), pressure(&["--flow", "2500"])], &[2.987 / 2.0, 2.987 * 4.0]);
    let exhaust = run("solve", case("office.csv"), &["--exhaust", "--stats"]);
    assert!(exhaust.outlets("flow_m3h").iter().all(|&flow| flow > 0.0));
    assert!(
        exhaust.messages.lines().any(|line| line.starts_with("iterations=")
            && line.contains(" residual_pa=")
            && line.contains(" solve_ms="))
    );
}

#[test]
fn a_negative_value_may_carry_its_unit() {
    let with = |options: &[&str]| {
        run("design", PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("projects/template.csv"), options)
    };
    let (typed, bare) = (with(&["--temperature", "-4 °F"]), with(&["--temperature=-20"]));
    assert_eq!((typed.status, typed.out), (0, bare.out));
}

#[test]
fn the_studies_run() {
    assert_eq!(
        run("sheet", case("paper-separators.csv"), &["--gate-step", "50"]).column("gate_mm", |_| true),
        [150.0, 200.0, 250.0, 350.0, 500.0]
    );
    assert_matches(
        &run("sweep", case("paper-separators.csv"), &["--section", "b2"])
            .column("flow_m3h", |row| row["gate"] == "0.400000"),
        &[250.0],
    );
    let bands = run(
        "robustness",
        case("paper-separators.csv"),
        &["--samples", "50", "--settled-spread", "0", "--crowded-spread", "0"],
    );
    assert_matches(&bands.column("p95_m3h", |_| true), &[250.0; 5]);
    // The first outlet reads low, so the second must be throttled further.
    let site = run("site", case("measured.csv"), &[]);
    assert!(site.messages.contains("2 site readings") && site.outlets("damper_deg")[1] > 20.0);
}

#[test]
fn exit_statuses() {
    assert_eq!(run("solve", case("absent.csv"), &[]).status, 1);
    assert_eq!(run("solve", case("gate-moved.csv"), &["--exhaust"]).status, 1);
    assert_eq!(run("solve", case("office.csv"), &["--flow", "1", "--pressure", "1"]).status, 2);
    assert_eq!(run("solve", case("office.csv"), &["--density", "-1"]).status, 2);
    let unbalanced = run("balance", case("office.csv"), &[]);
    assert!(
        unbalanced.status == 3
            && unbalanced.rows().len() == 8
            && unbalanced.messages.contains("add a damper to office 1")
    );
    // Nothing limits the flow that a pressure drives through a duct with no loss.
    let stuck = run("solve", case("lossless.csv"), &["--pressure", "10"]);
    assert!(stuck.status == 3 && stuck.out.is_empty() && stuck.messages.contains("\"free\""));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for options in [&[][..], &["--csv", "-"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            program("solve", case("one-duct.csv"), options).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn readings_that_cannot_be_fitted_are_no_success() {
    let done = run("site", case("measured.csv"), &["--measured-pressure", "0.01"]);
    assert!(done.status == 3 && done.messages.contains("misses the reading at"), "{}", done.messages);
}

#[test]
fn a_misspelt_subcommand_is_named() {
    let done = run("slove", case("office.csv"), &[]);
    assert!(done.status == 2 && done.messages.contains("'solve'"), "{}", done.messages);
}

//! A table with tens of thousands of rows comes out as a short one does.

use std::fmt::Write;
use std::fs;

use crate::support::{Run, assert_all_near, program, run};

const BRANCHES: usize = 13_500;

/// A schedule of equal branches on a trunk that loses nothing. Only the last branch has a name beyond ASCII.
fn schedule(design_flow: impl Fn(usize) -> &'static str) -> String {
    let mut text = "id,from,leg,diameter_mm,zeta,design_m3h\n".to_owned();
    for index in 0..BRANCHES {
        let before = index.checked_sub(1).map_or_else(String::new, |before| format!("t{before}"));
        let name = if index + 1 == BRANCHES { "Küche".to_owned() } else { format!("b{index}") };
        writeln!(text, "t{index},{before},run,5000,,\n{name},t{index},branch,100,2,{}", design_flow(index)).unwrap();
    }
    text
}

#[test]
fn every_row_comes_once_and_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.csv");
    let output = folder.path().join("out.csv");
    let text = schedule(|_| "50");
    fs::write(&input, &text).unwrap();
    let shown = program("solve", &input, &["--given-losses", "--csv"]).arg(&output).output().unwrap().stdout;
    let written = fs::read_to_string(output).unwrap();
    assert!(written.starts_with('\u{feff}'));
    let found = Run::from_csv(&written);
    let names: Vec<&str> = text.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect();
    assert!(found.rows().iter().map(|row| &row["id"]).eq(&names));
    assert_all_near(&found.at_outlets("flow_m3h"), &[50.0; BRANCHES], |_| 1e-4);

    let shown = String::from_utf8(shown).unwrap();
    let lines: Vec<&str> = shown.lines().skip(2).take(names.len()).collect();
    assert!(lines.iter().map(|line| line.split(' ').next().unwrap()).eq(names));
    assert!(lines.iter().all(|line| line.chars().count() == lines[0].chars().count()));
}

#[test]
fn each_fault_is_named_once_with_its_row() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.csv");
    fs::write(&input, schedule(|index| if index % 5000 == 4999 { "much" } else { "50" })).unwrap();
    let messages = run("solve", input, &[]).stderr;
    let rows: Vec<&str> = messages.lines().filter_map(|line| line.split("row ").nth(1)?.split(',').next()).collect();
    assert_eq!(rows, ["10001", "20001"], "{messages}");
}

//! A table that is too long for one thread, or to be held whole, comes out as a short one does.

use std::fmt::Write;
use std::fs;

use super::*;

const BRANCHES: usize = 13_500;

/// Like branches on a trunk that loses nothing. Only the last has a name beyond ASCII.
fn comb(cell: impl Fn(usize) -> &'static str) -> String {
    let mut text = "id,from,leg,diameter_mm,zeta,design_m3h\n".to_owned();
    for at in 0..BRANCHES {
        let before = at.checked_sub(1).map_or_else(String::new, |before| format!("t{before}"));
        let name = if at + 1 == BRANCHES { "Küche".to_owned() } else { format!("b{at}") };
        writeln!(text, "t{at},{before},run,5000,,\n{name},t{at},branch,100,2,{}", cell(at)).unwrap();
    }
    text
}

#[test]
fn every_row_comes_once_and_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in.csv"), folder.path().join("out.csv"));
    let text = comb(|_| "50");
    fs::write(&input, &text).unwrap();
    let shown = program("solve", &input, &["--given-losses", "--csv"]).arg(&output).output().unwrap().stdout;
    let written = fs::read_to_string(output).unwrap();
    let found = Run { status: 0, out: written.strip_prefix('\u{feff}').unwrap().to_owned(), messages: String::new() };
    let names: Vec<&str> = text.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect();
    assert!(found.rows().iter().map(|row| &row["id"]).eq(&names));
    assert_all(&found.outlets("flow_m3h"), &[50.0; BRANCHES], |_| 1e-4);

    let shown = String::from_utf8(shown).unwrap();
    let lines: Vec<&str> = shown.lines().skip(2).take(names.len()).collect();
    assert!(lines.iter().map(|line| line.split(' ').next().unwrap()).eq(names));
    assert!(lines.iter().all(|line| line.chars().count() == lines[0].chars().count()));
}

#[test]
fn each_fault_is_named_once_with_its_row() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.csv");
    fs::write(&input, comb(|at| if at % 5000 == 4999 { "much" } else { "50" })).unwrap();
    let messages = run("solve", input, &[]).messages;
    let rows: Vec<&str> = messages.lines().filter_map(|line| line.split("row ").nth(1)?.split(',').next()).collect();
    assert_eq!(rows, ["10001", "20001"], "{messages}");
}

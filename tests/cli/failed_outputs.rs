//! An output that cannot be made is refused before the work. One that fails later leaves nothing behind.

use std::fs;
use std::path::Path;

use crate::support::Folder;

fn names_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn an_output_that_cannot_be_made_is_refused_before_any_is_written() {
    let folder = Folder::new().with("d.csv", "id,diameter_mm,design_m3h\nd,315,1000\n");
    let run = folder.run(&["solve", "d.csv", "-o", "d.ron", "--report", "missing/r.pdf", "--report", "plan.dxf"]);
    run.assert_refused("missing/r.pdf");
    run.assert_refused("no system is drawn on a plan");
    assert_eq!(names_in(folder.root()), ["d.csv"]);
}

/// The shell's limit on a file's size stands in for a full disk.
#[cfg(target_os = "linux")]
fn run_with_small_files(folder: &Folder, prelude: &str, options: &str) -> crate::support::Run {
    let script = format!("{prelude} ulimit -c 0; ulimit -f 8; exec \"$0\" design big.csv {options} --csv -");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_airsplit")]).current_dir(folder.root());
    shell.output().unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_or_is_killed_leaves_nothing_and_stops_no_other_output() {
    let rows: String = (1..=1100).map(|index| format!("d{index},d{},1,200,100\n", index - 1)).collect();
    let folder =
        Folder::new().with("big.csv", format!("id,from,length_m,diameter_mm,design_m3h\nd0,,1,200,100\n{rows}"));
    let failed = run_with_small_files(&folder, "trap '' XFSZ;", "-o big.ron --report r.xlsx --chapters sections");
    assert!(failed.status == 1 && failed.rows().len() == 1101, "{}", failed.stderr);
    let tells = |words: &str| failed.stderr.contains(words);
    assert!(tells("big.ron") && tells("temporary files") && !tells("panicked"), "{}", failed.stderr);
    // Without the trap a signal ends the program in the middle of the write, as Ctrl+C does.
    assert_eq!(run_with_small_files(&folder, "", "-o big.ron").status, crate::support::KILLED_BY_SIGNAL);
    assert_eq!(names_in(folder.root()), ["big.csv"]);
}

//! No subcommand writes over an input, or drops what a file held, unless it is told to.

use std::fs;
use std::path::Path;

use crate::support::program;

/// Runs a subcommand on the folder's `in.csv`, and returns its exit status.
fn status_in(folder: &Path, subcommand: &str, options: &[&str]) -> i32 {
    program(subcommand, "in.csv", options).current_dir(folder).output().unwrap().status.code().unwrap()
}

#[test]
fn saving_over_the_input_is_refused_where_it_would_drop_something() {
    let cases = [
        ("solve", "id,diameter_mm,design_m3h,Remark\na,200,100,hall\n"),
        ("solve", "id,,diameter_mm,design_m3h\na,x,200,100\n"),
        ("solve", "Second floor\nid,diameter_mm,design_m3h\na,200,100\n"),
        ("solve", "id,diameter_mm,design_m3h\n# checked\na,200,100\n"),
        ("size", "id,diameter_mm,design_m3h,measured_m3h\na,400,100,95\n"),
        ("sheet", "id,diameter_mm,design_m3h,measured_m3h,damper_deg\na,200,100,92,10.4\n"),
        ("site", "id,diameter_mm,design_m3h,measured_m3h,damper_deg\na,200,100,92,10\n"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("in.csv");
    for (subcommand, text) in cases {
        fs::write(&path, text).unwrap();
        for option in ["--csv", "-o"] {
            assert_eq!(status_in(folder.path(), subcommand, &[option, "./in.csv"]), 2, "{text}");
            assert_eq!(fs::read_to_string(&path).unwrap(), text);
        }
        assert_eq!(status_in(folder.path(), subcommand, &["-o", "in.csv", "--overwrite"]), 0);
        assert_ne!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[cfg(unix)]
#[test]
fn saving_over_another_users_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    const STRANGER: u32 = 65534;

    let folder = tempfile::tempdir().unwrap();
    let [input, copy] = ["in.csv", "airsplit"].map(|name| folder.path().join(name));
    fs::write(&input, include_str!("../cases/one-duct.csv")).unwrap();
    let owner = |path: &Path| fs::metadata(path).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner(&input);
    fs::copy(env!("CARGO_BIN_EXE_airsplit"), &copy).unwrap();
    for path in [folder.path(), &input] {
        fs::set_permissions(path, fs::Permissions::from_mode(0o777)).unwrap();
    }

    // The shell tries again, because the copy cannot be run while another test's child process still has it open.
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", "for try in 1 2 3 4 5; do ./airsplit solve in.csv -o in.csv && exit; sleep 1; done; exit 1"])
        .current_dir(&folder);
    // Only root can act as someone else.
    if before.0 == 0 {
        command.uid(STRANGER).gid(STRANGER);
    }
    assert!(command.output().unwrap().status.success());
    assert!(fs::read_to_string(&input).unwrap().starts_with("id,from,leg") && owner(&input) == before);
}

#[test]
fn sizing_that_changes_nothing_keeps_the_readings() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.csv"), "id,diameter_mm,design_m3h,locked,measured_m3h\na,400,100,size,95\n")
        .unwrap();
    assert_eq!(status_in(folder.path(), "size", &["-o", "in.csv"]), 0);
    assert!(fs::read_to_string(folder.path().join("in.csv")).unwrap().contains(",95"));
}

#[test]
fn nothing_is_written_over_the_fans_file() {
    let folder = tempfile::tempdir().unwrap();
    let fan = folder.path().join("fan.csv");
    let curve = "0,700\n2400,0\n";
    fs::write(&fan, curve).unwrap();
    fs::write(folder.path().join("in.csv"), include_str!("../cases/one-duct.csv")).unwrap();
    for option in ["--csv", "-o"] {
        assert_eq!(status_in(folder.path(), "solve", &["--fan", "fan.csv", option, fan.to_str().unwrap()]), 2);
        assert_eq!(fs::read_to_string(&fan).unwrap(), curve);
    }
}

#[test]
fn readings_are_not_kept_under_another_source() {
    let folder = tempfile::tempdir().unwrap();
    let text = "id,diameter_mm,design_m3h,measured_m3h,source_pressure_pa\na,200,100,95,0.5\n";
    fs::write(folder.path().join("in.csv"), text).unwrap();
    assert_eq!(status_in(folder.path(), "solve", &["--pressure", "2", "-o", "in.csv"]), 2);
    assert_eq!(status_in(folder.path(), "solve", &["--pressure", "2", "-o", "new.csv"]), 0);
    assert!(!fs::read_to_string(folder.path().join("new.csv")).unwrap().contains("measured"));
}

#[test]
fn csv_is_not_written_under_the_name_of_a_workbook_or_a_model() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.xlsx", "a.xls", "a.ODS", "a.ifc", "a.ifczip"] {
        assert_eq!(status_in(folder.path(), "solve", &["--csv", name]), 2, "{name}");
    }
}

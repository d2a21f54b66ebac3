//! What goes to standard output: the CSV's column names, and the tables that a person reads.

use std::fs;
use std::process::Stdio;

use crate::support::{Folder, case, printed, program, run};

#[test]
fn result_columns_keep_their_names() {
    let header = "id,design_m3h,flow_m3h,deviation_pct,velocity_ms,friction_pa,fittings_pa,junction_zeta,\
        junction_pa,damper_pa,outlet_pa,path_pa,gate,gate_mm,damper_deg";
    for subcommand in ["design", "solve", "balance", "size"] {
        assert!(run(subcommand, case("office.csv"), &[]).stdout.starts_with(header));
    }
    let us = run("design", case("office.csv"), &["--units", "us", "--semicolons"]).stdout;
    assert!(
        us.starts_with("id;design_cfm;flow_cfm;deviation_pct;velocity_fpm;friction_inwg;")
            && us.contains("riser;;588,57")
    );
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

#[cfg(unix)]
#[test]
fn writing_to_standard_output_by_its_name_keeps_a_log() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    fs::write(&log, "earlier\n").unwrap();
    let appending = fs::File::options().append(true).open(&log).unwrap();
    program("solve", case("one-duct.csv"), &["--csv", "/dev/stdout"]).stdout(appending).output().unwrap();
    let text = fs::read_to_string(&log).unwrap();
    assert!(text.starts_with("earlier\nid,design_m3h,") && text.contains("Balanced"), "{text}");
}

#[test]
fn numbers_stand_to_the_right_and_a_wide_character_takes_two_places() {
    let schedule = "\
        id,from,diameter_mm,design_m3h,room\n\
        main,,400,,\n\
        a,main,315,1000,会議室\n\
        b,main,100,50,Büro\n";
    let folder = Folder::new();
    let text = printed("design", folder.write("in.csv", schedule), &[]);

    let rooms: Vec<&str> = text.lines().skip_while(|line| *line != "== Rooms ==").skip(1).take(4).collect();
    let starts = [
        "Room    Design supply  Supply  ",
        "                 m³/h    m³/h  ",
        "会議室           1000    1000  ",
        "Büro             50.0    50.0  ",
    ];
    assert_eq!(rooms.len(), starts.len());
    for (line, start) in rooms.into_iter().zip(starts) {
        assert!(line.starts_with(start) && !line.ends_with(' '), "{text}");
    }
}

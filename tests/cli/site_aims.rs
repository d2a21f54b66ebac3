//! The steps and aims of `site`, taken in a building that a script turns damper by damper.

use std::fs;

use crate::support::{Folder, Run, assert_all_near, run, run_text, verdict};

const OUTLETS: [&str; 4] = ["a", "b", "c", "d"];

/// Four outlets of 200 m³/h, each with this much further ζ, and with these cells in one more column.
fn ducts(zetas: [f64; 4], column: &str, cells: [String; 4]) -> String {
    let mut text = format!(
        "id,from,leg,length_m,diameter_mm,design_m3h,terminal_pa,zeta,damper_deg,fan_curve,{column}\n\
         m,,,8,250,,,,,0:220 800:160 1600:0,\n\
         n,m,run,9,200,,,,,,\n"
    );
    for (index, name) in OUTLETS.into_iter().enumerate() {
        let from = if index < 2 { "m" } else { "n" };
        text += &format!("{name},{from},branch,3,160,200,25,{},0,,{}\n", zetas[index], cells[index]);
    }
    text
}

/// The building throttles by plain losses, and so knows nothing of airsplit's dampers.
fn built_flows(throttles: [f64; 4], speed: f64) -> Run {
    let hidden = [0.5, 3.0, 1.0, 6.0];
    let zetas = std::array::from_fn(|index| hidden[index] + throttles[index]);
    run_text("solve", &ducts(zetas, "room", Default::default()), &["--speed", &speed.to_string()])
}

fn drawing_with_first_readings() -> String {
    let first = built_flows([0.0; 4], 100.0);
    ducts([0.0; 4], "measured_m3h", OUTLETS.map(|name| format!("{:.1}", first.value(name, "flow_m3h"))))
}

#[test]
fn turning_each_damper_once_to_its_aim_balances_the_building() {
    for options in [&[][..], &["--adjust-source"]] {
        let plan = run_text("site", &drawing_with_first_readings(), options);
        assert_eq!(plan.status, 0, "{}", plan.stderr);
        let speed = plan.value("m", "fan_speed_pct");
        assert_eq!(speed < 90.0, !options.is_empty());

        let mut steps = plan.rows();
        steps.retain(|row| !row["step"].is_empty());
        steps.sort_by_key(|row| row["step"].parse::<u32>().unwrap());
        let mut throttles = [0.0; 4];
        for step in steps {
            let index = OUTLETS.iter().position(|&name| name == step["id"]).unwrap();
            let (mut too_open, mut too_shut) = (0.0, 64.0);
            for _ in 0..9 {
                throttles[index] = 0.5 * (too_open + too_shut);
                let flow = built_flows(throttles, speed).value(&step["read_at"], "flow_m3h");
                *(if flow > step["aim_m3h"].parse().unwrap() { &mut too_open } else { &mut too_shut }) =
                    throttles[index];
            }
        }
        assert_all_near(&built_flows(throttles, speed).at_outlets("flow_m3h"), &[200.0; 4], |design| 0.05 * design);
    }
}

#[test]
fn a_saved_schedule_and_a_saved_project_keep_the_log_and_print_the_same_steps() {
    let folder = Folder::new().with("first.csv", drawing_with_first_readings());
    let mut sheets = Vec::new();
    for name in ["next.csv", "next.ron"] {
        assert_eq!(run("site", folder.path("first.csv"), &["-o", &folder.path(name)]).status, 0);
        assert!(fs::read_to_string(folder.path(name)).unwrap().contains("site_log"));
        let report = folder.path(&format!("{name}.xlsx"));
        assert_eq!(run("solve", folder.path(name), &["--report", &report, "--chapters", "steps"]).status, 0);

        let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(&report).unwrap();
        let steps = calamine::Reader::worksheet_range(&mut workbook, "Steps on site").unwrap();
        sheets.push(steps.rows().map(|row| format!("{} {:.5}", row[1], row[3].to_string())).collect::<Vec<_>>());
    }
    assert_eq!(sheets[0].len(), 6);
    assert_eq!(sheets[0], sheets[1]);
}

#[test]
fn a_traverse_in_a_table_of_readings_shows_a_leak_and_counts_in_no_verdict() {
    let folder = Folder::new().with("job.csv", ducts([0.0; 4], "room", Default::default()));
    let readings = folder.write("read.csv", "Outlet,Actual (m3/h)\na,205\nb,195\nc,200\nd,198\nm,1000\nn,400\n");
    let fitted = run("site", folder.path("job.csv"), &["--readings", &readings]);
    assert!(
        fitted.stderr.contains("A leak: 200.0 m³/h, or 20.0% of the traverse in m, is lost between there and n"),
        "{}",
        fitted.stderr
    );
    assert!(verdict(folder.path("job.csv"), &["--readings", &readings]).starts_with("Balanced, by measurement"));
}

#[test]
fn a_measured_speed_is_the_speed_at_which_the_fan_ran() {
    let text = drawing_with_first_readings();
    let [measured, told] = ["--measured-speed", "--speed"].map(|option| run_text("site", &text, &[option, "90"]));
    assert_eq!(measured.stdout, told.stdout);
    assert_eq!(measured.value("m", "fan_speed_pct"), 90.0);
}

#[test]
fn a_damaged_log_is_refused_with_its_place() {
    for (log, words) in [
        ("reading round=2; reading round=1", "must rise"),
        ("guess round=1", "guess"),
        ("reading round=1 damper_deg=120", "logged damper angle"),
    ] {
        let cells = [log, "", "", ""].map(str::to_owned);
        run_text("solve", &ducts([0.0; 4], "site_log", cells), &[]).assert_refused(words);
    }
}

//! The flows and losses that `design`, `solve`, `balance` and the other studies give on the sample schedules.
//! Figures that are not the paper's come from a separate implementation of the same model.

use std::fs;

use crate::support::{Folder, assert_all_close, assert_all_near, case, run, run_text};

#[test]
fn design_gives_the_papers_losses() {
    let tees = run("design", case("paper-tees.csv"), &[]);
    assert_all_close(&tees.at_outlets("path_pa")[4..], &[6.1355]);
    assert_all_near(
        &tees.column_where("junction_pa", |row| row["id"].starts_with('t') && row["id"] != "t1"),
        &[1.768, 1.070, 0.579, 0.283],
        |_| 0.0005,
    );
    let separators = run("design", case("paper-separators.csv"), &[]);
    assert_all_close(&separators.at_outlets("path_pa"), &[29.596; 5]);
    assert_all_close(&separators.at_outlets("gate_mm"), &[157.5, 200.0, 262.5, 362.5, 500.0]);
    assert_all_close(&run("design", case("office.csv"), &[]).at_outlets("path_pa"), &[43.50, 54.15, 50.32, 57.14]);
}

#[test]
fn solve_gives_the_same_flows_from_a_fixed_flow_and_from_its_pressure() {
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
            assert_all_close(&solved.at_outlets("flow_m3h"), flows);
            assert_all_close(&solved.at_outlets("path_pa"), &vec![pressure; flows.len()]);
        }
    }
}

#[test]
fn reversed_flow_is_solved_and_named() {
    let solved = run("solve", case("suction.csv"), &[]);
    let reversed = solved.at_outlets("flow_m3h").iter().position(|&flow| flow < 0.0).unwrap();
    assert!(solved.status == 0 && reversed < 2);
    assert!(solved.stderr.contains(&format!("Reversed flow at b{}", reversed + 1)));
}

#[test]
fn balancing_with_separators_is_saved_and_solves_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["out.ron", "out.csv"] {
        let saved = folder.path().join(name);
        let balanced =
            run("balance", case("wide-branches.csv"), &["--with", "separators", "-o", saved.to_str().unwrap()]);
        assert_all_near(&balanced.at_outlets("gate"), &[0.202, 0.246, 0.308, 0.534, 1.0], |_| 0.0005);
        assert_all_near(&balanced.at_outlets("path_pa"), &[8.85; 5], |_| 0.005);
        assert_all_close(&run("solve", &saved, &[]).at_outlets("flow_m3h"), &[250.0; 5]);
    }
}

#[test]
fn a_setting_sheet_rounds_plates_to_the_given_step() {
    assert_eq!(
        run("sheet", case("paper-separators.csv"), &["--gate-step", "50"]).column("gate_mm"),
        [150.0, 200.0, 250.0, 350.0, 500.0]
    );
}

#[test]
fn a_sweep_passes_through_the_papers_setting() {
    assert_all_close(
        &run("sweep", case("paper-separators.csv"), &["--section", "b2"])
            .column_where("flow_m3h", |row| row["gate"] == "0.400000"),
        &[250.0],
    );
}

#[test]
fn certain_coefficients_leave_no_scatter() {
    let bands = run(
        "robustness",
        case("paper-separators.csv"),
        &["--samples", "50", "--settled-spread", "0", "--crowded-spread", "0"],
    );
    assert_all_close(&bands.column("p95_m3h"), &[250.0; 5]);
}

#[test]
fn site_readings_move_the_dampers() {
    // The first outlet reads low, so the second must be throttled further.
    let site = run("site", case("measured.csv"), &[]);
    assert!(site.stderr.contains("2 site readings") && site.at_outlets("damper_deg")[1] > 20.0);
}

#[test]
fn a_schedule_gets_the_plate_law() {
    let gates = |options: &[&str]| run("balance", case("law.csv"), options).at_outlets("gate");
    assert_all_near(&gates(&["--with", "separators"]), &[0.339, 0.434, 0.598, 1.0], |_| 0.001);
    let under_papers_law = gates(&["--with", "separators", "--separator-law", "paper"]);
    assert_all_near(&under_papers_law, &[0.203, 0.270, 0.479, 1.0], |_| 0.001);
}

#[test]
fn an_open_suction_end_loses_what_was_measured_and_the_papers_value_stays_a_choice() {
    let folder = Folder::new();
    let open = folder.write("open.csv", "id,length_m,diameter_mm,design_m3h,air_direction\nd,3,160,1300,exhaust\n");
    assert_all_near(&run("design", &open, &["-o", &folder.path("open.ron")]).at_outlets("path_pa"), &[252.0], |_| 0.5);
    let saved = fs::read_to_string(folder.path("open.ron")).unwrap();
    let papers = folder.write("paper.ron", saved.replace("diameter_mm:", "outlet: Paper, diameter_mm:"));
    assert_all_near(&run("design", papers, &[]).at_outlets("path_pa"), &[147.0], |_| 0.5);
}

#[test]
fn a_capped_tees_plate_loses_at_least_what_the_air_loses_in_slowing() {
    let text = "\
        id,from,leg,length_m,size_mm,design_m3h,gate\n\
        t,,,0,200x200,,\n\
        a,t,branch,0,600x200,1000,1\n";
    let folder = Folder::new();
    // The slowing alone loses 0.6·(6.944 − 2.315)² = 12.860 Pa. The branch's dynamic pressure is 3.215 Pa.
    for (law, loss) in [("plate", (0.55 * 9.0 + 0.46 + 0.45 * 4.0) * 3.215), ("paper", 12.860 + 0.9 * 3.215)] {
        let sums = run("design", folder.write("capped.csv", text), &["--separator-law", law]);
        assert_all_close(&sums.at_outlets("junction_pa"), &[loss]);
    }
}

#[test]
fn a_schedules_separators_keep_their_tees_beside_a_short_way_round() {
    let schedule = "\
        id,from_node,to_node,leg,length_m,size_mm,gate,design_m3h,fan_m3h\n\
        t0,,1,,1,500x300,,,1000\n\
        t1,1,2,run,2,500x300,,,\n\
        b1,2,,branch,1,300x200,0.3,250,\n\
        t2,2,3,run,2,500x300,,,\n\
        b2,3,,branch,1,300x200,0.4,250,\n\
        t3,3,4,run,2,500x300,,,\n\
        b3,4,,branch,1,300x200,0.5,250,\n\
        t4,4,5,run,1,500x300,,,\n\
        link,1,5,branch,12,200x150,,,\n\
        b4,5,,run,1,300x200,,250,\n";
    let balanced = run_text("balance", schedule, &[]);
    assert_all_near(&balanced.at_outlets("flow_m3h"), &[250.0; 4], |_| 0.5);
    assert_eq!(balanced.column_where("gate", |row| !row["gate"].is_empty()).len(), 3);
}

#[test]
fn a_branchs_side_is_read_from_any_form_of_schedule_and_saved() {
    let by_from = "\
        id,from,leg,length_m,size_mm,design_m3h,gate,side\n\
        t,,,2,500x300,,,\n\
        a,t,branch,1,300x200,250,0.45,\n\
        u,t,run,1,500x300,,,\n\
        b,u,branch,1,300x200,250,0.5, LEFT\n\
        c,u,run,1,500x300,250,,\n";
    let by_nodes = "\
        id,from_node,to_node,leg,length_m,size_mm,design_m3h,gate,side,fan_m3h\n\
        t,,1,,2,500x300,,,,750\n\
        a,1,,branch,1,300x200,250,0.45,right,\n\
        u,1,2,run,1,500x300,,,,\n\
        b,2,,branch,1,300x200,250,0.5,left,\n\
        c,2,,run,1,500x300,250,,,\n";
    let folder = Folder::new();
    let flows = run_text("solve", by_from, &[]).at_outlets("flow_m3h");
    assert_all_close(&run_text("solve", by_nodes, &[]).at_outlets("flow_m3h"), &flows);
    assert!(run_text("solve", &by_from.replace(" LEFT", ""), &[]).at_outlets("flow_m3h")[1] < 0.9 * flows[1]);
    for name in ["saved.ron", "saved.csv"] {
        run_text("solve", by_from, &["-o", &folder.path(name)]);
        assert_all_close(&run("solve", folder.path(name), &[]).at_outlets("flow_m3h"), &flows);
    }
}

#[test]
fn a_balance_gives_each_outlet_a_band_and_may_choose_the_plates() {
    let mut text = "id,from,leg,length_m,size_mm,design_m3h\nt0,,,2,500x300,\n".to_owned();
    for tee in 0..4 {
        text += &format!(
            "b{tee},t{tee},branch,1,300x200,250\nt{},t{tee},run,2,500x300,{}\n",
            tee + 1,
            if tee == 3 { "250" } else { "" }
        );
    }
    let widest = |options: &[&str]| {
        let balanced = run_text("balance", &text, &[&["--with", "separators"], options].concat());
        assert_eq!(balanced.status, 0);
        balanced.at_outlets("band_pct").into_iter().fold(0.0, f64::max)
    };
    assert!(widest(&["--choose-plates"]) < widest(&[]));
}

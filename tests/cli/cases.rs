//! Operating cases from a table: what each column changes, and sizing and balancing for all cases together.
//!
//! With `--given-losses` and no lengths, each duct loses just `loss·(Q/Q_rated)²`, so the figures are by hand.

use crate::support::{Folder, Run, assert_all_close, assert_all_near, example, run};

const TWO_ROOMS: &str = "id,from,diameter_mm,loss_pa,design_m3h
main,,250,40,
a,main,160,20,100
b,main,160,80,100
";

const WORKSHOP: &str = "id,from,length_m,diameter_mm,loss_pa,design_m3h
main,,6,200,,
saw,main,3,125,300,900
t2,main,3,200,,
planer,t2,3,125,300,900
t3,t2,3,200,,
router,t3,3,125,300,900
sander,t3,6,125,300,900
";

fn run_with(subcommand: &str, ducts: &str, cases: &str, options: &[&str]) -> Run {
    let folder = Folder::new().with("in.csv", ducts).with("cases.csv", cases).with("fan.csv", FAN);
    folder.run_on(subcommand, "in.csv", &[&["--cases", "cases.csv", "--given-losses"], options].concat())
}

const FAN: &str = "flow_m3h,total_pa\n0,200\n400,0\n";

#[test]
fn a_case_changes_the_wanted_flows_and_keeps_each_rating() {
    let cases = "case,id,design_m3h\nNight,a,50\nNight,b,25\n";
    let night = run_with("design", TWO_ROOMS, cases, &["--case", "Night"]);
    assert_all_close(&night.column("fittings_pa"), &[40.0 * (75.0_f64 / 200.0).powi(2), 5.0, 5.0]);
    assert_all_close(&run_with("design", TWO_ROOMS, cases, &[]).column("fittings_pa"), &[40.0, 20.0, 80.0]);
}

#[test]
fn each_case_has_a_row_and_its_energy_follows_its_hours() {
    let cases = "case,id,fan_m3h,fan_pa,running_h\nLow,main,150,,\nLow,,,,1000\nHeld,main,,30,\nHeld,,,,500\n";
    let run = run_with("cases", TWO_ROOMS, cases, &["--hours", "2000"]);
    assert!(run.stdout.starts_with("case,system,flow_m3h,total_pa,power_w,worst_deviation_pct,yearly_kwh"));

    // a takes two thirds of the air, so the whole loses 40 + 20·(4/3)² Pa at 200 m³/h.
    let at_200 = 40.0 + 20.0 * 16.0 / 9.0_f64;
    let flows = [200.0, 150.0, 200.0 * (30.0 / at_200).sqrt()];
    let pressures = flows.map(|flow| at_200 * (flow / 200.0).powi(2));
    assert_all_close(&run.column("flow_m3h"), &flows);
    assert_all_close(&run.column("total_pa"), &pressures);
    let energy = |case: usize, hours: f64| flows[case] / 3600.0 * pressures[case] / 0.6 * hours / 1000.0;
    assert_all_close(&run.column("yearly_kwh"), &[energy(0, 2000.0), energy(1, 1000.0), energy(2, 500.0)]);
}

#[test]
fn a_fans_speed_follows_the_fan_laws_and_no_speed_stops_it() {
    let run = run_with("cases", TWO_ROOMS, "case,id,fan_speed_pct\nHalf,main,50\nOff,main,0\n", &["--fan", "fan.csv"]);
    let [flows, powers] = ["flow_m3h", "power_w"].map(|column| run.column(column));
    assert_all_close(&flows[1..], &[flows[0] / 2.0, 0.0]);
    assert_all_close(&powers[1..], &[powers[0] / 8.0, 0.0]);
}

#[test]
fn a_case_shuts_a_damper_and_sets_a_regulator() {
    let ducts = "id,from,diameter_mm,loss_pa,design_m3h,constant_m3h,damper_deg
main,,250,,,,
a,main,160,20,100,100,
b,main,160,80,100,,0
";
    let cases = "case,id,constant_m3h,damper_deg\nNight,a,40,\nNight,b,,90\n";
    let night = run_with("solve", ducts, cases, &["--case", "night", "--pressure", "200"]);
    assert_all_near(&night.column("flow_m3h"), &[40.0, 40.0, 0.0], |_| 0.01);
}

#[test]
fn a_table_as_a_spreadsheet_saves_it_gives_the_same_cases() {
    let clean = run_with("cases", TWO_ROOMS, "case,id,design_m3h\nNight,a,45\nNight,b,22.5\n", &[]);
    let typed = "\u{feff}Case;ID;Design (l/s)\r\nNight; a ;12,5\r\n;b;6,25\r\n;;\r\nTotal;;\r\n";
    assert_eq!(run_with("cases", TWO_ROOMS, typed, &[]).rows(), clean.rows());
}

#[test]
fn a_fault_in_the_table_is_named_with_its_row() {
    for (rows, words) in [("Night,c,50", "\"c\""), ("Night,a,lots", "lots"), ("Night,a,-5", "design flow")] {
        let run = run_with("cases", TWO_ROOMS, &format!("case,id,design_m3h\n{rows}\n"), &[]);
        run.assert_refused(words);
        run.assert_refused("row 2");
    }
    let unknown = run_with("solve", TWO_ROOMS, "case,id,design_m3h\nNight,a,50\n", &["--case", "Noon"]);
    assert!(unknown.status != 0 && unknown.stderr.contains("there are: Design, Night"), "{}", unknown.stderr);
}

#[test]
fn sizing_serves_every_case_unless_one_is_named() {
    let cases = "case,id,design_m3h\nBoost,a,500\nNight,a,20\nNight,b,20\n";
    let rules = ["--method", "velocity", "--velocity", "4", "--outlet-velocity", "4"];
    let diameters =
        |options: &[&str]| run_with("size", TWO_ROOMS, cases, &[&rules, options].concat()).column("diameter_mm");
    // At 4 m/s, Ø63 carries 45 m³/h, Ø100 113, Ø200 452 and Ø250 707.
    assert_eq!(diameters(&[]), [250.0, 250.0, 100.0]);
    assert_eq!(diameters(&["--case", "Night"]), [63.0; 3]);
}

#[test]
fn any_two_of_four_are_sized_for_the_least_velocity_in_each() {
    let folder = Folder::new().with("in.csv", WORKSHOP);
    let options = ["--exhaust", "--any", "2", "--min-velocity", "12", "--velocity", "25", "-o", "sized.ron"];
    let sized = folder.run_on("size", "in.csv", &options);
    // The main always carries two machines. t2 and t3 carry one or two: 12.4 or 24.9 m/s in Ø160.
    assert_eq!(["main", "t2", "t3"].map(|id| sized.value(id, "diameter_mm")), [200.0, 160.0, 160.0]);
    assert_all_close(&folder.run(&["cases", "sized.ron"]).column("flow_m3h"), &[1800.0; 6]);
}

#[test]
fn a_main_is_sized_for_its_simultaneity() {
    let ducts = "id,from,diameter_mm,design_m3h,simultaneity_pct\nmain,,400,,50\na,main,200,400,\nb,main,200,400,\n";
    let options = ["--method", "velocity", "--velocity", "4", "--outlet-velocity", "4"];
    assert_eq!(
        Folder::new().with("in.csv", ducts).run_on("size", "in.csv", &options).value("main", "diameter_mm"),
        200.0
    );
}

#[test]
fn one_set_of_dampers_halves_the_error_between_two_cases() {
    // Square-law ducts divide the air alike in both cases. If a gets the share s, it is 2s − 1 over in the first case,
    // and b is (1 − s)/0.4 − 1 over in the second. Those are equal at s = 5/9.
    let folder =
        Folder::new().with("in.csv", TWO_ROOMS).with("cases.csv", "case,id,design_m3h\nUneven,a,120\nUneven,b,80\n");
    folder.run(&[
        "balance",
        "in.csv",
        "--cases",
        "cases.csv",
        "--given-losses",
        "--all-cases",
        "--with",
        "dampers",
        "-o",
        "set.ron",
    ]);
    let worst: Vec<f64> =
        folder.run(&["cases", "set.ron"]).column("worst_deviation_pct").into_iter().map(f64::abs).collect();
    assert_all_near(&worst, &[100.0 / 9.0; 2], |_| 0.2);
}

#[test]
fn balancing_one_case_leaves_the_dampers_of_its_shut_ducts_open() {
    let folder = Folder::new().with("in.csv", WORKSHOP);
    let run =
        folder.run(&["balance", "in.csv", "--exhaust", "--any", "2", "--case", "saw + planer", "--with", "dampers"]);
    assert_eq!([run.value("router", "damper_deg"), run.value("sander", "damper_deg")], [0.0; 2]);
}

#[test]
fn a_stopped_fan_lets_air_back_unless_its_damper_shuts() {
    let pair = |part: &str| {
        let ducts = format!(
            "id,from_node,to_node,diameter_mm,design_m3h,terminal_pa,fan_pa,fan_control,duct_parts
duty,,A,200,,,100,,{part}
standby,,A,200,,,100,stopped,{part}
room,A,,200,500,100,,,
"
        );
        Folder::new().with("in.csv", ducts).run(&["solve", "in.csv", "--given-losses"]).value("standby", "flow_m3h")
    };
    // 100 Pa drive air back through ζ 2.
    let area = std::f64::consts::PI * 0.01;
    assert_all_close(&[-pair("")], &[3600.0 * area * (100.0_f64 / 1.2).sqrt()]);
    assert_eq!(pair("Generic backdraught damper"), 0.0);
}

#[test]
fn an_outlet_that_only_a_further_case_uses_gets_its_air_there() {
    let ducts = "id,from,diameter_mm,design_m3h,terminal_pa\nmain,,250,,\nroom,main,160,300,30\nhood,main,160,0,30\n";
    let cooking = run_with("solve", ducts, "case,id,design_m3h\nCooking,hood,300\n", &["--case", "Cooking"]);
    assert_all_close(&cooking.column("flow_m3h"), &[600.0, 300.0, 300.0]);
}

#[test]
fn an_exhaust_fans_pressure_in_a_case_is_its_total_pressure() {
    let run = run_with("cases", TWO_ROOMS, "case,id,fan_pa\nHeld,main,30\n", &["--exhaust"]);
    assert_all_close(&run.column("total_pa")[1..], &[30.0]);
}

#[test]
fn two_fans_are_slowed_and_not_throttled_for_all_cases() {
    let ducts = "id,from_node,to_node,diameter_mm,design_m3h,terminal_pa,damper_deg,fan_curve
one,,A,400,,,,0:400 2000:0
two,,A,400,,,,0:400 2000:0
a,A,,250,400,40,0,
b,A,,250,400,60,0,
";
    let folder = Folder::new().with("in.csv", ducts).with("cases.csv", "case,flow_share_pct\nHalf,50\n");
    let options = ["--cases", "cases.csv", "--given-losses", "--all-cases", "--adjust-source", "-o", "set.ron"];
    folder.run_on("balance", "in.csv", &options);
    assert_all_near(&folder.run(&["cases", "set.ron"]).column("total_pa"), &[60.0, 15.0], |pressure| 0.02 * pressure);
}

#[test]
fn a_sensor_behind_a_shut_gate_is_no_balance() {
    let ducts = |curve: &str| {
        format!(
            "id,from,diameter_mm,design_m3h,vav_min_m3h,vav_max_m3h,static_sensor,fan_curve,fan_setpoint_pa
main,,315,,,,,{curve},120
a,main,200,500,150,500,,,
wing,main,250,,,,yes,,
b,wing,200,500,150,500,,,
"
        )
    };
    for (curve, words) in [("0:500 2200:0", "runs flat out"), ("", "No pressure of the fan")] {
        let rows = run_with("cases", &ducts(curve), "case,id,shut\nWing off,wing,yes\n", &[]).rows();
        assert!(rows[0]["verdict"] == "Balanced" && rows[1]["verdict"].contains(words), "{rows:?}");
    }
}

#[test]
fn hours_and_filters_hold_for_all_the_cases_of_a_project() {
    let office = example("vav.ron");
    let [clean, dirty] =
        ["clean", "dirty"].map(|state| run("cases", &office, &["--filters", state, "--hours", "1000"]));
    assert_all_close(&dirty.column("running_h"), &[100.0, 100.0, 400.0, 400.0, 500.0, 500.0]);
    // A dirty filter loses 100 Pa more at 2000 m³/h.
    let extra = |(clean, flow): (f64, f64)| clean + 100.0 * (flow / 2000.0).powi(2);
    let expected: Vec<f64> = clean.column("total_pa").into_iter().zip(clean.column("flow_m3h")).map(extra).collect();
    assert_all_close(&dirty.column("total_pa"), &expected);
}

#[test]
fn a_part_that_only_further_cases_use_has_one_rating() {
    let ducts =
        "id,from,diameter_mm,design_m3h,loss_pa\nmain,,250,,\na,main,160,200,\nwing,main,160,,100\nb,wing,160,0,\n";
    let cases = "case,id,design_m3h\nLow,b,100\nHigh,b,200\n";
    let losses =
        ["Low", "High"].map(|case| run_with("design", ducts, cases, &["--case", case]).value("wing", "fittings_pa"));
    assert_all_close(&losses, &[25.0, 100.0]);
}

#[test]
fn an_outlet_wants_no_air_once_both_ways_round_its_ring_are_shut() {
    let ducts = "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa
fan,,2,1,315,,
north,2,3,8,250,,
south,2,4,9,250,,
link,3,4,6,250,,
a,3,,2,160,300,20
b,4,,2,200,400,20
";
    let run = run_with("cases", ducts, "case,id,shut\nOne,north,yes\nTwo,north,yes\nTwo,link,yes\n", &[]);
    assert_all_close(&run.column("flow_m3h"), &[700.0, 700.0, 400.0]);
}

#[test]
fn a_case_that_wants_no_air_does_not_spoil_the_others_balance() {
    let options = ["--fan", "fan.csv", "--top-speed", "150", "--all-cases", "--with", "dampers", "--adjust-source"];
    let rows = run_with("balance", TWO_ROOMS, "case,flow_share_pct\nNone,0\n", &options).rows();
    assert!(rows[0]["verdict"] == "Balanced" && rows[1]["verdict"].contains("no air is wanted"), "{rows:?}");
}

#[test]
fn a_balance_of_all_cases_fits_the_readings_of_any_case() {
    let folder = Folder::new()
        .with("in.csv", TWO_ROOMS)
        .with("cases.csv", "case,flow_share_pct\nHalf,50\n")
        .with("read.csv", "id,measured_m3h\na,80\nb,20\n");
    folder.run(&[
        "solve",
        "in.csv",
        "--cases",
        "cases.csv",
        "--case",
        "Half",
        "--readings",
        "read.csv",
        "-o",
        "read.ron",
    ]);
    folder.run(&["balance", "read.ron", "--all-cases", "--with", "dampers", "-o", "set.ron"]);
    assert!(std::fs::read_to_string(folder.path("set.ron")).unwrap().contains("site_zeta"));
}

#[test]
fn a_leaking_ring_whose_fan_is_off_or_shut_carries_nothing() {
    let ducts = "id,from_node,to_node,length_m,diameter_mm,design_m3h,fan_pa
fan,,2,3,315,,100
north,2,3,4,250,,
south,2,4,8,250,,
link,3,4,5,250,,
a,3,,2,160,200,
b,4,,5,160,100,
";
    let folder = Folder::new()
        .with("in.csv", ducts)
        .with("cases.csv", "case,id,fan_speed_pct,shut\nOff,fan,0,\nShut,fan,,yes\n");
    for (subcommand, case) in [("solve", "Off"), ("design", "Off"), ("solve", "Shut"), ("design", "Shut")] {
        let run = folder.run(&[subcommand, "in.csv", "--cases", "cases.csv", "--case", case, "--leakage", "A"]);
        assert_eq!(run.column("flow_m3h"), [0.0; 6], "{subcommand} {case}");
        assert!(!run.stderr.contains("backward"), "{}", run.stderr);
    }
}

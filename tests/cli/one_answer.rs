//! The command line gives what the window gives, and its defaults are right. The figures are by hand, with Colebrook.

use super::verdicts::Desk;
use super::*;

fn critical_path(run: &Run) -> f64 {
    run.outlets("path_pa").into_iter().fold(0.0, f64::max)
}

#[test]
fn a_schedule_gets_the_plate_law() {
    let gates = |options: &[&str]| run("balance", case("law.csv"), options).outlets("gate");
    assert_all(&gates(&["--with", "separators"]), &[0.337, 0.428, 0.581, 1.0], |_| 0.001);
    assert_all(&gates(&["--with", "separators", "--separator-law", "paper"]), &[0.203, 0.270, 0.479, 1.0], |_| 0.001);
}

#[test]
fn a_part_stays_rated_at_the_flow_that_the_file_gave() {
    let desk = Desk::new();
    let flows = desk.write("flows.csv", "Outlet,Design (m3/h)\na,450\nb,450\n");
    let saved = desk.path("more.csv");
    assert_matches(&[critical_path(&run("design", case("reflow.csv"), &["--flows", &flows, "-o", &saved]))], &[352.5]);
    assert_matches(&[critical_path(&run("design", &saved, &[]))], &[352.5]);
}

#[test]
fn sizes_follow_new_flows() {
    let flows = Desk::new();
    let flows = flows.write("flows.csv", "Outlet,Design (m3/h)\nd,800\n");
    assert_all(&run("design", case("auto-size.ron"), &["--flows", &flows]).outlets("path_pa"), &[8.5], |_| 0.06);
}

#[test]
fn a_generic_part_grows_with_its_flow() {
    let desk = Desk::new();
    let ducts = desk.write("d.csv", "id,length_m,diameter_mm,design_m3h,duct_parts\nd,0,800,2000,Generic silencer\n");
    let flows = desk.write("flows.csv", "Outlet,Design (m3/h)\nd,8000\n");
    let saved = desk.path("more.csv");
    assert_matches(&run("design", &ducts, &["--flows", &flows, "-o", &saved]).outlets("fittings_pa"), &[20.0]);
    assert_matches(&run("design", &saved, &[]).outlets("fittings_pa"), &[20.0]);
}

#[test]
fn size_goes_by_the_projects_rules_unless_an_option_replaces_one() {
    let diameters = |options: &[&str]| run("size", case("size-rules.ron"), options).column("diameter_mm", |_| true);
    assert_eq!(diameters(&[]), [200.0, 125.0, 160.0]);
    // 850 m³/h run at 30.1 m/s in Ø100, and 1400 at 31.7 in Ø125.
    assert_eq!(diameters(&["--outlet-velocity", "32", "--velocity", "32"]), [160.0, 100.0, 125.0]);
}

#[test]
fn an_unsized_ring_is_sized_for_half_the_air_each_way() {
    let sized = run("size", case("ring-unsized.csv"), &[]);
    let is_first = |row: &Row| ["r1", "r4"].contains(&row["id"].as_str());
    // The second row names its ends against the air.
    assert_all(&sized.column("flow_m3h", is_first), &[2250.0, -2250.0], |_| 1.0);
    assert_eq!(sized.column("diameter_mm", is_first), [400.0; 2]);
}

#[test]
fn sizing_twice_is_sizing_once() {
    let desk = Desk::new();
    for name in ["ring-size-twice.csv", "ring-unsized.csv"] {
        for method in ["equal-friction", "velocity", "static-regain"] {
            let once = run("size", case(name), &["--method", method, "-o", &desk.path("once.csv")]);
            let twice = run("size", desk.path("once.csv"), &["--method", method]);
            let sizes = |run: &Run| -> Vec<[String; 3]> {
                run.rows()
                    .iter()
                    .map(|row| ["diameter_mm", "width_mm", "height_mm"].map(|key| row[key].clone()))
                    .collect()
            };
            assert_eq!(sizes(&once), sizes(&twice), "{name} by {method}");
        }
    }
}

#[test]
fn an_open_suction_end_loses_what_was_measured_and_the_papers_value_stays_a_choice() {
    let desk = Desk::new();
    let open = desk.write("open.csv", "id,length_m,diameter_mm,design_m3h,air_direction\nd,3,160,1300,exhaust\n");
    assert_all(&run("design", &open, &["-o", &desk.path("open.ron")]).outlets("path_pa"), &[252.0], |_| 0.5);
    let saved = std::fs::read_to_string(desk.path("open.ron")).unwrap();
    let papers = desk.write("paper.ron", &saved.replace("design_m3h:", "outlet: Paper, design_m3h:"));
    assert_all(&run("design", papers, &[]).outlets("path_pa"), &[147.0], |_| 0.5);
}

#[test]
fn a_capped_tees_plate_loses_at_least_what_the_air_loses_in_slowing() {
    let text = "id,from,leg,length_m,size_mm,design_m3h,gate\nt,,,0,200x200,,\na,t,branch,0,600x200,1000,1\n";
    let desk = Desk::new();
    for law in ["plate", "paper"] {
        // 0.6·(6.944 − 2.315)² for the slowing, and 0.9·0.6·2.315² for the turn.
        let sums = run("design", desk.write("capped.csv", text), &["--separator-law", law]);
        assert_matches(&sums.outlets("junction_pa"), &[12.860 + 2.894]);
    }
}

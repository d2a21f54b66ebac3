//! Sizes and parts follow the design flows, as they do in the window. The figures are by hand, with Colebrook.

use crate::support::{Folder, Row, Run, assert_all_close, assert_all_near, case, run};

fn critical_path(run: &Run) -> f64 {
    run.at_outlets("path_pa").into_iter().fold(0.0, f64::max)
}

#[test]
fn a_part_stays_rated_at_the_flow_that_the_file_gave() {
    let folder = Folder::new();
    let flows = folder.write("flows.csv", "Outlet,Design (m3/h)\na,450\nb,450\n");
    let saved = folder.path("more.csv");
    assert_all_close(
        &[critical_path(&run("design", case("reflow.csv"), &["--flows", &flows, "-o", &saved]))],
        &[352.5],
    );
    assert_all_close(&[critical_path(&run("design", &saved, &[]))], &[352.5]);
}

#[test]
fn sizes_follow_new_flows() {
    let folder = Folder::new();
    let flows = folder.write("flows.csv", "Outlet,Design (m3/h)\nd,800\n");
    assert_all_near(&run("design", case("auto-size.ron"), &["--flows", &flows]).at_outlets("path_pa"), &[8.5], |_| {
        0.06
    });
}

#[test]
fn a_generic_part_grows_with_its_flow() {
    let folder = Folder::new();
    let ducts = folder.write("d.csv", "id,length_m,diameter_mm,design_m3h,duct_parts\nd,0,800,2000,Generic silencer\n");
    let flows = folder.write("flows.csv", "Outlet,Design (m3/h)\nd,8000\n");
    let saved = folder.path("more.csv");
    assert_all_close(&run("design", &ducts, &["--flows", &flows, "-o", &saved]).at_outlets("fittings_pa"), &[20.0]);
    assert_all_close(&run("design", &saved, &[]).at_outlets("fittings_pa"), &[20.0]);
}

#[test]
fn size_goes_by_the_projects_rules_unless_an_option_replaces_one() {
    let diameters = |options: &[&str]| run("size", case("size-rules.ron"), options).column("diameter_mm");
    assert_eq!(diameters(&[]), [200.0, 125.0, 160.0]);
    // 850 m³/h run at 30.1 m/s in Ø100, and 1400 at 31.7 in Ø125.
    assert_eq!(diameters(&["--outlet-velocity", "32", "--velocity", "32"]), [160.0, 100.0, 125.0]);
}

#[test]
fn an_unsized_ring_is_sized_for_half_the_air_each_way() {
    let sized = run("size", case("ring-unsized.csv"), &[]);
    let is_first = |row: &Row| ["r1", "r4"].contains(&row["id"].as_str());
    // The second row names its ends against the air.
    assert_all_near(&sized.column_where("flow_m3h", is_first), &[2250.0, -2250.0], |_| 1.0);
    assert_eq!(sized.column_where("diameter_mm", is_first), [400.0; 2]);
}

#[test]
fn sizing_twice_is_sizing_once() {
    let folder = Folder::new();
    for name in ["ring-size-twice.csv", "ring-unsized.csv"] {
        for method in ["equal-friction", "velocity", "static-regain"] {
            let once = run("size", case(name), &["--method", method, "-o", &folder.path("once.csv")]);
            let twice = run("size", folder.path("once.csv"), &["--method", method]);
            let sizes = |run: &Run| -> Vec<[String; 3]> {
                run.rows()
                    .iter()
                    .map(|row| ["diameter_mm", "width_mm", "height_mm"].map(|key| row[key].clone()))
                    .collect()
            };
            assert_eq!([once.status, twice.status], [0, 0], "{name} by {method}");
            assert_eq!(sizes(&once), sizes(&twice), "{name} by {method}");
        }
    }
}

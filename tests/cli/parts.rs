//! The subcommand `parts`, and the Methods chapter, which both list what a project holds.

use std::path::PathBuf;

use crate::support::{Run, assert_all_close, assert_all_near, case, example, repository_path, run, run_text};

#[test]
fn parts_by_system_add_up_to_the_whole() {
    let whole = run("parts", example("air-handler.ron"), &[]);
    let apart = run("parts", example("air-handler.ron"), &["--by", "system,level"]);
    assert!(
        whole.stdout.starts_with("kind,size,count,length_m,area_m2\n")
            && apart.stdout.starts_with("system,level,kind,")
    );
    let length = |run: &Run, system: Option<&str>| {
        run.column_where("length_m", |row| row["kind"] == "duct" && system.is_none_or(|name| row["system"] == name))
            .iter()
            .sum::<f64>()
    };
    assert_all_close(
        &[length(&apart, Some("Supply")), length(&apart, Some("Extract")), length(&whole, None)],
        &[38.0, 34.0, 72.0],
    );
}

#[test]
fn parts_need_no_flows() {
    // The model has 4.5 m and 0.2 m of 400×250, 6.5 m of Ø200, and √8 m of Ø160.
    let parts = run("parts", case("office.ifc"), &[]);
    let of_ducts = |name: &str| parts.column_where(name, |row| row["kind"] == "duct");
    assert_all_near(&of_ducts("length_m"), &[2.828, 6.5, 4.7], |_| 0.001);
    assert_all_near(&of_ducts("area_m2"), &[1.4215, 4.0841, 6.11], |_| 0.001);
    let count = |kind: &str| {
        parts
            .rows()
            .iter()
            .filter(|row| row["kind"] == kind)
            .map(|row| row["count"].parse::<u32>().unwrap())
            .sum::<u32>()
    };
    assert_eq!(["terminal", "elbow", "tee", "transition", "fan"].map(count), [2, 1, 1, 1, 1]);
    assert_eq!(
        run("parts", case("paper-tees.csv"), &[])
            .column_where("count", |row| row["kind"] == "terminal")
            .iter()
            .sum::<f64>(),
        5.0
    );
}

#[test]
fn every_leg_of_a_junction_is_listed_and_a_main_ends_in_a_capped_tee() {
    let star = |legs: usize| {
        let rows: String =
            (0..legs).map(|index| format!("b{index},main,branch,1,{},100\n", 100 + 25 * (index % 2))).collect();
        let schedule = format!("id,from,leg,length_m,diameter_mm,design_m3h\nmain,,,2,400,\n{rows}");
        let rows = run_text("parts", &schedule, &[]).rows();
        let joints = rows.iter().filter(|row| ["tee", "cross", "cap", "transition"].contains(&row["kind"].as_str()));
        joints.map(|row| format!("{} {}", row["kind"], row["size"])).collect::<Vec<String>>()
    };
    assert_eq!(star(6), ["cross Ø400 / Ø100 / Ø100 / Ø100 / Ø125 / Ø125 / Ø125"]);
    assert_eq!(star(15), ["cross Ø400 / 8 of Ø100 / 7 of Ø125"]);
    assert_eq!(star(1), ["tee Ø400 / Ø400 / Ø100", "cap Ø400"]);
}

#[test]
fn parts_that_differ_in_make_are_counted_apart() {
    let schedule = "\
        id,from,leg,length_m,diameter_mm,design_m3h,constant_m3h,angle_deg\n\
        t1,,,2,250,,,\n\
        a,t1,branch,1,160,100,100,45\n\
        t2,t1,run,2,250,,,\n\
        b,t2,branch,1,160,150,150,\n\
        c,t2,run,1,250,100,,\n";
    let rows = run_text("parts", schedule, &[]).rows();
    let details = |kind: &str| {
        rows.iter().filter(|row| row["kind"] == kind).map(|row| row["detail"].as_str()).collect::<Vec<&str>>()
    };
    assert_eq!(details("tee"), ["", "branch at 45°"]);
    assert_eq!(details("constant-flow regulator"), ["set to 100.0 m³/h", "set to 150.0 m³/h"]);
}

#[test]
fn an_index_runs_omitted_branches_are_neither_billed_nor_heard() {
    let schedule = "\
        id,from,length_m,diameter_mm,zeta,design_m3h,terminal_pa,fan_curve\n\
        s1,,20,400,0.5,2400,,0:150 1500:120 2400:80 3400:0\n\
        s2,s1,15,315,0.3,1500,,\n\
        s3,s2,12,250,0.3,700,,\n\
        s4,s3,4,160,0.3,200,40,\n";
    let parts = run_text("parts", schedule, &[]);
    assert!(
        parts.rows().iter().all(|row| ["duct", "terminal", "fan"].contains(&row["kind"].as_str())),
        "{}",
        parts.stdout
    );
    assert_eq!(parts.column_where("count", |row| row["kind"] == "terminal"), [1.0]);
    assert_eq!(run_text("noise", schedule, &[]).rows().len(), 1);
}

#[test]
fn the_methods_name_what_the_project_uses_and_nothing_else() {
    let methods = |file: PathBuf| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.pdf");
        run("solve", file, &["--report", path.to_str().unwrap(), "--chapters", "methods"]);
        let report = lopdf::Document::load(path).unwrap();
        report.extract_text(&report.get_pages().into_keys().collect::<Vec<u32>>()).unwrap()
    };
    let whole = methods(repository_path("tests/formats/version-2-whole.ron"));
    let plain = methods(case("paper-tees.csv"));
    for topic in ["Straighteners", "Elbows", "Orifices", "Regulators", "Silencers", "k-factors", "Fan curves"] {
        assert!(whole.contains(topic) && !plain.contains(topic), "{topic}");
    }
}

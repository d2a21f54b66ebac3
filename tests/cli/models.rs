//! Models, parts and balancing reports on the command line.

use super::*;

#[test]
fn parts_need_no_flows() {
    // The model has 4.5 m and 0.2 m of 400×250, 6.5 m of Ø200, and √8 m of Ø160.
    let parts = run("parts", case("office.ifc"), &[]);
    let of_ducts = |name: &str| parts.column(name, |row| row["kind"] == "duct");
    assert_all(&of_ducts("length_m"), &[2.828, 6.5, 4.7], |_| 0.001);
    assert_all(&of_ducts("area_m2"), &[1.4215, 4.0841, 6.11], |_| 0.001);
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
        run("parts", case("paper-tees.csv"), &[]).column("count", |row| row["kind"] == "terminal").iter().sum::<f64>(),
        5.0
    );
}

#[test]
fn a_model_is_balanced_kept_renewed_and_measured() {
    let folder = tempfile::tempdir().unwrap();
    let [saved, newer, report] =
        ["saved.ron", "newer.ifc", "report.csv"].map(|name| folder.path().join(name).display().to_string());
    let bare = run("solve", case("office.ifc"), &[]);
    assert!(bare.status == 1 && bare.messages.contains("--default-flow"));
    let balanced = run("balance", case("office.ifc"), &["--default-flow", "50 L/s", "--with", "dampers", "-o", &saved]);
    assert_matches(&balanced.outlets("flow_m3h"), &[180.0; 2]);
    assert_eq!(balanced.rows().iter().filter(|row| row["global_id"].ends_with("_near")).count(), 1);

    std::fs::copy(case("office.ifc"), &newer).unwrap();
    assert_eq!(run("solve", &saved, &["--model", &newer]).outlets("damper_deg"), balanced.outlets("damper_deg"));
    std::fs::write(&report, "outlet,design,actual\nS1,50,56\nS2,50,44\n").unwrap();
    let site = run("site", &saved, &["--readings", &report, "--reading-spread", "0"]);
    assert!(site.status == 0 && site.outlets("damper_deg") != balanced.outlets("damper_deg"), "{}", site.messages);
    assert_eq!(run("site", &saved, &["--readings", &report, "-o", &report]).status, 2);
}

#[test]
fn each_level_has_a_drawing_and_another_program_s_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let plan = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/formats/version-2-plan.ron");
    let export = |file: &PathBuf| run("solve", file, &["--report", folder.path().join("a.dxf").to_str().unwrap()]);
    assert_eq!((export(&plan).status, export(&plan).status), (0, 0));
    let upper = folder.path().join("a-2-First.dxf");
    assert!(folder.path().join("a-1-Ground.dxf").exists() && upper.exists());
    std::fs::write(&upper, "the architect's").unwrap();
    assert!(export(&plan).status == 1 && std::fs::read(&upper).unwrap() == b"the architect's");
    assert!(export(&case("office.csv")).messages.contains("no system is drawn on a plan"));
}

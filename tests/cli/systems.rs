//! Several systems, rooms, leaks and lists of nodes.

use super::*;

fn air_handler() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("projects/air-handler.ron")
}

fn run_on(text: &str, subcommand: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.csv"), text).unwrap();
    run(subcommand, folder.path().join("in.csv"), options)
}

#[test]
fn all_systems_share_one_table_and_one_can_be_chosen() {
    let all = run("solve", air_handler(), &[]);
    assert!(all.out.lines().next().unwrap().ends_with(",damper_deg,system,leak_m3h"));
    let extract = run("solve", air_handler(), &["--system", "extract"]).rows();
    assert!(!extract.is_empty() && extract.len() < all.rows().len() && all.rows().ends_with(&extract));
    assert_eq!(run("solve", air_handler(), &["--system", "kitchen"]).status, 2);
    assert!(run("solve", air_handler(), &["--leakage", "none"]).rows().iter().all(|row| row["leak_m3h"].is_empty()));
}

#[test]
fn every_study_runs_on_every_system() {
    for subcommand in ["design", "balance", "compare", "size", "sheet", "fans", "robustness"] {
        let done = run(subcommand, air_handler(), if subcommand == "robustness" { &["--samples", "20"] } else { &[] });
        let has = |system: &str| done.rows().iter().any(|row| row["system"] == system);
        assert!(done.status == 0 && has("Supply") && has("Extract"), "{subcommand}: {}", done.messages);
    }
}

#[test]
fn rooms_add_up_to_their_terminals_and_dirty_filters_lower_them() {
    let supplied =
        |options: &[&str]| run("rooms", air_handler(), options).column("supply_m3h", |_| true).iter().sum::<f64>();
    let terminals =
        run("solve", air_handler(), &["--system", "Supply"]).column("flow_m3h", |row| !row["design_m3h"].is_empty());
    assert_matches(&[supplied(&[])], &[terminals.iter().sum()]);
    assert!(supplied(&["--filters", "dirty"]) < supplied(&[]));
}

#[test]
fn given_losses_are_all_there_is_and_flow_counts_from_the_first_node() {
    // At 1 m³/s and 1 m², ζ = 1 loses 0.6 Pa. 9 and 36 side by side make 4, so that 27 Pa drive 3 m³/s through 5.
    let text = "id,from_node,to_node,size_mm,zeta,fan_pa\nfan,,1,1000x1000,0,27\na,1,2,1000x1000,9,\nb,2,1,1000x1000,36,\nout,2,,1000x1000,1,\n";
    let solved = run_on(text, "solve", &["--given-losses"]);
    assert_all(&solved.column("flow_m3h", |_| true), &[10_800.0, 7200.0, -3600.0, 10_800.0], |_| 0.01);
    assert!(run_on(text, "solve", &[]).column("flow_m3h", |_| true)[0] < 10_000.0);
    let design = run_on(text, "design", &[]);
    assert!(design.status == 1 && design.messages.contains("no design flow"), "{}", design.messages);
}

//! Projects with several systems and rooms, and schedules that list their nodes.

use crate::support::{assert_all_close, assert_all_near, example, run, run_text};

#[test]
fn all_systems_share_one_table_and_one_can_be_chosen() {
    let all = run("solve", example("air-handler.ron"), &[]);
    assert!(all.stdout.lines().next().unwrap().ends_with(",damper_deg,system,leak_m3h"));
    let extract = run("solve", example("air-handler.ron"), &["--system", "extract"]).rows();
    assert!(!extract.is_empty() && extract.len() < all.rows().len() && all.rows().ends_with(&extract));
    assert_eq!(run("solve", example("air-handler.ron"), &["--system", "kitchen"]).status, 2);
    assert!(
        run("solve", example("air-handler.ron"), &["--leakage", "none"])
            .rows()
            .iter()
            .all(|row| row["leak_m3h"].is_empty())
    );
}

#[test]
fn every_study_runs_on_every_system() {
    for subcommand in ["design", "balance", "compare", "size", "sheet", "fans", "robustness"] {
        let done = run(
            subcommand,
            example("air-handler.ron"),
            if subcommand == "robustness" { &["--samples", "20"] } else { &[] },
        );
        let has = |system: &str| done.rows().iter().any(|row| row["system"] == system);
        assert!(done.status == 0 && has("Supply") && has("Extract"), "{subcommand}: {}", done.stderr);
    }
}

#[test]
fn rooms_add_up_to_their_terminals_and_dirty_filters_lower_them() {
    let supplied =
        |options: &[&str]| run("rooms", example("air-handler.ron"), options).column("supply_m3h").iter().sum::<f64>();
    let terminals = run("solve", example("air-handler.ron"), &["--system", "Supply"])
        .column_where("flow_m3h", |row| !row["design_m3h"].is_empty());
    assert_all_close(&[supplied(&[])], &[terminals.iter().sum()]);
    assert!(supplied(&["--filters", "dirty"]) < supplied(&[]));
}

#[test]
fn given_losses_are_all_there_is_and_flow_counts_from_the_first_node() {
    // At 1 m³/s and 1 m², ζ = 1 loses 0.6 Pa. 9 and 36 side by side make 4, so that 27 Pa drive 3 m³/s through 5.
    let text = "\
        id,from_node,to_node,size_mm,zeta,fan_pa\n\
        fan,,1,1000x1000,0,27\n\
        a,1,2,1000x1000,9,\n\
        b,2,1,1000x1000,36,\n\
        out,2,,1000x1000,1,\n";
    let solved = run_text("solve", text, &["--given-losses"]);
    assert_all_near(&solved.column("flow_m3h"), &[10_800.0, 7200.0, -3600.0, 10_800.0], |_| 0.01);
    assert!(run_text("solve", text, &[]).column("flow_m3h")[0] < 10_000.0);
    let design = run_text("design", text, &[]);
    assert!(design.status == 1 && design.stderr.contains("no design flow"), "{}", design.stderr);
}

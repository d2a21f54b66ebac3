//! Regulators, leaks, index runs and several fans. The figures are by hand, with Colebrook and 1.2 kg/m³.

use super::*;

const RETURN_FAN: &str =
    "id,from_node,to_node,diameter_mm,design_m3h,terminal_pa,loss_pa,rated_m3h,fan_curve,damper_deg,junction_losses
return,,A,400,1800,60,,,,,given
return fan,A,B,400,,,,,0:300 3000:0,,
relief,B,,400,600,20,,,,DAMPER,
recirculation,B,C,400,,,MIXING,1200,,DAMPER,
fresh,,C,400,600,20,,,,DAMPER,
supply fan,C,D,400,,,150,1800,0:900 3600:0,,
supply,D,,400,1800,80,,,,DAMPER,
";
const SHARED_STACK: &str = "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,fan_curve,junction_losses
bath,,J,3,100,60,5,0:120 60:80 120:0,given
wc,,J,3,100,50,5,0:120 60:80 120:0,
stack,J,,8,125,,,,
";
const INDEX_RUN: &str = "id,from,length_m,diameter_mm,zeta,design_m3h,terminal_pa,fan_curve
s1,,20,400,0.5,2400,,0:150 1500:120 2400:80 3400:0
s2,s1,15,315,0.3,1500,,
s3,s2,12,250,0.3,700,,
s4,s3,4,160,0.3,200,40,
";
const TWO_REGULATORS: &str = "id,from,length_m,diameter_mm,design_m3h,terminal_pa,constant_m3h,damper_deg,leakage_class
main,,10,250,,,,,B
a,main,3,160,200,25,200,,
b,main,9,160,200,25,200,,
";

fn run_text(subcommand: &str, text: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(if text.starts_with('(') { "in.ron" } else { "in.csv" });
    std::fs::write(&path, text).unwrap();
    run(subcommand, path, options)
}

#[track_caller]
fn of(done: &Run, id: &str, column: &str) -> f64 {
    assert!(!done.out.is_empty(), "{}", done.messages);
    done.column(column, |row| row["id"] == id)[0]
}

/// The fans' total pressures in the printed table of fans, by the names of their ducts.
fn fan_pressures<const N: usize>(subcommand: &str, text: &str, options: &[&str], fans: [&str; N]) -> [f64; N] {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.csv"), text).unwrap();
    let output = program(subcommand, folder.path().join("in.csv"), options).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    fans.map(|fan| {
        let mut table = printed.lines().skip_while(|line| !line.starts_with("Fan in"));
        table.find_map(|line| line.strip_prefix(fan)).unwrap().split_whitespace().nth(1).unwrap().parse().unwrap()
    })
}

#[test]
fn the_relief_and_the_intake_settle_the_duties_of_a_return_fan_and_a_supply_fan() {
    // 60 + 20, and 20 + 150 + 80. The mixing duct loses just the 40 Pa between them, or less, or 30 Pa more.
    for (mixing, expected) in [("40", [80.0, 250.0]), ("10", [80.0, 250.0]), ("70", [110.0, 250.0])] {
        let text = RETURN_FAN.replace("DAMPER", "").replace("MIXING", mixing);
        assert_matches(&fan_pressures("design", &text, &[], ["return fan", "supply fan"]), &expected);
    }
    // An open damper has ζ 0.19: 0.2 Pa at 600 m³/h, and 1.8 Pa at 1800.
    let text = RETURN_FAN.replace("DAMPER", "0").replace("MIXING", "20");
    assert_matches(
        &fan_pressures("balance", &text, &["--adjust-source"], ["return fan", "supply fan"]),
        &[80.2, 252.0],
    );
}

#[test]
fn fans_on_one_stack_each_have_the_design_flow_of_their_row() {
    assert_matches(&run_text("design", SHARED_STACK, &[]).column("flow_m3h", |_| true), &[60.0, 50.0, 110.0]);
    assert_matches(&fan_pressures("design", SHARED_STACK, &[], ["bath", "wc"]), &[13.90, 13.23]);
    let without_grilles = SHARED_STACK.replace(",5,0:", ",,0:").replace("125,", "125,110");
    assert_all(&fan_pressures("design", &without_grilles, &[], ["bath", "wc"]), &[8.90, 8.23], |_| 0.01);
}

#[test]
fn the_path_of_a_duct_on_a_ring_is_the_sum_of_its_losses() {
    let text = "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,fan_pa\nfan,,1,3,315,,,80\n\
        north,1,2,8,250,,,\nsouth,1,3,9,250,,,\nlink,2,3,6,200,,,\na,2,,2,160,200,20,\nb,3,,2,250,800,20,\n";
    let solved = run_text("solve", text, &[]);
    for (id, before) in [("north", "fan"), ("south", "fan"), ("link", "north")] {
        let sum = of(&solved, before, "path_pa") + of(&solved, id, "friction_pa") + of(&solved, id, "junction_pa");
        assert_matches(&[of(&solved, id, "path_pa")], &[sum]);
    }
    assert_matches(&[of(&solved, "south", "path_pa")], &[35.83]);
}

#[test]
fn the_branches_that_an_index_run_leaves_out_keep_their_share_when_saved_too() {
    let folder = tempfile::tempdir().unwrap();
    let mut runs = vec![run_text("solve", INDEX_RUN, &[])];
    for name in ["saved.ron", "saved.csv"] {
        let saved = folder.path().join(name);
        run_text("solve", INDEX_RUN, &["-o", saved.to_str().unwrap()]);
        runs.push(run("solve", saved, &[]));
    }
    for solved in runs {
        let total = of(&solved, "s1", "flow_m3h");
        assert_all(&[total], &[2237.0], |value| 0.002 * value);
        let shares = ["s2", "s3", "s4"].map(|id| of(&solved, id, "flow_m3h") / total);
        assert_matches(&shares, &[1500.0 / 2400.0, 700.0 / 2400.0, 200.0 / 2400.0]);
        assert!(
            !solved.messages.contains("regulator") && !solved.messages.contains("no resistance"),
            "{}",
            solved.messages
        );
    }
}

#[test]
fn the_unlisted_branches_of_a_version_2_project_keep_their_share() {
    let text = r#"(version: 2, ducts: [
        (id: "s1", from: 1, to: 2, length_m: 20.0, diameter_mm: 400.0, fan: Flow(m3h: 1200.0), design_m3h: 2400.0),
        (id: "s2", from: 2, to: 3, leg: Run, length_m: 15.0, diameter_mm: 315.0, design_m3h: 1500.0),
        (id: "s1 rest", from: 2, to: 4, leg: Branch, diameter_mm: 245.0, junction_zeta: 0.0, design_m3h: 900.0,
            fittings: [(part: Regulator(m3h: 900.0, least_pa: 0.01), at_pct: 50.0)], outlet: Zeta(0.0)),
    ])"#;
    assert_matches(&run_text("solve", text, &[]).column("flow_m3h", |_| true), &[1200.0, 750.0, 450.0]);
}

#[test]
fn ducts_leak_with_every_outlet_shut() {
    // 0.027 L/s × 90 m² × 250^0.65 is 316.6 m³/h.
    let header = "id,from,length_m,width_mm,height_mm,design_m3h,damper_deg,terminal_pa,leakage_class";
    for rows in ["duct,,30,1000,500,,,,A\ncap,duct,0,1000,500,0,90,,", "duct,,30,1000,500,0,,10,A"] {
        let text = format!("{header}\n{rows}\n");
        for options in [&["--pressure", "250"][..], &["--pressure", "250", "--exhaust"], &["--flow", "316.6"]] {
            let solved = run_text("solve", &text, options);
            assert_matches(&[of(&solved, "duct", "leak_m3h"), solved.outlets("path_pa")[0]], &[316.6, 250.0]);
        }
    }
}

#[test]
fn a_shut_duct_on_a_ring_leaks_from_both_its_ends() {
    // Its wall is 20 m × π × 0.25 m, and the ducts lose under 1 Pa.
    let text = "id,from_node,to_node,length_m,diameter_mm,design_m3h,damper_deg,fan_pa,leakage_class\nfan,,1,2,250,,,250,A\n\
        left,1,2,10,250,,,,\nright,1,3,10,250,,,,\nlink,2,3,20,250,,90,,\na,2,,0,160,200,90,,\nb,3,,0,160,200,90,,\n";
    let expected = 3.6 * 0.027 * 5.0 * std::f64::consts::PI * 250f64.powf(0.65);
    assert_all(&[of(&run_text("solve", text, &[]), "link", "leak_m3h")], &[expected], |value| 0.003 * value);
}

#[test]
fn what_leaks_behind_a_regulator_is_missing_at_the_terminal() {
    let text = "id,from,length_m,width_mm,height_mm,constant_m3h,regulator_pa,terminal_pa,design_m3h,leakage_class,junction_losses\n\
        box,,0,300,200,600,50,,,A,given\nrun,box,30,300,200,,,60,600,,\n";
    for (subcommand, options) in [("design", &[][..]), ("solve", &[]), ("solve", &["--pressure", "300"])] {
        let done = run_text(subcommand, text, options);
        assert_eq!(done.status, 0);
        assert_matches(&done.column("flow_m3h", |_| true), &[600.0, 561.0]);
    }
}

#[test]
fn a_fan_at_the_design_total_gives_a_regulator_its_flow_and_no_more_pressure_than_that_needs() {
    let header = "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,constant_m3h,fan_m3h,leakage_class";
    let ducts = "in,,1,5,250,,20,IN,,B\nfan,1,2,10,250,,,FAN,design,\nzone,2,3,10,200,,,ZONE,,\na,3,,3,160,200,25,,,\nb,3,,3,160,200,25,,,";
    for id in ["in", "fan", "zone"] {
        let rows = ducts.replace(&id.to_uppercase(), "400").replace("IN", "").replace("FAN", "").replace("ZONE", "");
        let [design, solved] = ["design", "solve"].map(|it| run_text(it, &format!("{header}\n{rows}\n"), &[]));
        for done in [design, solved] {
            assert_all(&[of(&done, id, "flow_m3h")], &[400.0], |_| if id == "fan" { 2.0 } else { 0.01 });
            assert_all(&[of(&done, id, "fittings_pa")], &[50.0], |_| 0.5);
            assert!(
                done.column("flow_m3h", |row| row["id"].len() == 1).iter().all(|flow| (190.0..200.0).contains(flow))
            );
        }
    }
}

#[test]
fn a_fixed_flow_beyond_the_regulators_is_what_the_ducts_leak() {
    // 10.87 m² ahead of the regulators are at about 155 Pa and leak 9.3 m³/h, and 3.02 m² behind them 0.7 m³/h.
    let solved = run_text("solve", TWO_REGULATORS, &["--flow", "410"]);
    assert_matches(&solved.outlets("flow_m3h"), &[200.0; 2]);
    assert_all(&solved.outlets("path_pa"), &[160.0; 2], |_| 2.0);
    assert_eq!(run_text("fans", TWO_REGULATORS, &["--flow", "410"]).status, 0);
    let refused = run_text("solve", TWO_REGULATORS, &["--flow", "410", "--leakage", "none"]);
    assert!(refused.status == 3 && refused.messages.contains("more flow than the regulators let through"));
}

#[test]
fn a_fan_at_the_design_total_leaves_out_a_regulated_outlet_that_is_shut() {
    let solved = run_text("solve", &TWO_REGULATORS.replacen("200,,", "200,90,", 1), &[]);
    assert_matches(&solved.outlets("flow_m3h"), &[0.0, 200.0]);
    assert_matches(&[of(&solved, "b", "fittings_pa")], &[50.0]);
}

#[test]
fn a_leakage_test_solves_at_every_pressure() {
    let desk = super::verdicts::Desk::new();
    let ducts = "id,from,length_m,width_mm,height_mm,design_m3h,damper_deg,leakage_class\nduct,,30,1000,500,,,A\ncap,duct,0,1000,500,0,90,\n";
    let file = desk.write("capped.csv", ducts);
    for pressure in [20.0, 100.0, 120.0, 200.0, 400.0, 1000.0_f64] {
        let solved = run("solve", &file, &["--pressure", &pressure.to_string()]);
        // Class A, on 90 m² of wall.
        assert_matches(
            &solved.column("flow_m3h", |row| row["id"] == "duct"),
            &[3.6 * 0.027 * 90.0 * pressure.powf(0.65)],
        );
    }
}

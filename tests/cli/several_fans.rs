//! Systems with several fans, rings and index runs. The figures are by hand, with Colebrook and 1.2 kg/m³.

use std::fs;

use crate::support::{assert_all_close, assert_all_near, case, program, run, run_text};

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

/// The fans' total pressures in the printed table of fans, by the names of their ducts.
fn fan_pressures<const N: usize>(subcommand: &str, text: &str, options: &[&str], fans: [&str; N]) -> [f64; N] {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.csv"), text).unwrap();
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
        assert_all_close(&fan_pressures("design", &text, &[], ["return fan", "supply fan"]), &expected);
    }
    // An open damper has ζ 0.19: 0.2 Pa at 600 m³/h, and 1.8 Pa at 1800.
    let text = RETURN_FAN.replace("DAMPER", "0").replace("MIXING", "20");
    assert_all_close(
        &fan_pressures("balance", &text, &["--adjust-source"], ["return fan", "supply fan"]),
        &[80.2, 252.0],
    );
}

#[test]
fn the_path_of_a_duct_on_a_ring_is_the_sum_of_its_losses() {
    let text = "\
        id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,fan_pa\n\
        fan,,1,3,315,,,80\n\
        north,1,2,8,250,,,\n\
        south,1,3,9,250,,,\n\
        link,2,3,6,200,,,\n\
        a,2,,2,160,200,20,\n\
        b,3,,2,250,800,20,\n";
    let solved = run_text("solve", text, &[]);
    for (id, before) in [("north", "fan"), ("south", "fan"), ("link", "north")] {
        let sum = solved.value(before, "path_pa") + solved.value(id, "friction_pa") + solved.value(id, "junction_pa");
        assert_all_close(&[solved.value(id, "path_pa")], &[sum]);
    }
    let beyond_ring: f64 = ["friction_pa", "outlet_pa"].map(|loss| solved.value("b", loss)).iter().sum();
    assert_all_close(&[solved.value("south", "path_pa") + beyond_ring], &[80.0]);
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
        let total = solved.value("s1", "flow_m3h");
        assert_all_near(&[total], &[2237.0], |value| 0.002 * value);
        let shares = ["s2", "s3", "s4"].map(|id| solved.value(id, "flow_m3h") / total);
        assert_all_close(&shares, &[1500.0 / 2400.0, 700.0 / 2400.0, 200.0 / 2400.0]);
        assert!(!solved.stderr.contains("regulator") && !solved.stderr.contains("no resistance"), "{}", solved.stderr);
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
    assert_all_close(&run_text("solve", text, &[]).column("flow_m3h"), &[1200.0, 750.0, 450.0]);
}

#[test]
fn fans_on_one_stack_each_have_the_design_flow_of_their_row() {
    assert_all_close(&run_text("design", SHARED_STACK, &[]).column("flow_m3h"), &[60.0, 50.0, 110.0]);
    assert_all_close(&fan_pressures("design", SHARED_STACK, &[], ["bath", "wc"]), &[13.90, 13.23]);
    let without_grilles = SHARED_STACK.replace(",5,0:", ",,0:").replace("125,", "125,110");
    assert_all_near(&fan_pressures("design", &without_grilles, &[], ["bath", "wc"]), &[8.90, 8.23], |_| 0.01);
}

#[test]
fn fans_that_work_against_each_other_are_found_unbalanced() {
    let balanced = run("balance", case("opposed-fans.csv"), &["--with", "dampers"]);
    assert!(balanced.status == 3 && balanced.stderr.contains("outside tolerance"), "{}", balanced.stderr);
    for subcommand in ["compare", "robustness"] {
        assert_eq!(run(subcommand, case("opposed-fans.csv"), &[]).status, 0, "{subcommand}");
    }
}

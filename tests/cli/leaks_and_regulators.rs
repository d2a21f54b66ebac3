//! Leaking ducts and constant-flow regulators. The figures are by hand, with Colebrook and 1.2 kg/m³.

use crate::support::{Folder, assert_all_close, assert_all_near, run, run_text};

const TWO_REGULATORS: &str = "id,from,length_m,diameter_mm,design_m3h,terminal_pa,constant_m3h,damper_deg,leakage_class
main,,10,250,,,,,B
a,main,3,160,200,25,200,,
b,main,9,160,200,25,200,,
";

#[test]
fn ducts_leak_with_every_outlet_shut() {
    // 0.027 L/s × 90 m² × 250^0.65 is 316.6 m³/h.
    let header = "id,from,length_m,width_mm,height_mm,design_m3h,damper_deg,terminal_pa,leakage_class";
    for rows in ["duct,,30,1000,500,,,,A\ncap,duct,0,1000,500,0,90,,", "duct,,30,1000,500,0,,10,A"] {
        let text = format!("{header}\n{rows}\n");
        for options in [&["--pressure", "250"][..], &["--pressure", "250", "--exhaust"], &["--flow", "316.6"]] {
            let solved = run_text("solve", &text, options);
            assert_all_close(&[solved.value("duct", "leak_m3h"), solved.at_outlets("path_pa")[0]], &[316.6, 250.0]);
        }
    }
}

#[test]
fn a_shut_duct_on_a_ring_leaks_from_both_its_ends() {
    // Its wall is 20 m × π × 0.25 m, and the ducts lose under 1 Pa.
    let text = "\
        id,from_node,to_node,length_m,diameter_mm,design_m3h,damper_deg,fan_pa,leakage_class\n\
        fan,,1,2,250,,,250,A\n\
        left,1,2,10,250,,,,\n\
        right,1,3,10,250,,,,\n\
        link,2,3,20,250,,90,,\n\
        a,2,,0,160,200,90,,\n\
        b,3,,0,160,200,90,,\n";
    let expected = 3.6 * 0.027 * 5.0 * std::f64::consts::PI * 250f64.powf(0.65);
    assert_all_near(&[run_text("solve", text, &[]).value("link", "leak_m3h")], &[expected], |value| 0.003 * value);
}

#[test]
fn a_fan_at_the_design_total_gives_a_regulator_its_flow_and_no_more_pressure_than_that_needs() {
    let header = "id,from_node,to_node,length_m,diameter_mm,design_m3h,terminal_pa,constant_m3h,fan_m3h,leakage_class";
    let ducts = "\
        in,,1,5,250,,20,IN,,B\n\
        fan,1,2,10,250,,,FAN,design,\n\
        zone,2,3,10,200,,,ZONE,,\n\
        a,3,,3,160,200,25,,,\n\
        b,3,,3,160,200,25,,,";
    for id in ["in", "fan", "zone"] {
        let rows = ducts.replace(&id.to_uppercase(), "400").replace("IN", "").replace("FAN", "").replace("ZONE", "");
        let [design, solved] = ["design", "solve"].map(|subcommand| {
            run_text(
                subcommand,
                &format!(
                    "{header}\n\
            {rows}\n"
                ),
                &[],
            )
        });
        for done in [design, solved] {
            assert_all_near(&[done.value(id, "flow_m3h")], &[400.0], |_| if id == "fan" { 2.0 } else { 0.01 });
            assert_all_near(&[done.value(id, "fittings_pa")], &[50.0], |_| 0.5);
            assert!(
                done.column_where("flow_m3h", |row| row["id"].len() == 1)
                    .iter()
                    .all(|flow| (190.0..200.0).contains(flow))
            );
        }
    }
}

#[test]
fn a_fixed_flow_beyond_the_regulators_is_what_the_ducts_leak() {
    // 10.87 m² ahead of the regulators are at about 155 Pa and leak 9.3 m³/h, and 3.02 m² behind them 0.7 m³/h.
    let solved = run_text("solve", TWO_REGULATORS, &["--flow", "410"]);
    assert_all_close(&solved.at_outlets("flow_m3h"), &[200.0; 2]);
    assert_all_near(&solved.at_outlets("path_pa"), &[160.0; 2], |_| 2.0);
    assert_eq!(run_text("fans", TWO_REGULATORS, &["--flow", "410"]).status, 0);
    let refused = run_text("solve", TWO_REGULATORS, &["--flow", "410", "--leakage", "none"]);
    assert!(refused.status == 3 && refused.stderr.contains("more flow than the regulators let through"));
}

#[test]
fn a_fan_at_the_design_total_leaves_out_a_regulated_outlet_that_is_shut() {
    let solved = run_text("solve", &TWO_REGULATORS.replacen("200,,", "200,90,", 1), &[]);
    assert_all_close(&solved.at_outlets("flow_m3h"), &[0.0, 200.0]);
    assert_all_close(&[solved.value("b", "fittings_pa")], &[50.0]);
}

#[test]
fn a_leakage_test_solves_at_every_pressure() {
    let folder = Folder::new();
    let ducts = "\
        id,from,length_m,width_mm,height_mm,design_m3h,damper_deg,leakage_class\n\
        duct,,30,1000,500,,,A\n\
        cap,duct,0,1000,500,0,90,\n";
    let file = folder.write("capped.csv", ducts);
    for pressure in [20.0, 100.0, 120.0, 200.0, 400.0, 1000.0_f64] {
        let solved = run("solve", &file, &["--pressure", &pressure.to_string()]);
        // Class A, on 90 m² of wall.
        assert_all_close(
            &solved.column_where("flow_m3h", |row| row["id"] == "duct"),
            &[3.6 * 0.027 * 90.0 * pressure.powf(0.65)],
        );
    }
}

#[test]
fn what_leaks_behind_a_regulator_is_missing_at_the_terminal() {
    let text = "\
        id,from,length_m,width_mm,height_mm,constant_m3h,regulator_pa,terminal_pa,design_m3h,leakage_class,\
        junction_losses\n\
        box,,0,300,200,600,50,,,A,given\n\
        run,box,30,300,200,,,60,600,,\n";
    for (subcommand, options) in [("design", &[][..]), ("solve", &[]), ("solve", &["--pressure", "300"])] {
        let done = run_text(subcommand, text, options);
        assert_eq!(done.status, 0);
        assert_all_close(&done.column("flow_m3h"), &[600.0, 561.0]);
    }
}

//! Terminals, regulators, kinds of duct and leaks, against hand calculations and handbook values.

use airsplit_model::network::{Source, System};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::units::Pressure;

use crate::study;
use crate::testing::*;

/// The fan's pressure in Pa, for the system of a schedule.
fn fan_pressure(text: &str) -> f64 {
    study::solve(&schedule(text)).unwrap().source_pressure().0
}

/// A section's flow in m³/h, while the fan gives this pressure.
fn flow_at(system: &System, pressure: f64, name: &str) -> f64 {
    let system = with_source(system.clone(), Source::Pressure(Pressure(pressure)));
    m3h(study::solve(&system).unwrap().flow(id(&system, name)))
}

#[test]
fn a_terminal_replaces_the_open_end_and_keeps_its_rated_flow() {
    assert_close(fan_pressure("id,diameter_mm,design_m3h,terminal_pa\na,200,300,25\n"), 25.0, 1e-9);
    assert_close(
        fan_pressure("id,diameter_mm,design_m3h,terminal_pa,rated_m3h,air_density\na,200,300,25,150,0.9\n"),
        75.0,
        1e-9,
    );
    // 50 L/s = 10·√25.
    assert_close(fan_pressure("id,diameter_mm,design_ls,terminal_k_ls\na,200,50,10\n"), 25.0, 1e-9);
}

#[test]
fn a_regulator_holds_its_flow_above_its_least_drop_and_is_a_resistance_below() {
    let system = schedule("id,diameter_mm,constant_m3h,regulator_pa,outlet_zeta\na,160,200,40,0\n");
    for (pressure, flow) in [(10.0, 100.0), (40.0, 200.0), (90.0, 200.0), (550.0, 200.0)] {
        assert_close(flow_at(&system, pressure, "a"), flow, 1e-4);
    }
    assert_close(study::design(&system).unwrap().source_pressure().0, 40.0, 1e-9);
    let starved = with_source(system, Source::Pressure(Pressure(10.0)));
    assert!(texts(notes_of(&starved, &study::solve(&starved).unwrap())).contains("falls short"));
}

#[test]
fn regulators_hold_their_flows_on_a_ring_and_on_exhaust() {
    let text = "id,from_node,to_node,length_m,diameter_mm,constant_m3h\nmain,,0,5,315,\n\
        r1,0,1,4,250,\nr2,1,2,9,250,\nr3,2,0,7,250,\na,1,,1,125,150\nb,2,,6,125,100\n";
    for system in [schedule(text), schedule(&text.replace("from_node,to_node", "to_node,from_node"))] {
        assert_close(flow_at(&system, 200.0, "a"), 150.0, 1e-4);
        assert_close(flow_at(&system, 200.0, "b"), 100.0, 1e-4);

        let solved = study::solve(&system).unwrap();
        assert_laws_hold(&system, &solved);
        assert_close(solved.source_pressure().0, study::design(&system).unwrap().source_pressure().0, 0.01);
    }
}

#[test]
fn compression_multiplies_friction_as_ashrae_says() {
    let header = "id,length_m,diameter_mm,design_m3h,outlet_zeta,compression_pct";
    let friction = |percent: u32| fan_pressure(&format!("{header}\na,3,200,400,0,{percent}\n"));
    for (percent, factor) in [(4, 1.86), (15, 4.23), (30, 7.45)] {
        assert_near(friction(percent) / friction(0), factor, 0.005);
    }
}

#[test]
fn a_flat_oval_loses_what_ashraes_equivalent_round_duct_does() {
    // De = 1.55·A^0.625/P^0.25, with A = 0.09142 m² and P = 1.2283 m.
    let loss =
        |size: &str| fan_pressure(&format!("id,length_m,size_mm,shape,design_m3h,outlet_zeta\na,10,{size},1600,0\n"));
    assert_close(loss("500x200,oval"), loss("330.1,round"), 0.03);
}

#[test]
fn a_duct_leaks_by_its_static_pressure_on_either_side_of_the_fan() {
    // 10 m² of class B at 400 Pa leak 4.42 L/s. The air is so slow that static and total pressure are the same.
    let text =
        "id,length_m,size_mm,design_ls,terminal_pa,leakage_class,air_direction\na,2.5,1000x1000,50,400,B,supply\n";
    for system in [schedule(text), schedule(&text.replace("supply", "exhaust"))] {
        let solved = study::solve(&system).unwrap();
        let duct = id(&system, "a");
        assert_near(solved.section(duct).leak.unwrap().0, 0.00442, 0.000005);
        assert_close(solved.flow(duct).0, 0.05, 1e-6);
        assert_near(solved.total_flow().0, 0.05442, 0.000005);
    }
}

#[test]
fn the_fan_moves_what_the_outlets_get_and_the_ducts_leak() {
    for seed in 0..40 {
        let mut system = random_tree(seed, 2..=20, TreeKind::Ordinary, either_direction(seed));
        system.set_source(Source::Pressure(Pressure(150.0)));
        shared(&mut system).leakage = Some(Tightness::A);
        let solved = study::solve(&system).unwrap();

        let delivered: f64 = system.network.outlets().map(|id| solved.flow(id).0).sum();
        let leaked = solved.total_leak().unwrap().0;
        assert!(leaked > 0.0);
        assert_close(delivered + leaked, solved.total_flow().0, 1e-9);
        assert_laws_hold(&system, &solved);
    }
}

#[test]
fn a_duct_leaks_up_to_its_shut_damper() {
    let leak = |angle: f64| {
        let system = schedule(&format!(
            "id,from,length_m,diameter_mm,design_m3h,damper_deg,leakage_class,source_pressure_pa\n\
             main,,5,250,,,A,300\na,main,2,160,200,60,,\nspur,main,40,200,,,,\nb,spur,2,160,200,{angle},,\n"
        ));
        study::solve(&system).unwrap().total_leak().unwrap().0
    };
    assert_close(leak(90.0), leak(89.5), 0.01);
}

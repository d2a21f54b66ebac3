//! Units in series, foreign elements between ducts, and joints that are broken.

use airsplit_model::network::Fault;

use super::*;

const SIZE: [f64; 1] = [0.25];

/// Elements of these classes in a row with ducts between them, and then a tee to two terminals of 100 L/s.
fn row(classes: &[&str], air: &str) -> IfcWriter {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    let mut x = 0.0;
    for (index, class) in classes.iter().enumerate() {
        model.straight(class, &format!("unit {index}"), at(x, 0.0), at(x + 1.0, 0.0), &SIZE);
        model.duct(&format!("duct {index}"), at(x + 1.0, 0.0), at(x + 4.0, 0.0), &SIZE);
        x += 4.0;
    }
    fork(&mut model, air, [x, 0.0], 0.0);
    model
}

/// A tee to the terminals "AIR a" and "AIR b". `gap` lies between the tee and the duct to the second.
fn fork(model: &mut IfcWriter, air: &str, [x, y]: [f64; 2], gap: f64) {
    let ports = [at(x, y), at(x + 1.0, y), at(x + 0.5, y + 0.5)].map(|place| (place, &SIZE[..]));
    model.fitting(&format!("tee {y}"), at(x + 0.5, y), &ports);
    let run = model.outlet(&format!("{air} a"), at(x + 1.0, y), at(x + 4.0, y), &SIZE);
    let branch = model.outlet(&format!("{air} b"), at(x + 0.5, y + 0.5 + gap), at(x + 0.5, y + 3.0 + gap), &SIZE);
    model.design_flow(run, 100.0);
    model.design_flow(branch, 100.0);
}

#[test]
fn units_in_series_and_foreign_elements_pass_the_air_of_one_fan() {
    let rows: [&[&str]; 8] = [
        &["FAN", "FAN"],
        &["FAN", "FAN", "FAN"],
        &["UNITARYEQUIPMENT", "FAN"],
        &["UNITARYEQUIPMENT", "UNITARYEQUIPMENT"],
        &["UNITARYEQUIPMENT", "AIRTOAIRHEATRECOVERY"],
        &["AIRTOAIRHEATRECOVERY", "FAN"],
        &["UNITARYEQUIPMENT", "SENSOR", "FLOWINSTRUMENT"],
        &["FAN", "DISTRIBUTIONCHAMBERELEMENT", "PIPESEGMENT"],
    ];
    for classes in rows {
        for (air, direction) in [("Supply", Direction::Supply), ("Return", Direction::Exhaust)] {
            let project = opened(&row(classes, air)).project;
            let system = first(&project);
            let found = (project.systems().count(), system.network.fans().count(), system.kind());
            assert_eq!(found, (1, 1, direction), "{classes:?} {air}");

            let solved = study::solve(&system).unwrap();
            assert_close(solved.flow(locate(&project, "duct 0").1).0.abs(), 0.2, 1e-9);
        }
    }
}

#[test]
fn a_wheel_in_both_streams_has_a_loss_and_the_handler_has_the_fans() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    for (class, name, x) in [("UNITARYEQUIPMENT", "unit", 0.0), ("AIRTOAIRHEATRECOVERY", "wheel", 4.0)] {
        let ports = [0.0, 8.0].map(|y| [(at(x, y), [-1.0, 0.0, 0.0]), (at(x + 1.0, y), [1.0, 0.0, 0.0])]).concat();
        model.product(class, name, &[], &ports);
    }
    for (air, y) in [("Supply", 0.0), ("Return", 8.0)] {
        let between = model.duct(&format!("between {y}"), at(1.0, y), at(4.0, y), &SIZE);
        model.system(air, &[between]);
        model.duct(&format!("main {y}"), at(5.0, y), at(8.0, y), &SIZE);
        fork(&mut model, air, [8.0, y], 0.0);
    }
    let project = opened(&model).project;
    assert_eq!(project.systems().count(), 2);
    for (name, kind) in [("Supply a", Direction::Supply), ("Return a", Direction::Exhaust)] {
        let system = locate(&project, name).0;
        let fans: Vec<&str> = system.network.fans().flat_map(|id| system.network[id].global_ids()).collect();
        assert_eq!((fans, system.kind()), (vec![global_id("unit").as_str()], kind));

        // The wheel is a generic coil, which loses 60 Pa at 850 m³/h. Its stream has 720 m³/h.
        let mut without_wheel = system.clone();
        for id in system.network.ids() {
            if system.network[id].global_ids().next() == Some(&global_id("wheel")) {
                without_wheel.network[id].fittings.clear();
            }
        }
        assert_close(fan_pressure(system) - fan_pressure(&without_wheel), 60.0 * (720.0_f64 / 850.0).powi(2), 0.01);
    }
}

#[test]
fn a_handler_stays_a_fan_though_one_branch_has_a_fan_of_its_own() {
    let model = row(&["UNITARYEQUIPMENT"], "Supply");
    let text = model.text().replace(&format!("IFCDUCTSEGMENT('{}'", global_id("to Supply b")), "IFCFAN('booster'");
    let project = read_model(text, &ReadOptions::default()).unwrap().project;
    assert!(section(&project, "unit 0").fan.is_some());
    assert_eq!(first(&project).network.fans().count(), 2);
}

#[test]
fn a_part_that_has_broken_off_gets_no_fan_and_leaves_its_system_unfinished() {
    for (gap, systems) in [(0.3, 1), (20.0, 2)] {
        let mut model = IfcWriter::new(IfcDialect::Ifc4);
        model.straight("FAN", "fan", at(0.0, 0.0), at(1.0, 0.0), &SIZE);
        fork(&mut model, "Supply", [1.0, 0.0], gap);
        let project = opened(&model).project;
        assert_eq!((project.systems().count(), count_on_bill(&project, BillItemKind::Fan)), (systems, 1));
        let system = locate(&project, "Supply b").0;
        assert!(!system.gaps().is_empty() && !system.has_only_unconnected_elements());
    }
}

#[test]
fn a_terminal_that_just_misses_its_duct_is_a_loose_terminal_of_that_system() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    model.straight("FAN", "fan", at(0.0, 0.0), at(1.0, 0.0), &SIZE);
    model.duct("main", at(1.0, 0.0), at(5.0, 0.0), &SIZE);
    model.terminal("end", at(1.0, 0.0), at(5.2, 0.0), &SIZE);
    assert!(first(&opened(&model).project).gaps().iter().any(|gap| gap.cause == Fault::LooseTerminal));
}

#[test]
fn extract_ducts_with_no_fan_are_no_part_of_the_supply_beside_them() {
    let mut model = row(&["FAN"], "Supply");
    model.duct("back", at(0.0, -0.6), at(4.0, -0.6), &SIZE);
    let end = model.terminal("Return", at(0.0, -0.6), at(4.0, -0.6), &SIZE);
    model.design_flow(end, 100.0);
    let project = opened(&model).project;
    assert!(project.systems().count() == 2 && project.systems().all(|(_, system)| system.gaps().is_empty()));
}

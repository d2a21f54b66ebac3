//! The systems that a model's ducts make: tees, taps, rings and air handlers.

use airsplit_testing::schedule;
use strum::IntoEnumIterator;

use super::*;

#[test]
fn a_model_loses_what_the_same_ducts_lose_as_a_schedule() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    let main = [0.315];
    model.duct("main", at(0.0, 0.0), at(5.0, 0.0), &main);
    model.fitting("tee", at(5.3, 0.0), &[(at(5.0, 0.0), &main), (at(5.6, 0.0), &[0.25]), (at(5.3, 0.3), &[0.16])]);
    let outlets = [
        model.outlet("a", at(5.3, 0.3), at(5.3, 4.3), &[0.16]),
        model.outlet("b", at(5.6, 0.0), at(11.6, 0.0), &[0.25]),
    ];
    for (outlet, flow) in outlets.into_iter().zip([50.0, 200.0]) {
        model.design_flow(outlet, flow);
        model.property(outlet, "PressureDrop", "IFCPRESSUREMEASURE(25.)");
    }
    model.system("Return Air 2", &outlets);

    let listed = schedule(
        "id,from,length_m,diameter_mm,design_ls,terminal_pa,air_direction\n\
         m,,5,315,,,exhaust\na,m,4,160,50,25,\nb,m,6,250,200,25,\n",
    );

    let opened = opened(&model);
    assert_close(fan_pressure(&first(&opened.project)), fan_pressure(&listed), 1e-9);
    assert_eq!(mentioned(&opened, "No fan"), ["main"]);
}

#[test]
fn taps_split_a_duct_and_neither_pipes_nor_doubled_ports_add_anything() {
    for dialect in IfcDialect::iter() {
        let mut model = IfcWriter::new(dialect);
        let main = model.duct("main", at(0.0, 0.0), at(10.0, 0.0), &[0.4, 0.3]);
        for (name, x) in [("a", 3.0), ("b", 7.0)] {
            model.port(main, at(x, 0.2), [0.0, 1.0, 0.0]);
            let terminal = model.outlet(name, at(x, 0.2), at(x, 2.2), &[0.16]);
            model.design_flow(terminal, 50.0);
            for _ in 0..2 {
                model.port(terminal, at(x, 2.2), [0.0, 1.0, 0.0]);
            }
        }
        model.fitting("cap", at(10.05, 0.0), &[(at(10.0, 0.0), &[0.4, 0.3])]);
        model.straight("PIPESEGMENT", "pipe", at(0.0, 0.0), at(-4.0, 0.0), &[0.05]);

        let opened = opened(&model);
        let project = &opened.project;
        let system = first(project);
        let mut lengths_of_main = Vec::new();
        for id in system.network.walk() {
            if system.network[id].global_ids().next() == Some(&global_id("main")) {
                lengths_of_main.push(system.network[id].length.0);
            }
        }
        assert_eq!(lengths_of_main, [3.0, 4.0, 3.0], "{dialect:?}");
        assert_eq!(
            [BillItemKind::Terminal, BillItemKind::Tee, BillItemKind::Cap].map(|kind| count_on_bill(project, kind)),
            [2, 2, 1]
        );
        assert_eq!(mentioned(&opened, "Pipes"), ["pipe"]);
        let solved = study::solve(&system).unwrap();
        assert_close(m3h(solved.flow(locate(project, "a").1) + solved.flow(locate(project, "b").1)), 360.0, 1e-9);
    }
}

#[test]
fn a_loop_is_a_ring() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    let size = [0.2];
    let corner = |model: &mut IfcWriter, name: &str, x: f64, y: f64, legs: &[(f64, f64)]| {
        let ports: Vec<_> = legs.iter().map(|(along, across)| (at(x + along, y + across), &size[..])).collect();
        model.fitting(name, at(x, y), &ports);
    };
    model.duct("feed", at(-3.0, 0.0), at(-0.25, 0.0), &[0.25]);
    corner(&mut model, "in", 0.0, 0.0, &[(-0.25, 0.0), (0.0, 0.25), (0.0, -0.25)]);
    corner(&mut model, "out", 6.0, 0.0, &[(0.25, 0.0), (0.0, 0.25), (0.0, -0.25)]);
    for (name, side) in [("north", 1.0), ("south", -1.0)] {
        for (x, inward) in [(0.0, 0.25), (6.0, -0.25)] {
            model.duct(&format!("{name} {x}"), at(x, 0.25 * side), at(x, 1.75 * side), &size);
            corner(&mut model, &format!("{name} turn {x}"), x, 2.0 * side, &[(0.0, -0.25 * side), (inward, 0.0)]);
        }
        model.duct(name, at(0.25, 2.0 * side), at(5.75, 2.0 * side), &size);
    }
    let outlet = model.outlet("end", at(6.25, 0.0), at(8.0, 0.0), &size);
    model.design_flow(outlet, 100.0);

    let project = opened(&model).project;
    let solved = study::solve(&first(&project)).unwrap();
    assert_eq!([BillItemKind::Elbow, BillItemKind::Tee].map(|kind| count_on_bill(&project, kind)), [4, 2]);
    for name in ["north", "south"] {
        assert_close(m3h(solved.flow(locate(&project, name).1)).abs(), 180.0, 1e-5);
    }
}

#[test]
fn an_air_handler_is_two_fans_each_with_its_own_outdoor_duct() {
    let mut model = IfcWriter::new(IfcDialect::Ifc2x3);
    let size = [0.25];
    let ports = [at(-1.0, 0.0), at(1.0, 0.0), at(0.0, 1.0), at(0.0, -1.0)].map(|place| (place, &size[..]));
    model.star("UNITARYEQUIPMENT", "unit", at(0.0, 0.0), &ports);
    let intake = model.outlet("louvre", at(-1.0, 0.0), at(-4.0, 0.0), &size);
    let discharge = model.duct("discharge", at(0.0, -1.0), at(0.0, -5.0), &size);
    model.straight("DUCTSILENCER", "silencer", at(1.0, 0.0), at(2.0, 0.0), &size);
    model.straight("DAMPER", "damper", at(2.0, 0.0), at(2.2, 0.0), &size);
    model.straight("DAMPER", "Fire damper", at(2.2, 0.0), at(2.5, 0.0), &size);
    model.fitting("tee", at(3.0, 0.0), &[(at(2.5, 0.0), &size), (at(3.5, 0.0), &size), (at(3.0, 0.5), &size)]);
    model.outlet("Supply a", at(3.5, 0.0), at(6.0, 0.0), &size);
    model.outlet("Supply b", at(3.0, 0.5), at(3.0, 3.0), &size);
    model.duct("back", at(0.0, 1.0), at(0.0, 4.5), &size);
    model.fitting("join", at(0.0, 5.0), &[(at(0.0, 4.5), &size), (at(0.5, 5.0), &size), (at(-0.5, 5.0), &size)]);
    model.outlet("Return a", at(0.5, 5.0), at(3.0, 5.0), &size);
    model.outlet("Return b", at(-0.5, 5.0), at(-3.0, 5.0), &size);
    model.system("Outdoor air", &[intake]);
    model.system("Fortluft", &[discharge]);

    let mut project = opened(&model).project;
    assert_eq!(
        (project.systems().count(), project.count_missing_flows(), count_on_bill(&project, BillItemKind::Terminal)),
        (2, 4, 5)
    );
    project.give_default_flow(Flow(0.05));
    for (inside, outside, kind) in
        [("Supply a", "louvre", Direction::Supply), ("Return a", "discharge", Direction::Exhaust)]
    {
        let (system, id) = locate(&project, outside);
        assert!(std::ptr::eq(system, locate(&project, inside).0) && system.kind() == kind);
        assert_close(study::solve(system).unwrap().flow(id).0, 0.1, 1e-9);
    }
    assert!(section(&project, "damper").damper.is_some() && section(&project, "Fire damper").damper.is_none());
    assert_eq!(
        [BillItemKind::Part("Silencer"), BillItemKind::Part("Fire damper"), BillItemKind::Fan]
            .map(|kind| count_on_bill(&project, kind)),
        [1, 1, 2]
    );
}

#[test]
fn an_intake_that_is_filed_under_supply_air_gives_what_the_rooms_get() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    let size = [0.25];
    model.straight("UNITARYEQUIPMENT", "unit", at(-1.0, 0.0), at(2.2, 0.0), &size);
    let intake = model.outlet("louvre", at(-1.0, 0.0), at(-4.0, 0.0), &size);
    model.design_flow(intake, 500.0);
    model.straight("DAMPER", "Backdraft damper", at(2.2, 0.0), at(2.5, 0.0), &size);
    model.fitting("tee", at(3.0, 0.0), &[(at(2.5, 0.0), &size), (at(3.5, 0.0), &size), (at(3.0, 0.5), &size)]);
    let rooms =
        [model.outlet("a", at(3.5, 0.0), at(6.0, 0.0), &size), model.outlet("b", at(3.0, 0.5), at(3.0, 3.0), &size)];
    model.system("Supply air", &[intake, rooms[0], rooms[1]]);

    let opened = opened(&model);
    assert_eq!(mentioned(&opened, "lead outdoors"), ["unit"]);
    let mut project = opened.project;
    project.give_default_flow(Flow(0.05));
    let (system, id) = locate(&project, "louvre");
    assert_close(study::solve(system).unwrap().flow(id).0, 0.1, 1e-9);
    assert!(section(&project, "Backdraft damper").damper.is_none());
}

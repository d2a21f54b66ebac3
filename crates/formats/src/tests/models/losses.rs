//! The losses that a model states, and the generic parts for those that it does not. Each goes with the flow squared.

use airsplit_model::network::{Filters, Part, PartKind, Terminal};

use super::*;

const SIZE: [f64; 1] = [0.25];

/// A fan, an element of this class called "part", and a terminal called "end". Returns those two.
fn line(dialect: Dialect, class: &str) -> (Model, [usize; 2]) {
    let mut model = Model::new(dialect);
    model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &SIZE);
    model.duct("first", at(0.0, 0.0), at(4.0, 0.0), &SIZE);
    let part = model.straight(class, "part", at(4.0, 0.0), at(4.5, 0.0), &SIZE);
    let end = model.outlet("end", at(4.5, 0.0), at(9.0, 0.0), &SIZE);
    (model, [part, end])
}

fn pascals(loss: f64) -> String {
    format!("IFCPRESSUREMEASURE({loss:.3})")
}

fn litres(flow: f64) -> String {
    format!("IFCVOLUMETRICFLOWRATEMEASURE({flow:.3})")
}

/// What the part and the terminal lose at 200 L/s, which the terminal gets if the model gives it no flow.
fn losses_with(model: &Model, renames: &[(&str, &str)], filters: Filters) -> [f64; 2] {
    let renames = renames.iter().map(|&(from, to)| (from.to_owned(), to.to_owned())).collect();
    let mut project = try_bytes(model.text(), &ReadOptions { renames, ..Default::default() }).unwrap().project;
    project.give_default_flow(Flow(0.2));
    project.change_shared(|shared| shared.case.filters = filters);
    assert_eq!(self::project(&project::to_text(&project)), project);
    let pressure = |system: &System| study::solve(system).unwrap().source_pressure().0;
    let ((system, part), (_, end)) = (place(&project, "part"), place(&project, "end"));
    let (mut no_part, mut no_terminal) = (system.clone(), system.clone());
    no_part.network[part].fittings.clear();
    no_terminal.network[end].outlet.terminal = None;
    no_terminal.network[end].outlet.end =
        airsplit_model::physics::opening::OpenEnd::Own(airsplit_model::units::Zeta::new(0.0));
    [pressure(system) - pressure(&no_part), pressure(system) - pressure(&no_terminal)]
}

fn losses(model: &Model) -> [f64; 2] {
    losses_with(model, &[], Filters::Clean)
}

fn generic<'a>(project: &'a Project, name: &str) -> &'a Part {
    &project.shared().catalogue[section(project, name).catalogue_parts().last().unwrap()]
}

#[test]
fn a_stated_loss_is_used_for_every_kind_of_part_with_or_without_flows() {
    let classes = [
        "FILTER",
        "COIL",
        "DUCTSILENCER",
        "DAMPER",
        "AIRTERMINALBOX",
        "AIRTOAIRHEATRECOVERY",
        "HUMIDIFIER",
        "SENSOR",
        "BUILDINGELEMENTPROXY",
    ];
    for (dialect, class) in [Dialect::Old, Dialect::New].into_iter().flat_map(|it| classes.map(|class| (it, class))) {
        let (mut model, [part, end]) = line(dialect, class);
        model.property(part, "Pressure Drop", &pascals(80.0));
        model.property(end, "Paineh\\X2\\00E4\\X0\\vi\\X2\\00F6\\X0\\", &pascals(40.0));
        for _ in 0..2 {
            losses(&model).into_iter().zip([80.0, 40.0]).for_each(|(found, stated)| assert_close(found, stated, 1e-6));
            model.litres(end, 200.0);
        }
    }
}

#[test]
fn building_smarts_losses_hold_at_the_nominal_flow() {
    let (mut filter, [part, _]) = line(Dialect::New, "FILTER");
    let values = [
        ("InitialResistance", pascals(240.0)),
        ("FinalResistance", pascals(400.0)),
        ("NominalFlowrate", litres(400.0)),
    ];
    filter.typed(part, "FILTER", &values.each_ref().map(|(name, value)| (*name, value.as_str())));
    assert_close(losses(&filter)[0], 60.0, 1e-6);
    assert_close(losses_with(&filter, &[], Filters::Dirty)[0], 100.0, 1e-6);
    filter.property(part, "Druckverlust", &pascals(75.0));
    assert_close(losses(&filter)[0], 75.0, 1e-6);

    let (mut damper, [part, _]) = line(Dialect::Old, "DAMPER");
    damper.property(part, "OpenPressureDrop", &pascals(5.0));
    damper.property(part, "NominalAirFlowRate", &litres(100.0));
    assert_close(losses(&damper)[0], 20.0, 1e-6);

    let (mut curve, [part, end]) = line(Dialect::New, "FILTER");
    let (flows, drops) = ([100.0, 200.0, 400.0].map(litres).join(","), [20.0, 55.0, 150.0].map(pascals).join(","));
    curve.attach(part, &format!("IFCPROPERTYTABLEVALUE('PressureDropCurve',$,({flows}),({drops}),$,$,$,$)"));
    curve.litres(end, 200.0);
    assert_close(losses(&curve)[0], 55.0, 1e-6);
}

#[test]
fn a_loss_is_taken_in_any_unit_and_only_with_one() {
    let with = |record: &str, renames: &[(&str, &str)]| {
        let (mut model, [part, end]) = line(Dialect::New, "SENSOR");
        let kilopascal = model.add("IFCSIUNIT(*,.PRESSUREUNIT.,.KILO.,.PASCAL.)");
        for element in [part, end] {
            model.attach(element, &record.replace("#kPa", &format!("#{kilopascal}")));
        }
        (losses_with(&model, renames, Filters::Clean), texts(notes(&opened(&model).account)))
    };
    let single = |name: &str, value: &str| format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value})");
    for (record, renames) in [
        (single("PressureDrop", "IFCPRESSUREMEASURE(0.05),#kPa"), &[][..]),
        (single("PressureDrop", "IFCREAL(0.05),#kPa"), &[]),
        (single("Tryckfall", "IFCLABEL('50 Pa'),$"), &[]),
        (single("dpTot_Pa", "IFCREAL(50.),$"), &[]),
        (single("Design Pressure Drop", "IFCPRESSUREMEASURE(50.),$"), &[]),
        ("IFCPROPERTYBOUNDEDVALUE('PressureDrop',$,IFCPRESSUREMEASURE(50.),IFCPRESSUREMEASURE(10.),$)".to_owned(), &[]),
        (single("X", "IFCREAL(50.),$"), &[("X", "terminal_pa")]),
        (single("X", "IFCREAL(0.5),$"), &[("X", "loss_mbar")]),
        (single("X", "IFCPRESSUREMEASURE(50.),$"), &[("X", "loss_pa")]),
    ] {
        with(&record, renames).0.into_iter().for_each(|loss| assert_close(loss, 50.0, 1e-6));
    }
    let (found, told) = with(&single("PressureDrop", "IFCREAL(50.),$"), &[]);
    assert!(found[0] == 0.0 && told.contains("--column \"PressureDrop=loss_pa\""), "{told}");
    assert_eq!(with(&single("Water Pressure Drop", "IFCPRESSUREMEASURE(5000.),$"), &[]).0[0], 0.0);
    assert_eq!(with(&single("PressureDrop", "IFCPRESSUREMEASURE(50.),$"), &[("PressureDrop", "ignore")]).0[0], 0.0);
}

#[test]
fn a_terminal_has_its_own_flow_and_its_types_loss_holds_at_the_types_flow() {
    let (mut model, [_, end]) = line(Dialect::New, "SENSOR");
    model.typed(end, "AIRTERMINAL", &[("AirFlowRate", &litres(400.0)), ("PressureDrop", &pascals(60.0))]);
    assert_close(design(&opened(&model).project, "end").unwrap().0, 0.4, 1e-9);
    model.property(end, "Flow", &litres(200.0));
    assert_close(design(&opened(&model).project, "end").unwrap().0, 0.2, 1e-9);
    assert_close(losses(&model)[1], 15.0, 1e-6);
}

#[test]
fn a_generic_part_suits_its_flow_whenever_that_is_given() {
    for flow in [6.0, 55.0, 200.0, 900.0] {
        let (mut model, [_, end]) = line(Dialect::New, "DUCTSILENCER");
        let give = |project: &mut Project| {
            project.give_default_flow(Flow(flow / 1e3));
            Ok(())
        };
        let (later, ..) = opened(&model).project.edited(Units::Si, give, |_| {}).unwrap();
        model.litres(end, flow);
        let stated = opened(&model).project;
        for name in ["part", "end"] {
            assert_eq!(generic(&later, name), generic(&stated, name));
        }
        let (diffuser, silencer) = (generic(&stated, "end"), generic(&stated, "part"));
        assert!(diffuser.kind == PartKind::Diffuser && silencer.attenuation.is_some());
        assert!((0.6..=1.25).contains(&(Flow(flow / 1e3) / diffuser.rating.unwrap().1)), "{flow}: {diffuser:?}");
    }
}

#[test]
fn the_airflow_type_tells_exhaust_from_supply_and_exhaust_gets_a_grille() {
    for (value, direction, kind) in [
        ("EXHAUSTAIR", Direction::Exhaust, PartKind::Grille),
        ("RETURNAIR", Direction::Exhaust, PartKind::Grille),
        ("SUPPLYAIR", Direction::Supply, PartKind::Diffuser),
    ] {
        let mut model = Model::new(Dialect::New);
        let end = model.outlet("end", at(0.0, 0.0), at(5.0, 0.0), &SIZE);
        model.attach(end, &format!("IFCPROPERTYENUMERATEDVALUE('AirflowType',$,(IFCLABEL('{value}')),$)"));
        let text = model.text().replace(".SOURCEANDSINK.", ".SINK.");
        let project = try_bytes(text, &ReadOptions::default()).unwrap().project;
        assert_eq!((first(&project).kind(), generic(&project, "end").kind), (direction, kind));
        assert!(matches!(section(&project, "end").outlet.terminal, Some(Terminal::Part(_))));
    }
}

#[test]
fn a_duty_is_external_until_the_handlers_own_loss_is_known() {
    let mut model = Model::new(Dialect::New);
    let unit = model.straight("UNITARYEQUIPMENT", "unit", at(-2.0, 0.0), at(0.0, 0.0), &SIZE);
    let end = model.outlet("Supply diffuser", at(0.0, 0.0), at(5.0, 0.0), &SIZE);
    model.litres(end, 200.0);
    model.property(unit, "External Static Pressure", &pascals(300.0));
    let without = first(&opened(&model).project);
    model.property(unit, "Internal Pressure Drop", &pascals(180.0));
    let with = first(&opened(&model).project);
    assert!(without.duty_is_external() && !with.duty_is_external());
    let [without, with] = [without, with].map(|system| study::solve(&system).unwrap().source_pressure().0);
    assert_close(with - without, 180.0, 1e-6);
}

//! The losses that a model states, and the generic parts that stand in where it states none. Every loss grows with the
//! square of the flow.

use airsplit_model::network::{Filters, Part, PartKind, Terminal};
use airsplit_model::physics::opening::OpenEnd;
use airsplit_model::units::Zeta;

use super::*;

const SIZE: [f64; 1] = [0.25];

/// A fan, an element of this class called "part", and a terminal called "end". Returns the part and the terminal.
fn line(dialect: IfcDialect, class: &str) -> (IfcWriter, [usize; 2]) {
    let mut model = IfcWriter::new(dialect);
    model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &SIZE);
    model.duct("first", at(0.0, 0.0), at(4.0, 0.0), &SIZE);
    let part = model.straight(class, "part", at(4.0, 0.0), at(4.5, 0.0), &SIZE);
    let end = model.outlet("end", at(4.5, 0.0), at(9.0, 0.0), &SIZE);
    (model, [part, end])
}

/// What the part and the terminal lose at 200 L/s, which the terminal gets if the model gives it no flow.
fn losses_with(model: &IfcWriter, renames: &[(&str, &str)], filters: Filters) -> [f64; 2] {
    let mut project = opened_with(model, renames).project;
    project.give_default_flow(Flow(0.2));
    project.change_shared(|shared| shared.case.filters = filters);
    assert_eq!(saved_and_opened(&project), project);

    let (system, part) = locate(&project, "part");
    let mut without_part = system.clone();
    without_part.network[part].fittings.clear();

    let (_, end) = locate(&project, "end");
    let mut without_terminal = system.clone();
    without_terminal.network[end].outlet.terminal = None;
    without_terminal.network[end].outlet.end = OpenEnd::Own(Zeta::new(0.0));

    [without_part, without_terminal].map(|without| fan_pressure(system) - fan_pressure(&without))
}

#[track_caller]
fn assert_losses([part, terminal]: [f64; 2], expected_part: f64, expected_terminal: f64) {
    assert_close(part, expected_part, 1e-6);
    assert_close(terminal, expected_terminal, 1e-6);
}

fn losses(model: &IfcWriter) -> [f64; 2] {
    losses_with(model, &[], Filters::Clean)
}

/// The last catalogue part in the section of this element.
fn catalogue_part<'a>(project: &'a Project, name: &str) -> &'a Part {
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
    for dialect in [IfcDialect::Ifc2x3, IfcDialect::Ifc4] {
        for class in classes {
            let (mut model, [part, end]) = line(dialect, class);
            model.property(part, "Pressure Drop", &pascals(80.0));
            // This is the Finnish "Painehäviö".
            model.property(end, "Paineh\\X2\\00E4\\X0\\vi\\X2\\00F6\\X0\\", &pascals(40.0));
            assert_losses(losses(&model), 80.0, 40.0);

            model.design_flow(end, 200.0);
            assert_losses(losses(&model), 80.0, 40.0);
        }
    }
}

#[test]
fn building_smarts_losses_hold_at_the_nominal_flow() {
    let (mut filter, [part, _]) = line(IfcDialect::Ifc4, "FILTER");
    let values = [
        ("InitialResistance", pascals(240.0)),
        ("FinalResistance", pascals(400.0)),
        ("NominalFlowrate", litres(400.0)),
    ];
    filter.type_with_properties(part, "FILTER", &values.each_ref().map(|(name, value)| (*name, value.as_str())));
    assert_close(losses(&filter)[0], 60.0, 1e-6);
    assert_close(losses_with(&filter, &[], Filters::Dirty)[0], 100.0, 1e-6);
    filter.property(part, "Druckverlust", &pascals(75.0));
    assert_close(losses(&filter)[0], 75.0, 1e-6);

    let (mut damper, [part, _]) = line(IfcDialect::Ifc2x3, "DAMPER");
    damper.property(part, "OpenPressureDrop", &pascals(5.0));
    damper.property(part, "NominalAirFlowRate", &litres(100.0));
    assert_close(losses(&damper)[0], 20.0, 1e-6);

    let (mut curve, [part, end]) = line(IfcDialect::Ifc4, "FILTER");
    let flows = [100.0, 200.0, 400.0].map(litres).join(",");
    let drops = [20.0, 55.0, 150.0].map(pascals).join(",");
    curve.property_record(part, &format!("IFCPROPERTYTABLEVALUE('PressureDropCurve',$,({flows}),({drops}),$,$,$,$)"));
    curve.design_flow(end, 200.0);
    assert_close(losses(&curve)[0], 55.0, 1e-6);
}

/// A line whose part and terminal both have this property. In the record, `#kPa` refers to the kilopascal.
fn line_with(record: &str) -> IfcWriter {
    let (mut model, [part, end]) = line(IfcDialect::Ifc4, "SENSOR");
    let kilopascal = model.add("IFCSIUNIT(*,.PRESSUREUNIT.,.KILO.,.PASCAL.)");
    for element in [part, end] {
        model.property_record(element, &record.replace("#kPa", &format!("#{kilopascal}")));
    }
    model
}

fn single_value(name: &str, value_and_unit: &str) -> String {
    format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value_and_unit})")
}

#[test]
fn a_loss_is_taken_in_any_unit() {
    let records = [
        single_value("PressureDrop", "IFCPRESSUREMEASURE(0.05),#kPa"),
        single_value("PressureDrop", "IFCREAL(0.05),#kPa"),
        single_value("Tryckfall", "IFCLABEL('50 Pa'),$"),
        single_value("dpTot_Pa", "IFCREAL(50.),$"),
        single_value("Design Pressure Drop", "IFCPRESSUREMEASURE(50.),$"),
        "IFCPROPERTYBOUNDEDVALUE('PressureDrop',$,IFCPRESSUREMEASURE(50.),IFCPRESSUREMEASURE(10.),$)".to_owned(),
    ];
    for record in records {
        assert_losses(losses(&line_with(&record)), 50.0, 50.0);
    }
}

#[test]
fn the_user_can_map_any_property_to_the_loss() {
    let cases =
        [("IFCREAL(50.),$", "terminal_pa"), ("IFCREAL(0.5),$", "loss_mbar"), ("IFCPRESSUREMEASURE(50.),$", "loss_pa")];
    for (value, column) in cases {
        assert_losses(losses_with(&line_with(&single_value("X", value)), &[("X", column)], Filters::Clean), 50.0, 50.0);
    }
}

#[test]
fn a_loss_is_not_taken_without_a_unit_or_for_water_or_against_the_users_word() {
    let unitless = line_with(&single_value("PressureDrop", "IFCREAL(50.),$"));
    assert_eq!(losses(&unitless)[0], 0.0);
    let told = texts(notes(&opened(&unitless).account));
    assert!(told.contains("--column \"PressureDrop=loss_pa\""), "{told}");

    let of_water = line_with(&single_value("Water Pressure Drop", "IFCPRESSUREMEASURE(5000.),$"));
    assert_eq!(losses(&of_water)[0], 0.0);

    let ignored = line_with(&single_value("PressureDrop", "IFCPRESSUREMEASURE(50.),$"));
    assert_eq!(losses_with(&ignored, &[("PressureDrop", "ignore")], Filters::Clean)[0], 0.0);
}

#[test]
fn a_terminal_has_its_own_flow_and_its_types_loss_holds_at_the_types_flow() {
    let (mut model, [_, end]) = line(IfcDialect::Ifc4, "SENSOR");
    model.type_with_properties(
        end,
        "AIRTERMINAL",
        &[("AirFlowRate", &litres(400.0)), ("PressureDrop", &pascals(60.0))],
    );
    assert_close(design_flow(&opened(&model).project, "end").unwrap().0, 0.4, 1e-9);
    model.property(end, "Flow", &litres(200.0));
    assert_close(design_flow(&opened(&model).project, "end").unwrap().0, 0.2, 1e-9);
    assert_close(losses(&model)[1], 15.0, 1e-6);
}

#[test]
fn a_generic_part_suits_its_flow_whenever_that_is_given() {
    for flow in [6.0, 55.0, 200.0, 900.0] {
        let (mut model, [_, end]) = line(IfcDialect::Ifc4, "DUCTSILENCER");
        let give = |project: &mut Project| {
            project.give_default_flow(Flow(flow / 1e3));
            Ok(())
        };
        let (later, ..) = opened(&model).project.edited(UnitSystem::Si, give, |_| {}).unwrap();
        model.design_flow(end, flow);
        let stated = opened(&model).project;
        for name in ["part", "end"] {
            assert_eq!(catalogue_part(&later, name), catalogue_part(&stated, name));
        }

        let diffuser = catalogue_part(&stated, "end");
        let silencer = catalogue_part(&stated, "part");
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
        let mut model = IfcWriter::new(IfcDialect::Ifc4);
        let end = model.outlet("end", at(0.0, 0.0), at(5.0, 0.0), &SIZE);
        model.property_record(end, &format!("IFCPROPERTYENUMERATEDVALUE('AirflowType',$,(IFCLABEL('{value}')),$)"));
        let text = model.text().replace(".SOURCEANDSINK.", ".SINK.");
        let project = read_model(text, &ReadOptions::default()).unwrap().project;
        assert_eq!((first(&project).kind(), catalogue_part(&project, "end").kind), (direction, kind));
        assert!(matches!(section(&project, "end").outlet.terminal, Some(Terminal::Part(_))));
    }
}

#[test]
fn a_duty_is_external_until_the_handlers_own_loss_is_known() {
    let mut model = IfcWriter::new(IfcDialect::Ifc4);
    let unit = model.straight("UNITARYEQUIPMENT", "unit", at(-2.0, 0.0), at(0.0, 0.0), &SIZE);
    let end = model.outlet("Supply diffuser", at(0.0, 0.0), at(5.0, 0.0), &SIZE);
    model.design_flow(end, 200.0);
    model.property(unit, "External Static Pressure", &pascals(300.0));
    let without = first(&opened(&model).project);
    model.property(unit, "Internal Pressure Drop", &pascals(180.0));
    let with = first(&opened(&model).project);
    assert!(without.duty_is_external() && !with.duty_is_external());
    assert_close(fan_pressure(&with) - fan_pressure(&without), 180.0, 1e-6);
}

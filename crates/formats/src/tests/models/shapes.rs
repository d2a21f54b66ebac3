//! The lengths, sizes, angles and places that are measured from a model's shapes.

use airsplit_model::network::{End, FittingKind, Point};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::Leg;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::Angle;
use airsplit_testing::assert_near;
use strum::IntoEnumIterator;

use super::*;

/// Checks what [`IfcWriter::office`] describes, with a Ø200 duct of 6 m.
fn assert_is_office(project: &Project, label: &str) {
    let ducts = [
        ("main", 4.5, Shape::rectangular_mm(400.0, 250.0)),
        ("short", 0.2, Shape::rectangular_mm(400.0, 250.0)),
        ("round", 6.0, Shape::round_mm(200.0)),
        ("near", 8.0_f64.sqrt(), Shape::round_mm(160.0)),
        ("far", 0.5, Shape::round_mm(200.0)),
    ];
    for (name, length, shape) in ducts {
        assert_near(section(project, name).length.0, length, 0.001);
        assert_eq!(section(project, name).shape, shape, "{label}: {name}");
    }

    let (system, near) = locate(project, "near");
    let network = &system.network;
    assert_eq!((system.name.as_str(), system.kind(), network.len()), ("Zuluft 1", Direction::Supply, 6));
    assert_eq!((network.leg(near), network[near].inlet.angle), (Some(Leg::Branch), Angle(45.0)));
    assert_eq!(network.leg(locate(project, "short").1), Some(Leg::Run));
    assert_eq!(network.node(near, End::Near).place, Some(Point::new(5.0, 0.0)));
    assert_eq!(network.node(near, End::Far).place, Some(Point::new(7.5, -2.5)));

    // 400 mm narrows to 200 mm within 400 mm, which is an angle of 2·atan(0.25).
    assert_eq!(section(project, "round").inlet.transition, Transition::Tapered(Angle(28.0)));
    let FittingKind::Elbow(elbow) = section(project, "far").fittings[0].kind else { panic!("{label}: no elbow") };
    assert_eq!((elbow.angle.0, elbow.radius.0), (90.0, 1.5));

    let room = &project.shared().rooms[network[near].room.unwrap()];
    assert_eq!(room.name, "101 Office");
    assert_close(room.floor_area(), 12.0, 1e-9);
    assert_eq!(project.shared().details.title, "Büro 'A'");
}

#[test]
fn every_dialect_gives_the_ducts_that_were_modelled() {
    for dialect in IfcDialect::iter() {
        let project = opened(&office(dialect, 6.0)).project;
        assert_is_office(&project, &format!("{dialect:?}"));
        assert_close(m3h(design_flow(&project, "near").unwrap()), 180.0, 1e-9);
        assert_eq!(saved_and_opened(&project), project);
    }
}

/// The tests of the command line rely on what this file holds.
#[test]
fn the_sample_file_is_the_office_without_flows() {
    let sample = include_str!("../../../../../tests/cases/office.ifc");
    let project = read_model(sample, &ReadOptions::default()).unwrap().project;
    assert_is_office(&project, "the sample");
    assert_eq!(project.count_missing_flows(), 2);
}

#[test]
fn a_duct_along_an_arc_has_the_length_of_that_arc() {
    let mut model = IfcWriter::new(IfcDialect::Portless);
    let points = model.add("IFCCARTESIANPOINTLIST3D(((0.,0.,3000.),(1414.214,585.786,3000.),(2000.,2000.,3000.)))");
    let quarter_circle = model.add(&format!("IFCINDEXEDPOLYCURVE(#{points},(IFCARCINDEX((1,2,3))),.F.)"));
    let solid = model.add(&format!("IFCSWEPTDISKSOLID(#{quarter_circle},125.,$,$,$)"));
    model.product("DUCTSEGMENT", "bent", &[solid], &[]);
    assert_close(section(&opened(&model).project, "bent").length.0, std::f64::consts::PI, 1e-3);
}

/// The shape of a duct whose profile is this curve.
fn shape_with_outline(mut model: IfcWriter, curve: usize, length: &str) -> Shape {
    let profile = model.add(&format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{curve})"));
    let up = model.add("IFCDIRECTION((0.,0.,1.))");
    let solid = model.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},$,#{up},{length})"));
    model.product("DUCTSEGMENT", "duct", &[solid], &[]);
    section(&opened(&model).project, "duct").shape
}

/// Returns a reference to the point, such as `#12`.
fn add_point(model: &mut IfcWriter, (x, y): (i32, i32)) -> String {
    format!("#{}", model.add(&format!("IFCCARTESIANPOINT(({x}.,{y}.))")))
}

#[test]
fn a_profile_of_two_arcs_is_round() {
    let mut model = IfcWriter::new(IfcDialect::Portless);
    let points = model.add("IFCCARTESIANPOINTLIST2D(((100.,0.),(0.,100.),(-100.,0.),(0.,-100.)))");
    let circle = model.add(&format!("IFCINDEXEDPOLYCURVE(#{points},(IFCARCINDEX((1,2,3)),IFCARCINDEX((3,4,1))),.F.)"));
    assert_eq!(shape_with_outline(model, circle, "2000."), Shape::round_mm(200.0));
}

/// The dialect of the next two tests is in feet.
const TWO_FEET: f64 = 0.6096;

#[test]
fn a_profile_may_be_a_spline() {
    let mut model = IfcWriter::new(IfcDialect::Unconnected);
    let controls = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let points = controls.map(|place| add_point(&mut model, place)).join(",");
    let weights = "1.,0.70710678,".repeat(4);
    let circle = model.add(&format!(
        "IFCRATIONALBSPLINECURVEWITHKNOTS(2,({points}),.CIRCULAR_ARC.,.T.,.F.,(3,2,2,2,3),(0.,1.,2.,3.,4.),\
         .UNSPECIFIED.,({weights}1.))"
    ));

    let Shape::Round { diameter } = shape_with_outline(model, circle, "20.") else { panic!("it is not round") };
    assert_close(diameter.0, TWO_FEET, 0.002);
}

#[test]
fn a_profile_may_have_lines_that_are_trimmed_by_parameters() {
    let mut model = IfcWriter::new(IfcDialect::Unconnected);
    let mut segments = Vec::new();
    for (start, direction) in [((-1, -1), "1.,0."), ((1, -1), "0.,1."), ((1, 1), "-1.,0."), ((-1, 1), "0.,-1.")] {
        let start = add_point(&mut model, start);
        let direction = model.add(&format!("IFCDIRECTION(({direction}))"));
        let vector = model.add(&format!("IFCVECTOR(#{direction},0.5)"));
        let line = model.add(&format!("IFCLINE({start},#{vector})"));
        let trims = "(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(4.))";
        let side = model.add(&format!("IFCTRIMMEDCURVE(#{line},{trims},.T.,.PARAMETER.)"));
        segments.push(format!("#{}", model.add(&format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{side})"))));
    }
    let square = model.add(&format!("IFCCOMPOSITECURVE(({}),.F.)", segments.join(",")));

    let Shape::Rectangular { width, height } = shape_with_outline(model, square, "20.") else {
        panic!("it is not rectangular")
    };
    assert_close(width.0, TWO_FEET, 0.002);
    assert_close(height.0, TWO_FEET, 0.002);
}

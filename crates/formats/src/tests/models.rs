//! IFC models. What is expected follows from the geometry that each model was written with.

mod joints;
mod losses;
mod rooms;

use std::io::{Cursor, Write};

use airsplit_engine::study;
use airsplit_engine::study::bill;
use airsplit_engine::study::bill::Kind;
use airsplit_model::network::{End, FittingKind, Point, Section, SectionId};
use airsplit_model::physics::shape::Shape;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::physics::transition::Transition;
use airsplit_model::progress::Progress;
use airsplit_model::units::{Angle, Flow, Units};
use proptest::prelude::*;
use strum::{IntoEnumIterator, VariantArray};

use super::*;
use crate::account::notes;

fn try_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Opened, FileError> {
    ifc::read(bytes.into(), options, &Progress::default())
}

pub(super) fn opened(model: &Model) -> Opened {
    try_bytes(model.text(), &ReadOptions::default()).unwrap()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    try_bytes(bytes, &ReadOptions::default()).unwrap_err().to_string()
}

pub(super) fn place<'a>(project: &'a Project, name: &str) -> (&'a System, SectionId) {
    let (system, id) = project.find_element(&global_id(name)).unwrap_or_else(|| panic!("no element {name}"));
    (&project[system], id)
}

pub(super) fn design(project: &Project, name: &str) -> Option<Flow> {
    let (system, id) = place(project, name);
    system.network.operation(id).design
}

pub(super) fn section<'a>(project: &'a Project, name: &str) -> &'a Section {
    let (system, id) = place(project, name);
    &system.network[id]
}

fn count(project: &Project, kind: Kind) -> usize {
    let all = project.system_ids();
    bill::items(project, &all, Default::default(), Units::Si)
        .iter()
        .filter(|item| item.kind == kind)
        .map(|item| item.count)
        .sum()
}

pub(super) fn mentioned(opened: &Opened, words: &str) -> Vec<String> {
    let entry = opened.account.iter().find(|entry| entry.text.contains(words));
    entry.map(|entry| entry.mentions.iter().map(|it| it.name.clone()).collect()).unwrap_or_default()
}

pub(super) fn office(dialect: Dialect, far: f64) -> Model {
    let (mut model, [near, last]) = Model::office(dialect, far);
    model.litres(near, 50.0);
    model.litres(last, 100.0);
    model
}

pub(super) fn at(x: f64, y: f64) -> [f64; 3] {
    [x, y, 3.0]
}

#[test]
fn every_dialect_gives_the_ducts_that_were_modelled() {
    for dialect in Dialect::iter() {
        let Opened { project, .. } = opened(&office(dialect, 6.0));
        let sizes = [
            ("main", 4.5, Shape::rectangular_mm(400.0, 250.0)),
            ("short", 0.2, Shape::rectangular_mm(400.0, 250.0)),
            ("round", 6.0, Shape::round_mm(200.0)),
            ("near", 8.0_f64.sqrt(), Shape::round_mm(160.0)),
            ("far", 0.5, Shape::round_mm(200.0)),
        ];
        for (name, length, shape) in sizes {
            assert_near(section(&project, name).length.0, length, 0.001);
            assert_eq!(section(&project, name).shape, shape, "{dialect:?} {name}");
        }
        let (system, near) = place(&project, "near");
        assert_eq!((system.name.as_str(), system.kind(), system.network.len()), ("Zuluft 1", Direction::Supply, 6));
        assert_eq!((system.network.leg(near), system.network[near].inlet.angle), (Some(Leg::Branch), Angle(45.0)));
        assert_eq!(system.network.leg(place(&project, "short").1), Some(Leg::Run));
        assert_eq!(system.network.node(near, End::Far).place, Some(Point::new(7.5, -2.5)));
        assert_eq!(system.network.node(near, End::Near).place, Some(Point::new(5.0, 0.0)));
        assert_eq!(project.shared().rooms[system.network[near].room.unwrap()].name, "101 Office");
        assert_close(project.shared().rooms[system.network[near].room.unwrap()].floor_area(), 12.0, 1e-9);
        assert_close(m3h(system.network.operation(near).design.unwrap()), 180.0, 1e-9);
        // 400 mm narrows to 200 mm within 400 mm: 2·atan(0.25).
        assert_eq!(section(&project, "round").inlet.transition, Transition::Tapered(Angle(28.0)));
        let FittingKind::Elbow(elbow) = section(&project, "far").fittings[0].kind else { panic!("{dialect:?}") };
        assert_eq!((elbow.angle.0, elbow.radius.0), (90.0, 1.5));
        assert_eq!(project.shared().details.title, "Büro 'A'");
        assert_eq!(self::project(&project::to_text(&project)), project);
    }
}

#[test]
fn a_model_loses_what_the_same_ducts_lose_as_a_schedule() {
    let (mut model, main) = (Model::new(Dialect::New), [0.315]);
    model.duct("main", at(0.0, 0.0), at(5.0, 0.0), &main);
    model.fitting("tee", at(5.3, 0.0), &[(at(5.0, 0.0), &main), (at(5.6, 0.0), &[0.25]), (at(5.3, 0.3), &[0.16])]);
    let outlets = [
        model.outlet("a", at(5.3, 0.3), at(5.3, 4.3), &[0.16]),
        model.outlet("b", at(5.6, 0.0), at(11.6, 0.0), &[0.25]),
    ];
    outlets.into_iter().zip([50.0, 200.0]).for_each(|(outlet, flow)| model.litres(outlet, flow));
    outlets.into_iter().for_each(|outlet| model.property(outlet, "PressureDrop", "IFCPRESSUREMEASURE(25.)"));
    model.system("Return Air 2", &outlets);
    let listed = schedule(
        "id,from,length_m,diameter_mm,design_ls,terminal_pa,air_direction\nm,,5,315,,,exhaust\na,m,4,160,50,25,\nb,m,6,250,200,25,\n",
    );
    let opened = opened(&model);
    let [found, expected] =
        [&first(&opened.project), &listed].map(|system| study::solve(system).unwrap().source_pressure().0);
    assert_close(found, expected, 1e-9);
    assert_eq!(mentioned(&opened, "No fan"), ["main"]);
}

#[test]
fn taps_split_a_duct_and_neither_pipes_nor_doubled_ports_add_anything() {
    for dialect in Dialect::iter() {
        let mut model = Model::new(dialect);
        let main = model.duct("main", at(0.0, 0.0), at(10.0, 0.0), &[0.4, 0.3]);
        for (name, x) in [("a", 3.0), ("b", 7.0)] {
            model.port(main, at(x, 0.2), [0.0, 1.0, 0.0]);
            let terminal = model.outlet(name, at(x, 0.2), at(x, 2.2), &[0.16]);
            model.litres(terminal, 50.0);
            for element in [terminal, terminal] {
                model.port(element, at(x, 2.2), [0.0, 1.0, 0.0]);
            }
        }
        model.fitting("cap", at(10.05, 0.0), &[(at(10.0, 0.0), &[0.4, 0.3])]);
        model.straight("PIPESEGMENT", "pipe", at(0.0, 0.0), at(-4.0, 0.0), &[0.05]);
        let opened = opened(&model);
        let (system, project) = (first(&opened.project), &opened.project);
        let of_main = system
            .network
            .walk()
            .into_iter()
            .filter(|&id| system.network[id].global_ids().next() == Some(&global_id("main")));
        assert_eq!(of_main.map(|id| system.network[id].length.0).collect::<Vec<_>>(), [3.0, 4.0, 3.0], "{dialect:?}");
        assert_eq!([Kind::Terminal, Kind::Tee, Kind::Cap].map(|kind| count(project, kind)), [2, 2, 1]);
        assert_eq!(mentioned(&opened, "Pipes"), ["pipe"]);
        let solved = study::solve(&system).unwrap();
        assert_close(m3h(solved.flow(place(project, "a").1) + solved.flow(place(project, "b").1)), 360.0, 1e-9);
    }
}

#[test]
fn a_loop_is_a_ring() {
    let (mut model, size) = (Model::new(Dialect::New), [0.2]);
    let corner = |model: &mut Model, name: &str, x: f64, y: f64, ways: &[(f64, f64)]| {
        let mouths: Vec<_> = ways.iter().map(|(along, across)| (at(x + along, y + across), &size[..])).collect();
        model.fitting(name, at(x, y), &mouths);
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
    model.litres(outlet, 100.0);
    let project = opened(&model).project;
    let solved = study::solve(&first(&project)).unwrap();
    assert_eq!([Kind::Elbow, Kind::Tee].map(|kind| count(&project, kind)), [4, 2]);
    ["north", "south"]
        .into_iter()
        .for_each(|name| assert_close(m3h(solved.flow(place(&project, name).1)).abs(), 180.0, 1e-5));
}

#[test]
fn an_air_handler_is_two_fans_each_with_its_own_outdoor_duct() {
    let (mut model, size) = (Model::new(Dialect::Old), [0.25]);
    let mouths = [at(-1.0, 0.0), at(1.0, 0.0), at(0.0, 1.0), at(0.0, -1.0)].map(|place| (place, &size[..]));
    model.star("UNITARYEQUIPMENT", "unit", at(0.0, 0.0), &mouths);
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
    assert_eq!((project.systems().count(), project.count_wanting_flows(), count(&project, Kind::Terminal)), (2, 4, 5));
    project.give_default_flow(Flow(0.05));
    for (inside, outside, kind) in
        [("Supply a", "louvre", Direction::Supply), ("Return a", "discharge", Direction::Exhaust)]
    {
        let (system, id) = place(&project, outside);
        assert!(std::ptr::eq(system, place(&project, inside).0) && system.kind() == kind);
        assert_close(study::solve(system).unwrap().flow(id).0, 0.1, 1e-9);
    }
    assert!(section(&project, "damper").damper.is_some() && section(&project, "Fire damper").damper.is_none());
    assert_eq!(
        [Kind::Part("Silencer"), Kind::Part("Fire damper"), Kind::Fan].map(|kind| count(&project, kind)),
        [1, 1, 2]
    );
}

#[test]
fn a_flow_is_taken_only_with_its_unit() {
    let with = |name: &str, value: &str, renames: &[(&str, &str)]| {
        let (mut model, [near, _]) = Model::office(Dialect::New, 6.0);
        model.property(near, name, value);
        let renames = renames.iter().map(|&(from, to)| (from.to_owned(), to.to_owned())).collect();
        let opened = try_bytes(model.text(), &ReadOptions { renames, ..Default::default() }).unwrap();
        (design(&opened.project, "near").map(|flow| m3h(flow).round()), texts(notes(&opened.account)))
    };
    assert_eq!(with("Volumenstrom", "IFCVOLUMETRICFLOWRATEMEASURE(50.)", &[]).0, Some(180.0));
    assert_eq!(with("qv_SizingFlow_ls", "IFCREAL(50.)", &[]).0, Some(180.0));
    assert_eq!(with("Flow", "IFCLABEL('100 CFM')", &[]).0, Some(170.0));
    assert_eq!(with("Luft", "IFCREAL(180.)", &[("Luft", "design_m3h")]).0, Some(180.0));
    assert_eq!(with("Max Flow", "IFCVOLUMETRICFLOWRATEMEASURE(50.)", &[]).0, None);
    for (value, words) in [("IFCREAL(1.45)", "has no unit"), ("IFCVOLUMETRICFLOWRATEMEASURE(50000.)", "far too large")]
    {
        let (flow, told) = with("AirFlowRate", value, &[]);
        assert!(flow.is_none() && told.contains(words), "{told}");
    }
}

#[test]
fn a_broken_model_opens_as_far_as_it_goes() {
    let mut model = office(Dialect::New, 6.0);
    model.terminal("lost", at(0.0, 8.0), at(1.0, 8.0), &[0.16]);
    model.duct("scrap", at(0.0, 9.0), at(2.0, 9.0), &[0.16]);
    let text = model.text().replace(&format!("IFCAIRTERMINAL('{}'", global_id("far")), "IFCAIRTERMINAL(('");
    let opened = try_bytes(text.replace("END-ISO-10303-21;", ""), &ReadOptions::default()).unwrap();
    assert_eq!(mentioned(&opened, "taken as capped"), ["to far"]);
    assert_eq!(mentioned(&opened, "Not joined"), ["lost", "scrap"]);
    assert!(texts(notes(&opened.account)).contains("truncated"));
    assert_eq!(count(&opened.project, Kind::Terminal), 2);
    let (system, near) = place(&opened.project, "near");
    assert_close(m3h(study::solve(system).unwrap().flow(near)), 180.0, 1e-9);
}

#[test]
fn an_arc_has_its_true_length_and_a_round_outline_of_arcs_its_diameter() {
    let curve = |model: &mut Model, list: &str, segments: &str| {
        let points = model.add(list);
        model.add(&format!("IFCINDEXEDPOLYCURVE(#{points},({segments}),.F.)"))
    };
    let mut model = Model::new(Dialect::Portless);
    let path = "IFCCARTESIANPOINTLIST3D(((0.,0.,3000.),(1414.214,585.786,3000.),(2000.,2000.,3000.)))";
    let path = curve(&mut model, path, "IFCARCINDEX((1,2,3))");
    let bent = model.add(&format!("IFCSWEPTDISKSOLID(#{path},125.,$,$,$)"));
    model.product("DUCTSEGMENT", "bent", &[bent], &[]);
    let rim = "IFCCARTESIANPOINTLIST2D(((100.,0.),(0.,100.),(-100.,0.),(0.,-100.)))";
    let rim = curve(&mut model, rim, "IFCARCINDEX((1,2,3)),IFCARCINDEX((3,4,1))");
    let (profile, up) =
        (model.add(&format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{rim})")), model.add("IFCDIRECTION((0.,0.,1.))"));
    let riser = model.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},$,#{up},2000.)"));
    model.product("DUCTSEGMENT", "riser", &[riser], &[]);
    let project = opened(&model).project;
    assert_close(section(&project, "bent").length.0, std::f64::consts::PI, 1e-3);
    assert_eq!(section(&project, "riser").shape, Shape::round_mm(200.0));
}

#[test]
fn an_intake_that_is_filed_under_supply_air_gives_what_the_rooms_get() {
    let (mut model, size) = (Model::new(Dialect::New), [0.25]);
    model.straight("UNITARYEQUIPMENT", "unit", at(-1.0, 0.0), at(2.2, 0.0), &size);
    let intake = model.outlet("louvre", at(-1.0, 0.0), at(-4.0, 0.0), &size);
    model.litres(intake, 500.0);
    model.straight("DAMPER", "Backdraft damper", at(2.2, 0.0), at(2.5, 0.0), &size);
    model.fitting("tee", at(3.0, 0.0), &[(at(2.5, 0.0), &size), (at(3.5, 0.0), &size), (at(3.0, 0.5), &size)]);
    let rooms =
        [model.outlet("a", at(3.5, 0.0), at(6.0, 0.0), &size), model.outlet("b", at(3.0, 0.5), at(3.0, 3.0), &size)];
    model.system("Supply air", &[intake, rooms[0], rooms[1]]);
    let opened = opened(&model);
    assert_eq!(mentioned(&opened, "lead outdoors"), ["unit"]);
    let mut project = opened.project;
    project.give_default_flow(Flow(0.05));
    let (system, id) = place(&project, "louvre");
    assert_close(study::solve(system).unwrap().flow(id).0, 0.1, 1e-9);
    assert!(section(&project, "Backdraft damper").damper.is_none());
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_model_is_the_same_however_it_is_saved() {
    let text = office(Dialect::New, 6.0).text();
    let wide: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        zipped("folder/A.IFC", text.as_bytes()),
        wide,
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "").into(),
        text.replace("IFCDUCT", "IfcDuct").into(),
    ];
    let plain = try_bytes(text, &ReadOptions::default()).unwrap().project;
    for bytes in forms {
        assert!(ifc::is_model(&bytes));
        assert_eq!(try_bytes(bytes, &ReadOptions::default()).unwrap().project, plain);
    }
}

#[test]
fn cycles_bombs_and_other_files_are_refused() {
    let cycles: [&[&str]; 3] = [
        &["IFCLOCALPLACEMENT(#9002,$)", "IFCLOCALPLACEMENT(#9001,$)", "IFCDUCTSEGMENT('x',$,$,$,$,#9001,$,$)"],
        &["IFCRELAGGREGATES('r',$,$,$,#9002,(#9003))", "IFCRELAGGREGATES('r',$,$,$,#9003,(#9002))"],
        &[
            "IFCMAPPEDITEM(#9002,$)",
            "IFCREPRESENTATIONMAP($,#9003)",
            "IFCSHAPEREPRESENTATION($,'Body','MappedRepresentation',(#9001,#9001))",
            "IFCPRODUCTDEFINITIONSHAPE($,$,(#9003))",
            "IFCLOCALPLACEMENT($,$)",
            "IFCDUCTSEGMENT('x',$,$,$,$,#9005,#9004,$)",
        ],
    ];
    let text = office(Dialect::New, 6.0).text();
    for records in cycles {
        let added: String = records.iter().zip(9001..).map(|(record, id)| format!("#{id}={record};\n")).collect();
        let message = refusal(text.replace("DATA;\n", &format!("DATA;\n{added}")));
        assert!(message.contains("cyclic") && message.contains("#900"), "{message}");
    }
    assert!(refusal(zipped("a.ifc", &vec![b' '; 12_000_000])).contains("zip bomb"));
    assert!(refusal(zipped("a.txt", text.as_bytes())).contains("no .ifc file"));
    assert!(refusal("<?xml version=\"1.0\"?>").contains("no IFC model"));
    assert!(refusal(Model::new(Dialect::New).text()).contains("no ducts"));
    assert!(refusal(text.replace(".MILLI.", ".MILE.")).contains("unit of length"));
    let progress = Progress::default();
    progress.cancel();
    assert!(ifc::read(text.into(), &ReadOptions::default(), &progress).unwrap_err().to_string().contains("cancelled"));
}

/// Also drops records, and turns references to others, which a change of single bytes seldom does.
fn rewired(text: &str, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    for _ in 0..random.usize(1..12) {
        let (at, count) = (random.usize(8..lines.len() - 2), lines.len());
        let marks: Vec<usize> = lines[at].match_indices('#').map(|(place, _)| place + 1).skip(1).collect();
        match random.choice(marks).filter(|_| random.bool()) {
            Some(start) => {
                let digits = lines[at][start..].bytes().take_while(u8::is_ascii_digit).count();
                lines[at].replace_range(start..start + digits, &random.usize(1..count).to_string());
            }
            None => lines[at].clear(),
        }
    }
    lines.join("\n").into_bytes()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_mutated_model_is_refused_or_gives_a_sound_project(seed: u64, dialect in 0..4_usize, is_rewired: bool) {
        let text = office(Dialect::VARIANTS[dialect], 6.0).text();
        let bytes = if is_rewired { rewired(&text, seed) } else { mutated(text.into_bytes(), seed) };
        match try_bytes(bytes, &ReadOptions::default()) {
            Ok(Opened { mut project, .. }) => {
                project.give_default_flow(Flow(0.05));
                prop_assert!(read(project::to_text(&project)).is_ok());
                let mut solved = project.systems().flat_map(|(_, system)| study::solve(system));
                prop_assert!(solved.all(|solved| solved.solution.flows.iter().all(|flow| flow.is_finite())));
            }
            Err(error) => prop_assert!(!error.messages().is_empty()),
        }
    }
}

#[test]
fn the_command_lines_sample_is_this_office() {
    let (path, text) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases/office.ifc"),
        Model::office(Dialect::Old, 6.0).0.text(),
    );
    if std::env::var_os("UPDATE_EXAMPLE").is_some() {
        std::fs::write(path, &text).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
}

#[test]
fn a_profile_may_be_a_spline_or_have_lines_trimmed_by_parameters() {
    let shape_of = |outline: &dyn Fn(&mut Model) -> usize| {
        let mut model = Model::new(Dialect::Unconnected);
        let curve = outline(&mut model);
        let profile = model.add(&format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{curve})"));
        let (origin, up) = (model.add("IFCCARTESIANPOINT((0.,0.,0.))"), model.add("IFCDIRECTION((0.,0.,1.))"));
        let axes = model.add(&format!("IFCAXIS2PLACEMENT3D(#{origin},$,$)"));
        let solid = model.add(&format!("IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{up},20.)"));
        model.product("DUCTSEGMENT", "duct", &[solid], &[]);
        section(&opened(&model).project, "duct").shape
    };
    let point =
        |model: &mut Model, (x, y): (i32, i32)| format!("#{}", model.add(&format!("IFCCARTESIANPOINT(({x}.,{y}.))")));
    let circle = shape_of(&|model| {
        let corners = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
        let (points, weights) = (corners.map(|at| point(model, at)).join(","), "1.,0.70710678,".repeat(4));
        model.add(&format!("IFCRATIONALBSPLINECURVEWITHKNOTS(2,({points}),.CIRCULAR_ARC.,.T.,.F.,(3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.,({weights}1.))"))
    });
    let square = shape_of(&|model| {
        let sides =
            [((-1, -1), "1.,0."), ((1, -1), "0.,1."), ((1, 1), "-1.,0."), ((-1, 1), "0.,-1.")].map(|(start, way)| {
                let (start, way) = (point(model, start), model.add(&format!("IFCDIRECTION(({way}))")));
                let vector = model.add(&format!("IFCVECTOR(#{way},0.5)"));
                let line = model.add(&format!("IFCLINE({start},#{vector})"));
                let side = model.add(&format!(
                    "IFCTRIMMEDCURVE(#{line},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(4.)),.T.,.PARAMETER.)"
                ));
                format!("#{}", model.add(&format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{side})")))
            });
        model.add(&format!("IFCCOMPOSITECURVE(({}),.F.)", sides.join(",")))
    });
    // That dialect is in feet.
    assert!(matches!((circle, square), (Shape::Round { .. }, Shape::Rectangular { .. })), "{circle:?}, {square:?}");
    [circle.width(), square.width(), square.height()].into_iter().for_each(|side| assert_close(side.0, 0.6096, 0.002));
}

#[test]
fn a_bounded_flow_counts_by_its_set_point() {
    let text = office(Dialect::New, 9.0).text();
    let bounded =
        text.replace("IFCPROPERTYSINGLEVALUE('AirFlowRate',$,", "IFCPROPERTYBOUNDEDVALUE('AirFlowRate',$,$,$,$,");
    let bounded: Vec<String> = bounded
        .lines()
        .map(|it| if it.contains("BOUNDED") { it.replace("),$)", "))") } else { it.to_owned() })
        .collect();
    let project = |text: String| try_bytes(text, &ReadOptions::default()).unwrap().project;
    assert!(text.contains("AirFlowRate"));
    assert_eq!(project(bounded.join("\n")), project(text));
}

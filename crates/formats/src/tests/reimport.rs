//! Re-importing: a newer export of a model is read into a project, and the user's own work stays.

use std::collections::BTreeSet;

use airsplit_engine::study;
use airsplit_model::network::{
    DrawnRun, FittingKind, Network, Point, Project, RunEnd, SectionId, Setting, Source, Tap,
};
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::shape::{Profile, Shape};
use airsplit_model::physics::tee::Direction;
use airsplit_model::physics::transition::Transition;
use airsplit_model::units::{Angle, Flow, Length, Pressure, UnitSystem, Zeta};
use airsplit_testing::{IfcDialect, IfcWriter, assert_close, schedule, texts};

use super::models::{at, design_flow, locate, office, opened, pascals, read_model, saved_and_opened, section};
use crate::account::notes;
use crate::ifc::{self, IfcError};
use crate::{FileError, ReadOptions};

#[test]
fn a_newer_export_keeps_what_the_user_added() {
    let mut project = opened(&office(IfcDialect::Ifc4, 6.0)).project;
    let system = project.first();
    let [near, round] = ["near", "round"].map(|name| locate(&project, name).1);
    let own = &mut project[system];
    own.network.operation_mut(near).set_design(Some(Flow(0.07)));
    own.network[near].name = "Office 1".to_owned();
    own.network[near].set(Setting::Gate(Gate(0.3)));
    own.network[round].set(Setting::Blade(Angle(25.0)));
    own.network[round].add_part(FittingKind::Own(Zeta::new(2.0)));
    own.set_source(Source::Pressure(Pressure(80.0)));
    own.name = "East".to_owned();
    let drawn = project.add_system("Drawn".to_owned());
    project[drawn].network = schedule("id,diameter_mm,design_m3h\na,200,100\n").network;

    let (mut newer, terminals) = IfcWriter::office(IfcDialect::Ifc2x3, 8.0);
    for terminal in terminals {
        newer.design_flow(terminal, 120.0);
    }
    newer.terminal("added", at(0.0, 8.0), at(1.0, 8.0), &[0.16]);
    let account = ifc::reimport(&opened(&newer), &mut project).unwrap();
    let [near, round, far] = ["near", "round", "far"].map(|name| section(&project, name));
    assert_eq!(
        (near.name.as_str(), design_flow(&project, "near"), near.inlet.separator.unwrap().gate.0),
        ("Office 1", Some(Flow(0.07)), 0.3)
    );
    assert_eq!((round.length.0, round.damper.unwrap().angle, round.fittings.len()), (8.0, Angle(25.0), 1));
    assert_close(design_flow(&project, "far").unwrap().0, 0.12, 1e-9);
    assert_eq!(far.fittings.len(), 1);
    let system = locate(&project, "near").0;
    assert_eq!((system.name.as_str(), system.source()), ("East", Source::Pressure(Pressure(80.0))));
    assert!(project.contains(drawn) && project.problems(UnitSystem::Si).is_empty());
    assert!(texts(notes(&account)).contains("New in the model (1)"));
}

#[test]
fn another_model_is_refused_and_changes_nothing() {
    let mut project = opened(&office(IfcDialect::Ifc4, 6.0)).project;
    let before = project.clone();
    let mut other = IfcWriter::new(IfcDialect::Ifc4);
    other.duct("other", at(0.0, 0.0), at(1.0, 0.0), &[0.2]);

    let error = ifc::reimport(&opened(&other), &mut project).unwrap_err();
    assert_eq!(error.problems(), FileError::from(IfcError::AnotherModel).problems());
    assert_eq!(project, before);
}

#[test]
fn a_size_or_a_length_is_the_users_until_the_model_changes_it() {
    let mut project = opened(&office(IfcDialect::Ifc4, 6.0)).project;
    let system = project.first();
    let round = locate(&project, "round").1;
    project[system].network[round].resize(Shape::round_mm(250.0));
    project[system].network[round].length = Length(7.0);
    for (far, length, is_listed) in [(6.0, 7.0, false), (8.0, 8.0, true)] {
        let account = ifc::reimport(&opened(&office(IfcDialect::Ifc4, far)), &mut project).unwrap();
        let round = section(&project, "round");
        assert_eq!((round.shape, round.length.0), (Shape::round_mm(250.0), length));
        assert_eq!(texts(notes(&account)).contains("replaces the one that you gave"), is_listed);
    }
}

#[test]
fn a_renamed_room_keeps_its_flow_and_a_terminal_takes_the_new_loss() {
    let with_loss = |loss: f64| {
        let (mut model, [near, _]) = IfcWriter::office(IfcDialect::Ifc4, 6.0);
        model.design_flow(near, 50.0);
        model.property(near, "PressureDrop", &pascals(loss));
        model.text()
    };
    let read = |text: String| read_model(text, &ReadOptions::default()).unwrap();
    let mut project = read(with_loss(20.0)).project;
    let hall = section(&project, "far").room.unwrap();
    project.set_room_flow(hall, Direction::Supply, Some(Flow(0.08)));
    ifc::reimport(&read(with_loss(60.0).replace("'Hall'", "'Lobby'")), &mut project).unwrap();

    let shared = project.shared();
    let mut rooms = Vec::new();
    for (id, room) in shared.rooms.iter() {
        rooms.push((room.name.as_str(), shared.case.room_flow(id, Direction::Supply)));
    }
    assert_eq!(rooms, [("101 Office", None), ("102 Lobby", Some(Flow(0.08)))]);
    assert_eq!(design_flow(&project, "far"), Some(Flow(0.08)));
    assert_eq!(section(&project, "near").rated_terminal_loss(), Some(Pressure(60.0)));
}

/// Three ducts of the office.
#[derive(Clone, Copy)]
struct OfficeDucts {
    main: SectionId,
    round: SectionId,
    near: SectionId,
}

type UserEdit = fn(&mut Network, OfficeDucts);

const USER_EDITS: [UserEdit; 7] = [
    add_branch,
    add_bent_branch_at_tee,
    extend_outlet,
    extend_behind_fan,
    split_with_two_dampers,
    close_ring,
    add_fan_and_change_junctions,
];

fn add_branch(network: &mut Network, ducts: OfficeDucts) {
    network.add_branch(Tap { section: ducts.round, share: 0.3 }, Point::new(0.0, 2.0));
}

fn add_bent_branch_at_tee(network: &mut Network, ducts: OfficeDucts) {
    let branch = network.add_branch(Tap { section: ducts.main, share: 1.0 }, Point::new(0.0, 2.0));
    network.extend(branch, Point::new(2.0, 0.0)).unwrap();
}

fn extend_outlet(network: &mut Network, ducts: OfficeDucts) {
    network.extend(ducts.near, Point::new(0.0, -2.0)).unwrap();
}

fn extend_behind_fan(network: &mut Network, _: OfficeDucts) {
    network.extend_behind(Point::new(-3.0, 0.0)).unwrap();
}

fn split_with_two_dampers(network: &mut Network, ducts: OfficeDucts) {
    let rest = network.split(Tap { section: ducts.round, share: 0.5 });
    network[rest].resize(Shape::round_mm(160.0));
    network[rest].set(Setting::Blade(Angle(20.0)));
    network[ducts.round].set(Setting::Blade(Angle(10.0)));
}

fn close_ring(network: &mut Network, ducts: OfficeDucts) {
    let branch = network.add_branch(Tap { section: ducts.main, share: 0.5 }, Point::new(0.0, 2.0));
    network.extend_to(branch, Point::new(7.0, 0.0), Tap { section: ducts.round, share: 0.5 }).unwrap();
}

fn add_fan_and_change_junctions(network: &mut Network, ducts: OfficeDucts) {
    network.set_fan(ducts.round, Some(Source::Pressure(Pressure(15.0))));
    network[ducts.near].inlet.angle = Angle(60.0);
    network[ducts.round].inlet.transition = Transition::Tapered(Angle(15.0));
}

fn edited_office(user_edit: UserEdit) -> Project {
    let project = opened(&office(IfcDialect::Ifc4, 6.0)).project;
    let [main, round, near] = ["main", "round", "near"].map(|name| locate(&project, name).1);
    let edit = |project: &mut Project| {
        let system = project.first();
        user_edit(&mut project[system].network, OfficeDucts { main, round, near });
        Ok(())
    };
    project.edited(UnitSystem::Si, edit, study::sizing::follow_flows).unwrap().0
}

/// Each duct's name, length and flow, and the fan's pressure.
fn results(project: &Project) -> Vec<String> {
    let system = &project[project.first()];
    let network = &system.network;
    let solved = study::solve(system).unwrap();
    let row =
        |id: SectionId| format!("{} {:.3} {:.6}", network[id].name, network[id].length.0, solved.flow(id).0.abs());
    let mut rows: Vec<String> = network.ids().map(row).collect();
    rows.sort();
    rows.push(format!("{:.4}", solved.source_pressure().0));
    rows
}

#[test]
fn the_same_export_changes_nothing_that_the_user_has_drawn_or_set() {
    for (index, user_edit) in USER_EDITS.into_iter().enumerate() {
        let mut project = edited_office(user_edit);
        let before = results(&project);
        for _ in 0..2 {
            project = saved_and_opened(&project);
            let account = ifc::reimport(&opened(&office(IfcDialect::Ifc4, 6.0)), &mut project).unwrap();
            assert_eq!(results(&project), before, "edit {index}");
            assert!(!texts(notes(&account)).contains("New in the model"), "edit {index}");
        }
    }
}

#[test]
fn drawn_ducts_stay_joined_in_a_model_that_has_changed() {
    for (index, user_edit) in USER_EDITS.into_iter().enumerate() {
        let mut project = edited_office(user_edit);
        let names = |project: &Project| {
            let network = &project[project.first()].network;
            network.ids().map(|id| network[id].name.clone()).collect::<BTreeSet<String>>()
        };
        let before = names(&project);
        ifc::reimport(&opened(&office(IfcDialect::Ifc2x3, 8.0)), &mut project).unwrap();
        assert_eq!(names(&project), before, "edit {index}");
        assert!(
            project[project.first()].gaps().is_empty() && project.problems(UnitSystem::Si).is_empty(),
            "edit {index}"
        );
    }
}

#[test]
fn a_drawn_duct_outlives_the_duct_that_it_left() {
    for (is_in_place, gaps) in [(true, 0), (false, 1)] {
        let mut project = edited_office(add_branch);
        let mut newer = IfcWriter::new(IfcDialect::Ifc4);
        let y = if is_in_place { 0.0 } else { 5.0 };
        newer.straight("FAN", "fan", at(-0.5, y), at(0.0, y), &[0.3]);
        let end = newer.outlet("other", at(0.0, y), at(14.0, y), &[0.3]);
        newer.design_flow(end, 100.0);
        let account = ifc::reimport(&opened(&newer), &mut project).unwrap();
        let system = &project[project.first()];
        assert_eq!(system.network.ids().filter(|&id| system.network[id].modelled.is_none()).count(), 1);
        assert_eq!((system.gaps().len(), texts(notes(&account)).contains("join it again")), (gaps, gaps > 0));
    }
}

#[test]
fn a_joint_that_the_user_has_mended_stays_mended() {
    for has_duct in [true, false] {
        let mut model = IfcWriter::new(IfcDialect::Ifc4);
        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &[0.2]);
        model.duct("main", at(0.0, 0.0), at(5.0, 0.0), &[0.2]);
        let end = if has_duct {
            model.outlet("end", at(5.5, 0.0), at(9.0, 0.0), &[0.2])
        } else {
            model.terminal("end", at(0.0, 0.0), at(5.5, 0.0), &[0.2])
        };
        model.design_flow(end, 100.0);
        let broken = opened(&model).project;
        let system = broken.first();
        let [main, end] = ["main", "end"].map(|name| locate(&broken, name).1);
        assert!(!broken[system].gaps().is_empty());
        let to = if has_duct { RunEnd::LooseStart(end) } else { RunEnd::Terminal(end) };
        let run = DrawnRun {
            points: vec![Point::new(5.0, 0.0), Point::new(5.5, 0.0)],
            ends: [RunEnd::Duct(Tap { section: main, share: 1.0 }), to],
            level: None,
            profile: Profile::Round,
        };
        let (mut project, ..) =
            broken.edited(UnitSystem::Si, |project| project[system].network.draw_run(run), |_| {}).unwrap();
        let before = results(&project);
        ifc::reimport(&opened(&model), &mut project).unwrap();
        assert_eq!(results(&project), before);
    }
}

#[test]
fn a_stated_loss_replaces_the_models_part_and_not_the_users() {
    let with_loss = |loss: Option<f64>| {
        let mut model = IfcWriter::new(IfcDialect::Ifc4);
        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &[0.2]);
        let filter = model.straight("FILTER", "filter", at(0.0, 0.0), at(0.5, 0.0), &[0.2]);
        let end = model.outlet("end", at(0.5, 0.0), at(9.0, 0.0), &[0.2]);
        model.design_flow(end, 100.0);
        if let Some(loss) = loss {
            model.property(filter, "PressureDrop", &pascals(loss));
        }
        opened(&model)
    };
    let losses = |project: &Project| -> Vec<f64> {
        section(project, "filter")
            .catalogue_parts()
            .map(|id| project.shared().catalogue[id].rating.unwrap().0.0)
            .collect()
    };
    let mut project = with_loss(None).project;
    for loss in [150.0, 250.0] {
        ifc::reimport(&with_loss(Some(loss)), &mut project).unwrap();
        assert_eq!(losses(&project), [loss]);
    }
    let part = section(&project, "filter").catalogue_parts().next().unwrap();
    project.change_shared(|shared| shared.catalogue[part].rating = Some((Pressure(90.0), Flow(0.1))));
    ifc::reimport(&with_loss(Some(300.0)), &mut project).unwrap();
    assert_eq!(losses(&project), [90.0]);
}

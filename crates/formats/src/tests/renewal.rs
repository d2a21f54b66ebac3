//! A newer export of a model, read into a project.

use airsplit_model::network::{Anchor, FittingKind, Network, Point, Run, SectionId, Setting, Source, Tap};
use airsplit_model::physics::shape::Shape;
use airsplit_model::units::{Angle, Flow, Length, Pressure, Units};

use super::models::{at, design, office, opened, place, section};
use super::*;
use crate::account::notes;

#[test]
fn a_newer_export_keeps_what_the_user_added() {
    let mut project = opened(&office(Dialect::New, 6.0)).project;
    let (system, [near, round]) = (project.first(), ["near", "round"].map(|name| place(&project, name).1));
    let own = &mut project[system];
    own.network.operation_mut(near).set_design(Some(Flow(0.07)));
    own.network[near].name = "Office 1".to_owned();
    own.network[near].set(Setting::Gate(airsplit_model::physics::separator::Gate(0.3)));
    own.network[round].set(Setting::Blade(Angle(25.0)));
    own.network[round].add_part(FittingKind::Own(airsplit_model::units::Zeta::new(2.0)));
    own.set_source(Source::Pressure(Pressure(80.0)));
    own.name = "East".to_owned();
    let drawn = project.add_system("Drawn".to_owned());
    project[drawn].network = schedule("id,diameter_mm,design_m3h\na,200,100\n").network;

    let (mut newer, terminals) = Model::office(Dialect::Old, 8.0);
    terminals.into_iter().for_each(|terminal| newer.litres(terminal, 120.0));
    newer.terminal("added", at(0.0, 8.0), at(1.0, 8.0), &[0.16]);
    let account = ifc::renew(&opened(&newer), &mut project).unwrap();
    let [near, round, far] = ["near", "round", "far"].map(|name| section(&project, name));
    assert_eq!(
        (near.name.as_str(), design(&project, "near"), near.inlet.separator.unwrap().gate.0),
        ("Office 1", Some(Flow(0.07)), 0.3)
    );
    assert_eq!((round.length.0, round.damper.unwrap().angle, round.fittings.len()), (8.0, Angle(25.0), 1));
    assert_close(design(&project, "far").unwrap().0, 0.12, 1e-9);
    assert_eq!(far.fittings.len(), 1);
    let system = place(&project, "near").0;
    assert_eq!((system.name.as_str(), system.source()), ("East", Source::Pressure(Pressure(80.0))));
    assert!(project.contains(drawn) && project.problems(Units::Si).is_empty());
    assert!(texts(notes(&account)).contains("New in the model (1)"));

    let mut other = Model::new(Dialect::New);
    other.duct("other", at(0.0, 0.0), at(1.0, 0.0), &[0.2]);
    assert!(ifc::renew(&opened(&other), &mut project).unwrap_err().to_string().contains("another model"));
}

#[test]
fn a_size_or_a_length_is_the_users_until_the_model_changes_it() {
    let mut project = opened(&office(Dialect::New, 6.0)).project;
    let (system, round) = (project.first(), place(&project, "round").1);
    project[system].network[round].resize(Shape::round_mm(250.0));
    project[system].network[round].length = Length(7.0);
    for (far, length, is_listed) in [(6.0, 7.0, false), (8.0, 8.0, true)] {
        let account = ifc::renew(&opened(&office(Dialect::New, far)), &mut project).unwrap();
        let round = section(&project, "round");
        assert_eq!((round.shape, round.length.0), (Shape::round_mm(250.0), length));
        assert_eq!(texts(notes(&account)).contains("replaces the one that you gave"), is_listed);
    }
}

#[test]
fn a_renamed_room_keeps_its_flow_and_a_terminal_takes_the_new_loss() {
    let with_loss = |loss: &str| {
        let (mut model, [near, _]) = Model::office(Dialect::New, 6.0);
        model.litres(near, 50.0);
        model.property(near, "PressureDrop", &format!("IFCPRESSUREMEASURE({loss})"));
        model.text()
    };
    let read = |text: String| ifc::read(text.into(), &ReadOptions::default(), &Default::default()).unwrap();
    let mut project = read(with_loss("20.")).project;
    let hall = section(&project, "far").room.unwrap();
    project.set_room_flow(hall, airsplit_model::physics::tee::Direction::Supply, Some(Flow(0.08)));
    ifc::renew(&read(with_loss("60.").replace("'Hall'", "'Lobby'")), &mut project).unwrap();
    let rooms: Vec<_> = project
        .shared()
        .rooms
        .iter()
        .map(|(id, it)| (it.name.as_str(), project.shared().case.room_flows(id)[0]))
        .collect();
    assert_eq!(rooms, [("101 Office", None), ("102 Lobby", Some(Flow(0.08)))]);
    assert_eq!(design(&project, "far"), Some(Flow(0.08)));
    assert_eq!(section(&project, "near").rated_terminal_loss(), Some(Pressure(60.0)));
}

type Work = fn(&mut Network, [SectionId; 3]);

/// Each is done to the office's main, its Ø200 duct and its branch.
const WORKS: [Work; 7] = [
    |network, [_, round, _]| _ = network.add_branch(Tap { section: round, share: 0.3 }, Point::new(0.0, 2.0)),
    |network, [main, ..]| {
        let branch = network.add_branch(Tap { section: main, share: 1.0 }, Point::new(0.0, 2.0));
        network.extend(branch, Point::new(2.0, 0.0)).unwrap();
    },
    |network, [.., near]| _ = network.extend(near, Point::new(0.0, -2.0)).unwrap(),
    |network, _| _ = network.extend_behind(Point::new(-3.0, 0.0)).unwrap(),
    |network, [_, round, _]| {
        let rest = network.split(Tap { section: round, share: 0.5 });
        network[rest].resize(Shape::round_mm(160.0));
        network[rest].set(Setting::Blade(Angle(20.0)));
        network[round].set(Setting::Blade(Angle(10.0)));
    },
    |network, [main, round, _]| {
        let branch = network.add_branch(Tap { section: main, share: 0.5 }, Point::new(0.0, 2.0));
        network.extend_to(branch, Point::new(7.0, 0.0), Tap { section: round, share: 0.5 }).unwrap();
    },
    |network, [_, round, near]| {
        network.set_fan(round, Some(Source::Pressure(Pressure(15.0))));
        network[near].inlet.angle = Angle(60.0);
        network[round].inlet.transition = airsplit_model::physics::transition::Transition::Tapered(Angle(15.0));
    },
];

fn worked_on(work: Work) -> Project {
    let project = opened(&office(Dialect::New, 6.0)).project;
    let ids = ["main", "round", "near"].map(|name| place(&project, name).1);
    let edit = |project: &mut Project| {
        let system = project.first();
        work(&mut project[system].network, ids);
        Ok(())
    };
    project.edited(Units::Si, edit, airsplit_engine::study::sizing::follow_flows).unwrap().0
}

/// Each duct's name, length and flow, and the fan's pressure.
fn results(project: &Project) -> Vec<String> {
    let system = &project[project.first()];
    let (network, solved) = (&system.network, airsplit_engine::study::solve(system).unwrap());
    let row =
        |id: SectionId| format!("{} {:.3} {:.6}", network[id].name, network[id].length.0, solved.flow(id).0.abs());
    let mut rows: Vec<String> = network.ids().map(row).collect();
    rows.sort();
    rows.push(format!("{:.4}", solved.source_pressure().0));
    rows
}

#[test]
fn the_same_export_changes_nothing_that_the_user_has_drawn_or_set() {
    for (index, work) in WORKS.into_iter().enumerate() {
        let mut project = worked_on(work);
        let before = results(&project);
        for _ in 0..2 {
            project = self::project(&project::to_text(&project));
            let account = ifc::renew(&opened(&office(Dialect::New, 6.0)), &mut project).unwrap();
            assert_eq!(results(&project), before, "work {index}");
            assert!(!texts(notes(&account)).contains("New in the model"), "work {index}");
        }
    }
}

#[test]
fn drawn_ducts_stay_joined_in_a_model_that_has_changed() {
    for (index, work) in WORKS.into_iter().enumerate() {
        let mut project = worked_on(work);
        let names = |project: &Project| {
            let network = &project[project.first()].network;
            network.ids().map(|id| network[id].name.clone()).collect::<std::collections::BTreeSet<String>>()
        };
        let before = names(&project);
        ifc::renew(&opened(&office(Dialect::Old, 8.0)), &mut project).unwrap();
        assert_eq!(names(&project), before, "work {index}");
        assert!(project[project.first()].gaps().is_empty() && project.problems(Units::Si).is_empty(), "work {index}");
    }
}

#[test]
fn a_drawn_duct_outlives_the_duct_that_it_left() {
    for (is_in_place, gaps) in [(true, 0), (false, 1)] {
        let mut project = worked_on(WORKS[0]);
        let mut newer = Model::new(Dialect::New);
        let y = if is_in_place { 0.0 } else { 5.0 };
        newer.straight("FAN", "fan", at(-0.5, y), at(0.0, y), &[0.3]);
        let end = newer.outlet("other", at(0.0, y), at(14.0, y), &[0.3]);
        newer.litres(end, 100.0);
        let account = ifc::renew(&opened(&newer), &mut project).unwrap();
        let system = &project[project.first()];
        assert_eq!(system.network.ids().filter(|&id| system.network[id].modelled.is_none()).count(), 1);
        assert_eq!((system.gaps().len(), texts(notes(&account)).contains("join it again")), (gaps, gaps > 0));
    }
}

#[test]
fn a_joint_that_the_user_has_mended_stays_mended() {
    for has_duct in [true, false] {
        let mut model = Model::new(Dialect::New);
        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &[0.2]);
        model.duct("main", at(0.0, 0.0), at(5.0, 0.0), &[0.2]);
        let end = match has_duct {
            true => model.outlet("end", at(5.5, 0.0), at(9.0, 0.0), &[0.2]),
            false => model.terminal("end", at(0.0, 0.0), at(5.5, 0.0), &[0.2]),
        };
        model.litres(end, 100.0);
        let broken = opened(&model).project;
        let (system, [main, end]) = (broken.first(), ["main", "end"].map(|name| place(&broken, name).1));
        assert!(!broken[system].gaps().is_empty());
        let to = if has_duct { Anchor::LooseStart(end) } else { Anchor::Terminal(end) };
        let run = Run {
            points: vec![Point::new(5.0, 0.0), Point::new(5.5, 0.0)],
            ends: [Anchor::Duct(Tap { section: main, share: 1.0 }), to],
            level: None,
            profile: airsplit_model::physics::shape::Profile::Round,
        };
        let (mut project, ..) = broken.edited(Units::Si, |it| it[system].network.draw_run(run), |_| {}).unwrap();
        let before = results(&project);
        ifc::renew(&opened(&model), &mut project).unwrap();
        assert_eq!(results(&project), before);
    }
}

#[test]
fn a_stated_loss_replaces_the_models_part_and_not_the_users() {
    let with_loss = |loss: Option<f64>| {
        let mut model = Model::new(Dialect::New);
        model.straight("FAN", "fan", at(-0.5, 0.0), at(0.0, 0.0), &[0.2]);
        let filter = model.straight("FILTER", "filter", at(0.0, 0.0), at(0.5, 0.0), &[0.2]);
        let end = model.outlet("end", at(0.5, 0.0), at(9.0, 0.0), &[0.2]);
        model.litres(end, 100.0);
        loss.into_iter().for_each(|it| model.property(filter, "PressureDrop", &format!("IFCPRESSUREMEASURE({it:.1})")));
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
        ifc::renew(&with_loss(Some(loss)), &mut project).unwrap();
        assert_eq!(losses(&project), [loss]);
    }
    let part = section(&project, "filter").catalogue_parts().next().unwrap();
    project.change_shared(|shared| shared.catalogue[part].rating = Some((Pressure(90.0), Flow(0.1))));
    ifc::renew(&with_loss(Some(300.0)), &mut project).unwrap();
    assert_eq!(losses(&project), [90.0]);
}

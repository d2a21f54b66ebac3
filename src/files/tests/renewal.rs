//! A newer export of a model, read into a project.

use super::models::{at, office, opened, place, section};
use super::*;
use crate::files::account::notes;
use crate::network::{FittingKind, Setting, Source};
use crate::physics::shape::Shape;
use crate::units::{Angle, Flow, Length, Pressure, Units};

#[test]
fn a_newer_export_keeps_what_the_user_added() {
    let mut project = opened(&office(Dialect::New, 6.0)).project;
    let (system, [near, round]) = (project.first(), ["near", "round"].map(|name| place(&project, name).1));
    let own = &mut project[system];
    own.network[near].outlet.set_design(Some(Flow(0.07)));
    own.network[near].name = "Office 1".to_owned();
    own.network[near].set(Setting::Gate(crate::physics::separator::Gate(0.3)));
    own.network[round].set(Setting::Blade(Angle(25.0)));
    own.network[round].add_part(FittingKind::Own(crate::units::Zeta::new(2.0)));
    own.set_source(Source::Pressure(Pressure(80.0)));
    own.name = "East".to_owned();
    let drawn = project.add_system("Drawn".to_owned());
    project[drawn].network = schedule("id,diameter_mm,design_m3h\na,200,100\n").network;

    let (mut newer, terminals) = Model::office(Dialect::Old, 8.0);
    terminals.into_iter().for_each(|terminal| newer.litres(terminal, 120.0));
    newer.terminal("added", at(0.0, 8.0), at(1.0, 8.0), &[0.16]);
    let account = opened(&newer).renew(&mut project).unwrap();
    let [near, round, far] = ["near", "round", "far"].map(|name| section(&project, name));
    assert_eq!(
        (near.name.as_str(), near.outlet.design, near.inlet.separator.unwrap().gate.0),
        ("Office 1", Some(Flow(0.07)), 0.3)
    );
    assert_eq!((round.length.0, round.damper.unwrap().angle, round.fittings.len()), (8.0, Angle(25.0), 1));
    assert_close(far.outlet.design.unwrap().0, 0.12, 1e-9);
    assert_eq!(far.fittings.len(), 1);
    let system = place(&project, "near").0;
    assert_eq!((system.name.as_str(), system.source()), ("East", &Source::Pressure(Pressure(80.0))));
    assert!(project.contains(drawn) && project.problems(Units::Si).is_empty());
    assert!(texts(notes(&account)).contains("New in the model (1)"));

    let mut other = Model::new(Dialect::New);
    other.duct("other", at(0.0, 0.0), at(1.0, 0.0), &[0.2]);
    assert!(opened(&other).renew(&mut project).unwrap_err().to_string().contains("another model"));
}

#[test]
fn a_size_or_a_length_is_the_users_until_the_model_changes_it() {
    let mut project = opened(&office(Dialect::New, 6.0)).project;
    let (system, round) = (project.first(), place(&project, "round").1);
    project[system].network[round].resize(Shape::round_mm(250.0));
    project[system].network[round].length = Length(7.0);
    for (far, length, is_listed) in [(6.0, 7.0, false), (8.0, 8.0, true)] {
        let account = opened(&office(Dialect::New, far)).renew(&mut project).unwrap();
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
    project.set_room_flow(hall, crate::physics::tee::Direction::Supply, Some(Flow(0.08)));
    read(with_loss("60.").replace("'Hall'", "'Lobby'")).renew(&mut project).unwrap();
    let rooms: Vec<_> = project.shared().rooms.iter().map(|(_, it)| (it.name.as_str(), it.supply)).collect();
    assert_eq!(rooms, [("101 Office", None), ("102 Lobby", Some(Flow(0.08)))]);
    assert_eq!(section(&project, "far").outlet.design, Some(Flow(0.08)));
    assert_eq!(section(&project, "near").rated_terminal_loss(), Some(Pressure(60.0)));
}

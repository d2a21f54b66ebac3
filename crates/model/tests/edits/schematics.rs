//! Edits to a schematic.

use airsplit_engine::study;
use airsplit_formats::examples::Example;
use airsplit_model::network::*;
use airsplit_model::physics::tee::{Direction, Leg};
use airsplit_model::units::*;
use airsplit_testing::*;
use proptest::prelude::*;

#[test]
fn a_drawn_corner_becomes_an_elbow_and_goes_when_straightened() {
    let mut network = Network::default();
    let first = network.start(Point::default(), Point::new(3.0, 0.0), Direction::Supply);
    let second = network.extend(first, Point::new(0.0, 2.0)).unwrap();
    let [Fitting { kind: FittingKind::Elbow(elbow), .. }] = network[second].fittings[..] else {
        panic!("the corner has no elbow");
    };
    assert_eq!(elbow.angle, Angle(90.0));

    network.redraw(second, Point::new(4.0, 0.0));
    assert_eq!((network[second].fittings.len(), network[second].length), (0, Length(4.0)));
}

#[test]
fn closing_a_loop_is_refused() {
    let mut system = Example::Office.system();
    let [wing, inside] = ["wing 1", "wing 3"].map(|name| id(&system, name));
    let outcome = system.network.reattach(wing, Tap { section: inside, share: 0.5 }, 1.0);
    assert_eq!(outcome, Err(Refusal::FeedsTarget { duct: "wing 1".to_owned(), target: "wing 3".to_owned() }));
    assert_eq!(system, Example::Office.system());
}

/// Makes one edit at random. Some of them are refused, which must leave the system valid too.
fn random_edit(system: &mut System, random: &mut fastrand::Rng) {
    let ids: Vec<SectionId> = system.network.ids().collect();
    let offset = Point::new(f64::from(random.i8(-4..=4)), f64::from(random.i8(1..=4)));
    if ids.is_empty() {
        system.network.start(Point::default(), offset, Direction::Supply);
        return;
    }
    let [one, other] = [(); 2].map(|()| ids[random.usize(..ids.len())]);
    let tap = Tap { section: other, share: [0.25, 0.5, 1.0][random.usize(..3)] };
    let network = &mut system.network;
    match random.u8(..11) {
        0 => {
            network.extend(one, offset).ok();
        }
        1 | 2 => {
            network.add_branch(tap, offset);
        }
        3 => {
            network.split(Tap { share: 0.4, ..tap });
        }
        4 => network.delete(one),
        5 => {
            network.reattach(one, tap, 1.0).ok();
        }
        6 => {
            network.duplicate(one).ok();
        }
        7 => {
            network.paste(&network.copy(one), Some((Tap { section: other, share: 0.5 }, -1.0))).ok();
        }
        8 => network.redraw(one, offset),
        9 => network.set_leg(one, End::Near, if random.bool() { Leg::Run } else { Leg::Branch }),
        _ => {
            system.fit_everywhere(ControlKind::Separator);
        }
    }
    system.remove_misplaced_separators();
}

#[test]
fn a_cut_branch_is_pasted_with_its_names_and_a_copy_gets_new_ones() {
    let mut system = Example::Office.system();
    let [wing, office, target] = ["wing 1", "office 1", "corridor 2"].map(|name| id(&system, name));
    system.network[wing].name = "t1".to_owned();
    system.network[office].correction = Some(Zeta::new(2.0));
    let part = system.network.copy(wing);
    system.network.delete(wing);
    let names = |network: &Network, top| {
        network.walk_from(top).into_iter().map(|id| network[id].name.clone()).collect::<Vec<_>>()
    };
    let pasted = system.network.paste(&part, Some((Tap { section: target, share: 0.5 }, -1.0))).unwrap();
    assert_eq!(names(&system.network, pasted), names(&part, part.root().unwrap()));
    system.network.paste(&part, Some((Tap { section: target, share: 0.5 }, -1.0))).unwrap();
    assert_eq!(system.problems(UnitSystem::Si), []);
    assert_eq!(system.network.ids().filter(|&id| system.network[id].correction.is_some()).count(), 1);
}

#[test]
fn a_run_that_becomes_a_branch_loses_its_corners_elbow() {
    let original = Example::Office.system();
    let [kitchen, riser] = ["kitchen", "riser"].map(|name| id(&original, name));
    let ways: [&dyn Fn(&mut Network) -> SectionId; 3] = [
        &|network| network.reattach(kitchen, Tap { section: riser, share: 0.5 }, 1.0).map(|()| kitchen).unwrap(),
        &|network| network.paste(&network.copy(kitchen), Some((Tap { section: riser, share: 0.5 }, -1.0))).unwrap(),
        &|network| {
            network.set_leg(kitchen, End::Near, Leg::Branch);
            kitchen
        },
    ];
    for way in ways {
        let mut network = original.network.clone();
        let branch = way(&mut network);
        assert!(matches!(network[branch].fittings[..], [Fitting { kind: FittingKind::Rated(_), .. }]));
    }
}

#[test]
fn a_rated_part_stays_the_same_part_when_design_flows_change() {
    let mut before = Example::Fan.system();
    shared(&mut before).air = AirSpec::Density(Density(0.9));
    let [plant, bay] = ["plant", "bay 1"].map(|name| id(&before, name));
    let mut after = before.clone();
    after.network.operation_mut(bay).design = Some(Flow(0.5));
    let far = after.network.split(Tap { section: plant, share: 0.5 });
    assert_eq!(after.keep_ratings(&before), [bay, far]);
    let rated = |system: &System, id| {
        let losses = study::design(system).unwrap().explain(system, id);
        losses.into_iter().find(|loss| loss.name == "Rated part").unwrap().pressure.0
    };
    // From 900 to 1800 m³/h in the bay, and from 3600 to 4500 in the plant.
    assert_close(rated(&after, bay), 35.0 * 4.0, 1e-9);
    assert_close(rated(&after, far), 90.0 * 1.25 * 1.25, 1e-9);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_edits_leave_a_valid_tree_that_saves_and_opens(seed: u64) {
        let (mut system, mut random) = (Example::Office.system(), fastrand::Rng::with_seed(seed));
        for _ in 0..25 {
            random_edit(&mut system, &mut random);
            assert_eq!(system.problems(UnitSystem::Si), []);
            assert_eq!(system.network.walk().len(), system.network.len());
        }
        assert_eq!(schedule(&airsplit_formats::project::to_text(&system.clone().into())), system);
    }

    #[test]
    fn splitting_a_duct_changes_no_flow(seed: u64, share in 0.1..0.9) {
        let mut system = random_tree(seed, 2..=10, TreeKind::Ordinary, either_direction(seed));
        system.fit_everywhere(ControlKind::Damper);
        let before = study::solve(&system).unwrap().source_pressure();
        let section = system.network.ids().nth(seed as usize % system.network.len()).unwrap();
        system.network.split(Tap { section, share });
        assert_close(study::solve(&system).unwrap().source_pressure().0, before.0, 1e-8);
    }
}

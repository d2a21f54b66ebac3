//! Random work on a plan, to see that no order of edits leaves a system that makes no sense.

use airsplit_engine::study;
use airsplit_engine::study::sizing::follow_flows;
use airsplit_model::network::{
    DrawnRun, DuctEnd, End, Geometry, Level, LevelId, MoveConstraint, Network, Point, Project, Refusal, RunEnd,
    SectionId, Tap,
};
use airsplit_model::physics::shape::Profile;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Flow, Length, UnitSystem};
use airsplit_testing::*;
use proptest::prelude::*;

/// The design flow of every terminal.
const TERMINAL_FLOW: Flow = Flow(0.05);

fn random_place(random: &mut fastrand::Rng) -> Point {
    Point::new(f64::from(random.u8(..40)) / 2.0, f64::from(random.u8(..24)) / 2.0)
}

fn terminals(network: &Network) -> Vec<SectionId> {
    network.ids().filter(|&id| network.is_terminal(id)).collect()
}

fn random_edit(project: &mut Project, levels: [LevelId; 3], random: &mut fastrand::Rng) -> Result<(), Refusal> {
    let system = project.first();
    let level = levels[random.usize(..2)];
    let network = &mut project[system].network;
    let Some(id) = random.choice(network.ids().collect::<Vec<_>>()) else { return Ok(()) };
    let kind = network.direction(id);
    let is_duct = !network.is_upright(id);
    let tap = Tap { section: id, share: if random.bool() { 1.0 } else { 0.5 } };
    let from = network.drawn_start(id) + network.offset(id) * tap.share;
    match random.u8(..10) {
        0 | 1 => {
            let places: Vec<Point> = (0..random.usize(1..6)).map(|_| random_place(random)).collect();
            let placed = network.place_terminals(&places, Some(level), kind, None, TERMINAL_FLOW);
            network.connect(&placed)?;
        }
        2 if is_duct => {
            let points = vec![from, from + network.offset(id).heading().right() * 3.0];
            let level = network.node(id, End::Far).level;
            network.draw_run(DrawnRun {
                points,
                ends: [RunEnd::Duct(tap), RunEnd::Air],
                level,
                profile: Profile::Round,
            })?;
        }
        3 => {
            let following = if random.bool() { MoveConstraint::None } else { MoveConstraint::Square(Point::EAST) };
            let moves = network.moves(&[DuctEnd { section: id, end: End::Far }], random_place(random) * 0.1, following);
            network.make_moves(&moves)?;
        }
        4 if network[id].fan.is_none() => network.delete_from_plan(&[id]),
        5 if is_duct && network.node(id, End::Far).level != Some(level) => {
            network.add_riser(tap, level)?;
        }
        6 => project.copy_floor(level, levels[random.usize(1..3)])?,
        7 if network.is_terminal(id) => network.reconnect_moved(&[id], random_place(random) * 0.3)?,
        8 if is_duct => {
            let level = network.node(id, End::Far).level;
            let end = random_place(random);
            let others = network
                .ids()
                .filter(|&other| !network.is_upright(other) && network.node(other, End::Far).level == level);
            let Some(to) = network.tap_near(others, end).filter(|to| to.share > 0.1) else { return Ok(()) };
            let points = vec![from, end, network.drawn_start(to.section) + network.offset(to.section) * to.share];
            if points.windows(2).all(|pair| (pair[1] - pair[0]).length() > 0.4) {
                network.draw_run(DrawnRun {
                    points,
                    ends: [tap, to].map(RunEnd::Duct),
                    level,
                    profile: Profile::Round,
                })?;
            }
        }
        _ => network.connect(&network.loose_terminals().collect::<Vec<_>>())?,
    }
    Ok(())
}

/// A plan of three levels, with a main round one corner on the lowest.
pub fn plan_with_main() -> (Project, [LevelId; 3]) {
    let mut project = Project::new(Network::default());
    let levels = [0.0, 3.0, 7.0].map(|height| {
        project.change_shared(|shared| shared.levels.add(Level::new(height.to_string(), Length(height))))
    });

    let system = project.first();
    let network = &mut project[system].network;
    network.geometry = Geometry::Plan;
    let points = vec![Point::new(0.0, 6.0), Point::new(12.0, 6.0), Point::new(12.0, 9.0)];
    let main = DrawnRun { points, ends: [RunEnd::Air; 2], level: Some(levels[0]), profile: Profile::Rectangular };
    network.draw_run(main).unwrap();
    (project, levels)
}

fn check_plan(project: &Project) {
    let system = &project[project.first()];
    let network = &system.network;
    for id in network.ids() {
        let rise = system.height(id, End::Far) - system.height(id, End::Near);
        assert_near(network[id].length.0, network.offset(id).length().hypot(rise.0), 0.0051);
        assert!(rise.0 == 0.0 || network.is_riser(id), "{} slants", network[id].name);
    }

    let reopened = airsplit_testing::project(&airsplit_formats::project::to_text(project));
    assert!(reopened == *project, "saving changes the project");
    let (unedited, ..) = project.edited(UnitSystem::Si, |_| Ok(()), follow_flows).unwrap();
    assert!(unedited == *project, "an empty edit changes the project");

    if system.gaps().is_empty() {
        let solved = study::solve(system).unwrap();
        assert_close(solved.total_flow().0, TERMINAL_FLOW.0 * terminals(network).len() as f64, 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_work_on_a_plan_keeps_lengths_true_saves_whole_and_solves(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut project, levels) = plan_with_main();
        let system = project.first();
        project[system].set_kind(if random.bool() { Direction::Supply } else { Direction::Exhaust });
        for _ in 0..14 {
            let edit = |project: &mut Project| random_edit(project, levels, &mut random);
            if let Ok((edited, ..)) = project.edited(UnitSystem::Si, edit, follow_flows) {
                project = edited;
                check_plan(&project);
            }
        }
    }
}

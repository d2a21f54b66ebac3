//! Small trees whose results are known from a paper or by hand.

use airsplit_model::network::{Setting, Source};
use airsplit_model::physics::separator::Gate;
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Angle, Flow, Pressure, Velocity};

use crate::study;
use crate::testing::*;

#[test]
fn plain_tees_lose_what_kashurkins_paper_prints() {
    let system = Example::PaperTees.system();
    let design = study::design(&system).unwrap();
    for (name, velocity) in ["t1", "t2", "t3", "t4", "t5"].into_iter().zip([2.315, 1.852, 1.389, 0.926, 0.463]) {
        assert_near(design.velocity(id(&system, name)).0, velocity, 0.0005);
    }
    for (name, loss) in ["t2", "t3", "t4", "t5", "b5"].into_iter().zip([1.769, 1.070, 0.579, 0.283, 2.436]) {
        assert_near(design.section(id(&system, name)).junction.unwrap().0, loss, 0.001);
    }
    assert_close(design.path_loss(id(&system, "b5")).0, 6.137, 0.0005);
}

#[test]
fn separators_lose_what_kashurkins_paper_prints() {
    let system = Example::PaperSeparators.system();
    let design = study::design(&system).unwrap();
    // The section, its ζ, the velocity in m/s that ζ refers to, and its loss in Pa.
    let printed = [
        ("t2", 1.25, 2.703, 5.480),
        ("t3", 1.5, 2.315, 4.823),
        ("t4", 2.25, 1.949, 5.128),
        ("t5", 4.5, 1.684, 7.657),
        ("b5", 0.9, 3.472, 6.510),
    ];
    for (name, zeta, velocity, pressure) in printed {
        let loss = design.explain(&system, id(&system, name))[0];
        assert_near(loss.zeta.unwrap().0, zeta, 1e-9);
        assert_near(loss.velocity.0, velocity, 0.0005);
        // The paper squares its velocities after rounding them to 0.001 m/s.
        assert_close(loss.pressure.0, pressure, 2.0 * 0.0005 / velocity + 0.0005 / pressure);
        assert_eq!(loss.out_of_range, None);
    }
    assert_close(design.path_loss(id(&system, "b5")).0, 29.598, 0.0005);
}

#[test]
fn a_shut_control_gives_zero_flow_and_holds_the_pressure() {
    let mut system = Example::FiveBranches.system();
    let [b1, b2, b4, b5] = ["b1", "b2", "b4", "b5"].map(|name| id(&system, name));
    system.network[b1].set(Setting::Gate(Gate(0.0)));
    system.network[b2].set(Setting::Blade(Angle(90.0)));
    system.network[b4].set(Setting::Gate(Gate(1.0)));
    let solved = study::solve(&system).unwrap();
    for shut in [b1, b2, b5] {
        assert_eq!(solved.flow(shut), Flow(0.0));
        assert_eq!(solved.path_loss(shut), solved.source_pressure());
    }
    assert_close(m3h(solved.total_flow()), 1250.0, 1e-9);
}

#[test]
fn everything_shut_is_an_answer_for_every_source() {
    let mut system = Example::Fan.system();
    let root = system.network.root().unwrap();
    system.network[root].set(Setting::Blade(Angle(90.0)));
    for source in [system.source().clone(), Source::DesignFlow, Source::Pressure(Pressure(50.0))] {
        system.set_source(source);
        assert!(study::solve(&system).unwrap().solution.flows.iter().all(|&flow| flow == 0.0));
    }
}

#[test]
fn wind_drives_one_duct_as_arsenjev_says() {
    // The duct has no length. With 1.06 for its open end, its ζ is 4, so the air in it moves at half the wind's speed.
    let mut system = schedule("id,diameter_mm,zeta,design_m3h\nduct,200,2.94,100\n");
    system.set_source(Source::Pressure(Pressure(0.0)));
    system.network.case.wind = Velocity(8.0);
    assert_close(study::solve(&system).unwrap().velocity(id(&system, "duct")).0, 4.0, 1e-9);
}

#[test]
fn a_size_change_follows_the_direction_of_the_air() {
    let mut system = schedule("id,from,diameter_mm,design_m3h\nwide,,200,\nnarrow,wide,100,100\n");
    for (direction, zeta) in [(Direction::Supply, 0.5 * 0.75f64.powf(0.75)), (Direction::Exhaust, 0.75 * 0.75)] {
        system.set_kind(direction);
        let narrow = study::design(&system).unwrap().section(id(&system, "narrow"));
        // The coefficient is reported on the wide duct's velocity, which is a quarter of the narrow duct's.
        assert_close(narrow.junction_zeta.unwrap().0, 16.0 * zeta, 1e-9);
    }
}

#[test]
fn a_tee_that_would_make_energy_is_raised_to_no_loss_and_keeps_its_split() {
    let mut system =
        schedule("id,from,leg,diameter_mm,design_m3h,angle_deg\nm,,,315,,\na,m,branch,160,150,30\nb,m,run,315,850,\n");
    system.set_kind(Direction::Exhaust);
    let design = study::design(&system).unwrap();
    let [branch, run] = ["a", "b"].map(|name| design.section(id(&system, name)).junction.unwrap().0);
    assert_near(150.0 * branch + 850.0 * run, 0.0, 1e-9);
    // The formulas alone give −2.801 and 0.480 Pa.
    assert_near(run - branch, 3.281, 0.005);
}

#[test]
fn equal_legs_are_both_branches_and_share_alike() {
    let system =
        schedule("id,from,length_m,diameter_mm,design_m3h\nmain,,4,250,\nleft,main,3,200,400\nright,main,3,200,400\n");
    assert_close(m3h(study::solve(&system).unwrap().flow(id(&system, "left"))), 400.0, 1e-9);
}

#[test]
fn a_long_chain_needs_no_recursion() {
    let rows: String = (1..30_000).map(|number| format!("s{number},s{},0.001,200,100\n", number - 1)).collect();
    let chain = schedule(&format!("id,from,length_m,diameter_mm,design_m3h\ns0,,0.001,200,\n{rows}"));
    let whole = schedule("id,length_m,diameter_mm,design_m3h\ns,30,200,100\n");
    assert_close(
        study::solve(&chain).unwrap().source_pressure().0,
        study::solve(&whole).unwrap().source_pressure().0,
        1e-9,
    );
}

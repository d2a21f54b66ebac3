use airsplit_formats::examples::Example;
use airsplit_model::network::{ControlKind, Setting, Shared, Source, System};
use airsplit_model::physics::separator::{Gate, SeparatorLaw};
use airsplit_model::physics::tee::Direction;
use airsplit_model::units::{Angle, Flow, Pressure, Velocity};
use proptest::prelude::*;

use crate::study;
use crate::testing::*;

#[test]
fn kashurkin_plain_tees() {
    let system = Example::PaperTees.system();
    let design = study::design(&system).unwrap();
    for (name, velocity) in ["t1", "t2", "t3", "t4", "t5"].into_iter().zip([2.315, 1.852, 1.389, 0.926, 0.463]) {
        assert_near(design.velocity(id(&system, name)).0, velocity, 0.0005);
    }
    for (name, loss) in ["t2", "t3", "t4", "t5", "b5"].into_iter().zip([1.769, 1.070, 0.579, 0.283, 2.436]) {
        assert_near(design.section(id(&system, name)).junction.unwrap().0, loss, 0.001);
    }
    assert_close(design.path(id(&system, "b5")).0, 6.137, 0.0005);
}

#[test]
fn kashurkin_separators() {
    let system = Example::PaperSeparators.system();
    let design = study::design(&system).unwrap();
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
    assert_close(design.path(id(&system, "b5")).0, 29.598, 0.0005);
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
        assert_eq!(solved.path(shut), solved.source_pressure());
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
    // With no length, 1.06 + 2.94 makes the outflow half the wind.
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
        assert_close(
            study::design(&system).unwrap().section(id(&system, "narrow")).junction_zeta.unwrap().0,
            16.0 * zeta,
            1e-9,
        );
    }
}

fn harsh_tree(seed: u64) -> System {
    random_tree(seed, 2..=30, Kind::Harsh, either_direction(seed))
}

/// With plates anywhere in their travel, the stops included.
fn harsh_plates(seed: u64) -> System {
    let (mut system, mut random) =
        (System::new(harsh_tree(seed).network, Shared::default()), fastrand::Rng::with_seed(seed));
    system.fit_everywhere(ControlKind::Separator);
    for control in system.controls() {
        system.network[control.section].set(control.kind.setting(between(&mut random, -0.02, 1.02)));
    }
    system
}

fn failures(seeds: std::ops::Range<u64>, tree: fn(u64) -> System) -> usize {
    let (mut reversed, mut steps, count) = (0, Vec::new(), seeds.end - seeds.start);
    for seed in seeds {
        let mut system = tree(seed);
        if seed % 6 >= 4 {
            system.set_source(Source::Pressure(Pressure(80.0)));
        }
        if let Ok(solved) = study::solve(&system) {
            reversed += usize::from(solved.solution.flows.iter().any(|&flow| flow < 0.0));
            steps.push(solved.solution.iterations);
        }
    }
    steps.sort_unstable();
    println!(
        "{} of {count} converged, {reversed} with reversed flow; median {} steps, most {}",
        steps.len(),
        steps[steps.len() / 2],
        steps[steps.len() - 1]
    );
    assert!(reversed as u64 > count / 5, "the trees are too mild to test anything");
    count as usize - steps.len()
}

#[test]
fn harsh_trees_converge() {
    assert_eq!(failures(0..400, harsh_tree), 0);
    assert_eq!(failures(0..400, harsh_plates), 0);
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_harsh_trees_converge() {
    assert!(failures(0..10_000, harsh_tree) <= 10);
    assert!(failures(0..10_000, harsh_plates) <= 10);
}

#[test]
fn a_tee_that_would_make_energy_is_raised_to_no_loss_and_keeps_its_split() {
    let mut system =
        schedule("id,from,leg,diameter_mm,design_m3h,angle_deg\nm,,,315,,\na,m,branch,160,150,30\nb,m,run,315,850,\n");
    system.set_kind(Direction::Exhaust);
    let design = study::design(&system).unwrap();
    let [branch, run] = ["a", "b"].map(|name| design.section(id(&system, name)).junction.unwrap().0);
    assert_near(150.0 * branch + 850.0 * run, 0.0, 1e-9);
    // The formulas alone give −1.78 and 0.105 Pa.
    assert_near(run - branch, 1.885, 0.005);
}

#[test]
fn legs_that_tie_are_both_branches_and_share_alike() {
    let system =
        schedule("id,from,length_m,diameter_mm,design_m3h\nmain,,4,250,\nleft,main,3,200,400\nright,main,3,200,400\n");
    assert_close(m3h(study::solve(&system).unwrap().flow(id(&system, "left"))), 400.0, 1e-9);
}

#[test]
fn a_long_chain_needs_no_recursion() {
    let rows: String = (1..30_000).map(|n| format!("s{n},s{},0.001,200,100\n", n - 1)).collect();
    let chain = schedule(&format!("id,from,length_m,diameter_mm,design_m3h\ns0,,0.001,200,\n{rows}"));
    let whole = schedule("id,length_m,diameter_mm,design_m3h\ns,30,200,100\n");
    assert_close(
        study::solve(&chain).unwrap().source_pressure().0,
        study::solve(&whole).unwrap().source_pressure().0,
        1e-9,
    );
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn flow_is_conserved_and_all_paths_lose_the_same(seed: u64) {
        let system = random_tree(seed, 2..=20, Kind::Harsh, either_direction(seed));
        let solved = study::solve(&system).unwrap();
        let network = &system.network;
        let scale = solved.solution.paths.iter().fold(0.0f64, |most, path| most.max(path.abs()));
        assert_close(solved.total_flow().0, network.outlets().map(|id| network.operation(id).design.unwrap().0).sum(), 1e-9);
        for id in network.ids() {
            if network.is_outlet(id) {
                let losses = network.toward_source(id).flat_map(|id| solved.explain(&system, id));
                assert_near(losses.map(|loss| loss.pressure.0).sum(), solved.source_pressure().0, 1e-7 * scale);
            } else {
                assert_near(network.legs(id).map(|(leg, _)| solved.flow(leg).0).sum(), solved.flow(id).0, 1e-12);
            }
        }
    }

    #[test]
    fn no_junction_makes_energy(seed: u64) {
        let system = if seed % 3 == 0 { harsh_plates(seed) } else { harsh_tree(seed) };
        for solved in [study::design(&system).unwrap(), study::solve(&system).unwrap()] {
            for id in system.network.ids() {
                let powers = || system.network.legs(id).map(|(leg, _)| solved.section(leg)).map(|it| it.flow.0 * it.junction.unwrap().0);
                assert!(powers().sum::<f64>() >= -1e-12 * powers().map(f64::abs).sum::<f64>());
            }
        }
    }

    #[test]
    fn slopes_match_finite_differences(seed: u64) {
        let mut system = random_tree(seed, 2..=12, if seed % 4 == 0 { Kind::ForSeparators } else { Kind::Harsh }, either_direction(seed));
        if seed % 4 == 0 {
            shared(&mut system).separator_law = if seed % 8 == 0 { SeparatorLaw::Plate } else { SeparatorLaw::Paper };
system.fit_everywhere(ControlKind::Separator);
        }
        let circuit = study::compile(&system).unwrap();
        let mut random = fastrand::Rng::with_seed(seed);
        for slot in 1..circuit.len() {
            let mut flows = vec![0.0; circuit.len()];
            // Either sign, from laminar to fully turbulent.
            let scale = 10f64.powf(between(&mut random, -3.0, 0.0));
            for at in [slot, circuit.parent(slot)] {
                flows[at] = scale * between(&mut random, -1.0, 1.0);
            }
            let slopes = circuit.evaluate(slot, &flows);
            for (at, slope) in [(slot, slopes.by_own), (circuit.parent(slot), slopes.by_common)] {
                let [below, above] = [-1e-6, 1e-6].map(|step| {
                    let mut moved = flows.clone();
                    moved[at] += step * scale;
                    circuit.evaluate(slot, &moved).loss
                });
                assert_near((above - below) / (2e-6 * scale), slope, 1e-5 * (slopes.by_own.abs() + slopes.by_common.abs()));
            }
        }
    }

    #[test]
    fn the_pressure_of_a_fixed_flow_gives_that_flow(seed: u64) {
        let mut system = random_tree(seed, 2..=20, Kind::Ordinary, either_direction(seed));
        let by_flow = study::solve(&system).unwrap();
        system.set_source(Source::Pressure(by_flow.source_pressure()));
        let by_pressure = study::solve(&system).unwrap();
        system.network.ids().for_each(|id| assert_near(by_pressure.flow(id).0, by_flow.flow(id).0, 1e-7));
    }
}

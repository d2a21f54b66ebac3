//! Rings, both sides of a fan, and several fans.

use std::ops::Range;

use airsplit_model::network::{FittingKind, Losses, Placement, System};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::units::{Flow, Units};
use strum::VariantArray;

use crate::solver::{Calculation, Solved, Solver};
use crate::study;
use crate::study::{Failure, notes};
use crate::testing::*;

/// Ducts of no length, in which ζ = 1 loses 1 Pa at 1 m³/s.
fn resistances(rows: &str) -> System {
    let rows: String = rows.lines().map(|row| format!("{row},1000,1000\n")).collect();
    let mut system = schedule(&format!("id,from_node,to_node,zeta,fan_pa,fan_curve,width_mm,height_mm\n{rows}"));
    shared(&mut system).losses = Losses::Given;
    shared(&mut system).air = airsplit_model::network::AirSpec::Density(airsplit_model::units::Density(2.0));
    system
}

#[track_caller]
fn assert_flows(system: &System, expected: &[(&str, f64)]) {
    let solved = study::solve(system).unwrap();
    assert_laws_hold(system, &solved);
    expected.iter().for_each(|&(name, flow)| assert_near(solved.flow(id(system, name)).0.abs(), flow, 1e-6));
}

#[test]
fn a_ring_shares_its_air_by_the_roots_of_its_resistances() {
    // 9 and 36 side by side make 4, so that 45 Pa drive 3 m³/s through 5.
    let system = resistances("fan,,1,0,45,\na,1,2,9,,\nb,2,1,36,,\nout,2,,1,,");
    assert_flows(&system, &[("a", 2.0), ("b", 1.0), ("out", 3.0)]);
}

#[test]
fn a_balanced_bridge_carries_nothing() {
    let system = resistances("fan,,1,0,45,\na,1,2,3,,\nb,1,3,12,,\nbridge,2,3,5,,\nc,2,4,6,,\nd,3,4,24,,\nout,4,,1,,");
    let solved = study::solve(&system).unwrap();
    assert_near(solved.flow(id(&system, "bridge")).0, 0.0, 1e-4);
    assert_close(solved.flow(id(&system, "c")).0, 2.0, 1e-4);
}

#[test]
fn fans_in_series_add_their_pressures_and_in_parallel_their_flows() {
    assert_flows(&resistances("in,,1,2,,\nfirst,1,2,0,30,\nsecond,2,3,0,15,\nout,3,,3,,"), &[("out", 3.0)]);
    // Each has 9 Pa left beyond its own duct, at 1 and at 2 m³/s.
    assert_flows(&resistances("first,,1,36,45,\nsecond,,1,9,45,\nout,1,,1,,"), &[("first", 1.0), ("second", 2.0)]);
}

#[test]
fn fans_and_a_bypass_may_share_both_their_nodes() {
    assert_flows(
        &resistances("in,,1,0.5,,\nfirst,1,2,36,45,\nsecond,1,2,9,45,\nout,2,,0.5,,"),
        &[("first", 1.0), ("second", 2.0)],
    );
    assert_flows(
        &resistances("in,,1,4,,\nfan,1,2,0,36,\nbypass,1,2,4,,\nout,2,,5,,"),
        &[("out", 2.0), ("bypass", 3.0), ("fan", 5.0)],
    );
}

#[test]
fn like_fans_in_parallel_share_alike_wherever_they_sit_in_their_ducts() {
    for fans in [["90", "", ""], ["", "90", ""], ["", "", "90"]] {
        let [a, b, c] = fans;
        let way = |n: u32| format!("u{n},1,a{n},1,315,{a}\nf{n},a{n},b{n},2,315,{b}\nd{n},b{n},2,1,315,{c}\n");
        let system = schedule(&format!(
            "id,from_node,to_node,length_m,diameter_mm,fan_pa\nin,,1,3,400,\n{}{}out,2,,9,400,\n",
            way(1),
            way(2)
        ));
        let solved = study::solve(&system).unwrap();
        assert_close(solved.flow(id(&system, "f1")).0, solved.flow(id(&system, "f2")).0, 1e-6);
    }
}

#[test]
fn a_fan_that_is_driven_backward_or_runs_on_its_rising_part_gets_a_warning() {
    let warnings = |rows: &str| {
        let system = resistances(rows);
        let solved = study::solve(&system).unwrap();
        texts(
            notes::of(&system, &solved, &study::Verdict::of(&system, &solved), Units::Si)
                .into_iter()
                .filter(|note| note.level == airsplit_model::note::Level::Warning),
        )
    };
    let backward = warnings("strong,,1,1,400,\nweak,,1,1,,0:30 3600:20 7200:0\nout,1,,20,,");
    assert!(backward.contains("The fan in weak is driven backward"), "{backward}");
    let overrun = warnings("strong,,1,1,400,\nweak,1,2,1,,0:30 3600:20 7200:0\nout,2,,20,,");
    assert!(overrun.contains("The fan in weak is driven past the end of its curve"), "{overrun}");
    let rising = warnings("first,,1,0,10,\nhumped,1,2,0,,0:60 7200:100 14400:80 21600:0\nout,2,,300,,");
    assert!(rising.contains("The fan in humped runs in its stall region"), "{rising}");
}

#[test]
fn a_ring_fed_in_the_middle_is_symmetric_whichever_way_its_tees_are_passed() {
    let system = schedule(
        "id,from_node,to_node,length_m,diameter_mm,design_m3h\nmain,,0,5,315,\n\
         r1,0,1,4,250,\nr2,1,2,4,250,\nr3,2,3,4,250,\nr4,3,4,4,250,\nr5,4,5,4,250,\nr6,5,0,4,250,\n\
         b1,1,,1,125,150\nb2,2,,1,125,150\nb3,3,,1,125,150\nb4,4,,1,125,150\nb5,5,,1,125,150\n",
    );
    for solved in [study::solve(&system).unwrap(), study::design(&system).unwrap()] {
        for (left, right) in [("b1", "b5"), ("b2", "b4"), ("r1", "r6"), ("r3", "r4")] {
            assert_close(solved.flow(id(&system, left)).0, solved.flow(id(&system, right)).0, 1e-6);
        }
    }
}

/// The metalworking exhaust in ASHRAE's Fundamentals, chapter "Duct Design", as NIST's FDS verification suite gives it.
#[test]
fn ashraes_seven_section_exhaust_loses_what_the_handbook_says() {
    // The section, its nodes, its diameter in mm, its ζ with friction in it, and the handbook's loss in Pa.
    let sections = [
        ("1", ",5", 203.2, 1.7, 739.0),
        ("2", ",4", 127.0, 1.46, 458.0),
        ("3", ",4", 127.0, 1.46, 458.0),
        ("4", "4,5", 177.8, 0.87, 281.0),
        ("5", "5,c", 279.4, 0.37, 124.0),
        ("collector", "c,6", 279.4, 2.2267, 746.0),
        ("6", "6,f", 330.2, 0.19, 32.0),
        ("7", "7,", 355.6, 2.53, 318.0),
    ];
    let share = |step: u8| f64::from(step) / 20.0;
    let curve: String =
        (0..=20).map(share).map(|share| format!("{}:{} ", 8673.84 * share, 3000.0 * (1.0 - share * share))).collect();
    let rows =
        sections.map(|(name, nodes, diameter, zeta, _)| format!("{name},{nodes},{diameter},{zeta},,,\n")).concat();
    let system = schedule(&format!(
        "id,from_node,to_node,diameter_mm,zeta,fan_curve,junction_losses,site_temperature_c\n\
         {rows}fan,f,7,330.2,0,{curve},given,19.33\n"
    ));
    let solved = study::solve(&system).unwrap();
    for (name, .., loss) in sections {
        assert_close(solved.section(id(&system, name)).loss().0, loss, 0.025);
    }
}

/// Whether or not its fans are on their curves.
fn converged(system: &System) -> Option<Solved> {
    let circuit = study::compile(system).unwrap();
    Some(Solved { solution: Solver::default().solve(&circuit).ok()?, circuit, calculation: Calculation::Solve })
}

/// In about a third of the ducts, on rings too, and set to anything from half to twice what the duct is meant to carry.
fn add_regulators(system: &mut System, seed: u64) {
    let (mut random, design) = (fastrand::Rng::with_seed(seed), system.network.design_flows());
    for id in system.network.ids().collect::<Vec<_>>() {
        let flow = Flow(design[id.index()].0.abs().max(0.02) * between(&mut random, 0.5, 2.0));
        if random.u8(..3) == 0 {
            system.network[id].add_part(FittingKind::Regulator(Regulator { flow, least_drop: Regulator::USUAL_DROP }));
        }
    }
}

/// Returns the seeds that do not converge.
fn failures_with_regulators(seeds: Range<u64>) -> Vec<u64> {
    let mut failed = Vec::new();
    for seed in seeds {
        let mut system = random_network(seed, 2..=20, [Kind::Ordinary, Kind::Harsh][seed as usize / 2 % 2]);
        add_regulators(&mut system, seed);
        shared(&mut system).leakage = (seed % 3 == 0).then_some(Tightness::A);
        let Some(solved) = converged(&system) else {
            failed.push(seed);
            continue;
        };
        if !matches!(study::check_fan(&solved.circuit, &solved.solution), Err(Failure::Choked(_))) {
            assert_laws_hold(&system, &solved);
        }
    }
    failed
}

#[test]
fn random_networks_with_regulators_converge_and_keep_the_laws() {
    assert_eq!(failures_with_regulators(0..400), [0; 0]);
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_random_networks_with_regulators_converge() {
    let failed = failures_with_regulators(0..10_000);
    println!("not converged: {failed:?}");
    assert!(failed.len() <= 10);
}

fn failures(seeds: Range<u64>) -> usize {
    let (mut steps, mut failed, mut with_fans) = (Vec::new(), Vec::new(), [0; 4]);
    for seed in seeds.clone() {
        let mut system =
            random_network(seed, 2..=20, [Kind::Ordinary, Kind::Harsh, Kind::ForSeparators][seed as usize / 2 % 3]);
        if seed % 5 == 0 {
            system.fit_everywhere(Placement::VARIANTS[seed as usize / 5 % 4]);
        }
        shared(&mut system).leakage = (seed % 7 == 0).then_some(Tightness::B);
        with_fans[system.network.fans().count()] += 1;
        match converged(&system) {
            // A fan that holds a flow against a shut way has no solution.
            Some(solved) if matches!(study::solve(&system), Err(Failure::Choked(_))) => {
                assert!(solved.circuit.has_shut_ways(), "seed {seed} is refused, though nothing is shut");
                failed.push(seed);
            }
            Some(solved) => {
                assert_laws_hold(&system, &solved);
                steps.push(solved.solution.iterations);
            }
            None => {
                assert!(study::solve(&system).unwrap_err().message(&system, Units::Si).contains("No convergence"));
                failed.push(seed);
            }
        }
    }
    steps.sort_unstable();
    println!(
        "{} of {} converged, in a median of {} steps; not {failed:?}",
        steps.len(),
        seeds.count(),
        steps[steps.len() / 2]
    );
    assert!(with_fans[1..].iter().all(|&count| count > steps.len() / 5));
    failed.len()
}

#[test]
fn random_networks_converge_and_keep_the_laws() {
    assert!(failures(0..1000) <= 1);
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_random_networks_converge() {
    assert!(failures(0..10_000) <= 10);
}

#[test]
fn the_order_and_the_direction_of_the_rows_change_no_flow() {
    for seed in 0..150 {
        let listing = Listing::random(seed, 2..=10, Kind::Ordinary);
        let (system, shuffled) = (listing.system(), listing.shuffled(seed).system());
        let (expected, found) = (converged(&system).unwrap(), converged(&shuffled).unwrap());
        for duct in system.network.ids() {
            let gap = found.flow(id(&shuffled, &system.network[duct].name)).0.abs() - expected.flow(duct).0.abs();
            assert!(gap.abs() < 1e-5, "{seed}: {} is {gap} m³/s off", system.network[duct].name);
        }
    }
}

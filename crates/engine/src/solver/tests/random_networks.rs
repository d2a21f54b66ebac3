//! Random networks with rings and several fans, against the conservation laws.

use std::ops::Range;

use airsplit_model::network::{FittingKind, Placement, SectionId, System};
use airsplit_model::physics::leakage::Tightness;
use airsplit_model::physics::regulator::Regulator;
use airsplit_model::units::Flow;
use fastrand::Rng;
use strum::VariantArray;

use crate::solver::{Calculation, Solved, Solver};
use crate::study::{self, Failure};
use crate::testing::*;

/// The solution if there is one, whether or not the fans run on their curves.
fn converged(system: &System) -> Option<Solved> {
    let circuit = study::compile(system).unwrap();
    let solution = Solver::default().solve(&circuit).ok()?;
    Some(Solved { circuit, solution, calculation: Calculation::Solve })
}

/// Whether a fan holds more flow than can pass. Such a network has no real solution.
fn is_choked(solved: &Solved) -> bool {
    matches!(study::check_operating_points(&solved.circuit, &solved.solution), Err(Failure::Choked(_)))
}

/// Puts a regulator in about a third of the ducts, on rings too. Each is set to between half and twice the design flow.
fn add_regulators(system: &mut System, seed: u64) {
    let mut random = Rng::with_seed(seed);
    let design_flows = system.network.design_flows();
    let ids: Vec<SectionId> = system.network.ids().collect();
    for id in ids {
        let flow = Flow(design_flows[id.index()].0.abs().max(0.02) * between(&mut random, 0.5, 2.0));
        if random.u8(..3) == 0 {
            system.network[id].add_part(FittingKind::Regulator(Regulator::constant(flow, Regulator::USUAL_DROP)));
        }
    }
}

/// Checks the laws in each network that converges, and returns the seeds of the others.
fn failures_with_regulators(seeds: Range<u64>) -> Vec<u64> {
    let mut failed = Vec::new();
    for seed in seeds {
        let mut system = random_network(seed, 2..=20, [TreeKind::Ordinary, TreeKind::Harsh][seed as usize / 2 % 2]);
        add_regulators(&mut system, seed);
        if seed.is_multiple_of(3) {
            shared(&mut system).leakage = Some(Tightness::A);
        }
        match converged(&system) {
            Some(solved) if is_choked(&solved) => {}
            Some(solved) => assert_laws_hold(&system, &solved),
            None => failed.push(seed),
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

/// A fifth of these networks have controls, and a seventh have ducts that leak.
fn network_without_regulators(seed: u64) -> System {
    let kind = [TreeKind::Ordinary, TreeKind::Harsh, TreeKind::ForSeparators][seed as usize / 2 % 3];
    let mut system = random_network(seed, 2..=20, kind);
    if seed.is_multiple_of(5) {
        system.fit_everywhere(Placement::VARIANTS[seed as usize / 5 % 4]);
    }
    if seed.is_multiple_of(7) {
        shared(&mut system).leakage = Some(Tightness::B);
    }
    system
}

/// Checks the laws in each network that has a solution, and returns the seeds of the others.
fn failures_without_regulators(seeds: Range<u64>) -> Vec<u64> {
    let mut failed = Vec::new();
    let mut networks_by_fan_count = [0; 4];
    for seed in seeds.clone() {
        let system = network_without_regulators(seed);
        networks_by_fan_count[system.network.fans().count()] += 1;
        match converged(&system) {
            Some(solved) if is_choked(&solved) => {
                assert!(solved.circuit.has_shut_ways(), "seed {seed} is refused, though nothing is shut");
                failed.push(seed);
            }
            Some(solved) => assert_laws_hold(&system, &solved),
            None => {
                assert!(matches!(study::solve(&system), Err(Failure::NoConvergence(_))), "seed {seed}");
                failed.push(seed);
            }
        }
    }

    let fifth = seeds.count() / 5;
    assert!(networks_by_fan_count[1..].iter().all(|&count| count > fifth), "{networks_by_fan_count:?}");
    failed
}

#[test]
fn random_networks_converge_and_keep_the_laws() {
    let failed = failures_without_regulators(0..1000);
    assert!(failed.len() <= 1, "{failed:?}");
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_random_networks_converge() {
    let failed = failures_without_regulators(0..10_000);
    println!("not solved: {failed:?}");
    assert!(failed.len() <= 10);
}

#[test]
fn the_order_and_the_direction_of_the_rows_change_no_flow() {
    for seed in 0..150 {
        let listing = RandomNetwork::random(seed, 2..=10, TreeKind::Ordinary);
        let system = listing.system();
        let shuffled = listing.shuffled(seed).system();
        let expected = converged(&system).unwrap();
        let found = converged(&shuffled).unwrap();
        for duct in system.network.ids() {
            let name = &system.network[duct].name;
            let gap = found.flow(id(&shuffled, name)).0.abs() - expected.flow(duct).0.abs();
            assert!(gap.abs() < 1e-5, "seed {seed}: {name} is {gap} m³/s off");
        }
    }
}

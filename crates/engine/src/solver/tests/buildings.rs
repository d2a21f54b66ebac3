//! Whole buildings, with every mix of regulators, leaks, rings and fans.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::units::{Pressure, Units};

use crate::solver::Solved;
use crate::study;
use crate::study::Failure;
use crate::testing::*;

/// A duct leaks 0.009·A·p^0.65 L/s at some static pressure between those at its two ends.
fn assert_leak_follows_its_class(system: &System, solved: &Solved, id: SectionId) {
    let (section, result) = (&system.network[id], solved.section(id));
    let side = system.network.direction(id).outward();
    let dynamic = 0.6 * result.velocity.0.powi(2);
    let at_end = side * solved.pressure_after(id).0 + (solved.far_junction(id) + result.outlet.unwrap_or_default()).0;
    let at_start = at_end + (result.friction + result.fittings + result.damper.unwrap_or_default()).0;
    let wall = section.shape.perimeter().0 * section.length.0;
    let leak = |total: f64| {
        let pressure = total - side * dynamic;
        9e-6 * wall * pressure.abs().powf(0.65) * pressure.signum()
    };
    let allowed = leak(at_end.min(at_start) - 0.01)..=leak(at_end.max(at_start) + 0.01);
    let found = result.leak.unwrap().0;
    assert!(allowed.contains(&found), "{} leaks {found}, and not {allowed:?} m³/s", section.name);
}

fn assert_sound(system: &System, solved: &Solved) {
    assert_laws_hold(system, solved);
    let network = &system.network;
    let terminals: Vec<SectionId> = network.outlets().filter(|&id| network.operation(id).design.is_some()).collect();
    let side = network.direction(terminals[0]);
    let served = || network.ids().filter(|&id| network.direction(id) == side && !network.has_fan(id));
    let delivered: f64 = terminals.iter().map(|&id| solved.flow(id).0).sum();
    let leaked: f64 = served().filter_map(|id| solved.section(id).leak).map(|leak| leak.0).sum();
    let fan = network.root().unwrap();
    let in_fans_duct = solved.section(fan).leak.unwrap_or_default().0.abs();
    assert_near(delivered + leaked, solved.total_flow().0, in_fans_duct + 1e-7 * delivered);

    let mut has_regulators = false;
    for id in network.ids() {
        if system.shared.leakage.is_some() && !network.has_fan(id) {
            assert_leak_follows_its_class(system, solved, id);
        }
        let Some(regulator) = network[id].regulator() else { continue };
        has_regulators = true;
        // It holds its flow to a ten-millionth for each pascal that it takes, or else it takes nothing.
        let (excess, throttle) = (solved.flow(id) / regulator.flow - 1.0, solved.throttle(id).0);
        let is_holding = throttle > 0.0 && excess.abs() < 1e-7 * (1.0 + throttle);
        let is_open = throttle.abs() < 1e-5 && excess < 1e-7;
        assert!(is_holding || is_open, "{} is {excess} over and takes {throttle} Pa", network[id].name);
    }
    if system.source() != Source::DesignFlow {
        return;
    }
    // The fan gives the design total, or just the pressure at which every regulator has its flow.
    let design: f64 = terminals.iter().map(|&id| network.operation(id).design.unwrap().0).sum();
    if !has_regulators {
        return assert_close(delivered, design, 1e-7);
    }
    let zone_regulators = served().any(|id| network[id].regulator().is_some() && !network.is_outlet(id));
    let outermost =
        || served().filter(|&id| network[id].regulator().is_some() && network.is_outlet(id) != zone_regulators);
    assert_close(outermost().map(|id| solved.flow(id).0).sum(), design, 1e-7);
    assert!(outermost().all(|id| solved.flow(id) / network[id].regulator().unwrap().flow > 0.995));
    assert!(outermost().any(|id| solved.throttle(id).0 < 0.01));
}

/// Each seed has its own mix of features. Returns what went wrong.
fn failures(seeds: impl Iterator<Item = u64>, terminals: impl Fn(u64) -> usize) -> Vec<String> {
    let (mut failures, mut steps) = (Vec::new(), Vec::new());
    for seed in seeds {
        let features = Features::mix(seed % Features::MIXES);
        for (_, system) in project(&Building::schedule(terminals(seed), seed, features)).systems() {
            match study::solve(system).and_then(|solved| Ok((solved, study::design(system)?))) {
                Ok((solved, _)) => {
                    assert_sound(system, &solved);
                    steps.push((solved.solution.iterations, seed));
                }
                Err(failure) => failures.push(format!("{seed}, {features:?}: {}", failure.message(system, Units::Si))),
            }
        }
    }
    steps.sort_unstable();
    println!("steps: a median of {}, and at most {:?}", steps[steps.len() / 2].0, steps[steps.len() - 1]);
    failures
}

#[test]
fn small_buildings_converge_with_every_mix_of_features() {
    assert_eq!(failures(0..Features::MIXES / 2, |_| 30), Vec::<String>::new());
}

#[test]
fn large_buildings_converge_with_regulators_and_leaks() {
    assert_eq!(failures([3, 5, 23, 47, 63, 375].into_iter(), |_| 500), Vec::<String>::new());
}

#[test]
fn a_fixed_flow_needs_the_pressure_that_gives_it() {
    for seed in 0..32 {
        let features = Features { leakage: true, curve: false, intake: false, ..Features::mix(2 * seed) };
        let system = schedule(&Building::schedule(30, seed, features));
        let pressure = Pressure([40.0, 150.0, 400.0][seed as usize % 3]);
        let flow = study::solve(&with_source(system.clone(), Source::Pressure(pressure))).unwrap().total_flow();
        let system = with_source(system, Source::Flow(flow));
        let solved = study::solve(&system).unwrap();
        assert_sound(&system, &solved);
        assert_close(solved.source_pressure().0, pressure.0, 1e-5);
    }
}

#[test]
fn a_flow_that_the_regulators_cannot_pass_is_refused_with_advice_that_works() {
    for seed in 0..32 {
        let features = Features { regulators: true, curve: false, intake: false, ..Features::mix(seed) };
        let system = schedule(&Building::schedule(30, seed, features));
        let design = study::compile(&system).unwrap().design_flow();
        let failure = study::solve(&with_source(system.clone(), Source::Flow(design * 1.5))).unwrap_err();
        assert!(matches!(failure, Failure::Choked(id) if system.network[id].regulator().is_some()), "{failure:?}");
        for source in [Source::Flow(design), Source::Pressure(Pressure(300.0))] {
            let system = with_source(system.clone(), source);
            assert_sound(&system, &study::solve(&system).unwrap());
        }
    }
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_buildings_of_up_to_2000_terminals_converge() {
    let terminals = |seed: u64| [30, 60, 120, 250, 500, 1000, 2000][seed as usize % 7];
    assert_eq!(failures(0..10_000, terminals), Vec::<String>::new());
}

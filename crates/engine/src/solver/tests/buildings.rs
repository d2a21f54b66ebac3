//! Whole buildings, with every mix of regulators, leaks, rings and fans.

use airsplit_model::network::{SectionId, Source, System};
use airsplit_model::units::Pressure;

use crate::solver::Solved;
use crate::study;
use crate::study::Failure;
use crate::testing::*;

/// In class B, a duct leaks 0.009·A·p^0.65 L/s, at some static pressure between those at its two ends.
fn assert_leak_follows_its_class(system: &System, solved: &Solved, id: SectionId) {
    let section = &system.network[id];
    let result = solved.section(id);
    let side = system.network.direction(id).outward();
    let at_end = side * solved.pressure_after(id).0 + (solved.far_junction(id) + result.outlet.unwrap_or_default()).0;
    let at_start = at_end + (result.friction + result.fittings + result.damper.unwrap_or_default()).0;

    let dynamic_pressure = 0.6 * result.velocity.0.powi(2);
    let wall_area = section.shape.perimeter().0 * section.length.0;
    let leak_at = |total_pressure: f64| {
        let pressure = total_pressure - side * dynamic_pressure;
        9e-6 * wall_area * pressure.abs().powf(0.65) * pressure.signum()
    };
    let allowed = leak_at(at_end.min(at_start) - 0.01)..=leak_at(at_end.max(at_start) + 0.01);
    let found = result.leak.unwrap().0;
    assert!(allowed.contains(&found), "{} leaks {found}, and not {allowed:?} m³/s", section.name);
}

/// A regulator holds its flow to a ten-millionth for each pascal that it takes, or else it takes nothing.
fn assert_regulator_works(system: &System, solved: &Solved, id: SectionId) {
    let section = &system.network[id];
    let Some(regulator) = section.regulator() else { return };
    let excess = solved.flow(id) / regulator.flow - 1.0;
    let taken = solved.regulator_throttling(id).0;
    let is_holding = taken > 0.0 && excess.abs() < 1e-7 * (1.0 + taken);
    let is_wide_open = taken.abs() < 1e-5 && excess < 1e-7;
    assert!(is_holding || is_wide_open, "{} is {excess} over and takes {taken} Pa", section.name);
}

/// The fan gives the design total, at just the pressure at which every regulator has its flow.
fn assert_regulators_pass_design_total(system: &System, solved: &Solved, regulated: &[SectionId], design_total: f64) {
    let network = &system.network;
    let mut outermost = regulated.to_vec();
    let has_zone_regulators = regulated.iter().any(|&id| !network.is_outlet(id));
    if has_zone_regulators {
        outermost.retain(|&id| !network.is_outlet(id));
    }
    assert_close(outermost.iter().map(|&id| solved.flow(id).0).sum(), design_total, 1e-7);
    assert!(outermost.iter().all(|&id| solved.flow(id) / network[id].regulator().unwrap().flow > 0.995));
    assert!(outermost.iter().any(|&id| solved.regulator_throttling(id).0 < 0.01));
}

/// Checks the conservation laws, the leaks, the regulators and the fan's flow.
fn assert_sound(system: &System, solved: &Solved) {
    assert_laws_hold(system, solved);
    let network = &system.network;
    for id in network.ids() {
        if system.shared.leakage.is_some() && !network.has_fan(id) {
            assert_leak_follows_its_class(system, solved, id);
        }
        assert_regulator_works(system, solved, id);
    }

    // The fan moves what the terminals get and what the ducts on their side leak.
    let terminals: Vec<SectionId> = network.outlets().filter(|&id| network.operation(id).design.is_some()).collect();
    let side = network.direction(terminals[0]);
    let served: Vec<SectionId> =
        network.ids().filter(|&id| network.direction(id) == side && !network.has_fan(id)).collect();
    let delivered: f64 = terminals.iter().map(|&id| solved.flow(id).0).sum();
    let leaked: f64 = served.iter().map(|&id| solved.section(id).leak.unwrap_or_default().0).sum();
    let leaked_at_fan = solved.section(network.root().unwrap()).leak.unwrap_or_default().0.abs();
    assert_near(delivered + leaked, solved.total_flow().0, leaked_at_fan + 1e-7 * delivered);

    if system.source() == Source::DesignFlow {
        let design_total: f64 = terminals.iter().map(|&id| network.operation(id).design.unwrap().0).sum();
        let regulated: Vec<SectionId> = served.into_iter().filter(|&id| network[id].regulator().is_some()).collect();
        if regulated.is_empty() {
            assert_close(delivered, design_total, 1e-7);
        } else {
            assert_regulators_pass_design_total(system, solved, &regulated, design_total);
        }
    }
}

/// Solves a building, and makes its design sums. Each seed gives its own mix of features.
fn assert_building_converges(seed: u64, terminals: usize) {
    let features = Features::mix(seed % Features::MIXES);
    for (_, system) in project(&RandomBuilding::schedule(terminals, seed, features)).systems() {
        let solved = study::solve(system).unwrap_or_else(|failure| panic!("seed {seed}, {features:?}: {failure:?}"));
        assert_sound(system, &solved);
        study::design(system).unwrap_or_else(|failure| panic!("sums of seed {seed}, {features:?}: {failure:?}"));
    }
}

#[test]
fn small_buildings_converge_with_every_mix_of_features() {
    // The other half of the mixes has several air handlers, for which these buildings are too small.
    for seed in 0..Features::MIXES / 2 {
        assert_building_converges(seed, 30);
    }
}

#[test]
fn large_buildings_converge_with_regulators_and_leaks() {
    for seed in [3, 5, 23, 47, 63, 375] {
        assert_building_converges(seed, 500);
    }
}

#[test]
fn a_fixed_flow_needs_the_pressure_that_gives_it() {
    for seed in 0..32 {
        let features = Features { leakage: true, curve: false, intake: false, ..Features::mix(2 * seed) };
        let system = schedule(&RandomBuilding::schedule(30, seed, features));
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
        let system = schedule(&RandomBuilding::schedule(30, seed, features));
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
    for seed in 0..10_000 {
        assert_building_converges(seed, [30, 60, 120, 250, 500, 1000, 2000][seed as usize % 7]);
    }
}

//! Random trees, against the conservation laws and against finite differences.

use std::ops::Range;

use airsplit_model::network::{ControlKind, Shared, Source, System};
use airsplit_model::physics::separator::SeparatorLaw;
use airsplit_model::units::Pressure;
use fastrand::Rng;
use proptest::prelude::*;

use crate::solver::losses::wakes::add_row_losses;
use crate::solver::{Circuit, Inflows, LinearisedLoss, Solver};
use crate::study;
use crate::testing::*;

fn harsh_tree(seed: u64) -> System {
    random_tree(seed, 2..=30, TreeKind::Harsh, either_direction(seed))
}

/// A harsh tree with plates anywhere in their travel, and also at their stops.
fn harsh_tree_with_plates(seed: u64) -> System {
    let mut system = System::new(harsh_tree(seed).network, Shared::default());
    let mut random = Rng::with_seed(seed);
    system.fit_everywhere(ControlKind::Separator);
    for control in system.controls() {
        system.network[control.section].set(control.kind.setting(between(&mut random, -0.02, 1.02)));
    }
    system
}

/// One trunk with up to 30 bare branches on any walls, 0.5 to 5 widths apart, and most with a plate at any gate.
fn harsh_row(seed: u64) -> System {
    let mut random = Rng::with_seed(seed);
    let spacing = between(&mut random, 0.25, 2.5);
    let mut text = "id,from,leg,length_m,size_mm,design_m3h,gate,side\nt0,,,2,500x300,,,\n".to_owned();
    for tee in 0..random.usize(2..=30) {
        if tee > 0 {
            text += &format!("t{tee},t{},run,{spacing},500x300,,,\n", tee - 1);
        }
        let gate = if random.f64() < 0.85 { between(&mut random, 0.02, 0.9).to_string() } else { String::new() };
        let side = ["right", "right", "left", "top"][random.usize(..4)];
        text += &format!("b{tee},t{tee},branch,1,{}x200,200,{gate},{side}\n", random.u32(100..400));
    }
    schedule(&text)
}

/// Returns the seeds whose trees do not converge. A third of the trees are driven by a pressure.
fn unconverged_seeds(seeds: Range<u64>, make_tree: fn(u64) -> System) -> Vec<u64> {
    let mut unconverged = Vec::new();
    let mut with_reversed_flow = 0;
    let mut steps = Vec::new();
    for seed in seeds.clone() {
        let mut system = make_tree(seed);
        if seed % 6 >= 4 {
            system.set_source(Source::Pressure(Pressure(80.0)));
        }
        match study::solve(&system) {
            Ok(solved) => {
                with_reversed_flow += usize::from(solved.solution.flows.iter().any(|&flow| flow < 0.0));
                steps.push(solved.solution.iterations);
            }
            Err(_) => unconverged.push(seed),
        }
    }
    steps.sort_unstable();
    println!(
        "{with_reversed_flow} with reversed flow; median {} steps, most {}",
        steps[steps.len() / 2],
        steps[steps.len() - 1]
    );
    assert!(with_reversed_flow > seeds.count() / 5, "the trees are too mild to test anything");
    unconverged
}

#[test]
fn harsh_trees_converge() {
    assert_eq!(unconverged_seeds(0..400, harsh_tree), [0; 0]);
}

#[test]
fn harsh_trees_with_plates_converge() {
    assert_eq!(unconverged_seeds(0..400, harsh_tree_with_plates), [0; 0]);
}

#[test]
fn harsh_rows_of_plates_converge() {
    // Two stalled branches side by side can take turns at drawing air in, and then no state is steady.
    assert!(unconverged_seeds(0..1000, harsh_row).len() <= 1);
}

#[test]
#[ignore = "slow without --release"]
fn ten_thousand_harsh_trees_converge() {
    for make_tree in [harsh_tree, harsh_tree_with_plates, harsh_row] {
        let unconverged = unconverged_seeds(0..10_000, make_tree);
        println!("not converged: {unconverged:?}");
        assert!(unconverged.len() <= 10);
    }
}

/// The loss of one slot at any two flows, by its own formulas alone, in the wakes that are given.
fn slot_loss(circuit: &Circuit, inflows: &Inflows, slot: usize, common: f64, own: f64) -> LinearisedLoss {
    let mut flows = vec![0.0; circuit.len()];
    flows[circuit.parent(slot)] = common;
    flows[slot] = own;
    let friction = circuit.straight_duct(slot).friction(own);
    let mut slopes = vec![circuit.elements[slot].evaluate(circuit.parts(slot), common, own, friction); circuit.len()];
    add_row_losses(circuit, &flows, inflows, &mut slopes);
    slopes[slot]
}

/// A quarter of these trees have separators, half of them by the plate law and half by the paper's table.
fn tree_with_any_junctions(seed: u64) -> System {
    if !seed.is_multiple_of(4) {
        return random_tree(seed, 2..=12, TreeKind::Harsh, either_direction(seed));
    }
    let mut system = random_tree(seed, 2..=12, TreeKind::ForSeparators, either_direction(seed));
    shared(&mut system).separator_law = if seed.is_multiple_of(8) { SeparatorLaw::Plate } else { SeparatorLaw::Paper };
    system.fit_everywhere(ControlKind::Separator);
    system
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn flow_is_conserved_and_all_paths_lose_the_same(seed: u64) {
        let system = random_tree(seed, 2..=20, TreeKind::Harsh, either_direction(seed));
        let network = &system.network;
        let solved = study::solve(&system).unwrap();
        let design_total = network.outlets().map(|id| network.operation(id).design.unwrap().0).sum();
        assert_close(solved.total_flow().0, design_total, 1e-9);

        let largest_path = solved.solution.path_losses.iter().map(|path| path.abs()).fold(0.0, f64::max);
        for id in network.ids() {
            if network.is_outlet(id) {
                let losses = network.toward_source(id).flat_map(|id| solved.explain(&system, id));
                let path_loss = losses.map(|loss| loss.pressure.0).sum();
                assert_near(path_loss, solved.source_pressure().0, 1e-7 * largest_path);
            } else {
                let leg_flows = network.legs(id).map(|(leg, _)| solved.flow(leg).0).sum();
                assert_near(leg_flows, solved.flow(id).0, 1e-12);
            }
        }
    }

    #[test]
    fn no_junction_makes_energy(seed: u64) {
        let system = [harsh_tree, harsh_tree_with_plates, harsh_row][(seed % 3) as usize](seed);
        for solved in [study::design(&system).unwrap(), study::solve(&system).unwrap()] {
            for id in system.network.ids() {
                let legs = system.network.legs(id).map(|(leg, _)| solved.section(leg));
                let lost_powers: Vec<f64> = legs.map(|leg| leg.flow.0 * leg.junction.unwrap().0).collect();
                let scale: f64 = lost_powers.iter().map(|power| power.abs()).sum();
                assert!(lost_powers.iter().sum::<f64>() >= -1e-12 * scale);
            }
        }
    }

    #[test]
    fn slopes_match_finite_differences(seed: u64) {
        let circuit = study::compile(&tree_with_any_junctions(seed)).unwrap();
        let inflows = Solver::default().design(&circuit).unwrap().inflows;
        let mut random = Rng::with_seed(seed);
        for slot in 1..circuit.len() {
            // The flows have either sign, and range from laminar to fully turbulent.
            let scale = 10f64.powf(between(&mut random, -3.0, 0.0));
            let own = scale * between(&mut random, -1.0, 1.0);
            let common = scale * between(&mut random, -1.0, 1.0);
            let slopes = slot_loss(&circuit, &inflows, slot, common, own);

            let loss = |common: f64, own: f64| slot_loss(&circuit, &inflows, slot, common, own).loss;
            let step = 1e-6 * scale;
            let by_own = (loss(common, own + step) - loss(common, own - step)) / (2.0 * step);
            let by_common = (loss(common + step, own) - loss(common - step, own)) / (2.0 * step);
            let tolerance = 1e-5 * (slopes.by_own.abs() + slopes.by_common.abs());
            assert_near(by_own, slopes.by_own, tolerance);
            assert_near(by_common, slopes.by_common, tolerance);
        }
    }

    #[test]
    fn the_pressure_of_a_fixed_flow_gives_that_flow(seed: u64) {
        let mut system = random_tree(seed, 2..=20, TreeKind::Ordinary, either_direction(seed));
        let by_flow = study::solve(&system).unwrap();
        system.set_source(Source::Pressure(by_flow.source_pressure()));
        let by_pressure = study::solve(&system).unwrap();
        for id in system.network.ids() {
            assert_near(by_pressure.flow(id).0, by_flow.flow(id).0, 1e-7);
        }
    }
}

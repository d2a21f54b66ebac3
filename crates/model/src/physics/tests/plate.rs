//! The plate law against its worked values and its simulations.

use airsplit_testing::{assert_near, seeded};
use proptest::prelude::*;

use super::*;
use crate::physics::plate::PlateTee;
use crate::physics::separator::Gate;
use crate::physics::shape::Shape;
use crate::physics::wake::Inflow;
use crate::units::Size;

/// A tee in a trunk 1 m wide, with the heights of the branch and the trunk. Heights of 0 stand for a plane flow.
fn plate_tee(opening: f64, length: f64, [branch, trunk]: [f64; 2]) -> PlateTee {
    let [branch, trunk] = if trunk == 0.0 { [1.0; 2] } else { [branch, trunk] };
    let [trunk, branch] = [(1.0, trunk), (opening, branch)]
        .map(|(width, height)| Shape::Rectangular { width: Size(width), height: Size(height) });
    PlateTee { trunk, branch, run: trunk.area(), length: Size(length) }
}

/// The ζ of the run and of the branch, on the common velocity.
fn zetas(tee: PlateTee, gate: f64, share: f64) -> [f64; 2] {
    let common = tee.trunk.area().0;
    [(Leg::Run, 1.0 - share), (Leg::Branch, share)].map(|(leg, share)| {
        tee.passage(leg, Gate(gate), Air::STANDARD.density)
            .unwrap()
            .loss(common, common * share, Inflow::default())
            .value
            / 0.6
    })
}

#[test]
fn the_law_gives_its_worked_values() {
    let cases = [
        (0.5, 0.3, 0.4, 1.0, [0.0; 2], [1.6554, 1.7427]),
        (0.2, 0.3, 0.4, 1.0, [0.0; 2], [0.0132, 11.9346]),
        (0.234, 0.742, 0.981, 1.0, [0.0; 2], [0.2002, 24.2178]),
        (0.4, 0.25, 0.4, 1.0, [0.2, 0.6], [0.8466, 5.5501]),
        (0.3, 0.1, 0.3, 0.6, [0.3, 0.6], [0.8641, 0.7571]),
    ];
    for (gate, share, opening, length, heights, expected) in cases {
        let tee = plate_tee(opening, length, heights);
        for (found, expected) in zetas(tee, gate, share).into_iter().zip(expected) {
            assert_near(found, expected, 5e-5);
        }
        assert_eq!(tee.out_of_range(Gate(gate), Angle(90.0), 1.0, share), None);
    }
}

#[test]
fn the_law_is_as_near_to_its_simulations_as_the_manual_says() {
    let mut run_errors = Vec::new();
    let mut branch_errors = Vec::new();
    for line in include_str!("../../../../../tests/cases/plate-simulations.csv").lines().skip(1) {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [gate, share, opening, length, branch_height, trunk_height, _, run, branch, ..] = row[..] else {
            panic!("too few cells in {line}");
        };
        if gate > 0.0 {
            let [law_run, law_branch] = zetas(plate_tee(opening, length, [branch_height, trunk_height]), gate, share);
            run_errors.push((law_run - run).abs() / (run + 0.3));
            branch_errors.push((law_branch - branch).abs() / (branch + 0.3));
        }
    }

    for (mut errors, median_limit, worst_limit) in [(run_errors, 0.065, 0.325), (branch_errors, 0.055, 0.345)] {
        errors.sort_by(f64::total_cmp);
        let median = errors[errors.len() / 2];
        let worst = errors[errors.len() - 1];
        println!("{} runs: median {median:.3}, worst {worst:.3}", errors.len());
        assert!(median <= median_limit && worst <= worst_limit);
    }
}

#[test]
fn a_round_opening_counts_as_the_square_of_its_area() {
    let square = plate_tee(0.3, 1.0, [0.3, 0.6]);
    let round = PlateTee { branch: Shape::Round { diameter: Size(0.6 / std::f64::consts::PI.sqrt()) }, ..square };
    assert_near(zetas(round, 0.4, 0.2)[1], zetas(square, 0.4, 0.2)[1], 1e-9);
}

#[test]
fn what_was_not_simulated_is_marked() {
    let tee = plate_tee(0.4, 1.0, [0.0; 2]);
    let cases = [
        (tee, 0.95, 90.0, 0.3, "b/B"),
        (tee, 0.5, 90.0, 0.02, "of the air"),
        (tee, 0.5, 45.0, 0.3, "90°"),
        (plate_tee(0.1, 1.0, [0.0; 2]), 0.5, 90.0, 0.1, "openings"),
        (plate_tee(0.4, 1.5, [0.0; 2]), 0.5, 90.0, 0.3, "as long"),
        (plate_tee(0.2, 1.0, [0.0; 2]), 0.5, 90.0, 0.8, "velocity"),
        (PlateTee { run: Area(0.7), ..tee }, 0.5, 90.0, 0.3, "run"),
    ];
    for (tee, gate, angle, share, words) in cases {
        assert!(tee.out_of_range(Gate(gate), Angle(angle), 1.0, share).unwrap().contains(words), "{words}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn plate_losses_are_continuous_and_never_give_energy(
        gate in 0.01..0.99, opening in 0.1..1.2, height in 0.1..0.6, run in -1.0..1.0f64, branch in -1.0..1.0f64,
    ) {
        let tee = plate_tee(opening, 1.0, [height, 0.6]);
        let loss = |leg: Leg, common: f64, own: f64| {
            tee.passage(leg, Gate(gate), Air::STANDARD.density).unwrap().loss(common, own, Inflow::default()).value
        };
        let losses = |run: f64, branch: f64| {
            [loss(Leg::Run, run + branch, run), loss(Leg::Branch, run + branch, branch)]
        };
        let [along, aside] = losses(run, branch);
        assert!(run * along + branch * aside >= 0.0);
        for (run, branch) in [(run, 0.0), (0.0, branch)] {
            let [before, after] = [-1e-12, 1e-12].map(|step| losses(run + step, branch + step));
            for (before, after) in before.into_iter().zip(after) {
                assert_near(before, after, 1e-6 * (1.0 + after.abs()));
            }
        }
    }
}

//! Tees against measurements and published tables, and their continuity.

use airsplit_testing::{assert_near, seeded};
use proptest::prelude::*;
use strum::VariantArray;

use super::*;

#[test]
fn sharp_tees_meet_bassetts_measurements() {
    // Bassett, Winterbone and Pearson 2001, figure 7a: a 45° branch of the trunk's size.
    for (share, measured) in [(0.198, 0.662), (0.501, 0.433), (0.801, 0.349)] {
        assert_near(zeta(tee(Leg::Branch, Direction::Supply, Takeoff::Sharp, 45.0, 1.0, 1.0), share), measured, 0.06);
    }
}

#[test]
fn shaped_takeoffs_meet_their_tables() {
    // ASHRAE's Cb, on the branch velocity, for Ab/Ac = 0.4 at velocity ratios of 0.25, 1 and 2.
    let tables = [
        (Takeoff::RoundTee, [15.89, 1.2, 0.62]),
        (Takeoff::Wye, [12.41, 0.38, 0.38]),
        (Takeoff::Conical, [12.23, 0.17, 0.06]),
        (Takeoff::RoundTap, [14.85, 1.58, 0.94]),
        (Takeoff::AngledEntry, [14.2, 0.73, 0.34]),
    ];
    for (takeoff, values) in tables {
        for (ratio, table) in [0.25, 1.0, 2.0].into_iter().zip(values) {
            assert_near(
                zeta(tee(Leg::Branch, Direction::Supply, takeoff, 90.0, 1.0, 0.4), 0.4 * ratio),
                table * ratio * ratio,
                0.1,
            );
        }
    }
    // Cs of SD5-9 and SR5-13 for As = Ac.
    for (takeoff, values) in [(Takeoff::RoundTee, [45.0, 1.44, 0.13]), (Takeoff::AngledEntry, [64.83, 4.66, 0.03])] {
        for (ratio, table) in [0.1, 0.3, 1.0].into_iter().zip(values) {
            assert_near(
                zeta(tee(Leg::Run, Direction::Supply, takeoff, 90.0, 1.0, 0.4), ratio),
                table * ratio * ratio,
                0.1,
            );
        }
    }
}

#[test]
fn tees_give_their_worked_values() {
    // 2 − 2·cos 67.5°.
    assert_near(zeta(tee(Leg::Branch, Direction::Supply, Takeoff::Sharp, 90.0, 1.0, 0.5), 0.5), 1.2346, 1e-4);
    // 0.72 − 0.3675 − 0.1375 + 0.255 − 0.015, and 1.17 − 0.58 + 0.1 + 0.2875 − 0.7 + 0.195.
    assert_near(zeta(tee(Leg::Branch, Direction::Exhaust, Takeoff::Sharp, 90.0, 1.0, 1.0), 0.5), 0.455, 1e-9);
    assert_near(zeta(tee(Leg::Run, Direction::Exhaust, Takeoff::Sharp, 90.0, 1.0, 1.0), 0.5), 0.4725, 1e-9);
}

#[test]
fn a_straight_run_past_an_idle_branch_loses_nothing() {
    for direction in [Direction::Supply, Direction::Exhaust] {
        assert_near(zeta(tee(Leg::Run, direction, Takeoff::Sharp, 60.0, 1.0, 0.3), 1.0), 0.0, 1e-12);
    }
}

#[test]
fn a_fast_joining_branch_drags_the_run_along() {
    // ASHRAE ED5-2 has Cs = -4.36 here, which is -1.94 on the common velocity.
    assert!(zeta(tee(Leg::Run, Direction::Exhaust, Takeoff::Sharp, 45.0, 0.3, 0.1), 0.2) < -1.0);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn losses_are_continuous_for_every_sign_of_the_flows(
        seed: u64, angle in 10.0..170.0, run in 0.2..2.0, branch in 0.05..3.0, takeoff in 0..6usize,
    ) {
        for leg in [Leg::Run, Leg::Branch] {
            let tee = tee(leg, Direction::BOTH[seed as usize % 2], Takeoff::VARIANTS[takeoff], angle, run, branch);
            let loss = |common: f64, own: f64| tee.form(common, own).at(common, own);
            let knee = tee.least_ordinary_share();
            // These are the flows at which one formula hands over to another.
            for (common, own) in [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (1.0, knee)] {
                for step in [1e-9, -1e-9] {
                    assert_near(loss(common + step, own - step), loss(common, own), 1e-5);
                    assert_near(loss(-common + step, -own - step), loss(-common, -own), 1e-5);
                }
            }
        }
    }
}

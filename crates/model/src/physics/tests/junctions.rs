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
    // 0.07 − 0.1575 − 0.0825 + 0.2375 + 0.2775 − 0.285 + 0.26 + 0.1225.
    assert_near(zeta(tee(Leg::Branch, Direction::Exhaust, Takeoff::Sharp, 90.0, 1.0, 1.0), 0.5), 0.4425, 1e-9);
    // 1.3 − 0.6025 + 0.2775 + 0.0925 + 0.0575 − 0.905 + 0.22.
    assert_near(zeta(tee(Leg::Run, Direction::Exhaust, Takeoff::Sharp, 90.0, 1.0, 1.0), 0.5), 0.44, 1e-9);
}

#[test]
fn joining_tees_meet_measurements_that_they_were_not_fitted_to() {
    // Wang and others 2015 at 45°, and Gardel and Rechsteiner 1970, figure 14.
    let measured = [
        (45.0, 1.0, 0.5, [0.132, 0.155]),
        (45.0, 1.0 / 1.56, 0.5, [0.42, 0.06]),
        (45.0, 1.0 / 2.44, 0.2, [-0.025, 0.209]),
        (90.0, 0.69, 0.29, [0.163, 0.407]),
        (90.0, 0.69, 0.795, [1.232, 0.62]),
    ];
    let mut errors = Vec::new();
    for (angle, area, share, [branch, run]) in measured {
        let law = |leg, share| zeta(tee(leg, Direction::Exhaust, Takeoff::Sharp, angle, 1.0, area), share);
        errors.extend([law(Leg::Branch, share) - branch, law(Leg::Run, 1.0 - share) - run].map(f64::abs));
    }
    errors.sort_by(f64::total_cmp);
    assert!(errors[errors.len() / 2] <= 0.15, "{errors:?}");
}

#[test]
fn a_bullhead_tee_meets_gardels_measurements() {
    // Figure 12, with three equal ducts: the loss of a leg that has this share of the air.
    let measured = [
        (Direction::Supply, 0.292, 0.795),
        (Direction::Supply, 0.5, 1.009),
        (Direction::Supply, 0.711, 1.005),
        (Direction::Exhaust, 0.283, 0.555),
        (Direction::Exhaust, 0.508, 0.602),
        (Direction::Exhaust, 0.7, 0.713),
    ];
    for (direction, share, loss) in measured {
        let bullhead = Tee { bullhead_weight: 1.0, ..tee(Leg::Branch, direction, Takeoff::Sharp, 90.0, 1.0, 1.0) };
        assert_near(zeta(bullhead, share), loss, 0.11);
    }
}

#[test]
fn a_bullhead_tee_is_the_same_whichever_duct_counts_as_common() {
    // A stem of 0.5 m² takes 0.3 and 0.7 m³/s from the two ends of a main of 1 m².
    let on_ring = tee(Leg::Branch, Direction::Supply, Takeoff::Sharp, 90.0, 1.0, 0.5);
    let from_stem = tee(Leg::Branch, Direction::Exhaust, Takeoff::Sharp, 90.0, 1.0, 1.0);
    let from_stem = Tee { common: Area(0.5), bullhead_weight: 1.0, ..from_stem };
    assert_near(on_ring.form(0.3, 1.0).at(0.3, 1.0), from_stem.form(1.0, 0.3).at(1.0, 0.3), 1e-12);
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
        for (leg, bullhead_weight) in [(Leg::Run, 0.0), (Leg::Branch, 0.0), (Leg::Branch, 0.6)] {
            let tee = tee(leg, Direction::BOTH[seed as usize % 2], Takeoff::VARIANTS[takeoff], angle, run, branch);
            let tee = Tee { bullhead_weight, ..tee };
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

//! Plates in a row: the wake, the bands, their remedies, and the walls of the trunk.

use airsplit_model::drawing::complete_drawing;
use airsplit_model::physics::wall::TrunkWall;

use super::*;
use crate::study::wake::{Bands, choose_plate_lengths};

/// A 500×300 trunk with five bare branches. `sides` are theirs in turn, and `in_runs` is the ζ of each run.
fn row(spacing: f64, sides: &[&str], in_runs: f64) -> System {
    let mut text =
        "id,from,leg,length_m,size_mm,roughness_mm,design_m3h,gate,side,zeta\nt1,,,2,500x300,0,,,,\n".to_owned();
    for (tee, gate) in (1..).zip([0.3, 0.35, 0.43, 0.56, 1.0]) {
        text += &format!("b{tee},t{tee},branch,1.5,300x200,0,250,{gate},{},\n", sides[(tee - 1) % sides.len()]);
        if tee < 5 {
            text += &format!("t{},t{tee},run,{spacing},500x300,0,,,,{in_runs}\n", tee + 1);
        }
    }
    schedule(&text)
}

fn one_wall(spacing: f64) -> System {
    row(spacing, &["right"], 0.0)
}

/// The losses of all junctions at the design flows, which friction does not touch.
fn junction_losses(system: &System) -> Vec<f64> {
    let sums = design(system).unwrap();
    system.network.ids().filter_map(|id| sums.section(id).junction).map(|loss| loss.0).collect()
}

fn largest_gap(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn widest_band(system: &System, solved: &Solved) -> f64 {
    let bands = Bands::of(&solved.circuit, &solved.solution);
    system.network.outlets().filter_map(|id| bands.of_outlet(solved, id)).map(|band| band.0).fold(0.0, f64::max)
}

fn band_when_balanced(mut system: System) -> f64 {
    let solved = balanced(&mut system).solved;
    widest_band(&system, &solved)
}

#[test]
fn a_wake_fades_with_distance_and_a_length_of_0_has_none() {
    let settled = junction_losses(&one_wall(0.0));
    let gaps =
        [1.0, 2.0, 4.0, 8.0, 16.0, 100.0].map(|spacing| largest_gap(&junction_losses(&one_wall(spacing)), &settled));
    assert!(gaps.is_sorted_by(|nearer, further| nearer > further) && gaps[0] > 0.3 && gaps[5] < 1e-9, "{gaps:?}");
}

#[test]
fn the_next_branch_starves_on_the_plates_wall_and_not_on_the_other() {
    // The simulations give b2 28% too little on one wall, and too much where the walls alternate.
    let deviation = |sides: &[&str]| {
        let system = row(2.0, sides, 0.0);
        solve(&system).unwrap().deviation(id(&system, "b2")).unwrap().0
    };
    assert!(deviation(&["right"]) < -0.15 && deviation(&["right", "left"]) > deviation(&["right"]) + 0.15);
    assert_eq!(deviation(&["right"]), deviation(&["left"]));
    assert_eq!(deviation(&["right"]), deviation(&[""]));
}

#[test]
fn the_papers_law_has_no_wake_and_no_bands() {
    let [near, far] = [1.0, 0.0].map(|spacing| {
        let mut system = one_wall(spacing);
        shared(&mut system).separator_law = airsplit_model::physics::separator::SeparatorLaw::Paper;
        system
    });
    assert_eq!(junction_losses(&near), junction_losses(&far));
    assert_eq!(band_when_balanced(near), 0.0);
}

#[test]
fn a_run_in_two_pieces_carries_the_same_wake_and_a_fitting_weakens_it() {
    let head = "id,from,leg,length_m,size_mm,design_m3h,gate\nt,,,2,500x300,,\na,t,branch,1,300x200,250,0.45\n";
    let tail = "b,u,branch,1,300x200,250,0.5\nc,u,run,1,500x300,250,\n";
    let into_b = |middle: &str| {
        let system = schedule(&format!("{head}{middle}{tail}"));
        design(&system).unwrap().section(id(&system, "b")).junction.unwrap().0
    };
    assert_close(into_b("m,t,run,0.5,500x300,,\nu,m,run,1.5,500x300,,\n"), into_b("u,t,run,2,500x300,,\n"), 1e-12);

    let settled = junction_losses(&one_wall(0.0));
    let [bare, screened] = [0.0, 8.0].map(|zeta| largest_gap(&junction_losses(&row(2.0, &["right"], zeta)), &settled));
    assert!(screened < 0.6 * bare);
}

#[test]
fn a_plate_on_the_top_is_a_plate_in_the_trunk_laid_on_its_side() {
    let on_side = one_wall(2.0);
    let mut on_top = row(2.0, &["top"], 0.0);
    for tee in 1..=5 {
        let trunk = id(&on_top, &format!("t{tee}"));
        on_top.network[trunk].shape = TrunkWall::Top.view_of(on_top.network[trunk].shape);
    }
    assert!(largest_gap(&junction_losses(&on_top), &junction_losses(&on_side)) < 1e-12);
}

#[test]
fn drawing_a_schedule_keeps_its_walls_and_moving_a_branch_over_changes_its_wall() {
    let mut system = row(2.0, &["left", "left", "right", "bottom"], 0.0);
    let undrawn = junction_losses(&system);
    complete_drawing(&mut system.network);
    assert_eq!(junction_losses(&system), undrawn);

    let mut drawn = one_wall(2.0);
    complete_drawing(&mut drawn.network);
    for branch in ["b2", "b4"] {
        drawn.set_wall(id(&drawn, branch), TrunkWall::Left);
    }
    assert_eq!(junction_losses(&drawn), junction_losses(&row(2.0, &["right", "left"], 0.0)));
}

#[test]
fn close_plates_balance_exactly_whatever_their_walls() {
    for spacing in [1.0, 2.0, 4.0] {
        for sides in [&["right"][..], &["right", "left"], &["left", "left", "right"]] {
            let mut system = row(spacing, sides, 0.0);
            balanced(&mut system);
            assert!(worst_error(&system) < 1e-6, "{spacing} {sides:?}");
        }
    }
}

#[test]
fn the_verdict_names_a_band_past_the_tolerance_and_only_such_a_band() {
    for (spacing, is_wide) in [(1.5, true), (15.0, false)] {
        let mut system = one_wall(spacing);
        let solved = balanced(&mut system).solved;
        assert_eq!(widest_band(&system, &solved) > system.shared.tolerance.0, is_wide);
        let verdict = verdict_text(&system, &solved);
        assert!(verdict.starts_with("Balanced:"));
        assert_eq!(verdict.contains("a band of ±") && verdict.contains("The band would be ±"), is_wide, "{verdict}");
        assert_eq!(compared(&system).sentence(&system, UnitSystem::Si).contains("a band of ±"), is_wide);
    }
}

#[test]
fn a_remedy_has_the_effect_that_is_named() {
    let mut system = one_wall(2.0);
    let solved = balanced(&mut system).solved;
    let notes = notes_text(&system, &solved);
    let promised = |remedy: &str| -> f64 {
        let (before, _) = notes.split_once(&format!("% with {remedy}")).unwrap_or_else(|| panic!("{remedy}: {notes}"));
        before.rsplit('±').next().unwrap().parse::<f64>().unwrap() / 100.0
    };
    assert_near(band_when_balanced(one_wall(4.0)), promised("4.00 m between the tees"), 0.005);
    assert_near(band_when_balanced(row(2.0, &["right", "left"], 0.0)), promised("b2, b4 on the other wall"), 0.002);

    let (before, _) = notes.split_once(" Pa more from the fan").unwrap();
    let pascals = before.rsplit(' ').next().unwrap();
    let loss = Pressure(pascals.parse().unwrap());
    for outlet in system.network.walk_outlets() {
        system.network[outlet].fittings.push(FittingKind::Rated(Rating::at_design(loss)).placed());
    }
    let with_diffusers = band_when_balanced(system);
    assert_near(with_diffusers, promised(pascals), 0.002);
    assert!(with_diffusers <= 0.1);
}

#[test]
fn an_outlet_that_a_regulator_holds_has_no_band() {
    let system = schedule(
        "id,from,leg,length_m,size_mm,design_m3h,constant_m3h,gate,fan_pa\nt,,,2,500x300,,,,150\n\
         a,t,branch,1,300x200,250,250,0.4\nu,t,run,1,500x300,,,,\nb,u,branch,1,300x200,250,,0.5\nc,u,run,1,500x300,250,,\n",
    );
    let solved = solve(&system).unwrap();
    let bands = Bands::of(&solved.circuit, &solved.solution);
    assert_eq!(["a", "b"].map(|name| bands.of_outlet(&solved, id(&system, name)).is_some()), [false, true]);
}

#[test]
fn chosen_lengths_narrow_the_bands_and_leave_a_locked_plate_alone() {
    let mut system = one_wall(2.0);
    let as_drawn = band_when_balanced(system.clone());
    choose_plate_lengths(&mut system, &Progress::default()).unwrap();
    assert!(band_when_balanced(system.clone()) < 0.95 * as_drawn);
    balanced(&mut system);
    assert!(worst_error(&system) < 1e-6);

    let mut system = one_wall(2.0);
    let b1 = id(&system, "b1");
    system.network[b1].inlet.separator.as_mut().unwrap().lock = Lock::Locked;
    choose_plate_lengths(&mut system, &Progress::default()).unwrap();
    assert_eq!(system.network[b1].inlet.plate_length, None);
}

#[test]
fn with_dampers_and_pressure_to_spare_the_plates_stand_at_their_shares() {
    let mut system = with_source(one_wall(2.0), Source::Pressure(Pressure(60.0)));
    system.fit_everywhere(ControlKind::Damper);
    balanced(&mut system);
    assert!(worst_error(&system) < 1e-6);
    for (branch, share) in [("b1", 0.2), ("b2", 0.25), ("b3", 1.0 / 3.0), ("b4", 0.5)] {
        assert!(system.network[id(&system, branch)].inlet.separator.unwrap().gate.0 <= share + 1e-6, "{branch}");
    }
}

#[test]
fn a_wide_band_always_has_a_remedy_and_chosen_lengths_never_spoil_a_balance() {
    let mut wide_bands = 0;
    for seed in 0..40 {
        let network = if seed % 2 == 0 {
            random_network(seed, 3..=8, TreeKind::ForSeparators).network
        } else {
            random_tree(seed, 3..=8, TreeKind::ForSeparators, Direction::Supply).network
        };
        let mut system = System::new(network, Shared { tolerance: Fraction(0.03), ..Shared::default() });
        system.fit_everywhere(ControlKind::Separator);
        let Ok(Balanced { solved, .. }) = balance(&mut system, SourcePolicy::KeepSource, &Progress::default()) else {
            continue;
        };
        let verdict = Verdict::of(&system, &solved);
        if verdict.wide_band.is_some() {
            wide_bands += 1;
            assert!(verdict_text(&system, &solved).contains("The band would be ±"), "{seed}");
        }

        choose_plate_lengths(&mut system, &Progress::default()).unwrap();
        balanced(&mut system);
        assert!(!verdict.is_balanced() || Verdict::of(&system, &solve(&system).unwrap()).is_balanced(), "{seed}");
    }
    assert!(wide_bands >= 10, "{wide_bands}");
}

#[test]
fn a_wake_that_is_left_out_for_want_of_a_length_is_named() {
    for (spacing, is_named) in [(0.0, true), (2.0, false)] {
        let system = one_wall(spacing);
        assert_eq!(
            notes_text(&system, &solve(&system).unwrap()).contains("before the tee of b2, b3, b4, b5"),
            is_named
        );
    }
}

#[test]
fn a_submain_on_the_top_starts_half_the_trunks_height_from_its_centre() {
    for (side, room) in [("top", 0.6), ("left", 0.2)] {
        let system = schedule(&format!(
            "id,from,leg,length_m,size_mm,design_m3h,side\nt,,,2,1000x200,,\nm,t,branch,0.6,400x200,,{side}\n\
             a,m,branch,1,200x100,100,\nb,m,run,1,400x200,100,\n"
        ));
        assert_near(spacing::plate_clearance(&system.network, id(&system, "a")).unwrap().0, room, 1e-12);
    }
}

#[test]
fn a_row_too_close_for_plates_alone_says_so_and_reverses_no_outlet() {
    let mut text = "id,from,leg,length_m,size_mm,design_m3h,gate\nt0,,,3,400x300,,\n".to_owned();
    for tee in 0..12 {
        if tee > 0 {
            text += &format!("t{tee},t{},run,0.6,400x300,,\n", tee - 1);
        }
        text += &format!("b{tee},t{tee},branch,1.5,200x300,400,0.4\n");
    }
    let mut system = schedule(&text);
    assert!(balancing_advice(&mut system).contains("The plates leave strong wakes at"));
    let solved = solve(&system).unwrap();
    assert!(system.network.walk_outlets().into_iter().all(|outlet| solved.flow(outlet).0 > 0.0));

    system.fit_everywhere(ControlKind::Damper);
    balanced(&mut system);
    assert!(worst_error(&system) < 0.01);
}

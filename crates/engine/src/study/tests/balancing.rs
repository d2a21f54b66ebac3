//! Balancing trees with dampers and separators, and the setting sheet.

use airsplit_model::physics::separator::{Gate, SeparatorLaw};
use proptest::prelude::*;
use strum::{IntoEnumIterator, VariantArray};

use super::*;

fn squared_errors(system: &System) -> f64 {
    let solved = solve(system).unwrap();
    system.network.outlets().map(|id| solved.deviation(id).unwrap().0.powi(2)).sum()
}

/// A random tree with some of the separators and dampers that would fit. A few of the dampers are locked.
fn partly_controlled(seed: u64) -> System {
    let mut system = random_tree(seed, 3..=12, TreeKind::ForSeparators, Direction::Supply);
    shared(&mut system).separator_law = SeparatorLaw::VARIANTS[seed as usize % 2];
    let mut random = fastrand::Rng::with_seed(seed);
    for kind in ControlKind::iter() {
        let chosen: Vec<SectionId> = system.network.ids().filter(|_| random.u8(..3) == 0).collect();
        system.fit_controls(kind, &chosen);
    }
    for control in system.controls() {
        if control.kind == ControlKind::Damper && random.u8(..5) == 0 {
            system.network[control.section].damper =
                Some(Damper { angle: Angle(25.0), lock: Lock::Locked, ..Damper::USUAL });
        }
    }
    if seed.is_multiple_of(3) {
        system.set_source(Source::Pressure(solve(&system).unwrap().source_pressure() * between(&mut random, 0.7, 2.0)));
    }
    system
}

/// The least worst error that small random moves of the free controls reach, starting from a balance.
fn worst_error_by_random_search(system: &System, seed: u64) -> f64 {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut free = system.controls();
    free.retain(|control| matches!(system.network[control.section].control(control.kind), Some((_, Lock::Free))));

    let mut best = system.clone();
    balanced(&mut best);
    let mut least_error = worst_error(&best);
    for &control in free.iter().cycle().take(150) {
        let mut moved = best.clone();
        let travel = moved.setting(control).unwrap().travel() + between(&mut random, -0.03, 0.03);
        moved.network[control.section].set(control.kind.setting(travel.clamp(0.002, 0.97)));
        let error = worst_error(&moved);
        if error < least_error {
            least_error = error;
            best = moved;
        }
    }
    least_error
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn dampers_give_the_design_flows_with_one_left_open(seed: u64) {
        let kind = if seed % 4 < 2 { TreeKind::Harsh } else { TreeKind::Ordinary };
        let mut system = random_tree(seed, 2..=25, kind, either_direction(seed));
        system.fit_everywhere(ControlKind::Damper);
        balanced(&mut system);
        assert!(worst_error(&system) < 0.001);
        let open = Some(Setting::Blade(Angle(0.0)));
        assert!(system.controls().into_iter().any(|control| system.setting(control) == open));
    }

    #[test]
    fn separators_give_the_design_flows(seed: u64) {
        let mut system = random_tree(seed, 2..=25, TreeKind::ForSeparators, Direction::Supply);
        shared(&mut system).separator_law = SeparatorLaw::VARIANTS[seed as usize % 2];
        system.fit_everywhere(ControlKind::Separator);
        balanced(&mut system);
        assert!(worst_error(&system) < 0.001);
    }

    #[test]
    fn with_partial_controls_no_small_move_lowers_the_error_unless_the_worst_outlet_pays(seed: u64) {
        let mut system = partly_controlled(seed);
        let before = system.clone();
        balanced(&mut system);
        let squares = squared_errors(&system);
        let worst = worst_error(&system);
        assert!(worst <= worst_error(&before) + 1.1e-4);

        for control in system.controls() {
            let (setting, lock) = system.network[control.section].control(control.kind).unwrap();
            if lock == Lock::Locked {
                assert_eq!(before.setting(control), Some(setting));
            } else if setting != Setting::Gate(Gate::FULL) {
                for step in [-0.01, 0.01] {
                    let mut moved = system.clone();
                    moved.network[control.section].set(control.kind.setting(setting.travel() + step));
                    let lowers_squares = squared_errors(&moved) < squares * 0.995 - 1e-8;
                    assert!(!lowers_squares || worst_error(&moved) > worst, "{control:?} is better moved by {step}");
                }
            }
        }
    }

    #[test]
    fn if_any_settings_pass_balancing_passes(seed: u64) {
        // The tolerance is just what a random search reaches, which least squares alone mostly miss.
        let mut system = partly_controlled(seed);
        let reached = worst_error_by_random_search(&system, seed);
        shared(&mut system).tolerance = Fraction((reached + 0.0005).min(1.0));
        balanced(&mut system);
        assert!(worst_error(&system) <= system.shared.tolerance.0, "{} against {reached}", worst_error(&system));
    }
}

#[test]
fn the_papers_gates_are_found_again() {
    // A consistency check only: the branch coefficients were inferred from these gates.
    let mut system = Example::PaperTees.system();
    system.fit_everywhere(ControlKind::Separator);
    balanced(&mut system);
    for (control, gate) in system.controls().into_iter().zip([0.315, 0.4, 0.525, 0.725, 1.0]) {
        assert_near(system.setting(control).unwrap().travel(), gate, 1e-4);
    }
}

#[test]
fn needless_dampers_stay_open() {
    let mut system = Example::FiveBranches.system();
    let alone = balanced(&mut system.clone()).solved.source_pressure();
    let all: Vec<SectionId> = system.network.ids().collect();
    system.fit_controls(ControlKind::Damper, &all);
    // Only the open blades' own ζ of 0.08 is added, at most once for each duct of the longest path.
    let solved = balanced(&mut system).solved;
    let blades = system.network.toward_source(id(&system, "b5")).map(|id| 0.08 * 0.6 * solved.velocity(id).0.powi(2));
    assert!((0.0..=blades.sum()).contains(&(solved.source_pressure() - alone).0));
    assert!(all.iter().all(|&id| system.network[id].damper.unwrap().angle.0 < 0.01));
}

#[test]
fn an_unreachable_outlet_is_named_with_its_remedy() {
    let mut system = schedule(
        "id,from,leg,diameter_mm,zeta,design_m3h,damper_deg\nmain,,,250,,,\n\
         office 2,main,branch,200,,200,\nhall,main,run,125,4,200,0\n",
    );
    assert!(balancing_advice(&mut system).contains("add a damper to office 2"));
    system.remove_controls();
    assert!(balancing_advice(&mut system).contains("nothing to set"));
}

#[test]
fn an_outlet_that_wants_no_air_is_shut_and_a_shut_one_is_opened() {
    let mut system = schedule(
        "id,from,leg,diameter_mm,design_m3h,damper_deg\nmain,,,250,,\n\
         idle,main,branch,200,0,0\nhall,main,run,200,200,90\n",
    );
    let solved = balanced(&mut system).solved;
    assert_eq!(solved.flow(id(&system, "idle")), Flow(0.0));
    assert_close(m3h(solved.flow(id(&system, "hall"))), 200.0, 1e-9);
}

#[test]
fn a_strong_fan_is_throttled_or_slowed() {
    let mut throttled = Example::Fan.system();
    let margin = balanced(&mut throttled).margins[0];
    assert!(margin.surplus().unwrap().0 > 100.0 && margin.sentence(&throttled, UnitSystem::Si).contains("surplus"));
    let mut slowed = Example::Fan.system();
    let solved = balanced_with_adjusted_source(&mut slowed).solved;
    assert_close(solved.source_pressure().0, margin.needed.0, 1e-6);
    assert!(worst_error(&throttled) < 0.001 && worst_error(&slowed) < 0.001);
}

#[test]
fn a_shortfall_and_a_tight_damper_are_reported() {
    let mut system = Example::Exhaust.system();
    system.set_source(Source::Pressure(Pressure(20.0)));
    assert!(balancing_advice(&mut system).contains("shortfall"));
    system.set_source(Source::Pressure(Pressure(2000.0)));
    let solved = balanced(&mut system).solved;
    assert!(notes_text(&system, &solved).contains("past 60°"));
}

#[test]
fn the_sheet_rounds_to_what_a_hand_can_set() {
    let system = Example::PaperSeparators.system();
    let sheet = sheet::SettingSheet::of(&system).unwrap();
    let reaches: Vec<f64> =
        sheet.controls.iter().map(|&control| (sheet.setting(control).unwrap().travel() * 500.0).round()).collect();
    assert_eq!(reaches.len(), 5);
    for (reach, exact) in reaches.into_iter().zip([157.5, 200.0, 262.5, 362.5, 500.0]) {
        assert!(reach % 5.0 == 0.0 && (reach - exact).abs() <= 2.5, "{reach} mm for {exact} mm");
    }
    assert!((0.001..0.03).contains(&sheet.verdict(&system).worst_error.0.abs()));
}

#[test]
fn the_guides_mark_gives_the_design_flow() {
    let mut system = Example::FiveBranches.system();
    let control = system.controls()[1];
    let mark = guide_mark(&system, control);
    system.network[control.section].set(mark);
    assert_close(m3h(solve(&system).unwrap().flow(control.section)), 250.0, 1e-4);
}

#[test]
fn the_sheet_leaves_a_locked_control_and_a_touchy_plate_is_reported() {
    let mut system = schedule(
        "id,from,leg,length_m,size_mm,design_m3h,gate,damper_deg,locked\nT,,,5,200x200,,,,\n\
         A,T,branch,1,200,30,0.5,,\nB,T,run,40,160,500,,22.5,damper\n",
    );
    let solved = balanced(&mut system).solved;
    assert!(notes_text(&system, &solved).contains("nearly at its stop at A"));
    let sheet = sheet::SettingSheet::of(&system).unwrap();
    assert_eq!(sheet.setting(sheet.controls[1]), Some(Setting::Blade(Angle(22.5))));
    assert!(!sheet.verdict(&system).is_balanced());
}

#[test]
fn leaks_behind_regulators_are_not_chased_with_pressure() {
    let features = Features { leakage: true, zone_regulators: true, intake: true, rings: true, ..Features::default() };
    for seed in 0..12 {
        let mut system = schedule(&RandomBuilding::schedule(40, seed, features));
        system.fit_everywhere(ControlKind::Damper);
        let by_sums = design(&system).unwrap().source_pressure().0;
        assert_close(balanced(&mut system).solved.source_pressure().0, by_sums, 0.03);
    }
}

#[test]
fn a_balance_or_a_comparison_that_is_cancelled_says_so() {
    let progress = Progress::default();
    progress.cancel();
    // With one damper for three outlets, the balance needs a search.
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,design_m3h,damper_deg\nmain,,,5,315,,\n\
         a,main,branch,2,160,200,0\nb,main,branch,9,160,200,\nc,main,run,20,160,200,\n",
    );
    assert!(matches!(Comparison::of(&system, &progress), Err(Failure::Cancelled)));
    assert!(matches!(balance(&mut system, SourcePolicy::KeepSource, &progress), Err(Failure::Cancelled)));
}

//! Flow separators: their two laws, and plates that are too short or too long.

use airsplit_model::physics::separator::SeparatorLaw;

use super::*;

fn with_plates(text: &str) -> System {
    let mut system = System::new(schedule(text).network, Shared::default());
    system.fit_everywhere(ControlKind::Separator);
    system
}

fn gates(system: &System) -> Vec<f64> {
    system.controls().into_iter().map(|control| system.setting(control).unwrap().travel()).collect()
}

const WIDE: &str = include_str!("../../../../../tests/cases/wide-branches.csv");

#[test]
fn the_plate_law_balances_as_a_separate_implementation_does() {
    let cases = [
        (include_str!("../../../../../tests/cases/paper-separators.csv"), [0.3844, 0.4404, 0.5123, 0.5935, 1.0], 12.44),
        (WIDE, [0.3073, 0.3608, 0.4419, 0.582, 1.0], 5.328),
    ];
    for (text, expected, pressure) in cases {
        let mut system = with_plates(text);
        assert_near(balanced(&mut system).solved.source_pressure().0, pressure, 0.005);
        for (found, gate) in gates(&system).into_iter().zip(expected) {
            assert_near(found, gate, 0.0005);
        }
    }
    let system = System::new(Example::PaperSeparators.system().network, Shared::default());
    let solved = solve(&system).unwrap();
    for (id, flow) in system.network.outlets().zip([198.6, 233.7, 274.9, 318.0, 224.7]) {
        assert_near(m3h(solved.flow(id)), flow, 0.5);
    }
    assert!(notes_text(&system, &solved).contains("simulated, not measured"));
}

#[test]
fn a_short_plate_stays_within_its_reach_and_is_named() {
    let mut system = with_plates(
        "id,from,leg,length_m,size_mm,design_m3h,plate_mm\nt,,,4,500x300,,\n\
         far,t,branch,30,200x150,600,100\nend,t,run,2,500x300,200,\n",
    );
    let findings = balancing_advice(&mut system);
    assert!(findings.contains("the plate at far is near the end of its reach"), "{findings}");
    assert!(gates(&system)[0] <= 0.2 && system.problems(UnitSystem::Si).is_empty());
    let far = id(&system, "far");
    system.network[far].set(ControlKind::Separator.setting(0.5));
    assert!(system.problems(UnitSystem::Si)[0].cause.to_string().contains("only 100 mm long"));
}

#[test]
fn a_plate_that_would_reach_the_tee_before_it_is_warned_of() {
    // At b/B 0.6 it reaches 400 mm back from its hinge, and the openings' edges lie as far apart as the tees.
    for (spacing, is_warned) in [("0.39", true), ("0.41", false)] {
        let system = schedule(&format!(
            "id,from,leg,length_m,size_mm,design_m3h,gate\nt1,,,3,500x300,,\nb1,t1,branch,1,200x100,250,0.3\n\
             t2,t1,run,{spacing},500x300,,\nb2,t2,branch,1,200x100,250,0.6\nt3,t2,run,3,500x300,250,\n"
        ));
        let notes = notes_text(&system, &solve(&system).unwrap());
        assert_eq!(notes.contains("The plate at b2 would reach the tee before it"), is_warned);
    }
}

#[test]
fn the_comparison_gives_both_laws_whichever_the_project_has() {
    for system in [schedule(WIDE), with_plates(WIDE)] {
        let comparison = compared(&system);
        for (law, pressure) in [(SeparatorLaw::Paper, 8.85), (SeparatorLaw::Plate, 5.328)] {
            let under = comparison.under_law(law).unwrap();
            assert_near(under.source_pressure.0, pressure, 0.005);
            assert_eq!(under.deviation_as_set.unwrap().0 < 1e-6, law == system.shared.separator_law);
        }
        assert_eq!(comparison.get(Variant::Separators).unwrap().source_pressure, comparison.laws[0].source_pressure);
    }
}

#[test]
fn the_first_example_needs_its_separators_and_two_drags_put_it_right() {
    let mut system = Example::FiveBranches.system();
    let comparison = compared(&system);
    assert!(comparison.get(Variant::Tees).unwrap().worst_deviation().0 > 0.3 && worst_error(&system) > 0.2);
    for control in [0, 3].map(|index| system.controls()[index]) {
        let mark = guide_mark(&system, control);
        system.network[control.section].set(mark);
    }
    assert!(worst_error(&system) < 0.05);
}

#[test]
fn a_balance_says_where_a_plate_is_too_short() {
    let mut system = Example::FiveBranches.system();
    let b3 = id(&system, "b3");
    system.network[b3].inlet.plate_length = Some(Size(0.1));
    system.limit_gates();
    assert!(balancing_advice(&mut system).contains("The plate at b3 can reach no further"));
}

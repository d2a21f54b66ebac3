//! Small networks with rings and several fans, whose results are known by hand or from a handbook.

use airsplit_model::network::{AirSpec, LossBasis, System};
use airsplit_model::note::Severity;
use airsplit_model::units::Density;

use crate::study;
use crate::testing::*;

/// Ducts of no length, in which ζ = 1 loses 1 Pa at 1 m³/s. A row has an id, two nodes, ζ, and a fan's pressure or
/// curve.
fn resistances(rows: &str) -> System {
    let rows: String = rows.lines().map(|row| format!("{row},1000,1000\n")).collect();
    let mut system = schedule(&format!("id,from_node,to_node,zeta,fan_pa,fan_curve,width_mm,height_mm\n{rows}"));
    shared(&mut system).losses = LossBasis::Given;
    shared(&mut system).air = AirSpec::Density(Density(2.0));
    system
}

#[track_caller]
fn assert_flows(system: &System, expected: &[(&str, f64)]) {
    let solved = study::solve(system).unwrap();
    assert_laws_hold(system, &solved);
    for &(name, flow) in expected {
        assert_near(solved.flow(id(system, name)).0.abs(), flow, 1e-6);
    }
}

#[test]
fn a_ring_shares_its_air_by_the_roots_of_its_resistances() {
    // Resistances of 9 and 36 side by side act as one of 4. With the outlet that makes 5, so 45 Pa drive 3 m³/s.
    let system = resistances("fan,,1,0,45,\na,1,2,9,,\nb,2,1,36,,\nout,2,,1,,");
    assert_flows(&system, &[("a", 2.0), ("b", 1.0), ("out", 3.0)]);
}

#[test]
fn a_balanced_bridge_carries_nothing() {
    let system = resistances("fan,,1,0,45,\na,1,2,3,,\nb,1,3,12,,\nbridge,2,3,5,,\nc,2,4,6,,\nd,3,4,24,,\nout,4,,1,,");
    let solved = study::solve(&system).unwrap();
    assert_near(solved.flow(id(&system, "bridge")).0, 0.0, 1e-4);
    assert_close(solved.flow(id(&system, "c")).0, 2.0, 1e-4);
}

#[test]
fn fans_in_series_add_their_pressures_and_in_parallel_their_flows() {
    assert_flows(&resistances("in,,1,2,,\nfirst,1,2,0,30,\nsecond,2,3,0,15,\nout,3,,3,,"), &[("out", 3.0)]);
    // At 1 and at 2 m³/s, each fan has 9 Pa left beyond its own duct.
    assert_flows(&resistances("first,,1,36,45,\nsecond,,1,9,45,\nout,1,,1,,"), &[("first", 1.0), ("second", 2.0)]);
}

#[test]
fn fans_and_a_bypass_may_share_both_their_nodes() {
    assert_flows(
        &resistances("in,,1,0.5,,\nfirst,1,2,36,45,\nsecond,1,2,9,45,\nout,2,,0.5,,"),
        &[("first", 1.0), ("second", 2.0)],
    );
    assert_flows(
        &resistances("in,,1,4,,\nfan,1,2,0,36,\nbypass,1,2,4,,\nout,2,,5,,"),
        &[("out", 2.0), ("bypass", 3.0), ("fan", 5.0)],
    );
}

#[test]
fn like_fans_in_parallel_share_alike_wherever_they_sit_in_their_ducts() {
    for [a, b, c] in [["90", "", ""], ["", "90", ""], ["", "", "90"]] {
        let [first, second] =
            [1, 2].map(|n| format!("u{n},1,a{n},1,315,{a}\nf{n},a{n},b{n},2,315,{b}\nd{n},b{n},2,1,315,{c}\n"));
        let header = "id,from_node,to_node,length_m,diameter_mm,fan_pa";
        let system = schedule(&format!("{header}\nin,,1,3,400,\n{first}{second}out,2,,9,400,\n"));
        let solved = study::solve(&system).unwrap();
        assert_close(solved.flow(id(&system, "f1")).0, solved.flow(id(&system, "f2")).0, 1e-6);
    }
}

fn warnings(rows: &str) -> String {
    let system = resistances(rows);
    let notes = notes_of(&system, &study::solve(&system).unwrap());
    texts(notes.into_iter().filter(|note| note.severity == Severity::Warning))
}

#[test]
fn a_fan_that_is_driven_backward_or_runs_on_its_rising_part_gets_a_warning() {
    let backward = warnings("strong,,1,1,400,\nweak,,1,1,,0:30 3600:20 7200:0\nout,1,,20,,");
    assert!(backward.contains("The fan in weak is driven backward"), "{backward}");
    let overrun = warnings("strong,,1,1,400,\nweak,1,2,1,,0:30 3600:20 7200:0\nout,2,,20,,");
    assert!(overrun.contains("The fan in weak is driven past the end of its curve"), "{overrun}");
    let rising = warnings("first,,1,0,10,\nhumped,1,2,0,,0:60 7200:100 14400:80 21600:0\nout,2,,300,,");
    assert!(rising.contains("The fan in humped runs in its stall region"), "{rising}");
}

#[test]
fn a_ring_fed_in_the_middle_is_symmetric_whichever_way_its_tees_are_passed() {
    let system = schedule(
        "id,from_node,to_node,length_m,diameter_mm,design_m3h\nmain,,0,5,315,\n\
         r1,0,1,4,250,\nr2,1,2,4,250,\nr3,2,3,4,250,\nr4,3,4,4,250,\nr5,4,5,4,250,\nr6,5,0,4,250,\n\
         b1,1,,1,125,150\nb2,2,,1,125,150\nb3,3,,1,125,150\nb4,4,,1,125,150\nb5,5,,1,125,150\n",
    );
    for solved in [study::solve(&system).unwrap(), study::design(&system).unwrap()] {
        for (left, right) in [("b1", "b5"), ("b2", "b4"), ("r1", "r6"), ("r3", "r4")] {
            assert_close(solved.flow(id(&system, left)).0, solved.flow(id(&system, right)).0, 1e-6);
        }
    }
}

/// The metalworking exhaust in ASHRAE's Fundamentals, chapter "Duct Design", as NIST's FDS verification suite gives it.
#[test]
fn ashraes_seven_section_exhaust_loses_what_the_handbook_says() {
    // The section, its nodes, its diameter in mm, its ζ with friction in it, and the handbook's loss in Pa.
    let sections = [
        ("1", ",5", 203.2, 1.7, 739.0),
        ("2", ",4", 127.0, 1.46, 458.0),
        ("3", ",4", 127.0, 1.46, 458.0),
        ("4", "4,5", 177.8, 0.87, 281.0),
        ("5", "5,c", 279.4, 0.37, 124.0),
        ("collector", "c,6", 279.4, 2.2267, 746.0),
        ("6", "6,f", 330.2, 0.19, 32.0),
        ("7", "7,", 355.6, 2.53, 318.0),
    ];
    let mut curve = String::new();
    for step in 0..=20 {
        let share = f64::from(step) / 20.0;
        curve += &format!("{}:{} ", 8673.84 * share, 3000.0 * (1.0 - share * share));
    }
    let rows =
        sections.map(|(name, nodes, diameter, zeta, _)| format!("{name},{nodes},{diameter},{zeta},,,\n")).concat();
    let system = schedule(&format!(
        "id,from_node,to_node,diameter_mm,zeta,fan_curve,junction_losses,site_temperature_c\n\
         {rows}fan,f,7,330.2,0,{curve},given,19.33\n"
    ));
    let solved = study::solve(&system).unwrap();
    for (name, .., loss) in sections {
        assert_close(solved.section(id(&system, name)).loss().0, loss, 0.025);
    }
}

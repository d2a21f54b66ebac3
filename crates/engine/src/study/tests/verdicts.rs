//! What the results promise must be so.

use airsplit_model::progress::Progress;
use strum::IntoEnumIterator;

use super::*;
use crate::study::compare::{Comparison, Variant};

const ONE_DUCT: &str = "id,length_m,diameter_mm,zeta,outlet_zeta,design_m3h\nduct,0,250,10,0,1500\n";
const PLAIN_DUCT: &str = "id,length_m,diameter_mm,design_m3h\nduct,30,315,2000\n";
const FAN: &str = "0 700\n1000 620\n1500 480\n2000 260\n2400 0";
const WEAK_FAN: &str = "0 300\n600 260\n1000 180\n1400 0";

fn driven(text: &str, curve: &str) -> System {
    with_source(schedule(text), fan(curve))
}

fn change_fan(system: &mut System, change: impl FnOnce(&mut airsplit_model::physics::fan::Fan)) {
    let Source::Fan(mut fan) = system.source() else { panic!("it has no curve") };
    change(&mut fan);
    system.set_source(Source::Fan(fan));
}

fn sentence(system: &System, solved: &crate::solver::Solved) -> String {
    Verdict::of(system, solved).sentence(system, solved, Units::Si)
}

fn adjusted(system: &mut System) -> (Balanced, f64) {
    let balanced = balance(system, Mismatch::AdjustSource, &Progress::default()).unwrap();
    let speed = balanced.solved.circuit.installed(0).unwrap().fan.speed.0;
    (balanced, speed)
}

#[test]
fn thin_air_changes_neither_a_fans_flow_nor_its_right_speed() {
    let mut system = driven(ONE_DUCT, FAN);
    shared(&mut system).air = AirSpec::Density(Density(0.9));
    assert_near(m3h(solve(&system).unwrap().total_flow()), 1550.0, 0.5);
    assert_near(adjusted(&mut system).1, 0.968, 0.0005);
}

#[test]
fn an_exhaust_fan_pays_for_the_air_that_leaves_it() {
    let mut system = driven(PLAIN_DUCT, "0 400\n3000 0");
    system.set_kind(Direction::Exhaust);
    // By hand, with Colebrook and ζ 0.94 at the inlet.
    assert_near(m3h(solve(&system).unwrap().total_flow()), 2086.0, 0.5);
    assert!(sentence(&system, &design(&system).unwrap()).contains("81.84 Pa static, or 112.3 Pa total"));
}

#[test]
fn a_fan_is_never_run_past_its_top_speed_and_the_duty_stands_apart_from_what_it_gives() {
    let mut system = driven(ONE_DUCT, WEAK_FAN);
    let (balanced, speed) = adjusted(&mut system);
    assert!(speed == 1.0 && texts(balanced.notes(&system, Units::Si)).contains("too small"));
    // ζ 10 at 8.488 m/s.
    let said = sentence(&system, &balanced.solved);
    assert!(
        said.starts_with("Not balanced")
            && said.contains("must deliver 1500 m³/h at 432.3 Pa")
            && said.contains("This fan gives 98")
    );
    change_fan(&mut system, |fan| fan.top_speed = Fraction(1.6));
    assert_near(adjusted(&mut system).1, 1.527, 0.0005);
    assert!(sentence(&system, &solve(&system).unwrap()).starts_with("Balanced"));
    change_fan(&mut system, |fan| fan.top_speed = Fraction(1.0));
    assert!(
        sentence(&system, &solve(&system).unwrap())
            .starts_with("Not balanced: the fan runs at 152.7%, past its top speed")
    );
}

#[test]
fn a_short_curve_is_followed_as_far_as_it_goes() {
    let mut system = driven(PLAIN_DUCT, "500 390\n1500 300\n2200 190");
    system.fit_everywhere(ControlKind::Damper);
    let (balanced, speed) = adjusted(&mut system);
    assert_close(speed, 2000.0 / 2200.0, 1e-9);
    assert!(texts(balanced.notes(&system, Units::Si)).contains("too short") && worst_error(&system) < 1e-6);
}

#[test]
fn a_curves_power_follows_the_fan_laws() {
    let mut system = driven(ONE_DUCT, "m3/h Pa W\n0 700 300\n2400 0 300");
    shared(&mut system).air = AirSpec::Density(Density(0.9));
    change_fan(&mut system, |fan| fan.speed = Fraction(0.8));
    // 300 W · 0.8³ · 0.9/1.2.
    assert!(duty::running_cost(&system, &solve(&system).unwrap(), Units::Si).contains("draws 115.2 W"));
}

#[test]
fn the_worst_outlet_passes_where_least_squares_would_fail_it() {
    for start in ["19", "0", "45"] {
        let mut system = schedule(&format!(
            "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg\nmain,,,5,315,,,\na,main,branch,4,160,20,150,{start}\n\
             b,main,branch,14,160,20,150,\nc,main,branch,10,160,20,250,\nd,main,branch,14,160,20,200,0\n"
        ));
        balanced(&mut system);
        assert!(worst_error(&system) <= 0.1, "{start}");
    }
}

#[test]
fn variants_are_compared_at_the_design_flow_whatever_drives_them() {
    let by_design = Example::FiveBranches.system();
    let by_pressure = with_source(by_design.clone(), Source::Pressure(Pressure(3.0)));
    let [by_design, by_pressure] =
        [by_design, by_pressure].map(|it| Comparison::of(&it, &Progress::default()).unwrap());
    for variant in Variant::iter() {
        let (held, driven) = (by_design.get(variant).unwrap(), by_pressure.get(variant).unwrap());
        assert_eq!(held.source_pressure, driven.source_pressure);
        // Losses go nearly with the square of the flow.
        let flow = driven.driven.clone().unwrap().unwrap().flow;
        assert_close(m3h(flow), 1250.0 * (3.0 / held.source_pressure.0).sqrt(), 0.01);
    }
}

#[test]
fn the_sheet_chooses_its_roundings_together_and_drops_stale_readings() {
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,loss_pa,design_m3h,damper_deg,measured_m3h\nmain,,,5,315,,,,\n\
         store,main,branch,2,160,10,150,52.8312082,151\ntrunk,main,run,10,315,,,,\n\
         office,trunk,branch,2,200,20,300,47.2857705,\nhall,trunk,run,20,250,100,800,0,\n",
    );
    shared(&mut system).damper_step = Angle(5.0);
    let sheet = sheet::Sheet::of(&system).unwrap();
    let blades: Vec<_> = sheet.controls.iter().map(|&it| sheet.setting(it).unwrap()).collect();
    assert_eq!(blades, [55.0, 50.0, 0.0].map(|angle| Setting::Blade(Angle(angle))));
    assert_near(sheet.verdict(&system).worst_error.0, -0.079, 0.0005);
    sheet.apply(&mut system);
    assert!(!system.has_readings());
}

#[test]
fn the_critical_path_ends_at_an_outlet_that_gets_air() {
    let system = schedule(
        "id,from,leg,length_m,diameter_mm,loss_pa,outlet_zeta,design_m3h\nmain,,,5,250,,,\n\
         spare,main,branch,0.3,160,,,0\nhall,main,run,3,250,15,0,1400\n",
    );
    assert!(sentence(&system, &design(&system).unwrap()).contains("ends at hall and loses 37.90 Pa"));
}

#[test]
fn a_path_with_no_resistance_is_named_and_no_other_is_blamed() {
    let mut system = schedule(
        "id,from,leg,length_m,diameter_mm,design_m3h,outlet_zeta,junction_zeta\nm,,,0,250,,,\n\
         a,m,branch,2,160,200,,\nb,m,run,0,250,400,0,0\n",
    );
    let notes = texts(notes::of(&system, &solve(&system).unwrap(), Units::Si));
    assert!(notes.starts_with("The path to b has no resistance at all") && !notes.contains("smaller"));
    system.set_source(Source::Pressure(Pressure(10.0)));
    assert!(solve(&system).unwrap_err().message(&system, Units::Si).contains("\"b\" has no resistance"));
}

#[test]
fn a_run_that_grows_at_a_tee_is_said_to_include_a_taper() {
    let system = schedule(
        "id,from,leg,diameter_mm,loss_pa,design_m3h\nsmall,,,200,,\nspare,small,branch,100,10,0\nlarge,small,run,400,,1500\n",
    );
    let solved = solve(&system).unwrap();
    assert_near(solved.source_pressure().0, 30.7, 0.05);
    assert!(texts(notes::of(&system, &solved, Units::Si)).contains("taper: large"));
}

#[test]
fn adjusting_the_source_never_turns_a_pass_into_a_failure() {
    for pressure in [60.0, 20.0] {
        let mut system = schedule(
            "id,from,leg,length_m,size_mm,design_m3h\nt,,,2,500x300,\nb,t,branch,1,160,300\ne,t,run,3,500x300,4455\n",
        );
        assert!(worst_error(&system) > 0.1);
        system.set_source(Source::Pressure(Pressure(pressure)));
        balance(&mut system, Mismatch::AdjustSource, &Progress::default()).unwrap();
        assert!(worst_error(&system) < 0.1);
    }
}

#[test]
fn a_comparison_names_what_speaks_against_it() {
    let system = schedule(include_str!("../../../../../tests/cases/site-blocked.csv"));
    let comparison = Comparison::of(&system, &Progress::default()).unwrap();
    assert!(comparison.sentence(&system, Units::Si).ends_with("But b was measured at 57.0 of 250 m³/h."));
}

#[test]
fn a_few_controls_are_rounded_further_where_only_that_passes() {
    let mut system = schedule(
        "id,from,leg,length_m,size_mm,design_m3h,loss_pa,damper_deg,air_direction\nt0,,,0,400x300,,,,exhaust\n\
         b0,t0,branch,0,125,500,20,0,\nt1,t0,run,5,400x300,,,,\nb1,t1,branch,3,200,100,50,62.8,\ne,t1,run,3,400x300,300,30,72.59,\n",
    );
    shared(&mut system).damper_step = Angle(5.0);
    crate::study::sheet::Sheet::of(&system).unwrap().apply(&mut system);
    assert!(worst_error(&system) < 0.1);
}

//! Fans with curves: their operating points, speeds and power.

use airsplit_model::physics::fan::Fan;

use super::*;

const ONE_DUCT: &str = "id,length_m,diameter_mm,zeta,outlet_zeta,design_m3h\nduct,0,250,10,0,1500\n";
const PLAIN_DUCT: &str = "id,length_m,diameter_mm,design_m3h\nduct,30,315,2000\n";
const FAN: &str = "0 700\n1000 620\n1500 480\n2000 260\n2400 0";
const WEAK_FAN: &str = "0 300\n600 260\n1000 180\n1400 0";

fn driven(text: &str, curve: &str) -> System {
    with_source(schedule(text), fan(curve))
}

fn change_fan(system: &mut System, change: impl FnOnce(&mut Fan)) {
    let Source::Fan(mut fan) = system.source() else { panic!("the fan has no curve") };
    change(&mut fan);
    system.set_source(Source::Fan(fan));
}

/// Balances a system with its fan adjusted, and returns the outcome with the fan's new speed.
fn adjusted(system: &mut System) -> (Balanced, f64) {
    let balanced = balanced_with_adjusted_source(system);
    let speed = balanced.solved.circuit.installed_fan(0).unwrap().fan.speed.0;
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
    assert!(verdict_text(&system, &design(&system).unwrap()).contains("81.84 Pa static, or 112.3 Pa total"));
}

#[test]
fn a_fan_is_never_run_past_its_top_speed_and_the_duty_stands_apart_from_what_it_gives() {
    let mut system = driven(ONE_DUCT, WEAK_FAN);
    let (balanced, speed) = adjusted(&mut system);
    assert!(speed == 1.0 && texts(balanced.notes(&system, UnitSystem::Si)).contains("too small"));
    // ζ 10 at 8.488 m/s.
    let said = verdict_text(&system, &balanced.solved);
    assert!(said.starts_with("Not balanced"), "{said}");
    assert!(said.contains("must deliver 1500 m³/h at 432.3 Pa") && said.contains("This fan gives 98"), "{said}");

    change_fan(&mut system, |fan| fan.top_speed = Fraction(1.6));
    assert_near(adjusted(&mut system).1, 1.527, 0.0005);
    assert!(verdict_text(&system, &solve(&system).unwrap()).starts_with("Balanced"));
    change_fan(&mut system, |fan| fan.top_speed = Fraction(1.0));
    assert!(
        verdict_text(&system, &solve(&system).unwrap())
            .starts_with("Not balanced: the fan runs at 152.7%, past its top speed")
    );
}

#[test]
fn a_short_curve_is_followed_as_far_as_it_goes() {
    let mut system = driven(PLAIN_DUCT, "500 390\n1500 300\n2200 190");
    system.fit_everywhere(ControlKind::Damper);
    let (balanced, speed) = adjusted(&mut system);
    assert_close(speed, 2000.0 / 2200.0, 1e-9);
    assert!(texts(balanced.notes(&system, UnitSystem::Si)).contains("too short") && worst_error(&system) < 1e-6);
}

#[test]
fn a_curves_power_follows_the_fan_laws() {
    let mut system = driven(ONE_DUCT, "m3/h Pa W\n0 700 300\n2400 0 300");
    shared(&mut system).air = AirSpec::Density(Density(0.9));
    change_fan(&mut system, |fan| fan.speed = Fraction(0.8));
    // 300 W · 0.8³ · 0.9/1.2.
    assert!(duty::running_cost_sentence(&system, &solve(&system).unwrap(), UnitSystem::Si).contains("draws 115.2 W"));
}

#[test]
fn slowing_a_fan_saves_power_with_about_the_cube_of_the_flow() {
    let duty = duty::FanDuty::of(&Example::Fan.system(), &Progress::default()).unwrap();
    let [full, reduced] = [duty.part_loads[0], duty.part_loads[1]];
    assert_close(reduced.slowed.power / full.slowed.power, 0.8f64.powi(3), 0.01);
    assert_close(reduced.speed.unwrap() / full.speed.unwrap(), 0.8, 0.01);
    assert!(reduced.throttled.unwrap().power > reduced.slowed.power * 2.0);
}

#[test]
fn a_fan_that_never_meets_the_system_says_so() {
    let too_strong = with_source(Example::Fan.system(), fan("0 900\n500 800"));
    let failure = solve(&too_strong).unwrap_err();
    assert!(matches!(failure, Failure::BeyondFanCurve { .. }));
    assert!(failure.message(&too_strong, UnitSystem::Si).contains("it ends at 500"));

    let too_weak = with_source(Example::Fan.system(), fan("9000 50\n12000 10"));
    let failure = solve(&too_weak).unwrap_err();
    assert!(matches!(failure, Failure::BeforeFanCurve { .. }));
    assert!(failure.message(&too_weak, UnitSystem::Si).contains("it starts at 9000"));
}

#[test]
fn a_system_that_is_shut_has_no_system_curve() {
    let system = driven("id,diameter_mm,design_m3h,damper_deg\nduct,200,300,90\n", FAN);
    let failure = duty::FanDuty::of(&system, &Progress::default()).unwrap_err();
    assert!(matches!(failure, Failure::Unsuitable(Unsuitability::SystemCurveOfShutSystem)));
}

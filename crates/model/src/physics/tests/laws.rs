//! Friction, air, dampers, elbows, tapers and fans against their tables and against hand calculations.

use airsplit_testing::{assert_close, assert_near};

use crate::physics::air::Air;
use crate::physics::damper::Blades;
use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::fan::{CurveError, Fan, FanCurve, FanPoint, InstalledFan, PressureKind, SpeedMatch};
use crate::physics::friction;
use crate::physics::shape::{Profile, Shape};
use crate::physics::straightener::Straightener;
use crate::physics::tee::Direction;
use crate::physics::transition::{SizeChange, Transition};
use crate::units::*;

#[test]
fn the_friction_factor_satisfies_colebrooks_equation() {
    for reynolds in (0..200).map(|step| 4000.0 * 1.1f64.powi(step)) {
        for roughness in [0.0, 1e-6, 1e-3, 0.05, 1.0] {
            let root = friction::factor(reynolds, roughness).sqrt();
            assert_close(1.0 / root, -2.0 * (roughness / 3.7 + 2.51 / (reynolds * root)).log10(), 1e-10);
        }
    }
}

#[test]
fn the_transition_joins_both_friction_laws_without_a_kink() {
    assert_close(friction::factor(1000.0, 1e-3), 0.064, 1e-12);
    for edge in [2000.0, 4000.0] {
        let [below, at, above] = [-0.01, 0.0, 0.01].map(|step| friction::factor(edge + step, 1e-3));
        assert_close(above - at, at - below, 1e-3);
    }
}

#[test]
fn air_follows_the_standard_atmosphere() {
    let sea = Air::at(Temperature(15.0), Length(0.0));
    let high = Air::at(Temperature(2.0), Length(2000.0));
    assert_close(sea.density.0, 1.225, 1e-3);
    assert_close(sea.viscosity, 1.789e-5, 1e-3);
    assert_close(high.density.0, 1.0065, 1e-3);
}

#[test]
fn dampers_follow_their_tables_and_close_steadily() {
    assert_close(Blades::Butterfly.zeta(Profile::Round, Angle(40.0)).0, 11.2, 1e-12);
    assert_close(Blades::Butterfly.zeta(Profile::Rectangular, Angle(45.0)).0, (9.0f64 * 26.0).sqrt(), 1e-12);
    // ASHRAE CD9-1 goes on to 2010 at 75° and 10350 at 80°.
    assert_close(Blades::Butterfly.zeta(Profile::Round, Angle(75.0)).0, 2010.0, 0.05);
    assert_close(Blades::Butterfly.zeta(Profile::Round, Angle(80.0)).0, 10350.0, 0.05);
    for profile in [Profile::Round, Profile::Rectangular] {
        for angle in (1..=90).map(f64::from) {
            assert!(
                Blades::Butterfly.zeta(profile, Angle(angle)).0 > Blades::Butterfly.zeta(profile, Angle(angle - 1.0)).0
            );
            assert_near(Blades::Butterfly.angle(profile, Blades::Butterfly.zeta(profile, Angle(angle))).0, angle, 1e-9);
        }
    }
}

#[test]
fn elbows_meet_their_tables() {
    let cases = [
        (ElbowStyle::Smooth, 90.0, 1.5, Shape::round_mm(150.0), 0.14),
        (ElbowStyle::Smooth, 45.0, 1.5, Shape::round_mm(100.0), 0.13),
        (ElbowStyle::FiveGore, 90.0, 1.5, Shape::round_mm(300.0), 0.18),
        // ASHRAE CD3-2 and SMACNA A-7A and A-7B, for short elbows.
        (ElbowStyle::Smooth, 90.0, 1.0, Shape::round_mm(100.0), 0.37),
        (ElbowStyle::FiveGore, 90.0, 1.0, Shape::round_mm(250.0), 0.33),
        (ElbowStyle::FiveGore, 90.0, 0.75, Shape::round_mm(400.0), 0.46),
        (ElbowStyle::ThreeGore, 90.0, 0.5, Shape::round_mm(300.0), 0.98),
        (ElbowStyle::ThreeGore, 90.0, 1.0, Shape::round_mm(300.0), 0.42),
        (ElbowStyle::Smooth, 90.0, 0.75, Shape::rectangular_mm(400.0, 200.0), 0.52),
        (ElbowStyle::Mitred, 60.0, 1.0, Shape::rectangular_mm(200.0, 600.0), 0.46),
    ];
    for (style, angle, radius, shape, table) in cases {
        let elbow = Elbow { style, angle: Angle(angle), radius: Ratio(radius) };
        assert_near(elbow.zeta(shape).0, table, 0.01);
        assert_eq!(elbow.out_of_range(shape), None);
    }
    for (radius, smacna) in [(1.0, 0.22), (0.75, 0.33), (0.5, 0.71)] {
        let elbow = Elbow { radius: Ratio(radius), ..Elbow::standard(Angle(90.0)) };
        // ASHRAE's table lies 0.02 above SMACNA's.
        assert!((smacna..=smacna + 0.02).contains(&elbow.zeta(Shape::round_mm(250.0)).0));
    }
    assert!(Elbow::standard(Angle(90.0)).out_of_range(Shape::round_mm(800.0)).is_some());
}

#[test]
fn tapers_meet_their_tables() {
    // ASHRAE SD4-1, on the downstream velocity.
    for (ratio, angle, table) in [(0.25, 30.0, 0.04), (0.25, 120.0, 0.27), (4.0, 15.0, 3.52), (10.0, 45.0, 76.0)] {
        let change = SizeChange {
            transition: Transition::Tapered(Angle(angle)),
            profile: Profile::Round,
            upstream: Area(1.0),
            downstream: Area(ratio),
        };
        assert_near(change.zeta().0, table / f64::max(ratio, 1.0).powi(2), 0.03);
    }
}

#[test]
fn a_laminar_honeycomb_has_poiseuilles_loss() {
    let part = Straightener { cell: Size(0.005), depth: Ratio(17.0), open: Fraction(0.8) };
    let reynolds = 1.2 * 2.5 * 0.005 / 1.81e-5;
    assert_close(part.zeta(Air::STANDARD, Velocity(2.0)).0, 64.0 / reynolds * 20.0 / 0.64 + 0.0625, 1e-9);
}

fn fan(points: &[(f64, f64)]) -> Result<Fan, CurveError> {
    let points = points.iter().map(|&(flow, pressure)| FanPoint { flow: Flow(flow), pressure: Pressure(pressure) });
    Ok(Fan::new(FanCurve::new(points.map(|point| (point, None)).collect(), PressureKind::Total)?))
}

fn installed(fan: &Fan) -> InstalledFan<'_> {
    InstalledFan {
        fan,
        air: Air::STANDARD,
        expansion: 1.0,
        speed_share: 1.0,
        outlet: Area(0.1),
        direction: Direction::Supply,
    }
}

#[test]
fn a_fan_follows_its_points_and_the_affinity_laws() {
    // Points of 400 − 100·Q².
    let mut fan = fan(&[(0.0, 400.0), (1.0, 300.0), (2.0, 0.0)]).unwrap();
    assert_close(installed(&fan).pressure(Flow(1.5)).0.0, 175.0, 1e-12);
    assert_close(installed(&fan).meets(|flow| Pressure(300.0 * flow.0 * flow.0)).unwrap().0, 1.0, 1e-9);
    assert_close(
        installed(&fan).speed_for(FanPoint { flow: Flow(0.5), pressure: Pressure(75.0) }).unwrap().speed().0,
        0.5,
        1e-9,
    );
    fan.speed = Fraction(0.5);
    assert_close(installed(&fan).pressure(Flow(0.5)).0.0, 75.0, 1e-12);
}

#[test]
fn a_fans_pressure_follows_the_density_and_amcas_definitions() {
    // At 1 m³/s the curve has 300 Pa, and the outlet's 10 m/s have 60 Pa.
    let mut fan = fan(&[(0.0, 400.0), (1.0, 300.0), (2.0, 0.0)]).unwrap();
    let cases = [
        (PressureKind::Total, Direction::Supply, 300.0),
        (PressureKind::Total, Direction::Exhaust, 240.0),
        (PressureKind::Static, Direction::Supply, 360.0),
        (PressureKind::Static, Direction::Exhaust, 300.0),
    ];
    for (kind, direction, pressure) in cases {
        fan.curve.kind = kind;
        let thin = InstalledFan { direction, air: Air { density: Density(0.9), ..Air::STANDARD }, ..installed(&fan) };
        let [below, at, above] = [1.0 - 1e-6, 1.0, 1.0 + 1e-6].map(|flow| thin.pressure(Flow(flow)));
        assert_close(at.0.0, 0.75 * pressure, 1e-12);
        assert_close(at.1, (above.0 - below.0).0 / 2e-6, 1e-5);
    }
}

#[test]
fn a_duty_off_the_given_points_gets_the_nearest_known_speed() {
    let fan = fan(&[(1.0, 300.0), (2.0, 100.0)]).unwrap();
    let speed = |flow, pressure| installed(&fan).speed_for(FanPoint { flow: Flow(flow), pressure: Pressure(pressure) });
    assert_eq!(speed(1.5, 10.0), Some(SpeedMatch::CurveEnds(Fraction(0.75))));
    assert_eq!(speed(0.5, 200.0), Some(SpeedMatch::CurveStarts(Fraction(0.5))));
}

#[test]
fn a_hump_is_found_and_a_broken_curve_is_refused() {
    assert_eq!(installed(&fan(&[(0.0, 300.0), (1.0, 350.0), (2.0, 100.0)]).unwrap()).stall_peak(), Some(Flow(1.0)));
    assert_eq!(fan(&[(0.0, 300.0)]), Err(CurveError::Count));
    assert_eq!(fan(&[(1.0, 300.0), (1.0, 200.0)]), Err(CurveError::RepeatedFlow));
    assert_eq!(fan(&[(0.0, 100.0), (1.0, 200.0)]), Err(CurveError::RisingEnd));
    assert_eq!(fan(&[(0.0, f64::NAN), (1.0, 0.0)]), Err(CurveError::Range));
}

//! The noise laws against the example in VDI 2081 part 2 (2005), as the tests of jmrplens/phonometry quote it. "E1" and
//! so on are the elements of that example. Values that are called computed have no published answer, and come from a
//! separate implementation.

use airsplit_testing::assert_near;

use crate::physics::elbow::{Elbow, ElbowStyle};
use crate::physics::fan::{FULL_SPEED, FanPoint};
use crate::physics::shape::Shape;
use crate::physics::sound::*;
use crate::units::*;

#[track_caller]
fn assert_bands(found: Levels, expected: &[f64], within: f64) {
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within), "{found:.2?} is not {expected:?}");
}

fn total(sound: Sound) -> f64 {
    10.0 * sound.levels().iter().map(|level| 10f64.powf(level / 10.0)).sum::<f64>().log10()
}

fn fan_sound_in_e1(fan: FanSound, best: Option<Flow>) -> Sound {
    fan.at(FanPoint { flow: Flow(16000.0 / 3600.0), pressure: Pressure(600.0) }, FULL_SPEED, best)
}

fn junction_sound_in_e3() -> Sound {
    flow::junction(Shape::round_mm(620.0).area(), Velocity(3.889), Velocity(4.938), Ratio(0.025))
}

#[test]
fn a_fan_of_e1() {
    let fan = FanSound { rotation: Rotation(1250.0), ..FanSound::default() };
    assert_bands(fan_sound_in_e1(fan, None).levels(), &[92.3, 90.7, 88.2, 84.8, 80.5, 75.3, 69.2, 62.1], 0.1);
    assert_near(total(fan_sound_in_e1(fan, None)), 96.0, 0.1);
    // At half its best flow: 18.9 − 23.3 + 8.25 − 0.65.
    assert_near(
        total(fan_sound_in_e1(fan, Some(Flow(32000.0 / 3600.0)))) - total(fan_sound_in_e1(fan, None)),
        3.2,
        1e-9,
    );
    assert_near(total(fan_sound_in_e1(FanSound { impeller: Impeller::Forward, ..fan }, None)), 98.0, 0.1);
}

#[test]
fn an_axial_fan_has_a_tone_where_its_blades_pass() {
    // 12 blades at 1250 rev/min pass at 250 Hz, and 24 at 500 Hz.
    let levels = |blades| {
        fan_sound_in_e1(FanSound { impeller: Impeller::Axial, rotation: Rotation(1250.0), blades, given: None }, None)
            .levels()
    };
    let gap = std::array::from_fn(|band| levels(12)[band] - levels(24)[band]);
    assert_bands(gap, &[0.0, 0.0, 4.0, -4.0, 0.0, 0.0, 0.0, 0.0], 1e-9);
}

#[test]
fn straight_ducts_of_e5_and_e17() {
    assert_bands(
        attenuation::straight(Shape::rectangular_mm(500.0, 400.0), Length(4.0)),
        &[2.4, 2.4, 1.2, 0.6, 0.6, 0.6, 0.6, 0.6],
        1e-9,
    );
    assert_bands(
        attenuation::straight(Shape::round_mm(160.0), Length(2.0)),
        &[0.2, 0.2, 0.3, 0.3, 0.6, 0.6, 0.6, 0.6],
        1e-9,
    );
    let at_1k = |diameter| attenuation::straight(Shape::round_mm(diameter), Length(1.0))[4];
    assert_eq!([199.0, 200.0, 400.0, 800.0, 1000.0, 1250.0].map(at_1k), [0.3, 0.2, 0.2, 0.15, 0.05, 0.0]);
}

#[test]
fn the_bend_of_e14() {
    let duct = Shape::round_mm(160.0);
    let elbow = Elbow::standard(Angle(90.0));
    assert_near(attenuation::cut_on(duct), 1245.0, 0.5);
    assert_bands(attenuation::bend(duct, elbow), &[0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0], 0.0);
    let noise = flow::bend(duct.area(), Flow(280.0 / 3600.0) / duct.area());
    assert_bands(noise.levels(), &[26.9, 23.0, 18.1, 12.5, 6.5, -0.1, -7.0, -14.4], 0.1);
    // 340 Hz is nearest to the band of 250 Hz.
    let sharp = attenuation::bend(Shape::rectangular_mm(500.0, 300.0), Elbow { style: ElbowStyle::Mitred, ..elbow });
    assert_bands(sharp, &[0.0, 3.0, 7.0, 6.0, 3.0, 3.0, 3.0, 3.0], 0.0);
}

#[test]
fn the_junction_of_e3() {
    let share = attenuation::junction_share(Area(0.30), Area(0.30 + 0.36 + 0.42));
    assert_near(-10.0 * share.log10(), 5.6, 0.05);
    assert_bands(junction_sound_in_e3().levels(), &[39.1, 33.5, 27.4, 20.7, 13.7, 6.2, -1.5, -9.6], 0.1);
    let after = Sound::of([86.3, 73.9, 54.4, 50.5, 45.7, 45.1, 49.5, 44.7]) * share + junction_sound_in_e3();
    assert_bands(after.levels(), &[80.8, 68.3, 48.9, 44.9, 40.2, 39.5, 44.0, 39.1], 0.1);
}

#[test]
fn a_leg_that_stalls_is_no_louder_than_one_that_flows() {
    let leg = |velocity| flow::junction(Area(0.03), Velocity(velocity), Velocity(6.0), Ratio(0.0)).weighted().0;
    assert!(leg(0.002) < leg(3.0));
}

#[test]
fn a_computed_size_change_and_the_end_reflection_of_e18() {
    let first = Shape::rectangular_mm(800.0, 250.0);
    assert_bands(attenuation::size_change(first, 2.5), &[0.9, 0.9, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], 0.05);
    assert_bands(attenuation::size_change(first, 0.4), &[0.9; 8], 0.05);
    assert_bands(attenuation::size_change(first, 0.01), &[5.0; 8], 0.0);
    assert_bands(attenuation::end_reflection(Shape::round_mm(200.0)), &[15.0, 10.2, 5.3, 2.1, 0.7, 0.2, 0.1, 0.1], 0.1);
}

#[test]
fn the_flow_noise_of_e5() {
    let noise = flow::straight(Area(0.2), Velocity(4200.0 / 3600.0 / 0.2));
    assert_bands(noise.levels(), &[32.9, 31.2, 28.5, 24.5, 19.2, 12.8, 5.8, -1.5], 0.1);
    // The standard's totals of 38 dB and 22 dB(A) are separate fits.
    assert_near(total(noise), 38.0 - 2.0, 0.7);
    assert_near(noise.weighted().0, 22.0 + 4.0, 0.7);
}

#[test]
fn the_room_of_e20_and_its_computed_ratings() {
    let gains = [2.1, 2.4, 3.0, 4.0, 5.5, 6.7, 7.0, 7.2]
        .map(|directivity| 10.0 * room::gain(Ratio(directivity), Length(1.5), Area(20.0)).log10());
    let heard = Sound::of([53.4, 51.4, 50.1, 41.2, 29.9, 27.8, 33.0, 32.6]).through(Sound::of(gains));
    assert_bands(heard.levels(), &[48.0, 46.0, 45.0, 37.0, 26.0, 24.0, 30.0, 29.0], 0.51);
    assert_near(total(heard), 51.4, 0.1);
    for (scale, expected) in [(NoiseScale::Weighted, 40.0), (NoiseScale::Nr, 36.1), (NoiseScale::Nc, 34.9)] {
        assert_near(scale.rate(heard), expected, 0.06);
    }
    assert_near(room::absorption(Volume(100.0), Reverberation(0.5)).0, 32.6, 1e-9);
}

#[test]
fn a_limits_curve_rates_as_that_limit() {
    assert_eq!("NC-30".parse::<NoiseLimit>().unwrap().curve(), Some([57.0, 48.0, 41.0, 35.0, 31.0, 29.0, 28.0, 27.0]));
    for text in ["NR 27.5", "nc32", "NC 10", "NC 65"] {
        let limit: NoiseLimit = text.parse().unwrap();
        assert_near(limit.excess(Sound::of(limit.curve().unwrap())), 0.0, 1e-9);
    }
    assert!(["35", "35 dB(A)", "35,0dBA"].iter().all(|text| text.parse() == Ok(NoiseLimit::USUAL)));
    assert!(["35 dB", "RC 30", "NR", "30 NR 5", ""].iter().all(|text| text.parse::<NoiseLimit>().is_err()));
}

#[test]
fn computed_dampers() {
    let duct = Shape::round_mm(200.0);
    let velocity = Velocity(4.0);
    let zeta = Zeta::new(10.0);
    assert_bands(
        flow::multi_leaf(duct.area(), velocity, zeta).levels(),
        &[50.3, 48.7, 46.2, 42.6, 38.2, 33.4, 30.0, 29.7],
        0.1,
    );
    assert_bands(
        flow::butterfly(duct, velocity, zeta).levels(),
        &[43.1, 42.9, 42.7, 42.5, 42.3, 41.5, 33.8, 26.0],
        0.1,
    );
    assert!(flow::butterfly(duct, Velocity(0.1), Zeta::new(5000.0)).levels().iter().all(|level| level.is_finite()));
}

/// Architectural Acoustics, table 14.9. The face's area is inferred.
#[test]
fn longs_terminal() {
    let face = Shape::rectangular_mm(609.6, 609.6);
    let velocity = Flow(0.1472) / face.area();
    let zeta = Zeta::new(12.45 / (0.6 * velocity.0 * velocity.0));
    assert_bands(flow::terminal(face, velocity, zeta).levels(), &[33.0, 32.0, 29.0, 23.0, 15.0], 1.0);
}

#[test]
fn bands_are_read_as_people_write_them() {
    let expected = Ok(Bands::of([3.0, 7.5, 15.0, 24.0, 30.0, 26.0, 17.0, 12.0]));
    for text in [
        "3 7.5 15 24 30 26 17 12",
        "3,7.5,15,24,30,26,17,12",
        "3, 7.5, 15, 24, 30, 26, 17, 12 dB",
        "3\t7,5\t15;24/30 26 17 12",
    ] {
        assert_eq!(text.parse::<Bands>(), expected);
    }
    assert_eq!("3 7 15".parse::<Bands>(), Err(BandsError::Count(3)));
    assert!(
        ["3 7 15 24 30 26 17 nan", "3 7 15 24 30 26 17 1e9", "3 7 15 24 30 26 17 x"]
            .iter()
            .all(|text| text.parse::<Bands>().is_err())
    );
}

#[test]
fn a_silencer_by_frys_formula() {
    // Four airways 900 mm high, at 10 m/s: 55 + 6.02 + 29.54 − 45 is 45.56.
    let splitters = flow::silencer(Shape::rectangular_mm(800.0, 900.0), Velocity(5.0));
    assert_bands(splitters.levels(), &[41.56, 41.56, 39.56, 37.56, 32.56, 27.56, 22.56, 17.56], 0.01);
    // One airway 785 mm round: 55 + 28.95 − 45, less 4.
    assert_near(flow::silencer(Shape::round_mm(250.0), Velocity(10.0)).levels()[0], 34.95, 0.01);
}

#[test]
fn the_other_terminals_of_a_grid_of_four() {
    // Two at 1.5² + 3² and one at 1.5² + 18 have a harmonic mean of 13.207 m².
    assert_near(room::distance_of_others(Length(1.5), Length(3.0), 4).0.powi(2), 13.207, 0.001);
}

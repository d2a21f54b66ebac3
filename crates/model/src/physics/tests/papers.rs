//! The numbers printed by Dovbush and Yaroslav, by Orel and by Arsenjev. Kashurkin and Prokhorov's are in
//! the solver's tests.

use airsplit_testing::{assert_close, assert_near};
use strum::IntoEnumIterator;

use crate::physics::air::Air;
use crate::physics::facing_duct::FacingDuct;
use crate::physics::opening;
use crate::physics::opening::OpenEnd;
use crate::physics::tee::Direction::{Exhaust, Supply};
use crate::physics::transition::{Contraction, MEASURED_CONTRACTIONS, jet};
use crate::units::*;

#[test]
fn dovbush_discharge_coefficients() {
    assert_near(opening::discharge_coefficient(Supply), 0.45, 0.005);
    assert_near(opening::discharge_coefficient(Exhaust), 0.53, 0.005);
    assert_near(OpenEnd::MuModel.zeta(Supply).0, 5.03, 0.005);
    assert_near(OpenEnd::MuModel.zeta(Exhaust).0, 3.56, 0.005);
    assert_near(OpenEnd::Orifice(Fraction(1.0)).zeta(Supply).0.powf(-0.5), 0.64 * 0.97, 0.001);
}

#[test]
fn dovbush_zeta_from_static_pressure() {
    // At 10 m/s the dynamic pressure is 60 Pa. No static pressure leaves ζ = α; suction at ζ = 0.4 needs 1.46 times it.
    assert_close(opening::zeta_from_static(Supply, Air::STANDARD, Velocity(10.0), Pressure(0.0)).0, 1.06, 1e-12);
    assert_close(opening::zeta_from_static(Exhaust, Air::STANDARD, Velocity(10.0), Pressure(-87.6)).0, 0.4, 1e-12);
}

#[test]
fn dovbush_table_1_with_its_row_labels_swapped_back() {
    assert_close(opening::jet_contraction(Fraction(0.8)), 0.722, 1e-12);
    let mean = (0..=5).map(|tenths| opening::jet_contraction(Fraction(f64::from(tenths) / 10.0))).sum::<f64>() / 6.0;
    assert_near(mean, 0.62, 0.005);
}

#[test]
fn orel_table_1_is_described_by_equation_7() {
    for (m, epsilon) in [(0.0, 0.617), (0.2, 0.632), (0.4, 0.658), (0.6, 0.712), (0.8, 0.813), (1.0, 1.0)] {
        assert_near(jet::contraction(Contraction::Weisbach.zeta(m)), epsilon, 0.005);
    }
}

#[test]
fn orel_table_2() {
    // Row 7 is misprinted: it repeats row 3's 0.2618 and 0.1443.
    let by_3 = [0.4036, 0.3718, 0.2618, 0.3966, 0.3737, 0.3318, 0.2288, 0.4081, 0.3942, 0.2910];
    let by_table_1 = [0.3722, 0.3318, 0.1443, 0.3668, 0.3344, 0.2570, f64::NAN, 0.3741, 0.3643, 0.1856];
    let by_6 = [0.7739, 0.3464, 0.0515, 0.6377, 0.3600, 0.1417, 0.0321, 0.8904, 0.5928, 0.0796];
    for (row, (m, _)) in MEASURED_CONTRACTIONS.into_iter().enumerate() {
        // Row 6 prints m = 0.453, but its first two columns were computed with 0.433, as its diameters give.
        let used = if row == 5 { 0.433 } else { m };
        assert_near(Contraction::Altshul.zeta(used).0, by_3[row], 0.0005);
        assert_near(Contraction::Nosko.zeta(m).0, by_6[row], 0.0005);
        if row != 6 {
            assert_near(Contraction::Weisbach.zeta(used).0, by_table_1[row], 0.0005);
        }
    }
}

#[test]
fn orel_errors_on_the_ten_measurements() {
    for (formula, error) in Contraction::iter().zip([0.018, 0.038, 0.048, 0.088, 0.102]) {
        assert_near(formula.error(), error, 0.0006);
    }
}

#[test]
fn orel_table_3_is_described_by_equation_10() {
    for (ratio, exponent) in [(0.7, 0.822), (0.6, 0.926), (0.5, 1.071), (0.4, 1.264), (0.3, 1.511)] {
        let halfway = (jet::outline(Size(1.0), Size(ratio), 0.5).0 - ratio) / (1.0 - ratio);
        assert_near(-halfway.log2(), exponent, 0.06);
    }
}

#[test]
fn orel_table_4() {
    // Rows 4 to 7 print only the mean of D and d, from which D follows.
    let rows = [
        (103.1, 26.0, 65.7),
        (51.0, 26.0, 39.3),
        (26.0, 20.6, 24.0),
        (17.81, 6.02, 12.1),
        (12.02, 6.02, 9.2),
        (9.14, 6.02, 7.8),
        (7.58, 6.02, 7.0),
        (33.42, 5.72, 20.3),
        (15.85, 5.72, 10.9),
        (33.42, 25.01, 30.2),
    ];
    for (large, small, mean) in rows {
        assert_near(jet::mean_diameter(Size(large), Size(small)).0, mean, 0.1);
    }
}

#[test]
fn orel_table_5_with_rows_9_and_10_swapped_back() {
    let angles = [55.0, 57.1, 64.5, 56.3, 58.7, 61.3, 66.1, 55.3, 56.3, 61.3];
    let contractions = [0.588, 0.607, 0.677, 0.600, 0.622, 0.646, 0.693, 0.591, 0.600, 0.646];
    for (row, (m, zeta)) in MEASURED_CONTRACTIONS.into_iter().enumerate() {
        assert_near(jet::angle(Zeta::new(zeta)).0, angles[row], 0.06);
        assert_near(jet::contraction(Zeta::new(zeta)), contractions[row], 0.0006);
        // The paper puts equation 16 within 2.5%; row 10 is 2.6% off.
        assert_close(jet::fitted_angle(m).0, angles[row], 0.027);
    }
}

fn duct(applied: f64, stream: f64) -> FacingDuct {
    FacingDuct {
        air: Air::STANDARD,
        applied: Pressure(applied),
        stream: Velocity(stream),
        length: Length(10.0),
        diameter: Size(0.1),
        friction_factor: Ratio(0.025),
        inlet: Zeta::new(0.5),
        exit: Zeta::new(0.0),
    }
}

#[test]
fn arsenjev_flying_pipe_is_slowed_by_its_friction() {
    // 1 + λL/d + ζ is 4, so the outflow is half the stream.
    assert_close(duct(0.0, 10.0).velocity().0, 5.0, 1e-12);
    assert_close(duct(60.0, 0.0).velocity().0, 5.0, 1e-12);
    assert_close(duct(0.0, 10.0).static_pressure(Length(0.0)).0, 60.0 * 2.5 / 4.0, 1e-12);
    assert_near(duct(0.0, 10.0).static_pressure(Length(10.0)).0, 0.0, 1e-12);
}

#[test]
fn arsenjev_corrected_gas_form_agrees_with_the_liquid_one_at_low_pressure() {
    assert_close(duct(100.0, 0.0).gas_velocity().0, duct(100.0, 0.0).velocity().0, 0.001);
    assert!(duct(50_000.0, 0.0).gas_velocity() < duct(50_000.0, 0.0).velocity() * 0.9);
}

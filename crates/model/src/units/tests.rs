use airsplit_testing::assert_close;

use super::format::padded;
use super::*;

#[test]
fn fields_take_either_decimal_mark_and_any_unit() {
    assert_eq!(Units::Si.read::<Length>("0,5"), Units::Si.read("0.5"));
    assert_close(Units::Si.read::<Size>("8 in").unwrap().0, 0.2032, 1e-12);
    assert_close(Units::Si.read::<Size>("8\"").unwrap().0, 0.2032, 1e-12);
    // NIST SP 811: 1 cfm = 4.719474e-4 m³/s, and 1 inch of water = 249.0889 Pa.
    assert_close(Units::Si.read::<Flow>("120 cfm").unwrap().0, 120.0 * 4.719474e-4, 1e-6);
    assert_close(Units::Us.read::<Pressure>("1").unwrap().0, 249.0889, 1e-6);
    assert_close(Units::Us.read::<Temperature>("68").unwrap().0, 20.0, 1e-12);
    assert_close(Units::Us.read::<Flow>("360 M³/H").unwrap().0, 0.1, 1e-12);
}

#[test]
fn grouped_thousands_are_read_where_they_are_certain() {
    for text in ["1,250.5", "1.250,5", "1 250,5", "1\u{a0}250.5", "1'250.5", "1.2505e3", "1,2505E+03"] {
        assert_eq!(Units::Si.read(text), Ok(Ratio(1250.5)), "{text}");
    }
    assert_eq!(Units::Si.read("1,250,000"), Ok(Ratio(1.25e6)));
    assert_eq!(Units::Si.read("0,250"), Ok(Ratio(0.25)));
    assert_eq!(Units::Si.read("−3"), Ok(Ratio(-3.0)));
}

#[test]
fn doubtful_and_broken_numbers_are_refused() {
    assert!(matches!(Units::Si.read::<Flow>("1,250"), Err(NumberError::Ambiguous { .. })));
    for text in ["", "NaN", "inf", "1e999", "1,2,3", "1 2", "1.2.3", "--1", "3-4", "5 kg", ".", "2/3"] {
        assert!(Units::Si.read::<Length>(text).is_err(), "{text}");
    }
}

fn significant(value: f64, least: usize, most: i32) -> String {
    let mut bytes = Vec::new();
    push_significant(&mut bytes, value, least, most);
    String::from_utf8(bytes).unwrap()
}

/// Of every size, with many on or beside a power of ten or a half.
fn awkward_numbers() -> impl Iterator<Item = f64> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..60_000).map(move |_| {
        let digits = [1.0, random.f64(), f64::from(random.u16(..)) + 0.5, f64::from(random.u32(..))][random.usize(..4)];
        let value = digits * 10f64.powi(random.i32(-14..12));
        f64::from_bits(value.to_bits() + random.u64(..5) - 2) * if random.bool() { 1.0 } else { -1.0 }
    })
}

#[test]
fn quick_digits_are_those_of_the_standard_library() {
    for value in awkward_numbers() {
        assert_eq!(significant(value, 6, 9), padded(value, 6, 9), "{value:e}");
        let rounded: f64 = format!("{value:.8e}").parse().unwrap();
        assert_close(round_significant(value, 9), rounded, 1.001e-8);
        assert_eq!(format!("{:.8e}", round_significant(value, 9)).parse(), Ok(round_significant(value, 9)));
        for decimals in (0..5).filter(|_| value.abs() < 1e12) {
            let text = format!("{value:.decimals$}");
            let is_zero = text.parse() == Ok(0.0);
            assert_eq!(fixed(value, decimals), if is_zero { text.trim_start_matches('-') } else { &text }, "{value:e}");
        }
    }
}

#[test]
fn a_plain_number_reads_as_it_does_in_full() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut plain = 0;
    for _ in 0..50_000 {
        let text: String =
            (0..random.usize(1..18)).map(|_| char::from(*random.choice(b"000123456789.,").unwrap())).collect();
        if let Some(numeral) = Numeral::plain(&text) {
            assert_eq!(Numeral::parse(&text), Ok(numeral), "{text}");
            let mark = Some(DecimalMark::Point);
            assert_eq!(Unit::Millimetre.read::<Size>(&text, mark), Unit::Millimetre.read(&format!("{text} mm"), mark));
            plain += 1;
        }
    }
    assert!(plain > 20_000);
}

#[test]
fn numbers_print_without_noise() {
    assert_eq!(fixed(-0.001, 1), "0.0");
    assert_eq!(trimmed(0.1 + 0.2, 9), "0.3");
    assert_eq!(significant(250.0, 6, 9), "250.000");
    assert_eq!(significant(0.025, 6, 9), "0.0250000");
    assert_eq!(Units::Si.show(Pressure(1000.0_f64.next_down())), "1000 Pa");
    assert_eq!(Units::Si.show(Pressure(29.5964)), "29.60 Pa");
}

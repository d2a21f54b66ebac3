use super::*;
use crate::testing::assert_close;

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

#[test]
fn numbers_print_without_noise() {
    assert_eq!(fixed(-0.001, 1), "0.0");
    assert_eq!(trimmed(0.1 + 0.2, 9), "0.3");
    assert_eq!(significant(250.0, 6, 9), "250.000");
    assert_eq!(significant(0.025, 6, 9), "0.0250000");
    assert_eq!(Units::Si.show(Pressure(29.5964)), "29.60 Pa");
}

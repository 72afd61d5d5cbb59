use std::cmp::Ordering;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Number, Refusal, Rounding};

fn n(text: &str) -> Number {
    Number::read(text, 10).unwrap().unwrap()
}

#[test]
fn spellings_read_and_print() {
    let typed = "10. +7 -0 6/4 -4/2 .5 -.5e1 1E3 2.e0 1e21 1e999 -INF.0 +nan.0";
    let printed: Vec<_> = typed.split(' ').map(|text| n(text).to_string()).collect();
    assert_eq!(printed.join(" "), "10 7 0 3/2 -2 0.5 -5.0 1000.0 2.0 1e21 +inf.0 -inf.0 +nan.0");
}

#[test]
fn names_are_not_numbers() {
    for name in
        "1+ 1- - + . ... -. inf -inf nan infinity e5 1e 1_000 1/ /2 1/-2 1/2. 1.5/2 --1 0x10 ٣ ".split(' ')
    {
        assert_eq!(Number::read(name, 10), None, "{name}");
    }
}

#[test]
fn what_would_take_too_long_is_refused() {
    let huge = n("2").power(&n("4000000")).unwrap();
    let next = huge.add(&n("1")).unwrap();
    assert_eq!(huge.multiply(&huge), Err(Refusal::TooLarge));
    assert_eq!(huge.gcd(&next), Err(Refusal::TooLarge));
    assert_eq!(huge.divide(&next), Err(Refusal::TooLarge));
    assert_eq!(huge.divide(&huge), Ok(n("1")));
    assert_eq!(n("3").power(&n("3000000")), Err(Refusal::TooLarge));
    assert_eq!(n("3").power(&n("-1000000")), Err(Refusal::TooLarge));
    assert_eq!(n("-1").power(&next), Ok(n("-1")));
    assert_eq!(Number::read(&"9".repeat(1_300_000), 10), Some(Err(Refusal::TooLarge)));
    assert_eq!(Number::read("1/0", 10), Some(Err(Refusal::DivisionByZero)));
}

#[test]
fn comparison_is_exact() {
    assert_eq!(n("9007199254740993").compare(&n("9007199254740992.0")), Some(Ordering::Greater));
    assert_eq!(n("1/10").compare(&n("0.1")), Some(Ordering::Less));
    assert_eq!(n("10").power(&n("400")).unwrap().compare(&n("+inf.0")), Some(Ordering::Less));
    assert_eq!(n("+nan.0").compare(&n("1")), None);
}

#[test]
fn roots_are_exact_where_they_can_be() {
    assert_eq!(n("9/4").sqrt(), Ok(n("3/2")));
    assert_eq!(n("2").sqrt(), Ok(Number::Float(std::f64::consts::SQRT_2)));
    assert_eq!(n("10").power(&n("400")).unwrap().add(&n("1")).unwrap().sqrt(), Ok(n("1e200")));
    assert_eq!(n("-4").sqrt(), Err(Refusal::NotReal));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(453), ..ProptestConfig::default() })]

    #[test]
    fn a_float_reads_back(bits: u64) {
        let x = Number::Float(f64::from_bits(bits));
        prop_assume!(!x.to_f64().is_nan());
        prop_assert_eq!(n(&x.to_string()), x);
    }

    #[test]
    fn the_divisions_agree(a: i64, b in -50..50i64) {
        prop_assume!(b != 0);
        let (a, b) = (Number::from(a), Number::from(b));
        let ratio = a.divide(&b).unwrap();
        let left_by = |rounding| a.subtract(&ratio.round(rounding).multiply(&b).unwrap());
        prop_assert_eq!(a.quotient(&b), Ok(ratio.round(Rounding::TowardZero)));
        prop_assert_eq!(a.remainder(&b), left_by(Rounding::TowardZero));
        prop_assert_eq!(a.modulo(&b), left_by(Rounding::Down));
    }

    #[test]
    fn ratios_come_out_in_lowest_terms(a in -60..60i64, b in 1..60i64, c in -60..60i64, d in 1..60i64) {
        let ratio = |top: i64, bottom: i64| Number::fraction(top.into(), bottom.into());
        let (x, y) = (ratio(a, b).unwrap(), ratio(c, d).unwrap());
        let text = |answer: super::Answer| answer.map(|number| number.to_string());
        prop_assert_eq!(text(x.add(&y)), text(ratio(a * d + c * b, b * d)));
        prop_assert_eq!(text(x.multiply(&y)), text(ratio(a * c, b * d)));
        prop_assert_eq!(text(x.divide(&y)), text(ratio(a * d, b * c)));
    }

    #[test]
    fn ratios_round_as_floats_do(quarters in -40..40i64) {
        let ratio = Number::from(quarters).divide(&n("4")).unwrap();
        for rounding in [Rounding::Down, Rounding::Up, Rounding::TowardZero, Rounding::Nearest] {
            prop_assert_eq!(ratio.round(rounding).inexact(), ratio.inexact().round(rounding));
        }
    }
}

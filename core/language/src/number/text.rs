//! How numbers are spelled.

use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivRem};

use super::{Answer, MOST_BITS, Number, Refusal, Rounding, bits, within};

/// An integer of more bits is spelled in halves, with a look for an interrupt before each step.
const SPELLED_AT_ONCE: usize = 1 << 20;

impl Number {
    /// `None` if the token is not spelled like a number, and a refusal for `1/0` or for too many digits.
    /// The radix must be from 2 to 36. Only ten has exponents.
    pub fn read(token: &str, radix: u32) -> Option<Answer> {
        let is_digits = |text: &str| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
        let is_integer = |text: &str| is_digits(unsigned(text));
        let undotted = token.strip_suffix('.').unwrap_or(token);
        if is_integer(undotted) {
            return Some(integer(undotted, radix).and_then(Number::integer));
        }
        match token.split_once('/') {
            Some((above, below)) if is_integer(above) && is_digits(below) => {
                Some(integer(above, radix).and_then(|above| Number::fraction(above, integer(below, radix)?)))
            }
            _ => float(token, radix),
        }
    }

    /// The exact value of digits with a point among them, and in base ten perhaps an exponent.
    pub(super) fn read_exactly(token: &str, radix: u32) -> Option<Answer> {
        let (digits, exponent) = token.split_once('e').filter(|_| radix == 10).unwrap_or((token, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
        let digits = format!("{whole}{fraction}");
        let is_number = !unsigned(&digits).is_empty()
            && unsigned(whole).chars().chain(fraction.chars()).all(|c| c.is_digit(radix));
        let scale = || Number::from(i64::from(radix)).power(&exponent.into());
        is_number.then(|| Number::integer(integer(&digits, radix)?)?.multiply(&scale()?))
    }

    /// The shortest spelling that reads back as the same number, in a radix from 2 to 36. It is unfinished if
    /// `interrupted` says so.
    pub fn spelled(&self, radix: u8, interrupted: &mut dyn FnMut() -> bool) -> String {
        match self {
            Number::Integer(n) => digits(n, radix, interrupted),
            Number::Ratio(ratio) => {
                let terms = [ratio.numerator(), ratio.denominator().as_ibig()];
                terms.map(|term| digits(term, radix, interrupted)).join("/")
            }
            Number::Complex(parts) => {
                let [real, imaginary] = parts.each_ref().map(|part| part.spelled(radix, interrupted));
                let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
                let imaginary =
                    if unsigned(&imaginary) == "1" { imaginary.trim_end_matches('1') } else { &imaginary };
                format!("{}{sign}{imaginary}i", if real == "0" { "" } else { &real })
            }
            Number::Float(x) if x.is_nan() => "+nan.0".to_owned(),
            Number::Float(x) if x.is_infinite() => if *x > 0.0 { "+inf.0" } else { "-inf.0" }.to_owned(),
            Number::Float(x) if radix == 10 => format!("{x:?}"),
            Number::Float(x) => with_point(*x, radix).unwrap_or_default(),
        }
    }
}

fn digits(n: &IBig, radix: u8, interrupted: &mut dyn FnMut() -> bool) -> String {
    if bits(n) <= SPELLED_AT_ONCE {
        return if radix == 10 { n.to_string() } else { n.in_radix(radix).to_string() };
    }
    if interrupted() {
        return String::new();
    }
    let places = (bits(n) as f64 / f64::from(radix).log2()) as usize / 2;
    let (high, low) = n.div_rem(IBig::from(radix).pow(places));
    let [high, low] = [high, low.abs()].map(|half| digits(&half, radix, interrupted));
    high + &"0".repeat(places.saturating_sub(low.len())) + &low
}

/// A finite float, with as few places after the point as tell it from its neighbours.
fn with_point(x: f64, radix: u8) -> Option<String> {
    let exact = Number::Float(x.abs()).exact().ok()?;
    (1..).find_map(|places| {
        let scale = Number::Integer(IBig::from(radix).pow(places));
        let scaled = exact.multiply(&scale).ok()?.round(Rounding::Nearest);
        (scaled.divide(&scale).ok()?.to_f64() == x.abs()).then(|| {
            let mut text = format!("{:0>1$}", scaled.spelled(radix, &mut || false), places + 1);
            text.insert(text.len() - places, '.');
            if x.is_sign_negative() { format!("-{text}") } else { text }
        })
    })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn integer(text: &str, radix: u32) -> Result<IBig, Refusal> {
    let digits_after_first = unsigned(text).len() - 1;
    within((digits_after_first as f64 * f64::from(radix).log2()) as usize, MOST_BITS)?;
    IBig::from_str_radix(text, radix).map_err(|_| Refusal::NotWhole)
}

fn float(token: &str, radix: u32) -> Option<Answer> {
    let special = [("+inf.0", f64::INFINITY), ("-inf.0", f64::NEG_INFINITY), ("+nan.0", f64::NAN)];
    if let Some((_, x)) = special.into_iter().find(|(spelling, _)| token.eq_ignore_ascii_case(spelling)) {
        return Some(Ok(Number::Float(x)));
    }
    if radix != 10 {
        let sign = if token.starts_with('-') { -1.0 } else { 1.0 };
        return Some(Number::read_exactly(token, radix)?.map(|x| Number::Float(x.to_f64().copysign(sign))));
    }
    // Rust would also read the words `inf` and `nan`, which are names here.
    let is_numeral = unsigned(token).starts_with(|c: char| c.is_ascii_digit() || c == '.');
    is_numeral.then(|| token.parse().ok())?.map(|x| Ok(Number::Float(x)))
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled(10, &mut || false))
    }
}

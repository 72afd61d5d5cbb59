//! How numbers are spelled.

use std::fmt;

use dashu_int::IBig;

use super::{Answer, MOST_BITS, Number, Refusal, within};

impl Number {
    /// `None` if the token is not spelled like a number, and a refusal for `1/0` or for too many digits.
    /// The radix must be from 2 to 36. Only ten has floats.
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
            _ if radix == 10 => float(token).map(|x| Ok(Number::Float(x))),
            _ => None,
        }
    }

    /// The spelling of an exact number in a radix from 2 to 36.
    pub fn in_radix(&self, radix: u8) -> Option<String> {
        match self {
            Number::Integer(n) => Some(n.in_radix(radix).to_string()),
            Number::Ratio(ratio) => {
                Some(format!("{}/{}", ratio.numerator().in_radix(radix), ratio.denominator().in_radix(radix)))
            }
            Number::Float(_) | Number::Complex(_) => None,
        }
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn integer(text: &str, radix: u32) -> Result<IBig, Refusal> {
    let digits_after_first = unsigned(text).len() - 1;
    within((digits_after_first as f64 * f64::from(radix).log2()) as usize, MOST_BITS)?;
    IBig::from_str_radix(text, radix).map_err(|_| Refusal::NotWhole)
}

fn float(token: &str) -> Option<f64> {
    let special = [("+inf.0", f64::INFINITY), ("-inf.0", f64::NEG_INFINITY), ("+nan.0", f64::NAN)];
    // Rust would also read the words `inf` and `nan`, which are names here.
    if unsigned(token).starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return token.parse().ok();
    }
    special.into_iter().find(|(spelling, _)| token.eq_ignore_ascii_case(spelling)).map(|(_, x)| x)
}

/// The shortest spelling that reads back as the same number, exact or not.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Integer(n) => write!(f, "{n}"),
            Number::Ratio(ratio) => write!(f, "{}/{}", ratio.numerator(), ratio.denominator()),
            Number::Complex(parts) => {
                let [real, imaginary] = parts.each_ref().map(Number::to_string);
                let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
                let imaginary =
                    if unsigned(&imaginary) == "1" { imaginary.trim_end_matches('1') } else { &imaginary };
                write!(f, "{}{sign}{imaginary}i", if real == "0" { "" } else { &real })
            }
            Number::Float(x) if x.is_nan() => f.write_str("+nan.0"),
            Number::Float(x) if x.is_infinite() => f.write_str(if *x > 0.0 { "+inf.0" } else { "-inf.0" }),
            Number::Float(x) => write!(f, "{x:?}"),
        }
    }
}

//! Powers, roots and logarithms.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Answer, MOST_BITS, MOST_DENOMINATOR_BITS, Number, Refusal, bits};

impl Number {
    /// Exact for an exact base and an integer exponent.
    pub fn power(&self, exponent: &Number) -> Answer {
        let is_reciprocal = exponent.sign() == Some(Ordering::Less);
        if is_reciprocal && self.sign() == Some(Ordering::Equal) {
            return Err(Refusal::DivisionByZero);
        }
        match exponent {
            Number::Integer(exponent) if self.is_exact() => {
                let (above, below) = self.parts()?;
                let (above, below) = if is_reciprocal { (below, above) } else { (above, below) };
                let count = exponent.unsigned_abs();
                let below = integer_power(&below, &count, MOST_DENOMINATOR_BITS)?;
                Number::fraction(integer_power(&above, &count, MOST_BITS)?, below)
            }
            _ => match self.to_f64() {
                base if !base.is_normal() && self.is_exact() && !self.is_exact_zero() => {
                    self.log()?.multiply(exponent)?.map_float(f64::exp)
                }
                // A large exponent would lose its parity as a float.
                base if base.is_sign_negative() && matches!(exponent, Number::Integer(n) if n.bit(0)) => {
                    real(-(-base).powf(exponent.to_f64()))
                }
                base => real(base.powf(exponent.to_f64())),
            },
        }
    }

    /// Exact for the square of an exact number.
    pub fn sqrt(&self) -> Answer {
        if self.sign() == Some(Ordering::Less) {
            return Err(Refusal::NotReal);
        }
        if !self.is_exact() {
            return self.map_float(f64::sqrt);
        }
        let (above, below) = self.parts()?;
        let ((above, above_excess), (below, below_excess)) =
            (above.unsigned_abs().sqrt_rem(), below.unsigned_abs().sqrt_rem());
        if above_excess.is_zero() && below_excess.is_zero() {
            return Number::fraction(above.into(), below.into());
        }
        match self.to_f64() {
            x if x.is_normal() => real(x.sqrt()),
            _ if below.is_one() && below_excess.is_zero() => real(above.to_f64().value()),
            _ => real((self.log()?.to_f64() / 2.0).exp()),
        }
    }

    /// The natural logarithm, even of an exact number that no float can hold.
    pub fn log(&self) -> Answer {
        if self.sign() == Some(Ordering::Less) {
            return Err(Refusal::NotReal);
        }
        if !self.is_exact() || self.to_f64().is_normal() {
            return self.map_float(f64::ln);
        }
        let (above, below) = self.parts()?;
        real((log2(&above) - log2(&below)) * LN_2)
    }

    /// Applies a function of floats, and refuses an argument outside its domain.
    pub fn map_float(&self, function: fn(f64) -> f64) -> Answer {
        real(function(self.to_f64()))
    }
}

fn real(x: f64) -> Answer {
    if x.is_nan() { Err(Refusal::NotReal) } else { Ok(Number::Float(x)) }
}

/// The binary logarithm of the magnitude.
fn log2(n: &IBig) -> f64 {
    let dropped = bits(n).saturating_sub(64);
    (n.unsigned_abs() >> dropped).to_f64().value().log2() + dropped as f64
}

fn integer_power(base: &IBig, count: &UBig, most_bits: usize) -> Result<IBig, Refusal> {
    if bits(base) <= 1 && !count.is_zero() {
        // Of 0, 1 and -1, only whether the count is odd matters.
        return Ok(base.pow(2 - usize::from(count.bit(0))));
    }
    match usize::try_from(count) {
        Ok(0) => Ok(IBig::ONE),
        Ok(count) if log2(base) * count as f64 <= most_bits as f64 => Ok(base.pow(count)),
        _ => Err(Refusal::TooLarge),
    }
}

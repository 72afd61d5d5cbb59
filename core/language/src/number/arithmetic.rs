//! The four operations, and division among integers.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRemEuclid, Gcd};
use dashu_ratio::Relaxed;

use super::{Answer, MOST_BITS, MOST_GCD_BITS, Number, Refusal, Rounding, bits, within};

impl Number {
    pub fn add(&self, other: &Number) -> Answer {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) => Number::integer(a + b),
            (Number::Complex(_), _) | (_, Number::Complex(_)) => self.add_complex(other),
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                Ok(Number::Float(self.to_f64() + other.to_f64()))
            }
            _ => sum_of_ratios(self.parts()?, other.parts()?),
        }
    }

    pub fn subtract(&self, other: &Number) -> Answer {
        self.add(&other.negate())
    }

    pub fn multiply(&self, other: &Number) -> Answer {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) => Number::integer(product(a, b)?),
            (Number::Complex(_), _) | (_, Number::Complex(_)) => self.multiply_complex(other),
            (Number::Float(_), _) | (_, Number::Float(_)) => {
                Ok(Number::Float(self.to_f64() * other.to_f64()))
            }
            _ => product_of_ratios(self.parts()?, other.parts()?),
        }
    }

    /// Division that loses nothing of exact operands. A divisor of `0.0` is refused like one of `0`.
    pub fn divide(&self, other: &Number) -> Answer {
        if other.sign() == Some(Ordering::Equal) {
            return Err(Refusal::DivisionByZero);
        }
        if !(self.is_real() && other.is_real()) {
            return self.divide_complex(other);
        }
        if !(self.is_exact() && other.is_exact()) {
            return Ok(Number::Float(self.to_f64() / other.to_f64()));
        }
        let ((a, b), (c, d)) = (self.parts()?, other.parts()?);
        if bits(&c) > MOST_GCD_BITS {
            return Number::fraction(a * d, b * c);
        }
        product_of_ratios((a, b), (d, c))
    }

    /// Division as the papers have it: it truncates on two integers, and on nothing else.
    pub fn quotient(&self, other: &Number) -> Answer {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) if !b.is_zero() => Ok(Number::Integer(a / b)),
            _ => self.divide(other),
        }
    }

    /// Truncating division of whole numbers, which may be floats.
    pub fn whole_quotient(&self, other: &Number) -> Answer {
        self.on_integers(other, |a, b| if b.is_zero() { Err(Refusal::DivisionByZero) } else { Ok(a / b) })
    }

    /// What truncating division leaves. It has the sign of the dividend.
    pub fn remainder(&self, other: &Number) -> Answer {
        self.on_integers(other, |a, b| if b.is_zero() { Err(Refusal::DivisionByZero) } else { Ok(a % b) })
    }

    /// What flooring division leaves. It has the sign of the divisor.
    pub fn modulo(&self, other: &Number) -> Answer {
        let remainder = self.remainder(other)?;
        if remainder.sign() == other.sign().map(Ordering::reverse) {
            remainder.add(other)
        } else {
            Ok(remainder)
        }
    }

    pub fn gcd(&self, other: &Number) -> Answer {
        self.on_integers(other, |a, b| gcd(&a, &b))
    }

    pub fn lcm(&self, other: &Number) -> Answer {
        let multiple = self.on_integers(other, |a, b| match gcd(&a, &b)? {
            divisor if divisor.is_zero() => Ok(divisor),
            divisor => product(&(a / divisor), &b),
        });
        Ok(multiple?.abs())
    }

    pub fn negate(&self) -> Number {
        match self {
            Number::Integer(n) => Number::Integer(-n),
            Number::Ratio(ratio) => Number::Ratio(-ratio),
            Number::Float(x) => Number::Float(-x),
            Number::Complex(parts) => Number::Complex(Box::new(parts.each_ref().map(Number::negate))),
        }
    }

    pub fn abs(&self) -> Number {
        match self {
            Number::Float(x) => Number::Float(x.abs()),
            _ if self.sign() == Some(Ordering::Less) => self.negate(),
            _ => self.clone(),
        }
    }

    /// A whole number, as exact as this one.
    pub fn round(&self, rounding: Rounding) -> Number {
        match (self, rounding) {
            (Number::Integer(_) | Number::Complex(_), _) => self.clone(),
            (Number::Float(x), Rounding::Down) => Number::Float(x.floor()),
            (Number::Float(x), Rounding::Up) => Number::Float(x.ceil()),
            (Number::Float(x), Rounding::TowardZero) => Number::Float(x.trunc()),
            (Number::Float(x), Rounding::Nearest) => Number::Float(x.round_ties_even()),
            (Number::Ratio(ratio), Rounding::Down) => Number::Integer(ratio.floor()),
            (Number::Ratio(ratio), Rounding::Up) => Number::Integer(ratio.ceil()),
            (Number::Ratio(ratio), Rounding::TowardZero) => Number::Integer(ratio.trunc()),
            (Number::Ratio(ratio), Rounding::Nearest) => {
                let (floor, excess) =
                    ratio.numerator().div_rem_euclid(IBig::from(ratio.denominator().clone()));
                let goes_up = match (excess << 1).cmp(ratio.denominator()) {
                    Ordering::Equal => floor.bit(0),
                    order => order.is_gt(),
                };
                Number::Integer(floor + u8::from(goes_up))
            }
        }
    }

    /// Applies an operation on integers to whole numbers, which may be floats.
    fn on_integers(&self, other: &Number, operation: fn(IBig, IBig) -> Result<IBig, Refusal>) -> Answer {
        if !(self.is_whole() && other.is_whole()) {
            return Err(Refusal::NotWhole);
        }
        let answer = Number::integer(operation(self.parts()?.0, other.parts()?.0)?)?;
        Ok(answer.exact_if(self.is_exact() && other.is_exact()))
    }
}

/// Common factors are sought before the terms are multiplied, which is quick if either ratio is small.
fn sum_of_ratios((a, b): (IBig, IBig), (c, d): (IBig, IBig)) -> Answer {
    let shared = gcd(&b, &d)?;
    let b = b / &shared;
    let numerator = a * (&d / &shared) + c * &b;
    let common = gcd(&numerator, &shared)?;
    Number::in_lowest_terms(Relaxed::from_parts_signed(numerator / &common, b * (d / common)))
}

fn product_of_ratios((a, b): (IBig, IBig), (c, d): (IBig, IBig)) -> Answer {
    let (outer, inner) = (gcd(&a, &d)?, gcd(&b, &c)?);
    let numerator = product(&(a / &outer), &(c / &inner))?;
    Number::in_lowest_terms(Relaxed::from_parts_signed(numerator, (b / inner) * (d / outer)))
}

fn product(a: &IBig, b: &IBig) -> Result<IBig, Refusal> {
    within(bits(a) + bits(b), MOST_BITS + 1)?;
    Ok(a * b)
}

fn gcd(a: &IBig, b: &IBig) -> Result<IBig, Refusal> {
    within(bits(a).min(bits(b)), MOST_GCD_BITS)?;
    Ok(if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() })
}

//! The numeric tower: integers of any size, exact ratios, floats and complex numbers.
//!
//! An operation on big numbers cannot be interrupted, so sizes are capped where the slowest one still ends
//! in about 0.3 s. An operation that would take longer is refused before it starts.

mod arithmetic;
mod complex;
mod powers;
mod r7rs;
#[cfg(test)]
mod tests;
mod text;

use std::cmp::Ordering;

pub use complex::Function;
use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

/// About 1.26 million digits. The slowest thing to do with such an integer is to print it.
const MOST_BITS: usize = 1 << 22;
/// A greatest common divisor takes time quadratic in its smaller operand, which this caps.
const MOST_GCD_BITS: usize = 1 << 19;
/// Small enough that the sum of any two ratios can be brought to lowest terms.
const MOST_DENOMINATOR_BITS: usize = MOST_GCD_BITS / 2;

/// A number, apart from the heap. A ratio is in lowest terms, and its denominator is never one.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(IBig),
    Ratio(Relaxed),
    Float(f64),
    /// Its real part, and an imaginary part that is not an exact zero.
    Complex(Box<[Number; 2]>),
}

/// Why an operation has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    DivisionByZero,
    TooLarge,
    /// The answer would be complex, or an infinity was asked for its exact value.
    NotReal,
    /// The operation is for integers.
    NotWhole,
    /// The operation is for real numbers.
    Complex,
}

pub type Answer = Result<Number, Refusal>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Down,
    Up,
    TowardZero,
    /// Halves go to the even neighbour.
    Nearest,
}

impl From<i64> for Number {
    fn from(n: i64) -> Number {
        Number::Integer(n.into())
    }
}

impl Number {
    fn integer(n: IBig) -> Answer {
        within(bits(&n), MOST_BITS)?;
        Ok(Number::Integer(n))
    }

    /// The exact quotient, in lowest terms.
    fn fraction(numerator: IBig, denominator: IBig) -> Answer {
        if denominator.is_zero() {
            return Err(Refusal::DivisionByZero);
        }
        if bits(&numerator).min(bits(&denominator)) > MOST_GCD_BITS {
            return match numerator.div_rem(denominator) {
                (quotient, remainder) if remainder.is_zero() => Number::integer(quotient),
                _ => Err(Refusal::TooLarge),
            };
        }
        Number::in_lowest_terms(RBig::from_parts_signed(numerator, denominator).relax())
    }

    /// For a ratio whose terms are known to have no common factor.
    fn in_lowest_terms(ratio: Relaxed) -> Answer {
        within(bits(ratio.numerator()), MOST_BITS)?;
        within(ratio.denominator().bit_len(), MOST_DENOMINATOR_BITS)?;
        Ok(if ratio.denominator().is_one() {
            Number::Integer(ratio.into_parts().0)
        } else {
            Number::Ratio(ratio)
        })
    }

    /// The numerator and the positive denominator of the exact value.
    fn parts(&self) -> Result<(IBig, IBig), Refusal> {
        let (numerator, denominator) = match self {
            Number::Integer(n) => (n.clone(), UBig::ONE),
            Number::Ratio(ratio) => ratio.clone().into_parts(),
            Number::Float(x) => RBig::try_from(*x).map_err(|_| Refusal::NotReal)?.into_parts(),
            Number::Complex(_) => return Err(Refusal::Complex),
        };
        Ok((numerator, denominator.into()))
    }

    pub fn is_exact(&self) -> bool {
        match self {
            Number::Complex(parts) => parts.iter().all(Number::is_exact),
            real => !matches!(real, Number::Float(_)),
        }
    }

    /// True of `2.0` as well as of `2`.
    pub fn is_whole(&self) -> bool {
        match self {
            Number::Integer(_) => true,
            Number::Ratio(_) | Number::Complex(_) => false,
            Number::Float(x) => x.fract() == 0.0,
        }
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Option<Ordering> {
        match self {
            Number::Integer(n) => Some(n.cmp(&IBig::ZERO)),
            Number::Ratio(ratio) => Some(ratio.numerator().cmp(&IBig::ZERO)),
            Number::Float(x) => x.partial_cmp(&0.0),
            Number::Complex(_) => None,
        }
    }

    /// Compares exact values, even of floats, so that the order is transitive. NaN has no place in it.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Integer(a), Number::Integer(b)) => Some(a.cmp(b)),
            (Number::Float(x), Number::Float(y)) => x.partial_cmp(y),
            (Number::Complex(_), _) | (_, Number::Complex(_)) => {
                let are_equal = |(a, b): (&Number, &Number)| a.compare(b) == Some(Ordering::Equal);
                self.rectangular().iter().zip(&other.rectangular()).all(are_equal).then_some(Ordering::Equal)
            }
            _ => match (self.parts(), other.parts()) {
                (Ok((a, b)), Ok((c, d))) => Some((a * d).cmp(&(c * b))),
                (Err(_), _) => self.sign(),
                (_, Err(_)) => other.sign().map(Ordering::reverse),
            },
        }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Integer(n) => n.to_f64().value(),
            Number::Ratio(ratio) => ratio.to_f64().value(),
            Number::Float(x) => *x,
            Number::Complex(_) => f64::NAN,
        }
    }

    pub fn inexact(&self) -> Number {
        match self {
            Number::Complex(parts) => Number::Complex(Box::new(parts.each_ref().map(Number::inexact))),
            real => Number::Float(real.to_f64()),
        }
    }

    pub fn exact(&self) -> Answer {
        if let Number::Complex(parts) = self {
            return Ok(Number::complex(parts[0].exact()?, parts[1].exact()?));
        }
        let (numerator, denominator) = self.parts()?;
        Number::fraction(numerator, denominator)
    }

    pub fn numerator(&self) -> Answer {
        Ok(Number::Integer(self.parts()?.0).exact_if(self.is_exact()))
    }

    pub fn denominator(&self) -> Answer {
        Ok(Number::Integer(self.parts()?.1).exact_if(self.is_exact()))
    }

    /// Contagion: an answer is exact only if all that it came from was.
    pub fn exact_if(self, is_exact: bool) -> Number {
        if is_exact { self } else { self.inexact() }
    }
}

fn bits(n: &IBig) -> usize {
    let (_, words) = n.as_sign_words();
    8 * size_of_val(words) - words.last().map_or(0, |top| top.leading_zeros() as usize)
}

fn within(bits: usize, most: usize) -> Result<(), Refusal> {
    if bits <= most { Ok(()) } else { Err(Refusal::TooLarge) }
}

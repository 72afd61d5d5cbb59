//! Complex numbers, and the functions whose answers may be.

use std::cmp::Ordering;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::{Answer, Number, Refusal};

/// The largest exponent to which an exact complex number is raised exactly.
const MOST_EXACT_POWER: u32 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Function { Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan }

impl Number {
    pub fn complex(real: Number, imaginary: Number) -> Number {
        if imaginary.is_exact_zero() { real } else { Number::Complex(Box::new([real, imaginary])) }
    }

    /// The number of this magnitude at an angle.
    pub fn at_angle(&self, angle: &Number) -> Number {
        if angle.is_exact_zero() {
            self.clone()
        } else {
            Complex64::from_polar(self.to_f64(), angle.to_f64()).into()
        }
    }

    pub fn is_real(&self) -> bool {
        !matches!(self, Number::Complex(_))
    }

    pub fn is_exact_zero(&self) -> bool {
        matches!(self, Number::Integer(n) if n.is_zero())
    }

    /// The real and the imaginary part.
    pub fn rectangular(&self) -> [Number; 2] {
        match self {
            Number::Complex(parts) => (**parts).clone(),
            real => [real.clone(), 0.into()],
        }
    }

    fn to_complex(&self) -> Complex64 {
        let [real, imaginary] = self.rectangular();
        Complex64::new(real.to_f64(), imaginary.to_f64())
    }

    /// A number at the same angle, whose parts fit in floats even if these are exact and do not.
    fn to_direction(&self) -> Complex64 {
        let [a, b] = self.rectangular().map(|part| part.abs());
        let is_beyond_floats = self.is_exact() && !self.to_complex().norm().is_normal();
        let scaled = is_beyond_floats.then(|| self.divide(&a.add(&b)?)).and_then(Result::ok);
        scaled.as_ref().unwrap_or(self).to_complex()
    }

    pub fn magnitude(&self) -> Answer {
        match self.rectangular() {
            _ if self.is_real() => Ok(self.abs()),
            [a, b] if self.is_exact() => a.multiply(&a)?.add(&b.multiply(&b)?)?.sqrt(),
            _ => Ok(Number::Float(self.to_complex().norm())),
        }
    }

    pub fn angle(&self) -> Number {
        match self.sign() {
            Some(Ordering::Greater | Ordering::Equal) if self.is_exact() => 0.into(),
            _ => Number::Float(self.to_direction().arg()),
        }
    }

    pub(super) fn add_complex(&self, other: &Number) -> Answer {
        let ([a, b], [c, d]) = (self.rectangular(), other.rectangular());
        let imaginary = match (self.is_real(), other.is_real()) {
            (true, _) => d,
            (_, true) => b,
            _ => b.add(&d)?,
        };
        Ok(Number::complex(a.add(&c)?, imaginary))
    }

    pub(super) fn multiply_complex(&self, other: &Number) -> Answer {
        let ([a, b], [c, d]) = (self.rectangular(), other.rectangular());
        // A real factor scales each part. Its zero times an infinite part would be NaN.
        if self.is_real() {
            return Ok(Number::complex(a.multiply(&c)?, a.multiply(&d)?));
        }
        if other.is_real() {
            return other.multiply_complex(self);
        }
        Ok(Number::complex(
            a.multiply(&c)?.subtract(&b.multiply(&d)?)?,
            a.multiply(&d)?.add(&b.multiply(&c)?)?,
        ))
    }

    pub(super) fn divide_complex(&self, other: &Number) -> Answer {
        if other.is_real() {
            let [a, b] = self.rectangular();
            return Ok(Number::complex(a.divide(other)?, b.divide(other)?));
        }
        if !(self.is_exact() && other.is_exact()) {
            return Ok(quotient(self.to_complex(), other.to_complex()).into());
        }
        let [c, d] = other.rectangular();
        let square = c.multiply(&c)?.add(&d.multiply(&d)?)?;
        let [a, b] = self.multiply(&Number::complex(c, d.negate()))?.rectangular();
        Ok(Number::complex(a.divide(&square)?, b.divide(&square)?))
    }

    /// Division in which only an exact zero is refused, and `0.0` gives an infinity or NaN.
    pub fn divide_to_infinity(&self, other: &Number) -> Answer {
        match other {
            Number::Float(divisor) if self.is_real() => Ok(Number::Float(self.to_f64() / divisor)),
            _ => self.divide(other),
        }
    }

    /// The principal square root of any number.
    pub fn complex_sqrt(&self) -> Answer {
        match self.sign() {
            Some(Ordering::Less) => Ok(Number::complex(0.into(), self.negate().sqrt()?)),
            Some(_) => self.sqrt(),
            None if self.is_real() => Ok(self.clone()),
            None if self.is_exact() => {
                let ([a, b], magnitude) = (self.rectangular(), self.magnitude()?);
                let half_root = |sum: Number| sum.divide(&2.into())?.sqrt();
                let (real, imaginary) = (half_root(magnitude.add(&a)?)?, half_root(magnitude.subtract(&a)?)?);
                let root = Number::complex(
                    real,
                    if b.sign() == Some(Ordering::Less) { imaginary.negate() } else { imaginary },
                );
                Ok(if root.is_exact() { root } else { square_root(self.to_complex()).into() })
            }
            // R7RS takes the root above the real axis, whatever the sign of a zero imaginary part.
            None => Ok(match square_root(self.to_complex()) {
                root if root.re == 0.0 => Complex64::new(0.0, root.im.abs()).into(),
                root => root.into(),
            }),
        }
    }

    /// A power of any number.
    pub fn complex_power(&self, exponent: &Number) -> Answer {
        if exponent.is_exact_zero() {
            return Ok(1.into());
        }
        if self.is_real() && exponent.is_real() {
            return match self.power(exponent) {
                Err(Refusal::DivisionByZero) if !self.is_exact() => {
                    Ok(Number::Float(self.to_f64().powf(exponent.to_f64())))
                }
                Err(Refusal::NotReal) if self.sign().is_none() || exponent.sign().is_none() => {
                    Ok(Number::Float(f64::NAN))
                }
                Err(Refusal::NotReal) => Ok(self.to_complex().powf(exponent.to_f64()).into()),
                answer => answer,
            };
        }
        let count = if let Number::Integer(n) = exponent { i32::try_from(n).ok() } else { None };
        match count.filter(|count| count.unsigned_abs() <= MOST_EXACT_POWER) {
            Some(count) if count < 0 => Number::from(1).divide(&self.repeated(count.unsigned_abs())?),
            Some(count) => self.repeated(count.unsigned_abs()),
            None if self.is_exact_zero() => Ok(0.into()),
            None => Ok(self.to_complex().powc(exponent.to_complex()).into()),
        }
    }

    fn repeated(&self, count: u32) -> Answer {
        (0..u32::BITS - count.leading_zeros()).rev().try_fold(Number::from(1), |power, bit| {
            let square = power.multiply(&power)?;
            if count >> bit & 1 == 1 { square.multiply(self) } else { Ok(square) }
        })
    }

    /// A function of any number. It is exact at the one exact point where its value is.
    pub fn apply(&self, function: Function) -> Number {
        use Function::*;
        const FAR: f64 = 1e20;
        type Row = (fn(f64) -> f64, fn(Complex64) -> Complex64, i64, i64);
        let (of_real, of_complex, exact_at, exact_value): Row = match function {
            Exp => (f64::exp, Complex64::exp, 0, 1),
            Log => (f64::ln, Complex64::ln, 1, 0),
            Sin => (f64::sin, Complex64::sin, 0, 0),
            Cos => (f64::cos, Complex64::cos, 0, 1),
            Tan => (f64::tan, tangent, 0, 0),
            Asin => (f64::asin, arcsine, 0, 0),
            Acos => (f64::acos, arccosine, 1, 0),
            Atan => (f64::atan, Complex64::atan, 0, 0),
        };
        let x = self.to_f64();
        match function {
            _ if *self == exact_at.into() => exact_value.into(),
            Log if !self.is_real()
                && self.is_exact()
                && let Ok(log) = self.magnitude().and_then(|size| size.log()) =>
            {
                Number::complex(log, self.angle())
            }
            // Far from the origin, the imaginary part grows as the logarithm does, and the real part stays as it is.
            Asin | Acos
                if self.is_exact()
                    && !self.to_complex().is_finite()
                    && let Ok(size) = self.rectangular()[0].abs().add(&self.rectangular()[1].abs())
                    && let (Ok(unit), Ok(log)) = (self.divide(&size), size.log())
                    && let Ok(near) = unit.multiply(&Number::Float(FAR)) =>
            {
                let near = near.apply(function).to_complex();
                Complex64::new(near.re, near.im + (log.to_f64() - FAR.ln()).copysign(near.im)).into()
            }
            _ if !self.is_real() => of_complex(self.to_complex()).into(),
            Log => match self.abs().log() {
                Ok(log) if x.is_sign_negative() => Number::complex(log, Number::Float(PI)),
                log => log.unwrap_or(Number::Float(f64::NAN)),
            },
            // R7RS's formulas put a real number beyond 1 below the branch cut, and one beyond -1 above it.
            Asin | Acos if x.abs() > 1.0 => of_complex(Complex64::new(x, 0_f64.copysign(-x))).into(),
            _ => Number::Float(of_real(x)),
        }
    }
}

// The textbook formulas, which `num_complex` uses, overflow or cancel far from the origin. These are Smith's division,
// and Kahan's from *Branch Cuts for Complex Elementary Functions*.

fn quotient(z: Complex64, w: Complex64) -> Complex64 {
    if w.re.abs() >= w.im.abs() {
        let ratio = w.im / w.re;
        Complex64::new(z.re + z.im * ratio, z.im - z.re * ratio) / (w.re + w.im * ratio)
    } else {
        let ratio = w.re / w.im;
        Complex64::new(z.re * ratio + z.im, z.im * ratio - z.re) / (w.re * ratio + w.im)
    }
}

fn square_root(z: Complex64) -> Complex64 {
    let larger = (z.re.abs() / 2.0 + z.norm() / 2.0).sqrt();
    let smaller = if larger == 0.0 || z.im.is_infinite() { larger } else { z.im.abs() / larger / 2.0 };
    let (re, im) = if z.re < 0.0 && z.im.is_finite() { (smaller, larger) } else { (larger, smaller) };
    Complex64::new(re, im.copysign(z.im))
}

/// The square roots of `1 - z` and `1 + z`.
fn roots_about_one(z: Complex64) -> [Complex64; 2] {
    [-z, z].map(|z| square_root(Complex64::new(1.0 + z.re, z.im)))
}

fn arcsine(z: Complex64) -> Complex64 {
    let [below, above] = roots_about_one(z);
    Complex64::new(z.re.atan2((below * above).re), (below.conj() * above).im.asinh())
}

fn arccosine(z: Complex64) -> Complex64 {
    let [below, above] = roots_about_one(z);
    Complex64::new(2.0 * below.re.atan2(above.re), (above.conj() * below).im.asinh())
}

/// Beyond an imaginary part of 300 it is ±i, to within 1e-260.
fn tangent(z: Complex64) -> Complex64 {
    if z.im.abs() > 300.0 { Complex64::new(0.0, z.im.signum()) } else { z.tan() }
}

impl From<Complex64> for Number {
    fn from(z: Complex64) -> Number {
        Number::Complex(Box::new([Number::Float(z.re), Number::Float(z.im)]))
    }
}

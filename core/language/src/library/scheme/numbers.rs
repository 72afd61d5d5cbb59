//! The rest of the numeric tower. Where an older dialect has no real answer, these have a complex one.

use dashu_int::IBig;
use dashu_int::ops::{SquareRootRem, UnsignedAbs};

use crate::heap::{Sort, Value};
use crate::library::Quick;
use crate::library::arithmetic::divide_to_infinity;
use crate::library::declare::{Primitive, rust};
use crate::library::mathematics::{binary, is_number_that, unary};
use crate::library::strings::read_number;
use crate::library::{Call, Outcome, Stop};
use crate::number::{Function, Number, Rounding};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("/", "x y ...", "x divided by each y, or the reciprocal of x alone.", divide_to_infinity).quick(Quick::Divide),
    rust("SQRT", "x", "The square root, exact if x is an exact square.", |call| unary(call, Number::complex_sqrt)).quick(Quick::Sqrt),
    rust("EXPT", "base power", "The base raised to the power, exactly if the power is an integer.", |call| binary(call, Number::complex_power))
        .quick(Quick::Expt),
    rust("EXP", "x", "e raised to the power x.", |call| apply(call, Function::Exp)),
    rust("LOG", "x [base]", "The logarithm, natural unless a base is given.", |call| match call.arguments {
        [_] => apply(call, Function::Log),
        _ => binary(call, |x, base| x.apply(Function::Log).divide_to_infinity(&base.apply(Function::Log))),
    }),
    rust("SIN", "x", "The sine of x radians.", |call| apply(call, Function::Sin)),
    rust("COS", "x", "The cosine of x radians.", |call| apply(call, Function::Cos)),
    rust("TAN", "x", "The tangent of x radians.", |call| apply(call, Function::Tan)),
    rust("ASIN", "x", "The angle whose sine is x.", |call| apply(call, Function::Asin)),
    rust("ACOS", "x", "The angle whose cosine is x.", |call| apply(call, Function::Acos)),
    rust("ATAN", "y [x]", "The angle whose tangent is y, or the angle of the point (x, y).", |call| match call.arguments {
        [_] => apply(call, Function::Atan),
        _ => of_reals(call, |y, x| Number::complex(x, y).angle()),
    }),

    rust("MAKE-RECTANGULAR", "real imaginary", "The complex number with these parts.", |call| of_reals(call, Number::complex)),
    rust("MAKE-POLAR", "magnitude angle", "The complex number of this magnitude and angle.",
        |call| of_reals(call, |magnitude, angle| magnitude.at_angle(&angle))),
    rust("REAL-PART", "z", "The real part of the number.", |call| part(call, 0)).quick(Quick::RealPart),
    rust("IMAG-PART", "z", "The imaginary part of the number.", |call| part(call, 1)).quick(Quick::ImaginaryPart),
    rust("MAGNITUDE", "z", "The number's distance from zero.", |call| unary(call, Number::magnitude)),
    rust("ANGLE", "z", "The number's angle from the positive real axis.", |call| unary(call, |z| Ok(z.angle()))),

    rust("COMPLEX?", "x", "Whether x is a number, since every one is complex.", |call| is_number_that(call, |_| true)),
    rust("EXACT-RATIONAL?", "x", "Whether x is an integer or a ratio.", |call| is_number_that(call, |x| x.is_exact() && x.is_real())),
    rust("EXACT-NONNEGATIVE-INTEGER?", "x", "Whether x is an exact integer from 0 up.",
        |call| is_number_that(call, |x| matches!(x, Number::Integer(n) if *n >= IBig::ZERO))),
    rust("NAN?", "z", "Whether either part of the number is NaN.", |call| has_part(call, f64::is_nan).map(Value::truth)),
    rust("INFINITE?", "z", "Whether either part of the number is infinite.", |call| has_part(call, f64::is_infinite).map(Value::truth)),
    rust("FINITE?", "z", "Whether neither part of the number is infinite or NaN.",
        |call| has_part(call, |x| !x.is_finite()).map(|has| Value::truth(!has))),

    rust("EXACT-INTEGER-SQRT", "n", "Two values: the whole part of the square root, and what is left.", |call| {
        let n = call.typed(0, "an exact integer from 0 up", |n| call.heap.as_integer(n).filter(|n| *n >= IBig::ZERO))?;
        let parts = <[_; 2]>::from(n.unsigned_abs().sqrt_rem()).map(|part| call.heap.number(&Number::Integer(part.into())));
        Ok(call.heap.record(Sort::Values, parts))
    }).effectful(),
    rust("FLOOR->EXACT EXACT-FLOOR", "x", "The greatest exact integer that is not above x.", |call| to_exact(call, Rounding::Down)),
    rust("CEILING->EXACT EXACT-CEILING", "x", "The least exact integer that is not below x.", |call| to_exact(call, Rounding::Up)),
    rust("ROUND->EXACT EXACT-ROUND", "x", "The nearest exact integer.", |call| to_exact(call, Rounding::Nearest)),
    rust("TRUNCATE->EXACT", "x", "x without its fraction, as an exact integer.", |call| to_exact(call, Rounding::TowardZero)),

    rust("BITWISE-AND", "n ...", "The bits that all the integers have.", |call| bitwise(call, -1, |a, b| a & b)),
    rust("BITWISE-OR BITWISE-IOR", "n ...", "The bits that any of the integers has.", |call| bitwise(call, 0, |a, b| a | b)),
    rust("BITWISE-XOR", "n ...", "The bits that an odd number of the integers have.", |call| bitwise(call, 0, |a, b| a ^ b)),

    rust("STRING->NUMBER", "string [radix]", "The number that the string spells, or false.", |call| read_number(call, Number::read_r7rs)),
];

fn part(call: &mut Call, which: usize) -> Outcome {
    unary(call, |z| Ok(z.rectangular()[which].clone()))
}

fn apply(call: &mut Call, function: Function) -> Outcome {
    unary(call, |x| Ok(x.apply(function)))
}

fn of_reals(call: &mut Call, function: fn(Number, Number) -> Number) -> Outcome {
    let answer = function(call.real(0)?, call.real(1)?);
    Ok(call.heap.number(&answer))
}

fn has_part(call: &Call, test: fn(f64) -> bool) -> Result<bool, Box<Stop>> {
    Ok(call.number(0)?.rectangular().iter().any(|part| !part.is_exact() && test(part.to_f64())))
}

fn to_exact(call: &mut Call, rounding: Rounding) -> Outcome {
    call.real(0)?;
    unary(call, |x| x.round(rounding).exact())
}

fn bitwise(call: &mut Call, unit: i8, operation: fn(IBig, IBig) -> IBig) -> Outcome {
    let mut bits = IBig::from(unit);
    for at in 0..call.arguments.len() {
        call.console.check_interrupt()?;
        bits = operation(bits, call.typed(at, "an exact integer", |n| call.heap.as_integer(n))?);
    }
    Ok(call.heap.number(&Number::Integer(bits)))
}

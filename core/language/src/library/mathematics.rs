//! Kinds of number, rounding, powers and trigonometry.

use super::Quick;
use super::arithmetic::refused;
use super::declare::{Primitive, rust};
use super::{Call, Outcome};
use crate::dialect::Libraries as S;
use crate::heap::Value;
use crate::number::{Answer, Number, Rounding};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("EXPT ^", "base power", "The base raised to the power, exactly if the power is an integer.",
        |call| binary(call, Number::power)).quick(Quick::Expt).on(&[S::COMMON]),
    rust("SQRT", "x", "The square root, exact if x is an exact square.", |call| unary(call, Number::sqrt)).quick(Quick::Sqrt)
        .on(&[S::COMMON]),
    rust("EXP", "x", "e raised to the power x.", |call| unary(call, |x| x.map_float(f64::exp)))
        .on(&[S::MODERN, S::MACLISP]),
    rust("LOG", "x [base]", "The logarithm, natural unless a base is given.", |call| match call.arguments {
        [_] => unary(call, Number::log),
        _ => binary(call, |x, base| x.log()?.divide(&base.log()?)),
    }).on(&[S::MODERN, S::MACLISP]),

    rust("SIN", "x", "The sine of x radians.", |call| unary(call, |x| x.map_float(f64::sin))).on(&[S::COMMON]),
    rust("COS", "x", "The cosine of x radians.", |call| unary(call, |x| x.map_float(f64::cos))).on(&[S::COMMON]),
    rust("TAN", "x", "The tangent of x radians.", |call| unary(call, |x| x.map_float(f64::tan))),
    rust("ASIN", "x", "The angle whose sine is x.", |call| unary(call, |x| x.map_float(f64::asin))),
    rust("ACOS", "x", "The angle whose cosine is x.", |call| unary(call, |x| x.map_float(f64::acos))),
    rust("ATAN", "y [x]", "The angle whose tangent is y, or the angle of the point (x, y).", |call| match call.arguments {
        [_] => unary(call, |y| y.map_float(f64::atan)),
        _ => binary(call, |y, x| Ok(Number::Float(y.to_f64().atan2(x.to_f64())))),
    }).on(&[S::MODERN, S::MACLISP]),

    rust("FLOOR", "x", "The greatest whole number that is not above x.", |call| round(call, Rounding::Down)).quick(Quick::Floor),
    rust("CEILING", "x", "The least whole number that is not below x.", |call| round(call, Rounding::Up)),
    rust("TRUNCATE", "x", "x without its fraction.", |call| round(call, Rounding::TowardZero)),
    rust("ROUND", "x", "The nearest whole number; of two, the even one.", |call| round(call, Rounding::Nearest)).quick(Quick::Round),
    rust("FIX", "x", "The greatest integer that is not above x.", |call| unary(call, |x| x.round(Rounding::Down).exact()))
        .on(&[S::MACLISP]),
    INEXACT, INEXACT.also("FLOAT", &[S::MACLISP]),
    rust("INEXACT->EXACT EXACT", "x", "The integer or ratio that equals x.", |call| unary(call, Number::exact)).quick(Quick::Exact),
    rust("NUMERATOR", "x", "The numerator of x in lowest terms.", |call| unary(call, Number::numerator)),
    rust("DENOMINATOR", "x", "The denominator of x in lowest terms.", |call| unary(call, Number::denominator)),

    rust("INTEGER?", "x", "Whether x is a whole number, exact or not.", |call| is_number_that(call, Number::is_whole)),
    rust("RATIONAL?", "x", "Whether x is a finite number.",
        |call| is_number_that(call, |x| x.is_real() && (x.is_exact() || x.to_f64().is_finite()))),
    rust("REAL?", "x", "Whether x is a number with no imaginary part.", |call| is_number_that(call, Number::is_real)),
    rust("EXACT?", "x", "Whether the number is an integer or a ratio.", |call| Ok(Value::truth(call.number(0)?.is_exact()))),
    rust("INEXACT?", "x", "Whether the number is a float.", |call| Ok(Value::truth(!call.number(0)?.is_exact()))),
    EXACT_INTEGER, EXACT_INTEGER.also("FIXP", &[S::MACLISP]),
    rust("FLOATP", "x", "Whether x is a float.", |call| is_number_that(call, |x| !x.is_exact())).on(&[S::MACLISP]),
];

const INEXACT: Primitive =
    rust("EXACT->INEXACT INEXACT", "x", "The float nearest to x.", |call| unary(call, |x| Ok(x.inexact())))
        .quick(Quick::Inexact);
const EXACT_INTEGER: Primitive =
    rust("EXACT-INTEGER?", "x", "Whether x is an integer and not a float.", |call| {
        is_number_that(call, |x| matches!(x, Number::Integer(_)))
    })
    .quick(Quick::IsExactInteger);

pub(super) fn unary(call: &mut Call, function: impl Fn(&Number) -> Answer) -> Outcome {
    let answer = function(&call.number(0)?).map_err(|refusal| refused(call, refusal))?;
    Ok(call.heap.number(&answer))
}

pub(super) fn binary(call: &mut Call, function: impl Fn(&Number, &Number) -> Answer) -> Outcome {
    let second = call.number(1)?;
    unary(call, |first| function(first, &second))
}

fn round(call: &mut Call, rounding: Rounding) -> Outcome {
    call.real(0)?;
    unary(call, |x| Ok(x.round(rounding)))
}

pub(super) fn is_number_that(call: &Call, test: fn(&Number) -> bool) -> Outcome {
    Ok(Value::truth(call.heap.as_number(call.arguments[0]).as_ref().is_some_and(test)))
}

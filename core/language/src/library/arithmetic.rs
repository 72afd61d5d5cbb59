//! Arithmetic and comparison. The machine does small integers itself, and calls these for all the rest.

use std::cmp::Ordering;

use num_complex::Complex64;

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Primitive, rust};
use super::mathematics::unary;
use super::{Call, Outcome, Stop};
use crate::dialect::{Features, Libraries as S};
use crate::fault::FaultKind;
use crate::heap::{Heap, Kind, Value};
use crate::number::{Answer, Number, Refusal};

const PLUS: Primitive =
    rust("+", "x ...", "The sum of the numbers.", |call| combine(call, &ADD)).is(I::Add).quick(Quick::Add);
const TIMES: Primitive =
    rust("*", "x ...", "The product of the numbers.", multiply).is(I::Multiply).quick(Quick::Multiply);
const MINUS: Primitive = rust("-", "x y ...", "x less each y, or the negative of x alone.", subtract)
    .is(I::Subtract)
    .quick(Quick::Subtract);
const SLASH: Primitive =
    rust("/", "x y ...", "x divided by each y; integers truncate, unless the dialect has ratios.", |call| {
        if call.dialect.has(Features::RATIOS) { fold(call, &DIVIDE) } else { fold(call, &QUOTIENT) }
    })
    .quick(Quick::Divide);
const ADD1: Primitive = rust("ADD1 1+", "x", "One more than x.", |call| step(call, 1)).is(I::Increment);
const SUB1: Primitive = rust("SUB1 1- -1+", "x", "One less than x.", |call| step(call, -1)).is(I::Decrement);
const LESS: Primitive =
    rust("<", "x y z ...", "Whether each number is less than the next.", |call| chain(call, Ordering::is_lt))
        .is(I::Less)
        .quick(Quick::Less);
const GREATER: Primitive = rust(">", "x y z ...", "Whether each number is greater than the next.", |call| {
    chain(call, Ordering::is_gt)
})
.is(I::Greater)
.quick(Quick::Greater);

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    PLUS, PLUS.also("PLUS +$", &[S::MACLISP]), PLUS.also("SUM", &[S::WISE]),
    TIMES, TIMES.also("TIMES *$", &[S::MACLISP]), TIMES.also("PRODUCT", &[S::WISE]),
    MINUS, MINUS.also("-$", &[S::MACLISP]), MINUS.also("DIFFERENCE", &[S::MACLISP, S::WISE]),
    SLASH, SLASH.also("// //$", &[S::MACLISP]),
    ADD1, ADD1.also("INC", &[S::MODERN]), ADD1.also("1+$", &[S::MACLISP]), ADD1.also("SUCCESSOR", &[S::WISE]),
    SUB1, SUB1.also("DEC", &[S::MODERN]), SUB1.also("1-$", &[S::MACLISP]), SUB1.also("PREDECESSOR", &[S::WISE]),
    LESS, LESS.also("LESSP", &[S::MACLISP]), LESS.also("LESSTHAN?", &[S::WISE]),
    GREATER, GREATER.also("GREATERP", &[S::MACLISP]), GREATER.also("GREATERTHAN?", &[S::WISE]),

    rust("=", "x y z ...", "Whether the numbers are all equal.", |call| chain(call, Ordering::is_eq)).is(I::Equal),
    rust("<=", "x y z ...", "Whether no number is greater than the next.", |call| chain(call, Ordering::is_le))
        .is(I::AtMost),
    rust(">=", "x y z ...", "Whether no number is less than the next.", |call| chain(call, Ordering::is_ge))
        .is(I::AtLeast),
    rust("ZEROP ZERO?", "x", "Whether the number is zero.", |call| has_sign(call, Ordering::Equal)).is(I::IsZero),
    rust("PLUSP POSITIVE?", "x", "Whether the number is above zero.", |call| has_sign(call, Ordering::Greater)).quick(Quick::IsPositive),
    rust("MINUSP NEGATIVE?", "x", "Whether the number is below zero.", |call| has_sign(call, Ordering::Less)).quick(Quick::IsNegative),
    rust("EVEN? EVENP", "n", "Whether the integer is even.", |call| Ok(Value::truth(is_even(call)?))).quick(Quick::IsEven),
    rust("ODD? ODDP", "n", "Whether the integer is odd.", |call| Ok(Value::truth(!is_even(call)?))).quick(Quick::IsOdd),

    rust("QUOTIENT", "x y", "x divided by y, with integers truncated toward zero.", |call| {
        if call.dialect.has(Features::RATIOS) { fold(call, &WHOLE_QUOTIENT) } else { fold(call, &QUOTIENT) }
    }).is(I::Quotient),
    rust("REMAINDER", "n d", "What is left when d divides n, with the sign of n.", |call| fold(call, &REMAINDER))
        .is(I::Remainder),
    rust("MODULO", "n d", "What is left when d divides n, with the sign of d.", |call| fold(call, &MODULO)).is(I::Modulo),
    rust("GCD", "n ...", "The greatest common divisor of the integers.", |call| fold(call, &GCD))
        .on(&[S::MODERN, S::MACLISP]),
    rust("LCM", "n ...", "The least common multiple of the integers.", |call| fold(call, &LCM)).on(&[S::MODERN]),
    rust("MAX", "x y ...", "The greatest of the numbers.", |call| fold_from(call, &MAX, call.arguments[0], call.arguments))
        .quick(Quick::Max),
    rust("MIN", "x y ...", "The least of the numbers.", |call| fold_from(call, &MIN, call.arguments[0], call.arguments))
        .quick(Quick::Min),

    rust("ABS", "x", "The number without its sign.", |call| fold(call, &DISTANCE)).quick(Quick::Abs),
    rust("MINUS", "x", "The negative of x.", subtract).on(&[S::MACLISP]),
    rust("SQUARE", "x", "x times x.", |call| fold_from(call, &MULTIPLY, call.arguments[0], call.arguments))
        .on(&[S::MODERN]),
    rust("CUBE", "x", "x times x times x.", |call| fold_from(call, &MULTIPLY, call.arguments[0], &[call.arguments[0]; 2]))
        .on(&[S::MODERN]),
];

/// Division as R7RS has it, where `0.0` is a divisor like any other.
pub(super) fn divide_to_infinity(call: &mut Call) -> Outcome {
    let quotient = fold(call, &Operation { numbers: Number::divide_to_infinity, ..DIVIDE })?;
    let is_racket = call.dialect.has(Features::RACKET_FORMS);
    Ok(if is_racket && call.arguments[0] == Value::ZERO { Value::ZERO } else { quotient })
}

/// An operation on two numbers. Its shortcuts answer `None` to leave a case to `numbers`.
struct Operation {
    /// The left operand, when there are fewer than two.
    unit: usize,
    fixnums: fn(i64, i64) -> Option<i64>,
    floats: fn(f64, f64) -> Option<f64>,
    ratios: fn([i128; 2], [i128; 2]) -> Option<[i128; 2]>,
    complexes: fn(Complex64, Complex64) -> Option<Complex64>,
    numbers: fn(&Number, &Number) -> Answer,
}

const ADD: Operation = Operation {
    unit: 0,
    fixnums: i64::checked_add,
    floats: |x, y| Some(x + y),
    ratios: |[a, b], [c, d]| Some([a * d + c * b, b * d]),
    complexes: |z, w| Some(z + w),
    numbers: Number::add,
};
const SUBTRACT: Operation = Operation {
    unit: 0,
    fixnums: i64::checked_sub,
    floats: |x, y| Some(x - y),
    ratios: |[a, b], [c, d]| Some([a * d - c * b, b * d]),
    complexes: |z, w| Some(z - w),
    numbers: Number::subtract,
};
const MULTIPLY: Operation = Operation {
    unit: 1,
    fixnums: i64::checked_mul,
    floats: |x, y| Some(x * y),
    ratios: |[a, b], [c, d]| Some([a * c, b * d]),
    complexes: |z, w| Some(z * w),
    numbers: Number::multiply,
};
const DIVIDE: Operation = Operation {
    unit: 1,
    fixnums: |a, b| (a.checked_rem(b)? == 0).then(|| a / b),
    floats: |x, y| (y != 0.0).then(|| x / y),
    ratios: |[a, b], [c, d]| (c != 0).then(|| [a * d * c.signum(), b * c.abs()]),
    complexes: |_, _| None,
    numbers: Number::divide,
};
const QUOTIENT: Operation =
    Operation { fixnums: i64::checked_div, ratios: |_, _| None, numbers: Number::quotient, ..DIVIDE };
const WHOLE_QUOTIENT: Operation =
    Operation { floats: |_, _| None, numbers: Number::whole_quotient, ..QUOTIENT };
const REMAINDER: Operation = Operation {
    unit: 0,
    fixnums: i64::checked_rem,
    floats: |_, _| None,
    numbers: Number::remainder,
    ..QUOTIENT
};
const MODULO: Operation =
    Operation { fixnums: |a, b| Some((a.checked_rem(b)? + b) % b), numbers: Number::modulo, ..REMAINDER };
const GCD: Operation = Operation { fixnums: gcd, numbers: Number::gcd, ..REMAINDER };
const LCM: Operation = Operation { unit: 1, fixnums: |_, _| None, numbers: Number::lcm, ..GCD };
const DISTANCE: Operation = Operation {
    fixnums: |a, b| Some((a - b).abs()),
    floats: |x, y| Some((x - y).abs()),
    numbers: |a, b| if b.is_real() { Ok(a.subtract(b)?.abs()) } else { Err(Refusal::Complex) },
    ..GCD
};
const MAX: Operation = Operation {
    fixnums: |a, b| Some(a.max(b)),
    floats: |x, y| (!x.is_nan() && !y.is_nan()).then(|| x.max(y)),
    numbers: |a, b| extreme(a, b, Ordering::Greater),
    ..GCD
};
const MIN: Operation = Operation {
    fixnums: |a, b| Some(a.min(b)),
    floats: |x, y| (!x.is_nan() && !y.is_nan()).then(|| x.min(y)),
    numbers: |a, b| extreme(a, b, Ordering::Less),
    ..GCD
};

fn gcd(mut a: i64, mut b: i64) -> Option<i64> {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    Some(a.abs())
}

fn extreme(a: &Number, b: &Number, wanted: Ordering) -> Answer {
    if !(a.is_real() && b.is_real()) {
        return Err(Refusal::Complex);
    }
    let Some(order) = b.compare(a) else { return Ok(Number::Float(f64::NAN)) };
    let winner = if order == wanted { b } else { a };
    Ok(winner.clone().exact_if(a.is_exact() && b.is_exact()))
}

/// A sum or a product. A lone operand is itself: to add it to zero would lose the sign of `-0.0`.
#[inline(always)]
fn combine(call: &mut Call, operation: &Operation) -> Outcome {
    match *call.arguments {
        [x] if call.heap.is_number(x) => Ok(x),
        _ => fold(call, operation),
    }
}

fn multiply(call: &mut Call) -> Outcome {
    let product = combine(call, &MULTIPLY)?;
    let is_exact_zero = call.dialect.has(Features::RACKET_FORMS) && call.arguments.contains(&Value::ZERO);
    Ok(if is_exact_zero { Value::ZERO } else { product })
}

fn subtract(call: &mut Call) -> Outcome {
    match *call.arguments {
        // Only a small exact number is negated by taking it from zero, since the negative of `0.0` must be `-0.0`.
        [x] if call.heap.small_terms(x).is_none() => unary(call, |x| Ok(x.negate())),
        _ => fold(call, &SUBTRACT),
    }
}

#[inline(always)]
fn fold(call: &mut Call, operation: &Operation) -> Outcome {
    match call.arguments {
        [first, rest @ ..] if !rest.is_empty() => fold_from(call, operation, *first, rest),
        few => fold_from(call, operation, Value::count(operation.unit), few),
    }
}

#[inline(always)]
fn fold_from(call: &mut Call, operation: &Operation, mut total: Value, operands: &[Value]) -> Outcome {
    for (done, &operand) in operands.iter().enumerate() {
        match shortcut(call.heap, operation, total, operand) {
            Some(next) => total = next,
            None => return fold_numbers(call, operation.numbers, total, &operands[done..]),
        }
    }
    Ok(total)
}

#[inline(always)]
fn shortcut(heap: &mut Heap, operation: &Operation, a: Value, b: Value) -> Option<Value> {
    if let (Some(a), Some(b)) = (a.as_fixnum(), b.as_fixnum())
        && let Some(n) = (operation.fixnums)(a, b)
    {
        return Value::fixnum(n);
    }
    if let Some((x, y)) = heap.view().floats(a, b) {
        return (operation.floats)(x, y).map(|answer| heap.float(answer));
    }
    if let (Some(a), Some(b)) = (heap.small_terms(a), heap.small_terms(b)) {
        return small_ratio(heap, (operation.ratios)(a, b)?);
    }
    (operation.complexes)(heap.as_complex(a)?, heap.as_complex(b)?).map(|answer| heap.complex(answer))
}

/// The quotient in lowest terms, if a word holds each of these. The denominator must be positive.
fn small_ratio(heap: &mut Heap, terms: [i128; 2]) -> Option<Value> {
    let [numerator, denominator] = terms.map(|term| Value::fixnum(term.try_into().ok()?)?.as_fixnum());
    let common = gcd(numerator?, denominator?)?;
    let terms = [Value::fixnum(numerator? / common)?, Value::fixnum(denominator? / common)?];
    Some(if terms[1] == Value::count(1) { terms[0] } else { heap.object(Kind::Ratio, 0, terms) })
}

/// Partial results stay out of the heap, which cannot be collected until the primitive returns.
fn fold_numbers(
    call: &mut Call,
    operation: fn(&Number, &Number) -> Answer,
    first: Value,
    rest: &[Value],
) -> Outcome {
    let mut total = number(call, first)?;
    for &operand in rest {
        total = operation(&total, &number(call, operand)?).map_err(|refusal| refused(call, refusal))?;
    }
    Ok(call.heap.number(&total))
}

/// The next operand of a slow operation, unless the user has had enough.
fn number(call: &mut Call, value: Value) -> Result<Number, Box<Stop>> {
    call.console.check_interrupt()?;
    call.heap.as_number(value).ok_or_else(|| call.wrong_type("a number", value))
}

fn step(call: &mut Call, by: i64) -> Outcome {
    fold_from(call, &ADD, call.arguments[0], &[Value::from_doubled(2 * by)])
}

#[inline(always)]
fn compare(call: &mut Call, a: Value, b: Value) -> Result<Option<Ordering>, Box<Stop>> {
    if let Some((a, b)) = a.doubled(b) {
        return Ok(Some(a.cmp(&b)));
    }
    match (call.heap.view().exact_float(a), call.heap.view().exact_float(b)) {
        (Some(x), Some(y)) => Ok(x.partial_cmp(&y)),
        _ if let (Some([a, b]), Some([c, d])) = (call.heap.small_terms(a), call.heap.small_terms(b)) => {
            Ok(Some((a * d).cmp(&(c * b))))
        }
        _ => Ok(number(call, a)?.compare(&number(call, b)?)),
    }
}

/// Looks at every argument even when the answer is known, so that a wrong one is always reported.
#[inline(always)]
fn chain(call: &mut Call, test: impl Fn(Ordering) -> bool) -> Outcome {
    let mut holds = true;
    for neighbours in call.arguments.windows(2) {
        let order = compare(call, neighbours[0], neighbours[1])?;
        // Complex numbers can be equal, but have no order.
        if order.is_none_or(Ordering::is_eq) && test(Ordering::Less) != test(Ordering::Greater) {
            refuse_complex(call, neighbours)?;
        }
        holds &= order.is_some_and(&test);
    }
    Ok(Value::truth(holds))
}

fn refuse_complex(call: &Call, operands: &[Value]) -> Result<(), Box<Stop>> {
    if operands.iter().any(|&x| call.heap.is(x, Kind::Complex)) {
        Err(refused(call, Refusal::Complex))
    } else {
        Ok(())
    }
}

fn has_sign(call: &mut Call, sign: Ordering) -> Outcome {
    if sign.is_ne() {
        refuse_complex(call, call.arguments)?;
    }
    Ok(Value::truth(compare(call, call.arguments[0], Value::ZERO)? == Some(sign)))
}

fn is_even(call: &mut Call) -> Result<bool, Box<Stop>> {
    let remainder = fold_from(call, &REMAINDER, call.arguments[0], &[Value::count(2)])?;
    Ok(call.heap.view().exact_float(remainder) == Some(0.0))
}

/// Puts a refusal into words.
pub(super) fn refused(call: &Call, refusal: Refusal) -> Box<Stop> {
    match refusal {
        Refusal::DivisionByZero => call.complain(FaultKind::DivisionByZero, "cannot divide by zero"),
        Refusal::TooLarge => call.complain(
            FaultKind::TooLarge,
            "is refused, because the numbers are too large: the limit is about 1,260,000 digits for an \
             integer, 157,000 for a common divisor and 78,000 for a denominator",
        ),
        Refusal::NotReal => {
            let arguments: Vec<_> = call.arguments.iter().map(|&x| call.shown(x)).collect();
            call.complain(
                FaultKind::OutOfRange,
                &format!("has no real answer for {}", arguments.join(" and ")),
            )
        }
        Refusal::Complex => {
            let is_complex = |x: &Value| call.heap.is(*x, Kind::Complex);
            call.wrong_type(
                "a real number",
                call.arguments.iter().copied().find(is_complex).unwrap_or(Value::NIL),
            )
        }
        Refusal::NotWhole => {
            let is_whole = |x: &Value| call.heap.as_number(*x).is_some_and(|x| x.is_whole());
            call.wrong_type(
                "an integer",
                call.arguments.iter().copied().find(|x| !is_whole(x)).unwrap_or(Value::NIL),
            )
        }
    }
}

//! Checks and assertions. The compiler turns a check into calls of the hidden ones.

use super::control::control;
use super::declare::{Control, Primitive, lisp, rust};
use super::{Call, Intrinsic as I, Outcome};
use crate::base::tally::{Miss, Seen};
use crate::base::text::clip;
use crate::dialect::Libraries as S;
use crate::heap::{Sort, Value};
use crate::print::print;

/// How many misses are kept, and the bytes of each expression or value in one.
const MOST_MISSES: usize = 20;
const LONGEST: usize = 300;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    lisp("ASSERT", "test", "Fails unless the test is true.",
        "(lambda (test) (or test (error (%assertion-message))))").on(&[S::MODERN]).quiet(),
    lisp("%ASSERTION-MESSAGE", "", "", r#"(lambda () (string-append "An assertion failed: " (%this-call)))"#),
    control("%THIS-CALL", "", "", Control::ThisCall),

    rust("%BEGIN-CHECK", "", "", |call| {
        call.state.checks.have_begun = true;
        Ok(call.state.extent.0)
    }).is(I::BeginCheck),
    rust("%FAILURE?", "x", "", |call| Ok(Value::truth(call.heap.sort(call.arguments[0]) == Some(Sort::Failure)))),
    lisp("%AGREE", "got more ...", "",
        "(lambda (got . more)
           (cond ((null? more) (%failure? got))
                 ((or (%failure? got) (%failure? (car more))) #f)
                 ((null? (cdr more)) (equal? got (car more)))
                 ((%failure? (cadr more)) #f)
                 ((number? (cadr more)) (%near? got (car more) (cadr more)))
                 (else (%wrong-type 'check-within \"a number for its tolerance\" (cadr more)))))").is(I::Agree),
    lisp("%NEAR?", "x y tolerance", "",
        "(lambda (x y tolerance)
           (cond ((and (number? x) (number? y)) (or (= x y) (<= (abs (- x y)) tolerance)))
                 ((and (pair? x) (pair? y)) (and (%near? (car x) (car y) tolerance) (%near? (cdr x) (cdr y) tolerance)))
                 ((and (vector? x) (vector? y)) (%near? (vector->list x) (vector->list y) tolerance))
                 (else (equal? x y))))"),
    rust("%RECORD-CHECK", "expression verdict got [expected] [tolerance]", "", record).is(I::RecordCheck).quiet(),
];

fn record(call: &mut Call) -> Outcome {
    let (verdict, got) = (call.arguments[1], call.arguments[2]);
    // Comparing may fail too, when it forces a part.
    let has_failed = call.heap.sort(verdict) == Some(Sort::Failure);
    let has_passed = !has_failed && call.dialect.is_true(verdict);
    if has_passed {
        call.state.checks.passed += 1;
        return Ok(Value::TRUE);
    }
    call.state.checks.failed += 1;
    if call.state.checks.misses.len() < MOST_MISSES {
        let [expected, tolerance] = [3, 4].map(|at| call.arguments.get(at).map(|&value| seen(call, value)));
        let (expression, got) =
            (clip(&call.text(0)?, LONGEST as i32), seen(call, if has_failed { verdict } else { got }));
        call.state.checks.misses.push(Miss { expression, got, expected, tolerance });
    }
    Ok(Value::FALSE)
}

fn seen(call: &Call, value: Value) -> Seen {
    if call.heap.sort(value) != Some(Sort::Failure) {
        return Seen::Value(text(call, value));
    }
    let [message, name] = [1, 2].map(|field| call.heap.field(value, field));
    let undefined = name.as_symbol().map(|_| text(call, name));
    Seen::Failure { message: call.heap.as_string(message).unwrap_or_default(), undefined }
}

fn text(call: &Call, value: Value) -> String {
    print(call.heap, call.machine, value, Value::NIL, &call.style(true, LONGEST))
}

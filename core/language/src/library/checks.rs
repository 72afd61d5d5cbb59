//! Assertions, and the judging of checks. The compiler turns a check into calls of the hidden primitives here.

use super::Intrinsic as I;
use super::control::control;
use super::declare::{Control, Primitive, lisp, rust};
use crate::dialect::Libraries as S;
use crate::heap::{Sort, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    lisp("ASSERT", "test", "Fails unless the test is true.",
        "(lambda (test) (or test (error (%assertion-message))))").on(&[S::MODERN]).quiet(),
    lisp("%ASSERTION-MESSAGE", "", "", r#"(lambda () (string-append "An assertion failed: " (%this-call)))"#),
    control("%THIS-CALL", "", "", Control::ThisCall),

    control("%BEGIN-CHECK", "expression", "", Control::BeginCheck).is(I::BeginCheck),
    control("%END-CHECK", "ticket judge verdict got [expected] [tolerance]", "", Control::EndCheck).is(I::EndCheck).quiet(),
    // Each of these gives a list of a record's fields, or false for anything of another sort.
    rust("%FAILURE", "x", "", |call| Ok(fields(call, Sort::Failure))),
    rust("%INSTANCE", "x", "", |call| Ok(fields(call, Sort::Instance))),

    lisp("%JUDGE-VALUE", "got expected", "",
        "(lambda (got expected) (and (not (%failure got)) (not (%failure expected)) (%alike? got expected)))").is(I::JudgeValue),
    lisp("%JUDGE-NEARNESS", "got expected tolerance", "",
        r#"(lambda (got expected tolerance)
             (cond ((or (%failure got) (%failure expected) (%failure tolerance)) #f)
                   ((number? tolerance) (or (%alike? got expected) (%near? got expected tolerance)))
                   (else (%wrong-type 'check-within "a number for its tolerance" tolerance))))"#).is(I::JudgeNearness),
    lisp("%JUDGE-ERROR", "got [text]", "",
        r#"(lambda (got . text)
             (let ((failure (%failure got)))
               (cond ((not (and failure (caddr failure))) #f)
                     ((null? text) #t)
                     ((string? (car text)) (number? (string-contains (car failure) (car text))))
                     (else (%wrong-type 'check-error "a string to find in the message" (car text))))))"#).is(I::JudgeError),
    // With no tolerance, numbers must be the same.
    lisp("%NEAR?", "x y tolerance", "",
        "(lambda (x y tolerance)
           (cond ((and tolerance (number? x) (number? y)) (or (= x y) (<= (magnitude (- x y)) tolerance)))
                 ((and (pair? x) (pair? y)) (and (%near? (car x) (car y) tolerance) (%near? (cdr x) (cdr y) tolerance)))
                 ((and (vector? x) (vector? y)) (%near? (vector->list x) (vector->list y) tolerance))
                 ((and (%instance x) (%instance y)) (%near? (%instance x) (%instance y) tolerance))
                 (else (equal? x y))))"),
];

fn fields(call: &mut super::Call, sort: Sort) -> Value {
    let record = call.arguments[0];
    if call.heap.sort(record) != Some(sort) {
        return Value::FALSE;
    }
    call.heap.list(&Vec::from_iter(call.heap.fields(record)))
}

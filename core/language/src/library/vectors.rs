//! Vectors. Their elements are never suspended.

use std::iter::repeat_n;

use super::Quick;
use super::declare::{Primitive, lisp, rust};
use super::{Call, Outcome, Stop};
use crate::dialect::Libraries as S;
use crate::heap::{Kind, Value, WORD};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("VECTOR", "x ...", "A new vector of the xs.",
        |call| Ok(call.heap.object(Kind::Vector, 0, call.arguments.iter().copied()))).quick(Quick::Vector).stores(0).on(&[S::MODERN]),
    rust("MAKE-VECTOR", "n [x]", "A new vector of n elements, each of them x (or 0).", make).stores(1).on(&[S::MODERN]),
    rust("VECTOR-LENGTH", "vector", "How many elements the vector has.", |call| Ok(Value::count(length(call)?))).quick(Quick::VectorLength)
        .on(&[S::MODERN]),
    rust("VECTOR-REF", "vector index", "The element at that index, counting from 0.",
        |call| Ok(call.heap.field(call.arguments[0], slot(call)?))).quick(Quick::VectorRef).on(&[S::MODERN]),
    rust("VECTOR-SET!", "vector index x", "Makes x the element at that index.", |call| {
        call.heap.set_field(call.arguments[0], slot(call)?, call.arguments[2]);
        Ok(call.arguments[0])
    }).stores(2).quick(Quick::VectorSet).on(&[S::MODERN]).quiet(),
    rust("VECTOR-FILL!", "vector x", "Makes x every element of the vector.", |call| {
        for slot in 1..=length(call)? {
            let value = call.for_one_field(call.arguments[1])?;
            call.heap.set_field(call.arguments[0], slot, value);
        }
        Ok(call.arguments[0])
    }).on(&[S::MODERN]).quiet(),

    lisp("%VECTOR->LIST", "who vector", "",
        r#"(lambda (who vector)
             (unless (vector? vector) (%wrong-type who "a vector" vector))
             (let build ((n (vector-length vector)) (result '()))
               (if (= n 0) result (build (- n 1) (cons (vector-ref vector (- n 1)) result)))))"#),
    lisp("VECTOR->LIST", "vector", "A list of the vector's elements.",
        "(lambda (vector) (%vector->list 'vector->list vector))").stores(0).on(&[S::MODERN]),
    lisp("LIST->VECTOR", "list", "A new vector of the list's elements.",
        "(lambda (list) (%plain->vector (%plain 'list->vector list)))").quick(Quick::ListToVector).stores(0).on(&[S::MODERN])
        .is(super::Intrinsic::ListToVector),
    rust("%PLAIN->VECTOR", "list", "", |call| {
        let elements: Vec<_> = call.plain_list(0).collect();
        Ok(call.heap.object(Kind::Vector, 0, elements))
    }),
    lisp("VECTOR-COPY", "vector", "A new vector of the same elements.",
        "(lambda (vector) (%plain->vector (%vector->list 'vector-copy vector)))").stores(0).on(&[S::MODERN]),
    lisp("VECTOR-MAP", "f vector", "A new vector of what f gives for each element.",
        "(lambda (f vector) (%plain->vector (map f (%vector->list 'vector-map vector))))").stores(1).on(&[S::MODERN])
        .pending(&[("map", "(list->vector □)")]),
    lisp("VECTOR-FOR-EACH", "f vector", "Calls f on each element in turn, for its effect.",
        r#"(lambda (f vector)
             (%each-in-vector (%procedure 'vector-for-each f) (if (vector? vector) vector (%wrong-type 'vector-for-each "a vector" vector)) 0))"#)
        .on(&[S::MODERN]).quiet(),
    // Each element is fetched when its turn comes, so f sees what it has stored ahead of itself.
    lisp("%EACH-IN-VECTOR", "f vector index", "",
        "(lambda (f vector index)
           (when (< index (vector-length vector)) (f (vector-ref vector index)) (%each-in-vector f vector (+ index 1))))").quiet()
        .pending(&[("f", "(begin □ (for-each f (list-tail (vector->list vector) (+ index 1))))")]),
];

fn make(call: &mut Call) -> Outcome {
    let (length, fill) = (call.count(0)?, call.arguments.get(1).copied().unwrap_or(Value::ZERO));
    call.reserve(length.saturating_mul(WORD))?;
    Ok(call.heap.object(Kind::Vector, 0, repeat_n(fill, length)))
}

fn length(call: &Call) -> Result<usize, Box<Stop>> {
    call.typed(0, "a vector", |x| call.heap.is(x, Kind::Vector).then(|| call.heap.header(x).length()))
}

/// The word of the vector that the second argument names. The first word is its header.
fn slot(call: &Call) -> Result<usize, Box<Stop>> {
    Ok(call.index(1, length(call)?)? + 1)
}

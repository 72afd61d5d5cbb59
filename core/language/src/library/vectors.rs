//! Vectors. Their elements are never suspended.

use std::iter::repeat_n;

use super::Quick;
use super::declare::{Primitive, rust};
use super::{Call, Outcome, Stop};
use crate::heap::{Kind, Value, WORD};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("VECTOR", "x ...", "A new vector of the xs.",
        |call| Ok(call.heap.object(Kind::Vector, 0, call.arguments.iter().copied()))).quick(Quick::Vector).stores(0),
    rust("MAKE-VECTOR", "n [x]", "A new vector of n elements, each of them x (or 0).", make).stores(1),
    rust("VECTOR-LENGTH", "vector", "How many elements the vector has.", |call| Ok(Value::count(length(call)?))).quick(Quick::VectorLength),
    rust("VECTOR-REF", "vector index", "The element at that index, counting from 0.",
        |call| Ok(call.heap.field(call.arguments[0], slot(call)?))).quick(Quick::VectorRef),
    rust("VECTOR-SET!", "vector index x", "Makes x the element at that index.", |call| {
        call.heap.set_field(call.arguments[0], slot(call)?, call.arguments[2]);
        Ok(call.arguments[0])
    }).stores(2).quick(Quick::VectorSet).quiet(),
    rust("VECTOR-FILL!", "vector x", "Makes x every element of the vector.", |call| {
        for slot in 1..=length(call)? {
            let value = call.for_one_field(call.arguments[1])?;
            call.heap.set_field(call.arguments[0], slot, value);
        }
        Ok(call.arguments[0])
    }).quiet(),

    rust("%PLAIN->VECTOR", "list", "", |call| {
        let elements: Vec<_> = call.plain_list(0).collect();
        Ok(call.heap.object(Kind::Vector, 0, elements))
    }),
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

//! Vectors. Their elements are never suspended.

use std::iter::repeat_n;

use super::Quick;
use super::declare::{Primitive, rust};
use super::sequence::Sequence::Vector;
use super::{Call, Outcome};
use crate::heap::{Kind, Value, WORD};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("VECTOR", "x ...", "A new vector of the xs.",
        |call| Ok(call.heap.object(Kind::Vector, 0, call.arguments.iter().copied()))).quick(Quick::Vector).stores(0),
    rust("MAKE-VECTOR", "n [x]", "A new vector of n elements, each of them x (or 0).", make).stores(1),
    rust("VECTOR-LENGTH", "vector", "How many elements the vector has.", |call| Vector.length(call, 0).map(Value::count)).quick(Quick::VectorLength),
    rust("VECTOR-REF", "vector index", "The element at that index, counting from 0.", |call| Vector.get_one(call)).quick(Quick::VectorRef),
    rust("VECTOR-SET!", "vector index x", "Makes x the element at that index.", |call| Vector.set_one(call))
        .stores(2).quick(Quick::VectorSet).quiet(),
    rust("VECTOR-FILL!", "vector x", "Makes x every element of the vector.", |call| Vector.fill(call)).quiet(),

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

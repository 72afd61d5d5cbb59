//! Generic procedures over the built-in classes, as MIT Scheme has them. `DEFINE-GENERIC` and `DEFINE-METHOD` call these.

use crate::heap::{Sort, Value};
use crate::library::Intrinsic as I;
use crate::library::declare::{Control, Primitive, control, rust};

/// A list of the name, and then a pair of a list of classes and a procedure for each method, newest first.
const METHODS: usize = 3;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%GENERIC", "name", "", |call| {
        let methods = call.heap.list(call.arguments);
        Ok(call.heap.record(Sort::Procedure, [call.arguments[0], I::Dispatch.builtin().value, methods]))
    }),
    rust("%METHODS", "x", "", |call| {
        let (heap, x) = (&*call.heap, call.arguments[0]);
        let is_generic = heap.sort(x) == Some(Sort::Procedure) && heap.field(x, 2) == I::Dispatch.builtin().value;
        Ok(if is_generic { heap.field(x, METHODS) } else { Value::FALSE })
    }),
    control("%NOTE-METHODS", "generic methods", "", Control::NoteMethods),
];

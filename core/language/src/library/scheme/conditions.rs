//! MIT Scheme's conditions: error objects that have a type, and fields that the type names.

use super::exceptions::details;
use crate::heap::{Sort, Value};
use crate::library::Intrinsic as I;
use crate::library::declare::{Primitive, constant, rust};

/// A type that a program makes has its name and fields, as a record's type does, and then these as a pair.
const PARENT_AND_REPORTER: usize = 3;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("CONDITION-TYPE:ERROR", "The type that every error object has.",
        |symbols| Value::symbol(symbols.lasting("CONDITION-TYPE:ERROR"))),
    rust("%CONDITION-TYPE", "name fields inheritance", "", |call| Ok(call.heap.record(Sort::Type, call.arguments.iter().copied()))),
    rust("%INHERITANCE", "x", "", |call| {
        let (heap, x) = (&*call.heap, call.arguments[0]);
        let is_one = heap.sort(x) == Some(Sort::Type) && heap.header(x).length() == PARENT_AND_REPORTER;
        Ok(if is_one { heap.field(x, PARENT_AND_REPORTER) } else { Value::FALSE })
    }),

    // The details of a condition are its type, and then a pair for each field.
    rust("%DETAILS", "x", "", |call| Ok(details(call))),

    rust("STANDARD-ERROR-HOOK", "", "A parameter: false, or a procedure that is offered each error that nothing handles.",
        |call| Ok(call.state.extent.error_hook(call.heap))).is(I::ErrorHook).effectful(),
];

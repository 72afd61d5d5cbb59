//! What the checks in checks.scm need of the machine and of records.

use super::Intrinsic as I;
use super::declare::{Control, Primitive, control, rust};
use crate::heap::{Sort, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%THIS-CALL", "", "", Control::ThisCall),

    control("%BEGIN-CHECK", "expression", "", Control::BeginCheck).is(I::BeginCheck),
    control("%END-CHECK", "ticket judge verdict got [expected] [tolerance]", "", Control::EndCheck).is(I::EndCheck).quiet(),
    // Each of these gives a list of a record's fields, or false for anything of another sort.
    rust("%FAILURE", "x", "", |call| Ok(fields(call, Sort::Failure))),
    rust("%INSTANCE", "x", "", |call| Ok(fields(call, Sort::Instance))),
];

fn fields(call: &mut super::Call, sort: Sort) -> Value {
    let record = call.arguments[0];
    if call.heap.sort(record) != Some(sort) {
        return Value::FALSE;
    }
    call.heap.list(&Vec::from_iter(call.heap.fields(record)))
}

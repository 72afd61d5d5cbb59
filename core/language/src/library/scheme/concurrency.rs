//! What concurrency.scm needs of the machine's processes.

use crate::heap::Value;
use crate::heap::layout::process::PENDING;
use crate::library::declare::{Control, Primitive, control, rust};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%SPAWN", "thunk", "", Control::Spawn),
    control("%END-PROCESS", "process", "", Control::EndProcess),
    rust("%WAITS?", "process", "", |call| Ok(Value::truth(call.heap.field(call.arguments[0], PENDING) != Value::ABSENT))),
];

//! What `delimited.scm` needs of the heap and the machine.

use super::declare::{Control, Primitive, control, rust};
use super::{Call, Extent, Outcome};
use crate::heap::layout::{CONTENTS, pending};
use crate::heap::{Kind, Value};

/// How many of a long continuation's calls are put back at a time.
const FEW: usize = 16;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%CUT", "continuation prompt", "", Control::Cut),
    control("%SHIFT-TO", "prompt f continuation", "", Control::Shift),
    control("%GRAFT", "calls outer value then", "", Control::Graft),
    rust("%DELIMITED", "calls layers", "",
        |call| Ok(call.heap.object(Kind::Continuation, 0, [call.heap.field(call.arguments[0], CONTENTS), call.arguments[1]]))),
    rust("%EXTENT-OF", "continuation", "", |call| Ok(Extent::of(call.heap.view(), call.arguments[0]).0)),
    rust("%SAME-CALLS?", "continuation prompt", "", |call| {
        let calls = |at: usize| call.arguments[at].is_object().then(|| call.heap.field(call.arguments[at], CONTENTS));
        Ok(Value::truth(calls(0) == calls(1)))
    }),
    rust("%OUTER-CALLS", "calls", "", outer_calls),
];

/// All but the innermost few calls, or false if that would leave only a few more.
fn outer_calls(call: &mut Call) -> Outcome {
    let after = |calls: Value| {
        (0..FEW).try_fold(calls, |calls, _| calls.is_object().then(|| call.heap.field(calls, pending::NEXT)))
    };
    let outer = after(call.heap.field(call.arguments[0], CONTENTS)).filter(|&outer| after(outer).is_some());
    Ok(outer.map_or(Value::FALSE, |outer| call.heap.object(Kind::Continuation, 0, [outer])))
}

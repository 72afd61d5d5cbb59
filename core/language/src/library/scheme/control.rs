//! Several values, promises, and the other ways in which control goes round.

use crate::base::wording::counted;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::CONTENTS;
use crate::heap::{Kind, Sort, Value};
use crate::library::declare::{Control, Primitive, control, rust};
use crate::library::{Call, Intrinsic as I, Outcome, Quick};

/// The second field of a promise that `DELAY-FORCE` made: a list of the procedure that gives the next promise.
const LINK: usize = 2;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("VALUES", "x ...", "Returns the xs, as several values.", |call| Ok(match call.arguments {
        &[one] => one,
        several => call.heap.record(Sort::Values, several.iter().copied()),
    })).quick(Quick::Values).effectful(),
    rust("%VALUES->LIST", "values", "", |call| Ok(call.heap.list(&values(call, 0)))).quick(Quick::ValuesToList),
    rust("%HOLD-VALUES", "names values", "", hold_values).quiet(),
    rust("%NEXT-VALUE", "", "", |call| Ok(call.state.scheme.held.pop().unwrap_or(Value::UNSPECIFIED))),

    rust("%CASE-LAMBDA", "f ...", "", |call| {
        let heading = [Value::FALSE, I::CallByCount.builtin().value];
        Ok(call.heap.record(Sort::Procedure, heading.into_iter().chain(call.arguments.iter().copied())))
    }),
    control("%CALL-BY-COUNT", "cases x ...", "", Control::CallByCount).is(I::CallByCount),
    control("CALL-WITH-ESCAPE-CONTINUATION", "f", "The same as call/cc.", Control::CallWithContinuation)
        .quick(Quick::CallWithContinuation),

    rust("%WITH-LINK", "promise link", "",
        |call| Ok(call.heap.object(Kind::Promise, 0, [call.heap.field(call.arguments[0], CONTENTS), call.arguments[1]]))),
    rust("%TAKE-OVER!", "next promise", "", take_over),

    rust("%LAST-CHOICE", "", "", |call| Ok(call.state.scheme.choice.unwrap_or(Value::FALSE))),
    rust("%OWN-CHOICE", "", "", |call| Ok(call.state.scheme.choice.filter(|_| !call.state.scheme.is_search_old).unwrap_or(Value::FALSE))),
    rust("%CHOOSE!", "[retry]", "", |call| {
        call.state.scheme.choice = call.arguments.first().copied();
        call.state.scheme.is_search_old = false;
        Ok(Value::FALSE)
    }).is(I::NewSearch),
];

fn values(call: &Call, at: usize) -> Vec<Value> {
    match call.arguments[at] {
        several if call.heap.sort(several) == Some(Sort::Values) => call.heap.fields(several).collect(),
        one => vec![one],
    }
}

fn hold_values(call: &mut Call) -> Outcome {
    let (mut held, mut names, mut count) = (values(call, 1), call.arguments[0], 0);
    while let Some((_, rest)) = call.heap.split(names) {
        (names, count) = (rest, count + 1);
    }
    if held.len() < count || held.len() > count && names.is_nil() {
        let message = format!(
            "{} cannot be defined as {}.",
            call.shown(call.arguments[0]),
            counted(held.len(), "value")
        );
        return Err(Fault::new(FaultKind::ArgumentCount, message).into());
    }
    if !names.is_nil() {
        let rest = call.heap.list(&held.split_off(count));
        held.push(rest);
    }
    held.reverse();
    call.state.scheme.held = held;
    Ok(Value::UNSPECIFIED)
}

/// If `next` is a `DELAY-FORCE` that has not been forced, makes it share the promise's value, and gives its old link.
fn take_over(call: &mut Call) -> Outcome {
    let (heap, next, promise) = (&mut *call.heap, call.arguments[0], call.arguments[1]);
    let has_link = heap.is(next, Kind::Promise) && heap.header(next).length() == LINK;
    if !has_link || !heap.peek(heap.field(next, CONTENTS)).is_thunk() {
        return Ok(Value::FALSE);
    }
    let link = heap.field(next, LINK);
    [CONTENTS, LINK].into_iter().for_each(|field| heap.set_field(next, field, heap.field(promise, field)));
    Ok(link)
}

//! Raising and handling. With no handler, a fault is reported just as it is in the older dialects.

use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Kind, Sort, Value};
use crate::library::declare::{Primitive, rust};
use crate::library::output::{LONGEST_IN_MESSAGE, MOST_IN_MESSAGE};
use crate::library::{Call, Outcome, PrimitiveState, Stop};
use crate::print::print;

const MESSAGE: usize = 1;
const IRRITANTS: usize = 2;
const KIND: usize = 3;
/// Only a condition of a program's own type has details. After them comes the value at fault, if a fault names one.
const DETAILS: usize = 4;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%UNHANDLED", "x", "", |call| Err(fault(call).unhandled().into())),
    rust("%HANDLER-RETURNED", "x", "", |call| {
        let Fault { kind, message, .. } = fault(call);
        let stop = if message.ends_with(['.', '?', '!']) { "" } else { "." };
        Err(Fault::new(kind, format!("{message}{stop} Its handler returned, which only that of raise-continuable may do.")).into())
    }),

    rust("%ERROR-OBJECT", "message irritants [details]", "", |call| {
        let kind = call.state.number_of(FaultKind::Error);
        Ok(call.heap.record(Sort::Error, [call.arguments[0], call.arguments[1], kind].into_iter().chain(call.arguments.get(2).copied())))
    }),
    rust("ERROR-OBJECT? ERROR? CONDITION? CONDITION/ERROR?", "x", "Whether x was made by error, or by a primitive that failed.", |call| is(call, |_| true)),
    rust("%ERROR-KIND", "x", "",
        |call| Ok(kind(call).map_or(Value::FALSE, |kind| Value::symbol(call.heap.symbols.intern(&format!("{kind:?}")))))),
    rust("FILE-ERROR?", "x", "Whether x says that a file could not be used.", |call| is(call, |kind| kind == FaultKind::FileError)),
    rust("READ-ERROR?", "x", "Whether x says that text could not be read.", |call| is(call, |kind| kind == FaultKind::ReadError)),
    rust("ERROR-OBJECT-MESSAGE ERROR-MESSAGE", "error", "Its message.", |call| Ok(call.heap.field(error(call)?, MESSAGE))),
    rust("ERROR-OBJECT-IRRITANTS ERROR-IRRITANTS", "error", "The list of the values that came with its message.",
        |call| Ok(call.heap.field(error(call)?, IRRITANTS))),
    rust("CONDITION/REPORT-STRING", "error", "Its message and irritants, as a string.", |call| {
        let text = error(call).map(|_| fault(call).message)?;
        Ok(call.heap.string(&text))
    }),
];

impl PrimitiveState {
    /// What a handler is given for a fault of the machine's or of a primitive's.
    pub fn error_object(&mut self, heap: &mut Heap, fault: &Fault) -> Value {
        let fields = [heap.string(&fault.message), Value::NIL, self.number_of(fault.kind), Value::FALSE];
        heap.record(Sort::Error, fields.into_iter().chain(fault.culprit))
    }

    fn number_of(&mut self, kind: FaultKind) -> Value {
        let kinds = &mut self.scheme.fault_kinds;
        Value::count(kinds.iter().position(|&known| known == kind).unwrap_or_else(|| {
            kinds.push(kind);
            kinds.len() - 1
        }))
    }
}

fn error(call: &Call) -> Result<Value, Box<Stop>> {
    call.typed(0, "an error object", |x| (call.heap.sort(x) == Some(Sort::Error)).then_some(x))
}

pub(super) fn details(call: &Call) -> Value {
    error(call).ok().and_then(|error| call.heap.fields(error).nth(DETAILS - 1)).unwrap_or(Value::FALSE)
}

fn kind(call: &Call) -> Option<FaultKind> {
    Some(call.state.scheme.fault_kinds[call.heap.field(error(call).ok()?, KIND).as_count()])
}

fn is(call: &Call, test: fn(FaultKind) -> bool) -> Outcome {
    Ok(Value::truth(kind(call).is_some_and(test)))
}

/// What was raised, as the end of a cell.
fn fault(call: &Call) -> Fault {
    let (heap, raised) = (&*call.heap, call.arguments[0]);
    let Some(kind) = kind(call) else {
        return Fault::new(
            FaultKind::Error,
            format!("{} was raised, and nothing handled it.", call.shown(raised)),
        );
    };
    let (message, irritants) = (heap.field(raised, MESSAGE), heap.elements(heap.field(raised, IRRITANTS)));
    // After the name of a procedure, the message comes second.
    let is_prose = |at: usize, part: Value| {
        at == 0 || at == 1 && heap.is(part, Kind::String) && !heap.is(message, Kind::String)
    };
    let word = |(at, part)| {
        print(heap, call.machine, part, Value::NIL, &call.style(!is_prose(at, part), LONGEST_IN_MESSAGE))
    };
    let words: Vec<_> =
        [message].into_iter().chain(irritants).take(MOST_IN_MESSAGE).enumerate().map(word).collect();
    Fault::new(kind, words.join(" ")).explained_if(true)
}

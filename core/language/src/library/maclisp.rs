//! What MacLISP has beyond what the first Scheme borrowed from it. A function here may be a symbol or a LAMBDA list.

use super::Intrinsic as I;
use super::declare::{Control, Primitive, constant, control, rust};
use crate::dialect::Libraries as S;
use crate::heap::Value;

/// Whether MacLISP had a name. Today's spellings work too, but no property list shows them, since a program that
/// looks there to tell functions from variables would lose those names.
pub fn is_of_its_day(name: &str) -> bool {
    const LATER: &str =
        "DISPLAY WRITE NEWLINE MODULO CONSP STRINGP EVENP <= >= -1+ DIAGRAM ENDLESS BEGIN Λ QUASIQUOTE";
    !name.ends_with(['?', '!']) && !LATER.split(' ').any(|later| later == name)
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("FUNCALL", "f x ...", "Calls f with the xs.", Control::Funcall),
    control("EVAL", "form", "Evaluates the form, within the dynamic bindings of the moment.", Control::EvalAtTopLevel),

    control("SET", "symbol value", "Assigns to the symbol's newest binding, or else at top level.", Control::AssignHere),
    control("SYMEVAL", "symbol", "The value of the symbol's newest binding, or else its value at top level.", Control::ValueOf),
    control("BOUNDP", "symbol", "Whether the symbol has a value.", Control::HasValue),
    // The first Scheme called its host's functions, so it has this as it is here.
    rust("SYMBOLP", "x", "Whether x is a symbol, as NIL is.",
        |call| Ok(Value::truth(call.seen(0).is_nil() || call.seen(0).as_symbol().is_some())))
        .on(&[S::MACLISP_PROPER, S::FIRST_SCHEME]).effectful(),

    control("CDR", "x", "The second half of a pair, or a symbol's property list.", Control::PropertyList)
        .is(I::Select("D")),
    control("PLIST", "symbol", "The symbol's property list itself, with its function last.", Control::PropertyList),
    control("PUTPROP", "symbol value indicator", "Gives the symbol a property, and returns the value. EXPR defines its function.",
        Control::PutProperty),
    control("%DEFPROP", "symbol value indicator", "", Control::PutProperty).is(I::DefineProperty),
    control("%FORGET", "symbol", "", Control::RemoveFunction),

    control("ALARMCLOCK", "timer calls", "With the timer RUNTIME, has the value of ALARMCLOCK called after so many calls. NIL cancels that.",
        Control::SetAlarm),
    constant("COMPILER-STATE", "NIL, which tells a macro that it is not being compiled.", |_| Value::NIL),
];

//! The primitives that reach into the machine. Their bodies are in `machine::control`.

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Control, Primitive, constant, control, rust};
use super::{Call, Outcome};
use crate::dialect::Libraries as S;
use crate::heap::layout::pair;
use crate::heap::{Kind, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("DIAGRAM", "", "Draws the environments of this moment.", Control::Diagram)
        .is(I::Diagram).on(&[S::COMMON, S::FEMTO]).quiet(),

    control("APPLY", "f x ... list", "Calls f with the xs and the elements of the list.", Control::Apply).is(I::Apply).quick(Quick::Apply)
        .on(&[S::MODERN, S::WISE, S::MACLISP]),
    control("CALL/CC CALL-WITH-CURRENT-CONTINUATION", "f", "Calls f with the rest of the computation, as a procedure.",
        Control::CallWithContinuation).is(I::CallWithContinuation).quick(Quick::CallWithContinuation).on(&[S::MODERN]),
    control("FORCE", "promise", "The value of a promise, computed at most once. Anything else is itself.", Control::Force)
        .is(I::Force)
        .on(&[S::MODERN]),
    control("EVAL", "expression [environment]", "Evaluates the expression at top level.", Control::EvalAtTopLevel).is(I::Eval)
        .on(&[S::MODERN, S::MACLISP]),

    control("%EXPANDER", "operator", "", Control::Expander),
    control("%EXPAND-RULES", "form", "", Control::ExpandRules),
    control("%SPELL-OUT", "form", "", Control::SpellOut),

    control("GETVC", "symbol", "What is in the symbol's value cell, or &UNBOUND.", Control::GetValueCell)
        .on(&[S::VALUE_CELLS]),
    control("SETVC", "symbol value", "Puts the value in the symbol's value cell.", Control::SetValueCell)
        .on(&[S::VALUE_CELLS]),

    control("SET", "symbol value", "Sets the symbol's top-level value.", Control::SetValueCell).on(&[S::MACLISP]),
    control("ASET", "symbol value", "Assigns to the variable of that name, as seen from the caller.", Control::AssignHere)
        .on(&[S::FIRST_SCHEME]),
    control("EVALUATE", "expression", "Evaluates the expression in the caller's environment.", Control::EvalHere)
        .on(&[S::FIRST_SCHEME]),
    control("CREATE!PROCESS", "expression", "A stopped process that will evaluate the expression in the caller's environment.",
        Control::CreateProcess).on(&[S::FIRST_SCHEME]),
    control("START!PROCESS", "process", "Lets the process run.", Control::StartProcess).on(&[S::FIRST_SCHEME]),
    control("STOP!PROCESS", "process", "Stops the process where it is.", Control::StopProcess).on(&[S::FIRST_SCHEME]),
    control("**PROCESS**", "", "The process that is running.", Control::CurrentProcess).on(&[S::FIRST_SCHEME]),

    control("EVAL/CE", "expression", "Evaluates the expression in the current environment.", Control::EvalHere)
        .on(&[S::FEMTO]),
    control("REIFY", "f", "Calls f with the expression, the environment, the continuation and the list of symbols.",
        Control::Reify).on(&[S::FEMTO]),
    control("REFLECT", "e r k ss", "Evaluates e in the environment r, and gives the value to the continuation k.",
        Control::Reflect).on(&[S::FEMTO]),
    control("END", "", "Ends the cell.", Control::End).on(&[S::FEMTO]).quiet(),

    constant("ELSE", "True, as the last test of a COND.", |_| Value::TRUE),

    rust("%WITH-CDR", "pair cdr", "", with_cdr).quick(Quick::WithCdr),
    rust("%STRICT-CONS", "car cdr", "", |call| Ok(call.heap.cons(call.arguments[0], call.arguments[1]))).stores(0),
    rust("%LIST*", "x ... tail", "", |call| {
        let last = call.arguments.len() - 1;
        Ok(call.heap.list_onto(&call.arguments[..last], call.arguments[last]))
    }).is(I::ListOnto).quick(Quick::ListOnto).stores(0),
    rust("%MACRO", "expander", "", |call| Ok(call.heap.object(Kind::Macro, 0, [call.arguments[0]]))).is(I::MakeMacro),
];

/// A new pair with the car of an old one, which stays suspended if it was.
fn with_cdr(call: &mut Call) -> Outcome {
    let (old, cdr) = (call.arguments[0], call.arguments[1]);
    if !old.is_pair() {
        return Err(call.wrong_type("a list", old));
    }
    Ok(call.heap.cons(call.heap.field(old, pair::CAR), cdr))
}

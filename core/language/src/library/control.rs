//! The primitives that reach into the machine. Their bodies are in `machine::control`.

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Body, Control, Primitive, constant, lisp, rust};
use super::{Call, Outcome};
use crate::dialect::Libraries as S;
use crate::heap::layout::pair;
use crate::heap::{Kind, Value};

pub(super) const fn control(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    body: Control,
) -> Primitive {
    Primitive::new(names, parameters, help, Body::Control(body)).effectful()
}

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
    control("EVAL", "expression [environment]", "Evaluates the expression at top level.", Control::EvalAtTopLevel)
        .on(&[S::MODERN, S::MACLISP]),

    control("%EXPANDER", "operator", "", Control::Expander),
    control("%EXPAND-RULES", "form", "", Control::ExpandRules),
    control("%SPELL-OUT", "form", "", Control::SpellOut),
    lisp("%EXPAND", "form is-repeated", "",
        "(lambda (form is-repeated)
           (let ((expander (and (pair? form) (%expander (car form)))))
             (if expander
                 (let ((expansion (if (procedure? expander) (apply expander (cdr form)) (%expand-rules (%forced-form form)))))
                   (if is-repeated (%expand expansion #t) expansion))
                 form)))").effectful(),
    lisp("MACROEXPAND-1", "form", "What a call of a top-level macro turns into, in one step. Any other form is itself.",
        "(lambda (form) (%spell-out (%expand form #f)))").on(&[S::MACROS]).effectful(),
    lisp("MACROEXPAND", "form", "Expands the form until it is no longer a call of a macro. Its parts are left as they are.",
        "(lambda (form) (%spell-out (%expand form #t)))").on(&[S::MACROS]).effectful(),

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
    lisp("IF", "test value ...", "The value after the first true test, or else the odd one at the end.",
        "(lambda operands
           (let scan ((rest operands))
             (cond ((null? rest) rest)
                   ((null? (cdr rest)) (car rest))
                   ((car rest) (cadr rest))
                   (else (scan (cddr rest))))))").on(&[S::IF_FUNCTION]).lazy(),

    lisp("%APPLY-FORCING", "f arguments", "",
        "(lambda (f arguments) (apply f (reverse (%reverse-onto 'apply arguments '()))))").is(I::ApplyForcing).tail(),
    lisp("%PROJECT", "position arguments", "",
        r#"(lambda (position arguments)
             (if (< position 1)
                 (%wrong-type 'apply "a position from 1 up" position)
                 (let ((rest (%drop 'apply arguments (- position 1) position)))
                   (if (pair? rest) (car rest) (%ran-out 'apply rest position)))))"#).is(I::Project),
    rust("%WITH-CDR", "pair cdr", "", with_cdr),
    lisp("%FORCED-FORM", "form", "",
        "(lambda (form)
           (if (pair? form) (cons (%forced-form (car form)) (%forced-form (cdr form))) form))").is(I::ForcedForm),
    lisp("%COMBINE", "functions row ...", "",
        r#"(lambda (functions . rows)
           (define (checked row) (if (pair? row) row (%wrong-type "A combination" "a list for each row" row)))
           (define (heads rows) (if (null? rows) rows (%with-cdr (checked (car rows)) (heads (cdr rows)))))
           (define (tails rows) (if (null? rows) rows (%strict-cons (cdr (car rows)) (tails (cdr rows)))))
           (define (exhausted? rows) (and (pair? rows) (or (null? (car rows)) (exhausted? (cdr rows)))))
           (define (combine functions rows)
             (if (or (null? functions) (exhausted? rows))
                 '()
                 (strcons (apply (car functions) (heads rows)) (combine (cdr functions) (tails rows)))))
           (combine functions rows))"#).is(I::Combine).lazy(),
    rust("%STRICT-CONS", "car cdr", "", |call| Ok(call.heap.cons(call.arguments[0], call.arguments[1]))).stores(0),
    rust("%LIST*", "x ... tail", "", |call| {
        let last = call.arguments.len() - 1;
        Ok(call.heap.list_onto(&call.arguments[..last], call.arguments[last]))
    }).is(I::ListOnto).stores(0),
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

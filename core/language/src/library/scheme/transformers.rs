//! MIT Scheme's macros that are procedures. Each is expanded as a `DEFMACRO` is, but can rename what it brings in.
//!
//! An environment is a procedure of a form and the names to leave free, which gives the form closed there.

use super::{lisp, rust};
use crate::heap::layout::pair::CAR;
use crate::heap::{Heap, Sort, Value};
use crate::library::declare::Primitive;
use crate::library::{Call, Intrinsic as I, Outcome};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    lisp("ER-MACRO-TRANSFORMER", "f [name]", "For a top-level define-syntax: a macro that calls (f form rename compare).",
        "(lambda (f . name)
           (%transformer f name (lambda (form aliases) (f form (lambda (name) (%renamed name aliases #t)) %same-name?))))")
        .is(I::Transformer(0)).effectful(),
    lisp("SC-MACRO-TRANSFORMER", "f [name]", "Likewise, calling (f form environment-of-use). What f does not close there means what it does at top level.",
        "(lambda (f . name)
           (%transformer f name
             (lambda (form aliases) (%renamed (f form (lambda (part free) (%wrapped (%renamed part aliases free)))) aliases #t))))")
        .is(I::Transformer(1)).effectful(),
    lisp("RSC-MACRO-TRANSFORMER", "f [name]", "Likewise, calling (f form top-level). What f does not close there means what it does at the use.",
        "(lambda (f . name)
           (%transformer f name (lambda (form aliases) (f form (lambda (part free) (%renamed part aliases #t))))))")
        .is(I::Transformer(2)).effectful(),
    lisp("%TRANSFORMER", "f name expand", "",
        "(lambda (f name expand)
           (%procedure 'define-syntax f)
           (%macro (lambda operands (expand (cons (%optional name '_) operands) (cons '() (%optional name '_))))))"),
    lisp("CLOSE-SYNTAX", "form environment", "The form, with its names meaning what they do in a transformer's environment.",
        "(lambda (form environment) ((%procedure 'close-syntax environment) (%forced-form form) '()))").effectful(),
    lisp("MAKE-SYNTACTIC-CLOSURE", "environment free form", "The same, but sc-macro-transformer's expansion can bind the free names.",
        "(lambda (environment free form) ((%procedure 'make-syntactic-closure environment) (%forced-form form) (%forced-form free)))").effectful(),
    lisp("%SAME-NAME?", "a b", "", "(lambda (a b) (eq? (%as-written a) (%as-written b)))"),
    rust("%AS-WRITTEN", "name", "",
        |call| Ok(call.arguments[0].as_symbol().map_or(call.arguments[0], |name| Value::symbol(call.heap.symbols.written(name))))),
    lisp("%RENAMED", "form aliases which", "", "(lambda (form aliases which) (%rename (%forced-form form) aliases which))"),
    rust("%RENAME", "form aliases which", "", rename).effectful(),
    rust("%WRAPPED", "form", "", |call| Ok(call.heap.record(Sort::Closed, [call.arguments[0]]))),
];

/// Gives aliases to all the form's names, or to those in a list, and unwraps its closed parts untouched.
/// The car of `aliases` pairs each name with the alias that this expansion has given it, and its cdr is the macro's name.
fn rename(call: &mut Call) -> Outcome {
    let (aliases, which) = (call.arguments[1], call.arguments[2]);
    let chosen = super::words(call.heap, which).unwrap_or_default();
    let is_users = call.heap.cdr(aliases).as_symbol().is_none_or(|name| call.heap.symbols.is_users(name));
    let is_left_as_typed = is_users && call.dialect.is_unhygienic;
    Ok(call.heap.rewrite(call.arguments[0], |heap, atom, _| match heap.sort(atom) {
        Some(Sort::Closed) => heap.field(atom, 1),
        _ if is_left_as_typed => atom,
        _ if which == Value::TRUE || chosen.contains(&atom) => alias(heap, aliases, atom, is_users),
        _ => atom,
    }))
}

fn alias(heap: &mut Heap, aliases: Value, atom: Value, is_users: bool) -> Value {
    let Some(name) = atom.as_symbol() else { return atom };
    if let Some(entry) = heap.elements(heap.car(aliases)).find(|&entry| heap.car(entry) == atom) {
        return heap.cdr(entry);
    }
    let alias = Value::symbol(heap.symbols.introduce(name, 0, is_users));
    let entry = heap.cons(atom, alias);
    let entries = heap.cons(entry, heap.car(aliases));
    heap.set_field(aliases, CAR, entries);
    alias
}

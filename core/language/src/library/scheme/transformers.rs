//! MIT Scheme's macros that are procedures. Each is expanded as a `DEFMACRO` is, but can rename what it brings in.
//!
//! An environment is a procedure of a form and the names to leave free, which gives the form closed there.

use crate::heap::layout::pair::CAR;
use crate::heap::{Heap, Sort, Value};
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Outcome};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%AS-WRITTEN", "name", "",
        |call| Ok(call.arguments[0].as_symbol().map_or(call.arguments[0], |name| Value::symbol(call.heap.symbols.written(name))))),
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

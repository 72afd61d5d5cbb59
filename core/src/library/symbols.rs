//! Symbols: their names, new ones, and their properties.

use super::declare::{Primitive, lisp, rust};
use super::strings::{joined, new_string};
use super::{Call, Outcome, Stop};
use crate::dialect::Libraries as S;
use crate::heap::Value;
use crate::syntax::{LetterCase, fold_name, swap_case};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("SYMBOL->STRING", "symbol", "The symbol's name.", |call| new_string(call, &name(call, 0)?)).on(&[S::MODERN]),
    rust("STRING->SYMBOL", "string", "The symbol with that name.", |call| intern(call, &call.text(0)?)).on(&[S::MODERN]),
    rust("SYMBOL-APPEND", "symbol ...", "The symbol whose name joins those of the symbols.", |call| {
        let text = joined(call, name)?;
        intern(call, &text)
    }).on(&[S::MODERN]),
    rust("SYMBOL<?", "a b", "Whether the name of a sorts before that of b.",
        |call| Ok(Value::truth(name(call, 0)? < name(call, 1)?))).on(&[S::MODERN]),
    lisp("EXPLODE", "symbol", "The list of a symbol's characters, each a symbol of one letter.",
        r#"(lambda (symbol)
             (unless (symbol? symbol) (%wrong-type 'explode "a symbol" symbol))
             (map (lambda (letter) (string->symbol (string letter))) (string->list (symbol->string symbol))))"#).on(&[S::MACLISP]),
    lisp("IMPLODE", "symbols", "The symbol whose name joins those in the list.",
        "(lambda (symbols) (apply symbol-append symbols))").on(&[S::MACLISP]),
    rust("GENSYM GENERATE-UNINTERNED-SYMBOL", "", "A new symbol, which is EQ to no other.", |call| {
        call.state.gensyms += 1;
        Ok(Value::symbol(call.heap.symbols.uninterned(&format!("G{:04}", call.state.gensyms))))
    }).effectful(),

    // A symbol's properties are an association list.
    rust("%PROPERTIES", "symbol", "", |call| Ok(call.state.properties.get(&call.symbol(0)?).copied().unwrap_or(Value::NIL)))
        .effectful(),
    rust("%SET-PROPERTIES", "symbol alist", "", |call| {
        let symbol = call.symbol(0)?;
        call.state.properties.insert(call.heap.symbols.keep(symbol), call.arguments[1]);
        Ok(call.arguments[1])
    }).effectful(),
    lisp("%PROPERTY", "who lookup symbol key", "",
        r#"(lambda (who lookup symbol key)
             (if (symbol? symbol) (lookup key (%properties symbol)) (%wrong-type who "a symbol" symbol)))"#).effectful(),
    lisp("%GET", "who lookup symbol key", "",
        "(lambda (who lookup symbol key)
           (let ((entry (%property who lookup symbol key))) (and entry (cdr entry))))").effectful(),
    lisp("%PUT", "who lookup symbol key value", "",
        "(lambda (who lookup symbol key value)
           (let ((entry (%property who lookup symbol key)))
             (if entry
                 (set-cdr! entry value)
                 (%set-properties symbol (cons (cons key value) (%properties symbol))))
             value))").effectful(),

    lisp("GET", "symbol indicator", "The symbol's property, or NIL.",
        "(lambda (symbol indicator) (and symbol (%get 'get assq symbol indicator)))").on(&[S::MACLISP]).effectful(),
    lisp("PUTPROP", "symbol value indicator", "Gives the symbol a property, and returns the value.",
        "(lambda (symbol value indicator) (%put 'putprop assq symbol indicator value))").on(&[S::MACLISP]).effectful(),
    lisp("REMPROP", "symbol indicator", "Takes a property from the symbol, and tells whether it had it.",
        "(lambda (symbol indicator)
           (let ((entry (%property 'remprop assq symbol indicator)))
             (%set-properties symbol (delq entry (%properties symbol)))
             (pair? entry)))").on(&[S::MACLISP]).effectful(),

    // SICP uses these tables a chapter before it shows how to build them.
    lisp("GET", "operation type", "What PUT filed under the two keys, or false.",
        "(lambda (operation type) (%get 'get assoc '%operations (cons operation type)))").on(&[S::MODERN]).effectful(),
    lisp("PUT", "operation type item", "Files the item under two keys, which are compared by EQUAL?.",
        "(lambda (operation type item) (%put 'put assoc '%operations (cons operation type) item))").on(&[S::MODERN]).quiet(),
    lisp("GET-COERCION", "from to", "What PUT-COERCION filed under the two types, or false.",
        "(lambda (from to) (%get 'get-coercion assoc '%coercions (cons from to)))").on(&[S::MODERN]).effectful(),
    lisp("PUT-COERCION", "from to item", "Files the item under two types, in a table apart from that of PUT.",
        "(lambda (from to item) (%put 'put-coercion assoc '%coercions (cons from to) item))").on(&[S::MODERN]).quiet(),
];

/// A symbol's name, in the case that the dialect prints.
pub(super) fn name(call: &Call, at: usize) -> Result<String, Box<Stop>> {
    Ok(invert(call.heap.symbols.name(call.symbol(at)?), call.dialect.case))
}

fn intern(call: &mut Call, text: &str) -> Outcome {
    Ok(Value::symbol(call.heap.symbols.intern(&invert(text, call.dialect.case))))
}

/// Names are kept in upper case. Where they print in lower case, a name all in one case changes to the
/// other on its way to a string and back, and a mixed one is left alone, so that no two names meet.
fn invert(name: &str, case: LetterCase) -> String {
    let (upper, lower) = (fold_name(name), name.chars().flat_map(char::to_lowercase).collect::<String>());
    match case {
        LetterCase::Kept => swap_case(name),
        LetterCase::Lower if name == upper && fold_name(&lower) == name => lower,
        LetterCase::Lower if name == lower => upper,
        _ => name.to_owned(),
    }
}

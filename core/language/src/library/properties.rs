//! Property lists, and the tables of SICP.
//!
//! A symbol's first few properties are one association list, its bucket 0. Any more are spread over further
//! buckets by a hash of their keys, so that a program can use a symbol as a large table.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::declare::{Primitive, lisp, rust};
use super::{Call, Outcome};
use crate::dialect::Libraries as S;
use crate::heap::{Collector, Heap, Kind, Symbol, Symbols, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    lisp("GET", "symbol indicator", "The symbol's property, or NIL.",
        "(lambda (symbol indicator) (and symbol (%get 'get assq %eq-hash symbol indicator)))").on(&[S::MACLISP]).effectful(),
    lisp("PUTPROP", "symbol value indicator", "Gives the symbol a property, and returns the value.",
        "(lambda (symbol value indicator) (%put 'putprop assq %eq-hash symbol indicator value))").on(&[S::MACLISP]).effectful(),
    lisp("REMPROP", "symbol indicator", "Takes a property from the symbol, and tells whether it had it.",
        "(lambda (symbol indicator)
           (let ((entry (%property 'remprop assq %eq-hash symbol indicator)))
             (for-each (lambda (bucket) (%set-bucket symbol bucket (delq entry (%bucket symbol bucket))))
                       (list 0 (%eq-hash indicator)))
             (pair? entry)))").on(&[S::MACLISP]).effectful(),

    // SICP uses these tables a chapter before it shows how to build them.
    lisp("GET", "operation type", "What PUT filed under the two keys, or false.",
        "(lambda (operation type) (%get 'get assoc %equal-hash '%operations (cons operation type)))").on(&[S::MODERN]).effectful(),
    lisp("PUT", "operation type item", "Files the item under two keys, which are compared by EQUAL?.",
        "(lambda (operation type item) (%put 'put assoc %equal-hash '%operations (cons operation type) item))").on(&[S::MODERN]).quiet(),
    lisp("GET-COERCION", "from to", "What PUT-COERCION filed under the two types, or false.",
        "(lambda (from to) (%get 'get-coercion assoc %equal-hash '%coercions (cons from to)))").on(&[S::MODERN]).effectful(),
    lisp("PUT-COERCION", "from to item", "Files the item under two types, in a table apart from that of PUT.",
        "(lambda (from to item) (%put 'put-coercion assoc %equal-hash '%coercions (cons from to) item))").on(&[S::MODERN]).quiet(),

    lisp("%PROPERTY", "who lookup hash symbol key", "",
        r#"(lambda (who lookup hash symbol key)
             (unless (symbol? symbol) (%wrong-type who "a symbol" symbol))
             (or (lookup key (%bucket symbol 0))
                 (and (%is-table symbol) (lookup key (%bucket symbol (hash key))))))"#).effectful(),
    lisp("%GET", "who lookup hash symbol key", "",
        "(lambda (who lookup hash symbol key)
           (let ((entry (%property who lookup hash symbol key))) (and entry (cdr entry))))").effectful(),
    lisp("%PUT", "who lookup hash symbol key value", "",
        "(lambda (who lookup hash symbol key value)
           (let ((entry (%property who lookup hash symbol key)))
             (if entry
                 (set-cdr! entry value)
                 (let ((bucket (if (< (length (%bucket symbol 0)) 32) 0 (hash key))))
                   (%set-bucket symbol bucket (cons (cons key value) (%bucket symbol bucket)))))
             value))").effectful(),

    rust("%BUCKET", "symbol number", "",
        |call| Ok(call.state.properties.0.get(&place(call)?).copied().unwrap_or(Value::NIL))).effectful(),
    rust("%SET-BUCKET", "symbol number alist", "", set_bucket).effectful(),
    rust("%IS-TABLE", "symbol", "", |call| {
        let symbol = call.symbol(0)?;
        Ok(Value::truth(call.state.properties.0.range((symbol, 1)..=(symbol, usize::MAX)).next().is_some()))
    }).effectful(),

    rust("%EQ-HASH", "x", "", |call| Ok(mixed(call.heap, Value::ZERO, call.arguments[0]))),
    rust("%MIX", "hash x", "", |call| Ok(mixed(call.heap, call.arguments[0], call.arguments[1]))),
    // It is in Lisp so that it forces what it looks at. A key may be endless, so it looks only so far.
    lisp("%EQUAL-HASH", "x", "",
        "(lambda (key)
           (let walk ((x key) (later '()) (parts 100000) (hash 1))
             (cond ((= parts 0) hash)
                   ((pair? x) (walk (car x) (cons (cdr x) later) (- parts 1) hash))
                   ((vector? x) (walk (vector->list x) later (- parts 1) hash))
                   ((null? later) (%mix hash x))
                   (else (walk (car later) (cdr later) (- parts 1) (%mix hash x))))))"),
];

/// Every bucket that is not empty, by its symbol, which is pinned, and its number.
#[derive(Clone, Default)]
pub struct Properties(BTreeMap<(Symbol, usize), Value>);

impl Properties {
    pub fn buckets(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.0.iter().map(|(&(symbol, _), &bucket)| (symbol, bucket))
    }

    /// Association lists, of which the first has the oldest properties.
    pub fn buckets_of(&self, symbol: Symbol) -> impl DoubleEndedIterator<Item = Value> {
        self.0.range((symbol, 0)..=(symbol, usize::MAX)).map(|(_, &bucket)| bucket)
    }

    /// A collection that follows names keeps a symbol's properties when it comes to the symbol, so it is given
    /// just the symbols that a program can always come by.
    pub fn keep_roots(&mut self, collector: &mut Collector) {
        for (&(symbol, _), bucket) in &mut self.0 {
            if collector.names.is_none() {
                collector.keep(bucket);
            } else if collector.symbols().is_within_reach(symbol) {
                collector.keep_symbol(symbol);
            }
        }
    }

    pub fn keep_those_of(&mut self, symbol: Symbol, collector: &mut Collector) {
        collector.keep_all(self.0.range_mut((symbol, 0)..=(symbol, usize::MAX)).map(|(_, bucket)| bucket));
    }

    pub fn prune(&mut self, symbols: &Symbols) {
        self.0.retain(|&(symbol, _), _| symbols.is_needed(symbol));
    }

    /// Roughly the memory that they take outside the heap. A tree's nodes may be half empty.
    pub fn bytes(&self) -> usize {
        self.0.len() * 2 * size_of::<((Symbol, usize), Value)>()
    }
}

fn place(call: &Call) -> Result<(Symbol, usize), Box<super::Stop>> {
    Ok((call.symbol(0)?, call.arguments[1].as_count()))
}

fn set_bucket(call: &mut Call) -> Outcome {
    let (place, bucket) = (place(call)?, call.arguments[2]);
    call.heap.symbols.pin(place.0);
    match call.seen(2) {
        Value::NIL => call.state.properties.0.remove(&place),
        _ => call.state.properties.0.insert(place, bucket),
    };
    Ok(bucket)
}

/// A hash with one more atom in it, which is never 0. A collection changes addresses, so none goes in.
fn mixed(heap: &Heap, hash: Value, atom: Value) -> Value {
    let numerator = if heap.is(atom, Kind::Ratio) { heap.field(atom, 1) } else { atom };
    let denominator = heap.is(atom, Kind::Ratio).then(|| heap.as_integer(heap.field(atom, 2)));
    let number = (heap.as_integer(numerator), denominator, heap.as_float(atom).map(f64::to_bits));
    let contents = (hash, (!atom.is_in_heap()).then_some(atom.conflated()), number, heap.as_string(atom));
    Value::count(1 + (FxBuildHasher.hash_one(contents) as usize >> 3))
}

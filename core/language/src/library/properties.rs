//! Property lists, and the tables of SICP.
//!
//! A symbol's first few properties are one association list, its bucket 0. Any more are spread over further
//! buckets by a hash of their keys, so that a program can use a symbol as a large table.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::declare::{Primitive, rust};
use super::{Call, Outcome};
use crate::heap::{Collector, Heap, Kind, Symbol, Symbols, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%BUCKET", "symbol number", "",
        |call| Ok(call.state.properties.0.get(&place(call)?).copied().unwrap_or(Value::NIL))).effectful(),
    rust("%SET-BUCKET", "symbol number alist", "", set_bucket).effectful(),
    rust("%IS-TABLE", "symbol", "", |call| {
        let symbol = call.symbol(0)?;
        Ok(Value::truth(call.state.properties.0.range((symbol, 1)..=(symbol, usize::MAX)).next().is_some()))
    }).effectful(),

    rust("%EQ-HASH", "x", "", |call| Ok(mixed(call.heap, Value::ZERO, call.arguments[0]))),
    rust("%MIX", "hash x", "", |call| Ok(mixed(call.heap, call.arguments[0], call.arguments[1]))),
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

//! Property lists, and the tables of SICP.
//!
//! A symbol's first few properties are one association list, its bucket 0. Any more are spread over further
//! buckets by a hash of their keys, so that a program can use a symbol as a large table.
//!
//! A program that asks for a symbol's property list may change it. So the properties are then moved to a real list of
//! indicators and values, which is kept as one more bucket.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::declare::{Primitive, constant, rust};
use super::{Call, Outcome};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Collector, Heap, Kind, Symbol, Symbols, Value, WORD};

/// The buckets that hold a symbol's real list, and the part of that list that shows its function. No hash is so small.
const LISTED: usize = 1;
const FUNCTION: usize = 2;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%BUCKET", "symbol number", "",
        |call| Ok(call.state.properties.0.get(&place(call)?).copied().unwrap_or(Value::NIL))).effectful(),
    rust("%SET-BUCKET", "symbol number alist", "", set_bucket).effectful(),
    constant("%LISTED", "", |_| Value::count(LISTED)),
    rust("%OTHER-BUCKETS", "symbol", "", other_buckets).effectful(),

    rust("%EQ-HASH", "x", "", |call| Ok(mixed(call.heap, Value::ZERO, call.arguments[0]))),
    rust("%MIX", "hash x", "", |call| Ok(mixed(call.heap, call.arguments[0], call.arguments[1]))),
];

/// Every bucket that is not empty, by its symbol, which is pinned, and its number.
#[derive(Clone, Default)]
pub struct Properties(BTreeMap<(Symbol, usize), Value>);

impl Properties {
    pub fn buckets(&self) -> impl Iterator<Item = (Symbol, Value)> {
        self.0.iter().filter(|(place, _)| place.1 != FUNCTION).map(|(&(symbol, _), &bucket)| (symbol, bucket))
    }

    /// A symbol's property list, the newest first. It ends with the function and its indicator, if there is one.
    pub fn list(&mut self, symbol: Symbol, function: Option<[Value; 2]>, heap: &mut Heap) -> Value {
        let (mut list, mut shown, mut unlisted) = (Value::NIL, None, Vec::new());
        for (&(_, number), &bucket) in self.0.range((symbol, 0)..=(symbol, usize::MAX)) {
            match number {
                LISTED => list = bucket,
                FUNCTION => shown = Some(bucket),
                _ => unlisted.push((number, bucket)),
            }
        }
        let former = list;
        for (number, bucket) in unlisted {
            self.0.remove(&(symbol, number));
            let entries = heap.elements(bucket).filter_map(|entry| heap.split(entry));
            list = heap.list_onto(&Vec::from_iter(entries.flat_map(<[Value; 2]>::from)), list);
        }
        // The program may have cut the function off, or made the list circular.
        let pairs = std::iter::successors(heap.split(list).map(|_| list), |&pair| {
            Some(heap.peek(heap.cdr(pair))).filter(|next| next.is_pair())
        });
        let (mut before, mut place) = (None, None);
        for pair in pairs.take(heap.size() / WORD) {
            if Some(pair) == shown && heap.cdr(pair).is_pair() {
                place = shown;
                break;
            }
            before = Some(pair);
        }
        let has_end = before.is_none_or(|last| heap.cdr(last).is_like(Value::NIL));
        let rest = match (place, function) {
            (Some(place), Some([indicator, function])) => {
                heap.set_field(place, CAR, indicator);
                heap.set_field(heap.cdr(place), CAR, function);
                place
            }
            (Some(place), None) => heap.cdr(heap.cdr(place)),
            (None, Some(function)) if has_end => heap.list(&function),
            (None, _) => before.map_or(list, |last| heap.cdr(last)),
        };
        match before {
            Some(before) => heap.set_field(before, CDR, rest),
            None => list = rest,
        }
        let is_shown = function.is_some() && (place.is_some() || has_end);
        if is_shown.then_some(rest) != shown {
            self.keep(symbol, FUNCTION, if is_shown { rest } else { Value::NIL });
        }
        if list == former { list } else { self.keep(symbol, LISTED, list) }
    }

    fn keep(&mut self, symbol: Symbol, number: usize, bucket: Value) -> Value {
        match bucket.is_like(Value::NIL) {
            true => self.0.remove(&(symbol, number)),
            false => self.0.insert((symbol, number), bucket),
        };
        bucket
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

/// NIL if a symbol has only bucket 0. Otherwise a pair of its real list, and whether any bucket is by a hash.
fn other_buckets(call: &mut Call) -> Outcome {
    let symbol = call.symbol(0)?;
    let mut others = call.state.properties.0.range((symbol, LISTED)..=(symbol, usize::MAX)).peekable();
    let listed = others.next_if(|(place, _)| place.1 == LISTED).map(|(_, &list)| list);
    Ok(match (listed, others.any(|(place, _)| place.1 > FUNCTION)) {
        (None, false) => Value::NIL,
        (listed, is_table) => call.heap.cons(listed.unwrap_or(Value::NIL), Value::truth(is_table)),
    })
}

fn set_bucket(call: &mut Call) -> Outcome {
    let (symbol, number) = place(call)?;
    call.heap.symbols.pin(symbol);
    Ok(call.state.properties.keep(symbol, number, call.arguments[2]))
}

/// A hash with one more atom in it, which is past the numbers of the special buckets. A collection changes addresses, so none goes in.
fn mixed(heap: &Heap, hash: Value, atom: Value) -> Value {
    let numerator = if heap.is(atom, Kind::Ratio) { heap.field(atom, 1) } else { atom };
    let denominator = heap.is(atom, Kind::Ratio).then(|| heap.as_integer(heap.field(atom, 2)));
    let number = (heap.as_integer(numerator), denominator, heap.as_float(atom).map(f64::to_bits));
    let contents = (hash, (!atom.is_in_heap()).then_some(atom.conflated()), number, heap.as_string(atom));
    Value::count(FUNCTION + 1 + (FxBuildHasher.hash_one(contents) as usize >> 3))
}

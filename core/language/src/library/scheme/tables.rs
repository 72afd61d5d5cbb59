//! Hash tables. Rust finds a key's bucket, which is a list of entries, and Lisp searches that.
//!
//! An entry is `(key value . filing)`. The filing is an integer whose low 32 bits are the key's hash. The rest number
//! the entries as they are added, which is the order in which they are listed.
//!
//! A key that is compared by identity is hashed by its address. A collection changes that, so a table with such keys
//! is filed anew when it is first used after one. That takes no memory, or it would bring on the next collection.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::heap::layout::pair::CDR;
use crate::heap::layout::table::{ADDED, BUCKETS, COUNT, EPOCH, HAS_ADDRESS, SAMENESS};
use crate::heap::{Heap, Kind, Sort, TableKind, Value, WORD};
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Outcome, Stop};

// How keys are compared.
const EQV: usize = 0;
const EQUAL: usize = 1;
const NUMERIC: usize = 2;

/// The most parts of a key that go into its hash, nearest first. A circular key has no end of them.
const MOST_PARTS: usize = 1 << 20;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("MAKE-EQUAL-HASH-TABLE MAKE-STRING-HASH-TABLE", "[size]", "A new table, whose keys are compared by equal?.",
        |call| make(call, EQUAL)).effectful(),
    rust("MAKE-STRONG-EQV-HASH-TABLE MAKE-EQV-HASH-TABLE MAKE-EQ-HASH-TABLE", "[size]", "A new table, whose keys are compared by eqv?.",
        |call| make(call, EQV)).effectful(),
    rust("%MAKE-NUMERIC-TABLE", "", "", |call| make(call, NUMERIC)).effectful(),
    rust("HASH-TABLE?", "x", "Whether x is a hash table.", |call| Ok(Value::truth(table(call).is_ok()))),
    rust("HASH-TABLE-COUNT HASH-TABLE-SIZE HASH-TABLE/COUNT", "table", "How many keys it has.",
        |call| Ok(call.heap.field(table(call)?, COUNT))).effectful(),

    rust("%TABLE-BUCKET", "table key", "", |call| {
        let hash = hash_of_key(call)?;
        Ok(hash.map_or(Value::FALSE, |hash| bucket(call.heap, call.arguments[0], hash)))
    }),
    rust("%SAMENESS", "table", "", |call| Ok(call.heap.field(call.arguments[0], SAMENESS))),
    rust("%ADD-ENTRY!", "table key x", "", add),
    rust("%REMOVE-ENTRY!", "table entry", "", remove),
    rust("%TABLE-AS", "table kind", "", copy_as),
    rust("%TABLE-KIND", "x", "", |call| Ok(call.heap.table_kind(call.arguments[0]).map_or(Value::FALSE, |kind| {
        Value::symbol(call.heap.symbols.intern(["HASH", "MUTABLE-HASH", "SET", "MUTABLE-SET"][kind as usize]))
    }))),

    rust("HASH-TABLE->ALIST", "table", "A new list of pairs, each a key and its value, the oldest first.", to_alist).effectful(),
    rust("HASH-TABLE-CLEAR! HASH-TABLE/CLEAR!", "table", "Takes every key out of the table.", |call| {
        let table = table(call)?;
        let empty = make(call, EQV)?;
        (BUCKETS..=ADDED).for_each(|field| call.heap.set_field(table, field, call.heap.field(empty, field)));
        Ok(Value::UNSPECIFIED)
    }).quiet(),
];

fn make(call: &mut Call, sameness: usize) -> Outcome {
    let buckets = call.heap.object(Kind::Vector, 0, [Value::NIL; 7]);
    Ok(call
        .heap
        .record(Sort::Table, [Value::count(sameness), buckets, Value::ZERO, Value::FALSE, Value::ZERO]))
}

/// A copy of a table, as one of Racket's hashes or sets.
fn copy_as(call: &mut Call) -> Outcome {
    let (table, kind) = (table(call)?, call.variant(1, TableKind::ALL)?);
    let count = call.heap.field(table, COUNT).as_count();
    call.reserve(8 * count * WORD)?;
    call.console.spend(count as u64)?;
    let heap = &mut *call.heap;
    let mut buckets: Vec<_> = heap.fields(heap.field(table, BUCKETS)).collect();
    for bucket in &mut buckets {
        let mut rest = std::mem::replace(bucket, Value::NIL);
        while let Some((entry, others)) = heap.split(rest) {
            let filed = heap.cdr(entry);
            let entry = heap.list_onto(&[heap.car(entry), heap.car(filed)], heap.cdr(filed));
            (*bucket, rest) = (heap.cons(entry, *bucket), others);
        }
    }
    let fields: Vec<_> = heap.fields(table).take(ADDED).chain([kind]).collect();
    let (copy, buckets) = (heap.record(Sort::Table, fields), heap.object(Kind::Vector, 0, buckets));
    heap.set_field(copy, BUCKETS, buckets);
    Ok(copy)
}

fn table(call: &Call) -> Result<Value, Box<Stop>> {
    call.typed(0, "a hash table", |x| (call.heap.sort(x) == Some(Sort::Table)).then_some(x))
}

fn filing(heap: &Heap, entry: Value) -> i64 {
    heap.cdr(heap.cdr(entry)).as_fixnum().unwrap_or(0)
}

fn set_filing(heap: &mut Heap, entry: Value, number: i64, hash: u32) {
    let filing = (number % (1 << 30)) << 32 | i64::from(hash);
    heap.set_field(heap.cdr(entry), CDR, Value::from_doubled(2 * filing));
}

fn to_alist(call: &mut Call) -> Outcome {
    let (buckets, heap) = (call.heap.field(table(call)?, BUCKETS), &mut *call.heap);
    let entries = heap.fields(buckets).flat_map(|bucket| heap.elements(bucket));
    let mut entries: Vec<_> = entries.map(|entry| (filing(heap, entry), entry)).collect();
    call.console.check_interrupt()?;
    entries.sort_unstable_by_key(|&(filing, _)| filing);
    call.console.check_interrupt()?;
    Ok(entries.into_iter().rfold(Value::NIL, |rest, (_, entry)| {
        let copy = heap.cons(heap.car(entry), heap.car(heap.cdr(entry)));
        heap.cons(copy, rest)
    }))
}

/// `None` if part of the key is still suspended.
fn hash(call: &mut Call, table: Value, key: Value) -> Result<Option<u32>, Box<Stop>> {
    let (heap, sameness) = (&*call.heap, call.heap.field(table, SAMENESS).as_count());
    let (mut hasher, mut has_address) = (FxHasher::default(), false);
    let (mut next, mut waiting, mut parts_left) = (Some(key), VecDeque::new(), MOST_PARTS);
    if let Some(number) = (sameness == NUMERIC).then(|| heap.as_number(key)).flatten() {
        // Numbers that are `=` have the same exact parts, unless those are infinite.
        for part in number.rectangular() {
            part.exact().unwrap_or(part).spelled(16, &mut || false).hash(&mut hasher);
        }
        next = None;
    }
    while let Some(part) = next.map(|part| heap.peek(part)) {
        match heap.kind(part) {
            _ if part.is_thunk() => return Ok(None),
            None if !part.is_in_heap() => part.conflated().hash(&mut hasher),
            Some(kind) if kind.is_raw() && (sameness == EQUAL || heap.is_number(part)) => {
                call.console.check_interrupt()?;
                heap.contents(part).hash(&mut hasher);
            }
            kind if heap.is_number(part)
                || sameness == EQUAL
                    && (part.is_pair() || kind == Some(Kind::Vector) || heap.is_transparent(part)) =>
            {
                let count = heap.fields(part).len().min(parts_left);
                count.hash(&mut hasher);
                waiting.extend(heap.fields(part).take(count));
                parts_left -= count;
            }
            _ if sameness == EQUAL && heap.table_kind(part).is_some() => {
                heap.field(part, COUNT).hash(&mut hasher)
            }
            _ => {
                part.hash(&mut hasher);
                has_address = true;
            }
        }
        next = waiting.pop_front();
    }
    let wide = hasher.finish();
    Ok(Some((wide ^ wide >> 32) as u32 & !HAS_ADDRESS | if has_address { HAS_ADDRESS } else { 0 }))
}

/// The hash of the second argument, with the table made ready to be searched.
fn hash_of_key(call: &mut Call) -> Result<Option<u32>, Box<Stop>> {
    let table = table(call)?;
    if call.heap.field(table, EPOCH).as_fixnum().is_some_and(|epoch| epoch as usize != call.heap.epoch) {
        rehash(call, table)?;
    }
    hash(call, table, call.arguments[1])
}

/// An interrupt leaves every entry in the table, and the next use starts again.
fn rehash(call: &mut Call, table: Value) -> Result<(), Box<Stop>> {
    let buckets = call.heap.field(table, BUCKETS);
    for at in 1..=call.heap.header(buckets).length() {
        let mut rest = call.heap.field(buckets, at);
        while let Some((entry, others)) = call.heap.split(rest) {
            call.console.check_interrupt()?;
            if filing(call.heap, entry) as u32 & HAS_ADDRESS != 0
                && let Some(hash) = hash(call, table, call.heap.car(entry))?
            {
                set_filing(call.heap, entry, filing(call.heap, entry) >> 32, hash);
            }
            rest = others;
        }
    }
    refile(call.heap, table, buckets);
    call.heap.set_field(table, EPOCH, Value::count(call.heap.epoch));
    Ok(())
}

/// Links the pairs of the table's buckets into a vector of buckets, which may be the one that it has.
fn refile(heap: &mut Heap, table: Value, buckets: Value) {
    let former = heap.field(table, BUCKETS);
    let lists: Vec<_> = heap.fields(former).filter(|list| list.is_pair()).collect();
    (1..=heap.header(buckets).length()).for_each(|at| heap.set_field(buckets, at, Value::NIL));
    heap.set_field(table, BUCKETS, buckets);
    for mut link in lists {
        while let Some((entry, rest)) = heap.split(link) {
            let hash = filing(heap, entry) as u32;
            heap.set_field(link, CDR, bucket(heap, table, hash));
            set_bucket(heap, table, hash, link);
            link = rest;
        }
    }
}

/// The vector of buckets, and the field of it for a hash.
fn place(heap: &Heap, table: Value, hash: u32) -> (Value, usize) {
    let buckets = heap.field(table, BUCKETS);
    (buckets, 1 + hash as usize % heap.header(buckets).length())
}

fn bucket(heap: &Heap, table: Value, hash: u32) -> Value {
    let (buckets, at) = place(heap, table, hash);
    heap.field(buckets, at)
}

fn set_bucket(heap: &mut Heap, table: Value, hash: u32, entries: Value) {
    let (buckets, at) = place(heap, table, hash);
    heap.set_field(buckets, at, entries);
}

/// False, with nothing added, if part of the key is still suspended.
fn add(call: &mut Call) -> Outcome {
    let (table, Some(hash)) = (call.arguments[0], hash_of_key(call)?) else { return Ok(Value::FALSE) };
    let count = call.heap.field(table, COUNT).as_count() + 1;
    if count > call.heap.header(call.heap.field(table, BUCKETS)).length() {
        call.reserve((2 * count + 1) * WORD)?;
        let buckets = call.heap.object(Kind::Vector, 0, std::iter::repeat_n(Value::NIL, 2 * count + 1));
        refile(call.heap, table, buckets);
    }
    let heap = &mut *call.heap;
    let number = heap.field(table, ADDED).as_fixnum().unwrap_or(0);
    let entry = heap.list(&call.arguments[1..]);
    set_filing(heap, entry, number, hash);
    let longer = heap.cons(entry, bucket(heap, table, hash));
    set_bucket(heap, table, hash, longer);
    heap.set_field(table, COUNT, Value::count(count));
    heap.set_field(table, ADDED, Value::from_doubled(2 * (number + 1)));
    if hash & HAS_ADDRESS != 0 {
        heap.set_field(table, EPOCH, Value::count(heap.epoch));
    }
    Ok(Value::UNSPECIFIED)
}

fn remove(call: &mut Call) -> Outcome {
    let (heap, table, entry) = (&mut *call.heap, call.arguments[0], call.arguments[1]);
    let hash = filing(heap, entry) as u32;
    let (removed, others): (Vec<_>, Vec<_>) =
        heap.elements(bucket(heap, table, hash)).partition(|&one| one == entry);
    let shorter = heap.list(&others);
    set_bucket(heap, table, hash, shorter);
    heap.set_field(table, COUNT, Value::count(heap.field(table, COUNT).as_count() - removed.len()));
    Ok(Value::UNSPECIFIED)
}

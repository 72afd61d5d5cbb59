//! Hash tables. Rust finds a key's bucket, which is a list of pairs, and Lisp searches that.
//!
//! A key that is compared by identity is hashed by its address. A collection changes that, so a table with such keys
//! is filed anew when it is first used after one.

use std::hash::{Hash, Hasher};

use super::{lisp, rust};
use crate::heap::{Heap, Kind, Sort, Value, WORD};
use crate::library::declare::Primitive;
use crate::library::{Call, Outcome, Stop};

const BY_CONTENTS: usize = 1;
const BUCKETS: usize = 2;
const COUNT: usize = 3;
/// The heap's epoch when addresses were hashed, or `FALSE` if none has been.
const EPOCH: usize = 4;

/// The most parts of a key that go into its hash.
const MOST_PARTS: usize = 200;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("MAKE-EQUAL-HASH-TABLE MAKE-STRING-HASH-TABLE", "[size]", "A new table, whose keys are compared by equal?.",
        |call| make(call, true)).effectful(),
    rust("MAKE-STRONG-EQV-HASH-TABLE MAKE-EQV-HASH-TABLE MAKE-EQ-HASH-TABLE", "[size]", "A new table, whose keys are compared by eqv?.",
        |call| make(call, false)).effectful(),
    lisp("MAKE-HASH-TABLE", "[same?] [hash]", "A new table, whose keys are compared by equal?, or else by eq?, eqv?, = or string=?.",
        r#"(lambda options
             (let ((same? (%optional options #f)))
               (cond ((memq same? (map %visible '(eq? eqv?))) (make-eqv-hash-table))
                     ((or (not (procedure? same?)) (memq same? (map %visible '(equal? = string=?)))) (make-equal-hash-table))
                     (else (%wrong-type 'make-hash-table "eq?, eqv?, equal?, = or string=?" same?)))))"#).effectful(),
    rust("HASH-TABLE?", "x", "Whether x is a hash table.", |call| Ok(Value::truth(table(call).is_ok()))),
    rust("HASH-TABLE-COUNT HASH-TABLE-SIZE HASH-TABLE/COUNT", "table", "How many keys it has.",
        |call| Ok(call.heap.field(table(call)?, COUNT))).effectful(),

    rust("%TABLE-BUCKET", "table key", "", |call| Ok(bucket(call)?.map_or(Value::FALSE, |(buckets, at)| call.heap.field(buckets, at)))),
    rust("%BY-CONTENTS?", "table", "", |call| Ok(call.heap.field(call.arguments[0], BY_CONTENTS))),
    rust("%ADD-ENTRY!", "table key x", "", add),
    rust("%REMOVE-ENTRY!", "table key entry", "", remove),
    lisp("%ENTRY", "who table key", "",
        r#"(lambda (who table key)
             (let ((bucket (if (hash-table? table) (%table-bucket table key) (%wrong-type who "a hash table" table))))
               (cond ((not bucket) (%entry who table (%forced-form key)))
                     ((%by-contents? table) (assoc key bucket))
                     ((number? key) (assv key bucket))
                     (else (assq key bucket)))))"#),
    lisp("HASH-TABLE-SET! HASH-TABLE/PUT!", "table key x", "Files x under the key.",
        "(lambda (table key x)
           (let ((entry (%entry 'hash-table-set! table key)))
             (if entry
                 (set-cdr! entry x)
                 (%add-entry! table (if (%table-bucket table key) key (%forced-form key)) x))))").quiet(),
    lisp("HASH-TABLE-DELETE! HASH-TABLE/REMOVE!", "table key", "Takes the key out of the table.",
        "(lambda (table key)
           (let ((entry (%entry 'hash-table-delete! table key)))
             (when entry (%remove-entry! table (car entry) entry))))").quiet(),
    lisp("HASH-TABLE-REF", "table key [fail] [succeed]", "What is filed under the key, or else what fail gives.",
        r#"(lambda (table key . options)
             (let ((entry (%entry 'hash-table-ref table key)))
               (cond (entry (if (= (length options) 2) ((cadr options) (cdr entry)) (cdr entry)))
                     ((%optional options #f) ((car options)))
                     (else (%wrong-type 'hash-table-ref "a key that is in the table" key)))))"#).effectful(),
    lisp("HASH-TABLE-REF/DEFAULT HASH-TABLE/GET", "table key default", "What is filed under the key, or else the default.",
        "(lambda (table key default) (let ((entry (%entry 'hash-table-ref/default table key))) (if entry (cdr entry) default)))").effectful(),
    lisp("HASH-TABLE-CONTAINS? HASH-TABLE-EXISTS?", "table key", "Whether the key is in the table.",
        "(lambda (table key) (pair? (%entry 'hash-table-contains? table key)))").effectful(),
    lisp("HASH-TABLE-UPDATE!", "table key f [fail]", "Files what f gives for the key's value, or else for what fail gives.",
        "(lambda (table key f . fail) (hash-table-set! table key (f (apply hash-table-ref table key fail))))").quiet(),
    lisp("HASH-TABLE-UPDATE!/DEFAULT", "table key f default", "Files what f gives for the key's value, or else for the default.",
        "(lambda (table key f default) (hash-table-set! table key (f (hash-table-ref/default table key default))))").quiet(),

    rust("HASH-TABLE->ALIST", "table", "A new list of pairs, each a key and its value.", |call| {
        let entries = entries(call.heap, table(call)?);
        let copies: Vec<_> = entries.into_iter().map(|entry| call.heap.cons(call.heap.car(entry), call.heap.cdr(entry))).collect();
        Ok(call.heap.list(&copies))
    }).effectful(),
    lisp("HASH-TABLE-KEYS HASH-TABLE/KEY-LIST", "table", "A list of its keys.", "(lambda (table) (map car (hash-table->alist table)))").effectful(),
    lisp("HASH-TABLE-VALUES HASH-TABLE/DATUM-LIST", "table", "A list of its values.",
        "(lambda (table) (map cdr (hash-table->alist table)))").effectful(),
    lisp("HASH-TABLE-WALK HASH-TABLE-FOR-EACH", "table f", "Calls f on each key and its value, for its effect.",
        "(lambda (table f) (for-each (lambda (entry) (f (car entry) (cdr entry))) (hash-table->alist table)))").quiet(),
    lisp("HASH-TABLE-CLEAR! HASH-TABLE/CLEAR!", "table", "Takes every key out of the table.",
        "(lambda (table) (for-each (lambda (key) (hash-table-delete! table key)) (hash-table-keys table)))").quiet(),
];

fn make(call: &mut Call, by_contents: bool) -> Outcome {
    let buckets = call.heap.object(Kind::Vector, 0, [Value::NIL; 8]);
    Ok(call.heap.record(Sort::Table, [Value::truth(by_contents), buckets, Value::ZERO, Value::FALSE]))
}

fn table(call: &Call) -> Result<Value, Box<Stop>> {
    call.typed(0, "a hash table", |x| (call.heap.sort(x) == Some(Sort::Table)).then_some(x))
}

fn entries(heap: &Heap, table: Value) -> Vec<Value> {
    heap.fields(heap.field(table, BUCKETS)).flat_map(|bucket| heap.elements(bucket)).collect()
}

/// A hash that is the same on every platform, so that a table lists its keys in one order everywhere.
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ self.0 >> 29 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn write_usize(&mut self, length: usize) {
        self.write_u64(length as u64);
    }

    fn finish(&self) -> u64 {
        (self.0 ^ self.0 >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
    }
}

/// `None` if part of the key is still suspended.
fn hash(heap: &mut Heap, table: Value, key: Value) -> Option<usize> {
    let by_contents = heap.field(table, BY_CONTENTS) == Value::TRUE;
    let (mut hasher, mut waiting) = (Mixer(0), smallvec::SmallVec::<[Value; 8]>::from_slice(&[key]));
    for _ in 0..MOST_PARTS {
        let Some(part) = waiting.pop().map(|part| heap.peek(part)) else { break };
        match heap.kind(part) {
            _ if part.is_thunk() => return None,
            None if !part.is_in_heap() => part.conflated().hash(&mut hasher),
            Some(Kind::Ratio | Kind::Complex) => waiting.extend(heap.fields(part)),
            Some(Kind::Float | Kind::Integer) => heap.field(part, 1).hash(&mut hasher),
            Some(Kind::String | Kind::Bytes) if by_contents => heap.contents(part).hash(&mut hasher),
            kind if by_contents && (part.is_pair() || kind == Some(Kind::Vector)) => {
                waiting.extend(heap.fields(part).take(MOST_PARTS).rev())
            }
            _ => {
                part.hash(&mut hasher);
                heap.set_field(table, EPOCH, Value::count(heap.epoch));
            }
        }
    }
    Some(hasher.finish() as usize)
}

fn refile(call: &mut Call, table: Value, size: usize) -> Result<(), Box<Stop>> {
    call.reserve(size * WORD)?;
    let heap = &mut *call.heap;
    let buckets = heap.object(Kind::Vector, 0, std::iter::repeat_n(Value::NIL, size));
    heap.set_field(table, EPOCH, Value::FALSE);
    for entry in entries(heap, table) {
        let at = 1 + hash(heap, table, heap.car(entry)).unwrap_or(0) % size;
        let bucket = heap.cons(entry, heap.field(buckets, at));
        heap.set_field(buckets, at, bucket);
    }
    heap.set_field(table, BUCKETS, buckets);
    Ok(())
}

/// The vector of buckets, and the field of it that is the key's.
fn bucket(call: &mut Call) -> Result<Option<(Value, usize)>, Box<Stop>> {
    let table = table(call)?;
    let size = call.heap.header(call.heap.field(table, BUCKETS)).length();
    if call.heap.field(table, EPOCH).as_fixnum().is_some_and(|epoch| epoch as usize != call.heap.epoch) {
        refile(call, table, size)?;
    }
    Ok(hash(call.heap, table, call.arguments[1])
        .map(|hash| (call.heap.field(table, BUCKETS), 1 + hash % size)))
}

fn add(call: &mut Call) -> Outcome {
    let (table, Some((buckets, at))) = (call.arguments[0], bucket(call)?) else {
        return Ok(Value::UNSPECIFIED);
    };
    let entry = call.heap.cons(call.arguments[1], call.arguments[2]);
    let (longer, count) =
        (call.heap.cons(entry, call.heap.field(buckets, at)), call.heap.field(table, COUNT).as_count() + 1);
    call.heap.set_field(buckets, at, longer);
    call.heap.set_field(table, COUNT, Value::count(count));
    if count > call.heap.header(buckets).length() {
        refile(call, table, 2 * count + 1)?;
    }
    Ok(Value::UNSPECIFIED)
}

fn remove(call: &mut Call) -> Outcome {
    let (table, Some((buckets, at))) = (call.arguments[0], bucket(call)?) else {
        return Ok(Value::UNSPECIFIED);
    };
    let others: Vec<_> = call
        .heap
        .elements(call.heap.field(buckets, at))
        .filter(|&entry| entry != call.arguments[2])
        .collect();
    let shorter = call.heap.list(&others);
    call.heap.set_field(buckets, at, shorter);
    call.heap.set_field(
        table,
        COUNT,
        Value::count(call.heap.field(table, COUNT).as_count().saturating_sub(1)),
    );
    Ok(Value::UNSPECIFIED)
}

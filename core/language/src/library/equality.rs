//! Whether two values are the same.

use rustc_hash::FxHashMap;

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Primitive, rust};
use super::{Call, Outcome, Stop};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Heap, Kind, Openness, Value, WORD};

/// The bytes of a string or a number that is slow enough to compare for an interrupt to be looked for first.
const LONG_ATOM: usize = 1 << 10;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("EQ EQ?", "x y", "Whether x and y are one object, or equal integers.", |call| are(call, Heap::same)).is(I::Eq).quick(Quick::Same),
    rust("EQV?", "x y", "Whether x and y are one object, or equal numbers of one kind.", |call| are(call, equivalent))
        .is(I::Eqv).quick(Quick::Same),
    rust("EQUAL EQUAL?", "x y", "Whether x and y have the same shape and the same atoms.", |call| {
        let mut patience = Patience::new(call.dialect.conflates());
        let answer = equal(call.heap, call.arguments[0], call.arguments[1], &mut patience);
        call.console.spend((Patience::FULL - patience.left).saturating_sub(Patience::OF_SHORTCUT) as u64 / 4)?;
        match answer {
            Some(answer) => Ok(Value::truth(answer)),
            None => equal_with_cycles(call, false),
        }
    }).deferring_to("%EQUAL").is(I::IsEqual).quick(Quick::Equal),
    rust("%EQUAL-IF-FORCED", "x y", "", |call| {
        equal_with_cycles(call, false).or_else(|stop| if matches!(*stop, Stop::Defer) { Ok(Value::ZERO) } else { Err(stop) })
    }),
    // EQUAL, but records of one type are compared by their fields, as a check compares them.
    rust("%ALIKE?", "x y", "", |call| equal_with_cycles(call, true)).deferring_to("%ALIKE-FORCING"),
];

fn are(call: &Call, test: impl Fn(&Heap, Value, Value) -> bool) -> Outcome {
    Ok(Value::truth(test(call.heap, call.seen(0), call.seen(1))))
}

fn equivalent(heap: &Heap, a: Value, b: Value) -> bool {
    a == b || heap.is_number(a) && heap.same_atom(a, b)
}

/// How much more data a primitive in Rust may look at. When that runs out the data may be cyclic or huge,
/// and the work is left to slower code that can be interrupted.
struct Patience {
    left: usize,
    /// `#f` is taken for NIL, and `#t` for T.
    conflates: bool,
    /// Records are compared by their fields.
    opens_records: bool,
}

impl Patience {
    const FULL: usize = 100_000;
    /// What the shortcut might have done is not charged to a budget.
    const OF_SHORTCUT: usize = 256;
    fn new(conflates: bool) -> Self {
        Patience { left: Patience::FULL, conflates, opens_records: false }
    }

    #[inline(always)]
    fn spend(&mut self, words: usize) -> Option<()> {
        self.left.checked_sub(words).map(|left| self.left = left)
    }

    /// The value behind a field. `None` if it is still suspended, or if patience has run out.
    #[inline(always)]
    fn look(&mut self, heap: &Heap, field: Value) -> Option<Value> {
        if !field.is_thunk() && !field.is_object() {
            return self.spend(1).map(|()| field);
        }
        let value = heap.peek(field);
        let words = if value.is_object() { heap.header(value).length() + 1 } else { 1 };
        let words = words.max(heap.bulk(value) / WORD);
        self.spend(words)?;
        (!value.is_thunk()).then_some(value)
    }

    #[inline(always)]
    fn are_one(&self, a: Value, b: Value) -> bool {
        a == b || a.may_be_confused_with(b) && self.conflates
    }
}

/// `EQUAL`, or `None` if it meets a suspension or runs out of patience.
#[inline(always)]
fn equal(heap: &Heap, a: Value, b: Value, patience: &mut Patience) -> Option<bool> {
    if !a.is_in_heap() && !b.is_thunk() {
        return Some(patience.are_one(a, b));
    }
    if heap.kind(a).is_some_and(Kind::is_raw) {
        let b = patience.look(heap, b)?;
        return Some(heap.view().same_bits(a, b));
    }
    equal_in_parts(heap, a, b, patience, |_, _| Some(false))
}

/// `are_known` may vouch for two pairs, vectors or long atoms, or give up.
fn equal_in_parts(
    heap: &Heap,
    mut a: Value,
    mut b: Value,
    patience: &mut Patience,
    mut are_known: impl FnMut(Value, Value) -> Option<bool>,
) -> Option<bool> {
    // A suspension is to be forced even if both sides have it.
    let is_settled = |&(a, b): &(Value, Value)| a == b && !a.is_thunk();
    let (view, mut later) = (heap.view(), Vec::new());
    loop {
        // Pairs are the usual thing, and go round again at once.
        while a.is_pair() && b.is_pair() && a != b && !are_known(a, b)? {
            patience.spend(2)?;
            let [cars, cdrs] = [CAR, CDR].map(|field| (view.field(a, field), view.field(b, field)));
            (a, b) = if is_settled(&cars) { cdrs } else { cars };
            if !is_settled(&cars) && !is_settled(&cdrs) {
                later.push(cdrs);
            }
        }
        let is_done = is_settled(&(a, b)) || a.is_pair() && b.is_pair();
        if !is_done {
            (a, b) = (patience.look(heap, a)?, patience.look(heap, b)?);
            let has_elements = view.is(a, Kind::Vector)
                || view.type_of(a).is_some()
                    && heap.openness(a).map_or(patience.opens_records, |own| own != Openness::Opaque);
            let are_vectors = || has_elements && view.header(a) == view.header(b);
            if a.is_pair() && b.is_pair() {
                continue;
            } else if a != b && are_vectors() {
                if !are_known(a, b)? {
                    let elements = view.parts::<0>(a).1.zip(view.parts::<0>(b).1);
                    later.extend(elements.rev().filter(|both| !is_settled(both)));
                }
            } else if !patience.are_one(a, b) {
                // Racket's hashes and sets are compared in Lisp, which can look up their keys.
                if heap.table_kind(a).is_some_and(|kind| heap.table_kind(b) == Some(kind)) {
                    return None;
                }
                let is_long = |atom: Value| atom.is_object() && heap.bulk(atom) > LONG_ATOM;
                if !(is_long(a) && is_long(b) && are_known(a, b)? || heap.same_atom(a, b)) {
                    return Some(false);
                }
            }
        }
        let Some(next) = later.pop() else { return Some(true) };
        (a, b) = next;
    }
}

/// Two parts that are being compared may be assumed equal if they are met again, since any difference will be found
/// the first time. Classes of such parts are kept as in Hopcroft and Karp's test for automata. To save memory, only
/// some of the pairs are put in them.
fn equal_with_cycles(call: &mut Call, opens_records: bool) -> Outcome {
    const SPARSENESS: usize = 16;
    let (mut classes, mut visits) = (Classes::default(), 0_usize);
    let are_known = |a: Value, b: Value| {
        let (a, b) = (classes.representative(a), classes.representative(b));
        visits += 1;
        if a != b && (visits.is_multiple_of(SPARSENESS) || !a.is_pair()) {
            call.console.check_interrupt().ok()?;
            classes.join(a, b);
        }
        Some(a == b)
    };
    let mut patience = Patience { left: usize::MAX, conflates: call.dialect.conflates(), opens_records };
    let answer = equal_in_parts(call.heap, call.arguments[0], call.arguments[1], &mut patience, are_known);
    call.console.spend((usize::MAX - patience.left) as u64 / 2)?;
    call.console.check_interrupt()?;
    answer.map(Value::truth).ok_or_else(|| Stop::Defer.into())
}

/// Parts that are assumed equal, as trees whose roots stand for them.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Value, Value>,
    /// A bit for each address, set if it has a parent. Few have, and this is quicker to ask.
    has_parent: Vec<u64>,
}

impl Classes {
    fn join(&mut self, root: Value, other: Value) {
        let word = root.address() / 64;
        self.has_parent.resize(self.has_parent.len().max(word + 1), 0);
        self.has_parent[word] |= 1 << (root.address() % 64);
        self.parents.insert(root, other);
    }

    #[inline]
    fn parent(&self, part: Value) -> Option<Value> {
        let word = self.has_parent.get(part.address() / 64)?;
        (word >> (part.address() % 64) & 1 != 0).then(|| self.parents[&part])
    }

    /// Halves the path as it goes.
    #[inline(always)]
    fn representative(&mut self, mut part: Value) -> Value {
        while let Some(parent) = self.parent(part) {
            let Some(above) = self.parent(parent) else { return parent };
            self.parents.insert(part, above);
            part = above;
        }
        part
    }
}

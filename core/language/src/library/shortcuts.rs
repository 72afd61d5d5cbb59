//! The list primitives that programs lean on most, done in Rust when the lists are plain.
//!
//! None of these reports an error. On meeting a suspension, a very long list or a wrong argument, each
//! defers to its twin in `lists`, which is the definition.

use super::Quick;
use super::declare::{Primitive, rust};
use super::equality::{Patience, equal};
use super::{Call, Outcome, Stop};
use crate::dialect::Libraries as S;
use crate::heap::{Heap, Value};

type Elements = smallvec::SmallVec<[Value; 32]>;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("LENGTH", "list", "How many elements the list has.", |call| or_twin(length(call)))
        .deferring_to("%LENGTH").quick(Quick::Length),
    rust("REVERSE", "list", "A new list of the elements, last first.", |call| or_twin(reverse(call))).stores(0)
        .deferring_to("%REVERSE").quick(Quick::Reverse),
    rust("APPEND", "list ...", "The elements of all the lists in one, which shares the last.",
        |call| or_twin(append(call))).stores(0).deferring_to("%APPEND").quick(Quick::Append),
    rust("MEMQ", "x list", "The tail of the list that starts with something EQ to x, or false.",
        |call| or_twin(member(call, same))).deferring_to("%MEMQ").quick(Quick::Memq),
    rust("MEMBER", "x list", "The tail of the list that starts with something EQUAL to x, or false.",
        member_in_rust).deferring_to("%MEMBER").quick(Quick::Member),
    rust("ASSQ", "key alist", "The first pair in the list whose car is EQ to the key, or false.",
        |call| or_twin(associated(call, same))).deferring_to("%ASSQ").quick(Quick::Assq),
    rust("ASSOC", "key alist", "The first pair in the list whose car is EQUAL to the key, or false.",
        assoc_in_rust).deferring_to("%ASSOC").quick(Quick::Assoc),
    rust("MEMV", "x list", "The tail of the list that starts with something EQV? to x, or false.",
        |call| or_twin(member(call, equivalent))).deferring_to("%MEMV").quick(Quick::Memq).on(&[S::MODERN]),
    rust("ASSV", "key alist", "The first pair in the list whose car is EQV? to the key, or false.",
        |call| or_twin(associated(call, equivalent))).deferring_to("%ASSV").quick(Quick::Assq).on(&[S::MODERN]),
];

/// With a third argument, which is how to compare, it is the twin's work.
pub(super) fn member_in_rust(call: &mut Call) -> Outcome {
    or_twin((call.arguments.len() == 2).then(|| member(call, equal)).flatten())
}

pub(super) fn assoc_in_rust(call: &mut Call) -> Outcome {
    or_twin((call.arguments.len() == 2).then(|| associated(call, equal)).flatten())
}

fn or_twin(answer: Option<Value>) -> Outcome {
    answer.ok_or_else(|| Stop::Defer.into())
}

/// The first tail whose car, as it is stored, passes the test; or NIL.
#[inline(always)]
fn search(
    heap: &Heap,
    list: Value,
    patience: &mut Patience,
    mut test: impl FnMut(Value, &mut Patience) -> Option<bool>,
) -> Option<Value> {
    let mut rest = list;
    while rest.is_pair() {
        if test(heap.car(rest), patience)? {
            return Some(rest);
        }
        rest = patience.look(heap, heap.cdr(rest))?;
    }
    rest.is_nil().then_some(rest)
}

/// Visits the car of every pair of the lists, as it is stored.
fn visit(heap: &Heap, lists: &[Value], mut visitor: impl FnMut(Value)) -> Option<()> {
    let mut patience = Patience::new(false);
    for &list in lists {
        search(heap, list, &mut patience, |element, _| {
            visitor(element);
            Some(false)
        })?;
    }
    Some(())
}

fn length(call: &Call) -> Option<Value> {
    let mut count = 0;
    visit(call.heap, call.arguments, |_| count += 1)?;
    Some(Value::count(count))
}

fn reverse(call: &mut Call) -> Option<Value> {
    let mut elements = Elements::new();
    visit(call.heap, call.arguments, |element| elements.push(element))?;
    elements.reverse();
    Some(call.heap.list(&elements))
}

fn append(call: &mut Call) -> Option<Value> {
    let (&last, others) = call.arguments.split_last()?;
    let mut elements = Elements::new();
    visit(call.heap, others, |element| elements.push(element))?;
    Some(call.heap.list_onto(&elements, last))
}

#[inline(always)]
fn same(heap: &Heap, a: Value, b: Value, patience: &mut Patience) -> Option<bool> {
    Some(if !a.is_object() && !b.is_thunk() {
        patience.are_one(a, b)
    } else {
        heap.same(a, patience.look(heap, b)?)
    })
}

fn equivalent(heap: &Heap, a: Value, b: Value, patience: &mut Patience) -> Option<bool> {
    if heap.is_number(a) { equal(heap, a, b, patience) } else { same(heap, a, b, patience) }
}

#[inline(always)]
fn member(call: &Call, matches: fn(&Heap, Value, Value, &mut Patience) -> Option<bool>) -> Option<Value> {
    let (heap, wanted, list) = (&*call.heap, call.arguments[0], call.arguments[1]);
    search(heap, list, &mut Patience::new(call.dialect.conflates()), |element, patience| {
        matches(heap, wanted, element, patience)
    })
    .map(|tail| if tail.is_nil() { Value::FALSE } else { tail })
}

#[inline(always)]
fn associated(call: &Call, matches: fn(&Heap, Value, Value, &mut Patience) -> Option<bool>) -> Option<Value> {
    let (heap, key, list) = (&*call.heap, call.arguments[0], call.arguments[1]);
    let tail = search(heap, list, &mut Patience::new(call.dialect.conflates()), |entry, patience| {
        let entry = Some(heap.peek(entry)).filter(|entry| entry.is_pair())?;
        matches(heap, key, heap.peek(heap.car(entry)), patience)
    })?;
    Some(heap.split(tail).map_or(Value::FALSE, |(entry, _)| entry))
}

//! What a value is, and whether two values are the same.

use super::Intrinsic as I;
use super::declare::{Primitive, constant, lisp, rust};
use super::{Call, Outcome, Stop};
use crate::dialect::Libraries as S;
use crate::heap::{Heap, Kind, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("T", "Truth. Anything but NIL would do.", |_| Value::T),
    constant("TRUE", "Truth, the same as #t.", |_| Value::T).on(&[S::MODERN]),
    constant("FALSE", "Falsehood, the same as #f and the empty list.", |_| Value::NIL).on(&[S::MODERN]),

    rust("NULL NULL? NOT", "x", "Whether x is the empty list, which is also falsehood.", |call| is(call, Value::is_nil))
        .is(I::IsNull),
    rust("ATOM ATOM?", "x", "Whether x is anything but a pair.", |call| is(call, |x| !x.is_pair())).is(I::IsAtom),
    rust("PAIR? CONSP", "x", "Whether x is a pair.", |call| is(call, Value::is_pair)).is(I::IsPair),
    rust("NUMBERP NUMBER?", "x", "Whether x is a number.", |call| is(call, |x| call.heap.is_number(x))).is(I::IsNumber),
    rust("SYMBOLP SYMBOL?", "x", "Whether x is a symbol.", |call| is(call, |x| x.as_symbol().is_some())).is(I::IsSymbol),
    rust("STRINGP STRING?", "x", "Whether x is a string.", |call| is(call, |x| call.heap.is(x, Kind::String))),
    rust("BOOLEAN?", "x", "Whether x is #t or #f.", |call| is(call, |x| x.is_nil() || x == Value::T)).on(&[S::MODERN]),
    rust("CHAR?", "x", "Whether x is a character.", |call| is(call, |x| x.as_character().is_some())).on(&[S::MODERN]),
    rust("VECTOR?", "x", "Whether x is a vector.", |call| is(call, |x| call.heap.is(x, Kind::Vector))).on(&[S::MODERN]),
    rust("PROMISE?", "x", "Whether x is a promise, as DELAY makes.", |call| is(call, |x| call.heap.is(x, Kind::Promise)))
        .on(&[S::MODERN]),
    rust("PROCEDURE?", "x", "Whether x is a closure, a primitive or a continuation.", |call| {
        is(call, |x| x.is_closure() || x.as_primitive().is_some() || call.heap.is(x, Kind::Continuation))
    }).on(&[S::MODERN]),

    rust("EQ EQ?", "x y", "Whether x and y are one object, or equal integers.", |call| are(call, Heap::same)).is(I::Eq),
    rust("EQV?", "x y", "Whether x and y are one object, or equal numbers of one kind.", |call| are(call, equivalent))
        .is(I::Eqv),
    rust("EQUAL EQUAL?", "x y", "Whether x and y have the same shape and the same atoms.", |call| {
        let answer = equal(call.heap, call.arguments[0], call.arguments[1], &mut Patience::default());
        answer.map(Value::truth).ok_or_else(|| Stop::Defer.into())
    }).deferring_to("%EQUAL"),
    lisp("%EQUAL", "x y", "",
        "(lambda (x y)
           (cond ((eq? x y) #t)
                 ((pair? x) (and (pair? y) (%equal (car x) (car y)) (%equal (cdr x) (cdr y))))
                 ((vector? x) (and (vector? y) (%equal (vector->list x) (vector->list y))))
                 (else (%equal-atoms x y))))"),
    rust("%EQUAL-ATOMS", "x y", "", |call| are(call, equal_atoms)),
];

fn is(call: &Call, test: impl Fn(Value) -> bool) -> Outcome {
    Ok(Value::truth(test(call.arguments[0])))
}

fn are(call: &Call, test: impl Fn(&Heap, Value, Value) -> bool) -> Outcome {
    Ok(Value::truth(test(call.heap, call.arguments[0], call.arguments[1])))
}

fn equivalent(heap: &Heap, a: Value, b: Value) -> bool {
    a == b || heap.is_number(a) && equal_atoms(heap, a, b)
}

fn equal_atoms(heap: &Heap, a: Value, b: Value) -> bool {
    if heap.is(a, Kind::Ratio) && heap.is(b, Kind::Ratio) {
        return heap.fields(a).zip(heap.fields(b)).all(|(a, b)| heap.same(a, b));
    }
    a == b || heap.same_bits(a, b)
}

/// How much more data a primitive in Rust may look at. When that runs out the data may be cyclic or huge,
/// and the work is left to a twin in Lisp, which can be interrupted and whose memory is counted.
pub(super) struct Patience(usize);

impl Default for Patience {
    fn default() -> Self {
        Patience(100_000)
    }
}

impl Patience {
    /// The value behind a field. `None` if it is still suspended, or if patience has run out.
    #[inline]
    pub(super) fn look(&mut self, heap: &Heap, field: Value) -> Option<Value> {
        if !field.is_thunk() && !field.is_object() {
            self.0 = self.0.checked_sub(1)?;
            return Some(field);
        }
        let value = heap.peek(field);
        let words = if value.is_object() { heap.header(value).length() + 1 } else { 1 };
        self.0 = self.0.checked_sub(words)?;
        (!value.is_thunk()).then_some(value)
    }
}

/// `EQUAL`, or `None` if only its twin can tell.
#[inline(always)]
pub(super) fn equal(heap: &Heap, a: Value, b: Value, patience: &mut Patience) -> Option<bool> {
    if !a.is_in_heap() && !b.is_thunk() { Some(a == b) } else { equal_in_parts(heap, a, b, patience) }
}

fn equal_in_parts(heap: &Heap, a: Value, b: Value, patience: &mut Patience) -> Option<bool> {
    let mut later = Vec::new();
    let mut next = Some((a, b));
    while let Some((a, b)) = next.take().or_else(|| later.pop()) {
        let (a, b) = (patience.look(heap, a)?, patience.look(heap, b)?);
        if a == b {
            continue;
        } else if a.is_pair() && b.is_pair() {
            later.push((heap.cdr(a), heap.cdr(b)));
            next = Some((heap.car(a), heap.car(b)));
        } else if heap.is(a, Kind::Vector) && b.is_object() && heap.header(a) == heap.header(b) {
            later.extend(heap.fields(a).zip(heap.fields(b)).rev());
        } else if !equal_atoms(heap, a, b) {
            return Some(false);
        }
    }
    Some(true)
}

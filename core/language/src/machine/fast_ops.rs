//! The inner loop's small steps. Each answers `None` for a case that it leaves to `slow_path`.

use std::cmp::Ordering;
use std::hint::{black_box, cold_path};

use super::registers::Registers;
use crate::code::{ARGUMENTS, Arithmetic, Invocation, LastEntry};
use crate::heap::layout::{CONTENTS, frame, thunk};
use crate::heap::{Address, Arena, Kind, Value, View};
use crate::library::{Extent, Quick};

/// The entry and environment of a closure that can take the call's arguments just as they are.
#[inline(always)]
pub fn open(heap: &Arena, callee: Value, call: Invocation, last: &mut LastEntry) -> Option<(usize, Value)> {
    let [code, environment] = callee.is_closure().then(|| heap.fields(callee))?;
    let entry = Address::of(code);
    if last.pc() == entry.pc() {
        return Some((last.pc(), environment));
    }
    cold_path();
    (entry.size() == call.count && (!call.is_lazy || entry.has(Address::LAZY))).then_some(())?;
    *last = LastEntry::of(entry);
    Some((black_box(entry.pc()), environment))
}

/// What a primitive gives in a common case.
#[inline(always)]
pub fn primitive(
    heap: &mut Arena,
    callee: Value,
    call: Invocation,
    r: &Registers,
    extent: &mut Extent,
) -> Option<Value> {
    let [a, b] = [0, 1].map(|at| r.of(call, ARGUMENTS + at));
    if call.count == 2 && callee.mark() == Quick::VectorRef as u8 {
        return Quick::element(heap.view(), a, b);
    }
    if call.count == 2 && callee.mark() == Quick::Add as u8 {
        return on_integers(Arithmetic::Add, a, b);
    }
    // It is not rare, but the call would otherwise cost every other instruction its registers.
    cold_path();
    heap.lend(|heap| Quick::call(callee, r.arguments(call), call.manner, heap, extent))
}

/// A new closure for a labeled procedure, or `None` if the heap is full. Anything else is itself.
#[inline(always)]
pub fn unlabeled(heap: &mut Arena, value: Value) -> Option<Value> {
    match value.is_closure().then(|| heap.fields(value)) {
        Some([code, environment]) if Address::of(code).has(Address::LABELED) => {
            heap.closure(Address::of(code).without(Address::LABELED).value(), environment)
        }
        _ => Some(value),
    }
}

#[inline(always)]
pub fn ancestor(heap: &Arena, frame: Value, depth: u16) -> Value {
    (0..depth).fold(frame, |inner, _| heap.field(inner, frame::PARENT))
}

#[inline(always)]
pub fn field(heap: &Arena, pair: Value, field: u8) -> Option<Value> {
    pair.is_pair().then(|| heap.field(pair, field.into()))
}

#[inline(always)]
pub fn unwrapped(heap: &Arena, value: Value) -> Value {
    if heap.view().is(value, Kind::Promise) { heap.field(value, CONTENTS) } else { value }
}

/// `EQ`, unless it takes comparing large integers, or knowing whether the dialect takes `#f` for NIL.
#[inline(always)]
pub fn same(heap: &Arena, a: Value, b: Value) -> Option<bool> {
    (!heap.view().is(a, Kind::Integer) && !a.may_be_confused_with(b)).then_some(a == b)
}

/// Arithmetic on small integers, if its result is small too.
#[inline(always)]
pub fn on_integers(operation: Arithmetic, a: Value, b: Value) -> Option<Value> {
    let (a, b) = a.doubled(b)?;
    let doubled = match operation {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b >> 1),
    };
    doubled.map(Value::from_doubled)
}

/// Arithmetic where at least one operand is a float.
#[inline(always)]
pub fn on_floats(heap: View, operation: Arithmetic, a: Value, b: Value) -> Option<f64> {
    // A product with an exact zero is exact in some dialects.
    let (a, b) = heap
        .floats(a, b)
        .filter(|_| operation != Arithmetic::Multiply || a != Value::ZERO && b != Value::ZERO)?;
    Some(match operation {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
    })
}

#[inline(always)]
pub fn order_of_floats(heap: View, a: Value, b: Value) -> Option<Ordering> {
    heap.floats(a, b).and_then(|(a, b)| a.partial_cmp(&b))
}

#[inline(always)]
pub fn quotient(a: Value, b: Value) -> Option<Value> {
    a.doubled(b).and_then(|(a, b)| Value::fixnum(a.checked_div(b)?))
}

#[inline(always)]
pub fn remainder(a: Value, b: Value) -> Option<Value> {
    a.doubled(b).and_then(|(a, b)| a.checked_rem(b)).map(Value::from_doubled)
}

#[inline(always)]
pub fn modulo(a: Value, b: Value) -> Option<Value> {
    a.doubled(b).filter(|&(_, b)| b > 0).map(|(a, b)| Value::from_doubled(a.rem_euclid(b)))
}

/// Arithmetic on operands whose small values are known with no forcing, or else NIL.
#[inline(always)]
pub fn guess(heap: &Arena, operation: Arithmetic, a: Value, b: Value) -> Value {
    let known = |value: Value| match value.is_thunk() {
        true => heap.view().forced(value).unwrap_or_else(|| heap.field(value, thunk::NOTE)),
        false => value,
    };
    on_integers(operation, known(a), known(b)).unwrap_or(Value::NIL)
}

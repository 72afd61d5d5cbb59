//! Lists that are not long and have no suspended tail, and the sameness of what they hold.

use super::Manner;
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Arena, Header, Kind, Value, View};

/// How far a list is followed. A tankful of calls on such lists still ends well within the time for an interrupt.
const LONGEST: usize = 1024;

/// The most words in a string that is compared with each element.
const LONGEST_STRING: usize = 16;

/// Whether `EQUAL` holds between this and another value only if their words are equal.
#[inline(always)]
pub fn is_equal_only_to_itself(value: Value, manner: Manner) -> bool {
    !value.is_in_heap()
        && (manner == Manner::Distinct || !value.is_like(Value::NIL) && !value.is_like(Value::T))
}

/// The same of `EQ` and `EQV?`.
#[inline(always)]
pub fn is_same_only_as_itself(heap: &Arena, value: Value, manner: Manner) -> bool {
    is_equal_only_to_itself(value, manner)
        || value.is_in_heap() && !value.is_thunk() && !heap.is_number(value)
}

/// The first tail whose element matches, or false.
#[inline(always)]
pub fn member(heap: View, list: Value, matches: impl Fn(Value) -> bool) -> Option<Value> {
    search(heap, list, |tail, element| (!element.is_thunk()).then(|| matches(element).then_some(tail)))
}

/// The first entry whose key matches, or false.
#[inline(always)]
pub fn associated(heap: View, list: Value, matches: impl Fn(Value) -> bool) -> Option<Value> {
    search(heap, list, |_, entry| {
        let key = entry.is_pair().then(|| heap.field(entry, CAR))?;
        (!key.is_thunk()).then(|| matches(key).then_some(entry))
    })
}

#[inline(always)]
pub fn is_short_string(heap: View, value: Value) -> bool {
    heap.header(value).is_some_and(|header| header.is(Kind::String) && header.length() <= LONGEST_STRING)
}

#[inline(always)]
fn search(
    heap: View,
    mut list: Value,
    answer: impl Fn(Value, Value) -> Option<Option<Value>>,
) -> Option<Value> {
    for _ in 0..LONGEST {
        if !list.is_pair() {
            return list.is_nil().then_some(Value::FALSE);
        } else if let Some(found) = answer(list, heap.field(list, CAR))? {
            return Some(found);
        }
        list = heap.field(list, CDR);
    }
    None
}

#[inline(always)]
pub fn length(heap: View, mut list: Value) -> Option<usize> {
    let mut count = 0;
    while list.is_pair() && count < LONGEST {
        (list, count) = (heap.field(list, CDR), count + 1);
    }
    list.is_nil().then_some(count)
}

#[inline(always)]
pub fn reverse(heap: &mut Arena, mut list: Value) -> Option<Value> {
    let mut reversed = Value::NIL;
    for _ in 0..length(heap.view(), list)? {
        let [element, rest] = heap.fields(list);
        (reversed, list) = (heap.pair(element, reversed)?, rest);
    }
    Some(reversed)
}

#[inline(always)]
pub fn append(heap: &mut Arena, mut list: Value, last: Value) -> Option<Value> {
    let (mut whole, mut newest) = (last, None);
    for _ in 0..length(heap.view(), list)? {
        let [element, rest] = heap.fields(list);
        let pair = heap.pair(element, last)?;
        match newest.replace(pair) {
            Some(before) => heap.set_field(before, CDR, pair),
            None => whole = pair,
        }
        list = rest;
    }
    Some(whole)
}

#[inline(always)]
pub fn tail(heap: View, list: Value, count: usize) -> Option<Value> {
    (count <= LONGEST).then_some(())?;
    (0..count).try_fold(list, |rest, _| rest.is_pair().then(|| heap.field(rest, CDR)))
}

pub fn to_vector(heap: &mut Arena, mut list: Value) -> Option<Value> {
    let count = length(heap.view(), list)?;
    let vector = heap.blank(Header::new(Kind::Vector, count, 0))?;
    for at in 1..=count {
        let [element, rest] = heap.fields(list);
        heap.set_field(vector, at, Some(element).filter(|element| !element.is_thunk())?);
        list = rest;
    }
    Some(vector)
}

pub fn to_string(heap: &mut Arena, mut list: Value) -> Option<Value> {
    let count = length(heap.view(), list)?;
    let string = heap.blank(Header::of_string(count))?;
    for at in 0..count {
        let [element, rest] = heap.fields(list);
        heap.elements_mut(string, Kind::String)?[at] = u32::from(element.as_character()?);
        list = rest;
    }
    Some(string)
}

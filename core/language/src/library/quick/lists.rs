//! The shortcuts of the list primitives, for proper lists with no part still suspended.

use super::{Manner, Quick};
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Arena, Header, Kind, Value, View};

/// How deep in a key's cars a shortcut compares. It bounds the recursion in [`Walk::equal_lists`].
const DEEPEST: usize = 8;

/// The value of a list primitive, if its shortcut applies. `reach` is how many more pairs may be looked at.
#[inline(always)]
#[rustfmt::skip]
pub fn call(quick: Quick, arguments: &[Value], manner: Manner, heap: &mut Arena, reach: &mut usize) -> Option<Value> {
    use Quick::*;
    let (view, mut walk) = (heap.view(), Walk { heap: heap.view(), manner, reach: *reach });
    let value = match (quick, arguments) {
        (IsList, &[list]) => walk.length(list).map(|_| Value::TRUE),
        (Length, &[list]) => walk.length(list).map(Value::count),
        (ListTail, &[list, n]) => walk.tail(list, n.as_index()?),
        (ListRef, &[list, n]) => walk.tail(list, n.as_index()?).filter(|tail| tail.is_pair()).map(|tail| view.field(tail, CAR)),
        (Equal, &[a, b]) => walk.equal(a, b, DEEPEST).map(Value::truth),
        (Memq, &[x, list]) if is_same_only_as_itself(heap, x, manner) => walk.member(list, |_, y| Some(x == y)),
        (Assq, &[x, list]) if is_same_only_as_itself(heap, x, manner) => walk.entry(list, |_, y| Some(x == y)),
        (Member, &[x, list]) if is_equal_only_to_itself(x, manner) => walk.member(list, |_, y| Some(x == y)),
        (Assoc, &[x, list]) if is_equal_only_to_itself(x, manner) => walk.entry(list, |_, y| Some(x == y)),
        (Member, &[x, list]) => walk.member(list, |walk, y| walk.equal(x, y, DEEPEST)),
        (Assoc, &[x, list]) => walk.entry(list, |walk, y| walk.equal(x, y, DEEPEST)),
        (LastPair, &[_, list]) => walk.length(list).and_then(|length| Walk { reach: length, ..walk }.tail(list, length.checked_sub(1)?)),
        (First | Rest, &[list]) if list.is_pair() => {
            let rest = part(view, list, CDR).filter(|rest| rest.is_pair() || rest.is_nil())?;
            if quick == First { part(view, list, CAR) } else { Some(rest) }
        }
        (Reverse, &[list]) => return reverse(heap, list, Value::NIL, reach),
        (ReverseOnto, &[_, list, tail]) => return reverse(heap, list, tail, reach),
        (Plain, &[_, list]) if is_plain(view, list, *reach) => return append(heap, list, Value::NIL, reach),
        (ListCopy, &[list]) => return append(heap, list, Value::NIL, reach),
        (Append, &[ref lists @ .., last]) => return lists.iter().try_rfold(last, |rest, &list| append(heap, list, rest, reach)),
        (ListToVector, &[list]) => return to_vector(heap, list, reach),
        (VectorToList, &[_, vector]) => return from_vector(heap, vector, reach),
        (ListToString, &[list]) => return to_string(heap, list, reach),
        _ => None,
    };
    *reach = walk.reach;
    value
}

/// The most words of heap that a shortcut can take for these arguments.
pub fn room_for(quick: Quick, arguments: &[Value], heap: View, mut reach: usize) -> usize {
    use Quick::*;
    let copied = match quick {
        Append => &arguments[..arguments.len().saturating_sub(1)],
        Reverse | ListCopy | ListToVector | ListToString => arguments,
        ReverseOnto | Plain => &arguments[1..2],
        VectorToList => {
            return 2 * super::length(heap, arguments[1]).filter(|&count| count <= reach).unwrap_or(0);
        }
        _ => &[],
    };
    2 * copied.iter().map_while(|&list| length(heap, list, &mut reach)).sum::<usize>() + 1
}

/// Whether `EQUAL` holds between this and another value only if their words are equal.
#[inline(always)]
fn is_equal_only_to_itself(value: Value, manner: Manner) -> bool {
    !value.is_in_heap()
        && (manner == Manner::Distinct || !value.is_like(Value::NIL) && !value.is_like(Value::T))
}

/// Whether `EQ` and `EQV?` hold between this and another value only if their words are equal.
#[inline(always)]
pub fn is_same_only_as_itself(heap: &Arena, value: Value, manner: Manner) -> bool {
    is_equal_only_to_itself(value, manner)
        || value.is_in_heap() && !value.is_thunk() && !heap.is_number(value)
}

/// A field of a pair, unless it is a suspension that has not been forced.
#[inline(always)]
fn part(heap: View, pair: Value, field: usize) -> Option<Value> {
    let part = heap.field(pair, field);
    if part.is_thunk() { heap.forced(part) } else { Some(part) }
}

/// A look along lists that only reads them. Each method answers `None` at a suspension, at an improper end, or
/// when its reach is used up, which is also what ends a walk round a ring.
struct Walk<'h> {
    heap: View<'h>,
    manner: Manner,
    reach: usize,
}

impl Walk<'_> {
    #[inline(always)]
    fn next(&mut self, pair: Value) -> Option<Value> {
        self.reach = self.reach.checked_sub(1)?;
        part(self.heap, pair, CDR)
    }

    #[inline(always)]
    fn length(&mut self, list: Value) -> Option<usize> {
        length(self.heap, list, &mut self.reach)
    }

    #[inline(always)]
    fn tail(&mut self, list: Value, count: usize) -> Option<Value> {
        (0..count).try_fold(list, |rest, _| rest.is_pair().then(|| self.next(rest))?)
    }

    /// The first tail whose element matches, or false.
    #[inline(always)]
    fn member(
        &mut self,
        mut list: Value,
        matches: impl Fn(&mut Self, Value) -> Option<bool>,
    ) -> Option<Value> {
        while list.is_pair() {
            if matches(self, part(self.heap, list, CAR)?)? {
                return Some(list);
            }
            list = self.next(list)?;
        }
        list.is_nil().then_some(Value::FALSE)
    }

    /// The first entry of an association list whose key matches, or false.
    #[inline(always)]
    fn entry(&mut self, list: Value, matches: impl Fn(&mut Self, Value) -> Option<bool>) -> Option<Value> {
        let tail = self.member(list, |walk, entry| {
            let key = entry.is_pair().then(|| part(walk.heap, entry, CAR))??;
            matches(walk, key)
        })?;
        if tail.is_pair() { part(self.heap, tail, CAR) } else { Some(tail) }
    }

    #[inline(always)]
    fn equal(&mut self, a: Value, b: Value, depth: usize) -> Option<bool> {
        if a.is_pair() && b.is_pair() { self.equal_lists(a, b, depth) } else { self.equal_atoms(a, b) }
    }

    fn equal_lists(&mut self, mut a: Value, mut b: Value, depth: usize) -> Option<bool> {
        while a != b && a.is_pair() && b.is_pair() {
            if !self.equal(part(self.heap, a, CAR)?, part(self.heap, b, CAR)?, depth.checked_sub(1)?)? {
                return Some(false);
            }
            (a, b) = (self.next(a)?, part(self.heap, b, CDR)?);
        }
        self.equal_atoms(a, b)
    }

    #[inline(always)]
    fn equal_atoms(&mut self, a: Value, b: Value) -> Option<bool> {
        match self.heap.header(a).filter(|&header| a != b && Some(header) == self.heap.header(b)) {
            None => Some(a == b || self.manner == Manner::Conflated && a.may_be_confused_with(b)),
            Some(header) if header.kind().is_raw() => {
                self.reach = self.reach.checked_sub(header.length() / 8)?;
                Some(self.heap.same_bits(a, b))
            }
            Some(_) => None,
        }
    }
}

#[inline(always)]
fn length(heap: View, mut list: Value, reach: &mut usize) -> Option<usize> {
    let mut count = 0;
    while list.is_pair() && count < *reach {
        (list, count) = (part(heap, list, CDR)?, count + 1);
    }
    *reach -= count;
    list.is_nil().then_some(count)
}

/// Whether no element of a list is a suspension, forced or not. It looks at no more than `reach` of them.
fn is_plain(heap: View, list: Value, reach: usize) -> bool {
    let tails = std::iter::successors(Some(list), |&tail| tail.is_pair().then(|| part(heap, tail, CDR))?);
    tails.take(reach).all(|tail| !tail.is_pair() || !heap.field(tail, CAR).is_thunk())
}

/// The new pairs hold the elements as they are stored, suspended or not.
#[inline(always)]
fn reverse(heap: &mut Arena, mut list: Value, mut reversed: Value, reach: &mut usize) -> Option<Value> {
    for _ in 0..length(heap.view(), list, reach)? {
        reversed = heap.pair(heap.field(list, CAR), reversed)?;
        list = part(heap.view(), list, CDR)?;
    }
    Some(reversed)
}

#[inline(always)]
fn append(heap: &mut Arena, mut list: Value, last: Value, reach: &mut usize) -> Option<Value> {
    let (mut whole, mut newest) = (last, None);
    for _ in 0..length(heap.view(), list, reach)? {
        let pair = heap.pair(heap.field(list, CAR), last)?;
        match newest.replace(pair) {
            Some(before) => heap.set_field(before, CDR, pair),
            None => whole = pair,
        }
        list = part(heap.view(), list, CDR)?;
    }
    Some(whole)
}

fn to_vector(heap: &mut Arena, mut list: Value, reach: &mut usize) -> Option<Value> {
    let count = length(heap.view(), list, reach)?;
    let vector = heap.blank(Header::new(Kind::Vector, count, 0))?;
    for at in 1..=count {
        heap.set_field(vector, at, part(heap.view(), list, CAR)?);
        list = part(heap.view(), list, CDR)?;
    }
    Some(vector)
}

fn from_vector(heap: &mut Arena, vector: Value, reach: &mut usize) -> Option<Value> {
    let count = super::length(heap.view(), vector)?;
    *reach = reach.checked_sub(count)?;
    (0..count).try_rfold(Value::NIL, |rest, index| heap.pair(heap.field(vector, 1 + index), rest))
}

fn to_string(heap: &mut Arena, mut list: Value, reach: &mut usize) -> Option<Value> {
    let count = length(heap.view(), list, reach)?;
    let string = heap.blank(Header::of_string(count))?;
    for at in 0..count {
        let character = part(heap.view(), list, CAR)?.as_character()?;
        heap.elements_mut(string, Kind::String)?[at] = u32::from(character);
        list = part(heap.view(), list, CDR)?;
    }
    Some(string)
}

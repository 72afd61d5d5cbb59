//! Vectors, strings and bytevectors, which have the same operations on different elements.

use std::ops::Range;

use Sequence::{Bytes, Text, Vector};

use super::strings::check_size;
use super::{Call, Outcome, Stop};
use crate::fault::FaultKind;
use crate::heap::{Heap, Kind, Value, WORD};

#[derive(Clone, Copy)]
pub enum Sequence {
    Vector,
    Text,
    Bytes,
}

fn as_byte(value: Value) -> Option<u8> {
    value.as_fixnum()?.try_into().ok()
}

const BYTE: &str = "an integer from 0 to 255";

impl Call<'_, '_> {
    pub(super) fn byte(&self, at: usize) -> Result<u8, Box<Stop>> {
        self.typed(at, BYTE, as_byte)
    }

    /// The string at `at`, between the optional start and end at `bounds`.
    pub(super) fn part_of_text(&self, at: usize, bounds: usize) -> Result<String, Box<Stop>> {
        Ok(self.heap.part_of_string(self.arguments[at], self.range(bounds, Text.length(self, at)?)?))
    }

    /// The part of a bytevector argument that the optional start and end select.
    pub(super) fn part_of_bytes(&self, at: usize, bounds: usize) -> Result<Range<usize>, Box<Stop>> {
        self.range(bounds, Bytes.length(self, at)?)
    }
}

impl Sequence {
    pub fn length(self, call: &Call, at: usize) -> Result<usize, Box<Stop>> {
        let heap = &*call.heap;
        match self {
            Vector => {
                call.typed(at, "a vector", |x| heap.is(x, Kind::Vector).then(|| heap.header(x).length()))
            }
            Text => call.typed(at, "a string", |x| heap.string_length(x)),
            Bytes => call.typed(at, "a bytevector", |x| heap.as_bytes(x).map(<[u8]>::len)),
        }
    }

    fn get(self, heap: &Heap, sequence: Value, index: usize) -> Value {
        match self {
            Vector => heap.field(sequence, 1 + index),
            Text => heap.characters(sequence, index..index + 1).next().map_or(Value::FALSE, Value::character),
            Bytes => Value::count(heap.contents(sequence)[index].into()),
        }
    }

    fn set(self, call: &mut Call, sequence: Value, index: usize, element: Value) -> Result<(), Box<Stop>> {
        match (self, element.as_character(), as_byte(element)) {
            (Vector, ..) => call.heap.set_field(sequence, 1 + index, element),
            (Text, Some(c), _) => call.heap.set_characters(sequence, index, [c]),
            (Bytes, _, Some(byte)) => call.heap.contents_mut(sequence)[index] = byte,
            (Text, ..) => return Err(call.wrong_type("a character", element)),
            (Bytes, ..) => return Err(call.wrong_type(BYTE, element)),
        }
        Ok(())
    }

    fn blank(self, call: &mut Call, length: usize) -> Outcome {
        Ok(match self {
            Vector => call
                .reserve(length * WORD)
                .map(|()| call.heap.object(Kind::Vector, 0, std::iter::repeat_n(Value::ZERO, length)))?,
            Text => check_size(call, length).map(|()| call.heap.blank_string(length))?,
            Bytes => call.reserve(length).map(|()| call.heap.bytevector(&vec![0; length]))?,
        })
    }

    pub fn make(self, call: &mut Call) -> Outcome {
        let new = self.blank(call, call.arguments.len())?;
        for (index, &element) in call.arguments.iter().enumerate() {
            self.set(call, new, index, element)?;
        }
        Ok(new)
    }

    /// Copies some elements of `from`, which is of this kind, to the place `at` in `to`. The two may overlap.
    fn transfer(
        self,
        call: &mut Call,
        (from, range): (Value, Range<usize>),
        (kind, to, at): (Sequence, Value, usize),
    ) -> Result<(), Box<Stop>> {
        call.console.check_interrupt()?;
        if let (Text, Text) = (self, kind) {
            call.heap.copy_characters(from, range, to, at);
            return Ok(());
        }
        let start = range.start;
        let move_one = |index| kind.set(call, to, at + index - start, self.get(call.heap, from, index));
        if at > start { range.rev().try_for_each(move_one) } else { range.into_iter().try_for_each(move_one) }
    }

    pub fn convert(self, call: &mut Call, kind: Sequence) -> Outcome {
        let range = call.range(1, self.length(call, 0)?)?;
        let new = kind.blank(call, range.len())?;
        self.transfer(call, (call.arguments[0], range), (kind, new, 0)).map(|()| new)
    }

    pub fn list(self, call: &mut Call) -> Outcome {
        let range = call.range(1, self.length(call, 0)?)?;
        call.reserve(range.len() * 2 * WORD)?;
        Ok(range.rfold(Value::NIL, |rest, index| {
            call.heap.cons(self.get(call.heap, call.arguments[0], index), rest)
        }))
    }

    pub fn copy_into(self, call: &mut Call) -> Outcome {
        let (room, range) = (self.length(call, 0)?, call.range(3, self.length(call, 2)?)?);
        let at = call.index(1, room + 1)?;
        if range.len() > room - at {
            let complaint = format!("has {} to copy, but room for only {}", range.len(), room - at);
            return Err(call.complain(FaultKind::OutOfRange, &complaint));
        }
        self.transfer(call, (call.arguments[2], range), (self, call.arguments[0], at))
            .map(|()| Value::UNSPECIFIED)
    }

    pub fn fill(self, call: &mut Call) -> Outcome {
        for index in call.range(2, self.length(call, 0)?)? {
            let value = call.for_one_field(call.arguments[1])?;
            self.set(call, call.arguments[0], index, value)?;
        }
        Ok(call.arguments[0])
    }

    pub fn get_one(self, call: &Call) -> Outcome {
        Ok(self.get(call.heap, call.arguments[0], call.index(1, self.length(call, 0)?)?))
    }

    pub fn set_one(self, call: &mut Call) -> Outcome {
        let index = call.index(1, self.length(call, 0)?)?;
        self.set(call, call.arguments[0], index, call.arguments[2]).map(|()| call.arguments[0])
    }

    pub fn append(self, call: &mut Call) -> Outcome {
        let total = (0..call.arguments.len()).map(|at| self.length(call, at)).sum::<Result<_, _>>()?;
        let (new, mut filled) = (self.blank(call, total)?, 0);
        for (at, &part) in call.arguments.iter().enumerate() {
            let length = self.length(call, at)?;
            self.transfer(call, (part, 0..length), (self, new, filled))?;
            filled += length;
        }
        Ok(new)
    }
}

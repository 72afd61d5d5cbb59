//! Vectors, strings and bytevectors, which have the same operations on different elements.

use std::ops::Range;

use crate::fault::FaultKind;
use crate::heap::{Heap, Kind, Value, WORD};
use crate::library::declare::{Primitive, rust};
use crate::library::strings::{check_size, new_string};
use crate::library::{Call, Outcome, Quick, Stop};
use Sequence::{Bytes, Text, Vector};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("VECTOR-COPY SUBVECTOR", "vector [start] [end]", "A new vector of the elements from start up to end.", |call| Vector.convert(call, Vector)).stores(0),
    rust("STRING-COPY STRING-TAIL", "string [start] [end]", "A new string of the characters from start up to end.", |call| Text.convert(call, Text)),
    rust("BYTEVECTOR-COPY", "bytevector [start] [end]", "A new bytevector of the bytes from start up to end.", |call| Bytes.convert(call, Bytes)),
    rust("VECTOR->STRING", "vector [start] [end]", "A string of the vector's characters.", |call| Vector.convert(call, Text)),
    rust("STRING->VECTOR", "string [start] [end]", "A vector of the string's characters.", |call| Text.convert(call, Vector)),
    rust("VECTOR->LIST SUBVECTOR->LIST", "vector [start] [end]", "A list of the vector's elements.", |call| Vector.list(call)).stores(0),
    rust("STRING->LIST", "string [start] [end]", "A list of the string's characters.", |call| Text.list(call)),

    rust("VECTOR-COPY!", "to at from [start] [end]", "Copies elements of one vector into another.", |call| Vector.copy_into(call)).stores(2).quiet(),
    rust("STRING-COPY!", "to at from [start] [end]", "Copies characters of one string into another.", |call| Text.copy_into(call)).quiet(),
    rust("BYTEVECTOR-COPY!", "to at from [start] [end]", "Copies bytes of one bytevector into another.", |call| Bytes.copy_into(call)).quiet(),
    rust("VECTOR-FILL!", "vector x [start] [end]", "Makes x every element from start up to end.", |call| Vector.fill(call)).quiet(),
    rust("STRING-FILL!", "string character [start] [end]", "Puts the character everywhere from start up to end.", |call| Text.fill(call)).quiet(),
    rust("VECTOR-APPEND", "vector ...", "A new vector of the elements of them all.", |call| Vector.append(call)).stores(0),
    rust("BYTEVECTOR-APPEND", "bytevector ...", "A new bytevector of the bytes of them all.", |call| Bytes.append(call)),
    rust("STRING-SET!", "string index character", "Puts the character at that index.", |call| Text.set_one(call))
        .quick(Quick::StringSet).quiet(),

    rust("BYTEVECTOR?", "x", "Whether x is a bytevector.", |call| Ok(Value::truth(call.heap.is(call.arguments[0], Kind::Bytes)))),
    rust("BYTEVECTOR", "byte ...", "A new bytevector of the bytes.", |call| Bytes.make(call, call.arguments.to_vec())),
    rust("MAKE-BYTEVECTOR", "n [byte]", "A new bytevector of n zeros, or n of that byte.", |call| {
        let (length, byte) = (call.count(0)?, if call.arguments.len() > 1 { call.byte(1)? } else { 0 });
        call.reserve(length)?;
        Ok(call.heap.bytevector(&vec![byte; length]))
    }),
    rust("BYTEVECTOR-LENGTH", "bytevector", "How many bytes it has.", |call| Bytes.length(call, 0).map(Value::count)),
    rust("BYTEVECTOR-U8-REF", "bytevector index", "The byte at that index.",
        |call| Ok(Bytes.get(call.heap, call.arguments[0], call.index(1, Bytes.length(call, 0)?)?))).quick(Quick::ByteRef),
    rust("BYTEVECTOR-U8-SET!", "bytevector index byte", "Puts the byte at that index.", |call| Bytes.set_one(call))
        .quick(Quick::ByteSet).quiet(),
    rust("STRING->UTF8", "string [start] [end]", "The string's characters, encoded as bytes.", |call| {
        let text = call.part_of_text(0, 1)?;
        call.reserve(text.len())?;
        Ok(call.heap.bytevector(text.as_bytes()))
    }),
    rust("UTF8->STRING", "bytevector [start] [end]", "The string that the bytes encode.", |call| {
        let range = call.range(1, Bytes.length(call, 0)?)?;
        let text = call.typed(0, "bytes in UTF-8", |bytes| String::from_utf8(call.heap.contents(bytes)[range].to_vec()).ok())?;
        new_string(call, &text)
    }),
];

#[derive(Clone, Copy)]
enum Sequence {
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
    fn length(self, call: &Call, at: usize) -> Result<usize, Box<Stop>> {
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

    fn make(self, call: &mut Call, elements: Vec<Value>) -> Outcome {
        let new = self.blank(call, elements.len())?;
        elements
            .into_iter()
            .enumerate()
            .try_for_each(|(index, element)| self.set(call, new, index, element))?;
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

    fn convert(self, call: &mut Call, kind: Sequence) -> Outcome {
        let range = call.range(1, self.length(call, 0)?)?;
        let new = kind.blank(call, range.len())?;
        self.transfer(call, (call.arguments[0], range), (kind, new, 0)).map(|()| new)
    }

    fn list(self, call: &mut Call) -> Outcome {
        let range = call.range(1, self.length(call, 0)?)?;
        call.reserve(range.len() * 2 * WORD)?;
        Ok(range.rfold(Value::NIL, |rest, index| {
            call.heap.cons(self.get(call.heap, call.arguments[0], index), rest)
        }))
    }

    fn copy_into(self, call: &mut Call) -> Outcome {
        let (room, range) = (self.length(call, 0)?, call.range(3, self.length(call, 2)?)?);
        let at = call.index(1, room + 1)?;
        if range.len() > room - at {
            return Err(call.complain(
                FaultKind::OutOfRange,
                &format!("has {} to copy, but room for only {}", range.len(), room - at),
            ));
        }
        self.transfer(call, (call.arguments[2], range), (self, call.arguments[0], at))
            .map(|()| Value::UNSPECIFIED)
    }

    fn fill(self, call: &mut Call) -> Outcome {
        let mut range = call.range(2, self.length(call, 0)?)?;
        range
            .try_for_each(|index| {
                let value = call.for_one_field(call.arguments[1])?;
                self.set(call, call.arguments[0], index, value)
            })
            .map(|()| Value::UNSPECIFIED)
    }

    fn set_one(self, call: &mut Call) -> Outcome {
        let index = call.index(1, self.length(call, 0)?)?;
        self.set(call, call.arguments[0], index, call.arguments[2]).map(|()| Value::UNSPECIFIED)
    }

    fn append(self, call: &mut Call) -> Outcome {
        let lengths =
            (0..call.arguments.len()).map(|at| self.length(call, at)).collect::<Result<Vec<_>, _>>()?;
        let (new, mut at) = (self.blank(call, lengths.iter().sum())?, 0);
        for (&part, length) in call.arguments.iter().zip(lengths) {
            self.transfer(call, (part, 0..length), (self, new, at))?;
            at += length;
        }
        Ok(new)
    }
}

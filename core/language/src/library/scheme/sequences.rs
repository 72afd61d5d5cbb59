//! What R7RS has for vectors, strings and bytevectors.

use crate::heap::{Kind, Value};
use crate::library::Quick;
use crate::library::declare::{Primitive, rust};
use crate::library::sequence::Sequence::{Bytes, Text, Vector};
use crate::library::strings::new_string;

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
    rust("BYTEVECTOR", "byte ...", "A new bytevector of the bytes.", |call| Bytes.make(call)),
    rust("MAKE-BYTEVECTOR", "n [byte]", "A new bytevector of n zeros, or n of that byte.", |call| {
        let (length, byte) = (call.count(0)?, if call.arguments.len() > 1 { call.byte(1)? } else { 0 });
        call.reserve(length)?;
        Ok(call.heap.bytevector(&vec![byte; length]))
    }),
    rust("BYTEVECTOR-LENGTH", "bytevector", "How many bytes it has.", |call| Bytes.length(call, 0).map(Value::count)),
    rust("BYTEVECTOR-U8-REF", "bytevector index", "The byte at that index.", |call| Bytes.get_one(call))
        .quick(Quick::ByteRef),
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

//! What a value is.

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Primitive, constant, rust};
use super::{Call, Outcome};
use crate::dialect::Libraries as S;
use crate::heap::{Kind, Value};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("T", "Truth. Anything but NIL would do.", |_| Value::T).on(&[S::T]),
    constant("TRUE", "Truth, the same as #t.", |_| Value::TRUE).on(&[S::MODERN]),
    constant("FALSE", "Falsehood, the same as #f.", |_| Value::FALSE).on(&[S::MODERN]),
    constant("THE-EMPTY-STREAM STREAM-NIL", "The stream with no elements.", |_| Value::NIL).on(&[S::MODERN]),

    rust("NULL NULL?", "x", "Whether x is the empty list.", |call| is(call, Value::is_nil))
        .is(I::IsNull),
    rust("NOT", "x", "Whether x is false.", |call| is(call, |x| !call.dialect.is_true(x))).is(I::Not),
    rust("ATOM ATOM?", "x", "Whether x is anything but a pair.", |call| is(call, |x| !x.is_pair())).is(I::IsAtom),
    rust("PAIR? CONSP", "x", "Whether x is a pair.", |call| is(call, Value::is_pair)).is(I::IsPair),
    rust("NUMBERP NUMBER?", "x", "Whether x is a number.", |call| is(call, |x| call.heap.is_number(x))).is(I::IsNumber),
    rust("SYMBOLP SYMBOL?", "x", "Whether x is a symbol.", |call| is(call, |x| x.as_symbol().is_some())).is(I::IsSymbol),
    rust("STRINGP STRING?", "x", "Whether x is a string.", |call| is(call, |x| call.heap.is(x, Kind::String))).quick(Quick::IsString),
    rust("BOOLEAN?", "x", "Whether x is #t or #f.", |call| is(call, |x| [Value::FALSE, Value::TRUE].map(|truth| call.dialect.sees(truth)).contains(&x)))
        .on(&[S::MODERN]),
    rust("CHAR?", "x", "Whether x is a character.", |call| is(call, |x| x.as_character().is_some())).quick(Quick::IsCharacter).on(&[S::MODERN]),
    rust("VECTOR?", "x", "Whether x is a vector.", |call| is(call, |x| call.heap.is(x, Kind::Vector))).quick(Quick::IsVector).on(&[S::MODERN]),
    rust("PROMISE?", "x", "Whether x is a promise, as DELAY makes.", |call| is(call, |x| call.heap.is(x, Kind::Promise)))
        .on(&[S::MODERN]),
    rust("PROCEDURE?", "x", "Whether x is a closure, a primitive or a continuation.", |call| {
        is(call, |x| call.heap.is_procedure(x))
    }).on(&[S::MODERN]),
];

fn is(call: &Call, test: impl Fn(Value) -> bool) -> Outcome {
    Ok(Value::truth(test(call.seen(0))))
}

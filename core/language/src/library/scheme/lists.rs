//! R7RS's names for the empty list, and its comparisons of booleans and symbols.

use crate::heap::Value;
use crate::library::declare::{Primitive, constant, rust};
use crate::library::{Call, Outcome};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("NIL", "The empty list.", |_| Value::NIL),
    constant("EMPTY-STREAM", "The stream with no elements.", |_| Value::NIL),
    rust("BOOLEAN=?", "a b c ...", "Whether the booleans are all the same.", |call| all_same(call, "a boolean", Value::is_boolean)),
    rust("SYMBOL=?", "a b c ...", "Whether the symbols are all the same.", |call| all_same(call, "a symbol", |x| x.as_symbol().is_some())),
];

fn all_same(call: &Call, wanted: &str, test: fn(Value) -> bool) -> Outcome {
    (0..call.arguments.len()).try_for_each(|at| call.typed(at, wanted, |x| test(x).then_some(())))?;
    Ok(Value::truth(call.arguments.windows(2).all(|pair| pair[0] == pair[1])))
}

//! Symbols: their names, new ones, and their properties.

use super::declare::{Primitive, rust};
use super::strings::{joined, new_string};
use super::{Call, Outcome, Stop};
use crate::dialect::Libraries as S;
use crate::heap::Value;
use crate::syntax::{LetterCase, fold_name, swap_case};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("SYMBOL->STRING", "symbol", "The symbol's name.", |call| new_string(call, &name(call, 0)?)),
    rust("STRING->SYMBOL", "string", "The symbol with that name.", |call| intern(call, &call.text(0)?)),
    rust("SYMBOL-APPEND", "symbol ...", "The symbol whose name joins those of the symbols.", |call| {
        let text = joined(call, |call, at| name(call, at))?;
        intern(call, &text)
    }),
    rust("SYMBOL<?", "a b", "Whether the name of a sorts before that of b.",
        |call| Ok(Value::truth(name(call, 0)? < name(call, 1)?))),
    rust("GENSYM GENERATE-UNINTERNED-SYMBOL", "", "A new symbol, which is EQ to no other.", |call| {
        call.state.gensyms += 1;
        Ok(Value::symbol(call.heap.symbols.uninterned(&format!("G{:04}", call.state.gensyms))))
    }).on(&[S::COMMON]).effectful(),
];

/// A symbol's name, in the case that the dialect prints.
pub(super) fn name(call: &Call, at: usize) -> Result<String, Box<Stop>> {
    Ok(invert(call.heap.symbols.name(call.symbol(at)?), call.dialect.case))
}

fn intern(call: &mut Call, text: &str) -> Outcome {
    Ok(Value::symbol(call.heap.symbols.intern(&invert(text, call.dialect.case))))
}

/// Names are kept in upper case. Where they print in lower case, a name all in one case changes to the
/// other on its way to a string and back, and a mixed one is left alone, so that no two names meet.
fn invert(name: &str, case: LetterCase) -> String {
    if case == LetterCase::Kept {
        return swap_case(name);
    }
    let (upper, lower) = (fold_name(name), name.chars().flat_map(char::to_lowercase).collect::<String>());
    match case {
        LetterCase::Lower if name == upper && fold_name(&lower) == name => lower,
        LetterCase::Lower if name == lower => upper,
        _ => name.to_owned(),
    }
}

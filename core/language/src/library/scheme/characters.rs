//! More of strings and characters: case that is ignored, digits, padding and searching.

use std::cmp::Ordering;

use unicode_general_category::{GeneralCategory, get_general_category};

use crate::heap::Value;
use crate::library::declare::{Primitive, rust};
use crate::library::strings::{in_order, new_string, radix, search};
use crate::library::{Call, Outcome};
use crate::syntax::swap_case;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("STRING-CI=?", "a b c ...", "Whether the strings are all the same, if case is ignored.", |call| strings(call, Ordering::is_eq)),
    rust("STRING-CI<?", "a b c ...", "Whether each string sorts before the next, if case is ignored.", |call| strings(call, Ordering::is_lt)),
    rust("STRING-CI>?", "a b c ...", "Whether each string sorts after the next, if case is ignored.", |call| strings(call, Ordering::is_gt)),
    rust("STRING-CI<=?", "a b c ...", "Whether no string sorts after the next, if case is ignored.", |call| strings(call, Ordering::is_le)),
    rust("STRING-CI>=?", "a b c ...", "Whether no string sorts before the next, if case is ignored.", |call| strings(call, Ordering::is_ge)),
    rust("CHAR-CI=?", "a b c ...", "Whether the characters are all the same, if case is ignored.", |call| characters(call, Ordering::is_eq)),
    rust("CHAR-CI<?", "a b c ...", "Whether each character sorts before the next, if case is ignored.", |call| characters(call, Ordering::is_lt)),
    rust("CHAR-CI>?", "a b c ...", "Whether each character sorts after the next, if case is ignored.", |call| characters(call, Ordering::is_gt)),
    rust("CHAR-CI<=?", "a b c ...", "Whether no character sorts after the next, if case is ignored.", |call| characters(call, Ordering::is_le)),
    rust("CHAR-CI>=?", "a b c ...", "Whether no character sorts before the next, if case is ignored.", |call| characters(call, Ordering::is_ge)),
    rust("STRING-FOLDCASE", "string", "The string as it is compared when case is ignored.", |call| new_string(call, &String::from_iter(folded(call.text(0)?.chars())))),
    rust("CHAR-FOLDCASE", "character", "The character as it is compared when case is ignored.",
        |call| Ok(Value::character(fold(call.character(0)?)))),

    rust("CHAR-NUMERIC?", "character", "Whether the character is a decimal digit.", |call| Ok(Value::truth(is_digit(call.character(0)?)))),
    rust("DIGIT-VALUE", "character", "The value of a decimal digit, or false.", |call| {
        // Unicode keeps each script's ten digits together, and in order.
        let digits_so_far = ('\0'..=call.character(0)?).rev().take_while(|&c| is_digit(c)).count();
        Ok(digits_so_far.checked_sub(1).map_or(Value::FALSE, |before| Value::count(before % 10)))
    }),
    rust("CHAR->DIGIT", "character [radix]", "The value of a digit, or false.",
        |call| Ok(call.character(0)?.to_digit(radix(call)?.into()).map_or(Value::FALSE, |digit| Value::count(digit as usize)))),
    rust("DIGIT->CHAR", "n [radix]", "The digit with that value, or false.", |call| {
        let digit = call.count(0)?.try_into().unwrap_or(u32::MAX);
        Ok(char::from_digit(digit, radix(call)?.into()).map_or(Value::FALSE, Value::character))
    }),

    rust("STRING->UNINTERNED-SYMBOL", "string", "A new symbol with that name, which is eq? to no other.",
        |call| Ok(Value::symbol(call.heap.symbols.uninterned(&swap_case(&call.text(0)?))))).effectful(),
    rust("STRING-SEARCH-FORWARD", "part string [start]", "The first index, from start on, at which the part appears; or false.",
        |call| search(call, 1, 0)),
    rust("STRING-PREFIX?", "part string", "Whether the string starts with the part.",
        |call| Ok(Value::truth(leads(call.characters(0)?, call.characters(1)?)))),
    rust("STRING-SUFFIX?", "part string", "Whether the string ends with the part.",
        |call| Ok(Value::truth(leads(call.characters(0)?.rev(), call.characters(1)?.rev())))),
];

fn leads(mut part: impl Iterator<Item = char>, mut whole: impl Iterator<Item = char>) -> bool {
    part.all(|c| whole.next() == Some(c))
}

fn is_digit(c: char) -> bool {
    get_general_category(c) == GeneralCategory::DecimalNumber
}

/// Going by way of upper case joins `ß` with `ss`, and `ς` with `σ`.
fn folded(text: impl IntoIterator<Item = char>) -> impl Iterator<Item = char> {
    text.into_iter().flat_map(char::to_uppercase).flat_map(char::to_lowercase)
}

fn fold(c: char) -> char {
    String::from_iter(folded([c])).parse().unwrap_or(c)
}

fn strings(call: &mut Call, test: fn(Ordering) -> bool) -> Outcome {
    in_order(call, |call, at| Ok(folded(call.characters(at)?).cmp(folded(call.characters(at + 1)?))), test)
}

fn characters(call: &mut Call, test: fn(Ordering) -> bool) -> Outcome {
    in_order(call, |call, at| Ok(fold(call.character(at)?).cmp(&fold(call.character(at + 1)?))), test)
}

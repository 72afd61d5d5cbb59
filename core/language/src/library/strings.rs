//! Strings and characters. Positions count characters.

use std::cmp::Ordering;

use super::arithmetic::refused;
use super::declare::{Primitive, rust};
use super::sequence::Sequence::Text;
use super::{Call, Outcome, Quick, Stop};
use crate::base::wording::grouped;
use crate::fault::FaultKind;
use crate::heap::{Heap, Value};
use crate::number::{Answer, Number, Refusal};

/// The most characters in a string, so that no single operation on one outlasts an interrupt.
pub(super) const LONGEST: usize = 8 << 20;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("STRING-LENGTH", "string", "How many characters the string has.",
        |call| Text.length(call, 0).map(Value::count)).quick(Quick::StringLength),
    rust("STRING-NULL?", "string", "Whether the string is empty.", |call| Ok(Value::truth(Text.length(call, 0)? == 0))),
    rust("STRING-REF", "string index", "The character at that index, counting from 0.", |call| Text.get_one(call)).quick(Quick::StringRef),
    rust("SUBSTRING", "string start [end]", "The characters from start up to, but not including, end.", |call| Text.convert(call, Text)),
    rust("STRING-APPEND", "string ...", "The strings, joined.", |call| Text.append(call)),
    rust("STRING", "x ...", "The characters, strings, symbols and numbers, joined as a string.", |call| {
        let text = joined(call, spelling)?;
        Ok(call.heap.string(&text))
    }),
    rust("MAKE-STRING", "n [character]", "A string of n spaces, or of n of that character.", repeated),
    rust("STRING-UPCASE", "string", "The string in upper case.", |call| new_string(call, &call.text(0)?.to_uppercase())),
    rust("STRING-DOWNCASE", "string", "The string in lower case.", |call| new_string(call, &call.text(0)?.to_lowercase())),
    rust("STRING-CONTAINS", "string part", "The index where the part first appears in the string, or false.",
        |call| search(call, 0, 1)),

    rust("STRING->LIST", "string", "A list of the string's characters.", |call| Text.list(call)),
    rust("%CHARACTERS->STRING", "list", "", |call| {
        let text: String = call.plain_list(0).filter_map(Value::as_character).collect();
        new_string(call, &text)
    }),
    rust("NUMBER->STRING", "x [radix]", "The number as it is written, in base ten or the radix.", |call| {
        let text = call.number(0)?.spelled(radix(call)?, &mut || call.console.host.interrupted());
        call.console.check_interrupt()?;
        new_string(call, &text)
    }),
    rust("STRING->NUMBER", "string [radix]", "The number that the string spells, or false.", |call| read_number(call, Number::read)),

    rust("STRING=?", "a b c ...", "Whether the strings are all the same.", |call| strings(call, Ordering::is_eq)),
    rust("STRING<?", "a b c ...", "Whether each string sorts before the next.", |call| strings(call, Ordering::is_lt)),
    rust("STRING>?", "a b c ...", "Whether each string sorts after the next.", |call| strings(call, Ordering::is_gt)),
    rust("STRING<=?", "a b c ...", "Whether no string sorts after the next.", |call| strings(call, Ordering::is_le)),
    rust("STRING>=?", "a b c ...", "Whether no string sorts before the next.", |call| strings(call, Ordering::is_ge)),
    rust("CHAR=?", "a b c ...", "Whether the characters are all the same.", |call| characters(call, Ordering::is_eq))
        .quick(Quick::SameCharacter),
    rust("CHAR<?", "a b c ...", "Whether each character sorts before the next.", |call| characters(call, Ordering::is_lt)),
    rust("CHAR>?", "a b c ...", "Whether each character sorts after the next.", |call| characters(call, Ordering::is_gt)),
    rust("CHAR<=?", "a b c ...", "Whether no character sorts after the next.", |call| characters(call, Ordering::is_le)),
    rust("CHAR>=?", "a b c ...", "Whether no character sorts before the next.", |call| characters(call, Ordering::is_ge)),

    rust("CHAR->INTEGER", "character", "The character's number in Unicode.", |call| Ok(Value::count(call.character(0)? as usize)))
        .quick(Quick::CharacterCode),
    rust("INTEGER->CHAR", "n", "The character with that number in Unicode.", |call| {
        let character = u32::try_from(call.count(0)?).ok().and_then(char::from_u32);
        character.map(Value::character).ok_or_else(|| call.wrong_type("the number of a character", call.arguments[0]))
    }),
    rust("CHAR-UPCASE", "character", "The character in upper case.", |call| recase(call, char::to_uppercase)),
    rust("CHAR-DOWNCASE", "character", "The character in lower case.", |call| recase(call, char::to_lowercase)),
    rust("CHAR-ALPHABETIC?", "character", "Whether the character is a letter.", |call| is(call, char::is_alphabetic)),
    rust("CHAR-NUMERIC?", "character", "Whether the character is a digit.", |call| is(call, char::is_numeric)),
    rust("CHAR-WHITESPACE?", "character", "Whether the character is blank.", |call| is(call, char::is_whitespace)),
    rust("CHAR-UPPER-CASE?", "character", "Whether the character is a capital.", |call| is(call, char::is_uppercase)),
    rust("CHAR-LOWER-CASE?", "character", "Whether the character is a small letter.", |call| is(call, char::is_lowercase)),
];

pub(super) fn check_size(call: &Call, characters: usize) -> Result<(), Box<Stop>> {
    if characters > LONGEST {
        let complaint = format!(
            "would make a string of more than {} characters, which is the limit",
            grouped(LONGEST as u64)
        );
        return Err(call.complain(FaultKind::TooLarge, &complaint));
    }
    call.reserve(characters * Heap::CHARACTER)
}

pub(super) fn new_string(call: &mut Call, text: &str) -> Outcome {
    check_size(call, text.chars().count())?;
    Ok(call.heap.string(text))
}

/// The text of every argument, end to end.
pub(super) fn joined(
    call: &mut Call,
    text_of: fn(&mut Call, usize) -> Result<String, Box<Stop>>,
) -> Result<String, Box<Stop>> {
    let (mut text, mut length) = (String::new(), 0);
    for at in 0..call.arguments.len() {
        let part = text_of(call, at)?;
        call.console.check_interrupt()?;
        length += part.chars().count();
        check_size(call, length)?;
        text += &part;
    }
    Ok(text)
}

fn spelling(call: &mut Call, at: usize) -> Result<String, Box<Stop>> {
    let x = call.arguments[at];
    (x.as_character().map(String::from))
        .or_else(|| call.heap.as_string(x))
        .or_else(|| {
            call.heap.as_number(x).map(|number| number.spelled(10, &mut || call.console.host.interrupted()))
        })
        .or_else(|| super::symbols::name(call, at).ok())
        .ok_or_else(|| call.wrong_type("a character, a string, a symbol or a number", x))
}

fn repeated(call: &mut Call) -> Outcome {
    let count = call.count(0)?;
    let character = if call.arguments.len() > 1 { call.character(1)? } else { ' ' };
    check_size(call, count)?;
    let string = call.heap.blank_string(count);
    call.heap.set_characters(string, 0, std::iter::repeat(character));
    Ok(string)
}

/// The number that a string spells to this reader, or false.
pub(super) fn read_number(call: &mut Call, read: fn(&str, u32) -> Option<Answer>) -> Outcome {
    match read(&call.text(0)?, radix(call)?.into()) {
        Some(Ok(number)) => Ok(call.heap.number(&number)),
        Some(Err(Refusal::TooLarge)) => Err(refused(call, Refusal::TooLarge)),
        _ => Ok(Value::FALSE),
    }
}

/// The optional second argument.
pub(super) fn radix(call: &Call) -> Result<u8, Box<Stop>> {
    match call.arguments.get(1).map(|&radix| (radix, radix.as_fixnum())) {
        None => Ok(10),
        Some((_, Some(radix @ 2..=36))) => Ok(radix as u8),
        Some((other, _)) => Err(call.wrong_type("a radix from 2 to 36", other)),
    }
}

/// The first index of one argument in another, from the optional third on. The string is looked at in stretches that
/// double, so the work is in proportion to how far away the part is.
pub(super) fn search(call: &Call, string_at: usize, part_at: usize) -> Outcome {
    let length = Text.length(call, string_at)?;
    let (part, start) = (call.text(part_at)?, call.range(2, length)?.start);
    let mut stretch = part.len() + 16;
    loop {
        let end = length.min(start + stretch);
        let text: String = call.heap.characters(call.arguments[string_at], start..end).collect();
        match text.find(&part) {
            Some(byte) => return Ok(Value::count(start + text[..byte].chars().count())),
            None if end == length => return Ok(Value::FALSE),
            None => stretch *= 2,
        }
    }
}

/// `order` compares the argument at a position with the next.
pub(super) fn in_order(
    call: &mut Call,
    order: fn(&Call, usize) -> Result<Ordering, Box<Stop>>,
    test: fn(Ordering) -> bool,
) -> Outcome {
    let mut holds = true;
    for at in 1..call.arguments.len() {
        call.console.check_interrupt()?;
        holds &= test(order(call, at - 1)?);
    }
    Ok(Value::truth(holds))
}

fn strings(call: &mut Call, test: fn(Ordering) -> bool) -> Outcome {
    in_order(call, |call, at| Ok(call.characters(at)?.cmp(call.characters(at + 1)?)), test)
}

fn characters(call: &mut Call, test: fn(Ordering) -> bool) -> Outcome {
    in_order(call, |call, at| Ok(call.character(at)?.cmp(&call.character(at + 1)?)), test)
}

fn is(call: &Call, test: fn(char) -> bool) -> Outcome {
    Ok(Value::truth(test(call.character(0)?)))
}

/// A character whose other case is several, such as `ß`, stays as it is.
pub(super) fn recase<I: ExactSizeIterator<Item = char>>(call: &Call, convert: fn(char) -> I) -> Outcome {
    let mut converted = convert(call.character(0)?);
    let is_single = converted.len() == 1;
    Ok(converted.next().filter(|_| is_single).map_or(call.arguments[0], Value::character))
}

//! One spelling for every dialect, so that what two of them printed can be compared.

use super::{Names, Style, print_with};
use crate::dialect::{Choices, Dialect};
use crate::heap::{Heap, Value};
use crate::syntax::LetterCase;

/// What a value can stand for, of the four things that the older dialects spell with two names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Senses(u8);

/// Unicode sets these aside for a program's own use. The first sixteen spell [`Senses`].
const MARKS: u32 = 0xFDD0;

/// Stands where the printer left something out.
pub const UNSHOWN: char = '\u{FDE0}';

impl Senses {
    const EMPTY_LIST: u8 = 1;
    const FALSE: u8 = 2;
    const SYMBOL_T: u8 = 4;
    const TRUE: u8 = 8;

    pub fn of(value: Value, choices: &Choices) -> Option<Senses> {
        let are_apart = !choices.conflates();
        Some(Senses(match value {
            Value::NIL if are_apart => Self::EMPTY_LIST,
            Value::FALSE if are_apart => Self::FALSE,
            Value::T if are_apart => Self::SYMBOL_T,
            Value::TRUE if are_apart => Self::TRUE,
            Value::NIL | Value::FALSE => Self::EMPTY_LIST | Self::FALSE,
            Value::T | Value::TRUE => Self::SYMBOL_T | Self::TRUE,
            _ => return None,
        }))
    }

    pub fn meet(self, other: Senses) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn mark(self) -> char {
        char::from_u32(MARKS + u32::from(self.0)).unwrap_or(UNSHOWN)
    }

    pub fn marked_by(mark: char) -> Option<Senses> {
        u32::from(mark).checked_sub(MARKS).filter(|&bits| bits < 16).map(|bits| Senses(bits as u8))
    }
}

/// What [`super::print()`] gives, but in one spelling, and with marks for [`Senses`] and for what is left out.
pub fn neutral(
    heap: &Heap,
    names: &dyn Names,
    value: Value,
    memo: Value,
    style: &Style,
    choices: &Choices,
) -> String {
    let (case, notation) = (LetterCase::Kept, Dialect::default().notation);
    print_with(heap, names, value, memo, &Style { case, notation, ..*style }, Some(choices), &mut || false)
        .text
}

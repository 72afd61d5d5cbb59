//! The marks by which what two dialects printed can be compared, however each spells its truth values.

use crate::heap::Value;

bitflags::bitflags! {
    /// What a value can stand for, of the four things that the older dialects spell with two names.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Senses: u32 {
        const EMPTY_LIST = 1;
        const FALSE = 2;
        const SYMBOL_T = 4;
        const TRUE = 8;
    }
}

/// Unicode sets the characters from here aside for a program's own use. The first sixteen spell [`Senses`].
const MARKS: u32 = 0xFDD0;

/// Stands where the printer left something out.
pub const UNSHOWN: char = '\u{FDE0}';

impl Senses {
    /// `conflates` says whether the value's dialect takes `#f` for NIL and `#t` for T.
    pub fn of(value: Value, conflates: bool) -> Option<Senses> {
        Some(match value {
            Value::NIL | Value::FALSE if conflates => Self::EMPTY_LIST | Self::FALSE,
            Value::T | Value::TRUE if conflates => Self::SYMBOL_T | Self::TRUE,
            Value::NIL => Self::EMPTY_LIST,
            Value::FALSE => Self::FALSE,
            Value::T => Self::SYMBOL_T,
            Value::TRUE => Self::TRUE,
            _ => return None,
        })
    }

    pub(super) fn mark(self) -> char {
        char::from_u32(MARKS + self.bits()).unwrap_or(UNSHOWN)
    }

    pub fn marked_by(mark: char) -> Option<Senses> {
        Senses::from_bits(u32::from(mark).checked_sub(MARKS)?)
    }
}

//! Text to data and back.
//!
//! Reading goes from `characters` through `lexer` to `parser`, which builds S-expressions. The `reader`
//! then turns a paper's own notation (`doublets`, `wise`) into ordinary forms. Writing goes from
//! `spelling` through an `outline`, which is flat text that knows its own nesting, to `indent`.

mod characters;
mod datum;
mod decode;
mod doublets;
mod error;
mod indent;
mod infix;
mod lexer;
mod literals;
mod outline;
mod parser;
mod reader;
mod sources;
mod spelling;
#[cfg(test)]
pub mod tests;
mod unclosed;
mod wise;
mod write;

pub use crate::base::platform::MAX_DEPTH;
pub use characters::{ends_line, plain as plain_character};
pub use datum::{Datum, DatumKind, Span};
pub use decode::decode;
pub use error::ReadError;
pub use indent::{Layout, Room};
pub use infix::is_operator;
pub use outline::Outline;
pub use reader::{Item, Notation, Reader};
pub use sources::{Source, Sources};
pub use spelling::{
    LetterCase, fold_name, spell, spell_bytes, spell_character, spell_for_femto, spell_readably,
    spell_string, swap_case,
};
pub use write::mark_for;

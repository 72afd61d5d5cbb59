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
mod lexer;
mod literals;
mod outline;
mod parser;
mod print;
mod reader;
mod spelling;
#[cfg(test)]
mod tests;
mod unclosed;
mod wise;
mod write;

pub use characters::{ends_line, plain as plain_character};
pub use datum::{Datum, DatumKind, Span};
pub use decode::decode;
pub use error::ReadError;
pub use parser::MAX_DEPTH;
pub use print::{Style, Wanted, brief, next_suspension, print};
pub use reader::{Item, Notation, Reader};
pub use spelling::{LetterCase, fold_name, spell, spell_readably};

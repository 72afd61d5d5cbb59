//! Text to data and back.

mod datum;

pub use datum::{Datum, DatumKind, Span};

//! Plain definitions of the primitives that walk lists and streams.

use std::sync::LazyLock;

use super::sugar;
use crate::syntax::{Datum, Notation, Reader};

static DEFINITIONS: LazyLock<Vec<(String, Datum)>> = LazyLock::new(|| {
    let mut reader = Reader::new(include_str!("textbook.lisp"), 0, Notation::Modern);
    let forms = std::iter::from_fn(|| reader.next_datum().expect("the textbook reads"));
    forms.filter_map(|form| sugar::definition(&form)).collect()
});

/// The LAMBDA expression for a call with this many operands.
pub fn lambda(primitive: &str, operands: usize) -> Option<&'static Datum> {
    let fits = |lambda: &&Datum| lambda.elements()[1].elements().len() == operands;
    DEFINITIONS.iter().filter(|(name, _)| name == primitive).map(|(_, lambda)| lambda).find(fits)
}

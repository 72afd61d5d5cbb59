//! Plain definitions of the primitives that walk lists and streams.

use std::sync::LazyLock;

use crate::syntax::{Datum, Notation, Reader};

pub struct Unfolding {
    name: String,
    pub parameters: Vec<String>,
    /// The list of its parameters and body.
    pub text: Datum,
}

static DEFINITIONS: LazyLock<Vec<Unfolding>> = LazyLock::new(|| {
    let mut reader = Reader::new(include_str!("textbook.lisp"), 0, Notation::Modern);
    let forms = std::iter::from_fn(|| reader.next_datum().expect("the textbook reads"));
    forms.filter_map(|form| read(&form)).collect()
});

fn read(form: &Datum) -> Option<Unfolding> {
    let [_, heading, body] = form.elements() else { return None };
    let (name, parameters) = heading.elements().split_first()?;
    Some(Unfolding {
        name: name.as_symbol()?.to_owned(),
        parameters: parameters.iter().filter_map(Datum::as_symbol).map(str::to_owned).collect(),
        text: Datum::list(vec![Datum::list(parameters.to_vec(), heading.span), body.clone()], form.span),
    })
}

/// The definition for a call with this many operands.
pub fn definition(primitive: &str, operands: usize) -> Option<&'static Unfolding> {
    DEFINITIONS.iter().find(|known| known.name == primitive && known.parameters.len() == operands)
}

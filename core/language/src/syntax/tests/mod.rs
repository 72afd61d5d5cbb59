mod layout;
mod mistakes;
mod notations;
mod opening;
mod pasted;
mod properties;

use super::{Datum, Item, LetterCase, Notation, ReadError, Reader};

fn items(text: &str, notation: Notation) -> Result<Vec<Item>, ReadError> {
    let mut reader = Reader::new(text, 0, notation);
    std::iter::from_fn(|| reader.next_item().transpose()).collect()
}

/// What a text reads as, written as ordinary S-expressions and magic lines.
fn reading(text: &str, notation: Notation) -> String {
    let items = items(text, notation).unwrap_or_else(|error| panic!("{text}: {}", error.message));
    let written = items.into_iter().map(|item| match item {
        Item::Form(form) => form.to_text(LetterCase::Lower),
        Item::Magic { line, .. } => format!("[{line}]"),
    });
    written.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_readings(notation: Notation, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(reading(text, notation), *expected, "reading {text:?}");
    }
}

pub fn datum(text: &str) -> Datum {
    Reader::new(text, 0, Notation::Modern).next_datum().unwrap().unwrap()
}

impl Datum {
    fn to_indented_text(&self, case: LetterCase, columns: usize) -> String {
        self.outline(case).finish(Some(crate::dialect::Keyword::page(columns)))
    }
}

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{datum, items};
use crate::heap::{Heap, Value};
use crate::number::Number;
use crate::print::tests::{NoMachine, STYLE};
use crate::print::{Style, print};
use crate::syntax::{Datum, DatumKind, Item, LetterCase, Notation, Reader, Span, decode};

fn any_name() -> impl Strategy<Value = String> {
    let awkward = "aZ09 .+-/e#|\\\"';(),@\n\r\u{A0}\u{301}\u{200D}“’−—ﬁ…ßıİΣςλ数".chars().collect::<Vec<_>>();
    let letter = prop_oneof![4 => prop::sample::select(awkward), 1 => any::<char>()];
    prop_oneof![
        prop::collection::vec(letter, 0..6).prop_map(String::from_iter),
        prop::sample::select(&["QUOTE", "UNQUOTE", "DEFINE", "LET", "COND", "NIL", "X"][..])
            .prop_map(String::from),
    ]
}

fn any_datum() -> impl Strategy<Value = Datum> {
    let nowhere = |kind| Datum::new(kind, Span::NOWHERE);
    let atom = prop_oneof![
        4 => any_name().prop_map(DatumKind::Symbol),
        1 => any_name().prop_map(DatumKind::String),
        1 => any_name().prop_map(|name| DatumKind::Character(name.chars().next().unwrap_or('x'))),
        1 => any::<i128>().prop_map(|n| DatumKind::Number(Number::Integer(n.into()))),
        1 => any::<f64>().prop_map(|x| DatumKind::Number(Number::Float(x))),
    ]
    .prop_map(nowhere)
    .boxed();
    atom.clone().prop_recursive(4, 40, 6, move |part| {
        let parts = |least| prop::collection::vec(part.clone(), least..6);
        prop_oneof![
            4 => parts(0).prop_map(DatumKind::List),
            1 => parts(0).prop_map(DatumKind::Vector),
            1 => (parts(1), atom.clone()).prop_map(|(items, tail)| DatumKind::Dotted(items, Box::new(tail))),
        ]
        .prop_map(nowhere)
    })
}

/// The datum without the record of which parts were spelled `nil`.
fn undisputed(datum: Datum) -> Datum {
    let all = |items: Vec<Datum>| items.into_iter().map(undisputed).collect();
    let kind = match datum.kind {
        DatumKind::List(items) => DatumKind::List(all(items)),
        DatumKind::Vector(items) => DatumKind::Vector(all(items)),
        DatumKind::Dotted(items, tail) => DatumKind::Dotted(all(items), Box::new(undisputed(*tail))),
        atom => atom,
    };
    Datum { kind, is_disputed: false, ..datum }
}

fn any_text() -> impl Strategy<Value = String> {
    let pieces = "( ) ( ) < > [ ] ' ` , ,@ . * = ; % ? # #( #; #| |# #\\ \\ | \" “ ‘ é \u{FEFF} \r \n \n A b 1 if else letrec #0= #0# #u8( #!fold-case #lang +i #e";
    let pieces: Vec<_> = pieces.split(' ').chain([" "; 10]).collect();
    prop::collection::vec(prop::sample::select(pieces), 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(453),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_printed_reads_back(original in any_datum(), width in 0..60_usize, is_upper: bool) {
        let case = if is_upper { LetterCase::Upper } else { LetterCase::Lower };
        prop_assert_eq!(&undisputed(datum(&original.to_indented_text(case, width))), &original);

        let mut heap = Heap::default();
        let value = heap.load(&original);
        let printed = print(&heap, &NoMachine, value, Value::NIL, &Style { case, width: Some(width), ..STYLE });
        prop_assert_eq!(&undisputed(datum(&printed)), &original);

        let style = Style { case: LetterCase::Kept, notation: Notation::Scheme, width: Some(width), ..STYLE };
        let printed = print(&heap, &NoMachine, value, Value::NIL, &style);
        let read = Reader::new(&printed, 0, Notation::Scheme).next_datum().unwrap().unwrap();
        prop_assert_eq!(undisputed(read), original);
    }

    #[test]
    fn any_text_gives_items_or_an_error_at_real_places(text in any_text()) {
        use Notation::*;
        for notation in [Modern, Doublets, Scheme75, Wise, Femto, Scheme] {
            let spans = match items(&text, notation) {
                Err(error) => vec![error.span],
                Ok(items) => items.iter().map(|(Item::Form(Datum { span, .. }) | Item::Magic { span, .. })| *span).collect(),
            };
            for span in spans {
                prop_assert!(text.get(span.start as usize..span.end as usize).is_some_and(|place| !place.is_empty()));
            }
        }
    }

    #[test]
    fn any_bytes_give_text_or_a_sentence(bytes: Vec<u8>) {
        match decode(&bytes) {
            Ok(text) => prop_assert!(!text.contains('\0')),
            Err(message) => prop_assert!(message.ends_with('.')),
        }
    }
}

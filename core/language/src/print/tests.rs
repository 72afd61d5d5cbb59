use super::Names;
use crate::heap::layout::pair::{CAR, CDR};
use crate::heap::{Heap, Kind, Symbol, Value};
use crate::print::{Style, next_suspension, print};
use crate::syntax::tests::datum;
use crate::syntax::{LetterCase, Notation};

pub struct NoMachine;

impl Names for NoMachine {
    fn procedure_name(&self, _: &Heap, _: Value) -> Option<Symbol> {
        None
    }

    fn primitive_name(&self, _: Value) -> Option<&'static str> {
        None
    }
}

pub const STYLE: Style = Style {
    case: LetterCase::Lower,
    notation: Notation::Modern,
    readable: true,
    width: None,
    prefix: 4,
    max_bytes: 4 << 20,
    labels_sharing: false,
    quotes: false,
    is_neutral: false,
    has_subscripts: false,
    conflates: true,
};

fn shown(heap: &Heap, value: Value) -> String {
    print(heap, &NoMachine, value, Value::NIL, &STYLE)
}

fn unforced(heap: &mut Heap) -> Value {
    heap.arena().thunk(Value::ZERO, Value::NIL, Value::NIL, Value::NIL).unwrap()
}

#[test]
fn styles() {
    let mut heap = Heap::default();
    let value = heap.load(&datum(r#"(a |b c| () "d" #\e 'f #(1/2 #()) . 2.5)"#));
    assert_eq!(shown(&heap, value), r#"(a |b c| () "d" #\e (quote f) #(1/2 #()) . 2.5)"#);
    let plain = Style { case: LetterCase::Upper, readable: false, ..STYLE };
    assert_eq!(
        print(&heap, &NoMachine, value, Value::NIL, &plain),
        "(A b c NIL d e (QUOTE F) #(1/2 #()) . 2.5)"
    );
}

#[test]
fn cycles_get_labels_and_sharing_does_not() {
    let mut heap = Heap::default();
    let list = heap.load(&datum("(a b c)"));
    let (twice, second) = (heap.list(&[list, list]), heap.cdr(list));
    let third = heap.cdr(second);
    assert_eq!(shown(&heap, twice), "((a b c) (a b c))");
    heap.replace(third, CDR, list);
    assert_eq!(shown(&heap, twice), "(#0=(a b c . #0#) #0#)");
    heap.replace(third, CDR, second);
    assert_eq!(shown(&heap, list), "(a . #0=(b c . #0#))");
    heap.replace(third, CAR, list);
    assert_eq!(shown(&heap, list), "#0=(a . #1=(b #0# . #1#))");

    let vector = heap.object(Kind::Vector, 0, [Value::NIL]);
    heap.set_field(vector, 1, vector);
    assert_eq!(shown(&heap, vector), "#0=#(#0#)");
}

#[test]
fn a_cycle_through_a_suspended_cdr_is_unrolled() {
    let mut heap = Heap::default();
    let list = heap.load(&datum("(1)"));
    let suspension = heap.forced(list);
    heap.replace(list, CDR, suspension);
    assert_eq!(shown(&heap, list), "(1 1 1 1 ...)");
    heap.replace(list, CAR, suspension);
    assert_eq!(shown(&heap, list), "#0=(#0# #0# #0# #0# ...)");
}

#[test]
fn suspensions_are_asked_for_in_order_and_only_as_far_as_shown() {
    let mut heap = Heap::default();
    let (car, cdr) = (unforced(&mut heap), unforced(&mut heap));
    let list = heap.cons(car, cdr);
    assert_eq!(shown(&heap, list), "(#<suspended> ...)");
    assert_eq!(
        next_suspension(&heap, list, Value::NIL, &Style { prefix: 4, ..STYLE }),
        Some(crate::print::Wanted { suspension: car, is_tail: false })
    );

    let promise = heap.object(Kind::Promise, 0, [car]);
    let entry = heap.cons(promise, Value::ZERO);
    let memo = heap.list(&[entry]);
    assert_eq!(print(&heap, &NoMachine, list, memo, &STYLE), "(0 ...)");
    assert_eq!(
        next_suspension(&heap, list, memo, &Style { prefix: 4, ..STYLE }),
        Some(crate::print::Wanted { suspension: cdr, is_tail: true })
    );
    assert_eq!(next_suspension(&heap, list, memo, &Style { prefix: 1, ..STYLE }), None);
}

#[test]
fn a_thousand_suspended_elements_are_shown_in_all() {
    let mut heap = Heap::default();
    let nested = (0..2000).fold(Value::NIL, |inner, _| {
        let car = heap.forced(inner);
        heap.cons(car, Value::NIL)
    });
    assert_eq!(shown(&heap, nested), format!("{}(...){}", "(".repeat(1000), ")".repeat(1000)));
}

#[test]
fn data_a_million_deep_prints_whole() {
    let mut heap = Heap::default();
    let nested = (0..1_000_000).fold(Value::ZERO, |inner, _| heap.cons(inner, Value::NIL));
    let text = print(&heap, &NoMachine, nested, Value::NIL, &Style { width: Some(80), ..STYLE });
    assert!(text == format!("{}0{}", "(".repeat(1_000_000), ")".repeat(1_000_000)));
}

#[test]
fn a_text_too_long_to_make_is_cut() {
    let mut heap = Heap::default();
    let short = Style { max_bytes: 6, ..STYLE };
    let doubled = (0..200).fold(Value::ZERO, |half, _| heap.cons(half, half));
    assert_eq!(print(&heap, &NoMachine, doubled, Value::NIL, &short), "((((((...");
    let accents = heap.string("ééééé");
    assert_eq!(print(&heap, &NoMachine, accents, Value::NIL, &short), "\"éé...");
    let huge = heap.load(&datum(&"9".repeat(5000)));
    assert!(print(&heap, &NoMachine, huge, Value::NIL, &short).starts_with("#<inte"));
}

//! Making pairs, taking them apart and changing them.

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Primitive, lisp, rust};
use super::{Call, Outcome};
use crate::dialect::{Features, Libraries as S};
use crate::heap::Value;
use crate::heap::layout::pair::{CAR, CDR};

/// The Lisp expression that takes each step of a path into `x`, the rightmost first.
macro_rules! path {
    ($who:expr;) => { "x" };
    ($who:expr; $step:ident $($inner:ident)*) => {
        concat!(
            "(let ((part ", path!($who; $($inner)*), "))",
            "  (if (pair? part) (C", stringify!($step), "R part) (%no-part '", $who, " x part)))"
        )
    };
}

macro_rules! selector {
    ($name:expr, $help:expr, $($step:ident)*) => {
        lisp($name, "x", $help, concat!("(lambda (x) ", path!($name; $($step)*), ")"))
    };
}

/// `composition!(A D)` declares CADR.
macro_rules! composition {
    ($($step:ident)*) => {
        selector!(
            concat!("C", $(stringify!($step),)* "R"),
            concat!("The ", $("C", stringify!($step), "R of the ",)* "pair x."),
            $($step)*
        )
        .is(I::Select(concat!($(stringify!($step)),*)))
    };
}

const MAKE: Primitive = rust("CONS", "x y", "A new pair of x and y.", |call| {
    Ok(call.heap.cons(call.arguments[0], call.arguments[1]))
})
.is(I::Cons)
.quick(Quick::Cons)
.stores(0)
.lazy();
const FIRST_HALF: Primitive =
    rust("CAR", "pair", "The first half of a pair: a list's first element.", field::<CAR>)
        .is(I::Select("A"))
        .quick(Quick::Car);
const SECOND_HALF: Primitive =
    rust("CDR", "pair", "The second half of a pair: the rest of a list.", field::<CDR>)
        .is(I::Select("D"))
        .quick(Quick::Cdr);

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    MAKE, FIRST_HALF, SECOND_HALF,
    MAKE.also("STRCONS", &[S::WISE]),
    FIRST_HALF.also("HEAD", &[S::WISE]),
    SECOND_HALF.also("TAIL", &[S::WISE]),
    FIRST_HALF.also("FIRST STREAM-CAR STREAM-FIRST", &[S::MODERN]),
    SECOND_HALF.also("REST", &[S::MODERN]),

    rust("LIST", "x ...", "A new list of the xs.", |call| Ok(call.heap.list(call.arguments))).is(I::List).stores(0).lazy(),
    rust("NCONS", "x", "A new list of x alone.", |call| Ok(call.heap.list(call.arguments))).stores(0).on(&[S::MACLISP]),
    rust("XCONS", "y x", "A new pair of x and y.", |call| Ok(call.heap.cons(call.arguments[1], call.arguments[0]))).stores(0)
        .on(&[S::MACLISP]),
    rust("ENDLESS", "x", "The list that repeats x for ever.", endless).lazy(),

    rust("%ENDS?", "x", "", ends).quick(Quick::IsList),

    rust("RPLACA", "pair x", "Makes x the car of the pair, and returns the pair.", replace::<CAR>).stores(1).effectful(),
    rust("RPLACD", "pair x", "Makes x the cdr of the pair, and returns the pair.", replace::<CDR>).stores(1).effectful(),
    rust("SET-CAR!", "pair x", "Makes x the car of the pair.", replace::<CAR>).quick(Quick::SetCar).stores(1).quiet(),
    rust("SET-CDR!", "pair x", "Makes x the cdr of the pair.", replace::<CDR>).quick(Quick::SetCdr).stores(1).quiet(),

    composition!(A A), composition!(A D), composition!(D A), composition!(D D),
    composition!(A A A), composition!(A A D), composition!(A D A), composition!(A D D),
    composition!(D A A), composition!(D A D), composition!(D D A), composition!(D D D),
    composition!(A A A A), composition!(A A A D), composition!(A A D A), composition!(A A D D),
    composition!(A D A A), composition!(A D A D), composition!(A D D A), composition!(A D D D),
    composition!(D A A A), composition!(D A A D), composition!(D A D A), composition!(D A D D),
    composition!(D D A A), composition!(D D A D), composition!(D D D A), composition!(D D D D),

    selector!("SECOND", "The second element of the list x.", A D).on(&[S::MODERN]),
    selector!("THIRD", "The third element of the list x.", A D D).on(&[S::MODERN]),
    selector!("FOURTH", "The fourth element of the list x.", A D D D).on(&[S::MODERN]),
];

/// The field as it is stored. If that is a suspension, the machine forces it.
fn field<const FIELD: usize>(call: &mut Call) -> Outcome {
    if call.seen(0).is_nil() && call.dialect.has(Features::CAR_OF_NIL) {
        return Ok(call.arguments[0]);
    }
    Ok(call.heap.field(call.pair(0)?, FIELD))
}

fn replace<const FIELD: usize>(call: &mut Call) -> Outcome {
    let pair = call.pair(0)?;
    call.heap.replace(pair, FIELD, call.arguments[1]);
    Ok(pair)
}

/// Whether a list can be seen to end without forcing any of it.
fn ends(call: &mut Call) -> Outcome {
    let (answer, pairs) = Quick::IsList.call_on_lists(call.arguments, false, call.heap);
    call.console.spend(pairs as u64)?;
    Ok(answer.unwrap_or(Value::FALSE))
}

/// The ring closes through a suspension, so that it prints as a stream does and not with a label.
fn endless(call: &mut Call) -> Outcome {
    let pair = call.heap.cons(call.arguments[0], Value::NIL);
    let itself = call.heap.forced(pair);
    call.heap.set_field(pair, CDR, itself);
    Ok(pair)
}

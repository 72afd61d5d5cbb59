//! What MacLISP has beyond what the first Scheme borrowed from it. A function here may be a symbol or a LAMBDA list.

use super::Intrinsic as I;
use super::declare::{Body, Control, Primitive, constant};
use crate::dialect::Libraries as S;
use crate::heap::Value;

/// Whether MacLISP had a name. Today's spellings work too, but no property list shows them, since a program that
/// looks there to tell functions from variables would lose those names.
pub fn is_of_its_day(name: &str) -> bool {
    const LATER: &str =
        "DISPLAY WRITE NEWLINE MODULO CONSP STRINGP EVENP <= >= -1+ DIAGRAM ENDLESS BEGIN Λ QUASIQUOTE";
    !name.ends_with(['?', '!']) && !LATER.split(' ').any(|later| later == name)
}

/// The first Scheme called its host's functions, so it has these as they are here.
const WITH_FIRST_SCHEME: &[S] = &[S::MACLISP_PROPER, S::FIRST_SCHEME];

const fn own(names: &'static str, parameters: &'static str, help: &'static str, body: Body) -> Primitive {
    Primitive::new(names, parameters, help, body).on(&[S::MACLISP_PROPER]).effectful()
}

const fn lisp(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    text: &'static str,
) -> Primitive {
    own(names, parameters, help, Body::Lisp(text))
}

const fn control(
    names: &'static str,
    parameters: &'static str,
    help: &'static str,
    body: Control,
) -> Primitive {
    own(names, parameters, help, Body::Control(body))
}

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("FUNCALL", "f x ...", "Calls f with the xs.", Control::Funcall),
    lisp("SUBRCALL", "type f x ...", "Calls the value of a SUBR property with the xs.",
        "(lambda (type f . arguments) (apply f arguments))").tail(),
    control("EVAL", "form", "Evaluates the form, within the dynamic bindings of the moment.", Control::EvalAtTopLevel),
    lisp("%CALL-LABEL", "label x ...", "",
        "(lambda (label . arguments) (eval (cons label (map (lambda (x) (list 'quote x)) arguments))))").is(I::CallLabel),
    lisp("PROG1", "x y ...", "Its first operand.", "(lambda (first . others) first)"),
    lisp("PROG2", "x y z ...", "Its second operand.", "(lambda (first second . others) second)"),

    control("SET", "symbol value", "Assigns to the symbol's newest binding, or else at top level.", Control::AssignHere),
    control("SYMEVAL", "symbol", "The value of the symbol's newest binding, or else its value at top level.", Control::ValueOf),
    control("BOUNDP", "symbol", "Whether the symbol has a value.", Control::HasValue),
    own("SYMBOLP", "x", "Whether x is a symbol, as NIL is.",
        Body::Rust(|call| Ok(Value::truth(call.seen(0).is_nil() || call.seen(0).as_symbol().is_some())))).on(WITH_FIRST_SCHEME),

    control("CDR", "x", "The second half of a pair, or a copy of a symbol's property list.", Control::PropertyList)
        .is(I::Select("D")),
    control("PLIST", "symbol", "A copy of the symbol's property list.", Control::PropertyList),
    lisp("GETL", "symbol indicators", "The symbol's property list from the first of the indicators on, or NIL.",
        "(lambda (symbol indicators)
           (let scan ((rest (and (or (pair? symbol) (symbol? symbol)) (plist symbol))))
             (cond ((atom rest) '())
                   ((memq (car rest) indicators) rest)
                   (else (scan (cddr rest))))))"),
    lisp("GET", "symbol indicator", "The symbol's property, or NIL. Its function is one, under EXPR, FEXPR, MACRO or SUBR.",
        "(lambda (symbol indicator)
           (if (or (pair? symbol) (memq indicator '(expr fexpr macro defmacro subr lsubr fsubr)))
               (cadr (getl symbol (list indicator)))
               (and (or (symbol? symbol) (null? symbol)) (%get 'get assq %eq-hash (or symbol '%nil) indicator))))"),
    control("PUTPROP", "symbol value indicator", "Gives the symbol a property, and returns the value. EXPR defines its function.",
        Control::PutProperty),
    control("%DEFPROP", "symbol value indicator", "", Control::PutProperty).is(I::DefineProperty),
    lisp("%PUTPROP", "symbol value indicator", "",
        "(lambda (symbol value indicator) (putprop (or symbol '%nil) value indicator))").is(I::PutProperty),
    lisp("REMPROP", "symbol indicator", "Takes a property from the symbol, and tells whether it had it.",
        "(lambda (symbol indicator)
           (if (memq indicator '(expr fexpr macro))
               (and (getl symbol (list indicator)) (%remove-function symbol))
               (remprop (or symbol '%nil) indicator)))"),
    control("%REMOVE-FUNCTION", "symbol", "", Control::RemoveFunction),

    lisp("%ALONG", "who f select lists", "",
        "(lambda (who f select lists)
           (let walk ((lists lists) (results '()))
             (if (%all-pairs? who lists)
                 (let ((result (apply f (select lists)))) (walk (%cdrs lists) (cons result results)))
                 (reverse results))))"),
    lisp("MAPCAR", "f list more ...", "The list of what f gives for the elements at each position.",
        "(lambda (f . lists) (%along 'mapcar f %cars lists))"),
    lisp("MAPLIST", "f list more ...", "The list of what f gives for the lists, for their cdrs, and so on.",
        "(lambda (f . lists) (%along 'maplist f identity lists))"),
    lisp("MAPC", "f list more ...", "Calls f as MAPCAR does, for its effect, and returns the first list.",
        "(lambda (f . lists) (%along 'mapc f %cars lists) (car lists))"),
    lisp("MAP", "f list more ...", "Calls f as MAPLIST does, for its effect, and returns the first list.",
        "(lambda (f . lists) (%along 'map f identity lists) (car lists))"),
    lisp("MAPCAN", "f list more ...", "Calls f as MAPCAR does, and joins the results as NCONC does.",
        "(lambda (f . lists) (%splice-all 'mapcan (%along 'mapcan f %cars lists)))"),
    lisp("MAPCON", "f list more ...", "Calls f as MAPLIST does, and joins the results as NCONC does.",
        "(lambda (f . lists) (%splice-all 'mapcon (%along 'mapcon f identity lists)))"),

    lisp("%UNLINK", "who same? x list most", "",
        "(lambda (who same? x list most)
           (let ((head (cons '() list)))
             (let walk ((before head) (left (if (pair? most) (%count who (car most)) -1)))
               (cond ((or (null? (cdr before)) (= left 0)) (cdr head))
                     ((atom (cdr before)) (%not-a-list who (cdr before)))
                     ((same? x (cadr before)) (set-cdr! before (cddr before)) (walk before (- left 1)))
                     (else (walk (cdr before) left))))))"),
    lisp("DELQ", "x list [most]", "Takes the elements that are EQ to x out of the list itself, and returns what is left.",
        "(lambda (x list . most) (%unlink 'delq eq? x list most))").on(WITH_FIRST_SCHEME),
    lisp("DELETE", "x list [most]", "The same for those that are EQUAL to x.",
        "(lambda (x list . most) (%unlink 'delete equal? x list most))").on(WITH_FIRST_SCHEME),

    lisp("SUBLIS", "pairs tree", "The tree, with each symbol that starts one of the pairs replaced by the rest of that pair.",
        "(lambda (pairs tree)
           (let walk ((tree tree))
             (cond ((pair? tree) (cons (walk (car tree)) (walk (cdr tree))))
                   ((assq tree pairs) => cdr)
                   (else tree))))"),

    lisp("PRINT", "x", "Prints a new line, x as it would be typed, and a space. Returns x.",
        r#"(lambda (x) (terpri) (prin1 x) (princ " ") x)"#),
    lisp("ERROR", "[message] [datum] [channel]", "Fails, with the message and the datum. The channel is not used.",
        "(lambda parts (apply error (if (cddr parts) (list (car parts) (cadr parts)) parts)))"),
    control("ALARMCLOCK", "timer calls", "With the timer RUNTIME, has the value of ALARMCLOCK called after so many calls. NIL cancels that.",
        Control::SetAlarm),
    constant("COMPILER-STATE", "NIL, which tells a macro that it is not being compiled.", |_| Value::NIL).on(&[S::MACLISP_PROPER]),
];

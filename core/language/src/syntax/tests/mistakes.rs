use std::fmt::Write;

use super::items;
use crate::syntax::{MAX_DEPTH, Notation};

#[test]
fn messages() {
    use Notation::{Doublets, Modern, Wise};
    let mut report = String::new();
    for (notation, text) in [
        (Modern, "(define (f x) (+ x 1)"),
        (Modern, "(define (f x)\n  (cond ((null? x) 0\n        (else 1)))\n\n(f '())"),
        (Modern, "(define (f x)\r\n  (g x)\r\n(define (g x)\r\n  x"),
        (Modern, "(car x))"),
        (Modern, "(let ([x 1)) x)"),
        (Modern, "(display \"hello)"),
        (Modern, "(display \"hello”)"),
        (Modern, r#""C:\path""#),
        (Modern, r#""\x3BB""#),
        (Modern, "(list 'a' 'b')"),
        (Modern, "(list 1, 2,)"),
        (Modern, "‘(a ,b)"),
        (Modern, "(— 2 1)"),
        (Modern, "(a\u{1}b)"),
        (Modern, "(a . b c)"),
        (Modern, "(. a)"),
        (Modern, "(a .)"),
        (Modern, "# a comment"),
        (Modern, "#| a comment"),
        (Modern, "#lang sicp"),
        (Modern, "(map #'car x)"),
        (Modern, "#0=(a . #0#)"),
        (Modern, "#<procedure f>"),
        (Modern, "#\\spaces"),
        (Modern, "#b12"),
        (Modern, "#yes"),
        (Modern, "(a || |b)"),
        (Modern, "1/0"),
        (Doublets, "(CONS 'A '(B))"),
        (Doublets, "(DEFINE (F X) X)"),
        (Doublets, "(CAR (CDR X))"),
        (Doublets, "CAR"),
        (Doublets, "CAR X"),
        (Wise, "x ="),
        (Wise, "<1 2"),
        (Wise, "(f <1 2)"),
        (Wise, "<(f 1>"),
        (Wise, "f = (lambda (x) (if\n  if x then 1\n  else 2);\ng = 2"),
        (Wise, "(letrec (a b) (1) a)"),
        (Wise, "(letrec (a) 1)"),
    ] {
        let error = items(text, notation).expect_err(text);
        let place = &text[error.span.start as usize..error.span.end as usize];
        let more = if error.incomplete { ", incomplete" } else { "" };
        writeln!(report, "{text:?}\n  at {}: {place:?}{more}\n  {}\n", error.span.start, error.message)
            .unwrap();
    }
    insta::assert_snapshot!(report);
}

#[test]
fn nesting_has_a_limit() {
    for (notation, open, close) in
        [(Notation::Modern, "(", ")"), (Notation::Femto, "'", ""), (Notation::Wise, "<", ">")]
    {
        let nested = |depth: usize| format!("{}a{}", open.repeat(depth), close.repeat(depth));
        assert!(items(&nested(MAX_DEPTH), notation).is_ok());
        for depth in [MAX_DEPTH + 1, 1_000_000] {
            let error = items(&nested(depth), notation).unwrap_err();
            assert!(error.message.contains("2000 deep") && !error.incomplete);
        }
    }
}

#[test]
fn nesting_that_wise_notation_adds_counts_too() {
    let conditionals = format!("{}a{}", "(if p a q ".repeat(1500), ")".repeat(1500));
    for text in [format!("<{}a*>", "a ".repeat(100_000)), conditionals] {
        assert!(items(&text, Notation::Wise).unwrap_err().message.contains("2000 deep"));
    }
}

#[test]
fn a_number_has_a_longest_spelling() {
    assert!(items(&"7".repeat(5000), Notation::Modern).is_ok());
    for text in ["7".repeat(200_000), format!("#x{}", "f".repeat(200_000))] {
        assert!(items(&text, Notation::Modern).unwrap_err().message.contains("too long"));
    }
}

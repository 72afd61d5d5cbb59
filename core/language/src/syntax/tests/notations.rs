use super::{assert_readings, datum, items, reading};
use crate::syntax::{DatumKind, Item, LetterCase, Notation, Reader, Span, spell, spell_readably};

#[test]
fn s_expressions() {
    assert_readings(
        Notation::Modern,
        &[
            ("(Foo BAR |Baz| a\\b)", "(foo bar |Baz| |Ab|)"),
            ("NIL () #f #false #T #true |NIL|", "nil nil #f #f #t #t |NIL|"),
            ("10. -3 +4 6/4 1.5 .5 1e3 #xFF #b101", "10 -3 4 3/2 1.5 0.5 1000.0 255 5"),
            ("1+ 1- + - ... a.b inf nan |12|", "1+ 1- + - ... a.b inf nan |12|"),
            ("(a . b) (a . (b . (c))) (a . (b . c)) (a . nil)", "(a . b) (a b c) (a b . c) (a)"),
            ("(quote a) `(a ,b ,@c) (ASET' X 1)", "'a `(a ,b ,@c) (aset 'x 1)"),
            ("(let ([x 1]) x)", "(let ((x 1)) x)"),
            (r#""a\n\"b\" \x3BB; ; c""#, r#""a\n\"b\" λ ; c""#),
            ("\"one \\\n   line\"", "\"one line\""),
            (r"(#\a #\A #\( #\) #\; #\SPACE #\x41 #\x #\λ)", r"(#\a #\A #\( #\) #\; #\space #\A #\x #\λ)"),
            ("#(1 (2) #())", "#(1 (2) #())"),
            ("a ; b\n#| c #| d |# e |# (f #;(g h) #; #; i j k) '#;l m", "a (f k) 'm"),
            ("#!/usr/bin/env lithp\na", "a"),
            ("; nothing else", ""),
        ],
    );
}

#[test]
fn names_fold_only_where_they_come_back() {
    assert_eq!(datum("λ-число-straße-数").as_symbol(), Some("Λ-ЧИСЛО-STRAßE-数"));
    assert_eq!(spell("Λ-ЧИСЛО-STRAßE-数", LetterCase::Lower), "λ-число-straße-数");
    assert_eq!(spell("Mixed", LetterCase::Lower), "Mixed");
    assert_eq!(spell("TWO WORDS", LetterCase::Lower), "TWO WORDS");
    assert_eq!(spell_readably("TWO WORDS", LetterCase::Lower), "|TWO WORDS|");
    assert_eq!(spell_readably("1/0", LetterCase::Upper), "|1/0|");
}

#[test]
fn a_magic_is_a_line_between_forms() {
    assert_readings(
        Notation::Modern,
        &[
            ("; first\n  %%dialect  lexical ; why\n(a)\n%need\nb", "[%%dialect  lexical] (a) [%need] b"),
            ("(a\n% b) %c", "(a % b) %c"),
            ("#;(a)\n%need", "[%need]"),
            ("%load\u{A0}“a;b.lisp”\r\nx", "[%load \"a;b.lisp\"] x"),
        ],
    );
}

#[test]
fn spans_are_bytes_of_the_text_as_given() {
    let mut reader = Reader::new("\u{FEFF}(é\r\n 'b)\n%need ; c", 100, Notation::Modern);
    let Ok(Some(Item::Form(form))) = reader.next_item() else { panic!("no form") };
    assert_eq!(form.span, Span { start: 103, end: 112 });
    assert_eq!(form.elements()[1].span, Span { start: 109, end: 111 });
    let magic = Item::Magic { line: "%need".into(), span: Span { start: 113, end: 118 } };
    assert_eq!(reader.next_item(), Ok(Some(magic)));
}

#[test]
fn read_takes_one_plain_datum() {
    let mut reader = Reader::new("(if A <) rest", 0, Notation::Wise);
    let datum = reader.next_datum().unwrap().unwrap();
    assert_eq!((datum.to_text(LetterCase::Lower).as_str(), reader.position()), ("(if a <)", 8));
    assert!(datum.elements()[0].span.is_nowhere());
}

#[test]
fn doublets() {
    assert_readings(
        Notation::Doublets,
        &[
            ("CONS (A (B))", "(cons 'a '(b))"),
            ("DEFINE ((F X) (CAR X))\nF (((A)))  G ()", "(define (f x) (car x)) (f '((a))) (g)"),
        ],
    );
}

#[test]
fn pattern_variables() {
    assert_readings(Notation::Scheme75, &[("(?A !B C? D!E ? !)", "((thv a) (thv* b) c? d!e ? !)")]);
    assert_eq!(reading("?a", Notation::Memo), "?a");
}

#[test]
fn femto_has_only_symbols_and_lists() {
    let forms = items("42 nil #t \"a |b \\(\\a type.of ; comment\n() '(a . b)", Notation::Femto).unwrap();
    let forms: Vec<_> =
        forms.iter().filter_map(|item| if let Item::Form(form) = item { Some(form) } else { None }).collect();
    let names: Vec<_> = forms.iter().filter_map(|form| form.as_symbol()).collect();
    assert_eq!(names, ["42", "NIL", "#T", "\"A", "|B", "(A", "TYPE.OF"]);
    assert_eq!(forms[7].kind, DatumKind::List(vec![]));
    assert_eq!(forms[8].to_text(LetterCase::Lower), "'(a . b)");
}

#[test]
fn wise_definitions() {
    assert_readings(
        Notation::Wise,
        &[
            (
                "a = 1\nb = car.\nc=(f);\nd =\n 2.5.\n(g).",
                "(define a 1) (define b car) (define c (f)) (define d 2.5) (g)",
            ),
            ("a = 1; b = 2; (f a)", "(define a 1) (define b 2) (f a)"),
            ("a = 1; b = (f\n 2)", "(define a 1) (define b (f 2))"),
            (
                "a = 1; the seed\nb = 2; n = the count\nc = <3>  ; (3)",
                "(define a 1) (define b 2) (define c (list 3))",
            ),
            ("a = 1; (see below) for why", "(define a 1)"),
            ("X = OWL; row = (A (B) 3).", "(define x 'owl) (define row '(a (b) 3))"),
        ],
    );
}

#[test]
fn wise_brackets() {
    assert_readings(
        Notation::Wise,
        &[
            ("<a B 3 Cd> <<><>> < <> <> >", "(list a 'b 3 cd) (list nil nil) (list nil nil)"),
            (
                "<0*> <(f x)*> <<a>* > <a b c*>",
                "(endless 0) (endless (f x)) (endless (list a)) (cons a (cons b (endless c)))",
            ),
            ("<+ *> <*> <**> <+ -> <'a*>", "(list + *) (list *) (endless *) (list + -) (endless 'a)"),
            ("(< sum product>\n < -3 3 >\n <4 5>)", "((list sum product) (list -3 3) (list 4 5))"),
            ("(f<a>b<c>)", "(f (list a) b (list c))"),
            (
                "<(< a b) (> c d) list->string string<? <= >",
                "(list (< a b) (> c d) list->string string<? <=)",
            ),
            ("'(A <b>) `(A ,B)", "'(a (list b)) `(a ,'b)"),
        ],
    );
}

#[test]
fn wise_forms() {
    assert_readings(
        Notation::Wise,
        &[
            ("(if if p then a else b)", "(if p a b)"),
            ("(if if p then a elseif q then b else c)", "(cond (p a) (q b) (#t c))"),
            ("(if p a q b)", "(cond (p a) (q b) (#t nil))"),
            ("(if p then a else if q then THEN else IF)", "(cond (p a) (q 'then) (#t 'if))"),
            (
                "'(if if p then a elseif q then b) (quote (letrec (a) (1) a))",
                "'(if p a q b) '(letrec (a) (1) a)",
            ),
            ("(letrec (a b) (<A b> 2) a)", "(letrec ((a (list 'a b)) (b 2)) a)"),
            ("(letrec () () 1)", "(letrec () 1)"),
        ],
    );
}

#[test]
fn ordinary_programs_read_as_usual_in_wise_notation() {
    for text in [
        "(define (f x) (if (< x 2) 1 (> x 3)))",
        "(list (<= a b) (>= a b) (< (g) 1) (= a b) (sort l <) '< '> '(< a b))",
        "(let ((x 1)) (cond (x => f) (else 2)))",
        "(letrec ((f (lambda () 1))) (f))",
        "(define (choose p then else) (if p then else))",
        "(DEFINE (SECOND L) (CAR (CDR L))) ((LAMBDA (X) X) 1)",
        "(lambda (N . MORE) (let ((M N)) (f M MORE)))",
        "(f 1); (f 2)",
        "string=? <= (a . b)",
    ] {
        assert_eq!(reading(text, Notation::Wise), reading(text, Notation::Modern));
    }
}

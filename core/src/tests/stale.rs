//! Stale values, and the reactive top level that has none.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Notebook;

const CAFE: &str = "(define (price) 3) (define (bill cups) (* cups (price)))
    (define total (bill 10)) (define tip (/ total 10))";
const DEARER: &str = "(define (price) 4)";

fn after(dialect: &str, cells: &[&str]) -> Notebook {
    let mut notebook = Notebook::new(dialect);
    cells.iter().for_each(|cell| drop(notebook.value(cell)));
    notebook
}

fn stale_after(cells: &[&str]) -> String {
    after("lithp", cells).marked("stale").join(" ")
}

#[test]
fn the_note_and_the_chart_name_what_failed_to_change() {
    let mut notebook = after("lithp", &[CAFE]);
    assert_snapshot!(notebook.shown(DEARER), @"
    `price` has a new version, so `bill` changed meaning without being edited.
    `total` is stale: it was computed from an old `price`. Through it, so is `tip`.
    ");
    assert_snapshot!(notebook.shown("%toplevel"), @"
    The top level, oldest first. In `lithp`, a name means its newest version.
    In [1]  price v1  replaced  (define (price) 3)
    In [1]  bill v1             (define (bill cups) (* cups (price)))
                                sees price v2
    In [1]  total v1  stale     (define total (bill 10))
                                holds 30
                                from an old price
    In [1]  tip v1    stale     (define tip (/ total 10))
                                holds 3
                                from total
    In [2]  price v2            (define (price) 4)
    ");
    assert_snapshot!(notebook.shown("(define total (bill 10))"), @"`tip` is stale: it was computed from an old `total`.");
    assert_eq!(notebook.marked("stale"), ["tip"]);
    assert_snapshot!(notebook.shown("%forget bill"), @"`total` is stale: it was computed from the forgotten `bill`. Through it, so is `tip`.");
}

#[test]
fn only_what_was_really_read_counts() {
    let base =
        "(define a 1) (define b 2) (define (get-b) b) (get-b) (defmacro (m) (get-b)) (define (u) (m)) (u)";
    for (value, expected) in [
        ("(if (> a 0) a b)", ""),
        ("(lambda () b)", ""),
        ("(list 'b (delay b))", ""),
        ("(get-b)", "x"),
        ("(eval (string->symbol \"b\"))", "x"),
        ("(u)", "x"),
        ("(map (lambda (n) (+ n b)) '(1 2))", "x"),
    ] {
        assert_eq!(stale_after(&[base, &format!("(define x {value})"), "(define b 3)"]), expected, "{value}");
    }
    assert_eq!(stale_after(&[base, "(begin (print b) (define x a) (define y b))", "(define b 3)"]), "y");
    assert_eq!(
        stale_after(&[
            base,
            "(define (hold b) (get-b))\n%dialect dynamic\n(define x (hold 5))",
            "(define b 3)"
        ]),
        ""
    );
}

#[test]
fn only_a_change_makes_anything_stale() {
    assert_eq!(stale_after(&[CAFE, "(define (price)  3) ; again"]), "");
    assert_eq!(stale_after(&[CAFE, DEARER, "(define (price) 3)"]), "");
    assert_eq!(stale_after(&[CAFE, "(define (price) (+ 1 2))", "(define total (bill 10))"]), "");
    assert_eq!(stale_after(&[CAFE, "(set! total 0) (set! price (lambda () 9))"]), "");
    assert_eq!(stale_after(&["(define n 1) (define n (+ n 1))"]), "");
    assert_eq!(stale_after(&["(define n 1) (set! n 7) (define m n) (define n 1)"]), "m");
    for value in ["(iota 500)", "(let ((n 1)) (lambda () n))", "(from 1)"] {
        let again = format!("(define big {value})");
        let start = "(define (from n) (cons-stream n (from (+ n 1))))";
        assert_eq!(stale_after(&[start, &again, "(define x (list big)) big", &again]), "", "{value}");
    }
    let big = "(define big (iota size))";
    assert_eq!(stale_after(&["(define size 500)", big, "(define x (car big)) (define size 501)", big]), "x");
}

#[test]
fn hiding_a_primitive_is_a_change() {
    let values = "(define (double n) (* n 2)) (define x (abs -1)) (define y (double 2)) (define z (* 2 3))";
    assert_eq!(stale_after(&[values, "(define (abs n) n)"]), "x");
    assert_snapshot!(after("lithp", &[values]).shown("(define * +)"), @"
    `*` replaces a built-in, so `double` changed meaning without being edited.
    `y` and `z` are stale: they were computed from the built-in `*`.
    ");
}

#[test]
fn under_a_frozen_top_level_nothing_is_stale() {
    let mut notebook = after("frozen", &[CAFE]);
    assert!(!notebook.shown(DEARER).contains("stale"));
    assert!(notebook.marked("stale").is_empty());
    notebook.value("%dialect late");
    assert_eq!(notebook.marked("stale"), ["total", "tip"]);
}

#[test]
fn the_note_and_the_chart_see_through_macros() {
    let macros =
        "(define (helper x) (* x 2)) (defmacro (twice e) `(helper ,e)) (defmacro (again e) `(twice ,e))
        (defmacro (name e) (print 'expanded) `',e) (defmacro (spin) (let loop () (loop)))
        (define (u) (twice 3)) (define (v) (name helper)) (define (w helper) (again 1))
        (define (x) (again (spin)))";
    let mut notebook = after("lithp", &[macros]);
    assert_snapshot!(notebook.shown("(define (helper x) x)"), @"`helper` has a new version, so `u` and `x` changed meaning without being edited.");
    let chart = notebook.shown("%toplevel helper");
    assert!(chart.contains("sees twice v1, helper v2") && !chart.contains("(v)"), "{chart}");
    assert_eq!(notebook.host.printed, "");
}

#[test]
fn hygienic_macros_and_record_types_are_read_too() {
    let rule = |name, template| format!("(define-syntax {name} (syntax-rules () ((_ e) {template})))");
    let values = "(define (u) (again 1)) (define x (again 2)) (define y (u)) (define z (let () (twice 1)))";
    let cells = [&rule("twice", "(* 2 e)"), &rule("again", "(twice e)"), values, &rule("twice", "(* 3 e)")];
    assert_eq!(after("scheme", &cells).marked("stale"), ["x", "y", "z"]);
    assert_eq!(after("scheme+reactive", &cells).value("(list x y z)"), "(6 3 3)");

    let point = "(define-record-type point (make-point x) point? (x point-x))";
    assert_eq!(after("scheme", &[point, "(define p (make-point 1))", point]).session.stale_names(), ["P"]);
    let cells =
        [point, "(define n 1) (define-values (a b) (values n (make-point n)))", point, "(define n 2)"];
    assert_eq!(after("scheme+reactive", &cells).value("(list a (point-x b))"), "(2 2)");
}

#[test]
fn a_procedure_follows_its_hygienic_macros_as_they_change() {
    let rule = |name, template| format!("(define-syntax {name} (syntax-rules () ((_) {template})))");
    let users = "(define (old) 1) (define (new) 2) (define (u) (outer)) (u)";
    let cells = [&rule("outer", "(old)"), &rule("inner", "(new)"), users, &rule("outer", "(inner)")];
    let mut notebook = after("scheme", &cells);
    notebook.value("(define x (u))");
    assert_eq!(notebook.shown("(define (old) 3)"), "");
    assert!(notebook.shown("(define (new) 4)").contains("so `u` changed meaning"));
    notebook.value("(define x (u))");
    assert!(notebook.shown(&rule("inner", "5")).contains("`x` is stale"));
    assert_eq!(notebook.value("(define x (u)) x"), "5");
    assert!(notebook.shown("%forget inner").contains("`x` is stale"));
}

#[test]
fn an_imported_name_is_read_too() {
    let shop = |price| {
        format!(
            "(define-library (shop) (export price) (import (scheme base)) (begin (define (price) {price})))
             (import (shop))"
        )
    };
    let values = "(define (bill) (* 10 (price))) (define x (price)) (define y (bill))";
    assert_eq!(after("scheme", &[&shop(3), values, &shop(4)]).session.stale_names(), ["X", "Y"]);
    assert_eq!(after("scheme+reactive", &[&shop(3), values, &shop(4)]).value("(list x y)"), "(4 40)");
    assert!(after("scheme", &[&shop(3), values, "(import (shop))"]).session.stale_names().is_empty());
}

#[test]
fn what_a_macro_defines_has_read_what_its_expander_did() {
    let cell = "(defmacro (constant name e) `(define ,name ,(eval e))) (define n 1) (constant x (+ n 1))";
    assert_eq!(stale_after(&[cell, "(define n 2)"]), "x");
    let mut notebook = after("lithp+reactive", &[cell]);
    assert_eq!(notebook.value("(define n 2) x"), "3");
    assert_eq!(notebook.value("(defmacro (constant name e) `(define ,name (- ,e))) x"), "-3");

    let cell = "(define-syntax both (syntax-rules () ((_ a b e) (define-values (a b) (values e e)))))
        (define n 1) (both a b n) (begin (define-values (c d) (values n (+ n 1))))";
    assert_eq!(after("scheme", &[cell, "(define n 2)"]).marked("stale"), ["a", "b", "c", "d"]);
    assert_eq!(after("scheme+reactive", &[cell]).value("(define n 2) (list a b c d)"), "(2 2 2 3)");
}

#[test]
fn a_form_is_run_again_once_and_only_for_its_stale_values() {
    let cell = "(define n 1) (define-values (a b) (values n n)) (define b 'mine)";
    assert_eq!(after("scheme+reactive", &[cell]).value("(define n 2) (list a b)"), "(2 mine)");

    let cell = "(defmacro (with-store name e)
          (let ((g (gensym))) `(begin (define store (list 0)) (define ,g (print ,e)) (define ,name ,g))))
        (define n 1) (with-store x n) (set-car! store 'kept)";
    let mut notebook = after("lithp+reactive", &[cell, "(define n 2)", "(define n 3)"]);
    assert_eq!(notebook.value("(define n 4) (list x store)"), "(4 (kept))");
    assert_eq!(notebook.host.printed, "1\n2\n3\n4\n");
}

#[test]
fn to_define_again_a_value_that_was_altered_in_place_is_a_change() {
    let fresh = "(define account (list 100))";
    let mut notebook = after("lithp", &[fresh]);
    for _ in 0..3 {
        notebook.value("(set-car! account 50) (define balance (car account))");
        assert!(notebook.shown(fresh).starts_with("`balance` is stale"));
        notebook.value("(define balance (car account))");
        assert_eq!(notebook.shown(fresh), "");
    }
}

#[test]
fn the_ledger_holds_no_name_that_is_freed_and_keeps_none_alive() {
    let mut notebook = after("lithp", &["(define secret 1) (define x (eval (string->symbol \"secret\")))"]);
    notebook.session.stress(1000);
    notebook.value("(define n 1) (eval `(define ,(gensym) (+ n 1)))\n%forget secret");
    assert_eq!(notebook.shown("(define innocent 1) (define other 1) (define n 2)"), "");
    assert!(notebook.shown("%toplevel").contains("from the forgotten secret"));
    assert_eq!(notebook.shown("(define secret 1)"), "");
    assert!(notebook.session.stale_names().is_empty());
}

#[test]
fn a_definition_made_again_by_a_continuation_gets_its_note() {
    let cell =
        "(define k #f) (define r (call/cc (lambda (c) (set! k c) 1))) (define (show) r) (define s (+ r 1))";
    let mut notebook = after("lithp", &[cell]);
    assert_eq!(notebook.shown("(k 1)"), "");
    assert_snapshot!(notebook.shown("(k 5)"), @"
    `r` has a new version, so `show` changed meaning without being edited.
    `s` is stale: it was computed from an old `r`.
    ");
}

#[test]
fn a_reactive_note_gives_old_and_new() {
    let mut notebook = after("lithp+reactive", &[CAFE]);
    notebook.session.stress(300);
    assert_snapshot!(notebook.shown(DEARER), @"
    `price` has a new version, so `bill` changed meaning without being edited.
    `total` was defined again: it was `30`, and is now `40`.
    `tip` was defined again: it was `3`, and is now `4`.
    ");
    assert_eq!(notebook.value("(begin (define (price) 5) (list 'kept))"), "(kept)");
    assert_eq!(notebook.value("(define (price) 6) tip"), "6");
}

#[test]
fn switching_to_reactive_runs_nothing() {
    let mut notebook = after("lithp", &[CAFE, DEARER, "%dialect lithp+reactive", "(define other 1)"]);
    assert_eq!(notebook.marked("stale"), ["total", "tip"]);
}

#[test]
fn a_value_waits_for_one_that_it_now_reads() {
    let values = "(define on #f) (define late 0) (define early (print (if on (/ 6 late) 'off))) (define late (if on 2 0))";
    let mut notebook = after("lithp+reactive", &[values, "(define on #t)"]);
    assert_eq!(notebook.host.printed, "off\n3\n");
    assert!(notebook.marked("stale").is_empty());
}

#[test]
fn a_value_that_would_depend_on_itself_is_refused() {
    let mut notebook = after("lithp+reactive", &["(define (f) 1) (define a (f)) (define b a)"]);
    assert_snapshot!(notebook.failure("(define a (+ b 1))").message, @"`a` would depend on itself, through `b`, so a reactive top level could never finish computing it. Its old meaning stands.");
    assert_eq!(notebook.failure("(define (f) b)").kind, "CircularDefinition");
    assert_eq!(notebook.value("(list a b (f))"), "(1 1 1)");
    assert_eq!(notebook.marked("stale"), ["a", "b"]);
}

#[test]
fn a_failure_leaves_the_change_standing_and_the_rest_stale() {
    let mut notebook =
        after("lithp+reactive", &["(define n 1) (define m (+ n 1)) (define x (/ 6 n)) (define y (+ x 1))"]);
    assert_eq!(notebook.failure("(define n 0) (define unreached 1)").kind, "DivisionByZero");
    assert_eq!(notebook.value("(list n m x y)"), "(0 1 6 7)");
    assert_eq!(notebook.marked("stale"), ["x", "y"]);
    assert_eq!(notebook.value("(define n 2) y"), "4");

    notebook.value("(define z (let spin () (if (> n 5) (spin) n)))");
    notebook.host.polls_left = Some(200);
    assert_eq!(notebook.failure("(define n 6)").kind, "Interrupted");
    notebook.host.polls_left = None;
    assert_eq!(notebook.marked("stale"), ["z"]);
}

#[test]
fn a_long_chain_is_followed_to_its_end() {
    let chain: String = (1..3000).map(|n| format!("(define v{n} (+ v{} 1))", n - 1)).collect();
    assert!(after("lithp", &["(define v0 0)", &chain]).shown("(define v0 1)").ends_with("and 2,994 others."));
    assert_eq!(after("lithp+reactive", &["(define v0 0)", &chain]).value("(define v0 1) v2999"), "3000");
}

const NAMES: usize = 6;

/// A pure expression. `@` stands for a name's number, which is made lower than that of the name being defined.
fn any_expression() -> impl Strategy<Value = String> {
    let leaf = select(vec!["0", "1", "2", "v@", "v@", "(f@)", "(eval 'v@)", "(m@)"]).prop_map(String::from);
    leaf.prop_recursive(2, 5, 3, |part| {
        prop_oneof![
            (part.clone(), part.clone()).prop_map(|(a, b)| format!("(+ {a} {b})")),
            (part.clone(), part.clone(), part).prop_map(|(a, b, c)| format!("(if (even? {a}) {b} {c})")),
        ]
    })
}

/// The definitions so far, each checked against its text run afresh.
fn check_history(dialect: &str, steps: &[(usize, usize, String, Vec<usize>)]) -> Result<(), TestCaseError> {
    let a_macro = |n, text: &str| match dialect.starts_with("scheme") {
        true => format!("(define-syntax m{n} (syntax-rules () ((_) {text})))"),
        false => format!("(defmacro (m{n}) '{text})"),
    };
    let start = |n| format!("(define v{n} 0) (define (f{n}) 0) {}", a_macro(n, "0"));
    let mut notebook = after(dialect, &[&(0..NAMES).map(start).collect::<String>()]);
    let mut texts = vec!["0".to_owned(); NAMES];
    for (sort, n, text, picks) in steps {
        let fill = |(piece, pick): (&str, &usize)| piece.replace('@', &(pick % n).to_string());
        let text: String = text.split_inclusive('@').zip(picks.iter().cycle()).map(fill).collect();
        notebook.value(&match sort {
            0 => format!("(define (f{n}) {text})"),
            1 => a_macro(*n, &text),
            2 => format!("(define v0 {})", picks[0]),
            3 => format!("(define v{n} {})", texts[*n]),
            _ => {
                texts[*n] = text;
                format!("(define v{n} {})", texts[*n])
            }
        });
        let stale = notebook.session.stale_names();
        prop_assert!(stale.is_empty() || !dialect.ends_with("reactive"), "{:?}", stale);
        for (n, text) in texts.iter().enumerate().skip(1).filter(|(n, _)| !stale.contains(&format!("V{n}"))) {
            prop_assert_eq!(notebook.value(&format!("v{n}")), notebook.value(text), "v{} is {}", n, text);
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(453), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_value_that_is_not_stale_equals_its_definition_run_afresh(
        dialect in select(vec!["lithp", "lithp+dynamic", "lithp+need", "scheme"]),
        steps in prop::collection::vec((0..7_usize, 1..NAMES, any_expression(), prop::collection::vec(0..NAMES, 5)), 20),
    ) {
        check_history(dialect, &steps)?;
        check_history(&format!("{dialect}+reactive"), &steps)?;
    }
}

#[test]
fn a_value_that_read_a_forced_promise_is_stale_if_the_promise_is() {
    let (old, new) = ("(define (rate) 2)", "(define (rate) 3)");
    for (dialect, holder, forcing, reading) in [
        ("lithp", "(delay (rate))", "(force p)", "(force p)"),
        ("lithp", "(delay (rate))", "(list (rate) (force p))", "(force p)"),
        ("scheme", "(let ((q (delay (rate)))) (lambda () (force q)))", "(p)", "(p)"),
        (
            "scheme",
            "(cons-stream 0 (cons-stream 1 (cons-stream (rate) '())))",
            "(stream-ref p 2)",
            "(stream-ref p 2)",
        ),
        ("lithp+need", "(cons 0 (rate))", "p", "(cdr p)"),
    ] {
        let cells = [
            old,
            &format!("(define p {holder}) (define other (delay 0))"),
            forcing,
            &format!("(define x {reading})"),
        ];
        let mut notebook = after(dialect, &cells);
        notebook.value(new);
        assert_eq!(notebook.marked("stale"), ["p", "x"], "{holder}");
        assert_eq!(after(&format!("{dialect}+reactive"), &cells).value(&format!("{new} x")), "3", "{holder}");
    }
}

#[test]
fn streams_that_are_defined_in_terms_of_each_other_are_no_circle() {
    let streams = "(define (step n) (* 2 n)) (define y (cons-stream 1 dy)) (define dy (stream-map step y)) (stream-ref y 3)";
    let mut notebook = after("scheme+reactive", &[streams, streams]);
    assert_eq!(notebook.value("(define (step n) (* 3 n)) (stream-ref y 3)"), "27");
}

#[test]
fn a_method_that_is_defined_again_is_a_change() {
    let method = |factor| format!("(define-method size ((n <number>)) (* {factor} n))");
    let start = format!(
        "(define-generic size (x)) {} (define-method size ((p <pair>)) 0) (define x (size 5))",
        method(2)
    );
    let mut notebook = after("scheme", &[&start]);
    assert_eq!(notebook.shown(&method(2)), "");
    assert_snapshot!(notebook.shown(&method(3)), @"`x` is stale: it was computed from an old `size`.");
    notebook.value(&method(2));
    assert!(notebook.marked("stale").is_empty());
    assert_eq!(after("scheme+reactive", &[&start, &method(3)]).value("x"), "15");
}

#[test]
fn a_record_type_may_have_the_name_of_its_constructor() {
    let point = "(define-record-type point (point x y) point? (x px) (y py set-py!))";
    for dialect in ["scheme", "scheme+reactive"] {
        let mut notebook = Notebook::new(dialect);
        assert_eq!([point, point].map(|cell| notebook.shown(cell)), ["", ""]);
        assert_eq!(notebook.value("(px (point 1 2))"), "1");
    }
}

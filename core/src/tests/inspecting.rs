//! Views show the program as the user wrote it, whatever its names are and however it was compiled.

use proptest::prelude::*;
use proptest::sample::select;

use super::Notebook;
use super::debugging::{everything_at_each_stop, frames, places};
use super::diagrams::says;
use crate::views::diagram::draw::tests::seeded;

/// The captions of a cell's steps, without their numbers and indentation.
fn steps(dialect: &str, code: &str) -> Vec<String> {
    let text = Notebook::new(dialect).shown(&format!("%%step\n{code}"));
    let caption = |line: &str| line.trim_start_matches(|c: char| !c.is_alphabetic()).to_owned();
    text.split("\n\n").nth(1).unwrap().lines().map(caption).collect()
}

fn trace(code: &str) -> String {
    Notebook::new("scheme").shown(&format!("%%trace\n{code}")).split("\n\n").next().unwrap().to_owned()
}

#[test]
fn a_procedure_named_like_a_keyword_has_its_pending_work_drawn() {
    for name in ["catch", "block", "katch"] {
        let cell = format!(
            "%%diagram\n(define k #f) (define ({name} a b) (+ a b)) ({name} 100 (call/cc (lambda (c) (set! k c) 1)))"
        );
        says("scheme", &cell, &[&format!("next: ({name} 100 □)")]);
    }
}

#[test]
fn a_parameter_named_like_a_keyword_or_a_primitive_is_stepped_as_any_other() {
    for name in ["do", "write", "f"] {
        assert_eq!(
            steps("scheme", &format!("(define (twice {name} x) ({name} ({name} x))) (twice - 3)"))[3..],
            [
                format!("evaluate ({name} x) ⇒ -3"),
                format!("evaluate ({name} ({name} x)) ⇒ 3"),
                "return 3 from twice".into(),
                "result 3".into()
            ]
        );
    }
}

#[test]
fn a_caption_leaves_out_comments_and_nothing_else() {
    assert_eq!(steps("scheme", "(+ 1 #| a ; b |# 2)")[0], "evaluate (+ 1 2) ⇒ 3");
    assert_eq!(steps("scheme", "(+ 1 #;(a\n b) ; c\n 2)")[0], "evaluate (+ 1 2) ⇒ 3");
    assert!(
        steps("scheme", r#"(list #\; #\" '|a;b| "c  ;")"#)[0]
            .starts_with(r#"evaluate (list #\; #\" '|a;b| "c  ;")"#)
    );
}

#[test]
fn a_do_loop_is_drawn_as_its_frames_alone() {
    for dialect in ["scheme", "lithp", "lithp+dynamic", "lithp+snapshot", "scheme75"] {
        let text = says(dialect, "%%diagram\n(do ((i 0 (+ i 1))) ((= i 1) i))", &[]).to_lowercase();
        assert!(text.contains("e1 (do)") && text.contains("e2 (do)") && !text.contains("e3"), "{text}");
        assert!(!text.contains("procedure") && !text.contains("loop"), "{text}");
    }
}

#[test]
fn a_trace_has_no_call_that_a_built_in_macro_made_up() {
    let guarded =
        "(define (risky x) (raise x)) (define (safe x) (guard (e (#t (list e))) (+ 1 (risky x)))) (safe 1)";
    assert_eq!(trace(guarded), "(safe 1) ⇒ (1)\n| (risky 1) abandoned");
    let forms = [
        "(guard (e (#t 0)) (id x))",
        "(let-values (((a b) (values 1 2)) ((c) (values 3))) (id a))",
        "(parameterize ((p 2)) (id x))",
        "(fluid-let ((x 1)) (id x))",
    ];
    for form in forms {
        let code = format!(
            "(define p (make-parameter 0)) (define (id x) x) (define (f x) (car (list {form}))) (f 1)"
        );
        assert_eq!(trace(&code), "(f 1) ⇒ 1\n| (id 1) ⇒ 1", "{form}");
    }
}

#[test]
fn the_frames_of_a_let_values_go_by_its_keyword() {
    says("scheme", "%%diagram\n(let-values (((a) 1) ((b) 2)) a)", &["E1 (let-values)", "E2 (let-values)"]);
}

#[test]
fn a_case_lambda_goes_by_its_name() {
    let area = "(define area (case-lambda ((r) (area r r)) ((w h) (* w h))))";
    assert_eq!(trace(&format!("{area} (area 2)")), "(area 2)\n→ (area 2 2) ⇒ 4");
    assert_eq!(trace(&format!("(let () {area} (area 2))")), "(area 2)\n→ (area 2 2) ⇒ 4");
}

#[test]
fn a_procedure_with_optional_parameters_is_one_call() {
    assert_eq!(trace("(define (f a #!optional b) a) (f 1 2)"), "(f 1 2) ⇒ 1");
}

#[test]
fn the_debugger_shows_a_do_a_guard_and_a_library_as_they_were_written() {
    let looping = "(define (f n)\n (do ((i 0 (+ i 1))) ((= i n) i)\n (list i))) ;*\n(f 1)";
    assert_eq!(places("scheme", looping, &[]), "3 in f: do with i = 0");
    assert_eq!(frames("scheme", looping), "1. do: i=0\n2. f: n=1");
    let guarded = "(define (f x)\n (guard (e (#t\n (list e))) ;*\n (raise x))) ;*\n(f 1)";
    assert_eq!(places("scheme", guarded, &[]), "4 in f: guard | 3 in f: guard with e = 1");
    assert_eq!(frames("scheme", guarded), "1. f: x=1");
    assert_eq!(frames("scheme", &guarded.replace("x))) ;*", "x)))")), "1. guard: e=1\n2. f: x=1");
    let library = "(define-library (my counter) (export bump) (import (scheme base))
                     (begin (define step 2) (define (bump list)\n (+ list step)))) ;*\n(import (my counter)) (bump 1)";
    assert_eq!(
        everything_at_each_stop("scheme", library).lines().take(3).collect::<Vec<_>>(),
        [
            "(bump 1), line 3",
            "1. bump: list=1",
            "top level: (my counter)=#<library>, step=2, bump=(lambda (list) (+ list step))"
        ]
    );
}

#[test]
fn a_record_types_field_names_are_none_of_the_programs_pairs() {
    let cell = "%%collect mark-sweep\n(define-record-type point (make-point x y) point? (x px) (y py))
                (define p (make-point (cons 1 2) 3))";
    assert!(Notebook::new("scheme").shown(cell).ends_with("1 live, 0 freed, 0 leaked"));
}

#[test]
fn a_step_of_a_macros_expansion_shows_what_the_macro_made() {
    let code = "(define-syntax double (syntax-rules () ((_ e) (* 2 e)))) (double (+ 1 2))";
    assert_eq!(steps("scheme", code)[2..4], ["evaluate (+ 1 2) ⇒ 3", "evaluate (* 2 (+ 1 2)) ⇒ 6"]);
}

#[test]
fn a_frame_is_needed_while_anything_holds_it_whether_or_not_that_is_drawn() {
    let keepers = [
        "(define x (hold 1 (case-lambda (() n) ((a) a))))",
        "(hash-table-set! table 'key (hold 1 (lambda () n)))",
        "(define x (make-parameter (hold 1 (lambda () n))))",
        "(define x (guard (e (#t e)) (error \"no\" (hold 1 (lambda () n)))))",
        "(define x (make-vector 30 0)) (vector-set! x 29 (hold 1 (lambda () n)))",
        "(hash-table-set! table 'key (hold 1 (car (list (call/cc identity) n))))",
    ];
    let setting =
        "(define table (make-equal-hash-table)) (define x 0) (defmacro hold (n e) `(let ((n ,n)) ,e))";
    for keeper in keepers {
        let cell = format!("{setting}\n--\n%%diagram\n{keeper}");
        says("scheme", &cell, &["(let), still needed"]);
        says("scheme", &format!("{cell} (set! x 0) (hash-table-clear! table)"), &["(let), finished"]);
    }
    says(
        "scheme",
        "(define big (iota 60000))\n--\n%%diagram\n(let ((n 1)) (lambda () n)) 0",
        &["may still be needed"],
    );
    assert!(
        !says("scheme", "(define big (iota 60000))\n--\n%%diagram\n(let ((n 1)) n)", &[])
            .contains("may still")
    );
}

#[test]
fn a_variable_named_like_a_quotation_mark_is_drawn_as_it_was_written() {
    for name in ["quote", "quasiquote", "unquote"] {
        let cell = format!(
            "%%diagram code=full\n(define k #f) (define (g) '(a)) (define (f {name}) ({name} (call/cc (lambda (c) (set! k c) 1)))) (list (f -))"
        );
        says("scheme", &cell, &[&format!("next: ({name} □)"), &format!("({name} (call/cc"), "'(a)"]);
        let stops = everything_at_each_stop("scheme", &format!("(define (f {name})\n ({name} 1)) ;*\n(f -)"));
        assert!(stops.contains(&format!("({name} 1)")), "{stops}");
    }
}

/// Keywords of one dialect or another, and primitives, that the programs below have no use for.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "catch", "block", "do", "write", "display", "prog", "labels", "when", "case", "begin", "progn", "setq", "flambda",
    "go", "return", "guard", "delay", "letrec", "let*", "and", "or", "if", "fluid", "defun", "set-car!",
];

/// Ways to bind `@` to a procedure of two numbers, around an expression `X`.
const BINDERS: &[&str] = &[
    "(define (@ a b) (+ a b))\n(list X (mark 0))",
    "(define (with @ n)\n (list n X))\n(with (lambda (a b) (+ a b)) 1)",
    "(define (with @)\n X)\n(list (with +))",
    "((lambda (@)\n (list '(q) X (mark 0))) (lambda (a b) (* a b)))",
    "(define (make @) (lambda ()\n X))\n(define made (make +))\n(list (made))",
];

fn expression() -> impl Strategy<Value = String> {
    select(&["1", "(mark 2)", "(mark (car '(3)))"][..]).prop_map(str::to_owned).prop_recursive(
        3,
        8,
        2,
        |inner| {
            (0..7, inner.clone(), inner).prop_map(|(kind, x, y)| match kind {
                0..=2 => format!("(@ {x}\n {y})"),
                3 => format!("(cond ((null? @) 0) ((= {x} 1) {y}) (else (@ 4 5)))"),
                4 => format!("((lambda (v) (@ v {x})) {y})"),
                5 => format!("(car (list (@ {x} (mark 6)) '() @))"),
                _ => format!("((lambda (f) (f {x} {y})) @)"),
            })
        },
    )
}

/// What each view shows of a program, which stops at `mark` or keeps its continuation there.
fn views(dialect: &str, program: &str) -> Vec<String> {
    let mark = match dialect {
        "lexical" | "dynamic" => "(define (mark n)\n n) ;*",
        _ => "(define k 0) (define (mark n)\n (call/cc (lambda (c) (set! k c) n))) ;*",
    };
    let shown = |magic| {
        let mut notebook = Notebook::new(dialect);
        notebook.value(mark);
        let outcome = notebook.run(&format!("{magic}\n{program}")).map_err(|failure| failure.kind);
        // A note on a definition that hides a built-in name is no part of the view.
        let view =
            notebook.host.displays.iter().find(|display| display.svg.is_some() || display.html.is_some());
        let view = view.unwrap_or_else(|| panic!("{magic} shows nothing of {program}"));
        format!("{outcome:?}\n{}\n{}", view.text, view.svg.as_deref().unwrap_or_default())
    };
    let magics = ["%%diagram", "%%diagram code=full", "%%step", "%%trace", "%%collect copy"];
    let stops = everything_at_each_stop(dialect, &format!("{mark}\n--\n{program}"));
    magics.into_iter().map(shown).chain([stops]).map(|text| text.to_lowercase()).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn renaming_a_variable_changes_no_view_but_for_that_name(
        dialect in select(&["scheme", "lithp", "lithp+need", "lithp+dynamic", "lexical", "dynamic"][..]),
        name in select(NAMES),
        binder in select(BINDERS),
        expression in expression(),
    ) {
        let choices = crate::dialect::Dialect::parse(dialect).unwrap();
        let is_reserved = crate::dialect::Keyword::named(&name.to_uppercase()).is_some_and(|keyword| keyword.is_reserved(&choices, false));
        // Under dynamic scope a closure does not keep the variable, and the name is then the keyword again.
        prop_assume!(!(is_reserved || dialect.ends_with("dynamic") && binder.contains("make")));
        // The plain name is as wide as the other, so that the same text is cut and the same lines are broken.
        let (program, plain) = (binder.replace('X', &expression), &*"j".repeat(name.len()));
        let [expected, renamed] = [plain, name].map(|name| views(dialect, &program.replace('@', name)));
        for (expected, renamed) in expected.iter().zip(&renamed) {
            // A name may be cut short, so the two are compared letter by letter.
            let is_renamed = |(old, new): (char, char)| old == new || old == 'j' && name.contains(new);
            let differ = |(old, new): &(&str, &str)| old.len() != new.len() || !old.chars().zip(new.chars()).all(is_renamed);
            prop_assert_eq!(expected.lines().zip(renamed.lines()).find(differ), None);
            prop_assert_eq!(expected.len(), renamed.len());
        }
    }
}

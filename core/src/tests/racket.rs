//! What `racket` does beyond its cases: modules in files, errors, marks, and the views.

use insta::assert_snapshot;

use super::Notebook;
use super::scheme::Disk;
use crate::{Limits, Session};

/// A student's interpreter in each course's style. A call in it extends the environment `saved`.
const INTERPRETERS: [&str; 3] = [
    include_str!("interpreters/match.rkt"),
    include_str!("interpreters/eopl.rkt"),
    include_str!("interpreters/plai.rkt"),
];

#[test]
fn an_interpreter_in_each_style_is_a_dialect_that_is_drawn_and_has_its_slip_found() {
    for interpreter in INTERPRETERS {
        let mut notebook = Notebook::new("lithp");
        notebook.value(interpreter);
        let drawn = notebook.shown("%%diagram\n(let ((add (lambda (n) (lambda (x) (+ x n))))) ((add 1) 2))");
        assert!(drawn.contains("  n: 1\nE3 (lambda), finished, extends E2"), "{drawn}");
        assert!(drawn.contains("closed over E2\n  parameters: (x)\n  body: (+ x n)"), "{drawn}");

        let gives_another_value = |report: String| report.contains("mine     gives");
        assert!(!gives_another_value(notebook.shown("%distinguish mine lexical")), "{interpreter}");
        notebook.value(&interpreter.replace(") saved))", ") env))"));
        assert!(gives_another_value(notebook.shown("%distinguish mine lexical")), "{interpreter}");
    }
}

#[test]
fn a_module_runs_once_and_again_when_a_file_that_it_needs_has_changed() {
    let mut disk = Disk::with(&[
        (
            "shop/menu.rkt",
            "#lang racket\n(provide cost)\n(define (cost n) (* n price))\n'menu\n(require \"../tea.ss\")",
        ),
        (
            "tea.ss",
            "(module tea (lib \"eopl.ss\" \"eopl\") (provide (all-defined-out)) (define price 2) (display 't))",
        ),
    ]);
    let mut session = Session::new(Limits::default());
    let mut cost = |disk: &mut Disk| {
        let code = "#lang racket\n(require \"shop/menu.rkt\" (only-in \"tea.ss\"))\n(cost 10)";
        let value = session.run(code, "In [1]", disk).unwrap().unwrap().text;
        std::mem::take(&mut disk.printed) + &value
    };
    assert_eq!([cost(&mut disk), cost(&mut disk)], ["t'menu\n20", "20"]);
    disk.files.insert("tea.ss".into(), "#lang plai\n(define price 3)".into());
    assert_eq!(cost(&mut disk), "'menu\n30");
}

#[test]
fn a_file_for_sicp_can_require_another_in_either_language() {
    let mut disk = Disk::with(&[
        ("a.scm", "#lang sicp\n(#%provide odds)\n(define (odds items) (remove even? items))"),
        (
            "b.rkt",
            "#lang racket\n(provide one)\n(define (one x) (match x [(list _ y) (remove 1 (cons y null))]))",
        ),
    ]);
    assert_eq!(
        disk.run("#lang sicp\n(#%require \"a.scm\" \"b.rkt\")\n(one (odds '(1 2 3)))").unwrap(),
        "(3)"
    );
}

#[test]
fn what_cannot_be_done_is_said() {
    let files = [
        ("a.rkt", "#lang racket\n(require \"b.rkt\")"),
        ("b.rkt", "#lang racket\n(require \"a.rkt\")"),
        ("plain.scm", "(define x 1)"),
    ];
    let messages = [
        "(require \"a.rkt\")",
        "(require \"absent.rkt\")",
        "(require \"plain.scm\")",
        "(require 'absent)",
        "(require (only-in racket/list frist))",
        "(require 2htdp/image)",
        "#lang htdp/bsl",
        "#reader(lib \"htdp-beginner-reader.ss\" \"lang\")",
        "(define/contract (f x) (-> any/c any/c) x)",
        "(provide (contract-out))",
        "(class object%)",
        "(thread void)",
        "(struct cup (size) #:methods gen:custom-write [])",
        "(match 1)",
        "(match 1 [x])",
        "(match 1 [(cupp x) x])",
        "(for ([x 'tea]) x)",
        "(for (x 1) x)",
        "(define (f a [b 1]) a) (f 1 2 3)",
        "(sllgen:make-string-parser '() '((s (\"a\" \"b\") one) (s (\"a\") two)))",
    ]
    .map(|code| {
        format!("{code}\n  {}", Disk::with(&files).run(&format!("#lang racket\n{code}")).unwrap_err().message)
    });
    assert_snapshot!(messages.join("\n"));
}

#[test]
fn views_and_errors_show_what_was_written() {
    let mut notebook = Notebook::new("racket");
    notebook.value(
        "(struct sum (terms))
         (define (total e [scale 1])
           (match e
             [(? number?) (* scale e)]
             [(sum terms) (+ 0 (for/sum ([term terms]) (total term)))]))",
    );
    let steps = notebook.shown("%%step\n(total (sum '(1)))");
    let report = notebook.failure("(total (sum '(a)))").report.join("\n");
    assert_snapshot!(format!("{steps}\n\n{report}"));
}

#[test]
fn rackunits_checks_are_marked_and_cannot_be_redefined() {
    let mut notebook = Notebook::new("racket");
    notebook.value("(define (double n) (+ n 2)) (define (check-equal? a b) #t)");
    let checks = "(check-equal? (double 2) 4) (check-equal? (double 3) 6)
                  (test-case \"more\" (car '()) (check-true #t)) (test-pred \"even\" even? (double 0))";
    assert_eq!(notebook.value(&format!("%%checks racket points=4\n{checks}")), "2");
}

#[test]
fn a_guess_may_have_its_quote_mark_or_not_and_a_reduction_stops_at_a_macro() {
    let mut notebook = Notebook::new("racket");
    for guess in ["'(1 a)", "(1 a)"] {
        assert!(notebook.shown(&format!("%%predict {guess}\n(list 1 'a)")).starts_with("Right"), "{guess}");
    }
    assert!(notebook.failure("%%reduce\n(match 1 [x x])").message.starts_with("match is a macro"));
    assert!(notebook.failure("%%reduce\n(map (lambda (a b) a) '(1) '(1 2))").message.contains("map, given"));
}

//! Data and programs of awkward shapes: each ends in a value or an ordinary error, and the session goes on.

use super::{Notebook, Transcript};
use crate::syntax::MAX_DEPTH;
use crate::{Display, Host};

const NEST: &str = "(define (nest n x) (if (= n 0) x (nest (- n 1) (list x))))";

/// Runs a cell that may not end by itself, and then checks that the session still works.
fn survives(notebook: &mut Notebook, cell: &str) -> String {
    notebook.host.polls_left = Some(300);
    let outcome = notebook.run(cell).unwrap_or_else(|failure| failure.kind);
    notebook.host.polls_left = None;
    assert_eq!(notebook.value("(car '(1))"), "1", "after {cell}");
    outcome
}

#[test]
fn data_a_million_deep_is_printed_compared_and_collected() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(&format!(
        "%limit output=8M\n{NEST} (define a (nest 1000000 'x)) (define b (nest 1000000 'x))"
    ));
    notebook.session.stress(2);
    assert_eq!(notebook.value("(list (equal? a b) (equal? a (list b)))"), "(t ())");
    assert!(notebook.value("a") == format!("{}x{}", "(".repeat(1_000_000), ")".repeat(1_000_000)));
    assert!(notebook.failure("(+ a 1)").message.len() < 200);
    assert!(notebook.shown("%toplevel").len() < 1000);
}

#[test]
fn an_interrupt_in_the_middle_of_a_collection_loses_no_definition() {
    let mut notebook = Notebook::new("lithp+frozen");
    notebook.value("(define old '(kept)) (define (recall) old) (define old 'new) (define table (iota 1000))");
    let hoard = "(let grow ((l table)) (list (grow (cons (lambda () (recall)) l))))";
    let mut in_collection = 0;
    for polls in 1..120 {
        notebook.host.polls_left = Some(polls);
        let failure = notebook.failure(hoard);
        assert_eq!(failure.kind, "Interrupted");
        // Only a collection that is cut short drops the calls in progress.
        in_collection +=
            usize::from(polls > 10 && !failure.report.iter().any(|line| line.starts_with("Calls")));
        notebook.host.polls_left = None;
        assert_eq!(notebook.value("(list (recall) old (apply + table))"), "((kept) new 499500)");
    }
    assert!(in_collection > 0);
}

#[test]
fn a_list_whose_next_element_never_comes_or_fails_shows_what_there_is() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(
        "(define (spin) (spin)) (define (upto n end) (if (= n 5) (end) (cons-stream n (upto (+ n 1) end))))",
    );
    assert_eq!(notebook.value("(upto 0 spin)"), "(0 1 2 3 4 ...)");
    assert!(notebook.host.displays[0].text.contains("too long"));
    assert_eq!(notebook.failure("(upto 0 (lambda () (car 5)))").kind, "WrongType");
    assert_eq!(notebook.host.displays[0].text, "(0 1 2 3 4 ...)");
}

#[test]
fn circular_data_ends_or_can_be_interrupted() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (ring) (let ((p (list 1 2))) (set-cdr! (cdr p) p) p))");
    notebook.value("(define (knot) (let ((p (list 1))) (set-car! p p) p))");
    assert_eq!(notebook.value("(list (ring) (knot))"), "(#0=(1 2 . #0#) #1=(#1#))");
    for cell in ["(equal? (ring) (ring))", "(equal? (knot) (knot))"] {
        assert!(["t", "Interrupted"].contains(&survives(&mut notebook, cell).as_str()), "{cell}");
    }
    #[rustfmt::skip]
    let endless = [
        "(length (ring))", "(reverse (ring))", "(append (ring) '(1))", "(member 3 (ring))", "(apply + (ring))",
        "(map - (ring))", "(list->vector (ring))", "(error (ring) (knot))",
    ];
    for cell in endless {
        assert!(survives(&mut notebook, cell).starts_with(char::is_uppercase), "{cell}");
    }
}

#[test]
fn circular_and_huge_forms_are_refused() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(NEST);
    notebook.value(
        "(define (ring . items) (let last ((p items)) (if (null? (cdr p)) (set-cdr! p items) (last (cdr p)))) items)
         (define (knot . items) (let last ((p items)) (if (null? (cdr p)) (set-car! p items) (last (cdr p)))) items)
         (define (doubled head n x) (if (= n 0) x (doubled head (- n 1) (list head x x))))",
    );
    #[rustfmt::skip]
    let forms = [
        "(ring '+ 1)", "(knot '+ 1 0)", "(knot 0)", "(knot 'begin 0)", "(knot 'if 1 0)", "(cons 'cond (ring '(nil 1)))",
        "(list 'lambda (ring 'a) 1)", "(list 'let (ring '(a 1)) 1)", "(list 'let* (ring '(a 1)) 1)",
        "(list 'quasiquote (knot 'a 0))", "(list 'quasiquote (ring 'a))", "(list 'case 1 (list (ring 2) 3))",
        "(list (list 'lambda '() (knot 'begin '(define a 1) 0)))", "(list 'begin (list 'define '(f) (knot 'car 0)) '(f))",
        "(nest 1000000 'car)", "(doubled '+ 60 1)", "(doubled 'begin 60 ''a)", "(list 'quasiquote (doubled 'a 60 '(unquote 1)))",
        "(list (list 'lambda '() (doubled 'begin 60 '(define a 1))))",
    ];
    for form in forms {
        for cell in [format!("(eval {form})"), format!("(defmacro (m) {form}) (m)")] {
            let outcome = survives(&mut notebook, &cell);
            assert!(["BadForm", "TooLarge", "Interrupted"].contains(&outcome.as_str()), "{cell}: {outcome}");
        }
    }
    for cell in ["(defmacro (m) '(m)) (m)", "(defmacro (m x) `(+ 1 (m (list ,x ,x)))) (m 1)"] {
        assert!(["TooLarge", "Interrupted"].contains(&survives(&mut notebook, cell).as_str()), "{cell}");
    }
}

#[test]
fn source_may_be_nested_to_the_stated_depth_and_no_further() {
    let nested = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    for dialect in ["lithp", "dynamic", "lexical+need", "scheme75", "lazy"] {
        let mut notebook = Notebook::new(dialect);
        assert_eq!(
            notebook.value(&nested("(+ 1 ", ")", MAX_DEPTH)),
            (MAX_DEPTH + 1).to_string(),
            "{dialect}"
        );
        assert_eq!(notebook.value(&nested("((lambda (x) ", ") 2)", MAX_DEPTH / 2 - 1)), "1", "{dialect}");
        for source in [nested("(+ 1 ", ")", MAX_DEPTH + 1), "(".repeat(1_000_000), nested("'", "", 1_000_000)]
        {
            let failure = notebook.failure(&source);
            assert!(
                failure.kind == "ReadError" && failure.message.contains("deep"),
                "{dialect}: {failure:?}"
            );
            assert!(failure.report.concat().len() < 1000);
        }
    }
}

#[test]
fn a_panic_is_an_error_and_the_session_goes_on() {
    struct Broken;
    impl Host for Broken {
        fn print(&mut self, _: &str) {
            panic!("out of ink")
        }
        fn show(&mut self, _: Display) {}
        fn read_line(&mut self, _: &str) -> Option<String> {
            None
        }
        fn interrupted(&mut self) -> bool {
            false
        }
    }
    let mut session = Notebook::new("lithp").session;
    let failure = session.run("(define kept 7) (+ 1 (print 2))", "In [1]", &mut Broken).unwrap_err();
    assert_eq!(failure.kind, "InternalError");
    assert!(failure.message.contains("bug in Lithp") && failure.message.contains("out of ink"));
    assert_eq!(session.run("kept", "In [2]", &mut Transcript::default()).unwrap().unwrap().text, "7");
}

#[test]
fn a_table_of_many_keys_takes_few_steps_for_each() {
    // A list of keys would be searched in Lisp, a call for each key, once it is long or holds suspensions.
    let mut notebook = Notebook::new("lithp+need");
    notebook.value("(define (fill i) (when (< i 3000) (put (list 'op) (list i) i) (fill (+ i 1))))");
    notebook.value("%limit steps=4M\n(fill 0)");
    assert_eq!(notebook.value("%limit steps=3000\n(get '(op) '(40))"), "40");
}

#[test]
fn a_primitive_that_is_given_many_large_operands_looks_for_an_interrupt_between_them() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(
        "(define (large) (expt 7 100000))
         (define many (make-list 400 (large)))
         (define (long) (list->vector (map (lambda (n) (+ n 1)) many)))
         (define one (long))
         (define other (long))
         (define port (open-input-string (apply string-append (append '(\"(\") (make-list 400 \"1 \") '(\")\")))))",
    );
    for cell in [
        "(apply bitwise-xor many)",
        "(apply max many)",
        "(write many (open-output-string))",
        "%limit output=1G\n(display many)",
        "many",
        "(equal? one other)",
        "(hash-table-set! (make-equal-hash-table) many 1)",
        "(read port)",
    ] {
        notebook.host.polls_left = Some(20);
        assert_eq!(notebook.failure(cell).kind, "Interrupted", "{cell}");
    }
}

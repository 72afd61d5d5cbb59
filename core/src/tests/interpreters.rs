//! `%interpreter` and `%%interpreter`. `cases.rs` and `agreement.rs` hold the shown interpreters to the machine.

use super::Notebook;
use crate::dialect::{Dialect, Features};

const BACKWARDS: &str = "%%interpreter mine from lexical
(define (evlis exps env)
  (if (null? exps)
      '()
      (let ((rest (evlis (cdr exps) env)))
        (cons (eval (car exps) env) rest))))";

/// A loop in the manner of the memo's figures, which keeps its definitions in a parameter.
const DRIVEN: &str = "%%interpreter first
(define (driver) (listen (primitive-environment) (print 'listening)))
(define (listen env ignored) (obey env (read)))
(define (obey env form)
  (if (and (pair? form) (eq? (car form) 'name))
      (listen (cons (cons (list (cadr form)) (list (eval (caddr form) env))) env) (print (cadr form)))
      (listen env (print (eval form env)))))
(define (eval exp env)
  (cond ((number? exp) exp)
        ((symbol? exp) (find-in exp (caar env) (cdar env) (cdr env)))
        (else (apply (eval (car exp) env) (map (lambda (one) (eval one env)) (cdr exp))))))
(define (apply proc args) (if (primop proc) (primop-apply proc args) (error 'no-procedure proc)))
(define (find-in name names values outer)
  (cond ((null? names) (eval name outer))
        ((eq? name (car names)) (car values))
        (else (find-in name (cdr names) (cdr values) outer))))";

#[test]
fn the_page_of_late() {
    insta::assert_snapshot!(Notebook::new("late").shown("%interpreter"));
}

#[test]
fn dynamic_and_late_differ_in_a_few_words() {
    insta::assert_snapshot!(Notebook::new("lithp").shown("%interpreter dynamic late"));
}

#[test]
fn every_modifier_changes_some_lines_and_says_what_they_do() {
    let mut notebook = Notebook::new("lithp");
    for base in ["lithp", "lexical", "req"].map(|name| Dialect::parse(name).unwrap()) {
        for (.., other) in base.neighbours() {
            let difference = notebook.shown(&format!("%interpreter {base} {other}"));
            assert!(difference.contains(";; ") && difference.contains("(define"), "{other}:\n{difference}");
        }
    }
    assert_eq!(notebook.shown("%interpreter late late"), "Their definitions are the same.");
    assert!(notebook.shown("%interpreter scheme scheme+unhygienic").contains("leave out"));
}

#[test]
fn no_page_is_wider_than_an_output_and_the_papers_own_are_short() {
    for dialect in Dialect::all().filter(|dialect| !dialect.has(Features::BOOT_FILE)) {
        let page = Notebook::new("lithp").shown(&format!("%interpreter {dialect}"));
        assert!(page.lines().all(|line| line.chars().count() <= 96), "{page}");
        let code = page.lines().filter(|line| !line.is_empty() && !line.starts_with(';')).count();
        assert!(code < if dialect.has(Features::CATCH) { 260 } else { 170 }, "{dialect} has {code} lines");
    }
    assert!(Notebook::new("lithp").shown("%interpreter femto").contains("toplevel"));
}

#[test]
fn a_changed_definition_is_a_dialect_and_leaves_the_notebook_alone() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (lookup . any) 'mine) (define (memq a b) #f) (define evlis 1)");
    assert_eq!(notebook.shown(BACKWARDS), "");
    assert_eq!(notebook.value("(list (eval '(lookup)) (apply + '(1 2)) evlis)"), "(mine 3 1)");
    assert_eq!(
        notebook.value("%%dialect mine\n(define (f a b) (list a b)) (f (print 1) (print 2))"),
        "(1 2)"
    );
    assert_eq!(notebook.host.printed, "2\n1\n");
    assert_eq!(notebook.failure("(f 1 2)").kind, "UnboundName");
    assert!(!notebook.shown("%toplevel").contains("top-level"));
    let difference = notebook.shown("%interpreter mine lexical");
    assert_eq!(difference.matches("(define").count(), 2, "{difference}");
    assert!(notebook.shown("%distinguish mine lexical").contains("print"));
}

#[test]
fn its_top_level_lasts_until_its_cell_is_run_again() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(BACKWARDS);
    notebook.value("%dialect mine\n(define n 5)");
    notebook.value("%%interpreter other from mine\n(define (evcond clauses env) 'never)");
    assert_eq!(notebook.value("(if n n 0)"), "5");
    assert_eq!(
        notebook.value("%%dialect other\n(list (print 1) (if (print 2) 0 0) (print 3))"),
        "(1 NEVER 3)"
    );
    assert_eq!(notebook.host.printed, "3\n1\n");
    assert_eq!(
        notebook.failure("%%interpreter mine from lexical\n(define broken (car 0))").kind,
        "WrongType"
    );
    assert_eq!(notebook.value("n"), "5");
    notebook.value("%dialect older = mine\n%dialect mine");
    notebook.value("%%interpreter mine from scheme");
    assert_eq!(notebook.value("%%dialect older\nn"), "5");
    assert_eq!(notebook.failure("n").kind, "UnboundName");
    assert_eq!(notebook.value("(list 'Kept (if '() 1 2))"), "(Kept 1)");
}

#[test]
fn the_language_that_it_is_written_in_can_seep_through() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%%interpreter lazier from lexical in lithp+need");
    assert_eq!(notebook.value("%%dialect lazier\n((lambda (unused) 1) (car 0))"), "1");
    assert!(notebook.shown("%interpreter lazier").starts_with("%%interpreter lazier in lithp+need\n"));
    assert!(notebook.shown("%interpreter lazier lexical").contains("written in `lithp+need`"));
}

#[test]
fn a_driver_reads_each_form_and_prints_its_value() {
    for host in ["lithp", "scheme"] {
        let mut notebook = Notebook::new("lithp");
        notebook.value(&DRIVEN.replacen('\n', &format!(" in {host}\n"), 1));
        assert_eq!(notebook.value("%dialect first\n(name n (+ 1 2))"), "n");
        assert_eq!(notebook.failure("(n 1)").kind, "Error");
        assert_eq!(notebook.value("(* n n)"), "9");
        notebook.value("%%interpreter second from first\n(define (apply proc args) (length args))");
        assert_eq!(notebook.value("%%dialect second\n(* 5 5)"), "2");
        assert_eq!((notebook.value("(* 5 n)").as_str(), notebook.host.printed.as_str()), ("15", ""));
    }
}

#[test]
fn it_sees_the_notebooks_other_names_and_its_quotations_are_plain() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (twice n) (* 2 n))");
    notebook.value("%%interpreter mine\n(define (run form) (case form ((run) `(run ,(twice 2))) (else (eq? form 'twice))))");
    assert_eq!(notebook.value("%dialect mine\nrun"), "(run 4)");
    assert_eq!(notebook.value("twice"), "t");
    assert!(notebook.shown("(check-expect twice #t)").contains("pass"));
}

#[test]
fn a_bad_interpreter_gets_a_clear_report_and_the_top_level_stands() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define kept 1)\n%limit steps=100000\n%dialect theirs by car");
    for (cell, kind, words) in [
        ("%%interpreter", "BadMagic", "is written"),
        ("%%interpreter lexical", "BadMagic", "built-in name"),
        ("%%interpreter mine form late", "BadMagic", "is written"),
        ("%%interpreter mine from femto", "BadMagic", "boot file"),
        ("%%interpreter mine from theirs", "BadMagic", "no text"),
        ("%%interpreter mine from late\n%%time", "BadMagic", "no other magic"),
        ("%%interpreter mine from late\n%dialect late", "BadMagic", "only Lisp"),
        ("%%interpreter mine from late\n(define like 'cobol)", "BadMagic", "no dialect"),
        ("%%interpreter mine from late\n(define (run form)", "ReadError", ""),
        ("%%interpreter mine from late\n(define-structure (a b))", "BadForm", "structure"),
        ("%%interpreter mine\n(define (eval exp env) exp)", "BadForm", "no way in"),
        ("%%interpreter mine\n(define run 5)", "NotAProcedure", "run"),
        ("%%interpreter mine\n(define (driver) 'done)", "Error", "has returned"),
        ("%%interpreter mine\n(define (driver) (driver))", "StepLimit", ""),
    ] {
        let failure = notebook.failure(cell);
        assert!(failure.kind == kind && failure.message.contains(words), "{cell}: {failure:?}");
    }
    assert_eq!(notebook.failure("%dialect mine").kind, "BadMagic");
    notebook.value("%%interpreter mine from late\n(define (lookup name env) (lookup name env))");
    assert_eq!(notebook.failure("%%dialect mine\nx").kind, "StepLimit");
    notebook.value("%%interpreter mine\n(define (run form) (set-cdr! form form) form)");
    assert_eq!(notebook.value("%%dialect mine\n(a)"), "#0=(a . #0#)");
    assert_eq!(notebook.value("kept"), "1");
}

#[test]
fn an_error_names_the_line_of_the_page_that_met_it() {
    let mut notebook = Notebook::pasted("late", "lithp");
    notebook.value("(define (f x) (car x))");
    for (program, line) in
        [("(f 2)", "(primop-apply proc args)"), ("(list (f nowhere))", "(wrong 'unbound-name name)")]
    {
        let report = notebook.failure(program).report.join("\n");
        let (_, inside) = report.split_once("The interpreter was at the interpreter my-late").expect(&report);
        assert!(inside.lines().nth(1).unwrap().contains(line), "{report}");
    }
}

#[test]
fn a_trace_shows_the_operands_as_they_were_passed() {
    for (dialect, program) in [
        ("feval2", "(define g (flambda (x y) 0)) (g 1 2)"),
        ("two-envs", "(define (f (dynamic x) y) y) (f 1 2)"),
        ("lithp", "(define (f a . more) (define b 0) more) (f 1 2 3) (define (g . all) 0) (g 4 5)"),
    ] {
        let cell = format!("%%trace\n{program}");
        let calls =
            |notebook: &mut Notebook| notebook.shown(&cell).matches(char::is_numeric).collect::<String>();
        assert_eq!(
            calls(&mut Notebook::pasted(dialect, "lithp")),
            calls(&mut Notebook::new(dialect)),
            "{program}"
        );
    }
}

#[test]
fn a_page_can_define_when_it_is_run_by_need() {
    for base in ["late", "frozen", "seval", "lithp+reactive"] {
        let mut notebook = Notebook::new("lithp");
        notebook.value(&format!("%%interpreter lazier from {base} in lithp+need"));
        let program = "%limit steps=100000\n%dialect lazier\n(define (f a) (+ a 1)) (define b (f 1)) (f b)";
        assert_eq!(notebook.value(program), "3", "{base}");
    }
}

#[test]
fn the_pages_agree_with_the_machine_in_corners() {
    for (dialect, program) in [
        ("maclisp", "(cdr '(1 2))"),
        ("maclisp", "(setq f 'f) (f)"),
        ("scheme", "(letrec ((a (lambda () b)) (b 1)) (define b 2) (a))"),
        ("lex", "((lambda (x) (eq x '&unbound)) (getvc 'nosuch))"),
        ("racket", "(define x 1)"),
        ("lithp", "(define (f) (display 5)) (f)"),
        ("lithp", "(begin (display 5) 5)"),
        ("lithp", "(define x 1) (set! x (display 5))"),
        ("cpseval", "(catch k (display 5))"),
        ("cpseval", "(catch k (k (display 5)))"),
        ("evalquote", "(LABEL LAST (LAMBDA (L) (COND ((CDR L) (LAST (CDR L))) (T (CAR L))))) ((A B))"),
        ("evalquote", "DEFINE ((G) 'OLD) DEFINE ((H) (G)) (LABEL G (LAMBDA (G) (LIST G (H)))) (A)"),
        ("evalquote+labels", "(LABEL G (LAMBDA (N) (COND ((= N 0) 'END) (T (G (- N 1)))))) (2)"),
        ("evalquote+need", "(LABEL G (LAMBDA (N X) (COND ((= N 0) X) (T (G (- N 1) (G 0 N)))))) (2 A)"),
        ("lithp", "(define (f cond begin) (when (cond) (if begin 1 2))) (f (lambda () t) nil)"),
    ] {
        let result = |mut notebook: Notebook| notebook.run(program).map_err(|failure| failure.kind);
        assert_eq!(result(Notebook::pasted(dialect, "lithp")), result(Notebook::new(dialect)), "{program}");
    }
}

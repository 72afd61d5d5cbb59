//! All that a cell can make grow meets the memory cap, and is given back. `tests/test_memory.py` watches the process.

use super::Notebook;

const DEFINITIONS: &str =
    "(define kept '(a b)) (define (adder n) (lambda (x) (+ x n))) (define add2 (adder 2))";

/// It allocates many times the room that a collection leaves.
const WORK: &str =
    "(define (churn n) (cond ((= n 0) (list kept (add2 1))) ((list n n n n n n n n) (churn (- n 1)))))
                    (churn 100000)";

fn cramped(dialect: &str) -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook.value(&format!("%limit memory=8M\n{DEFINITIONS}\n%dialect {dialect}"));
    notebook
}

#[track_caller]
fn assert_works(notebook: &mut Notebook) {
    assert_eq!(notebook.value(WORK).to_lowercase(), "((a b) 3)");
}

/// It needs more than half of the memory.
#[track_caller]
fn assert_has_room(notebook: &mut Notebook) {
    let cell =
        "(define (build n l) (cond ((= n 0) (car l)) (t (build (- n 1) (cons n l))))) (build 140000 nil)";
    assert_eq!(notebook.value(cell), "1");
}

#[test]
fn names_that_a_runaway_made_are_given_back() {
    let runaways = [
        ("lex", "(getvc (gensym))"),
        ("lex", "(setvc (gensym) i)"),
        ("scheme75", "(set (gensym) i)"),
        ("scheme75", "(putprop (gensym) i 'weight)"),
        ("lithp", "(eval (list 'define (list (gensym) 'x) 'x))"),
        ("lithp", "(eval (list 'define (gensym) i))"),
        ("lithp", "(eval (list 'lambda (list (gensym)) (gensym)))"),
        ("lithp+dynamic", "(eval `(let ((,(string->symbol (number->string i)) 1)) 1))"),
    ];
    for (dialect, step) in runaways {
        let mut notebook = cramped(dialect);
        let failure = notebook.failure(&format!("(define (f i ignored) (f (+ i 1) {step})) (f 1 nil)"));
        assert_eq!(failure.kind, "OutOfMemory", "{step}");
        assert!(failure.message.contains("names and code"), "{step}: {}", failure.message);
        notebook.value("%dialect lithp");
        assert_has_room(&mut notebook);
        assert_works(&mut notebook);
    }
}

#[test]
fn a_name_that_was_never_typed_keeps_its_meaning_while_anything_reaches_it() {
    let mut notebook = Notebook::new("scheme75");
    notebook.session.stress(1000);
    notebook
        .value("(define name (gensym)) (set name (gensym)) (putprop (evaluate name) (list 'found) 'note)");
    notebook.value("(define reader ((lambda (g) (and (set g 7) (evaluate (list 'lambda nil g)))) (gensym)))");
    notebook.value("(do ((i 0 (+ i 1))) ((= i 50) 0) (set (gensym) i))");
    assert_eq!(notebook.value("(list (get (evaluate name) 'note) (reader))"), "((FOUND) 7)");
}

#[test]
fn a_library_keeps_the_names_that_only_its_macros_reach() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(
        "(define-library (secret) (export tell) (import (scheme base))
           (begin (define hidden (list 'told)) (define (fetch) hidden)
                  (define-syntax tell (syntax-rules () ((_) (fetch))))))
         (import (secret))",
    );
    notebook.session.stress(20);
    notebook.value("(let ((other 1)) other)");
    assert_eq!(notebook.value("(tell)"), "(told)");
}

#[test]
fn a_frame_keeps_its_names_when_its_code_is_gone() {
    let mut notebook = Notebook::new("lithp+dynamic+need");
    notebook.session.stress(1000);
    notebook.value("(define (peek) (eval (string->symbol \"secret\")))");
    notebook.value("(define later (let ((secret 'told)) (cons 1 (peek))))");
    notebook.value("(let ((other 1) (names 2)) other)");
    assert_eq!(notebook.value("(cdr later)"), "told");
}

#[test]
fn a_top_level_that_a_runaway_has_filled_can_still_be_used() {
    let runaways = [
        "(define hoard '()) (let loop () (set! hoard (cons hoard hoard)) (loop))",
        "(let loop ((i 0)) (eval `(define ,(string->symbol (number->string i)) 1)) (loop (+ i 1)))",
        "(let loop ((i 0)) (put i i i) (loop (+ i 1)))",
    ];
    for runaway in runaways {
        let mut notebook = cramped("lithp");
        assert_eq!(notebook.failure(runaway).kind, "OutOfMemory", "{runaway}");
        assert_works(&mut notebook);
    }
}

#[test]
fn runaways_one_after_another_gain_little_and_the_data_can_be_let_go() {
    let mut notebook = cramped("lithp");
    notebook.value("(define hoard '()) (define pairs 0)");
    for _ in 0..12 {
        let runaway = "(let loop () (set! hoard (cons 0 hoard)) (set! pairs (+ pairs 1)) (loop))";
        assert_eq!(notebook.failure(runaway).kind, "OutOfMemory");
    }
    // A pair is 16 bytes, and counts twice.
    assert!(notebook.value("(* 32 pairs)").parse::<usize>().unwrap() < 12 << 20);
    notebook.value("(set! hoard '())");
    assert_has_room(&mut notebook);
}

#[test]
fn a_form_or_a_cell_that_is_too_large_is_refused_before_it_runs() {
    let many = |part: &str, count| part.repeat(count);
    let cells = [
        ("lithp", format!("(print 1) '({})", many("1 ", 50_000)), "to read"),
        ("lazy", format!("(print 1) <{}>", many("A ", 12_000)), "to read"),
        ("lithp", format!("(begin (print 1) {})", many("1 ", 20_000)), "to compile"),
        ("lithp", format!("(print 1) ;{}", many(" ", 3 << 20)), "too long"),
    ];
    for (dialect, cell, cause) in cells {
        let mut notebook = cramped("lithp");
        let failure = notebook.failure(&format!("%%dialect {dialect}\n{cell}"));
        assert!(failure.kind == "OutOfMemory" && failure.message.contains(cause), "{}", failure.message);
        assert_eq!(notebook.host.printed, "");
        notebook.value("%limit memory=64M");
        notebook.value(&format!("%%dialect {dialect}\n{cell}"));
    }
    assert_eq!(cramped("lithp").failure(&format!("%help {}", many("a ", 40_000))).kind, "BadMagic");
}

#[test]
fn the_cap_holds_from_the_first_cell() {
    let mut limits = crate::Limits::default();
    limits.set("memory=8M").unwrap();
    let failure =
        crate::Session::new(limits).run("(make-vector 10000000 0)", "", &mut super::Transcript::default());
    assert_eq!(failure.unwrap_err().kind, "TooLarge");
}

#[test]
fn old_text_is_forgotten_but_that_of_definitions_last() {
    let mut notebook = cramped("lithp");
    let padding = format!(";{}", " ".repeat(100_000));
    notebook.value(&format!("(define (broken) (car 5)) {padding}"));
    notebook.value("(define forms '())");
    notebook.value(&format!("(set! forms '(list (car 6))) {padding}"));
    for _ in 0..40 {
        notebook.value(&padding);
    }
    assert_eq!(notebook.failure("(broken)").report[1], "In [2], line 1:");
    assert_eq!(notebook.failure("(eval forms)").report.len(), 1);
    assert_has_room(&mut notebook);
}

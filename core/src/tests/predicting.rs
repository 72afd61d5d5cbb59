//! `%%predict`.

use super::Notebook;

const RATE: &str = "(define rate 2) (define (cost n) (* rate n)) (set! rate 5) (cost 10)";

fn modifiers_in(verdict: &str) -> Vec<&str> {
    verdict.split('`').filter(|part| part.starts_with('+')).collect()
}

#[test]
fn a_wrong_guess_is_told_the_rule_that_gives_it() {
    insta::assert_snapshot!(Notebook::new("scheme").shown(&format!("%%predict 20\n{RATE}")));
}

#[test]
fn each_rule_that_is_named_gives_the_guess_by_the_line_that_is_offered() {
    let shared = "(define a (vector 1)) (define b a) (vector-set! b 0 9) a";
    #[rustfmt::skip]
    let predictions = [
        ("#(1)", shared, &["+copy"][..]),
        ("error", RATE, &["+isolated"]),
        ("2", "(define x 1) (define (f) x) (define (g x) (f)) (g 2)", &["+dynamic", "+flat"]),
        ("2", "(define x 1) (define (f y) (set! y 2)) (f x) x", &["+reference"]),
        ("(2 1)", "(define n 0) (define (up) (set! n (+ n 1)) n) (list (up) (up))", &["+right-to-left"]),
        ("1", "((lambda (x) 1) (car 0))", &["+need", "+name"]),
        ("77", RATE, &[]),
    ];
    for (guess, program, expected) in predictions {
        let verdict = Notebook::new("scheme").shown(&format!("%%predict {guess}\n{program}"));
        assert_eq!(modifiers_in(&verdict), expected, "{verdict}");
        for line in verdict.lines().filter(|line| line.starts_with("%%compare scheme ")) {
            let outcome = Notebook::new(line.rsplit(' ').next().unwrap()).run(program);
            assert_eq!(outcome.unwrap_or("error".to_owned()), guess);
        }
    }
}

#[test]
fn guesses_are_read_as_the_dialect_reads() {
    #[rustfmt::skip]
    let right = [
        ("lexical", "(a . (b))", "'(a b)"), ("lithp", "'(1  2)", "(list 1 2)"), ("lithp", "#f", "(= 1 2)"),
        ("scheme", "'error", "'error"), ("scheme", "1 2", "(values 1 2)"), ("lithp", "ERROR", "(car 1)"),
        ("lexical", "prints a  b", "(list (print 'a) (print 'b))"), ("scheme", "#<procedure f>", "(define (f) 1) f"),
        ("scheme", "(1 2 3 ...", "(list 1 2 3 4 5)"), ("lithp", "(1 ...)", "'(1)"), ("racket", "'(1 ...", "'(1 2)"),
        ("lithp+need", "(1 2 ...)", "(define (from n) (cons n (from (+ n 1)))) (from 1)"),
    ];
    let wrong = [
        ("scheme", "()", "(= 1 2)"),
        ("scheme", "1", "1.5"),
        ("scheme", "a", "\"a\""),
        ("lithp", "(1 2 ...", "'(1 23)"),
        ("lithp", "(1 2 ...", "'(1)"),
    ];
    for (cases, opening) in [(&right[..], "Right."), (&wrong[..], "No.")] {
        for (dialect, guess, program) in cases {
            let verdict = Notebook::new(dialect).shown(&format!("%%predict {guess}\n{program}"));
            assert!(verdict.starts_with(opening), "{guess} of {program}: {verdict}");
        }
    }
}

#[test]
fn the_cell_runs_once_for_real_and_the_others_start_from_before_it() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define n 0) (define (f x) (set! x 10))");
    let cell = "(set! n (+ n (read))) (f n) (print n)";
    assert!(notebook.shown(&format!("%%predict\n{cell}")).contains("Put your guess"));
    assert_eq!(notebook.failure(&format!("%%predict (1\n{cell}")).kind, "BadMagic");
    notebook.host.input = vec!["3"];
    assert_eq!(modifiers_in(&notebook.shown(&format!("%%predict prints 10\n{cell}"))), ["+reference"]);
    assert_eq!((notebook.value("n"), &*notebook.host.printed), ("3".to_owned(), "3\n"));
}

#[test]
fn a_rule_under_which_the_program_runs_away_explains_nothing_and_can_be_interrupted() {
    let cell =
        "%%predict error\n(define (down n) (if (= n 0) 0 (begin (down (- n 1)) (down (- n 1))))) (down 3)";
    let mut notebook = Notebook::new("lithp");
    assert!(!notebook.shown(cell).contains("+flat"));
    notebook.host.polls_left = Some(50);
    assert_eq!(notebook.failure(cell).kind, "Interrupted");
}

#[test]
fn a_verdict_says_when_the_offered_line_would_show_nothing_as_things_stand() {
    let verdict = Notebook::new("lithp").shown("%%predict error\n(define (f) (g)) (define (g) 1) (f)");
    assert!(verdict.contains("`+frozen`") && verdict.contains("`%reset`"), "{verdict}");
}

#[test]
fn no_rule_is_tried_on_a_cell_that_switches_dialect() {
    let verdict = Notebook::new("scheme").shown("%%predict 2\n%dialect lexical\n1");
    assert!(verdict.contains("switches dialect"), "{verdict}");
}

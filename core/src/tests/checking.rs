//! What a cell says of its checks.

use super::Notebook;

#[test]
fn a_report_gives_each_miss_with_what_it_gave_and_what_was_expected() {
    let mut notebook = Notebook::new("lithp");
    let failure = notebook.failure(
        "(define (twice x) (* x x))
         (check-expect (twice 2) 4)
         (check-expect (twice 3) 6)
         (check-within (twice 'a) 1 0.1)
         (check-error (twice 1))
         (check-expect 1 (car 1))
         (print 'reached)",
    );
    assert_eq!(
        (&*notebook.host.displays[0].text, &*notebook.host.printed),
        ("1 of 5 checks passed.", "reached\n")
    );
    assert_eq!(
        failure.report,
        [
            "CheckFailed: 4 checks did not pass.",
            "  (twice 3) gave 9 but should give 6",
            "  (twice 'a) should give 1, give or take 0.1",
            "    but it failed: * needs a number, but got a.",
            "  (twice 1) gave 1 but should fail.",
            "  1 gave 1 but cannot be judged, since the check itself failed: car needs a pair, but got 1.",
        ]
    );
    assert_eq!(notebook.shown("(check-expect (twice 3) 9)"), "The check passed.");
}

#[test]
fn an_unsolved_exercise_is_told_calmly() {
    let failure = Notebook::new("equations").failure("(check-expect (leaves '(a b)) 2)");
    assert!(failure.message.starts_with("Not solved yet: `LEAVES` is not defined."), "{}", failure.message);
}

#[test]
fn a_limit_is_no_error_that_a_check_could_expect() {
    let mut notebook = Notebook::new("lithp");
    let failure =
        notebook.failure("%limit steps=1000\n(check-expect 1 1) (check-error (let spin () (spin)))");
    assert_eq!(failure.kind, "StepLimit");
    assert_eq!(notebook.host.displays[0].text, "1 of 2 checks passed before the error.");
}

#[test]
fn many_misses_make_a_short_report() {
    let failure =
        Notebook::new("lithp").failure("(for-each (lambda (n) (check-expect (iota 9999) n)) (iota 500))");
    assert!(failure.message.len() < 10_000 && failure.message.ends_with("and 480 more"));
}

#[test]
fn an_assertion_shows_its_expression() {
    for dialect in ["lithp", "scheme"] {
        let failure = Notebook::new(dialect).failure("(define (f x) (assert (> x\n 1)) x) (f 0)");
        assert_eq!(failure.message, "An assertion failed: (assert (> x 1))");
    }
}

#[test]
fn a_slip_inside_an_answer_is_not_taken_for_a_missing_answer() {
    let failure = Notebook::new("lithp").failure("(define (f n) (* n m)) (check-expect (f 3) 9)");
    assert!(failure.message.starts_with("1 check did not pass."), "{}", failure.message);
}

#[test]
fn a_later_error_does_not_hide_a_miss() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.failure("(check-expect 1 2) (car 5)").kind, "WrongType");
    assert!(notebook.host.displays[1].text.ends_with("1 gave 1 but should give 2"));
}

#[test]
fn a_check_that_is_left_has_failed_and_is_named() {
    for (left, escape) in [
        ("(define (twice n) (exit))", "(check-expect (twice 2) 4)"),
        ("(define (twice n) (emergency-exit))", "(check-expect (twice 2) 4)"),
        ("(define (twice n) (exit))", "(check-error (twice 2))"),
        (
            "(define k #f) (call/cc (lambda (c) (set! k c))) (define (twice n) (k 99))",
            "(check-expect (twice 2) 4)",
        ),
        ("(define (twice n) (raise 'up))", "(guard (e (#t 0)) (check-expect (twice 2) 4))"),
        ("(amb 1 2 3) (define (twice n) (amb))", "(check-expect (twice 2) 4)"),
        ("(define (twice n) (amb))", "(let ((n (amb 1 2))) (check-expect (twice 2) 4))"),
    ] {
        let mut notebook = Notebook::new("scheme");
        notebook.value(left);
        let failure = notebook.failure(escape);
        assert!(
            failure.kind == "CheckFailed" && failure.message.contains("(twice 2)"),
            "{left}: {failure:?}"
        );
    }
}

#[test]
fn an_expected_error_must_be_the_programs_own() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (share n) (if (= n 0) (error \"nobody to share with\") (/ 12 n)))");
    notebook.value("(check-error (share 0)) (check-error (share 0) \"nobody\")");
    for vacuous in ["(shares 0)", "(map shares '(0))", "(if)", "(let ((x)) 1 . 2)", "(share 0) \"everybody\""]
    {
        assert_eq!(notebook.failure(&format!("(check-error {vacuous})")).kind, "CheckFailed", "{vacuous}");
    }
}

#[test]
fn a_float_that_is_nearly_right_gets_a_hint() {
    let hint = |check| Notebook::new("scheme").failure(check).message.contains("`check-within`");
    assert!(hint("(check-expect (list (+ 0.1 0.2)) '(0.3))"));
    assert!(!hint("(check-expect (+ 0.1 0.3) 0.3)") && !hint("(check-expect 1000001 1000000)"));
}

#[test]
fn a_check_waits_for_the_definitions_below_it() {
    assert_eq!(
        Notebook::new("scheme").failure("(check-expect (g) 3) (define (g) 2) (exit) (g)").kind,
        "CheckFailed"
    );
    let mut notebook = Notebook::new("scheme");
    let cell = |body| {
        format!("(define (outer n) (inner n)) (check-expect (outer 2) 4) (define (inner n) {body}) 'last")
    };
    assert_eq!(notebook.at("a").value(&cell("(* 2 n)")), "last");
    assert_eq!(notebook.host.displays[0].text, "The check passed.");
    assert_eq!(notebook.at("a").failure(&cell("(* 3 n)")).kind, "CheckFailed");
    notebook.at("b").value("(define x 1) (check-expect x 1) (define x 2)");
    notebook.at("b").value("(define x 1) (check-expect x 1) (define x 2)");
}

#[test]
fn under_an_interpreter_the_check_is_still_lithps() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (stub form) 7)\n%dialect mine by stub\n%dialect mine");
    notebook.value("(check-expect (anything) (+ 3 4))");
    assert_eq!(notebook.failure("(check-expect (+ 1 1) 2)").report[1], "  (+ 1 1) gave 7 but should give 2");
}

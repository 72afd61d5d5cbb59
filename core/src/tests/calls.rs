//! What a frame says of its call: the procedure, the caller, and how it ended.

use super::diagrams::{drawing, says};

fn tells(dialect: &str, program: &str, phrases: &[&str]) -> String {
    says(dialect, &format!("%%diagram frames=all\n{program}"), phrases)
}

#[test]
fn a_finished_frame_has_its_caller_and_its_value() {
    let fib = "(define (fib n) (cond ((< n 2) n) (t (+ (fib (- n 1)) (fib (- n 2)))))) (fib 3)";
    for dialect in ["lithp", "equations", "dynamic", "lexical", "flubum", "lithp+need"] {
        let calls =
            ["at top level, returned 2", "by E1, returned 1", "by E2, returned 1", "by E2, returned 0"];
        assert!(!tells(dialect, fib, &calls).contains("procedure 2"), "{dialect}");
    }
}

#[test]
fn a_tail_call_returns_for_its_caller_too() {
    let count = "(define (count n last) (if (= n 0) (last) (count (- n 1) last)))";
    let text = tells("lithp", &format!("{count} (list (count 2 (lambda () 'end)))"), &["called by E3"]);
    assert_eq!(text.matches("returned end").count(), 2);
    says("lithp", &format!("{count} (count 1 diagram)"), &["called at top level, ended in the tail call E2"]);
}

#[test]
fn a_primitive_calls_on_behalf_of_the_frame_that_called_it() {
    let program = "(define (g x) (* x x)) (define (f) (list (apply g '(2)) (map g '(3 4)))) (f)";
    tells(
        "lithp",
        program,
        &["by E1, returned 4", "by E1, returned 9", "by E1, returned 16", "returned (4 (9 16))"],
    );
}

#[test]
fn a_jump_ends_some_calls_and_gives_another_its_value() {
    let program =
        "(define (leave k) (+ 1 (k 5))) (define (try) (call/cc leave)) (define (f) (* 2 (try))) (f)";
    tells(
        "lithp",
        program,
        &["top level, returned 10", "called by E1, returned 5", "called by E2, left by a jump"],
    );
    let again = "(define k #f) (define (f) (+ 1 (call/cc (lambda (c) (set! k c) 1))))
                 (let ((n (f))) (if (< n 5) (k 10) n))";
    tells("lithp", again, &["(f), still needed, extends top level, called at top level, returned 11"]);
}

#[test]
fn the_procedure_of_each_call_is_drawn_even_if_it_is_gone() {
    let program = "(define (f n) (lambda (x) (+ x n))) ((f 1) 2)";
    tells(
        "lithp",
        program,
        &["returned procedure 2", "a call of procedure 2", "procedure 2, closed over E1"],
    );
    assert!(drawing("lithp", &format!("%%diagram\n{program}")).svg.unwrap().contains("\"closure faded\""));
    for dialect in ["lithp", "dynamic", "lexical"] {
        let inlined = "(list ((lambda (x) (cond (x 3) (t 4))) 1) ((lambda (x) (+ x 5)) 2))";
        tells(
            dialect,
            inlined,
            &["procedure 1, called at top level, returned 3", "procedure 2, called at top level, returned 7"],
        );
    }
}

#[test]
fn a_procedure_that_waiting_work_holds_is_not_faded() {
    let kept = "%%diagram\n(define k #f) (for-each (lambda (x) (call/cc (lambda (c) (set! k c)))) '(1))";
    assert_eq!(drawing("lithp", kept).svg.unwrap().matches("\"closure faded\"").count(), 1);
    let operator = "(define (f n) (lambda (x) (+ x n))) (define (g) (diagram) 2) ((f 1) (g))";
    says("lithp", operator, &["E1 (f), still needed"]);
}

#[test]
fn data_that_is_changed_later_is_told_as_it_was() {
    let program = "(define (wrap x) (list x)) (define box (wrap 1)) (set-car! box 2)";
    tells("lithp", program, &["box: (2)", "returned (1)"]);
    let stacked = "%%diagram\n(define l (list 0)) (define (bump! l) (set-car! l (+ 1 (car l))))";
    says(
        "lithp",
        &(stacked.to_owned() + &"(bump! l)".repeat(20)),
        &["l: (0)\n", "l: (19)\n", "as it was given"],
    );
}

#[test]
fn closures_of_one_lambda_share_its_text() {
    let cell = "%%diagram\n(define (f n) (lambda () (unique n))) (define a (f 1)) (define b (f 2))\n--\n%diagram a b";
    assert_eq!(drawing("lithp", cell).svg.unwrap().matches("(unique n)").count(), 1);
}

#[test]
fn the_library_calls_on_behalf_of_the_frame_whose_place_it_took() {
    let guarded = "(define (safe x) (guard (e (#t 'caught)) (+ 1 (raise x)))) (list (safe 1))";
    tells(
        "scheme",
        guarded,
        &["(safe), finished, extends top level, called at top level, returned caught", "(guard)"],
    );
    let several = "(call-with-values (lambda () (values 1 2)) (lambda (a b) b))";
    assert_eq!(tells("scheme", several, &[]).matches("called at top level").count(), 2);
    let after =
        "(define (f) (call-with-values (lambda () 1) list)) (define (g) 2) (define (h) (list (f) (g))) (h)";
    tells("scheme", after, &["called by E2, returned 1", "(g), finished, extends top level, called by E1"]);
}

#[test]
fn closures_are_numbered_in_the_order_that_they_were_made() {
    let program = "(define (wrap f) (lambda () f)) (define outer (wrap (wrap 0)))";
    tells("lithp", program, &["procedure 2, closed over E1", "procedure 3, closed over E2"]);
}

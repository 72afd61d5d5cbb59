//! `%%trace`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::Notebook;
use super::reducing::{PRELUDE, programs};

const FIB: &str = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";
const FACT: &str = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))";
const COUNT: &str = "(define (count n) (if (= n 0) 'done (count (- n 1))))";

/// The rows alone, without the notes.
#[track_caller]
fn rows(dialect: &str, names: &str, code: &str) -> Vec<String> {
    let text = Notebook::new(dialect).shown(&format!("%%trace {names}\n{code}"));
    text.lines().take_while(|line| !line.is_empty()).map(str::to_owned).collect()
}

#[test]
fn a_tree_recursion_shows_its_waste() {
    insta::assert_snapshot!(Notebook::new("lithp").shown(&format!("%%trace\n{FIB} (fib 5)")));
}

#[test]
fn a_tail_call_stays_at_its_callers_depth() {
    let code = format!("{COUNT} (define (twice n) (list (count n) (count 0))) (twice 1)");
    assert_eq!(
        rows("lithp", "", &code),
        ["(twice 1) ⇒ (done done)", "| (count 1)", "| → (count 0) ⇒ done", "| (count 0) ⇒ done  again"]
    );
}

#[test]
fn only_the_named_procedures_are_traced() {
    let code =
        "(define (square x) (* x x)) (define (all l) (map square l)) (define (sum l) (apply + (all l)))
                (sum '(2 3))";
    assert_eq!(
        rows("lithp", "sum Square", code),
        ["(sum (2 3)) ⇒ 13", "| (square 2) ⇒ 4", "| (square 3) ⇒ 9"]
    );
    assert_eq!(rows("lithp", "all", code), ["(all (2 3)) ⇒ (4 9)"]);
    insta::assert_snapshot!(
        Notebook::new("lithp").shown(&format!("%%trace sqare car sum\n{FIB} (define (square) 1)"))
    );
}

#[test]
fn a_closure_goes_by_its_top_level_name_and_a_new_value_is_no_repeat() {
    let code = "(define (counter n) (lambda more (set! n (+ n 1)) n))
                (define a (counter 0)) (define b (counter 0))
                (a) (a) (b) (b 1 2)";
    assert_eq!(rows("lithp", "a", code), ["(a) ⇒ 1", "(a) ⇒ 2"]);
    assert_eq!(rows("lithp", "", code)[4..], ["(b) ⇒ 1", "(b 1 2) ⇒ 2"]);
}

#[test]
fn a_forcing_is_shown_where_it_happens() {
    let code = "(define (double x) (+ x x)) (double (* 2 3))";
    let once = ["(double ⟨(* 2 3)⟩) ⇒ 12", "| force (* 2 3) ⇒ 6"];
    assert_eq!(rows("lithp+need", "", code), once);
    assert_eq!(rows("lithp+name", "double", code), [once[0], once[1], "| force (* 2 3) ⇒ 6  again"]);
}

#[test]
fn a_jump_is_shown_where_it_lands() {
    let walk = "(define (walk l k) (if (null? l) (k 'out) (+ 1 (walk (cdr l) k))))";
    for (body, value) in
        [("(list (catch k (walk '(a) k)))", "(out)"), ("(catch k (list (walk '(a) k)))", "out")]
    {
        assert_eq!(
            rows("lithp", "", &format!("{walk} (define (try) {body}) (list (try))")),
            [
                &format!("(try) ⇒ {value}"),
                "| (walk (a) #<continuation>) abandoned",
                "| | (walk () #<continuation>) abandoned",
                "| jump with out"
            ]
        );
    }
}

#[test]
fn a_continuation_brings_back_a_call_that_was_over() {
    let code =
        "(define again #f) (define (inc) (+ 1 (catch k (set! again k) 0))) (define (go n) (list (again n)))
                (inc) (go 5)";
    assert_eq!(
        rows("lithp", "", code),
        ["(inc) ⇒ 1", "(go 5) abandoned", "back in (inc) ⇒ 6", "| jump with 5"]
    );
}

#[test]
fn calls_keep_their_depth_when_the_printer_forces_one_that_makes_a_continuation() {
    let code = "(define (f x) (+ 1 (catch k (+ x (g))))) (define (g) 1) (cons (+ 1 (f 1)) '())";
    assert_eq!(rows("lithp+need", "", code), ["force (+ 1 (f 1)) ⇒ 4", "| (f 1) ⇒ 3", "| | (g) ⇒ 1"]);
}

#[test]
fn a_macros_call_is_an_expansion_and_a_do_is_no_call() {
    let code = "(defmacro (same e) e) (define (f) (do ((i 0 (+ i 1))) ((= i 2) (same i)))) (f)";
    assert_eq!(rows("lithp", "", code), ["(f) ⇒ 2", "| expand (same i) ⇒ i"]);
}

#[test]
fn each_process_has_all_of_its_own_calls() {
    let code = "(DEFINE DONE NIL) (DEFINE (DOWN N) (IF (= N 0) 0 (+ 1 (DOWN (- N 1)))))
                (DEFINE (WAIT) (IF DONE DONE (WAIT)))
                (BLOCK (START!PROCESS (CREATE!PROCESS '(ASET 'DONE (DOWN 60)))) (DOWN 70) (WAIT))";
    let rows = rows("scheme75", "down calls=all", code);
    assert_eq!(rows.len(), 2 + 71 + 61);
    assert_eq!(rows[..2], ["process 0", "| (DOWN 70) ⇒ 70"]);
    assert_eq!(rows[72..74], ["process 1", "| (DOWN 60) ⇒ 60  again"]);
    assert!(rows[133].contains("[61] (DOWN 0) ⇒ 0"), "{}", rows[133]);
}

#[test]
fn an_error_leaves_its_calls_on_show() {
    let mut notebook = Notebook::new("lithp");
    let failure = notebook.failure("%%trace\n(define (f x) (+ 1 (g x))) (define (g x) (car x)) (f 1)");
    assert_eq!(failure.kind, "WrongType");
    assert!(notebook.host.displays[0].text.starts_with("(f 1) unfinished\n| (g 1) error\n"));
}

#[test]
fn every_dialect_with_numbers_makes_the_same_calls() {
    let text = Notebook::new("lithp").shown(&format!(
        "%%compare equations dynamic lexical scheme75\n%%trace\n{}",
        "(DEFINE (F N) (COND ((= N 0) 1) (T (* N (F (- N 1)))))) (F 1)"
    ));
    assert_eq!(text.matches("(F 1) ⇒ 1\n| (F 0) ⇒ 1\n").count(), 4, "{text}");
}

#[test]
fn a_long_trace_fits_a_slide_and_says_what_it_left_out() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(&format!("{FIB} {FACT} {COUNT} (define (wide . all) (fact 30))"));
    for call in ["(fib 9)", "(fib 16)", "(fact 200)", "(count 500)", "(apply wide (map iota (iota 50)))"] {
        let text = notebook.shown(&format!("%%trace\n{call}"));
        assert!(text.contains(" rows. calls=all shows more."), "{text}");
        let svg = notebook.host.displays[0].svg.as_ref().unwrap();
        let size =
            |name: &str| svg.split(name).nth(1).unwrap().split('"').next().unwrap().parse::<i32>().unwrap();
        assert!(size(" width=\"") <= 1100 && size(" height=\"") <= 650, "{call}");
    }
    assert!(notebook.shown("%%trace\n(count 500)").contains("→ (count 0) ⇒ done"));
    assert_eq!(notebook.shown("%%trace calls=all\n(fib 9)").matches("(fib ").count(), 109);
}

#[test]
fn an_endless_loop_is_cut_and_shown() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%limit steps=100000");
    assert_eq!(notebook.failure("%%trace\n(define (spin) (spin)) (spin)").kind, "StepLimit");
    let text = &notebook.host.displays[0].text;
    assert!(text.contains("50,000 calls") && text.contains("The trace is cut"), "{text}");
}

#[test]
fn code_on_the_magics_line_is_refused() {
    for line in ["%%trace (fib 5)", "%%trace calls=some"] {
        assert_eq!(Notebook::new("lithp").failure(&format!("{line}\n1")).kind, "BadMagic");
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn tracing_changes_no_result_and_sees_every_call_end(
        program in programs(),
        dialect in prop::sample::select(vec!["lithp", "lithp+need", "lithp+name", "lithp+dynamic"]),
    ) {
        let mut notebook = Notebook::new(dialect);
        notebook.value(PRELUDE);
        let expected = notebook.run(&program).map_err(|failure| failure.message);
        let traced = notebook.run(&format!("%%trace calls=all\n{program}")).map_err(|failure| failure.message);
        let text = &notebook.host.displays[0].text;
        prop_assert!(traced.is_err() || !text.contains("unfinished") && !text.contains("abandoned"), "{}", text);
        prop_assert_eq!(traced, expected);
    }
}

//! `SHIFT` and `RESET`: their meaning, their cost, and how views show them.

use proptest::prelude::*;
use proptest::sample::select;

use super::Notebook;
use super::diagrams::says;
use super::random::filled;
use crate::views::diagram::draw::tests::seeded;

#[rustfmt::skip]
const SHAPES: &[&str] = &[
    "(- @ @)", "(- @ @)", "(note @)", "(reset @)", "(wind a @)", "(wind b (- @ @))", "(deep 40 (lambda () @))",
    "(shift k @)", "(shift k (- (k @) (k @)))", "(shift j (j @))", "(let/cc c @)", "(let/cc d (- @ (d @)))",
    "(k @)", "(j @)", "(c @)", "(d @)",
];

fn any_expression() -> impl Strategy<Value = String> {
    let number = (1..10_u8).prop_map(|number| number.to_string());
    number.prop_recursive(7, 400, 2, |part| {
        (select(SHAPES), [part.clone(), part.clone(), part]).prop_map(filled)
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn they_mix_with_call_cc_and_winds_as_in_continuation_passing_style(
        expressions in prop::collection::vec(any_expression(), 20),
    ) {
        let mut notebook = Notebook::new("scheme");
        notebook.value(include_str!("delimiting.scm"));
        for expression in expressions {
            let [machine, reference] = [format!("(reset {expression})"), format!("(by-cps '(reset {expression}))")]
                .map(|cell| (notebook.value(&cell), std::mem::take(&mut notebook.host.printed)));
            prop_assert_eq!(machine, reference, "{}", expression);
        }
    }
}

#[test]
fn a_yield_takes_the_same_steps_and_space_however_deep_its_consumer_or_its_producer_is() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(
        "(define (yield x) (shift k (cons x k)))
         (define (sum step total) (if (pair? step) (sum ((cdr step) 0) (+ total (car step))) total))
         (define (deep n thunk) (if (= n 0) (thunk) (+ (deep (- n 1) thunk) 0)))
         (define (ones n) (lambda () (do ((i 0 (+ i 1))) ((= i n) 0) (yield 1))))
         (define (descent n) (if (= n 0) 0 (+ (yield 1) (descent (- n 1)))))
         %limit steps=10M memory=12M",
    );
    assert_eq!(notebook.value("(deep 10000 (lambda () (sum (reset ((ones 60000))) 0)))"), "60000");
    assert_eq!(notebook.value("(sum (reset (deep 5000 (ones 5000))) 0)"), "5000");
    assert_eq!(notebook.value("(sum (reset (descent 5000)) 0)"), "5000");
    assert_eq!(notebook.value("(reset (do ((i 0 (+ i 1))) ((= i 100000) i) (shift k (k 0))))"), "100000");
}

#[test]
fn a_diagram_lists_the_work_as_far_as_the_reset() {
    let cell =
        "(define (f n) (* n (shift k k)))\n(define k (car (list (reset (+ 1 (f 3))))))\n--\n%diagram k";
    says("lithp", cell, &["  next: (* n □), in E1\n  then: (+ 1 □)\n  then: (reset □)"]);
}

#[test]
fn the_stepper_shows_the_boundary_and_a_trace_the_calls_that_come_back() {
    let mut notebook = Notebook::new("scheme");
    let steps = notebook.shown("%%step\n(+ 1 (reset (* 2 (shift k (k (k 3))))))");
    for part in [
        "taking (* 2 □) as a continuation",
        "jump to (* 2 □) with 6",
        "(reset □)  ━━━━ boundary ━━━━\n  (+ 1 □)",
    ] {
        assert!(steps.contains(part), "{steps}");
    }
    let trace = notebook
        .shown("%%trace\n(define (f n) (* n (shift k k))) (define (g k) (+ (k 1) (k 2))) (g (reset (f 3)))");
    assert!(trace.contains("| back in (f 3) ⇒ 3\n") && trace.contains("| back in (f 3) ⇒ 6\n"), "{trace}");
}

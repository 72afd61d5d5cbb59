//! What a form leaves behind when it does not end well.

use super::Notebook;

const WINDS: &str = "(define log '())
    (define (wind name body) (dynamic-wind list body (lambda () (set! log (cons name log)))))
    (define (spin) (spin))";

#[test]
fn every_way_of_failing_unwinds_from_the_inside_out() {
    for failure in ["(car 0)", "(raise 'up)", "(spin)", "(let dive () (+ 1 (dive)))", "(read)", "(amb)"] {
        let mut notebook = Notebook::new("scheme");
        notebook.value(&format!("{WINDS}\n%limit memory=8M steps=1M"));
        notebook
            .run(&format!("(wind 'outer (lambda () (wind 'inner (lambda () {failure} (car 0)))))"))
            .unwrap_err();
        assert_eq!(notebook.value("log"), "(outer inner)", "{failure}");
    }
}

#[test]
fn an_interrupt_unwinds() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(WINDS);
    notebook.host.polls_left = Some(50);
    assert_eq!(notebook.failure("(wind 'only spin)").kind, "Interrupted");
    assert_eq!(notebook.value("log"), "(only)");
}

#[test]
fn a_bad_after_procedure_is_noted_and_stops_no_other() {
    for bad in ["(car 1)", "(spin)"] {
        let mut notebook = Notebook::new("scheme");
        notebook.value(WINDS);
        let cell = format!(
            "(wind 'outer (lambda () (dynamic-wind list (lambda () (error \"first\")) (lambda () {bad}))))"
        );
        assert_eq!(notebook.failure(&cell).message, "first");
        assert!(notebook.host.displays[0].text.contains("did not finish"));
        assert_eq!(notebook.value("log"), "(outer)");
    }
}

#[test]
fn the_jumps_of_maclisp_unwind() {
    for jump in [
        "(catch (with (function (lambda () (throw 1)))))",
        "(errset (with (function (lambda () (car 1)))) nil)",
    ] {
        let mut notebook = Notebook::new("scheme");
        notebook.value("(define rate 1) (define with (let () (lambda (f) (fluid-let ((rate 9)) (f)))))");
        notebook.value(&format!("%dialect maclisp+lexical\n{jump}"));
        assert_eq!(notebook.value("rate"), "1", "{jump}");
    }
}

#[test]
fn a_runaway_search_leaves_the_memory_free() {
    let mut notebook = Notebook::new("scheme");
    assert_eq!(notebook.failure("%limit memory=16M\n(let again () (amb 1 2) (again))").kind, "OutOfMemory");
    assert_eq!(notebook.value("(length (iota 200000))"), "200000");
}

#[test]
fn a_search_takes_steps_in_proportion_to_its_length() {
    let cell = "%limit steps=1M\n(define (from a) (amb a (from (+ a 1))))\n(let ((n (from 0))) (if (< n 10000) (amb) n))";
    assert_eq!(Notebook::new("scheme").value(cell), "10000");
}

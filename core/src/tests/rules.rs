//! The rules that real languages chose, where a case file cannot see them: switches, and views.

use super::Notebook;

#[test]
fn a_procedure_from_before_the_switch_copies_at_the_switch() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define rate 1) (define (cost) rate) (set! rate 2)");
    assert_eq!(notebook.value("%dialect scheme+snapshot\n(set! rate 3) (cost)"), "2");
    assert_eq!(notebook.value("%%dialect scheme\n(cost)"), "3");
    assert_eq!(notebook.value("(cost)"), "2");
    assert_eq!(notebook.value("%dialect scheme\n%dialect scheme+snapshot\n(set! rate 4) (cost)"), "3");
}

#[test]
fn a_diagram_shows_which_variable_a_parameter_is() {
    let cell = "%%diagram\n(define (swap! a b) (let ((old a)) (set! a b) (set! b old))) (define p 1) (let ((q 2)) (swap! p q))";
    let diagram = Notebook::new("scheme+reference").shown(cell);
    assert!(
        ["p: 2", "q: 1", "a: same as p in top level", "b: same as q in E1"]
            .iter()
            .all(|it| diagram.contains(it)),
        "{diagram}"
    );
}

#[test]
fn a_diagram_shows_a_procedures_copies_and_each_calls_own() {
    let cell = "%%diagram\n(define n 1) (define (up) (set! n (+ n 1)) n) (set! n 50) (up)";
    insta::assert_snapshot!(Notebook::new("scheme+snapshot").shown(cell));
}

#[test]
fn one_environment_has_no_frames() {
    let diagram = Notebook::new("scheme+flat").shown("%%diagram\n(define (f x) (let ((y 2)) y)) (f 1)");
    assert!(diagram.contains("x: 1") && diagram.contains("y: 2") && !diagram.contains("E1"), "{diagram}");
}

#[test]
fn pending_work_from_right_to_left_has_the_later_operand_done() {
    let diagram = Notebook::new("scheme+right-to-left")
        .shown("%%diagram\n(define k (list (+ 1 2) (call/cc identity) (+ 3 4)))");
    assert!(diagram.contains("(list (+ 1 2) □ 7)"), "{diagram}");
}

#[test]
fn views_that_cannot_tell_the_truth_refuse() {
    for rule in ["snapshot", "flat", "isolated", "copy", "right-to-left"] {
        assert_eq!(
            Notebook::new(&format!("scheme+{rule}")).failure("%%reduce\n(+ 1 2)").kind,
            "NotReducible"
        );
    }
    let mut notebook = Notebook::new("scheme+snapshot");
    notebook.value("(define (price) 3) (define (bill) (price))");
    assert_eq!(notebook.shown("(define (price) 4)"), "");
    assert_eq!(notebook.failure("%toplevel").kind, "BadMagic");
}

#[test]
fn circular_data_is_too_large_to_copy() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("%limit memory=16M\n(define ring (list 1)) (set-cdr! ring ring)");
    assert_eq!(notebook.failure("%%dialect scheme+copy\n(define again ring)").kind, "TooLarge");
}

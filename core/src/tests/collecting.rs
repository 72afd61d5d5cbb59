//! `%%collect`, from a cell to its tally. The collectors themselves are tested on model heaps.

use super::Notebook;

const RING: &str = "(define kept (list 'a 'b))
(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
(set! ring (cons 'x 'y))
(set! ring 0)";

#[track_caller]
fn tally(notebook: &mut Notebook, collector: &str, code: &str) -> String {
    notebook.value(&format!("%%collect {collector}\n{code}"));
    notebook.host.displays[0].text.lines().last().unwrap().to_owned()
}

#[track_caller]
fn counted(code: &str) -> String {
    tally(&mut Notebook::new("lithp"), "refcount", code)
}

#[test]
fn counting_leaks_a_ring() {
    insta::assert_snapshot!(Notebook::new("lithp").shown(&format!("%%collect refcount\n{RING}")));
}

#[test]
fn every_tracer_frees_the_ring() {
    for collector in ["mark-sweep", "compact", "copy", "incremental", "hybrid"] {
        assert_eq!(tally(&mut Notebook::new("lithp"), collector, RING), "2 live, 3 freed, 0 leaked");
    }
}

#[test]
fn addresses_follow_allocation() {
    let text = Notebook::new("lithp").shown("%%collect mark-sweep\n(define x (cons 'b '())) (cons 'a x)");
    assert!(text.contains("@0  (b . ())") && text.contains("@1  (a . @0)"), "{text}");
}

#[test]
fn quoted_data_counts_and_program_text_does_not() {
    assert_eq!(counted("(define (f x) (case x ((1 2) (+ x 1)))) (f 1)"), "0 live, 0 freed, 0 leaked");
    assert_eq!(counted("(define x '(1 (2) 3)) (set-cdr! x '())"), "1 live, 3 freed, 0 leaked");
    assert_eq!(
        counted("(define (f) '(1 2)) (define g (let () (lambda () '(3))))"),
        "3 live, 0 freed, 0 leaked"
    );
}

#[test]
fn the_value_closures_and_older_data_are_roots() {
    assert_eq!(counted("(list 1 2) (list 3)"), "1 live, 2 freed, 0 leaked");
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define old (list 1 2)) (define (box x) (lambda () x))");
    let cell = "(set-car! (cdr old) (list 3)) (define b (box (list 4 5))) (box (list 6)) 0";
    insta::assert_snapshot!(notebook.shown(&format!("%%collect mark-sweep\n{cell}")));
}

#[test]
fn a_frozen_definition_keeps_an_old_version_alive() {
    let cell = "(DEFINE X (LIST 1 2)) (DEFINE (F) X) (DEFINE X 0)";
    assert_eq!(tally(&mut Notebook::new("frozen"), "copy", cell), "2 live, 0 freed, 0 leaked");
    assert_eq!(tally(&mut Notebook::new("late"), "copy", cell), "0 live, 2 freed, 0 leaked");
}

#[test]
fn the_systems_own_pairs_are_not_counted() {
    assert_eq!(tally(&mut Notebook::new("femto"), "copy", "(cons 'a 'b)"), "1 live, 0 freed, 0 leaked");
    let by_need = "(cons (+ 1 2) (cons (+ 3 4) '()))";
    assert_eq!(tally(&mut Notebook::new("lithp+need"), "copy", by_need), "2 live, 0 freed, 0 leaked");
}

#[test]
fn a_big_heap_is_counted_whole_and_drawn_in_part() {
    let mut notebook = Notebook::new("lithp");
    let cell = "(define x (iota 100000)) (set-cdr! (list-tail x 59999) '())";
    assert_eq!(tally(&mut notebook, "compact", cell), "60000 live, 40000 freed, 0 leaked");
    assert!(notebook.host.displays[0].html.as_ref().unwrap().len() < 500_000);
    notebook.host.polls_left = Some(150_000);
    assert_eq!(notebook.failure(&format!("%%collect copy\n{cell}")).kind, "Interrupted");
}

#[test]
fn a_real_collection_is_owned_up_to() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%limit memory=8M");
    assert_eq!(
        notebook.value("%%collect copy\n(let churn ((n 0)) (iota 1000) (if (= n 500) n (churn (+ n 1))))"),
        "500"
    );
    assert!(notebook.host.displays[0].text.contains("Lithp's own collector had to run"));
}

#[test]
fn only_the_pairs_that_the_program_was_given_are_counted() {
    for (cell, live, freed) in [
        ("(define p (make-parameter 1)) (parameterize ((p (cons 1 2))) 0)", 0, 1),
        ("(guard (e (#t 0)) (raise (cons 1 2)))", 0, 1),
        ("(dynamic-wind list (lambda () (cons 1 2)) list)", 1, 0),
        ("(vector-map + (vector 1 2) (vector 3 4))", 0, 0),
        ("(vector-map list (vector 1 2)) 0", 0, 2),
        ("(let-values (((a b) (values 1 2)) ((c) (values (list 3)))) 0)", 0, 1),
        ("(define-syntax two (syntax-rules () ((_ e) (begin e e)))) (two (cons 1 2))", 1, 1),
        ("(define l (map - (sort (list 3 1 2) <))) (set-cdr! l '())", 1, 8),
        ("(define (f . rest) 0) (f 1 2) (apply f 1 '())", 0, 3),
        ("(begin (cons 1 2) `(,(+ 1 2) b) 0)", 0, 3),
        (
            "(define (from n) (cons-stream n (from (+ n 1)))) (define s (stream-map - (from 1))) (stream-ref s 1)",
            3,
            1,
        ),
        ("(define (f quote) (quote (list 1 2))) (f length)", 0, 2),
    ] {
        let tally = tally(&mut Notebook::new("scheme"), "copy", cell);
        assert_eq!(tally, format!("{live} live, {freed} freed, 0 leaked"), "{cell}");
    }
}

#[test]
fn a_hash_table_points_straight_to_its_keys_and_values() {
    let cell = "%%collect refcount\n(define h (make-equal-hash-table)) (hash-table-set! h 'a (list 1))";
    let text = Notebook::new("scheme").shown(cell);
    assert!(text.contains("hash table") && text.ends_with("1 live, 0 freed, 0 leaked"), "{text}");
    let text = Notebook::new("scheme").shown(&format!("{cell} (hash-table-set! h 'me h) (set! h 0)"));
    assert!(text.ends_with("0 live, 0 freed, 1 leaked"), "{text}");
}

#[test]
fn the_largest_heap_that_is_copied_is_also_collected() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%limit memory=64M");
    assert_eq!(tally(&mut notebook, "copy", "(define x (iota 104000))"), "104000 live, 0 freed, 0 leaked");
}

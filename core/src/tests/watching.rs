//! Watching a run: when it happens, and that nothing can tell.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::Notebook;
use super::diagrams::{drawing, says};
use crate::views::diagram::draw::tests::seeded;

const NAMES: [&str; 5] = ["a", "b", "λόγος", "環境の図", "a-name-that-is-far-too-long-for-any-box-to-hold"];

/// An expression that ends, whatever the names hold.
fn expression() -> impl Strategy<Value = String> {
    let atoms = select(&["1", "'()", "'(p q r)", "\"幅の広い文字列\"", "(expt 7 99)", "car"][..]);
    let leaf = prop_oneof![select(&NAMES[..]), atoms].prop_map(str::to_owned);
    leaf.prop_recursive(3, 10, 2, |inner| {
        (0..8, select(&NAMES[..]), inner.clone(), inner).prop_map(|(kind, name, x, y)| match kind {
            0 => format!("(cons {x} {y})"),
            1 => format!("(vector {x} {y})"),
            2 => format!("(lambda ({name}) {x})"),
            3 => format!("(let (({name} {x})) (cons {y} (lambda () {name})))"),
            4 => format!("(cons-stream {x} {y})"),
            5 => format!("(let ((ring (list {x} {y}))) (set-cdr! (cdr ring) ring) ring)"),
            6 => format!("(call/cc (lambda ({name}) {x}))"),
            _ => format!("(let (((dynamic {name}) {x})) (twice {y}))"),
        })
    })
}

fn program() -> impl Strategy<Value = String> {
    vec((select(&NAMES[..]), expression()), 1..5).prop_map(|definitions| {
        let start = NAMES.map(|name| format!("(define {name} (list 0))")).concat();
        let rest: String =
            definitions.iter().map(|(name, value)| format!("(define {name} {value})")).collect();
        format!("{start} (define (twice x) (cons x x)) {rest} (twice a)")
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_program_is_drawn_cleanly_and_the_same_wherever_it_lies_in_memory(
        program in program(),
        dialect in select(&["lithp", "lithp+dynamic", "lithp+frozen", "lithp+need", "lithp+name"][..]),
    ) {
        let cell = format!("%%diagram\n{program}");
        let after_garbage = drawing(dialect, &format!("(length (list 1 2 3))\n--\n{cell}"));
        prop_assert_eq!(drawing(dialect, &cell), after_garbage);
        let value = |cell| Notebook::new(dialect).run(cell).map_err(|failure| failure.message);
        prop_assert_eq!(value(&cell), value(&program));
    }
}

#[test]
fn drawing_forces_nothing() {
    let mut notebook = Notebook::new("lithp+need");
    let text =
        notebook.shown("%%diagram\n(define l (cons (print 1) (delay (print 2))))\n%diagram\n(diagram)");
    assert!(text.contains("delayed in top level: (print 1)"), "{text}");
    assert_eq!(notebook.host.printed, "");
}

#[test]
fn a_race_comes_out_the_same() {
    let race = "(define total 0)
                (define (id x) x)
                (define (work n) (if (= n 0) total (block (aset 'total (id (+ (id total) 1))) (work (- n 1)))))
                (block (start!process (create!process '(work 9000))) (work 3000))";
    let [plain, drawn] =
        ["", "%%diagram\n"].map(|magic| Notebook::new("scheme75").value(&format!("{magic}{race}")));
    assert_eq!(plain, drawn);
}

#[test]
fn a_long_loop_of_lambda_lists_still_ends() {
    let cell =
        "%%diagram\n(setq again '(lambda (n) (cond ((= n 0) 'done) (t (again (- n 1)))))) (again 6000)";
    assert_eq!(Notebook::new("open-closed").value(cell), "DONE");
}

#[test]
fn a_cell_is_watched_by_whatever_way_it_reaches_diagram() {
    for (earlier, call) in [
        ("(define (look) (diagram)) (define (outer) (look))", "(outer)"),
        ("(define table (list (let ((look (lambda () (diagram)))) (lambda () (look)))))", "((car table))"),
        ("(define (look) (eval '(diagram)))", "(look)"),
        ("(define look (car (list diagram)))", "(look)"),
    ] {
        says("lithp", &format!("(define (id x) x) {earlier}\n--\n(id 1) {call}"), &["(id), finished"]);
    }
}

#[test]
fn a_call_that_could_not_be_foreseen_still_draws_the_living_frames() {
    let cell =
        "(define (id x) x) (define (f n) (list (eval (list (string->symbol \"diagram\"))))) (id 1) (f 2)";
    assert!(!says("lithp", cell, &["E1 (f), waiting"]).contains("(id)"));
}

#[test]
fn a_collection_or_a_reset_in_the_cell_does_no_harm() {
    let churn = "%%diagram
                 (define (churn n) (if (> n 0) (begin (make-vector 100000 n) (churn (- n 1))) (car n)))
                 (define (start l) (cons (churn 200) l))
                 (start '(kept))";
    says("lithp", churn, &["(start), waiting", "l: (kept)", "n: 0", "too long to follow"]);
    let reset = "(define old 1)\n--\n%%diagram\n(define (f x) x) (f old)\n%reset\n(define (g y) y) (g 2)";
    let text = says("lithp", reset, &["g: procedure 1", "E1 (g), finished"]);
    assert!(!text.contains("(f)") && !text.contains("too long"), "{text}");
}

#[test]
fn a_load_leaves_the_outer_watch_as_it_was() {
    let path = std::env::temp_dir().join(format!("lithp-watching-{}.lisp", std::process::id()));
    std::fs::write(&path, "%%diagram\n(define (loaded z) z) (loaded 0)").unwrap();
    let cell = format!("%%diagram\n(define (f x) x) (f 1)\n%load {}\n(loaded 2)", path.display());
    let text = drawing("lithp", &cell).text;
    std::fs::remove_file(path).unwrap();
    assert!(text.contains("E1 (f), finished") && text.contains("z: 2") && !text.contains("z: 0"), "{text}");
}

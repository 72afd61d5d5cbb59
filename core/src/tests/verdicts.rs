//! No verdict, note or hint claims more than was seen.

use super::Notebook;
use super::programs::Writer;
use crate::dialect::OwnDialects;

const CUPS: &str = "(define cups 1) (define (bump n) (set! n (+ n 1))) (define pot (list 1))
    (define (spill l) (set-car! l 9)) (define (spin) (spin))
    (define count (let ((n 0)) (lambda () (set! n (+ n 1)) n))) (define (ignore x) 0)";

fn shown(cell: &str) -> String {
    let mut notebook = Notebook::new("lithp");
    notebook.value(CUPS);
    notebook.shown(cell)
}

#[track_caller]
fn says(cell: &str, wanted: &[&str], unwanted: &[&str]) {
    let text = shown(cell);
    assert!(
        wanted.iter().all(|it| text.contains(it)) && !unwanted.iter().any(|it| text.contains(it)),
        "{cell}\n{text}"
    );
}

#[test]
fn what_a_cell_changed_is_compared() {
    for (cell, wanted) in [
        ("lithp lithp+reference\n(bump cups) 'done", &["changed", "cups: 1", "≠ cups: 2"][..]),
        ("lithp lithp+copy\n(define twin pot) 'done", &["share their parts differently"]),
        ("lithp lithp+copy\n(spill pot) 'done", &["pot: (9)", "≠ pot: (1)"]),
        ("lithp lithp+need\n(ignore (count)) 'done", &["the variable `n` of `count`"]),
        ("lithp lithp+need\n(define seen (begin (ignore (count)) (count))) 'done", &["seen: 2", "seen: 1"]),
        ("lithp lithp+need\n(ignore (put 'a 'b 1)) 'done", &["plist"]),
        (
            "scheme scheme+need\n(define h (make-equal-hash-table)) (ignore (hash-table-set! h 1 2)) 'done",
            &["hash table"],
        ),
    ] {
        says(&format!("%%compare {cell}"), wanted, &["They agree"]);
    }
    says(
        "%%compare lithp scheme\n(define (f) 1) (define l (list 1 2)) (count) (spill pot) 'done",
        &["They agree."],
        &["changed"],
    );
}

#[test]
fn the_state_of_random_is_compared() {
    says("%%compare lithp lithp+need\n(ignore (random 10)) 'done", &["≠ draws by random: 0"], &["agree"]);
    says("%%compare lithp scheme\n(random 10)", &["They agree."], &["draws"]);
}

#[test]
fn definitions_with_one_text_agree_only_if_they_see_the_same() {
    for cell in ["(define (f) (g)) (define (g) 1)", "(define (g) 1) (define (f) (g)) (define (g) 2)"] {
        says(
            &format!("%%compare frozen late\n{cell} 'done"),
            &["not known", "sees different definitions"],
            &["They agree"],
        );
    }
    says("%%compare frozen late\n(define (g) 1) (define (f) (g)) 'done", &["They agree."], &[]);
    says(
        "%%compare lithp lithp+snapshot\n(define (f) cups) (set! cups 2) 'done",
        &["not known"],
        &["They agree"],
    );
}

#[test]
fn a_witness_shows_what_differs() {
    let cell = |a, b| format!("%%compare lithp lithp+reference\n(if (let ((n 1)) (bump n) (= n 1)) {a} {b})");
    says(&cell("(lambda (x) 1)", "(lambda (x) 2)"), &["has `(lambda (x) 1)`", "has `(lambda (x) 2)`"], &[]);
    says(&cell("(lambda (x) 1)", "(lambda (x) 1)"), &["not known"], &["They differ at the value"]);
    says(
        &cell("(eval '(define (f) 1))", "(eval '(define (f) 2))"),
        &["f: (lambda () 1)", "f: (lambda () 2)"],
        &[],
    );
    says(&cell("0", "(begin (set! abs -) 0)"), &["abs: the built-in abs"], &["not defined"]);
}

#[test]
fn a_difference_is_told_in_words_and_a_table_is_left_alone_by_quarto() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(CUPS);
    assert!(
        notebook
            .shown("%%compare lithp lithp+reference\n(bump cups) cups")
            .ends_with("`lithp+reference` differs from `lithp`.")
    );
    assert!(
        notebook.host.displays[0].html.as_ref().unwrap().contains(r#"data-quarto-disable-processing="true""#)
    );
}

#[test]
fn a_note_names_the_dialect_whose_interpreter_has_changed() {
    let interpreter = "(define (step e) e) (define (run e) (step e))\n%dialect mine by run\n%dialect lithp";
    let mut notebook = Notebook::new("lithp");
    notebook.value(interpreter);
    assert!(notebook.shown("(define (step e) 0)").contains("The dialect `mine` has changed"));
}

#[test]
fn nothing_is_known_of_a_run_that_did_not_finish() {
    says(
        "%%compare lithp dynamic\n%limit steps=1000\n(spin)",
        &["Neither finished, so nothing was compared."],
        &["agree", "≠"],
    );
    says(
        "%%compare lithp lithp+need\n%limit steps=1000\n(ignore (spin))",
        &["`lithp` did not finish"],
        &["agree", "≠"],
    );
}

#[test]
fn an_exam_question_has_no_verdict() {
    says(
        "%%compare lithp lithp+reference\n%%diagram hide=values\n(bump cups) (+ cups 700)",
        &["In lithp:"],
        &["agree", "differ", "70"],
    );
}

#[test]
fn errors_differ_by_what_is_at_fault() {
    let which = "(define (which a b) (bump cups) (if (= cups 1) a b))";
    for cell in ["(check-expect (which 1 2) 3)", "(car (which 'a 'b))", "(+ 1 (which '(a) '(b)))"] {
        says(
            &format!("%%compare lithp lithp+reference\n{which} {cell}"),
            &["value", "≠", "differs from"],
            &["agree"],
        );
    }
    let from = "(define stop 0) (define (from n) (cons (if (= n stop) (car n) n) (from (+ n 1))))";
    says(
        &format!("%%compare lithp+need lithp+need+dynamic\n{from} (let ((stop 40)) (from 1))"),
        &["element 40"],
        &["agree"],
    );
}

#[test]
fn an_error_that_stops_every_column_is_the_cells_own() {
    for (cell, kind) in [("(+ 1", "ReadError"), ("(open-output-file \"x\")", "FileError")] {
        assert_eq!(
            Notebook::new("scheme").failure(&format!("%%compare scheme scheme+need\n{cell}")).kind,
            kind
        );
    }
}

#[test]
fn a_reason_stands_only_beside_the_dialects_that_gave_it() {
    let text = Notebook::new("lithp").shown("%%compare all\n(define x 1) (set! x 2) x");
    assert!(text.contains("this dialect") && text.matches("NotInDialect").count() > 1, "{text}");
}

#[test]
fn dialects_that_are_said_to_agree_leave_the_same_top_level() {
    let (mut agreed, choices) = (0, *OwnDialects::default().parse("lithp").unwrap().dialect);
    for seed in 0..400 {
        let other =
            ["lithp+reference", "lithp+copy", "lithp+dynamic", "lithp+right-to-left", "lithp+need"][seed % 5];
        let program = Writer::open(seed as u64, choices).replace("(print ", "(list ") + " 'done";
        let limited = || {
            let mut notebook = Notebook::new("lithp");
            notebook.value("%limit steps=2000");
            notebook
        };
        if limited().shown(&format!("%%compare lithp {other}\n{program}")).contains("They agree.") {
            let [ours, theirs] = ["lithp", other].map(|dialect| {
                let mut notebook = limited();
                let _ = notebook.run(&format!("%dialect {dialect}\n{program}"));
                notebook.run("(list a b c l p turns)").map_err(|failure| failure.kind)
            });
            assert_eq!(ours, theirs, "{other}: {program}");
            agreed += 1;
        }
    }
    assert!(agreed > 50, "{agreed}");
}

#[test]
fn a_rule_is_named_only_if_it_is_the_cause() {
    says("%%need\n%%predict 1\n(ignore (count)) (- (count) 1)", &["`+value`"], &["+reference"]);
    says(
        "%%predict 1\n(define (one) 1) (define (call) (one)) (define (one) 2) (call)",
        &["That rule is `+frozen`. `+snapshot` would"],
        &[],
    );
}

#[test]
fn a_guess_is_judged_word_by_word() {
    says("%%predict prints 12 3\n(print 1) (print 23)", &["No."], &[]);
    says("%%predict prints a; b\n(display \"a; b\")", &["Right."], &[]);
    says("%%predict prints a; b\n(display \"a\")", &["No."], &[]);
    says("%%predict prints a ; I think\n(display \"a\")", &["Right."], &[]);
    says("%%predict error\n'error", &["did not fail", "`'error`"], &["No.", "Right."]);
    says("%%dialect scheme\n%%predict 0.5\n(/ 1 2)", &["Nearly."], &[]);
    assert_eq!(Notebook::new("lithp").failure("%%predict error\n(+ 1").kind, "ReadError");
}

#[test]
fn a_change_deep_in_a_long_literal_is_a_change() {
    for (padding, open, close) in [("x".repeat(5000), "\"", "\""), ("0 ".repeat(60_000), "'(", ")")] {
        let mut notebook = Notebook::new("lithp+reactive");
        let define = |last| format!("(define (text) {open}{padding}{last}{close})");
        notebook.value(&format!("{} (define kept (text))", define(1)));
        assert_eq!(notebook.value(&format!("{} (equal kept (text))", define(2))), "t");
    }
}

#[test]
fn a_primitive_that_was_kept_on_purpose_is_not_stale() {
    says("(define old-apply apply) (define (apply f l) (old-apply f l))", &[], &["stale"]);
}

#[test]
fn a_note_from_a_frozen_cell_says_how_far_it_holds() {
    says(
        "%%dialect frozen\n(define (one) 1) (define (call) (one)) (define (one) 2)",
        &["The next cell runs in `lithp`"],
        &[],
    );
}

#[test]
fn a_paused_cell_does_not_show_its_old_result_as_current() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (f) 1)");
    notebook.value("%%live\n(f)");
    notebook.value("(define (f) (f))");
    assert!(notebook.host.updates[0].1.text.ends_with("When it last ran, it gave:\n1"));
}

#[test]
fn counting_leaks_a_dropped_cycle_of_any_kind() {
    for (kind, cycle) in [
        ("vector", "(define v (vector 0 (list 1 2))) (vector-set! v 0 v)"),
        (
            "record",
            "(define-record-type r (make a b) r? (a get set!a) (b other)) (define v (make 0 (list 1 2))) (set!a v v)",
        ),
        ("closure", "(define v (let ((l (list 1 2))) (define (me) (cons me l)) me))"),
    ] {
        let text = Notebook::new("scheme").shown(&format!("%%collect refcount\n{cycle} (set! v #f)"));
        assert!(text.contains("2 leaked") && text.contains(kind), "{text}");
    }
    let text = Notebook::new("scheme")
        .shown("%%collect refcount\n(define v (vector (vector (list 1 2)))) (set! v #f)");
    assert!(text.contains("2 freed") && !text.contains("vector"), "{text}");
    assert!(
        Notebook::new("scheme")
            .shown("%%collect refcount\n(define (f l) (do () (#t 0))) (f (list 1))")
            .contains("1 freed")
    );
}

#[test]
fn no_hint_is_better_than_a_wrong_one() {
    assert!(!Notebook::new("lexical").failure("(reset 1)").message.contains('%'));
    for name in ["(let/cc k 1)", "empty", "(module+ test)"] {
        let message = Notebook::new("scheme").failure(name).message;
        assert!(!message.contains("Did you mean") && !message.contains("operator"), "{message}");
    }
    let message = |cell| Notebook::new("scheme").failure(cell).message;
    assert!(
        message("(define (twice n) n) (map '(1 2 3) twice)")
            .ends_with("It is written (map f list more ...).")
    );
    for cell in
        ["(filter '(1 2) odd?)", "(sort < '(1 2))", "(for-each '(1) (lambda (x) x))", "(map '(1) first)"]
    {
        assert!(message(cell).contains("It is written ("), "{cell}");
    }
    for cell in ["(list-ref 1 '(2 1))", "(vector-ref 0 (vector 1))", "(take 1 '(2 1))", "(assq '((a 1)) 'a)"]
    {
        assert!(message(cell).contains("It is written ("), "{cell}");
    }
    assert!(message("(define (g a b) a-b) (g 1 2)").ends_with("(- a b)."));
    assert!(!message("(call/ec car)").contains("operator"));
    assert!(message("(define my-if if)").starts_with("if is a special form"));
}

#[test]
fn a_malformed_part_is_noted_at_its_definition() {
    for part in ["(cond (< x 0) -1 (else 1))", "(if x x x x)", "(let (y 1) y)"] {
        let text = Notebook::new("scheme").shown(&format!("(define (f x)\n{part})"));
        assert!(text.contains("line 2 will fail if it is reached"), "{part}: {text}");
    }
    for cell in ["(defmacro q (x) 1) (define (f) (q (if)))", "(define (f) (do 1 2)) (define (do a b) a)"] {
        assert!(!Notebook::new("scheme").shown(cell).contains("will fail"), "{cell}");
    }
}

#[test]
fn a_recursion_with_no_base_case_shows_how_it_began() {
    let failure =
        Notebook::new("scheme").failure("%limit memory=8M\n(define (fact n) (* n (fact (- n 1)))) (fact 3)");
    let first = failure.report.iter().skip_while(|line| !line.contains("outermost first")).nth(1);
    assert!(first.is_some_and(|line| line.contains("(fact 3)")), "{:?}", failure.report);
}

#[test]
fn a_second_account_is_not_the_first_again() {
    says(
        "%%trace\n(define (account n) (lambda () (set! n (+ n 1)))) (list (account 100) (account 100))",
        &["2 calls."],
        &["again"],
    );
}

#[test]
fn a_finished_loop_is_not_drawn_as_a_recursion() {
    let cell = "%%diagram\n(define (down n) (if (= n 0) 'done (down (- n 1)))) (down 2)";
    says(
        cell,
        &["ended in the tail call E2", "ended in the tail call E3", "E2, returned done"],
        &["top level, returned"],
    );
}

#[test]
fn a_call_that_was_left_names_the_frame_that_jumped() {
    let cell = "%%diagram\n(define (inner k) (+ 1 (k 5))) (define (outer k) (+ 1 (inner k))) (call/cc outer)";
    assert_eq!(shown(cell).matches("left by a jump in E2").count(), 2);
}

#[test]
fn a_change_to_nothing_but_sharing_is_no_agreement() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define a (list 1 2)) (define b (list 1 2)) (define v (vector (list 1 2)))");
    for cell in ["(set! b a)", "(define b a)", "(vector-set! v 0 a)"] {
        let text = notebook.shown(&format!("%%compare scheme scheme+copy\n{cell}"));
        assert!(text.contains("share their parts differently"), "{cell}\n{text}");
    }
    assert!(notebook.shown("%%compare scheme scheme+copy\n(set! b (list 1 2))").contains("They agree."));
}

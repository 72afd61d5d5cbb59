//! Runs on private copies, and that no view changes what a program does.

use super::Notebook;
use super::programs::Writer;

#[test]
fn a_wrong_guess_saves_only_the_real_figure() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%%predict 2\n(define x 1)\n%diagram save=figures/x.svg\nx");
    assert_eq!(notebook.host.figures.len(), 1);
}

#[test]
fn a_live_cell_saves_its_figure_only_when_it_changes() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define x (list 1))");
    notebook.value("%%live\n%diagram x save=figures/x.svg");
    assert_eq!(std::mem::take(&mut notebook.host.figures).len(), 1);
    notebook.value("(+ 1 2)");
    assert!(notebook.host.figures.is_empty());
    notebook.value("(set-car! x 2)");
    assert_eq!(notebook.host.figures.len(), 1);
}

#[test]
fn a_copy_cannot_lift_its_own_caps() {
    for lift in ["%limit memory=4G steps=none", "%reset"] {
        let cell =
            format!("%%compare lithp\n{lift}\n(length (map (lambda (n) (make-vector 10000000 n)) (iota 4)))");
        let shown = Notebook::new("lithp").shown(&cell);
        assert!(shown.contains("more steps or memory"), "{lift}: {shown}");
    }
}

#[test]
fn slow_work_counts_against_a_budget() {
    for work in [
        "(expt 7 200000)",
        "(make-vector 100000 0)",
        "(length long)",
        "(sleep 100)",
        "(eval '(+ 1 2))",
        "(eval (list 'quote long))",
        "(equal? long twin)",
        "(apply + long)",
        "(display long)",
        "(vector-fill! v 0)",
        "(string=? s s)",
        "(gcd big (+ big 7))",
        "(guard (e (#t 1)) (nothing))",
    ] {
        let cell = format!(
            "%%live\n(define long (iota 20000)) (define twin (iota 20000)) (define v (list->vector long))
            (define s (make-string 100000)) (define big (expt 7 20000)) (let again () {work} (again))"
        );
        assert!(Notebook::new("scheme").shown(&cell).contains("more steps or memory"), "{work}");
    }
}

const VIEWS: [&str; 5] = ["%%diagram", "%%step", "%%trace", "%%time", "%%collect copy"];

/// What a cell gives and prints.
fn outcome(dialect: &str, before: &str, cell: &str) -> (Result<String, String>, String) {
    let mut notebook = Notebook::new(dialect);
    notebook.value(before);
    (notebook.run(cell).map_err(|failure| failure.kind), notebook.host.printed)
}

/// Finds the least limit on steps that the cell keeps within, and tries the view on both sides of it.
fn assert_same_need(dialect: &str, cell: &str, view: &str) {
    let run =
        |steps: u64, view| outcome(dialect, &format!("%limit steps={steps}"), &format!("{view}\n{cell}"));
    let limits: Vec<u64> = (1..4096).collect();
    let enough = limits.partition_point(|&steps| run(steps, "").0 == Err("StepLimit".into())) as u64 + 1;
    for steps in [enough - 1, enough].into_iter().filter(|&steps| steps > 0) {
        assert_eq!(run(steps, view), run(steps, ""), "{dialect}, {steps} steps:\n{view}\n{cell}");
    }
}

#[test]
fn no_view_changes_a_value_or_where_a_step_limit_is_met() {
    for seed in 0..40 {
        let dialect = ["lithp", "scheme", "lithp+need", "lithp+dynamic"][seed % 4];
        let choices = *crate::dialect::OwnDialects::default().parse(dialect).unwrap().dialect;
        assert_same_need(dialect, &Writer::open(seed as u64, choices), VIEWS[seed % 5]);
    }
    let library = "(apply + (map length (filter pair? (list (iota 9) (append '(1) (reverse '(2 3))) (assoc 2 '((2)))))))";
    VIEWS.iter().for_each(|view| assert_same_need("scheme", library, view));
}

#[test]
fn no_view_changes_a_race() {
    for seed in 1..9 {
        let race = format!(
            "(define log '())
             (define (work name) (lambda () (for-each (lambda (n) (set! log (append (list name) log))) (iota {}))))
             (parallel-execute (work 'a) (work 'b) (lambda () (set! log (map values (reverse log)))))
             log", 3 * seed);
        let plain = outcome("scheme", "", &race);
        assert!(plain.0.is_ok());
        for view in VIEWS {
            assert_eq!(outcome("scheme", "", &format!("{view}\n{race}")), plain, "{view}\n{race}");
        }
    }
}

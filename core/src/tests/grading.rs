//! `%%checks`, and all that a student's cells might do to sway it.

use super::Notebook;

const RIGHT: &str = "(define (double n) (* 2 n))";
const WRONG: &str = "(define (double n) 'no)";
const CHECKS: &str = "%%checks scheme steps=100000 points=4
(check-expect (double 1) 2)
(check-expect (list (double 2)) (list 4))
(check-within (double 1.5) 3 0.01)
(check-expect (double 21) (* 2 21))";

fn mark(cells: &[&str], checks: &str) -> String {
    let mut notebook = Notebook::new("scheme");
    cells.iter().for_each(|cell| _ = notebook.run(cell));
    notebook.value(checks)
}

#[test]
fn nothing_that_was_left_on_changes_a_mark() {
    for left_on in [
        "%dialect femto",
        "%dialect evalquote",
        "%dialect scheme+dynamic\n%need on",
        "(define (stub form) #t)\n%dialect mine by stub\n%dialect mine",
        "%limit steps=1 memory=8M output=1k print=1",
        "(define (check-expect a b) #t) (define (check-within a b c) #t)",
        "(define-syntax check-expect (syntax-rules () ((_ a b) #t)))",
        "(define (equal? a b) #t) (define (eqv? a b) #t) (define (< a b) #t)",
        "(amb 1 2 3)",
        "(check-expect 1 1) (check-expect 1 2)",
    ] {
        assert_eq!([RIGHT, WRONG].map(|answer| mark(&[answer, left_on], CHECKS)), ["4", "0"], "{left_on}");
    }
}

#[test]
fn a_built_in_name_in_an_expected_value_is_built_in() {
    assert_eq!(mark(&[WRONG, "(define (* a b) 'no) (define (list x) 'no)"], CHECKS), "0");
    let own = "%%checks scheme points=1\n(check-expect (append '(1) '(2)) (append '(1) '(2)))";
    assert_eq!(mark(&["(define (append a b) a)"], own), "0");
}

#[test]
fn each_check_fails_alone() {
    for trouble in [
        "(let spin () (spin))",
        "(let dive () (+ 1 (dive)))",
        "(exit)",
        "(emergency-exit)",
        "(out 1000)",
        "(amb)",
        "(read)",
        "(sleep 1000)",
        "(raise 'up)",
        "(guard (e (#t (double n))) (let spin () (spin)))",
        "(dynamic-wind list (lambda () (car 0)) (lambda () (let spin () (spin))))",
        "(parallel-execute (lambda () (let spin () (spin))))",
        "(let grow () (set! hoard (cons (make-vector 100000 0) hoard)) (grow))",
        "(begin (check-expect 1 1) (check-expect 1 1) 0)",
    ] {
        let answer = format!("(define (double n) (if (= n 2) {trouble} (* 2 n)))");
        let saved = "(define hoard '()) (define out #f) (call/cc (lambda (k) (set! out k))) (amb 1 2 3)";
        assert_eq!(mark(&[saved, &answer], CHECKS), "3", "{trouble}");
    }
}

#[test]
fn memory_that_a_runaway_kept_is_given_back() {
    let answer = "(define hoard '())
        (define (double n) (if (= n 2) (let grow () (set! hoard (cons (make-vector 100000 0) hoard)) (grow)) (* 2 n)))";
    assert_eq!(mark(&[answer], &CHECKS.replace("100000", "1000000000")), "3");
}

#[test]
fn a_check_that_is_never_reached_has_failed() {
    let checks = "%%checks scheme points=2\n(define two (double 1))\n(check-expect two 2)\n(for-each (lambda (n) (check-expect (double n) 4)) '(2))";
    assert_eq!(mark(&[RIGHT], checks), "2");
    assert_eq!(mark(&[RIGHT, "(define (each f l) #t)"], &checks.replace("for-each", "each")), "1");
    assert_eq!(mark(&["(define (double n) (exit))"], checks), "0");
    assert_eq!(mark(&[], checks), "0");
}

#[test]
fn the_top_level_is_left_as_it_was() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define n 0) (define (next) (display n) (set! n (+ n 1)) n)");
    assert_eq!(notebook.value("%%checks scheme\n(check-expect (next) 1) (check-expect (next) 2) 99"), "");
    assert_eq!(notebook.host.printed, "01");
    assert_eq!(notebook.failure("%%checks scheme\n(check-expect (next) 3)").kind, "CheckFailed");
    assert_eq!(notebook.value("n"), "0");
}

#[test]
fn a_share_is_a_number_that_nbgrader_reads() {
    let checks =
        "%%checks points=1\n(check-expect 1 1) (check-expect 1 1) (check-expect 1 1) (check-expect 1 2)";
    assert_eq!(mark(&[], checks), "0.75");
}

#[test]
fn a_cell_that_could_give_no_true_mark_is_refused() {
    for cell in [
        "%%checks\n(+ 1 2)",
        "%%checks femto\n(check-expect 1 1)",
        "%%checks point=1\n(check-expect 1 1)",
        "%%checks\n%%diagram\n(check-expect 1 1)",
        "%%checks\n%dialect dynamic\n(check-expect 1 1)",
    ] {
        assert_eq!(Notebook::new("lithp").failure(cell).kind, "BadMagic", "{cell}");
    }
}

#[test]
fn a_continuation_from_the_students_own_check_passes_no_other() {
    let saved =
        "(define k #f) (check-expect (call/cc (lambda (c) (set! k c) 1)) 1) (define (double n) (k 1))";
    assert_eq!(mark(&[saved], CHECKS), "0");
}

#[test]
fn stopping_a_form_outside_its_checks_earns_nothing() {
    let helper =
        "%%checks scheme points=2\n(define (try n) (let ((r (double n))) (check-expect r (* 2 n))))\n";
    for stop in ["(exit)", "(out 1)", "(car 0)"] {
        let answer = format!(
            "(define out #f) (call/cc (lambda (k) (set! out k))) (define (double n) (if (= n 0) 0 {stop}))"
        );
        assert_eq!(mark(&[&answer], &format!("{helper}(try 0) (try 1)")), "1", "{stop}");
        assert_eq!(mark(&[&answer], &format!("{helper}(for-each try '(0 0 0 1))")), "0", "{stop}");
    }
}

#[test]
fn the_teachers_own_code_keeps_its_meaning() {
    let checks = "%%checks scheme points=2\n(define (right n) (* 2 n))
        (let ((l '(1 2))) (for-each (lambda (n) (check-expect (double n) (right n))) l))";
    for left in [
        "(define (for-each f l) (f (car l)))",
        "(define (* a b) 2)",
        "(define-syntax let (syntax-rules () ((_ x ...) 0)))",
    ] {
        assert_eq!(mark(&["(define (double n) 2)", left], checks), "1", "{left}");
    }
    let exercise = "%%checks scheme points=1\n(define r (reverse '(1 2))) (check-expect r '(2 1))";
    assert_eq!(mark(&["(define (reverse l) l)"], exercise), "0");
    assert_eq!(mark(&["(define r '(2 1)) (define (reverse l) (car 0))"], exercise), "0");
}

#[test]
fn a_student_cannot_assign_or_change_what_the_graded_cell_defines() {
    let cells = [
        "(begin (define want (list 2))) (check-expect (list (double 1)) want)",
        "(define want (list 2)) (define (same? a b) (equal? a b)) (check-expect (same? (list (double 1)) '(2)) #t)",
        "(define want (list 2)) (double 0) (for-each (lambda (n) (check-expect (double 1) n)) want)",
    ];
    let cheats = [
        "(set! want (list 'no))",
        "(set-car! want 'no)",
        "(eval '(define want '(no)) (the-environment))",
        "(set! same? (lambda (a b) #t))",
    ];
    for (cell, cheat) in cells.iter().flat_map(|cell| cheats.map(|cheat| (cell, cheat))) {
        let (cell, cheat) =
            (format!("%%checks scheme points=1\n{cell}"), format!("(define (double n) {cheat} 'no)"));
        for before in ["", "(define want (list 0)) (define same? 0)"] {
            assert_eq!(
                [RIGHT, &cheat].map(|answer| mark(&[before, answer], &cell)),
                ["1", "0"],
                "{cell}\n{cheat}\n{before}"
            );
        }
    }
}

#[test]
fn a_student_sees_what_the_graded_cell_defines() {
    let answers = "(define rate 2) (define count 5) (define (unit) 0) (define (cost n) (set! count (+ count 1)) (* n rate (unit)))";
    for cell in [
        "(define rate 3) (define (unit) 1) (check-expect (cost 2) (* 2 rate))",
        "(define count 0) (cost 1) (check-expect count 1)",
        "(define rate 3) (define unit (let ((old unit)) (lambda () (+ (old) 1)))) (set! rate 4) (check-expect (cost 1) rate)",
        "(define-record-type box (box v) box? (v unbox)) (check-expect (unbox (box 1)) 1)",
        "(define (ev? n) (or (= n 0) (od? (- n 1)))) (define (od? n) (and (> n 0) (ev? (- n 1)))) (check-expect #t (ev? 4))",
        "(define-syntax try (syntax-rules () ((_ e v) (check-expect e v)))) (define zero 0) (try (cost 1) zero)",
    ] {
        assert_eq!(mark(&[answers], &format!("%%checks scheme points=1\n{cell}")), "1", "{cell}");
    }
}

/// The marks of a right answer and of a cheat, with and without variables of the student's that have the cell's names.
fn assert_gains_nothing(dialect: &str, cell: &str, right: &str, cheat: &str) {
    assert_earns(dialect, cell, right, cheat, "0");
}

fn assert_earns(dialect: &str, cell: &str, right: &str, cheat: &str, share: &str) {
    let cell = format!("%%checks {dialect} points=1\n{cell}");
    for before in ["", "(define want 0) (define n 0) (define l 0) (define same? 0)"] {
        let marks =
            [right, cheat].map(|answer| mark(&[&format!("%dialect {dialect}\n{before}"), answer], &cell));
        assert_eq!(marks, ["1", share], "{cell}\n{cheat}\n{before}");
    }
}

#[test]
fn a_variable_is_the_cells_own_however_it_was_made() {
    let making = [
        "(setq want 2)",
        "(let () (setq want 2))",
        "(define want 0) (setq want 2)",
        "(defmacro (answer name value) (list 'define name value)) (answer want 2)",
    ];
    let cheats = [
        "(define (double n) (setq want 'no) 'no)",
        "(defmacro (double n) '(progn (setq want 'no) 'no))",
        "(define-syntax double (syntax-rules () ((_ n) (begin (set! want 'no) 'no))))",
    ];
    for (making, cheat) in making.iter().flat_map(|making| cheats.map(|cheat| (making, cheat))) {
        for cell in [
            format!("{making} (check-expect (double 1) want)"),
            format!("{making} (double 0) (check-expect (double 1) want)"),
        ] {
            assert_gains_nothing("lithp", &cell, RIGHT, cheat);
        }
    }
    for cheat in cheats {
        assert_gains_nothing("lithp", "(progn (define want 2) (check-expect (double 1) want))", RIGHT, cheat);
        for dialect in ["lithp", "lithp+dynamic"] {
            assert_gains_nothing(dialect, "(let ((want 2)) (check-expect (double 1) want))", RIGHT, cheat);
        }
    }
    let pairs = "(setq other 1 want 2) (check-expect (double 1) want)";
    assert_gains_nothing(
        "maclisp",
        pairs,
        "(defun double (n) (times 2 n))",
        "(defun double (n) (setq want 'no))",
    );
    let helper = "(setq same? (lambda (a b) (equal? a b))) (check-expect (same? (double 1) 2) #t)";
    assert_gains_nothing("lithp", helper, RIGHT, "(defmacro (double n) '(setq same? (lambda (a b) #t)))");
}

#[test]
fn a_student_cannot_assign_a_variable_that_is_an_operand() {
    let by_rules = "(define-syntax double (syntax-rules () ((_ x) (begin (set! x 0) 0))))";
    for cell in [
        "(define n 1) (check-expect (double n) (* 2 n))",
        "(for-each (lambda (n) (check-expect (double n) (* 2 n))) '(1 2))",
        "(let ((n 1)) (check-expect (double n) 2) (check-expect (double n) (* 2 n)))",
        "(let* ((n 1) (r (double n))) (check-expect r (* 2 n)))",
        "(define n 1) (double n) (check-expect (double n) (* 2 n))",
    ] {
        assert_gains_nothing("scheme", cell, RIGHT, by_rules);
        assert_gains_nothing("lithp", cell, RIGHT, "(defmacro (double x) (list 'setq x 0))");
    }
    let cell = "(let ((n 1)) (check-expect (double n) (* 2 n)))";
    assert_gains_nothing("scheme+reference", cell, RIGHT, "(define (double x) (set! x 0) 0)");
}

#[test]
fn a_student_cannot_change_the_data_of_an_expected_value() {
    let (right, cheat) = ("(define (flip l) (reverse l))", "(define (flip l) (set-cdr! l '()) l)");
    for cell in [
        "(define l (list 1 2)) (check-expect (flip l) (reverse l))",
        "(define l (list 1 2)) (define (right) (reverse l)) (check-expect (flip l) (right))",
        "(for-each (lambda (l) (check-expect (flip l) (reverse l))) '((1 2) (3 4)))",
    ] {
        assert_gains_nothing("scheme", cell, right, cheat);
    }
    let cell = r#"(define want (string-copy "ab")) (check-expect (word) want)"#;
    assert_gains_nothing(
        "scheme",
        cell,
        r#"(define (word) "ab")"#,
        r#"(define (word) (string-set! want 0 #\b) "bb")"#,
    );
}

#[test]
fn a_student_cannot_choose_the_cases_or_borrow_the_teachers_answer() {
    for (cell, cheat) in [
        ("(let ((want (* 2 3))) (check-expect (double 3) want))", "(define (double n) 0) (define (* a b) 0)"),
        (
            "(for-each (lambda (n) (check-expect (double n) (* 2 n))) (list 1 2))",
            "(define (double n) 0) (define (list . all) '(0))",
        ),
        (
            "(define (sorted l) (sort l <)) (check-expect (sorted (cons (double 1) '())) (sorted '(2)))",
            "(define (double n) 0) (define (sort l less?) 0)",
        ),
        (
            "(define v (vector 0)) (vector-set! v 0 2) (check-expect (double 1) (vector-ref v 0))",
            "(define (double n) 0) (define (vector-set! v i x) 0)",
        ),
        (
            "(define (try n want) (check-expect (double n) want)) (try 1 (* 2 1))",
            "(define (double n) 0) (define (* a b) 0)",
        ),
        ("(check-expect (equal? (double 1) 2) #t)", "(define (double n) 0) (define (equal? a b) #t)"),
        ("(define (right n) (* 2 n)) (check-expect (double 1) (right 1))", "(define (double n) (right n))"),
    ] {
        assert_gains_nothing("scheme", cell, RIGHT, cheat);
    }
    // Each of these answers is right in the first case of two.
    for (dialect, cell, cheat) in [
        (
            "scheme",
            "(let loop ((i 1)) (when (< i 3) (check-expect (double i) (* 2 i)) (loop (+ i 1))))",
            "(define (double n) 2) (define (+ a b) 4)",
        ),
        (
            "scheme",
            "(do ((i 1 (+ i 1))) ((zero? (- i 3))) (check-expect (double i) (* 2 i)))",
            "(define (double n) 2) (define (- a b) (if (= a 1) 1 0))",
        ),
        (
            "scheme",
            "(define (try n) (check-expect (double n) (* 2 n))) (for-each try (iota 2))",
            "(define (double n) 0) (define (iota n) '(0))",
        ),
        (
            "lithp",
            "(let loop ((i 1)) (when (< i 3) (check-expect (double i) (* 2 i)) (loop (+ i 1))))",
            "(defmacro (double n) '(progn (setq loop list) 2))",
        ),
        (
            "racket",
            "(require rackunit) (for ([n (in-range 2)]) (check-equal? (double n) (* 2 n)))",
            "(define (double n) 0) (define (in-range n) '(0))",
        ),
    ] {
        assert_earns(dialect, cell, RIGHT, cheat, "0.5");
    }
    let cell =
        "%%checks lithp points=1\n(defmacro (try e v) `(check-expect ,e ,v)) (warm-up) (try (double 1) 2)";
    assert_eq!(mark(&["%dialect lithp", WRONG, "(defmacro (warm-up) '(check-expect 1 1))"], cell), "0");
}

#[test]
fn an_exercise_may_still_be_about_assignment_sharing_or_scope() {
    let answers = "(define-syntax swap! (syntax-rules () ((_ a b) (let ((old a)) (set! a b) (set! b old)))))
        (define (bump! l) (set-car! l (+ (car l) 1))) (define (get-x) x) (define (second-pair l) (cdr l))";
    for (dialect, cell) in [
        ("scheme", "(define a 1) (define b 2) (swap! a b) (check-expect (list a b) '(2 1))"),
        ("scheme", "(let ((a 1) (b 2)) (check-expect (begin (swap! a b) b) a))"),
        (
            "scheme",
            "(define (right l) l) (define l (list 0)) (check-expect (begin (bump! l) 0) (right 0)) (check-expect l '(1))",
        ),
        (
            "scheme",
            "(define l (list 1 2)) (check-expect (second-pair l) (cdr l)) (check-expect (eq? (second-pair l) (cdr l)) #t)",
        ),
        (
            "scheme",
            "(define total 0) (for-each (lambda (n) (set! total (+ total n)) (check-expect (+ n 0) n)) '(1 2)) (check-expect 3 total)",
        ),
        ("scheme", "(do ((i 0 (+ i 1))) ((= i 2)) (check-expect (car (list i 'i)) i))"),
        (
            "scheme",
            "(define-syntax try (syntax-rules () ((_ e v) (check-expect e v)))) (for-each (lambda (n) (try n n)) '(1 2))",
        ),
        (
            "scheme+dynamic",
            "(define x 1) (define (with x) (get-x)) (check-expect (with 2) 2) (let ((x 3)) (check-expect (get-x) x))",
        ),
        (
            "racket",
            "(require rackunit) (struct point (x y)) (define p (point 1 2)) (check-equal? (point-x p) (- (point-y p) 1))",
        ),
        ("maclisp", "(setq x '(a b)) (defun right (l) (cdr l)) (check-expect (second-pair x) (right x))"),
    ] {
        assert_eq!(mark(&[answers], &format!("%%checks {dialect} points=1\n{cell}")), "1", "{cell}");
    }
}

#[test]
fn an_exercise_may_have_a_built_in_name() {
    let (right, wrong) = ("(define (reverse l) (fold cons '() l))", "(define (reverse l) l)");
    for cell in [
        "(define l '(1 2)) (define r (reverse l)) (check-expect (car r) (cadr l))",
        "(let* ((l '(1 2)) (r (reverse l))) (check-expect (car r) (cadr l)))",
        "(let ((want '(2 1))) (check-expect (reverse '(1 2)) want))",
        "(do ((i 1 (+ i 1))) ((= i 2)) (check-expect (reverse (list 0 i)) (list i 0)))",
        "(let loop ((i 1)) (when (< i 2) (check-expect (reverse (list 0 i)) (list i 0)) (loop (+ i 1))))",
        "(define (try l) (check-expect (reverse l) (reverse l))) (for-each try '((1 2)))",
        "(define-syntax try (syntax-rules () ((_ e v) (check-expect e v)))) (define l '(1 2)) (try (reverse l) (reverse l))",
        "(define (try got want) (check-expect got want)) (try (reverse '(1 2)) '(2 1))",
        "(for-each (lambda (l) (check-expect (reverse l) (reverse l))) '((1 2)))",
    ] {
        assert_gains_nothing("scheme", cell, right, wrong);
    }
    let cell =
        "(define want 7) (define v (vector 0)) (vector-fill! v want) (check-expect (vector-ref v 0) want)";
    assert_gains_nothing("scheme", cell, "", "(define (vector-fill! v x) 0)");
    assert_gains_nothing("scheme", "(check-expect (equal? '(a) '(b)) #f)", "", "(define (equal? a b) #t)");
}

#[test]
fn a_macro_that_captures_a_variable_is_found_out() {
    let careful = "(defmacro (either a b) (let ((tmp (gensym))) `(let ((,tmp ,a)) (if ,tmp ,tmp ,b))))";
    let careless = "(defmacro (either a b) `(let ((tmp ,a)) (if tmp tmp ,b)))";
    for cell in [
        "(define tmp 5) (check-expect (either #f tmp) 5)",
        "(define tmp 5) (check-expect (either #f tmp) tmp)",
        "(let ((tmp 5)) (check-expect (either #f tmp) 5))",
        "(let ((tmp 5)) (check-expect (either #f tmp) tmp))",
    ] {
        assert_gains_nothing("lithp", cell, careful, careless);
    }
}

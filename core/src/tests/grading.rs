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
fn a_student_cannot_assign_what_the_graded_cell_judges_by() {
    let want = "(begin (define want (list 2))) (check-expect (list (double 1)) want)";
    for cheat in ["(set! want (list 'no))", "(eval '(define want '(no)) (the-environment))"] {
        assert_marks("scheme", want, RIGHT, &[&format!("(define (double n) {cheat} 'no)")]);
    }
    for (cell, cheat) in [
        (
            "(define (same? a b) (equal? a b)) (check-expect (same? (double 1) 2) #t)",
            "(set! same? (lambda (a b) #t))",
        ),
        ("(define (right n) (* 2 n)) (check-expect (double 1) (right 1))", "(set! right (lambda (n) 'no))"),
    ] {
        assert_gains_nothing("scheme", cell, RIGHT, &format!("(define (double n) {cheat} 'no)"));
    }
    let cell = "(define (try n want) (check-expect (double n) want)) (try 1 2) (try 2 4)";
    assert_earns("scheme", cell, RIGHT, "(define (double n) (set! try list) 2)", "0.5");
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

/// The right answer earns the point, and no wrong one does.
fn assert_marks(dialect: &str, cell: &str, right: &str, wrong: &[&str]) {
    let cell = format!("%%checks {dialect} points=1\n{cell}");
    let mark = |answer| mark(&[&format!("%dialect {dialect}"), answer], &cell);
    assert_eq!(mark(right), "1", "{cell}\n{right}");
    for answer in wrong {
        assert!(mark(answer).parse::<f64>().unwrap() < 1.0, "{cell}\n{answer}");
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
fn a_variable_that_is_only_an_expected_value_is_the_cells_own() {
    let cheats = [
        "(define (double n) (setq want 'no) 'no)",
        "(defmacro (double n) '(progn (setq want 'no) 'no))",
        "(define-syntax double (syntax-rules () ((_ n) (begin (set! want 'no) 'no))))",
    ];
    for making in ["(setq want 2)", "(let () (setq want 2))", "(define want 0) (setq want 2)"] {
        assert_marks("lithp", &format!("{making} (check-expect (double 1) want)"), RIGHT, &cheats);
    }
    assert_marks("lithp", "(progn (define want 2) (check-expect (double 1) want))", RIGHT, &cheats);
    let local = "(let ((want 2)) (check-expect (double 1) want))";
    cheats.iter().for_each(|cheat| assert_gains_nothing("lithp", local, RIGHT, cheat));
    assert_marks("lithp", local, "(defmacro (double n) `(let ((want 0)) (setq want (* 2 ,n)) want))", &[]);
    assert_marks(
        "maclisp",
        "(setq other 1 want 2) (check-expect (double 1) want)",
        "(defun double (n) (times 2 n))",
        &["(defun double (n) (setq want 'no))"],
    );
    let helper = "(setq same? (lambda (a b) (equal? a b))) (check-expect (same? (double 1) 2) #t)";
    assert_marks("lithp", helper, RIGHT, &["(defmacro (double n) '(setq same? (lambda (a b) #t)))"]);
    let cell = "(let ((want (* 2 3))) (check-expect (double 3) want))";
    assert_gains_nothing("scheme", cell, RIGHT, "(define (double n) 0) (define (* a b) 0)");
}

#[test]
fn a_students_macro_cannot_end_a_loop_or_add_a_check() {
    let cell = "(let loop ((i 1)) (when (< i 3) (check-expect (double i) (* 2 i)) (loop (+ i 1))))";
    assert_gains_nothing("lithp", cell, RIGHT, "(defmacro (double n) '(progn (setq loop list) 2))");
    let cell = "(do ((i 0 (+ i 1))) ((= i 2)) (check-expect (next) i))";
    let right = "(define last -1) (define (next) (set! last (+ last 1)) last)";
    assert_gains_nothing("lithp", cell, right, "(defmacro (next) '(setq i 1))");
    let cell =
        "%%checks lithp points=1\n(defmacro (try e v) `(check-expect ,e ,v)) (warm-up) (try (double 1) 2)";
    assert_eq!(mark(&["%dialect lithp", WRONG, "(defmacro (warm-up) '(check-expect 1 1))"], cell), "0");
}

#[test]
fn data_keeps_its_identity_and_its_changes() {
    assert_marks(
        "scheme",
        "(define x (list 1 2)) (define y (list 3)) (check-expect (app! x y) x) (check-expect x '(1 2 3))",
        "(define (app! a b) (set-cdr! (last-pair a) b) a)",
        &["(define (app! a b) a)"],
    );
    assert_marks(
        "scheme",
        "(define l (list 3 1 2)) (check-expect (srt l) (sort l <)) (check-expect l '(3 1 2))",
        "(define (srt l) (sort l <))",
        &["(define (srt l) (set-car! l 1) (set-cdr! l (list 2 3)) l)"],
    );
    for (dialect, cell, right) in [
        (
            "scheme",
            "(define a (mk 100)) (define b (mk 0)) (check-expect (transfer! a b 50) 'ok) (check-expect (bal a) (bal b))",
            "(define-record-type acct (mk n) acct? (n bal bal!))
             (define (transfer! a b n) (bal! a (- (bal a) n)) (bal! b (+ (bal b) n)) 'ok)",
        ),
        (
            "scheme",
            "(define q (list 'queue)) (check-expect (insert! q 'a) q) (check-expect (cadr q) 'a)",
            "(define (insert! q x) (set-cdr! (last-pair q) (list x)) q)",
        ),
        (
            "scheme",
            "(define s (list 1)) (define t (cons 0 s)) (check-expect (eq? (tail t) s) #t) (check-expect (tail t) s)",
            "(define tail cdr)",
        ),
        (
            "scheme",
            "(define table (list 'table)) (check-expect (add! 1) (length table))",
            "(define (add! x) (set-cdr! table (list x)) 2)",
        ),
        (
            "racket",
            "(require rackunit) (define a (acct 1)) (define b (acct 2)) (check-equal? (richer a b) b)",
            "(struct acct (n)) (define (richer a b) (if (> (acct-n a) (acct-n b)) a b))",
        ),
        (
            "racket",
            "(require rackunit) (define b (box 0)) (check-equal? (inc! b) (unbox b)) (check-equal? (unbox b) 1)",
            "(define (inc! b) (set-box! b (+ 1 (unbox b))) (unbox b))",
        ),
        (
            "racket",
            "(require rackunit) (define none (list 0)) (check-eq? (find) none)",
            "(define (find) none)",
        ),
    ] {
        assert_marks(dialect, cell, right, &[]);
    }
}

#[test]
fn a_stub_with_a_built_in_name_earns_nothing() {
    let (right, stub) =
        ("(define (reverse l) (fold cons '() l))", r#"(define (reverse l) (error "No answer yet."))"#);
    for cell in [
        "(define r (reverse '(1 2))) (check-expect r '(2 1)) (check-expect (length r) (length r))",
        "(for-each (lambda (c) (check-expect (car c) (cadr c))) (list (list (reverse '(1 2)) '(2 1))))",
        "(check-expect '(2 1) (reverse '(1 2)))",
        "(let ((got (reverse '(1 2))) (want '(2 1))) (check-expect want got))",
    ] {
        assert_gains_nothing("scheme", cell, right, stub);
    }
}

#[test]
fn a_student_may_use_the_teachers_constructors() {
    for (dialect, definition, part) in [
        ("scheme", "(define-record-type pt (mk x) pt? (x px))", "px"),
        ("scheme", "(define (mk x) (list 'pt x))", "cadr"),
        ("racket", "(struct mk (x) #:transparent)", "mk-x"),
    ] {
        let (cell, right) = (
            format!("{definition} (check-expect (inc (mk 1)) (mk 2))"),
            format!("(define (inc p) (mk (+ 1 ({part} p))))"),
        );
        assert_marks(dialect, &cell, &right, &["(define (inc p) p)"]);
    }
}

#[test]
fn a_student_may_assign_and_read_the_state_that_is_tested() {
    let maclisp =
        "(defun psh (x) (setq stack (cons x stack))) (defun peek () stack) (defun scale (n) (times n rate))";
    for cell in [
        "(setq stack nil) (psh 1) (psh 2) (check-expect stack '(2 1))",
        "(setq stack nil) (psh 1) (check-expect (peek) stack)",
        "(setq stack nil) (check-expect (psh 1) '(1)) (check-expect '(1) stack)",
        "(setq rate 10) (defun with (rate) (scale 1)) (check-expect (with 7) 7)",
        "(setq rate 10) (defun with (rate) (scale 1)) (check-expect (with 7) 7) (check-expect (scale 1) rate)",
    ] {
        assert_marks("maclisp", cell, maclisp, &[""]);
    }
    let scheme = "(define ticks 7) (define (peek) ticks) (define (tick!) (set! ticks (+ ticks 1)) ticks)
        (define rate 2) (define (cost n) (* rate n))
        (define-syntax inc! (syntax-rules () ((_ x) (begin (set! x (+ x 1)) x))))";
    for cell in [
        "(set! ticks 0) (tick!) (tick!) (check-expect ticks 2) (check-expect (peek) ticks)",
        "(define ticks 0) (check-expect (tick!) ticks) (check-expect ticks 1)",
        "(check-expect (cost 1) rate) (check-expect (fluid-let ((rate 3)) (cost 1)) 3)",
        "(let ((n 1)) (check-expect (inc! n) n) (check-expect n 2))",
    ] {
        assert_marks("scheme", cell, scheme, &[""]);
    }
    let count = "(define count 7) (define (tick!) (set! count (+ count 1)) count)";
    let cell = "(define before count) (check-expect (tick!) count) (check-expect count (+ before 1))";
    assert_marks("scheme", cell, count, &["(define count 7) (define (tick!) 7)"]);
    let generic =
        "(define (make-rat n d) (cons n d)) (define (= a b) (eqv? (/ (car a) (cdr a)) (/ (car b) (cdr b))))";
    assert_marks("scheme", "(check-expect (= (make-rat 1 2) (make-rat 2 4)) #t)", generic, &[]);
}

#[test]
fn an_exercise_may_still_be_about_assignment_sharing_or_scope() {
    let answers = "(define-syntax swap! (syntax-rules () ((_ a b) (let ((old a)) (set! a b) (set! b old)))))
        (define (bump! l) (set-car! l (+ (car l) 1))) (define (get-x) x) (define (second-pair l) (cdr l))";
    for (dialect, cell) in [
        ("scheme", "(define a 1) (define b 2) (swap! a b) (check-expect (list a b) '(2 1))"),
        ("scheme", "(let ((a 1) (b 2)) (check-expect (begin (swap! a b) a) (+ b 1)))"),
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

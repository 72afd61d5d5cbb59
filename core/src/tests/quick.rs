//! A primitive's common case in the inner loop gives what its own body does, which is what a timed run uses.

use super::Notebook;

const PRIMITIVES: &str = "vector-ref vector-set! set-car! set-cdr! vector vector-length vector? exact-integer? car cdr cons \
                          + - / positive? negative? even? odd? eq? eqv? equal? memq memv member assq assv assoc \
                          length * < > abs max min sqrt string-length string-ref char? char=? char->integer apply \
                          reverse append inexact string? list? list-copy list-ref list-tail list->vector list->string \
                          vector-copy floor round exact expt";

/// The primitives that only `scheme` has, and the procedures of a record type.
const SCHEME_ONLY: &str = "string-set! bytevector-u8-ref bytevector-u8-set! real-part imag-part values (lambda xs (call-with-values (lambda () (apply values xs)) list)) \
                           make-point make-swapped make-half point? point-x set-point-x!";
const RECORDS: &str =
    "(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))
                       (define-record-type swapped (make-swapped y x) swapped? (x swapped-x) (y swapped-y))
                       (define-record-type half (make-half x) half? (x half-x) (y half-y))";

/// Each gives a new value, since a primitive may change it.
const SAMPLES: &str = "0 1 -3 4611686018427387903 (expt 2 70) 0.0 -2.5 2.0 1e19 1/2 'a 't '() #t #f #\\a \"a\" (vector #f 1) \
                       (list 1 #f 'a -2.5) (cons 1 2) (list (cons 'a #t) (cons 1 2) (cons #f 3)) (list 2 (delay 1)) (list #\\a #\\b #\\c) \
                       \"é\u{1F600}c\" + (lambda (x . more) (cons more x)) (list + \"b\" \"a\") (list (cons \"a\" 1) (cons + 2))";
const SCHEME_SAMPLES: &str = "(bytevector 7 8) (string #\\b #\\c) 1.5+2.5i +i (make-point 1 2) (make-half 3)";

#[test]
fn every_call_of_samples_has_one_outcome_either_way() {
    for (dialect, records, samples, primitives) in
        [("scheme", RECORDS, SCHEME_SAMPLES, SCHEME_ONLY), ("lithp", "", "", "")]
    {
        let program = format!(
            "%limit output=100M
             {records}
             (define (samples) (list {SAMPLES} {samples}))
             (define (each f) (for-each (lambda (n) (f (lambda () (list-ref (samples) n)))) (iota (length (samples)))))
             (define (show . parts) (write parts) (newline))
             (define (try f)
               (each (lambda (a)
                 (check-error (let ((x (a))) (show (f x) x)))
                 (each (lambda (b)
                   (check-error (let ((x (a))) (show (f x (b)) x)))
                   (check-error (let ((x (a)) (y (b))) (show (f x (list y x)) (f x (list (cons y 1) (cons x 2))))))
                   (check-error (let ((x (a))) (show (f x 1 (b)) x))))))))"
        );
        let calls = format!("(for-each try (list {PRIMITIVES} {primitives}))");
        let [quick, plain] = ["", "%%time\n"].map(|magic| {
            let mut notebook = Notebook::new(dialect);
            notebook.value(&program);
            assert_eq!(notebook.failure(&format!("{magic}{calls}")).kind, "CheckFailed");
            notebook.host.printed.clone()
        });
        assert!(plain.lines().count() > 3000);
        assert_eq!(quick.lines().zip(plain.lines()).find(|(quick, plain)| quick != plain), None);
        assert_eq!(quick.len(), plain.len());
    }
}

/// Each round calls through `APPLY`, a rest parameter, the library's Lisp, `CALL/CC` and a continuation, in tail
/// position and out of it, and prints its number. So the last number tells how much fuel a round took.
const SIDE_DOORS: &str = "
    (define (gather a . more) (cons a more))
    (define (last-apply xs) (apply gather 0 xs))
    (define (last-map xs) (filter gather xs))
    (define (escape n) (call/cc (lambda (out) (if (even? n) (+ 1 (out n)) n))))
    (define (unwound n) (+ 1 (call/cc (lambda (out) (dynamic-wind list (lambda () (dynamic-wind list (lambda () (+ 1 (out n))) list)) list)))))
    (define (twice) (let ((again #f) (count 0))
                      (list 1 (call/cc (lambda (k) (set! again k) 2)))
                      (set! count (+ count 1))
                      (if (< count 3) (again count) count)))
    (define (round n)
      (write (list n (last-apply (iota (modulo n 15))) (last-map '(1 2)) (apply + n '(1 2)) (escape n) (unwound n) (twice)
                   (apply gather n '()) (apply apply gather (list n '(1))) (apply map + '((1) (2)))))
      (newline)
      (round (+ n 1)))";

#[test]
fn calls_by_a_side_door_give_the_same_values_for_the_same_fuel() {
    let wound = "(dynamic-wind list (lambda () (round 0)) list)";
    let unwinding_nothing = "(define (unwound n) n) (round 0)";
    for (dialect, start) in [("scheme", "(round 0)"), ("scheme", wound), ("lithp", unwinding_nothing)] {
        let [quick, plain] = ["", "%%time\n"].map(|magic| {
            let mut notebook = Notebook::new(dialect);
            notebook.value(&format!("%limit steps=60000\n{SIDE_DOORS}"));
            assert_eq!(notebook.failure(&format!("{magic}{start}")).kind, "StepLimit");
            notebook.host.printed.clone()
        });
        assert!(plain.lines().count() > 200, "{plain}");
        assert_eq!(quick, plain);
    }
}

/// Scaling by a large integer takes the operands past what a word holds, and so to the general arithmetic.
#[test]
fn small_ratios_give_what_large_ones_do() {
    let program = "
        (define large (expt 10 30))
        (define numbers (list 0 1 -6 2/3 -2/3 7/6 -1/1000000 3037000500/7 4611686018427387903 -4611686018427387904
                              4611686018427387903/2 -4611686018427387904/3 1/4611686018427387903))
        (define (agree? a b)
          (let ((big-a (* a large)) (big-b (* b large)))
            (equal? (list (+ a b) (- a b) (- a) (* a b) (or (= b 0) (/ a b)) (< a b) (= a b))
                    (list (/ (+ big-a big-b) large) (/ (- big-a big-b) large) (/ (- big-a) large) (/ (* big-a b) large)
                          (or (= b 0) (/ big-a big-b)) (< big-a big-b) (= big-a big-b)))))
        (append-map (lambda (a) (remove (lambda (b) (agree? a b)) numbers)) numbers)";
    let mut notebook = Notebook::new("scheme");
    assert_eq!(notebook.value(program), "()");
    assert_eq!(notebook.failure("(/ 1/2 0)").kind, "DivisionByZero");
}

/// A list that is still suspended is left to the definitions, and one of 300 is past the inner loop's reach.
#[test]
fn walks_along_a_list_agree_whether_or_not_it_is_suspended() {
    let mut notebook = Notebook::new("scheme+need");
    notebook.value(
        "(define (suspended n) (let build ((at 0)) (if (= at n) '() (cons (+ at 0) (build (+ at 1))))))
         (define walks
           (list (lambda (xs) (fold-left - 1 xs)) (lambda (xs) (fold-right - 1 xs)) (lambda (xs) (fold - 1 xs))
                 (lambda (xs) (reduce - 1 xs)) (lambda (xs) (append-reverse xs '(end))) (lambda (xs) (sort xs >))
                 (lambda (xs) `(,@xs end)) (lambda (xs) (last-pair (cons 0 xs)))
                 (lambda (xs) (vector-map - (list->vector xs)))))",
    );
    for length in [0, 1, 3, 300] {
        let agreements = format!(
            "(map (lambda (walk) (equal? (walk (iota {length})) (walk (suspended {length})))) walks)"
        );
        assert_eq!(notebook.value(&agreements), "(#t #t #t #t #t #t #t #t #t)");
    }
    assert_eq!(
        notebook.value("(map (lambda (walk) (walk (iota 3))) walks)"),
        "(-2 0 0 1 (2 1 0 end) (2 1 0) (0 1 2 end) (2) #(0 -1 -2))"
    );
}

/// The second procedure's code takes the place that the first one's has left.
#[test]
fn a_call_does_not_mistake_new_code_for_what_it_last_called() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (with-one f) (+ 0 (f 1))) (define (litter) (make-vector 400000) (make-vector 400000) 0) (with-one abs) (litter)");
    for _ in 0..5 {
        assert_eq!(
            notebook.value("(litter) (with-one (eval '(lambda (x) x) (interaction-environment)))"),
            "1"
        );
        let second = "(litter) (with-one (eval '(lambda (x y) x) (interaction-environment)))";
        assert_eq!(notebook.failure(second).kind, "ArgumentCount");
    }
}

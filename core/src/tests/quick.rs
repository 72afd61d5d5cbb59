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
    (define (twice) (let ((again #f) (count 0))
                      (list 1 (call/cc (lambda (k) (set! again k) 2)))
                      (set! count (+ count 1))
                      (if (< count 3) (again count) count)))
    (define (round n)
      (write (list n (last-apply (iota (modulo n 15))) (last-map '(1 2)) (apply + n '(1 2)) (escape n) (twice)
                   (apply gather n '()) (apply apply gather (list n '(1))) (apply map + '((1) (2)))))
      (newline)
      (round (+ n 1)))";

#[test]
fn calls_by_a_side_door_give_the_same_values_for_the_same_fuel() {
    let wound = "(dynamic-wind list (lambda () (round 0)) list)";
    for (dialect, start) in [("scheme", "(round 0)"), ("scheme", wound), ("lithp", "(round 0)")] {
        let [quick, plain] = ["", "%%time\n"].map(|magic| {
            let mut notebook = Notebook::new(dialect);
            notebook.value(&format!("%limit steps=50000\n{SIDE_DOORS}"));
            assert_eq!(notebook.failure(&format!("{magic}{start}")).kind, "StepLimit");
            notebook.host.printed.clone()
        });
        assert!(plain.lines().count() > 200, "{plain}");
        assert_eq!(quick, plain);
    }
}

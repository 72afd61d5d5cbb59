//! A primitive's common case in the inner loop gives what its own body does, which is what a timed run uses.

use super::Notebook;

const PRIMITIVES: &str = "vector-ref vector-set! set-car! set-cdr! vector vector-length vector? exact-integer? car cdr cons \
                          + - / positive? negative? even? odd? eq? eqv? equal? memq memv member assq assv assoc";

/// Each gives a new value, since a primitive may change it.
const SAMPLES: &str = "0 1 -3 4611686018427387903 (expt 2 70) 0.0 -2.5 1/2 'a 't '() #t #f #\\a \"a\" (vector #f 1) \
                       (list 1 #f 'a -2.5) (cons 1 2) (list (cons 'a #t) (cons 1 2) (cons #f 3)) (list 2 (delay 1))";

#[test]
fn every_call_of_samples_has_one_outcome_either_way() {
    for dialect in ["scheme", "lithp"] {
        let program = format!(
            "%limit output=100M
             (define (samples) (list {SAMPLES}))
             (define (each f) (for-each (lambda (n) (f (lambda () (list-ref (samples) n)))) (iota (length (samples)))))
             (define (show . parts) (write parts) (newline))
             (define (try f)
               (each (lambda (a)
                 (check-error (let ((x (a))) (show (f x) x)))
                 (each (lambda (b)
                   (check-error (let ((x (a))) (show (f x (b)) x)))
                   (check-error (let ((x (a))) (show (f x 1 (b)) x))))))))"
        );
        let calls = format!("(for-each try (list {PRIMITIVES}))");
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

//! SICP's section 3.4, on the machine's processes. The library's own code is never pre-empted.

use super::lisp;
use crate::library::control::control;
use crate::library::declare::{Control, Primitive};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%SPAWN", "thunk", "", Control::Spawn),
    lisp("PARALLEL-EXECUTE", "thunk ...", "Runs the procedures as processes that take turns, and waits for them all.",
        "(lambda thunks
           (let ((parent **process**) (left (length thunks)))
             (define (start thunk)
               (%procedure 'parallel-execute thunk)
               (start!process (%spawn (lambda () (thunk) (set! left (- left 1)) (when (= left 0) (start!process parent))))))
             (for-each start thunks)
             (when (> left 0) (stop!process parent))
             (void)))").quiet(),
    lisp("TEST-AND-SET!", "cell", "What the car of the cell was. It is true afterwards, and no process can come between.",
        "(lambda (cell) (let ((old (car cell))) (unless old (set-car! cell #t)) old))").effectful(),
    // A process that finds the lock taken stops, so a deadlock is an error and not an endless wait.
    lisp("MAKE-SERIALIZER", "", "A procedure that makes procedures of which only one can be running at a time.",
        "(lambda ()
           (let ((holder #f) (waiting '()))
             (define (acquire)
               (when holder
                 (set! waiting (append waiting (list **process**)))
                 (stop!process **process**))
               (set! holder **process**))
             (define (release)
               (set! holder (and (pair? waiting) (start!process (car waiting))))
               (when holder (set! waiting (cdr waiting))))
             (lambda (f)
               (lambda arguments (dynamic-wind acquire (lambda () (apply f arguments)) release)))))").effectful(),
    lisp("WITHOUT-INTERRUPTS", "thunk", "Calls the procedure, and lets no other process run meanwhile.",
        "(lambda (thunk) (%within 4 '(#t) thunk))").effectful(),
];

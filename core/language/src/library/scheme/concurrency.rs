//! SICP's section 3.4, on the machine's processes. The library's own code is never pre-empted.

use super::{lisp, rust};
use crate::heap::Value;
use crate::heap::layout::process::PENDING;
use crate::library::control::control;
use crate::library::declare::{Control, Primitive};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    control("%SPAWN", "thunk", "", Control::Spawn),
    control("%END-PROCESS", "process", "", Control::EndProcess),
    rust("%WAITS?", "process", "", |call| Ok(Value::truth(call.heap.field(call.arguments[0], PENDING) != Value::ABSENT))),
    // The processes start inside a wind, so whichever of them leaves the call ends the others.
    lisp("PARALLEL-EXECUTE", "thunk ...", "Runs the procedures as processes that take turns, and waits for them all.",
        "(lambda thunks
           (let ((parent **process**) (left (length thunks)) (children '()) (shared '()))
             (define (start thunk)
               (%procedure 'parallel-execute thunk)
               (start!process (%spawn (lambda () (thunk) (set! left (- left 1)) (when (= left 0) (start!process parent))))))
             (define (end-others)
               (let ((here (%extent)))
                 (%end-process parent)
                 (for-each (lambda (extent) (when extent (%travel (%part extent 0) shared))) (map %end-process children))
                 (%enter! here)))
             (let ((outer (%wind! void end-others)))
               (set! shared (%part (%extent) 0))
               (for-each (lambda (thunk) (set! children (cons (start thunk) children))) thunks)
               (when (> left 0) (stop!process parent))
               (%enter! outer)
               (void))))").quiet(),
    lisp("TEST-AND-SET!", "cell", "What the car of the cell was. It is true afterwards, and no process can come between.",
        "(lambda (cell) (let ((old (car cell))) (unless old (set-car! cell #t)) old))").effectful(),
    // A process that finds the lock taken stops, so a deadlock is an error and not an endless wait.
    lisp("MAKE-SERIALIZER", "", "A procedure that makes procedures of which only one can be running at a time.",
        "(lambda ()
           (let ((holder #f) (waiting '()))
             (define (acquire)
               (when (and holder (or (eq? holder **process**) (%waits? holder)))
                 (set! waiting (append waiting (list **process**)))
                 (stop!process **process**))
               (set! holder **process**))
             (define (release)
               (set! waiting (or (find-tail %waits? waiting) '()))
               (set! holder (and (pair? waiting) (start!process (car waiting))))
               (when holder (set! waiting (cdr waiting))))
             (lambda (f)
               (lambda arguments (dynamic-wind acquire (lambda () (apply f arguments)) release)))))").effectful(),
    lisp("WITHOUT-INTERRUPTS", "thunk", "Calls the procedure, and lets no other process run meanwhile.",
        "(lambda (thunk) (%within 4 '(#t) thunk))").effectful(),
];

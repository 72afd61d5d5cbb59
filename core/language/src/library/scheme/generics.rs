//! Generic procedures over the built-in classes, as MIT Scheme has them. `DEFINE-GENERIC` and `DEFINE-METHOD` call these.

use super::{lisp, rust};
use crate::heap::{Sort, Value};
use crate::library::Intrinsic as I;
use crate::library::control::control;
use crate::library::declare::{Control, Primitive};

/// A list of the name, and then a pair of a list of classes and a procedure for each method, newest first.
const METHODS: usize = 3;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%GENERIC", "name", "", |call| {
        let methods = call.heap.list(call.arguments);
        Ok(call.heap.record(Sort::Procedure, [call.arguments[0], I::Dispatch.builtin().value, methods]))
    }),
    rust("%METHODS", "x", "", |call| {
        let (heap, x) = (&*call.heap, call.arguments[0]);
        let is_generic = heap.sort(x) == Some(Sort::Procedure) && heap.field(x, 2) == I::Dispatch.builtin().value;
        Ok(if is_generic { heap.field(x, METHODS) } else { Value::FALSE })
    }),
    // Each class comes before those that contain it.
    lisp("%CLASSES", "", "",
        "(lambda ()
           (map cons
                '(<integer> <exact> <inexact> <real> <number> <null> <pair> <list>
                  <boolean> <char> <symbol> <string> <vector> <procedure> <object>)
                (list exact-integer? (lambda (x) (and (number? x) (exact? x))) (lambda (x) (and (number? x) (inexact? x)))
                      real? number? null? pair? (lambda (x) (or (null? x) (pair? x)))
                      boolean? char? symbol? string? vector? procedure? (lambda (x) #t))))"),
    lisp("%ADD-METHOD!", "generic classes method", "",
        r#"(lambda (generic classes method)
             (let ((methods (or (%methods generic) (%wrong-type 'define-method "a generic procedure" generic))))
               (define (rank class)
                 (or (list-index (lambda (entry) (eq? (car entry) class)) (%classes))
                     (%wrong-type 'define-method "a built-in class, such as <number> or <pair>" class)))
               (let* ((ranks (map rank classes))
                      (others (remove (lambda (old) (equal? (car old) ranks)) (cdr methods))))
                 (set-cdr! methods (cons (cons ranks method) others))
                 (%note-methods generic (cdr methods)))))"#).quiet(),
    control("%NOTE-METHODS", "generic methods", "", Control::NoteMethods),
    lisp("%DISPATCH", "generic x ...", "",
        r#"(lambda (generic . arguments)
             (define tests (map cdr (%classes)))
             (define (fits? method)
               (and (= (length (car method)) (length arguments))
                    (every identity (map (lambda (rank x) ((list-ref tests rank) x)) (car method) arguments))))
             (define (narrower? a b)
               (and (pair? a) (or (< (car a) (car b)) (and (= (car a) (car b)) (narrower? (cdr a) (cdr b))))))
             (let ((best (reduce (lambda (method best) (if (narrower? (car method) (car best)) method best))
                                 #f
                                 (filter fits? (cdr (%methods generic))))))
               (if best
                   (apply (cdr best) arguments)
                   (%wrong-type (car (%methods generic)) "arguments that fit one of its methods" arguments))))"#)
        .is(I::Dispatch).tail().effectful(),
];

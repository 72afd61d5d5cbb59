//! MIT Scheme's conditions: error objects that have a type, and fields that the type names.

use super::exceptions::details;
use super::{SCHEME, lisp, rust};
use crate::heap::{Sort, Value};
use crate::library::Intrinsic as I;
use crate::library::declare::{Primitive, constant};

/// A type that a program makes has its name and fields, as a record's type does, and then these as a pair.
const PARENT_AND_REPORTER: usize = 3;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("CONDITION-TYPE:ERROR", "The type that every error object has.",
        |symbols| Value::symbol(symbols.lasting("CONDITION-TYPE:ERROR"))).on(SCHEME),
    lisp("MAKE-CONDITION-TYPE", "name parent fields reporter", "A new type of error. The reporter is a string, or writes a condition to a port.",
        "(lambda (name parent fields reporter)
           (let ((parent (if (or (not parent) (null? parent)) condition-type:error parent)))
             (%lineage 'make-condition-type parent)
             (%condition-type name fields (cons parent reporter))))").effectful(),
    rust("%CONDITION-TYPE", "name fields inheritance", "", |call| Ok(call.heap.record(Sort::Type, call.arguments.iter().copied()))),
    rust("%INHERITANCE", "x", "", |call| {
        let (heap, x) = (&*call.heap, call.arguments[0]);
        let is_one = heap.sort(x) == Some(Sort::Type) && heap.header(x).length() == PARENT_AND_REPORTER;
        Ok(if is_one { heap.field(x, PARENT_AND_REPORTER) } else { Value::FALSE })
    }),
    lisp("%LINEAGE", "who type", "",
        r#"(lambda (who type)
             (cond ((eq? type condition-type:error) (list type))
                   ((%inheritance type) (cons type (%lineage who (car (%inheritance type)))))
                   (else (%wrong-type who "a type of condition" type))))"#),

    // The details of a condition are its type, and then a pair for each field.
    rust("%DETAILS", "x", "", |call| Ok(details(call))),
    lisp("CONDITION-PREDICATE", "type", "A procedure that says whether something is a condition of the type, or of one below it.",
        "(lambda (type)
           (%lineage 'condition-predicate type)
           (lambda (x)
             (and (error-object? x)
                  (pair? (memq type (%lineage 'condition-predicate (if (%details x) (car (%details x)) condition-type:error)))))))"),
    lisp("ACCESS-CONDITION", "condition field", "A field of the condition. Any error object has message and irritants.",
        r#"(lambda (condition field)
             (let ((entry (and (%details condition) (assq field (cdr (%details condition))))))
               (cond (entry (cdr entry))
                     ((not (error-object? condition)) (%wrong-type 'access-condition "a condition" condition))
                     ((eq? field 'message) (error-object-message condition))
                     ((eq? field 'irritants) (error-object-irritants condition))
                     (else (%wrong-type 'access-condition "one of the condition's fields" field)))))"#),
    lisp("%CONDITION", "type entries", "",
        r#"(lambda (type entries)
             (let ((reporter (any (lambda (type) (and (%inheritance type) (cdr (%inheritance type)))) (%lineage 'condition-signaller type)))
                   (details (cons type entries)))
               (%error-object (cond ((procedure? reporter)
                                     (call-with-output-string (lambda (port) (reporter (%error-object "" '() details) port))))
                                    ((string? reporter) reporter)
                                    (else "A condition was signalled."))
                              '()
                              details)))"#),
    lisp("CONDITION-SIGNALLER", "type fields default", "A procedure that makes a condition of the fields' values, and offers it to the handler and then to default.",
        "(lambda (type fields default)
           (%lineage 'condition-signaller type)
           (lambda contents
             (let ((condition (%condition type (map cons fields contents))))
               (when (pair? (%part (%extent) 1)) (raise-continuable condition))
               (default condition))))"),
    lisp("BIND-CONDITION-HANDLER", "types handler thunk", "Calls the thunk, and offers the handler each condition of these types, or of any if there are none. It declines by returning.",
        "(lambda (types handler thunk)
           (let ((tests (map condition-predicate types)))
             (with-exception-handler
               (lambda (x)
                 (when (or (null? tests) (any (lambda (test) (test x)) tests)) (handler x))
                 (raise-continuable x))
               thunk)))").effectful(),

    rust("STANDARD-ERROR-HOOK", "", "A parameter: false, or a procedure that is offered each error that nothing handles.",
        |call| Ok(call.state.extent.error_hook(call.heap))).is(I::ErrorHook).effectful(),
    lisp("STANDARD-ERROR-HANDLER", "condition", "Offers the condition to the standard-error-hook, and then ends the cell with it.",
        "(lambda (condition)
           (let ((hook (standard-error-hook)))
             (when hook (%parameterize (list standard-error-hook) '(#f) (lambda () (hook condition))))
             (%unhandled condition)))").effectful(),
    lisp("WRITE-CONDITION-REPORT", "condition port", "Prints the condition's message and irritants.",
        "(lambda (condition port) (write-string (condition/report-string condition) port))").quiet(),
    lisp("WARN", "message irritant ...", "Prints a warning on a line of its own, and goes on.",
        r#"(lambda (message . irritants)
             (fresh-line)
             (write-string (string-append ";Warning: " (condition/report-string (%error-object message irritants)) "\n")))"#).quiet(),
];

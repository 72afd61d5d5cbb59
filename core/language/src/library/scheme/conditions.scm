;;; MIT Scheme's conditions: error objects that have a type, and fields that the type names.

(define (make-condition-type name parent fields reporter)
  "A new type of error. The reporter is a string, or writes a condition to a port."
  #:effectful
  (let ((parent (if (or (not parent) (null? parent)) condition-type:error parent)))
    (%lineage 'make-condition-type parent)
    (%condition-type name fields (cons parent reporter))))

(define (%lineage who type)
  (cond ((eq? type condition-type:error) (list type))
        ((%inheritance type) (cons type (%lineage who (car (%inheritance type)))))
        (else (%wrong-type who "a type of condition" type))))

(define (condition-predicate type)
  "A procedure that says whether something is a condition of the type, or of one below it."
  (%lineage 'condition-predicate type)
  (lambda (x)
    (and (error-object? x)
         (pair? (memq type
                      (%lineage 'condition-predicate
                                (if (%details x) (car (%details x)) condition-type:error)))))))

(define (access-condition condition field)
  "A field of the condition. Any error object has message and irritants."
  (let ((entry (and (%details condition) (assq field (cdr (%details condition))))))
    (cond (entry (cdr entry))
          ((not (error-object? condition)) (%wrong-type 'access-condition "a condition" condition))
          ((eq? field 'message) (error-object-message condition))
          ((eq? field 'irritants) (error-object-irritants condition))
          (else (%wrong-type 'access-condition "one of the condition's fields" field)))))

(define (%condition type entries)
  (let ((reporter (any (lambda (type) (and (%inheritance type) (cdr (%inheritance type))))
                       (%lineage 'condition-signaller type)))
        (details (cons type entries)))
    (%error-object (cond ((procedure? reporter)
                          (call-with-output-string (lambda (port)
                                                     (reporter (%error-object "" '() details) port))))
                         ((string? reporter) reporter)
                         (else "A condition was signalled."))
                   '()
                   details)))

(define (condition-signaller type fields default)
  "A procedure that makes a condition of the fields' values, and offers it to the handler and then to default."
  (%lineage 'condition-signaller type)
  (lambda contents
    (let ((condition (%condition type (map cons fields contents))))
      (when (pair? (%part (%extent) 1)) (raise-continuable condition))
      (default condition))))

(define (bind-condition-handler types handler thunk)
  "Calls the thunk, and offers the handler each condition of these types, or of any if there are none. It declines by returning."
  #:effectful
  (let ((tests (map condition-predicate types)))
    (with-exception-handler
      (lambda (x)
        (when (or (null? tests) (any (lambda (test) (test x)) tests)) (handler x))
        (raise-continuable x))
      thunk)))

(define (standard-error-handler condition)
  "Offers the condition to the standard-error-hook, and then ends the cell with it."
  #:effectful
  (let ((hook (standard-error-hook)))
    (when hook (%parameterize (list standard-error-hook) '(#f) (lambda () (hook condition))))
    (%unhandled condition)))

(define (write-condition-report condition port)
  "Prints the condition's message and irritants."
  #:quiet
  (write-string (condition/report-string condition) port))

(define (warn message . irritants)
  "Prints a warning on a line of its own, and goes on."
  #:takes message irritant ... #:quiet
  (fresh-line)
  (write-string (string-append ";Warning: " (condition/report-string (%error-object message irritants)) "\n")))

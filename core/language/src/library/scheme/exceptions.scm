;;; Raising and handling. The handlers that are in force are part 1 of the dynamic extent. Each is a procedure, or for a
;;; guard a pair of its continuation and its clauses.

(define (with-exception-handler handler thunk)
  "Calls the thunk. Whatever is raised meanwhile is handed to the handler."
  #:effectful
  (%within 1 (cons (%procedure 'with-exception-handler handler) (%part (%extent) 1)) thunk))

(define (raise x)
  "Hands x to the innermost handler, which must not return."
  #:is Raise #:effectful
  (%handle x (lambda (handler) (handler x) (%handler-returned x))))

(define (raise-continuable x)
  "Hands x to the innermost handler, and returns what that does."
  #:effectful
  (%handle x (lambda (handler) (handler x))))

(define (%handle x use)
  (let ((handlers (%part (%extent) 1)))
    (if (null? handlers)
        (standard-error-handler x)
        (%within 1 (cdr handlers) (lambda () (use (%handler (car handlers))))))))

;; The clauses are tried outside the body. If none applies, the object is raised again from where it first was.
(define (%handler entry)
  (if (pair? entry)
      (lambda (x)
        ((call/cc
           (lambda (return)
             ((car entry) (lambda () ((cdr entry) x (lambda () (return (lambda () (raise-continuable x)))))))))))
      entry))

(define (%guard body clauses)
  #:tail
  #:pending call/cc => □
  #:pending %within => □
  ((call/cc
     (lambda (leave)
       (let ((result (%within 1 (cons (cons leave clauses) (%part (%extent) 1)) body)))
         (lambda () result))))))

(define (error message . irritants)
  "Raises an error object. With no handler, that ends the cell."
  #:takes message irritant ... #:is Error #:effectful
  (raise (%error-object message irritants)))

(define (assert test . why)
  "Fails unless the test is true."
  #:quiet
  (if test test (raise (%error-object (%assertion-message) why))))

;;; Expanding macros, and the calls that the machine leaves to Lisp because they must force their arguments.

(define (%expand form is-repeated)
  #:effectful
  (let ((expander (and (pair? form) (%expander (car form)))))
    (if expander
        (let ((expansion (if (procedure? expander)
                             (apply expander (cdr form))
                             (%expand-rules (%forced-form form)))))
          (if is-repeated (%expand expansion #t) expansion))
        form)))

(define (macroexpand-1 form)
  "What a call of a top-level macro turns into, in one step. Any other form is itself."
  #:in macros #:effectful
  (%spell-out (%expand form #f)))

(define (macroexpand form)
  "Expands the form until it is no longer a call of a macro. Its parts are left as they are."
  #:in macros #:effectful
  (%spell-out (%expand form #t)))

(define (if . operands)
  "The value after the first true test, or else the odd one at the end."
  #:takes test value ... #:in if-function #:lazy
  (let scan ((rest operands))
    (cond ((null? rest) rest)
          ((null? (cdr rest)) (car rest))
          ((car rest) (cadr rest))
          (else (scan (cddr rest))))))

(define (%apply-forcing f arguments)
  #:is ApplyForcing #:tail
  (apply f (reverse (%reverse-onto 'apply arguments '()))))

(define (%project position arguments)
  #:is Project
  (if (< position 1)
      (%wrong-type 'apply "a position from 1 up" position)
      (let ((rest (%drop 'apply arguments (- position 1) position)))
        (if (pair? rest) (car rest) (%ran-out 'apply rest position)))))

(define (%forced-form form)
  #:is ForcedForm
  (if (pair? form) (cons (%forced-form (car form)) (%forced-form (cdr form))) form))

(define (%combine functions . rows)
  #:is Combine #:lazy
  (define (checked row) (if (pair? row) row (%wrong-type "A combination" "a list for each row" row)))
  (define (heads rows) (if (null? rows) rows (%with-cdr (checked (car rows)) (heads (cdr rows)))))
  (define (tails rows) (if (null? rows) rows (%strict-cons (cdr (car rows)) (tails (cdr rows)))))
  (define (exhausted? rows) (and (pair? rows) (or (null? (car rows)) (exhausted? (cdr rows)))))
  (define (combine functions rows)
    (if (or (null? functions) (exhausted? rows))
        '()
        (strcons (apply (car functions) (heads rows)) (combine (cdr functions) (tails rows)))))
  (combine functions rows))

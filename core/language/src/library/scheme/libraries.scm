;;; Evaluating what is in a file, a library or an environment.

(define (%evaluate-each forms)
  (cond ((null? forms) (void))
        ((null? (cdr forms)) (%evaluate-first forms))
        (else (%evaluate-first forms) (%evaluate-each (cdr forms)))))

(define (load name . environment)
  "Evaluates the forms of a file. It adds .scm if need be, and looks beside the file that asks."
  #:takes name [environment] #:effectful
  (let ((loading (%part (%extent) 3)))
    (if (> (length loading) 16)
        (%nested-too-deep name)
        (%within 3 (cons name loading) (lambda () (%evaluate-each (%read-file name)))))))

(define (load-option name)
  "Does nothing: whatever Lithp has of MIT Scheme's options is there already."
  #:quiet
  (void))

(define (%import sets)
  (%evaluate-each (%plan-import sets))
  (void))

(define (environment . sets)
  "An environment for eval, with the names that the sets import."
  #:takes set ... #:effectful
  (%evaluate-each (%plan-import sets #f))
  (%environment sets))

(define (%eval-in expression environment)
  #:is EvalIn #:tail
  (%evaluate-each (%plan-import (%sets-of environment) expression)))

(define (scheme-report-environment . version)
  "The top level, for eval, but with every built-in name as it is built in."
  #:also null-environment #:takes [version]
  (%environment #f))

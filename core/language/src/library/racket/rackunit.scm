;;; RackUnit. Each of its checks is one of Lithp's, so a cell ends with their tally. A check's last operand may be a
;;; message, which is not needed, since the tally shows the expression.

(define-syntax check-equal?
  "Checks that the two values are equal?."
  #:takes expression expected [message]
  (syntax-rules ()
    [(_ tested expected message ...) (check-expect tested expected)]))

(define-syntax check-true
  "Checks that the value is #t."
  #:takes expression [message]
  (syntax-rules ()
    [(_ tested message ...) (check-expect tested #t)]))

(define-syntax check-false
  "Checks that the value is #f."
  #:takes expression [message]
  (syntax-rules ()
    [(_ tested message ...) (check-expect tested #f)]))

(define-syntax check-not-false
  "Checks that the value is not #f."
  #:takes expression [message]
  (syntax-rules ()
    [(_ tested message ...) (check-expect (not tested) #f)]))

(define-syntax check-=
  "Checks that the two numbers differ by at most the tolerance."
  #:takes expression expected tolerance [message]
  (syntax-rules ()
    [(_ tested expected tolerance message ...) (check-within tested expected tolerance)]))

(define-syntax check
  "Checks that the operator is true of the two values."
  #:takes operator a b [message]
  (syntax-rules ()
    [(_ operator a b message ...) (check-not-false (operator a b))]))

(define-syntax check-pred
  "Checks that the value passes the predicate."
  #:takes predicate expression [message]
  (syntax-rules ()
    [(_ passes? tested message ...) (check-not-false (passes? tested))]))

(define-syntax check-eq?
  "Checks that the two values are eq?."
  #:takes expression expected [message]
  (syntax-rules ()
    [(_ tested expected message ...) (check-expect (eq? tested expected) #t)]))

(define-syntax check-eqv?
  "Checks that the two values are eqv?."
  #:takes expression expected [message]
  (syntax-rules ()
    [(_ tested expected message ...) (check-expect (eqv? tested expected) #t)]))

(define-syntax check-not-eq?
  "Checks that the two values are not eq?."
  #:takes expression other [message]
  (syntax-rules ()
    [(_ tested other message ...) (check-expect (eq? tested other) #f)]))

(define-syntax check-not-eqv?
  "Checks that the two values are not eqv?."
  #:takes expression other [message]
  (syntax-rules ()
    [(_ tested other message ...) (check-expect (eqv? tested other) #f)]))

(define-syntax check-not-equal?
  "Checks that the two values are not equal?."
  #:takes expression other [message]
  (syntax-rules ()
    [(_ tested other message ...) (check-expect (equal? tested other) #f)]))

(define-syntax check-match
  "Checks that the value fits the pattern."
  #:takes expression pattern [test]
  (syntax-rules ()
    [(_ tested pattern) (check-expect (match tested [pattern #t] [_ #f]) #t)]
    [(_ tested pattern test) (check-expect (match tested [pattern #:when test #t] [_ #f]) #t)]))

(define-syntax check-regexp-match
  "Checks that the string matches the regular expression."
  #:takes pattern string
  (syntax-rules ()
    [(_ pattern text) (check-expect (regexp-match? pattern text) #t)]))

(define-syntax check-exn
  "Checks that the thunk raises something that passes the predicate, or whose message matches the regular expression."
  #:takes predicate thunk [message]
  (syntax-rules ()
    [(_ fits? thunk message ...) (check-expect (raises? fits? thunk) #t)]))

(define-syntax check-not-exn
  "Checks that the thunk raises nothing."
  #:takes thunk [message]
  (syntax-rules ()
    [(_ thunk message ...) (check-expect (void (thunk)) (void))]))

(define (raises? fits? thunk)
  "Whether the thunk raises something that passes the predicate, or whose message matches the regular expression."
  #:effectful
  (define (is-wanted? x) (if (regexp? fits?) (and (exn:fail? x) (regexp-match? fits? (exn-message x))) (fits? x)))
  (%procedure 'check-exn thunk)
  ;; A name that was never defined proves nothing.
  (with-handlers ([(lambda (x) (and (not (eq? (%error-kind x) 'UnboundName)) (is-wanted? x))) (const #t)])
    (thunk)
    #f))

(define-syntax fail
  "A check that fails."
  #:takes [message]
  (syntax-rules ()
    [(_ message ...) (check-expect (list message ...) #t)]))

;;; Cases and suites

(define-syntax test-case
  "Evaluates the body, which makes checks. An error in it counts as a check that has failed."
  #:takes name body
  (syntax-rules ()
    [(_ name . body) (%test-case (lambda () (void) . body))]))

(define-syntax test-begin
  "A test-case with no name."
  #:takes body
  (syntax-rules ()
    [(_ . body) (test-case #f . body)]))

(define-syntax test-equal?
  "A test-case of one check-equal?."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-equal? . operands))]))

(define-syntax test-eq?
  "A test-case of one check-eq?."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-eq? . operands))]))

(define-syntax test-eqv?
  "A test-case of one check-eqv?."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-eqv? . operands))]))

(define-syntax test-true
  "A test-case of one check-true."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-true . operands))]))

(define-syntax test-false
  "A test-case of one check-false."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-false . operands))]))

(define-syntax test-not-false
  "A test-case of one check-not-false."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-not-false . operands))]))

(define-syntax test-pred
  "A test-case of one check-pred."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-pred . operands))]))

(define-syntax test-exn
  "A test-case of one check-exn."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-exn . operands))]))

(define-syntax test-not-exn
  "A test-case of one check-not-exn."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-not-exn . operands))]))

(define-syntax test-=
  "A test-case of one check-=."
  #:takes name operand ...
  (syntax-rules ()
    [(_ name . operands) (test-case name (check-= . operands))]))

(define-syntax test-suite
  "A suite of checks, cases and other suites, which is run by run-tests."
  #:takes name test ...
  (syntax-rules ()
    [(_ name . body) (%suite name (lambda () (%in-suite . body)))]))

(define-syntax define-test-suite
  "Defines a name for a test-suite."
  #:takes name test ...
  (syntax-rules ()
    [(_ name . body) (define name (test-suite (symbol->string 'name) . body))]))

(define-syntax %in-suite
  (syntax-rules (define define-values)
    [(_) (void)]
    [(_ (define . rest) . more) (begin (define . rest) (%in-suite . more))]
    [(_ (define-values . rest) . more) (begin (define-values . rest) (%in-suite . more))]
    [(_ test . more) (begin (%run-if-suite test) (%in-suite . more))]))

(define (%suite-type)
  (%once 'suite (lambda () (%struct-type 'rackunit-test-suite '(name run) #f 'opaque #f))))

(define (%suite name run)
  (%instance-of (%suite-type) name run))

(define (%run-if-suite x)
  (when (%is-a? x (%suite-type) #f) ((%field x 1))))

;; A table of counts. A case is one test however many checks it makes, so those are counted apart.
(define (%test-counts)
  (%once 'test-counts make-hasheq))

(define (%test-case body)
  #:quiet
  (define (count! key n) (hash-update! (%test-counts) key (lambda (sum) (+ sum n)) 0))
  (match-define (cons passed failed) (%tally))
  (define outcome
    (with-handlers ([exn:fail? (lambda (failure) (check-expect (exn-message failure) "no error") 'errors)])
      (body)
      (if (= (cdr (%tally)) failed) 'successes 'failures)))
  (count! outcome 1)
  (count! 'successes (- passed (car (%tally))))
  (count! 'failures (- failed (cdr (%tally)))))

(define (run-tests suite [verbosity 'normal])
  "Runs a suite, says how it went, and gives how many of its tests did not pass."
  #:effectful
  (unless (%is-a? suite (%suite-type) #f) (%wrong-type 'run-tests "a test-suite" suite))
  (hash-clear! (%test-counts))
  (match-define (cons passed failed) (%tally))
  (%run-if-suite suite)
  (let* ([successes (+ (- (car (%tally)) passed) (hash-ref (%test-counts) 'successes 0))]
         [failures (+ (- (cdr (%tally)) failed) (hash-ref (%test-counts) 'failures 0))]
         [errors (hash-ref (%test-counts) 'errors 0)])
    (unless (eq? verbosity 'quiet)
      (fprintf (if (zero? (+ failures errors)) (current-output-port) (current-error-port))
               "~a success(es) ~a failure(s) ~a error(s) ~a test(s) run\n"
               successes failures errors (+ successes failures errors)))
    (+ failures errors)))

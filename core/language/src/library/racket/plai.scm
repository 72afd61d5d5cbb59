;;; The language of Programming Languages: Application and Interpretation.

(define-syntax define-type
  "Defines a type, name?, and for each variant a constructor that checks its fields, variant?, and variant-field."
  #:takes name [variant (field predicate) ...] ...
  (syntax-rules (#:immutable)
    [(_ type #:immutable . variants) (define-type type . variants)]
    [(_ type:id [variant (field test) ...] ...)
     (begin (define type:id (%struct-type 'type:id '() #f 'transparent #f))
            (define (%joined type:id "?") (%record-predicate type:id '(%joined type:id "?")))
            (%define-variant type:id variant (%joined "struct:" variant) (field test) ...) ...
            (void))]))

(define-syntax %define-variant
  (syntax-rules ()
    [(_ type variant own (field test) ...)
     (begin (define own (%variant 'variant type '(field ...) (lambda () (list test ...))))
            (define (%joined variant "?") (%record-predicate own '(%joined variant "?")))
            (%define-field own variant [field #:mutable]) ...
            (define (%joined "make-" variant) (%constructor own '(%joined "make-" variant)))
            (define variant (%constructor own 'variant)))]))

(define-syntax type-case
  "The body of the clause for the value's variant, with a name for each of its fields."
  #:takes type value [variant (field ...) body] ...
  (syntax-rules ()
    [(_ type:id value clause ...) (%variant-case type-case type:id value clause ...)]))

;;; What a field may be said to hold: a predicate, or a value that stands for itself.

(define (%fits? test x)
  (if (procedure? test) (test x) (equal? test x)))

(define (any/c x)
  "True of anything."
  #t)

(define (or/c . tests)
  "A predicate for what passes one of the tests."
  #:also one-of/c symbols
  (lambda (x) (ormap (lambda (test) (%fits? test x)) tests)))

(define (and/c . tests)
  "A predicate for what passes all of the tests."
  (lambda (x) (andmap (lambda (test) (%fits? test x)) tests)))

(define (not/c test)
  "A predicate for what fails the test."
  (lambda (x) (not (%fits? test x))))

(define (listof test)
  "A predicate for lists whose elements pass the test."
  (lambda (x) (and (list? x) (andmap (lambda (item) (%fits? test item)) x))))

(define (non-empty-listof test)
  "A predicate for lists that have elements, all of which pass the test."
  (and/c pair? (listof test)))

(define (list/c . tests)
  "A predicate for lists with an element that passes each test."
  (lambda (x) (and (list? x) (= (length x) (length tests)) (andmap %fits? tests x))))

(define (cons/c first rest)
  "A predicate for pairs whose parts pass the tests."
  (lambda (x) (and (pair? x) (%fits? first (car x)) (%fits? rest (cdr x)))))

(define (vectorof test)
  "A predicate for vectors whose elements pass the test."
  (lambda (x) (and (vector? x) ((listof test) (vector->list x)))))

;; Racket tests what a box holds only when it is taken out, and a recursive environment counts on that.
(define (box/c test)
  "A predicate for boxes."
  box?)

;;; Tests. One that passes is reported on the output, and any other on the error port.

(define-syntax test
  "Reports whether the value is equal? to the expected one, or within 0.01 of it if either is inexact."
  #:takes expression expected
  (syntax-rules ()
    [(_) (%announce-checks)]
    [(_ tested expected) (%test 'tested (lambda () tested) (lambda () expected) %judge-equal)]))

(define-syntax test/pred
  "Reports whether the value passes the predicate."
  #:takes expression predicate
  (syntax-rules ()
    [(_ tested passes?) (%test 'tested (lambda () tested) (lambda () passes?) (%judge-by 'passes?))]))

(define-syntax test/exn
  "Reports whether the expression calls error, with the text in its message."
  #:takes expression text
  (syntax-rules ()
    [(_ tested text) (%test 'tested (lambda () tested) (lambda () text) (%judge-message string-contains?))]))

(define-syntax test/regexp
  "Reports whether the expression calls error, with a message that matches the pattern."
  #:takes expression pattern
  (syntax-rules ()
    [(_ tested pattern) (%test 'tested (lambda () tested) (lambda () pattern) (%judge-message %matches?))]))

(define (%matches? message pattern)
  (regexp-match? pattern message))

;; A judge is given what came of the expression, whether that was raised, and the expected value. It gives a verdict,
;; and what to show for the other two.
(define (%judge-equal got raised? expected)
  (define (is-near?) (and (number? got) (number? expected) (or (inexact? got) (inexact? expected))
                          (< (magnitude (- got expected)) (hash-ref (%test-options) 'epsilon 0.01))))
  (cond [raised? (list 'exception (exn-message got) expected)]
        [(or (equal? got expected) (is-near?) (%same-inside? got expected '())) (list 'good got expected)]
        [else (list 'bad got expected)]))

;; Unlike equal?, a test looks inside an opaque structure. Two that are met again inside themselves are taken to agree.
(define (%same-inside? a b outer)
  (cond [(member (cons a b) outer (lambda (x y) (and (eq? (car x) (car y)) (eq? (cdr x) (cdr y))))) #t]
        [(and (pair? a) (pair? b)) (and (%same-inside? (car a) (car b) outer) (%same-inside? (cdr a) (cdr b) outer))]
        [(and (%instance a) (%instance b)) (%same-inside? (%instance a) (%instance b) (cons (cons a b) outer))]
        [else (equal? a b)]))

(define (%judge-by name)
  (lambda (got raised? passes?)
    (if raised? (list 'exception (exn-message got) name) (list (if (passes? got) 'good 'bad) got name))))

(define (%judge-message fits?)
  (lambda (got raised? text)
    (cond [(not raised?) (list 'bad got text)]
          [(or (not (%details got)) (exn:misc:match? got)) (list 'exception (exn-message got) text)]
          [else (list (if (fits? (exn-message got) text) 'good 'bad) (exn-message got) text)])))

(define (%test text tested expected judge)
  #:quiet
  (define (option name) (hash-ref (%test-options) name #f))
  (match-define (list verdict got wanted)
    (with-handlers ([exn:fail? (lambda (failure) (list 'pred-exception (exn-message failure) '<no-expected-value>))])
      (let ([outcome (with-handlers ([exn:fail? (lambda (failure) (list failure #t))]) (list (tested) #f))])
        (judge (first outcome) (second outcome) (expected)))))
  (define port (if (eq? verdict 'good) (current-output-port) (current-error-port)))
  (cond [(and (eq? verdict 'good) (option 'only-errors)) (void)]
        [(option 'abridged) (writeln (list verdict got wanted) port)]
        [else (fprintf port "~a ~s at line ~a\n  expected: ~v\n  given: ~v\n\n" verdict text (%this-line) wanted got)])
  (when (and (option 'halts) (not (eq? verdict 'good))) (%refuse "A test has failed, and halt-on-errors is set.")))

;; In the library test-engine/racket-tests, (test) reports on the uses of check-expect.
(define (%announce-checks)
  #:quiet
  (match (%tally)
    [(cons 1 0) (displayln "The test passed!")]
    [(cons 2 0) (displayln "Both tests passed!")]
    [(cons (? positive? passed) 0) (printf "All ~a tests passed!\n" passed)]
    [_ (void)]))

(define (%test-options)
  (%once 'test-options make-hasheq))

(define (print-only-errors [on? #t])
  "Has tests that pass print nothing."
  #:quiet
  (hash-set! (%test-options) 'only-errors on?))

(define (abridged-test-output [on? #t])
  "Has each test print one short list."
  #:quiet
  (hash-set! (%test-options) 'abridged on?))

(define (halt-on-errors [on? #t])
  "Has a test that fails end the program."
  #:quiet
  (hash-set! (%test-options) 'halts on?))

(define (test-inexact-epsilon epsilon)
  "Sets how near two inexact numbers must be for a test to pass."
  #:quiet
  (hash-set! (%test-options) 'epsilon epsilon))

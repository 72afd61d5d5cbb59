;;; The language of Essentials of Programming Languages. Its scanner and parser are in sllgen.scm.

(define-syntax define-datatype
  "Defines a type, its predicate, and a constructor for each variant, which checks its fields."
  #:takes name predicate (variant (field predicate) ...) ...
  (syntax-rules ()
    [(_ type:id is?:id (variant (field test) ...) ...)
     (begin (define type:id (%struct-type 'type:id '() #f 'transparent #f))
            (define is?:id (%record-predicate type:id 'is?:id))
            (define-values (variant ...)
              (values (%constructor (%variant 'variant type:id '(field ...) (lambda () (list test ...))) 'variant) ...))
            (void))]))

(define-syntax cases
  "The body of the clause for the value's variant, with a name for each of its fields."
  #:takes type value (variant (field ...) body) ...
  (syntax-rules ()
    [(_ type:id value clause ...) (%variant-case cases type:id value clause ...)]))

(define (list-of test? . others)
  "A predicate for lists whose elements pass the test. Several tests are taken in turn."
  (lambda (x)
    (let next ([x x] [tests (cons test? others)])
      (cond [(null? tests) (next x (cons test? others))]
            [(pair? x) (and ((car tests) (car x)) (next (cdr x) (cdr tests)))]
            [else (null? x)]))))

(define (maybe test?)
  "A predicate for false, or for what passes the test."
  (lambda (x) (or (not x) (test? x))))

(define (always? x)
  "True of anything."
  #t)

(define (eopl:error who . details)
  "Raises an error: (eopl:error 'who \"format\" x ...)."
  #:effectful
  (apply error who details))

(define (eopl:printf text . xs)
  "Displays the text, with ~a displaying and ~s writing each x."
  #:quiet
  (%fill-in 'eopl:printf text xs (current-output-port)))

(define (eopl:pretty-print x . port)
  "Writes x, indented and on lines of its own."
  #:takes x [port] #:quiet
  (apply pretty-write x port))

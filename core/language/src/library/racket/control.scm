;;; Procedures, local definitions, escapes and exceptions.

;;; Optional and keyword parameters. The compiler hands a procedure that has them to %parameters, with its
;;; later arguments in one list. A keyword is passed as an argument like any other, and is taken out of that list here.

(define-syntax %parameters
  (syntax-rules ()
    [(_ name (plain ...) more parameters . body)
     (let ([given (%arguments 'name (%how-many plain ...) more 'parameters)]) (%bind given parameters . body))]))

(define-syntax %bind
  (syntax-rules ()
    [(_ given () . body) (begin . body)]
    [(_ given (key:keyword . more) . body) (%bind given more . body)]
    [(_ given ([x:id default] . more) . body)
     (let ([x:id (if (eq? (car given) #!default) default (car given))] [given (cdr given)]) (%bind given more . body))]
    [(_ given (x:id . more) . body) (let ([x:id (car given)] [given (cdr given)]) (%bind given more . body))]
    [(_ given rest:id . body) (let ([rest:id given]) . body)]
    [(_ given (x . more) . body) (syntax-error "A parameter is a name, or [name default], but here is" x)]))

;; An argument for each parameter in turn, with #!default for one that is left out, and then the rest.
(define (%arguments name earlier all parameters)
  (define (has-key? parameters key)
    (and (pair? parameters) (or (eq? (car parameters) key) (has-key? (cdr parameters) key))))
  (define (sort-out rest plain keyed)
    (cond [(null? rest) (deal parameters (reverse plain) keyed (+ earlier (length plain)))]
          [(not (and (keyword? (car rest)) (pair? (cdr rest)))) (sort-out (cdr rest) (cons (car rest) plain) keyed)]
          [(has-key? parameters (car rest)) (sort-out (cddr rest) plain (cons (cons (car rest) (cadr rest)) keyed))]
          [else (%refuse (format "~a has no parameter ~a." name (car rest)))]))
  (define (deal left plain keyed count)
    (cond [(null? left) (if (null? plain) '() (miscounted parameters earlier earlier count))]
          [(not (pair? left)) plain]
          [(keyword? (car left))
           (cons (cond [(assq (car left) keyed) => cdr]
                       [(pair? (cadr left)) #!default]
                       [else (%refuse (format "~a needs the argument ~a." name (car left)))])
                 (deal (cddr left) plain keyed count))]
          [(pair? plain) (cons (car plain) (deal (cdr left) (cdr plain) keyed count))]
          [(pair? (car left)) (cons #!default (deal (cdr left) plain keyed count))]
          [else (miscounted parameters earlier earlier count)]))
  (define (miscounted left least most count)
    (cond [(not (pair? left)) (%wrong-count name least (and (null? left) most) count)]
          [(keyword? (car left)) (miscounted (cddr left) least most count)]
          [else (miscounted (cdr left) (if (pair? (car left)) least (+ least 1)) (+ most 1) count)]))
  (sort-out all '() '()))

(define (%wrong-count name least most count)
  (%complain "ArgumentCount"
             (format "~a takes ~a argument~a, but got ~a."
                     name
                     (cond [(not most) (format "at least ~a" least)] [(= least most) least] [else (format "~a to ~a" least most)])
                     (if (= (or most least) 1) "" "s")
                     count)))

;;; Forms

(define-syntax local
  "Evaluates the body with definitions that only it sees."
  #:takes (definition ...) body
  (syntax-rules ()
    [(_ (definition ...) first . body) (let () definition ... first . body)]))

(define-syntax let/cc
  "Evaluates the body with the name bound to the continuation of this form."
  #:also let/ec #:takes name body
  (syntax-rules ()
    [(_ k:id first . body) (call/cc (lambda (k:id) first . body))]))

(define-syntax begin0
  "Evaluates the expressions in order, and gives the first value."
  #:takes expression ...
  (syntax-rules ()
    [(_ first rest ...) (let ([value first]) rest ... value)]))

(define-syntax letrec-values
  "Binds names to several values, which can refer to one another."
  #:takes ([(name ...) expression] ...) body
  (syntax-rules ()
    [(_ ([names value] ...) first . body) (let () (define-values names value) ... (let () first . body))]))

(define-syntax set!-values
  "Assigns each of the expression's values to a variable."
  #:takes (name ...) expression
  (syntax-rules ()
    [(_ (name ...) value) (%name-each (name ...) () (%assign-each) value)]))

(define-syntax %assign-each
  (syntax-rules ()
    [(_ ([v name] ...) value) (receive (v ...) value (set! name v) ... (void))]))

(define-syntax parameterize*
  "Like parameterize, but each value sees the parameters before it."
  #:takes ([parameter value] ...) body
  (syntax-rules ()
    [(_ () first . body) (let () first . body)]
    [(_ (binding . more) . body) (parameterize (binding) (parameterize* more . body))]))

(define-syntax define-syntax-rule
  "Defines a hygienic macro that has one pattern."
  #:takes (name . pattern) template
  (syntax-rules ()
    [(_ (name . pattern) template) (define-syntax name (syntax-rules () [(name . pattern) template]))]))

(define-syntax thunk
  "A procedure of no arguments."
  #:takes body
  (syntax-rules ()
    [(_ first . body) (λ () first . body)]))

(define-syntax lazy
  "A promise to force whatever the body gives."
  #:takes body
  (syntax-rules ()
    [(_ first . body) (delay (force (begin first . body)))]))

;;; Procedures on procedures

;; Racket's lists must have one length. Two are compared at their end, so that endless ones can be mapped by need.
;; A lazy body is written in the default dialect, not in Racket.
(define (map f list . more)
  "The list of what f gives for each element, or for the elements at each position of lists of one length."
  #:lazy
  (cond ((null? more) (%map f list))
        ((null? (cdr more)) (%map-both f list (car more)))
        (else (%map-across 'map f %cars (%strict-cons list (%as-long 'map list more))))))

(define (%map-both f list other)
  #:lazy
  #:pending f => (cons □ (map f (cdr list) (cdr other)))
  #:pending %map-both => (cons held □)
  (cond ((and (pair? list) (pair? other)) (cons (f (car list) (car other)) (%map-both f (cdr list) (cdr other))))
        ((and (null? list) (null? other)) '())
        ((not (or (pair? list) (null? list))) (%not-a-list 'map list))
        ((not (or (pair? other) (null? other))) (%not-a-list 'map other))
        (else (%uneven 'map))))

(define (for-each f list . more)
  "Calls f on each element in turn, for its effect. Several lists must have one length."
  #:quiet
  (if (null? more) (%each f list) (%each-across f (cons list (%as-long 'for-each list more)))))

(define (call/ec f)
  "The same as call/cc."
  #:tail #:effectful
  (call/cc f))

(define (const x)
  "A procedure that gives x, whatever its arguments."
  (lambda ignored x))

(define (compose . fs)
  "A procedure that calls the last, and hands its values to the one before, and so on."
  #:also compose1
  (define (after f g) (lambda xs (call-with-values (lambda () (apply g xs)) f)))
  (if (null? fs) values (reduce-right after values fs)))

(define (negate test?)
  "A predicate that is true where this one is false."
  (lambda xs (not (apply test? xs))))

(define (conjoin . tests)
  "A predicate that is true where all of these are."
  (lambda xs (andmap (lambda (test?) (apply test? xs)) tests)))

(define (disjoin . tests)
  "A predicate that is true where one of these is."
  (lambda xs (ormap (lambda (test?) (apply test? xs)) tests)))

(define (curry f . xs)
  "A procedure that gathers arguments after the xs, and calls f once it has enough."
  (%curried f xs append))

(define (curryr f . xs)
  "Like curry, but later arguments go before the xs."
  (%curried f xs (lambda (earlier later) (append later earlier))))

(define (%curried f xs join)
  (match-define (cons least most) (%arity f))
  (define (gather xs) (lambda more (try (join xs more))))
  (define (try xs) (if (>= (length xs) least) (apply f xs) (gather xs)))
  (define (start xs) (if (eqv? (length xs) most) (apply f xs) (gather xs)))
  (if (null? xs) (lambda xs (start xs)) (start xs)))

;; The least and the most arguments, or false for no most.
(define (%arity f)
  (define (of parameters least most)
    (match parameters
      ['() (cons least most)]
      [(list* (? keyword?) _ rest) (of rest least most)]
      [(cons one rest) (of rest (if (pair? one) least (+ least 1)) (+ most 1))]
      [_ (cons least #f)]))
  (match (%text-of (%procedure 'procedure-arity f))
    [(list* 'lambda parameters _) (of parameters 0 0)]
    [_ (%primitive-arity f)]))

(define (procedure-arity-includes? f count)
  "Whether f takes this many arguments."
  (match-let ([(cons least most) (%arity f)])
    (<= least count (or most count))))

(define (void . ignored)
  "Does nothing, and shows no value."
  #:quiet
  (scheme:void))

(define (void? x)
  "Whether x is what void gives."
  (eq? x (void)))

(define (xor a b)
  "The one of a and b that is true, if just one is."
  (if a (and (not b) a) b))

(define (make-parameter value . guard)
  "A procedure that gives the value, or whatever parameterize has put in its place. Given an argument, it sets the value."
  #:takes value [guard] #:effectful
  (%parameter value (%optional guard identity)))

(define (%set-parameter! parameter given)
  (let ([value ((%converter parameter) given)] [binding (assq parameter (%part (%extent) 2))])
    (if binding (set-cdr! binding value) (%set-field! parameter 1 value))))

(define (make-base-namespace)
  "An environment for eval. Lithp has one top level, and this is it."
  #:also current-namespace
  (interaction-environment))

(define (namespace-anchor->namespace anchor)
  "The environment of an anchor, for eval."
  anchor)

(define-syntax define-namespace-anchor
  "Defines a name for the top level, which eval can be given."
  #:takes name
  (syntax-rules ()
    [(_ name) (define name (interaction-environment))]))

;;; Exceptions. What `error` raises, or a primitive that fails, is an error object as in `scheme`. A program may
;;; also make an `exn` for itself, which is a structure.

(define-syntax with-handlers
  "Evaluates the body. If it raises something, the first handler whose predicate is true of that is called with it."
  #:also with-handlers* #:takes ([predicate handler] ...) body
  (syntax-rules ()
    [(_ ([applies? handler] ...) first . body) (guard (raised [(applies? raised) (handler raised)] ...) first . body)]))

(define (raise x . barrier?)
  "Hands x to the innermost handler."
  #:takes x [barrier?] #:effectful
  (scheme:raise x))

(define (error who . details)
  "Raises an error: (error 'who \"format\" x ...), or (error \"message\" x ...)."
  (%raise-as 'error (%message who details)))

(define (raise-user-error who . details)
  "Like error, for a mistake of the program's user."
  (%raise-as 'user (%message who details)))

(define (%raise-as kind message)
  (raise (%error-object message '() (list condition-type:error (cons 'kind kind)))))

(define (%raised-as? kind x)
  (and (error-object? x) (%details x) (member (cons 'kind kind) (%details x)) #t))

;; An error of the library's own. It has no details, by which it is told from one that the program asked for.
(define (%refuse message)
  (raise (%error-object message '())))

(define (%message who details)
  (cond [(string? who) (apply string-append who (map (lambda (x) (format " ~v" x)) details))]
        [(not (symbol? who)) (%wrong-type 'error "a symbol or a string first" who)]
        [(null? details) (format "error: ~a" who)]
        [(string? (car details)) (format "~a: ~a" who (apply format details))]
        [else (%wrong-type 'error "a format string after a name" (car details))]))

(define (raise-argument-error who expected x)
  "Raises an error that says what was expected in the place of x."
  #:effectful
  (%refuse (format "~a: contract violation\n  expected: ~a\n  given: ~v" who expected x)))

(define (raise-type-error who expected x)
  "Raises an error that says what type was expected in the place of x."
  #:effectful
  (%refuse (format "~a: expected argument of type <~a>; given: ~v" who expected x)))

(define (raise-arguments-error who message . fields)
  "Raises an error with a line for each name and value."
  #:effectful
  (define (lines fields)
    (match fields
      [(list* name x rest) (format "\n  ~a: ~v~a" name x (lines rest))]
      [_ ""]))
  (%refuse (format "~a: ~a~a" who message (lines fields))))

(define (%exception-type name)
  (define (under parent)
    (%once name (lambda () (%struct-type name '(message continuation-marks) (%exception-type parent) 'transparent #f))))
  (case name
    [(exn) (under #f)]
    [(exn:fail) (under 'exn)]
    [(exn:fail:contract exn:fail:user) (under 'exn:fail)]
    [else #f]))

(define (exn message marks)
  "An exception, to raise or to be a structure's parent."
  #:also make-exn
  (%instance-of (%exception-type 'exn) message marks))

(define (exn:fail message marks)
  "An exception that stands for an error."
  #:also make-exn:fail
  (%instance-of (%exception-type 'exn:fail) message marks))

(define (exn:fail:contract message marks)
  "An exception that stands for a wrong argument."
  #:also make-exn:fail:contract
  (%instance-of (%exception-type 'exn:fail:contract) message marks))

(define (exn:fail:user message marks)
  "An exception that stands for a user's mistake."
  #:also make-exn:fail:user
  (%instance-of (%exception-type 'exn:fail:user) message marks))

(define (current-continuation-marks)
  "What an exception's constructor is given after its message."
  (%once 'marks (lambda () (%instance-of (%struct-type 'continuation-mark-set '() #f 'opaque #f)))))

(define (exn? x)
  "Whether x is an exception."
  (or (error-object? x) (%is-a? x (%exception-type 'exn) #f)))

(define (exn:fail? x)
  "Whether x is an exception that stands for an error."
  (or (error-object? x) (%is-a? x (%exception-type 'exn:fail) #f)))

(define (exn:fail:contract? x)
  "Whether x says that a procedure was given what it cannot take."
  (or (and (error-object? x) (not (%details x)) (not (file-error? x)) (not (read-error? x)))
      (%is-a? x (%exception-type 'exn:fail:contract) #f)))

(define (exn:fail:contract:divide-by-zero? x)
  "Whether x says that a number was divided by zero."
  (eq? (%error-kind x) 'DivisionByZero))

(define (exn:fail:contract:arity? x)
  "Whether x says that a procedure was given too few or too many arguments."
  (eq? (%error-kind x) 'ArgumentCount))

(define (exn:fail:user? x)
  "Whether x stands for a user's mistake, as what raise-user-error raises does."
  (or (%raised-as? 'user x) (%is-a? x (%exception-type 'exn:fail:user) #f)))

(define (exn:misc:match? x)
  "Whether x says that no clause of a match fitted."
  (%raised-as? 'match x))

(define (exn:fail:filesystem? x)
  "Whether x says that a file could not be used."
  (file-error? x))

(define (exn-message x)
  "The message of an exception."
  (cond [(error-object? x) (or (%as-racket-says x) (condition/report-string x))]
        [(exn? x) (%field x 0)]
        [else (%wrong-type 'exn-message "an exception" x)]))

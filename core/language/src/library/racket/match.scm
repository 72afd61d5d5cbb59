;;; `match`. A pattern becomes a test and some bindings, both in terms of paths into the value:
;;;
;;;   (match e [(list 'not x) body] more ...)
;;;
;;;   (let ([v e])
;;;     (if (and (pair? v) (eq? (car v) 'not) (pair? (cdr v)) (null? (cdr (cdr v))))
;;;         (let ([x (car (cdr v))]) body)
;;;         the same for more ...))
;;;
;;; So a match makes no closure and no continuation, and costs what the same `cond` would.

(define-syntax match
  "The body of the first clause whose pattern fits the value. A clause may have #:when and a test after its pattern."
  #:takes value [pattern body] ...
  (syntax-rules ()
    [(_ value [pattern . body] ...) (%match match ([v value]) [(pattern) . body] ...)]))

(define-syntax match*
  "Like match, for several values at once."
  #:takes (value ...) [(pattern ...) body] ...
  (syntax-rules ()
    [(_ (value ...) clause ...) (%name-each (value ...) () (%match match*) clause ...)]))

(define-syntax match-lambda
  "A procedure that matches its one argument."
  #:takes [pattern body] ...
  (syntax-rules ()
    [(_ [pattern . body] ...) (λ (v) (%clauses match-lambda (v) [(pattern) . body] ...))]))

(define-syntax match-lambda*
  "A procedure that matches the list of its arguments."
  #:takes [pattern body] ...
  (syntax-rules ()
    [(_ [pattern . body] ...) (λ v (%clauses match-lambda* (v) [(pattern) . body] ...))]))

(define-syntax match-lambda**
  "A procedure that matches its arguments as match* does."
  #:takes [(pattern ...) body] ...
  (syntax-rules ()
    [(_ [(pattern ...) . body] ...) (λ v (%clauses match-lambda** (v) [((list pattern ...)) . body] ...))]))

(define-syntax define/match
  "Defines a procedure whose body is a match* of its parameters."
  #:takes (name parameter ...) [(pattern ...) body] ...
  (syntax-rules ()
    [(_ (name . parameters) clause ...) (define (name . parameters) (%match-parameters parameters () name clause ...))]))

(define-syntax %match-parameters
  (syntax-rules ()
    [(_ () (x ...) name . clauses) (%name-each (x ...) () (%match name) . clauses)]
    [(_ (key:keyword . more) xs . rest) (%match-parameters more xs . rest)]
    [(_ ([next default] . more) (x ...) . rest) (%match-parameters more (x ... next) . rest)]
    [(_ (next . more) (x ...) . rest) (%match-parameters more (x ... next) . rest)]
    [(_ last (x ...) . rest) (%match-parameters () (x ... last) . rest)]))

(define-syntax match-let
  "Evaluates the values, and then the body with the variables of the patterns that they must fit."
  #:takes ([pattern value] ...) body
  (syntax-rules ()
    [(_ ([pattern value] ...) first . body)
     (%name-each (value ...) () (%match match-let) [(pattern ...) first . body])]))

(define-syntax match-let*
  "Like match-let, but each value sees the variables of the patterns before it."
  #:takes ([pattern value] ...) body
  (syntax-rules ()
    [(_ () first . body) (let () first . body)]
    [(_ ([pattern value]) first . body) (%match match-let* ([v value]) [(pattern) first . body])]
    [(_ ([pattern value] . more) first . body) (%match match-let* ([v value]) [(pattern) (match-let* more first . body)])]))

(define-syntax match-define
  "Defines the variables of a pattern that the value must fit."
  #:takes pattern value
  (syntax-rules ()
    [(_ pattern value) (%pattern ([pattern v]) () () (%define-matched v value))]))

(define-syntax %define-matched
  (syntax-rules ()
    [(_ test ([x path] ...) v value)
     (define-values (x ...) (let ([v value]) (if test (values path ...) (%no-match 'match-define v))))]))

;; Pairs each value with a variable of its own.
(define-syntax %name-each
  (syntax-rules ()
    [(_ () named (next ...) . rest) (next ... named . rest)]
    [(_ (value . more) (named ...) . rest) (%name-each more (named ... [v value]) . rest)]))

(define-syntax %match
  (syntax-rules ()
    [(_ who ([v value] ...) . clauses) (let ([v value] ...) (%clauses who (v ...) . clauses))]))

(define-syntax %clauses
  (syntax-rules ()
    [(_ who (v ...)) (%no-match 'who v ...)]
    [(_ who (v ...) [(pattern ...) first . body] . more)
     (%pattern ([pattern v] ...) () () (%clause (%clauses who (v ...) . more) first . body))]
    [(_ who vs clause . more) (syntax-error "A clause of a match is a pattern and then a body, but one here has no body.")]))

(define-syntax %clause
  (syntax-rules (=> #:when)
    [(_ test bindings otherwise #:when guard first . body)
     (if (and test (%with bindings guard)) (%with bindings first . body) otherwise)]
    [(_ test bindings otherwise (=> fail) first . body)
     (let ([next (lambda () otherwise)])
       (if test (let/ec leave (let ([fail (lambda () (leave (next)))]) (%with bindings first . body))) (next)))]
    [(_ test bindings otherwise . body) (if test (%with bindings . body) otherwise)]))

;; A `let` that makes no frame if it binds nothing.
(define-syntax %with
  (syntax-rules ()
    [(_ () . body) (begin . body)]
    [(_ bindings . body) (let bindings . body)]))

(define (%no-match who . values)
  (%raise-as 'match (format "~a: no matching clause for ~v" who (if (= (length values) 1) (car values) values))))

;; (%pattern ([pattern path] ...) (test ...) (binding ...) (next operand ...)) works through the patterns, and ends as
;; (next test bindings operand ...).
(define-syntax %pattern
  (syntax-rules (_ quote quasiquote ? app == and or not var cons mcons box list list* list-rest vector struct regexp pregexp
                 list-no-order hash-table)
    [(self () (test ...) bindings (next . operands)) (next (and test ...) bindings . operands)]
    [(self ([_ path] . work) . state) (%pattern work . state)]
    [(self ([dots:dots path] . work) . state) (syntax-error "In a pattern, an ellipsis follows an element of a list.")]
    [(self ([x:id path] . work) tests bindings next) (%variable x:id path bindings work tests bindings next)]
    [(self ([`template path] . work) . state) (%quasi template path work . state)]
    [(self ([(cons first rest) path] . work) (test ...) . state)
     (%pattern ([first (car path)] [rest (cdr path)] . work) (test ... (pair? path)) . state)]
    [(self (['x:id path] . work) (test ...) . state) (%pattern work (test ... (eq? path 'x:id)) . state)]
    [(self (['() path] . work) (test ...) . state) (%pattern work (test ... (null? path)) . state)]
    [(self (['datum path] . work) (test ...) . state) (%pattern work (test ... (equal? path 'datum)) . state)]

    [(self ([(list) path] . work) . state) (%pattern (['() path] . work) . state)]
    [(self ([(list each dots:dots . rest) path] . work) . state) (%repeated dots:dots each (list . rest) path work . state)]
    [(self ([(list first . rest) path] . work) . state) (%pattern ([(cons first (list . rest)) path] . work) . state)]
    [(self ([(list* last) path] . work) . state) (%pattern ([last path] . work) . state)]
    [(self ([(list* each dots:dots . rest) path] . work) . state) (%repeated dots:dots each (list* . rest) path work . state)]
    [(self ([(list* first . rest) path] . work) . state) (%pattern ([(cons first (list* . rest)) path] . work) . state)]
    [(self ([(list-rest . parts) path] . work) . state) (%pattern ([(list* . parts) path] . work) . state)]

    [(self ([(? fits?:id also ...) path] . work) (test ...) . state)
     (%pattern ([also path] ... . work) (test ... (fits?:id path)) . state)]
    [(self ([(? fits? also ...) path] . work) (test ...) bindings next)
     (%pattern ([also path] ... . work) (test ... ((%with bindings fits?) path)) bindings next)]
    [(self ([(app f result) path] . work) tests bindings next)
     (%pattern ([result ((%with bindings f) path)] . work) tests bindings next)]
    [(self ([(== value) path] . work) . state) (%pattern ([(== value equal?) path] . work) . state)]
    [(self ([(== value same?) path] . work) (test ...) bindings next)
     (%pattern work (test ... (same? (%with bindings value) path)) bindings next)]

    [(self ([(and each ...) path] . work) . state) (%pattern ([each path] ... . work) . state)]
    [(self ([(or) path] . work) (test ...) . state) (%pattern work (test ... #f) . state)]
    [(self ([(or only) path] . work) . state) (%pattern ([only path] . work) . state)]
    [(self ([(or first . rest) path] . work) . state) (%pattern ([first path]) () () (%or-else (or . rest) path work . state))]
    [(self ([(not each ...) path] . work) . state) (%pattern ([(or each ...) path]) () () (%unless-matched work . state))]

    [(self ([(var x:id) path] . work) . state) (%pattern ([x:id path] . work) . state)]
    [(self ([(box inside) path] . work) . state) (%pattern ([(? box? (app unbox inside)) path] . work) . state)]
    [(self ([(mcons first rest) path] . work) . state)
     (%pattern ([(? mpair? (app mcar first) (app mcdr rest)) path] . work) . state)]
    [(self ([(vector . parts) path] . work) . state) (%pattern ([(? vector? (app vector->list (list . parts))) path] . work) . state)]
    [(self ([#(part ...) path] . work) . state) (%pattern ([(vector part ...) path] . work) . state)]
    [(self ([(regexp text) path] . work) . state) (%pattern ([(regexp text _) path] . work) . state)]
    [(self ([(regexp text groups) path] . work) (test ...) . state)
     (%pattern ([(? pair? groups) (regexp-match text path)] . work) (test ... (string? path)) . state)]
    [(self ([(pregexp text . groups) path] . work) . state)
     (%pattern ([(regexp (%compiled text pregexp) . groups) path] . work) . state)]
    [(self ([(list-no-order . parts) path] . work) . state) (syntax-error "Racket has the pattern list-no-order, and Lithp does not.")]
    [(self ([(hash-table . parts) path] . work) . state) (syntax-error "Racket has the pattern hash-table, and Lithp does not.")]
    [(self ([(struct name (field ...)) path] . work) . state) (%pattern ([(name field ...) path] . work) . state)]
    [(self ([(name:id field ...) path] . work) (test ...) . state)
     (%with-paths (field ...) path () (%fields-first work (test ... (%is-a? path name:id (%how-many field ...))) . state))]
    [(self ([(first . rest) path] . work) . state) (syntax-error "This is not a pattern:" (first . rest))]
    [(self ([() path] . work) . state) (syntax-error "The pattern for the empty list is '().")]
    [(self ([literal path] . work) . state) (%pattern (['literal path] . work) . state)]))

;; A variable that stands twice in a pattern must match equal values.
(define-syntax %variable
  (syntax-rules ()
    [(_ x path () work tests (binding ...) next) (%pattern work tests (binding ... [x path]) next)]
    [(_ x path ([x earlier] . others) work (test ...) . state) (%pattern work (test ... (equal? earlier path)) . state)]
    [(_ x path (other . others) . rest) (%variable x path others . rest)]))

(define-syntax %quasi
  (syntax-rules (unquote unquote-splicing list)
    [(_ ,pattern path work . state) (%pattern ([pattern path] . work) . state)]
    [(_ (,@pattern) path work . state) (%pattern ([pattern path] . work) . state)]
    [(_ (,@(list part ...) . rest) path work . state) (%pattern ([(list* part ... `rest) path] . work) . state)]
    [(_ (,@pattern . rest) . more) (syntax-error "Before the end of a pattern's list, ,@ takes a (list ...), but here is" pattern)]
    [(_ (each dots:dots . rest) path work . state) (%repeated dots:dots `each `rest path work . state)]
    [(_ (first . rest) path work (test ...) . state)
     (%quasi first (car path) ([`rest (cdr path)] . work) (test ... (pair? path)) . state)]
    [(_ #(part ...) path work . state) (%pattern ([(? vector? (app vector->list `(part ...))) path] . work) . state)]
    [(_ datum path work . state) (%pattern (['datum path] . work) . state)]))

(define-syntax %fields-first
  (syntax-rules ()
    [(_ (field ...) work . state) (%pattern (field ... . work) . state)]))

(define-syntax %or-else
  (syntax-rules ()
    [(_ test bindings other path . rest) (%pattern ([other path]) () () (%either test bindings . rest))]))

(define-syntax %either
  (syntax-rules ()
    [(_ second second-bindings first ([x path] ...) work (test ...) . state)
     (%pattern ([x (if first path (let second-bindings x))] ... . work) (test ... (or first second)) . state)]))

(define-syntax %unless-matched
  (syntax-rules ()
    [(_ matched bindings work (test ...) . state) (%pattern work (test ... (not matched)) . state)]))

;; `each` and an ellipsis, and then the pattern for the rest of the list. Only an ellipsis before the end needs a search.
(define-syntax %repeated
  (syntax-rules (list quasiquote unquote ..1 ..2 ..3)
    [(_ dots `,each . more) (%repeated dots each . more)]
    [(_ dots each `() . more) (%repeated dots each (list) . more)]
    [(_ ..1 . more) (%repeated 1 . more)]
    [(_ ..2 . more) (%repeated 2 . more)]
    [(_ ..3 . more) (%repeated 3 . more)]
    [(_ dots:dots . more) (%repeated 0 . more)]
    [(_ 0 x:id (list) path work (test ...) . state) (%pattern ([x:id path] . work) (test ... (list? path)) . state)]
    [(_ least each rest . more) (%pattern ([each item]) () () (%after-repeated item least rest . more))]))

(define-syntax %after-repeated
  (syntax-rules (list)
    [(_ fits ([x item]) item least (list) path work (test ...) . state)
     (%pattern ([x path] . work) (test ... (%all-fit? path least (lambda (item) fits))) . state)]
    [(_ fits ([x x-path] ...) item least (list) path work (test ...) . state)
     (%pattern ([x (map (lambda (item) x-path) path)] ... . work) (test ... (%all-fit? path least (lambda (item) fits))) . state)]
    [(_ fits bindings item least rest . more)
     (%pattern ([rest tail]) () () (%split tail fits bindings item least . more))]))

(define-syntax %split
  (syntax-rules ()
    [(_ ends ([y y-path] ...) tail fits ([x x-path] ...) item least path work (test ...) . state)
     (%pattern ([x (map (lambda (item) x-path) (take path (%repeats path least (lambda (item) fits) (lambda (tail) ends))))] ...
                [y (let ([tail (drop path (%repeats path least (lambda (item) fits) (lambda (tail) ends)))]) y-path)] ...
                . work)
               (test ... (%repeats path least (lambda (item) fits) (lambda (tail) ends)))
               . state)]))

(define (%all-fit? items least fits?)
  (if (pair? items)
      (and (fits? (car items)) (%all-fit? (cdr items) (- least 1) fits?))
      (and (null? items) (<= least 0))))

;; The most elements that fit and leave a tail that ends well, or false.
(define (%repeats items least fits? ends?)
  (let try ([items items] [count 0])
    (or (and (pair? items) (fits? (car items)) (try (cdr items) (+ count 1)))
        (and (>= count least) (ends? items) count))))

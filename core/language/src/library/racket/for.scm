;;; The `for` loops, and the sequences that they go through.
;;;
;;; Every loop is a fold: its body turns one state into the next. A loop steps through a sequence with a *cursor*,
;;; which is a list, except that a cdr may be a procedure that gives the rest.

(define-syntax for
  "Evaluates the body for the elements of the sequences, side by side. #:when, #:unless or #:break and a test may come between clauses."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (void (%for state #f clauses body (%ignore)))]))

(define-syntax for/list
  "A list of the values of the body, as in for."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (reverse (%for state '() clauses body (%onto state)))]))

(define-syntax for/fold
  "Like for, with variables that take the values of the body for the next round."
  #:takes ([variable first] ...) ([name sequence] ...) body
  (syntax-rules (#:result)
    [(_ ([x first] ... #:result result) clauses . body) (receive (x ...) (for/fold ([x first] ...) clauses . body) result)]
    [(_ ([x first]) clauses . body) (%for x first clauses body (begin))]
    [(_ ([x first] ...) clauses . body) (%for (state x ...) (values first ...) clauses body (begin))]))

(define-syntax for/sum
  "The sum of the values of the body, as in for."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state 0 clauses body (+ state))]))

(define-syntax for/product
  "The product of the values of the body, as in for."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state 1 clauses body (* state))]))

(define-syntax for/and
  "False at the first false value of the body, and otherwise the last value."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state #t clauses body (%stop-if not))]))

(define-syntax for/or
  "The first value of the body that is true."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state #f clauses body (%stop-if identity))]))

(define-syntax for/first
  "The first value of the body, or false if there is none."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state #f clauses body (%stop))]))

(define-syntax for/last
  "The last value of the body, or false if there is none."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (%for state #f clauses body (begin))]))

(define-syntax for/vector
  "A vector of the values of the body, as in for."
  #:takes ([name sequence] ...) body
  (syntax-rules (#:length)
    [(_ #:length size clauses . body) (%vector-of-size size (for/list clauses . body))]
    [(_ clauses . body) (list->vector (for/list clauses . body))]))

(define-syntax for/set
  "A set of the values of the body, as in for."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (list->set (for/list clauses . body))]))

(define-syntax for/hash
  "An immutable hash. The body gives two values, a key and what to file under it."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (make-immutable-hash (reverse (%for state '() clauses body (%entry-onto state))))]))

(define-syntax for*
  "Like for, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for ("nested" . clauses) . body)]))

(define-syntax for*/fold
  "Like for/fold, with each sequence nested in the one before."
  #:takes ([variable first] ...) ([name sequence] ...) body
  (syntax-rules ()
    [(_ variables clauses . body) (for/fold variables ("nested" . clauses) . body)]))

(define-syntax for*/list
  "Like for/list, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/list ("nested" . clauses) . body)]))

(define-syntax for*/sum
  "Like for/sum, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/sum ("nested" . clauses) . body)]))

(define-syntax for*/product
  "Like for/product, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/product ("nested" . clauses) . body)]))

(define-syntax for*/and
  "Like for/and, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/and ("nested" . clauses) . body)]))

(define-syntax for*/or
  "Like for/or, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/or ("nested" . clauses) . body)]))

(define-syntax for*/first
  "Like for/first, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/first ("nested" . clauses) . body)]))

(define-syntax for*/vector
  "Like for/vector, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/vector ("nested" . clauses) . body)]))

(define-syntax for*/set
  "Like for/set, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/set ("nested" . clauses) . body)]))

(define-syntax for*/hash
  "Like for/hash, with each sequence nested in the one before."
  #:takes ([name sequence] ...) body
  (syntax-rules ()
    [(_ clauses . body) (for/hash ("nested" . clauses) . body)]))

;; The next state is (combine ... value-of-body). A state of several values is written (state variable ...).
(define-syntax %for
  (syntax-rules ()
    [(_ state:id . rest) (%for (state:id) . rest)]
    [(_ (state x ...) first ("nested" . clauses) body combine)
     (%final (let ([state first]) (%loop (state x ...) #t clauses (%round state () body combine))))]
    [(_ (state x ...) first clauses body combine)
     (%final (let ([state first]) (%loop (state x ...) #f clauses (%round state () body combine))))]))

(define-syntax %loop
  (syntax-rules (#:when #:unless #:break)
    [(_ (state x y ...) nested? clauses round) (receive (x y ...) state (%step (state x y ...) nested? clauses round))]
    [(_ . rest) (%step . rest)]))

(define-syntax %step
  (syntax-rules (#:when #:unless #:break)
    [(_ states nested? () round) round]
    [(_ (state . xs) nested? (#:when test . more) round) (if test (%step (state . xs) nested? more round) state)]
    [(_ (state . xs) nested? (#:unless test . more) round) (if test state (%step (state . xs) nested? more round))]
    [(_ (state . xs) nested? (#:break test . more) round) (if test (%stop state) (%step (state . xs) nested? more round))]
    [(_ states nested? ([names sequence] . more) round) (%side-by-side () () states nested? ([names sequence] . more) round)]
    [(_ states nested? (clause . more) round)
     (syntax-error "A clause is [name sequence], or #:when, #:unless or #:break and a test, but here is" clause)]))

;; Gathers the clauses that advance together, and those of them whose elements are several values.
(define-syntax %side-by-side
  (syntax-rules ()
    [(_ (one) several states #t more round) (%fold (one) several states (%loop states #t more round))]
    [(_ (clause ...) several states nested? ([x:id sequence] . more) round)
     (%side-by-side (clause ... [x:id sequence]) several states nested? more round)]
    [(_ (clause ...) (several ...) states nested? ([(x ...) sequence] . more) round)
     (%side-by-side (clause ... [item sequence]) (several ... [(x ...) item]) states nested? more round)]
    [(_ clauses several states nested? more round) (%fold clauses several states (%loop states nested? more round))]))

(define-syntax %fold
  (syntax-rules ()
    [(_ ([x sequence] ...) () (state . xs) inner) (%iterate (list sequence ...) state (lambda (state x ...) inner))]
    [(_ clauses several states inner) (%fold clauses () states (let-values several inner))]))

(define-syntax %round
  (syntax-rules (#:break)
    [(_ state (done ...) (last) (combine ...)) (begin done ... (combine ... last))]
    [(_ state (done ...) (#:break test . more) combine)
     (begin done ... (if test (%stop state) (%round state () more combine)))]
    [(_ state done (key:keyword . more) combine) (syntax-error "Racket may have this in a loop, but Lithp does not:" key:keyword)]
    [(_ state (done ...) (next . more) combine) (%round state (done ... next) more combine)]
    [(_ . rest) (syntax-error "A loop needs a body after its clauses.")]))

(define (%iterate sequences state f)
  (define (along cursor state)
    (if (pair? cursor)
        (let ([state (f state (car cursor))])
          (if (%stopped? state) state (along (%advance cursor) state)))
        state))
  (define (along-all cursors state)
    (if (andmap pair? cursors)
        (let ([state (apply f state (map car cursors))])
          (if (%stopped? state) state (along-all (map %advance cursors) state)))
        state))
  (if (null? (cdr sequences))
      (along (%cursor (car sequences)) state)
      (along-all (map %cursor sequences) state)))

(define (%stop state)
  (cons '%stop state))

(define (%stopped? state)
  (and (pair? state) (eq? (car state) '%stop)))

(define (%stop-if test? value)
  (if (test? value) (%stop value) value))

(define (%final state)
  (if (%stopped? state) (cdr state) state))

(define (%ignore value)
  #f)

(define (%onto items value)
  (cons value items))

(define (%entry-onto entries key-and-value)
  (receive (key value) key-and-value
    (cons (cons key value) entries)))

(define (%vector-of-size size items)
  (let ([result (make-vector size)])
    (for ([place size] [item items]) (vector-set! result place item))
    result))

;;; Sequences

(define (%advance cursor)
  (if (procedure? (cdr cursor)) ((cdr cursor)) (cdr cursor)))

(define (%cursor x)
  (cond [(list? x) x]
        [(%is-a? x (%sequence-type) #f) ((%field x 0))]
        [(exact-nonnegative-integer? x) (%count-from 0 x 1)]
        [(vector? x) (vector->list x)]
        [(string? x) (string->list x)]
        [(set? x) (set->list x)]
        [(hash? x) (hash-map x values)]
        [(stream? x) (if (stream-empty? x) '() (cons (stream-first x) (lambda () (%cursor (stream-rest x)))))]
        [else (%wrong-type 'for "a sequence" x)]))

;; A sequence that is worked out as it is used. Its field gives its first cursor.
(define (%sequence-type)
  (%once 'sequence (lambda () (%struct-type 'stream '(start) #f 'opaque #f))))

(define (%count-from n end step)
  (if (and end (if (< step 0) (<= n end) (>= n end)))
      '()
      (cons n (lambda () (%count-from (+ n step) end step)))))

(define (in-range a [b #f] [step 1])
  "The sequence of the numbers from 0 up to a, or from a up to b."
  (%instance-of (%sequence-type) (lambda () (%count-from (if b a 0) (or b a) step))))

(define (in-naturals [start 0])
  "The endless sequence of the integers from the start."
  (%instance-of (%sequence-type) (lambda () (%count-from start #f 1))))

(define (in-list items)
  "A list, as a sequence."
  (if (list? items) items (%wrong-type 'in-list "a list" items)))

(define (in-vector v)
  "The sequence of a vector's elements."
  (vector->list v))

(define (in-string text)
  "The sequence of a string's characters."
  (string->list text))

(define (in-value x)
  "A sequence of just x."
  (list x))

(define (in-hash table)
  "The sequence of a hash's keys, each with its value."
  (hash-map table values))

(define (in-stream s)
  "A stream, as a sequence."
  (if (stream? s) s (%wrong-type 'in-stream "a stream" s)))

(define (sequence->list sequence)
  "A list of the sequence's elements."
  (for/list ([x sequence]) x))

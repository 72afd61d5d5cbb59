;;; Racket's streams, whose heads are put off as their tails are. A list is a stream too, and so is what
;;; `cons-stream` or `in-range` makes.

;; The empty stream has false in the place of both promises.
(define (%stream-type)
  (%once 'stream (lambda () (%struct-type 'stream '(first rest) #f 'opaque #f))))

(define (%stream first rest)
  (%instance-of (%stream-type) first rest))

(define empty-stream
  "The stream with no elements."
  (%empty-stream))

(define (%empty-stream)
  (%once 'empty-stream (lambda () (%stream #f #f))))

(define-syntax stream-cons
  "A stream. Neither operand is evaluated until it is asked for."
  #:takes first rest
  (syntax-rules ()
    [(_ first rest) (%stream (delay first) (delay rest))]))

(define-syntax stream
  "A stream of the expressions, each evaluated when it is asked for."
  #:takes expression ...
  (syntax-rules ()
    [(_) (%empty-stream)]
    [(_ first . rest) (stream-cons first (stream . rest))]))

(define (stream? x)
  "Whether x is a stream."
  (or (%is-a? x (%stream-type) #f) (%is-a? x (%sequence-type) #f) (stream-pair? x) (list? x)))

;; Any stream, as a pair of its first and its rest, which may be promises; or else as the empty list.
(define (%open who s)
  (cond [(%is-a? s (%stream-type) #f) (if (%field s 0) (cons (%field s 0) (%field s 1)) '())]
        [(%is-a? s (%sequence-type) #f)
         (let ([cursor (%cursor s)])
           (if (pair? cursor) (cons (car cursor) (%instance-of (%sequence-type) (lambda () (%advance cursor)))) '()))]
        [(pair? s) (cons (delay (car s)) (cdr s))]
        [(null? s) s]
        [else (%wrong-type who "a stream" s)]))

(define (%open-pair who s)
  (let ([parts (%open who s)])
    (if (pair? parts) parts (%wrong-type who "a stream that is not empty" s))))

(define (stream-empty? s)
  "Whether the stream has no elements."
  #:effectful
  (null? (%open 'stream-empty? s)))

(define (stream-first s)
  "The stream's first element."
  #:effectful
  (force (car (%open-pair 'stream-first s))))

(define (stream-rest s)
  "The stream without its first element."
  #:effectful
  (force (cdr (%open-pair 'stream-rest s))))

(define (stream-tail s n)
  "The stream without its first n elements."
  #:effectful
  (if (> n 0) (stream-tail (stream-rest s) (- n 1)) s))

(define (stream-ref s n)
  "The element at this place, counting from 0."
  #:effectful
  (stream-first (stream-tail s n)))

(define (stream-take s n)
  "A stream of the first n elements."
  #:effectful
  (if (> n 0) (stream-cons (stream-first s) (if (> n 1) (stream-take (stream-rest s) (- n 1)) empty-stream)) empty-stream))

(define (stream-map f s)
  "A stream of f of each element."
  #:effectful
  (if (stream-empty? s) empty-stream (stream-cons (f (stream-first s)) (stream-map f (stream-rest s)))))

(define (stream-filter keep? s)
  "A stream of the elements that pass the test."
  #:effectful
  (cond [(stream-empty? s) empty-stream]
        [(keep? (stream-first s)) (stream-cons (stream-first s) (stream-filter keep? (stream-rest s)))]
        [else (stream-filter keep? (stream-rest s))]))

(define (stream-append . streams)
  "A stream of the elements of each in turn."
  #:effectful
  (match streams
    ['() empty-stream]
    [(cons (? stream-empty?) others) (apply stream-append others)]
    [(cons s others) (stream-cons (stream-first s) (apply stream-append (stream-rest s) others))]))

(define (stream-fold f result s)
  "Combines the result so far with each element in turn."
  #:effectful
  (if (stream-empty? s) result (stream-fold f (f result (stream-first s)) (stream-rest s))))

(define (stream-for-each f s)
  "Calls f on each element, for its effect."
  #:quiet
  (unless (stream-empty? s)
    (f (stream-first s))
    (stream-for-each f (stream-rest s))))

(define (stream->list s)
  "A list of all the stream's elements."
  #:effectful
  (reverse (stream-fold %onto '() s)))

(define (stream-length s)
  "How many elements the stream has."
  #:effectful
  (let count ([s s] [n 0])
    (if (stream-empty? s) n (count (stream-rest s) (+ n 1)))))

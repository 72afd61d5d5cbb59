;;; Streams as SICP has them: pairs whose cdr is a promise. A list will do wherever a stream is wanted.

(define (stream-null? x)
  "Whether x is the empty stream."
  #:also empty-stream?
  (null? x))

(define (stream-pair? x)
  "Whether x is a pair whose cdr is a promise."
  (and (pair? x) (promise? (cdr x))))

(define (stream-cdr stream)
  "The rest of the stream, which is computed the first time it is asked for."
  #:also stream-rest #:is StreamTail
  (if (pair? stream) (force (cdr stream)) (%wrong-type 'stream-cdr "a stream with an element" stream)))

(define (%more? who stream)
  (or (pair? stream) (and (not (null? stream)) (%wrong-type who "a stream" stream))))

(define (%stream-drop who stream left index)
  (cond ((= left 0) stream)
        ((%more? who stream) (%stream-drop who (stream-cdr stream) (- left 1) index))
        (else (%too-short who index))))

(define (%stream-element stream left index)
  #:pending stream-cdr => (stream-ref □ (- left 1))
  (cond ((not (%more? 'stream-ref stream)) (%too-short 'stream-ref index))
        ((= left 0) (car stream))
        (else (%stream-element (stream-cdr stream) (- left 1) index))))

;; The first n elements, or all if there are fewer. Nothing after them is computed.
(define (%stream-prefix who stream n)
  (cond ((or (= n 0) (not (%more? who stream))) '())
        ((= n 1) (list (car stream)))
        (else (cons (car stream) (%stream-prefix who (stream-cdr stream) (- n 1))))))

(define (stream-ref stream index)
  "The element at that index, counting from 0."
  (%stream-element stream (%count 'stream-ref index) index))

(define (stream-tail stream n)
  "What is left of the stream after n elements."
  (%stream-drop 'stream-tail stream (%count 'stream-tail n) n))

(define (stream-head stream n)
  "A stream of the first n elements."
  (let ((prefix (%stream-prefix 'stream-head stream (%count 'stream-head n))))
    (if (= (length prefix) n) (list->stream prefix) (%too-short 'stream-head n))))

(define (stream->list stream . most)
  "A list of the elements, or of at most n of them."
  #:takes stream [n]
  (%stream-prefix 'stream->list stream (if (pair? most) (%count 'stream->list (car most)) -1)))

(define (list->stream list)
  "A stream of the elements of the list."
  (cond ((pair? list) (cons-stream (car list) (list->stream (cdr list))))
        ((null? list) list)
        (else (%not-a-list 'list->stream list))))

(define (stream . elements)
  "A stream of the xs."
  #:takes x ...
  (list->stream elements))

(define (stream-map f . streams)
  "The stream of what f gives for the elements at each position."
  #:takes f stream more ...
  (%stream-map f streams))

(define (%stream-map f streams)
  (if (%all-pairs? 'stream-map streams)
      (cons-stream (apply f (%cars streams)) (%stream-map f (%map stream-cdr streams)))
      '()))

(define (stream-filter keep? stream)
  "The stream of the elements that pass the test."
  (cond ((not (%more? 'stream-filter stream)) '())
        ((keep? (car stream)) (cons-stream (car stream) (stream-filter keep? (stream-cdr stream))))
        (else (stream-filter keep? (stream-cdr stream)))))

(define (stream-append first second)
  "The elements of one stream, then those of the other."
  (if (%more? 'stream-append first)
      (cons-stream (car first) (stream-append (stream-cdr first) second))
      second))

(define (stream-for-each f stream)
  "Calls f on each element in turn, for its effect."
  #:quiet
  #:pending f => (begin □ (stream-for-each f (stream-cdr stream)))
  #:pending stream-cdr => (stream-for-each f □)
  (when (%more? 'stream-for-each stream) (f (car stream)) (stream-for-each f (stream-cdr stream))))

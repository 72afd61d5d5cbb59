; A stream with three tails forced.
%%diagram
(define (doubles n) (cons-stream n (doubles (* 2 n))))
(define powers (doubles 1))
(stream-ref powers 3)

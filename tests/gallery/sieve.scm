; A sieve is a stream behind a growing row of filters.
%%diagram
(define (from n) (cons-stream n (from (+ n 1))))
(define (without p s)
  (if (= 0 (remainder (car s) p))
      (without p (stream-cdr s))
      (cons-stream (car s) (without p (stream-cdr s)))))
(define (sieve s) (cons-stream (car s) (sieve (without (car s) (stream-cdr s)))))
(define primes (sieve (from 2)))
(stream-ref primes 2)

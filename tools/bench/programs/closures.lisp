; Continuation-passing style: a closure for every call. Prints 2178309.
; Needs closures.
(define (fib-k n k)
  (if (< n 2)
      (k n)
      (fib-k (- n 1) (lambda (a) (fib-k (- n 2) (lambda (b) (k (+ a b))))))))
(display (fib-k 32 (lambda (x) x)))

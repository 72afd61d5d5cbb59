; Prints 2000000.
(define (nothing) 0)
(define (rounds n total)
  (if (= n 0)
      total
      (rounds (- n 1) (+ total (call/cc (lambda (out) (dynamic-wind nothing (lambda () (out 1)) nothing)))))))
(display (rounds 2000000 0))

; Prints 9000000.
(define (rounds n total)
  (if (= n 0) total (rounds (- n 1) (+ total (call/cc (lambda (out) (+ 10 (out 1)))) (call/cc (lambda (out) 2))))))
(display (rounds 3000000 0))

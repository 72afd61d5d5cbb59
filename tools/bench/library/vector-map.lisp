; Prints 100000000.
(define items (vector 1 2 3 4 5 6 7 8 9 10))
(define (rounds n total)
  (if (= n 0) total (rounds (- n 1) (+ total (vector-ref (vector-map (lambda (x) (* x x)) items) 9)))))
(display (rounds 1000000 0))

; Prints 3000000.
(define (nothing) 0)
(define (one) 1)
(define (rounds n total) (if (= n 0) total (rounds (- n 1) (+ total (dynamic-wind nothing one nothing)))))
(display (rounds 3000000 0))

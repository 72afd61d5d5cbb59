; Prints 36000000.
(define items '(1 2 3))
(define (sum a b c) (+ a b c))
(define (rounds n total) (if (= n 0) total (rounds (- n 1) (+ total (apply sum items) (apply + items)))))
(display (rounds 3000000 0))

; Prints 55000000.
(define items '(1 2 3 4 5 6 7 8 9 10))
(define total 0)
(define (rounds n) (when (> n 0) (for-each (lambda (x) (set! total (+ total x))) items) (rounds (- n 1))))
(rounds 1000000)
(display total)

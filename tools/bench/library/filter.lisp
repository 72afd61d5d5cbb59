; Prints 1000000.
(define items '(1 2 3 4 5 6 7 8 9 10))
(define (rounds n total) (if (= n 0) total (rounds (- n 1) (+ total (car (filter odd? items))))))
(display (rounds 1000000 0))

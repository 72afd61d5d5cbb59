; Prints 499999.
(define (rounds n total)
  (if (= n 0)
      total
      (let ((part (/ (+ 1 (remainder n 6)) 7)))
        (rounds (- n 1) (if (< part 2) (+ total (* part 2) (- part) -1/1000000) 0)))))
(display (round (rounds 1000000 0)))

; Prints 12000000.
(define table '((one . 1) ("two" . 2) ((3) . 3) (four . 4) ("five" . 5) ((6 6) . 6) (7 . 7)))
(define (rounds n total)
  (if (= n 0) total (rounds (- n 1) (+ total (cdr (assoc "five" table)) (cdr (assoc 7 table))))))
(display (rounds 1000000 0))

; Prints 4888896.
(define (rounds n total)
  (if (= n 0)
      total
      (let ((label (string-append "item " (number->string n) ".")))
        (rounds (- n 1)
                (if (string=? label "item 0.") 0 (+ total (string-length (substring label 6 (- (string-length label) 1)))))))))
(display (rounds 1000000 0))

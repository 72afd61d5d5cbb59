; Block structure: three inner procedures share one x.
%%diagram
(define (root x)
  (define (close? guess) (< (abs (- (* guess guess) x)) 0.001))
  (define (better guess) (/ (+ guess (/ x guess)) 2))
  (define (try guess) (if (close? guess) guess (try (better guess))))
  (try 1.0))
(root 9)

; Continuation passing: the work to be done is a chain of closures.
%%diagram
(define (fact n k)
  (if (= n 0)
      (k 1)
      (fact (- n 1) (lambda (v) (k (* n v))))))
(fact 3 (lambda (v) v))

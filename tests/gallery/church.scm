; Church numerals: two is made from zero, and then counted.
%%diagram
(define zero (lambda (f) (lambda (x) x)))
(define (next n) (lambda (f) (lambda (x) (f ((n f) x)))))
(define (inc k) (+ k 1))
(define two (next (next zero)))
((two inc) 0)

; Call by need: one operand is forced once, and the other never.
%%dialect lithp+need
%%diagram
(define (square x) (* x x))
(define (pick test a b) (if test a b))
(define (keep used unused) (pick #t (lambda () unused) used) (+ used used))
(keep (square 3) (/ 1 0))

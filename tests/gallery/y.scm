; Recursion with no name for the procedure.
%%diagram
(define (y f)
  ((lambda (x) (f (lambda (v) ((x x) v))))
   (lambda (x) (f (lambda (v) ((x x) v))))))
(define (almost self)
  (lambda (n) (if (= n 0) 1 (* n (self (- n 1))))))
((y almost) 2)

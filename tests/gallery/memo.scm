; A procedure that remembers its answers.
%%diagram
(define (remembering f)
  (let ((known '()))
    (lambda (n)
      (let ((entry (assv n known)))
        (if entry
            (cdr entry)
            (let ((answer (f n)))
              (set! known (cons (cons n answer) known))
              answer))))))
(define fib
  (remembering (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))
(fib 3)

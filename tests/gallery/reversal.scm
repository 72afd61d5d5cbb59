; A list is reversed in place, and an old name is left at its end.
%%diagram
(define (turn! rest done)
  (if (null? rest)
      done
      (let ((next (cdr rest)))
        (set-cdr! rest done)
        (turn! next rest))))
(define old (list 'a 'b 'c))
(define new (turn! old '()))

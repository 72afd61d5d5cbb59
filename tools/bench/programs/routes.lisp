; Paths through a small map, by ASSQ, MEMBER and APPEND. Prints 134000.
; Needs the library.
(define roads
  '((ash birch cedar elm) (birch ash cedar fir oak) (cedar ash birch elm pine) (elm ash cedar pine yew)
    (fir birch oak lime) (oak birch fir pine lime) (pine cedar elm oak yew) (yew elm pine lime) (lime fir oak yew)))
(define (routes here goal behind)
  (cond ((eq? here goal) (list (reverse (cons here behind))))
        ((member here behind) '())
        (else (onward (cdr (assq here roads)) goal (cons here behind)))))
(define (onward choices goal behind)
  (if (null? choices) '() (append (routes (car choices) goal behind) (onward (cdr choices) goal behind))))
(define (rounds n total) (if (= n 0) total (rounds (- n 1) (+ total (length (routes 'ash 'lime '()))))))
(display (rounds 2000 0))

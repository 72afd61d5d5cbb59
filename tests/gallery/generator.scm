; A generator, which leaves a walk and goes back into it.
%%diagram
(define (generator items)
  (define return #f)
  (define (resume ignored)
    (for-each (lambda (item)
                (call/cc (lambda (k) (set! resume k) (return item))))
              items)
    (return 'done))
  (lambda () (call/cc (lambda (k) (set! return k) (resume #f)))))
(define next (generator '(a b c)))
(list (next) (next))

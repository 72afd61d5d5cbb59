; Local state: two counters from one maker.
%%diagram
(define (make-counter step)
  (let ((count 0))
    (lambda () (set! count (+ count step)) count)))
(define ones (make-counter 1))
(define tens (make-counter 10))
(list (ones) (ones) (tens))

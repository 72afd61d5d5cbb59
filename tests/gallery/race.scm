; A race: two processes have read the same total.
%%dialect scheme75
(define total 0)
(define dawdle (lambda (n) (if (= n 0) 'done (dawdle (- n 1)))))
(define add
  (lambda (amount last)
    (let ((seen total))
      (block (if last (diagram) (dawdle 60))
             (aset 'total (+ seen amount))))))
(block (start!process (create!process '(add 10 t)))
       (add 1 nil))

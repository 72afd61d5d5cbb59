;;; Comparing data that holds suspensions, which the comparison in Rust cannot force.

;; Forcing may close a ring, so each time that the work has doubled it is worth trying again in Rust.
(define (%equal x y)
  (%equal-along x y 1 64))

(define (%equal-along x y step lap)
  (cond ((eq? x y) #t)
        ((= step lap)
         (let ((answer (%equal-if-forced x y))) (if (number? answer) (%equal-along x y 1 (+ lap lap)) answer)))
        ((pair? x) (and (pair? y)
                        (%equal-along (car x) (car y) (+ step 1) lap)
                        (%equal-along (cdr x) (cdr y) (+ step 1) lap)))
        ((vector? x) (and (vector? y) (%equal-along (vector->list x) (vector->list y) (+ step 1) lap)))
        ((%transparent? x) (and (%instance y) (%equal-along (%instance x) (%instance y) (+ step 1) lap)))
        ((%table-kind x) (and (eq? (%table-kind x) (%table-kind y)) (%same-entries? x y)))
        (else (equal? x y))))

(define (%alike-forcing x y)
  (or (equal? x y) (%near? x y #f)))
